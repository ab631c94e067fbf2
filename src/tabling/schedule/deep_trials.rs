//! A shortcut: following a deep recursion to its end, with no caller stored.
//!
//! In `fib(N,F) :- …, fib(N1,F1), fib(N2,F2), …` each table can be completed as soon as those that
//! it calls are. But trials are limited in depth and in time. Once one caller has been stored, all
//! below it are too, and their tables stay incomplete to the end. So a pull that has done little
//! work of its own is given **grace**: its task is not paused, and it may start a trial far deeper.
//!
//! The work of a pull above it that completed is not its own. An endless task still uses up its
//! grace, and an endless recursion still reaches a limit, so every task gets its turn.

use super::{DEEPEST_TRIAL, Scheduler, Task};

/// A waiting caller takes about a kilobyte, so beyond this it is stored after all.
pub const DEEPEST_WITH_GRACE: usize = 1 << 13;
/// The time for which the pulls beyond [`DEEPEST_TRIAL`] may keep those below them waiting.
const PATIENCE: u64 = 1 << 26;

/// How much of its time a pull may spend before its grace ends.
#[derive(Clone, Copy, Default)]
pub struct Grace {
    started: u64,
    /// Without the shortcut, this is when it started.
    ends: u64,
    /// The depth to which its running task may start trials in any case.
    reach: usize,
}

impl Grace {
    /// For a pull that starts now, and may do so much work of its own.
    pub fn new(now: u64, own_work: u64) -> Grace {
        Grace { started: now, ends: now + own_work, reach: 0 }
    }

    #[inline(always)]
    pub(super) fn lasts(&self, now: u64) -> bool {
        now < self.ends
    }

    fn is_granted(&self) -> bool {
        self.ends > self.started
    }
}

impl Scheduler {
    /// Whether the innermost pull, which is past [`DEEPEST_TRIAL`], may start a trial all the same.
    pub(super) fn has_room_by_grace(&self, now: u64) -> bool {
        let (first, last) = (&self.stack[DEEPEST_TRIAL - 1].pull, &self.stack[self.depth - 1].pull);
        let is_patient = now < first.grace.started + PATIENCE.min(first.most_extension);
        self.depth < last.grace.reach
            || self.depth < DEEPEST_WITH_GRACE && last.grace.lasts(now) && is_patient
    }

    /// The innermost pull has just been started by the task of the one below.
    #[inline(always)]
    pub(super) fn inherit_reach(&mut self) {
        if let [.., outer, inner] = &mut self.stack[..self.depth] {
            inner.pull.grace.reach = outer.pull.grace.reach;
        }
    }

    /// A consumer that is resumed is on its way back up a recursion. What else it calls is likely
    /// to be shallow, so it gets trials even at the limit.
    #[inline(always)]
    pub(super) fn set_reach(&mut self, task: &Task) {
        let reach = self.depth.min(DEEPEST_WITH_GRACE) + DEEPEST_TRIAL;
        let grace = &mut self.top().pull.grace;
        grace.reach = if matches!(task, Task::Resume(_)) && grace.is_granted() { reach } else { 0 };
    }

    /// The innermost pull is about to end with its table complete. Its time is given back to the
    /// grace of the one below.
    #[inline(always)]
    pub(super) fn excuse_caller(&mut self, now: u64) {
        if let [.., outer, inner] = &mut self.stack[..self.depth]
            && outer.pull.grace.is_granted()
        {
            outer.pull.grace.ends += now.saturating_sub(inner.pull.grace.started);
        }
    }
}
