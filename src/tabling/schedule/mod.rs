//! Which task runs next, and when a table is complete.
//!
//! A worker that needs a table's solutions *pulls*: it waits while the tasks of that table, and
//! of the tables that it depends on, run first in, first out. Those tables are the pull's
//! **scope**. If their work runs out and they depend on nothing outside, they are complete. A
//! pull also ends after a slice of time, so that solutions stream out of an endless table.
//!
//! A task may pull in turn, so pulls form a stack. A **trial** is a pull that a caller makes in
//! the hope that a new table completes at once, which spares storing the caller. If it does not,
//! the trial's scope merges into the one below.
//!
//! Invariants:
//! - An incomplete table is in at most one scope. In none, it is parked, with its work intact.
//! - All that a scope's tables wait on is complete, in the scope, or listed as `foreign`.
//! - Each task of a table in a scope is on that scope's agenda. Stale entries do no harm.

mod scope;

use std::collections::VecDeque;

use ena::unify::InPlaceUnificationTable;
use scope::Depth;
pub use scope::Scope;

use super::tables::{ConsumerId, Source, Status, TableId};
use crate::machine::worker::Worker;
use crate::machine::{Machine, Next, Stop};
use crate::program::Summary;

/// The work that a pull does before it lets its caller look at the table.
const SLICE: u64 = 1 << 15;
/// Deeper than this, a caller is stored without a trial, which takes less memory than a worker.
const DEEPEST_TRIAL: usize = 128;

#[derive(Default)]
pub struct Scheduler {
    /// The first `depth` are in progress. The others keep their buffers for the next time.
    pulls: Vec<Pull>,
    depth: usize,
    /// The tables that each pull has taken on, lowest pull first.
    members: Vec<TableId>,
    /// Merged scopes are one set, whose value is the depth of their pull.
    scopes: InPlaceUnificationTable<Scope>,
    ending: Option<Ending>,
}

struct Pull {
    table: TableId,
    purpose: Purpose,
    scope: Scope,
    first_member: usize,
    deadline: u64,
    agenda: VecDeque<Task>,
    /// Tables that its own wait on, and that were in another scope when last seen.
    foreign: Vec<TableId>,
    /// The depth of the lowest pull with a blocked table that this one is known to wait on.
    blocked_on: usize,
    /// Whether it, and each pull below, may seem to wait on more than it does. A consumer or a
    /// doubt is then settled later, where a negation or an aggregate would be an error.
    is_lenient: bool,
    /// The worker that is waiting. Once the pull is over, a spare one.
    caller: Worker,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tabling) enum Purpose {
    /// `waits` says that the caller is sure to become a consumer if the trial fails.
    Trial {
        waits: bool,
    },
    Solutions,
    /// The same for `tnot/1`.
    Refutation,
}

impl Purpose {
    fn is_trial(self) -> bool {
        matches!(self, Purpose::Trial { .. })
    }
}

/// How a pull ended, if its table is not complete.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tabling) enum Ending {
    Unfinished,
    /// The table depends on one whose worker is waiting for this very pull.
    Circular,
}

#[derive(Clone, Copy)]
enum Task {
    Generate(TableId),
    Resume(ConsumerId),
    /// Take up the table's oldest parked worker.
    Continue(TableId),
}

impl Scheduler {
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Frees the buffers that have grown large. No pull may be in progress.
    pub fn shrink(&mut self) {
        const SPARE: usize = 1 << 12;
        self.pulls.retain(|pull| pull.agenda.capacity() + pull.caller.capacity() <= SPARE);
        self.members.shrink_to(SPARE);
    }

    pub(in crate::tabling) fn has_room_for_trial(&self) -> bool {
        self.depth < DEEPEST_TRIAL
    }

    pub(in crate::tabling) fn take_ending(&mut self) -> Option<Ending> {
        self.ending.take()
    }

    /// The tables whose workers are waiting for a pull, outermost first.
    pub(in crate::tabling) fn callers(&self) -> impl Iterator<Item = TableId> {
        self.pulls[..self.depth].iter().filter_map(|pull| pull.caller.owner)
    }

    fn top(&mut self) -> &mut Pull {
        &mut self.pulls[self.depth - 1]
    }
}

