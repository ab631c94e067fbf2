//! Pruning solutions by entailment, as the machine's tables do.
//!
//! The deducer gives each solution to its consumers at once, so one that is later withdrawn may
//! have led to answers already. Answers are therefore held back for a while, and those are dropped
//! that rest on a withdrawn solution and that another answer covers.

use std::collections::VecDeque;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::chart::{Chart, Draft, Inference, ItemId};
use crate::constraints::{Constrained, STORE};
use crate::machine::{Machine, Stop};
use crate::tabling::Solutions;
use crate::term::{Cell, Functor};

#[derive(Default)]
pub struct Pruner {
    /// By table and by the functor of the head: its arguments as rows, and the item of each row.
    rows: IndexMap<(usize, Functor), (Solutions, Vec<ItemId>), FxBuildHasher>,
    withdrawn: FxHashSet<ItemId>,
    /// Each item since pruning began, with each item that it was resolved from.
    descent: Vec<(ItemId, ItemId)>,
}

impl Pruner {
    pub fn is_active(&self) -> bool {
        !self.rows.is_empty()
    }

    pub fn is_withdrawn(&self, solution: ItemId) -> bool {
        self.withdrawn.contains(&solution)
    }

    pub fn is_worth_waiting_for(&self, m: &Machine) -> bool {
        let first = self.rows.first().map(|(_, (rows, _))| rows);
        first.is_some_and(|rows| rows.is_worth_waiting_for(m.steps_taken(), m.steps_left()))
    }

    #[inline]
    pub fn note_descent(&mut self, item: ItemId, draft: &Draft) {
        if self.is_active()
            && !matches!(draft.inference, Inference::Root | Inference::Instantiation)
        {
            self.descent.extend(draft.from.iter().map(|&parent| (item, parent)));
        }
    }

    /// Offers a solution to its rows. Returns their place, and the item that covers it if one does.
    pub fn offer(
        &mut self,
        m: &mut Machine,
        draft: &Draft,
    ) -> Result<(usize, Option<ItemId>), Stop> {
        m.reset_query();
        let clause = m.terms.load(draft.clause, &mut Vec::new());
        let parts = m.terms.list_items(clause).0;
        parts[1..].iter().for_each(|&goal| STORE.assume(&mut m.terms, goal));
        let (functor, args) = m.terms.as_callable(parts[0]).expect("a head is a goal");
        let (args, entry) = (args.to_vec(), self.rows.entry((draft.table, functor)));
        let place = entry.index();
        let (rows, items) = entry.or_insert_with(|| (Solutions::new(args.len()), Vec::new()));
        rows.start_pruning(m.steps_taken());
        let entered = rows.enter_pruned(&mut m.terms, &args, true, |_| false);
        let (row, is_new) = entered.map_err(|_| m.terms.cyclic_error())?;
        Ok((place, (!is_new).then(|| items[row as usize])))
    }

    /// Gives the newest of the rows at `place` its item. Returns the solutions that it withdraws.
    pub fn name(&mut self, place: usize, item: ItemId) -> Vec<ItemId> {
        let (rows, items) = &mut self.rows[place];
        items.push(item);
        let newest = rows.len() - 1;
        if rows.residue(newest) == Cell::NIL && !rows.row(newest).iter().any(|it| it.is_open()) {
            return Vec::new();
        }
        let old = (0..).zip(items.iter().copied()).filter(|&(row, _)| rows.is_withdrawn(row));
        old.map(|(_, old)| old).filter(|&old| old != item && self.withdrawn.insert(old)).collect()
    }

    /// Drops the answers at hand that the final sets of solutions would not have given.
    pub fn drop_stale(&self, m: &mut Machine, chart: &Chart, answers: &mut VecDeque<ItemId>) {
        answers.retain(|&answer| !self.is_withdrawn(answer));
        let mut stale = self.withdrawn.clone();
        for (item, parent) in &self.descent {
            if stale.contains(parent) {
                stale.insert(*item);
            }
        }
        m.reset_query();
        let mut covers = |pair: [ItemId; 2]| {
            let [general, specific] =
                pair.map(|it| [0, 1].map(|part| m.terms.arg(chart[it].clause, part)));
            let general = Constrained { parts: &general[..1], goals: general[1] };
            general.covers(
                STORE,
                &mut m.terms,
                Constrained { parts: &specific[..1], goals: specific[1] },
            )
        };
        for place in (0..answers.len()).rev() {
            let answer = answers[place];
            if stale.contains(&answer)
                && answers.iter().any(|&it| it != answer && covers([it, answer]))
            {
                answers.remove(place);
            }
        }
    }
}
