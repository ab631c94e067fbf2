//! Taking local variables out of a system, where that is exact over the integers.
//!
//! After each rule, the other variables have just the solutions that some value of the local
//! allowed before. A local that no rule fits stays: nothing but `X #= 2*Y` says that `X` is even.

use super::constraint::Constraint;
use super::domain::Domain;
use super::int::Int::{self, Small};
use super::int::{ONE, ZERO};
use super::sum::{Linear, Relation, Sum};
use super::system::{System, gaps};
use super::variable::Var;
use crate::term::Terms;

/// No rule may write many more parts of sums than this, so a system cannot blow up.
const MOST_GROWTH: usize = 256;

/// A local's domain may lack this many values and still be said by disequations.
const MOST_GAPS: Int = Small(4);

pub fn eliminate(terms: &Terms, system: &mut System, is_local: impl Fn(Var) -> bool) {
    // Two inequalities may merge into an equation, which lets more go.
    for _ in 0..2 {
        apply_rules(terms, system, &is_local);
        system.merge(terms);
        if !system.vars.keys().any(|&var| is_local(var)) {
            return;
        }
    }
}

fn apply_rules(terms: &Terms, system: &mut System, is_local: &impl Fn(Var) -> bool) {
    let mut todo: Vec<Var> = system.vars.keys().copied().filter(|&var| is_local(var)).collect();
    while !system.is_false
        && let Some(var) = todo.pop()
    {
        if !system.vars.contains_key(&var) {
            continue;
        }
        let (places, uses): (Vec<usize>, Vec<&Constraint>) = system.uses(var).unzip();
        let local = Local { var, domain: system.vars[&var].domain.clone(), uses };
        let rewrite = (local.is_free(terms, system).then(Rewrite::default))
            .or_else(|| local.substitute())
            .or_else(|| local.pair_bounds());
        let Some(Rewrite { constraints, range }) = rewrite else { continue };
        let (domain, neighbours) = (local.domain, local.uses.iter().flat_map(|it| it.vars()));
        let neighbours: Vec<Var> = neighbours.filter(|&it| it != var && is_local(it)).collect();
        terms.add_effort(16 * neighbours.len());
        todo.extend(neighbours);
        places.into_iter().for_each(|place| system.constraints[place] = None);
        system.vars.swap_remove(&var);
        if let Some(sum) = range {
            match sum.parts.as_slice() {
                [(factor, other)] => {
                    system.restrict(*other, &domain.preimage(factor, &sum.constant))
                }
                _ => system.require(terms, &sum, &domain),
            }
        }
        constraints.into_iter().for_each(|constraint| system.add(terms, constraint));
    }
}

/// What takes the place of a local variable and its constraints.
#[derive(Default)]
struct Rewrite {
    constraints: Vec<Constraint>,
    /// A sum that must be in the local's domain.
    range: Option<Sum>,
}

struct Local<'s> {
    var: Var,
    domain: Domain,
    uses: Vec<&'s Constraint>,
}

impl Local<'_> {
    /// Whether it has a value that will do, whatever values the others have.
    fn is_free(&self, terms: &Terms, system: &System) -> bool {
        let is_once = |it: &Constraint| it.vars().iter().filter(|&&it| it == self.var).count() == 1;
        let is_disequation = |it: &&Constraint| {
            matches!(
                it,
                Constraint::Linear(Linear { relation: Relation::Unequal, truth: None, .. })
            )
        };
        match *self.uses.as_slice() {
            [it @ (Constraint::Linear(Linear { truth, .. }) | Constraint::Member(_, _, truth))]
                if *truth == Some(self.var) =>
            {
                is_once(it) && self.domain.covers(&ZERO, &ONE)
            }
            [it @ &Constraint::Function(operation, [x, y, z])] if z == self.var && is_once(it) => {
                let [x, y] = [x, y].map(|var| system.domain(terms, var).bounds());
                let (low, high) = operation.image(&x, &y);
                operation.is_total(&x, &y) && self.domain.covers(&low, &high)
            }
            // A disequation rules out at most one value.
            _ => {
                self.uses.iter().all(is_disequation)
                    && self.domain.size() > Small(self.uses.len() as i64)
            }
        }
    }

    /// Its coefficient in a linear constraint, and the rest of the sum.
    fn split(&self, linear: &Linear) -> Option<(Int, Sum)> {
        let (factor, mut rest) = (linear.sum.coefficient(self.var)?.clone(), linear.sum.clone());
        rest.parts.retain(|part| part.1 != self.var);
        Some((factor, rest))
    }

    /// If an equation gives it as a sum of others, that sum takes its place everywhere.
    fn substitute(&self) -> Option<Rewrite> {
        let definitions = self.uses.iter().filter_map(|it| match it {
            Constraint::Linear(it @ Linear { relation: Relation::Equal, truth: None, .. }) => {
                self.split(it).filter(|(factor, _)| factor.is_unit())
            }
            _ => None,
        });
        let (factor, rest) = definitions.min_by_key(|(_, rest)| rest.parts.len())?;
        let value = rest.times(&-&factor);
        let is_long = value.parts.len() > 1;
        if is_long
            && (value.parts.len() * self.uses.len() > MOST_GROWTH
                || gaps(&self.domain).size() > MOST_GAPS)
        {
            return None;
        }
        let rewrite = |constraint: &&Constraint| match (constraint, value.parts.as_slice()) {
            (Constraint::Linear(it), _) if it.truth != Some(self.var) => {
                let (factor, rest) = self.split(it)?;
                let sum = rest.plus(value.clone().times(&factor));
                Some(Constraint::Linear(Linear { sum, ..*it }))
            }
            (Constraint::Member(_, set, truth), [(factor, other)]) if *truth != Some(self.var) => {
                Some(Constraint::Member(*other, set.preimage(factor, &value.constant), *truth))
            }
            _ => None,
        };
        let constraints = self.uses.iter().map(rewrite).collect::<Option<_>>()?;
        Some(Rewrite { constraints, range: Some(value) })
    }

    /// If it is only in inequalities, each lower bound must be at most each upper one (Fourier and
    /// Motzkin). An integer then lies between them, provided that one of each pair is an integer.
    fn pair_bounds(&self) -> Option<Rewrite> {
        // Each is a size of coefficient and a sum: `Sum =< Size * Var`, or `Size * Var + Sum =< 0`.
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for constraint in &self.uses {
            let Constraint::Linear(it @ Linear { relation: Relation::AtMost, truth: None, .. }) =
                constraint
            else {
                return None;
            };
            let (factor, rest) = self.split(it)?;
            (if factor.is_negative() { &mut lower } else { &mut upper }).push((factor.abs(), rest));
        }
        // If it is bounded on one side only, it can take the far end of its domain, gaps or none.
        if self.domain.intervals().len() > 1 && !lower.is_empty() && !upper.is_empty() {
            return None;
        }
        let (min, max) = self.domain.bounds();
        lower.extend(min.is_finite().then(|| (ONE, min.into())));
        upper.extend(max.is_finite().then(|| (ONE, (-&max).into())));
        let mut constraints = Vec::new();
        let mut growth = 0;
        for (a, low) in &lower {
            for (b, high) in &upper {
                let sum = low.clone().times(b).plus(high.clone().times(a));
                growth += 8 + sum.parts.len();
                if *a != ONE && *b != ONE || growth > MOST_GROWTH {
                    return None;
                }
                constraints.push(Constraint::Linear(Linear::new(sum, Relation::AtMost)));
            }
        }
        Some(Rewrite { constraints, range: None })
    }
}
