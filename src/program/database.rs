//! Dynamic predicates.
//!
//! A call sees the clauses as they were when it began (the logical update view). The lists of
//! clauses are persistent maps, so a call takes its snapshot in constant time, and a retracted
//! clause is freed when the last call that can see it ends.

use std::sync::Arc;

use im::OrdMap;
use rustc_hash::FxHashMap;

use super::index::Probe;
use super::{Definition, NewClause, Origin, PredId, Program};
use crate::term::{Atom, Cell, Formal, Record, Tag, Terms};

#[derive(Default)]
pub struct Database {
    all: Clauses,
    /// Those that calls have used.
    indexes: Vec<(Probes, ProbeIndex)>,
    /// The positions given so far are `first..end`.
    first: i64,
    end: i64,
    /// Whether it has ever held a clause with a body.
    pub has_rules: bool,
    pub(super) snapshots: Snapshots,
}

/// What a dynamic predicate knows of its snapshots.
#[derive(Default)]
pub(super) struct Snapshots {
    pub current: Option<PredId>,
    /// The clauses that calls have tried since the last change.
    pub reads: u64,
    pub taken: u32,
}

impl Snapshots {
    fn note_change(&mut self) {
        (self.current, self.reads) = (None, 0);
    }
}

pub struct DynamicClause {
    /// `Head :- Body`.
    pub record: Record,
    pub module: Atom,
    /// Boxed, since only a clause from a file has one.
    pub origin: Option<Box<Origin>>,
    position: i64,
    keys: Keys,
}

impl DynamicClause {
    /// Its place in the order of its predicate's clauses. No other clause ever has the same.
    pub fn position(&self) -> i64 {
        self.position
    }
}

/// The key under each of [`Probe::all`].
type Keys = smallvec::SmallVec<[Option<Cell>; 4]>;

/// A set of probes, with a bit for the number of each.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Probes(u64);

impl Probes {
    const MOST: usize = u64::BITS as usize;

    /// One key for all of them, if each has a key. Different ones may share it, which is harmless.
    fn key(self, keys: &Keys) -> Option<Cell> {
        if self.0.is_power_of_two() {
            return keys[self.0.trailing_zeros() as usize];
        }
        let mut chosen = (0..keys.len().min(Probes::MOST)).filter(|probe| self.0 >> probe & 1 == 1);
        let hash = chosen.try_fold(1, |hash, probe| Some(Cell::hash_all(hash, &[keys[probe]?])))?;
        Some(Cell::from_payload(Tag::Int, hash >> 8))
    }
}

#[derive(Default)]
struct ProbeIndex {
    keyed: FxHashMap<Cell, Clauses>,
    unkeyed: Clauses,
}

/// Clauses by position. Most keys have one clause, which is not worth a tree.
#[derive(Clone, Default)]
enum Clauses {
    #[default]
    None,
    One(Arc<DynamicClause>),
    Many(OrdMap<i64, Arc<DynamicClause>>),
}

impl Clauses {
    fn len(&self) -> usize {
        match self {
            Clauses::None => 0,
            Clauses::One(_) => 1,
            Clauses::Many(map) => map.len(),
        }
    }

    fn insert(&mut self, clause: Arc<DynamicClause>) {
        match self {
            Clauses::None => *self = Clauses::One(clause),
            Clauses::One(only) => {
                *self = Clauses::Many(
                    OrdMap::unit(only.position, only.clone()).update(clause.position, clause),
                )
            }
            Clauses::Many(map) => drop(map.insert(clause.position, clause)),
        }
    }

    fn remove(&mut self, position: i64) -> bool {
        match self {
            Clauses::Many(map) => map.remove(&position).is_some(),
            Clauses::One(only) if only.position == position => {
                *self = Clauses::None;
                true
            }
            _ => false,
        }
    }

