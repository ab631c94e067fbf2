//! Undoing what a sentence did to the dynamic predicates.
//!
//! A sentence that a limit cuts short may have filled the memory with clauses, or have stopped
//! between a `retract/1` and its `assertz/1`. Neither should be the next sentence's trouble.
//!
//! Nothing is copied. A call to a dynamic predicate sees the clauses as they were when it began
//! (the logical update view), so the journal just keeps the cursor that such a call would have.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::machine::Machine;
use crate::program::{Cursor, PredId};

/// While it is open: the clauses that each predicate had before it was first changed.
#[derive(Default)]
struct Journal(Option<IndexMap<PredId, Cursor, FxBuildHasher>>);

/// Starts to note changes.
pub fn open(m: &mut Machine) {
    m.parts.get_mut::<Journal>().0 = Some(IndexMap::default());
}

/// To be called before a clause of `pred` is added or removed. It takes constant time.
#[inline]
pub(super) fn before_change(m: &mut Machine, pred: PredId) {
    if let Some(earlier) = &mut m.parts.get_mut::<Journal>().0
        && let Some(database) = m.program.database(pred)
    {
        earlier.entry(pred).or_insert_with(|| database.matching(&m.terms, &[]));
    }
}

pub fn keep_changes(m: &mut Machine) {
    m.parts.get_mut::<Journal>().0 = None;
}

/// Puts back the clauses as they were when the journal was opened. No query may be running.
pub fn undo_changes(m: &mut Machine) {
    for (pred, clauses) in m.parts.get_mut::<Journal>().0.take().into_iter().flatten() {
        if let Some(database) = m.program.database(pred) {
            database.restore(clauses);
        }
    }
}
