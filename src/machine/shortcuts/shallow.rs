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

use crate::machine::choices::{Alternative, Choice, NO_WORD};
use crate::machine::code::Pc;
use crate::machine::{Machine, Next, frames};
use crate::program::{Candidates, PredId, Shortcut};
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

impl Machine {
    /// Notes an alternative. Nothing else may be untried.
    #[inline(always)]
    pub(in crate::machine) fn put_off(&mut self, rest: Rest, untried: &mut Untried) {
        let outer = self.terms.heap.protected();
        *untried = Untried { rest: Some(rest), snapshot: self.terms.heap.snapshot(), outer };
        if !self.shortcuts.has(Shortcut::Shallow) {
            self.push_untried(untried);
        }
    }

    /// Makes a choice point of what is untried, if anything is.
    #[inline(always)]
    pub(in crate::machine) fn settle(&mut self, untried: &mut Untried) {
        if !untried.is_empty() {
            self.push_untried(untried);
        }
    }

    /// The choice point's frame lies above what the clause has built so far. So backtracking undoes
    /// the clause's bindings, but leaves those few cells to the collector.
    #[inline(never)]
    fn push_untried(&mut self, untried: &mut Untried) {
        let (frame, alternative) = match untried.rest.take() {
            None => return,
            Some(Rest::Clauses(pred, rest)) => {
                (self.call_frame(pred), Alternative::Clauses(rest, NO_WORD))
            }
            Some(Rest::Branch(site)) => {
                let Machine { code, terms, registers, continuation, .. } = self;
                (frames::save(code, terms, registers, site, *continuation), Alternative::Branch)
            }
        };
        let snapshot = self.terms.heap.extend_snapshot(untried.snapshot);
        self.worker.choices.push(Choice { snapshot, frame, alternative });
    }

    /// Drops what is untried, as any cut does.
    #[inline(always)]
    pub(in crate::machine) fn forget_untried(&mut self, untried: &mut Untried) {
        if untried.rest.take().is_some() {
            self.terms.heap.protect(untried.outer);
        }
    }

    /// After a failure, goes on with what is untried, if anything is.
    #[inline(always)]
    pub(in crate::machine) fn retry(&mut self, untried: &mut Untried) -> Option<Next> {
        let rest = untried.rest.as_mut()?;
        self.terms.heap.restore(untried.snapshot);
        Some(match rest {
            Rest::Clauses(_, candidates) => {
                let clause = self.program.next_candidate(candidates);
                if candidates.is_empty() {
                    self.forget_untried(untried);
                }
                self.enter(clause)
            }
            // The registers are as they were, so there is nothing to resume.
            &mut Rest::Branch(site) => {
                self.forget_untried(untried);
                Next::Code(site + 1)
            }
        })
    }
}
