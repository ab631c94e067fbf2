//! Arithmetic, as SWI-Prolog evaluates it by default.
//!
//! This file walks an expression; `table` says what each functor means.
//!
//! Invariants:
//! - Evaluation binds nothing, and recurses only a few levels.
//! - An expression costs its size as a graph, and a cyclic one is an error.
//! - An operation that would take much over a second is refused before it starts.

mod fast;
mod integer;
mod mixed;
mod random;
mod rational;
mod table;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::term::{Atom, Cell, Functor, Number, Symbols, Terms};
pub use fast::IntOp;
use fast::Small;
pub use integer::{MAX_BITS, MAX_WORK};
pub use mixed::to_float;
pub use random::Random;
pub use rational::{afford_fractions, exact_power};
use table::Op;

/// Evaluates expressions.
pub struct Evaluator {
    ops: FxHashMap<Functor, Op>,
    int_ops: Vec<(IntOp, Functor)>,
    random: Random,
    clock: Box<dyn Fn(Time) -> Option<Duration> + Send>,
    tasks: Vec<Task>,
    values: Vec<Number>,
}

/// What an expression may ask of a clock.
#[derive(Clone, Copy)]
pub enum Time {
    /// How long the engine has been running, for `cputime`. Safe Rust has no processor clock, but
    /// one busy thread uses about the time that passes.
    Running,
    /// The time since 1970 began, for `realtime`.
    Date,
}

