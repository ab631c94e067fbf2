//! Many sentences: in parallel, in flat memory, and generated.

use std::process::Command;

use serde_json::Value;

use crate::support::{
    Output, execute, required, run, run_file, run_file_with_input, run_with_input, sorted,
};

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

/// Parses the lines of `sentences` by a grammar given as text.
fn parse_lines(grammar: &str, sentences: &str, options: &[&str]) -> Output {
    run_file_with_input("parse", ("g.pl", grammar), &[&["--count"], options].concat(), sentences)
}

#[test]
#[cfg(target_os = "linux")]
fn a_sentence_that_builds_something_huge_costs_only_its_own_line() {
    let grammar = r#"
        s --> [ok].
        s --> [work], { numlist(1, 200000, L), msort(L, _) }.
        s --> [strings], { grow(string_concat, "a") }.
        s --> [atoms], { grow(atom_concat, a) }.
        s --> [formats], { grow(formatted, a) }.
        s --> [joins], { grow(joined, a) }.
        s --> [written], { length(L, 25), foldl(pair, L, abcdefgh, T), term_to_atom(T, _) }.
        s --> [clauses], { between(1, inf, X), assertz(z(X)), fail }.
        grow(Join, A) :- call(Join, A, A, B), grow(Join, B).
        formatted(A, B, C) :- format(string(C), "~w~a", [A, B]).
        joined(A, B, C) :- atomic_list_concat([A, B], C).
        pair(_, X, X-X)."#;
    for word in ["strings", "atoms", "formats", "joins", "written", "clauses"] {
        let output =
            parse_lines(grammar, &format!("ok\n{word}\nwork\nok\nwork\n"), &["--max-memory=100M"]);
        assert_eq!(output.expect_status(3).lines(), ["1", "unknown", "1", "1", "1"], "{word}");
    }
}

#[test]
fn a_timeout_stops_the_writing_of_a_huge_integer() {
    for goal in ["atom_length(X, _)", "format(atom(_), '~d', [X])", "term_to_atom(X, _)"] {
        let grammar = format!(
            "s --> [ok].  s --> [big], {{ X is 1 << 16000000 - 1, repeat, {goal}, fail }}."
        );
        let output = parse_lines(&grammar, "ok\nbig\nok\n", &["--timeout=0.5", "--jobs=2"]);
        assert_eq!(output.expect_status(3).lines(), ["1", "unknown", "1"], "{goal}");
    }
}

#[test]
fn a_limit_undoes_what_its_sentence_did_to_the_clauses() {
    let grammar = "
        :- dynamic n/1.
        s --> [add], { assertz(n(3)) }.
        s --> [spoil], { retract(n(1)), asserta(n(0)), retractall(n(2)), assertz(n(4)), repeat, fail }.
        s --> [test], { findall(N, n(N), [1,2,3]) }.
        n(1).  n(2).";
    let output = parse_lines(grammar, "test\nadd\nspoil\ntest\n", &["--max-steps=10000"]);
    assert_eq!(output.expect_status(3).lines(), ["0", "1", "unknown", "1"]);
}

#[test]
fn a_halt_costs_only_its_own_line() {
    for jobs in ["--jobs=1", "--jobs=2"] {
        let output = parse_lines("s --> [ok].  s --> [stop], { halt }.", "ok\nstop\nok\n", &[jobs]);
        assert_eq!(output.expect_status(2).expect_message(&["halt"]).lines(), ["1", "error", "1"]);
    }
}

#[test]
fn a_stray_zero_costs_its_line_and_binary_data_is_placed() {
    let output = parse_lines("s --> [ok].", "ok\no\0k\nok\n", &[]);
    assert_eq!(output.expect_status(0).expect_message(&["U+0000"]).lines(), ["1", "0", "1"]);
    let output = parse_lines("s --> [ok].", "\nok\r\n\r\nok\r\0\0\0\x01\nok\n", &[]);
    assert_eq!(output.expect_status(2).expect_message(&["binary", "line 5"]).lines(), ["1", "1"]);
}

#[test]
fn a_huge_word_makes_a_short_warning() {
    for options in [&[][..], &["--trees=1", "--format=bracket"]] {
        let output = parse_lines("s --> [ok].", &format!("ok{}", "!".repeat(100_000)), options);
        assert!(output.expect_message(&["the word `ok!!!"]).stderr.len() < 2000);
    }
}
