//! Tabling as its users know it, and tables that are never stale or half-filled.

use serde_json::{Value, json};

use crate::support::{check, check_with, run_file, run_query, sorted};

const CYCLE: &str = "
    :- table path/2.
    path(X, Y) :- path(X, Z), edge(Z, Y).
    path(X, Y) :- edge(X, Y).
    :- dynamic edge/2.
    edge(a, b).  edge(b, c).  edge(c, a).  edge(d, a).
    reach(X, Set) :- setof(Y, path(X, Y), Set).";

const NATURALS: &str = "
    :- table nat/1.
    nat(N) :- nat(M), N is M + 1.
    nat(0).";

/// Enough solutions that the table takes many time slices to complete.
const LONG: &str = "
    :- table upto/1.
    upto(0).
    upto(N) :- upto(M), M < 50000, N is M + 1, \\+ ( trap(N), throw(trapped) ).
    :- dynamic trap/1.
    total(N) :- aggregate_all(count, upto(_), N).";

fn statistic(name: &str, program: &str, query: &str) -> u64 {
    let output = run_query(&["--stats", "--format", "json", "--max-memory", "1G"], program, query);
    let stats: Value = serde_json::from_str(&output.expect_status(0).stderr).unwrap();
    stats[name].as_u64().unwrap()
}

#[track_caller]
fn check_error(program: &str, query: &str, fragments: &[&str]) {
    run_query(&["--timeout", "60"], program, query).expect_status(2).expect_message(fragments);
}

#[test]
fn a_subsumptive_table_serves_its_instances() {
    let subsumptive = CYCLE.replace("path/2.", "path/2 as subsumptive.");
    let query = "forall(path(_, _), true), path(d, c), reach(b, [a,b,c]), \\+ path(a, d)";
    assert_eq!(statistic("tables", &subsumptive, query), 1);
    assert!(statistic("tables", CYCLE, query) > 1);

    let growing = ":- table p/1 as subsumptive.  p(X) :- p(f(X)).  p(f(f(a))).";
    let expected = ["X = a", "X = f(a)", "X = f(f(a))"];
    check_with(&["--tabling", "declared"], growing, "p(X)", &expected);
}

#[test]
fn each_mode_keeps_one_value() {
    let modes = [
        ("min", "1"),
        ("max", "7"),
        ("first", "4"),
        ("last", "2"),
        ("sum", "14"),
        ("lattice(product/3)", "56"),
        ("po(divides/2)", "1"),
    ];
    for (mode, value) in modes {
        let program = format!(
            ":- table p(_, {mode}).
            p(a, 4).  p(b, 5).  p(a, 7).  p(a, 1).  p(a, 2).
            product(X, Y, Z) :- Z is X * Y.
            divides(X, Y) :- Y mod X =:= 0."
        );
        check(&program, "p(K, V)", &[&format!("K = a, V = {value}"), "K = b, V = 5"]);
        check(&program, "member(V, [1,2,4,7,14,56]), p(a, V)", &[&format!("V = {value}")]);
    }
}

#[test]
fn a_moded_table_gives_only_final_values() {
    let program = "
        :- table down(min), above/1.
        down(100000).
        down(N) :- down(M), M > 0, N is M - 1.
        above(N) :- down(N).";
    check(program, "once(down(N))", &["N = 0"]);
    check(program, "above(N)", &["N = 0"]);
}

#[test]
fn a_moded_table_refuses_a_conditional_value() {
    let program = ":- table cost(_, min).  cost(X, 1) :- dif(X, a), member(X, [b, _]).";
    check(program, "cost(b, C)", &["C = 1"]);
    check_error(program, "cost(X, _), X = a", &["merge delayed literal `dif(_A,a)`"]);
}

#[test]
fn a_moded_table_starts_afresh_after_an_exception() {
    let program = ":- table p(sum).  p(1).  p(2) :- flag(calls, N, N + 1), 1 / N > 0.";
    check(program, "catch(p(_), _, true), p(Sum)", &["Sum = 3"]);
}