    /// The first clause at or after `position`.
    fn from(&self, position: i64) -> Option<&Arc<DynamicClause>> {
        match self {
            Clauses::None => None,
            Clauses::One(only) => (only.position >= position).then_some(only),
            Clauses::Many(map) => map.get_next(&position).map(|(_, clause)| clause),
        }
    }

    fn iter(&self) -> impl Iterator<Item = &Arc<DynamicClause>> {
        std::iter::successors(self.from(i64::MIN), |clause| self.from(clause.position + 1))
    }
}

/// The clauses that might match one call, as they were when it began.
pub struct Cursor {
    lists: [Clauses; 2],
    keys: Keys,
    upcoming: Option<Arc<DynamicClause>>,
}

impl Cursor {
    pub fn is_done(&self) -> bool {
        self.upcoming.is_none()
    }

    fn seek(&self, mut position: i64) -> Option<Arc<DynamicClause>> {
        loop {
            let next = self
                .lists
                .iter()
                .filter_map(|list| list.from(position))
                .min_by_key(|clause| clause.position)?;
            if self
                .keys
                .iter()
                .zip(&next.keys)
                .all(|pair| !matches!(pair, (Some(a), Some(b)) if a != b))
            {
                return Some(next.clone());
            }
            position = next.position + 1;
        }
    }
}

impl Iterator for Cursor {
    type Item = Arc<DynamicClause>;

    fn next(&mut self) -> Option<Arc<DynamicClause>> {
        let clause = self.upcoming.take()?;
        self.upcoming = self.seek(clause.position + 1);
        Some(clause)
    }
}

fn keys(terms: &Terms, args: &[Cell]) -> Keys {
    Probe::all(args.len()).map(|probe| probe.key(terms, args)).collect()
}

impl ProbeIndex {
    fn list(&mut self, key: Option<Cell>) -> &mut Clauses {
        match key {
            Some(key) => self.keyed.entry(key).or_default(),
            None => &mut self.unkeyed,
        }
    }
}

impl Database {
    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = &DynamicClause> {
        self.all.iter().map(Arc::as_ref)
    }

    pub fn matching(&mut self, terms: &Terms, args: &[Cell]) -> Cursor {
        /// So few clauses are quicker to scan than to index.
        const FEW: usize = 8;
        let keys = keys(terms, args);
        let keyed = (0..keys.len().min(Probes::MOST)).filter(|&probe| keys[probe].is_some());
        let mut best = (self.all.len(), None);
        // Each probe is tried alone, and then all the arguments that are bound, together.
        let tops = keyed.clone().filter(|&probe| probe < args.len());
        let together = tops.fold(0, |bits, probe| bits | 1 << probe);
        let known = self.indexes.iter().any(|(probes, _)| probes.0 == together).then_some(together);
        for probes in
            known.into_iter().chain(keyed.map(|probe| 1 << probe)).chain([together]).map(Probes)
        {
            let Some(key) = probes.key(&keys).filter(|_| best.0 > FEW && probes.0 != 0) else {
                continue;
            };
            let place = self.index_by(probes);
            let index = &self.indexes[place].1;
            let keyed = index.keyed.get(&key);
            let size = keyed.map_or(0, Clauses::len) + index.unkeyed.len();
            if size < best.0 {
                best = (size, Some([keyed.cloned().unwrap_or_default(), index.unkeyed.clone()]));
            }
        }
        let lists = best.1.unwrap_or_else(|| [self.all.clone(), Clauses::None]);
        let mut cursor = Cursor { lists, keys, upcoming: None };
        cursor.upcoming = cursor.seek(i64::MIN);
        cursor
    }

    /// The place of the index for `probes`, which is built if there is none.
    fn index_by(&mut self, probes: Probes) -> usize {
        self.indexes.iter().position(|&(known, _)| known == probes).unwrap_or_else(|| {
            let mut index = ProbeIndex::default();
            self.all.iter().for_each(|it| index.list(probes.key(&it.keys)).insert(it.clone()));
            self.indexes.push((probes, index));
            self.indexes.len() - 1
        })
    }

