//! How the machine calls a predicate that is written in Rust.
//!
//! The machine defines none itself. Whoever makes it hands it tables of [`Builtin`]s, and it knows
//! each from then on by its number. A table says how much of the engine each one may touch:
//!
//! | Made by        | Gets        | Runs              | For example        |
//! |----------------|-------------|-------------------|--------------------|
//! | [`on_terms`]   | the terms   | within the clause | `var/1`, `==/2`    |
//! | [`det`]        | a [`Call`]  | within the clause | `atom_codes/2`     |
//! | [`nondet`]     | a [`Call`]  | as a call         | `sub_atom/5`       |
//! | [`privileged`] | the machine | within the clause | `assertz/1`        |
//! | [`control`]    | the machine | as a call         | `call/N`, `tnot/1` |
//!
//! One that runs *within the clause* is a single instruction of its caller. It needs no frame, and
//! as the condition of an if-then-else it needs no choice point. In return it succeeds at most
//! once, and leaves the registers and the continuation as they were.
//!
//! A built-in gets its arguments as they are, not yet dereferenced. It reports an ISO error by
//! returning the formal term, such as `type_error(integer, a)`, and the machine adds the
//! built-in's name as the context.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::call::Call;
use super::choices::{Alternative, Redo};
use super::{Machine, Next, Stop};
use crate::program::{Nature, PredId, Program};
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

/// A built-in's function, by its kind. See the table above.
#[derive(Clone, Copy)]
pub enum Run {
    OnTerms(fn(&mut Terms, &[Cell]) -> Outcome),
    Det(fn(&mut Call, &[Cell]) -> Outcome),
    Nondet(fn(&mut Call, &[Cell]) -> Result<Reply, Stop>),
    Privileged(fn(&mut Machine, &[Cell]) -> Outcome),
    Control(fn(&mut Machine, &[Cell]) -> Result<Next, Stop>),
    /// As `Control`, for a function that serves several predicates. The number tells it which.
    Shared(fn(&mut Machine, usize, &[Cell]) -> Result<Next, Stop>, usize),
}

/// Whether a built-in succeeded.
pub type Outcome = Result<bool, Stop>;

/// How a built-in that may have several solutions ends its call.
///
/// Rust code cannot be backtracked into. So it settles the cases with at most one solution, and
/// leaves the others to clauses of the library.
pub enum Reply {
    Proceed,
    Fail,
    /// Call this predicate, with these arguments, in the built-in's place.
    HandOver(PredId, SmallVec<[Cell; 6]>),
    /// Call this goal in its place.
    Goal(Cell),
}

/// A built-in that only looks at terms and binds them. It is the cheapest to call.
pub const fn on_terms(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Terms, &[Cell]) -> Outcome,
) -> Builtin {
    assert!(arity <= MAX_ARITY);
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::OnTerms(run) }
}

/// A built-in that succeeds once or fails.
pub const fn det(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Call, &[Cell]) -> Outcome,
) -> Builtin {
    assert!(arity <= MAX_ARITY);
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::Det(run) }
}

/// A built-in that may have several solutions.
pub const fn nondet(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Call, &[Cell]) -> Result<Reply, Stop>,
) -> Builtin {
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::Nondet(run) }
}

/// A built-in that succeeds once or fails, and needs the machine's choice points or tables.
pub const fn privileged(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Machine, &[Cell]) -> Outcome,
) -> Builtin {
    assert!(arity <= MAX_ARITY);
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::Privileged(run) }
}

/// A built-in that decides what the machine does next.
pub const fn control(
    name: &'static str,
    arity: usize,
    nature: Nature,
    run: fn(&mut Machine, &[Cell]) -> Result<Next, Stop>,
) -> Builtin {
    Builtin { name: Cow::Borrowed(name), arity, nature, run: Run::Control(run) }
}

impl Next {
    #[inline]
    pub fn proceed_if(succeeded: bool) -> Next {
        if succeeded { Next::Proceed } else { Next::Fail }
    }
}

impl Builtin {
    pub(super) fn runs_within_clause(&self) -> bool {
        matches!(self.run, Run::OnTerms(_) | Run::Det(_) | Run::Privileged(_))
    }

