//! What was growing on the machine when it hit a limit: its sleepers, its tables or its stack.

use super::recursion::recursive_calls;
use super::report::report_growth;
use super::samples::{new_entries, sampled_calls};
use super::suspects::{
    growth_in_tables, growth_of_calls, growth_of_residue, has_table, own_clauses,
};
use super::{DEEP, Growth, LONG_RESIDUE, STEPS_PER_ENTRY, commonest};
use crate::machine::{Machine, Snapshot};
use crate::term::Cell;

/// Works out what the machine has been making more of, and keeps the report.
pub fn note_growth(m: &mut Machine, snapshot: Snapshot) {
    let calls = sampled_calls(m);
    let in_tables = growth_in_tables(m, snapshot.tables, false);
    let in_calls = growth_in_stack(m, &snapshot, &calls);
    let are_tables_busy = new_entries(m) * STEPS_PER_ENTRY >= m.steps_taken()
        && in_calls.as_ref().is_none_or(|calls| calls.count < DEEP);
    let otherwise = if are_tables_busy { in_tables.or(in_calls) } else { in_calls.or(in_tables) };
    let growth = growth_in_sleepers(m, &snapshot.asleep, &calls).or(otherwise);
    report_growth(m, growth, &calls);
}

fn growth_in_sleepers(m: &mut Machine, asleep: &[Cell], calls: &[Cell]) -> Option<Growth> {
    // A search under a fixed set of constraints has many, but few for the steps that it took.
    let is_growing = asleep.len() >= LONG_RESIDUE
        && (asleep.len() as u64 * STEPS_PER_ENTRY >= m.steps_taken() || asleep.len() >= 8 * DEEP);
    let owner = growth_of_calls(m, calls, None, 0).and_then(|it| it.examples.last().copied());
    is_growing.then(|| growth_of_residue(m, asleep, owner))?
}

/// A deep stack is mostly the runaway's own frames. In a shallow one, the suspect is the outermost
/// predicate that calls itself, since the others may only be doing the work of one of its turns.
fn growth_in_stack(m: &mut Machine, snapshot: &Snapshot, calls: &[Cell]) -> Option<Growth> {
    let (depth, clauses) = (snapshot.stack.depth, own_clauses(m, &snapshot.stack));
    let callers = clauses.iter().map(|&(pred, _)| pred);
    let suspect = if depth >= DEEP {
        commonest(callers)
    } else {
        callers.rev().find(|&pred| !recursive_calls(m, pred).is_empty())
    };
    let growth = growth_of_calls(m, calls, suspect, depth)?;
    let caller = clauses.first().map(|&(_, origin)| origin);
    Some(Growth { caller, is_tabled: has_table(snapshot.tables, growth.pred), ..growth })
}
