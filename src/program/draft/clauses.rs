//! Writing the clauses of a draft.

use rustc_hash::FxHashMap;

use super::lengths::{Lengths, from_each_part};
use super::rules::{Part, Rule};
use crate::program::{Clause, Literal, PredId, Program, Summary, positions};
use crate::term::{Atom, Cell, Terms};

/// A clause is tested against no more earlier cuts than this, or a lexicon with a cut in each
/// entry would take quadratic space.
const MOST_GUARDS: usize = 8;

pub(super) struct Writer<'a> {
    /// The module of `library/generation.pl`.
    pub library: Atom,
    /// The draft of each nonterminal.
    pub copies: &'a [PredId],
    /// For each other predicate that a rule calls, whether it can be called as it is.
    pub logical: FxHashMap<PredId, bool>,
    /// Those of each nonterminal, if words are to be shared out.
    pub lengths: Option<Vec<Option<Lengths>>>,
}

impl Writer<'_> {
    /// The draft of a nonterminal's rules.
    pub fn clauses(&self, program: &Program, terms: &mut Terms, rules: &[Rule]) -> Vec<Clause> {
        let (mut clauses, mut cuts) = (Vec::new(), Vec::new());
        for rule in rules {
            let mut clause = program[rule.clause];
            if !clause.is_fact() || !cuts.is_empty() {
                [clause.head, clause.body] =
                    terms.tentatively(|terms| self.clause(program, terms, rule, &cuts));
            }
            clauses.push(clause);
            let is_harmless = |goals: &Vec<Literal>| has_no_effect(program, goals);
            if cuts.len() < MOST_GUARDS && rule.guard.as_ref().is_some_and(is_harmless) {
                cuts.push(rule);
            }
        }
        clauses
    }

    /// A clause that calls `pred`, whose own clauses cannot be drafted.
    pub fn only_call(&self, program: &Program, terms: &mut Terms, pred: PredId) -> Clause {
        let (module, functor) = (program[pred].module, program[pred].functor);
        let [head, body] = terms.tentatively(|terms| {
            let head = terms.heap.new_skeleton(functor);
            let goal = qualified(terms, module, head);
            let body = self.call(terms, "maybe", &[goal]);
            stored(terms, head, body)
        });
        Clause { head, body, module, origin: None }
    }

    /// The stored head and body for `rule`, which comes after the rules with `cuts`.
    fn clause(
        &self,
        program: &Program,
        terms: &mut Terms,
        rule: &Rule,
        cuts: &[&Rule],
    ) -> [Cell; 2] {
        let variables = &mut Vec::new();
        let head = terms.load(program[rule.clause].head, variables);
        let body = self.body(program, terms, rule, variables);
        if cuts.is_empty() {
            return stored(terms, head, body);
        }
        // An earlier cut sees the arguments as they were at the call, and the words as they turn
        // out. It is tried before the body too, which might otherwise recurse for ever.
        let call = terms.heap.new_skeleton(terms.header(head));
        let (arguments, [from, _]) = positions::split_goal(terms, call).expect("a nonterminal");
        let arguments = arguments.to_vec();
        let [arguments, at_call, anywhere] =
            [terms.list(&arguments), terms.new_var(), terms.new_var()];
        let guards: Vec<Cell> = cuts.iter().map(|rule| guard(program, terms, rule)).collect();
        let test = [terms.list(&guards), terms.list(&[at_call, from, anywhere])];
        let test = self.call(terms, "uncut", &test);
        let keep = terms.build("copy_term_nat", &[arguments, at_call]);
        let mut goals = vec![qualified(terms, self.library, keep)];
        goals.extend([terms.compound(Atom::EQUALS, &[call, head]), test, body]);
        goals.extend(self.lengths.is_some().then_some(test));
        let body = terms.conjunction(&goals);
        stored(terms, call, body)
    }

    fn body(
        &self,
        program: &Program,
        terms: &mut Terms,
        rule: &Rule,
        variables: &mut Vec<Cell>,
    ) -> Cell {
        let rests = self.lengths.as_ref().map(|known| (known, from_each_part(rule, known)));
        let end = positions::split_goal(terms, program[rule.clause].head).map(|(_, [_, to])| to);
        // The goals of the branch at hand, and those of the branches that enclose or precede it.
        let (mut goals, mut outer) = (Vec::new(), Vec::new());
        for (index, part) in rule.parts.iter().enumerate() {
            match *part {
                Part::Words(_, call) => goals.push(terms.load(call.term, variables)),
                Part::Phrase(daughter, call) => {
                    let mut goal = terms.load(call.term, variables);
                    let is_last =
                        positions::split_goal(terms, call.term).map(|(_, [_, to])| to) == end;
                    if let Some((known, rests)) = rests.as_ref().filter(|_| !is_last) {
                        goals.push(self.split(terms, &mut goal, known[daughter], rests[index + 1]));
                    }
                    goals.push(qualified(terms, program[self.copies[daughter]].module, goal));
                }
                Part::Goal(call) | Part::Opaque(call) => {
                    let goal = load_goal(program, terms, call, variables);
                    if self.logical[&call.pred] {
                        goals.push(goal);
                        continue;
                    }
                    let is_safe = has_no_effect(program, &[call]);
                    goals.push(self.call(terms, if is_safe { "decide" } else { "maybe" }, &[goal]));
                    if let (Part::Opaque(_), Some((_, ends))) =
                        (part, positions::split_goal(terms, call.term))
                    {
                        let ends = ends.map(|position| terms.load(position, variables));
                        goals.push(self.call(terms, "some_rest", &ends));
                    }
                }
                Part::Fail => goals.push(Atom::FAIL.into()),
                Part::Open => outer.push(std::mem::take(&mut goals)),
                Part::Else(ref condition) => {
                    outer.push(std::mem::take(&mut goals));
                    if let Some(calls) = condition.as_ref().filter(|it| has_no_effect(program, it))
                    {
                        let load = |&call: &Literal| load_goal(program, terms, call, variables);
                        let calls: Vec<Cell> = calls.iter().map(load).collect();
                        let condition = terms.conjunction(&calls);
                        goals.push(self.call(terms, "not_surely", &[condition]));
                    }
                }
                Part::Close => {
                    let branches = [outer.pop().unwrap_or_default(), goals];
                    let branches = branches.map(|branch| terms.conjunction(&branch));
                    goals = outer.pop().unwrap_or_default();
                    goals.push(terms.compound(Atom::SEMICOLON, &branches));
                }
            }
        }
        terms.conjunction(&goals)
    }

    /// The goal that gives a daughter its share of the words. The daughter is changed to take it.
    fn split(
        &self,
        terms: &mut Terms,
        daughter: &mut Cell,
        own: Option<Lengths>,
        rest: Option<Lengths>,
    ) -> Cell {
        let Some(lengths) = own.zip(rest) else { return Atom::FAIL.into() };
        let [own, rest] = <[Lengths; 2]>::from(lengths).map(|Lengths { min, max, step }| {
            terms.build("lengths", &[min, max, step.max(1)].map(Cell::count))
        });
        let [part, end] = [terms.new_var(), terms.new_var()];
        let (arguments, [from, to]) =
            positions::split_goal(terms, *daughter).expect("a nonterminal");
        let arguments = [arguments, &[part, end]].concat();
        *daughter = terms.compound(terms.header(*daughter).name(), &arguments);
        self.call(terms, "split", &[own, rest, from, part, end, to])
    }

    fn call(&self, terms: &mut Terms, name: &str, arguments: &[Cell]) -> Cell {
        let goal = terms.build(name, arguments);
        qualified(terms, self.library, goal)
    }
}

