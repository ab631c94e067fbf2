//! Charging work on terms to the budget, for code that has no machine at hand.
//!
//! A built-in runs between two ticks. If it may take long, or build something huge, it must check
//! the limits itself. Unlike a tick, that moves no term, so the cells that it holds stay good.

use std::io;

use super::Stop;
use crate::host::{Budget, Effort, Limit, Output};
use crate::term::{Cell, Store, Terms};

/// All that checking the limits needs, borrowed for one check. A limit that is hit is just returned.
pub struct Meter<'a> {
    pub terms: &'a mut Terms,
    pub budget: &'a mut Budget,
    pub output: &'a mut Output,
    /// The flag `stack_limit`, which also bounds the bytes of one term or text.
    pub stack_limit: u64,
}

impl Meter<'_> {
    /// Adds to the work of something that may run for long, and checks the limits now and then.
    #[inline(always)]
    pub fn spend(self, work: usize) -> Result<(), Stop> {
        self.terms.work += work as u64;
        if self.budget.spend(work as u64) { Meter { ..self }.check_limits() } else { Ok(()) }
    }

    pub fn check_limits(self) -> Result<(), Stop> {
        let should_flush = self.budget.check(effort(self.terms))?;
        if self.terms.store.len() > Store::CAPACITY {
            return Err(Limit::Memory.into());
        } else if self.budget.due_alarm().is_some() {
            return Err(Stop::Alarm);
        }
        if should_flush { self.flush_output() } else { Ok(()) }
    }

    /// Asks before building `cells` cells at one go.
    #[inline]
    pub fn make_room(self, cells: usize) -> Result<(), Stop> {
        const NEGLIGIBLE: usize = 1 << 16;
        let bytes = (cells as u64).saturating_mul(size_of::<Cell>() as u64);
        self.terms.work += cells.min(NEGLIGIBLE) as u64;
        if cells < NEGLIGIBLE {
            return Ok(());
        }
        match usize::try_from(bytes) {
            Ok(size) if bytes <= self.stack_limit => self.make_room_aside(size),
            _ => Err(too_large(self.terms)),
        }
    }

    /// Asks before taking `bytes` outside the heap, as for a copy of a text.
    #[inline]
    pub fn make_room_aside(self, bytes: usize) -> Result<(), Stop> {
        const NEGLIGIBLE: usize = 1 << 19;
        if bytes < NEGLIGIBLE {
            return Ok(());
        }
        self.terms.add_effort(bytes / size_of::<Cell>());
        if self.effort_left() == 0 {
            return Err(Limit::Steps.into());
        }
        self.budget.objection(bytes).map_or(Ok(()), |limit| Err(limit.into()))
    }

    /// Asks while building a text that has, or is about to have, `bytes`.
    #[inline]
    pub fn check_text_size(self, bytes: usize) -> Result<(), Stop> {
        if bytes as u64 > self.stack_limit {
            return Err(too_large(self.terms));
        }
        self.spend(1 + bytes / (1 << 16))
    }

    /// The cells that may yet be visited within the limit on steps.
    pub fn effort_left(&self) -> u64 {
        self.budget.effort_left(effort(self.terms))
    }

    /// Flushes `user_output`.
    pub fn flush_output(self) -> Result<(), Stop> {
        let flushed = self.budget.limits.untimed(|| self.output.sink.flush());
        flushed.map_err(|error| Stop::from_io(self.terms, "write", &error))
    }
}

/// What the budget needs to know of the terms.
#[inline]
pub fn effort(terms: &Terms) -> Effort {
    Effort { spent: terms.effort(), stored: terms.store.len() as u64 }
}

#[cold]
fn too_large(terms: &mut Terms) -> Stop {
    terms.formal("resource_error", &["term_size"], &[]).into()
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

impl Stop {
    /// What follows from a failure to `"read"` or to `"write"`.
    pub fn from_io(terms: &mut Terms, action: &str, error: &io::Error) -> Stop {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Stop::ClosedPipe;
        }
        terms.formal("io_error", &[action, &error.to_string()], &[]).into()
    }
}
