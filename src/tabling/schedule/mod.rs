//! Which task runs next, and when a table is complete.
//!
//! A table is complete when it can gain no more solutions: when neither it nor any table that it
//! depends on has a task left. Tables that depend on each other can only be completed together.
//! They are a strongly connected component (SCC) of the graph of dependencies.
//!
//! That graph is only found as the tasks run, so its SCCs are approximated, as in SLG's completion
//! stack. Each **pull** has a set of tables, its **approximate SCC**: the one that it is for, and
//! those that they have come to depend on. It runs their tasks first in, first out. A task may
//! pull in turn, so pulls form a stack:
//!
//! ```text
//! depth 1   the query pulls p      { p }
//! depth 2   p's clause pulls q     { q }      q's clause calls p, which is outside
//! ```
//!
//! When a pull's tasks run out, its tables are complete unless they depend on one **outside**.
//! Here q does, so its SCC is merged into the one below, and p and q complete together.
//! `completion.rs` has that decision, and `scc.rs` the bookkeeping that it rests on.
//!
//! A pull also ends after a slice of time, so that an endless table still gives its first solutions.
//!
//! Invariants:
//! - An incomplete table is in at most one SCC. In none, it is **parked**, with its work intact.
//! - All that an SCC's tables wait on is complete, or in the SCC, or listed as outside it.
//! - Each task of a table in an SCC is on that SCC's agenda. Stale entries do no harm.

mod completion;
mod deep_trials;
mod large_cycles;
mod scc;

use std::any::Any;
use std::collections::VecDeque;

pub use deep_trials::{DEEPEST_WITH_GRACE, Grace};

use super::ids::{ConsumerId, SccId, TableId};
use super::tables::{Status, Table, Tables};

/// Deeper than this, a caller is stored without a trial, which takes less memory.
pub const DEEPEST_TRIAL: usize = 128;

/// So many SCCs that were merged away are worth freeing.
const MOST_MERGED_SCCS: usize = 1 << 12;

/// A piece of work for the client.
pub enum Task {
    /// Resolve a new table's key against the program.
    Generate(TableId),
    /// Give a consumer the solutions that it has not had.
    Resume(ConsumerId),
    /// Go on with a task that had run out of time.
    Continue(Paused),
}

/// An unfinished task, in whatever form the client keeps one.
pub type Paused = Box<dyn Any + Send>;

/// A request to have a table's tasks run.
#[derive(Clone, Copy)]
pub struct Pull {
    pub table: TableId,
    /// The table whose task is waiting. A query has none.
    pub caller: Option<TableId>,
    pub purpose: Purpose,
    /// The time at which the caller is to look at the table again, finished or not.
    pub deadline: u64,
    /// The most by which that may be put off, to make up for taking on parked tables.
    pub most_extension: u64,
    /// For the shortcut in `deep_trials.rs`.
    pub grace: Grace,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The caller hopes that a new table completes at once. `waits` says that it is sure to become
    /// a consumer if the table does not.
    Trial { waits: bool },
    /// The caller cannot go on without solutions, or without knowing that there are no more.
    Solutions,
    /// The same for `tnot/1`.
    Refutation,
}

/// How a pull ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Complete,
    /// Its time ran out. Or it was a trial, and its table depends on unfinished work further down.
    Unfinished,
    /// Its table depends on one whose task is waiting for this very pull.
    Circular,
}

#[derive(Default)]
pub struct Scheduler {
    /// The first `depth` are the pulls in progress. The others keep their buffers and their
    /// empty SCCs for next time.
    stack: Vec<Level>,
    depth: usize,
    /// The tables that each pull has taken on, lowest pull first.
    members: Vec<TableId>,
    sccs: scc::Sccs,
}

/// A pull in progress, with its approximate SCC.
struct Level {
    pull: Pull,
    scc: SccId,
    /// Where its tables begin in [`Scheduler::members`].
    first_member: usize,
    agenda: VecDeque<Entry>,
    /// Tables that its own wait on, and that were in another SCC when last seen.
    outside: Vec<TableId>,
    /// The depth of the lowest pull that has a blocked table on which this one waits. This is
    /// Tarjan's low link: if it is less than this pull's own depth, there is a cycle.
    low_link: usize,
    /// True if every caller down the stack can wait for its answer: none is inside `\+` or
    /// `findall/3`. Its tables may then be completed late, with others.
    is_lenient: bool,
}

/// A task on an agenda. By the time it comes up, it may have been done or moved elsewhere.
#[derive(Clone, Copy)]
enum Entry {
    Generate(TableId),
    Resume(ConsumerId),
    /// The table's oldest paused task.
    Continue(TableId),
}

impl Scheduler {
    /// The pulls in progress, outermost first.
    pub fn pulls(&self) -> impl DoubleEndedIterator<Item = &Pull> {
        self.stack[..self.depth].iter().map(|level| &level.pull)
    }

    /// Starts a pull. If its table is new, the one task that there is comes back at once.
    #[inline(always)]
    pub fn start(&mut self, tables: &mut Tables, pull: Pull) -> Option<Task> {
        if let Some(caller) = pull.caller {
            tables[caller].is_blocked = true;
        }
        let scc = self.push_level(pull);
        let table = &mut tables[pull.table];
        if table.status == Status::Fresh && table.scc.is_none() {
            (table.status, table.scc) = (Status::Running, Some(scc));
            self.members.push(pull.table);
            return Some(Task::Generate(pull.table));
        }
        self.depend_on(tables, pull.table);
        None
    }

