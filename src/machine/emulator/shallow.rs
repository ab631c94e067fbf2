//! Shallow backtracking (Carlsson 1989): no choice point until a clause needs one.
//!
//! Most clauses that have alternatives either fail in their head or their first tests, or cut
//! straight after them. Up to there a clause changes nothing but the heap, and leaves the arguments
//! in their registers. So the machine only notes what is **untried**. A failure undoes the bindings
//! and goes on with that, a cut forgets it, and anything else first makes it a choice point.
//!
//! ```prolog
//! partition([X|Xs], Pivot, [X|Ls], Gs) :- X =< Pivot, !, partition(Xs, Pivot, Ls, Gs).
//! partition([X|Xs], Pivot, Ls, [X|Gs]) :- partition(Xs, Pivot, Ls, Gs).
//! ```
//!
//! never makes one. The same goes for the other branch of `( X = f(Y) -> … ; … )`.
//!
//! Invariant: nothing is untried at a call, at a return, or in a built-in that sees the machine.

use super::Emulator;
use crate::machine::choices::{Alternative, Choice, NO_WORD};
use crate::machine::code::Pc;
use crate::program::{Candidates, PredId};
use crate::term::Snapshot;

/// The newest alternative, while it is not yet a choice point. The main loop owns it.
#[derive(Default)]
pub struct Untried {
    rest: Option<Rest>,
    snapshot: Snapshot,
    /// The snapshot of the newest real choice point.
    outer: Snapshot,
}

#[derive(Clone, Copy)]
pub enum Rest {
    Clauses(PredId, Candidates),
    /// The `Resume` that begins the other branch.
    Branch(Pc),
}

impl Untried {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.rest.is_none()
    }
}

impl Emulator<'_> {
    /// Notes an alternative. Nothing else may be untried.
    #[inline(always)]
    pub(super) fn put_off(&mut self, rest: Rest) {
        let outer = self.terms.heap.protected();
        *self.untried = Untried { rest: Some(rest), snapshot: self.terms.heap.snapshot(), outer };
    }

    /// Makes a choice point of what is untried, if anything is.
    ///
    /// Its frame lies above what the clause has built so far. So backtracking undoes the clause's
    /// bindings, but leaves those few cells to the collector.
    #[inline(always)]
    pub fn settle(&mut self) {
        let Some(rest) = self.untried.rest else { return };
        let (frame, alternative) = match rest {
            Rest::Clauses(pred, rest) => {
                let frame = self.call_frame(self.program[pred].functor.arity());
                (frame, Alternative::Clauses(rest, NO_WORD))
            }
            Rest::Branch(site) => (self.frame(site), Alternative::Branch),
        };
        let snapshot = self.terms.heap.extend_snapshot(self.untried.snapshot);
        self.worker.choices.push(Choice { snapshot, frame, alternative });
        self.untried.rest = None;
    }

    #[inline(always)]
    pub(super) fn forget_untried(&mut self) {
        if !self.untried.is_empty() {
            self.untried.rest = None;
            self.terms.heap.protect(self.untried.outer);
        }
    }

    /// After a failure, undoes the bindings and returns what was untried, if anything was. The
    /// caller takes its first alternative. The registers are still as they were.
    #[inline(always)]
    pub(super) fn retry(&mut self) -> Option<Rest> {
        let rest = self.untried.rest?;
        self.terms.heap.restore(self.untried.snapshot);
        match &mut self.untried.rest {
            Some(Rest::Clauses(_, candidates)) if candidates.len() > 1 => {
                self.program.next_candidate(candidates);
            }
            _ => self.forget_untried(),
        }
        Some(rest)
    }
}
