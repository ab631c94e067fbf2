//! Queries that are parked between two answers, while the engine does other things.
//!
//! A parked query takes with it all that is its own: its worker, its tables and its forest. So no
//! other query or sentence meets a table that it has half filled, and to drop it frees them all.
//! What they still share is the program and the store. A pin keeps the stored terms that it knows,
//! and when it goes on, it first retires the tables that have gone stale in the meantime.

use super::Machine;
use super::loop_check::LoopCheck;
use super::parts::Shelf;
use super::set_aside::SetAside;
use crate::forest::Forest;
use crate::program::PredId;
use crate::tabling::Tabling;
use crate::term::Pin;

/// A query that is not running. The default is one that has not begun.
#[derive(Default)]
pub struct Parked {
    search: SetAside,
    tabling: Tabling,
    loop_check: LoopCheck,
    forest: Forest,
    transient_parts: Shelf,
    /// Whether its tables record their derivations. Once they do, they must go on doing so.
    is_recording: bool,
    /// When it was parked, by [`Changes`].
    since: u64,
    pin: Option<Pin>,
}

/// When the things that tables depend on last changed. Time here is a count of such changes.
#[derive(Default)]
pub struct Changes {
    now: u64,
    /// For each dynamic predicate, by its number.
    predicates: Vec<u64>,
    /// When all tables were last abolished, as they are by any change to the static program.
    everything: u64,
}

impl Changes {
    #[inline]
    pub fn note(&mut self, pred: PredId) {
        let place = pred.0 as usize;
        if self.predicates.len() <= place {
            self.predicates.resize(place + 1, 0);
        }
        self.now += 1;
        self.predicates[place] = self.now;
    }

    pub fn note_everything(&mut self) {
        self.now += 1;
        self.everything = self.now;
    }
}

impl Parked {
    /// Makes this the machine's query while `job` runs, and then parks it again. If `job` fails,
    /// the query cannot go on. No other query may be running.
    pub fn run<T, E>(
        &mut self,
        m: &mut Machine,
        job: impl FnOnce(&mut Machine) -> Result<T, E>,
    ) -> Result<T, E> {
        // A sentence may have been parsed since the last answer.
        m.program.read_as_written();
        m.set_counting(false);
        m.mode.recording |= self.is_recording;
        m.catch_up();
        m.open_query();
        self.exchange(m);
        match self.pin.take() {
            Some(_) => self.catch_up(m),
            None => m.reset_query(),
        }

        let result = job(m);
        if result.is_err() {
            m.reset_query();
        }

        (self.is_recording, self.since) = (m.mode.recording, m.changes.now);
        (self.pin, self.search.keeper) = (Some(m.terms.pin()), m.cleanup_keeper(true));
        self.exchange(m);
        m.close_query();
        result
    }

    fn exchange(&mut self, m: &mut Machine) {
        use std::mem::swap;
        m.worker.switch(&mut m.terms.heap, &mut self.search.worker);
        swap(&mut m.tabling, &mut self.tabling);
        swap(&mut m.loop_check, &mut self.loop_check);
        swap(&mut m.forest, &mut self.forest);
        m.parts.swap_transient(&mut self.transient_parts);
        m.learnt.forget_query();
    }

    /// Tells the query's tables, which are in the machine, what changed while it was parked.
    fn catch_up(&self, m: &mut Machine) {
        // The calls that it is in the middle of count on their predicates' summaries.
        m.program.analyse_again(&mut m.terms);
        let (changes, dependencies) = (&m.changes, &mut m.tabling.dependencies);
        if changes.everything > self.since {
            dependencies.abolish();
        } else if changes.now > self.since {
            let times = (0..).map(PredId).zip(&changes.predicates);
            for (pred, _) in times.filter(|&(_, &time)| time > self.since) {
                dependencies.note_change(pred);
            }
        }
    }
}
