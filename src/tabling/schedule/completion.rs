//! The three ways in which a pull ends: its tables are completed, merged into the pull below, or
//! parked.

use super::{Ending, Purpose, Scheduler};
use crate::tabling::ids::TableId;
use crate::tabling::tables::{Status, Tables};
use crate::tabling::wellfounded;

impl Scheduler {
    /// Ends the innermost pull, whose tasks or whose time have run out.
    #[inline]
    pub(super) fn finish(&mut self, tables: &mut Tables, now: u64) -> Ending {
        let depth = self.depth;
        let is_circular = self.top().low_link < depth;
        if !is_circular {
            self.trim_outside(tables);
        }
        let level = self.top();
        // Nothing in the SCC has work left, and nothing outside it can give it more.
        if level.agenda.is_empty() && level.outside.is_empty() {
            self.excuse_caller(now);
            self.complete(tables);
            return Ending::Complete;
        }
        // If the caller is about to wait on these tables, they belong to its SCC from now on.
        let caller_waits = is_circular || level.pull.purpose == Purpose::Trial { waits: true };
        if caller_waits && level.pull.caller.is_some() {
            self.merge_down(tables);
        } else {
            self.park(tables);
        }
        if is_circular { Ending::Circular } else { Ending::Unfinished }
    }

    /// Marks the innermost pull's tables complete, and frees their consumers.
    #[inline]
    fn complete(&mut self, tables: &mut Tables) {
        let mut conditional = Vec::new();
        self.end_pull(tables, |tables, table| {
            tracing::debug!("complete #{}", tables[table].number);
            if tables[table].solutions.has_delay_lists() {
                conditional.push(table);
                let is_pruned = tables[table].solutions.is_pruned();
                tables.to_prune.extend(is_pruned.then_some(table));
            }
            tables.drop_work(table, Status::Complete);
        });
        if !conditional.is_empty() {
            wellfounded::simplify(tables, &conditional);
        }
    }

    /// Leaves the innermost pull's tables as they are, until a later pull needs them.
    pub(super) fn park(&mut self, tables: &mut Tables) {
        self.end_pull(tables, |tables, table| tables[table].scc = None);
    }

    /// Hands the innermost pull's tables and tasks to the pull below.
    pub(super) fn merge_down(&mut self, tables: &mut Tables) {
        if let [.., outer, inner] = &mut self.stack[..self.depth] {
            let [from, into] = [&inner, &outer].map(|level| level.pull.table);
            tracing::debug!("merge #{} into #{}", tables[from].number, tables[into].number);
            self.sccs.merge(outer.scc, inner.scc);
            outer.low_link = outer.low_link.min(inner.low_link);
            // Moving the shorter list keeps a long chain of merges from being quadratic.
            if outer.agenda.len() < inner.agenda.len() {
                std::mem::swap(&mut outer.agenda, &mut inner.agenda);
                inner.agenda.drain(..).rev().for_each(|entry| outer.agenda.push_front(entry));
            }
            outer.agenda.append(&mut inner.agenda);
            if outer.outside.len() < inner.outside.len() {
                std::mem::swap(&mut outer.outside, &mut inner.outside);
            }
            outer.outside.append(&mut inner.outside);
        }
        // The next pull at this depth needs an SCC of its own.
        self.top().scc = self.sccs.add(self.depth);
        self.pop_level(tables);
    }

    /// Ends the innermost pull, once `dispose` has taken each of its tables out of its SCC.
    #[inline]
    pub fn end_pull(&mut self, tables: &mut Tables, mut dispose: impl FnMut(&mut Tables, TableId)) {
        while self.members.len() > self.top().first_member
            && let Some(table) = self.members.pop()
        {
            // A member may have been completed early, or have been taken over by a pull above.
            if self.is_innermost(tables, table) {
                dispose(tables, table);
            }
        }
        let level = self.top();
        level.agenda.clear();
        level.outside.clear();
        self.pop_level(tables);
    }
}
