//! Which tables a pull works on: the one that it is for, and all that those wait on.

use ena::unify::{NoError, UnifyKey, UnifyValue};
use rustc_hash::FxHashSet;

use super::Task;
use crate::machine::Machine;
use crate::tabling::tables::{Status, TableId, Tables};

/// Taking over a table or a consumer costs about a step. This keeps that a small share.
const SLICE_PER_ADOPTION: u64 = 32;

/// A set of tables, as a key into the scheduler's union-find.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scope(u32);

#[derive(Clone, Copy, Debug)]
pub struct Depth(pub usize);

impl UnifyKey for Scope {
    type Value = Depth;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Scope {
        Scope(index)
    }

    fn tag() -> &'static str {
        "scope"
    }
}

impl UnifyValue for Depth {
    type Error = NoError;

    fn unify_values(a: &Depth, b: &Depth) -> Result<Depth, NoError> {
        Ok(Depth(a.0.min(b.0)))
    }
}

impl Machine {
    /// The depth, from 1, of the pull that is working on `table`.
    #[inline]
    pub(super) fn depth_of(&mut self, table: TableId) -> Option<usize> {
        let scope = self.tables.get(table)?.scope?;
        Some(if scope == self.scheduler.top().scope {
            self.scheduler.depth
        } else {
            self.scheduler.scopes.probe_value(scope).0
        })
    }

    #[inline]
    pub(super) fn is_in_scope(&mut self, table: TableId) -> bool {
        self.depth_of(table) == Some(self.scheduler.depth)
    }

    /// Notes that the innermost scope waits on an incomplete table.
    #[inline]
    pub(in crate::tabling) fn depend_on(&mut self, table: TableId) {
        let Some(depth) = self.depth_of(table) else { return self.adopt(vec![table], false) };
        let (blocked, innermost) = (self.tables[table].blocked, self.scheduler.depth);
        let pull = self.scheduler.top();
        if depth < innermost && blocked {
            pull.blocked_on = pull.blocked_on.min(depth);
        }
        if depth < innermost && pull.foreign.last() != Some(&table) {
            pull.foreign.push(table);
        }
    }

    /// Brings tables, and all that they wait on, into the innermost scope. Those in another
    /// scope are taken from it only if `steal` is set.
    fn adopt(&mut self, mut todo: Vec<TableId>, steal: bool) {
        let (mut tasks, mut adopted) = (Vec::new(), 0);
        while let Some(id) = todo.pop() {
            match self.depth_of(id) {
                _ if self.tables[id].is_complete() => continue,
                Some(depth) if depth == self.scheduler.depth || !steal => {
                    self.depend_on(id);
                    continue;
                }
                Some(depth) => self.scheduler.pulls[depth - 1].foreign.push(id),
                None => {}
            }
            self.tables[id].scope = Some(self.scheduler.top().scope);
            self.scheduler.members.push(id);
            todo.extend(self.tables.dependencies(id));
            adopted += 1 + self.tables[id].owned.len() as u64;
            self.tables.list_tasks(id, &mut tasks);
        }
        tasks.sort_by_key(|&(since, _)| since);
        let extension = (adopted * SLICE_PER_ADOPTION).min(self.steps_left() / 4);
        let pull = self.scheduler.top();
        pull.agenda.extend(tasks.into_iter().map(|(_, task)| task));
        if !pull.purpose.is_trial() {
            pull.deadline += extension;
        }
    }

    /// A table that `tables` depend on and that cannot go on until the running worker does.
    pub(in crate::tabling) fn blocked_dependency(&self, tables: &[TableId]) -> Option<TableId> {
        let (mut todo, mut seen) = (tables.to_vec(), FxHashSet::default());
        while let Some(id) = todo.pop() {
            // A worker with no choice points has finished its task, and holds nothing up.
            if self.tables[id].blocked
                || self.worker.owner == Some(id) && !self.worker.choices.is_empty()
            {
                return Some(id);
            } else if seen.insert(id) {
                todo.extend(self.tables.dependencies(id));
            }
        }
        None
    }

    /// The innermost pull's foreign tables, less those that have since completed or joined it.
    pub(super) fn take_foreign(&mut self) -> Vec<TableId> {
        let mut foreign = std::mem::take(&mut self.scheduler.top().foreign);
        foreign.retain(|&table| !self.tables[table].is_complete() && !self.is_in_scope(table));
        foreign
    }

    /// A caller that pulls cannot wait for lower pulls to do the work, so it takes the work
    /// from them. That is exact, and so fails only if there is a real cycle.
    pub(super) fn take_over_foreign(&mut self) {
        let foreign = self.take_foreign();
        match self.blocked_dependency(&foreign) {
            Some(blocked) => {
                self.scheduler.top().foreign = foreign;
                self.depend_on(blocked);
            }
            None => self.adopt(foreign, true),
        }
    }
}

impl Tables {
    /// Adds the tasks that a table has to do, each with the time since when it has had to.
    fn list_tasks(&self, id: TableId, tasks: &mut Vec<(u64, Task)>) {
        let table = &self[id];
        if table.status == Status::Fresh {
            tasks.push((0, Task::Generate(id)));
        }
        let parked = table.progress.iter().flat_map(|progress| &progress.parked);
        tasks.extend(parked.map(|&(since, _)| (since, Task::Continue(id))));
        for &owned in &table.owned {
            if let Some(consumer) = self.consumers.get(owned)
                && consumer.cursor < self[consumer.table].solutions.len()
            {
                tasks.push((consumer.since, Task::Resume(owned)));
            }
        }
    }
}
