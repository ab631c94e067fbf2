//! The heap's garbage collector: mark, then slide.
//!
//! Sliding keeps cells in order, so snapshots stay meaningful and variables keep their age.
//!
//! 1. Drop the trail's entries that no backtracking will need.
//! 2. Mark each cell that can be reached from a root or from the trail, in a bitmap.
//! 3. Move the marked cells down over the others. A cell's new address is the number of marked cells
//!    below it, which the bitmap tells in constant time. So no forwarding pointers are needed.
//!
//! If cells 0, 3 and 4 are marked, they go to 0, 1 and 2, and a snapshot taken at length 4 becomes
//! one at length 2. Stored terms point at no heap cell, so the collector never looks into the store.

use super::{Cell, Functor, Snapshot, Tag, Terms};

/// One bit for each heap cell, and the number of bits set before each word of them.
struct Marks {
    words: Vec<u64>,
    before: Vec<usize>,
}

impl Marks {
    fn new(cells: usize) -> Marks {
        Marks { words: vec![0; cells / 64 + 1], before: Vec::new() }
    }

    fn contains(&self, address: usize) -> bool {
        self.words[address / 64] >> (address % 64) & 1 == 1
    }

    fn insert(&mut self, address: usize) -> bool {
        let new = !self.contains(address);
        self.words[address / 64] |= 1 << (address % 64);
        new
    }

    fn count(&mut self) {
        let mut total = 0;
        for word in &self.words {
            self.before.push(total);
            total += word.count_ones() as usize;
        }
    }

    /// Where the cell at `address` slides to.
    fn rank(&self, address: usize) -> usize {
        let below = self.words[address / 64] & ((1 << (address % 64)) - 1);
        self.before[address / 64] + below.count_ones() as usize
    }

    fn moved(&self, cell: Cell) -> Cell {
        if cell.is_pointer() { cell.with_address(self.rank(cell.address())) } else { cell }
    }
}

impl Terms {
    /// Frees what neither `roots` nor backtracking can reach, and updates `roots` and
    /// `snapshots` (oldest first) to match. Nothing may be waiting in `woken`.
    pub fn collect_garbage(&mut self, roots: &mut [Cell], snapshots: &mut [Snapshot]) {
        self.tidy_trail(snapshots);
        let mut marks = Marks::new(self.heap.len());
        let mut stack = roots.to_vec();
        // Backtracking will put these old values back, so what they point at is alive too.
        for &(address, old) in &self.heap.trail {
            stack.extend([Cell::new(Tag::Ref, address), old]);
        }
        self.mark(stack, &mut marks);
        marks.count();

        let heap = &mut self.heap;
        let mut top = 0;
        for (index, &word) in marks.words.iter().enumerate() {
            let mut rest = word;
            while rest != 0 {
                heap.cells[top] =
                    marks.moved(heap.cells[index * 64 + rest.trailing_zeros() as usize]);
                rest &= rest - 1;
                top += 1;
            }
        }
        heap.cells.truncate(top);
        heap.boundary = marks.rank(heap.boundary);
        for (address, old) in &mut heap.trail {
            (*address, *old) = (marks.rank(*address), marks.moved(*old));
        }
        for root in roots {
            *root = marks.moved(*root);
        }
        for snapshot in snapshots {
            snapshot.cells = marks.rank(snapshot.cells);
        }
    }

    /// Drops the entries that only a snapshot since cut away had use for. Of the changes to one
    /// cell between two snapshots, backtracking needs only the first.
    fn tidy_trail(&mut self, snapshots: &mut [Snapshot]) {
        let mut changed = Marks::new(self.heap.len());
        let trail = &mut self.heap.trail;
        let mut kept = 0;
        for index in 0..snapshots.len() {
            let Snapshot { cells, trail: start } = snapshots[index];
            let end = snapshots.get(index + 1).map_or(trail.len(), |next| next.trail);
            snapshots[index].trail = kept;
            for entry in start..end {
                if trail[entry].0 < cells && changed.insert(trail[entry].0) {
                    trail[kept] = trail[entry];
                    kept += 1;
                }
            }
            for &(address, _) in &trail[snapshots[index].trail..kept] {
                changed.words[address / 64] = 0;
            }
        }
        trail.truncate(kept);
    }

    fn mark(&self, mut stack: Vec<Cell>, marks: &mut Marks) {
        while let Some(cell) = stack.pop() {
            let address = cell.address();
            let extent = if cell.is(Tag::Struct) {
                let header = self.heap[address];
                // An interned node keeps its arguments, since backtracking may give it its functor
                // back.
                let functor = if header.is(Tag::Ground) {
                    self.header(header)
                } else {
                    Functor::from_cell(header)
                };
                1 + functor.arity()
            } else if cell.is(Tag::Watched) {
                2
            } else {
                usize::from(cell.is(Tag::Ref))
            };
            // Last argument first, so that it leaves the stack last and a list keeps it short.
            for address in (address..address + extent).rev() {
                if marks.insert(address) && self.heap[address].is_pointer() {
                    stack.push(self.heap[address]);
                }
            }
        }
    }
}
