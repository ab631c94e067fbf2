//! The working heap and its trail.
//!
//! As in the WAM (Warren 1983), a term is a run of cells, and an unbound variable is a cell that
//! points at itself. `f(X, a, X)` at address 10 is
//!
//! ```text
//! 10: f/3    11: Ref 11    12: a    13: Ref 11
//! ```
//!
//! To backtrack is to cut the heap back to an earlier length. That leaves the older cells that have
//! been bound since, so each such change is noted on the **trail**, and undone.
//!
//! Departure: the trail keeps a cell's old contents, and not only its address. So any assignment can
//! be undone, which serves `setarg/3`, delayed literals and the interning of ground terms.

use std::ops::{Index, IndexMut};

use super::{Cell, Functor, Tag};

/// Working terms, oldest first, and the changes to undo on backtracking.
#[derive(Clone, Default)]
pub struct Heap {
    pub(super) cells: Vec<Cell>,
    /// Addresses, each with what it held before.
    pub(super) trail: Vec<(usize, Cell)>,
    /// Changes to cells from here up are not trailed: backtracking discards those cells.
    pub(super) boundary: usize,
    /// The variables with attributes that have been bound since their solvers last looked.
    pub woken: Vec<Cell>,
}

/// A state of the heap to return to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Snapshot {
    pub(super) cells: usize,
    pub(super) trail: usize,
}

impl Snapshot {
    /// The address from which cells are younger than it.
    pub fn heap_size(self) -> usize {
        self.cells
    }
}

impl Heap {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn capacity(&self) -> usize {
        self.cells.capacity()
    }

