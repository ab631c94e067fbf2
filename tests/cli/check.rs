//! The warnings of `earlog check`.

use crate::loading::run_among;
use crate::support::{Output, run_file};

fn check(program: &str) -> Output {
    run_file("check", ("p.pl", program), &[])
}

/// Checks every warning: its line and column, and its message.
#[track_caller]
fn warns(file: (&str, &str), expected: &[&str]) {
    let report = run_file("check", file, &["--format", "json"]).expect_status(0).json();
    let describe = |warning: &serde_json::Value| {
        format!(
            "{}:{} {}",
            warning["line"],
            warning["column"],
            warning["message"].as_str().unwrap()
        )
    };
    let found: Vec<String> =
        report[0]["warnings"].as_array().unwrap().iter().map(describe).collect();
    assert_eq!(found, expected);
}

#[test]
fn singleton_variables() {
    let program = "p(Name, _Other, _) :- p(Nmae, X, X).\n:- style_check(-singleton).\nq(Y).";
    warns(("p.pl", program), &["1:3 singleton variable `Name`", "1:25 singleton variable `Nmae`"]);
    check(program).expect_message(&["p.pl:1:25", "1 | p(Name, _Other, _) :- p(Nmae, X, X)."]);
}

#[test]
fn undefined_predicates_and_their_near_misses() {
    let program = "sentence --> [noun_frase], % noun_frase\n  noun_frase, { apend(_, _, _) }.\n\
                   noun_phrase --> blanks.\n\
                   all(L) :- findall(X, (true, maplist(all(X), L)), L).";
    warns(
        ("p.pl", program),
        &[
            "2:3 the nonterminal `noun_frase//0` is undefined: it has no rules",
            "2:17 the predicate `apend/3` is undefined",
            "3:17 the nonterminal `blanks//0` is undefined: it has no rules",
            "4:37 the predicate `all/2` is undefined",
        ],
    );
    check(program).expect_message(&[
        "`noun_phrase//0`?",
        "`append/3`?",
        "library(dcg/basics)",
        "`all/1`?",
    ]);
}

#[test]
fn what_a_program_asserts_or_declares_is_not_undefined() {
    let program = ":- dynamic a/1.  :- multifile b/1.
        p :- a(_), b(_), c(_), d(_), forall(a(X), assertz(c(X))), asserta((d(_) :- p)).";
    warns(("p.pl", program), &[]);
}

#[test]
fn a_declaration_for_a_predicate_with_no_clauses() {
    let program = ":- table path/3.\npath(a, b).";
    warns(("p.pl", program), &["1:1 `path/3` is declared, but has no clauses"]);
    check(program).expect_message(&["did you mean `path/2`?"]);
}

#[test]
fn categories_with_no_rules() {
    let grammar = ("g.cfg", "S -> NP Verv\nNP -> 'kim'\nVerb -> 'sleeps'");
    warns(grammar, &["1:9 the nonterminal `'Verv'//0` is undefined: it has no rules"]);
    run_file("check", grammar, &[]).expect_message(&["did you mean `'Verb'//0`?"]);
}

#[test]
fn discontiguous_clauses() {
    let program = ":- discontiguous q/1.\np(1).\nq(1).\np(2).\nq(2).\np(3).";
    warns(("p.pl", program), &["4:1 the clauses of `p/1` are not together"]);
}

#[test]
fn the_wrong_arrow_is_an_error() {
    for rule in ["s -> np, vp.", "s -> np ; vp.", "s -> np | vp."] {
        check(rule).expect_status(2).expect_message(&["p.pl:1:3", "`-->`"]);
    }
}

#[test]
fn left_recursion_that_cannot_be_tabled() {
    let program = "a --> a, [x], !.\na --> [].\n\
                   b --> b, log.\nb --> [].\nlog --> [y], { write(y) }.\n\
                   c --> ( c -> [z] ; [] ).\n\
                   d --> d, [x].\nd --> [].\n\
                   :- table e//0.\ne --> e, log | [].\n\
                   echo([X|Xs]) :- write(X), echo(Xs).\n\
                   count(N) :- N > 0, write(N), M is N - 1, count(M).";
    warns(
        ("p.pl", program),
        &[
            "1:15 `a//0` is left-recursive, but cannot be tabled because of a cut",
            "5:16 `b//0` is left-recursive, but cannot be tabled because of a side effect, `write/1`",
            "6:1 `c//0` is left-recursive, but cannot be tabled because of a condition, negation or \
         aggregate over its own recursion",
        ],
    );
}

#[test]
fn checking_neither_starts_the_program_nor_halts() {
    let program = ":- initialization(main).  :- initialization(main, main).  :- halt.
                   main :- write(started), nl.  p(X).";
    let output = check(program);
    output.expect_status(0).expect_message(&["singleton"]);
    assert_eq!(output.lines(), ["Nothing is tabled."]);
}

#[test]
fn only_check_warns_and_it_follows_other_files() {
    let files = [("p.pl", "s --> [a].  :- [q]."), ("q.pl", "p(X).  q :- r.  p(1).")];
    let run = run_among(&files, &["run", "p.pl", "-q", "p(1)"]);
    let parse = run_among(&files, &["parse", "p.pl", "--count", "-s", "a"]);
    assert_eq!([run.stderr, parse.stderr], ["", ""]);
    run_among(&files, &["check", "p.pl"]).expect_message(&["q.pl:1:3", "q.pl:1:13", "q.pl:1:17"]);
}

#[test]
fn a_style_check_reaches_the_files_that_a_file_loads() {
    let files = [("p.pl", ":- style_check(-singleton).  :- [q]."), ("q.pl", "q(X).")];
    assert_eq!(run_among(&files, &["check", "p.pl"]).expect_status(0).stderr, "");
}
