//! The time that counts towards a timeout.
//!
//! That is the time on the wall, less two things that are not a query's doing: the time that its
//! thread waits for a reader to take output, and the time that the process is stopped, as by Ctrl-Z.
//!
//! A process is not told that it has been stopped. But if one thread reads the clock at a steady
//! pace, its **pulse**, then a long gap between two readings shows that it was.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Host, default_host};

/// What measures [`Limits::timeout`](crate::Limits::timeout). Its clones are the same clock. It
/// has its time from the [`Host`] of the engine that was last given it.
///
/// An engine leaves out the time that its own writes are blocked. Whoever prints its answers can
/// do the same:
///
/// ```
/// let (mut engine, mut limits) = (earlog::Engine::new(), earlog::Limits::default());
/// limits.timeout = Some(std::time::Duration::from_secs(5));
/// let clock = limits.clock.clone();
/// engine.set_limits(limits);
/// for answer in engine.query("between(1, 3, X)")? {
///     let answer = answer?;
///     clock.untimed(|| println!("{answer}"));
/// }
/// # Ok::<(), earlog::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Clock(Arc<Mutex<State>>);

struct State {
    /// Whose time it is: that of the engine which was last given this clock.
    host: Arc<dyn Host>,
    uptime: Uptime,
    waits: FxHashMap<ThreadId, Waits>,
}

impl Default for State {
    fn default() -> State {
        State { host: default_host(), uptime: Uptime::default(), waits: FxHashMap::default() }
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("State").field("uptime", &self.uptime).finish_non_exhaustive()
    }
}

impl Clock {
    /// The time that has counted for this thread since the clock was first read.
    pub fn now(&self) -> Duration {
        self.time_of(thread::current().id())
    }

    pub(super) fn time_of(&self, thread: ThreadId) -> Duration {
        let (state, uptime) = self.read();
        state.waits.get(&thread).map_or(uptime, |waits| waits.deduct_from(uptime))
    }

    /// Runs `write`, and stops this thread's time for as long as it is blocked.
    pub fn untimed<T>(&self, write: impl FnOnce() -> T) -> T {
        let update = |change: fn(&mut Waits, Duration)| {
            let (mut state, uptime) = self.read();
            change(state.waits.entry(thread::current().id()).or_default(), uptime);
        };
        update(Waits::begin);
        let result = write();
        update(Waits::end);
        result
    }

    /// Gives the clock its pulse, so that it leaves out the time that the process is stopped. This
    /// never returns, and needs a thread of its own.
    pub fn keep_pulse(&self) -> ! {
        self.expect_pulse();
        while self.host().sleep(PULSE).is_ok() {
            drop(self.read());
        }
        // A host that cannot wait has no pulse to give.
        self.read().0.uptime.has_pulse = false;
        loop {
            thread::park();
        }
    }

    /// Goes on from the time so far, by another host's clock.
    pub(super) fn follow(&self, host: &Arc<dyn Host>) {
        let (mut state, _) = self.read();
        (state.host, state.uptime.last_read) = (host.clone(), host.now());
    }

    pub(super) fn host(&self) -> Arc<dyn Host> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).host.clone()
    }

    /// Says that a thread is about to keep the pulse. The process may be stopped before it starts.
    pub fn expect_pulse(&self) {
        self.read().0.uptime.has_pulse = true;
    }

    fn read(&self) -> (MutexGuard<'_, State>, Duration) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let now = state.host.now().unwrap_or_default();
        let uptime = state.uptime.at(now);
        (state, uptime)
    }
}

const PULSE: Duration = Duration::from_millis(15);

/// How long the process has been running, and not stopped.
#[derive(Debug, Default)]
struct Uptime {
    total: Duration,
    last_read: Option<Duration>,
    has_pulse: bool,
}

impl Uptime {
    fn at(&mut self, now: Duration) -> Duration {
        let gap =
            self.last_read.replace(now).map_or(Duration::ZERO, |last| now.saturating_sub(last));
        // A stop counts as one beat, so that time passes even on a system that makes every beat late.
        self.total += if self.has_pulse && gap > 3 * PULSE { PULSE } else { gap };
        self.total
    }
}

/// How long one thread has been blocked on output. The times are readings of [`Uptime`].
#[derive(Debug, Default)]
struct Waits {
    total: Duration,
    /// How many writes are in progress, each inside the one before, and when the first began.
    depth: usize,
    since: Duration,
}

impl Waits {
    /// A write that is quicker than this was not blocked. It is work like any other, or else a
    /// loop that does little but write would run for many times its timeout.
    const SHORTEST: Duration = Duration::from_micros(250);

    fn begin(&mut self, now: Duration) {
        if self.depth == 0 {
            self.since = now;
        }
        self.depth += 1;
    }

    fn end(&mut self, now: Duration) {
        self.depth -= 1;
        if self.depth == 0 && now - self.since >= Waits::SHORTEST {
            self.total += now - self.since;
        }
    }

    fn deduct_from(&self, now: Duration) -> Duration {
        (if self.depth > 0 { self.since } else { now }) - self.total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ms(count: u64) -> Duration {
        Duration::from_millis(count)
    }

    #[test]
    fn only_a_clock_with_a_pulse_takes_a_gap_for_a_stop() {
        for (has_pulse, expected) in [(false, ms(5030)), (true, ms(30) + PULSE)] {
            let mut uptime = Uptime { has_pulse, ..Uptime::default() };
            let readings = [0, 20, 5020, 5030].map(|time| uptime.at(ms(time)));
            assert_eq!(readings[3], expected);
        }
    }

    #[test]
    fn a_blocked_write_is_left_out_once_and_a_quick_one_counts() {
        let mut waits = Waits::default();
        waits.begin(ms(10));
        waits.begin(ms(11));
        assert_eq!(waits.deduct_from(ms(500)), ms(10));
        waits.end(ms(1000));
        waits.end(ms(1010));
        waits.begin(ms(1020));
        waits.end(ms(1020) + Waits::SHORTEST / 2);
        assert_eq!(waits.deduct_from(ms(1030)), ms(30));
    }
}
