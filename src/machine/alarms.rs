//! Setting alarms, and turning one that is due into an exception.
//!
//! A check of the limits that finds an alarm due stops with [`Stop::Alarm`]. Like a limit, that
//! passes through any query that the goal has opened, such as a look-ahead of the loop check. In
//! the query that set the alarm, it becomes an exception.

use super::code::{Barrier, BarrierKind};
use super::{Machine, Next, Stop};
use crate::host::alarms::{Due, Setter, Token};
use crate::term::{Cell, Record};

const TIME_BALL: &str = "time_limit_exceeded";
const STEPS_BALL: &str = "inference_limit_exceeded";
/// The steps of `library/time.pl` itself, which makes one call before a goal and one after.
const OWN_STEPS: u64 = 2;

impl Machine {
    /// Sets an alarm, in a choice point of its own. The barrier is for cutting that away.
    pub fn set_alarm(&mut self, due: Due) -> Cell {
        let (height, token) = (self.worker.choices.len(), Token::default());
        let setter = self.setter(height);
        self.budget.alarms.set(due, setter, &token);
        let unset = move |_: &mut Machine, _: &[Cell]| {
            drop(token);
            Ok(Next::Fail)
        };
        self.push_redo(&[], Box::new(unset));
        self.tick_for_alarms();
        self.barrier(BarrierKind::Cut, height)
    }

    /// Holds back the alarms, if there are any, until the barrier is cut to.
    pub fn raise_shield(&mut self) -> Cell {
        match self.budget.alarms.innermost() {
            Some(_) => self.set_alarm(Due::Never),
            None => self.barrier(BarrierKind::Cut, self.worker.choices.len()),
        }
    }

    /// When an alarm is due that allows a goal so many steps from now.
    pub fn after_steps(&self, allowed: u64) -> Due {
        Due::Steps(self.budget.steps().saturating_add(allowed).saturating_add(OWN_STEPS))
    }

    /// A goal with a limit on steps has succeeded. Says whether it has left a choice point. If it
    /// has, backtracking into that is allowed as many steps again.
    pub fn leave_step_limit(&mut self, barrier: Cell, allowed: u64) -> bool {
        let barrier = Barrier::from_cell(self.terms.deref(barrier));
        let Some(Barrier { height, .. }) = barrier else { return true };
        let setter = self.setter(height);
        // A consumer that was stored has left its alarm behind.
        let Some(mut alarm) = self.budget.alarms.take(setter) else { return true };
        if self.is_newest_choice(height) {
            self.cut(height);
            return false;
        }
        let set_again = move |m: &mut Machine, _: &[Cell]| {
            (alarm.due, alarm.setter) = (m.after_steps(allowed), m.setter(height));
            m.budget.alarms.set_again(alarm);
            m.tick_for_alarms();
            Ok(Next::Fail)
        };
        self.push_redo(&[], Box::new(set_again));
        true
    }

    /// A limit on steps has caught its exception. If that came from an outer limit, the outer
    /// goal must not run on for ever.
    pub fn renew_step_limits(&mut self) {
        self.budget.alarms.snooze(self.budget.steps() + OWN_STEPS);
        self.tick_for_alarms();
    }

    fn tick_for_alarms(&mut self) {
        let left = self.budget.alarms.steps_left(self.budget.steps());
        self.budget.tick_by(self.terms.work.saturating_add(left));
    }

    pub(super) fn setter(&self, height: usize) -> Setter {
        Setter { queries: self.outer_queries.len(), pulls: self.tabling.depth(), height }
    }

    /// Whether the running worker has set an alarm.
    pub(super) fn has_own_alarm(&self) -> bool {
        self.budget.alarms.innermost().is_some_and(|it| it == self.setter(it.height))
    }

    /// The exception for the alarm that is due, unless an outer query set it.
    pub(super) fn ring_alarm(&mut self) -> Option<Stop> {
        let place = self.budget.due_alarm()?;
        let due = self.budget.alarms.ring(place, self.outer_queries.len())?;
        let ball = if matches!(due, Due::Time(_)) { TIME_BALL } else { STEPS_BALL };
        Some(Stop::Throw(self.terms.atom(ball)))
    }

    /// Whether an alarm throws this ball. It is then no fault of the goal that it interrupts.
    pub(super) fn is_from_alarm(&mut self, ball: &Record) -> bool {
        self.terms.tentatively(|terms| {
            let ball = terms.recall(ball);
            terms.as_atom(ball).is_some_and(|it| [TIME_BALL, STEPS_BALL].contains(&terms.name(it)))
        })
    }
}
