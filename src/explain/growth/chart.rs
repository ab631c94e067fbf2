//! What was growing in the chart when a deduction hit a limit.

use indexmap::IndexSet;

use super::{FEWEST, Growth, Kind, LONG_RESIDUE, STEPS_PER_ENTRY, commonest, has_table, three};
use crate::deducer::{Derived, Snapshot};
use crate::machine::Machine;
use crate::program::PredId;
use crate::term::Cell;

/// Replaces the machine's report, unless the time went into one of its steps.
pub fn note_growth_in_chart(m: &mut Machine, snapshot: Snapshot) {
    let Snapshot { items, derived, mut calls, length, delayed } = snapshot;
    if (m.stats.blocked + items as u64) * STEPS_PER_ENTRY < m.steps_taken() {
        return;
    }
    let in_tables = match &derived {
        Derived::Items(some) => {
            let growth = Growth::new(Kind::Items, m.known.call, items, three(some));
            return m.report_growth(Some(growth), &[]);
        }
        Derived::State { selected, units } => growth_in_state(m, selected, units),
        Derived::Tables(tables) => m.growth_in(tables, true),
    };
    let recent = &calls[calls.len() / 2..];
    if !recent.iter().any(|&call| m.callee(call).is_some_and(|(pred, _)| m.is_own(pred))) {
        // These only follow from the solutions of some step that the machine is taking.
        calls = Some(m.sampled_calls()).filter(|own| !own.is_empty()).unwrap_or(calls);
    }
    let mut in_calls = m.growth_of_calls(&calls, None, length);
    if let Some(growth) = &mut in_calls {
        growth.is_tabled = match derived {
            Derived::Tables(tables) => has_table(tables, growth.pred),
            _ => true,
        };
        // A body may be long just because it was written so.
        if !m.may_recurse(growth.pred) {
            growth.count = 0;
        }
    }
    let is_busy = |tables: &Growth| {
        matches!(tables.kind, Kind::Residue(_))
            || (tables.count.pow(2) * 8 >= items && length < LONG_RESIDUE)
    };
    let growth = match in_tables {
        Some(tables) if is_busy(&tables) => Some(tables),
        _ if delayed.len() >= LONG_RESIDUE => {
            m.growth_of_residue(&delayed, in_calls.and_then(|it| it.examples.last().copied()))
        }
        in_tables => in_calls.or(in_tables),
    };
    m.report_growth(growth, &calls);
}

/// Earley deduction has no tables, but selected literals and unit clauses.
fn growth_in_state(m: &mut Machine, selected: &[Cell], units: &[Cell]) -> Option<Growth> {
    let growth = |(goals, kind): (&[Cell], Kind)| {
        let goals: IndexSet<(PredId, Cell)> =
            goals.iter().filter_map(|&goal| Some((m.callee(goal)?.0, goal))).collect();
        let pred = commonest(goals.iter().map(|goal| goal.0).filter(|&pred| m.is_own(pred)))?;
        let own: Vec<Cell> = goals.iter().filter(|it| it.0 == pred).map(|it| it.1).collect();
        Some(Growth::new(kind, pred, own.len(), three(&own)))
    };
    let both = [(selected, Kind::Predictions), (units, Kind::Answers)].into_iter();
    both.filter_map(growth).filter(|growth| growth.count >= FEWEST).max_by_key(|it| it.count)
}
