//! Which tables a pull works on: the one that it is for, and all that those wait on.

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};

use super::{Entry, Purpose, Scheduler};
use crate::tabling::ids::{SccId, TableId};
use crate::tabling::tables::{Status, Tables};

/// To take on a table or a consumer costs about a step. Allowing this much more time for each
/// keeps that a small share of a pull.
const TIME_PER_ADOPTION: u64 = 32;

impl Scheduler {
    /// Notes that the innermost SCC waits on an incomplete table.
    #[inline]
    pub fn depend_on(&mut self, tables: &mut Tables, table: TableId) {
        let Some(depth) = self.depth_of(tables, table) else {
            return self.adopt(tables, vec![table], false);
        };
        if depth < self.depth {
            let level = self.top();
            // A blocked table is itself waiting for the pulls above it, so this closes a cycle.
            if tables[table].is_blocked {
                level.low_link = level.low_link.min(depth);
            }
            if level.outside.last() != Some(&table) {
                level.outside.push(table);
            }
        }
    }

    /// Brings parked tables, and all that they wait on, into the innermost SCC. One that is in
    /// another SCC is taken from it only if `steals` is set.
    fn adopt(&mut self, tables: &mut Tables, mut todo: Vec<TableId>, steals: bool) {
        let (mut entries, mut adopted) = (Vec::new(), 0);
        while let Some(id) = todo.pop() {
            match self.depth_of(tables, id) {
                _ if tables[id].is_complete() => continue,
                Some(depth) if depth == self.depth || !steals => {
                    self.depend_on(tables, id);
                    continue;
                }
                // The pull that loses it must still wait for it.
                Some(depth) => self.stack[depth - 1].outside.push(id),
                None => {}
            }
            tables[id].scc = Some(self.top().scc);
            self.members.push(id);
            todo.extend(tables.dependencies(id));
            adopted += 1 + tables[id].owned.len() as u64;
            list_tasks(tables, id, &mut entries);
        }
        entries.sort_by_key(|&(since, _)| since);
        let level = self.top();
        level.agenda.extend(entries.into_iter().map(|(_, entry)| entry));
        if !matches!(level.pull.purpose, Purpose::Trial { .. }) {
            level.pull.deadline += (adopted * TIME_PER_ADOPTION).min(level.pull.most_extension);
        }
    }

    /// The innermost pull waits on tables of the pulls below, and its caller cannot wait for those
    /// to get round to them. So it takes that work over, unless some of it is blocked.
    pub(super) fn take_over_outside(&mut self, tables: &mut Tables) {
        let outside = self.take_outside(tables);
        match tables.blocked_dependency(&outside, None) {
            Some(blocked) => {
                self.top().outside = outside;
                self.depend_on(tables, blocked);
            }
            None => self.adopt(tables, outside, true),
        }
    }

    /// The innermost pull's outside tables, less those that have since completed or joined it.
    fn take_outside(&mut self, tables: &Tables) -> Vec<TableId> {
        let mut outside = std::mem::take(&mut self.top().outside);
        outside.retain(|&table| !tables[table].is_complete() && !self.is_innermost(tables, table));
        outside
    }

    /// Drops the last of them for as long as they have. The list is then empty if they all have.
    #[inline]
    pub(super) fn trim_outside(&mut self, tables: &Tables) {
        while let Some(&table) = self.top().outside.last()
            && (tables[table].is_complete() || self.is_innermost(tables, table))
        {
            self.top().outside.pop();
        }
    }

    /// The depth, from 1, of the pull that is working on `table`.
    #[inline]
    pub(super) fn depth_of(&mut self, tables: &Tables, table: TableId) -> Option<usize> {
        let scc = tables.get(table)?.scc?;
        Some(if scc == self.top().scc { self.depth } else { self.sccs.depth(scc) })
    }

    #[inline]
    pub(super) fn is_innermost(&mut self, tables: &Tables, table: TableId) -> bool {
        self.depth_of(tables, table) == Some(self.depth)
    }
}

/// Adds the tasks that a table has to do, each with the time since when it has been waiting.
fn list_tasks(tables: &Tables, id: TableId, entries: &mut Vec<(u64, Entry)>) {
    let table = &tables[id];
    if table.status == Status::Fresh {
        entries.push((0, Entry::Generate(id)));
    }
    let paused = table.progress.iter().flat_map(|progress| &progress.paused);
    entries.extend(paused.map(|&(since, _)| (since, Entry::Continue(id))));
    for &owned in &table.owned {
        if let Some(consumer) = tables.consumers.get(owned)
            && consumer.cursor < tables[consumer.table].solutions.len()
        {
            entries.push((consumer.since, Entry::Resume(owned)));
        }
    }
}

/// The SCCs, as a union-find. To merge two takes constant time, however many tables they have.
#[derive(Default)]
pub struct Sccs(InPlaceUnificationTable<SccId>);

impl Sccs {
    #[inline]
    pub fn add(&mut self, depth: usize) -> SccId {
        self.0.new_key(Depth(depth))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The two become one, which belongs to the lower of their pulls.
    pub fn merge(&mut self, a: SccId, b: SccId) {
        self.0.union(a, b);
    }

    fn depth(&mut self, scc: SccId) -> usize {
        self.0.probe_value(scc).0
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Depth(usize);

impl UnifyKey for SccId {
    type Value = Depth;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> SccId {
        SccId(index)
    }

    fn tag() -> &'static str {
        "scc"
    }
}

impl UnifyValue for Depth {
    type Error = NoError;

    fn unify_values(a: &Depth, b: &Depth) -> Result<Depth, NoError> {
        Ok(Depth(a.0.min(b.0)))
    }
}
