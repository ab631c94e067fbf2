//! Which recursions end whatever their constraints are.
//!
//! A dynamic program counts down, as in `p(I, T) :- I > 0, J is I - 1, p(J, T)`, or goes down a
//! list. Given that argument its search is finite, so its keys can do without constraints.

use super::solvers::Role;
use super::{Component, Rule};
use crate::program::{Definition, Literal, Program, Step};
use crate::term::{Atom, Cell, Tag, Terms};

impl Program {
    pub(super) fn find_countdown(&mut self, terms: &Terms, component: &Component) {
        let [subject] = component.members[..] else { return };
        let pred = subject.pred;
        if !self.summary(pred).may_constrain {
            return;
        }
        let ends = |step: &Step| match *step {
            Step::Call(call) if call.pred != pred => match self[call.pred].definition {
                Definition::Builtin(..) => self[call.pred].meta.is_none(),
                Definition::Static(_) if !self.summary(call.pred).has_rule => true,
                _ => self.role(terms, call.pred) == Some(Role::Constraint),
            },
            // With a disjunction, a literal that is written earlier need not have run.
            _ => matches!(step, Step::Call(_)),
        };
        if subject.rules.iter().flat_map(|rule| &rule.steps).all(ends) {
            let descends = |rule: &Rule, arg: usize| {
                let literals: Vec<Literal> = rule.literals().collect();
                literals.iter().enumerate().filter(|(_, it)| it.pred == pred).all(
                    |(place, call)| {
                        let (whole, part) = (terms.arg(rule.head, arg), call.args(terms)[arg]);
                        whole.is(Tag::Open) && part.is_var() && terms.occurs(part, whole)
                            || self.is_counted_down(terms, &literals[..place], whole, part)
                    },
                )
            };
            let mut args = 0..self[pred].functor.arity();
            self.summary_mut(pred).countdown =
                args.find(|&arg| subject.rules.iter().all(|rule| descends(rule, arg)));
        }
    }

    /// Whether the literals `before` test that `counter` is above a constant, and make `next` less.
    fn is_counted_down(
        &self,
        terms: &Terms,
        before: &[Literal],
        counter: Cell,
        next: Cell,
    ) -> bool {
        let has = |name: &str, test: &dyn Fn(Cell, Cell) -> bool| {
            before.iter().filter(|it| self.nature(it.pred).is_some()).any(|it| {
                terms.name(self[it.pred].functor.name()) == name
                    && matches!(*it.args(terms), [left, right] if test(left, right))
            })
        };
        let is_floor = |left: Cell, right: Cell| left == counter && right.as_small_int().is_some();
        let is_less = |left: Cell, right: Cell| {
            let is_step =
                |[from, step]: [Cell; 2]| from == counter && step.as_small_int() > Some(0);
            left == next && terms.args_of(right, Atom::MINUS).is_some_and(is_step)
        };
        (has(">", &is_floor) || has(">=", &is_floor)) && has("is", &is_less)
    }
}
