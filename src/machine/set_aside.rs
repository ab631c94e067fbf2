//! A search that is set aside between two answers, and may be dropped with cleanups still waiting.

use std::sync::{Arc, Mutex};

use super::Machine;
use super::worker::Worker;
use crate::term::Pin;

/// The worker of a query that is not running.
#[derive(Default)]
pub(super) struct SetAside {
    pub worker: Worker,
    pub keeper: Option<Keeper>,
}

impl Drop for SetAside {
    fn drop(&mut self) {
        if let Some(Keeper { dropped, pin, has_own_limits }) = self.keeper.take()
            && self.worker.choices.iter().any(|choice| choice.cleanup().is_some())
            && let Ok(mut dropped) = dropped.0.lock()
        {
            let worker = std::mem::take(&mut self.worker);
            dropped.push(DroppedSearch { worker, has_own_limits, _pin: pin });
        }
    }
}

/// Whoever drops a search has no machine at hand, so its worker is left here for the machine.
#[derive(Clone, Default)]
struct Dropped(Arc<Mutex<Vec<DroppedSearch>>>);

struct DroppedSearch {
    worker: Worker,
    has_own_limits: bool,
    _pin: Pin,
}

pub(super) struct Keeper {
    dropped: Dropped,
    pin: Pin,
    /// Whether the search is a whole query, and not a part of the one that is running.
    has_own_limits: bool,
}

impl Machine {
    /// What a search that is being set aside needs, so that dropping it does not lose its cleanups.
    pub(super) fn cleanup_keeper(&mut self, has_own_limits: bool) -> Option<Keeper> {
        if !self.mode.has_cleanups {
            return None;
        }
        let dropped = self.parts.get_mut::<Dropped>().clone();
        Some(Keeper { dropped, pin: self.terms.pin(), has_own_limits })
    }

    /// Runs the cleanups of the searches that were dropped while they were set aside.
    pub(super) fn clean_up_dropped(&mut self) {
        let Some(Dropped(dropped)) = self.parts.get() else { return };
        let dropped = dropped.lock().map(|mut it| std::mem::take(&mut *it)).unwrap_or_default();
        for mut search in dropped {
            if search.has_own_limits {
                self.start_clock();
            }
            self.open_query();
            self.worker.switch(&mut self.terms.heap, &mut search.worker);
            self.close_query();
        }
    }
}
