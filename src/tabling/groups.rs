//! The groups of a moded table. Rows are in one group if they differ only in their merged values.

use hashbrown::HashTable;

use crate::term::{Cell, ShortHash};

/// The current row of each group. A group is known by the stored values that are not merged.
#[derive(Default)]
pub struct Groups {
    /// Finds the number of a group.
    index: HashTable<(ShortHash, u32)>,
    /// For each group in turn, its values and then its row.
    cells: Vec<Cell>,
}

impl Groups {
    #[inline]
    pub fn row(&self, group: &[Cell]) -> Option<u32> {
        Some(self.cells[self.place_of_row(group)?].address() as u32)
    }

    pub fn set_row(&mut self, group: &[Cell], row: u32) {
        let row = Cell::count(row as usize);
        if let Some(place) = self.place_of_row(group) {
            self.cells[place] = row;
            return;
        }
        let number = (self.cells.len() / (group.len() + 1)) as u32;
        let hash = ShortHash::of_neighbours(Cell::NIL, group);
        self.index.insert_unique(hash.widened(), (hash, number), |(hash, _)| hash.widened());
        self.cells.extend(group.iter().chain([&row]));
    }

    #[inline(always)]
    fn place_of_row(&self, group: &[Cell]) -> Option<usize> {
        let hash = ShortHash::of_neighbours(Cell::NIL, group);
        let start = |number: u32| number as usize * (group.len() + 1);
        let same = |&(known, number): &(ShortHash, u32)| {
            known == hash && Cell::same(&self.cells[start(number)..][..group.len()], group)
        };
        self.index.find(hash.widened(), same).map(|&(_, number)| start(number) + group.len())
    }
}
