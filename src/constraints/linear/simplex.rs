//! Deciding linear constraints, by the simplex method of Dutertre & de Moura (2006).
//!
//! Equations are kept solved: each **basic** node has a **row**, which gives it in terms of the
//! others. Inequalities are bounds on single nodes. For `X + Y >= 3`, a **slack** node is made,
//! with the row `X + Y` and the lower bound 3.
//!
//! A node that is not basic rests at one of its bounds, or at 0 if it has none, and so the rows give
//! every node a value. If that puts a basic node out of bounds, a **pivot** swaps it with a node of
//! its row that has room to move. If none has, the constraints have no solution.
//!
//! Departure: the paper moves a strict bound inwards by an infinitesimal δ. We move *every* bound,
//! and so look for a point inside the solutions, away from their edges. When that fails only by a
//! multiple of δ, as for `X >= Y, Y >= X`, the bounds involved can only be met exactly. They are
//! **implied equalities**, and become equations.
//!
//! Invariants, between operations:
//! - The values are strictly within all the bounds. So the nodes that are not basic can vary freely
//!   near that point, and a sum is fixed exactly when rewriting it by the rows leaves a constant.
//! - Finitely many holes cannot fill such a neighbourhood. So a disequation need only be checked
//!   when its node is fixed (Lassez & McAloon 1992).

use smallvec::SmallVec;

use super::node::{Bound, Node, Side, Values};
use super::sum::{Constraint, Relation, Sum};
use crate::term::{Rational, Terms};

/// A number plus a multiple of δ. These are ordered by the number first.
pub type Point = (Rational, Rational);

/// One operation on the nodes of a heap.
pub struct Simplex<'t> {
    pub terms: &'t mut Terms,
    /// The basic nodes that may be fixed or out of bounds, with the oldest last.
    suspects: SmallVec<[Node; 8]>,
}