impl Machine {
    /// Sets the running worker aside, to work on `table`.
    pub(in crate::tabling) fn start_pull(
        &mut self,
        table: TableId,
        purpose: Purpose,
    ) -> Result<Next, Stop> {
        // A caller that is dear to store is worth a longer trial. Near the limit on steps,
        // short slices let the last solutions out.
        let slice = (SLICE + self.terms.heap.len() as u64).min(self.steps_left() / 4);
        if let Some(owner) = self.worker.owner {
            self.tables[owner].blocked = true;
        }
        let scheduler = &mut self.scheduler;
        let is_lenient = scheduler.depth == 0
            || scheduler.top().is_lenient
                && matches!(purpose, Purpose::Refutation | Purpose::Trial { waits: true });
        scheduler.depth += 1;
        let (scope, first_member) =
            (scheduler.scopes.new_key(Depth(scheduler.depth)), scheduler.members.len());
        let (deadline, blocked_on) = (self.terms.work + slice + 1, usize::MAX);
        if let Some(pull) = scheduler.pulls.get_mut(scheduler.depth - 1) {
            (pull.table, pull.purpose, pull.scope) = (table, purpose, scope);
            (pull.first_member, pull.deadline) = (first_member, deadline);
            (pull.blocked_on, pull.is_lenient) = (blocked_on, is_lenient);
        } else {
            let (agenda, foreign, caller) = Default::default();
            scheduler.pulls.push(Pull {
                table,
                purpose,
                scope,
                first_member,
                deadline,
                agenda,
                foreign,
                blocked_on,
                is_lenient,
                caller,
            });
        }
        self.swap_with_caller();
        if self.tables[table].status == Status::Fresh && self.tables[table].scope.is_none() {
            // By far the commonest case: a new table, whose one task is to be generated.
            self.tables[table].scope = Some(scope);
            self.scheduler.members.push(table);
            return self.generate(table);
        }
        self.restart_worker(Some(table));
        self.depend_on(table);
        self.schedule()
    }

    #[inline]
    fn swap_with_caller(&mut self) {
        let caller = &mut self.scheduler.pulls[self.scheduler.depth - 1].caller;
        self.worker.switch(&mut self.terms.heap, caller);
    }

    /// Puts a consumer that has solutions to catch up on at the back of its scope's agenda.
    #[inline]
    pub(in crate::tabling) fn schedule_consumer(&mut self, id: ConsumerId) {
        let Some(consumer) = self.tables.consumers.get_mut(id) else { return };
        consumer.since = self.terms.work;
        let owner = consumer.owner;
        if let Some(depth) = self.depth_of(owner) {
            self.scheduler.pulls[depth - 1].agenda.push_back(Task::Resume(id));
        }
    }

    /// Parks a table's worker, which is ready to backtrack, if its pull has run out of time.
    pub fn preempt_if_due(&mut self) {
        let Some(owner) = self.worker.owner else { return };
        if self.terms.work < self.scheduler.top().deadline {
            return;
        }
        // One endless clause must not starve the next. Only effects could tell the difference.
        let is_pure =
            self.program[self.tables[owner].pred].summary.as_ref().is_some_and(Summary::is_pure);
        let sibling = is_pure.then(|| self.worker.split_off_oldest(&self.terms.heap)).flatten();
        let mut parked = Worker::default();
        self.worker.switch(&mut self.terms.heap, &mut parked);
        self.restart_worker(Some(owner));
        for worker in [parked].into_iter().chain(sibling) {
            self.tables[owner].progress().parked.push_back((self.terms.work, worker));
            self.scheduler.top().agenda.push_back(Task::Continue(owner));
        }
    }

    /// The running task is over: starts the next, or ends the innermost pull.
    pub fn schedule(&mut self) -> Result<Next, Stop> {
        loop {
            let depth = self.scheduler.depth;
            let pull = &mut self.scheduler.pulls[depth - 1];
            if self.tables[pull.table].is_complete() {
                self.leave_early();
                return Ok(Next::Fail);
            } else if !pull.purpose.is_trial()
                && pull.blocked_on >= depth
                && !pull.foreign.is_empty()
            {
                self.take_over_foreign();
                continue;
            }
            let in_time = self.terms.work < pull.deadline;
            let Some(task) = in_time.then(|| pull.agenda.pop_front()).flatten() else {
                self.finish_pull();
                return Ok(Next::Fail);
            };
            match task {
                Task::Generate(table)
                    if self.is_in_scope(table) && self.tables[table].status == Status::Fresh =>
                {
                    return self.generate(table);
                }
                Task::Resume(id) => {
                    let Some(consumer) = self.tables.consumers.get(id) else { continue };
                    if consumer.cursor < self.tables[consumer.table].solutions.len()
                        && self.is_in_scope(consumer.owner)
                    {
                        return Ok(self.resume_consumer(id));
                    }
                }
                Task::Continue(table) if self.is_in_scope(table) => {
                    if let Some((_, mut parked)) = self.tables[table].progress().parked.pop_front()
                    {
                        self.worker.switch(&mut self.terms.heap, &mut parked);
                        return Ok(Next::Fail);
                    }
                }
                _ => {}
            }
        }
    }

    /// Ends the innermost pull, whose table is complete before the rest of its scope. The rest is
    /// parked. But a large cycle would be parked and taken up again for each of its tables, so it
    /// goes to the pull below, if finishing it there can do no harm.
    fn leave_early(&mut self) {
        const LARGE: usize = 32;
        let Scheduler { pulls, depth, members, .. } = &self.scheduler;
        let pull = &pulls[depth - 1];
        let is_finite = |summary: &Summary| summary.has_finite_tables;
        if members.len() - pull.first_member > LARGE
            && pull.blocked_on < *depth
            && pull.is_lenient
            && self.shortcuts
            && !self.has_modes
            && self.program[self.tables[pull.table].pred].summary.as_ref().is_some_and(is_finite)
        {
            self.merge_pull();
        } else {
            self.park_pull();
        }
    }

