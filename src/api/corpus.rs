//! Reading a list of sentences, one line at a time.
//!
//! Invariant: a sentence is handed over as soon as its line ends, so a pipe can hold a dialogue.

use std::io::{self, BufRead, Read};

use super::Error;
use crate::syntax::chars::is_layout;
use crate::syntax::{BYTE_ORDER_MARK, Diagnostic, Encoding};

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
}

/// The most bytes in a line.
const LONGEST: usize = 1 << 28;

impl<R: BufRead> Corpus<R> {
    /// Reads from `input`, which messages call `name`.
    pub fn new(name: &str, input: R) -> Corpus<R> {
        Corpus { name: name.to_owned(), input: Some(input), encoding: None, line: Vec::new() }
    }

    fn read_line(&mut self) -> Result<String, Diagnostic> {
        let filled = self.fill_line();
        filled
            .map_err(|error| Diagnostic::error(format!("cannot read `{}`: {error}", self.name)))?;
        let encoding = self.encoding.unwrap_or(Encoding::Unmarked);
        let line = encoding.decode(&self.name, std::mem::take(&mut self.line))?;
        Ok(line.trim_matches([BYTE_ORDER_MARK, '\r', '\n']).to_owned())
    }

    /// Reads through the next line end, or the next zero, which shows that this is not text.
    fn fill_line(&mut self) -> io::Result<()> {
        let Some(input) = &mut self.input else { return Ok(()) };
        for byte in input.bytes() {
            self.line.push(byte?);
            let length = self.line.len();
            if self.encoding.is_none() && length == 2 {
                self.encoding = Some(Encoding::of(&self.line));
            }
            let Some(encoding) = self.encoding else { continue };
            if length.is_multiple_of(encoding.width())
                && matches!(encoding.unit(&self.line[length - encoding.width()..]), 0 | 10 | 13)
            {
                return Ok(());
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
                    return Some(Err(error.into()));
                }
            }
        }
        None
    }
}
