//! Unfolding the meta-calls that are only control constructs under another name.
//!
//! `forall(C, A)` is `\+ (C, \+ A)`. Where the goals are written out in the clause, they can be
//! compiled with it, and need not be built as terms and interpreted at each call.

use super::{Literal, Program, Step, is_control, strip_module};
use crate::term::{Atom, Cell, Functor, Terms};

impl Program {
    /// The same steps, with `forall/2`, `once/1`, `ignore/1` and `not/1` unfolded.
    pub(super) fn unfold(&mut self, terms: &mut Terms, mut steps: Vec<Step>) -> Vec<Step> {
        let mut unfolded = Vec::with_capacity(steps.len());
        steps.reverse();
        while let Some(step) = steps.pop() {
            if let Step::Call(literal) = step
                && let Some(body) = self.as_construct(terms, literal)
            {
                self.holds_young_terms = true;
                // The goals already carry their module, if that is not `user`.
                steps.extend(self.steps(terms, Atom::USER, body).into_iter().rev());
            } else {
                unfolded.push(step);
            }
        }
        unfolded
    }

    fn as_construct(&self, terms: &mut Terms, literal: Literal) -> Option<Cell> {
        let (predicate, succeed) = (&self[literal.pred], Atom::TRUE.into());
        if predicate.module != Atom::SYSTEM || predicate.meta.is_none() {
            return None;
        }
        let goals = literal.args(terms).to_vec();
        let name = terms.name(predicate.functor.name()).to_owned();
        if !goals.iter().all(|&goal| is_written_out(terms, goal)) {
            return None;
        }
        let mut node =
            |name, args: &[Cell]| terms.store.intern(Functor::new(name, args.len()), args);
        Some(match (name.as_str(), &goals[..]) {
            ("forall", &[condition, action]) => {
                let fails = node(Atom::NOT, &[action]);
                let counterexample = node(Atom::COMMA, &[condition, fails]);
                node(Atom::NOT, &[counterexample])
            }
            ("not", &[goal]) => node(Atom::NOT, &[goal]),
            ("once", &[goal]) => node(Atom::ARROW, &[goal, succeed]),
            ("ignore", &[goal]) => {
                let once = node(Atom::ARROW, &[goal, succeed]);
                node(Atom::SEMICOLON, &[once, succeed])
            }
            _ => return None,
        })
    }
}

/// Whether every goal in a stored body is callable. A variable might be bound to a cut, or to
/// something that makes the whole body an error.
fn is_written_out(terms: &Terms, body: Cell) -> bool {
    let mut goals = vec![body];
    while let Some(goal) = goals.pop() {
        match terms.as_callable(strip_module(terms, Atom::USER, goal).1) {
            Some((functor, parts)) if is_control(functor) => goals.extend(parts),
            Some((functor, _)) if functor != Functor::new(Atom::COLON, 2) => {}
            _ => return false,
        }
    }
    true
}
