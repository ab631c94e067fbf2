//! What was growing in the chart when a deduction hit a limit.

use indexmap::IndexSet;

use super::Deduction;
use super::chart::ItemId;
use super::rules::Tag;
use crate::explain::growth::{
    FEWEST, Growth, Kind, LONG_RESIDUE, STEPS_PER_ENTRY, commonest, has_table, three,
};
use crate::machine::Machine;
use crate::program::{PredId, Strategy};
use crate::term::Cell;

/// The items that are looked at for untabled calls, and for Earley deduction's state.
const SAMPLES: usize = 256;
const MOST_ITEMS: usize = 1 << 18;

impl Deduction {
    /// Replaces the machine's report, unless the time went into one of its steps.
    #[cold]
    pub(super) fn note_growth(&self, m: &mut Machine) {
        let count = self.chart.ids().len();
        let work = m.stats.blocked + count as u64;
        let Some(newest) = self.chart.ids().next_back() else { return };
        if work * STEPS_PER_ENTRY < m.steps_taken() {
            return;
        }
        if self.system.is_some() {
            let items: Vec<ItemId> =
                self.chart.ids().take(3).chain((count > 3).then_some(newest)).collect();
            let items =
                three(&items).into_iter().map(|item| m.terms.arg(self.chart[item].clause, 0));
            let growth = Growth::new(Kind::Items, m.known.call, count, items.collect());
            return m.report_growth(Some(growth), &[]);
        }
        let on_program = |&item: &ItemId| matches!(self.chart[item].tag, Tag::ProgramOn(_));
        let is_root = |item: ItemId| {
            m.terms.arg(self.chart[item].clause, 0) == self.selected_literal(m, item)
        };
        let is_call = |&item: &ItemId| self.chart[item].table == 0 || !is_root(item);
        let sampled =
            self.chart.ids().step_by((count / SAMPLES) | 1).filter(on_program).filter(is_call);
        let mut calls: Vec<Cell> = sampled.map(|item| self.selected_literal(m, item)).collect();
        let recent = &calls[calls.len() / 2..];
        if !recent.iter().any(|&call| m.callee(call).is_some_and(|(pred, _)| m.is_own(pred))) {
            // These only follow from the solutions of some step that the machine is taking.
            calls = Some(m.sampled_calls()).filter(|own| !own.is_empty()).unwrap_or(calls);
        }
        let clause = self.chart.skeletons.whole(&mut m.terms, self.chart[newest].clause);
        let body = m.terms.list_items(m.terms.arg(clause, 1)).0;
        let delayed: Vec<Cell> =
            body.iter().copied().filter(|&it| self.classes.waits(it)).collect();

        let in_tables = match self.strategy {
            Strategy::Earley => self.growth_in_state(m),
            _ => m.growth_in(&self.lemmas.tables, true),
        };
        let mut in_calls = m.growth_of_calls(&calls, None, body.len());
        if let Some(growth) = &mut in_calls {
            growth.is_tabled =
                self.strategy == Strategy::Earley || has_table(&self.lemmas.tables, growth.pred);
            // A body may be long just because it was written so.
            if !m.may_recurse(growth.pred) {
                growth.count = 0;
            }
        }
        let is_long = delayed.len() >= LONG_RESIDUE;
        let is_busy = |tables: &Growth| {
            matches!(tables.kind, Kind::Residue(_))
                || (tables.count.pow(2) * 8 >= count && body.len() < LONG_RESIDUE)
        };
        let growth = match in_tables {
            Some(tables) if is_busy(&tables) => Some(tables),
            _ if is_long => {
                m.growth_of_residue(&delayed, in_calls.and_then(|it| it.examples.last().copied()))
            }
            in_tables => in_calls.or(in_tables),
        };
        m.report_growth(growth, &calls);
    }

    /// Earley deduction has no tables, but unit clauses and selected literals.
    fn growth_in_state(&self, m: &mut Machine) -> Option<Growth> {
        let mut goals: [IndexSet<(PredId, Cell)>; 2] = Default::default();
        for item in self.chart.ids().take(MOST_ITEMS).filter(|&item| self.chart[item].table != 0) {
            let (head, is_unit) =
                (m.terms.arg(self.chart[item].clause, 0), self.chart[item].tag == Tag::Solution);
            let goal = if is_unit { head } else { self.selected_literal(m, item) };
            goals[usize::from(is_unit)].extend(m.callee(goal).map(|(pred, _)| (pred, goal)));
        }
        let growth = |(goals, kind): (&IndexSet<(PredId, Cell)>, Kind)| {
            let pred = commonest(goals.iter().map(|goal| goal.0).filter(|&pred| m.is_own(pred)))?;
            let own: Vec<Cell> = goals.iter().filter(|it| it.0 == pred).map(|it| it.1).collect();
            Some(Growth::new(kind, pred, own.len(), three(&own)))
        };
        let both = goals.iter().zip([Kind::Predictions, Kind::Answers]).filter_map(growth);
        both.filter(|growth| growth.count >= FEWEST).max_by_key(|growth| growth.count)
    }
}
