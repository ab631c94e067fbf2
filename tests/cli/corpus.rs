//! Many sentences: in parallel, in flat memory, and generated.

use std::process::Command;

use serde_json::Value;

use crate::support::{execute, required, run, run_file, run_with_input, sorted};

const GRAMMAR: &str = "programs/telescope.pl";

/// Each sentence is new, and every third has a word that no other has.
fn corpus(count: usize) -> String {
    let sentence = |number: usize| {
        let phrases = (0..5).filter(|bit| number >> bit & 1 == 1).map(|_| " on a hill");
        let unknown = if number.is_multiple_of(3) { format!(" w{number}") } else { String::new() };
        format!("kim sees a star{}{unknown}\n", phrases.collect::<String>())
    };
    (0..count).map(sentence).collect()
}

#[test]
fn jobs_change_nothing_in_the_output() {
    for format in ["text", "json", "bracket", "svg"] {
        let with = |jobs| {
            let options = ["parse", GRAMMAR, "--format", format, "--trees", "all", "--jobs", jobs];
            let output = run_with_input(&options, &corpus(300));
            (output.status, output.stdout, output.stderr)
        };
        assert!(with("1") == with("3"), "{format}");
    }
}

#[test]
fn in_parallel_an_error_or_a_limit_costs_only_its_own_line() {
    let grammar =
        "s --> [ok].  s --> [bad], { X is foo + 1, X > 0 }.  s --> [slow], { repeat, fail }.";
    let sentences = ["-s", "ok", "-s", "bad", "-s", "slow", "-s", "ok"];
    let options = [&sentences[..], &["--count", "--jobs", "2", "--max-steps", "10000"]].concat();
    let output = run_file("parse", ("g.pl", grammar), &options);
    assert_eq!(output.expect_status(2).lines(), ["1", "error", "unknown", "1"]);
}

#[test]
fn memory_stays_flat_over_a_corpus() {
    for jobs in ["1", "2"] {
        let peak = |count| {
            let options =
                ["parse", GRAMMAR, "--format", "json", "--trees", "1", "--stats", "--jobs", jobs];
            let output = run_with_input(&options, &corpus(count));
            assert_eq!(output.lines().len(), count);
            let stats: Value = serde_json::from_str(&output.stderr).unwrap();
            stats["peak_memory_bytes"].as_u64().unwrap()
        };
        let (short, long) = (peak(1_000), peak(20_000));
        assert!(long < short + (1 << 20), "from {short} to {long} bytes");
    }
}

#[test]
fn generation_ends_with_a_finite_language() {
    let output = run_file("generate", ("g.pl", "s --> n, n.  n --> [a] ; [b,c]."), &[]);
    assert_eq!(sorted(output.expect_status(0).lines()), ["a a", "a b c", "b c a", "b c b c"]);
    run_file("generate", ("g.pl", "s --> [a], s."), &[]).expect_status(1);
}

#[test]
fn a_meaning_generates_its_sentences() {
    let grammar = "
        e(plus(A,B)) --> e(A), [+], e(B).
        e(plus(A,B)) --> [sum], e(A), [and], e(B).
        e(1) --> [one].
        e(2) --> [two].";
    let output = run_file("generate", ("g.pl", grammar), &["--start", "e(plus(2,1))"]);
    assert_eq!(output.expect_status(0).lines(), ["two + one", "sum two and one"]);
}

#[test]
fn a_large_lexicon_does_not_hold_up_the_first_sentence() {
    let mut grammar = String::from("s --> np, v, np.  np --> d, a, a, n.  np --> d, n.\n");
    for category in ["d", "a", "n", "v"] {
        grammar.extend((0..300).map(|number| format!("{category} --> [{category}{number}].\n")));
    }
    let output = run_file("generate", ("g.pl", &grammar), &["--max", "2", "--max-steps", "100000"]);
    assert_eq!(output.expect_status(0).lines(), ["d0 n0 v0 d0 n0", "d0 n0 v0 d0 n1"]);
}

#[test]
fn endless_generation_stops_at_a_limit() {
    let output = run(&["generate", GRAMMAR, "--max-steps", "3000"]);
    assert_eq!(output.expect_status(3).lines()[0].split(' ').count(), 3);
}

#[test]
fn gnu_parallel_splits_a_corpus_without_changing_the_output() {
    let installed = Command::new("parallel").arg("--version").output().ok();
    let Some(_) = required(installed, "GNU parallel") else { return };
    let filter = ["parse", GRAMMAR, "--count", "--format", "json"];
    let mut parallel = Command::new("parallel");
    parallel.args(["--pipe", "--keep-order", "--block", "2k", env!("CARGO_BIN_EXE_earlog")]);
    let split = execute(parallel.args(filter), &corpus(300));
    assert_eq!(split.expect_status(0).lines(), run_with_input(&filter, &corpus(300)).lines());
}

#[test]
fn generation_respects_words_that_are_read_twice() {
    let words = "n --> [cat].  n --> [dog].  v --> [dog].  v --> [run].";
    for (rules, expected) in [
        ("s --> peek(X), n, [X].  peek(X), [X] --> [X].", &["cat cat", "dog dog"][..]),
        ("s --> a, n.  a, [dog] --> [adog].", &["adog"]),
        ("s(A,B) :- A = [X,X|B], n(A,C), n(C,B).", &["cat cat", "dog dog"]),
        ("s(A,B) :- n(A,C), v(A,C), B = C.", &["dog"]),
    ] {
        let output =
            run_file("generate", ("g.pl", &format!("{rules}  {words}")), &["--start", "s"]);
        assert_eq!(sorted(output.lines()), expected, "{rules}");
    }
}
