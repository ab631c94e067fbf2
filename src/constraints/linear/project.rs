//! Projection: what the constraints say of some **target** variables, with the others eliminated.
//!
//! The result is in a normal form, given the order of the targets. First come equations, which give
//! later targets in terms of earlier ones. Then come the inequalities and disequations on the
//! targets that are left. So stores with the same solutions give goals that are variants.
//!
//! A **local** variable, which is no target, stays if a disequation on it might matter. With
//! `X =< L, L =< Y, L =\= 0`, the targets `X` and `Y` must not both be 0, and no conjunction of
//! linear constraints on those two says that.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::goals::Writer;
use super::node::{Node, Side};
use super::polyhedron::{GoOn, Polyhedron, Row};
use super::sum::{Relation, Sum};
use crate::term::{Cell, Rational, Terms};

pub type Nodes = IndexSet<Node, FxBuildHasher>;

/// Adds the goals that say what is known of `targets`, which are distinct nodes with variables.
pub fn project(terms: &mut Terms, targets: &[Node], goals: &mut Vec<Cell>, go_on: GoOn) {
    let Some(values) = targets.first().map(|it| it.values(terms)) else { return };
    let mut variables: SmallVec<[Cell; 8]> =
        targets.iter().filter_map(|it| it.variable(terms)).collect();
    if targets.iter().all(|&target| stands_alone(terms, target)) {
        let mut writer = Writer { terms, variables: &variables, values };
        for (number, target) in targets.iter().enumerate() {
            for side in Side::BOTH {
                if let Some(bound) = target.bound(writer.terms, side) {
                    let relation = Relation::inequality(bound.is_strict);
                    goals.push(writer.bound(number, side == Side::Upper, &bound.value, relation));
                }
            }
        }
        return;
    }

    let nodes = linked(terms, targets, Node::is_restricted);
    let (equations, mut polyhedron) = gather(terms, &nodes, targets.len());
    let mut rows = solve(terms, equations, &mut polyhedron, targets.len());
    polyhedron.project(terms, targets.len(), go_on);
    rows.extend(polyhedron.inequalities.into_iter().chain(polyhedron.disequations));

    variables.resize(nodes.len(), Cell::NIL);
    for &(number, _) in rows.iter().flat_map(|row| &row.sum.terms) {
        let node = nodes[number];
        if node.variable(terms).is_none() {
            let variable = terms.new_var();
            node.attach(terms, variable, values);
        }
        variables[number] = node.variable(terms).expect("it has just been given one");
    }
    let mut writer = Writer { terms, variables: &variables, values };
    goals.extend(rows.into_iter().map(|row| writer.goal(row)));
}

/// Whether a node's bounds are all that is known of it.
fn stands_alone(terms: &Terms, node: Node) -> bool {
    !node.is_basic(terms)
        && node.holes(terms).next().is_none()
        && !(node.may_have_users(terms)
            && node.users(terms).iter().any(|user| user.is_restricted(terms)))
}

/// `start`, followed by the nodes that rows link to them. A basic node is left out unless it
/// `matters`, since its row then only says what it is, and puts no limit on the others.
pub fn linked(terms: &Terms, start: &[Node], matters: impl Fn(Node, &Terms) -> bool) -> Nodes {
    let mut nodes = Nodes::with_capacity_and_hasher(start.len() + 6, FxBuildHasher);
    nodes.extend(start);
    let mut next = 0;
    while let Some(&node) = nodes.get_index(next) {
        if node.is_basic(terms) {
            nodes.extend(node.row(terms).terms.iter().map(|term| term.0));
        } else {
            nodes.extend(node.users(terms).into_iter().filter(|&user| matters(user, terms)));
        }
        next += 1;
    }
    nodes
}

/// The rows of the targets, as sums that are zero, and the bounds and holes of all the nodes. Each
/// variable is numbered by its node's place.
fn gather(terms: &Terms, nodes: &Nodes, targets: usize) -> (Vec<Sum<usize>>, Polyhedron) {
    let mut equations = Vec::new();
    let (mut inequalities, mut disequations) = (Vec::new(), Vec::new());
    for (number, node) in nodes.iter().enumerate() {
        let mut row = node.row(terms).renamed(|it| nodes.get_index_of(&it).expect("it is linked"));
        let above = |value: &Rational| Sum { constant: &row.constant - value, ..row.clone() };
        for side in Side::BOTH {
            if let Some(bound) = node.bound(terms, side) {
                let sum = above(&bound.value);
                let sum = if side == Side::Lower { sum } else { sum.negated() };
                inequalities.push(Row { sum, relation: Relation::inequality(bound.is_strict) });
            }
        }
        for hole in node.holes(terms) {
            disequations.push(Row { sum: above(&hole), relation: Relation::NotZero });
        }
        if number < targets && node.is_basic(terms) {
            row.add_term(number, Rational::whole(-1));
            equations.push(row);
        }
    }
    (equations, Polyhedron { inequalities, disequations, dimension: nodes.len() })
}

/// Gauss–Jordan elimination. Each equation is solved for its last variable, which is a local one
/// if it has any, and that is substituted everywhere. Returns the equations among the targets.
fn solve(
    terms: &mut Terms,
    mut equations: Vec<Sum<usize>>,
    polyhedron: &mut Polyhedron,
    targets: usize,
) -> Vec<Row> {
    let mut solved: Vec<Row> = Vec::new();
    while let Some(sum) = equations.pop() {
        let Some(&(subject, _)) = sum.terms.last() else { continue };
        let value = sum.clone().solved_for(subject);
        let Polyhedron { inequalities, disequations, .. } = polyhedron;
        let rows = inequalities.iter_mut().chain(disequations).chain(&mut solved);
        for other in rows.map(|row| &mut row.sum).chain(&mut equations) {
            other.substitute(subject, &value);
            terms.work += 1;
        }
        if subject < targets {
            solved.push(Row { sum, relation: Relation::Zero });
        }
    }
    solved.sort_unstable_by_key(|row| row.sum.terms.last().map(|term| term.0));
    solved
}
