//! Telling the tables what has been read and what has changed, so that stale ones are retired.

use rustc_hash::FxHashSet;

use crate::machine::Machine;
use crate::program::PredId;
use crate::tabling::TableId;

impl Machine {
    /// Notes that the running table, if there is one, has called `pred`.
    #[inline]
    pub fn note_read(&mut self, pred: PredId) {
        if let Some(owner) = self.worker.owner.filter(|_| self.program.has_dynamic) {
            self.tabling.dependencies.note_read(pred, self.tabling.tables[owner].pred);
        }
    }

    /// Notes that a clause of `pred` has been added or removed.
    pub fn note_change(&mut self, pred: PredId) {
        self.changes.note(pred);
        self.tabling.dependencies.note_change(pred);
    }

    pub fn abolish_tables(&mut self) {
        self.changes.note_everything();
        self.tabling.dependencies.abolish();
        self.retire_stale_tables();
    }

    /// To be called before looking for a table of `pred`.
    #[inline(always)]
    pub(in crate::machine) fn refresh_tables(&mut self, pred: PredId) {
        let tabling = &self.tabling;
        if tabling.dependencies.has_stale(&tabling.tables, pred, tabling.depth() == 0) {
            self.retire_stale_tables();
        }
        self.note_read(pred);
    }

    #[cold]
    pub(super) fn retire_stale_tables(&mut self) {
        self.tabling.retire_stale_tables();
        let workers = || self.outer_queries.iter().map(|query| &query.worker).chain([&self.worker]);
        // Looking through the choice points must cost no more than making the tables did.
        let choices = || workers().map(|worker| worker.choices.len()).sum();
        if self.tabling.depth() == 0 && self.tabling.dependencies.retired_count() >= choices() {
            let in_use: FxHashSet<TableId> = workers().flat_map(|worker| worker.tables()).collect();
            self.tabling.dependencies.free_retired(&mut self.tabling.tables, &in_use);
        }
    }
}