#[test]
fn negation_and_aggregation_complete_the_table_first() {
    let program = format!(
        "{LONG}
        :- table missing/1, size/1.
        missing(N) :- member(N, [49999, 50001]), \\+ ( upto(M), M =:= N ).
        size(N) :- total(N)."
    );
    check(&program, "missing(N)", &["N = 50001"]);
    check(&program, "size(N)", &["N = 50001"]);
    check(CYCLE, "reach(d, Set), \\+ path(_, d)", &["Set = [a,b,c]"]);
}

#[test]
fn undefined_answers_are_marked() {
    let program = "
        :- table wins/1.
        wins(X) :- move(X, Y), tnot(wins(Y)).
        move(a, b).  move(b, a).  move(c, d).  move(e, c).";
    check(program, "wins(X)", &["X = a, undefined", "X = b, undefined", "X = c"]);
    check(program, "tnot(wins(a))", &["undefined"]);
    check(program, "tnot(wins(e))", &["true"]);
    let each = "call_delays(wins(a), A), call_delays(wins(c), C), call_delays(wins(b), B)";
    check(program, each, &["A = wins(a), C = true, B = wins(b), undefined"]);
    let answers = |query| run_query(&["--format", "json"], program, query).json();
    assert_eq!(answers("wins(a)"), [json!({"bindings": {}, "constraints": [], "undefined": true})]);
    assert_eq!(answers("wins(c)"), [json!({"bindings": {}, "constraints": []})]);
}

#[test]
fn abolished_tables_are_made_again() {
    let program = ":- table p/1.  p(N) :- flag(calls, N, N + 1).  p(last).";
    let query = "findall(X, p(X), A), findall(X, p(X), A), abolish_all_tables, p(1)";
    check(program, query, &["A = [0,last]"]);
    check(CYCLE, "path(d, X), abolish_all_tables, path(X, a)", &["X = a", "X = b", "X = c"]);
    let query = "aggregate_all(count, ( upto(_N), ( _N == 5 -> abolish_all_tables ; true ) ), C)";
    check(LONG, query, &["C = 50001"]);
}

#[test]
fn a_change_invalidates_the_tables_that_depend_on_it() {
    let program = format!("{CYCLE} :- table stuck/1.  stuck(X) :- \\+ path(X, a).");
    let query = "reach(d, A), assertz(edge(c, e)), reach(d, B), retract(edge(a, b)), reach(d, C)";
    check(&program, query, &["A = [a,b,c], B = [a,b,c,e], C = [a]"]);
    check(&program, "stuck(e), asserta(edge(e, d)), \\+ stuck(e)", &["true"]);
    check(&program, "\\+ stuck(d), retractall(edge(d, _)), stuck(d)", &["true"]);

    let program = format!("{CYCLE} :- dynamic other/1.");
    assert_eq!(statistic("tables", &program, "reach(d, S), assertz(other(1)), reach(d, S)"), 1);
}

#[test]
fn a_table_that_is_being_read_keeps_its_answers() {
    let query = "path(d, X), retractall(edge(_, _)), \\+ path(d, _)";
    check(CYCLE, query, &["X = a", "X = b", "X = c"]);
    let query = "forall(( upto(_N), _N < 3 ), assertz(trap(0))), total(T)";
    check(LONG, query, &["T = 50001"]);
}

#[test]
fn a_change_made_inside_a_table_reaches_the_tables_that_it_calls() {
    let program = format!(
        "{CYCLE} :- table both/2.
        both(A, B) :- reach(d, A), assertz(edge(c, e)), reach(d, B)."
    );
    check(&program, "both(A, B)", &["A = [a,b,c], B = [a,b,c,e]"]);
}

#[test]
fn a_table_that_changes_what_it_reads_still_ends() {
    let program = "
        :- dynamic seen/1.
        :- table p/1, fib/2.
        p(0).
        p(N) :- \\+ seen(stop), assertz(seen(p)), p(M), M < 3, N is M + 1.
        fib(N, F) :-
            \\+ seen(stop), assertz(seen(N)),
            ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, G), fib(B, H), F is G + H ).";
    check(program, "p(N)", &["N = 0", "N = 1", "N = 2", "N = 3"]);
    check_with(&["--max-steps", "10000"], program, "fib(60, F)", &["F = 1548008755920"]);
    check(program, "fib(9, _), assertz(seen(stop)), fib(8, _)", &["false"]);
}

