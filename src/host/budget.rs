//! What the running query has used, set against its limits.
//!
//! Reading the clock costs more than a resolution step, so the limits are not checked at each one.
//! The engine counts its **work**: one unit for a step, and one for each cell that a whole-term
//! operation visits. Every [`TICK`] units, a **tick** is due, and only then does it look.
//!
//! Invariant: ticks go by work alone, never by the clock. So a query does the same on any machine,
//! and stops at the same place under a limit on steps.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::alarms::Alarms;
use super::effort::{Allowance, Effort};
use super::{Host, Limit, Limits};

/// The most work between two checks of the limits.
pub const TICK: u64 = 1 << 12;
/// Asking the system for the memory in use is too slow to do at every tick.
const MEMORY_CHECK_INTERVAL: Duration = Duration::from_millis(2);
/// What has been printed should not wait for the end of a long search.
const FLUSH_INTERVAL: Duration = Duration::from_millis(20);

/// The limits, as they apply to one **run**: a load, a query or a sentence.
pub struct Budget {
    pub limits: Limits,
    pub alarms: Alarms,
    host: Arc<dyn Host>,
    /// The resolution steps since the engine was made.
    steps: u64,
    /// A tick is due when the work passes this.
    next_tick: u64,
    /// The work that built-ins have reported since one of them last checked the limits.
    spent_unchecked: u64,

    /// How many runs have started.
    runs: u64,
    /// When this run began by the limits' clock, if it has a timeout.
    started: Duration,
    /// The value of `steps` when it began.
    first_step: u64,
    allowance: Allowance,

    /// These two are by the host's clock.
    next_memory_check: Duration,
    next_flush: Duration,
    /// Whether any run has hit the limit on memory. If so, `memory_at_start` is what the process
    /// held when this one began, and otherwise it is 0.
    has_been_full: bool,
    memory_at_start: u64,
}

/// A run's count of steps, set aside by [`Budget::set_aside`].
pub struct Account {
    steps: u64,
    first_step: u64,
    max_steps: Option<u64>,
    allowance: Allowance,
}

impl Budget {
    pub fn new(host: Arc<dyn Host>) -> Budget {
        Budget {
            limits: Limits::default(),
            alarms: Alarms::default(),
            host,
            steps: 0,
            next_tick: 0,
            spent_unchecked: 0,
            runs: 0,
            started: Duration::ZERO,
            first_step: 0,
            allowance: Allowance::default(),
            next_memory_check: Duration::ZERO,
            next_flush: Duration::ZERO,
            has_been_full: false,
            memory_at_start: 0,
        }
    }

    pub fn host(&self) -> &dyn Host {
        &*self.host
    }

    /// The time by the host's clock, which stands still if there is none.
    pub fn host_time(&self) -> Duration {
        self.host.now().unwrap_or_default()
    }

    pub fn set_limits(&mut self, limits: Limits) {
        limits.clock.follow(&self.host);
        self.limits = limits;
        if self.limits.max_memory.is_some() {
            // The first reading may open a file, and later a program may have left no descriptor.
            self.memory_in_use();
        }
    }

    /// Starts a run, to which the limits apply afresh.
    pub fn start(&mut self, work: u64, effort: Effort) {
        self.runs += 1;
        (self.started, self.first_step) = (self.limits.start_run(), self.steps);
        self.next_memory_check = self.host_time() + MEMORY_CHECK_INTERVAL;
        self.allowance = Allowance::starting_at(effort);
        if self.has_been_full {
            self.memory_at_start = self.memory_in_use();
        }
        self.schedule_tick(work, effort);
    }

    /// Tells the watchdog that the run is over, and so cannot be late.
    pub fn finish(&self) {
        self.limits.finish_run();
    }

    /// A number that changes when a run starts.
    pub fn run(&self) -> u64 {
        self.runs
    }

    /// Whether there is a timeout that the host has no means to measure.
    pub fn lacks_clock(&self) -> bool {
        self.limits.timeout.is_some() && self.host.now().is_none()
    }
}

/// Steps, work and effort.
impl Budget {
    /// Counts a step, adds it to `work`, and says whether a tick is due.
    #[inline(always)]
    pub fn take_step(&mut self, work: &mut u64) -> bool {
        self.steps += 1;
        *work += 1;
        *work > self.next_tick
    }

    /// Counts the steps of something other than resolution.
    pub fn add_steps(&mut self, steps: u64) {
        self.steps += steps;
    }

    /// Takes back the step of a call that is put off, and will be counted when it is made again.
    #[inline]
    pub fn refund_step(&mut self) {
        self.steps -= 1;
    }

    /// Notes the work of a built-in, and says whether it is time that it checked the limits.
    #[inline(always)]
    pub fn spend(&mut self, work: u64) -> bool {
        self.spent_unchecked += work;
        let is_due = self.spent_unchecked >= TICK;
        if is_due {
            self.spent_unchecked = 0;
        }
        is_due
    }

    /// A tick is due when the work passes this.
    #[inline(always)]
    pub fn next_tick(&self) -> u64 {
        self.next_tick
    }

    /// Ticks come closer together as the steps run out, so that a run stops at its limit.
    pub fn schedule_tick(&mut self, work: u64, effort: Effort) {
        let until_alarm = self.alarms.steps_left(self.steps);
        self.next_tick = work + TICK.min(self.steps_left(effort).div_ceil(4)).min(until_alarm);
    }

