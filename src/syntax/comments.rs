//! Where a block comment ends.
//!
//! Comments nest, as in SWI-Prolog. Departure: one that would then never close, such as
//! `/* see src/*.pl */`, ends at its first `*/`, where SWI-Prolog gives an error.

#[derive(Default)]
pub struct Comments {
    /// Made when a comment is first found not to close, so that no other is followed to the end of
    /// the text. For each mark from there on: its offset, and whether the marks from it onwards
    /// close a comment that is open before it.
    outlook: Option<Vec<(usize, bool)>>,
}

impl Comments {
    /// The end of the comment that opens at `start`, if it has one.
    pub fn end(&mut self, text: &str, start: usize, nests: bool) -> Option<usize> {
        let inside = start + "/*".len();
        let nested_end = if nests { self.nested_end(text, inside) } else { None };
        nested_end.or_else(|| text[inside..].find("*/").map(|length| inside + length + 2))
    }

    /// Whether more text could change where some comment ended.
    pub fn is_provisional(&self) -> bool {
        self.outlook.is_some()
    }

    fn nested_end(&mut self, text: &str, inside: usize) -> Option<usize> {
        if let Some(outlook) = &self.outlook {
            let next = outlook.partition_point(|&(offset, _)| offset < inside);
            outlook.get(next).filter(|&&(_, closes)| closes)?;
        }
        let mut depth = 1;
        let last = marks(text, inside).find(|&(_, change)| {
            depth += change;
            depth == 0
        });
        if last.is_none() {
            // The furthest that the depth falls, from each mark onwards.
            let mut lowest = 0_isize;
            let closes = |(offset, change): (usize, isize)| {
                lowest = (lowest + change).min(0);
                (offset, lowest < 0)
            };
            let mut outlook: Vec<_> = marks(text, inside).rev().map(closes).collect();
            outlook.reverse();
            self.outlook = Some(outlook);
        }
        last.map(|(offset, _)| offset + 2)
    }
}

/// The offset of each `/*` and `*/`, with what it adds to the depth. Two may overlap, as in `/*/`.
fn marks(text: &str, from: usize) -> impl DoubleEndedIterator<Item = (usize, isize)> {
    text.as_bytes()[from..].windows(2).enumerate().filter_map(move |(offset, pair)| match pair {
        b"/*" => Some((from + offset, 1)),
        b"*/" => Some((from + offset, -1)),
        _ => None,
    })
}
