//! A copy of some variables and their constraints, which can be rewritten without touching the
//! store.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::constraint::Constraint;
use super::domain::Domain;
use super::int::Int::{self, Small};
use super::int::{ONE, ZERO};
use super::propagator::{Kind, Propagator};
use super::sum::{Linear, Relation, Sum};
use super::variable::{Event, Var};
use crate::term::Terms;

#[derive(Default)]
pub struct System {
    /// The variables that are not fixed.
    pub vars: IndexMap<Var, Entry, FxBuildHasher>,
    /// `None` where one has been taken out.
    pub constraints: Vec<Option<Constraint>>,
    /// Whether it has been found to have no solution.
    pub is_false: bool,
}

pub struct Entry {
    pub domain: Domain,
    /// The places of the constraints that have the variable, or had it.
    uses: Vec<usize>,
}

impl System {
    /// The variables `start`, with all that a chain of constraints joins to them.
    pub fn around(terms: &Terms, start: &[Var]) -> System {
        let (mut system, mut seen, mut found) =
            (System::default(), FxHashSet::default(), Vec::new());
        start.iter().for_each(|&var| system.include(terms, var));
        let mut visited = 0;
        while let Some((&var, _)) = system.vars.get_index(visited) {
            visited += 1;
            for event in [Event::Domain, Event::Bounds, Event::Value] {
                for propagator in Propagator::listed(&terms.heap, var.list(event)) {
                    if !propagator.is_dead(&terms.heap) && seen.insert(propagator) {
                        let constraint = Constraint::read(terms, propagator);
                        constraint.vars().into_iter().for_each(|it| system.include(terms, it));
                        found.push(constraint);
                    }
                }
            }
        }
        terms.add_effort(16 * (visited + found.len()));
        found.into_iter().for_each(|constraint| system.add(terms, constraint));
        system
    }

    fn include(&mut self, terms: &Terms, var: Var) {
        if !var.is_fixed(&terms.heap) {
            self.vars
                .entry(var)
                .or_insert_with(|| Entry { domain: var.domain(terms), uses: vec![] });
        }
    }

    pub fn domain(&self, terms: &Terms, var: Var) -> Domain {
        self.vars.get(&var).map_or_else(|| var.domain(terms), |entry| entry.domain.clone())
    }

    /// The values that a tidy sum may have, as far as the domains show.
    pub fn values_of(&self, sum: &Sum) -> Domain {
        let (low, high) = sum.range(|var| self.vars[&var].domain.bounds());
        Domain::between(low, high)
    }

    /// The constraints that have `var`, each with its place.
    pub fn uses(&self, var: Var) -> impl Iterator<Item = (usize, &Constraint)> {
        let places = self.vars[&var].uses.iter();
        places.filter_map(|&place| Some((place, self.constraints[place].as_ref()?)))
    }

    pub fn restrict(&mut self, var: Var, allowed: &Domain) {
        let domain = &mut self.vars[&var].domain;
        *domain = domain.intersection(allowed);
        self.is_false |= domain.is_empty();
    }

    /// Adds a constraint in its simplest form, unless the domains can say it.
    pub fn add(&mut self, terms: &Terms, constraint: Constraint) {
        if self.is_false {
            return;
        }
        let Some(constraint) = self.simplify(terms, constraint) else { return };
        let place = self.constraints.len();
        for var in constraint.vars() {
            if let Some(entry) = self.vars.get_mut(&var).filter(|it| it.uses.last() != Some(&place))
            {
                entry.uses.push(place);
            }
        }
        self.constraints.push(Some(constraint));
    }

    fn simplify(&mut self, terms: &Terms, constraint: Constraint) -> Option<Constraint> {
        let (holds, truth) = match constraint {
            Constraint::Linear(linear) => {
                let linear = linear.tidy(terms);
                if let Some((var, set)) = linear.as_unary() {
                    return self.simplify(terms, Constraint::Member(var, set, linear.truth));
                }
                let Some(holds) = self.verdict(&linear) else {
                    return Some(Constraint::Linear(linear));
                };
                (holds, linear.truth)
            }
            Constraint::Member(var, set, truth) => {
                let domain = self.domain(terms, var);
                let may_hold = domain.meets(&set);
                if may_hold && !domain.is_subset(&set) {
                    match truth.map_or(Some(ONE), |truth| truth.value(terms)) {
                        None => return Some(Constraint::Member(var, set, truth)),
                        Some(Small(0)) => self.restrict(var, &set.complement()),
                        Some(_) => self.restrict(var, &set),
                    }
                    return None;
                }
                (may_hold, truth)
            }
            Constraint::Global(kind @ (Kind::Different | Kind::Distinct), mut vars) => {
                // The values of the fixed ones have been taken from the others.
                vars.retain(|var| self.vars.contains_key(var));
                let all = vars.iter().flat_map(|var| self.vars[var].domain.intervals());
                let mut all: Vec<&(Int, Int)> = all.collect();
                all.sort_unstable();
                let may_clash = all.windows(2).any(|pair| pair[0].1 >= pair[1].0);
                return may_clash.then_some(Constraint::Global(kind, vars));
            }
            other => return Some(other),
        };
        match truth {
            Some(truth) if self.vars.contains_key(&truth) => {
                self.restrict(truth, &Domain::only(Small(holds.into())))
            }
            _ => self.is_false |= holds != truth.is_none_or(|it| it.has(terms, &ONE)),
        }
        None
    }

