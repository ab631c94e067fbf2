//! plunit: `earlog test` with no suite, and `run_tests/0,1`.
#![cfg(unix)]

use serde_json::json;

use crate::support::{self, Output, execute, shell};

fn earlog(text: &str, command: &str) -> Output {
    shell(&[("t.pl", text)], &format!("earlog {command}"))
}

fn unit(tests: &str) -> String {
    format!(":- begin_tests(a).\n{tests}\n:- end_tests(a).\n")
}

/// Each test whose name starts with `no` fails, and the others pass.
const VERDICTS: &str = "
:- module(m, []).
:- op(700, xfx, likes).
:- table path/2, e//0.
path(X,Y) :- path(X,Z), edge(Z,Y).
path(X,Y) :- edge(X,Y).
edge(1,2).  edge(2,3).  edge(3,1).
e --> e, [+], e.
e --> [n].
helper(outer).
:- begin_tests(a, [setup(nb_setval(v, 1)), cleanup(nb_setval(v, 2))]).
helper(inner).
test(own_helper, all(X == [inner])) :- helper(X).
test(operator, X == likes(a,b)) :- X = (a likes b).
test(unit_setup, true(V =:= 1.0)) :- nb_getval(v, V).
test(table, set(X == [3,1,2,1])) :- path(1, X).
test(grammar, nondet) :- phrase(e, [n,+,n,+,n]).
test(rejected, fail) :- phrase(e, [n,+]).
test(variant, X =@= f(_,_)) :- functor(X, f, 2).
test(raises, error(type_error(_,_))) :- atom_length(f(x), _).
test(ball, throws(f(_))) :- throw(f(1)).
test(shared, [setup(X = 1), true(Y == 2)]) :- Y is X + 1.
test(each, [forall(member(X, [1,2])), true(Y > X)]) :- Y is X + 1.
test(cut, X == 1) :- member(X, [1,2]), !.
test(later_answer, nondet) :- member(X, [1,2]), X == 2.
test(no_success) :- 1 =:= 2.
test(no_second_answer, [nondet, true(X == 2)]) :- member(X, [1,2]).
test(no_order, all(X == [2,1])) :- member(X, [1,2]).
test(no_repeat, all(X == [1])) :- member(X, [1,1]).
test(no_subset, set(X == [1])) :- member(X, [1,2]).
test(no_failure, fail) :- true.
test(no_failure_but_error, fail) :- throw(x).
test(no_error, throws(_)) :- true.
test(no_instance, throws(f(1))) :- throw(f(_)).
test(no_predicate) :- absent(1).
test(no_variant, X =@= f(Y,Y)) :- functor(X, f, 2).
test(no_assertion) :- catch(assertion(1 > 2), _, true).
:- end_tests(a).
:- begin_tests(b).
test(outer_helper, all(X == [outer])) :- helper(X).
test(unit_cleanup, V == 2) :- nb_getval(v, V).
:- end_tests(b).
";

#[test]
fn the_tests_that_fail_are_those_that_swipl_fails() {
    let failing = VERDICTS.lines().enumerate().filter(|(_, line)| line.starts_with("test(no_"));
    let places: Vec<_> = failing.map(|(index, _)| format!("t.pl:{}:", index + 1)).collect();
    let failed = |report: &str| {
        let is_failure = |place: &&String| report.contains(*place);
        assert_eq!(places.iter().filter(is_failure).count(), 12, "{report}");
    };
    for options in ["", "--strategy earley"] {
        let output = earlog(VERDICTS, &format!("test t.pl {options}"));
        failed(&output.expect_status(1).stdout);
        assert_eq!((output.lines()[12], &*output.stderr), ("16 passed, 12 failed", ""));
    }
    let asked = earlog(VERDICTS, "run t.pl -q run_tests");
    failed(&asked.expect_status(1).expect_message(&["16 passed, 12 failed"]).stderr);

    let Some(mut swipl) = support::swipl() else { return };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.pl"), VERDICTS).unwrap();
    swipl.args(["-g", "run_tests", "-t", "halt", "t.pl"]).current_dir(&folder);
    let theirs = execute(&mut swipl, "").stderr;
    failed(&theirs);
    assert_eq!(theirs.matches("\ttest ").count(), 12, "{theirs}");
}

#[test]
fn a_failure_says_what_was_wanted_and_found() {
    let tests = unit(
        "test(value, X == 3) :- X is 1 + 1.
        test(last) :- atom_length(abc, N), N == 4.
        test(square, [forall(member(X-Y, [1-1,2-5])), true(Z =:= Y)]) :- Z is X * X.
        test(ball, throws(a)) :- throw(b).
        test(error) :- atom_length(_, _).
        test(setup, setup(fail)) :- true.
        test(option, nodnet) :- true.
        test(cyclic, X == a) :- X = f(X).
        test(slow, timeout(0.01)) :- repeat, fail.",
    );
    let lines = [
        "t.pl:2: a:value: wanted 3, found 2",
        "t.pl:3: a:last: wanted 4, found 3",
        "t.pl:4: a:square for [2,5]: wanted 5, found 4",
        "t.pl:5: a:ball: wanted the exception a, found the exception b",
        "t.pl:6: a:error: wanted success, found an error: atom_length/2: \
         an argument is not sufficiently instantiated",
        "t.pl:7: a:setup: wanted its setup to succeed, found failure",
        "t.pl:8: a:option: wanted an option of a test, found nodnet",
        "t.pl:9: a:cyclic: wanted a, found a cyclic term",
        "t.pl:10: a:slow: wanted success, found the exception time_limit_exceeded",
        "1 passed, 9 failed",
    ];
    assert_eq!(earlog(&tests, "test t.pl").expect_status(1).lines(), lines);
}

