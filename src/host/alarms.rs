//! The limits that a program sets on its own goals, as by `call_with_time_limit/2`.
//!
//! An **alarm** is set for as long as its [`Token`] lives. The machine keeps that in a choice point
//! beneath the goal, so a cut, a failure or an exception takes the alarm away with no more ado.

use std::sync::{Arc, Weak};
use std::time::Duration;

/// The alarms, outermost first.
#[derive(Default)]
pub struct Alarms(Vec<Alarm>);

pub struct Alarm {
    pub due: Due,
    pub setter: Setter,
    token: Weak<()>,
    has_rung: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// By the host's clock.
    Time(Duration),
    /// Once the engine has taken this many steps.
    Steps(u64),
    /// A **shield**: it never rings, and holds back the alarms that were set before it.
    Never,
}

/// Who set an alarm: how many queries and pulls were in progress, and how many choice points it had.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Setter {
    pub queries: usize,
    pub pulls: usize,
    pub height: usize,
}

#[derive(Default)]
pub struct Token(Arc<()>);

impl Alarm {
    fn is_set(&self) -> bool {
        self.token.strong_count() > 0
    }
}

impl Alarms {
    pub fn set(&mut self, due: Due, setter: Setter, token: &Token) {
        self.set_again(Alarm { due, setter, token: Arc::downgrade(&token.0), has_rung: false });
    }

    pub fn set_again(&mut self, alarm: Alarm) {
        while self.0.pop_if(|alarm| !alarm.is_set()).is_some() {}
        self.0.push(Alarm { has_rung: false, ..alarm });
    }

    /// Takes out the innermost alarm, if it is this setter's.
    pub fn take(&mut self, setter: Setter) -> Option<Alarm> {
        while self.0.pop_if(|alarm| !alarm.is_set()).is_some() {}
        self.0.pop_if(|alarm| alarm.setter == setter)
    }

    /// Drops the alarms that were set with at least this many queries open.
    pub fn clear_from(&mut self, queries: usize) {
        self.0.retain(|alarm| alarm.setter.queries < queries);
    }

    pub fn innermost(&self) -> Option<Setter> {
        self.0.iter().rfind(|alarm| alarm.is_set()).map(|alarm| alarm.setter)
    }

    /// The alarms that no shield holds back, innermost first, each with its place.
    fn audible(&self) -> impl Iterator<Item = (usize, &Alarm)> {
        let set = self.0.iter().enumerate().rev().filter(|(_, alarm)| alarm.is_set());
        set.take_while(|(_, alarm)| alarm.due != Due::Never).filter(|(_, alarm)| !alarm.has_rung)
    }

    /// The place of the outermost alarm that is due.
    pub fn due(&self, steps: u64, now: impl Fn() -> Duration) -> Option<usize> {
        let is_due = |(_, alarm): &(usize, &Alarm)| match alarm.due {
            Due::Time(time) => now() >= time,
            Due::Steps(most) => steps >= most,
            Due::Never => false,
        };
        self.audible().filter(is_due).last().map(|(place, _)| place)
    }

    /// Keeps an alarm due, though a count of steps that was set aside may yet be taken back.
    pub fn keep_due(&mut self, place: usize) {
        if let Due::Steps(most) = &mut self.0[place].due {
            *most = 0;
        }
    }

    /// Rings an alarm, if it was set with this many queries open. Each rings only once.
    pub fn ring(&mut self, place: usize, queries: usize) -> Option<Due> {
        let alarm = self.0.get_mut(place).filter(|alarm| alarm.setter.queries >= queries)?;
        alarm.has_rung = true;
        Some(alarm.due)
    }

    /// Lets the alarms on steps that have rung ring again, at this count.
    pub fn snooze(&mut self, steps: u64) {
        for alarm in self.0.iter_mut().filter(|it| it.has_rung && matches!(it.due, Due::Steps(_))) {
            (alarm.due, alarm.has_rung) = (Due::Steps(steps), false);
        }
    }

    /// How many more steps may be taken before an alarm is due.
    pub fn steps_left(&self, steps: u64) -> u64 {
        let left = |(_, alarm): (usize, &Alarm)| match alarm.due {
            Due::Steps(most) => most.saturating_sub(steps),
            _ => u64::MAX,
        };
        self.audible().map(left).min().unwrap_or(u64::MAX)
    }
}
