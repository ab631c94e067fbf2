//! An index on a column of a table's solutions, for callers that are more specific than its key.
//!
//! Without one, each such caller would try every solution, which makes a subsumptive table
//! slower than the variant tables that it replaces.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::TableId;
use crate::machine::worker::Alternative;
use crate::machine::{Machine, Next};
use crate::term::{Cell, Tag};

/// A table with so few solutions is quicker to read through.
const FEW: u32 = 32;

#[derive(Default)]
pub struct Column {
    /// How many rows have been entered. It catches up when it is used.
    entered: u32,
    by_value: FxHashMap<Cell, SmallVec<[u32; 4]>>,
    /// The rows with variables here, which may match any value.
    open: Vec<u32>,
}

impl Machine {
    /// Pushes the choice point that reads solutions `next..end` into `frame`.
    #[inline]
    pub(super) fn push_reader(&mut self, table: TableId, next: u32, end: u32, frame: Cell) {
        let width = self.tables[table].solutions.width().min(usize::from(u8::MAX)) as u8;
        let is_given = |&column: &u8| {
            let value = self.terms.deref(self.terms.arg(frame, column.into()));
            !value.is_ref() && !value.is(Tag::Struct)
        };
        match (end > FEW && self.shortcuts).then(|| (0..width).find(is_given)).flatten() {
            Some(column) => {
                self.push_choice(frame, Alternative::Matching { table, next, end, column })
            }
            None => {
                self.push_choice(frame, Alternative::Solutions { table, next, end, may_join: true })
            }
        }
    }

    /// Acts on a `Matching` choice point.
    pub fn deliver_match(&mut self, frame: Cell) -> Next {
        let Some(Alternative::Matching { table, next, end, column }) =
            self.worker.choices.last_mut().map(|choice| &mut choice.alternative)
        else {
            unreachable!("called for this choice point");
        };
        let (table, place) = (*table, usize::from(*column));
        let solutions = &mut self.tables[table].solutions;
        let mut index = solutions.notes_mut().columns.remove(&place).unwrap_or_default();
        for row in index.entered..solutions.len() {
            match solutions.row(row)[place] {
                value if value.is_open() => index.open.push(row),
                value => index.by_value.entry(value).or_default().push(row),
            }
        }
        index.entered = solutions.len();

        let value = self.terms.deref(self.terms.arg(frame, place));
        let lists = [index.by_value.get(&value).map_or(&[][..], |rows| rows), &index.open];
        let first = |rows: &[u32]| rows.get(rows.partition_point(|row| row < next)).copied();
        let found = lists.into_iter().filter_map(first).min().filter(|row| row < end);
        solutions.notes_mut().columns.insert(place, index);
        let Some(row) = found else {
            self.pop_choice();
            return Next::Fail;
        };
        *next = row + 1;
        self.deliver(table, row, frame)
    }
}
