//! Reading a list of sentences, one line at a time.
//!
//! Invariant: a sentence is handed over as soon as its line ends, so a pipe can hold a dialogue.

use std::io::{self, BufRead, Read};

use super::Error;
use crate::syntax::chars::is_layout;
use crate::syntax::{BYTE_ORDER_MARK, Diagnostic, Encoding, is_line_end};

/// The lines of a file that are not blank, in any encoding that a program may have, and with any
/// line ends. It holds one line at a time. An error ends them.
///
/// ```
/// let saved: &[u8] = b"caf\xe9 au lait\r\n\r\nth\xe9";
/// let sentences: Vec<String> = earlog::Corpus::new("menu", saved).collect::<Result<_, _>>()?;
/// assert_eq!(sentences, ["café au lait", "thé"]);
/// # Ok::<(), earlog::Error>(())
/// ```
pub struct Corpus<R> {
    name: String,
    /// Until it ends or fails.
    input: Option<R>,
    /// Known once two bytes have been read.
    encoding: Option<Encoding>,
    /// What has been read of the next line.
    line: Vec<u8>,
    /// That line's number, from 1.
    number: usize,
    /// Whether a line feed now would be the second half of a line end.
    is_after_return: bool,
}

/// The most bytes in a line.
const LONGEST: usize = 1 << 28;

impl<R: BufRead> Corpus<R> {
    /// Reads from `input`, which messages call `name`.
    pub fn new(name: &str, input: R) -> Corpus<R> {
        Corpus {
            name: name.to_owned(),
            input: Some(input),
            encoding: None,
            line: Vec::new(),
            number: 1,
            is_after_return: false,
        }
    }

    fn read_line(&mut self) -> Result<String, Diagnostic> {
        let filled = self.fill_line();
        filled
            .map_err(|error| Diagnostic::error(format!("cannot read `{}`: {error}", self.name)))?;
        let encoding = self.encoding.unwrap_or(Encoding::Unmarked);
        let line = encoding.decode_line(&self.name, std::mem::take(&mut self.line))?;
        // The encoding is told from two bytes, so the first line may open with a line end.
        let mut characters = line.chars();
        for c in characters.next().into_iter().chain(characters.next_back()) {
            self.number += usize::from(is_line_end(c) && !(c == '\n' && self.is_after_return));
            self.is_after_return = c == '\r';
        }
        Ok(line.trim_matches(|c| c == BYTE_ORDER_MARK || is_line_end(c)).to_owned())
    }

    /// Reads through the next line end, or as far as shows that this is not text.
    fn fill_line(&mut self) -> io::Result<()> {
        let Some(input) = &mut self.input else { return Ok(()) };
        for byte in input.bytes() {
            self.line.push(byte?);
            let length = self.line.len();
            if self.encoding.is_none() && length == 2 {
                self.encoding = Some(Encoding::of(&self.line));
            }
            let Some(encoding) = self.encoding else { continue };
            if length.is_multiple_of(encoding.width()) && encoding.ends_line(&self.line) {
                return Ok(());
            } else if length == Encoding::SAMPLE && encoding.is_binary(&self.line) {
                return Err(io::Error::other("it is a binary file, not text"));
            } else if length > LONGEST {
                return Err(io::Error::other(format!("a line has more than {} MB", LONGEST >> 20)));
            }
        }
        self.input = None;
        Ok(())
    }
}

impl<R: BufRead> Iterator for Corpus<R> {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Result<String, Error>> {
        while self.input.is_some() {
            match self.read_line() {
                Ok(line) if line.chars().all(is_layout) => {}
                Ok(line) => return Some(Ok(line)),
                Err(error) => {
                    self.input = None;
                    return Some(Err(error.note(format!("at line {}", self.number)).into()));
                }
            }
        }
        None
    }
}
