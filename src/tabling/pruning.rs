//! Pruning a table's solutions by entailment.
//!
//! Once `D >= 5` is a solution, `D >= 8` adds nothing, and nor does `D = 6`. To drop them is what
//! lets a search for distances end on a graph with cycles. If `D >= 3` comes later, it **withdraws**
//! `D >= 5`: callers that have not had that one never will.
//!
//! To compare every pair would take quadratic time. So solutions are filed by their **shape**, which
//! is their row of values without the constraints, and their [`Region`]s are compared first.
//!
//! Invariant: only a solution that is known to be true drops or withdraws another.

use smallvec::SmallVec;

use super::shapes::{Pruning, Shape};
use super::solutions::Solutions;
use super::tables::Key;
use crate::constraints::{Constrained, Region, STORE};
use crate::forest::NodeId;
use crate::term::{Cell, Cyclic, Terms};

/// So few rivals are put to the solvers at once, which may spare projecting the new solution.
const FEW_RIVALS: usize = 2;
/// For so many steps a table keeps its solutions from outside callers, as they may yet be withdrawn.
const PATIENCE: u64 = 1_000_000;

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

    /// Offers the solution with these working `values`, under the constraints on the heap. Returns
    /// its row and `true` if it is new, and else a row that covers it. `is_true` says that it rests
    /// on no delayed negation. `descends` is as for [`Solutions::enter_conditional`].
    pub fn enter_pruned(
        &mut self,
        terms: &mut Terms,
        values: &[Cell],
        is_true: bool,
        descends: impl Fn(&[NodeId]) -> bool,
    ) -> Result<(u32, bool), Cyclic> {
        let mut shape = Key::from_slice(values);
        terms.store_all(&mut shape, &mut Vec::new())?;
        let unconditional = self.find(&shape);
        if let Some(row) = unconditional.filter(|&row| self.is_true(row)) {
            return Ok((row, false));
        }
        let mut pruning = self.notes_mut().pruning.take().unwrap_or_default();
        pruning.catch_up(terms, self);
        let entered = match pruning.residue_unless_covered(terms, self, values, &shape) {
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
            pruning.withdraw_covered(terms, self, row);
        }
        self.notes_mut().pruning = Some(pruning);
        entered
    }

    /// Withdraws a row because a later one is more general.
    pub fn withdraw_as_covered(&mut self, row: u32) {
        self.withdraw(row);
        self.notes_mut().covered.grow_and_insert(row as usize);
    }

    pub fn is_true(&self, row: u32) -> bool {
        !self.is_withdrawn(row) && self.notes().is_none_or(|it| !it.delay_lists.contains_key(&row))
    }

    fn constrained(&self, row: u32) -> Constrained<'_> {
        Constrained { parts: self.row(row), goals: self.residue(row) }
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

    /// The residue of the solution at hand, or else a row that covers it.
    fn residue_unless_covered(
        &mut self,
        terms: &mut Terms,
        solutions: &Solutions,
        values: &[Cell],
        shape: &[Cell],
    ) -> Result<Vec<Cell>, u32> {
        let mut rivals = SmallVec::<[u32; 8]>::new();
        self.index.find(terms, shape, |place| {
            if let Some((general, Shape { rows, .. })) = self.shapes.get_index_mut(place)
                && terms.stored_subsumes(general, shape)
            {
                rows.retain(|&row| !solutions.is_withdrawn(row));
                rivals.extend(rows.iter().copied().filter(|&row| solutions.is_true(row)));
            }
            false
        });
        terms.add_effort(rivals.len());
        let project = |terms: &mut Terms| {
            let onto = terms.list(values);
            STORE.exact_residue(terms, onto)
        };
        let residue = (rivals.len() > FEW_RIVALS).then(|| project(terms));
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

    /// Withdraws the other rows that `new` covers.
    fn withdraw_covered(&mut self, terms: &mut Terms, solutions: &mut Solutions, new: u32) {
        let values = Key::from_slice(solutions.row(new));
        let Some(shape) = self.shapes.get_mut(&values) else { return };
        let given = values.iter().position(|value| !value.is_open());
        let mut unseen = std::mem::replace(&mut shape.searched, solutions.len())..solutions.len();
        while let Some(row) = match given {
            Some(column) => solutions.first_match(column, values[column], unseen.clone()),
            None => unseen.next(),
        } {
            unseen.start = row + 1;
            shape
                .instances
                .extend(terms.stored_subsumes(&values, solutions.row(row)).then_some(row));
        }
        shape.instances.retain(|&row| !solutions.is_withdrawn(row));
        terms.add_effort(shape.instances.len());
        let region = self.regions.get(&new).cloned();
        let region = region.unwrap_or_else(|| Region::new(STORE, terms, &values, &[]));
        for &old in shape.instances.iter().filter(|&&old| old != new) {
            let may_cover = match self.regions.get(&old) {
                Some(other) => region.may_cover(other),
                None => region.may_cover(&Region::new(STORE, terms, solutions.row(old), &[])),
            };
            if may_cover
                && solutions.constrained(new).covers(STORE, terms, solutions.constrained(old))
            {
                solutions.withdraw_as_covered(old);
            }
        }
    }
}
