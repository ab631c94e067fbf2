//! An index on a column of a table's solutions.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::term::Cell;

#[derive(Default)]
pub struct Column {
    /// How many rows have been entered. It catches up when it is used.
    pub entered: u32,
    by_value: FxHashMap<Cell, SmallVec<[u32; 4]>>,
    /// The rows with variables here, which may match any value.
    open: Vec<u32>,
}

impl Column {
    /// Enters the next row, by its stored value in this column.
    pub fn enter(&mut self, value: Cell) {
        if value.is_open() {
            self.open.push(self.entered);
        } else {
            self.by_value.entry(value).or_default().push(self.entered);
        }
        self.entered += 1;
    }

    /// The first of `rows` that may match a ground `value`.
    pub fn first_match(&self, value: Cell, rows: Range<u32>) -> Option<u32> {
        let lists = [self.by_value.get(&value).map_or(&[][..], |rows| rows), &self.open];
        let first = |list: &[u32]| list.get(list.partition_point(|&row| row < rows.start)).copied();
        lists.into_iter().filter_map(first).min().filter(|&row| row < rows.end)
    }
}
