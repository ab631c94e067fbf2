//! Inequalities and disequations on numbered variables: their normal form, and Fourier–Motzkin
//! elimination.
//!
//! Invariant: they have a solution, and imply no equation. Then each **facet** of the polyhedron
//! has just one inequality, up to a factor. So the normal form of a set of solutions is unique.

use std::cmp::Ordering;

use super::node::Node;
use super::questions::entails;
use super::simplex::Simplex;
use super::sum::{Constraint, Relation, Sum};
use crate::term::{Rational, Terms};

pub type Row = Constraint<usize>;

/// Asked during long work whether it may go on.
pub type GoOn<'a> = &'a mut dyn FnMut(&mut Terms) -> bool;

pub struct Polyhedron {
    pub inequalities: Vec<Row>,
    pub disequations: Vec<Row>,
    /// How many variables there are.
    pub dimension: usize,
}

impl Polyhedron {
    /// Eliminates the variables from `first_local` on, and puts the rest in normal form. A variable
    /// stays if a disequation needs it. If `go_on` says no, the result is longer but still exact.
    pub fn project(&mut self, terms: &mut Terms, first_local: usize, go_on: GoOn) {
        self.absorb_disequations(terms);
        let mut needed = Vec::new();
        while let Some((variable, growth)) = self.cheapest(first_local, &needed) {
            let has = |row: &Row| row.sum.coefficient(variable).is_some();
            let is_punctured = self.disequations.iter().any(has);
            let Some(shadow) = self.shadow(terms, variable, go_on) else { return self.tidy() };
            if is_punctured && !self.leaves_room(terms, &shadow) {
                needed.push(variable);
                continue;
            }
            self.inequalities.retain(|row| !has(row));
            self.inequalities.extend(shadow);
            self.disequations.retain(|row| !has(row));
            needed.clear();
            self.absorb_disequations(terms);
            if growth > 0 {
                self.remove_redundant(terms, go_on);
            }
        }
        self.remove_redundant(terms, go_on);
    }

    /// The local variable whose elimination adds the fewest inequalities, and how many that is.
    fn cheapest(&self, first_local: usize, needed: &[usize]) -> Option<(usize, i64)> {
        if first_local == self.dimension {
            return None;
        }
        let counts = self.signs();
        let is_punctured =
            |it| self.disequations.iter().any(|row| row.sum.coefficient(it).is_some());
        let locals = (first_local..self.dimension)
            .filter(|&it| (counts[it] != [0, 0] || is_punctured(it)) && !needed.contains(&it));
        let growth = |[above, below]: [i64; 2]| above * below - above - below;
        locals.map(|it| (it, growth(counts[it]))).min_by_key(|&(_, growth)| growth)
    }

    /// For each variable, how many inequalities bound it from above, and how many from below.
    fn signs(&self) -> Vec<[i64; 2]> {
        let mut counts = vec![[0; 2]; self.dimension];
        for (variable, coefficient) in self.inequalities.iter().flat_map(|row| &row.sum.terms) {
            counts[*variable][usize::from(coefficient.sign().is_gt())] += 1;
        }
        counts
    }

    /// Fourier's step: `variable` has a value if each of its lower bounds is below each upper one.
    fn shadow(&self, terms: &mut Terms, variable: usize, go_on: GoOn) -> Option<Vec<Row>> {
        let bounds = |sign| {
            let rows = self.inequalities.iter();
            let rows = rows.filter_map(move |row| Some((row, row.sum.coefficient(variable)?)));
            rows.filter(move |(_, coefficient)| coefficient.sign() == sign)
        };
        let mut shadow = Vec::new();
        terms.work += self.inequalities.len() as u64;
        for (lower, rise) in bounds(Ordering::Greater) {
            for (upper, fall) in bounds(Ordering::Less) {
                let mut sum = lower.sum.clone();
                sum.add(&(rise / &-fall), &upper.sum);
                terms.work += 4 * (1 + sum.terms.len()) as u64;
                go_on(terms).then_some(())?;
                let relation = Relation::inequality(lower.is_strict() || upper.is_strict());
                shadow.push(Row { sum, relation });
            }
        }
        Some(shadow)
    }

    /// Whether the bounds that cast this shadow never meet. The variable between them then always
    /// has infinitely many values, and disequations cannot forbid them all.
    fn leaves_room(&self, terms: &mut Terms, shadow: &[Row]) -> bool {
        self.ask(terms, &self.inequalities, |simplex, nodes| {
            let mut weak = shadow.iter().filter(|row| !row.is_strict());
            weak.all(|row| entails(simplex, &on(nodes, &row.sum, Relation::Positive)))
        })
    }

    /// A disequation that only touches the polyhedron, or misses it, is a strict inequality: with
    /// `X >= 0`, `X =\= 0` is `X > 0`.
    fn absorb_disequations(&mut self, terms: &mut Terms) {
        if self.disequations.is_empty() {
            return;
        }
        let (mut rows, mut strict) = (std::mem::take(&mut self.disequations), Vec::new());
        self.ask(terms, &self.inequalities, |simplex, nodes| {
            rows.retain(|row| {
                let mut sides = [row.sum.clone(), row.sum.negated()].into_iter();
                let side = sides.find(|it| entails(simplex, &on(nodes, it, Relation::NotNegative)));
                side.map(|sum| strict.push(Row { sum, relation: Relation::Positive })).is_none()
            });
        });
        self.disequations = rows;
        self.inequalities.extend(strict);
    }

