//! How the machine calls a predicate that is written in Rust.
//!
//! The machine defines none itself. Whoever makes it hands it tables of [`Builtin`]s, and it knows
//! each from then on by its number.
//!
//! A built-in gets its arguments as they are, not yet dereferenced. It reports an ISO error by
//! returning the formal term, such as `type_error(integer, a)`, and the machine adds the
//! built-in's name as the context.

use std::borrow::Cow;

use super::{Machine, Next, Stop};
use crate::program::{Nature, Program};
use crate::term::{Cell, Functor, Terms};

/// The most arguments that a built-in may have, if it runs within its caller's clause.
pub const MAX_ARITY: usize = 8;

#[derive(Clone)]
pub struct Builtin {
    pub name: Cow<'static, str>,
    pub arity: usize,
    pub nature: Nature,
    pub run: Run,
}

#[derive(Clone, Copy)]
pub enum Run {
    /// Succeeds once or fails, without leaving the clause that calls it.
    Det(fn(&mut Machine, &[Cell]) -> Outcome),
    /// Decides what the machine does next.
    Control(fn(&mut Machine, &[Cell]) -> Result<Next, Stop>),
    /// The same, for a function that serves several predicates. The number tells it which.
    Shared(fn(&mut Machine, usize, &[Cell]) -> Result<Next, Stop>, usize),
}

/// Whether a built-in succeeded.
pub type Outcome = Result<bool, Stop>;

pub const fn det(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Machine, &[Cell]) -> Outcome,
) -> Builtin {
    assert!(arity <= MAX_ARITY);
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::Det(run) }
}

pub const fn control(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Machine, &[Cell]) -> Result<Next, Stop>,
) -> Builtin {
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::Control(run) }
}

impl Builtin {
    /// Makes its name known to the program, as that of the built-in with this number.
    pub(super) fn define(&self, number: usize, terms: &mut Terms, program: &mut Program) {
        let functor = Functor::new(terms.symbols.intern(&self.name), self.arity);
        program.define_builtin(functor, number, self.nature);
    }
}

impl Machine {
    /// Adds a built-in to those that the machine was made with. It takes the place of any of the
    /// system's predicates that has its name and arity.
    #[allow(dead_code)]
    pub fn add_builtin(&mut self, builtin: Builtin) {
        builtin.define(self.builtins.len(), &mut self.terms, &mut self.program);
        self.builtins.push(builtin);
        self.program.changed();
    }

    pub(super) fn run_builtin(&mut self, number: usize, args: &[Cell]) -> Result<Next, Stop> {
        if self.builtins[number].nature == Nature::Effect {
            self.note_effect(number, args)?;
        }
        let outcome = match self.builtins[number].run {
            Run::Det(run) => {
                run(self, args).map(|succeeded| if succeeded { Next::Proceed } else { Next::Fail })
            }
            Run::Control(run) => run(self, args),
            Run::Shared(run, which) => run(self, which, args),
        };
        outcome.map_err(|stop| match stop {
            Stop::Error(formal) if !self.builtins[number].name.starts_with('$') => {
                self.raise(formal, &self.builtins[number].name.clone(), args.len())
            }
            other => other,
        })
    }
}
