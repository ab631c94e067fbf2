//! Compiling a dynamic predicate that has stopped changing.
//!
//! Its clauses are records, which are copied and interpreted at each call. Once that has cost more
//! than compiling them would, it gets a **snapshot**: a hidden static predicate with the same
//! clauses. The next change throws that away.

use crate::machine::{Machine, Next};
use crate::program::{PredId, Shortcut};

impl Machine {
    /// Makes the call in the registers through the snapshot of `pred`, if it has one.
    #[inline]
    pub(in crate::machine) fn call_snapshot(&mut self, pred: PredId) -> Option<Next> {
        // Static clauses are in the store, whose terms `setarg/3` cannot change.
        let snapshot = self.program.snapshot(pred).filter(|_| !self.mutates())?;
        self.note_read(pred);
        Some(Next::Resolve(snapshot))
    }

    /// Notes that one more clause of `pred` has been interpreted.
    #[inline]
    pub(in crate::machine) fn earn_snapshot(&mut self, pred: PredId) {
        if self.shortcuts.has(Shortcut::Snapshots) && !self.mutates() {
            self.program.earn_snapshot(&mut self.terms, pred);
        }
    }
}
