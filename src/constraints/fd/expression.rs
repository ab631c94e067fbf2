//! From an arithmetic expression to a sum. Each part that is not linear gets a new variable.

use super::int::Int::{self, Small};
use super::int::{ONE, ZERO};
use super::network::{Failure, Network, Step};
use super::operation::Operation;
use super::postorder::Postorder;
use super::sum::{Linear, Relation, Sum};
use super::variable::Var;
use super::{function, linear};
use crate::term::Cell;

/// Reads the expressions of one comparison.
pub struct Reader {
    /// `X // Y #= 2` fails if `Y` is 0, but reified it is merely false. So in a reified comparison
    /// each operation is given operands for which it has a value, and these are the truths that
    /// say whether they were the real ones.
    pub conditions: Option<Vec<Sum>>,
}

fn is_operator(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("+" | "-" | "*" | "rdiv", 2) | ("-" | "\\", 1))
        || Operation::named(name, arity).is_some()
}

impl Reader {
    pub fn read(&mut self, net: &mut Network, expression: Cell) -> Step<Sum> {
        let expression = net.terms.deref(expression);
        if !expression.is_node() {
            return leaf(net, expression);
        }
        let mut walk = Postorder::<Sum>::new(expression, is_operator);
        while let Some((term, is_operator)) = net.check(|terms| walk.next(terms))? {
            let sum =
                if is_operator { self.combine(net, term, &mut walk)? } else { leaf(net, term)? };
            walk.give(term, sum, |sum| sum.tidy(net.terms));
        }
        Ok(walk.operand())
    }

    fn combine(&mut self, net: &mut Network, term: Cell, walk: &mut Postorder<Sum>) -> Step<Sum> {
        let (functor, right) = (net.terms.header(term), walk.operand());
        let left = if functor.arity() == 2 { walk.operand() } else { right.clone() };
        Ok(match (net.terms.name(functor.name()), functor.arity()) {
            ("+", _) if left.parts.len() < right.parts.len() => right.plus(left),
            ("+", _) => left.plus(right),
            ("-", 2) => left.minus(right),
            ("-", _) => right.negated(),
            ("\\", _) => right.negated().minus(ONE),
            (name, arity) => match Operation::named(name, arity) {
                Some(operation) => self.apply(net, operation, left, right)?,
                // `rdiv` is a quotient that leaves nothing over.
                None => {
                    let quotient =
                        self.apply(net, Operation::Quotient, left.clone(), right.clone())?;
                    let product = self.apply(net, Operation::Times, quotient.clone(), right)?;
                    self.demand(net, Linear::new(product.minus(left), Relation::Equal))?;
                    quotient
                }
            },
        })
    }

    /// Posts a condition for an operation's having a value, and returns its truth.
    fn demand(&mut self, net: &mut Network, condition: Linear) -> Step<Sum> {
        let Some(conditions) = &mut self.conditions else {
            return linear::post(net, condition).map(|()| ONE.into());
        };
        let truth = truth_of(net, condition)?;
        conditions.push(truth.clone());
        Ok(truth)
    }

    fn apply(
        &mut self,
        net: &mut Network,
        operation: Operation,
        mut x: Sum,
        mut y: Sum,
    ) -> Step<Sum> {
        let is_reified = self.conditions.is_some();
        if is_reified && operation.divides() {
            // A divisor of 0 becomes 1.
            let is_defined = self.demand(net, Linear::new(y.clone(), Relation::Unequal))?;
            y = y.plus(ONE).minus(is_defined);
        } else if is_reified && operation == Operation::Power {
            y = self.safe_exponent(net, &x, y)?;
        }
        x.tidy(net.terms);
        y.tidy(net.terms);
        match (operation, x.value(), y.value()) {
            (_, Some(a), Some(b)) => return Ok(operation.apply(net, a, b)?.ok_or(Failure)?.into()),
            (Operation::Times, Some(factor), _) => return Ok(y.times(factor)),
            (Operation::Times, _, Some(factor)) => return Ok(x.times(factor)),
            (Operation::ShiftLeft | Operation::ShiftRight, _, Some(places @ Small(0..4096))) => {
                let is_left = operation == Operation::ShiftLeft;
                let operation = if is_left { Operation::Times } else { Operation::Div };
                return self.apply(net, operation, x, Small(2).pow(places).ok_or(Failure)?.into());
            }
            _ => {}
        }
        let first = variable_for(net, &x)?;
        let second = if x == y { first } else { variable_for(net, &y)? };
        let result = net.new_variable()?;
        function::post(net, operation, [first, second, result])?;
        Ok(result.into())
    }

    /// The exponent, or 0 where it is negative and the base is neither 1 nor -1.
    fn safe_exponent(&mut self, net: &mut Network, base: &Sum, exponent: Sum) -> Step<Sum> {
        if !exponent.range(|var| var.bounds(net.terms)).0.is_negative() {
            return Ok(exponent);
        }
        let mut cases = truth_of(net, Linear::new(exponent.clone().plus(ONE), Relation::Above))?;
        for unit in [1, -1] {
            let is_unit = Linear::new(base.clone().plus(Small(unit)), Relation::Equal);
            cases = cases.plus(truth_of(net, is_unit)?);
        }
        let is_defined = self.demand(net, Linear::new(cases, Relation::Above))?;
        self.apply(net, Operation::Times, exponent, is_defined)
    }
}

fn leaf(net: &mut Network, term: Cell) -> Step<Sum> {
    if let Some(value) = Int::of(net.terms, term) {
        return Ok(value.into());
    }
    match net.terms.as_compound(term) {
        _ if term.is_ref() => net.variable(term).map(Sum::from),
        Some((mark, &[inner])) if matches!(net.terms.name(mark.name()), "#" | "?") => {
            net.variable(inner).map(Sum::from)
        }
        _ => net.raise(|terms| terms.domain_error("clpfd_expression", term)),
    }
}

/// A variable or a constant that equals `sum`.
fn variable_for(net: &mut Network, sum: &Sum) -> Step<Var> {
    match sum.parts.as_slice() {
        [] => Ok(Var::constant(net.terms, &sum.constant)),
        [(Small(1), var)] if sum.constant == ZERO => Ok(*var),
        _ => {
            let var = net.new_variable()?;
            linear::post(net, Linear::new(sum.clone().minus(var), Relation::Equal))?;
            Ok(var)
        }
    }
}

/// What is 1 if `condition` holds, and otherwise 0.
pub fn truth_of(net: &mut Network, condition: Linear) -> Step<Sum> {
    let condition = condition.tidy(net.terms);
    let (low, high) = condition.sum.range(|var| var.bounds(net.terms));
    if let Some(holds) = condition.relation.verdict(&low, &high, &ZERO) {
        return Ok(Small(holds.into()).into());
    }
    let truth = new_truth(net)?;
    linear::post(net, Linear { truth: Some(truth), ..condition })?;
    Ok(truth.into())
}

pub fn new_truth(net: &mut Network) -> Step<Var> {
    let truth = net.new_variable()?;
    net.clip(truth, 0, 1).map(|()| truth)
}
