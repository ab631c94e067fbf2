//! Random pure programs give the answers of their least model, however they are tabled.
//!
//! Invariants, which make every answer ground and every run end:
//! - Each variable of a clause occurs in a positive literal of its body.
//! - A clause with `f(X)` also checks that `f(X)` is in the universe.
//! - Every recursion passes through a declared table, unless earlog promises to table it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use fastrand::Rng;

use super::batch::without_shortcuts;
use super::logic::{Body, Clause, Leaf, Literal, Model, Term, UNIVERSE};
use super::logic::{saturate, variables};
use super::proofs::Sample;
use crate::support::{execute, run_file, swipl};

const SEEDS: Range<u64> = 0..150;
const TABLING: [&str; 3] = ["auto", "declared", "all"];

#[test]
fn datalog() {
    check_family(Family::Datalog, &TABLING);
}

#[test]
fn stratified_negation() {
    check_family(Family::Negation, &TABLING);
}

#[test]
fn bounded_function_symbols() {
    check_family(Family::Functions, &TABLING);
}

/// These end only by automatic abstraction, which `--tabling declared` turns off.
#[test]
fn growing_calls() {
    check_family(Family::GrowingCalls, &["auto", "all"]);
}

/// Guards the guard: the generator and the evaluator agree with another Prolog.
#[test]
fn the_evaluator_agrees_with_swi_prolog() {
    for family in [Family::Datalog, Family::Negation, Family::Functions] {
        for seed in SEEDS.take(10) {
            let Some(mut swipl) = swipl() else { return };
            let program = Program::draw(family, seed);
            let mut text = program.text(&program.tables("declared"));
            text += ":- set_prolog_flag(occurs_check, true).\n";
            for predicate in DERIVED {
                let goal = program.most_general(predicate);
                writeln!(text, ":- forall({goal}, writeln({goal})).").unwrap();
            }
            swipl.args(["-g", "load_files(program, [stream(user_input)])", "-t", "halt"]);
            let output = execute(&mut swipl, &text);
            let theirs: BTreeSet<_> = output.stdout.lines().map(str::to_owned).collect();
            let model = program.model();
            let derived = model.iter().filter(|fact| DERIVED.contains(&fact.predicate));
            let ours = derived.map(|fact| fact.to_string().replace(' ', "")).collect();
            assert_eq!(theirs, ours, "{text}\n{}", output.stderr);
        }
    }
}

fn check_family(family: Family, modes: &[&str]) {
    for seed in SEEDS {
        let program = Program::draw(family, seed);
        let model = program.model();
        for tabling in modes {
            check_program(&program, &model, tabling, &[]);
        }
        for options in without_shortcuts(seed) {
            check_program(&program, &model, "auto", &options);
        }
    }
}

