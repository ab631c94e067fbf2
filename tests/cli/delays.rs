//! `dif/2`, `freeze/2`, `when/2`, `delay` and `block`, inside and outside tables.

use serde_json::Value;

use crate::support::{check_with, run_query};

/// The machine, and the deducer under each strategy that has tables.
const WAYS: [&str; 3] = ["--strategy=lemma", "--agenda=fifo", "--strategy=earley"];

#[track_caller]
fn check(program: &str, query: &str, expected: &[&str]) {
    for way in WAYS {
        println!("with {way}");
        check_with(&[way, "--max-steps=100000"], program, query, expected);
    }
}

#[test]
fn dif_travels_through_a_table() {
    let program = ":- table p/1. p(X) :- dif(X,a).";
    check(program, "p(X)", &["dif(X,a)"]);
    check(program, "p(X), X = a", &["false"]);
    check(program, "p(X), X = b", &["X = b"]);
    check(program, "p(X), p(Y), X = b, Y = a", &["false"]);
}

#[test]
fn a_tabled_call_does_not_see_its_callers_sleepers() {
    let program = ":- table first/1. first(X) :- once(member(X, [red,green])).";
    check(program, "dif(X,red), first(X)", &["false"]);
}

#[test]
fn dif_waits_until_it_is_decided() {
    check("", "dif(f(X,Y), f(a,b)), X = a, member(Y, [b,c])", &["X = a, Y = c"]);
    check("", "dif(X,Y), X = Z, Y = Z", &["false"]);
    check("", "dif(f(X,Y), f(Y,a)), X = b, Y = b", &["X = b, Y = b"]);
    check("", "dif(X,X)", &["false"]);
}

#[test]
fn a_conditional_solution_never_blocks_an_unconditional_one() {
    for clauses in ["p(X) :- dif(X,a). p(a) :- q.", "p(a) :- q. p(X) :- dif(X,a)."] {
        let program = format!(":- table p/1. q. {clauses}");
        check(&program, "p(X)", &["dif(X,a)", "X = a"]);
        check_with(&["--blocking=subsumption"], &program, "p(X), X = a", &["X = a"]);
    }
}

#[test]
fn a_literal_wakes_before_the_next_unification() {
    let program = "t(X, Y) :- freeze(X, var(Y)), X = 1, Y = 2.";
    for options in [&[][..], &["--strategy", "earley"]] {
        check_with(options, program, "t(X, Y)", &["X = 1, Y = 2"]);
    }
}

#[test]
fn each_consumer_wakes_the_residue() {
    let program = ":- table half/2. half(X,Y) :- freeze(X, Y is X // 2).";
    check(program, "half(A,B), half(C,D), A = 8, C = B", &["A = 8, B = 4, C = 4, D = 2"]);
    let program = ":- table less/2. less(X,Y) :- when(ground(X-Y), X < Y).";
    check(program, "less(X,Y), member(X-Y, [1-2,2-1])", &["X = 1, Y = 2"]);
}

#[test]
fn block_waits_while_every_marked_argument_is_unbound() {
    let program = ":- block same(-, -). same(X, X).";
    check(program, "same(X,Y)", &["same(X,Y)"]);
    check(program, "same(X,Y), Y = 1", &["X = 1, Y = 1"]);
    let program = ":- block same(-, ?), same(?, -). same(X, X).";
    check(program, "same(X,Y), Y = 1", &["Y = 1, same(X,1)"]);
}

#[test]
fn a_delay_test_binds_nothing() {
    let program = ":- delay(d(X/Y), (var(X), var(Y))). d(a/b). d(c).";
    check(program, "d(V)", &["d(V)"]);
    check(program, "d(V), V = X/Y", &["V = X/Y, d(X/Y)"]);
    check(program, "d(V), V = a/Y", &["V = a/b, Y = b"]);
    check(program, "d(V), V = c", &["V = c"]);
}

#[test]
fn a_conditional_answer_is_a_success() {
    check("", "\\+ dif(_,a)", &["false"]);
    check("", "( dif(X,a) -> Y = 1 ; Y = 2 )", &["Y = 1, dif(X,a)"]);
    check("", "findall(X, dif(X,a), [Y]), Y = a", &["false"]);
}

