//! Cleanups, limits inside a program, and references to clauses. The values are SWI-Prolog's.

use crate::support::{check, check_in_order, check_with, run_file_with_input, run_query};

const UP: &str = "
    up(N) :- M is N + 1, up(M).
    :- table nat/1.
    nat(0).
    nat(N) :- nat(M), N is M + 1.";

#[test]
fn a_cut_runs_the_cleanup_at_once() {
    let goal = "setup_call_cleanup(true, member(_, [1,2]), writeln(closed))";
    for query in [
        format!("{goal}, !, writeln(after)"),
        format!("( {goal} -> writeln(after) )"),
        format!("\\+ \\+ {goal}, writeln(after)"),
        format!("limit(1, {goal}), writeln(after)"),
    ] {
        check_in_order("", &query, &["closed", "after", "true"]);
        let output = run_query(&["--strategy", "earley"], "", &query);
        assert_eq!(output.lines(), ["closed", "after", "true"], "{query}");
    }
}

#[test]
fn a_cleanup_on_a_cut_shares_its_terms_with_the_clause() {
    check("", "call_cleanup(member(X, [1,2]), Y = X), !", &["X = 1, Y = 1"]);
    let count =
        "f(N) :- S = c(0), call_cleanup(member(X, [7,8]), nb_setarg(1, S, X)), !, S = c(N).";
    check(count, "f(N)", &["N = 7"]);
    let woken = "freeze(Y, writeln(woken)), call_cleanup(member(_, [1,2]), Y = 1), !";
    check_in_order("", woken, &["woken", "Y = 1"]);
}

#[test]
fn the_end_of_a_search_runs_its_cleanups() {
    let goal = "call_cleanup(between(1, 100, X), _Why, writeln(_Why))";

    for strategy in ["lemma", "earley"] {
        let output = run_query(&["--max", "1", "--strategy", strategy], "", goal);
        assert_eq!(output.lines(), ["X = 1", "!"], "{strategy}");
    }
    let directive = format!(":- {}.\n:- writeln(next).", goal.replace('X', "_"));
    check_in_order(&directive, "true", &["!", "next", "true"]);
    let tabled = format!(":- table t/0.\nt :- {}.", goal.replace('X', "_"));
    check_in_order(&tabled, "t, writeln(after)", &["!", "after", "true"]);
    run_query(&["--max", "1"], "", "call_cleanup(member(_, [1,2]), throw(oops))")
        .expect_message(&["a cleanup raised an exception", "oops"]);
}

#[test]
fn an_exception_runs_the_cleanups_of_the_tables_that_it_crosses() {
    let program = "
        :- table outer/1, inner/1.
        outer(X) :- call_cleanup(inner(X), Why, writeln(outer-Why)).
        inner(_) :- call_cleanup(member(_, [1,2]), Why, writeln(inner-Why)), throw(e).";
    let lines = ["inner-external_exception(e)", "outer-exception(e)", "true"];
    check_in_order(program, "catch(outer(_), e, true)", &lines);
}

#[test]
fn the_more_urgent_of_two_exceptions_flies_on() {
    let both =
        |first, second| format!("catch(call_cleanup(throw({first}), throw({second})), E, true)");
    check("", &both("a", "b"), &["E = a"]);
    check("", &both("a", "error(b,c)"), &["E = error(b,c)"]);
    check("", &both("error(a,c)", "error(b,c)"), &["E = error(a,c)"]);
}

#[test]
fn a_limit_stops_an_endless_goal() {
    let program = format!(":- use_module(library(clpfd)).{UP}");
    let pigeons = "(length(_L, 14), _L ins 1..13, all_different(_L), label(_L))";
    for goal in ["up(0)", "(repeat, fail)", "findall(_N, nat(_N), _)", "(nat(_N), _N < 0)", pigeons]
    {
        let query = format!(
            "catch(call_with_time_limit(0.05, {goal}), E, true), \
             call_with_inference_limit({goal}, 2000, R)"
        );
        for strategy in ["lemma", "earley"] {
            let expected = ["E = time_limit_exceeded, R = inference_limit_exceeded"];
            check_with(&["--strategy", strategy], &program, &query, &expected);
        }
    }
    check(
        "",
        "catch(call_with_time_limit(0.05, sleep(100)), E, true)",
        &["E = time_limit_exceeded"],
    );
    check("", "catch(call_with_time_limit(0, true), E, true)", &["E = time_limit_exceeded"]);
}

