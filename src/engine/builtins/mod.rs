//! The predicates that are written in Rust. The rest are in `library/`.
//!
//! A built-in gets its arguments as they are, not yet dereferenced. It reports an ISO error by
//! returning the formal term, and the machine adds the built-in's name.

mod control;
mod database;
mod inspect;
mod order;
mod sequences;
mod write;

use super::machine::Next;
use super::{Machine, Stop};
use crate::program::{Nature, Program};
use crate::term::{Cell, Functor, Terms};

pub const MAX_ARITY: usize = 8;

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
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
}

/// Whether a built-in succeeded.
pub type Outcome = Result<bool, Stop>;

const fn det(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Machine, &[Cell]) -> Outcome,
) -> Builtin {
    assert!(arity <= MAX_ARITY);
    Builtin { name, arity, nature, run: Run::Det(run) }
}

const fn control(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Machine, &[Cell]) -> Result<Next, Stop>,
) -> Builtin {
    Builtin { name, arity, nature, run: Run::Control(run) }
}

const GROUPS: &[&[Builtin]] = &[
    control::BUILTINS,
    database::BUILTINS,
    inspect::BUILTINS,
    order::BUILTINS,
    sequences::BUILTINS,
    write::BUILTINS,
];

pub fn install(terms: &mut Terms, program: &mut Program) -> Vec<Builtin> {
    let builtins = GROUPS.concat();
    for (number, builtin) in builtins.iter().enumerate() {
        program.define_builtin(
            Functor::new(terms.symbols.intern(builtin.name), builtin.arity),
            number,
            builtin.nature,
        );
    }
    builtins
}
