//! Comparisons, and the connectives that reify them.
//!
//! A connective is a comparison of the truths of its operands, each of which is 0 or 1. `P #\/ Q`
//! is `P + Q #> 0`, and `P #==> Q` is `P #=< Q`. So they need no propagators of their own.

use super::domain::Domain;
use super::expression::{Reader, new_truth, truth_of};
use super::int::Int::{self, Small};
use super::int::{ONE, ZERO};
use super::lookup::row_values;
use super::network::{Network, Step, require};
use super::postorder::Postorder;
use super::sum::{Linear, Relation, Sum};
use super::variable::Var;
use super::{linear, member};
use crate::term::{Cell, Tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// In the order of their declaration.
    pub const ALL: [(&str, Comparison); 6] = [
        ("#=", Comparison::Equal),
        ("#\\=", Comparison::Unequal),
        ("#<", Comparison::Less),
        ("#=<", Comparison::AtMost),
        ("#>", Comparison::Greater),
        ("#>=", Comparison::AtLeast),
    ];

    pub fn named(name: &str) -> Option<Comparison> {
        Comparison::ALL.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    #[inline(always)]
    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::Unequal => left != right,
            Comparison::Less => left < right,
            Comparison::AtMost => left <= right,
            Comparison::Greater => left > right,
            Comparison::AtLeast => left >= right,
        }
    }

    fn of(self, left: Sum, right: Sum) -> Linear {
        match self {
            Comparison::Equal => Linear::new(left.minus(right), Relation::Equal),
            Comparison::Unequal => Linear::new(left.minus(right), Relation::Unequal),
            Comparison::Less => Linear::new(right.minus(left), Relation::Above),
            Comparison::AtMost => Linear::new(left.minus(right), Relation::AtMost),
            Comparison::Greater => Linear::new(left.minus(right), Relation::Above),
            Comparison::AtLeast => Linear::new(right.minus(left), Relation::AtMost),
        }
    }
}

/// Posts a comparison that is not reified.
pub fn compare(net: &mut Network, comparison: Comparison, left: Cell, right: Cell) -> Step {
    let (mut left, mut right) = (net.terms.deref(left), net.terms.deref(right));
    if let (Some(var), Some(value)) = (Var::of(&net.terms.heap, left), right.as_small_int()) {
        // Labeling comes this way.
        return match comparison {
            Comparison::Equal => net.fix(var, value),
            Comparison::Unequal => net.remove(var, value),
            Comparison::Less => net.at_most(var, &Small(value - 1)),
            Comparison::AtMost => net.at_most(var, &Small(value)),
            Comparison::Greater => net.at_least(var, &Small(value + 1)),
            Comparison::AtLeast => net.at_least(var, &Small(value)),
        };
    }
    if comparison == Comparison::Equal && right.is(Tag::Ref) {
        (left, right) = (right, left);
    }
    let mut reader = Reader { conditions: None };
    let right = reader.read(net, right)?;
    // `X #= 2 ^ 70` is plain arithmetic, and leaves no trace in the store.
    if let (Comparison::Equal, true, Some(value)) = (comparison, left.is(Tag::Ref), right.value()) {
        let value = value.to_term(net.terms);
        return require(net.terms.unify(left, value));
    }
    let left = reader.read(net, left)?;
    linear::post(net, comparison.of(left, right))
}

/// A formula that has been read, and has not yet been said to be true or false.
#[derive(Clone)]
pub enum Claim {
    Linear(Linear),
    Member(Var, Domain),
}

fn is_connective(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("#<==>" | "#==>" | "#<==" | "#\\/" | "#/\\" | "#\\", 2) | ("#\\", 1))
}

