//! The store: immutable nodes, each held once.
//!
//! It has two layers. The frozen one holds the program; the young one holds what a query or a
//! sentence added, and is released as a whole.
//!
//! This is hash-consing. A node's arguments are interned before it is, so two nodes are equal if
//! their functors and argument cells are, and no comparison ever looks deeper. A table's key of any
//! size is then hashed and compared as one word.
//!
//! Invariant: a node points only at older ones. So the newest can be dropped without a search.

use hashbrown::HashTable;

use super::{Cell, Functor, ShortHash, Tag};

#[derive(Clone, Default)]
pub struct Store {
    /// Each node is its size, its functor and its arguments. Its id is the functor's place.
    cells: Vec<Cell>,
    frozen: HashTable<(ShortHash, u32)>,
    young: HashTable<(ShortHash, u32)>,
    first_young: usize,
}

impl Store {
    /// Ids have 32 bits. The engine stops at a memory limit once the store is this large.
    pub const CAPACITY: usize = 3 << 30;
    /// Sizes stop here, so that a few can be added. Sharing lets a small graph be a huge term.
    const MAX_SIZE: usize = 1 << if usize::BITS < 64 { 29 } else { 56 };

    /// The one node with this functor and these stored arguments.
    pub fn intern(&mut self, functor: Functor, args: &[Cell]) -> Cell {
        let hash = ShortHash::of(functor.cell(), args);
        let tag = if args.iter().any(|arg| arg.is_open()) { Tag::Open } else { Tag::Ground };
        let same = |&(known, id): &(ShortHash, u32)| {
            known == hash && node(&self.cells, id) == (functor, args)
        };
        // A node with a young argument was made after the freeze, so one look-up is enough.
        let may_be_frozen = || !args.iter().any(|&arg| self.is_young(arg));
        let known = self.young.find(hash.widened(), same);
        let known =
            known.or_else(|| may_be_frozen().then(|| self.frozen.find(hash.widened(), same))?);
        if let Some(&(_, id)) = known {
            return Cell::new(tag, id as usize);
        }

        let size = args.iter().fold(1, |sum, &arg| (sum + self.size(arg)).min(Store::MAX_SIZE));
        let id = u32::try_from(self.cells.len() + 1).expect("the engine stops at CAPACITY");
        self.cells.extend([Cell::count(size), functor.cell()]);
        self.cells.extend_from_slice(args);
        self.young.insert_unique(hash.widened(), (hash, id), |entry| entry.0.widened());
        Cell::new(tag, id as usize)
    }

    /// The symbols in a stored term, were it written out in full.
    #[inline]
    pub fn size(&self, term: Cell) -> usize {
        if term.is_node() { self.cells[term.address() - 1].address() } else { 1 }
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub(super) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline(always)]
    pub(super) fn cells_from(&self, node: Cell) -> &[Cell] {
        &self.cells[node.address()..]
    }

    #[inline(always)]
    pub(super) fn cell(&self, address: usize) -> Cell {
        self.cells[address]
    }

    fn is_young(&self, term: Cell) -> bool {
        term.is_node() && term.address() >= self.first_young
    }

    pub(super) fn freeze(&mut self) {
        if self.young.len() > self.frozen.len() {
            std::mem::swap(&mut self.young, &mut self.frozen);
        }
        for entry in std::mem::take(&mut self.young) {
            self.frozen.insert_unique(entry.0.widened(), entry, |entry| entry.0.widened());
        }
        self.first_young = self.cells.len();
    }

    /// Forgets the young nodes, apart from those in the first `pinned` cells.
    pub(super) fn release(&mut self, pinned: usize) {
        /// Room kept for the next sentence.
        const SPARE: usize = 1 << 14;
        if pinned > self.first_young {
            return self.release_each_from(pinned);
        }
        self.cells.truncate(self.first_young);
        self.cells.shrink_to(self.first_young + 8 * SPARE);
        self.young.clear();
        self.young.shrink_to(SPARE, |_| 0);
    }

    /// Takes time in proportion to the nodes that go, however many stay.
    fn release_each_from(&mut self, first: usize) {
        let mut start = first;
        while start < self.cells.len() {
            let id = start as u32 + 1;
            let (functor, args) = node(&self.cells, id);
            let hash = ShortHash::of(functor.cell(), args);
            if let Ok(entry) = self.young.find_entry(hash.widened(), |entry| entry.1 == id) {
                entry.remove();
            }
            start += 2 + args.len();
        }
        self.cells.truncate(first);
    }
}

#[inline(always)]
fn node(cells: &[Cell], id: u32) -> (Functor, &[Cell]) {
    let functor = Functor::from_cell(cells[id as usize]);
    (functor, &cells[id as usize + 1..][..functor.arity()])
}
