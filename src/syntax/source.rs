//! Source text, and places in it.
//!
//! Invariant: places are byte offsets. Lines and columns are worked out only for display.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Diagnostic;

/// A named text: a file, or a goal from the command line.
pub struct Source {
    pub name: String,
    pub text: String,
    /// The position at every `STRIDE` bytes, found when first needed.
    milestones: OnceLock<Vec<Position>>,
}

/// A line and a column, from 1.
type Position = (usize, usize);

/// An index by bytes rather than by lines costs the same however long a line is.
const STRIDE: usize = 256;

/// A range of byte offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// A span with the text that it lies in. Displays as `FILE:LINE`.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into(), milestones: OnceLock::new() })
    }

    /// The text of a file in UTF-8, UTF-16 with a byte-order mark, or else Latin-1.
    /// Every line end becomes `\n`.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Arc<Source>, Diagnostic> {
        let name = name.into();
        let refusal = |problem: &str| {
            Diagnostic::error(format!("`{name}` {problem}"))
                .help("if it is meant to be text, save it as UTF-8")
        };
        let mut text = decode_text(bytes).map_err(refusal)?;
        if is_binary(&text) {
            return Err(refusal("is a binary file, not text"));
        }
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Ok(Source::new(name, text))
    }

    /// The line and column of a byte offset. Both count from 1, and columns count characters.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let bytes = self.text.as_bytes();
        let milestones = self.milestones.get_or_init(|| {
            let mut positions = vec![(1, 1)];
            for (index, chunk) in bytes.chunks(STRIDE).enumerate() {
                positions.push(advance(positions[index], chunk));
            }
            positions
        });
        let offset = offset.min(bytes.len());
        advance(milestones[offset / STRIDE], &bytes[offset - offset % STRIDE..offset])
    }
}

fn advance(from: Position, bytes: &[u8]) -> Position {
    bytes.iter().fold(from, |(line, column), byte| match byte {
        b'\n' => (line + 1, 1),
        0x80..=0xbf => (line, column), // The rest of a character already counted.
        _ => (line, column + 1),
    })
}

fn decode_text(bytes: Vec<u8>) -> Result<String, &'static str> {
    const NOT_UTF8: &str = "is marked as UTF-8, but is not valid UTF-8";
    match bytes[..] {
        [0xff, 0xfe, ..] => decode_utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => decode_utf16(&bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, ..] => String::from_utf8(bytes).or(Err(NOT_UTF8)),
        _ => Ok(String::from_utf8(bytes)
            .unwrap_or_else(|latin1| latin1.as_bytes().iter().copied().map(char::from).collect())),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let text: Result<_, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| odd_byte.is_empty()).ok_or("is marked as UTF-16, but is not valid UTF-16")
}

/// Text opens with no zero bytes, and with few control characters other than layout.
fn is_binary(text: &str) -> bool {
    const SAMPLE: usize = 4096;
    let sample = &text.as_bytes()[..text.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=6 | 14..=26 | 28..=31)).count();
    sample.contains(&0) || controls > 2 + sample.len() / 32
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.source.name, self.source.line_column(self.span.start).0)
    }
}
