//! From a table's solutions to its callers.
//!
//! A complete table is read through a choice point, like facts. For an incomplete one, what the
//! caller will do with the solutions decides:
//!
//! - A caller in a table that wants them all is stored as a consumer, after a short trial if the
//!   table is new.
//! - A query pulls. So does a caller that will cut, negate, collect or catch.
//! - But it cannot pull a table that depends on its own. It is then stored after all if it only
//!   cuts or catches, and is otherwise an error.

use super::Doubt;
use super::schedule::{Ending, Purpose};
use super::tables::{Consumer, ConsumerId, Status, TableId};
use crate::machine::code::{Barrier, BarrierKind};
use crate::machine::worker::Alternative;
use crate::machine::{Machine, Next, Stop};
use crate::term::{Cell, Tag};

/// How a continuation will use a table's solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// It takes each to the end of a table's clause.
    All,
    /// The frames nearby say nothing else, and the rest have not been looked at.
    ProbablyAll,
    Query,
    Until(BarrierKind),
}

/// So many frames are looked at before a trial. A trial that completes spares the full walk.
const NEAR_FRAMES: usize = 8;

impl Machine {
    /// Unifies the terms in `frame` with one solution, and goes on with its continuation.
    #[inline(always)]
    pub fn deliver(&mut self, table: TableId, index: u32, frame: Cell) -> Next {
        self.take_step();
        let (solutions, frame) = (&self.tables[table].solutions, self.terms.deref(frame));
        if solutions.is_withdrawn(index) {
            return Next::Fail;
        }
        let needs_loading = solutions.row(index).iter().any(|value| value.is(Tag::Open));
        if needs_loading && self.shortcuts && self.fails_quick_check(table, index, frame) {
            return Next::Fail;
        }
        let solutions = &self.tables[table].solutions;
        let values = solutions.row(index);
        self.variables.clear();
        for (place, &value) in values.iter().enumerate() {
            if !self.terms.unify_stored(self.terms.child(frame, place), value, &mut self.variables)
            {
                return Next::Fail;
            }
        }
        self.continuation = self.terms.child(frame, values.len());
        let has_notes = solutions.notes().is_some();
        // A query has no use for its own derivation, unless it is counting.
        if let Some(&node) = solutions.nodes.get(index as usize)
            && (self.counting || self.worker.owner.is_some())
        {
            self.add_premise(node);
        }
        if has_notes { self.inherit(table, index) } else { Next::Proceed }
    }

    /// The same for a table's one solution, which needs no choice point.
    #[inline(never)]
    pub(super) fn deliver_only(&mut self, table: TableId, frame: Cell) -> Next {
        self.deliver(table, self.tables[table].solutions.first(), frame)
    }

    /// Takes on the conditions of the solution just delivered.
    fn inherit(&mut self, table: TableId, index: u32) -> Next {
        let is_complete = self.tables[table].is_complete();
        let notes = self.tables[table].solutions.notes_mut();
        let (in_doubt, residue) =
            (notes.doubts.contains_key(&index), notes.residues.get(&index).copied());
        if in_doubt {
            self.add_doubt(if is_complete { Doubt::Undefined } else { Doubt::Holds(table, index) });
        }
        if let Some(residue) = residue {
            let residue = self.terms.load(residue, &mut self.variables);
            if self.witness.is_some() {
                self.note_residue(residue);
            }
            self.post(residue);
        }
        Next::Proceed
    }

    /// Acts on a `Demand` choice point: the caller has had `next` solutions, and wants more.
    pub fn demand(&mut self, table: TableId, next: u32, frame: Cell) -> Result<Next, Stop> {
        let ending = self.scheduler.take_ending();
        let (status, end) = (self.tables[table].status, self.tables[table].solutions.len());
        if status == Status::Complete {
            self.pop_choice();
            return Ok(self.read_solutions(table, next, end, frame));
        }
        self.continuation = frame;
        let may_try =
            status == Status::Fresh && ending.is_none() && self.scheduler.has_room_for_trial();
        let mut usage = self.usage(if may_try { NEAR_FRAMES } else { usize::MAX });
        // Only its own recursion may see the passing values of a moded table.
        let is_moded = self.is_moded(table);
        if is_moded && matches!(usage, Use::All | Use::ProbablyAll) {
            usage = Use::Until(BarrierKind::Cut);
        }
        let streams = !is_moded && !self.tables[table].solutions.has_doubts();
        let is_ready = streams && next < end && status != Status::Fresh;
        match usage {
            Use::All | Use::ProbablyAll if may_try => {
                self.start_pull(table, Purpose::Trial { waits: usage == Use::All })
            }
            Use::All | Use::ProbablyAll => self.suspend(table, next, frame),
            Use::Until(BarrierKind::Cut | BarrierKind::Catch)
                if ending == Some(Ending::Circular)
                    || is_ready && self.blocked_dependency(&[table]).is_some() =>
            {
                self.disarm_barriers(frame);
                self.suspend(table, next, frame)
            }
            _ if ending == Some(Ending::Circular)
                && !(is_ready && usage == Use::Until(BarrierKind::Condition)) =>
            {
                Err(self.circularity(table, usage == Use::Until(BarrierKind::Aggregate)))
            }
            _ if is_ready => {
                self.pop_choice();
                self.push_choice(frame, Alternative::Demand { table, next: end });
                Ok(self.read_solutions(table, next, end, frame))
            }
            _ => self.start_pull(table, Purpose::Solutions),
        }
    }

