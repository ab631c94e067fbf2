//! Running the binary on a pseudo-terminal, as someone at a keyboard would.

use std::io::{Read, Write};
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use pty_process::blocking::{Command, Pty, open};
use tempfile::TempDir;

/// Only a guard against hangs.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Terminal {
    keyboard: Arc<Pty>,
    screen: Receiver<Vec<u8>>,
    /// What has been printed since the last text that was expected.
    unread: Vec<u8>,
    child: Child,
    /// The home folder, so that no test touches the user's history.
    pub home: Arc<TempDir>,
}

impl Terminal {
    pub fn start(args: &[&str]) -> Terminal {
        Terminal::start_in(Arc::new(tempfile::tempdir().unwrap()), args)
    }

    pub fn start_in(home: Arc<TempDir>, args: &[&str]) -> Terminal {
        crate::support::hear_interrupts();
        let (pty, line) = open().unwrap();
        pty.resize(pty_process::Size::new(50, 200)).unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_earlog")).args(args);
        let command = command.env_clear().env("TERM", "xterm").env("NO_COLOR", "1");
        let child = command.env("HOME", home.path()).spawn(line).unwrap();
        let (keyboard, (printed, screen)) = (Arc::new(pty), channel());
        let pty = keyboard.clone();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = (&*pty).read(&mut bytes) {
                printed.send(bytes[..count].to_vec()).ok();
            }
        });
        Terminal { keyboard, screen, unread: Vec::new(), child, home }
    }

    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        (&*self.keyboard).write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for `text`, and returns what came before it, without the escape sequences.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        loop {
            let found = self.unread.windows(text.len()).position(|part| part == text.as_bytes());
            if let Some(start) = found {
                let before = plain(&self.unread[..start]);
                self.unread.drain(..start + text.len());
                return before;
            }
            match self.screen.recv_timeout(PATIENCE) {
                Ok(more) => self.unread.extend(more),
                Err(_) => panic!("expected {text:?}, after:\n{}", plain(&self.unread)),
            }
        }
    }

    /// Types a line, and returns what is printed between it and the next `prompt`.
    #[track_caller]
    pub fn enter(&mut self, line: &str, prompt: &str) -> String {
        self.press(line).press("\r").expect("\r\n");
        self.expect(prompt)
    }

    /// Waits for the end, and returns the exit status.
    #[track_caller]
    pub fn status(&mut self) -> i32 {
        use std::sync::mpsc::RecvTimeoutError::Timeout;
        let end =
            std::iter::repeat_with(|| self.screen.recv_timeout(PATIENCE)).find_map(Result::err);
        assert_ne!(end, Some(Timeout), "it is still running");
        self.child.wait().unwrap().code().expect("it was killed")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

fn plain(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace('\r', "");
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default();
    let after_code =
        |piece| str::split_once(piece, char::is_alphabetic).map_or("", |(_, rest)| rest);
    std::iter::once(first).chain(pieces.map(after_code)).collect()
}
