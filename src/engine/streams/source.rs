//! What an input stream reads from.
//!
//! A file is held whole. Standard input is fetched a line at a time, and only when a built-in
//! needs more, so that a program can hold a dialogue.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

pub struct Source {
    text: String,
    /// How many bytes of `text` have been read.
    pub offset: usize,
    feed: Feed,
    /// Whether a built-in has reported the end.
    pub is_past_end: bool,
    pub at_end: AtEnd,
}

/// What reading does once the end has been reported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtEnd {
    ReportAgain,
    Error,
}

enum Feed {
    /// `text` is all that there is.
    Finished,
    /// Standard input, before its first use.
    Idle,
    /// Standard input. Another thread waits for it, so that this one can watch the limits.
    Running { requests: Sender<()>, lines: Receiver<io::Result<Vec<u8>>>, is_waiting: bool },
}

/// How long to wait for input before looking at the limits again.
const PATIENCE: Duration = Duration::from_millis(50);

impl Source {
    pub fn from_text(text: String) -> Source {
        Source {
            text,
            offset: 0,
            feed: Feed::Finished,
            is_past_end: false,
            at_end: AtEnd::ReportAgain,
        }
    }

    pub fn standard_input() -> Source {
        Source { feed: Feed::Idle, ..Source::from_text(String::new()) }
    }

    /// The text of `bytes`: one character for each if `is_narrow`, or if they are not UTF-8.
    pub fn decode(bytes: Vec<u8>, is_narrow: bool) -> String {
        let widen = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
        if is_narrow {
            return widen(&bytes);
        }
        String::from_utf8(bytes).unwrap_or_else(|error| widen(error.as_bytes()))
    }

    /// What has been fetched and not yet read.
    pub fn unread(&self) -> &str {
        &self.text[self.offset..]
    }

    /// Whether there is nothing more to fetch.
    pub fn is_complete(&self) -> bool {
        matches!(self.feed, Feed::Finished)
    }

    /// Goes to a byte offset, and says whether a character starts there.
    pub fn seek(&mut self, offset: usize) -> bool {
        let is_valid = self.text.is_char_boundary(offset);
        if is_valid {
            (self.offset, self.is_past_end) = (offset, false);
        }
        is_valid
    }

    /// Waits a little for another line, and returns what it added, which may be nothing.
    pub fn fetch(&mut self, is_narrow: bool) -> io::Result<&str> {
        if let Feed::Idle = self.feed {
            self.feed = start_reading()?;
        }
        let Feed::Running { requests, lines, is_waiting } = &mut self.feed else { return Ok("") };
        if !*is_waiting && is_idle_terminal() {
            return Ok("");
        } else if !std::mem::replace(is_waiting, true) {
            // If the thread has gone, the wait below finds that out.
            requests.send(()).ok();
        }
        let line = match lines.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => return Ok(""),
            received => received.unwrap_or(Ok(Vec::new())),
        };
        *is_waiting = false;
        let line = line?;
        if line.is_empty() {
            self.feed = Feed::Finished;
        }
        self.text.drain(..std::mem::take(&mut self.offset));
        let known = self.text.len();
        self.text += &Source::decode(line, is_narrow);
        Ok(&self.text[known..])
    }
}

/// Waits a little for a line to be typed. A read that began before there was one would outlast
/// Ctrl-C, and take the keys that are meant for the top level.
#[cfg(unix)]
fn is_idle_terminal() -> bool {
    use std::io::IsTerminal;
    use std::os::fd::AsFd;

    use nix::poll::{PollFd, PollFlags, poll};
    let (input, patience) = (io::stdin(), PATIENCE.as_millis() as u16);
    let mut watched = [PollFd::new(input.as_fd(), PollFlags::POLLIN)];
    input.is_terminal() && matches!(poll(&mut watched, patience), Ok(0) | Err(nix::Error::EINTR))
}

#[cfg(not(unix))]
fn is_idle_terminal() -> bool {
    false
}

fn start_reading() -> io::Result<Feed> {
    /// A longer line comes in pieces, so that the limits can end one that never does.
    const LONGEST_PIECE: u64 = 1 << 27;
    let (requests, wanted) = mpsc::channel();
    let (found, lines) = mpsc::channel();
    thread::Builder::new().name("standard input".to_owned()).spawn(move || {
        for () in wanted {
            let mut line = Vec::new();
            let outcome = io::stdin().lock().take(LONGEST_PIECE).read_until(b'\n', &mut line);
            found.send(outcome.map(|_| line)).ok();
        }
    })?;
    Ok(Feed::Running { requests, lines, is_waiting: false })
}