/// Why an expression has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum ArithError {
    Unbound,
    NotEvaluable(Functor),
    /// The type that was expected, and the part of the expression found instead.
    Type(&'static str, Cell),
    /// The kind of number that an operation takes, and the number that it was given.
    Kind(&'static str, Number),
    /// The domain of an operation, and the value that lies outside it.
    Domain(&'static str, Number),
    /// `zero_divisor`, `undefined` or `float_overflow`.
    Evaluation(&'static str),
    /// The result would be too long an integer.
    TooLarge,
    /// The integers are too long to compute with.
    TooSlow,
    /// The expression asks for the time, and there is no clock.
    NoClock,
    Cyclic,
}

type Value = Result<Number, ArithError>;

const ZERO_DIVISOR: ArithError = ArithError::Evaluation("zero_divisor");
const UNDEFINED: ArithError = ArithError::Evaluation("undefined");
const FLOAT_OVERFLOW: ArithError = ArithError::Evaluation("float_overflow");

#[derive(Clone, Copy)]
enum Task {
    Evaluate(Cell),
    /// Replace the operands on top of the value stack by the result.
    Apply(Op),
    /// The top value is that of this shared subexpression.
    Remember(Cell),
}

/// So deep an expression may be evaluated by recursion.
const SHALLOW: u8 = 6;
/// After this many operations an expression may be cyclic or heavily shared, and we check.
const TRUSTED_STEPS: usize = 1 << 12;

impl Evaluator {
    /// Interns the names of the functions, so call it before the symbols are frozen.
    pub fn new(symbols: &mut Symbols) -> Evaluator {
        let entry = |&(name, op): &(&str, Op)| (Functor::new(symbols.intern(name), op.arity()), op);
        let ops: Vec<(Functor, Op)> = table::FUNCTIONS.iter().map(entry).collect();
        let int_op = |&(functor, op): &(Functor, Op)| {
            if let Op::Fast(op, _) = op { Some((op, functor)) } else { None }
        };
        Evaluator {
            int_ops: ops.iter().filter_map(int_op).collect(),
            ops: ops.into_iter().collect(),
            random: Random::seeded(0),
            clock: Box::new(|_| None),
            tasks: Vec::new(),
            values: Vec::new(),
        }
    }

    pub fn set_clock(&mut self, clock: impl Fn(Time) -> Option<Duration> + Send + 'static) {
        self.clock = Box::new(clock);
    }

    /// Starts the sequence of `random/1` and `random_float/0`.
    pub fn seed(&mut self, seed: u64) {
        self.random = Random::seeded(seed);
    }

    /// The form of `functor` for machine integers, if it has one.
    pub fn int_op(&self, functor: Functor) -> Option<IntOp> {
        match self.ops.get(&functor)? {
            Op::Fast(op, _) => Some(*op),
            _ => None,
        }
    }

    /// For operands that are not both small integers: the result if it is an ordinary float and the
    /// caller `takes_floats`, and otherwise the expression, to be evaluated in full.
    #[inline(never)]
    pub fn apply_or_build(
        &self,
        terms: &mut Terms,
        op: IntOp,
        left: Cell,
        right: Cell,
        takes_floats: bool,
    ) -> Cell {
        let operands = [left, right];
        if takes_floats
            && let Some((a, b)) = Small::of(terms, left).zip(Small::of(terms, right))
            && let Some(Small::Float(value)) = op.apply_to_small(a, b)
        {
            return terms.float(value);
        }
        let known = self.int_ops.iter().find(|known| known.0 == op).expect("it came from `int_op`");
        terms.heap.new_node(known.1, &operands)
    }

    /// The value of the expression `term`.
    #[inline]
    pub fn eval(&mut self, terms: &Terms, term: Cell) -> Result<Number, ArithError> {
        self.small(terms, term, SHALLOW)
            .map_or_else(|| self.walk(terms, term), |it| Ok(it.number()))
    }

    /// The value of an expression as a term, if it is shallow, and all its parts are machine numbers.
    #[inline(never)]
    pub fn quick_term(&self, terms: &mut Terms, term: Cell) -> Option<Cell> {
        if terms.as_float(term).is_some() {
            return Some(term);
        }
        match self.small(terms, term, SHALLOW)? {
            Small::Int(value) => Cell::small_int(value),
            Small::Float(value) => Some(terms.float(value)),
        }
    }

    /// How two such expressions compare.
    #[inline(never)]
    pub fn quick_order(&self, terms: &Terms, a: Cell, b: Cell) -> Option<Option<Ordering>> {
        Some(match (self.small(terms, a, SHALLOW)?, self.small(terms, b, SHALLOW)?) {
            (Small::Float(a), Small::Float(b)) => a.partial_cmp(&b),
            (a, b) => a.number().compare(&b.number()),
        })
    }

    /// An error, a large number and a function with an effect are all left to [`Evaluator::eval`].
    #[inline(always)]
    fn small(&self, terms: &Terms, term: Cell, depth: u8) -> Option<Small> {
        Small::of(terms, term).or_else(|| self.small_function(terms, term, depth.checked_sub(1)?))
    }

    fn small_function(&self, terms: &Terms, term: Cell, depth: u8) -> Option<Small> {
        let (functor, args) = terms.as_callable(term)?;
        let arg = |place: usize| self.small(terms, args[place], depth);
        terms.add_effort(args.len());
        let value = match *self.ops.get(&functor)? {
            Op::Fast(op, general) => {
                let (a, b) = (arg(0)?, arg(1)?);
                match op.apply_to_small(a, b) {
                    None if matches!(op, IntOp::Min | IntOp::Max) => {
                        general(a.number(), b.number())
                    }
                    result => return result,
                }
            }
            Op::Float(value) => return Small::finite(value),
            Op::Real(function) => return Small::finite(function(arg(0)?.widened())),
            Op::Unary(function) => function(arg(0)?.number()),
            Op::Rounding(function) => mixed::round_with(function, arg(0)?.number()),
            Op::Binary(function) if functor.name() == Atom::SLASH => {
                function(arg(0)?.number(), arg(1)?.number())
            }
            _ => return None,
        };
        Small::of_number(value.ok()?)
    }

    fn walk(&mut self, terms: &Terms, root: Cell) -> Value {
        const EFFORT_A_NODE: usize = 4;
        self.values.clear();
        self.tasks.clear();
        self.tasks.push(Task::Evaluate(root));
        // A subexpression's value is kept only from its second visit, as it may be huge.
        let mut visited: FxHashMap<Cell, Option<Number>> = FxHashMap::default();
        let mut steps = 0;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Evaluate(term) => {
                    let term = terms.deref(term);
                    steps += 1;
                    terms.add_effort(EFFORT_A_NODE);
                    if steps == TRUSTED_STEPS && terms.is_cyclic(root) {
                        return Err(ArithError::Cyclic);
                    }
                    if steps < TRUSTED_STEPS || !self.recall(term, &mut visited) {
                        self.expand(terms, term)?;
                    }
                }
                Task::Apply(op) => {
                    let value = self.apply(op)?;
                    self.values.push(value);
                }
                Task::Remember(term) => drop(visited.insert(term, self.values.last().cloned())),
            }
        }
        Ok(self.pop())
    }

    /// Pushes the value of `term` and returns true, if it is known from an earlier visit.
    fn recall(&mut self, term: Cell, visited: &mut FxHashMap<Cell, Option<Number>>) -> bool {
        match visited.get(&term) {
            Some(Some(value)) => {
                self.values.push(value.clone());
                return true;
            }
            Some(None) => self.tasks.push(Task::Remember(term)),
            None if term.is_node() => drop(visited.insert(term, None)),
            None => {}
        }
        false
    }

    /// Pushes the value of a leaf, or the tasks that evaluate a function.
    fn expand(&mut self, terms: &Terms, term: Cell) -> Result<(), ArithError> {
        match terms.as_callable(term) {
            Some((Functor::CONS, _)) => self.values.push(only_character(terms, term)?),
            Some((functor, args)) => {
                let op = *self.ops.get(&functor).ok_or(ArithError::NotEvaluable(functor))?;
                self.tasks.push(Task::Apply(op));
                self.tasks.extend(args.iter().rev().map(|&arg| Task::Evaluate(arg)));
            }
            None => self.values.push(leaf(terms, term)?),
        }
        Ok(())
    }

    fn apply(&mut self, op: Op) -> Value {
        match op {
            Op::Int(value) => Ok(Number::Int(value)),
            Op::Float(value) => Ok(Number::Float(value)),
            Op::Unary(function) => function(self.pop()),
            Op::Real(function) => mixed::finite(function(mixed::to_float(&self.pop())?)),
            Op::Rounding(function) => mixed::round_with(function, self.pop()),
            Op::Binary(function) => {
                let (b, a) = (self.pop(), self.pop());
                function(a, b)
            }
            Op::Fast(fast, general) => {
                let (b, a) = (self.pop(), self.pop());
                match (&a, &b) {
                    (&Number::Int(x), &Number::Int(y)) => {
                        fast.apply(x, y).map_or_else(|| general(a, b), |z| Ok(Number::Int(z)))
                    }
                    _ => general(a, b),
                }
            }
            Op::Ternary(function) => {
                let (c, b, a) = (self.pop(), self.pop(), self.pop());
                function(a, b, c)
            }
            Op::Random => {
                let bound = self.pop();
                self.random.below(bound)
            }
            Op::RandomFloat => Ok(Number::Float(self.random.fraction())),
            Op::CpuTime => Ok(Number::Float(self.time(Time::Running)?.as_secs_f64())),
            Op::RealTime => Ok(Number::Int(self.time(Time::Date)?.as_secs().cast_signed())),
        }
    }

    fn time(&self, time: Time) -> Result<Duration, ArithError> {
        (self.clock)(time).ok_or(ArithError::NoClock)
    }

    fn pop(&mut self) -> Number {
        self.values.pop().expect("each operand has left its value")
    }
}

/// A number, or a string of one character.
fn leaf(terms: &Terms, term: Cell) -> Value {
    if let Some(number) = terms.as_number(term) {
        return Ok(number);
    }
    let text = terms.as_string(term).ok_or(ArithError::Unbound)?;
    only_code(&text).ok_or(ArithError::Type("[]", term))
}

/// The code of `X` in `[X]`, which is what `"x"` reads as under older flags.
fn only_character(terms: &Terms, list: Cell) -> Value {
    let item = terms.deref(terms.arg(list, 0));
    if item.is_var() {
        return Err(ArithError::Unbound);
    }
    if terms.deref(terms.arg(list, 1)) != Cell::NIL {
        return Err(ArithError::Type("[]", list));
    }
    let code = match item.as_atom() {
        Some(atom) => only_code(terms.name(atom)),
        None => item.as_small_int().filter(|&code| code >= 0).map(Number::Int),
    };
    code.ok_or(ArithError::Type("character", item))
}

fn only_code(text: &str) -> Option<Number> {
    text.parse::<char>().ok().map(|only| Number::Int(u32::from(only).into()))
}

impl ArithError {
    /// The first argument of the `error/2` term that reports this.
    pub fn into_term(self, terms: &mut Terms) -> Cell {
        let (name, kind, culprit) = match self {
            ArithError::Unbound => return terms.atom("instantiation_error"),
            ArithError::NotEvaluable(functor) if functor == Functor::new(Atom::NIL, 0) => {
                ("type_error", "evaluable", Some(Cell::NIL))
            }
            ArithError::NotEvaluable(functor) => {
                ("type_error", "evaluable", Some(terms.indicator(functor)))
            }
            ArithError::Type(kind, culprit) => ("type_error", kind, Some(culprit)),
            ArithError::Kind(kind, value) => ("type_error", kind, Some(terms.number_term(&value))),
            ArithError::Domain(kind, value) => {
                ("domain_error", kind, Some(terms.number_term(&value)))
            }
            ArithError::Evaluation(kind) => ("evaluation_error", kind, None),
            ArithError::TooLarge => ("resource_error", "integer_size", None),
            ArithError::TooSlow => ("resource_error", "integer_work", None),
            ArithError::NoClock => ("existence_error", "device", Some(terms.atom("clock"))),
            ArithError::Cyclic => ("representation_error", "acyclic_term", None),
        };
        let kind = if kind == "[]" { Cell::NIL } else { terms.atom(kind) };
        let args: Vec<Cell> = std::iter::once(kind).chain(culprit).collect();
        terms.build(name, &args)
    }
}