/// `[Arguments, From, To]-Goals`: what a call must match for `rule` to reach its cut.
fn guard(program: &Program, terms: &mut Terms, rule: &Rule) -> Cell {
    let variables = &mut Vec::new();
    let head = terms.load(program[rule.clause].head, variables);
    let (arguments, [from, to]) = positions::split_goal(terms, head).expect("a nonterminal");
    let arguments = arguments.to_vec();
    let arguments = terms.list(&arguments);
    let load = |&call: &Literal| match program.as_unification(terms, call) {
        Some(_) => terms.load(call.term, variables),
        None => load_goal(program, terms, call, variables),
    };
    let goals: Vec<Cell> = rule.guard.iter().flatten().map(load).collect();
    let pair = [terms.list(&[arguments, from, to]), terms.list(&goals)];
    terms.compound(Atom::MINUS, &pair)
}

/// Whether these goals may be run although the parser might not have run them.
fn has_no_effect(program: &Program, calls: &[Literal]) -> bool {
    calls.iter().all(|call| {
        let is_harmless = |it: &Summary| !it.has_effect && !it.calls_unknown;
        program[call.pred].meta.is_none()
            && program[call.pred].summary.as_ref().is_some_and(is_harmless)
    })
}

fn load_goal(
    program: &Program,
    terms: &mut Terms,
    call: Literal,
    variables: &mut Vec<Cell>,
) -> Cell {
    let goal = terms.load(call.term, variables);
    // An import may have renamed it.
    let arguments = terms.as_callable(goal).map_or(Vec::new(), |(_, arguments)| arguments.to_vec());
    let goal = terms.callable(program[call.pred].functor.name(), &arguments);
    qualified(terms, program[call.pred].module, goal)
}

fn qualified(terms: &mut Terms, module: Atom, goal: Cell) -> Cell {
    terms.compound(Atom::COLON, &[module.into(), goal])
}

fn stored(terms: &mut Terms, head: Cell, body: Cell) -> [Cell; 2] {
    let mut clause = [head, body];
    terms.store_all(&mut clause, &mut Vec::new()).expect("it was built with no cycle");
    clause
}
