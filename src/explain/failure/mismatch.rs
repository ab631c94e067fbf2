//! Where two terms differ.

use super::Inquiry;
use crate::explain::abbreviation::brief;
use crate::explain::explanation::Clash;
use crate::term::features::SLASH;
use crate::term::{Cell, Terms};

/// Two parts that cannot be unified.
pub struct Mismatch {
    pub wanted: Cell,
    pub found: Cell,
    /// The features that lead to them.
    pub path: Vec<String>,
}

/// The first few mismatches of two working terms, from left to right. `np(sg, X, X)` and
/// `np(pl, a, b)` have two, since what can be unified is. The caller must undo those bindings.
pub fn mismatches(terms: &mut Terms, wanted: Cell, found: Cell) -> Vec<Mismatch> {
    const MOST: usize = 4;
    const MOST_PAIRS: usize = 1 << 14;
    let (mut all, mut todo) = (Vec::new(), vec![(wanted, found, Vec::new())]);
    for _ in 0..MOST_PAIRS {
        let Some((wanted, found, path)) = todo.pop().filter(|_| all.len() < MOST) else { break };
        let (wanted, found) = (terms.deref(wanted), terms.deref(found));
        let is_within = |var: Cell, term| var.is_var() && terms.occurs(var, term);
        let [functor, other] = [wanted, found].map(|term| terms.as_compound(term).map(|it| it.0));
        if let Some(functor) = functor.filter(|_| functor == other && wanted != found) {
            // A structure's type comes before its features.
            let features: Vec<&str> = terms.features(functor).into_iter().flatten().collect();
            for place in (0..functor.arity()).rev() {
                let feature = place.checked_sub(1).and_then(|place| features.get(place));
                let path = path.iter().cloned().chain(feature.map(|&name| name.into()));
                todo.push((terms.arg(wanted, place), terms.arg(found, place), path.collect()));
            }
        } else if wanted != found && (is_within(wanted, found) || is_within(found, wanted)) {
            all.extend(terms.occurs_check.then_some(Mismatch { wanted, found, path }));
        } else if !terms.unify(wanted, found) {
            all.push(Mismatch { wanted, found, path });
        }
    }
    all
}

impl Inquiry<'_> {
    /// The clash of two working terms, if they have one. It cites no clause yet.
    pub(super) fn clash(&mut self, wanted: Cell, found: Cell) -> Option<Clash> {
        let snapshot = self.m.terms.heap.snapshot();
        let first = mismatches(&mut self.m.terms, wanted, found).into_iter().next();
        let mut text = |part| match self.m.terms.as_boolean(part) {
            Some(holds) => holds.to_string(),
            None => brief(self.m, part),
        };
        let first = first.map(|it| ([it.wanted, it.found].map(&mut text), it.path));
        self.m.terms.heap.restore(snapshot);
        let (mut values, path) = first?;
        if path.last().is_some_and(|feature| feature == SLASH) {
            values = values.map(gap);
        }
        let path: Vec<&str> = path.iter().map(|name| name.trim_matches('*')).collect();
        Some(Clash {
            wanted: brief(self.m, wanted),
            found: brief(self.m, found),
            values,
            feature: (!path.is_empty()).then(|| path.join(".")),
            wanted_by: None,
            found_by: None,
            words: None,
        })
    }
}

/// What the text of a slash's value means.
fn gap(value: String) -> String {
    match value.as_str() {
        "false" => "no gap".into(),
        "[]" => "a gap".into(),
        category => format!("a gap for {category}"),
    }
}