fn check_program(program: &Program, model: &Model, tabling: &str, more: &[&str]) {
    let tables = program.tables(tabling);
    let mut text = program.text(&tables);
    program.queries.iter().for_each(|query| writeln!(text, "?- {query}.").unwrap());
    let mut options = [&["--tabling", tabling, "--timeout", "20"], more].concat();
    // A call `p(X, f(X))` may meet a head `p(Y, Y)`.
    options.extend(program.family.has_functions().then_some("--occurs-check"));

    let output = run_file("run", ("random.pl", &text), &options);
    let context = format!("with {}:\n{text}", options.join(" "));
    assert!(matches!(output.status, 0 | 1), "{context}\n{}", output.stderr);
    let answers = output.answers_by_query();
    assert_eq!(answers.len(), program.queries.len(), "{context}");
    for (query, lines) in program.queries.iter().zip(answers) {
        let distinct: BTreeSet<_> = lines.iter().map(|&line| line.to_owned()).collect();
        assert_eq!(distinct, query.answers(model), "?- {query}. {context}");
        if query.positive.iter().all(|literal| tables.contains(&literal.predicate)) {
            assert_eq!(lines.len(), distinct.len(), "repeated answers to {query} {context}");
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Datalog,
    /// The upper half of the derived predicates may negate the lower half.
    Negation,
    /// Compound terms are checked first, so calls stay small.
    Functions,
    /// Compound terms are checked last, so calls may grow without end.
    GrowingCalls,
}

impl Family {
    fn has_functions(self) -> bool {
        matches!(self, Family::Functions | Family::GrowingCalls)
    }
}

/// Predicates are numbered: the universe, two more given by facts, and then those with rules.
const IN_UNIVERSE: usize = 0;
const DERIVED: Range<usize> = 3..7;
const UPPER_STRATUM: usize = 5;

struct Program {
    family: Family,
    rng: Rng,
    arities: Vec<usize>,
    /// In order of predicate.
    clauses: Vec<Clause>,
    queries: Vec<Body>,
}

impl Program {
    fn draw(family: Family, seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let mut arities = vec![1, 1, 2];
        arities.extend(DERIVED.map(|_| rng.choice([0, 1, 1, 2, 2, 2, 2, 3]).unwrap()));
        let mut program = Program { family, rng, arities, clauses: vec![], queries: vec![] };
        program.add_facts(IN_UNIVERSE, UNIVERSE.iter().map(|&value| vec![value]).collect());
        for (predicate, count) in [(1, 3), (2, 7)] {
            let rows = (0..count).map(|_| program.literal(predicate, &[]).args).collect();
            program.add_facts(predicate, rows);
        }
        for predicate in DERIVED {
            // One clause that needs only facts gives a recursion somewhere to start.
            let mut clauses = vec![program.clause(predicate, DERIVED.start)];
            for _ in 0..program.rng.usize(1..=2) {
                clauses.push(program.clause(predicate, program.callable_from(predicate)));
            }
            program.rng.shuffle(&mut clauses);
            program.clauses.extend(clauses);
        }
        program.draw_queries();
        program
    }

    fn add_facts(&mut self, predicate: usize, rows: BTreeSet<Vec<Term>>) {
        let fact = |args| Clause { head: Literal { predicate, args }, body: Body::default() };
        self.clauses.extend(rows.into_iter().map(fact));
    }

    /// A bound on the numbers of the predicates that `predicate` may call.
    fn callable_from(&self, predicate: usize) -> usize {
        let is_lower = self.family == Family::Negation && predicate < UPPER_STRATUM;
        if is_lower { UPPER_STRATUM } else { DERIVED.end }
    }

    fn clause(&mut self, predicate: usize, callable: usize) -> Clause {
        let negatable = if predicate < UPPER_STRATUM { DERIVED.start } else { UPPER_STRATUM };
        let length = self.rng.choice([1, 1, 2, 2, 2, 3]).unwrap();
        let mut body = self.body(length, 1..callable, negatable);
        let head = self.literal(predicate, &variables(&body.positive));
        let terms = body.positive.iter().chain([&head]).flat_map(|literal| &literal.args);
        let compounds = terms.filter(|term| term.depth > 0 && !UNIVERSE.contains(term));
        let checks: Vec<_> =
            compounds.map(|&term| Literal { predicate: IN_UNIVERSE, args: vec![term] }).collect();
        let place = if self.family == Family::GrowingCalls { length } else { 0 };
        body.positive.splice(place..place, checks);
        Clause { head, body }
    }

    fn body(&mut self, length: usize, callable: Range<usize>, negatable: usize) -> Body {
        let mut body = Body::default();
        for _ in 0..length {
            let predicate = self.rng.usize(callable.clone());
            body.positive.push(self.literal(predicate, &[0, 1, 2]));
        }
        if self.family == Family::Negation && self.rng.bool() {
            let predicate = self.rng.usize(1..negatable);
            body.negated.push(self.literal(predicate, &variables(&body.positive)));
        }
        body
    }

    fn literal(&mut self, predicate: usize, vars: &[usize]) -> Literal {
        Literal { predicate, args: (0..self.arities[predicate]).map(|_| self.term(vars)).collect() }
    }

    fn term(&mut self, vars: &[usize]) -> Term {
        let has_functions = self.family.has_functions();
        match self.rng.choice(vars) {
            Some(&var) if self.rng.u8(..6) > 0 => {
                let depth = usize::from(has_functions && self.rng.u8(..5) == 0);
                Term { depth, leaf: Leaf::Variable(var) }
            }
            _ => UNIVERSE[self.rng.usize(..if has_functions { UNIVERSE.len() } else { 3 })],
        }
    }

    /// Each predicate with no argument bound, some and all, and then some conjunctions.
    fn draw_queries(&mut self) {
        for predicate in DERIVED {
            let mut goals = vec![self.most_general(predicate)];
            goals.extend([&[0, 1][..], &[]].map(|vars| self.literal(predicate, vars)));
            let query = |goal| Body { positive: vec![goal], negated: vec![] };
            self.queries.extend(goals.into_iter().map(query));
            let conjunction = self.body(2, DERIVED, DERIVED.end);
            self.queries.push(conjunction);
        }
        // A query may meet tables that a more general or a more specific one has left.
        self.rng.shuffle(&mut self.queries);
    }

    fn most_general(&self, predicate: usize) -> Literal {
        let variable = |var| Term { depth: 0, leaf: Leaf::Variable(var) };
        Literal { predicate, args: (0..self.arities[predicate]).map(variable).collect() }
    }

    fn model(&self) -> Model {
        let mut model = Model::new();
        let stratum = |clause: &Clause| match clause.head.predicate {
            predicate if predicate < DERIVED.start => 0,
            predicate => self.callable_from(predicate),
        };
        for clauses in self.clauses.chunk_by(|a, b| stratum(a) == stratum(b)) {
            saturate(&mut model, clauses);
        }
        model
    }

    /// The predicates to declare: a few at random, and those that the run needs.
    fn tables(&self, tabling: &str) -> BTreeSet<usize> {
        const MAX_REPEATS: usize = 100;
        let mut rng = self.rng.clone();
        let mut tables: BTreeSet<_> = DERIVED.filter(|_| rng.u8(..4) == 0).collect();
        let is_automatic = self.family == Family::Datalog && tabling != "declared";
        let per_cycle = if is_automatic { 1 } else { usize::MAX };
        for predicate in DERIVED {
            if self.repeats(&[predicate], &tables, per_cycle) > MAX_REPEATS {
                tables.insert(predicate);
            }
        }
        tables
    }

    /// Roughly how often the last of a chain of calls gives each answer. An untabled predicate
    /// gives it once for each derivation, and a call back into the chain counts `per_cycle`.
    fn repeats(&self, chain: &[usize], tables: &BTreeSet<usize>, per_cycle: usize) -> usize {
        let (&predicate, callers) = chain.split_last().unwrap();
        if !DERIVED.contains(&predicate) || tables.contains(&predicate) {
            return 1;
        } else if callers.contains(&predicate) {
            return per_cycle;
        }
        let of_clause = |Clause { head, body }: &Clause| {
            let hidden =
                variables(&body.positive).len() - variables(std::slice::from_ref(head)).len();
            let calls = body.positive.iter().map(|call| [chain, &[call.predicate]].concat());
            let repeats = calls.map(|chain| self.repeats(&chain, tables, per_cycle));
            repeats.fold(1 << hidden, usize::saturating_mul)
        };
        let clauses = self.clauses.iter().filter(|clause| clause.head.predicate == predicate);
        clauses.map(of_clause).fold(0, usize::saturating_add)
    }

    fn text(&self, tables: &BTreeSet<usize>) -> String {
        let directives = tables.iter().map(|&p| format!(":- table p{p}/{}.\n", self.arities[p]));
        directives.chain(self.clauses.iter().map(|clause| format!("{clause}\n"))).collect()
    }
}

/// A program of any family, for the tests of proofs.
pub(super) fn sample(seed: u64) -> Sample {
    let family = [Family::Datalog, Family::Negation, Family::Functions][seed as usize % 3];
    let program = Program::draw(family, seed);
    let text = program.text(&program.tables("declared"));
    Sample {
        text: format!(":- set_prolog_flag(occurs_check, true).\n{text}"),
        queries: program.queries.iter().map(Body::to_string).collect(),
    }
}
