//! Every view of a query has the answers of a plain run, on random programs that mix delays with
//! cuts, conditions, negation, aggregates and type tests.
//!
//! Such programs have no meaning but Prolog's order, so a sleeper that is seen too early or too
//! late changes their answers. A query ends by grounding its variables in the term `res(…)`.

use std::collections::BTreeSet;
use std::fmt::Write;

use earlog::{Engine, Error, Limit, Limits, Options, Verdict};
use fastrand::Rng;

use super::batch::batches;

const PRELUDE: &str = "
value(a). value(b). value(c).
same(X, X).
open(_, _). open(a, X) :- value(X).
size(List, Value) :- length(List, N), I is N mod 3, nth0(I, [a,b,c], Value).
:- block blocked(-, ?).
blocked(X, Y) :- e(X, Y).
:- delay(delayed(X, _), var(X)).
delayed(_, Y) :- once(value(Y)).
";

const LAYERS: usize = 4;
const VALUES: [&str; 3] = ["a", "b", "c"];

#[test]
fn every_view_has_the_answers_of_a_run() {
    let (mut compared, mut skipped, mut distinct) = (0, 0, BTreeSet::new());
    for seed in batches(120).flatten() {
        let mut draw = Generator { rng: Rng::with_seed(seed), has_tables: seed % 4 == 0 };
        let (text, mut engine, mut limits) = (draw.program(), Engine::new(), Limits::default());
        limits.max_steps = Some(100_000);
        engine.set_limits(limits);
        engine.on_warning(drop);
        engine.load_text("random.pl", &text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        for _ in 0..4 {
            let query = draw.query();
            engine.set_options(Options::default());
            engine.set_shortcuts(true);
            let Ok(expected) = run(&mut engine, &query) else { continue };
            for view in ["why", "why-not", "trace", "compare", "run", "run"] {
                let is_plain = view != "run" && draw.rng.bool();
                let options = if is_plain { Options::default() } else { draw.options() };
                let shortcuts = draw.rng.u8(..4) > 0;
                engine.set_options(options.clone());
                engine.set_shortcuts(shortcuts);
                let context = || {
                    format!(
                        "seed {seed}, {view}, shortcuts {shortcuts}\n{options:?}\n?- {query}.\n{text}"
                    )
                };
                match agrees(&mut engine, view, &query, &expected) {
                    Ok(agrees) => assert!(agrees, "expected {expected:?}\n{}", context()),
                    Err(Error::Limit(Limit::Steps)) => skipped += 1,
                    Err(error) => panic!("{error}\n{}", context()),
                }
                compared += 1;
            }
            distinct.insert(expected);
        }
    }
    assert!(skipped * 20 < compared, "{skipped} of {compared} runs were cut short");
    assert!(distinct.len() > 30, "only {} sets of answers", distinct.len());
}

type Results = BTreeSet<String>;

fn agrees(engine: &mut Engine, view: &str, query: &str, expected: &Results) -> Result<bool, Error> {
    let found = match view {
        "why" => results(engine.trace(query)?.proofs()?.map(|it| Ok(it?.0.to_string())))?,
        "why-not" => {
            return Ok(match engine.why_not(query)? {
                Verdict::Holds(answer) => expected.contains(&result(&answer.to_string())),
                _ => expected.is_empty(),
            });
        }
        "trace" => {
            let clauses = engine.trace(query)?.collect::<Result<Vec<_>, _>>()?;
            clauses.iter().filter(|it| it.is_answer).map(|it| result(&it.head)).collect()
        }
        "compare" => {
            let run = engine.trace(query)?.measure(usize::MAX, true);
            run.error.map_or(Ok(()), Err)?;
            run.answers.iter().map(|answer| result(&answer.to_string())).collect()
        }
        _ => run(engine, query)?,
    };
    Ok(found == *expected)
}

fn run(engine: &mut Engine, query: &str) -> Result<Results, Error> {
    results(engine.query(query)?.map(|answer| Ok(answer?.to_string())))
}

fn results(answers: impl Iterator<Item = Result<String, Error>>) -> Result<Results, Error> {
    answers.map(|answer| Ok(result(&answer?))).collect()
}

/// The arguments of `res(…)` in the text of an answer.
fn result(text: &str) -> String {
    text.rsplit("res(").next().unwrap().split(')').next().unwrap().to_owned()
}

struct Generator {
    rng: Rng,
    has_tables: bool,
}

impl Generator {
    fn program(&mut self) -> String {
        let mut text = PRELUDE.to_owned();
        for _ in 0..5 {
            writeln!(text, "e({}, {}).", self.pick(&VALUES), self.pick(&VALUES)).unwrap();
        }
        for layer in 0..LAYERS {
            if self.has_tables && self.rng.u8(..3) == 0 {
                writeln!(text, ":- table p{layer}/2.").unwrap();
            }
            for _ in 0..self.rng.usize(1..=2) {
                let head = self.pick(&["X, Y", "X, Y", "X, Y", "X, X", "a, Y", "X, b"]);
                let mut body = self.body(layer, 1, 3);
                if self.rng.u8(..8) == 0 {
                    body = format!("{body}, !, {}", self.goal(layer, 1));
                }
                writeln!(text, "p{layer}({head}) :- {body}.").unwrap();
            }
        }
        text
    }

    fn query(&mut self) -> String {
        let body = self.body(LAYERS, 2, 5);
        format!("{body}, value(X), value(Y), value(Z), R = res(X, Y, Z)")
    }

    fn body(&mut self, layer: usize, depth: usize, longest: usize) -> String {
        let goals = (0..self.rng.usize(1..=longest)).map(|_| self.goal(layer, depth));
        goals.collect::<Vec<_>>().join(", ")
    }

    /// A goal that calls only lower layers, with control constructs at most `depth` deep.
    fn goal(&mut self, layer: usize, depth: usize) -> String {
        let forms: &[&'static str] = match self.rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0 | 1 if layer > 0 => &["P(V, T)"],
            0..=2 => &["value(V)", "e(V, T)", "V = T", "V-V = T-T", "same(V, T)", "open(V, V)"],
            3 | 4 => &["dif(V, T)", "dif(V, T)", "blocked(V, V)", "delayed(V, V)"],
            5 => {
                &["var(V)", "nonvar(V)", "V \\== T", "V \\= T", "once(value(V))", "copy_term(V, V)"]
            }
            6 | 7 => &["freeze(V, G)", "freeze(V, G)", "when(ground(V-V), G)", "when(?=(V, V), G)"],
            _ => &[
                "once(G)",
                "\\+ G",
                "\\+ \\+ G",
                "( G -> G ; G )",
                "( G *-> G ; G )",
                "( G ; G )",
                "call(( G, ! ))",
                "forall(G, G)",
                "findall(V, G, L), size(L, V)",
                "findall(V, G, [V|_])",
                "aggregate_all(bag(V), G, L), size(L, V)",
            ],
        };
        let (form, list) = (self.pick(forms), format!("_L{}", self.rng.u32(..)));
        let fill = |letter| match letter {
            'P' => format!("p{}", self.rng.usize(..layer)),
            'V' => self.pick(&["X", "Y", "Z"]).to_owned(),
            'T' => self.pick(&["X", "Y", "Z", "a", "a", "b"]).to_owned(),
            'G' => format!("({})", self.body(layer, depth - 1, 2)),
            'L' => list.clone(),
            other => other.to_string(),
        };
        form.chars().map(fill).collect()
    }

    fn options(&mut self) -> Options {
        let strategies = &["lemma", "lemma", "earley", "sld"][..4 - usize::from(self.has_tables)];
        let mut options = Options::default();
        options.strategy = self.pick(strategies).parse().ok();
        options.agenda = self.pick(&["auto", "fifo", "lifo", "smallest"]).parse().ok();
        options.blocking = self.pick(&["auto", "variant", "subsumption"]).parse().ok();
        options.select =
            Some(self.pick(&["leftmost", "leftmost", "rightmost", "most_bound"]).into());
        options.control = Some(self.pick(&["leftmost", "memo_first"]).into());
        options
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        self.rng.choice(choices).unwrap()
    }
}