    /// Whether it only looks at terms and binds them, and so may run while a choice point is put off.
    #[inline(always)]
    pub(super) fn is_shallow(&self) -> bool {
        matches!(self.run, Run::OnTerms(_) | Run::Det(_))
            && matches!(self.nature, Nature::Test | Nature::Pure)
    }

    /// Makes its name known to the program, as that of the built-in with this number.
    pub(super) fn define(&self, number: usize, terms: &mut Terms, program: &mut Program) {
        let functor = Functor::new(terms.symbols.intern(&self.name), self.arity);
        program.define_builtin(functor, number, self.nature);
    }
}

impl Machine {
    /// Adds a built-in to those that the machine was made with. It takes the place of any of the
    /// system's predicates that has its name and arity.
    pub fn add_builtin(&mut self, builtin: Builtin) {
        builtin.define(self.builtins.len(), &mut self.terms, &mut self.program);
        self.builtins.push(builtin);
        self.program.changed();
    }

    /// Has backtracking call `redo` with `saved`, as those cells were before any binding from here on.
    pub fn push_redo(&mut self, saved: &[Cell], redo: Redo) {
        let frame = self.choice_frame(saved);
        self.push_choice(frame, Alternative::Redo(redo));
    }

    /// Each redo is a step, so that a limit can stop a built-in with endless solutions.
    #[inline(never)]
    pub(super) fn redo_builtin(&mut self, frame: Cell) -> Result<Next, Stop> {
        if self.terms.work >= self.budget.next_tick() {
            return self.tick(None).map(|()| Next::Fail);
        }
        self.take_step();
        let mut saved = self.terms.node(frame).1.to_vec();
        self.continuation = saved.pop().expect("a frame ends with its continuation");
        let choice = self.worker.choices.pop().map(|choice| choice.alternative);
        let Some(Alternative::Redo(redo)) = choice else { unreachable!("made by `push_redo`") };
        self.cut(self.worker.choices.len());
        redo(self, &saved)
    }

    /// Runs a built-in as an instruction of its caller's clause.
    #[inline]
    pub(super) fn run_within_clause(&mut self, number: usize, args: &[Cell]) -> Outcome {
        let Builtin { nature, run, .. } = self.builtins[number];
        if nature == Nature::Effect {
            self.note_effect(number, args)?;
        }
        let outcome = match run {
            Run::OnTerms(run) => run(&mut self.terms, args),
            Run::Det(run) => self.with_call(|call| run(call, args)),
            Run::Privileged(run) => run(self, args),
            _ => unreachable!("the others are compiled as calls"),
        };
        outcome.map_err(|stop| self.with_context(number, stop))
    }

    /// Runs a built-in of any kind as a call.
    pub(super) fn run_builtin(&mut self, number: usize, args: &[Cell]) -> Result<Next, Stop> {
        let Builtin { nature, run, .. } = self.builtins[number];
        if nature == Nature::Effect {
            self.note_effect(number, args)?;
        }
        let next = match run {
            Run::OnTerms(run) => run(&mut self.terms, args).map(Next::proceed_if),
            Run::Det(run) => self.with_call(|call| run(call, args)).map(Next::proceed_if),
            Run::Nondet(run) => {
                self.with_call(|call| run(call, args)).and_then(|reply| self.obey(reply))
            }
            Run::Privileged(run) => run(self, args).map(Next::proceed_if),
            Run::Control(run) => run(self, args),
            Run::Shared(run, which) => run(self, which, args),
        };
        next.map_err(|stop| self.with_context(number, stop))
    }

    /// Does what a built-in has replied.
    #[inline]
    pub fn obey(&mut self, reply: Reply) -> Result<Next, Stop> {
        match reply {
            Reply::Proceed => Ok(Next::Proceed),
            Reply::Fail => Ok(Next::Fail),
            Reply::HandOver(helper, args) => Ok(self.call_now(helper, &args)),
            Reply::Goal(goal) => self.call_closure(goal, &[]),
        }
    }

    /// Names the built-in in its error, unless it is one of the library's helpers, like `'$ask'/2`.
    #[cold]
    fn with_context(&mut self, number: usize, stop: Stop) -> Stop {
        let Builtin { name, arity, .. } = self.builtins[number].clone();
        match stop {
            Stop::Error(formal) if !name.starts_with('$') => self.raise(formal, &name, arity),
            other => other,
        }
    }
}
