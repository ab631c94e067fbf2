//! Reading a table through an index, when the caller is more specific than its key.
//!
//! If `p(X,Y)` has a table and `p(a,Y)` uses it, the caller would try every solution. That makes
//! a subsumptive table slower than the variant tables that it replaces.

use std::ops::Range;

use crate::machine::choices::Alternative;
use crate::machine::{Machine, Next};
use crate::program::Shortcut;
use crate::tabling::TableId;
use crate::term::{Cell, Tag};

/// A table with so few solutions is quicker to read through.
const FEW: u32 = 32;

impl Machine {
    /// Pushes the choice point that reads some rows of a table into `frame`.
    #[inline]
    pub(in crate::machine) fn push_reader(
        &mut self,
        table: TableId,
        rows: Range<u32>,
        frame: Cell,
    ) {
        let Range { start: next, end } = rows;
        let is_worth_it = end > FEW && self.shortcuts.has(Shortcut::Columns);
        let alternative = match is_worth_it.then(|| self.given_column(table, frame)).flatten() {
            Some(column) => Alternative::Matching { table, next, end, column },
            None => Alternative::Solutions { table, next, end, may_join: true },
        };
        self.push_choice(frame, alternative);
    }

    /// The first column for which the caller in `frame` has a constant or a stored term.
    #[inline]
    fn given_column(&self, table: TableId, frame: Cell) -> Option<u8> {
        let width = self.tabling.tables[table].solutions.width().min(usize::from(u8::MAX)) as u8;
        (0..width).find(|&column| {
            let value = self.terms.deref(self.terms.arg(frame, column.into()));
            !value.is_ref() && !value.is(Tag::Struct)
        })
    }

    /// Acts on a `Matching` choice point.
    pub(in crate::machine) fn deliver_match(&mut self, frame: Cell) -> Next {
        let Some(Alternative::Matching { table, next, end, column }) =
            self.worker.choices.last_mut().map(|choice| &mut choice.alternative)
        else {
            unreachable!("called for this choice point");
        };
        let (table, column) = (*table, usize::from(*column));
        let value = self.terms.deref(self.terms.arg(frame, column));
        let solutions = &mut self.tabling.tables[table].solutions;
        let Some(row) = solutions.first_match(column, value, *next..*end) else {
            self.pop_choice();
            return Next::Fail;
        };
        *next = row + 1;
        self.deliver(table, row, frame)
    }
}
