//! Noticing from outside that an engine has gone well past a limit.
//!
//! An engine checks its limits between steps. But one step, such as reading or copying a huge
//! term, can take seconds and gigabytes. Only another thread can see that happen.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::limits::memory_in_use;
use super::{Limit, Limits};

const GRACE: Duration = Duration::from_millis(700);
/// Between two of its own checks, an engine can take about this much.
const LEAST_MARGIN: u64 = 16 << 20;

/// When the work in hand on each thread should have ended.
#[derive(Clone, Debug, Default)]
pub struct Deadlines(Arc<Mutex<FxHashMap<ThreadId, Instant>>>);

impl Limits {
    /// The limit, if any, that an engine with these limits or a clone of them has gone well past,
    /// in a step that it cannot interrupt. Ask from another thread. Only ending the process helps.
    pub fn overrun(&self) -> Option<Limit> {
        let is_late =
            |deadline: &Instant| Instant::now().saturating_duration_since(*deadline) > GRACE;
        let is_full = |most: u64| memory_in_use() > most.saturating_add(LEAST_MARGIN.max(most / 6));
        let late = self.deadlines().values().any(is_late).then_some(Limit::Timeout);
        self.max_memory.is_some_and(is_full).then_some(Limit::Memory).or(late)
    }

    pub(super) fn start_work(&self, now: Instant) {
        if let Some(deadline) = self.timeout.and_then(|timeout| now.checked_add(timeout)) {
            self.deadlines().insert(thread::current().id(), deadline);
        }
    }

    pub(crate) fn end_work(&self) {
        if self.timeout.is_some() {
            self.deadlines().remove(&thread::current().id());
        }
    }

    fn deadlines(&self) -> MutexGuard<'_, FxHashMap<ThreadId, Instant>> {
        self.deadlines.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
