//! From terms such as `2*X + 1 =< Y` to constraints on their variables.

use smallvec::SmallVec;

use super::node::Values;
use super::sum::{Constraint, Relation, Sum};
use crate::arith::{self, ArithError};
use crate::term::{Atom, Cell, Formal, Rational, Terms};

/// Why a term gives no linear constraint or sum.
pub enum Obstacle {
    /// It may yet become linear, as `X * Y` does when either is bound.
    NotLinear,
    /// It has no value, like `1 / 0`. A constraint on it fails.
    Undefined,
    Error(Formal),
}

/// After this many nodes, a term may be cyclic.
const TRUSTED_NODES: usize = 1 << 12;
/// An expression that shares its parts may be small on the heap, and still have more than this.
const MOST_NODES: usize = 1 << 22;

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Add,
    Subtract,
    Negate,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Abs,
    Sin,
    Cos,
    Tan,
}

enum Task {
    Read(Cell),
    /// Replace the operands on top of the stack by the result.
    Apply(Function),
}

/// Calls `visit` on each part of a conjunction, until it returns false.
pub fn each_conjunct(
    terms: &mut Terms,
    whole: Cell,
    mut visit: impl FnMut(&mut Terms, Cell) -> Result<bool, Formal>,
) -> Result<bool, Formal> {
    let (mut later, mut next, mut nodes) = (SmallVec::<[Cell; 4]>::new(), Some(whole), 0);
    while let Some(part) = next {
        count_node(terms, whole, &mut nodes)?;
        next = match terms.args_of(part, Atom::COMMA) {
            Some([first, second]) => {
                later.push(second);
                Some(first)
            }
            None if visit(terms, part)? => later.pop(),
            None => return Ok(false),
        };
    }
    Ok(true)
}

#[inline]
fn count_node(terms: &mut Terms, root: Cell, nodes: &mut usize) -> Result<(), Formal> {
    *nodes += 1;
    terms.work += 1;
    match *nodes {
        TRUSTED_NODES if terms.is_cyclic(root) => Err(terms.cyclic_error()),
        MOST_NODES => Err(terms.formal("resource_error", &["term_size"], &[])),
        _ => Ok(()),
    }
}

/// The relation that a comparison states, with the two sides whose difference has it.
pub fn comparison(terms: &Terms, term: Cell) -> Option<(Relation, Cell, Cell)> {
    let (functor, &[left, right]) = terms.as_compound(term)? else { return None };
    Some(match terms.name(functor.name()) {
        "=" | "=:=" => (Relation::Zero, left, right),
        ">" => (Relation::Positive, left, right),
        "<" => (Relation::Positive, right, left),
        ">=" => (Relation::NotNegative, left, right),
        "=<" | "<=" => (Relation::NotNegative, right, left),
        "=\\=" => (Relation::NotZero, left, right),
        _ => return None,
    })
}

pub fn constraint(
    terms: &mut Terms,
    term: Cell,
    values: Values,
) -> Result<Constraint<Cell>, Obstacle> {
    let Some((relation, greater, less)) = comparison(terms, term) else {
        let kind = if values == Values::Exact { "clpq_constraint" } else { "clpr_constraint" };
        return Err(Obstacle::Error(terms.type_error(kind, term)));
    };
    match (sum(terms, greater, values), sum(terms, less, values)) {
        (Ok(mut sum), Ok(less)) => {
            sum.add(&Rational::whole(-1), &less);
            Ok(Constraint { sum, relation })
        }
        (Err(error @ Obstacle::Error(_)), _) | (_, Err(error)) | (Err(error), _) => Err(error),
    }
}

/// A float is read as the simplest fraction that rounds to it.
pub fn number(terms: &Terms, term: Cell) -> Option<Rational> {
    terms.as_rational(term).or_else(|| Rational::rationalize(terms.as_float(term)?))
}

/// Reads an expression from its leaves up.
pub fn sum(terms: &mut Terms, root: Cell, values: Values) -> Result<Sum<Cell>, Obstacle> {
    let root = terms.deref(root);
    if root.is_var() {
        return Ok(Sum::variable(root));
    } else if let Some(value) = root.as_small_int() {
        return Ok(Sum::constant(Rational::whole(value)));
    }
    let mut tasks = SmallVec::<[Task; 8]>::new();
    // `None` stands for a part that is not linear. The rest is still read, to find its errors.
    let mut operands = SmallVec::<[Option<Sum<Cell>>; 4]>::new();
    let mut nodes = 0;
    tasks.push(Task::Read(root));
    while let Some(task) = tasks.pop() {
        match task {
            Task::Read(term) => {
                count_node(terms, root, &mut nodes).map_err(Obstacle::Error)?;
                let term = terms.deref(term);
                if term.is_var() {
                    operands.push(Some(Sum::variable(term)));
                } else if let Some((function, args)) = function(terms, term) {
                    tasks.extend(function.map(Task::Apply));
                    args.iter().rev().for_each(|&arg| tasks.push(Task::Read(arg)));
                } else if let Some(value) = number(terms, term) {
                    operands.push(Some(Sum::constant(value)));
                } else {
                    let is_exact = values == Values::Exact;
                    let kind = if is_exact { "clpq_expression" } else { "clpr_expression" };
                    return Err(Obstacle::Error(terms.type_error(kind, term)));
                }
            }
            Task::Apply(function) => {
                let mut pop = || operands.pop().expect("each operand has left its value");
                let right = pop();
                let is_unary = matches!(
                    function,
                    Function::Negate
                        | Function::Abs
                        | Function::Sin
                        | Function::Cos
                        | Function::Tan
                );
                let left = if is_unary { Some(Sum::constant(Rational::ZERO)) } else { pop() };
                let result = left.zip(right).map_or(Ok(None), |(a, b)| apply(function, a, b));
                operands.push(result.map_err(|error| match error {
                    ArithError::Evaluation(_) => Obstacle::Undefined,
                    _ => Obstacle::Error(Formal(error.into_term(terms))),
                })?);
            }
        }
    }
    operands.pop().flatten().ok_or(Obstacle::NotLinear)
}

