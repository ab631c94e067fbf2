//! Bags: where `findall/3` keeps its results while its goal backtracks.
//!
//! A result is copied off the heap, since backtracking frees the heap. A bag is known by the
//! barrier of its `findall/3`, which holds the height of the choice stack. Bags nest as their calls
//! do, so one with a greater height than the bag in use was left behind by an exception.

use super::Machine;
use super::code::{Barrier, BarrierKind};
use crate::term::{Cell, Record, Tag};

impl Machine {
    /// Starts an empty bag, and returns its barrier.
    #[inline]
    pub fn open_bag(&mut self) -> Cell {
        let height = self.worker.choices.len();
        while self.worker.bags.pop_if(|bag| bag.0 >= height).is_some() {}
        self.worker.bags.push((height, Vec::new()));
        self.barrier(BarrierKind::Aggregate, height)
    }

    /// The results so far, oldest first.
    #[inline]
    pub fn bag(&mut self, barrier: Cell) -> Option<&mut Vec<Record>> {
        let height = Barrier::from_cell(self.terms.deref(barrier))?.height;
        if self.worker.bags.last()?.0 > height {
            self.drop_bags_above(height);
        }
        self.worker.bags.last_mut().map(|bag| &mut bag.1)
    }

    /// Adds to a count, which is a bag's one result.
    #[inline]
    pub fn count_in_bag(&mut self, barrier: Cell, more: usize) {
        let Some(bag) = self.bag(barrier) else { return };
        let count = bag.pop().map_or(0, |count| count.root().payload());
        bag.push(Record::constant(Cell::from_payload(Tag::Int, count + more as u64)));
    }

    #[cold]
    fn drop_bags_above(&mut self, height: usize) {
        while self.worker.bags.pop_if(|bag| bag.0 > height).is_some() {}
    }

    /// Drops a bag, and returns its results.
    #[inline]
    pub fn close_bag(&mut self, barrier: Cell) -> Vec<Record> {
        let results = self.bag(barrier).map(std::mem::take).unwrap_or_default();
        self.worker.bags.pop();
        results
    }
}
