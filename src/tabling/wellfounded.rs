//! Negation through recursion, under the well-founded semantics (Van Gelder, Ross & Schlipf 1991).
//!
//! In `p :- tnot(q).  q :- tnot(p).` neither negation can be decided before the other. So, as in
//! SLG, the caller goes on with the negation in its **delay list**, and what it derives is a
//! *conditional answer*: p holds if q fails. When the tables complete, their conditional answers
//! form a small ground program. Its well-founded model says which of them are true, which are
//! false, and which stay undefined, as p and q do.

use rustc_hash::FxHashMap;

use super::ids::{DelayElement, TableId};
use super::model::{Condition, GroundProgram};
use super::tables::Tables;

/// The atoms of the ground program: one for each conditional answer, and one with no row for
/// "this table has a solution".
type Atoms = FxHashMap<(TableId, Option<u32>), usize>;

/// Decides the conditional answers of tables that have just been completed together.
pub fn simplify(tables: &mut Tables, completed: &[TableId]) {
    let answers = |&table: &TableId| {
        let lists = tables[table].solutions.notes().into_iter().flat_map(|it| &it.delay_lists);
        lists.map(move |(&row, derivations)| (table, row, derivations))
    };
    let named = completed.iter().flat_map(answers).map(|(table, row, _)| (table, Some(row)));
    let atoms: Atoms = named.chain(completed.iter().map(|&it| (it, None))).zip(0..).collect();

    let mut program = GroundProgram::new(atoms.len());
    for (table, row, derivations) in completed.iter().flat_map(answers) {
        let head = atoms[&(table, Some(row))];
        program.add_rule(atoms[&(table, None)], &[Condition::On(head, true)]);
        for delay_list in derivations {
            let body: Vec<Condition> =
                delay_list.iter().map(|&element| condition(tables, element, &atoms)).collect();
            program.add_rule(head, &body);
        }
    }
    let model = program.well_founded_model();
    for (&(table, row), &atom) in &atoms {
        let (Some(row), solutions) = (row, &mut tables[table].solutions) else { continue };
        match model[atom] {
            Some(true) => drop(solutions.notes_mut().delay_lists.remove(&row)),
            Some(false) => solutions.withdraw(row),
            None => drop(solutions.notes_mut().delay_lists.insert(row, Vec::new())),
        }
    }
}

/// A delay element as a literal of the ground program, or its value if that is known by now.
fn condition(tables: &Tables, element: DelayElement, atoms: &Atoms) -> Condition {
    match element {
        DelayElement::Undefined => Condition::Known(None),
        DelayElement::Holds(table, row) => {
            let solutions = &tables[table].solutions;
            match (atoms.get(&(table, Some(row))), solutions.notes()) {
                (Some(&atom), _) => Condition::On(atom, true),
                (_, Some(notes)) if notes.delay_lists.contains_key(&row) => Condition::Known(None),
                (_, Some(notes)) if notes.covered.contains(row as usize) => {
                    Condition::Known(Some(true))
                }
                _ => Condition::Known(Some(!solutions.is_withdrawn(row))),
            }
        }
        DelayElement::Fails(table) => match (&tables[table].solutions, atoms.get(&(table, None))) {
            (solutions, _) if solutions.has_true() => Condition::Known(Some(false)),
            (_, Some(&atom)) => Condition::On(atom, false),
            (solutions, None) => Condition::Known((!solutions.has_delay_lists()).then_some(true)),
        },
    }
}
