//! Tabling: solving each call once, and giving its solutions to every caller.
//!
//! This is Johnson & Dörre's lemma table procedure (1995, §3), scheduled as in SLG resolution
//! (Chen & Warren 1996). `docs/how-tabling-works.md` follows one query through it.
//!
//! A call is filed under a **key**. A new key gets a **table**, which is resolved against the
//! program once. A caller that finds the table incomplete does one of two things. It may be stored
//! as a **consumer**, to be resumed with each solution as that arrives. Or it may **pull**: wait
//! where it is, while the table's tasks are run.
//!
//! This module resolves nothing itself. Its **client** asks it what to do, does that, and tells it
//! what came of it:
//!
//! | The client | Calls | And is told |
//! |---|---|---|
//! | meets a tabled call | [`Tables::find`], [`Tables::create`] | the table |
//! | wants its solutions | [`Tabling::reply`] | to read them, to pull, or to be stored |
//! | has finished a task | [`Tabling::next_task`] | another [`Task`], or how the pull ended |
//! | has derived a solution | [`Solutions::insert`], [`Tabling::wake_consumers`] | whether it is new |
//!
//! The basic path is `tables`, `demand` and `schedule`. The other files can wait:
//!
//! | File | Job |
//! |---|---|
//! | `solutions`, `columns`, `groups`, `tuples` | A table's rows, and their indexes |
//! | `abstraction`, `generalise` | Keys more general than their calls: declared, and automatic |
//! | `constrained`, `covering` | Constraints in keys, and the table that serves such a key |
//! | `pruning`, `shapes` | Solutions that entail others |
//! | `wellfounded`, `model` | Negation through recursion |
//! | `invalidate` | Keeping tables true to the dynamic predicates |
//! | `call_graph` | What the tables say of the search that they replace |
//!
//! Invariants:
//! - No two live tables have keys that are variants.
//! - A consumer meets each solution once, whichever of them arrives first.
//! - A table is complete only if nothing that it depends on has work left.
//!
//! Departure: the paper stores a repeated solution again, and so loops on a cyclic graph. We
//! store it once, and leave it to the client to record the further derivation.

mod abstraction;
mod call_graph;
mod columns;
mod constrained;
mod covering;
mod demand;
mod generalise;
mod groups;
mod ids;
mod invalidate;
mod model;
mod pruning;
mod schedule;
mod shapes;
mod solutions;
mod tables;
#[cfg(test)]
mod tests;
pub mod tuples;
mod wellfounded;

pub use abstraction::{declared_abstraction, restrict};
pub use call_graph::{CallGraph, Length};
pub use constrained::ConstrainedCall;
pub use covering::{Caller, Serving};
pub use demand::{Demand, Reply, Use};
pub use ids::{ConsumerId, DelayElement, TableId};
pub use pruning::{Offer, Rivals, Verdict};
use rustc_hash::FxHashSet;
pub use schedule::{DEEPEST_TRIAL, DEEPEST_WITH_GRACE, Ending, Grace, Paused, Pull, Purpose, Task};
pub use solutions::Solutions;
pub use tables::{Consumer, Key, Source, Status, Table, Tables};

use crate::forest::Forest;
use crate::program::PredId;
use crate::term::{Cyclic, Terms};

/// The tables of one query, and the work that is left on them.
#[derive(Default)]
pub struct Tabling {
    pub tables: Tables,
    scheduler: schedule::Scheduler,
    pub dependencies: invalidate::Dependencies,
    /// The predicates on which automatic abstraction has led to an error, and is not tried again.
    unabstracted: FxHashSet<PredId>,
}

/// What was in the pull that an exception ended.
pub struct Abandoned {
    /// Whether the pull was for a table whose key automatic abstraction chose.
    pub was_abstracted: bool,
    /// Whether it worked on any such table. The error may then be no fault of the program's.
    pub may_retry: bool,
}

impl Tabling {
    /// How many pulls are in progress.
    pub fn depth(&self) -> usize {
        self.scheduler.depth()
    }

    /// Starts a pull. If its table is new, the one task that there is comes back at once.
    #[inline(always)]
    pub fn start_pull(&mut self, pull: Pull) -> Option<Task> {
        self.scheduler.start(&mut self.tables, pull)
    }

    /// The next task of the innermost pull. If it has none, or no time, the pull ends.
    /// `may_finish_late` is for the shortcut in `schedule/large_cycles.rs`.
    #[inline(always)]
    pub fn next_task(
        &mut self,
        now: u64,
        may_finish_late: impl Fn(&Table) -> bool,
    ) -> Result<Task, Ending> {
        self.scheduler.next_task(&mut self.tables, now, may_finish_late)
    }

    /// Stores a caller until its table has solutions that it has not had.
    #[inline]
    pub fn suspend(&mut self, consumer: Consumer) {
        let Consumer { owner, table, cursor, since: now, .. } = consumer;
        let id = self.tables.consumers.insert(consumer);
        self.tables[owner].owned.push(id);
        if cursor < self.tables[table].solutions.len() {
            self.scheduler.schedule_consumer(&mut self.tables, id, now);
        } else {
            self.tables[table].idle.push(id);
        }
        self.scheduler.depend_on(&mut self.tables, table);
    }

