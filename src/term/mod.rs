//! Terms, in three forms that share one [`Cell`].
//!
//! - **Working** terms live on a [`Heap`], where variables are bound and unbound again.
//! - **Stored** terms are immutable and interned, with variables numbered by first occurrence.
//!   Two are variants exactly when their cells are equal.
//! - A [`Record`] is a working term lifted off the heap, to be put back later.
//!
//! A [`Value`] is no cell at all. It is the copy of a term that the library's users get.
//!
//! Invariants:
//! - A working term may point at a stored *ground* term, never at an open one. So a suffix of
//!   the input is one cell, and neither storing nor loading copies it.
//! - Nothing here recurses on the depth of a term.

mod atom;
mod boxed;
mod cell;
mod collect;
mod compare;
mod errors;
pub mod features;
mod fingerprint;
mod heap;
mod index;
mod intern;
mod peek;
mod pins;
mod rational;
mod record;
mod store;
mod symbols;
mod unify;
mod value;
mod walk;

use std::any::Any;
use std::sync::Arc;

pub use atom::Atom;
pub use boxed::Number;
pub use cell::{Cell, Functor, ShortHash, Tag};
pub use errors::{Formal, to_count};
pub use fingerprint::Fingerprint;
pub use heap::{Heap, Snapshot};
pub use index::TermIndex;
pub use peek::Peek;
pub use pins::Pin;
pub use rational::Rational;
pub use record::Record;
pub use store::Store;
pub use symbols::Symbols;
pub use value::{Export, Import, Items, Shape, Value, Var};

/// A term contains itself, which only the occurs check would have prevented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cyclic;

/// Everything needed to make sense of a [`Cell`].
#[derive(Clone, Default)]
pub struct Terms {
    pub symbols: Symbols,
    pub store: Store,
    pub heap: Heap,
    pub occurs_check: bool,
    /// Whether the program may change an argument in a way that backtracking does not undo.
    pub may_overwrite: bool,
    /// The program's type hierarchy, which only the solver of typed structures can read.
    pub types: Option<Arc<dyn Any + Send + Sync>>,
    /// Cells visited by whole-term operations, so that a scheduler can charge for them.
    pub work: u64,
    /// Cells visited in other ways, which count only towards [`Terms::effort`].
    other_effort: std::cell::Cell<u64>,
    pins: pins::Pins,
    scratch: Scratch,
}

/// What a cell adds to [`Terms::effort`] by being stored.
const STORED_EFFORT: usize = 2;

/// Stacks kept between operations, to spare the allocator.
#[derive(Clone, Default)]
struct Scratch {
    pairs: Vec<(Cell, Cell)>,
    cells: Vec<Cell>,
    nodes: Vec<intern::OpenNode>,
    holes: Vec<(usize, Cell)>,
    /// Heap cells overwritten for the length of one operation, with their contents.
    borrowed: Vec<(usize, Cell)>,
}

/// The outermost layer of a term, for matching.
#[derive(Clone, Debug, PartialEq)]
pub enum View<'a> {
    /// An unbound working variable, or a numbered one in a stored term.
    Var(Cell),
    Atom(Atom),
    Number(Number),
    String(String),
    Compound(Functor, &'a [Cell]),
}

/// See [`Terms::meet`].
pub enum Meeting<'a> {
    Unbound(Cell),
    /// The dereferenced node, and its arguments.
    Node(Cell, &'a [Cell]),
    Clash,
}

impl Terms {
    /// Follows bindings to a variable or a value. That is enough to tell atoms and small integers.
    #[inline(always)]
    pub fn follow(&self, mut term: Cell) -> Cell {
        while term.is_ref() {
            let next = self.heap[term.address()];
            if next == term {
                break;
            }
            term = next;
        }
        term
    }

    /// Follows bindings to a variable or a value. A working term known to be ground
    /// comes back as its stored twin.
    #[inline(always)]
    pub fn deref(&self, mut term: Cell) -> Cell {
        while term.is_ref() {
            let next = self.heap[term.address()];
            if next == term {
                return term;
            }
            term = next;
        }
        if term.is(Tag::Struct) {
            let header = self.heap[term.address()];
            if header.is(Tag::Ground) {
                return header;
            }
        }
        term
    }