#[test]
fn leaving_an_incomplete_table_leaves_later_goals_right() {
    for early in [
        "upto(_), !",
        "once(upto(_))",
        "\\+ \\+ upto(_)",
        "findall(_N, limit(20000, upto(_N)), _)",
        "catch(( upto(_N), _N > 100, throw(enough) ), enough, true)",
        "assertz(trap(30000)), catch(total(_), trapped, true), retract(trap(_))",
    ] {
        check(LONG, &format!("{early}, total(T)"), &["T = 50001"]);
    }
    let again = "assertz(trap(9)), catch(total(_), A, true), catch(total(_), B, true)";
    check(LONG, again, &["A = trapped, B = trapped"]);
}

#[test]
fn a_query_cut_short_leaves_later_queries_right() {
    let text = format!("{LONG} ?- upto(_). ?- total(T).");
    let output = run_file("run", ("long.pl", &text), &["--max", "1"]);
    assert_eq!(output.answers_by_query(), [["true"], ["T = 50001"]]);

    let text = format!("{NATURALS} ?- nat(N), N < 0. ?- findall(_N, limit(3, nat(_N)), L).");
    let output = run_file("run", ("endless.pl", &text), &["--max-steps", "100000"]);
    assert_eq!(output.expect_status(3).lines().last(), Some(&"L = [0,1,2]"));
}

#[test]
fn a_catch_around_a_recursive_call_still_catches() {
    let program = "
        :- table p/1, q/1.
        p(0).
        p(N) :- catch(catch(step(_), other, fail), reached(M), N is M + 1).
        step(M) :- p(M), M < 3, throw(reached(M)).
        q(0).
        q(N) :- catch(( q(_), N = lost, throw(a) ), a, N = kept).
        :- table r/1.
        r(0).
        r(N) :- catch(r(N), _, fail), throw(outside).";
    check(program, "p(N)", &["N = 0", "N = 1", "N = 2", "N = 3"]);
    check(program, "q(N)", &["N = 0", "N = kept"]);
    check(program, "catch(findall(_N, r(_N), _), Ball, true)", &["Ball = outside"]);
}

#[test]
fn a_cycle_with_no_sound_meaning_is_shown() {
    let program = "
        :- table size/1, part/1, yes/0, no/0, best(min), flip/0, flop/0.
        size(N) :- aggregate_all(count, part(_), N).
        part(N) :- size(N).
        yes :- \\+ no.
        no :- \\+ yes.
        best(2).
        best(1) :- tnot(flip).
        flip :- tnot(flop).
        flop :- best(N), N > 5.";
    check_error(program, "size(_)", &["aggregation through recursion: size(_A) -> part("]);
    check_error(program, "yes", &["negation through recursion: yes -> no -> yes", "tnot/1"]);
    check_error(program, "best(_)", &["aggregation through recursion: best(_A) -> flip"]);
}

#[test]
fn endless_tables_stream_fairly() {
    let program = format!(
        "{NATURALS}
        :- table either/1, pair/2, futile/1, despite/1.
        either(left(N)) :- nat(N).
        either(right(N)) :- between(0, inf, N).
        pair(X, Y) :- nat(X), nat(Y).
        futile(N) :- between(0, inf, N), N < 0.
        despite(N) :- futile(N).
        despite(found)."
    );
    let check = |query, expected| check_with(&["--timeout", "60"], &program, query, expected);
    check("once(( either(_A), _A == left(9) )), once(( either(_B), _B == right(9) ))", &["true"]);
    check("pair(X, Y), X > 20, Y > 20, !, fail", &["false"]);
    check("once(despite(X))", &["X = found"]);
    let output = run_query(&["--max", "3", "--timeout", "60"], &program, "nat(N)");
    assert_eq!(sorted(output.expect_status(0).lines()), ["N = 0", "N = 1", "N = 2"]);
}

