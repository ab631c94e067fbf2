//! Random pure programs with delays have the ground consequences of their least model, and the
//! same numbers of derivations, under every way of running them.
//!
//! Invariant: nothing is left asleep. A clause grounds the variables that its head lacks, often
//! last of all, and a query grounds the others. So tables hold open, conditional solutions.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use super::batch::one_shortcut;
use earlog::{Engine, Error, Limit, Limits, Options, Shortcut};
use fastrand::Rng;

use super::logic::{Body, Clause, Leaf, Literal, Model, Term, UNIVERSE, saturate, variables};
use super::proofs::Sample;

const SEEDS: Range<u64> = 0..60;
const DRAWS: usize = 12;

/// Predicates are numbered: `dif/2`, the universe, a relation, and then those with rules.
const DIF: usize = 0;
const IN_UNIVERSE: usize = 1;
const RELATION: usize = 2;
const DERIVED: Range<usize> = 3..7;

const RULES: &str = "
    backwards(Body, Literal) :- last(Body, Literal).
    in_pairs(Body, table([A, B])) :- exclude(earlog:delayed, Body, [A, B|_]).
    forgetful([Literal], [Key]) :-
        Literal =.. [Name, _|Args], sub_atom(Name, 0, 1, _, p), Key =.. [Name, _|Args].
";

#[test]
fn every_way_gives_the_least_model() {
    let (mut ended, mut runs, mut conditional) = (0, 0, 0);
    for seed in SEEDS {
        let mut program = Program::draw(seed);
        let (mut engine, model) = (program.load(), program.model());
        let open = program.most_general(DERIVED.end - 1).to_string();
        let mut answers = engine.query(&open).unwrap().flatten();
        conditional += usize::from(answers.any(|answer| answer.constraints().count() > 0));
        drop(answers);
        for draw in 0..DRAWS {
            let way = if draw == 0 { Way::default() } else { program.way() };
            way.apply(&mut engine);
            for query in program.queries() {
                let context = || format!("?- {query}.\n{way:?}\n{}", program.text);
                runs += 1;
                if let Some(found) = unless_cut_short(answers_to(&mut engine, &query), context) {
                    assert_eq!(found, query.answers(&model), "{}", context());
                    ended += 1;
                }
            }
        }
    }
    assert!(ended * 100 > runs * 95, "only {ended} of {runs} runs ended");
    assert!(conditional * 4 > SEEDS.count(), "only {conditional} programs left a residue");
}

#[test]
fn both_drivers_count_the_same_derivations() {
    let (mut compared, mut distinct) = (0, BTreeSet::new());
    for seed in SEEDS {
        let mut program = Program::draw(seed);
        let mut engine = program.load();
        for predicate in DERIVED {
            let start = format!("start{predicate}");
            let mut count = |way: &Way| {
                way.apply(&mut engine);
                let parse = engine.parser(Some(&start)).unwrap().parse("");
                unless_cut_short(parse, || format!("{start}, seed {seed}, {way:?}"))
                    .map(|parse| parse.count.to_string())
            };
            let Some(expected) = count(&Way::default()) else { continue };
            for way in [program.way(), program.way()] {
                if let Some(found) = count(&way) {
                    assert_eq!(found, expected, "{start}\n{way:?}\n{}", program.text);
                    compared += 1;
                }
            }
            distinct.insert(expected);
        }
    }
    assert!(compared > SEEDS.count() * DERIVED.len() * 3 / 2, "only {compared} were compared");
    assert!(distinct.len() > 10 && distinct.contains("infinite"), "{distinct:?}");
}

fn answers_to(engine: &mut Engine, query: &Body) -> Result<BTreeSet<String>, Error> {
    let answers = engine.query(&query.to_string())?.map(|answer| Ok(answer?.to_string()));
    let lines: BTreeSet<String> = answers.collect::<Result<_, Error>>()?;
    Ok(if lines.is_empty() { ["false".to_owned()].into() } else { lines })
}

fn unless_cut_short<T>(result: Result<T, Error>, context: impl Fn() -> String) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(Error::Limit(Limit::Steps)) => None,
        Err(error) => panic!("{error}\n{}", context()),
    }
}

