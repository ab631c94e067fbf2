//! Every proof that `why` prints for a random program is replayed against the program's clauses,
//! by `replay.pl` in SWI-Prolog. And every call that `why-not` blames does fail.

use std::collections::BTreeSet;
use std::fs;

use earlog::{Engine, Error, Limits, Verdict};
use serde_json::{Value, json};

use super::batch::batches;
use super::{control, delays, programs};
use crate::support::{Output, execute, run, swipl, utf8};

pub struct Sample {
    pub text: String,
    pub queries: Vec<String>,
}

const PURE_WAYS: &[&str] = &[
    "",
    "--no-shortcuts",
    "--strategy earley",
    "--tabling all --abstract depth(0)",
    "--control memo_first --agenda fifo --blocking subsumption",
];

#[test]
fn proofs_by_pure_programs() {
    replay(
        seeds(24).map(programs::sample),
        6,
        PURE_WAYS,
        &[("clause", 500), ("negation", 5), ("same", 5)],
    );
}

#[test]
fn proofs_with_delays() {
    let own =
        ["--select backwards", "--control in_pairs", "--abstract forgetful --agenda smallest"];
    let least = [("residue", 20), ("carried", 20)];
    replay(seeds(160).map(delays::sample), 3, &[PURE_WAYS, &own].concat(), &least);
}

#[test]
fn proofs_with_cuts_conditions_and_exceptions() {
    let (ways, least) =
        (["", "--agenda fifo", "--no-shortcuts"], [("builtin", 500), ("negation", 20)]);
    replay(seeds(16).map(control::sample), 10, &ways, &least);
}

/// Guards the guard.
#[test]
fn a_forged_proof_is_caught() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("forged.pl");
    let text = "p(X) :- q(X), \\+ r(X), X > 0.\np(X) :- p(X).\nq(1).\nq(2).\nq(0).\nr(2).\n";
    fs::write(&path, text).unwrap();
    let file = utf8(&path);
    let honest = run(&["why", file, "-q", "p(X)", "--format", "json"]).json().remove(0).to_string();
    let by_loop = json!({ "bindings": { "X": "3" }, "constraints": [], "proof": [
        { "id": 1, "goal": "p(3)", "by": "clause", "source": format!("{file}:2"), "children": [2] },
        { "id": 2, "goal": "p(3)", "by": "same", "same_as": 1, "parent": 1, "children": [] },
    ]});
    let with_value = |value: &str, line: &str| {
        let text =
            honest.replace("(1)", &format!("({value})")).replace("1>0", &format!("{value}>0"));
        text.replace("\"1\"", &format!("\"{value}\"")).replace(".pl:3", line)
    };
    let forgeries = [
        honest.replace(".pl:3", ".pl:4"),
        honest.replace("\"1\"", "\"2\""),
        honest.replace("[2,3,4]", "[2,4]"),
        with_value("2", ".pl:4"),
        with_value("0", ".pl:5"),
        by_loop.to_string(),
    ];
    let case = |proof: &String| json!({ "file": file, "query": "p(X)", "answer": serde_json::from_str::<Value>(proof).unwrap() });
    let cases: Vec<Value> = [&honest].into_iter().chain(&forgeries).map(case).collect();
    let Some(output) = check(&cases) else { return };
    let faulty = output.lines().into_iter().filter_map(|line| line.strip_prefix("faulty "));
    assert_eq!(faulty.collect::<Vec<_>>(), ["1", "2", "3", "4", "5", "6"], "{output:?}");
}

