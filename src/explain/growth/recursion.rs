//! What the clauses of a predicate show about its recursion.

use rustc_hash::FxHashSet;

use crate::explain::source::is_users;
use crate::machine::Machine;
use crate::program::{ClauseId, PredId, Step};
use crate::term::{Cell, Terms};

/// What a clause that calls its own predicate does with one argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    /// `p(X) :- p(X)`
    Unchanged,
    /// `p([_|T]) :- p(T)`
    TakenApart,
    /// `p(X) :- p(f(X))`
    Wrapped,
    Other,
}

impl Passing {
    /// From the stored arguments of the head and of the call.
    fn new(terms: &Terms, given: Cell, passed: Cell) -> Passing {
        if given == passed {
            Passing::Unchanged
        } else if passed.is_var() && terms.occurs(passed, given) {
            Passing::TakenApart
        } else if given.is_var() && terms.occurs(given, passed) {
            Passing::Wrapped
        } else {
            Passing::Other
        }
    }
}

/// For each call that `pred` makes to itself, how each argument is passed.
pub fn passings(m: &mut Machine, pred: PredId) -> Vec<Vec<Passing>> {
    let (calls, arity) = (recursive_calls(m, pred), m.program[pred].functor.arity());
    let passing = |&(rule, call): &(ClauseId, Cell), place| {
        let [given, passed] = [m.program[rule].head, call].map(|it| m.terms.arg(it, place));
        Passing::new(&m.terms, given, passed)
    };
    calls.iter().map(|call| (0..arity).map(|place| passing(call, place)).collect()).collect()
}

/// The clauses of `pred` that call it directly, each with the stored call.
pub(super) fn recursive_calls(m: &mut Machine, pred: PredId) -> Vec<(ClauseId, Cell)> {
    const MOST_RULES: usize = 1 << 10;
    let rules = m.program[pred].clauses().iter().filter(|&&id| !m.program[id].is_fact());
    let (rules, mut calls): (Vec<_>, _) = (rules.copied().take(MOST_RULES).collect(), Vec::new());
    for id in rules {
        let clause = m.program[id];
        for step in m.program.steps(&mut m.terms, clause.module, clause.body) {
            if let Step::Call(literal) = step
                && literal.pred == pred
            {
                calls.push((id, literal.term));
            }
        }
    }
    calls
}

/// Whether `pred` may lead to a call of itself. Where that is hard to tell, it may.
pub fn may_recurse(m: &mut Machine, pred: PredId) -> bool {
    const MOST_CLAUSES: usize = 1 << 16;
    let (mut seen, mut todo, mut clauses) = (FxHashSet::default(), vec![pred], 0);
    while let Some(caller) = todo.pop() {
        clauses += m.program[caller].clauses().len();
        if clauses > MOST_CLAUSES || m.program.database(caller).is_some_and(|it| it.has_rules) {
            return true;
        }
        for id in m.program[caller].clauses().to_vec() {
            let clause = m.program[id];
            for step in m.program.steps(&mut m.terms, clause.module, clause.body) {
                match step {
                    Step::Call(literal) if literal.pred == pred => return true,
                    Step::Call(literal)
                        if is_users(m, literal.pred) && seen.insert(literal.pred) =>
                    {
                        todo.push(literal.pred)
                    }
                    _ => {}
                }
            }
        }
    }
    false
}
