//! The machine's ticks, and what it does when it reaches a limit.
//!
//! The [`Budget`](crate::host::Budget) counts work, and says when a tick is due. At a tick the
//! machine checks the limits, collects garbage, and lets another task have its turn.

use super::meter::{Meter, effort};
use super::{Machine, Stop};
use crate::host::TICK;
use crate::program::PredId;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

impl Machine {
    /// Starts a load, a query or a sentence, to which the limits apply afresh.
    pub fn start_clock(&mut self) {
        self.budget.start(self.terms.work, effort(&self.terms));
        self.observer().run_started(self);
        if self.budget.lacks_clock() {
            (self.output.warn)(Diagnostic::warning(
                "this host has no clock, so there is no timeout",
            ));
        }
    }

    /// Counts a step, and says whether a tick is due.
    #[inline(always)]
    pub fn take_step(&mut self) -> bool {
        self.budget.take_step(&mut self.terms.work)
    }

    pub fn steps_taken(&self) -> u64 {
        self.budget.steps_taken()
    }

    pub fn steps_left(&self) -> u64 {
        self.budget.steps_left(effort(&self.terms))
    }

    /// Runs `job` with its own allowance of steps, which do not count towards the query's.
    pub fn with_own_steps<T>(&mut self, allowed: u64, job: impl FnOnce(&mut Machine) -> T) -> T {
        let account = self.budget.set_aside(allowed, effort(&self.terms));
        let result = job(self);
        self.budget.resume(account, self.terms.work, effort(&self.terms));
        result
    }

    /// Sets the time of the next tick.
    pub fn wind_clock(&mut self) {
        self.budget.schedule_tick(self.terms.work, effort(&self.terms));
    }

    /// The worker must be ready to backtrack. `calling` is the predicate that it will then call.
    #[cold]
    pub fn tick(&mut self, calling: Option<PredId>) -> Result<(), Stop> {
        calling.into_iter().for_each(|pred| self.observer().ticked(self, pred));
        self.see_to_limits(calling).inspect_err(|stop| {
            // The exception of an alarm comes from where the worker was about to go on.
            if let (Stop::Alarm, Some(choice)) = (stop, self.worker.choices.last()) {
                self.continuation = choice.frame;
            }
        })?;
        let is_overdue = self.worker.owner.is_some() && self.tabling.is_overdue(self.terms.work);
        // An alarm or a cleanup must see its goal through, so its task keeps its turn.
        if is_overdue && !self.has_own_alarm() && !self.has_own_cleanup() {
            self.preempt_if_due();
        }
        self.wind_clock();
        Ok(())
    }

    fn see_to_limits(&mut self, calling: Option<PredId>) -> Result<(), Stop> {
        self.check_limits()?;
        if self.worker.collect_if_due(&mut self.terms) {
            self.check_stack(calling)?;
        }
        self.tick_checked_call(TICK)
    }

    #[inline(always)]
    pub fn meter(&mut self) -> Meter<'_> {
        let Machine { terms, budget, output, flags, .. } = self;
        Meter { terms, budget, output, stack_limit: flags.stack_limit }
    }

    /// Passes on a stop. If it is for a limit, first notes what was growing, while that can still
    /// be seen. The methods that follow are those of [`Meter`], with this added.
    #[cold]
    pub fn noted(&mut self, stop: Stop) -> Stop {
        if matches!(stop, Stop::Limit(_)) {
            self.report_limit();
        }
        stop
    }

    #[inline]
    pub fn check_limits(&mut self) -> Result<(), Stop> {
        self.meter().check_limits().map_err(|stop| self.noted(stop))
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.meter().spend(work).map_err(|stop| self.noted(stop))
    }

    #[inline]
    pub fn make_room(&mut self, cells: usize) -> Result<(), Stop> {
        self.meter().make_room(cells).map_err(|stop| self.noted(stop))
    }

    #[inline]
    pub fn make_room_aside(&mut self, bytes: usize) -> Result<(), Stop> {
        self.meter().make_room_aside(bytes).map_err(|stop| self.noted(stop))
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
        self.report_limit();
        let culprit = self.terms.indicator(self.program[pred].functor);
        let parts = [self.terms.formal("resource_error", &["stack_overflow"], &[]).0, culprit];
        Stop::Throw(self.terms.compound(Atom::ERROR, &parts))
    }
}
