//! Walking the clauses of a dynamic predicate, to call, inspect or retract them.

use super::choices::{Alternative, Scan};
use super::code::BarrierKind;
use super::{Machine, Next, Stop};
use crate::program::PredId;
use crate::term::Cell;

impl Machine {
    /// Calls a dynamic predicate, whose arguments are in the registers.
    pub(super) fn call_dynamic(&mut self, pred: PredId) -> Result<Next, Stop> {
        if let Some(next) = self.call_snapshot(pred) {
            return Ok(next);
        }
        let head = self.goal(pred);
        self.scan_dynamic(pred, Scan::Call, head, Cell::NIL)
    }

    /// Goes through the clauses that match `head`, and `body` too unless they are being called.
    pub fn scan_dynamic(
        &mut self,
        pred: PredId,
        purpose: Scan,
        head: Cell,
        body: Cell,
    ) -> Result<Next, Stop> {
        if purpose != Scan::Retract {
            self.note_read(pred);
        }
        let args = self.terms.as_callable(head).map_or(&[][..], |(_, args)| args);
        let Some(database) = self.program.database(pred) else { return Ok(Next::Fail) };
        let cursor = Box::new(database.matching(&self.terms, args));
        let frame = self.choice_frame(&[head, body]);
        self.push_choice(frame, Alternative::Dynamic(pred, purpose, cursor));
        Ok(Next::Fail)
    }

    pub(super) fn retry_dynamic(&mut self, frame: Cell) -> Result<Next, Stop> {
        let height = self.worker.choices.len() - 1;
        let Alternative::Dynamic(pred, purpose, ref mut cursor) =
            self.worker.choices[height].alternative
        else {
            unreachable!("called for this choice point");
        };
        let clause = cursor.next();
        if cursor.is_done() {
            self.cut(height);
        }
        let Some(clause) = clause else { return Ok(Next::Fail) };
        if purpose == Scan::Call {
            self.earn_snapshot(pred);
        }
        let copy = self.terms.recall(&clause.record);
        let [head, body, continuation] = [0, 1, 2].map(|index| self.terms.arg(frame, index));
        let (own_head, own_body) = (self.terms.arg(copy, 0), self.terms.arg(copy, 1));
        self.continuation = continuation;
        if !self.terms.unify(head, own_head) {
            return Ok(Next::Fail);
        } else if purpose == Scan::Call {
            if self.terms.heap.woken.is_empty() {
                return self.call_body(clause.module, own_body, height);
            }
            // Woken literals run before the body can cut.
            let barrier = self.barrier(BarrierKind::Cut, height);
            return Ok(
                self.call_now(self.known.interpret, &[own_body, clause.module.into(), barrier])
            );
        }
        let mut found = self.terms.unify(body, own_body);
        if found && purpose == Scan::Retract {
            found = self.program.database(pred).is_some_and(|database| database.remove(&clause));
            self.note_change(pred);
        }
        Ok(if found { Next::Proceed } else { Next::Fail })
    }
}