    /// Takes up a consumer, which is to be given the solutions from its cursor to the table's end.
    /// Those that arrive meanwhile wait for its next turn, so short solutions come before long ones.
    #[inline]
    pub fn resume(&mut self, id: ConsumerId) -> Consumer {
        let consumer = self.tables.consumers[id].clone();
        let table = &mut self.tables[consumer.table];
        let end = table.solutions.len();
        if table.is_complete() {
            self.tables.consumers.remove(id);
        } else {
            table.idle.push(id);
            self.tables.consumers[id].cursor = end;
        }
        consumer
    }

    /// A table has gained solutions. The consumers that had had all the others now have work.
    #[inline(always)]
    pub fn wake_consumers(&mut self, table: TableId, now: u64) {
        while let Some(consumer) = self.tables[table].idle.pop() {
            self.scheduler.schedule_consumer(&mut self.tables, consumer, now);
        }
    }

    /// Notes that `owner` cannot be completed before `table`, which it has negated.
    pub fn negate(&mut self, owner: TableId, table: TableId) {
        self.tables[owner].progress().negated.push(table);
        self.scheduler.depend_on(&mut self.tables, table);
    }

    /// Whether the innermost pull has used up its time.
    pub fn is_overdue(&self, now: u64) -> bool {
        self.scheduler.is_overdue(now)
    }

    /// Puts an unfinished task of `table` at the back of the agenda.
    pub fn pause(&mut self, table: TableId, task: Paused, now: u64) {
        self.scheduler.pause(&mut self.tables, table, task, now);
    }

    /// The tables whose tasks are waiting for a pull to end, outermost first.
    pub fn callers(&self) -> impl Iterator<Item = TableId> {
        self.scheduler.callers()
    }

    /// The table for a call under constraints. If the caller `can_wait`, it may join one whose
    /// recursion the running task is inside, with no negation, aggregate or cut on the way.
    pub fn serving(
        &mut self,
        terms: &mut Terms,
        call: ConstrainedCall,
        caller: Caller,
        can_wait: bool,
    ) -> Result<Serving, Cyclic> {
        let is_pure = caller.predicate.summary.as_ref().is_some_and(|it| !it.prunes_recursion);
        let is_inside = |tables: &Tables, table: TableId| {
            let Table { depth, scc, .. } = tables[table];
            let lineage = caller.parent.into_iter().flat_map(|parent| tables.lineage(parent));
            let mut pulls =
                self.scheduler.pulls().rev().take_while(|it| tables[it.table].depth > depth);
            can_wait
                && scc.is_some()
                && lineage.take_while(|(_, it)| it.depth >= depth).any(|(id, _)| id == table)
                && pulls
                    .all(|it| matches!(it.purpose, Purpose::Trial { waits } if waits || is_pure))
        };
        self.tables.serving(terms, call, caller, is_inside)
    }

    /// Ends the innermost pull because of an exception or a limit. Its tables keep their
    /// solutions, which are true, and will be resolved afresh when next needed.
    pub fn abandon_pull(&mut self, forest: &mut Forest) -> Abandoned {
        let was_abstracted = self.tables[self.scheduler.wanted()].source == Source::Abstraction;
        let mut may_retry = false;
        self.scheduler.end_pull(&mut self.tables, |tables, id| {
            tables.drop_work(id, Status::Fresh);
            let table = &mut tables[id];
            may_retry |=
                table.source == Source::Abstraction && self.unabstracted.insert(table.pred);
            table.solutions.nodes.iter().for_each(|&node| forest.forget_edges(node));
            if table.is_moded {
                // No value may be merged twice.
                table.solutions.withdraw_all();
            } else if table.solutions.has_delay_lists() {
                table.solutions.notes_mut().delay_lists.values_mut().for_each(Vec::clear);
            }
        });
        Abandoned { was_abstracted, may_retry }
    }

    /// The same, where automatic abstraction cannot be at fault.
    pub fn interrupt_pull(&mut self, forest: &mut Forest) {
        let unabstracted = std::mem::take(&mut self.unabstracted);
        self.abandon_pull(forest);
        self.unabstracted = unabstracted;
    }

    /// Whether automatic abstraction has led `pred` to an error.
    pub fn is_unabstracted(&self, pred: PredId) -> bool {
        self.unabstracted.contains(&pred)
    }

    /// Hides from new calls the tables that a change to the program has made stale.
    pub fn retire_stale_tables(&mut self) {
        self.dependencies.retire_stale(&mut self.tables, self.scheduler.depth() == 0);
    }

    /// Drops every table. No pull may be in progress.
    pub fn clear(&mut self) {
        self.tables.clear();
        self.dependencies = Default::default();
        self.scheduler.shrink();
        self.unabstracted.clear();
    }
}
