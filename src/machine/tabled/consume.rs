//! From a table's solutions to its callers.
//!
//! A caller is a **frame**: the terms that the solution's values are for, and then the
//! continuation. To store that frame is to make a consumer, and to load it again is to resume one.

use std::ops::Range;

use crate::constraints::STORE;
use crate::machine::choices::Alternative;
use crate::machine::code::{Barrier, BarrierKind};
use crate::machine::{Machine, Next, Stop};
use crate::tabling::{
    Consumer, ConsumerId, DelayElement, Demand, Ending, Purpose, Reply, TableId, Use,
};
use crate::term::{Cell, Tag};

/// A quick look at a continuation sees so many frames. A trial that completes spares the rest.
const NEAR_FRAMES: usize = 8;

impl Machine {
    /// Acts on a `Demand` choice point: the caller in `frame` wants more solutions.
    pub(in crate::machine) fn demand(&mut self, demand: Demand, frame: Cell) -> Result<Next, Stop> {
        let Demand { table, next, ending, .. } = demand;
        self.continuation = frame;
        let usage = |is_quick| self.usage(if is_quick { NEAR_FRAMES } else { usize::MAX });
        match self.tabling.reply(demand, usage) {
            Reply::Read(rows) => {
                self.pop_choice();
                Ok(self.read_solutions(table, rows, frame))
            }
            Reply::Stream(_)
                if ending != Some(Ending::Circular) && self.awaits_final_set(table) =>
            {
                self.pull(table, Purpose::Solutions)
            }
            Reply::Stream(rows) => {
                self.pop_choice();
                self.push_choice(
                    frame,
                    Alternative::Demand { table, next: rows.end, ending: None },
                );
                Ok(self.read_solutions(table, rows, frame))
            }
            Reply::Pull(purpose) => self.pull(table, purpose),
            Reply::Suspend => self.suspend(table, next, frame),
            Reply::SuspendAnyway => {
                self.disarm_barriers(frame);
                self.suspend(table, next, frame)
            }
            Reply::Unstratified { is_aggregate } => Err(self.circularity(table, is_aggregate)),
        }
    }

    fn read_solutions(&mut self, table: TableId, mut rows: Range<u32>, frame: Cell) -> Next {
        rows.start = rows.start.max(self.tabling.tables[table].solutions.first());
        if !rows.is_empty() {
            self.push_reader(table, rows, frame);
        }
        Next::Fail
    }

    /// Unifies the terms in `frame` with one solution, and goes on with its continuation.
    #[inline(always)]
    pub(in crate::machine) fn deliver(&mut self, table: TableId, row: u32, frame: Cell) -> Next {
        self.take_step();
        let (solutions, frame) = (&self.tabling.tables[table].solutions, self.terms.deref(frame));
        if solutions.is_withdrawn(row) {
            return Next::Fail;
        }
        let needs_loading = solutions.packed().is_none()
            && solutions.row(row).iter().any(|value| value.is(Tag::Open));
        if needs_loading && self.fails_quick_check(table, row, frame) {
            return Next::Fail;
        }
        let solutions = &self.tabling.tables[table].solutions;
        let (values, bindings) = (solutions.row(row), &mut self.scratch.bindings);
        bindings.clear();
        for (place, &value) in values.iter().enumerate() {
            if !self.terms.unify_stored(self.terms.child(frame, place), value, bindings) {
                return Next::Fail;
            }
        }
        self.continuation = self.terms.child(frame, values.len());
        let residue = solutions.notes().map(|_| self.terms.load(solutions.residue(row), bindings));
        // A query has no use for its own derivation, unless it is counting.
        if let Some(&node) = solutions.nodes.get(row as usize)
            && (self.mode.counting || self.worker.owner.is_some())
        {
            self.add_premise(node);
        }
        if let Some(residue) = residue {
            self.inherit(table, row, frame, residue);
        }
        Next::Proceed
    }

    /// The same for a complete table's one solution, which needs no choice point.
    #[inline(never)]
    pub(super) fn deliver_only(&mut self, table: TableId, frame: Cell) -> Next {
        self.deliver(table, self.tabling.tables[table].solutions.first(), frame)
    }

