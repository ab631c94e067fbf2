//! The limits that a user may set on a run.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::Clock;
use super::watchdog::{self, Deadlines};

/// When to give up on a query or a sentence.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The longest that it may run, by [`Limits::clock`].
    pub timeout: Option<Duration>,
    /// The most resolution steps that it may take. Work on large terms uses them up too.
    pub max_steps: Option<u64>,
    /// The most memory, in bytes, that the whole process may hold.
    pub max_memory: Option<u64>,
    /// Set this from any thread to stop it.
    pub interrupt: Arc<AtomicBool>,
    /// What measures the timeout.
    pub clock: Clock,
    pub(super) deadlines: Deadlines,
}

impl Limits {
    /// Runs `write`, which may block, without using up the timeout.
    pub fn untimed<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.timeout.is_some() { self.clock.untimed(write) } else { write() }
    }

    /// The limit, if any, that an engine with these limits or a clone of them has gone well past,
    /// in a step that it cannot interrupt. Ask from another thread. Only ending the process helps.
    pub fn overrun(&self) -> Option<Limit> {
        let late = self.deadlines.is_any_missed(&self.clock).then_some(Limit::Timeout);
        (self.memory_to_spare() == Some(0)).then_some(Limit::Memory).or(late)
    }

    /// How soon to ask for [`Limits::overrun`] again. It is sooner as the memory fills.
    pub fn watch_interval(&self) -> Duration {
        watchdog::interval(self.memory_to_spare())
    }

    fn memory_to_spare(&self) -> Option<u64> {
        let most = self.max_memory?;
        Some(watchdog::memory_to_spare(most, self.clock.host().memory_in_use().unwrap_or(0)))
    }

    /// Sets this thread's deadline, and returns the time from which its timeout runs.
    pub(super) fn start_run(&self) -> Duration {
        let Some(timeout) = self.timeout else { return Duration::ZERO };
        let now = self.clock.now();
        self.deadlines.set(now.saturating_add(timeout));
        now
    }

    pub(super) fn finish_run(&self) {
        if self.timeout.is_some() {
            self.deadlines.clear();
        }
    }
}

/// The limit that cut a run short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::timeout`].
    Timeout,
    /// [`Limits::max_steps`].
    Steps,
    /// [`Limits::max_memory`].
    Memory,
    /// [`Limits::interrupt`].
    Interrupt,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Limit::Timeout => "timeout",
            Limit::Steps => "max-steps",
            Limit::Memory => "max-memory",
            Limit::Interrupt => "interrupt",
        })
    }
}