#[test]
fn a_limit_ends_with_its_goal() {
    check("", "call_with_time_limit(0.2, member(X, [1,2])), sleep(0.3)", &["X = 1"]);
    let each = "call_with_inference_limit(member(X, [1,2]), 50, R), numlist(1, 500, _)";
    check(UP, each, &["X = 1, R = true", "X = 2, R = !"]);
    let later = "call_with_inference_limit(( X = 1 ; up(0) ), 50, R)";
    check(UP, later, &["X = 1, R = true", "R = inference_limit_exceeded"]);
    check("", "call_with_inference_limit(fail, 50, _)", &["false"]);
    let least = "call_with_inference_limit(true, 0, A), call_with_inference_limit(true, 1, B)";
    check("", least, &["A = inference_limit_exceeded, B = !"]);
}

#[test]
fn limits_nest() {
    let steps = |inner, outer| {
        format!(
            "call_with_inference_limit(call_with_inference_limit(up(0), {inner}, A), {outer}, B)"
        )
    };
    check(UP, &steps(100, 100_000), &["A = inference_limit_exceeded, B = !"]);
    check(UP, &steps(100_000, 100), &["A = inference_limit_exceeded, B = !"]);
    let goes_on =
        "call_with_inference_limit((call_with_inference_limit(up(0), 9999, _), up(0)), 99, B)";
    check(UP, goes_on, &["B = inference_limit_exceeded"]);
    let time = "call_with_time_limit(0.05, call_with_inference_limit(up(0), 1000000000000, _))";
    check(UP, &format!("catch({time}, E, true)"), &["E = time_limit_exceeded"]);
}

#[test]
fn a_limit_spares_a_setup_and_its_cleanup() {
    let program = format!("{UP} slowly(X) :- numlist(1, 5000, _), writeln(X).");
    let query = "call_with_inference_limit(setup_call_cleanup(slowly(a), up(0), slowly(b)), 50, R)";
    check_in_order(&program, query, &["a", "b", "R = inference_limit_exceeded"]);
}

#[test]
fn an_interrupted_table_is_not_taken_for_complete() {
    let program = "
        :- table path/2.
        path(X, Y) :- edge(X, Y).
        path(X, Y) :- path(X, Z), path(Z, Y).
        edge(X, Y) :- between(1, 20, X), Y is X mod 20 + 1.";
    let query = "between(1, 12, _K), abolish_all_tables, _Limit is _K * _K * 9, \
        call_with_inference_limit(findall(x, path(_, _), _), _Limit, R), \
        aggregate_all(count, path(_, _), N)";
    check(program, query, &["R = inference_limit_exceeded, N = 400"; 12]);
}

#[test]
fn a_limit_may_be_set_inside_a_table() {
    let program = format!(
        "{UP} :- table t/1.
        t(R) :- call_with_inference_limit(forall(nat(_), true), 60000, R).
        t(done)."
    );
    check(&program, "t(R)", &["R = inference_limit_exceeded", "R = done"]);
}

#[test]
fn the_limits_of_the_command_line_cannot_be_caught() {
    let goal = "catch(call_with_time_limit(100, call_with_inference_limit(up(0), 1000000000, _)), _, true)";
    let query = format!("call_cleanup({goal}, _Why, (writeq(_Why), nl, up(0)))");
    let output = run_query(&["--max-steps", "5000"], UP, &query);
    output.expect_message(&["`--max-steps`", "a limit stopped a cleanup"]);
    assert_eq!(output.lines(), ["exception('$aborted')"]);
}

#[test]
fn a_limit_on_depth_is_refused() {
    run_query(&[], "", "call_with_depth_limit(true, 10, _)")
        .expect_message(&["call_with_depth_limit/3", "call_with_inference_limit/3"]);
}

