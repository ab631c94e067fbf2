//! The tables, found by their keys, and the consumers that wait on them.
//!
//! A table is **fresh** when it is created, **running** once its key is being resolved against the
//! program, and **complete** when it can gain no more solutions. It then frees all but those.

use std::any::Any;
use std::collections::VecDeque;
use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use slotmap::SlotMap;
use smallvec::SmallVec;

use super::ids::{ConsumerId, DelayElement, SccId, TableId};
use super::solutions::Solutions;
use crate::constraints::Region;
use crate::forest::NodeId;
use crate::program::PredId;
use crate::term::{Cell, ShortHash, TermIndex, Terms};

/// The stored arguments of a call. Two calls that are variants have equal keys.
pub type Key = SmallVec<[Cell; 4]>;

#[derive(Default)]
pub struct Tables {
    tables: SlotMap<TableId, Table>,
    pub(super) consumers: SlotMap<ConsumerId, Consumer>,
    /// The tables that new calls may use, each with the hash of its key.
    index: HashTable<(ShortHash, TableId)>,
    /// How many keys each nonterminal has had at each position.
    pub(super) variety: FxHashMap<(PredId, Cell), u32>,
    /// How many calls of each predicate have grown from their ancestors, and which table made the first.
    pub(super) grown: FxHashMap<PredId, (u32, TableId)>,
    /// The tables of each subsumptive predicate whose keys have variables.
    general: FxHashMap<PredId, TermIndex<TableId>>,
    pub(super) offers: FxHashMap<PredId, Offers>,
    /// The pruned tables that have just been completed with solutions under delayed negations.
    pub(super) to_prune: Vec<TableId>,
}

/// The tables of one predicate whose keys have constraints, and which other calls may use.
#[derive(Default)]
pub struct Offers {
    pub index: TermIndex<TableId>,
    pub regions: FxHashMap<TableId, Region>,
}

pub struct Table {
    /// Its name in logs, from 1.
    pub number: u32,
    pub pred: PredId,
    pub key: Key,
    /// The stored list of the constraints on its key, which most tables have empty.
    pub constraints: Cell,
    pub solutions: Solutions,
    pub status: Status,
    pub source: Source,
    /// The table whose clause first called it, and how many such ancestors it has.
    pub parent: Option<TableId>,
    pub depth: u32,
    /// For a shortcut: how many of its nearest ancestors made their call last, after reading words.
    pub chain: u8,
    /// Whether it merges its solutions, as by `min`.
    pub is_moded: bool,
    /// The approximate SCC of the pull that is working on it, if one is.
    pub scc: Option<SccId>,
    /// Whether one of its tasks is waiting for a pull to end.
    pub is_blocked: bool,
    /// The consumers of its solutions that have had them all.
    pub idle: SmallVec<[ConsumerId; 2]>,
    /// The consumers that its own clauses have left on other tables.
    pub owned: SmallVec<[ConsumerId; 2]>,
    pub progress: Option<Box<Progress>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Not yet resolved against the program.
    Fresh,
    Running,
    Complete,
}

/// Where a table's solutions come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Program,
    /// The program, for a key that automatic abstraction chose.
    Abstraction,
    /// A more general table. This one filters it, and drops the repeats that filtering makes.
    View(TableId),
}

/// What only some incomplete tables need.
#[derive(Default)]
pub struct Progress {
    /// For a shortcut: the derived clauses that several derivations may reach.
    pub derived: IndexMap<(PredId, Cell, Cell), Option<NodeId>, FxBuildHasher>,
    /// Tasks whose turn ran out, each with the time that it did.
    pub paused: VecDeque<(u64, Box<dyn Any + Send>)>,
    /// The incomplete tables that it has negated with `tnot/1`.
    pub negated: Vec<TableId>,
}

/// A derived clause of `owner` whose selected literal waits on `table`. If the clause is
/// `c(1,Z) :- c(1,Y), c(Y,Z)`, then `frame` holds `Y`, and says that `c(Y,Z)` is still to do.
#[derive(Clone)]
pub struct Consumer {
    pub owner: TableId,
    pub table: TableId,
    /// A stored frame: the values of the key's variables, then the continuation.
    pub frame: Cell,
    /// The stored list of its own delayed literals.
    pub residue: Cell,
    /// How many of the table's solutions it has had.
    pub cursor: u32,
    /// What it was derived from, in the forest.
    pub node: Option<NodeId>,
    pub delay_list: Vec<DelayElement>,
    /// When it last came to have work, so that the agenda stays first in, first out.
    pub since: u64,
}

impl Table {
    pub fn is_complete(&self) -> bool {
        self.status == Status::Complete
    }

    pub fn progress(&mut self) -> &mut Progress {
        self.progress.get_or_insert_default()
    }
}

#[inline(always)]
fn hash(pred: PredId, key: &[Cell], constraints: Cell) -> ShortHash {
    let seed = if constraints == Cell::NIL { Cell::count(pred.0 as usize) } else { constraints };
    ShortHash::of_neighbours(seed, key)
}

impl Tables {
    /// A table, the table whose clause first called it, and so on.
    pub(super) fn lineage(&self, id: TableId) -> impl Iterator<Item = (TableId, &Table)> {
        let entry = |id: TableId| Some((id, self.get(id)?));
        std::iter::successors(entry(id), move |(_, table)| entry(table.parent?))
    }

    #[inline(always)]
    pub fn find(&self, pred: PredId, key: &[Cell]) -> Option<TableId> {
        self.find_constrained(pred, key, Cell::NIL)
    }

