//! Dynamic predicates.
//!
//! A call sees the clauses as they were when it began (the logical update view). The lists of
//! clauses are persistent, so a call takes its own in constant time, and a retracted clause is freed
//! when the last call that can see it ends. A head is compared with the call where it lies, and is
//! copied only if it seems to match.
//!
//! | File | Job |
//! |---|---|
//! | `clauses` | A clause, and persistent lists of them |
//! | `indexes` | The lists for each key, and when another index is worth having |

mod clauses;
mod indexes;

use std::sync::Arc;

pub use clauses::DynamicClause;
use clauses::{Clauses, Merge, Reader};
use indexes::{FEW, Indexes, Selection};

use super::{Definition, NewClause, Origin, PredId, Program};
use crate::term::{Atom, Cell, Formal, Terms};

/// How far a call looks for a second match. It may be about to cut, and never want one.
const LOOKAHEAD: usize = 32;

#[derive(Default)]
pub struct Database {
    lists: Indexes,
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

/// Where the other clauses are that might match a call. It is good until the next search.
#[derive(Clone, Copy)]
pub struct Others {
    selection: Selection,
    position: i64,
}

/// The clauses that might match one call, as they were when it began.
#[derive(Default)]
pub struct Cursor {
    lists: [Reader; 2],
    position: i64,
}

impl Cursor {
    /// The next clause that does not clash with the call, and whether there may be another.
    #[inline]
    pub fn next_match(&mut self, terms: &Terms, args: &[Cell]) -> Option<(&DynamicClause, bool)> {
        let mut clauses = Merge::resume(&mut self.lists, self.position);
        let clause = clauses.find(|clause| is_match(clause, terms, args))?;
        let next = look_ahead(clauses, terms, args, |_| {});
        self.position = next.unwrap_or(i64::MAX);
        Some((clause, next.is_some()))
    }
}

impl Iterator for Cursor {
    type Item = Arc<DynamicClause>;

    fn next(&mut self) -> Option<Arc<DynamicClause>> {
        let clause = Merge::resume(&mut self.lists, self.position).next()?;
        self.position = clause.position + 1;
        Some(clause.clone())
    }
}

#[inline(always)]
fn is_match(clause: &DynamicClause, terms: &Terms, args: &[Cell]) -> bool {
    terms.add_effort(1);
    !clause.clashes(terms, args)
}

/// The position that a call may go on from, unless no clause is left for it.
#[inline(always)]
fn look_ahead<'a>(
    clauses: Merge<'a>,
    terms: &Terms,
    args: &[Cell],
    mut note_miss: impl FnMut(&'a DynamicClause),
) -> Option<i64> {
    for (distance, clause) in clauses.enumerate() {
        if distance == LOOKAHEAD || is_match(clause, terms, args) {
            return Some(clause.position);
        }
        note_miss(clause);
    }
    None
}

impl Database {
    #[inline]
    pub fn len(&self) -> usize {
        self.lists.all.len()
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = &DynamicClause> {
        Merge::new([&self.lists.all, &Clauses::None], i64::MIN).map(Arc::as_ref)
    }

    /// The first clause that might match a call, and the others, if there may be any.
    #[inline]
    pub fn search(
        &mut self,
        terms: &Terms,
        args: &[Cell],
    ) -> Option<(Arc<DynamicClause>, Option<Others>)> {
        if self.len() == 0 {
            return None;
        }
        loop {
            let (selection, lists) = self.lists.select(terms, args);
            let (mut misses, mut wanted) = (0usize, None);
            // The first misses may not be typical, so the question is put again as they double.
            let mut note_miss = |missed| {
                misses += 1;
                if misses >= 2 * FEW && misses.is_power_of_two() && wanted.is_none() {
                    wanted = self.lists.wanted(terms, args, selection, missed);
                }
                wanted.is_some()
            };
            let mut clauses = Merge::new(lists, i64::MIN);
            let first = clauses.find(|&it| is_match(it, terms, args) || note_miss(it))?;
            let next = look_ahead(clauses, terms, args, |missed| _ = note_miss(missed));
            let Some(probes) = wanted else {
                return Some((first.clone(), next.map(|position| Others { selection, position })));
            };
            self.lists.add(terms, probes);
        }
    }

    /// Takes the other clauses as they are now.
    pub fn cursor(&self, Others { selection, position }: Others) -> Cursor {
        Cursor { lists: self.lists.lists(selection).map(|it| Reader::new(it.clone())), position }
    }

    /// All the clauses that might match a call.
    pub fn matching(&mut self, terms: &Terms, args: &[Cell]) -> Cursor {
        let Some((first, others)) = self.search(terms, args) else { return Cursor::default() };
        let position = first.position;
        match others {
            Some(others) => self.cursor(Others { position, ..others }),
            None => {
                let lists = [Clauses::One((position, first)), Clauses::None].map(Reader::new);
                Cursor { lists, position }
            }
        }
    }

    /// The clause at `position`, unless it has been removed.
    pub fn get(&self, position: i64) -> Option<Arc<DynamicClause>> {
        let (found, clause) = self.lists.all.stretch(position).first()?;
        (*found == position).then(|| clause.clone())
    }

    /// Goes back to having just these clauses, at their old positions.
    pub fn restore(&mut self, clauses: Cursor) {
        self.lists = Indexes::default();
        clauses.for_each(|clause| self.lists.all.insert(clause));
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

    pub fn remove_between(&mut self, terms: &Terms, positions: std::ops::Range<i64>) {
        while let Some((position, clause)) = self.lists.all.stretch(positions.start).first()
            && *position < positions.end
        {
            self.remove(terms, &clause.clone());
        }
    }

    /// Removes a clause, and says whether it was still there.
    pub fn remove(&mut self, terms: &Terms, clause: &DynamicClause) -> bool {
        self.snapshots.note_change();
        self.lists.remove(terms, clause)
    }

    pub fn remove_all(&mut self) {
        if self.len() > 0 {
            self.snapshots.note_change();
            self.lists.clear();
        }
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
        let whole = terms.compound(Atom::NECK, &[head, body]);
        let (record, origin) = (terms.record(whole), origin.map(Box::new));
        database.lists.insert(terms, Arc::new(DynamicClause { record, module, origin, position }));
        database.snapshots.note_change();
        let is_first_rule =
            body != Atom::TRUE.into() && !std::mem::replace(&mut database.has_rules, true);
        // The analysis has taken it for mere facts.
        if is_first_rule && self[pred].summary.is_some() {
            self.changed();
        }
    }
}