    /// Brings the next tick forward, if it was to come after this much work.
    pub fn tick_by(&mut self, work: u64) {
        self.next_tick = self.next_tick.min(work);
    }

    /// The steps since the engine was made.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The steps of this run.
    pub fn steps_taken(&self) -> u64 {
        self.steps - self.first_step
    }

    pub fn steps_left(&self, effort: Effort) -> u64 {
        let used = || self.steps_taken().max(self.allowance.steps_charged(effort));
        self.limits.max_steps.map_or(u64::MAX, |most| most.saturating_sub(used()))
    }

    /// The cells that may yet be visited within the limit on steps.
    pub fn effort_left(&self, effort: Effort) -> u64 {
        self.allowance.cells_left(effort, self.limits.max_steps)
    }

    /// Leaves some effort uncharged.
    pub fn waive(&mut self, cells: usize) {
        self.allowance.extend(cells);
    }

    /// Leaves all the effort so far uncharged.
    pub fn waive_all(&mut self, effort: Effort) {
        self.allowance = Allowance::starting_at(effort);
    }

    /// Starts a separate count of steps, with a limit of its own. Time and memory still count.
    pub fn set_aside(&mut self, allowed: u64, effort: Effort) -> Account {
        Account {
            steps: self.steps,
            first_step: std::mem::replace(&mut self.first_step, self.steps),
            max_steps: self.limits.max_steps.replace(allowed),
            allowance: std::mem::replace(&mut self.allowance, Allowance::starting_at(effort)),
        }
    }

    /// Goes back to a count that was set aside, as if no step had been taken since.
    pub fn resume(&mut self, account: Account, work: u64, effort: Effort) {
        (self.steps, self.first_step) = (account.steps, account.first_step);
        (self.limits.max_steps, self.allowance) = (account.max_steps, account.allowance);
        self.next_tick = self.next_tick.min(work.saturating_add(self.steps_left(effort)));
    }
}

/// Checking the limits.
impl Budget {
    /// The check at a tick. If the run may go on, says whether its output is due to be flushed.
    pub fn check(&mut self, effort: Effort) -> Result<bool, Limit> {
        if self.is_interrupted() {
            return Err(Limit::Interrupt);
        } else if self.steps_left(effort) == 0 {
            return Err(Limit::Steps);
        } else if self.has_timed_out() {
            return Err(Limit::Timeout);
        }
        // With no clock to space them out, the slower checks are made every time.
        let now = self.host.now();
        let is_due = |next: &mut Duration, interval| {
            let Some(now) = now else { return true };
            let is_due = now >= *next;
            if is_due {
                *next = now + interval;
            }
            is_due
        };
        if !is_due(&mut self.next_memory_check, MEMORY_CHECK_INTERVAL) {
            Ok(false)
        } else if self.is_full(0) {
            Err(Limit::Memory)
        } else {
            Ok(is_due(&mut self.next_flush, FLUSH_INTERVAL))
        }
    }

    /// The place of an alarm that is due.
    pub fn due_alarm(&mut self) -> Option<usize> {
        let place = self.alarms.due(self.steps, || self.host_time())?;
        self.alarms.keep_due(place);
        Some(place)
    }

    /// The limit that forbids going on with a long step, and taking `more` bytes for it.
    pub fn objection(&mut self, more: usize) -> Option<Limit> {
        if self.is_interrupted() {
            Some(Limit::Interrupt)
        } else if self.has_timed_out() {
            Some(Limit::Timeout)
        } else {
            (more > 0 && self.is_full(more as u64)).then_some(Limit::Memory)
        }
    }

    /// Whether less than half of the time and of the memory has gone.
    pub fn has_plenty(&self) -> bool {
        let Limits { timeout, clock, max_memory, .. } = &self.limits;
        timeout.is_none_or(|most| clock.now().saturating_sub(self.started) < most / 2)
            && max_memory.is_none_or(|most| self.memory_in_use() < most / 2)
    }

    fn is_interrupted(&self) -> bool {
        self.limits.interrupt.load(Ordering::Relaxed)
    }

    /// A run that has noticed its timeout is stopping, and the watchdog need not stop it.
    fn has_timed_out(&self) -> bool {
        let Limits { timeout, clock, .. } = &self.limits;
        let is_late = timeout.is_some_and(|most| clock.now().saturating_sub(self.started) > most);
        if is_late {
            self.finish();
        }
        is_late
    }

    /// Whether taking `more` bytes would pass the limit on memory.
    ///
    /// It stops a tenth short, since a table that grows takes its new size at one go. Once a run
    /// has hit the limit, the allocator may keep what that run freed, and the process looks full
    /// for ever. So a later run may always add a twentieth of the limit to what it started with.
    fn is_full(&mut self, more: u64) -> bool {
        let Some(most) = self.limits.max_memory else { return false };
        let allowed = (most - most / 10).max(self.memory_at_start.min(most) + most / 20);
        // Some of what is asked for will come out of what the allocator has kept.
        let reused = if self.memory_at_start > most / 2 { most / 10 } else { 0 };
        let is_full = self.memory_in_use().saturating_add(more.saturating_sub(reused)) > allowed;
        self.has_been_full |= is_full;
        is_full
    }

    /// In bytes, or 0 where the host does not say.
    pub fn memory_in_use(&self) -> u64 {
        self.host.memory_in_use().unwrap_or(0)
    }
}
