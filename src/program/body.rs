//! A clause's body as a flat list of steps, so that no pass over it has to recurse.
//!
//! `( a -> b ; c ), d` is `Open(If) a Then b Else c Close d`. Every construct has an `Else`,
//! and all but `Or` have a `Then`.

use smallvec::{SmallVec, smallvec};

use super::modules::strip;
use super::{PredId, Program};
use crate::term::{Atom, Cell, Formal, Functor, Terms};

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

/// Whether a goal with this functor is a control construct, and not a call.
pub fn is_control(functor: Functor) -> bool {
    matches!(
        (functor.name(), functor.arity()),
        (Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, 2)
            | (Atom::NOT, 1)
            | (Atom::CUT, 0)
    )
}

/// Checks that every goal in a working body is a variable or callable. A body that repeats its
/// parts may be exponential when written out, and then it is refused.
pub fn check(terms: &mut Terms, body: Cell) -> Result<(), Formal> {
    const SUSPICIOUSLY_LONG: usize = 1 << 12;
    const MOST_REPEATS: usize = 1 << 22;
    let mut stack: SmallVec<[Cell; 8]> = smallvec![body];
    let mut steps = 0;
    while let Some(goal) = stack.pop() {
        steps += 1;
        if steps == SUSPICIOUSLY_LONG && terms.is_cyclic(body) {
            return Err(terms.cyclic_error());
        } else if steps > MOST_REPEATS && steps > terms.heap.len() + terms.store.len() {
            return Err(terms.formal("resource_error", &["goal_size"], &[]));
        }
        terms.add_effort(1);
        match terms.as_callable(strip(terms, Atom::USER, goal).1) {
            Some((functor, args)) if is_control(functor) => stack.extend_from_slice(args),
            None if !terms.is_var(strip(terms, Atom::USER, goal).1) => {
                return Err(terms.type_error("callable", body));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Whether a finite body has a cut that would cut its clause.
pub fn has_cut(terms: &Terms, body: Cell) -> bool {
    let mut stack: SmallVec<[Cell; 8]> = smallvec![body];
    while let Some(goal) = stack.pop() {
        let Some((functor, args)) = terms.as_callable(goal) else { continue };
        match (functor.name(), args) {
            (Atom::CUT, []) => return true,
            (Atom::COMMA | Atom::SEMICOLON | Atom::BAR, &[left, right]) => {
                stack.extend([right, left])
            }
            (Atom::ARROW | Atom::SOFT_ARROW | Atom::COLON, &[_, right]) => stack.push(right),
            _ => {}
        }
    }
    false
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
                Todo::Goal(module, goal) => Some(strip(terms, module, goal))
                    .filter(|(_, inner)| !inner.is_var())
                    .unwrap_or((module, goal)),
                Todo::Emit(step) => {
                    steps.push(step);
                    continue;
                }
            };
            let branch = |goal| Todo::Goal(module, goal);
            let (construct, condition, then, otherwise) = match terms
                .as_callable(goal)
                .map(|(f, args)| (f.name(), args))
            {
                Some((Atom::COMMA, &[left, right])) => {
                    todo.extend([branch(right), branch(left)]);
                    continue;
                }
                Some((Atom::SEMICOLON | Atom::BAR, &[left, right])) => {
                    match (terms.args_of(left, Atom::ARROW), terms.args_of(left, Atom::SOFT_ARROW))
                    {
                        (Some([condition, then]), _) => {
                            (Construct::If, Some(condition), then, right)
                        }
                        (_, Some([condition, then])) => {
                            (Construct::SoftIf, Some(condition), then, right)
                        }
                        _ => (Construct::Or, None, left, right),
                    }
                }
                Some((Atom::ARROW, &[condition, then])) => {
                    (Construct::Once, Some(condition), then, Atom::FAIL.into())
                }
                Some((Atom::SOFT_ARROW, &[condition, then])) => {
                    todo.extend([branch(then), branch(opaque_to_cut(terms, condition))]);
                    continue;
                }
                Some((Atom::NOT, &[goal])) => {
                    (Construct::If, Some(goal), Atom::FAIL.into(), Atom::TRUE.into())
                }
                _ => {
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
