//! Earley deduction (Pereira & Warren 1983, §4).
//!
//! The **state** is the set of derived clauses. **Instantiation** adds an instance of a nonunit
//! program clause whose head unifies with a selected literal. **Reduction** removes a selected
//! literal that unifies with a unit clause, of the program or of the state. A new clause is
//! **blocked** if one in the state subsumes it.
//!
//! Departures: a clause whose whole body is delayed counts as a unit clause, and passes its body
//! on as a residue. A declared abstraction restricts a literal before it instantiates.

use super::Deduction;
use super::agenda::Task;
use super::chart::{Draft, Inference, ItemId};
use super::lemma::enter_solution;
use super::literal::{Kind, examine};
use super::partners::Partners;
use super::resolve::{candidates, instantiate, store_clause};
use super::rules::Tag;
use crate::engine::tabling::Solutions;
use crate::engine::{Machine, Stop};
use crate::program::PredId;

/// The goal statement and its reducts are kept apart from the other clauses, as if in a table of
/// their own, since the program may have a predicate `ans` too.
pub const GOAL: usize = 0;
const OTHER: usize = 1;

/// The clauses of the state that have been combined with all earlier ones.
pub struct State {
    by_selected_literal: Partners,
    units_by_head: Partners,
    /// For `GOAL` and for `OTHER`: the unit clauses, as rows and as items.
    units: [(Solutions, Vec<ItemId>); 2],
}

impl Default for State {
    fn default() -> State {
        let units = [GOAL, OTHER].map(|_| (Solutions::new(1), Vec::new()));
        State {
            by_selected_literal: Partners::default(),
            units_by_head: Partners::default(),
            units,
        }
    }
}

impl Deduction {
    pub(super) fn earley_step(&mut self, m: &mut Machine, task: Task) -> Result<(), Stop> {
        match task {
            Task::Combine(unit) if self.chart[unit].tag == Tag::Solution => {
                self.reduce_with(m, unit)
            }
            Task::Combine(item) => match examine(m, self.selected_literal(m, item)).kind {
                Kind::Clauses(pred) => {
                    self.instantiate(m, item, pred)?;
                    self.reduce(m, item, pred)
                }
                kind => self
                    .resolve_by_machine(m, item, kind)
                    .and_then(|batch| self.add_batch(m, batch)),
            },
            Task::More(item, worker) => {
                self.resume_machine(m, item, *worker).and_then(|batch| self.add_batch(m, batch))
            }
            Task::Admit(_) => unreachable!("only lemma tables have this task"),
        }
    }

    /// Adds a derived clause to the state and selects a literal of it, unless it is blocked.
    pub(super) fn add_to_state(&mut self, m: &mut Machine, mut draft: Draft) -> Result<(), Stop> {
        if let Some(earlier) = self.chart.blocker(&m.terms, &draft) {
            self.block(m, &draft, earlier);
            return Ok(());
        }
        let body = self.classes.body(m, draft.clause)?;
        let selected = self.rules.select(m, &draft, &body)?;
        if selected.is_none()
            && let Some(row) = enter_solution(m, &mut self.state.units[draft.table].0, &mut draft)?
        {
            self.block(m, &draft, self.state.units[draft.table].1[row]);
            return Ok(());
        }
        let item = self.admit(m, &draft, &body, selected.map_or(Tag::Solution, Tag::ProgramOn));
        if selected.is_none() {
            let (rows, items) = &mut self.state.units[draft.table];
            rows.nodes.push(self.chart[item].node);
            items.push(item);
        }
        self.agenda.push(Task::Combine(item), m.terms.store.size(draft.clause));
        Ok(())
    }

    fn add_batch(
        &mut self,
        m: &mut Machine,
        (drafts, more): (Vec<Draft>, Option<Task>),
    ) -> Result<(), Stop> {
        let largest =
            drafts.iter().map(|draft| m.terms.store.size(draft.clause)).max().unwrap_or(0);
        drafts.into_iter().try_for_each(|draft| self.add_to_state(m, draft))?;
        more.into_iter().for_each(|task| self.agenda.push(task, largest + 1));
        Ok(())
    }

    /// The selected literal of `item` instantiates each nonunit clause of the program.
    fn instantiate(&mut self, m: &mut Machine, item: ItemId, pred: PredId) -> Result<(), Stop> {
        if !m.program.summary(pred).has_rule {
            return Ok(());
        }
        let selected = examine(m, self.selected_literal(m, item));
        let mut restricted = self.rules.abstraction(m, self.chart[item].clause, &[selected])?;
        m.store_all(&mut restricted)?;
        for clause in candidates(m, pred, restricted[0]) {
            m.reset_query();
            let head = m.terms.load(restricted[0], &mut Vec::new());
            if !m.program[clause].is_fact()
                && let Some(body) = instantiate(m, head, clause)
            {
                let draft = Draft::first(
                    store_clause(m, head, &body)?,
                    Inference::Instantiation,
                    OTHER,
                    Some(item),
                );
                self.add_to_state(m, Draft { source: Some(clause), ..draft })?;
            }
        }
        Ok(())
    }

    /// Each unit clause, of the program and of the state, reduces `item`.
    fn reduce(&mut self, m: &mut Machine, item: ItemId, pred: PredId) -> Result<(), Stop> {
        let selected = self.selected_literal(m, item);
        for clause in candidates(m, pred, selected) {
            if m.program[clause].is_fact()
                && let Some(draft) = self.resolve_with_clause(m, item, clause)?
            {
                self.add_to_state(m, draft)?;
            }
        }
        let Some((_, args)) = m.callee(selected).filter(|_| m.program.summary(pred).has_rule)
        else {
            return Ok(());
        };
        self.state.by_selected_literal.insert(pred, &args, item);
        let units = self.state.units_by_head.matching(pred, &args);
        units.into_iter().try_for_each(|unit| self.reduce_pair(m, item, unit))
    }

    /// A derived unit clause reduces each clause of the state.
    fn reduce_with(&mut self, m: &mut Machine, unit: ItemId) -> Result<(), Stop> {
        let head = m.terms.arg(self.chart[unit].clause, 0);
        let Some((pred, args)) =
            (self.chart[unit].table == OTHER).then(|| m.callee(head)).flatten()
        else {
            return Ok(());
        };
        self.state.units_by_head.insert(pred, &args, unit);
        let items = self.state.by_selected_literal.matching(pred, &args);
        items.into_iter().try_for_each(|item| self.reduce_pair(m, item, unit))
    }

    fn reduce_pair(&mut self, m: &mut Machine, item: ItemId, unit: ItemId) -> Result<(), Stop> {
        self.resolve_with_solution(m, item, unit)?
            .map_or(Ok(()), |draft| self.add_to_state(m, draft))
    }
}
