//! Bad input gets a clear message and the documented exit status, never a crash or a hang.

use crate::support::{check, check_with, run, run_file, run_query};

const ERROR: i32 = 2;
const LIMIT: i32 = 3;
const DEPTH: usize = 1_000_000;

#[test]
fn each_syntax_error_is_shown_in_its_place() {
    let file = ("typos.pl", "p(1).\np(a b).\np(2).\nq :- ).\n");
    for (command, options) in [("check", &[][..]), ("run", &["-q", "p(X)"])] {
        run_file(command, file, options).expect_status(ERROR).expect_message(&[
            "typos.pl:2:5",
            "p(a b).",
            "typos.pl:4:6",
            "q :- ).",
        ]);
    }
}

#[test]
fn a_syntax_error_in_the_query_is_shown() {
    run_query(&[], "p(1).", "p(X Y)").expect_status(ERROR).expect_message(&["p(X Y)"]);
}

#[test]
fn each_error_in_a_cfg_is_shown_in_its_place() {
    run_file("parse", ("typos.cfg", "S -> A\nA -> 'a\nA = B\n"), &["--count", "-s", "a"])
        .expect_status(ERROR)
        .expect_message(&["typos.cfg:2:6", "typos.cfg:3:3"]);
}

#[test]
fn an_unknown_predicate_is_named() {
    for program in ["p(X) :- absent(X, 1).", ":- table p/1. p(X) :- absent(X, 1)."] {
        run_query(&[], program, "p(X)").expect_status(ERROR).expect_message(&["absent/2"]);
    }
}

#[test]
fn an_uncaught_exception_is_shown_after_the_answers_before_it() {
    let output = run_query(&[], "p(1). p(_) :- throw(out_of(tea)).", "p(X)");
    assert_eq!(output.expect_status(ERROR).expect_message(&["out_of(tea)"]).lines(), ["X = 1"]);
}

#[test]
fn a_missing_file_is_named() {
    for command in ["run", "parse", "check"] {
        run(&[command, "no_such_file.pl"])
            .expect_status(ERROR)
            .expect_message(&["no_such_file.pl"]);
    }
}

#[test]
fn a_bad_option_is_named() {
    for [option, value] in [["--tabling", "sometimes"], ["--max-memory", "lots"], ["--max", "few"]]
    {
        run_query(&[option, value], "p.", "p").expect_status(ERROR).expect_message(&[value]);
    }
}

#[test]
fn an_unknown_word_rejects_only_its_sentence() {
    let options = ["--count", "--format", "json", "-s", "a zebra", "-s", "a"];
    let output = run_file("parse", ("g.cfg", "S -> 'a' | 'a' S"), &options);
    assert_eq!(output.counts(), ["0", "1"]);
    assert_eq!(output.json()[0]["unknown_words"], serde_json::json!(["zebra"]));
}

#[test]
fn a_term_a_million_deep_is_read_tabled_and_written() {
    let term = format!("{}z{}", "s(".repeat(DEPTH), ")".repeat(DEPTH));
    let output = run_query(&[], &format!(":- table p/1. p(X) :- q(X). q({term})."), "p(X)");
    assert!(
        output.expect_status(0).stdout == format!("X = {term}\n"),
        "the term came back changed"
    );
}

#[test]
fn a_sum_a_million_deep_is_evaluated() {
    check(&format!("p(X) :- X is 0{}.", "+1".repeat(DEPTH)), "p(X)", &["X = 1000000"]);
}

#[test]
fn a_million_unclosed_brackets_are_a_syntax_error() {
    let text = format!("p({}.\n", "s(".repeat(DEPTH));
    run_file("check", ("deep.pl", &text), &[]).expect_status(ERROR).expect_message(&["deep.pl:1:"]);
}

#[test]
fn a_cyclic_term_is_an_error_that_names_the_flag() {
    let program = ":- table p/1. p(_).";
    for query in ["X = f(X)", "_X = f(_X), p(_X)"] {
        run_query(&[], program, query).expect_status(ERROR).expect_message(&["occurs"]);
        check_with(&["--occurs-check"], program, query, &["false"]);
    }
}

/// Goals that never end, each using up memory in its own way.
const ENDLESS: &str = "
    count(N) :- M is N + 1, count(M), count(N).
    :- table nat/1.
    nat(0).
    nat(N) :- nat(M), N is M + 1.";

#[test]
fn each_limit_stops_an_endless_goal() {
    let limits = [
        ("--timeout", "0.2", "time"),
        ("--max-steps", "10000", "step"),
        ("--max-memory", "64M", "memory"),
    ];
    for (option, value, word) in limits {
        for query in ["count(0)", "nat(N), N < 0", "findall(N, nat(N), _)"] {
            let output = run_query(&[option, value], ENDLESS, query);
            output.expect_status(LIMIT).expect_message(&[word]);
        }
    }
}

#[test]
fn a_program_cannot_catch_a_limit() {
    run_query(&["--max-steps", "10000"], ENDLESS, "catch(count(0), _, true)").expect_status(LIMIT);
}

#[test]
fn stopping_at_max_is_a_success() {
    check_with(&["--max", "3"], ENDLESS, "nat(N)", &["N = 0", "N = 1", "N = 2"]);
}

#[test]
fn a_limit_applies_to_each_sentence_alone() {
    let grammar = format!("s --> [a].  s --> [b], {{ count(0) }}. {ENDLESS}");
    let options = ["--count", "--format", "json", "--max-steps", "10000", "-s", "b", "-s", "a"];
    let results = run_file("parse", ("g.pl", &grammar), &options).expect_status(LIMIT).json();
    assert!(results[0]["limit"].is_string() && results[0]["count"].is_null(), "{}", results[0]);
    assert_eq!(results[1]["count"], "1");
}
