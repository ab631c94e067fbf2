//! What is known of `dif/2`, beyond that it sleeps.
//!
//! There are endlessly many terms. So `dif(X, Y)` says nothing of `X` if nothing else speaks of
//! `Y`: whatever `X` comes to be, some `Y` differs from it, and from any others.

use rustc_hash::FxHashSet;

use crate::term::{Cell, Terms};

/// The two sides of a goal, if it is a `dif/2`.
pub fn sides(terms: &Terms, goal: Cell) -> Option<[Cell; 2]> {
    match terms.as_compound(goal)? {
        (functor, &[left, right]) if terms.name(functor.name()) == "dif" => Some([left, right]),
        _ => None,
    }
}

/// Whether the terms `left` and `right` must differ, given that the goals `known` hold.
pub fn follows(terms: &mut Terms, [left, right]: [Cell; 2], known: &[Cell]) -> bool {
    terms.tentatively(|terms| {
        let is_broken = |terms: &Terms, goal| {
            sides(terms, goal).is_some_and(|[a, b]| terms.compare(a, b).is_ok_and(|it| it.is_eq()))
        };
        !terms.unify(left, right) || known.iter().any(|&goal| is_broken(terms, goal))
    })
}

/// Drops from `goals` each `dif/2` that says nothing of `onto`, or that an earlier one implies.
pub fn project(terms: &mut Terms, onto: Cell, goals: &mut Vec<Cell>) {
    /// To look for repeats takes quadratic time, so only this many earlier goals are looked at.
    const NEAR: usize = 32;
    if goals.iter().all(|&goal| sides(terms, goal).is_none()) {
        return;
    }
    let mut spoken_of = FxHashSet::default();
    for term in goals.iter().copied().filter(|&it| sides(terms, it).is_none()).chain([onto]) {
        terms.for_each_variable(term, |variable| {
            spoken_of.insert(variable);
        });
    }
    let mut kept = Vec::new();
    goals.retain(|&goal| {
        let Some([left, right]) = sides(terms, goal) else { return true };
        // The sides become equal only by all of these bindings, and a free variable can spoil one.
        let Some(bindings) = terms.unifier(left, right) else { return false };
        let mut involved = bindings
            .iter()
            .flat_map(|&(variable, value)| terms.variables(value).into_iter().chain([variable]));
        let matters = involved.all(|variable| spoken_of.contains(&variable))
            && !follows(terms, [left, right], &kept[kept.len().saturating_sub(NEAR)..]);
        kept.extend(matters.then_some(goal));
        matters
    });
}