/// Quadratic work at this length would run into the guard against hangs.
#[test]
fn long_chains_of_tables_take_linear_work() {
    const LENGTH: u64 = 100_000;
    let program = format!(
        ":- table plain/1, negated/1, refuted/1, collected/1, cheapest(_, min), ring/1, game/1,
            unfounded/1, founded/1.
        next(N, M) :- N < {LENGTH}, M is N + 1.
        around(N, M) :- M is (N + 1) mod {LENGTH}.
        plain(N) :- next(N, M) -> plain(M) ; true.
        negated(N) :- next(N, M) -> \\+ negated(M) ; true.
        refuted(N) :- next(N, M) -> tnot(refuted(M)) ; true.
        collected(N) :- next(N, M) -> findall(x, collected(M), [x]) ; true.
        cheapest(N, C) :- around(N, M), cheapest(M, D), C is D + 1.
        cheapest(0, 0).
        ring(N) :- around(N, M), ring(M).
        game(N) :- around(N, M), tnot(game(M)), M > 0.
        unfounded(N) :- around(N, M), tnot(founded(M)), M > 0.
        unfounded(N) :- unfounded(N).
        founded(N) :- tnot(unfounded(N))."
    );
    for query in [
        "plain(0)",
        "negated(0)",
        "refuted(0)",
        "collected(0)",
        "cheapest(1, 99999)",
        "\\+ ring(0)",
        "call_delays(game(0), true)",
        "call_delays(founded(0), true)",
    ] {
        let steps = statistic("steps", &program, query);
        assert!((LENGTH..20 * LENGTH).contains(&steps), "{query}: {steps} steps");
    }
}

#[test]
fn a_goal_that_is_passed_on_keeps_its_one_module() {
    let program = "
        :- meta_predicate closure(2, ?, ?), outer(0, -), inner(0, -).
        :- table closure/3.
        closure(G, X, Y) :- closure(G, X, Z), call(G, Z, Y).
        closure(G, X, Y) :- call(G, X, Y).
        edge(1, 2).  edge(2, 1).
        outer(G, Seen) :- inner(G, Seen).
        inner(G, G).";
    for rules in [&["--max-steps", "10000"][..], &["--max-steps", "10000", "--agenda", "fifo"]] {
        check_with(rules, program, "closure(edge, 1, Y)", &["Y = 1", "Y = 2"]);
    }
    check(program, "outer(foo, Seen)", &["Seen = user:foo"]);
}

/// The values are SWI-Prolog's.
#[test]
fn several_modes_are_merged_apart() {
    let program = ":- table s(_, min, max, sum).  s(k, N, N, N) :- member(N, [3, 1, 5]).";
    check(program, "s(k, Min, Max, Sum)", &["Min = 1, Max = 5, Sum = 9"]);
}

#[test]
fn only_the_same_value_settles_a_doubt_about_the_best() {
    let program = ":- table p(min), q(min).  p(1) :- undefined.  p(2).  q(1) :- undefined.  q(1).";
    for options in [&[][..], &["--no-shortcuts"]] {
        check_with(options, program, "p(X)", &["X = 1, undefined"]);
        check_with(options, program, "q(X)", &["X = 1"]);
    }
}

/// Each table waits on thousands of others. A(3, n) is 2^(n+3) - 3.
#[test]
fn a_deep_and_wide_recursion_completes() {
    let ackermann = ":- table a/3.
        a(0, N, R) :- R is N + 1.
        a(M, 0, R) :- M > 0, K is M - 1, a(K, 1, R).
        a(M, N, R) :- M > 0, N > 0, K is M - 1, J is N - 1, a(M, J, X), a(K, X, R).";
    check(ackermann, "a(3, 15, R)", &["R = 262141"]);
}

#[test]
fn dynamic_rules_mean_the_same_once_they_are_read_often() {
    let program = ":- dynamic sign/2, n/1.
        sign(X, negative) :- X < 0, !.
        sign(X, S) :- ( X =:= 0 -> S = zero ; S = positive ).
        n(1).  n(2).
        read :- forall(between(1, 2000, X), ( sign(X, _), n(_) )).";
    let signs = "read, findall(_S, (member(_X, [-1,0,1]), sign(_X, _S)), L)";
    check(program, signs, &["L = [negative,zero,positive]"]);
    check(program, "read, asserta((sign(1, one) :- !)), sign(1, S)", &["S = one"]);
    let update =
        "read, findall(_X, (n(_X), retractall(n(2)), assertz(n(3))), A), findall(_Y, n(_Y), B)";
    check(program, update, &["A = [1,2], B = [1,3,3]"]);
}
