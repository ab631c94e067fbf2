//! The constraint store: several solvers, which may share variables, seen as one.

use super::root;
use super::solver::{Form, Solver};
use crate::term::{Atom, Cell, Formal, Terms};

/// The solvers are a constant, and these methods are inlined. So a call goes straight to each
/// solver, and a program with no constraints only ever tests their roots.
#[derive(Clone, Copy)]
pub struct Store {
    solvers: &'static [&'static dyn Solver],
}

impl Store {
    pub const fn of(solvers: &'static [&'static dyn Solver]) -> Store {
        Store { solvers }
    }

    /// If this is false, the residue may still be empty, as a solver may forget lazily.
    #[inline(always)]
    pub fn is_empty(self, terms: &Terms) -> bool {
        self.solvers.iter().all(|solver| terms.heap[solver.root()] == Cell::NIL)
    }

    /// What a library predicate is, if it is a constraint of some solver.
    pub fn form(self, name: &str, arity: usize) -> Option<Form> {
        self.solvers.iter().find_map(|solver| solver.form(name, arity))
    }

    /// Shows the solvers each of their variables that has been bound, also by one of them. False
    /// if one objects. Adds to `calls` the goals that they want called, with the last to run first.
    #[inline(always)]
    pub fn propagate(self, terms: &mut Terms, calls: &mut Vec<Cell>) -> Result<bool, Formal> {
        if terms.heap[root::HUSHED] != Cell::NIL {
            terms.heap.woken.clear();
        }
        while let Some(variable) = terms.heap.woken.pop() {
            let (mut list, value) = (terms.heap.attributes(variable), terms.deref(variable));
            while let Some([attribute, older]) = terms.args_of(list, Atom::CONS) {
                list = older;
                let functor = terms.header(attribute);
                for solver in self.solvers.iter().filter(|it| it.attribute() == functor) {
                    let outcome = solver.bound(terms, attribute, value, calls);
                    if !matches!(outcome, Ok(true)) {
                        terms.heap.woken.clear();
                        return outcome;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Until backtracking, no solver hears of a binding. The test of whether a literal is delayed
    /// unifies it with a pattern, and that must not wake anything.
    pub fn hush(self, terms: &mut Terms) {
        terms.heap.assign(root::HUSHED, Atom::TRUE.into());
    }

    /// The whole store, as goals.
    #[inline(always)]
    pub fn residue(self, terms: &mut Terms) -> Vec<Cell> {
        let mut goals = Vec::new();
        self.solvers.iter().for_each(|solver| solver.project(terms, None, &mut goals));
        goals
    }

    /// The goals that bear on the variables of `term`.
    ///
    /// One solver's goals may bring in a variable that another constrains. Given `dif(X, Y)` and
    /// a domain for `Y`, that domain bears on `X`. So they are asked until no variable is new.
    #[inline]
    pub fn residue_of(self, terms: &mut Terms, term: Cell) -> Vec<Cell> {
        let in_use = || self.solvers.iter().filter(|it| terms.heap[it.root()] != Cell::NIL);
        let (in_use, mut onto) = (in_use().count(), term);
        loop {
            let mut goals = Vec::new();
            self.solvers.iter().for_each(|solver| solver.project(terms, Some(onto), &mut goals));
            if in_use < 2 {
                return goals;
            }
            let wider = terms.list_with_tail(&goals, onto);
            if terms.variables(wider).len() == terms.variables(onto).len() {
                return goals;
            }
            onto = terms.compound(Atom::MINUS, &[onto, wider]);
        }
    }

    /// Whether the store implies `goal`. `false` may only mean that no solver can tell.
    pub fn entails(self, terms: &mut Terms, goal: Cell) -> bool {
        self.solvers.iter().any(|solver| solver.entails(terms, goal))
    }
}
