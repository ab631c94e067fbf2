//! Pruning a table's solutions by entailment.
//!
//! Once `D >= 5` is a solution, `D >= 8` adds nothing, and nor does `D = 6`. To drop them is what
//! lets a search for distances end on a graph with cycles. If `D >= 3` comes later, it **withdraws**
//! `D >= 5`: callers that have not had that one never will.
//!
//! To compare every pair would take quadratic time. So solutions are filed by their **shape**, which
//! is their row of values without the constraints, and their [`Region`]s are compared first.
//!
//! Invariant: a solution drops or withdraws another only if it is sure to be true whenever that is.
//! So a table that has solutions under delayed negations is pruned again once they are decided.

use smallvec::SmallVec;

use super::ids::{DelayElement, TableId};
use super::shapes::{Pruning, Shape};
use super::solutions::Solutions;
use super::tables::{Key, Tables};
use crate::constraints::{Constrained, Region, STORE};
use crate::forest::NodeId;
use crate::term::{Cell, Cyclic, Terms};

/// So few rivals are put to the solvers at once, which may spare projecting the new solution.
const FEW_RIVALS: usize = 2;
/// For so many steps a table keeps its solutions from outside callers, as they may yet be withdrawn.
const PATIENCE: u64 = 1_000_000;

/// A solution that is offered to a table, under the constraints on the heap.
pub struct Offer<'a> {
    /// Working terms.
    pub values: &'a [Cell],
    /// Those constraints as goals, if the caller has worked them out.
    pub residue: Option<Vec<Cell>>,
    pub table: Option<TableId>,
    pub delay_list: &'a [DelayElement],
}

/// A copy of a row, with its residue.
pub struct Rival {
    pub row: u32,
    values: Key,
    residue: Cell,
}

impl Rival {
    pub fn constrained(&self) -> Constrained<'_> {
        Constrained { parts: &self.values, goals: self.residue }
    }
}

/// A new row, and those that would cover it or that it would cover, but for their residues.
pub struct Rivals {
    pub new: Rival,
    pub general: Vec<Rival>,
    pub specific: Vec<Rival>,
}

/// What the client has found by comparing [`Rivals`].
pub enum Verdict {
    CoveredBy(u32),
    Covers(Vec<u32>),
}

impl Tables {
    /// Prunes the tables whose delayed negations have just been decided.
    #[inline]
    pub fn prune_decided(&mut self, terms: &mut Terms) {
        while let Some(table) = self.to_prune.pop() {
            self[table].solutions.prune_afresh(terms);
        }
    }
}

impl Solutions {
    /// Has the table prune its solutions, from the step `now` on.
    pub fn start_pruning(&mut self, now: u64) {
        let pruning = &mut self.notes_mut().pruning;
        pruning.get_or_insert_with(|| Box::new(Pruning { since: now, ..Pruning::default() }));
    }

    #[inline(always)]
    pub fn is_pruned(&self) -> bool {
        self.notes().is_some_and(|notes| notes.pruning.is_some())
    }

    /// Whether an outside caller should still wait for the final set. Near the limit on steps, it
    /// had better take what there is.
    pub fn is_worth_waiting_for(&self, now: u64, steps_left: u64) -> bool {
        let pruning = self.notes().and_then(|notes| notes.pruning.as_ref());
        let spent = pruning.map(|pruning| now.saturating_sub(pruning.since));
        spent.is_some_and(|spent| spent < PATIENCE && spent / 4 < steps_left)
    }

