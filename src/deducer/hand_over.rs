//! A shortcut: letting the machine finish a clause about which the rules have nothing to choose.
//!
//! `memo_first` only decides which literals go through tables. Once none of a clause's literals can
//! reach one, all that is left is to work on its constraints. A count takes every derivation, in
//! whatever order, so the machine can do that without storing each step.

use super::chart::ItemId;
use super::delegate::Batch;
use super::literal::Facts;
use super::rules::Hooks;
use super::turns::{Turns, in_turn, is_order_free};
use super::workspace::Workspace;
use crate::machine::{Machine, Stop};
use crate::program::{Agenda, Shortcut, Strategy, Tabling};
use crate::term::{Atom, Cell};

impl Workspace {
    /// Whether the options allow the shortcut. A trace shows every step.
    pub fn may_hand_over(&self, m: &Machine) -> bool {
        let options = &m.options;
        m.mode.counting
            && self.events.is_none()
            && m.shortcuts.has(Shortcut::HandOver)
            && !m.parts.get().is_some_and(Hooks::any)
            && self.strategy == Strategy::Lemma
            && options.control.as_deref() == Some("memo_first")
            && matches!(options.select.as_deref(), None | Some("leftmost"))
            && options.agenda.unwrap_or_default() == Agenda::Auto
            && matches!(options.tabling, None | Some(Tabling::Auto | Tabling::Eager))
    }

    /// Derives a clause from each solution of an item's whole body.
    pub(super) fn finish_by_machine(
        &mut self,
        m: &mut Machine,
        item: ItemId,
        selected: usize,
        body: &[Facts],
    ) -> Result<Batch, Stop> {
        let mut opened = self.open(m, item);
        let literal = opened.selected[0];
        let goal = |place| if place == selected { literal } else { opened.take(m, place) };
        let order = if is_order_free(body) { (0..body.len()).collect() } else { in_turn(body) };
        let goals: Vec<Cell> = order.into_iter().map(goal).collect();
        let (goal, head) = (m.terms.conjunction(&goals), opened.remainder(m).head);
        let template = m.terms.list(&[Atom::TRUE.into(), literal, Cell::NIL, head]);
        let first = m.first_answer(goal, template)?;
        self.take_batch(m, item, Turns::default(), &opened.taken, first)
    }
}
