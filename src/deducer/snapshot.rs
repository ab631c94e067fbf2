//! What a deduction looks like at the moment when a limit stops it.
//!
//! Invariant: a snapshot looks at a bounded number of items, however large the chart is.

use super::chart::ItemId;
use super::rules::Tag;
use super::{Deduction, Procedure};
use crate::machine::Machine;
use crate::tabling::Tables;
use crate::term::Cell;

/// The items that are sampled for untabled calls, and those that are read of Earley's state.
const SAMPLES: usize = 256;
/// With more constrained predictions than this, Earley deduction shows those.
const MANY_KEYS: usize = 32;
const MOST_ITEMS: usize = 1 << 18;

/// Who is given the snapshots of an engine's deductions. It is one of the machine's parts.
#[derive(Default)]
pub struct OnLimit(pub Option<fn(&mut Machine, Snapshot)>);

/// All its terms are stored, and in each list the oldest comes first.
pub struct Snapshot<'a> {
    /// The size of the chart.
    pub items: usize,
    pub derived: Derived<'a>,
    /// Literals that were resolved against the program, from evenly spaced items.
    pub calls: Vec<Cell>,
    /// The length of the newest clause's body, and those of its literals that are delayed.
    pub length: usize,
    pub delayed: Vec<Cell>,
}

/// What each procedure has to show for its work.
pub enum Derived<'a> {
    /// The first three items of a deduction system, and the newest.
    Items(Vec<Cell>),
    /// Earley deduction: the selected literals, and the heads of the unit clauses.
    State { selected: Vec<Cell>, units: Vec<Cell> },
    /// Lemma tables. A row of one is a whole head.
    Tables(&'a Tables),
}

impl Deduction {
    #[cold]
    pub(super) fn report_limit(&self, m: &mut Machine) {
        if let Some(&OnLimit(Some(report))) = m.parts.get()
            && let Some(snapshot) = self.snapshot(m)
        {
            report(m, snapshot);
        }
    }

    fn snapshot(&self, m: &mut Machine) -> Option<Snapshot<'_>> {
        let (items, newest) =
            (self.workspace.chart.ids().len(), self.workspace.chart.ids().next_back()?);
        let head = |item: ItemId| m.terms.arg(self.workspace.chart[item].clause, 0);
        if matches!(self.procedure, Procedure::System(_)) {
            let some = self.workspace.chart.ids().take(3).chain((items > 3).then_some(newest));
            let derived = Derived::Items(some.map(head).collect());
            return Some(Snapshot { items, derived, calls: vec![], length: 0, delayed: vec![] });
        }
        let selected = |item: ItemId| self.workspace.selected_literal(m, item);
        let is_of_query = |item: ItemId| self.workspace.chart[item].table == 0;
        // The first item of a table, `Goal ← Goal`, is no call.
        let is_call = |&item: &ItemId| {
            matches!(self.workspace.chart[item].tag, Tag::ProgramOn(_))
                && (is_of_query(item) || head(item) != selected(item))
        };
        let sampled = self.workspace.chart.ids().step_by((items / SAMPLES) | 1);
        let calls = sampled.filter(is_call).map(selected).collect();
        let derived = if let Procedure::Lemma(lemmas) = &self.procedure {
            Derived::Tables(&lemmas.tables)
        } else if let Procedure::Earley(state) = &self.procedure
            && state.keys.all().nth(MANY_KEYS).is_some()
        {
            Derived::Tables(&state.keys)
        } else {
            let state =
                self.workspace.chart.ids().take(MOST_ITEMS).filter(|&item| !is_of_query(item));
            let (units, others): (Vec<ItemId>, Vec<ItemId>) =
                state.partition(|&item| self.workspace.chart[item].tag == Tag::Solution);
            Derived::State {
                selected: others.into_iter().map(selected).collect(),
                units: units.into_iter().map(head).collect(),
            }
        };
        let clause =
            self.workspace.chart.skeletons.whole(&mut m.terms, self.workspace.chart[newest].clause);
        let body = m.terms.list_items(m.terms.arg(clause, 1)).0;
        let delayed = body.iter().copied().filter(|&it| self.workspace.classes.waits(it)).collect();
        Some(Snapshot { items, derived, calls, length: body.len(), delayed })
    }
}
