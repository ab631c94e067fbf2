//! Telling a new solution from a repeat whose delayed literals come in another order.

use super::chart::Draft;
use crate::machine::{Machine, Stop};
use crate::tabling::Solutions;
use crate::term::{Cell, Functor};

/// Looks for a solution among `solutions`, whatever the order of its residue, and returns its
/// row. If it is new it is added, and `draft` loses any literals that were dropped.
pub fn enter_solution(
    m: &mut Machine,
    solutions: &mut Solutions,
    draft: &mut Draft,
) -> Result<Option<usize>, Stop> {
    if let [head, Cell::NIL] = [0, 1].map(|part| m.terms.arg(draft.clause, part)) {
        // The chart has already looked for a variant.
        solutions.push(&[head], Cell::NIL);
        return Ok(None);
    }
    m.reset_query();
    let clause = m.terms.load(draft.clause, &mut Vec::new());
    let mut residue = m.terms.list_items(clause).0;
    let head = residue.remove(0);
    let entered = solutions.enter_conditional(&mut m.terms, &[head], residue, |ancestors| {
        m.forest.descends_from(&draft.premises, ancestors)
    });
    let (row, is_new) = entered.map_err(|_| m.terms.cyclic_error())?;
    if is_new {
        let parts = [solutions.row(row)[0], solutions.residue(row)];
        draft.unabridged = Some(draft.clause);
        draft.clause = m.terms.store.intern(Functor::CONS, &parts);
    }
    Ok((!is_new).then_some(row as usize))
}
