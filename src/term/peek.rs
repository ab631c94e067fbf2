//! Looking at a term without copying or binding anything, whichever of the three forms it is in.
//!
//! A record is a piece of heap, so one reader serves both. An index can then take the same key
//! from a call as from a clause.

use super::{Cell, Functor, Record, Tag, Terms};

/// The cells that some terms are made of.
#[derive(Clone, Copy)]
pub struct Peek<'a> {
    heap: &'a [Cell],
    store: &'a [Cell],
    may_overwrite: bool,
}

/// The most nodes that one look visits. It bounds the depth of the recursions here.
const MOST_NODES: usize = 256;

impl Terms {
    /// For working and stored terms.
    #[inline(always)]
    pub fn peek(&self) -> Peek<'_> {
        Peek {
            heap: self.heap.cells_from(0),
            store: self.store.cells(),
            may_overwrite: self.may_overwrite,
        }
    }

    /// For the term in a record, which comes with it.
    #[inline(always)]
    pub fn peek_into<'a>(&'a self, record: &'a Record) -> (Peek<'a>, Cell) {
        (
            Peek { heap: &record.cells, store: self.store.cells(), may_overwrite: false },
            record.cells[0],
        )
    }
}

impl<'a> Peek<'a> {
    /// As [`Terms::deref`].
    #[inline(always)]
    pub fn deref(self, mut term: Cell) -> Cell {
        while term.is_ref() && self.heap[term.address()] != term {
            term = self.heap[term.address()];
        }
        if term.is(Tag::Struct) && self.heap[term.address()].is(Tag::Ground) {
            return self.heap[term.address()];
        }
        term
    }

    /// The key and the arguments of anything but a variable. The key is a constant itself, the
    /// functor of a compound, or a hash of a box. Terms with different keys cannot unify.
    #[inline(always)]
    pub fn layer(self, term: Cell) -> Option<(Cell, &'a [Cell])> {
        let term = self.deref(term);
        if !term.is_node() {
            return (!term.is_var()).then_some((term, &[]));
        }
        let cells = if term.is(Tag::Struct) { self.heap } else { self.store };
        let functor = Functor::from_cell(cells[term.address()]);
        let args = &cells[term.address() + 1..][..functor.arity()];
        Some(if functor.is_box() { (Cell::key_of(args), &[]) } else { (functor.cell(), args) })
    }

    /// Whether `nb_setarg/3` might change the arguments of `term` between one clause and the next.
    /// A list is taken not to change, since a lexicon is found by the next word.
    #[inline(always)]
    pub fn is_unsettled(self, term: Cell) -> bool {
        self.may_overwrite && {
            let term = self.deref(term);
            term.is(Tag::Struct) && self.heap[term.address()] != Functor::CONS.cell()
        }
    }

    /// The arguments of a term, if it has any.
    #[inline(always)]
    pub fn args(self, term: Cell) -> &'a [Cell] {
        self.layer(term).map_or(&[], |(_, args)| args)
    }

    /// One key for a whole term, or for the start of a large one, if that has no variable.
    pub fn digest(self, term: Cell) -> Option<Cell> {
        let mut digest = Cell::NIL;
        self.add_to_digest(term, &mut digest, &mut { MOST_NODES }).map(|()| digest)
    }

    fn add_to_digest(self, term: Cell, digest: &mut Cell, allowance: &mut usize) -> Option<()> {
        let (key, args) = self.layer(term).filter(|_| !self.is_unsettled(term))?;
        *digest = Cell::key_of(&[*digest, key]);
        for &arg in args {
            if *allowance == 0 {
                break;
            }
            *allowance -= 1;
            self.add_to_digest(arg, digest, allowance)?;
        }
        Some(())
    }

    /// Whether one of `ours` plainly cannot unify with its fellow among `theirs`: the two have
    /// different keys at some place. A variable is taken to match anything, even if it is repeated.
    #[inline(always)]
    pub fn clashes(self, ours: &[Cell], other: Peek, theirs: &[Cell]) -> bool {
        // Most facts have only atoms and small integers, which take no walk.
        for (&a, &b) in ours.iter().zip(theirs) {
            if !(b.is(Tag::Atom) || b.is(Tag::Int)) {
                return self.clashes_within(ours, other, theirs, &mut { MOST_NODES });
            }
            let a = if a.is_ref() { self.deref(a) } else { a };
            if a != b && !a.is_var() {
                return true;
            }
        }
        false
    }

    #[inline]
    fn clashes_within(
        self,
        ours: &[Cell],
        other: Peek,
        theirs: &[Cell],
        allowance: &mut usize,
    ) -> bool {
        for (&a, &b) in ours.iter().zip(theirs) {
            let (a, b) = (self.deref(a), other.deref(b));
            if a.is_var() || b.is_var() {
                continue;
            } else if !(a.is_node() && b.is_node()) || a.is(Tag::Ground) && b.is(Tag::Ground) {
                if a != b {
                    return true;
                }
            } else if let (Some(x), Some(y), 1..) = (self.layer(a), other.layer(b), *allowance) {
                *allowance -= 1;
                if x.0 != y.0
                    || !self.is_unsettled(a) && self.clashes_within(x.1, other, y.1, allowance)
                {
                    return true;
                }
            }
        }
        false
    }
}

impl Cell {
    /// One key for several cells. Others may share it, which costs an index only time.
    #[inline(always)]
    pub fn key_of(cells: &[Cell]) -> Cell {
        Cell::from_payload(Tag::Int, Cell::hash_all(1, cells) >> 8)
    }
}
