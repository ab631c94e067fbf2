//! What the machine tells whoever explains its work.
//!
//! An engine has one **observer**. It always hears of a few rare events, such as a limit being hit.
//! While it is **following calls**, it also runs the user's predicates itself, one literal at a
//! time, through built-ins of its own. It must then be told of the work that no literal asks for
//! directly: filling a table, starting a search again, or waking a delayed goal.
//!
//! The observer's record of one call is a term, which is called a **visit**. The machine keeps it
//! with the call, and hands it back unread.
//!
//! Invariants:
//! - An observer changes no answer.
//! - Unless calls are being followed, a hook on the path of a call costs one test of a flag.
//! - An observer has no fields. Its state is among the machine's parts, so that a hook can be
//!   given the whole machine.

use super::code::{BarrierKind, RECALL, frame_site};
use super::snapshot::Snapshot;
use super::{Machine, Next, Stop};
use crate::program::{Origin, PredId};
use crate::term::Cell;

/// What each method does by default is what happens when nobody observes.
pub trait Observer: Sync {
    /// A query or a sentence begins, with all its limits before it.
    fn run_started(&self, _: &mut Machine) {}

    /// The clock has ticked, and the call in the registers is next.
    fn ticked(&self, _: &mut Machine, _pred: PredId) {}

    /// A limit is about to stop the run, or the stack has overflowed.
    fn limit_reached(&self, _: &mut Machine, _: Snapshot) {}

    /// The terms that queries have stored are about to be freed.
    fn reclaiming(&self, _: &mut Machine) {}

    // The rest are called only while it is following calls.

    /// The key of a new table is in the registers. `None` leaves it to the machine to resolve.
    fn resolve_key(&self, _: &mut Machine, _pred: PredId) -> Result<Option<Next>, Stop> {
        Ok(None)
    }

    /// The loop check is starting a visited call again, with its clauses.
    fn resolve_again(&self, _: &mut Machine, _visit: Cell) -> Next {
        Next::Fail
    }

    /// The loop check has turned a visited call over to its table.
    fn answered_by_table(&self, _: &mut Machine, _visit: Cell) {}

    /// A table is giving the continuation a solution with this list of delayed literals.
    fn residue_delivered(&self, _: &mut Machine, _residue: Cell) {}

    /// The goal to run for a delayed `literal` that a binding has woken.
    fn woken(&self, _: &mut Machine, literal: Cell) -> Cell {
        literal
    }

    /// How many of the [`Machine::pending_calls`] are only there to tell the observer of a
    /// success. A call with nothing else after it is still the last of its clause.
    fn own_frames(&self, _: &Machine) -> usize {
        0
    }

    /// Whether it wants a solution that leaves the words `rest`, even if no parse can use that.
    fn wants_dead_end(&self, _: &Machine, _rest: Cell) -> bool {
        false
    }

    /// The clause that it is running, for an error to point at.
    fn running_clause(&self, _: &Machine) -> Option<Origin> {
        None
    }
}

struct Nobody;

impl Observer for Nobody {}

/// Who observes a machine, and how closely.
pub struct Observation {
    pub observer: &'static dyn Observer,
    pub follows_calls: bool,
}

impl Default for Observation {
    fn default() -> Observation {
        Observation { observer: &Nobody, follows_calls: false }
    }
}

impl Machine {
    /// Whether the observer is following calls, as it does for a proof or a failure.
    #[inline(always)]
    pub fn is_observed(&self) -> bool {
        self.observation.follows_calls
    }

    #[inline(always)]
    pub(super) fn observer(&self) -> &'static dyn Observer {
        self.observation.observer
    }

    /// The observer, if it is following calls.
    #[inline(always)]
    pub(super) fn follower(&self) -> Option<&'static dyn Observer> {
        self.is_observed().then_some(self.observation.observer)
    }

    /// The calls that the continuation opens with, as [`Machine::call_next`] put them there.
    pub fn pending_calls(&self) -> impl Iterator<Item = (PredId, &[Cell])> {
        let first = self.pending_call(self.continuation);
        std::iter::successors(first, |&(.., parent)| self.pending_call(parent))
            .map(|(pred, args, _)| (pred, args))
    }

    /// Takes the first of the pending calls out of the continuation.
    pub fn drop_pending_call(&mut self) {
        self.continuation = self.continuation_after(1);
    }

    /// What is left of the continuation after `count` pending calls.
    pub(super) fn continuation_after(&self, count: usize) -> Cell {
        let parent = |frame, _| self.pending_call(frame).map_or(frame, |(.., parent)| parent);
        (0..count).fold(self.continuation, parent)
    }

    fn pending_call(&self, frame: Cell) -> Option<(PredId, &[Cell], Cell)> {
        let (functor, saved) = self.terms.node(self.terms.deref(frame));
        let (RECALL, &[pred, ref args @ .., parent]) = (frame_site(functor), saved) else {
            return None;
        };
        Some((PredId(pred.as_small_int()?.try_into().ok()?), args, parent))
    }

    /// The barrier for the cuts of a clause that is about to be chosen.
    pub fn cut_barrier(&mut self) -> Cell {
        self.barrier(BarrierKind::Cut, self.worker.choices.len())
    }
}