impl Claim {
    pub fn read(net: &mut Network, formula: Cell) -> Step<Claim> {
        let mut walk = Postorder::<Claim>::new(formula, is_connective);
        while let Some((term, is_connective)) = net.check(|terms| walk.next(terms))? {
            let claim = if !is_connective {
                Claim::atomic(net, term)?
            } else if net.terms.header(term).arity() == 1 {
                walk.operand().negated()
            } else {
                let (right, left) = (walk.operand(), walk.operand());
                Claim::connect(net, term, left, right)?
            };
            walk.give(term, claim, |_| ());
        }
        Ok(walk.operand())
    }

    fn of(net: &Network, linear: Linear) -> Claim {
        let linear = linear.tidy(net.terms);
        linear.as_unary().map_or(Claim::Linear(linear), |(var, set)| Claim::Member(var, set))
    }

    fn atomic(net: &mut Network, term: Cell) -> Step<Claim> {
        let (name, args) = match net.terms.as_compound(term) {
            Some((functor, args)) => (net.terms.name(functor.name()), args),
            None => ("", &[][..]),
        };
        match (name, Comparison::named(name), args) {
            (_, Some(comparison), &[left, right]) => {
                let mut reader = Reader { conditions: Some(Vec::new()) };
                let linear = comparison.of(reader.read(net, left)?, reader.read(net, right)?);
                let mut truths = reader.conditions.unwrap_or_default();
                truths.retain(|truth| truth.value() != Some(&ONE));
                if truths.is_empty() {
                    return Ok(Claim::of(net, linear));
                }
                truths.push(truth_of(net, linear)?);
                Ok(Claim::at_least(net, truths.len(), truths))
            }
            ("in" | "in_set", _, &[var, set]) => {
                let set = net.check(|terms| Domain::read(terms, set))?;
                Ok(Claim::Member(net.variable(var)?, set))
            }
            ("tuples_in", _, &[tuples, relation]) => Claim::tuples(net, tuples, relation),
            ("#" | "?", _, &[truth]) => Claim::boolean(net, truth),
            _ if term.is_ref() || matches!(term.as_small_int(), Some(0 | 1)) => {
                Claim::boolean(net, term)
            }
            _ => net.raise(|terms| terms.domain_error("clpfd_reifiable_expression", term)),
        }
    }

    fn boolean(net: &mut Network, term: Cell) -> Step<Claim> {
        let var = net.variable(term)?;
        net.clip(var, 0, 1)?;
        Ok(Claim::Member(var, Domain::only(ONE)))
    }

    fn at_least(net: &Network, count: usize, truths: Vec<Sum>) -> Claim {
        let shortfall = truths.into_iter().fold(Sum::from(Small(count as i64)), Sum::minus);
        Claim::of(net, Linear::new(shortfall, Relation::AtMost))
    }

    /// Each tuple is some row.
    fn tuples(net: &mut Network, tuples: Cell, relation: Cell) -> Step<Claim> {
        let mut all = Vec::new();
        for (vars, rows) in read_tuples(net, tuples, relation)? {
            let mut any = Vec::new();
            for row in rows {
                let cells = vars.iter().zip(row_values(net.terms, row));
                let cells = cells.map(|(&var, it)| Claim::Member(var, Domain::only(it)).truth(net));
                let cells = cells.collect::<Step<_>>()?;
                any.push(Claim::at_least(net, vars.len(), cells).truth(net)?);
            }
            all.push(Claim::at_least(net, 1, any).truth(net)?);
        }
        Ok(Claim::at_least(net, all.len(), all))
    }

    fn connect(net: &mut Network, term: Cell, left: Claim, right: Claim) -> Step<Claim> {
        let name = net.terms.header(term).name();
        if let (Claim::Member(x, a), Claim::Member(y, b)) = (&left, &right)
            && x == y
            && net.terms.name(name) == "#\\/"
            && a.size().is_finite()
            && b.size().is_finite()
        {
            return Ok(Claim::Member(*x, a.union(b)));
        }
        let (p, q) = (left.truth(net)?, right.truth(net)?);
        let linear = match net.terms.name(name) {
            "#<==>" => Comparison::Equal.of(p, q),
            "#\\" => Comparison::Unequal.of(p, q),
            "#==>" => Comparison::AtMost.of(p, q),
            "#<==" => Comparison::AtLeast.of(p, q),
            "#\\/" => Comparison::AtLeast.of(p.plus(q), ONE.into()),
            _ => Comparison::Greater.of(p.plus(q), ONE.into()),
        };
        Ok(Claim::of(net, linear))
    }

