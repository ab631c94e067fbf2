//! *Parsing as Deduction*.

use super::{assert_diverges, clauses, field, items, program, renamed, trace};
use crate::support::{check_with, sorted};

const EARLEY: &str = "--strategy earley";

const CLOSURE: &str = "
    ans(Z) :- c(1,Z).
    c(1,Z) :- c(1,Y), c(Y,Z).
    ans(2).
    c(1,Z) :- c(2,Z).
    c(2,Z) :- c(2,Y), c(Y,Z).
    c(1,3).
    c(2,Z) :- c(3,Z).
    ans(3).
    c(1,Z) :- c(3,Z).
    c(3,Z) :- c(3,Y), c(Y,Z).";

/// Clauses (33)–(60).
const AGATHA: &str = "
    ans :- s(0,5).
    s(0,5) :- np(0,S1), vp(S1,5).
    np(0,S) :- det(0,S1), n(S1,S).
    det(0,S) :- np(0,S1), gen(S1,S).
    det(0,S) :- art(0,S).
    np(0,S) :- n(0,S).
    np(0,1).
    s(0,5) :- vp(1,5).
    vp(1,5) :- v(1,S1), np(S1,5).
    det(0,S) :- gen(1,S).
    det(0,2).
    np(0,S) :- n(2,S).
    np(0,3).
    s(0,5) :- vp(3,5).
    det(0,S) :- gen(3,S).
    vp(3,5) :- v(3,S1), np(S1,5).
    vp(3,5) :- np(4,5).
    np(4,5) :- det(4,S1), n(S1,5).
    det(4,S) :- np(4,S1), gen(S1,S).
    det(4,S) :- art(4,S).
    np(4,S) :- det(4,S1), n(S1,S).
    np(4,5) :- n(4,5).
    np(4,S) :- n(4,S).
    np(4,5).
    vp(3,5).
    det(4,S) :- gen(5,S).
    s(0,5).
    ans.";

fn clause_set(text: &str) -> Vec<String> {
    sorted(text.split_terminator('.').map(renamed).collect())
}

#[test]
fn transitive_closure_derives_ten_clauses() {
    for agenda in ["auto", "fifo", "lifo", "smallest"] {
        let derived =
            clauses(&program("closure"), "c(1,Z)", &format!("{EARLEY} --agenda {agenda}"));
        assert_eq!(sorted(derived), clause_set(CLOSURE), "{agenda}");
    }
}

#[test]
fn rightmost_selection_derives_twelve() {
    let derived = clauses(&program("closure"), "c(1,Z)", "--strategy earley --select rightmost");
    assert_eq!(derived.len(), 12);
    let answers = derived.iter().filter(|text| text.starts_with("ans") && !text.contains(":-"));
    assert_eq!(sorted(answers.collect()), ["ans(2)", "ans(3)"]);
}

#[test]
fn agatha_derives_clauses_33_to_60() {
    for agenda in ["fifo", "lifo"] {
        for blocking in ["variant", "subsumption"] {
            let options = format!("--agenda {agenda} --blocking {blocking}");
            let derived = clauses(&program("agatha"), "s(0,5)", &options);
            assert_eq!(sorted(derived), clause_set(AGATHA), "{options}");
        }
    }
    let rightmost = clauses(&program("agatha"), "s(0,5)", "--select rightmost");
    assert_eq!(rightmost.len(), 25);
    // The object is sought before the verb has said where it begins.
    assert!(rightmost.contains(&renamed("np(A,5):-det(A,B),n(B,5)")), "{rightmost:?}");
}

#[test]
fn instantiation_uses_rules_and_reduction_uses_unit_clauses() {
    let text = program("agatha");
    let derived = items(&text, "s(0,5)", "");
    let is_unit = |clause: &str| !clause.contains(":-");
    assert_eq!(derived[0]["rule"], "goal");
    for item in &derived[1..] {
        let line = item["source"].as_str().and_then(|place| place.rsplit(':').next()?.parse().ok());
        let used = match line {
            Some(line @ 1usize..) => text.lines().nth(line - 1).unwrap().to_owned(),
            _ => field(&derived[item["from"][1].as_u64().unwrap() as usize - 1], "clause"),
        };
        assert_eq!(item["rule"], if is_unit(&used) { "reduction" } else { "instantiation" });
    }
}

#[test]
fn subsumption_ends_what_variant_blocking_does_not() {
    let growing = "p(X) :- p(f(X)). p(a).";
    let expected = clause_set("ans(Y) :- p(Y). p(X) :- p(f(X)). ans(a).");
    assert_eq!(sorted(clauses(growing, "p(Y)", EARLEY)), expected);
    assert_diverges(growing, "p(Y)", "--strategy earley --blocking variant");

    let derived = items(growing, "p(Y)", "--strategy earley --blocked");
    let blocked: Vec<_> = derived.iter().filter(|item| item["id"].is_null()).collect();
    assert_eq!(blocked.len(), 1);
    assert_eq!(field(blocked[0], "clause"), renamed("p(f(X)) :- p(f(f(X)))"));
    assert_eq!(blocked[0]["blocked_by"], 2);
}

#[test]
fn bodies_are_not_sets() {
    check_with(
        &["--strategy", "earley"],
        "p :- q(X), q(Y), r(X, Y). q(_). r(a, b).",
        "p",
        &["true"],
    );
    assert!(clauses("p :- q(_), q(_). q(a).", "p", EARLEY).contains(&renamed("p :- q(Y)")));
}

#[test]
fn unification_has_the_occurs_check() {
    trace("same(X, X). p :- same(Y, f(Y)).", "p", EARLEY).expect_status(1);
    check_with(&["--strategy", "earley"], "p(X) :- X = f(X).", "p(X)", &["false"]);
}

#[test]
fn the_goal_clause_is_apart_from_the_program() {
    let program = "ans(1). ans(2) :- ans(1). p(3).";
    check_with(&["--strategy", "earley"], program, "p(X), ans(X)", &["false"]);
    check_with(&["--strategy", "earley"], program, "ans(X)", &["X = 1", "X = 2"]);
}

#[test]
fn the_head_word_is_reduced_first() {
    let derived = clauses(&program("head_word"), "np(From,To)", "");
    assert!(derived.contains(&renamed("np(S0,S) :- det(S0,2), rel(3,S)")), "{derived:?}");
}

#[test]
fn abstraction_ends_endless_prediction() {
    let (grammar, goal) = ("r(X,N) --> r(s(X),N), [b]. r(N,N) --> [a].", "r(0,N,[a,b,b],[])");
    assert_diverges(grammar, goal, EARLEY);
    let restricted = format!(":- abstract(r(_,_,+,_)). {grammar}");
    check_with(&["--strategy", "earley"], &restricted, goal, &["N = s(s(0))"]);
    check_with(&["--strategy=earley", "--abstract=depth(2)"], grammar, goal, &["N = s(s(0))"]);
}
