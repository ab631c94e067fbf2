//! Lines from standard input, without ever waiting long for one.
//!
//! Invariant: nothing past the end of the line is taken from the process's buffer, since the next
//! line may be meant for the top level.

use std::io::{self, BufRead, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::host::Input;

/// How long to wait for input before looking at the limits again.
const PATIENCE: Duration = Duration::from_millis(50);
/// A longer line comes in pieces.
const LONGEST_PIECE: usize = 1 << 27;

#[derive(Default)]
pub struct StandardInput {
    /// As much of the next line as has arrived.
    line: Vec<u8>,
    /// Whether a read is known not to block.
    has_more: bool,
    /// Another thread that is blocked on a read, in place of this one. It takes nothing, and only
    /// reports whether there is more input or the end.
    lookout: Option<Receiver<io::Result<bool>>>,
}

impl Input for StandardInput {
    fn is_ready(&mut self) -> bool {
        self.has_more =
            self.has_more || self.lookout.is_none() && has_input(Duration::ZERO) == Some(true);
        self.has_more
    }

    fn look_again(&mut self) {
        self.has_more = false;
        self.lookout.take_if(|lookout| lookout.try_recv().is_ok());
    }

    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let is_whole = match self.wait()? {
            Some(true) => self.take_some()?,
            Some(false) => true,
            None => false,
        };
        Ok(is_whole.then(|| std::mem::take(&mut self.line)))
    }
}

impl StandardInput {
    /// Adds to the line, and says whether that ends it.
    fn take_some(&mut self) -> io::Result<bool> {
        self.has_more = false;
        let mut input = io::stdin().lock();
        let bytes = input.fill_buf()?;
        let end = bytes.iter().position(|&byte| byte == b'\n');
        let length = end.map_or(bytes.len(), |end| end + 1);
        self.line.extend(&bytes[..length]);
        self.has_more = length < bytes.len();
        input.consume(length);
        Ok(end.is_some() || length == 0 || self.line.len() >= LONGEST_PIECE)
    }

    /// Waits a little. Says whether to read or to take it as the end, if it has found out.
    fn wait(&mut self) -> io::Result<Option<bool>> {
        if self.is_ready() {
            return Ok(Some(true));
        }
        // A lookout on a terminal would outlast Ctrl-C, and catch the keys meant for the top level.
        if io::stdin().is_terminal()
            && let Some(is_typed) = has_input(PATIENCE)
        {
            return Ok(is_typed.then_some(true));
        }
        let lookout = self.lookout.take().map_or_else(post_lookout, Ok)?;
        match lookout.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => {
                self.lookout = Some(lookout);
                Ok(None)
            }
            report => report.unwrap_or(Ok(false)).map(Some),
        }
    }
}

fn post_lookout() -> io::Result<Receiver<io::Result<bool>>> {
    let (report, lookout) = mpsc::channel();
    thread::Builder::new().name("standard input".to_owned()).spawn(move || {
        // The report is sent under the lock, so it is there before anyone can read the input.
        let mut input = io::stdin().lock();
        report.send(input.fill_buf().map(|bytes| !bytes.is_empty())).ok();
    })?;
    Ok(lookout)
}

/// Whether the system has input to give within `patience`, if it can say. It knows nothing of what
/// is in the process's buffer.
#[cfg(all(unix, feature = "cli"))]
fn has_input(patience: Duration) -> Option<bool> {
    use std::os::fd::AsFd;

    use nix::poll::{PollFd, PollFlags, poll};
    let input = io::stdin();
    let mut watched = [PollFd::new(input.as_fd(), PollFlags::POLLIN)];
    match poll(&mut watched, patience.as_millis() as u16) {
        Ok(0) | Err(nix::Error::EINTR) => Some(false),
        Ok(_) if watched[0].revents() != Some(PollFlags::POLLNVAL) => Some(true),
        _ => None,
    }
}

#[cfg(not(all(unix, feature = "cli")))]
fn has_input(_patience: Duration) -> Option<bool> {
    None
}