    /// Returns the row of a solution and `true` if it is new, and else a row that covers it.
    /// `descends` is as for [`Solutions::enter_conditional`].
    pub fn enter_pruned(
        &mut self,
        terms: &mut Terms,
        offer: Offer,
        descends: impl Fn(&[NodeId]) -> bool,
    ) -> Result<(u32, bool), Cyclic> {
        let (values, is_true) = (offer.values, offer.delay_list.is_empty());
        let mut shape = Key::from_slice(values);
        terms.store_all(&mut shape, &mut Vec::new())?;
        let unconditional = self.find(&shape);
        if let Some(row) = unconditional.filter(|&row| self.is_true(row)) {
            return Ok((row, false));
        }
        let mut pruning = self.notes_mut().pruning.take().unwrap_or_default();
        pruning.catch_up(terms, self);
        let entered = match pruning.residue_unless_covered(terms, self, offer, &shape) {
            Err(general) => Ok((general, false)),
            Ok(residue) if residue.is_empty() => Ok(match unconditional {
                Some(row) => (row, false),
                None => (self.push(&shape, Cell::NIL), true),
            }),
            Ok(residue) => self.enter_conditional(terms, values, residue, descends),
        };
        if let Ok((row, is_new)) = entered
            && is_true
            && (is_new || !self.is_true(row) && !self.is_withdrawn(row))
        {
            pruning.catch_up(terms, self);
            pruning.withdraw_covered(terms, self, row, true);
        }
        self.notes_mut().pruning = Some(pruning);
        entered
    }

    /// The rivals of a new row. Only if it `is_true` can it cover any.
    pub fn rivals(&mut self, terms: &Terms, new: u32, is_true: bool) -> Rivals {
        let mut pruning = self.notes_mut().pruning.take().unwrap_or_default();
        pruning.catch_up(terms, self);
        let mut general = pruning.more_general(terms, self, self.row_in_place(new));
        general.retain(|&mut row| self.is_true(row));
        let specific = if is_true { pruning.instances(terms, self, new) } else { Vec::new() };
        self.notes_mut().pruning = Some(pruning);
        let rival = |&row: &u32| Rival {
            row,
            values: self.row_in_place(row).into(),
            residue: self.residue(row),
        };
        let others = |rows: &[u32]| rows.iter().filter(|&&row| row != new).map(rival).collect();
        Rivals { new: rival(&new), general: others(&general), specific: others(&specific) }
    }

    /// Withdraws the rows that a verdict on `new` says are covered. Returns what covers `new`.
    pub fn abide_by(&mut self, new: u32, verdict: Verdict) -> Option<u32> {
        match verdict {
            Verdict::CoveredBy(general) => {
                self.withdraw_as_covered(new);
                Some(general)
            }
            Verdict::Covers(rows) => {
                rows.into_iter().for_each(|row| self.withdraw_as_covered(row));
                None
            }
        }
    }

    /// Compares all the rows of a complete table, each of which is by now true or undefined.
    #[cold]
    fn prune_afresh(&mut self, terms: &mut Terms) {
        let mut pruning = Pruning::default();
        pruning.catch_up(terms, self);
        for row in self.rows() {
            if !self.is_withdrawn(row) {
                pruning.withdraw_covered(terms, self, row, self.is_true(row));
            }
        }
    }

    /// Withdraws a row because a true one is more general.
    fn withdraw_as_covered(&mut self, row: u32) {
        self.withdraw(row);
        self.notes_mut().covered.grow_and_insert(row as usize);
    }

    /// Whether a row is at least as true as an offer, however the negations are decided.
    fn is_as_true_as(&self, row: u32, offer: &Offer) -> bool {
        let is_among = |list: &[DelayElement]| list.iter().all(|it| offer.delay_list.contains(it));
        self.notes().and_then(|notes| notes.delay_lists.get(&row)).is_none_or(|derivations| {
            offer.table.is_some_and(|table| is_among(&[DelayElement::Holds(table, row)]))
                || derivations.iter().any(|list| is_among(list))
        })
    }

    pub fn is_true(&self, row: u32) -> bool {
        !self.is_withdrawn(row) && self.notes().is_none_or(|it| !it.delay_lists.contains_key(&row))
    }

    fn constrained(&self, row: u32) -> Constrained<'_> {
        Constrained { parts: self.row_in_place(row), goals: self.residue(row) }
    }
}