#[test]
fn each_answer_is_proved_and_each_blamed_call_fails() {
    let pure = (0..30).map(|seed| (programs::sample(seed), true));
    // Residues come in no fixed order, so the query that leaves one is left out.
    let grounded = |mut sample: Sample| Sample { queries: sample.queries.split_off(1), ..sample };
    let others = (0..30).map(delays::sample).map(grounded).chain((0..15).map(control::sample));
    let (mut proved, mut blamed) = (0, 0);
    for (Sample { text, queries }, is_pure) in pure.chain(others.map(|sample| (sample, false))) {
        let (mut engine, mut limits) = (Engine::new(), Limits::default());
        limits.max_steps = Some(50_000);
        engine.set_limits(limits);
        engine.load_text("random.pl", &text).unwrap();
        for (number, query) in queries.iter().enumerate() {
            engine.set_shortcuts(number % 2 == 0);
            let Ok(expected) = answers(&mut engine, query) else { continue };
            let proofs = engine.trace(query).unwrap().proofs().unwrap();
            let found: Result<BTreeSet<String>, Error> =
                proofs.map(|proved| Ok(proved?.0.to_string())).collect();
            if matches!(found, Err(Error::Limit(_))) {
                continue;
            }
            assert_eq!(found.unwrap(), expected, "?- {query}.\n{text}");
            proved += expected.len();
            let Verdict::Fails(failure) = engine.why_not(query).unwrap() else {
                assert!(!expected.is_empty(), "?- {query}.\n{text}");
                continue;
            };
            assert!(expected.is_empty(), "?- {query}.\n{text}");
            // A call may also fail for the literals that sleep on it, or for the cuts before it.
            for call in failure.calls.iter().filter(|_| is_pure) {
                assert_eq!(answers(&mut engine, &call.goal).unwrap(), [].into(), "{failure}{text}");
                blamed += 1;
            }
            assert!(failure.calls.iter().any(|call| call.cause.is_some()), "?- {query}.\n{text}");
        }
    }
    assert!(proved > 1000 && blamed > 200, "{proved} answers, {blamed} calls");
}

fn seeds(count: u64) -> impl Iterator<Item = u64> {
    batches(count).flatten()
}

fn answers(engine: &mut Engine, query: &str) -> Result<BTreeSet<String>, Error> {
    engine.query(query)?.map(|answer| Ok(answer?.to_string())).collect()
}

/// Proves the first `queries` of each sample, each in the next of the `ways`. So that the
/// check means something, there must be at `least` so many steps of some kinds.
fn replay(
    samples: impl Iterator<Item = Sample>,
    queries: usize,
    ways: &[&str],
    least: &[(&str, u64)],
) {
    let (folder, mut ways, mut cases) = (tempfile::tempdir().unwrap(), ways.iter().cycle(), vec![]);
    for (number, sample) in samples.enumerate() {
        let path = folder.path().join(format!("random{number}.pl"));
        fs::write(&path, &sample.text).unwrap();
        for (query, way) in sample.queries.iter().take(queries).zip(ways.by_ref()) {
            let mut args = vec!["why", utf8(&path), "-q", query, "--format=json", "--max=40"];
            args.extend(way.split_whitespace().chain(["--max-steps=20000"]));
            let output = run(&args);
            // A program may throw, and that ends its answers.
            let threw =
                ["uncaught exception", "zero divisor"].iter().any(|it| output.stderr.contains(it));
            assert!(
                matches!(output.status, 0 | 1 | 3) || threw,
                "{args:?}\n{}{output:?}",
                sample.text
            );
            let case =
                |answer| json!({ "file": path, "query": query, "way": way, "answer": answer });
            cases.extend(output.json().into_iter().map(case));
        }
    }
    let Some(output) = check(&cases) else { return };
    let faulty =
        output.stdout.lines().filter_map(|line| line.strip_prefix("faulty ")?.parse().ok());
    let faulty: Vec<&Value> = faulty.map(|number: usize| &cases[number]).collect();
    if let Some(case) =
        faulty.iter().min_by_key(|case| case["answer"]["proof"].as_array().map(Vec::len))
    {
        let text = fs::read_to_string(case["file"].as_str().unwrap()).unwrap();
        let (count, all) = (faulty.len(), cases.len());
        let unseen = faulty.iter().filter(|case| case.to_string().contains("\"unseen\"")).count();
        panic!(
            "{count} of {all} are faulty, {unseen} with a gap. The shortest:\n{case}\n{text}{:.2000}",
            output.stderr
        );
    }
    let counts: Value =
        serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    assert!(least.iter().all(|&(kind, least)| counts[kind].as_u64() >= Some(least)), "{counts}");
}

fn check(cases: &[Value]) -> Option<Output> {
    let mut swipl = swipl()?;
    swipl.args(["-g", "main", "-t", "halt"]);
    swipl.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/random/replay.pl"));
    Some(execute(&mut swipl, &json!(cases).to_string()))
}