    #[inline(always)]
    pub fn cells_from(&self, address: usize) -> &[Cell] {
        &self.cells[address..]
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        self.cells.push(cell);
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Cell {
        let var = Cell::new(Tag::Ref, self.len());
        self.push(var);
        var
    }

    /// Starts a node. The caller pushes its arguments next.
    #[inline(always)]
    pub fn open_node(&mut self, functor: Functor) -> Cell {
        let node = Cell::new(Tag::Struct, self.len());
        self.push(functor.cell());
        node
    }

    #[inline]
    pub fn new_node(&mut self, functor: Functor, args: &[Cell]) -> Cell {
        let node = self.open_node(functor);
        self.cells.extend_from_slice(args);
        node
    }

    /// Most nodes are list cells, which repay having no loop.
    #[inline(always)]
    pub fn new_pair(&mut self, functor: Functor, [first, second]: [Cell; 2]) -> Cell {
        let node = Cell::new(Tag::Struct, self.len());
        self.cells.extend_from_slice(&[functor.cell(), first, second]);
        node
    }

    #[inline(always)]
    pub fn collect_node(&mut self, functor: Functor, args: impl Iterator<Item = Cell>) -> Cell {
        let node = self.open_node(functor);
        // Nodes are short, and `extend` is not inlined.
        for arg in args {
            self.cells.push(arg);
        }
        node
    }

    /// A node, and its arguments for the caller to fill in.
    #[inline(always)]
    pub fn blank_node(&mut self, functor: Functor, arity: usize) -> (Cell, &mut [Cell]) {
        // Most nodes are short. Writing a fixed number of cells and dropping the spare ones takes
        // one test of the heap's capacity, and no loop.
        const SHORT: usize = 8;
        let (start, end) = (self.len(), self.len() + 1 + arity);
        if arity < SHORT {
            self.cells.extend_from_slice(&[functor.cell(); SHORT]);
            self.cells.truncate(end);
        } else {
            self.cells.resize(end, functor.cell());
        }
        (Cell::new(Tag::Struct, start), &mut self.cells[start + 1..])
    }

    /// A node whose arguments are `args` and then `last`.
    #[inline(always)]
    pub fn frame(
        &mut self,
        functor: Functor,
        args: impl ExactSizeIterator<Item = Cell>,
        last: Cell,
    ) -> Cell {
        let (node, cells) = self.blank_node(functor, args.len() + 1);
        if let [cells @ .., end] = cells {
            cells.iter_mut().zip(args).for_each(|(cell, arg)| *cell = arg);
            *end = last;
        }
        node
    }

    /// The same, with the first `count` of `args`.
    #[inline(always)]
    pub fn short_frame(
        &mut self,
        functor: Functor,
        args: [Cell; 6],
        count: usize,
        last: Cell,
    ) -> Cell {
        let ([a, b, c, d, e, f], start) = (args, self.len());
        self.cells.extend_from_slice(&[functor.cell(), a, b, c, d, e, f, last]);
        self.cells[start + 1 + count] = last;
        self.cells.truncate(start + 2 + count);
        Cell::new(Tag::Struct, start)
    }

    /// A node whose arguments are new variables.
    pub fn new_skeleton(&mut self, functor: Functor) -> Cell {
        let (node, args) = self.blank_node(functor, functor.arity());
        for (address, arg) in (node.address() + 1..).zip(args) {
            *arg = Cell::new(Tag::Ref, address);
        }
        node
    }

    /// Changes a cell until backtracking.
    #[inline(always)]
    pub fn assign(&mut self, address: usize, value: Cell) {
        let old = std::mem::replace(&mut self.cells[address], value);
        if address < self.boundary {
            self.trail.push((address, old));
        }
    }

    /// Whether a change to this variable would be trailed.
    #[inline(always)]
    pub fn is_protected(&self, var: Cell) -> bool {
        var.address() < self.boundary
    }

    /// Binds an unbound variable, with no occurs check.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        if var.is(Tag::Watched) {
            self.woken.push(var);
        }
        self.assign(var.address(), value);
    }

    /// Gives an unbound variable one more attribute: a compound term, whose functor says which
    /// solver it belongs to. The variable is then watched, and binding it puts it in `woken`.
    pub fn add_attribute(&mut self, var: Cell, attribute: Cell) {
        if var.is(Tag::Watched) {
            let list = self.new_node(Functor::CONS, &[attribute, self[var.address() + 1]]);
            self.assign(var.address() + 1, list);
        } else {
            let list = self.new_node(Functor::CONS, &[attribute, Cell::NIL]);
            let watched = Cell::new(Tag::Watched, self.len());
            self.cells.extend([watched, list]);
            self.assign(var.address(), watched);
        }
    }

    /// The list of a variable's attributes, newest first. Binding it leaves them as they are.
    #[inline]
    pub fn attributes(&self, var: Cell) -> Cell {
        if var.is(Tag::Watched) { self[var.address() + 1] } else { Cell::NIL }
    }

    /// Notes the present state, and trails every change to it from now on.
    #[inline(always)]
    pub fn snapshot(&mut self) -> Snapshot {
        self.boundary = self.len();
        Snapshot { cells: self.len(), trail: self.trail.len() }
    }

    /// A snapshot that undoes the changes since `earlier`, but keeps the cells that have been added.
    #[inline(always)]
    pub fn extend_snapshot(&mut self, earlier: Snapshot) -> Snapshot {
        Snapshot { trail: earlier.trail, ..self.snapshot() }
    }

    #[inline(always)]
    pub fn restore(&mut self, snapshot: Snapshot) {
        while self.trail.len() > snapshot.trail
            && let Some((address, old)) = self.trail.pop()
        {
            self.cells[address] = old;
        }
        self.cells.truncate(snapshot.cells);
        self.woken.clear();
    }

    /// Undoes the changes since `snapshot` so that its terms can be read as they were. Nothing may
    /// be assigned until [`Heap::wind_forward`] has made the changes again.
    pub fn rewind(&mut self, snapshot: Snapshot) {
        for (address, other) in self.trail[snapshot.trail..].iter_mut().rev() {
            std::mem::swap(&mut self.cells[*address], other);
        }
    }

    pub fn wind_forward(&mut self, snapshot: Snapshot) {
        for (address, other) in &mut self.trail[snapshot.trail..] {
            std::mem::swap(&mut self.cells[*address], other);
        }
    }

    /// Says which snapshot is the newest that may still be restored.
    #[inline(always)]
    pub fn protect(&mut self, newest: Snapshot) {
        self.boundary = newest.cells;
    }

    /// What to give [`Heap::protect`] in order to trail again just what is trailed now.
    #[inline(always)]
    pub fn protected(&self) -> Snapshot {
        Snapshot { cells: self.boundary, trail: 0 }
    }

    /// Starts afresh, with `first` as the first cells.
    #[inline]
    pub fn reset(&mut self, first: &[Cell]) {
        self.cells.clear();
        self.cells.extend_from_slice(first);
        self.trail.clear();
        self.woken.clear();
        self.boundary = 0;
    }
}

impl Index<usize> for Heap {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, address: usize) -> &Cell {
        &self.cells[address]
    }
}

impl IndexMut<usize> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, address: usize) -> &mut Cell {
        &mut self.cells[address]
    }
}
