//! The clock, and the limits that it enforces.
//!
//! Time is counted in *work*: one unit for a resolution step, and one for each cell that a
//! whole-term operation visits. Every so many units the machine *ticks*: it checks the limits,
//! collects garbage, and lets another task have its turn.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::effort::Meter;
use super::{Machine, Stop};
use crate::explain::growth::Watch;
use crate::host::Clock;
use crate::host::memory::{self, memory_in_use};
use crate::program::PredId;
use crate::term::{Atom, Cell, Store};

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
    pub deadlines: crate::host::overrun::Deadlines,
}

impl Limits {
    /// Runs `write`, which may block, without using up the timeout.
    pub fn untimed<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.timeout.is_some() { self.clock.untimed(write) } else { write() }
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

/// The limits, as they apply to the query that is running.
pub struct Budget {
    pub limits: Limits,
    /// When the query began by the limits' clock, if it has a timeout.
    started: Duration,
    /// The machine's step count when the query began.
    first_step: u64,
    pub(crate) meter: Meter,
    /// Asking the system for the memory in use is too slow to do at every tick.
    next_memory_check: Instant,
    /// What has been printed should not wait for the end of a long search.
    next_flush: Instant,
    /// The work that built-ins have reported since one of them last checked the limits.
    spent_unchecked: u64,
    pub watch: Watch,
    /// After the memory limit has been hit, the allocator may keep what was freed. Using that
    /// again takes no more.
    has_been_full: bool,
    memory_at_start: u64,
}

impl Budget {
    fn is_late(&self) -> bool {
        let Limits { timeout, clock, .. } = &self.limits;
        timeout.is_some_and(|timeout| clock.now().saturating_sub(self.started) > timeout)
    }

    /// Whether taking `more` bytes would pass the memory limit. It stops a tenth short, since a
    /// table that grows takes its new size at one go.
    fn is_full(&mut self, more: u64) -> bool {
        let allowed =
            |most: u64| (most - most / 10).max(self.memory_at_start.min(most) + most / 20);
        // Some of what is asked for will come out of what the allocator has kept.
        let kept = self.limits.max_memory.filter(|&most| self.memory_at_start > most / 2);
        let more = more.saturating_sub(kept.unwrap_or(0) / 10);
        let is_full = self
            .limits
            .max_memory
            .is_some_and(|most| memory_in_use().saturating_add(more) > allowed(most));
        self.has_been_full |= is_full;
        is_full
    }

    /// The limit that forbids going on with a long step, and taking `more` bytes for it.
    pub fn objection(&mut self, more: usize) -> Option<Limit> {
        if self.limits.interrupt.load(Ordering::Relaxed) {
            Some(Limit::Interrupt)
        } else if self.is_late() {
            Some(Limit::Timeout)
        } else {
            (more > 0 && self.is_full(more as u64)).then_some(Limit::Memory)
        }
    }
}

impl Default for Budget {
    fn default() -> Budget {
        let now = Instant::now();
        Budget {
            limits: Limits::default(),
            started: Duration::ZERO,
            first_step: 0,
            meter: Meter::default(),
            next_memory_check: now,
            next_flush: now,
            spent_unchecked: 0,
            watch: Watch::default(),
            has_been_full: false,
            memory_at_start: 0,
        }
    }
}

const TICK: u64 = 1 << 12;
const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(2);
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

impl Machine {
    pub fn start_clock(&mut self) {
        let now = Instant::now();
        (self.budget.started, self.budget.first_step) =
            (self.budget.limits.start_work(), self.steps);
        self.budget.next_memory_check = now + MEMORY_CHECK_INTERVAL;
        self.budget.meter = Meter::start(&self.terms);
        self.start_watch();
        self.streams.look_again();
        if self.budget.limits.max_memory.is_some() {
            memory::prepare();
        }
        if self.budget.has_been_full {
            self.budget.memory_at_start = memory_in_use();
        }
        self.wind_clock();
    }

    /// Counts a step, and says whether a tick is due.
    #[inline(always)]
    pub fn take_step(&mut self) -> bool {
        self.steps += 1;
        self.terms.work += 1;
        self.terms.work > self.next_tick
    }

    pub fn steps_taken(&self) -> u64 {
        self.steps - self.budget.first_step
    }

    pub fn steps_left(&self) -> u64 {
        let Budget { limits, meter, .. } = &self.budget;
        let used = || self.steps_taken().max(meter.steps(&self.terms));
        limits.max_steps.map_or(u64::MAX, |most| most.saturating_sub(used()))
    }

    /// The cells that may yet be visited within the limit on steps.
    pub fn effort_left(&self) -> u64 {
        self.budget.meter.cells_left(&self.terms, self.budget.limits.max_steps)
    }

