//! A clause's body as a flat list of steps, so that no pass over it has to recurse.
//!
//! `( a -> b ; c ), d` is `Open(If) a Then b Else c Close d`. Every construct has an `Else`,
//! and all but `Or` have a `Then`.

use smallvec::{SmallVec, smallvec};

use super::{Control, PredId, Program, has_cut, is_control, strip_module};
use crate::term::{Atom, Cell, Functor, Terms};

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Call(Literal),
    Cut,
    Fail,
    Open(Construct),
    Then,
    Else,
    Close,
}

/// A stored goal with the predicate that it calls.
#[derive(Clone, Copy, Debug)]
pub struct Literal {
    pub pred: PredId,
    pub term: Cell,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    Or,
    /// If-then-else, and negation.
    If,
    /// `->` with no else-branch, which only commits.
    Once,
    /// `*->`.
    SoftIf,
}

impl Literal {
    pub fn args<'a>(&self, terms: &'a Terms) -> &'a [Cell] {
        terms.as_callable(self.term).map_or(&[], |(_, args)| args)
    }
}

enum Todo {
    Goal(Atom, Cell),
    Emit(Step),
}

impl Program {
    /// The steps of a stored body whose names belong to `module`.
    pub fn steps(&mut self, terms: &mut Terms, module: Atom, body: Cell) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut todo: SmallVec<[Todo; 8]> = smallvec![Todo::Goal(module, body)];
        while let Some(next) = todo.pop() {
            let (module, goal) = match next {
                // The module of an unknown goal has to stay with it until it is called.
                Todo::Goal(module, goal) => Some(strip_module(terms, module, goal))
                    .filter(|(_, inner)| !inner.is_var())
                    .unwrap_or((module, goal)),
                Todo::Emit(step) => {
                    steps.push(step);
                    continue;
                }
            };
            let branch = |goal| Todo::Goal(module, goal);
            let (fail, succeed) = (Atom::FAIL.into(), Atom::TRUE.into());
            let (construct, condition, then, otherwise) = match Control::of(terms, goal) {
                Some(Control::And(left, right)) => {
                    todo.extend([branch(right), branch(left)]);
                    continue;
                }
                Some(Control::Or(left, right)) => (Construct::Or, None, left, right),
                Some(Control::If(it)) => {
                    let construct = match (it.is_soft(), it.otherwise) {
                        (false, Some(_)) => Construct::If,
                        (false, None) => Construct::Once,
                        (true, Some(_)) => Construct::SoftIf,
                        // `a *-> b` neither commits nor has an alternative, so it is `a, b`.
                        (true, None) => {
                            let condition = opaque_to_cut(terms, it.condition);
                            todo.extend([branch(it.then), branch(condition)]);
                            continue;
                        }
                    };
                    (construct, Some(it.condition), it.then, it.otherwise.unwrap_or(fail))
                }
                Some(Control::Not(goal)) => (Construct::If, Some(goal), fail, succeed),
                Some(Control::Cut) | None => {
                    steps.extend(self.simple_step(terms, module, goal));
                    continue;
                }
            };
            steps.push(Step::Open(construct));
            todo.extend([
                Todo::Emit(Step::Close),
                branch(otherwise),
                Todo::Emit(Step::Else),
                branch(then),
            ]);
            if let Some(condition) = condition {
                todo.extend([Todo::Emit(Step::Then), branch(opaque_to_cut(terms, condition))]);
            }
        }
        steps
    }

    fn simple_step(&mut self, terms: &mut Terms, module: Atom, goal: Cell) -> Option<Step> {
        let goal = terms.as_goal(goal);
        match goal.as_atom() {
            Some(Atom::TRUE) => None,
            Some(Atom::CUT) => Some(Step::Cut),
            Some(Atom::FAIL | Atom::FALSE) => Some(Step::Fail),
            _ => Some(Step::Call(self.literal(terms, module, goal))),
        }
    }

    fn literal(&mut self, terms: &mut Terms, module: Atom, goal: Cell) -> Literal {
        let (mut functor, mut args): (_, SmallVec<[Cell; 8]>) = match terms.as_callable(goal) {
            Some((functor, args)) if functor != Functor::new(Atom::COLON, 2) => {
                (functor, args.into())
            }
            _ => (Functor::new(Atom::CALL, 1), smallvec![goal]),
        };
        let mut rebuilt = functor.name() == Atom::CALL;
        // `call(p(X), Y)` is `p(X, Y)`, which the analyses can see into.
        if functor.name() == Atom::CALL
            && let Some((closure, given)) =
                args.first().and_then(|&closure| terms.as_callable(closure))
            && let whole = Functor::new(closure.name(), given.len() + args.len() - 1)
            && !is_control(whole)
            && closure.name() != Atom::COLON
        {
            (functor, args) = (whole, given.iter().chain(&args[1..]).copied().collect());
        }
        let pred = self.resolve(terms, module, functor);
        for index in self.arguments_to_qualify(module, pred) {
            args[index] =
                terms.store.intern(Functor::new(Atom::COLON, 2), &[module.into(), args[index]]);
            rebuilt = true;
        }
        let term = if !rebuilt { goal } else { stored_goal(terms, functor, &args) };
        self.holds_young_terms |= rebuilt;
        Literal { pred, term }
    }
}

pub(super) fn stored_goal(terms: &mut Terms, functor: Functor, args: &[Cell]) -> Cell {
    if args.is_empty() { functor.name().into() } else { terms.store.intern(functor, args) }
}

/// A cut in a condition is local to it, as it is under `call/1`.
fn opaque_to_cut(terms: &mut Terms, condition: Cell) -> Cell {
    if has_cut(terms, condition) {
        terms.store.intern(Functor::new(Atom::CALL, 1), &[condition])
    } else {
        condition
    }
}
