//! Noticing from outside that an engine has gone well past a limit.
//!
//! An engine checks its limits between steps. But one step, such as reading or copying a huge
//! term, can take seconds and gigabytes. Only another thread, the **watchdog**, can see that happen.
//! The library starts no such thread. The command line does, and ends the process when it must.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::Clock;

/// How long an engine is given to notice its own timeout.
const GRACE: Duration = Duration::from_millis(700);
/// Between two of its own checks, an engine can take about this much memory.
const LEAST_MARGIN: u64 = 16 << 20;
/// No step takes memory faster than this.
const BYTES_A_MILLISECOND: u64 = 8 << 20;

/// When the run on each thread should have ended, by that thread's time. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Deadlines(Arc<Mutex<FxHashMap<ThreadId, Duration>>>);

impl Deadlines {
    /// Sets this thread's deadline.
    pub fn set(&self, deadline: Duration) {
        self.lock().insert(thread::current().id(), deadline);
    }

    pub fn clear(&self) {
        self.lock().remove(&thread::current().id());
    }

    pub fn is_any_missed(&self, clock: &Clock) -> bool {
        let is_missed =
            |(&thread, &deadline)| clock.time_of(thread).saturating_sub(deadline) > GRACE;
        self.lock().iter().any(is_missed)
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<ThreadId, Duration>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// How much more a process may take, under a limit of `most` bytes, before the watchdog steps in.
pub fn memory_to_spare(most: u64, in_use: u64) -> u64 {
    most.saturating_add(LEAST_MARGIN.max(most / 6)).saturating_sub(in_use)
}

/// How long the watchdog may sleep: no longer than it would take to use up the spare memory.
pub fn interval(memory_to_spare: Option<u64>) -> Duration {
    Duration::from_millis((memory_to_spare.unwrap_or(u64::MAX) / BYTES_A_MILLISECOND).clamp(3, 100))
}
