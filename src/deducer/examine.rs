//! Looking over a clause's body, and deciding whether the machine must take its next literal.

use super::literal::{Facts, Kind};
use super::turns::{Turns, due, in_reach};
use super::workspace::Workspace;
use crate::machine::{Machine, Stop};
use crate::program::{Logic, Strategy};
use crate::term::Cell;

impl Workspace {
    /// The literals of a stored clause's body, each with its turn. Uses the heap.
    pub(super) fn examine_body(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        turns: &Turns,
    ) -> Result<Vec<Facts>, Stop> {
        let mut body = self.classes.body(m, clause)?;
        if !turns.is_left_to_right() {
            for place in turns.sleepers() {
                body.get_mut(place).into_iter().for_each(|it| it.is_delayed |= it.is_solvers);
            }
            if m.terms.types.is_some() {
                self.classes.wake_by_types(m, &mut body)?;
            }
            turns.assign(&mut body);
        }
        if body.iter().any(|literal| literal.is_solvers) {
            self.settled.mark_urgent(m, (clause, turns), &mut body)?;
        }
        if let Some(place) = due(&body)
            && (self.observer.as_ref().is_some_and(|it| it.prefers_machine(m, &body, place))
                || self.needs_machine(m, &body, place))
        {
            body[place].hand_over();
        }
        Ok(body)
    }

    /// Whether only the machine would wake the sleepers when Prolog does, during the call at `place`.
    fn needs_machine(&mut self, m: &mut Machine, body: &[Facts], place: usize) -> bool {
        let literal = body[place];
        if literal.turn == 0 || self.classes.logic == Logic::Pure || literal.kind == Kind::Compound
        {
            return false;
        }
        let sleepers = (0..body.len()).filter(|&other| body[other].turn < literal.turn).collect();
        let mut sleepers = in_reach(&m.terms, literal.term, sleepers, |place| body[place].term);
        // A solver's constraints need no care: they go into the table's key, and their order is free.
        sleepers.retain(|&other| !body[other].is_solvers);
        let minds_order = sleepers.iter().any(|&other| self.minds_order(m, body[other]));
        // Of two that wake at once, the first is the one whose variable happened to be bound first.
        if minds_order && sleepers.len() > 1 {
            return true;
        }
        // A call that is solved apart from its caller does not see the caller's sleepers. That is
        // right only if the program, or its control rule, has asked for a table.
        let Kind::Clauses(pred) = literal.kind else { return false };
        let is_apart = m.program[pred].table.is_none()
            && m.program.summary(pred).has_rule
            && (self.strategy == Strategy::Earley || literal.is_tabled && !self.rules.controls(m));
        is_apart
            && !sleepers.is_empty()
            && (minds_order || self.classes.logic_of(m, literal) != Logic::Pure)
    }

    /// Whether it could matter to a sleeper exactly when it is woken.
    fn minds_order(&mut self, m: &mut Machine, sleeper: Facts) -> bool {
        sleeper.has_effect
            || match self.classes.logic_of(m, sleeper) {
                Logic::Pure => false,
                // `freeze(X, X > 0)` waits for all that it needs, and `freeze(X, X > Y)` does not.
                Logic::Strict => {
                    sleeper.kind == Kind::Compound && m.terms.variables(sleeper.term).len() > 1
                }
                Logic::Extralogical => true,
            }
    }
}