    /// Runs `job` with its own allowance of steps, which do not count towards the query's.
    pub fn with_own_steps<T>(&mut self, allowed: u64, job: impl FnOnce(&mut Machine) -> T) -> T {
        let steps = self.steps;
        let first_step = std::mem::replace(&mut self.budget.first_step, steps);
        let max_steps = self.budget.limits.max_steps.replace(allowed);
        let meter = std::mem::replace(&mut self.budget.meter, Meter::start(&self.terms));
        let result = job(self);
        self.budget.meter = meter;
        (self.steps, self.budget.first_step) = (steps, first_step);
        self.budget.limits.max_steps = max_steps;
        self.next_tick = self.next_tick.min(self.terms.work.saturating_add(self.steps_left()));
        result
    }

    pub fn wind_clock(&mut self) {
        self.next_tick = self.terms.work + TICK.min(self.steps_left().div_ceil(4));
    }

    /// The worker must be ready to backtrack. `calling` is the predicate that it will then call.
    #[cold]
    pub fn tick(&mut self, calling: Option<PredId>) -> Result<(), Stop> {
        calling.into_iter().for_each(|pred| self.sample_call(pred));
        self.check_limits()?;
        if self.worker.collect_if_due(&mut self.terms) {
            self.check_stack(calling)?;
        }
        self.tick_checked_call(TICK)?;
        self.preempt_if_due();
        self.wind_clock();
        Ok(())
    }

    pub fn check_limits(&mut self) -> Result<(), Stop> {
        let (now, steps_left) = (Instant::now(), self.steps_left());
        if self.budget.limits.interrupt.load(Ordering::Relaxed) {
            return Err(self.stop_at(Limit::Interrupt));
        } else if steps_left == 0 {
            return Err(self.stop_at(Limit::Steps));
        } else if self.budget.is_late() {
            return Err(self.stop_at(Limit::Timeout));
        } else if now < self.budget.next_memory_check {
            return Ok(());
        }
        self.budget.next_memory_check = now + MEMORY_CHECK_INTERVAL;
        if self.terms.store.len() > Store::CAPACITY || self.budget.is_full(0) {
            return Err(self.stop_at(Limit::Memory));
        } else if now < self.budget.next_flush {
            return Ok(());
        }
        self.budget.next_flush = now + FLUSH_INTERVAL;
        self.flush_output()
    }

    #[cold]
    pub fn stop_at(&mut self, limit: Limit) -> Stop {
        if limit == Limit::Timeout {
            self.budget.limits.end_work();
        }
        self.note_growth();
        Stop::Limit(limit)
    }

    /// For a built-in that is about to build `cells` cells at one go.
    pub fn make_room(&mut self, cells: usize) -> Result<(), Stop> {
        const NEGLIGIBLE: usize = 1 << 16;
        let bytes = (cells as u64).saturating_mul(size_of::<Cell>() as u64);
        self.terms.work += cells.min(NEGLIGIBLE) as u64;
        if cells < NEGLIGIBLE {
            Ok(())
        } else if bytes > self.flags.stack_limit {
            Err(self.terms.formal("resource_error", &["term_size"], &[]).into())
        } else {
            self.make_room_aside(bytes as usize)
        }
    }

    /// For a built-in that is about to take `bytes` for its own use, as for a copy of a text.
    #[inline]
    pub fn make_room_aside(&mut self, bytes: usize) -> Result<(), Stop> {
        const NEGLIGIBLE: usize = 1 << 19;
        if bytes < NEGLIGIBLE {
            return Ok(());
        }
        self.terms.add_effort(bytes / size_of::<Cell>());
        if self.effort_left() == 0 {
            return Err(self.stop_at(Limit::Steps));
        }
        self.budget.objection(bytes).map_or(Ok(()), |limit| Err(self.stop_at(limit)))
    }

    /// Adds to the work of a built-in that may run for long, and checks the limits now and then.
    /// Unlike a tick, it moves no term.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.budget.spent_unchecked += work as u64;
        self.terms.work += work as u64;
        if self.budget.spent_unchecked < TICK {
            return Ok(());
        }
        self.budget.spent_unchecked = 0;
        self.check_limits()
    }

    /// For a built-in that is building a text of which it has, or is about to have, `bytes`.
    pub fn check_text_size(&mut self, bytes: usize) -> Result<(), Stop> {
        if bytes as u64 > self.flags.stack_limit {
            return Err(self.terms.formal("resource_error", &["term_size"], &[]).into());
        }
        self.spend(1 + bytes / (1 << 16))
    }

    /// Endless recursion ends in an error that a program can catch, long before memory runs out.
    fn check_stack(&mut self, calling: Option<PredId>) -> Result<(), Stop> {
        let bytes =
            self.terms.heap.len() * size_of::<Cell>() + size_of_val(self.worker.choices.as_slice());
        let Some(pred) = calling.filter(|_| bytes as u64 > self.flags.stack_limit) else {
            return Ok(());
        };
        if let Some(choice) = self.worker.choices.last() {
            self.continuation = choice.frame;
        }
        Err(self.stack_overflow(pred))
    }

    #[cold]
    pub fn stack_overflow(&mut self, pred: PredId) -> Stop {
        self.note_growth();
        let culprit = self.terms.indicator(self.program[pred].functor);
        let parts = [self.terms.formal("resource_error", &["stack_overflow"], &[]).0, culprit];
        Stop::Throw(self.terms.compound(Atom::ERROR, &parts))
    }
}
