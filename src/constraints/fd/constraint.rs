//! A constraint as a value: read from its propagator, posted again, or written as a goal.

use super::domain::Domain;
use super::int::Int::{self, Inf, Sup};
use super::int::{ONE, ZERO};
use super::network::{Network, Step};
use super::operation::Operation;
use super::propagator::{Kind, Propagator};
use super::sum::{Linear, Relation};
use super::variable::Var;
use super::{distinct, function, linear, lookup, member};
use crate::term::{Atom, Cell, Terms};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    Linear(Linear),
    /// A variable, a set, and the truth of its being in that set, or `None` if it must be.
    Member(Var, Domain, Option<Var>),
    /// The two operands, and the result.
    Function(Operation, [Var; 3]),
    /// A variable for each column, and the rows.
    Tuples(Vec<Var>, Vec<Cell>),
    /// One of the other kinds, whose arguments are just variables.
    Global(Kind, Vec<Var>),
}

impl Constraint {
    pub fn read(terms: &Terms, propagator: Propagator) -> Constraint {
        let heap = &terms.heap;
        match propagator.kind(heap) {
            Kind::Linear | Kind::Apart | Kind::Line => {
                Constraint::Linear(linear::read(terms, propagator))
            }
            Kind::Member => {
                let (var, set, truth) = member::read(terms, propagator);
                Constraint::Member(var, set, Some(truth))
            }
            Kind::Function => {
                let (operation, vars) = function::read(heap, propagator);
                Constraint::Function(operation, vars)
            }
            Kind::Tuples => {
                Constraint::Tuples(propagator.vars(heap, 1), lookup::rows(terms, propagator))
            }
            kind => Constraint::Global(kind, propagator.vars(heap, 0)),
        }
    }

    pub fn post(self, net: &mut Network) -> Step {
        match self {
            Constraint::Linear(it) => linear::post(net, it),
            Constraint::Member(var, set, truth) => member::post(net, var, &set, truth),
            Constraint::Function(operation, vars) => function::post(net, operation, vars),
            Constraint::Tuples(vars, rows) => lookup::post_tuples(net, &vars, &rows),
            Constraint::Global(Kind::Element, vars) => lookup::post_element(net, &vars),
            Constraint::Global(Kind::Circuit, vars) => distinct::post_circuit(net, &vars),
            Constraint::Global(Kind::Distinct, vars) => distinct::post_distinct(net, &vars),
            Constraint::Global(_, vars) => distinct::post_different(net, &vars),
        }
    }

    /// Its variables and constants. One may be there twice.
    pub fn vars(&self) -> Vec<Var> {
        match self {
            Constraint::Linear(it) => it.sum.vars().chain(it.truth).collect(),
            Constraint::Member(var, _, truth) => [*var].into_iter().chain(*truth).collect(),
            Constraint::Function(_, vars) => vars.to_vec(),
            Constraint::Tuples(vars, _) | Constraint::Global(_, vars) => vars.clone(),
        }
    }

    /// The goal of `library(clpfd)` that says it.
    pub fn goal(&self, terms: &mut Terms) -> Cell {
        let cells: Vec<Cell> = self.vars().iter().map(|it| it.term(&terms.heap)).collect();
        let (goal, truth) = match self {
            Constraint::Linear(it) => (comparison(terms, it), it.truth),
            Constraint::Member(_, set, None) => (membership(terms, cells[0], set), None),
            Constraint::Member(_, set, truth) => (condition(terms, cells[0], set), *truth),
            Constraint::Function(operation, _) => {
                let expression = terms.build(operation.name(), &cells[..operation.arity()]);
                let is_known = !terms.is_var(cells[2]);
                let sides = if is_known { [expression, cells[2]] } else { [cells[2], expression] };
                (terms.build("#=", &sides), None)
            }
            Constraint::Tuples(_, rows) => {
                let tuple = terms.list(&cells);
                let args = [terms.list(&[tuple]), terms.list(rows)];
                (terms.build("tuples_in", &args), None)
            }
            Constraint::Global(Kind::Element, _) => {
                let items = terms.list(&cells[2..]);
                (terms.build("element", &[cells[0], items, cells[1]]), None)
            }
            Constraint::Global(kind, _) => {
                let name = match kind {
                    Kind::Circuit => "circuit",
                    Kind::Distinct => "all_distinct",
                    _ => "all_different",
                };
                let list = terms.list(&cells);
                (terms.build(name, &[list]), None)
            }
        };
        let truth = truth.map(|truth| truth.term(&terms.heap));
        truth.map_or(goal, |truth| terms.build("#<==>", &[goal, truth]))
    }
}

fn membership(terms: &mut Terms, var: Cell, set: &Domain) -> Cell {
    let set = set.to_term(terms);
    terms.build("in", &[var, set])
}

/// `X in Set`, as a comparison if one says it.
fn condition(terms: &mut Terms, var: Cell, set: &Domain) -> Cell {
    let complement = set.complement();
    let (name, value) = match (set.intervals(), set.value(), complement.value()) {
        (_, Some(value), _) => ("#=", value),
        (_, _, Some(value)) => ("#\\=", value),
        ([(Inf, bound)], ..) if bound.is_finite() => ("#=<", bound),
        ([(bound, Sup)], ..) if bound.is_finite() => ("#>=", bound),
        _ => return membership(terms, var, set),
    };
    let value = value.to_term(terms);
    terms.build(name, &[var, value])
}

/// Puts the parts that have the sign of the first on the left, and all the rest on the right.
fn comparison(terms: &mut Terms, linear: &Linear) -> Cell {
    let is_turned = linear.sum.parts.first().is_some_and(|part| part.0.is_negative());
    let sum = if is_turned { linear.sum.clone().negated() } else { linear.sum.clone() };
    let mut sides = [None, None];
    for (coefficient, var) in &sum.parts {
        let mut part = var.term(&terms.heap);
        if !coefficient.is_unit() {
            let factor = coefficient.abs().to_term(terms);
            part = terms.build("*", &[factor, part]);
        }
        let side = &mut sides[usize::from(coefficient.is_negative())];
        *side = Some(side.map_or(part, |earlier| terms.compound(Atom::PLUS, &[earlier, part])));
    }
    let is_strict = linear.sum.constant == ONE && sides[1].is_some();
    let (name, constant) = match (linear.relation, is_turned) {
        (Relation::Equal, _) => ("#=", -&sum.constant),
        (Relation::Unequal, _) => ("#\\=", -&sum.constant),
        (Relation::AtMost, _) if is_strict => (if is_turned { "#>" } else { "#<" }, ZERO),
        (Relation::AtMost, _) => (if is_turned { "#>=" } else { "#=<" }, -&sum.constant),
        (Relation::Above, _) => (if is_turned { "#<" } else { "#>" }, -&sum.constant),
    };
    let right = plus_constant(terms, sides[1], &constant);
    terms.build(name, &[sides[0].unwrap_or(Cell::count(0)), right])
}

fn plus_constant(terms: &mut Terms, expression: Option<Cell>, constant: &Int) -> Cell {
    match expression {
        None => constant.to_term(terms),
        Some(expression) if *constant == ZERO => expression,
        Some(expression) => {
            let size = constant.abs().to_term(terms);
            let sign = if constant.is_negative() { Atom::MINUS } else { Atom::PLUS };
            terms.compound(sign, &[expression, size])
        }
    }
}