    /// The functor cell and all that follows it, for a dereferenced node.
    #[inline(always)]
    fn cells_from(&self, node: Cell) -> &[Cell] {
        if node.is(Tag::Struct) {
            self.heap.cells_from(node.address())
        } else {
            self.store.cells_from(node)
        }
    }

    /// The functor of a dereferenced node: a compound, or a boxed number or string.
    #[inline(always)]
    pub fn header(&self, node: Cell) -> Functor {
        let address = node.address();
        Functor::from_cell(if node.is(Tag::Struct) {
            self.heap[address]
        } else {
            self.store.cell(address)
        })
    }

    /// The functor and arguments of a dereferenced node.
    #[inline(always)]
    pub fn node(&self, node: Cell) -> (Functor, &[Cell]) {
        let cells = self.cells_from(node);
        let functor = Functor::from_cell(cells[0]);
        (functor, &cells[1..=functor.arity()])
    }

    /// Argument `index`, from 0, of a dereferenced node.
    #[inline(always)]
    pub fn child(&self, node: Cell, index: usize) -> Cell {
        let address = node.address() + 1 + index;
        if node.is(Tag::Struct) { self.heap[address] } else { self.store.cell(address) }
    }

    /// What a working term is to a node with this functor and arity. It is `deref`, `header` and
    /// `node` in one, with each test made once.
    #[inline(always)]
    pub fn meet(&self, mut term: Cell, functor: Functor, arity: usize) -> Meeting<'_> {
        let (heap, store) = (self.heap.cells_from(0), self.store.cells());
        loop {
            let address = term.address();
            if term.is(Tag::Struct) {
                let header = heap[address];
                if header == functor.cell() {
                    return Meeting::Node(term, &heap[address + 1..address + 1 + arity]);
                } else if !header.is(Tag::Ground) {
                    return Meeting::Clash;
                }
                term = header;
            } else if term.is_ref() {
                if heap[address] == term {
                    return Meeting::Unbound(term);
                }
                term = heap[address];
            } else if term.is_node() && store[address] == functor.cell() {
                return Meeting::Node(term, &store[address + 1..address + 1 + arity]);
            } else {
                return Meeting::Clash;
            }
        }
    }

    /// The functor cell of a node, or else the dereferenced term.
    #[inline(always)]
    pub fn outermost(&self, mut term: Cell) -> Cell {
        loop {
            if term.is(Tag::Struct) {
                term = self.heap[term.address()];
                if term.is(Tag::Functor) {
                    return term;
                }
            } else if term.is_ref() {
                let next = self.heap[term.address()];
                if next == term {
                    return term;
                }
                term = next;
            } else {
                return if term.is_node() { self.store.cell(term.address()) } else { term };
            }
        }
    }

    pub fn view(&self, term: Cell) -> View<'_> {
        let term = self.deref(term);
        if let Some(atom) = term.as_atom() {
            View::Atom(atom)
        } else if term.is_var() {
            View::Var(term)
        } else if let Some((functor, args)) = self.as_compound(term) {
            View::Compound(functor, args)
        } else if let Some(number) = self.as_number(term) {
            View::Number(number)
        } else if let Some(text) = self.as_string(term) {
            View::String(text)
        } else {
            View::Var(term)
        }
    }

    #[inline(always)]
    pub fn as_compound(&self, term: Cell) -> Option<(Functor, &[Cell])> {
        let term = self.deref(term);
        term.is_node().then(|| self.node(term)).filter(|(functor, _)| !functor.is_box())
    }

    /// A compound, or an atom as a functor of no arguments.
    #[inline]
    pub fn as_callable(&self, term: Cell) -> Option<(Functor, &[Cell])> {
        let term = self.deref(term);
        match term.as_atom() {
            Some(atom) => Some((Functor::new(atom, 0), &[])),
            None => self.as_compound(term),
        }
    }

    /// A head or a goal, dereferenced. `go()` is a compound, but it stands for the atom `go` there.
    #[inline]
    pub fn as_goal(&self, term: Cell) -> Cell {
        match self.as_compound(term) {
            Some((functor, [])) => functor.name().into(),
            _ => self.deref(term),
        }
    }

    #[inline]
    pub fn as_atom(&self, term: Cell) -> Option<Atom> {
        self.deref(term).as_atom()
    }

    /// The arguments of `term`, if it is `name` with `N` of them.
    #[inline(always)]
    pub fn args_of<const N: usize>(&self, term: Cell, name: Atom) -> Option<[Cell; N]> {
        let (functor, args) = self.as_compound(term)?;
        if functor.name() == name { args.try_into().ok() } else { None }
    }

    /// Argument `index`, from 0, of a term known to have one.
    #[inline]
    pub fn arg(&self, term: Cell, index: usize) -> Cell {
        self.child(self.deref(term), index)
    }

    #[inline]
    pub fn is_var(&self, term: Cell) -> bool {
        self.deref(term).is_var()
    }

    pub fn atom(&mut self, name: &str) -> Cell {
        self.symbols.intern(name).into()
    }

    pub fn name(&self, atom: Atom) -> &str {
        self.symbols.name(atom)
    }

    #[inline]
    pub fn new_var(&mut self) -> Cell {
        self.heap.new_var()
    }

    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        self.heap.new_node(Functor::new(name, args.len()), args)
    }

    /// `name(args…)`, or the atom `name` if there are no arguments.
    pub fn callable(&mut self, name: Atom, args: &[Cell]) -> Cell {
        if args.is_empty() { name.into() } else { self.compound(name, args) }
    }

    /// As [`Terms::callable`], from the name's text.
    pub fn build(&mut self, name: &str, args: &[Cell]) -> Cell {
        let name = self.symbols.intern(name);
        self.callable(name, args)
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        self.compound(Atom::SLASH, &[functor.name().into(), Cell::count(functor.arity())])
    }

    pub fn list(&mut self, items: &[Cell]) -> Cell {
        self.list_with_tail(items, Cell::NIL)
    }

    pub fn list_with_tail(&mut self, items: &[Cell], tail: Cell) -> Cell {
        items.iter().rfold(tail, |tail, &item| self.compound(Atom::CONS, &[item, tail]))
    }

    /// The goals joined by commas, or `true` if there are none.
    pub fn conjunction(&mut self, goals: &[Cell]) -> Cell {
        let joined = goals
            .iter()
            .copied()
            .rev()
            .reduce(|rest, goal| self.compound(Atom::COMMA, &[goal, rest]));
        joined.unwrap_or(Atom::TRUE.into())
    }

    /// All the cells visited so far. One that is stored counts more, since it stays in memory.
    pub fn effort(&self) -> u64 {
        self.work + self.other_effort.get() + (STORED_EFFORT * self.store.len()) as u64
    }

    #[inline(always)]
    pub fn add_effort(&self, cells: usize) {
        self.other_effort.set(self.other_effort.get() + cells as u64);
    }

    /// Makes the symbols and stored terms so far permanent.
    pub fn freeze(&mut self) {
        self.symbols.freeze();
        self.store.freeze();
    }

    /// Keeps the symbols and stored terms so far from being released, until the pin is dropped.
    pub fn pin(&mut self) -> Pin {
        self.pins.add(pins::Level { symbols: self.symbols.len(), store: self.store.len() })
    }

    /// Forgets the symbols and stored terms that are neither frozen nor pinned, and the whole heap.
    pub fn release(&mut self) {
        let pinned = self.pins.highest();
        self.symbols.release(pinned.symbols);
        let stored = self.store.len();
        self.store.release(pinned.store);
        self.add_effort(STORED_EFFORT * (stored - self.store.len()));
        self.heap = Heap::default();
        self.scratch = Scratch::default();
    }

    /// Overwrites a heap cell until [`Terms::give_back`].
    #[inline]
    fn borrow_cell(&mut self, address: usize, value: Cell) {
        self.scratch.borrowed.push((address, self.heap[address]));
        self.heap[address] = value;
    }

    #[inline]
    fn give_back(&mut self) {
        while let Some((address, old)) = self.scratch.borrowed.pop() {
            self.heap[address] = old;
        }
    }
}