    /// The next task of the innermost pull. If it has none, or no time, the pull ends.
    #[inline(always)]
    pub fn next_task(
        &mut self,
        tables: &mut Tables,
        now: u64,
        may_finish_late: impl Fn(&Table) -> bool,
    ) -> Result<Task, Ending> {
        loop {
            let depth = self.depth;
            let level = self.top();
            let wanted = &tables[level.pull.table];
            if wanted.is_complete() {
                // A ground key is complete at its first solution. The rest of the work can wait.
                let finishes_late = self.is_large_cycle() && may_finish_late(wanted);
                self.excuse_caller(now);
                if finishes_late {
                    self.merge_down(tables)
                } else {
                    self.park(tables)
                }
                return Err(Ending::Complete);
            }
            let is_trial = matches!(level.pull.purpose, Purpose::Trial { .. });
            if !is_trial && level.low_link >= depth && !level.outside.is_empty() {
                self.take_over_outside(tables);
                continue;
            }
            let entry = (now < level.pull.deadline).then(|| level.agenda.pop_front());
            let Some(entry) = entry.flatten() else { return Err(self.finish(tables, now)) };
            if let Some(task) = self.claim(tables, entry) {
                self.set_reach(&task);
                return Ok(task);
            }
        }
    }

    /// The task that an entry of the agenda stands for, unless the entry is stale.
    #[inline(always)]
    fn claim(&mut self, tables: &mut Tables, entry: Entry) -> Option<Task> {
        match entry {
            Entry::Generate(table) => {
                let is_due =
                    self.is_innermost(tables, table) && tables[table].status == Status::Fresh;
                is_due.then(|| {
                    tables[table].status = Status::Running;
                    Task::Generate(table)
                })
            }
            Entry::Resume(id) => {
                let consumer = tables.consumers.get(id)?;
                let is_behind = consumer.cursor < tables[consumer.table].solutions.len();
                (is_behind && self.is_innermost(tables, consumer.owner)).then_some(Task::Resume(id))
            }
            Entry::Continue(table) if self.is_innermost(tables, table) => {
                tables[table].progress().paused.pop_front().map(|(_, task)| Task::Continue(task))
            }
            Entry::Continue(_) => None,
        }
    }

    /// Puts a consumer that has solutions to catch up on at the back of its SCC's agenda. If its
    /// owner is parked, it is found again when that is next taken on.
    #[inline]
    pub fn schedule_consumer(&mut self, tables: &mut Tables, id: ConsumerId, now: u64) {
        let Some(consumer) = tables.consumers.get_mut(id) else { return };
        consumer.since = now;
        let owner = consumer.owner;
        if let Some(depth) = self.depth_of(tables, owner) {
            self.stack[depth - 1].agenda.push_back(Entry::Resume(id));
        }
    }

    pub fn pause(&mut self, tables: &mut Tables, table: TableId, task: Paused, now: u64) {
        tables[table].progress().paused.push_back((now, task));
        self.top().agenda.push_back(Entry::Continue(table));
    }

    #[inline(always)]
    fn push_level(&mut self, pull: Pull) -> SccId {
        let can_wait = matches!(pull.purpose, Purpose::Refutation | Purpose::Trial { waits: true });
        let is_lenient = self.depth == 0 || self.top().is_lenient && can_wait;
        self.depth += 1;
        let (first_member, low_link) = (self.members.len(), usize::MAX);
        if let Some(level) = self.stack.get_mut(self.depth - 1) {
            (level.pull, level.first_member) = (pull, first_member);
            (level.low_link, level.is_lenient) = (low_link, is_lenient);
        } else {
            let (scc, (agenda, outside)) = (self.sccs.add(self.depth), Default::default());
            self.stack.push(Level {
                pull,
                scc,
                first_member,
                agenda,
                outside,
                low_link,
                is_lenient,
            });
        }
        self.inherit_reach();
        self.top().scc
    }

    #[inline]
    fn pop_level(&mut self, tables: &mut Tables) {
        if let Some(caller) = self.top().pull.caller {
            tables[caller].is_blocked = false;
        }
        self.depth -= 1;
        if self.depth == 0 && self.sccs.len() > self.stack.len() + MOST_MERGED_SCCS {
            (self.sccs, self.stack) = Default::default();
        } else if self.stack.len() > self.depth + DEEPEST_WITH_GRACE {
            self.stack.pop();
        }
    }

    #[inline(always)]
    fn top(&mut self) -> &mut Level {
        &mut self.stack[self.depth - 1]
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The table that the innermost pull is for.
    pub fn wanted(&self) -> TableId {
        self.stack[self.depth - 1].pull.table
    }

    pub fn is_overdue(&self, now: u64) -> bool {
        let pull = &self.stack[self.depth - 1].pull;
        now >= pull.deadline && !pull.grace.lasts(now)
    }

    #[inline]
    pub fn has_room_for_trial(&self, now: u64) -> bool {
        self.depth < DEEPEST_TRIAL || self.has_room_by_grace(now)
    }

    pub fn callers(&self) -> impl Iterator<Item = TableId> {
        self.stack[..self.depth].iter().filter_map(|level| level.pull.caller)
    }

    /// Frees the buffers that have grown large. No pull may be in progress.
    pub fn shrink(&mut self) {
        const SPARE: usize = 1 << 12;
        self.stack.truncate(DEEPEST_TRIAL);
        self.stack.iter_mut().for_each(|level| level.agenda.shrink_to(SPARE));
        self.members.shrink_to(SPARE);
    }
}
