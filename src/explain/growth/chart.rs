//! What was growing in the chart when a deduction hit a limit.

use indexmap::IndexSet;

use super::recursion::may_recurse;
use super::report::report_growth;
use super::samples::sampled_calls;
use super::suspects::{growth_in_tables, growth_of_calls, growth_of_residue, has_table};
use super::{FEWEST, Growth, Kind, LONG_RESIDUE, STEPS_PER_ENTRY, commonest, three};
use crate::deducer::{Derived, Snapshot};
use crate::explain::source::is_own;
use crate::machine::Machine;
use crate::program::PredId;
use crate::term::Cell;

/// Works out what a deduction has been making more of, and keeps the report. If the chart is small
/// for the steps taken, the time went into one of the machine's steps, and the machine's report
/// stands.
pub fn note_growth_in_chart(m: &mut Machine, snapshot: Snapshot) {
    let Snapshot { items, derived, mut calls, length, delayed } = snapshot;
    if (m.stats.blocked + items as u64) * STEPS_PER_ENTRY < m.steps_taken() {
        return;
    }
    let in_tables = match &derived {
        Derived::Items(some) => {
            let growth = Growth::new(Kind::Items, m.known.call, items, three(some));
            return report_growth(m, Some(growth), &[]);
        }
        Derived::State { selected, units } => growth_in_state(m, selected, units),
        Derived::Tables(tables) => growth_in_tables(m, tables, true),
    };
    let recent = &calls[calls.len() / 2..];
    if !recent.iter().any(|&call| m.callee(call).is_some_and(|(pred, _)| is_own(m, pred))) {
        // No recent call is the user's, so the cause is inside a step that the machine is taking.
        calls = Some(sampled_calls(m)).filter(|own| !own.is_empty()).unwrap_or(calls);
    }
    let mut in_calls = growth_of_calls(m, &calls, None, length);
    if let Some(growth) = &mut in_calls {
        growth.is_tabled = match derived {
            Derived::Tables(tables) => has_table(tables, growth.pred),
            _ => true,
        };
        // A body may be long just because it was written so.
        if !may_recurse(m, growth.pred) {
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
            growth_of_residue(m, &delayed, in_calls.and_then(|it| it.examples.last().copied()))
        }
        in_tables => in_calls.or(in_tables),
    };
    report_growth(m, growth, &calls);
}

/// Earley deduction has no tables, but selected literals and unit clauses.
fn growth_in_state(m: &mut Machine, selected: &[Cell], units: &[Cell]) -> Option<Growth> {
    let growth = |(goals, kind): (&[Cell], Kind)| {
        let goals: IndexSet<(PredId, Cell)> =
            goals.iter().filter_map(|&goal| Some((m.callee(goal)?.0, goal))).collect();
        let pred = commonest(goals.iter().map(|goal| goal.0).filter(|&pred| is_own(m, pred)))?;
        let own: Vec<Cell> = goals.iter().filter(|it| it.0 == pred).map(|it| it.1).collect();
        Some(Growth::new(kind, pred, own.len(), three(&own)))
    };
    let both = [(selected, Kind::Predictions), (units, Kind::Answers)].into_iter();
    both.filter_map(growth).filter(|growth| growth.count >= FEWEST).max_by_key(|it| it.count)
}
