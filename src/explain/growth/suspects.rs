//! Finding the predicate to blame among some tables, delayed literals or calls.

use super::{FEWEST, Growth, Kind, commonest, three};
use crate::explain::source::is_own;
use crate::machine::{Machine, Stack};
use crate::program::{ClauseId, Definition, Origin, PredId};
use crate::tabling::{Source, TableId, Tables};
use crate::term::Cell;

/// The most tables that are looked at.
const MOST_SEEN: usize = 1 << 21;

pub fn has_table(tables: &Tables, pred: PredId) -> bool {
    tables.all().take(MOST_SEEN).any(|(_, table)| table.pred == pred)
}

/// The predicate with the most tables, or the table with the most solutions. A row of the
/// deducer's tables is a whole head.
pub fn growth_in_tables(m: &mut Machine, tables: &Tables, rows_are_heads: bool) -> Option<Growth> {
    let all = || {
        let real =
            tables.all().take(MOST_SEEN).filter(|it| !matches!(it.1.source, Source::View(_)));
        real.filter(|it| is_own(m, it.1.pred))
    };
    let pred = commonest(all().map(|(_, table)| table.pred))?;
    let keys: Vec<TableId> = all().filter(|it| it.1.pred == pred).map(|it| it.0).collect();
    let (fullest, table) = all().max_by_key(|(_, table)| table.solutions.len())?;
    let (solutions, count) = (&table.solutions, table.solutions.len());
    if keys.len().max(count as usize) < FEWEST {
        return None;
    } else if keys.len() > count as usize {
        let key = |id| table_instance(m, tables, id, &[], None);
        let (examples, constraints) = three(&keys).into_iter().map(key).unzip();
        return Some(Growth {
            constraints,
            ..Growth::new(Kind::Tables, pred, keys.len(), examples)
        });
    }
    let rows: Vec<u32> = (0..count.min(3)).chain((count > 3).then(|| count - 1)).collect();
    let answer = |row| match &*solutions.row(row) {
        &[head] if rows_are_heads => {
            let mut variables = Vec::new();
            [head, solutions.residue(row)].map(|it| m.terms.load(it, &mut variables)).into()
        }
        values => table_instance(m, tables, fullest, values, Some(solutions.residue(row))),
    };
    let (examples, constraints): (Vec<Cell>, _) = three(&rows).into_iter().map(answer).unzip();
    let [first, last] = [0, count - 1].map(|row| m.terms.list_items(solutions.residue(row)).0);
    if last.len() > first.len() + 4 {
        return growth_of_residue(m, &last, examples.last().copied());
    }
    let call = Some(table_instance(m, tables, fullest, &[], None).0);
    Some(Growth {
        call,
        constraints,
        ..Growth::new(Kind::Answers, table.pred, count as usize, examples)
    })
}

/// A table's key as a working goal, with these stored values for its variables. With it comes the
/// working list of their `residue`, or else of the key's constraints.
fn table_instance(
    m: &mut Machine,
    tables: &Tables,
    id: TableId,
    values: &[Cell],
    residue: Option<Cell>,
) -> (Cell, Cell) {
    let (table, mut own) = (&tables[id], Vec::new());
    let mut values = values.iter().map(|&value| m.terms.load(value, &mut own)).collect();
    let args: Vec<Cell> = table.key.iter().map(|&arg| m.terms.load(arg, &mut values)).collect();
    let constraints = match residue {
        Some(residue) => m.terms.load(residue, &mut own),
        None => m.terms.load(table.constraints, &mut values),
    };
    (m.goal_of(table.pred, &args), constraints)
}

pub fn growth_of_residue(
    m: &mut Machine,
    literals: &[Cell],
    owner: Option<Cell>,
) -> Option<Growth> {
    let preds: Vec<PredId> = literals.iter().filter_map(|&it| Some(m.callee(it)?.0)).collect();
    Some(Growth::new(Kind::Residue(owner), commonest(preds)?, literals.len(), three(literals)))
}

/// Picks examples from some `calls`: those of the `suspect`, or else of the commonest of the
/// user's predicates that have rules.
pub fn growth_of_calls(
    m: &mut Machine,
    calls: &[Cell],
    suspect: Option<PredId>,
    depth: usize,
) -> Option<Growth> {
    let calls: Vec<(PredId, Cell)> =
        calls.iter().filter_map(|&call| Some((m.callee(call)?.0, call))).collect();
    let recent = calls[calls.len() / 2..].iter().map(|&(pred, _)| pred);
    let pred = suspect.or_else(|| commonest(recent.filter(|&pred| may_run_away(m, pred))))?;
    let (own, others): (Vec<&(PredId, Cell)>, Vec<_>) =
        calls.iter().filter(|call| is_own(m, call.0)).partition(|call| call.0 == pred);
    let lacking = 3_usize.saturating_sub(own.len()).min(others.len());
    let own = others[others.len() - lacking..].iter().chain(&own).map(|&&(_, call)| call).collect();
    Some(Growth::new(Kind::Calls, pred, depth, own))
}

/// Facts are called often only because something else keeps calling them.
fn may_run_away(m: &Machine, pred: PredId) -> bool {
    is_own(m, pred)
        && match &m.program[pred].definition {
            Definition::Dynamic(database) => database.has_rules,
            _ => m.program[pred].clauses().iter().any(|&id| !m.program[id].is_fact()),
        }
}

/// The predicate and the place of each of the user's clauses on a stack, from the inside out.
pub fn own_clauses(m: &Machine, stack: &Stack) -> Vec<(PredId, Origin)> {
    let with_owner = |&id: &ClauseId| {
        let clause = m.program[id];
        let owner = m.program.lookup(clause.module, m.terms.as_callable(clause.head)?.0)?;
        Some((owner, clause.origin?)).filter(|_| is_own(m, owner))
    };
    stack.clauses.iter().filter_map(with_owner).collect()
}
