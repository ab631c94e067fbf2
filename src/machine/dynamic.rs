//! Walking the clauses of a dynamic predicate, to call, inspect or retract them.
//!
//! The arguments are in the registers. Unless the clauses are being called, the body that is wanted
//! is in the next one.

use super::choices::{Alternative, Scan};
use super::code::{self, BarrierKind, FAIL};
use super::{Machine, Next, Stop};
use crate::program::{DynamicClause, PredId};
use crate::term::{Atom, Cell};

impl Machine {
    /// Calls a dynamic predicate.
    pub(super) fn call_dynamic(&mut self, pred: PredId) -> Result<Next, Stop> {
        match self.call_snapshot(pred) {
            Some(next) => Ok(next),
            None => self.start_scan(pred, Scan::Call),
        }
    }

    /// Goes through the clauses that match `head` and `body`, to inspect or retract them.
    pub fn scan_dynamic(
        &mut self,
        pred: PredId,
        purpose: Scan,
        head: Cell,
        body: Cell,
    ) -> Result<Next, Stop> {
        let arity = self.program[pred].functor.arity();
        self.reserve_registers(arity + 1);
        self.registers[..arity].copy_from_slice(self.terms.peek().args(head));
        self.registers[arity] = body;
        self.start_scan(pred, purpose)
    }

    #[inline]
    fn start_scan(&mut self, pred: PredId, purpose: Scan) -> Result<Next, Stop> {
        if purpose != Scan::Retract {
            self.note_read(pred);
        }
        let arity = self.program[pred].functor.arity();
        let database = self.program.database(pred);
        let found = database.and_then(|it| it.search(&self.terms, &self.registers[..arity]));
        let Some((clause, others)) = found else { return Ok(Next::Fail) };
        let height = self.worker.choices.len();
        if others.is_some() {
            let saved = &self.registers[..arity + usize::from(purpose != Scan::Call)];
            let functor = code::frame_functor(FAIL, saved.len() + 1);
            let frame = self.terms.heap.frame(functor, saved.iter().copied(), self.continuation);
            self.push_choice(frame, Alternative::Spent);
        }
        let body = self.match_dynamic(pred, purpose, &clause);
        // The cursor is taken after a retraction, which then has no shared list to copy.
        if let Some((others, database)) = others.zip(self.program.database(pred)) {
            let cursor = Box::new(database.cursor(others));
            self.worker.choices[height].alternative = Alternative::Dynamic(pred, purpose, cursor);
        }
        self.enter_dynamic(body, clause.module, height)
    }

    pub(super) fn retry_dynamic(&mut self, frame: Cell) -> Result<Next, Stop> {
        let height = self.worker.choices.len() - 1;
        let alternative = &mut self.worker.choices[height].alternative;
        let Alternative::Dynamic(pred, purpose, mut cursor) =
            std::mem::replace(alternative, Alternative::Spent)
        else {
            unreachable!("called for this choice point");
        };
        let arity = self.program[pred].functor.arity();
        let &[ref saved @ .., continuation] = self.terms.peek().args(frame) else {
            unreachable!("made by `start_scan`")
        };
        self.registers[..saved.len()].copy_from_slice(saved);
        self.continuation = continuation;
        let found = cursor.next_match(&self.terms, &self.registers[..arity]);
        let Some((clause, has_more)) = found else { return Ok(Next::Fail) };
        if !has_more {
            self.cut(height);
        }
        let (body, module) = (self.match_dynamic(pred, purpose, clause), clause.module);
        if has_more {
            self.worker.choices[height].alternative = Alternative::Dynamic(pred, purpose, cursor);
        }
        self.enter_dynamic(body, module, height)
    }

    /// Matches a clause, and retracts it if that is the purpose. Returns the goal that is left to run.
    #[inline(always)]
    fn match_dynamic(
        &mut self,
        pred: PredId,
        purpose: Scan,
        clause: &DynamicClause,
    ) -> Option<Cell> {
        if purpose == Scan::Call {
            self.earn_snapshot(pred);
        }
        let arity = self.program[pred].functor.arity();
        let body = clause.resolve(&mut self.terms, &self.registers[..arity])?;
        if purpose == Scan::Call {
            return Some(body);
        }
        let mut found = self.terms.unify(self.registers[arity], body);
        if found && purpose == Scan::Retract {
            found = self.program.database(pred)?.remove(&self.terms, clause);
            self.note_change(pred);
        }
        found.then_some(Atom::TRUE.into())
    }

    /// Runs the body of a clause that has matched. Its cuts go back to `height`.
    #[inline(always)]
    fn enter_dynamic(
        &mut self,
        body: Option<Cell>,
        module: Atom,
        height: usize,
    ) -> Result<Next, Stop> {
        let Some(body) = body else { return Ok(Next::Fail) };
        if body == Atom::TRUE.into() {
            return Ok(Next::Proceed);
        } else if self.terms.heap.woken.is_empty() {
            return self.call_body(module, body, height);
        }
        // Woken literals run before the body can cut.
        let barrier = self.barrier(BarrierKind::Cut, height);
        Ok(self.call_now(self.known.interpret, &[body, module.into(), barrier]))
    }
}