    /// Whether the comparison holds, if the domains settle that.
    fn verdict(&self, Linear { sum, relation, .. }: &Linear) -> Option<bool> {
        if let ([(a, x), (b, y)], Relation::Unequal) = (sum.parts.as_slice(), relation) {
            let left = self.vars[x].domain.image(a, &sum.constant);
            if !left.meets(&self.vars[y].domain.image(&-b, &ZERO)) {
                return Some(true);
            }
        }
        let (low, high) = self.values_of(sum).bounds();
        relation.verdict(&low, &high, &ZERO)
    }

    /// For each combination of variables that is compared with a constant: the values left to it.
    /// So `X - Y #> 0` and `Y #< X - 2` both bear on `X - Y`.
    pub fn combinations(&self) -> IndexMap<Combination, Domain, FxBuildHasher> {
        let mut combinations = IndexMap::<_, Domain, _>::default();
        for constraint in self.constraints.iter().flatten() {
            if let Constraint::Linear(linear @ Linear { truth: None, .. }) = constraint {
                let (combination, allowed) = combination(linear);
                let entry = combinations.entry(combination).or_insert_with(Domain::all);
                *entry = entry.intersection(&allowed);
            }
        }
        combinations
    }

    /// Says what is known of each combination once, and drops an `all_different/1` that is part of
    /// a stronger constraint.
    pub fn merge(&mut self, terms: &Terms) {
        if self.is_false {
            return;
        }
        let combinations = self.combinations();
        for place in 0..self.constraints.len() {
            if self.is_merged(place) {
                self.constraints[place] = None;
            }
        }
        for (parts, allowed) in combinations {
            if self.is_false {
                return;
            }
            let sum = Sum { parts: parts.into(), constant: ZERO };
            let range = self.values_of(&sum);
            let allowed = allowed.intersection(&range);
            self.require(terms, &sum, &allowed);
        }
    }

    fn is_merged(&self, place: usize) -> bool {
        match &self.constraints[place] {
            Some(Constraint::Linear(linear)) => linear.truth.is_none(),
            Some(Constraint::Global(kind @ (Kind::Different | Kind::Distinct), vars)) => {
                self.uses(vars[0]).any(|(_, other)| match other {
                    Constraint::Global(stronger @ (Kind::Distinct | Kind::Circuit), all) => {
                        let all: FxHashSet<_> = all.iter().collect();
                        stronger > kind && vars.iter().all(|var| all.contains(var))
                    }
                    _ => false,
                })
            }
            _ => false,
        }
    }

    /// Adds that `sum` is in a domain. That takes a disequation for each value in its gaps.
    pub fn require(&mut self, terms: &Terms, sum: &Sum, allowed: &Domain) {
        self.is_false |= allowed.is_empty();
        let mut add = |bound: Int, relation| {
            if bound.is_finite() {
                self.add(
                    terms,
                    Constraint::Linear(Linear::new(sum.clone().minus(bound), relation)),
                );
            }
        };
        let (low, high) = allowed.bounds();
        if low == high {
            return add(low, Relation::Equal);
        }
        add(low.previous(), Relation::Above);
        add(high, Relation::AtMost);
        gaps(allowed).values().for_each(|value| add(value, Relation::Unequal));
    }
}

/// The values between its bounds that a domain lacks.
pub fn gaps(domain: &Domain) -> Domain {
    let (low, high) = domain.bounds();
    domain.complement().intersection(&Domain::between(low, high))
}

/// The parts of a tidy sum, the first of which is positive.
pub type Combination = Vec<(Int, Var)>;

/// The combination that a tidy constraint compares, and the values for which it holds.
pub fn combination(linear: &Linear) -> (Combination, Domain) {
    let is_turned = linear.sum.parts.first().is_some_and(|part| part.0.is_negative());
    let sign = Small(if is_turned { -1 } else { 1 });
    let allowed = linear.relation.domain().preimage(&sign, &linear.sum.constant);
    (linear.sum.clone().times(&sign).parts.into_vec(), allowed)
}