#[derive(Debug, Default)]
struct Way {
    options: Options,
    no_shortcuts: bool,
    /// This one alone is set the other way.
    odd_one: Option<Shortcut>,
}

impl Way {
    fn apply(&self, engine: &mut Engine) {
        engine.set_options(self.options.clone());
        engine.set_shortcuts(!self.no_shortcuts);
        self.odd_one.into_iter().for_each(|it| engine.set_shortcut(it, self.no_shortcuts));
    }
}

struct Program {
    rng: Rng,
    is_recursive: bool,
    arities: Vec<usize>,
    /// Its meaning, in which a goal that waits is just a goal.
    clauses: Vec<Clause>,
    text: String,
}

impl Program {
    fn draw(seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let mut arities = vec![2, 1, 2];
        arities.extend(DERIVED.map(|_| rng.usize(1..=2)));
        let (is_recursive, text) = (!seed.is_multiple_of(3), RULES.to_owned());
        let mut program = Program { rng, is_recursive, arities, clauses: Vec::new(), text };
        UNIVERSE.iter().for_each(|&value| program.add(fact(IN_UNIVERSE, vec![value])));
        program.declare_delay(RELATION);
        for _ in 0..8 {
            let args = program.literal(RELATION, &[]).args;
            program.add(fact(RELATION, args));
        }
        DERIVED.for_each(|predicate| program.define(predicate));
        program
    }

    fn define(&mut self, predicate: usize) {
        if self.is_recursive || self.rng.bool() {
            writeln!(self.text, ":- table p{predicate}/{}.", self.arities[predicate]).unwrap();
        }
        self.declare_delay(predicate);
        let callable = if self.is_recursive { DERIVED.end } else { predicate };
        for callable in [DERIVED.start, callable, callable].into_iter().take(self.rng.usize(2..=3))
        {
            let clause = self.clause(predicate, callable);
            self.add(clause);
        }
        let query = self.grounded(self.most_general(predicate));
        writeln!(self.text, "start{predicate} --> {{ {query} }}.").unwrap();
    }

    fn declare_delay(&mut self, predicate: usize) {
        let binary = self.arities[predicate] == 2;
        let directive = match self.rng.u8(..6) {
            0 if binary => format!(":- block p{predicate}(-, -).\n"),
            1 if binary => format!(":- block p{predicate}(-, ?), p{predicate}(?, -).\n"),
            2 if binary => format!(":- delay(p{predicate}(_, f(X)), var(X)).\n"),
            0 | 1 => format!(":- delay(p{predicate}(X), var(X)).\n"),
            _ => return,
        };
        self.text += &directive;
    }

    fn clause(&mut self, predicate: usize, callable: usize) -> Clause {
        let head = self.literal(predicate, &[0, 1]);
        let mut positive = Vec::new();
        for _ in 0..self.rng.usize(1..=2) {
            let callee =
                if self.rng.u8(..5) == 0 { DIF } else { self.rng.usize(RELATION..callable) };
            positive.push(self.literal(callee, &[0, 1, 2]));
        }
        let shown = variables(std::slice::from_ref(&head));
        for hidden in variables(&positive).into_iter().filter(|var| !shown.contains(var)) {
            let place = self.rng.usize(..=positive.len() + 1).min(positive.len());
            positive.insert(place, in_universe(hidden));
        }
        Clause { head, body: Body { positive, negated: Vec::new() } }
    }

    fn literal(&mut self, predicate: usize, vars: &[usize]) -> Literal {
        let term = |_| match self.rng.choice(vars) {
            Some(&var) if self.rng.u8(..6) > 0 => variable(var),
            _ => UNIVERSE[self.rng.usize(..4)],
        };
        Literal { predicate, args: (0..self.arities[predicate]).map(term).collect() }
    }

    fn add(&mut self, clause: Clause) {
        let goals: Vec<String> = clause.body.positive.iter().map(|each| self.goal(each)).collect();
        let neck = if goals.is_empty() { "" } else { " :- " };
        writeln!(self.text, "{}{neck}{}.", clause.head, goals.join(", ")).unwrap();
        self.clauses.push(clause);
    }