impl Pruning {
    fn catch_up(&mut self, terms: &Terms, solutions: &Solutions) {
        for row in std::mem::replace(&mut self.filed, solutions.len())..solutions.len() {
            let Constrained { parts, goals } = solutions.constrained(row);
            if goals == Cell::NIL && !parts.iter().any(|part| part.is_open()) {
                continue;
            }
            let entry = self.shapes.entry(parts.into());
            if let indexmap::map::Entry::Vacant(new) = &entry {
                self.index.insert(terms, parts, new.index());
            }
            entry.or_default().rows.push(row);
            self.regions.insert(row, Region::new(STORE, terms, parts, &terms.list_items(goals).0));
        }
    }

    /// The rows whose values subsume the stored `shape`, unless they are ground and have no residue.
    fn more_general(
        &mut self,
        terms: &Terms,
        solutions: &Solutions,
        shape: &[Cell],
    ) -> SmallVec<[u32; 8]> {
        let mut found = SmallVec::<[u32; 8]>::new();
        self.index.find(terms, shape, |place| {
            if let Some((general, Shape { rows, .. })) = self.shapes.get_index_mut(place)
                && terms.stored_subsumes(general, shape)
            {
                rows.retain(|&row| !solutions.is_withdrawn(row));
                found.extend_from_slice(rows);
            }
            false
        });
        terms.add_effort(found.len());
        found
    }

    /// The residue of an offer, or else a row that covers it.
    fn residue_unless_covered(
        &mut self,
        terms: &mut Terms,
        solutions: &Solutions,
        offer: Offer,
        shape: &[Cell],
    ) -> Result<Vec<Cell>, u32> {
        let (mut rivals, values) = (self.more_general(terms, solutions, shape), offer.values);
        rivals.retain(|&mut row| solutions.is_as_true_as(row, &offer));
        let project = |terms: &mut Terms| {
            let onto = terms.list(values);
            STORE.exact_residue(terms, onto)
        };
        let residue = offer.residue.or_else(|| (rivals.len() > FEW_RIVALS).then(|| project(terms)));
        if let Some(residue) = &residue {
            let region = Region::new(STORE, terms, values, residue);
            rivals.retain(|row| self.regions[&*row].may_cover(&region));
        }
        let covers = |&row: &u32| solutions.constrained(row).covers_working(STORE, terms, values);
        match rivals.into_iter().find(covers) {
            Some(row) => Err(row),
            None => Ok(residue.unwrap_or_else(|| project(terms))),
        }
    }

    /// The rows whose values are an instance of those of `new`, if that can cover any.
    fn instances(&mut self, terms: &Terms, solutions: &mut Solutions, new: u32) -> Vec<u32> {
        let values = Key::from_slice(solutions.row_in_place(new));
        let Some(shape) = self.shapes.get_mut(&values) else { return Vec::new() };
        let given = values.iter().position(|value| !value.is_open());
        let mut unseen = std::mem::replace(&mut shape.searched, solutions.len())..solutions.len();
        while let Some(row) = match given {
            Some(column) => solutions.first_match(column, values[column], unseen.clone()),
            None => unseen.next(),
        } {
            unseen.start = row + 1;
            shape
                .instances
                .extend(terms.stored_subsumes(&values, solutions.row_in_place(row)).then_some(row));
        }
        shape.instances.retain(|&row| !solutions.is_withdrawn(row));
        terms.add_effort(shape.instances.len());
        shape.instances.clone()
    }

    /// Withdraws the other rows that `new` covers. Unless it `is_true`, the true ones stay.
    fn withdraw_covered(
        &mut self,
        terms: &mut Terms,
        solutions: &mut Solutions,
        new: u32,
        is_true: bool,
    ) {
        let instances = self.instances(terms, solutions, new);
        let Some(region) = self.regions.get(&new) else { return };
        for old in instances.into_iter().filter(|&old| old != new) {
            let may_cover = match self.regions.get(&old) {
                Some(other) => region.may_cover(other),
                None => {
                    region.may_cover(&Region::new(STORE, terms, solutions.row_in_place(old), &[]))
                }
            };
            if may_cover
                && solutions.constrained(new).covers(STORE, terms, solutions.constrained(old))
            {
                if is_true {
                    solutions.withdraw_as_covered(old);
                } else if !solutions.is_true(old) {
                    solutions.withdraw(old);
                }
            }
        }
    }
}