    #[inline(always)]
    pub fn find_constrained(
        &self,
        pred: PredId,
        key: &[Cell],
        constraints: Cell,
    ) -> Option<TableId> {
        let hash = hash(pred, key, constraints);
        let same = |&(known, id): &(ShortHash, TableId)| {
            let is_same = |it: &Table| {
                it.pred == pred && Cell::same(&it.key, key) && it.constraints == constraints
            };
            known == hash && is_same(&self[id])
        };
        self.index.find(hash.widened(), same).map(|&(_, id)| id)
    }

    /// A fresh table for a key with `width` variables.
    pub fn create(
        &mut self,
        pred: PredId,
        key: Key,
        width: usize,
        source: Source,
        parent: Option<TableId>,
    ) -> TableId {
        self.create_constrained(pred, (key, Cell::NIL), width, source, parent)
    }

    /// The same for a key with a stored list of constraints.
    #[inline]
    pub fn create_constrained(
        &mut self,
        pred: PredId,
        (key, constraints): (Key, Cell),
        width: usize,
        source: Source,
        parent: Option<TableId>,
    ) -> TableId {
        let hash = hash(pred, &key, constraints);
        let id = self.tables.insert(Table {
            number: self.tables.len() as u32 + 1,
            pred,
            key,
            constraints,
            solutions: Solutions::new(width),
            status: Status::Fresh,
            source,
            parent,
            depth: parent.map_or(0, |parent| self[parent].depth + 1),
            chain: 0,
            is_moded: false,
            scc: None,
            is_blocked: false,
            idle: SmallVec::new(),
            owned: SmallVec::new(),
            progress: None,
        });
        self.index.insert_unique(hash.widened(), (hash, id), |&(hash, _)| hash.widened());
        id
    }

    /// Lets calls that are instances of a table's key use that table.
    pub fn offer_for_reuse(&mut self, terms: &Terms, id: TableId) {
        let table = &self.tables[id];
        self.general.entry(table.pred).or_default().insert(terms, &table.key, id);
    }

    /// A table on offer whose key subsumes `key`.
    pub fn subsuming(&self, terms: &Terms, pred: PredId, key: &[Cell]) -> Option<TableId> {
        self.general.get(&pred)?.find(terms, key, |id| terms.stored_subsumes(&self[id].key, key))
    }

    /// Drops every table, and keeps a little room for the next sentence's.
    pub fn clear(&mut self) {
        const SPARE: usize = 1 << 14;
        if self.tables.capacity() + self.consumers.capacity() > SPARE {
            *self = Tables::default();
        }
        self.tables.clear();
        self.consumers.clear();
        self.index.clear();
        (self.variety, self.grown, self.general, self.offers) = Default::default();
    }

    pub fn get(&self, id: TableId) -> Option<&Table> {
        self.tables.get(id)
    }

    /// Roughly in order of age.
    pub fn all(&self) -> impl Iterator<Item = (TableId, &Table)> {
        self.tables.iter()
    }

    pub fn ids(&self) -> impl Iterator<Item = TableId> {
        self.index.iter().map(|&(_, id)| id)
    }

    /// The tables that an incomplete table is waiting on.
    pub fn dependencies(&self, id: TableId) -> impl Iterator<Item = TableId> {
        let consumed =
            self[id].owned.iter().filter_map(|&consumer| Some(self.consumers.get(consumer)?.table));
        consumed
            .chain(self[id].progress.iter().flat_map(|progress| progress.negated.iter().copied()))
    }

    /// A table that `tables` depend on, and that cannot go on until the running task does.
    /// `running` is the table of that task, unless it has finished.
    pub fn blocked_dependency(
        &self,
        tables: &[TableId],
        running: Option<TableId>,
    ) -> Option<TableId> {
        let (mut todo, mut seen) = (tables.to_vec(), FxHashSet::default());
        while let Some(id) = todo.pop() {
            if self[id].is_blocked || running == Some(id) {
                return Some(id);
            } else if seen.insert(id) {
                todo.extend(self.dependencies(id));
            }
        }
        None
    }

    /// Drops all of a table's unfinished work. Its solutions stay.
    pub fn drop_work(&mut self, id: TableId, status: Status) {
        let table = &mut self.tables[id];
        if !table.owned.is_empty() {
            for consumer in std::mem::take(&mut table.owned) {
                self.consumers.remove(consumer);
            }
        }
        (table.status, table.scc, table.progress) = (status, None, None);
        if status == Status::Complete {
            table.idle = SmallVec::new();
            table.solutions.close();
        }
    }

    /// Hides a table from new calls, and says whether it was visible.
    pub fn retire(&mut self, id: TableId) -> bool {
        let Some(table) = self.tables.get(id) else { return false };
        self.general.remove(&table.pred);
        self.offers.remove(&table.pred);
        let entry = self.index.find_entry(
            hash(table.pred, &table.key, table.constraints).widened(),
            |&(_, other)| other == id,
        );
        entry.map(|entry| entry.remove()).is_ok()
    }

    /// Frees a retired table.
    pub fn remove(&mut self, id: TableId) {
        self.drop_work(id, Status::Complete);
        self.tables.remove(id);
    }
}

impl Index<TableId> for Tables {
    type Output = Table;

    #[inline(always)]
    fn index(&self, id: TableId) -> &Table {
        &self.tables[id]
    }
}

impl IndexMut<TableId> for Tables {
    #[inline(always)]
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id]
    }
}
