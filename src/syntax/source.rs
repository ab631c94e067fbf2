//! Source text, and places in it.
//!
//! Invariant: places are byte offsets. Lines and columns are worked out only for display.

use std::fmt;
use std::sync::{Arc, OnceLock};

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
