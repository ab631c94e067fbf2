//! What the constraints imply, and how small they let a sum be. Asking changes nothing.

use super::node::{Node, Side};
use super::simplex::{Point, Simplex};
use super::sum::{Constraint, Relation, Sum};
use crate::term::Rational;

/// Whether every solution satisfies `constraint`: whether its negation has none.
pub fn entails(simplex: &mut Simplex, constraint: &Constraint<Node>) -> bool {
    let (row, relation) = (simplex.reduced(&constraint.sum), constraint.relation);
    // Most questions are settled by the bounds, or by the solution at hand.
    if row.is_constant() {
        relation.holds_of(&row.constant)
    } else if simplex.bounds_imply(&row, relation) {
        true
    } else if relation == Relation::Zero
        || relation != Relation::NotZero && simplex.value(&row).0.sign().is_lt()
    {
        false
    } else {
        !simplex.tentatively(|simplex| simplex.impose(&constraint.negation()))
    }
}

/// The values of `sums` at a vertex where the first is least, unless it has no lower bound.
/// Under a strict bound or a disequation, solutions may only approach that vertex.
pub fn infimum(simplex: &mut Simplex, sums: &[Sum<Node>]) -> Option<Vec<Rational>> {
    simplex.tentatively(|simplex| {
        let goal = simplex.slack(&simplex.reduced(sums.first()?));
        while let Some((entering, way)) = simplex.mover(&goal.row(simplex.terms), Side::Lower) {
            match first_stop(simplex, entering, way)? {
                (node, side) if node == entering => node.rest_at(simplex.terms, side),
                (leaving, side) => simplex.pivot(leaving, side, entering),
            }
        }
        Some(sums.iter().map(|sum| simplex.value(&simplex.reduced(sum)).0).collect())
    })
}

/// The ratio test: which bound is met first as `moving` goes one `way`. Ties go to the oldest node.
fn first_stop(simplex: &Simplex, moving: Node, way: Side) -> Option<(Node, Side)> {
    let stop = |node: Node| -> Option<(Point, Node, Side)> {
        let row = node.row(simplex.terms);
        let rate = row.coefficient(moving)?;
        let side = way.through(rate);
        let (bound, value) = (simplex.inner_bound(node, side)?, simplex.value(&row));
        let speed = if way == Side::Upper { rate.clone() } else { -rate };
        Some(((&(&bound.0 - &value.0) / &speed, &(&bound.1 - &value.1) / &speed), node, side))
    };
    let stops = moving.users(simplex.terms).into_iter().chain([moving]).filter_map(stop);
    stops.min_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1))).map(|(_, node, side)| (node, side))
}
