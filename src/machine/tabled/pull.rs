//! Pulling: a caller waits, while the tasks that the scheduler hands out are run.
//!
//! The caller's worker is set aside whole, with its heap and choice points. Each task then starts
//! on an empty one. When a task has no choice point left, backtracking asks for the next.

use crate::machine::choices::Alternative;
use crate::machine::worker::Worker;
use crate::machine::{Machine, Next, Stop};
use crate::program::{Shortcut, Summary};
use crate::tabling::{
    DEEPEST_TRIAL, DEEPEST_WITH_GRACE, Ending, Grace, Paused, Pull, Purpose, Table, TableId, Task,
};

/// The work that a pull does before it lets its caller look at the table.
const SLICE: u64 = 1 << 15;
/// For a shortcut: the work of its own that a table's pull may do in any case.
const GRACE: u64 = 1 << 10;

/// The workers that are waiting, one for each pull in progress, and then some spare ones.
#[derive(Default)]
pub struct Callers(Vec<Worker>);

impl Callers {
    /// Frees the spare workers that have grown large. No pull may be in progress.
    pub fn shrink(&mut self) {
        self.0.truncate(DEEPEST_TRIAL);
        self.0.retain(|worker| worker.capacity() <= 1 << 12);
    }

    /// The worker at `depth` is spare again. It is kept, so that the next pull need not allocate.
    /// But there may be many deep ones, so those are kept only if they are small.
    #[inline]
    fn release(&mut self, depth: usize) {
        if depth >= DEEPEST_TRIAL && self.0[depth].capacity() > 1 << 9 {
            self.0[depth] = Worker::default();
        }
        if self.0.len() > depth + DEEPEST_WITH_GRACE {
            self.0.pop();
        }
    }
}

impl Machine {
    /// Sets the running worker aside, to work on `table`. Its newest choice point is the one that
    /// wants the table, and is tried again when the pull ends.
    pub(super) fn pull(&mut self, table: TableId, purpose: Purpose) -> Result<Next, Stop> {
        tracing::debug!(target: "earlog::tabling", "pull {}", self.describe_table(table));
        // A caller that is dear to store is worth a longer trial. Near the limit on steps, short
        // slices let the last solutions out.
        let most_extension = self.steps_left() / 4;
        let slice = (SLICE + self.terms.heap.len() as u64).min(most_extension);
        let (caller, deadline) = (self.worker.owner, self.terms.work + slice + 1);
        let has_grace = caller.is_some() && self.shortcuts.has(Shortcut::DeepTrials);
        let grace = Grace::new(self.terms.work, if has_grace { GRACE.min(slice) } else { 0 });
        if self.callers.0.len() == self.tabling.depth() {
            self.callers.0.push(Worker::default());
        }
        self.swap_with_caller();
        let pull = Pull { table, caller, purpose, deadline, most_extension, grace };
        match self.tabling.start_pull(pull) {
            Some(task) => self.start_task(task),
            None => {
                self.restart_worker(Some(table));
                self.next_task()
            }
        }
    }

    /// The running task is over. Starts the next, or goes back to the caller.
    pub(in crate::machine) fn next_task(&mut self) -> Result<Next, Stop> {
        let may_finish_late = |table: &Table| {
            let summary = self.program[table.pred].summary.as_ref();
            self.shortcuts.has(Shortcut::LargeCycles)
                && !self.routes.has_modes
                && summary.is_some_and(|summary| summary.has_finite_tables)
        };
        match self.tabling.next_task(self.terms.work, may_finish_late) {
            Ok(task) => self.start_task(task),
            Err(ending) => {
                self.tabling.tables.prune_decided(&mut self.terms);
                Ok(self.return_to_caller(ending))
            }
        }
    }

    #[inline(always)]
    fn start_task(&mut self, task: Task) -> Result<Next, Stop> {
        match task {
            Task::Generate(table) => self.resolve_with_program(table),
            Task::Resume(consumer) => Ok(self.return_solutions(consumer)),
            Task::Continue(worker) => Ok(self.unpause(worker)),
        }
    }

    #[inline]
    fn return_to_caller(&mut self, how: Ending) -> Next {
        self.swap_with_caller();
        self.callers.release(self.tabling.depth());
        if let Some(Alternative::Demand { ending, .. } | Alternative::Refute { ending, .. }) =
            self.worker.choices.last_mut().map(|choice| &mut choice.alternative)
        {
            *ending = Some(how);
        }
        Next::Fail
    }

    /// Exchanges the running worker for that of the pull that is about to start, or has just ended.
    #[inline]
    fn swap_with_caller(&mut self) {
        self.worker.switch(&mut self.terms.heap, &mut self.callers.0[self.tabling.depth()]);
    }

    /// Pauses a table's worker, which is ready to backtrack, if its pull has run out of time.
    pub(in crate::machine) fn preempt_if_due(&mut self) {
        let now = self.terms.work;
        let Some(owner) = self.worker.owner.filter(|_| self.tabling.is_overdue(now)) else {
            return;
        };
        // One endless clause must not starve the next, so the other clauses become a task of their
        // own. Only effects could tell the difference.
        let summary = self.program[self.tabling.tables[owner].pred].summary.as_ref();
        let is_pure = summary.is_some_and(Summary::is_pure);
        let sibling = is_pure.then(|| self.worker.split_off_oldest(&self.terms.heap)).flatten();
        let mut paused = Worker::default();
        self.worker.switch(&mut self.terms.heap, &mut paused);
        self.restart_worker(Some(owner));
        for worker in [paused].into_iter().chain(sibling) {
            self.tabling.pause(owner, Box::new(worker), now);
        }
    }

    fn unpause(&mut self, task: Paused) -> Next {
        let mut worker: Box<Worker> = task.downcast().expect("the machine pauses only workers");
        self.worker.switch(&mut self.terms.heap, &mut worker);
        Next::Fail
    }

    /// Ends the innermost pull because of an exception, and goes back to its caller.
    ///
    /// Returns whether to try again at once: a key that automatic abstraction chose may have led
    /// to an error that the calls themselves would not.
    pub(in crate::machine) fn abandon_pull(&mut self) -> bool {
        let mut may_retry = false;
        loop {
            let abandoned = self.tabling.abandon_pull(&mut self.forest);
            self.swap_with_caller();
            may_retry |= abandoned.may_retry;
            // A table that waits on such a key must itself start again, to make its call afresh.
            if !(may_retry && abandoned.was_abstracted && self.worker.owner.is_some()) {
                return may_retry;
            }
        }
    }

    /// The same for a limit, which casts no doubt on any key.
    pub(in crate::machine) fn interrupt_pull(&mut self) {
        self.tabling.interrupt_pull(&mut self.forest);
        self.swap_with_caller();
    }

    /// Has a query work on `table` for one slice of time, and take none of its solutions.
    pub(in crate::machine) fn pull_once(&mut self, table: TableId) -> Result<(), Stop> {
        let start = self.pull(table, Purpose::Solutions)?;
        self.run(start)?;
        let is_nested = self.tabling.depth() > 0;
        if is_nested && self.tabling.tables.blocked_dependency(&[table], None).is_some() {
            return Err(self.circularity(table, false));
        }
        Ok(())
    }
}