#[test]
fn tests_that_are_set_aside_count_neither_way() {
    let tests = unit(
        "test(b, blocked(later)) :- fail.  test(f, fixme(bug)) :- fail.
        test(c, condition(fail)) :- fail.  test(n) :- member(_, [1,2]).
        test(s, [sto(finite_trees), fail]) :- X = f(X).  test(r) :- X = f(X).",
    ) + ":- begin_tests(b, [condition(fail)]).  test(x) :- fail.  :- end_tests(b).";
    let output = earlog(&tests, "test t.pl");
    output.expect_status(0).expect_message(&["blocked: later", "fixme: bug", "a:n: warning: it"]);
    assert_eq!(output.lines(), ["2 skipped, 1 blocked, 1 marked fixme", "3 passed, 0 failed"]);
    let objects = earlog(&tests, "test t.pl --format json --only a:b").json();
    let blocked = json!({
        "file": "t.pl", "line": 2, "unit": "a", "test": "b", "outcome": "blocked", "reason": "later",
    });
    assert_eq!((&objects[0], &objects[1]["blocked"]), (&blocked, &json!(1)));
}

#[test]
fn a_test_that_loops_or_halts_leaves_the_others_to_run() {
    let looping = "test(loop, cleanup(writeln(cleaned))) :- repeat, fail.  test(next) :- true.";
    let output = earlog(&unit(looping), "test t.pl --max-steps 20000");
    let lines =
        ["t.pl:2: a:loop: stopped by --max-steps", "cleaned", "1 passed, 0 failed, 1 cut short"];
    assert_eq!(output.expect_status(3).lines(), lines);
    let halting = unit("test(stop) :- halt.  test(next) :- true.");
    assert_eq!(earlog(&halting, "test t.pl").expect_status(1).lines()[1], "1 passed, 1 failed");
    earlog(&halting, "run t.pl -q run_tests").expect_status(1).expect_message(&["a:stop"]);
}

#[test]
fn a_failure_is_never_silent() {
    let tests = unit("test(wrong) :- fail.");
    for asking in [
        ":- run_tests.",
        ":- initialization(run_tests).  :- initialization(halt).",
        "?- run_tests.  ?- true.",
    ] {
        earlog(&(tests.clone() + asking), "run t.pl").expect_status(1).expect_message(&["t.pl:2"]);
        let output = earlog(&(tests.clone() + asking), "test t.pl");
        assert_eq!((output.expect_status(1).lines().len(), &*output.stderr), (2, ""));
    }
    let at_prompt = shell(&[("t.pl", &tests)], "echo run_tests. | earlog repl t.pl");
    assert_eq!(at_prompt.expect_message(&["0 passed, 1 failed"]).lines()[1], "false");
    earlog(&tests, "run t.pl").expect_message(&["`earlog test FILE…` runs the unit tests"]);
    earlog("p(1).", "test t.pl").expect_status(2).expect_message(&["no tests"]);
    earlog(&tests, "test t.pl --only a:right").expect_status(2).expect_message(&["a:right"]);
    earlog(&tests, "run t.pl -q 'run_tests(b)'").expect_status(2).expect_message(&["`b`"]);
}

#[test]
fn errors_in_a_unit_matter_only_to_its_tests() {
    let broken = unit("test(good) :- true.  test(bad) :- p(.") + "p(1).";
    assert_eq!(earlog(&broken, "run t.pl -q 'p(X)'").expect_status(0).lines(), ["X = 1"]);
    earlog(&broken, "test t.pl").expect_status(2).expect_message(&["t.pl:2"]);
    earlog(&broken, "run t.pl -q run_tests").expect_status(1).expect_message(&["syntax error"]);
    earlog(&unit("test(bare)."), "test t.pl").expect_status(2);
    let unclosed = ":- begin_tests(a).  test(x) :- fail.";
    for command in ["test t.pl", "run t.pl -q run_tests"] {
        earlog(unclosed, command).expect_status(1).expect_message(&["no `:- end_tests"]);
    }
}

#[test]
fn a_unit_is_no_part_of_the_grammar() {
    let grammar = unit("t --> [zebra].  test(x) :- phrase(t, [zebra]).") + "s --> [kim].";
    earlog(&grammar, "parse t.pl -s kim").expect_status(0);
    earlog(&grammar, "parse t.pl -s zebra").expect_status(1).expect_message(&["zebra"]);
}

#[test]
fn a_plt_file_is_loaded_once_and_gets_the_arguments() {
    let tests = unit("test(p, condition(current_prolog_flag(argv, ['--all']))) :- p(1).");
    let files = [("t.pl", "p(1)."), ("t.plt", &*tests)];
    let script = "earlog test t.pl --args --all; earlog test t.pl ./t.plt --args --all
        earlog run t.pl -q \"load_test_files([]), consult('t.plt'), run_tests\" --args --all 2>&1";
    assert_eq!(shell(&files, script).lines()[..3], ["1 passed, 0 failed"; 3]);
}
