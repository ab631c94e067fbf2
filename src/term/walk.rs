//! Questions answered by walking over a whole term.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::unify::FORGETFUL_STEPS;
use super::{Atom, Cell, Tag, Terms};

impl Terms {
    /// Visits the variables of a working or stored term from left to right, some repeatedly.
    fn each_variable(
        &self,
        term: Cell,
        mut visit: impl FnMut(Cell) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        // Most literals have only variables and constants as arguments, and need no stack.
        let term = self.deref(term);
        let args = if term.is(Tag::Open) { self.node(term).1 } else { std::slice::from_ref(&term) };
        if args.iter().all(|arg| !arg.is(Tag::Open) && !arg.is(Tag::Struct)) {
            return args.iter().filter(|arg| arg.is_var()).try_for_each(|&var| visit(var));
        }
        let mut stack: SmallVec<[Cell; 16]> = smallvec![term];
        let (mut steps, mut seen) = (0, FxHashSet::default());
        while let Some(term) = stack.pop() {
            let term = self.deref(term);
            if term.is_var() {
                visit(term)?;
            } else if term.is(Tag::Struct) || term.is(Tag::Open) {
                steps += 1;
                if steps < FORGETFUL_STEPS || seen.insert(term) {
                    let args = self.node(term).1;
                    self.add_effort(args.len());
                    stack.extend(args.iter().rev().copied());
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits every variable of a working or stored term, some repeatedly.
    pub fn for_each_variable(&self, term: Cell, mut visit: impl FnMut(Cell)) {
        let _ = self.each_variable(term, |var| {
            visit(var);
            ControlFlow::Continue(())
        });
    }

    /// A quick test on the outermost layers of two dereferenced values.
    pub fn may_unify(&self, a: Cell, b: Cell) -> bool {
        a == b
            || a.is_node()
                && b.is_node()
                && self.header(a) == self.header(b)
                && !(a.is(Tag::Ground) && b.is(Tag::Ground))
    }

    /// The variables of a working or stored term, in order of first occurrence.
    pub fn variables(&self, term: Cell) -> Vec<Cell> {
        let mut vars = IndexSet::with_hasher(FxBuildHasher);
        self.for_each_variable(term, |var| {
            vars.insert(var);
        });
        vars.into_iter().collect()
    }

    /// Some variable of `term`, unless it is ground.
    pub fn first_variable(&self, term: Cell) -> Option<Cell> {
        let mut first = None;
        let _ = self.each_variable(term, |var| {
            first = Some(var);
            ControlFlow::Break(())
        });
        first
    }

    /// Whether the dereferenced variable `var` occurs in `term`.
    pub fn occurs(&self, var: Cell, term: Cell) -> bool {
        let found =
            |other| if other == var { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.each_variable(term, found).is_break()
    }

    pub fn is_cyclic(&self, term: Cell) -> bool {
        // Each node is met on the way down, and again when all below it is known finite.
        let mut finished = FxHashMap::default();
        let mut stack = vec![(term, false)];
        while let Some((term, leaving)) = stack.pop() {
            self.add_effort(1);
            let term = self.deref(term);
            if leaving {
                finished.insert(term, true);
            } else if term.is(Tag::Struct) {
                match finished.insert(term, false) {
                    Some(false) => return true,
                    Some(true) => stack.push((term, true)),
                    None => {
                        stack.push((term, true));
                        stack.extend(self.node(term).1.iter().map(|&arg| (arg, false)));
                    }
                }
            }
        }
        false
    }

    /// The elements of a list, and its dereferenced tail: `[]` if the list is proper, a
    /// variable if it is partial, and a list cell if it is cyclic.
    pub fn list_items(&self, list: Cell) -> (Vec<Cell>, Cell) {
        let mut items = Vec::new();
        let tail = self.walk_list(list, |item| items.push(item));
        (items, tail)
    }

    /// As [`Terms::list_items`], handing each element to `visit`.
    pub fn walk_list(&self, list: Cell, mut visit: impl FnMut(Cell)) -> Cell {
        let mut rest = self.deref(list);
        // Brent's cycle detection: look out for a landmark that moves at each power of two.
        let (mut landmark, mut length) = (rest, 0_usize);
        while let Some([item, tail]) = self.args_of(rest, Atom::CONS) {
            visit(item);
            rest = self.deref(tail);
            length += 1;
            if rest == landmark {
                break;
            } else if length.is_power_of_two() {
                landmark = rest;
            }
        }
        self.add_effort(length);
        rest
    }

    /// The leaves of a finite tree of the binary operator `name`, from left to right.
    pub fn operands(&self, term: Cell, name: Atom) -> Vec<Cell> {
        let (mut leaves, mut stack) = (Vec::new(), vec![term]);
        while let Some(term) = stack.pop() {
            match self.args_of(term, name) {
                Some([left, right]) => stack.extend([right, left]),
                None => leaves.push(self.deref(term)),
            }
        }
        leaves
    }
}
