//! Noticing from outside that an engine has gone well past a limit.
//!
//! An engine checks its limits between steps. But one step, such as reading or copying a huge
//! term, can take seconds and gigabytes. Only another thread can see that happen.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::memory::memory_in_use;
use crate::machine::{Limit, Limits};

const GRACE: Duration = Duration::from_millis(700);
/// Between two of its own checks, an engine can take about this much.
const LEAST_MARGIN: u64 = 16 << 20;

/// When the work in hand on each thread should have ended, by that thread's time.
#[derive(Clone, Debug, Default)]
pub struct Deadlines(Arc<Mutex<FxHashMap<ThreadId, Duration>>>);

impl Limits {
    /// The limit, if any, that an engine with these limits or a clone of them has gone well past,
    /// in a step that it cannot interrupt. Ask from another thread. Only ending the process helps.
    pub fn overrun(&self) -> Option<Limit> {
        let is_late = |(&thread, &deadline): (&ThreadId, &Duration)| {
            self.clock.time_of(thread).saturating_sub(deadline) > GRACE
        };
        let late = self.deadlines().iter().any(is_late).then_some(Limit::Timeout);
        (self.memory_to_spare() == Some(0)).then_some(Limit::Memory).or(late)
    }

    /// How soon to ask for [`Limits::overrun`] again. It is sooner as the memory fills.
    pub fn watch_interval(&self) -> Duration {
        /// No step takes memory faster than this.
        const BYTES_A_MILLISECOND: u64 = 8 << 20;
        let spare = self.memory_to_spare().unwrap_or(u64::MAX);
        Duration::from_millis((spare / BYTES_A_MILLISECOND).clamp(3, 100))
    }

    fn memory_to_spare(&self) -> Option<u64> {
        let most = self.max_memory?;
        Some(most.saturating_add(LEAST_MARGIN.max(most / 6)).saturating_sub(memory_in_use()))
    }

    /// Sets this thread's deadline, and returns the time from which its timeout runs.
    pub fn start_work(&self) -> Duration {
        let Some(timeout) = self.timeout else { return Duration::ZERO };
        let now = self.clock.now();
        self.deadlines().insert(thread::current().id(), now.saturating_add(timeout));
        now
    }

    pub(crate) fn end_work(&self) {
        if self.timeout.is_some() {
            self.deadlines().remove(&thread::current().id());
        }
    }

    fn deadlines(&self) -> MutexGuard<'_, FxHashMap<ThreadId, Duration>> {
        self.deadlines.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
