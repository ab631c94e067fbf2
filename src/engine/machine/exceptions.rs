//! Throwing and catching.
//!
//! A `catch/3` is active while its barrier is in the continuation. An exception that a table's
//! worker does not catch is raised again in the worker that was waiting for the table.

use super::Next;
use super::code::{self, Barrier, BarrierKind};
use crate::engine::{Machine, Stop, Uncaught};
use crate::program::Origin;
use crate::term::{Atom, Cell, Formal, Functor};

impl Machine {
    /// The exception for an error in the built-in `name/arity`.
    #[cold]
    pub(in crate::engine) fn raise(&mut self, formal: Formal, name: &str, arity: usize) -> Stop {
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
        let exception = match stop {
            Stop::Uncaught(exception) => *exception,
            stop @ (Stop::Error(_) | Stop::Throw(_)) => self.exception(stop),
            stop => return Err(stop),
        };
        loop {
            if let Some(height) = self.active_catch() {
                self.cut(height + 1);
                self.in_flight = Some(exception);
                return Ok(Next::Fail);
            } else if self.worker.owner.is_none() {
                return Err(Stop::Uncaught(Box::new(exception)));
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
            Stop::Fault(_) | Stop::Limit(_) | Stop::Halt(_) | Stop::ClosedPipe => Cell::NIL,
        };
        Uncaught { ball: self.terms.record(ball), origin: self.current_origin() }
    }

    fn active_catch(&self) -> Option<usize> {
        let saved = self.frames(self.continuation).flat_map(|(_, _, saved)| saved);
        let mut barriers = saved.filter_map(|&cell| Barrier::from_cell(self.terms.deref(cell)));
        barriers.find(|barrier| barrier.kind == BarrierKind::Catch).map(|barrier| barrier.height)
    }

    /// The user's clause that is running, or that called the library code that is.
    fn current_origin(&self) -> Option<Origin> {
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
}