    fn park_pull(&mut self) {
        self.end_pull(|machine, table| machine.tables[table].scope = None);
    }

    /// Ends the innermost pull, whose time or whose work has run out.
    fn finish_pull(&mut self) {
        let depth = self.scheduler.depth;
        let is_circular = self.scheduler.top().blocked_on < depth;
        if !is_circular {
            self.scheduler.top().foreign = self.take_foreign();
        }
        let pull = self.scheduler.top();
        if pull.agenda.is_empty() && pull.foreign.is_empty() {
            let mut doubtful = Vec::new();
            self.end_pull(|machine, table| {
                let solutions = machine.tables[table].solutions.len();
                tracing::debug!(key = machine.describe_table(table), solutions, "complete");
                doubtful.extend(machine.tables[table].solutions.has_doubts().then_some(table));
                machine.tables.drop_work(table, Status::Complete);
            });
            return self.settle_doubts(&doubtful);
        }
        let caller_waits = pull.caller.owner.is_some()
            && (is_circular || pull.purpose == Purpose::Trial { waits: true });
        if caller_waits {
            self.merge_pull();
        } else {
            self.park_pull();
        }
        self.scheduler.ending =
            Some(if is_circular { Ending::Circular } else { Ending::Unfinished });
    }

    /// Hands the innermost pull's tables and tasks to the pull below.
    fn merge_pull(&mut self) {
        let scheduler = &mut self.scheduler;
        if let [.., outer, inner] = &mut scheduler.pulls[..scheduler.depth] {
            scheduler.scopes.union(outer.scope, inner.scope);
            outer.blocked_on = outer.blocked_on.min(inner.blocked_on);
            // Moving the shorter list keeps a long chain of merges from being quadratic.
            if outer.agenda.len() < inner.agenda.len() {
                std::mem::swap(&mut outer.agenda, &mut inner.agenda);
                inner.agenda.drain(..).rev().for_each(|task| outer.agenda.push_front(task));
            }
            outer.agenda.append(&mut inner.agenda);
            if outer.foreign.len() < inner.foreign.len() {
                std::mem::swap(&mut outer.foreign, &mut inner.foreign);
            }
            outer.foreign.append(&mut inner.foreign);
        }
        self.return_to_caller();
    }

    /// Ends the innermost pull, once `dispose` has taken each of its tables out of scope.
    #[inline]
    fn end_pull(&mut self, mut dispose: impl FnMut(&mut Machine, TableId)) {
        while self.scheduler.members.len() > self.scheduler.top().first_member
            && let Some(table) = self.scheduler.members.pop()
        {
            if self.is_in_scope(table) {
                dispose(self, table);
            }
        }
        let pull = self.scheduler.top();
        pull.agenda.clear();
        pull.foreign.clear();
        self.return_to_caller();
    }

    #[inline]
    fn return_to_caller(&mut self) {
        self.swap_with_caller();
        if let Some(owner) = self.worker.owner {
            self.tables[owner].blocked = false;
        }
        self.scheduler.depth -= 1;
        if self.scheduler.depth == 0 {
            self.scheduler.scopes = Default::default();
        }
        self.scheduler.pulls.truncate(self.scheduler.depth + DEEPEST_TRIAL);
    }

    /// Ends the innermost pull because of an exception or a limit. Its tables keep their
    /// solutions, which are true, and will be resolved afresh when next needed.
    ///
    /// Returns whether to try again at once: a key that automatic abstraction guessed may have
    /// led to an error that the calls themselves would not.
    pub fn abandon_pull(&mut self) -> bool {
        let mut guessed = false;
        loop {
            // A caller that waits on a guess must itself start again, to make its call afresh.
            let was_guess = self.tables[self.scheduler.top().table].source == Source::Guess;
            guessed |= self.reset_pull();
            if !(guessed && was_guess && self.worker.owner.is_some()) {
                return guessed;
            }
        }
    }

    /// Ends the innermost pull, and says whether it had a guess that was not yet known to be bad.
    fn reset_pull(&mut self) -> bool {
        let mut guessed = false;
        self.end_pull(|machine, id| {
            machine.tables.drop_work(id, Status::Fresh);
            machine.forget_merged_values(id);
            let table = &mut machine.tables[id];
            guessed |= table.source == Source::Guess && machine.bad_guesses.insert(table.pred);
            table.solutions.nodes.iter().for_each(|&node| machine.forest.forget_edges(node));
            if table.solutions.has_doubts() {
                table.solutions.notes_mut().doubts.values_mut().for_each(Vec::clear);
            }
        });
        guessed
    }
}