    /// Takes on the conditions of a solution: its delay list, and its working residue.
    fn inherit(&mut self, table: TableId, row: u32, frame: Cell, residue: Cell) {
        let source = &self.tabling.tables[table];
        if source.solutions.notes().is_some_and(|notes| notes.delay_lists.contains_key(&row)) {
            let is_settled = source.is_complete();
            self.delay(if is_settled {
                DelayElement::Undefined
            } else {
                DelayElement::Holds(table, row)
            });
            self.note_undefined_call(table, frame);
        }
        if residue != Cell::NIL {
            if let Some(observer) = self.follower() {
                observer.residue_delivered(self, residue);
            }
            self.post(residue);
        }
    }

    /// Stores the caller as a consumer of `table`, and goes on with its other choices.
    fn suspend(&mut self, table: TableId, cursor: u32, frame: Cell) -> Result<Next, Stop> {
        let Some(owner) = self.worker.owner else { unreachable!("a query pulls") };
        tracing::debug!(
            target: "earlog::tabling",
            "suspend a clause of {} on {}", self.describe_table(owner), self.describe_table(table)
        );
        let [frame, residue] = self.store_with_residue(frame)?;
        // One node of the forest stands for all that the clause has used so far.
        let node = match *self.premises() {
            [] => None,
            [only] => Some(only),
            _ => {
                let node = self.forest.add_node();
                self.record_derivation(node, true);
                Some(node)
            }
        };
        let (delay_list, since) = (self.delay_list().into(), self.terms.work);
        self.tabling.suspend(Consumer {
            owner,
            table,
            frame,
            residue,
            cursor,
            node,
            delay_list,
            since,
        });
        self.stats.items += 1;
        self.pop_choice();
        Ok(Next::Fail)
    }

    /// Starts the task of taking a consumer through the solutions that it has not had.
    pub(super) fn return_solutions(&mut self, id: ConsumerId) -> Next {
        let Consumer { owner, table, frame, residue, cursor, node, delay_list, .. } =
            self.tabling.resume(id);
        tracing::debug!(
            target: "earlog::tabling",
            "resume a clause of {} from {}", self.describe_table(owner), self.describe_table(table)
        );
        self.restart_worker(Some(owner));
        delay_list.into_iter().for_each(|element| self.delay(element));
        node.into_iter().for_each(|node| self.add_premise(node));

        self.scratch.bindings.clear();
        let mut frame = self.terms.load(frame, &mut self.scratch.bindings);
        if residue != Cell::NIL {
            let residue = self.terms.load(residue, &mut self.scratch.bindings);
            let mut values = self.terms.node(frame).1.to_vec();
            self.continuation = values.pop().unwrap_or(Cell::NIL);
            self.post(residue);
            frame = self.choice_frame(&values);
        }
        self.read_solutions(table, cursor..self.tabling.tables[table].solutions.len(), frame)
    }

    /// A frame and the list of the constraints on it, stored together.
    pub(in crate::machine) fn store_with_residue(
        &mut self,
        frame: Cell,
    ) -> Result<[Cell; 2], Stop> {
        let mut parts = [frame, Cell::NIL];
        if self.may_have_residue() {
            let residue = STORE.exact_residue(&mut self.terms, frame);
            parts[1] = self.terms.list(&residue);
        }
        self.store_all(&mut parts)?;
        Ok(parts)
    }

    /// What the continuation will do with solutions, going by its first `reach` frames. A cut, a
    /// negation or a `findall/3` that is yet to finish has left a barrier in one of them.
    pub(super) fn usage(&self, reach: usize) -> Use {
        if self.worker.owner.is_none() {
            return Use::Query;
        }
        let mut usage = Use::All;
        for (distance, (_, _, saved)) in self.frames(self.continuation).enumerate() {
            if distance == reach && usage == Use::All {
                return Use::ProbablyAll;
            }
            for kind in self.barriers(saved) {
                match kind {
                    BarrierKind::Condition => return Use::Condition,
                    BarrierKind::Aggregate => return Use::Aggregate,
                    BarrierKind::Cut | BarrierKind::Catch => usage = Use::First,
                }
            }
        }
        usage
    }

    /// Whether the call at hand is a literal of a table's clause, with no cut after it.
    #[inline]
    pub(in crate::machine) fn is_in_tables_own_clause(&self) -> bool {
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
}
