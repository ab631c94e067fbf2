//! Keeping tables true to the dynamic predicates.
//!
//! As tables run, they note which predicates they read. A change to a dynamic predicate
//! **retires** the tables of every predicate that has read it, directly or through other tables:
//! new calls no longer find them. A call already reading one goes on, as under the logical
//! update view.
//!
//! A predicate keeps its tables for as long as one of them is being evaluated. Otherwise a
//! left-recursive table that asserts would keep replacing itself.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ids::TableId;
use super::tables::Tables;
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
    /// Retired tables that have not been freed, because a caller might still read them.
    retired: Vec<TableId>,
}

impl Dependencies {
    /// Notes that a table of `reader` has called `pred`.
    pub fn note_read(&mut self, pred: PredId, reader: PredId) {
        self.readers.entry(pred).or_default().insert(reader);
    }

    pub fn note_table(&mut self, pred: PredId, table: TableId) {
        self.tables.entry(pred).or_default().push(table);
    }

    #[inline]
    pub fn note_change(&mut self, pred: PredId) {
        // A dynamic predicate that is tabled has read itself.
        if self.readers.contains_key(&pred) {
            self.changed.insert(pred);
        }
    }

    /// Makes every table stale.
    pub fn abolish(&mut self) {
        self.abolished = true;
    }

    /// Whether tables must be retired before one of `pred` is looked for. `is_idle` says that no
    /// table is being evaluated.
    #[inline(always)]
    pub fn has_stale(&self, tables: &Tables, pred: PredId, is_idle: bool) -> bool {
        let is_reprieve_over =
            || is_idle || self.reprieved.get(&pred).is_some_and(|&it| !is_in_progress(tables, it));
        self.abolished
            || !self.changed.is_empty()
            || !self.reprieved.is_empty() && is_reprieve_over()
    }

    #[cold]
    pub fn retire_stale(&mut self, tables: &mut Tables, is_idle: bool) {
        let mut stale = Vec::new();
        if is_idle && std::mem::take(&mut self.abolished) {
            stale.extend(tables.ids());
            (self.readers, self.tables) = Default::default();
        }
        let reprieved = std::mem::take(&mut self.reprieved);
        for pred in self.with_all_readers(reprieved.keys().copied().collect()) {
            let own = self.tables.get(&pred).into_iter().flatten();
            let mut candidates = reprieved.get(&pred).into_iter().chain(own).copied();
            match candidates.find(|&table| is_in_progress(tables, table)) {
                Some(table) => drop(self.reprieved.insert(pred, table)),
                None => stale.extend(self.tables.remove(&pred).into_iter().flatten()),
            }
        }
        self.retire(tables, stale);
    }

    /// Hides some tables from new calls. None of them may be being evaluated.
    pub fn retire(&mut self, tables: &mut Tables, mut stale: Vec<TableId>) {
        stale.retain(|&table| tables.retire(table));
        self.retired.append(&mut stale);
    }

    /// Adds to the `stale` predicates all that have read one of them, or one that has changed.
    fn with_all_readers(&mut self, mut stale: FxHashSet<PredId>) -> FxHashSet<PredId> {
        let mut todo: Vec<PredId> = self.changed.drain().chain(stale.iter().copied()).collect();
        while let Some(pred) = todo.pop() {
            let readers = self.readers.remove(&pred).into_iter().flatten();
            todo.extend(readers.filter(|&reader| stale.insert(reader)));
        }
        stale
    }

    pub fn retired_count(&self) -> usize {
        self.retired.len()
    }

    /// Frees the retired tables, apart from those that callers are reading.
    pub fn free_retired(&mut self, tables: &mut Tables, in_use: &FxHashSet<TableId>) {
        // An incomplete table may go on to read any of the others.
        if self.retired.iter().all(|table| !in_use.contains(table) || tables[*table].is_complete())
        {
            for table in self.retired.extract_if(.., |table| !in_use.contains(table)) {
                tables.remove(table);
            }
        }
    }
}

fn is_in_progress(tables: &Tables, table: TableId) -> bool {
    tables.get(table).is_some_and(|table| table.scc.is_some())
}
