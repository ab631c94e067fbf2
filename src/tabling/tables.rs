//! The tables, found by their keys, and the consumers that wait on them.

use std::collections::VecDeque;
use std::ops::{Index, IndexMut};

use hashbrown::HashTable;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use slotmap::{SlotMap, new_key_type};
use smallvec::SmallVec;

use super::schedule::Scope;
use super::solutions::Solutions;
use crate::forest::NodeId;
use crate::machine::worker::Worker;
use crate::program::PredId;
use crate::term::{Cell, ShortHash, TermIndex, Terms};

new_key_type! {
    pub struct TableId;
    pub struct ConsumerId;
}

/// The stored arguments of an abstracted call.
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
    /// How often a chain has brought each nonterminal to each position.
    pub(super) visits: FxHashMap<(PredId, Cell), u8>,
    /// The tables of each subsumptive predicate whose keys have variables.
    general: FxHashMap<PredId, TermIndex<TableId>>,
}

pub struct Table {
    pub pred: PredId,
    pub key: Key,
    pub solutions: Solutions,
    pub status: Status,
    pub source: Source,
    /// The table whose clause first called it, and how many such ancestors it has.
    pub parent: Option<TableId>,
    pub depth: u32,
    /// How many of the nearest ancestors made their call last, and after reading words.
    pub chain: u8,
    /// The pull that is working on it, if any.
    pub scope: Option<Scope>,
    /// Whether one of its workers is waiting for a pull to end.
    pub blocked: bool,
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
    Guess,
    /// A more general table. This one filters it, and drops the repeats that filtering makes.
    View(TableId),
}

/// What only some incomplete tables need.
#[derive(Default)]
pub struct Progress {
    /// The derived clauses that several derivations may reach: a call, its frames and its residue.
    pub derived: IndexMap<(PredId, Cell, Cell), Option<NodeId>, FxBuildHasher>,
    /// Workers whose turn ran out, each with the time that it did.
    pub parked: VecDeque<(u64, Worker)>,
    /// The incomplete tables that it has negated with `tnot/1`.
    pub negated: Vec<TableId>,
}

/// A derived clause of `owner` whose selected literal waits on `table`.
pub struct Consumer {
    pub owner: TableId,
    pub table: TableId,
    /// A stored frame: the values of the key's variables, then the continuation.
    pub frame: Cell,
    /// The stored list of its own delayed literals.
    pub residue: Cell,
    /// How many of the table's solutions it has had.
    pub cursor: u32,
    pub node: Option<NodeId>,
    pub doubts: Box<[super::Doubt]>,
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

fn hash(pred: PredId, key: &[Cell]) -> ShortHash {
    ShortHash::of(Cell::count(pred.0 as usize), key)
}

impl Tables {
    #[inline]
    pub fn find(&self, pred: PredId, key: &[Cell]) -> Option<TableId> {
        let hash = hash(pred, key);
        let same = |&(known, id): &(ShortHash, TableId)| {
            known == hash && self[id].pred == pred && *self[id].key == *key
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
        let hash = hash(pred, &key);
        let id = self.tables.insert(Table {
            pred,
            key,
            solutions: Solutions::new(width),
            status: Status::Fresh,
            source,
            parent,
            depth: parent.map_or(0, |parent| self[parent].depth + 1),
            chain: 0,
            scope: None,
            blocked: false,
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
        (self.variety, self.grown, self.visits, self.general) = Default::default();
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

    /// Drops all of a table's unfinished work. Its solutions stay.
    pub fn drop_work(&mut self, id: TableId, status: Status) {
        let table = &mut self.tables[id];
        for consumer in std::mem::take(&mut table.owned) {
            self.consumers.remove(consumer);
        }
        (table.status, table.scope, table.progress) = (status, None, None);
        if status == Status::Complete {
            table.idle = SmallVec::new();
            table.solutions.close();
        }
    }

    /// Hides a table from new calls, and says whether it was visible.
    pub fn retire(&mut self, id: TableId) -> bool {
        let Some(table) = self.tables.get(id) else { return false };
        self.general.remove(&table.pred);
        let entry = self
            .index
            .find_entry(hash(table.pred, &table.key).widened(), |&(_, other)| other == id);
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
