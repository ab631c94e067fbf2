//! Leaving no choice point for a clause whose first comparison is sure to fail.
//!
//! ```prolog
//! gcd(X, Y, G) :- X > Y, ….
//! gcd(X, Y, G) :- X =< Y, ….
//! ```
//!
//! The heads do not tell these apart. But each clause opens with a **guard**, which compares
//! variables of its head. If the call gives those small integers, the comparison can be made before
//! the head is matched, since no binding could change its outcome. `nb_setarg/3` could, so a program
//! that changes terms in place has no guards.

use std::cmp::Ordering;

use crate::machine::Machine;
use crate::machine::code::Comparison;
use crate::program::{Candidates, ClauseId, Definition, Literal, Program, Step};
use crate::term::{Cell, Functor, Tag, Terms};

/// The guards of one predicate. Those that compare the same two places are tested together.
#[derive(Clone, Default)]
pub struct Guards {
    /// A set of clauses has a bit for each, counting from the clause with this number.
    first: u32,
    pairs: Box<[Pair]>,
}

#[derive(Clone)]
struct Pair {
    places: [Place; 2],
    /// The clauses that fail if the first is less than the second, equal, or greater.
    failing: [u32; 3],
}

/// Where a guard finds one of its operands.
#[derive(Clone, PartialEq)]
enum Place {
    Constant(Cell),
    Argument(usize),
    /// An argument of the call, and the way down from it: each functor, with the argument to take.
    Inside(usize, Box<[(Functor, usize)]>),
}

impl Place {
    /// The place of a small integer, or of a variable near the top of a stored head.
    fn find(terms: &Terms, head: Cell, operand: Cell) -> Option<Place> {
        const DEEPEST: usize = 2;
        const WIDEST: usize = 16;
        if !operand.is(Tag::Var) {
            return operand.is(Tag::Int).then_some(Place::Constant(operand));
        }
        let args = terms.as_compound(head)?.1.iter().take(WIDEST).enumerate();
        let mut places: Vec<_> = args.map(|(arg, &term)| (term, arg, Vec::new())).collect();
        let mut next = 0;
        loop {
            let (term, arg, path) = places.get(next)?.clone();
            if term == operand && path.is_empty() {
                return Some(Place::Argument(arg));
            } else if term == operand {
                return Some(Place::Inside(arg, path.into()));
            } else if term.is(Tag::Open) && path.len() < DEEPEST {
                let (functor, children) = terms.node(term);
                for (index, &child) in children.iter().take(WIDEST).enumerate() {
                    places.push((child, arg, [&path[..], &[(functor, index)]].concat()));
                }
            }
            next += 1;
        }
    }

    /// What a call has here, or `[]` if it has no such place.
    #[inline(always)]
    fn value(&self, terms: &Terms, args: &[Cell]) -> Cell {
        terms.follow(match self {
            Place::Constant(value) => *value,
            Place::Argument(arg) => args[*arg],
            Place::Inside(arg, path) => descend(terms, args[*arg], path).unwrap_or(Cell::NIL),
        })
    }
}

#[inline(never)]
fn descend(terms: &Terms, term: Cell, path: &[(Functor, usize)]) -> Option<Cell> {
    path.iter().try_fold(term, |term, &(functor, index)| {
        terms.as_compound(term).filter(|node| node.0 == functor).map(|node| node.1[index])
    })
}

impl Guards {
    /// The guards of a predicate's clauses, if any of them could spare a choice point.
    pub fn new(clauses: &[ClauseId], openings: &[Opening]) -> Guards {
        const MOST_PAIRS: usize = 3;
        let mut after_open_clause = openings.iter().skip_while(|opening| opening.commits).skip(1);
        if after_open_clause.all(|opening| opening.guard.is_none()) {
            return Guards::default();
        }
        let mut guards = Guards { first: clauses[0].0, pairs: Box::default() };
        let mut pairs = Vec::<Pair>::new();
        for (&clause, opening) in clauses.iter().zip(openings) {
            let Some((test, [a, b])) = &opening.guard else { continue };
            let is_same = |pair: &Pair| pair.places.contains(a) && pair.places.contains(b);
            let place =
                pairs.iter().position(|pair| a != b && is_same(pair)).unwrap_or_else(|| {
                    pairs.push(Pair { places: [a.clone(), b.clone()], failing: [0; 3] });
                    pairs.len() - 1
                });
            let Pair { places, failing } = &mut pairs[place];
            for (set, order) in failing.iter_mut().zip([-1, 0, 1].map(|sign| sign.cmp(&0))) {
                let order: Ordering = if places[0] == *a { order } else { order.reverse() };
                *set |= if test.holds(Some(order)) { 0 } else { guards.bit(clause) };
            }
        }
        guards.pairs = pairs.into_iter().take(MOST_PAIRS).collect();
        guards
    }

    /// A clause that lies far from the first has no bit, and so is never ruled out.
    #[inline(always)]
    fn bit(&self, clause: ClauseId) -> u32 {
        1_u32.checked_shl(clause.0.wrapping_sub(self.first)).unwrap_or(0)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    pub fn has(&self, clause: ClauseId) -> bool {
        self.pairs.iter().flat_map(|pair| pair.failing).any(|set| set & self.bit(clause) != 0)
    }

    /// The set of the clauses whose guards fail for a call with these arguments.
    #[inline(always)]
    fn failing(&self, terms: &Terms, args: &[Cell]) -> u32 {
        let mut set = 0;
        for Pair { places: [a, b], failing } in &self.pairs {
            if let Some(order) = a.value(terms, args).order_as_small_int(b.value(terms, args)) {
                set |= failing[(order as i8 + 1) as usize];
            }
        }
        set
    }

    /// The first clause of a run that may succeed, or else its last. Then the rest of the run, from
    /// the next such clause on.
    #[inline(always)]
    pub fn sift(
        &self,
        program: &Program,
        terms: &Terms,
        args: &[Cell],
        mut rest: Candidates,
    ) -> (ClauseId, Candidates) {
        let failing = self.failing(terms, args);
        let mut first = program.next_candidate(&mut rest);
        while !rest.is_empty() && failing & self.bit(first) != 0 {
            first = program.next_candidate(&mut rest);
        }
        let mut later = rest;
        while !later.is_empty() && failing & self.bit(program.next_candidate(&mut later)) != 0 {
            rest = later;
        }
        (first, rest)
    }
}

/// How a clause's body begins.
pub struct Opening {
    guard: Option<(Comparison, [Place; 2])>,
    /// Whether it cuts before its first call.
    pub commits: bool,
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
            let &[a, b] = literal.args(&self.terms) else { return None };
            let place = |operand| Place::find(&self.terms, self.program[clause].head, operand);
            Some((Comparison::named(name)?, [place(a)?, place(b)?]))
        };
        Opening {
            guard: steps.first().and_then(builtin).and_then(|(call, it)| guard(call, &it.name)),
            commits: matches!(steps.iter().find(|step| builtin(step).is_none()), Some(Step::Cut)),
        }
    }
}
