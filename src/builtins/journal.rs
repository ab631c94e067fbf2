//! Undoing what a sentence did to the dynamic predicates.
//!
//! A sentence that a limit cuts short may have filled the memory with clauses, or have stopped
//! between a `retract/1` and its `assertz/1`. Neither should be the next sentence's trouble.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::machine::Machine;
use crate::program::{Cursor, Definition, NewClause, PredId};

/// While it is open: the clauses that each predicate had before it was first changed.
#[derive(Default)]
pub struct Journal(Option<IndexMap<PredId, Cursor, FxBuildHasher>>);

impl Machine {
    pub fn open_journal(&mut self) {
        self.journal.0 = Some(IndexMap::default());
    }

    /// To be called before a clause of `pred` is added or removed. It takes constant time.
    pub fn before_change(&mut self, pred: PredId) {
        if let Some(earlier) = &mut self.journal.0
            && let Some(database) = self.program.database(pred)
        {
            earlier.entry(pred).or_insert_with(|| database.matching(&self.terms, &[]));
        }
    }

    pub fn keep_changes(&mut self) {
        self.journal.0 = None;
    }

    /// Puts back the clauses as they were when the journal was opened. No query may be running.
    pub fn undo_changes(&mut self) {
        for (pred, clauses) in self.journal.0.take().into_iter().flatten() {
            self.program[pred].definition = Definition::Dynamic(Box::default());
            for clause in clauses {
                let (program, module) = (&mut self.program, clause.module);
                self.terms.tentatively(|terms| {
                    let whole = terms.recall(&clause.record);
                    let [head, body] = [0, 1].map(|part| terms.arg(whole, part));
                    let origin = clause.origin.as_deref().copied();
                    program.assert(terms, NewClause { pred, module, head, body }, origin, false);
                });
            }
        }
    }
}