#[test]
fn a_reference_names_one_clause() {
    let program = ":- dynamic d/1.\nd(1).\nd(1).\ns(1).\ns(X) :- d(X), X > 0.";
    let all = "findall(_X, d(_X), L)";
    check(
        program,
        &format!("assertz(d(2), _R), asserta(d(0), _), erase(_R), {all}"),
        &["L = [0,1,1]"],
    );
    check(
        program,
        &format!("nth_clause(d(_), 2, _R), erase(_R), \\+ erase(_R), {all}"),
        &["L = [1]"],
    );
    check(program, "asserta(d(7), _R), instance(_R, C)", &["C = (d(7):-true)"]);
    check(program, "asserta(d(7), _R), asserta(d(8)), nth_clause(_, N, _R)", &["N = 2"]);
    check(program, "assertz(d(7), _R), retract(d(7)), assertz(d(7)), clause(_, _, _R)", &["false"]);
    check(program, "nth_clause(s(_), 2, _R), clause(s(5), B, _R)", &["B = (d(5),5>0)"]);
    check(program, "assertz(m:k(1), _R), clause(H, B, _R)", &["H = m:k(1), B = true"]);
    let properties = "clause(s(_), true, _R), clause_property(_R, fact), \
        clause_property(_R, predicate(P)), clause_property(_R, line_count(N))";
    check(program, properties, &["P = user:s/1, N = 4"]);
    check(program, "assertz(d(7), _R), erase(_R), clause_property(_R, erased)", &["true"]);
    let error = |goal| format!("catch(({goal}), error(_E, _), true), functor(_E, F, _)");
    check(program, &error("clause(s(1), true, _R), erase(_R)"), &["F = permission_error"]);
    check(program, &error("erase(foo)"), &["F = type_error"]);
    check(program, &error("assertz(d(1), foo)"), &["F = uninstantiation_error"]);
}

#[test]
fn references_keep_the_logical_update_view() {
    let program = ":- dynamic d/1.\nd(1). d(2). d(3).\n:- table t/1.\nt(X) :- d(X).";
    let doubling = "forall(clause(d(_X), true, _R), (erase(_R), _Y is 2 * _X, assertz(d(_Y))))";
    check(program, &format!("{doubling}, findall(_Z, d(_Z), L)"), &["L = [2,4,6]"]);
    let erasing = "clause(d(3), true, _R), findall(_X, (d(_X), ignore(erase(_R))), L)";
    check(program, erasing, &["L = [1,2,3]"]);
    let tabled = "findall(_X, t(_X), _), clause(d(2), true, _R), erase(_R), setof(_X, t(_X), L)";
    check(program, tabled, &["L = [1,3]"]);
}

#[test]
fn a_reference_outlasts_a_sentence_that_is_undone() {
    let grammar = "
        :- dynamic d/1.
        :- assertz(d(b)), asserta(d(a), R), nb_setval(ref, R).
        s --> [stop], { nb_getval(ref, R), erase(R), up(0) }.
        s --> [go], { nb_getval(ref, R), clause(d(a), true, R) }.
        up(N) :- M is N + 1, up(M).";
    let options = ["--count", "--max-steps", "5000"];
    let output = run_file_with_input("parse", ("g.pl", grammar), &options, "stop\ngo\n");
    assert_eq!(output.lines(), ["unknown", "1"]);
}

#[test]
fn a_guard_sees_what_an_earlier_clause_has_changed() {
    let program = "
        step(S, _) :- nb_setarg(1, S, 10), fail.
        step(c(N), big) :- N > 5.
        step(c(N), small) :- N =< 5.
        size(Size) :- between(1, 20, _), functor(S, c, 1), arg(1, S, 0), step(S, Size).";
    check(program, "aggregate_all(count, size(big), N)", &["N = 20"]);
}

#[test]
fn an_argument_is_taken_once_though_a_woken_goal_changes_it() {
    let program = "t(X) :- T = f(a), freeze(X, setarg(1, T, b)), arg(1, T, X), z.  z.";
    check(program, "t(X)", &["X = a"]);
}

#[test]
fn shortcuts_do_not_move_a_limit_on_inferences() {
    let program = "
        walk(0, _) :- !.
        walk(N, T) :- arg(1, T, A), arg(1, T, A), M is N - 1, call(walk, M, T).
        least(N) :- between(1, 999, N), call_with_inference_limit(walk(30, f(a)), N, !), !.";
    let least = |options| run_query(options, program, "least(N)").expect_status(0).stdout.clone();
    assert_eq!(least(&[]), least(&["--no-shortcuts"]));
}