    /// The clause at `position`, unless it has been removed.
    pub fn get(&self, position: i64) -> Option<Arc<DynamicClause>> {
        self.all.from(position).filter(|clause| clause.position == position).cloned()
    }

    /// Goes back to having just these clauses, at their old positions.
    pub fn restore(&mut self, clauses: Cursor) {
        (self.all, self.indexes) = Default::default();
        clauses.for_each(|clause| self.all.insert(clause));
        self.snapshots.note_change();
    }

    /// The position of the last clause that was added at the front.
    pub fn first(&self) -> i64 {
        self.first
    }

    /// The position that the next clause added at the end will have.
    pub fn end(&self) -> i64 {
        self.end
    }

    pub fn remove_between(&mut self, positions: std::ops::Range<i64>) {
        while let Some(clause) =
            self.all.from(positions.start).filter(|clause| clause.position < positions.end).cloned()
        {
            self.remove(&clause);
        }
    }

    /// Removes a clause, and says whether it was still there.
    pub fn remove(&mut self, clause: &DynamicClause) -> bool {
        for (probes, index) in &mut self.indexes {
            let key = probes.key(&clause.keys);
            let list = index.list(key);
            list.remove(clause.position);
            if let (0, Some(key)) = (list.len(), key) {
                index.keyed.remove(&key);
            }
        }
        self.snapshots.note_change();
        self.all.remove(clause.position)
    }
}

impl Program {
    pub fn database(&mut self, pred: PredId) -> Option<&mut Database> {
        match &mut self[pred].definition {
            Definition::Dynamic(database) => Some(database),
            _ => None,
        }
    }

    /// Makes a predicate dynamic, unless it already has static clauses.
    pub fn make_dynamic(&mut self, terms: &mut Terms, pred: PredId) -> Result<(), Formal> {
        match &self[pred].definition {
            Definition::Dynamic(_) => return Ok(()),
            Definition::Undefined => {}
            Definition::Static(clauses) if clauses.is_empty() => {}
            _ => {
                let indicator = terms.indicator(self[pred].functor);
                return Err(terms.permission_error("modify", "static_procedure", indicator));
            }
        }
        self[pred].definition = Definition::Dynamic(Box::default());
        (self.has_dynamic, self.holds_young_terms) = (true, true);
        // A program that makes predicates as it runs must not be studied afresh each time.
        if self[pred].summary.is_some() || self.lookup(Atom::SYSTEM, self[pred].functor).is_some() {
            self.changed();
        }
        Ok(())
    }

    /// Adds a clause to a dynamic predicate, at the front or at the end.
    pub fn assert(
        &mut self,
        terms: &mut Terms,
        NewClause { pred, module, head, body }: NewClause,
        origin: Option<Origin>,
        in_front: bool,
    ) {
        self.holds_young_terms = true;
        let Some(database) = self.database(pred) else { return };
        let position = if in_front {
            database.first -= 1;
            database.first
        } else {
            database.end += 1;
            database.end - 1
        };
        let keys = keys(terms, terms.as_callable(head).map_or(&[], |(_, args)| args));
        let whole = terms.compound(Atom::NECK, &[head, body]);
        let (record, origin) = (terms.record(whole), origin.map(Box::new));
        let clause = Arc::new(DynamicClause { record, module, origin, position, keys });
        for (probes, index) in &mut database.indexes {
            index.list(probes.key(&clause.keys)).insert(clause.clone());
        }
        database.all.insert(clause);
        database.snapshots.note_change();
        let is_first_rule =
            body != Atom::TRUE.into() && !std::mem::replace(&mut database.has_rules, true);
        // The analysis has taken it for mere facts.
        if is_first_rule && self[pred].summary.is_some() {
            self.changed();
        }
    }
}
