//! Finding the earlier clause that makes a new one redundant: a variant, or one that subsumes it.
//!
//! A long clause may be folded (see `sharing`), and to compare it means to write it out. So it is
//! known at first only by its **outline**: its table, its length, its head and its first few
//! literals. It is written out and indexed once another clause fits that outline, which is rare.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::item::ItemId;
use super::literal::examine;
use super::sharing::{FRONT, LONG, Skeletons, folded_length};
use crate::machine::Machine;
use crate::term::{Cell, TermIndex, Terms};

/// The clauses that may block later ones.
#[derive(Default)]
pub struct Blockers {
    by_subsumption: bool,
    variants: FxHashMap<(usize, Cell), ItemId>,
    general: TermIndex<(ItemId, Cell)>,
    /// For each outline, the long clauses that have yet to be indexed.
    outlines: IndexMap<Key, SmallVec<[Blocker; 1]>, FxBuildHasher>,
    /// The places of the outlines, under subsumption.
    general_outlines: TermIndex<usize>,
}

pub struct Blocker {
    pub id: ItemId,
    pub table: usize,
    pub clause: Cell,
    /// Whether subsumption may use it. If not, it blocks only its variants.
    pub blocks_instances: bool,
}

/// A clause as a row of terms: bodies are compared position by position, and never as sets.
type Key = SmallVec<[Cell; 8]>;

/// A clause's table, the length of its body, its head, and the literals that are not folded.
fn key(terms: &Terms, table: usize, clause: Cell) -> Key {
    let mut key = Key::from_slice(&[Cell::count(table), Cell::NIL]);
    let tail = terms.walk_list(clause, |part| key.push(part));
    key[1] = Cell::count(key.len() - BEFORE_BODY + folded_length(terms, tail));
    key
}

const BEFORE_BODY: usize = 3;

/// The outline of a clause, if it is long.
fn outline(terms: &Terms, table: usize, clause: Cell) -> Option<Key> {
    let mut length = 0;
    let tail = terms.walk_list(terms.arg(clause, 1), |_| length += 1);
    (length > LONG || tail != Cell::NIL)
        .then(|| Key::from_slice(&key(terms, table, clause)[..BEFORE_BODY + FRONT]))
}

impl Blockers {
    pub fn new(by_subsumption: bool) -> Blockers {
        Blockers { by_subsumption, ..Blockers::default() }
    }

    pub fn add(&mut self, terms: &Terms, blocker: Blocker) {
        let Some(outline) = outline(terms, blocker.table, blocker.clause) else {
            return self.index(terms, blocker);
        };
        if self.by_subsumption && !self.outlines.contains_key(&outline) {
            self.general_outlines.insert(terms, &outline, self.outlines.len());
        }
        self.outlines.entry(outline).or_default().push(blocker);
    }

    /// An earlier clause of `table` that makes `clause` redundant.
    pub fn find(
        &mut self,
        m: &mut Machine,
        skeletons: &Skeletons,
        table: usize,
        mut clause: Cell,
    ) -> Option<ItemId> {
        if let Some(outline) = outline(&m.terms, table, clause) {
            let places = self.fitting(&m.terms, &outline);
            if places.is_empty() {
                return None;
            }
            self.write_out(m, skeletons, places);
            clause = skeletons.whole(&mut m.terms, clause);
        }
        let variant = self.variants.get(&(table, clause)).copied();
        if variant.is_some() || !self.by_subsumption {
            return variant;
        }
        let subsumes = |(_, general)| m.terms.stored_subsumes(&[general], &[clause]);
        self.general.find(&m.terms, &key(&m.terms, table, clause), subsumes).map(|(id, _)| id)
    }

    /// The places of the outlines whose clauses might block one with this `outline`.
    fn fitting(&self, terms: &Terms, outline: &Key) -> Vec<usize> {
        if !self.by_subsumption {
            return self.outlines.get_index_of(outline).into_iter().collect();
        }
        let mut places = Vec::new();
        self.general_outlines.find(terms, outline, |place| {
            places.push(place);
            false
        });
        places
    }

    /// Indexes the clauses that wait under these outlines, oldest first.
    fn write_out(&mut self, m: &mut Machine, skeletons: &Skeletons, places: Vec<usize>) {
        let waiting = |place: usize| std::mem::take(&mut self.outlines[place]);
        let mut blockers: Vec<Blocker> = places.into_iter().flat_map(waiting).collect();
        blockers.sort_by_key(|blocker| blocker.id);
        for blocker in blockers {
            let clause = skeletons.whole(&mut m.terms, blocker.clause);
            // A clause with a side effect must block nothing. The chart has checked only the front of a
            // folded clause for one, so the rest is checked here.
            let body = m.terms.list_items(m.terms.arg(clause, 1)).0;
            if clause == blocker.clause || !body.into_iter().any(|it| examine(m, it).has_effect) {
                self.index(&m.terms, Blocker { clause, ..blocker });
            }
        }
    }

    fn index(&mut self, terms: &Terms, Blocker { id, table, clause, blocks_instances }: Blocker) {
        self.variants.insert((table, clause), id);
        if self.by_subsumption && blocks_instances && clause.is_open() {
            self.general.insert(terms, &key(terms, table, clause), (id, clause));
        }
    }
}