    /// Scales and sorts the constraints. Of parallel inequalities, keeps only the tightest.
    fn tidy(&mut self) {
        for rows in [&mut self.inequalities, &mut self.disequations] {
            rows.retain(|row| !row.sum.is_constant());
            for Row { sum, relation } in rows.iter_mut() {
                let first = &sum.terms[0].1;
                let divisor =
                    if *relation == Relation::NotZero { first.clone() } else { first.abs() };
                if divisor != Rational::ONE {
                    sum.scale(&divisor.inverse());
                }
            }
            rows.sort_unstable_by(order);
        }
        self.inequalities.dedup_by(|later, earlier| later.sum.terms == earlier.sum.terms);
        self.disequations.dedup();
    }

    /// Drops each inequality that the others imply.
    fn remove_redundant(&mut self, terms: &mut Terms, go_on: GoOn) {
        self.tidy();
        if self.inequalities.iter().all(|row| row.sum.terms.len() == 1) {
            return;
        }
        // An inequality is needed if no other bounds one of its variables from the same side.
        let counts = self.signs();
        let is_alone =
            |(it, factor): &(usize, Rational)| counts[*it][usize::from(factor.sign().is_gt())] == 1;
        let is_doubtful = |row: &Row| !row.sum.terms.iter().any(is_alone);
        if !self.inequalities.iter().any(is_doubtful) {
            return;
        }
        let (mut facets, mut corners) = (Vec::new(), Vec::new());
        let is_finished = self.ask(terms, &[], |simplex, nodes| {
            // Each inequality gets a slack node, so that its bound can be taken away again.
            let mut loaded = Vec::new();
            for row in &self.inequalities {
                go_on(simplex.terms).then_some(())?;
                let constraint = on(nodes, &row.sum, row.relation);
                if !(is_doubtful(row) && entails(simplex, &constraint)) {
                    let slack = simplex.slack(&simplex.reduced(&constraint.sum));
                    assume(simplex, &Constraint { sum: Sum::variable(slack), ..constraint });
                    loaded.push((row, slack));
                }
            }
            for (row, slack) in loaded {
                go_on(simplex.terms).then_some(())?;
                let follows = |simplex: &mut Simplex, relation| {
                    simplex.tentatively(|simplex| {
                        simplex.release(slack);
                        entails(simplex, &Constraint { sum: Sum::variable(slack), relation })
                    })
                };
                if !is_doubtful(row) || !follows(simplex, Relation::NotNegative) {
                    facets.push(row.clone());
                } else if row.is_strict() && !follows(simplex, Relation::Positive) {
                    corners.push(row.clone());
                } else {
                    simplex.release(slack);
                }
            }
            Some(())
        });
        if is_finished.is_some() {
            self.inequalities = corners.iter().map(|it| self.corner(terms, &facets, it)).collect();
            self.inequalities.extend(facets);
            self.tidy();
        }
    }

    /// A strict inequality may cut off just a corner or an edge. With `X >= 0, Y >= 0`, both
    /// `X + Y > 0` and `X + 2*Y > 0` do. The normal one is the sum of the facets that meet there.
    fn corner(&self, terms: &mut Terms, facets: &[Row], cut: &Row) -> Row {
        self.ask(terms, &[], |simplex, nodes| {
            for facet in facets {
                assume(simplex, &on(nodes, &facet.sum, Relation::NotNegative));
            }
            assume(simplex, &on(nodes, &cut.sum, Relation::Zero));
            let mut sum = Sum::constant(Rational::ZERO);
            for facet in facets {
                if entails(simplex, &on(nodes, &facet.sum, Relation::Zero)) {
                    sum.add(&Rational::ONE, &facet.sum);
                }
            }
            Row { sum, relation: Relation::Positive }
        })
    }

    /// Puts a `question` to a simplex of its own, with a node for each variable, that knows `rows`.
    fn ask<T>(
        &self,
        terms: &mut Terms,
        rows: &[Row],
        question: impl FnOnce(&mut Simplex, &[Node]) -> T,
    ) -> T {
        Simplex::new(terms).tentatively(|simplex| {
            let nodes: Vec<Node> = (0..self.dimension).map(|_| Node::new(simplex.terms)).collect();
            rows.iter().for_each(|row| assume(simplex, &on(&nodes, &row.sum, row.relation)));
            question(simplex, &nodes)
        })
    }
}

fn on(nodes: &[Node], sum: &Sum<usize>, relation: Relation) -> Constraint<Node> {
    Constraint { sum: sum.renamed(|number| nodes[number]), relation }
}

fn assume(simplex: &mut Simplex, constraint: &Constraint<Node>) {
    let is_consistent = simplex.impose(constraint);
    debug_assert!(is_consistent);
}

/// Short constraints first, lower bounds before upper ones, and the tighter of two parallel ones.
fn order(a: &Row, b: &Row) -> Ordering {
    fn direction(row: &Row) -> impl Iterator<Item = impl Ord> {
        row.sum.terms.iter().map(|(variable, factor)| (variable, std::cmp::Reverse(factor)))
    }
    (a.sum.terms.len().cmp(&b.sum.terms.len()))
        .then_with(|| direction(a).cmp(direction(b)))
        .then_with(|| (&a.sum.constant, a.relation).cmp(&(&b.sum.constant, b.relation)))
}