impl<'t> Simplex<'t> {
    pub fn new(terms: &'t mut Terms) -> Simplex<'t> {
        Simplex { terms, suspects: SmallVec::new() }
    }

    /// Runs `test`, and undoes all that it did.
    pub fn tentatively<T>(&mut self, test: impl FnOnce(&mut Simplex) -> T) -> T {
        self.terms.tentatively(|terms| test(&mut Simplex::new(terms)))
    }

    /// Adds a constraint, and binds the variables that it fixes. False if there is no solution.
    pub fn impose(&mut self, Constraint { sum, relation }: &Constraint<Node>) -> bool {
        let is_consistent = match (&sum.terms[..], relation) {
            (_, Relation::Zero) => self.equate(self.reduced(sum)),
            ([(node, _)], _) if !node.is_basic(self.terms) => self.restrict(sum, *relation),
            _ => match self.reduced(sum) {
                row if row.is_constant() => relation.holds_of(&row.constant),
                _ if sum.terms.len() == 1 => self.restrict(sum, *relation),
                row if row.terms.len() == 1 => self.restrict(&row, *relation),
                row if self.bounds_imply(&row, *relation) => true,
                row => {
                    let slack = self.slack_for_bound(row);
                    self.restrict(&Sum::variable(slack), *relation)
                }
            },
        };
        is_consistent && self.repair()
    }

    /// The same for `node = value`.
    pub fn fix(&mut self, node: Node, value: Rational) -> bool {
        self.equate_to(node, value) && self.repair()
    }

    /// Takes away a node's lower bound.
    pub fn release(&mut self, node: Node) {
        node.set_bound(self.terms, Side::Lower, None);
        self.suspect_users(node);
        let is_consistent = self.repair();
        debug_assert!(is_consistent);
    }

    /// A new node that equals a reduced sum.
    pub fn slack(&mut self, row: &Sum<Node>) -> Node {
        let slack = Node::new(self.terms);
        slack.set_row(self.terms, row);
        slack
    }

    /// As [`Simplex::slack`], for a node that is about to get a bound. In `{D >= E + 1}`, `D` is
    /// often new. It can then be given the row `E + 1 + Slack` at once, and no pivot is needed.
    fn slack_for_bound(&mut self, mut row: Sum<Node>) -> Node {
        let is_free =
            |node: &Node| !node.is_bounded(self.terms) && !node.may_have_users(self.terms);
        let free = row.terms.iter().rev().map(|term| term.0).find(is_free);
        let Some(free) = free.filter(|_| row.terms.len() == 2) else { return self.slack(&row) };
        let slack = Node::new(self.terms);
        row.add_term(slack, Rational::whole(-1));
        self.define(free, &row.solved_for(free));
        slack
    }

    /// `sum` in terms of the nodes that are not basic.
    pub fn reduced(&self, sum: &Sum<Node>) -> Sum<Node> {
        let mut reduced = Sum::constant(sum.constant.clone());
        for (node, coefficient) in &sum.terms {
            if node.is_basic(self.terms) {
                reduced.add(coefficient, &node.row(self.terms));
            } else {
                reduced.add_term(*node, coefficient.clone());
            }
        }
        reduced
    }

    /// Whether the bounds on the nodes of a reduced sum are enough to show that it has `relation`.
    pub fn bounds_imply(&self, row: &Sum<Node>, relation: Relation) -> bool {
        let (mut least, mut is_strict) = (row.constant.clone(), false);
        for (node, coefficient) in &row.terms {
            let Some(bound) = node.bound(self.terms, Side::Lower.through(coefficient)) else {
                return false;
            };
            least = &least + &(coefficient * &bound.value);
            is_strict |= bound.is_strict;
        }
        match least.sign() {
            sign if sign.is_eq() && !is_strict => relation == Relation::NotNegative,
            sign => sign.is_ge() && relation != Relation::Zero,
        }
    }

    /// Makes a reduced sum zero, by solving it for the node that disturbs the fewest others.
    fn equate(&mut self, sum: Sum<Node>) -> bool {
        let cost = |node: &Node| (node.may_have_users(self.terms), node.is_bounded(self.terms));
        let Some(subject) = sum.terms.iter().rev().map(|term| term.0).min_by_key(cost) else {
            return sum.constant.is_zero();
        };
        self.define(subject, &sum.solved_for(subject));
        true
    }

    fn equate_to(&mut self, node: Node, value: Rational) -> bool {
        if !node.is_basic(self.terms) {
            self.define(node, &Sum::constant(value));
            return true;
        }
        let mut difference = node.row(self.terms);
        difference.constant = &difference.constant - &value;
        self.equate(difference)
    }

    /// Turns an inequality or a disequation on one node into a bound or a hole.
    fn restrict(&mut self, sum: &Sum<Node>, relation: Relation) -> bool {
        let (node, coefficient) = (sum.terms[0].0, &sum.terms[0].1);
        let value = -&(&sum.constant / coefficient);
        if relation == Relation::NotZero {
            node.add_hole(self.terms, &value);
            return true;
        }
        let bound = Bound { value, is_strict: relation == Relation::Positive };
        self.tighten(node, Side::Lower.through(coefficient), bound)
    }

    fn tighten(&mut self, node: Node, side: Side, bound: Bound) -> bool {
        if let Some(old) = node.bound(self.terms, side)
            && (bound.admits(side, &old.value) || !old.admits(side, &bound.value))
        {
            return true;
        }
        match node.bound(self.terms, side.opposite()) {
            Some(other) if !side.is_beyond(&bound.value, &other.value) => {
                return bound.admits(side, &other.value) && self.equate_to(node, other.value);
            }
            Some(_) => {}
            None => node.rest_at(self.terms, side),
        }
        node.set_bound(self.terms, side, Some(&bound));
        if node.is_basic(self.terms) {
            self.suspect(node);
        } else if node.resting_side(self.terms) == Some(side) {
            self.suspect_users(node);
        }
        true
    }

    /// Makes `node` basic, and rewrites the rows that have it.
    fn define(&mut self, node: Node, row: &Sum<Node>) {
        if node.may_have_users(self.terms) {
            for user in node.users(self.terms) {
                let mut rewritten = user.row(self.terms);
                rewritten.substitute(node, row);
                self.set_row(user, &rewritten);
            }
            node.forget_users(self.terms);
        }
        self.set_row(node, row);
    }

    fn set_row(&mut self, node: Node, row: &Sum<Node>) {
        node.set_row(self.terms, row);
        if row.is_constant() || node.is_bounded(self.terms) {
            self.suspect(node);
        }
    }

    fn suspect(&mut self, node: Node) {
        if let Err(place) = self.suspects.binary_search_by(|other| node.cmp(other)) {
            self.suspects.insert(place, node);
        }
    }

    fn suspect_users(&mut self, node: Node) {
        if node.may_have_users(self.terms) {
            for user in node.users(self.terms) {
                if user.is_bounded(self.terms) {
                    self.suspect(user);
                }
            }
        }
    }

    /// Brings every basic node within its bounds, unless that cannot be done. Always choosing the
    /// oldest node is Bland's rule, which keeps the pivots from going round in a circle.
    fn repair(&mut self) -> bool {
        while let Some(node) = self.suspects.pop() {
            let row = node.row(self.terms);
            if row.is_constant() {
                if !node.admits(self.terms, &row.constant) {
                    return false;
                }
                self.bind(node, &row.constant);
                continue;
            }
            let value = self.value(&row);
            let is_passed = |&side: &Side| {
                self.inner_bound(node, side).is_some_and(|it| side.is_beyond(&value, &it))
            };
            let Some(passed) = Side::BOTH.into_iter().find(is_passed) else { continue };
            if let Some((entering, _)) = self.mover(&row, passed.opposite()) {
                self.pivot(node, passed, entering);
            } else if node.admits(self.terms, &value.0) {
                // The row can just reach the bound, with each of its nodes at a bound of its own.
                for &(forced, _) in &row.terms {
                    self.define(forced, &Sum::constant(self.position(forced).0));
                }
            } else {
                return false;
            }
        }
        true
    }

    /// The oldest node of `row` that has room to move it towards `side`, and the way it must go.
    pub fn mover(&self, row: &Sum<Node>, side: Side) -> Option<(Node, Side)> {
        let mut moves = row.terms.iter().map(|(node, factor)| (*node, side.through(factor)));
        moves.find(|&(node, way)| node.resting_side(self.terms) != Some(way))
    }

    /// Puts the basic node `leaving` at its bound on `side`, and makes `entering` basic instead.
    pub fn pivot(&mut self, leaving: Node, side: Side, entering: Node) {
        let mut equation = leaving.row(self.terms);
        equation.add_term(leaving, -&Rational::ONE);
        leaving.clear_row(self.terms);
        leaving.rest_at(self.terms, side);
        self.define(entering, &equation.solved_for(entering));
    }

    /// A bound, moved inwards by δ.
    pub fn inner_bound(&self, node: Node, side: Side) -> Option<Point> {
        let inwards = Rational::whole(if side == Side::Lower { 1 } else { -1 });
        node.bound(self.terms, side).map(|bound| (bound.value, inwards))
    }

    /// Where a node that is not basic rests.
    pub fn position(&self, node: Node) -> Point {
        let bound = node.resting_side(self.terms).and_then(|side| self.inner_bound(node, side));
        bound.unwrap_or((Rational::ZERO, Rational::ZERO))
    }

    /// The present value of a reduced sum.
    pub fn value(&self, row: &Sum<Node>) -> Point {
        let mut total = (row.constant.clone(), Rational::ZERO);
        for (node, coefficient) in &row.terms {
            let (number, deltas) = self.position(*node);
            total = (&total.0 + &(coefficient * &number), &total.1 + &(coefficient * &deltas));
        }
        total
    }

    /// Gives the variable of a fixed node its value. If it has just been bound, the solver is about
    /// to hear of that, and will compare the two then.
    fn bind(&mut self, node: Node, value: &Rational) {
        if let Some(variable) = node.variable(self.terms)
            && self.terms.deref(variable) == variable
        {
            let value = match node.values(self.terms) {
                Values::Floats if value.to_float().is_finite() => {
                    self.terms.float(value.to_float())
                }
                _ => self.terms.rational(value),
            };
            node.detach(self.terms);
            self.terms.heap.bind(variable, value);
        }
    }
}