    /// Has a query work on `table` for one slice of time, and take none of its solutions.
    pub fn pull_once(&mut self, table: TableId) -> Result<(), Stop> {
        let start = self.start_pull(table, Purpose::Solutions)?;
        self.run(start)?;
        match self.scheduler.take_ending() {
            Some(Ending::Circular) => Err(self.circularity(table, false)),
            _ => Ok(()),
        }
    }

    fn read_solutions(&mut self, table: TableId, next: u32, end: u32, frame: Cell) -> Next {
        let next = next.max(self.tables[table].solutions.first());
        if next < end {
            self.push_reader(table, next, end, frame);
        }
        Next::Fail
    }

    fn usage(&self, reach: usize) -> Use {
        if self.worker.owner.is_none() {
            return Use::Query;
        }
        let mut usage = Use::All;
        for (distance, (_, _, saved)) in self.frames(self.continuation).enumerate() {
            if distance == reach && usage == Use::All {
                return Use::ProbablyAll;
            }
            for barrier in
                saved.iter().filter_map(|&cell| Barrier::from_cell(self.terms.deref(cell)))
            {
                usage = Use::Until(barrier.kind);
                if matches!(barrier.kind, BarrierKind::Condition | BarrierKind::Aggregate) {
                    return usage;
                }
            }
        }
        usage
    }

    /// Whether the call at hand is a literal of a table's clause, with no cut after it.
    #[inline]
    pub(super) fn is_in_tables_own_clause(&self) -> bool {
        self.usage(1) == Use::All
    }

    /// A stored clause leaves its choice points behind, so its barriers mean nothing. As in
    /// SWI-Prolog, a cut or a catch then reaches back only as far as the solution that resumed it.
    fn disarm_barriers(&mut self, frame: Cell) {
        let mut barriers = Vec::new();
        for (frame, _, saved) in self.frames(frame).filter(|(frame, ..)| frame.is(Tag::Struct)) {
            let found =
                |(address, &cell)| Some((address, Barrier::from_cell(self.terms.deref(cell))?));
            barriers.extend((frame.address() + 1..).zip(saved).filter_map(found));
        }
        for (address, Barrier { kind, height, .. }) in barriers {
            let stand_in = match kind {
                // A resumed consumer's first choice point is the one over its solutions.
                BarrierKind::Cut => Barrier { kind, height: 1, premises: Barrier::MOST }.cell(),
                BarrierKind::Catch => self.handler(height),
                BarrierKind::Condition | BarrierKind::Aggregate => Cell::NIL,
            };
            self.terms.heap.assign(address, stand_in);
        }
    }

    /// Stores the caller as a consumer of `table`, and goes on with its other choices.
    fn suspend(&mut self, table: TableId, cursor: u32, frame: Cell) -> Result<Next, Stop> {
        let Some(owner) = self.worker.owner else { unreachable!("a query pulls") };
        let [frame, residue] = self.store_with_residue(frame)?;
        let node = match *self.premises() {
            [] => None,
            [only] => Some(only),
            _ => {
                let node = self.forest.add_node();
                self.record_derivation(node, true);
                Some(node)
            }
        };
        let doubts = self.doubts().into();
        let consumer = self.tables.consumers.insert(Consumer {
            owner,
            table,
            frame,
            residue,
            cursor,
            node,
            doubts,
            since: self.terms.work,
        });
        self.tables[owner].owned.push(consumer);
        self.stats.items += 1;
        if cursor < self.tables[table].solutions.len() {
            self.schedule_consumer(consumer);
        } else {
            self.tables[table].idle.push(consumer);
        }
        self.depend_on(table);
        self.pop_choice();
        Ok(Next::Fail)
    }

    /// Starts the task of taking a consumer through the solutions that it has not had. Those
    /// that arrive meanwhile wait for its next turn, so short solutions come before long ones.
    pub(super) fn resume_consumer(&mut self, id: ConsumerId) -> Next {
        let Consumer { owner, table, frame, residue, cursor, node, .. } = self.tables.consumers[id];
        let end = self.tables[table].solutions.len();
        self.restart_worker(Some(owner));
        self.tables.consumers[id].cursor = end;
        for doubt in self.tables.consumers[id].doubts.clone() {
            self.add_doubt(doubt);
        }
        if self.tables[table].is_complete() {
            self.tables.consumers.remove(id);
        } else {
            self.tables[table].idle.push(id);
        }
        if let Some(node) = node {
            self.add_premise(node);
        }

        self.variables.clear();
        let mut frame = self.terms.load(frame, &mut self.variables);
        if residue != Cell::NIL {
            let (residue, mut values) =
                (self.terms.load(residue, &mut self.variables), self.terms.node(frame).1.to_vec());
            self.continuation = values.pop().unwrap_or(Cell::NIL);
            self.post(residue);
            frame = self.choice_frame(&values);
        }
        self.read_solutions(table, cursor, end, frame)
    }
}