    /// The text of a literal, which may be made to wait for its arguments.
    fn goal(&mut self, literal: &Literal) -> String {
        let (first, last) = (literal.args[0], literal.args[literal.args.len() - 1]);
        match (literal.predicate, self.rng.u8(..12)) {
            (DIF, _) => format!("dif({first}, {last})"),
            (IN_UNIVERSE, _) | (_, 4..) => literal.to_string(),
            (_, 0) => format!("freeze({last}, {literal})"),
            (_, 1) => format!("when(ground({first}-{last}), {literal})"),
            (_, 2) => format!("when((nonvar({first}) ; nonvar({last})), {literal})"),
            (_, 3) => format!("when(?=({first}, {last}), {literal})"),
        }
    }

    fn most_general(&self, predicate: usize) -> Literal {
        Literal { predicate, args: (0..self.arities[predicate]).map(variable).collect() }
    }

    fn grounded(&self, goal: Literal) -> Body {
        let mut positive = vec![goal];
        positive.extend(variables(&positive).into_iter().map(in_universe));
        Body { positive, negated: Vec::new() }
    }

    fn queries(&mut self) -> [Body; 2] {
        let [open, other] = [(); 2].map(|()| self.rng.usize(DERIVED));
        [self.most_general(open), self.literal(other, &[0, 1])].map(|goal| self.grounded(goal))
    }

    fn model(&self) -> Model {
        let pairs = UNIVERSE.iter().flat_map(|&x| UNIVERSE.map(|y| vec![x, y]));
        let different = pairs.filter(|args| args[0] != args[1]);
        let mut model = different.map(|args| Literal { predicate: DIF, args }).collect();
        saturate(&mut model, &self.clauses);
        model
    }

    fn load(&self) -> Engine {
        let (mut engine, mut limits) = (Engine::new(), Limits::default());
        limits.max_steps = Some(10_000);
        engine.set_limits(limits);
        engine.load_text("random.pl", &self.text).unwrap_or_else(|error| panic!("{error}"));
        engine
    }

    fn way(&mut self) -> Way {
        let strategies = &["lemma", "lemma", "earley", "sld"][..4 - usize::from(self.is_recursive)];
        let mut pick = |names: &[&'static str]| *self.rng.choice(names).unwrap();
        let mut options = Options::default();
        options.strategy = pick(strategies).parse().ok();
        options.tabling = pick(&["auto", "declared", "all"]).parse().ok();
        options.abstraction = pick(&["auto", "none", "depth(0)", "depth(1)"]).parse().ok();
        // The options so far leave lemma tables to the machine.
        if pick(&["machine", "deducer", "deducer", "deducer"]) == "deducer" {
            options.select =
                Some(pick(&["leftmost", "rightmost", "most_bound", "backwards"]).into());
            options.control = Some(pick(&["leftmost", "memo_first", "in_pairs"]).into());
            options.agenda = pick(&["auto", "fifo", "lifo", "smallest"]).parse().ok();
            options.blocking = pick(&["auto", "variant", "subsumption"]).parse().ok();
            if pick(&["written", "", "", ""]) == "written" {
                options.abstraction = "forgetful".parse().ok();
            }
        }
        let odd_one = Some(one_shortcut(self.rng.get_seed()));
        Way { options, no_shortcuts: self.rng.bool(), odd_one }
    }
}

fn variable(var: usize) -> Term {
    Term { depth: 0, leaf: Leaf::Variable(var) }
}

fn in_universe(var: usize) -> Literal {
    Literal { predicate: IN_UNIVERSE, args: vec![variable(var)] }
}

fn fact(predicate: usize, args: Vec<Term>) -> Clause {
    Clause { head: Literal { predicate, args }, body: Body::default() }
}

/// A program for the tests of proofs. Its first query may leave a residue.
pub(super) fn sample(seed: u64) -> Sample {
    let mut program = Program::draw(seed);
    let mut queries = vec![program.most_general(DERIVED.end - 1).to_string()];
    queries.extend(program.queries().iter().map(Body::to_string));
    Sample { text: program.text, queries }
}
