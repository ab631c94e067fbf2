//! The indexes of a dynamic predicate, which are kept up to date as it changes.
//!
//! An index is earned by a call that has had to pass over several clauses. The place where one of
//! those differs from the call is a good one to take keys from. If the call came by an index
//! already, the new one has that one's places as well.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, DynamicClause, Merge};
use crate::program::index::Probe;
use crate::term::{Cell, Peek, Terms};

/// So few clauses are quicker to pass over than to index.
pub const FEW: usize = 4;
/// Each index slows every change. Beyond the first number, a new one has only one probe.
const MOST_COMBINED: usize = 12;
const MOST: usize = 48;

/// All the clauses of a predicate, and the same again under each index.
#[derive(Default)]
pub struct Indexes {
    pub all: Clauses,
    /// Those with the most probes are first.
    indexes: Vec<Index>,
}

struct Index {
    probes: Vec<Probe>,
    keyed: FxHashMap<Cell, Clauses>,
    /// The clauses that have a variable under some probe, and so may match any call.
    unkeyed: Clauses,
}

/// The lists that a call must look through: those for a key in the index at some place, or else
/// all the clauses. It is good until another index is added.
#[derive(Clone, Copy)]
pub struct Selection(Option<(usize, Cell)>);

impl Index {
    /// One key for all the probes, if each has a key.
    #[inline(always)]
    fn key(&self, (peek, args): (Peek, &[Cell])) -> Option<Cell> {
        let mut key = Cell::NIL;
        for probe in &self.probes {
            key = Cell::key_of(&[key, probe.key(peek, args)?]);
        }
        Some(key)
    }

    #[inline(always)]
    fn lists(&self, key: Cell) -> [&Clauses; 2] {
        [self.keyed.get(&key).unwrap_or(&Clauses::None), &self.unkeyed]
    }

    fn insert(&mut self, terms: &Terms, clause: &Arc<DynamicClause>) {
        match self.key(clause.head(terms)) {
            Some(key) => self.keyed.entry(key).or_default().insert(clause.clone()),
            None => self.unkeyed.insert(clause.clone()),
        }
    }

    fn remove(&mut self, terms: &Terms, clause: &DynamicClause) {
        let Some(key) = self.key(clause.head(terms)) else {
            self.unkeyed.remove(clause.position);
            return;
        };
        if let Some(list) = self.keyed.get_mut(&key)
            && list.remove(clause.position)
            && list.len() == 0
        {
            self.keyed.remove(&key);
        }
    }
}

impl Indexes {
    pub fn insert(&mut self, terms: &Terms, clause: Arc<DynamicClause>) {
        self.indexes.iter_mut().for_each(|index| index.insert(terms, &clause));
        self.all.insert(clause);
    }

    /// Says whether the clause was still there.
    pub fn remove(&mut self, terms: &Terms, clause: &DynamicClause) -> bool {
        self.indexes.iter_mut().for_each(|index| index.remove(terms, clause));
        self.all.remove(clause.position)
    }

    /// Removes every clause. The indexes stay, since the calls that earned them will come again.
    pub fn clear(&mut self) {
        self.all = Clauses::None;
        for index in &mut self.indexes {
            (index.keyed, index.unkeyed) = Default::default();
        }
    }

    /// The shortest lists that hold every clause which might match a call.
    #[inline(always)]
    pub fn select(&self, terms: &Terms, args: &[Cell]) -> (Selection, [&Clauses; 2]) {
        let (mut best, mut least) =
            ((Selection(None), [&self.all, &Clauses::None]), self.all.len());
        for (place, index) in self.indexes.iter().enumerate() {
            if least <= FEW {
                break;
            } else if let Some(key) = index.key((terms.peek(), args)) {
                let lists = index.lists(key);
                let size = lists[0].len() + lists[1].len();
                if size < least {
                    (best, least) = ((Selection(Some((place, key))), lists), size);
                }
            }
        }
        best
    }

    pub fn lists(&self, selection: Selection) -> [&Clauses; 2] {
        let all = [&self.all, &Clauses::None];
        selection.0.map_or(all, |(place, key)| self.indexes[place].lists(key))
    }

    /// The probes of a new index that would have spared a call the clause that it has `missed`.
    #[cold]
    pub fn wanted(
        &self,
        terms: &Terms,
        args: &[Cell],
        selection: Selection,
        missed: &DynamicClause,
    ) -> Option<Vec<Probe>> {
        let probe = Probe::telling_apart((terms.peek(), args), missed.head(terms))?;
        let mut combined = selection.0.map_or(vec![], |it| self.indexes[it.0].probes.clone());
        if let Err(place) = combined.binary_search(&probe) {
            combined.insert(place, probe);
        }
        let is_new = |probes: &Vec<Probe>| self.indexes.iter().all(|it| it.probes != *probes);
        let choices = [(combined, MOST_COMBINED), (vec![probe], MOST)].into_iter();
        choices.filter(|(_, most)| self.indexes.len() < *most).map(|it| it.0).find(is_new)
    }

    #[cold]
    pub fn add(&mut self, terms: &Terms, probes: Vec<Probe>) {
        let place = self.indexes.partition_point(|it| it.probes.len() > probes.len());
        let mut index = Index { probes, keyed: FxHashMap::default(), unkeyed: Clauses::None };
        Merge::new([&self.all, &Clauses::None], i64::MIN).for_each(|it| index.insert(terms, it));
        self.indexes.insert(place, index);
    }
}
