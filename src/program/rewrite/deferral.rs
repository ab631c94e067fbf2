//! Putting off a grammar rule's structures, for a table whose key is bare.
//!
//! ```text
//! np(np(N,P)) --> det(det(N)), n(N,P).      np(M) --> det(D), {D = det(N)}, n(N,P), {M = np(N,P)}.
//! ```
//!
//! A bare key tells the head nothing, so the head can be built last. And a call whose declared
//! abstraction drops an argument can match it afterwards. A waiting clause then stores a few
//! values and not whole categories, and many more rules have a prefix to share.

use crate::program::analysis::Rule;
use crate::program::{Clause, ClauseId, Keep, PredId, Program, Restrictor, Step, positions};
use crate::term::{Atom, Cell, Terms};

impl Program {
    /// A hidden clause for `rule` with its structures put off, if it has any.
    pub(super) fn defer_structures(&mut self, terms: &mut Terms, rule: &Rule) -> Option<ClauseId> {
        let clause = self[rule.id];
        let has_structure =
            positions::own(terms.as_compound(rule.head)?.1).iter().any(|arg| !arg.is_var());
        let drops = |step: &Step| matches!(*step, Step::Call(call) if self.dropped(call.pred).next().is_some());
        if !has_structure && !rule.steps.iter().any(drops) {
            return None;
        }
        let goals = terms.operands(clause.body, Atom::COMMA);
        if goals.len() != rule.steps.len() || rule.literals().count() != goals.len() {
            return None;
        }
        let [head, body] = terms.tentatively(|terms| {
            let (mut variables, mut body) = (Vec::new(), Vec::new());
            for (&goal, call) in goals.iter().zip(rule.literals()) {
                let places: Vec<usize> =
                    self.dropped(call.pred).filter(|_| goal == call.term).collect();
                let goal = terms.load(goal, &mut variables);
                let (goal, equations) = split_off(terms, goal, &places);
                body.extend([goal].into_iter().chain(equations));
            }
            let head = terms.load(rule.head, &mut variables);
            let places: Vec<usize> =
                (0..positions::own_count(terms.header(head).arity())).collect();
            let (head, equations) = split_off(terms, head, &places);
            let mut parts = [head, terms.conjunction(&[body, equations].concat())];
            terms.store_all(&mut parts, &mut Vec::new()).ok().map(|()| parts)
        })?;
        self.clauses.push(Clause { head, body, ..clause });
        self.holds_young_terms = true;
        Some(ClauseId(self.clauses.len() as u32 - 1))
    }

    /// The arguments that no key of a declared table has anything of.
    fn dropped(&self, pred: PredId) -> impl Iterator<Item = usize> {
        let is_plain = self[pred].delayed_on.is_none()
            && self[pred].table.as_ref().is_some_and(|table| table.modes.is_empty());
        let restrictors =
            self[pred].abstraction.as_deref().filter(|_| is_plain).unwrap_or_default();
        let is_dropped =
            |(_, it): &(usize, &Restrictor)| matches!(it, Restrictor::Depth(Keep::NOTHING));
        positions::own(restrictors)
            .iter()
            .enumerate()
            .rev()
            .filter(is_dropped)
            .map(|(place, _)| place)
    }
}

/// A working goal with new variables at `places`, and the equations that bind those.
fn split_off(terms: &mut Terms, goal: Cell, places: &[usize]) -> (Cell, Vec<Cell>) {
    if places.is_empty() {
        return (goal, Vec::new());
    }
    let (functor, mut args) = (terms.header(goal), terms.node(goal).1.to_vec());
    let equation = |&place: &usize| {
        let variable = terms.new_var();
        terms.compound(Atom::EQUALS, &[variable, std::mem::replace(&mut args[place], variable)])
    };
    let equations = places.iter().map(equation).collect();
    (terms.compound(functor.name(), &args), equations)
}
