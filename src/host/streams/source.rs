//! What an input stream reads from.
//!
//! A file is held whole. Standard input is fetched a line at a time, and only when a built-in
//! needs more, so that a program can hold a dialogue.

use std::io;

use crate::host::Input;

pub struct Source {
    text: String,
    /// How many bytes of `text` have been read.
    pub offset: usize,
    /// Where more comes from, unless `text` is all that there is.
    feed: Option<Box<dyn Input>>,
    /// The run that last fetched from it.
    last_run: u64,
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

impl Source {
    pub fn from_text(text: String) -> Source {
        Source {
            text,
            offset: 0,
            feed: None,
            last_run: 0,
            is_past_end: false,
            at_end: AtEnd::ReportAgain,
        }
    }

    pub fn fed_by(input: Box<dyn Input>) -> Source {
        Source { feed: Some(input), ..Source::from_text(String::new()) }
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
        self.feed.is_none()
    }

    /// Goes to a byte offset, and says whether a character starts there.
    pub fn seek(&mut self, offset: usize) -> bool {
        let is_valid = self.text.is_char_boundary(offset);
        if is_valid {
            (self.offset, self.is_past_end) = (offset, false);
        }
        is_valid
    }

    /// Whether [`Source::fetch`] may have to wait.
    pub fn must_wait(&mut self) -> bool {
        self.feed.as_mut().is_some_and(|feed| !feed.is_ready())
    }

    /// Says which run is reading. Between two, the top level may have read from standard input.
    pub fn enter_run(&mut self, run: u64) {
        if std::mem::replace(&mut self.last_run, run) != run {
            self.feed.iter_mut().for_each(|feed| feed.look_again());
        }
    }

    /// Waits a little for another line, and returns what it added, which may be nothing.
    pub fn fetch(&mut self, is_narrow: bool) -> io::Result<&str> {
        let Some(feed) = &mut self.feed else { return Ok("") };
        let Some(line) = feed.next_line()? else { return Ok("") };
        if line.is_empty() {
            self.feed = None;
        }
        self.text.drain(..std::mem::take(&mut self.offset));
        let known = self.text.len();
        self.text += &Source::decode(line, is_narrow);
        Ok(&self.text[known..])
    }
}
