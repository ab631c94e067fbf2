//! What a built-in may touch while it runs.

use super::meter::Meter;
use super::parts::Parts;
use super::{Flags, Machine, Stop};
use crate::arith::Evaluator;
use crate::host::{Budget, Output};
use crate::program::Program;
use crate::syntax::Syntax;
use crate::term::{Cell, Formal, Number, Terms};

/// The parts of the machine that are lent to one call of a built-in.
///
/// The registers, the choice points and the tables are not among them. So the built-in cannot
/// disturb the search, and no garbage is collected while it runs: the cells it holds stay good.
pub struct Call<'m> {
    pub terms: &'m mut Terms,
    pub program: &'m mut Program,
    pub syntax: &'m mut Syntax,
    pub flags: &'m mut Flags,
    pub evaluator: &'m mut Evaluator,
    pub budget: &'m mut Budget,
    pub output: &'m mut Output,
    pub parts: &'m mut Parts,
}

impl Machine {
    /// Runs `job` as a built-in is run. If a limit stops it, notes what was growing.
    #[inline(always)]
    pub fn with_call<T>(
        &mut self,
        job: impl FnOnce(&mut Call) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        job(&mut self.lend()).map_err(|stop| self.noted(stop))
    }

    /// A [`Call`] for a job that no limit can stop.
    #[inline(always)]
    pub fn lend(&mut self) -> Call<'_> {
        let Machine { terms, program, syntax, flags, evaluator, budget, output, parts, .. } = self;
        Call { terms, program, syntax, flags, evaluator, budget, output, parts }
    }
}

impl Call<'_> {
    /// The value of an arithmetic expression.
    #[inline]
    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Formal> {
        let value = self.evaluator.eval(self.terms, expression);
        value.map_err(|error| Formal(error.into_term(self.terms)))
    }

    /// The limits. The methods that follow are those of [`Meter`], for short.
    #[inline(always)]
    pub fn meter(&mut self) -> Meter<'_> {
        let Call { terms, budget, output, flags, .. } = self;
        Meter { terms, budget, output, stack_limit: flags.stack_limit }
    }

    #[inline]
    pub fn check_limits(&mut self) -> Result<(), Stop> {
        self.meter().check_limits()
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stop> {
        self.meter().spend(work)
    }

    #[inline]
    pub fn make_room(&mut self, cells: usize) -> Result<(), Stop> {
        self.meter().make_room(cells)
    }

    #[inline]
    pub fn make_room_aside(&mut self, bytes: usize) -> Result<(), Stop> {
        self.meter().make_room_aside(bytes)
    }

    #[inline]
    pub fn check_text_size(&mut self, bytes: usize) -> Result<(), Stop> {
        self.meter().check_text_size(bytes)
    }
}
