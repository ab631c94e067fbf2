//! Keeping tables true to the dynamic predicates.
//!
//! As tables run, they note which predicates they read. A change to a dynamic predicate
//! *retires* the tables of every predicate that has read it, directly or through other tables:
//! new calls no longer find them. A call already reading one goes on, as under the logical
//! update view.
//!
//! A predicate keeps its tables for as long as one of them is being evaluated. Otherwise a
//! left-recursive table that asserts would keep replacing itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tables::TableId;
use crate::machine::Machine;
use crate::program::PredId;

#[derive(Default)]
pub struct Dependencies {
    /// For each predicate, the tabled predicates that have read it.
    readers: FxHashMap<PredId, FxHashSet<PredId>>,
    tables: FxHashMap<PredId, Vec<TableId>>,
    /// The predicates whose readers are to be retired.
    changed: FxHashSet<PredId>,
    /// The stale predicates that keep their tables for now, each with the one being evaluated.
    reprieved: FxHashMap<PredId, TableId>,
    abolished: bool,
    /// Retired tables that have not been freed, because a choice point might read them.
    retired: Vec<TableId>,
}

impl Machine {
    #[inline]
    pub fn note_read(&mut self, pred: PredId) {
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

    pub fn note_change(&mut self, pred: PredId) {
        // A dynamic predicate that is tabled has read itself.
        if self.dependencies.readers.contains_key(&pred) {
            self.dependencies.changed.insert(pred);
        }
    }

    pub fn abolish_tables(&mut self) {
        self.dependencies.abolished = true;
        self.retire_stale_tables();
    }

    /// To be called before looking for a table of `pred`.
    #[inline(always)]
    pub fn refresh_tables(&mut self, pred: PredId) {
        let Dependencies { changed, reprieved, abolished, .. } = &self.dependencies;
        if *abolished || !changed.is_empty() || !reprieved.is_empty() && self.reprieve_is_over(pred)
        {
            self.retire_stale_tables();
        }
        self.note_read(pred);
    }

    fn reprieve_is_over(&self, pred: PredId) -> bool {
        let witness = self.dependencies.reprieved.get(&pred);
        self.scheduler.depth() == 0 || witness.is_some_and(|&table| !self.is_in_progress(table))
    }

    fn is_in_progress(&self, table: TableId) -> bool {
        self.tables.get(table).is_some_and(|table| table.scope.is_some())
    }

    #[cold]
    fn retire_stale_tables(&mut self) {
        let (is_idle, mut stale) = (self.scheduler.depth() == 0, Vec::new());
        if is_idle && std::mem::take(&mut self.dependencies.abolished) {
            stale.extend(self.tables.ids());
            (self.dependencies.readers, self.dependencies.tables) = Default::default();
        }
        let witnesses = std::mem::take(&mut self.dependencies.reprieved);
        for pred in self.with_all_readers(witnesses.keys().copied().collect()) {
            let tables = self.dependencies.tables.get(&pred).into_iter().flatten();
            let mut candidates = witnesses.get(&pred).into_iter().chain(tables).copied();
            match candidates.find(|&table| self.is_in_progress(table)) {
                Some(table) => drop(self.dependencies.reprieved.insert(pred, table)),
                None => stale.extend(self.dependencies.tables.remove(&pred).into_iter().flatten()),
            }
        }
        stale.retain(|&table| self.tables.retire(table));
        self.dependencies.retired.append(&mut stale);
        if is_idle {
            self.free_retired_tables();
        }
    }

    /// Adds to the `stale` predicates all that have read one of them, or one that has changed.
    fn with_all_readers(&mut self, mut stale: FxHashSet<PredId>) -> FxHashSet<PredId> {
        let Dependencies { readers, changed, .. } = &mut self.dependencies;
        let mut todo: Vec<PredId> = changed.drain().chain(stale.iter().copied()).collect();
        while let Some(pred) = todo.pop() {
            let readers = readers.remove(&pred).into_iter().flatten();
            todo.extend(readers.filter(|&reader| stale.insert(reader)));
        }
        stale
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
