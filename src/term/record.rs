//! Terms that own their cells: dynamic clauses, results of `findall/3`, exceptions in flight.

use smallvec::SmallVec;

use super::{Cell, Functor, Tag, Terms};

/// A copy of a working term that outlives backtracking and is freed with its owner.
/// It keeps the term's sharing, and still points at stored ground terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// The root, then a piece of heap whose addresses count from the root.
    pub(super) cells: SmallVec<[Cell; 1]>,
}

impl Record {
    /// For a term such as `p(a, 1) :- true`: the arguments of its first part, and its second part,
    /// if none of those needs a heap.
    #[inline(always)]
    pub fn as_flat_pair(&self) -> Option<(&[Cell], Cell)> {
        let &[_, _, first, second, _, ref args @ ..] = &self.cells[..] else { return None };
        let is_flat = first.is(Tag::Struct) && !second.is_pointer();
        (is_flat && !args.iter().any(|arg| arg.is_pointer())).then_some((args, second))
    }
}

impl Record {
    /// The record of a term that is not on the heap.
    #[inline]
    pub fn constant(term: Cell) -> Record {
        Record { cells: SmallVec::from_buf([term]) }
    }

    /// The term of such a record.
    #[inline]
    pub fn root(&self) -> Cell {
        self.cells[0]
    }
}

impl Terms {
    /// Copies `term` off the heap. Literals that sleep on its variables are left behind.
    pub fn record(&mut self, term: Cell) -> Record {
        self.record_within(term, usize::MAX).expect("no term has that many cells")
    }

    /// The same, unless the copy would have more than `most` cells.
    #[inline]
    pub fn record_within(&mut self, term: Cell, most: usize) -> Option<Record> {
        if !self.deref(term).is_pointer() {
            return Some(Record::constant(self.deref(term)));
        }
        // Cheney's algorithm: the copy is its own queue. An original that has been copied
        // holds the address of its copy as a `Var`.
        let mut cells = std::mem::take(&mut self.scratch.cells);
        cells.push(term);
        let mut next = 0;
        while next < cells.len() && next < most {
            let cell = self.deref(cells[next]);
            cells[next] = if cell.is_ref() {
                self.borrow_cell(cell.address(), Cell::new(Tag::Var, next));
                Cell::new(Tag::Ref, next)
            } else if cell.is(Tag::Var) {
                Cell::new(Tag::Ref, cell.address())
            } else if cell.is(Tag::Struct) {
                let header = self.heap[cell.address()];
                if header.is(Tag::Functor) {
                    let (copy, arity) = (cells.len(), Functor::from_cell(header).arity());
                    cells.extend_from_slice(&self.heap.cells_from(cell.address())[..=arity]);
                    self.borrow_cell(cell.address(), Cell::new(Tag::Var, copy));
                }
                Cell::new(Tag::Struct, self.heap[cell.address()].address())
            } else {
                cell
            };
            next += 1;
        }
        self.give_back();
        self.work += cells.len() as u64;
        let record = (next == cells.len()).then(|| Record { cells: SmallVec::from_slice(&cells) });
        cells.clear();
        self.scratch.cells = cells;
        record
    }

    /// A working copy of `record`, with new variables.
    pub fn recall(&mut self, record: &Record) -> Cell {
        if !record.cells[0].is_pointer() {
            return record.cells[0];
        }
        let base = self.heap.len();
        let moved = |&cell: &Cell| {
            if cell.is_pointer() { cell.with_address(cell.address() + base) } else { cell }
        };
        self.heap.cells.extend(record.cells.iter().map(moved));
        self.work += record.cells.len() as u64;
        self.heap[base]
    }

    /// A copy of `term` with new variables.
    pub fn copy(&mut self, term: Cell) -> Cell {
        let record = self.record(term);
        self.recall(&record)
    }
}
