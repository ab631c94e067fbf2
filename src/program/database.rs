//! Dynamic predicates.
//!
//! A call sees the clauses as they were when it began (the logical update view). The lists of
//! clauses are persistent maps, so a call takes its snapshot in constant time, and a retracted
//! clause is freed when the last call that can see it ends.

use std::sync::Arc;

use im::OrdMap;
use rustc_hash::FxHashMap;

use super::index::Probe;
use super::snapshot::Snapshots;
use super::{Definition, NewClause, Origin, PredId, Program};
use crate::term::{Atom, Cell, Formal, Record, Terms};

#[derive(Default)]
pub struct Database {
    all: Clauses,
    /// By probe number, for the probes that calls have used.
    indexes: FxHashMap<usize, ProbeIndex>,
    /// The positions given so far are `first..end`.
    first: i64,
    end: i64,
    /// Whether it has ever held a clause with a body.
    pub has_rules: bool,
    pub(super) snapshots: Snapshots,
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

/// The key under each of [`Probe::all`].
type Keys = smallvec::SmallVec<[Option<Cell>; 4]>;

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
        let mut lists = [self.all.clone(), Clauses::None];
        for (probe, key) in keys.iter().enumerate() {
            let size = lists[0].len() + lists[1].len();
            let Some(key) = key.filter(|_| size > FEW) else { continue };
            let index = self.indexes.entry(probe).or_insert_with(|| {
                let mut index = ProbeIndex::default();
                self.all
                    .iter()
                    .for_each(|clause| index.list(clause.keys[probe]).insert(clause.clone()));
                index
            });
            let keyed = index.keyed.get(&key).cloned().unwrap_or_default();
            if keyed.len() + index.unkeyed.len() < size {
                lists = [keyed, index.unkeyed.clone()];
            }
        }
        let mut cursor = Cursor { lists, keys, upcoming: None };
        cursor.upcoming = cursor.seek(i64::MIN);
        cursor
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
        for (&probe, index) in &mut self.indexes {
            let list = index.list(clause.keys[probe]);
            list.remove(clause.position);
            if let (0, Some(key)) = (list.len(), clause.keys[probe]) {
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
        for (&probe, index) in &mut database.indexes {
            index.list(clause.keys[probe]).insert(clause.clone());
        }
        database.has_rules |= body != Atom::TRUE.into();
        database.all.insert(clause);
        database.snapshots.note_change();
    }
}
