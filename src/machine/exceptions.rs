//! Throwing and catching.
//!
//! A `catch/3` is active while its barrier is in the continuation. An exception that a table's
//! worker does not catch is raised again in the worker that was waiting for the table.
//!
//! A consumer is stored without its choice points. So in place of the barrier it has a
//! **handler**: the frame that the choice point of the `catch/3` would have resumed.

use super::code::{self, Barrier, BarrierKind};
use super::query::DEEPEST_QUERY;
use super::{Call, Machine, Next, Stop, Uncaught};
use crate::program::{Messages, Origin};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Formal, Functor};

impl Machine {
    /// The exception for an error in the built-in `name/arity`.
    #[cold]
    pub fn raise(&mut self, formal: Formal, name: &str, arity: usize) -> Stop {
        let functor = Functor::new(self.terms.symbols.intern(name), arity);
        let indicator = self.terms.indicator(functor);
        let parts = [
            self.terms.compound(Atom::COLON, &[Atom::SYSTEM.into(), indicator]),
            self.terms.new_var(),
        ];
        let context = self.terms.build("context", &parts);
        Stop::Throw(self.terms.compound(Atom::ERROR, &[formal.0, context]))
    }

    /// Finds the `catch/3` for an exception. Any other reason to stop is passed on.
    #[cold]
    pub(super) fn unwind(&mut self, stop: Stop) -> Result<Next, Stop> {
        let stop = match stop {
            Stop::Alarm => self.ring_alarm().unwrap_or(Stop::Alarm),
            other => other,
        };
        let mut exception = match stop {
            Stop::Uncaught(exception) => *exception,
            stop @ (Stop::Error(_) | Stop::Throw(_)) => self.exception(stop),
            stop => {
                self.budget.alarms.clear_from(self.outer_queries.len());
                // As in SWI-Prolog, `halt/1` runs no cleanup.
                self.mode.has_cleanups &= !matches!(stop, Stop::Halt(_));
                return Err(stop);
            }
        };
        loop {
            if let Some(next) = self.enter_catch(&mut exception)? {
                self.in_flight = Some(exception);
                return Ok(next);
            }
            self.clean_up_after(&mut exception, 0)?;
            if self.worker.owner.is_none() {
                self.budget.alarms.clear_from(self.outer_queries.len());
                return Err(Stop::Uncaught(Box::new(exception)));
            } else if self.is_from_alarm(&exception.ball) {
                self.interrupt_pull();
            } else if self.abandon_pull() {
                return Ok(Next::Fail);
            }
            if let Some(waiting) = self.worker.choices.last() {
                self.continuation = waiting.frame;
            }
        }
    }

    /// Lifts the ball of an `Error` or a `Throw` off the heap.
    pub fn exception(&mut self, stop: Stop) -> Uncaught {
        let ball = match stop {
            Stop::Uncaught(exception) => return *exception,
            Stop::Throw(ball) => ball,
            Stop::Error(formal) => {
                let context = self.terms.new_var();
                self.terms.compound(Atom::ERROR, &[formal.0, context])
            }
            Stop::Fault(_) | Stop::Limit(_) | Stop::Alarm | Stop::Halt(_) | Stop::ClosedPipe => {
                Cell::NIL
            }
        };
        let watched = self.follower().and_then(|observer| observer.running_clause(self));
        Uncaught { ball: self.terms.record(ball), origin: self.current_origin().or(watched) }
    }

    /// Goes back to the innermost active `catch/3`, if there is one.
    fn enter_catch(&mut self, exception: &mut Uncaught) -> Result<Option<Next>, Stop> {
        let is_catch = |&cell: &Cell| {
            let cell = self.terms.deref(cell);
            Barrier::from_cell(cell).is_some_and(|barrier| barrier.kind == BarrierKind::Catch)
                || cell.is_node() && code::is_frame(self.terms.header(cell))
        };
        let found = self
            .frames(self.continuation)
            .find_map(|(frame, _, saved)| Some((frame, saved.iter().position(is_catch)?)));
        let Some((frame, place)) = found else { return Ok(None) };
        let barrier = Barrier::from_cell(self.terms.deref(self.terms.child(frame, place)));
        let height = barrier.map_or(1, |barrier| barrier.height + 1);
        self.clean_up_after(exception, height)?;
        self.cut(height);
        if barrier.is_some() {
            return Ok(Some(Next::Fail));
        }
        let Some(oldest) = self.worker.choices.first() else { return Ok(None) };
        self.terms.heap.restore(oldest.snapshot);
        let handler = self.terms.deref(self.terms.child(frame, place));
        let Some(&parent) = self.terms.node(frame).1.last() else { return Ok(None) };
        self.continuation = self.with_parent(handler, parent);
        Ok(Some(Next::Proceed))
    }

    /// The handler for the `catch/3` whose barrier is at `height`. It has no parent, since the
    /// frame that holds it has the same one.
    pub fn handler(&mut self, height: usize) -> Cell {
        self.with_parent(self.terms.deref(self.worker.choices[height].frame), Cell::NIL)
    }

    fn with_parent(&mut self, frame: Cell, parent: Cell) -> Cell {
        let (functor, cells) = self.terms.node(frame);
        let cells = [&cells[..cells.len() - 1], &[parent]].concat();
        self.terms.heap.new_node(functor, &cells)
    }

    /// The user's clause that is running, or that called the library code that is.
    pub fn current_origin(&self) -> Option<Origin> {
        const NEARBY: usize = 32;
        let running = self.pc.checked_sub(1)?;
        let sites = self
            .frames(self.continuation)
            .take(NEARBY)
            .map(|(_, functor, _)| code::frame_site(functor));
        std::iter::once(running)
            .chain(sites)
            .find_map(|pc| self.program[self.code.clause_at(pc)?].origin)
    }

    /// The barrier of a `catch/3` that is about to push its choice point.
    #[inline]
    pub fn catch_barrier(&self) -> Cell {
        self.barrier(BarrierKind::Catch, self.worker.choices.len())
    }

    /// The goal of a `catch/3` has succeeded. If it left no choice point, the catch needs none.
    #[inline]
    pub fn leave_catch(&mut self, barrier: Cell) {
        let barrier = Barrier::from_cell(self.terms.deref(barrier));
        if let Some(barrier) = barrier.filter(|it| self.worker.choices.len() == it.height + 1) {
            self.cut(barrier.height);
        }
    }

    /// The exception that has sent the machine back to a `catch/3`, if plain failure did not.
    #[inline]
    pub fn take_exception(&mut self) -> Option<Uncaught> {
        self.in_flight.take()
    }
}

impl Uncaught {
    /// The message for this exception. `fallback` is its place if no clause raised it.
    pub fn diagnose(&self, call: &mut Call, fallback: Option<Origin>) -> Diagnostic {
        let Call { terms, syntax, program, flags, .. } = call;
        let (stack_limit, deepest_query) = (flags.stack_limit, DEEPEST_QUERY);
        let mut messages = Messages { terms, syntax, program, stack_limit, deepest_query };
        messages.diagnose(&self.ball, self.origin.or(fallback))
    }
}