/// What an expression does to its arguments. A prefix `+` does nothing.
fn function(terms: &Terms, term: Cell) -> Option<(Option<Function>, &[Cell])> {
    let (functor, args) = terms.as_compound(term)?;
    let function = match (terms.name(functor.name()), args.len()) {
        ("+", 2) => Function::Add,
        ("-", 2) => Function::Subtract,
        ("*", 2) => Function::Multiply,
        ("/", 2) => Function::Divide,
        ("-", 1) => Function::Negate,
        ("+", 1) => return Some((None, args)),
        ("^" | "pow" | "exp", 2) => Function::Power,
        ("min", 2) => Function::Min,
        ("max", 2) => Function::Max,
        ("abs", 1) => Function::Abs,
        ("sin", 1) => Function::Sin,
        ("cos", 1) => Function::Cos,
        ("tan", 1) => Function::Tan,
        _ => return None,
    };
    Some((Some(function), args))
}

/// The result, if it is linear. A function of one argument has 0 for `left`.
fn apply(
    function: Function,
    mut left: Sum<Cell>,
    right: Sum<Cell>,
) -> Result<Option<Sum<Cell>>, ArithError> {
    let factor = &right.constant;
    Ok(Some(match function {
        Function::Add if left.terms.len() < right.terms.len() => {
            return apply(function, right, left);
        }
        Function::Add | Function::Subtract | Function::Negate => {
            left.add(&Rational::whole(if function == Function::Add { 1 } else { -1 }), &right);
            left
        }
        Function::Multiply if left.is_constant() => times(right, &left.constant)?,
        _ if !right.is_constant() => return Ok(None),
        Function::Multiply => times(left, factor)?,
        Function::Divide if factor.is_zero() => return Err(ArithError::Evaluation("zero_divisor")),
        Function::Divide => times(left, &factor.inverse())?,
        Function::Power if factor.is_zero() => Sum::constant(Rational::ONE),
        Function::Power if *factor == Rational::ONE => left,
        _ if !left.is_constant() => return Ok(None),
        Function::Power => match arith::exact_power(&left.constant, factor)? {
            Some(power) => Sum::constant(power),
            None => approximately(left.constant.to_float().powf(factor.to_float()))?,
        },
        Function::Min => Sum::constant(left.constant.min(right.constant)),
        Function::Max => Sum::constant(left.constant.max(right.constant)),
        Function::Abs => Sum::constant(factor.abs()),
        Function::Sin => approximately(factor.to_float().sin())?,
        Function::Cos => approximately(factor.to_float().cos())?,
        Function::Tan => approximately(factor.to_float().tan())?,
    }))
}

fn times(mut sum: Sum<Cell>, factor: &Rational) -> Result<Sum<Cell>, ArithError> {
    if factor.is_zero() {
        return Ok(Sum::constant(Rational::ZERO));
    }
    arith::afford_fractions(&sum.constant, factor)?;
    sum.scale(factor);
    Ok(sum)
}

fn approximately(value: f64) -> Result<Sum<Cell>, ArithError> {
    Rational::rationalize(value).map(Sum::constant).ok_or(ArithError::Evaluation("undefined"))
}

/// For `Top / Bottom = Number`, either way round, the two linear constraints that say the same.
pub fn known_quotient(
    terms: &mut Terms,
    term: Cell,
    values: Values,
) -> Option<[Constraint<Cell>; 2]> {
    let (Relation::Zero, left, right) = comparison(terms, term)? else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(quotient, other)| {
        let [top, bottom] = terms.args_of(quotient, Atom::SLASH)?;
        let [top, bottom, other] = [top, bottom, other].map(|it| sum(terms, it, values).ok());
        let (mut top, bottom, other) = (top?, bottom?, other.filter(Sum::is_constant)?);
        if !other.constant.is_zero() {
            top.add(&-&other.constant, &bottom);
        }
        Some([
            Constraint { sum: top, relation: Relation::Zero },
            Constraint { sum: bottom, relation: Relation::NotZero },
        ])
    })
}
