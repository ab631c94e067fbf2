//! Leaving no choice point for a clause whose first test is sure to fail.
//!
//! ```prolog
//! gcd(X, Y, G) :- X > Y, ….
//! gcd(X, Y, G) :- X =< Y, ….
//! ```
//!
//! The heads do not tell these apart. But each clause opens with a **guard**: a test of its head's
//! variables. If the call gives those variables values, the test can be made before the head is
//! matched, since no binding could change its outcome.

use smallvec::SmallVec;

use crate::machine::Machine;
use crate::machine::quick_test::QuickTest;
use crate::program::{Candidates, ClauseId, Definition, Literal, Program, Step};
use crate::term::{Cell, Functor, Tag, Terms};

/// The guards of one predicate.
#[derive(Clone, Default)]
pub struct Guards(Box<[Guard]>);

#[derive(Clone)]
struct Guard {
    clause: ClauseId,
    test: QuickTest,
    operands: [Place; 2],
}

/// Where a guard finds one of its operands.
#[derive(Clone)]
enum Place {
    Constant(Cell),
    /// An argument of the call, and the way down from it: each functor, with the argument to take.
    Argument(usize, Box<[(Functor, usize)]>),
}

impl Place {
    /// The place of a constant, or of a variable near the top of a stored head.
    fn find(terms: &Terms, head: Cell, operand: Cell) -> Option<Place> {
        const DEEPEST: usize = 2;
        const WIDEST: usize = 16;
        if !operand.is(Tag::Var) {
            return (!operand.is_open()).then_some(Place::Constant(operand));
        }
        let args = terms.as_compound(head)?.1.iter().take(WIDEST).enumerate();
        let mut places: Vec<_> = args.map(|(arg, &term)| (term, arg, Vec::new())).collect();
        let mut next = 0;
        loop {
            let (term, arg, path) = places.get(next)?.clone();
            if term == operand {
                return Some(Place::Argument(arg, path.into()));
            } else if term.is(Tag::Open) && path.len() < DEEPEST {
                let (functor, children) = terms.node(term);
                for (index, &child) in children.iter().take(WIDEST).enumerate() {
                    places.push((child, arg, [&path[..], &[(functor, index)]].concat()));
                }
            }
            next += 1;
        }
    }

    /// What a call has here, unless that is still unknown.
    #[inline(always)]
    fn value(&self, terms: &Terms, args: &[Cell]) -> Option<Cell> {
        let (mut term, path) = match self {
            Place::Constant(value) => return Some(*value),
            Place::Argument(arg, path) => (terms.deref(args[*arg]), path),
        };
        for &(functor, index) in path {
            if !term.is_node() || terms.header(term) != functor {
                return None;
            }
            term = terms.deref(terms.child(term, index));
        }
        (!term.is_var()).then_some(term)
    }
}

impl Guards {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, clause: ClauseId) -> bool {
        self.0.iter().any(|guard| guard.clause == clause)
    }

    #[inline(always)]
    fn rule_out(&self, clause: ClauseId, terms: &Terms, args: &[Cell]) -> bool {
        let outcome = || {
            let Guard { test, operands: [a, b], .. } =
                self.0.iter().find(|guard| guard.clause == clause)?;
            test.decide(terms, a.value(terms, args)?, b.value(terms, args)?)
        };
        outcome() == Some(false)
    }

    /// Takes the first clause that may succeed off a run that is not empty, and then those that
    /// cannot. The last clause is entered without a test, as it leaves no choice point anyway.
    #[inline(never)]
    pub fn sift(
        &self,
        program: &Program,
        terms: &Terms,
        args: &[Cell],
        mut rest: Candidates,
    ) -> (ClauseId, Candidates) {
        let run = &mut rest;
        let mut first = program.next_candidate(run);
        while !run.is_empty() && self.rule_out(first, terms, args) {
            first = program.next_candidate(run);
        }
        let mut later = *run;
        while !later.is_empty() && self.rule_out(program.next_candidate(&mut later), terms, args) {
            *run = later;
        }
        (first, rest)
    }
}

/// How a clause's body begins.
pub struct Opening {
    guard: Option<Guard>,
    /// Whether it cuts before its first call.
    pub commits: bool,
}

impl Opening {
    /// The guards of a predicate's clauses, if any of them could spare a choice point.
    pub fn guards(openings: &[Opening]) -> Guards {
        let after_open_clause = openings.iter().skip_while(|opening| opening.commits).skip(1);
        let are_useful = after_open_clause.into_iter().any(|opening| opening.guard.is_some());
        let guards = openings.iter().filter(|_| are_useful);
        Guards(guards.filter_map(|opening| opening.guard.clone()).collect())
    }
}

impl Machine {
    pub(super) fn opening(&mut self, clause: ClauseId) -> Opening {
        let steps = self.program.clause_steps(&mut self.terms, clause).0;
        let builtin = |step: &Step| {
            let &Step::Call(literal) = step else { return None };
            let Definition::Builtin(number, _) = self.program[literal.pred].definition else {
                return None;
            };
            Some((literal, &self.builtins[number])).filter(|(_, it)| it.is_shallow())
        };
        let guard = |literal: Literal, name: &str| {
            let args = literal.args(&self.terms);
            let test = QuickTest::named(name, args.len())?;
            let place = |&arg: &Cell| Place::find(&self.terms, self.program[clause].head, arg);
            let places: SmallVec<[Place; 2]> = args.iter().map(place).collect::<Option<_>>()?;
            Some(Guard { clause, test, operands: [places[0].clone(), places.last()?.clone()] })
        };
        Opening {
            guard: steps.first().and_then(builtin).and_then(|(call, it)| guard(call, &it.name)),
            commits: matches!(steps.iter().find(|step| builtin(step).is_none()), Some(Step::Cut)),
        }
    }
}
