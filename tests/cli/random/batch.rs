//! Running many small tabled programs in one process, with and without pauses.
//!
//! A program writes `@` after the name of each of its predicates. In a batch that becomes its
//! seed, so the programs share no names.

use std::env;
use std::ops::Range;

use fastrand::Rng;

use crate::support::{Output, run_file, sorted};

/// The engine counts each cell built as work. So a pause uses up time slices, and brings on
/// garbage collection, at a fraction of the cost of a loop.
pub const BUSY: &str = "pause(N) :- functor(_, f, N), resume.\nresume.\n";
pub const IDLE: &str = "pause(_).\n";

/// From a small part of a time slice to more than a whole one.
pub fn pause(rng: &mut Rng) -> String {
    format!("pause({})", rng.choice([3_000, 9_000, 20_000, 50_000]).unwrap())
}

/// The first `count` seeds in batches, or those that `EARLOG_SEEDS=FROM..TO` asks for.
pub fn batches(count: u64) -> impl Iterator<Item = Range<u64>> {
    const SIZE: u64 = 25;
    let asked = env::var("EARLOG_SEEDS").ok().map(|range| {
        let (from, to) = range.split_once("..").expect("EARLOG_SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    });
    let Range { start, end } = asked.unwrap_or(0..count);
    (start..end).step_by(SIZE as usize).map(move |first| first..end.min(first + SIZE))
}

pub fn named(text: &str, seed: u64) -> String {
    text.replace('@', &format!("_{seed}"))
}

pub fn run_declared(text: &str, options: &[&str]) -> Output {
    let limits = ["--tabling", "declared", "--timeout", "20", "--max-memory", "1G"];
    run_file("run", ("random.pl", text), &[&limits, options].concat())
}

/// A program, and the lines that each of its queries should print.
#[derive(Default)]
pub struct Case {
    pub program: String,
    pub queries: Vec<(String, Vec<String>)>,
}

impl Case {
    pub fn expect(&mut self, query: String, lines: impl IntoIterator<Item = String>) {
        let mut lines = sorted(lines.into_iter().collect());
        lines.extend(lines.is_empty().then(|| "false".to_owned()));
        self.queries.push((query, lines));
    }

    fn text(&self, seed: u64) -> String {
        let queries: String =
            self.queries.iter().map(|(goal, _)| format!("?- {goal}.\n")).collect();
        named(&(self.program.clone() + &queries), seed)
    }
}

/// Checks `count` cases. The queries of one come in any order, and meet each other's tables.
pub fn check_cases(count: u64, draw: impl Fn(&mut Rng) -> Case) {
    for seeds in batches(count) {
        let draw = |seed| {
            let mut rng = Rng::with_seed(seed);
            let mut case = draw(&mut rng);
            rng.shuffle(&mut case.queries);
            (seed, case)
        };
        let cases: Vec<_> = seeds.map(draw).collect();
        let text: String = cases.iter().map(|(seed, case)| case.text(*seed)).collect();
        for pauses in [IDLE, BUSY] {
            let output = run_declared(&format!("{pauses}{text}"), &[]);
            let mut answers = output.answers_by_query().into_iter();
            for (seed, case) in &cases {
                for (query, expected) in &case.queries {
                    let found = sorted(answers.next().unwrap_or_default());
                    let errors = &output.stderr;
                    assert_eq!(
                        found,
                        *expected,
                        "?- {query}.\n{pauses}{}{errors}",
                        case.text(*seed)
                    );
                }
            }
        }
    }
}
