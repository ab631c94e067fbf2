//! From a goal of `library(clpfd)` to its propagators.

use super::constraint::Constraint;
use super::domain::Domain;
use super::formula::{self, Claim, Comparison, read_tuples, read_variables};
use super::network::{Failure, Network, Step};
use super::propagator::Kind;
use super::variable::Var;
use super::{fixpoint, lookup};
use crate::term::{Atom, Cell};

/// Whether [`post`] takes such a goal. The library says all its others in terms of these.
pub fn is_primitive(name: &str, arity: usize) -> bool {
    match arity {
        1 => matches!(name, "#\\" | "all_different" | "all_distinct" | "circuit"),
        2 => {
            matches!(name, "in" | "ins" | "tuples_in")
                || matches!(name, "#<==>" | "#==>" | "#<==" | "#\\/" | "#/\\" | "#\\")
                || Comparison::named(name).is_some()
        }
        _ => (name, arity) == ("element", 3),
    }
}

/// The goal `true` adds nothing, and goes on with any propagation that has been paused.
pub fn post(net: &mut Network, goal: Cell) -> Step {
    if net.terms.as_atom(goal) == Some(Atom::TRUE) {
        return fixpoint::resume(net);
    }
    let (name, args) = match net.terms.as_compound(goal) {
        Some((functor, args)) => (net.terms.name(functor.name()), args),
        None => ("", &[][..]),
    };
    match (name, Comparison::named(name), args) {
        (_, Some(comparison), &[left, right]) => formula::compare(net, comparison, left, right),
        ("#<==>", _, &[left, right]) => formula::equivalence(net, left, right),
        ("in", _, &[var, set]) => all_in(net, &[var], set),
        ("ins", _, &[list, set]) => {
            let vars = net.check(|terms| terms.expect_list(list))?;
            all_in(net, &vars, set)
        }
        ("all_different", _, &[list]) => global(net, Kind::Different, list),
        ("all_distinct", _, &[list]) => global(net, Kind::Distinct, list),
        ("circuit", _, &[list]) => global(net, Kind::Circuit, list),
        ("element", _, &[index, list, value]) => element(net, index, list, value),
        ("tuples_in", _, &[tuples, relation]) => {
            let mut tuples = read_tuples(net, tuples, relation)?.into_iter();
            tuples.try_for_each(|(vars, rows)| lookup::post_tuples(net, &vars, &rows))
        }
        _ => Claim::read(net, goal)?.post(net, None),
    }
}

fn all_in(net: &mut Network, terms: &[Cell], set: Cell) -> Step {
    let vars: Vec<Var> = terms.iter().map(|&term| net.variable(term)).collect::<Step<_>>()?;
    let set = net.check(|terms| Domain::read(terms, set))?;
    vars.into_iter().try_for_each(|var| net.restrict(var, &set))
}

fn global(net: &mut Network, kind: Kind, list: Cell) -> Step {
    Constraint::Global(kind, read_variables(net, list)?).post(net)
}

fn element(net: &mut Network, index: Cell, list: Cell, value: Cell) -> Step {
    let Some(place) = net.terms.deref(index).as_small_int() else {
        let items = read_variables(net, list)?;
        let vars = [vec![net.variable(index)?, net.variable(value)?], items].concat();
        return lookup::post_element(net, &vars);
    };
    // Programs use it as `nth1/3`, and that needs no propagator.
    let items = net.check(|terms| terms.expect_list(list))?;
    net.terms.work += items.len() as u64;
    for &item in &items {
        if net.terms.deref(item).as_small_int().is_none() {
            net.variable(item)?;
        }
    }
    if !net.terms.is_var(value) {
        net.integer(value)?;
    }
    let item = usize::try_from(place - 1).ok().and_then(|place| items.get(place)).ok_or(Failure)?;
    super::network::require(net.terms.unify(*item, value))
}
