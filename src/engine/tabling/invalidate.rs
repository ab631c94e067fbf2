//! Keeping tables true to the dynamic predicates.
//!
//! As tables run, they note which predicates they read. A change to a dynamic predicate
//! *retires* the tables of every predicate that has read it, directly or through other tables:
//! new calls no longer find them. A call already reading one goes on, as under the logical
//! update view.
//!
//! A change made while tables are being evaluated takes effect when that evaluation is over.
//! Otherwise a left-recursive table that asserts would keep replacing itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::TableId;
use crate::engine::Machine;
use crate::program::PredId;

#[derive(Default)]
pub struct Dependencies {
    /// For each predicate, the tabled predicates that have read it.
    readers: FxHashMap<PredId, FxHashSet<PredId>>,
    tables: FxHashMap<PredId, Vec<TableId>>,
    /// The predicates whose readers are to be retired.
    changed: FxHashSet<PredId>,
    abolished: bool,
    /// Retired tables that have not been freed, because a choice point might read them.
    retired: Vec<TableId>,
}

impl Machine {
    #[inline]
    pub(in crate::engine) fn note_read(&mut self, pred: PredId) {
        if let Some(owner) = self.worker.owner.filter(|_| self.program.has_dynamic) {
            self.dependencies.readers.entry(pred).or_default().insert(self.tables[owner].pred);
        }
    }

    #[inline]
    pub(super) fn note_table(&mut self, pred: PredId, table: TableId) {
        if self.program.has_dynamic {
            self.dependencies.tables.entry(pred).or_default().push(table);
        }
    }

    pub(in crate::engine) fn note_change(&mut self, pred: PredId) {
        // A dynamic predicate that is tabled has read itself.
        if self.dependencies.readers.contains_key(&pred) {
            self.dependencies.changed.insert(pred);
        }
    }

    pub(in crate::engine) fn abolish_tables(&mut self) {
        self.dependencies.abolished = true;
        self.retire_stale_tables();
    }

    /// To be called before looking for a table of `pred`.
    #[inline]
    pub(super) fn refresh_tables(&mut self, pred: PredId) {
        if self.dependencies.abolished || !self.dependencies.changed.is_empty() {
            self.retire_stale_tables();
        }
        self.note_read(pred);
    }

    #[cold]
    fn retire_stale_tables(&mut self) {
        if self.scheduler.depth() > 0 {
            return;
        }
        let Dependencies { readers, tables, changed, abolished, retired } = &mut self.dependencies;
        let mut stale = Vec::new();
        if std::mem::take(abolished) {
            stale.extend(self.tables.ids());
            (*readers, *tables) = Default::default();
        }
        let mut todo: Vec<PredId> = changed.drain().collect();
        while let Some(pred) = todo.pop() {
            for reader in readers.remove(&pred).into_iter().flatten() {
                stale.extend(tables.remove(&reader).into_iter().flatten());
                todo.push(reader);
            }
        }
        retired.extend(stale.into_iter().filter(|&table| self.tables.retire(table)));
        self.free_retired_tables();
    }

    fn free_retired_tables(&mut self) {
        let workers = || self.outer_queries.iter().map(|query| &query.worker).chain([&self.worker]);
        // Looking through the choice points must cost no more than making the tables did.
        if self.dependencies.retired.len() < workers().map(|worker| worker.choices.len()).sum() {
            return;
        }
        let in_use: FxHashSet<TableId> = workers().flat_map(|worker| worker.tables()).collect();
        // An incomplete table may go on to read any of the others.
        if self
            .dependencies
            .retired
            .iter()
            .all(|table| !in_use.contains(table) || self.tables[*table].is_complete())
        {
            for table in self.dependencies.retired.extract_if(.., |table| !in_use.contains(table)) {
                self.tables.remove(table);
            }
        }
    }
}
