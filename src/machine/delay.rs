//! The machine's door to [`constraints`](crate::constraints).
//!
//! The solvers keep the constraints, and cannot run Prolog. So the machine tells them what a
//! program posts, lets them see each binding of their variables before it makes its next call, and
//! calls the goals that they hand back. A stored residue is loaded by calling its goals too.

use smallvec::SmallVec;

use super::{Machine, Next, Stop};
use crate::constraints::{Delays, STORE, Solver};
use crate::program::{PredId, Predicate};
use crate::term::{Atom, Cell, Formal};

impl Machine {
    /// Lets the solvers see what has been bound, and puts the goals that this wakes at the front
    /// of the continuation. If a solver objects, the goal that goes there fails or throws.
    #[cold]
    pub(super) fn wake(&mut self) {
        let mut calls = std::mem::take(&mut self.scratch.woken);
        match STORE.propagate(&mut self.terms, &mut calls) {
            Ok(true) => {}
            Ok(false) => calls.push(Atom::FAIL.into()),
            Err(Formal(formal)) => {
                let context = self.terms.new_var();
                let error = self.terms.compound(Atom::ERROR, &[formal, context]);
                calls.push(self.terms.build("throw", &[error]));
            }
        }
        for &goal in &calls {
            let goal = self.follower().map_or(goal, |observer| observer.woken(self, goal));
            self.call_again(goal);
        }
        calls.clear();
        self.scratch.woken = calls;
    }

    /// A quick test. If it is false, the residue is empty.
    #[inline(always)]
    pub fn may_have_residue(&self) -> bool {
        !STORE.is_empty(&self.terms)
    }

    /// The constraints of the derivation at hand, as goals. Delayed literals come oldest first.
    pub fn residue(&mut self) -> Vec<Cell> {
        STORE.residue(&mut self.terms)
    }

    /// Those of them that bear on the variables of `term`.
    pub fn residue_of(&mut self, term: Cell) -> Vec<Cell> {
        STORE.residue_of(&mut self.terms, term)
    }

    /// Puts a list of residual literals at the front of the continuation.
    pub fn post(&mut self, residue: Cell) {
        let mut goals = SmallVec::<[Cell; 8]>::new();
        self.terms.walk_list(residue, |goal| goals.push(goal));
        for &goal in goals.iter().rev() {
            self.call_again(goal);
        }
    }

    /// Puts a literal that has slept at the front of the continuation.
    fn call_again(&mut self, literal: Cell) {
        let is_plain = |it: &Predicate| it.delayed_on.is_some() && it.meta.is_none();
        match self.callee(literal) {
            Some((pred, args)) if is_plain(&self.program[pred]) => self.call_next(pred, &args),
            _ => self.call_next(self.known.call, &[literal]),
        }
    }

    /// Puts the call in the registers to sleep if a `delay` declaration says so, and else makes it.
    /// Conditions other than `var/1` are left to `'$unless_delayed'/4`.
    pub fn call_unless_delayed(&mut self, pred: PredId, merges: bool) -> Result<Next, Stop> {
        let is_delayed = self.passes_delay_test(pred);
        if is_delayed == Some(false) {
            return self.call_undelayed(pred, merges);
        }
        let goal = self.goal(pred);
        let watched: SmallVec<[Cell; 4]> = self.program[pred]
            .delayed_on
            .iter()
            .flatten()
            .map(|&arg| self.registers[arg])
            .collect();
        let watched = if let [only] = watched[..] { only } else { self.terms.list(&watched) };
        if is_delayed == Some(true) {
            let goal = self.qualified(self.program[pred].module, goal);
            let holds = Delays.tell(&mut self.terms, goal, watched)?;
            return Ok(if holds { Next::Proceed } else { Next::Fail });
        }
        let args = [goal, self.program[pred].module.into(), watched, Cell::count(pred.0 as usize)];
        Ok(self.call_now(self.known.unless_delayed, &args))
    }
}
