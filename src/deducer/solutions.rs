//! Telling a new solution from one that is covered, or that repeats another in another order.

use super::chart::{Draft, ItemId};
use super::literal::{Facts, examine};
use super::rules::Tag;
use super::workspace::Workspace;
use crate::machine::{Machine, Stop};
use crate::program::{Blocking, Strategy};
use crate::tabling::Solutions;
use crate::term::{Atom, Cell, Functor};

impl Workspace {
    /// Admits a solution, unless an earlier one blocks it. Those of its table so far are `rows`,
    /// and `items` has the item of each.
    pub(super) fn admit_solution(
        &mut self,
        m: &mut Machine,
        (draft, body): (&mut Draft, &[Facts]),
        (rows, items): (&mut Solutions, &[ItemId]),
    ) -> Result<Option<ItemId>, Stop> {
        let offered = self.prunes(m, draft).then(|| self.pruner.offer(m, draft)).transpose()?;
        if let Some((_, Some(general))) = offered {
            self.block(m, draft, general);
            self.amend_event(|event| event.is_entailed = true);
            return Ok(None);
        }
        let earlier = enter_solution(m, rows, draft)?.map(|row| items[row]);
        let item = earlier.unwrap_or_else(|| self.admit(m, draft, body, Tag::Solution));
        match earlier {
            Some(earlier) => self.block(m, draft, earlier),
            None => rows.nodes.push(self.chart[item].node),
        }
        if let Some((place, _)) = offered {
            let withdrawn = self.pruner.name(place, item).into_iter().map(ItemId::number).collect();
            self.amend_event(|event| event.withdraws = withdrawn);
        }
        Ok(earlier.is_none().then_some(item))
    }

    /// Whether a solution is compared with the others by entailment. The query's own are, only if
    /// it is a tabled call.
    fn prunes(&self, m: &mut Machine, draft: &Draft) -> bool {
        if m.mode.counting || self.keeps_derivations {
            return false;
        }
        let (head, subsumes) =
            (m.terms.arg(draft.clause, 0), m.options.blocking == Some(Blocking::Subsumption));
        let is_pruned = |m: &mut Machine, literal: Cell| {
            let Some((pred, _)) = m.callee(literal) else { return false };
            let may_tell_apart =
                m.program[pred].summary.as_ref().is_some_and(|it| it.may_tell_apart);
            m.program[pred].has_pruned_tables() || subsumes && may_tell_apart
        };
        if draft.table == 0 {
            return self.strategy != Strategy::Earley
                && is_pruned(m, head)
                && examine(m, head).is_tabled;
        }
        if m.terms.args_of::<2>(head, Atom::COMMA).is_none() {
            return is_pruned(m, head);
        }
        m.terms.operands(head, Atom::COMMA).into_iter().any(|literal| is_pruned(m, literal))
    }
}

/// Looks for a solution among `solutions`, whatever the order of its residue, and returns its
/// row. If it is new it is added, and `draft` loses any literals that were dropped.
fn enter_solution(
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