#[test]
fn cuts_and_conditions_see_the_literals_that_sleep() {
    check("first(X) :- member(X, [a,b]), !.", "dif(X,a), first(X)", &["X = b"]);
    check("", "dif(X,a), memberchk(X, [a,b])", &["X = b"]);
    check("", "dif(X,a), \\+ X = a, X = b", &["X = b"]);
    check("", "dif(X,a), ( X = a -> Y = 1 ; Y = 2 )", &["Y = 2, dif(X,a)"]);
    check("", "dif(X,a), findall(X, member(X, [a,b]), L), X = c", &["X = c, L = [b]"]);
    check("", "freeze(X, Y = X), dif(Y,a), once(member(X, [a,b]))", &["X = b, Y = b"]);
    check("", "dif(X,3), between(1, 40, X), X < 4", &["X = 1", "X = 2"]);
}

#[test]
fn a_woken_literal_runs_before_the_next_goal() {
    check(
        "go :- freeze(X, writeln(woken)), X = 1, writeln(next).",
        "go",
        &["woken", "next", "true"],
    );
    check("one(X) :- X = 1.", "freeze(X, Y = 2), one(X), Z is X + Y", &["X = 1, Y = 2, Z = 3"]);
    let program = "step(X, Y, Z) :- set(X), Z is X + Y. set(1).";
    for way in &WAYS[..2] {
        check_with(&[way], program, "freeze(X, Y = 2), step(X, Y, Z)", &["X = 1, Y = 2, Z = 3"]);
    }
}

#[test]
fn sleeping_literals_add_no_steps_to_other_work() {
    let program = "
        :- table reach/1.
        sleep(0) :- !.
        sleep(N) :- freeze(_, fail), M is N - 1, sleep(M).
        count(0) :- !.
        count(N) :- freeze(X, true), X = N, reach(N), M is N - 1, count(M).
        reach(N) :- N > 0.";
    let steps = |sleepers: u32, work: u32| {
        let query = format!("sleep({sleepers}), count({work}), fail");
        let output = run_query(&["--stats", "--format=json"], program, &query);
        let stats: Value = serde_json::from_str(&output.expect_status(1).stderr).unwrap();
        stats["steps"].as_u64().unwrap()
    };
    let cost_of_work = |sleepers| steps(sleepers, 2000) - steps(sleepers, 1000);
    assert_eq!([cost_of_work(1000), cost_of_work(100_000)], [cost_of_work(0); 2]);
}

#[test]
fn not_unifiable_asks_the_delayed_literals() {
    check("", "dif(X, a), X \\= a, X = b", &["X = b"]);
    check("", "dif(X, a), X \\= b", &["false"]);
    check(
        "",
        "freeze(X, X > 1), ( X \\= 0 -> R = barred ; R = allowed ), X = 2",
        &["X = 2, R = barred"],
    );
}

/// The answers are SWI-Prolog's.
#[test]
fn a_test_sees_the_sleepers_that_prolog_has_reached() {
    let program = "colour(red). colour(green).  two(1, 1).  t.
        first(X) :- once(colour(X)).
        late(X) :- first(X), dif(X, red).
        many(0, _) :- !.
        many(N, X) :- dif(X, N), M is N-1, many(M, X).
        open(_) :- t.
        open(a) :- t.";
    let cases: [(&str, &[&str]); 12] = [
        ("late(X)", &["false"]),
        ("( colour(X) -> true ), dif(X, red)", &["false"]),
        ("findall(_X, colour(_X), L), dif(_X, red), _X = b", &["L = [red,green]"]),
        ("dif(X, red), first(X)", &["X = green"]),
        ("dif(X, red), many(80, X), first(X)", &["X = green"]),
        ("( once(colour(X)), dif(X, red) ; dif(X, red), once(colour(X)) )", &["X = green"]),
        ("first(green), first(X)", &["X = red"]),
        ("open(X), nonvar(X)", &["X = a"]),
        ("X = _Y, var(X), _Y = 1", &["X = 1"]),
        ("freeze(_X, Y = 1), freeze(_X, nonvar(Y)), _X = 1", &["Y = 1"]),
        ("freeze(_X, Z > 0), freeze(_Y, Z = 1), two(_Y, _X)", &["Z = 1"]),
        ("dif(_X, red), copy_term(_X, Y), colour(Y), _X = b", &["Y = green"]),
    ];
    for way in WAYS.into_iter().chain(["--select=rightmost", "--blocking=subsumption"]) {
        for (query, expected) in cases {
            check_with(&[way], program, query, expected);
        }
    }
}