    pub fn negated(self) -> Claim {
        match self {
            Claim::Linear(it) => Claim::Linear(Linear::new(it.sum, it.relation.negated())),
            Claim::Member(var, set) => Claim::Member(var, set.complement()),
        }
    }

    /// Its truth, if it is about a variable that is 0 or 1 and so needs no other.
    fn own_truth(&self, net: &Network) -> Option<Sum> {
        let Claim::Member(var, set) = self else { return None };
        var.small_bounds(&net.terms.heap).filter(|&(min, max)| 0 <= min && max <= 1)?;
        let [at_zero, at_one] = [ZERO, ONE].map(|value| i64::from(set.contains(&value)));
        Some(Sum::from(*var).times(&Small(at_one - at_zero)).plus(Small(at_zero)))
    }

    /// What is 1 if it holds, and otherwise 0.
    fn truth(self, net: &mut Network) -> Step<Sum> {
        match (self.own_truth(net), self) {
            (Some(truth), _) => Ok(truth),
            (_, Claim::Linear(linear)) => truth_of(net, linear),
            (_, claim) => {
                let truth = new_truth(net)?;
                claim.post(net, Some(truth)).map(|()| truth.into())
            }
        }
    }

    /// Says that `truth` is its truth, or else that it holds.
    pub fn post(self, net: &mut Network, truth: Option<Var>) -> Step {
        match self {
            Claim::Linear(it) => linear::post(net, Linear { truth, ..it }),
            Claim::Member(var, set) => member::post(net, var, &set, truth),
        }
    }
}

/// Posts `Left #<==> Right`. If one side is a variable, that serves as the truth of the other.
pub fn equivalence(net: &mut Network, left: Cell, right: Cell) -> Step {
    let (left, right) = (Claim::read(net, left)?, Claim::read(net, right)?);
    let (claim, other) = if right.own_truth(net).is_some() { (left, right) } else { (right, left) };
    let truth = other.truth(net)?;
    match (truth.parts.as_slice(), &truth.constant) {
        (&[(Small(1), var)], Small(0)) if claim.own_truth(net).is_none() => {
            claim.post(net, Some(var))
        }
        _ => {
            let own = claim.truth(net)?;
            linear::post(net, Comparison::Equal.of(own, truth))
        }
    }
}

pub fn read_variables(net: &mut Network, list: Cell) -> Step<Vec<Var>> {
    let items = net.check(|terms| terms.expect_list(list))?;
    items.into_iter().map(|item| net.variable(item)).collect()
}

/// The arguments of `tuples_in/2`: the variables of each tuple, with the rows of its length.
pub fn read_tuples(
    net: &mut Network,
    tuples: Cell,
    relation: Cell,
) -> Step<Vec<(Vec<Var>, Vec<Cell>)>> {
    let mut rows = Vec::new();
    for row in net.check(|terms| terms.expect_list(relation))? {
        let items = net.check(|terms| terms.expect_list(row))?;
        let values: Vec<Int> = items.iter().map(|&it| net.integer(it)).collect::<Step<_>>()?;
        rows.push((values.len(), row));
    }
    let read = |net: &mut Network, tuple| {
        let vars = read_variables(net, tuple)?;
        let rows = rows.iter().filter(|row| row.0 == vars.len()).map(|row| row.1).collect();
        Ok((vars, rows))
    };
    net.check(|terms| terms.expect_list(tuples))?.into_iter().map(|it| read(net, it)).collect()
}
