//! A table may replace an endless search, but never changes a finite one. Where Prolog ends, the
//! values are SWI-Prolog's. `random::meaning` tries many more.

use crate::support::{Output, check, check_in_order, check_with, run_file, run_query};

const PARTS: &str = include_str!("../../programs/parts.pl");

const CHAIN: &str = ":- dynamic link/2.
    chain(N) :- forall(between(1, N, I), ( J is I + 1, assertz(link(I, J)) )).
    end(X, Y) :- link(X, Z), end(Z, Y).
    end(X, X).";

/// There are 2^60 paths from 1 to 61, through 180 nodes.
const LADDER: &str = ":- dynamic e/2.
    rung(I, J) :- forall(member(M, [l(I), r(I)]), ( assertz(e(I, M)), assertz(e(M, J)) )).
    ladder(N) :- forall(between(1, N, I), ( J is I + 1, rung(I, J) )).
    p(X, Y) :- e(X, Y).
    p(X, Y) :- e(X, Z), p(Z, Y).";

/// Runs a query that must take far fewer steps than Prolog would.
#[track_caller]
fn quickly(program: &str, query: &str, expected: &str) -> Output {
    let output = run_query(&["--max-steps", "30000000"], program, query);
    assert_eq!(output.lines(), [expected], "{}", output.stderr);
    output
}

#[track_caller]
fn expect_one_warning(output: &Output, predicate: &str) {
    output
        .expect_message(&[&format!(":- table {predicate}."), &format!(":- untabled {predicate}.")]);
    assert_eq!(output.stderr.matches("warning").count(), 1, "{}", output.stderr);
}

#[test]
fn a_finite_search_keeps_its_order_and_repeats() {
    check_in_order(PARTS, "cost(bike, C)", &["C = 20", "C = 15", "C = 20", "C = 15"]);
    let total = format!(":- table total(sum).  total(C) :- cost(bike, C).\n{PARTS}");
    check(&total, "total(C)", &["C = 70"]);
}

#[test]
fn a_long_chain_takes_no_table() {
    check(CHAIN, "chain(200), once(end(1, R))", &["R = 201"]);
    let query = "chain(100000), assertz(link(99999, 100001)), aggregate_all(count, end(1, _), R)";
    check_with(&["--max-memory", "300M"], CHAIN, query, &["R = 100002"]);
}

#[test]
fn a_worklist_is_deep_but_does_not_grow() {
    let program = "
        dfs([], []).
        dfs([leaf(X)|S], [X|Xs]) :- dfs(S, Xs).
        dfs([node(L,R)|S], Xs) :- dfs([L,R|S], Xs).
        comb(N, leaf(c(N))) :- N =:= 0, !.
        comb(N, node(L, leaf(c(N)))) :- M is N - 1, comb(M, L).
        upto(N, Max, L) :-
            freeze(L, ( N > Max -> L = [] ; L = [leaf(N)|T], M is N + 1, upto(M, Max, T) )).";
    let query = "comb(100000, _T), dfs([_T], _L), length(_L, N), _L = [A|_], setarg(1, A, 5)";
    check_with(&["--max-memory", "200M"], program, query, &["N = 100001, A = c(5)"]);
    check(
        program,
        "findall(_N, ( upto(1, 3000, _L), dfs(_L, _X), length(_X, _N) ), R)",
        &["R = [3000]"],
    );
}

#[test]
fn a_repeated_call_is_no_loop_after_an_effect() {
    let program = "
        run(skip).
        run(do(G)) :- call(G).
        run((A, B)) :- run(A), run(B).
        run(if(C, A, _)) :- call(C), run(A).
        run(if(C, _, B)) :- \\+ call(C), run(B).
        run(while(C, B)) :- run(if(C, (B, while(C, B)), skip)).
        below(Max) :- flag(n, N, N), N < Max.
        count :- flag(n, N, N + 1).";
    check(program, "once(run(while(below(5000), do(count)))), flag(n, N, N)", &["N = 5000"]);
}

#[test]
fn the_first_answer_is_prologs_though_a_loop_follows() {
    let program = "e(a, b). e(b, c). e(b, a).  p(X, Y) :- e(X, Z), p(Z, Y).  p(X, X).";
    let query = "aggregate_all(count, p(a, _), N), once(p(a, First))";
    check(program, query, &["N = 3, First = c"]);
    // Prolog would try every path of the ladder first.
    let program = format!("{LADDER}  d(X, Y) :- e(X, Z), d(Z, Y).  d(x, 1).  d(y, 2).");
    let query = "ladder(60), assertz(e(1, y)), assertz(e(y, x)), once(d(1, R))";
    assert_eq!(quickly(&program, query, "R = 1").stderr, "");
}

#[test]
fn a_cut_can_end_a_loop_inside_a_finite_search() {
    let program = "n(X) :- zero(X).  n(X) :- n(Y), next(Y, X).
        zero(0).  next(0, 1).  next(1, 2).
        e(a, b). e(a, b).
        p(X, X) :- once(( n(N), N == 2 )).
        p(X, Y) :- e(X, Z), p(Z, Y).";
    check_in_order(program, "p(a, Y)", &["Y = a", "Y = b", "Y = b"]);
}

/// Prolog gives new answers on many turns of these loops, before the check has seen them.
#[test]
fn answers_given_before_a_loop_is_seen_are_not_given_again() {
    let program = ":- dynamic e/2.
        ring(N) :- forall(between(1, N, I), ( J is I mod N + 1, assertz(e(I, J)) )).
        right(X, Y) :- e(X, Y).  right(X, Y) :- e(X, Z), right(Z, Y).
        left(X, Y) :- e(X, Y).  left(X, Y) :- left(X, Z), e(Z, Y).";
    for closure in ["right", "left"] {
        let all = format!("( between(1, 300, _X), {closure}(_X, _) )");
        check(program, &format!("ring(300), aggregate_all(count, {all}, N)"), &["N = 90000"]);
        let uncut = format!("flag(n, _, 0), forall({all}, flag(n, _M, _M + 1)), flag(n, N, N)");
        check(program, &format!("ring(300), {uncut}"), &["N = 90000"]);
    }
}

#[test]
fn a_cycle_behind_many_paths_needs_no_warning() {
    let query = "ladder(60), assertz(e(1, 1)), aggregate_all(count, p(1, _), R)";
    assert_eq!(quickly(LADDER, query, "R = 181").stderr, "");
    assert_eq!(quickly(LADDER, "ladder(60), \\+ p(1, nowhere)", "true").stderr, "");
}

#[test]
fn too_many_paths_are_tabled_with_one_warning() {
    let query = "ladder(60), aggregate_all(count, p(1, _), A), aggregate_all(count, p(2, _), B)";
    expect_one_warning(&quickly(LADDER, query, "A = 180, B = 177"), "p/2");
    let query = "ladder(60), aggregate_all(count, p(1, 61), N)";
    expect_one_warning(&quickly(LADDER, query, "N = 1"), "p/2");
    // 2^17 paths are few enough. There are 2^(I-1) to each side of rung I, and 2^I past it.
    let query = "ladder(17), aggregate_all(count, p(1, _), N)";
    assert_eq!(quickly(LADDER, query, &format!("N = {}", (1 << 19) - 4)).stderr, "");
}

/// Each call is made once, but gives its caller twice the answers of the call before.
#[test]
fn too_many_repeats_of_few_calls_are_tabled() {
    let program = ":- dynamic before/2.
        move(a, a). move(a, b). move(b, a). move(b, b).
        at(0, a).
        at(T, Y) :- before(T, S), at(S, X), move(X, Y).
        times :- forall(between(1, 60, T), ( S is T - 1, assertz(before(T, S)) )).";
    let query = "times, aggregate_all(count, at(60, _), N)";
    expect_one_warning(&quickly(program, query, "N = 2"), "at/2");
    assert_eq!(quickly(program, "times, \\+ at(60, c)", "true").stderr, "");
}

#[test]
fn growth_is_a_guess_that_warns_only_if_it_could_show() {
    let grammar = "r(X,N) --> r(s(X),N), [b].  r(N,N) --> [a].";
    assert_eq!(quickly(grammar, "phrase(r(0,N), [a,b])", "N = s(0)").stderr, "");
    let query = "aggregate_all(count, phrase(r(0,_), [a,b], _), N)";
    expect_one_warning(&quickly(grammar, query, "N = 2"), "r//2");
}

#[test]
fn the_warnings_advice_is_good() {
    let query = "ladder(60), aggregate_all(count, p(1, _), N)";
    assert_eq!(quickly(&format!(":- table p/2.\n{LADDER}"), query, "N = 180").stderr, "");
    let untabled = format!(":- untabled p/2.\n{LADDER}");
    run_query(&["--max-steps", "3000000"], &untabled, query).expect_status(3);
}

#[test]
fn eager_tabling_gives_sets() {
    let query = "aggregate_all(count, cost(bike, _), N)";
    check_with(&["--tabling", "eager"], PARTS, query, &["N = 2"]);
    check(&format!(":- tabling(eager).\n{PARTS}"), query, &["N = 2"]);
    check(&format!(":- tabling(eager).\n:- untabled cost/2.\n{PARTS}"), query, &["N = 4"]);
    let own = "tabling(X) :- assertz(got(X)).\n:- tabling(mine).\nw(untabled - 1).";
    check(own, "got(X), w(W)", &["X = mine, W = untabled-1"]);
}

#[test]
fn why_proves_the_answers_that_run_gives() {
    let proved = |program: &str, query: &str| {
        run_file("why", ("p.pl", program), &["-q", query]).expect_status(0).stdout.clone()
    };
    assert!(proved(PARTS, "aggregate_all(sum(_C), cost(bike,_C), R)").contains("R = 70"));
    assert!(proved(CHAIN, "chain(200), once(end(1, R))").contains("R = 201"));
    let cyclic = "e(a, b). e(b, a). e(b, c).  p(X, Y) :- e(X, Y).  p(X, Y) :- e(X, Z), p(Z, Y).";
    let proof = proved(cyclic, "p(a, Y), Y == c");
    assert!(proof.contains("e(a,b)") && proof.contains("e(b,c)"), "{proof}");
}

#[test]
fn check_says_what_is_tabled_only_if_it_loops() {
    let output = run_file("check", ("p.pl", PARTS), &[]);
    assert!(output.stdout.contains("only if it loops") && output.stdout.contains("limit/2"));
    for (mode, only_if_it_loops) in [("auto", true), ("eager", false)] {
        let output = run_file("check", ("p.pl", PARTS), &["--format", "json", "--tabling", mode]);
        assert_eq!(output.json()[0]["tabled"][0]["only_if_it_loops"], only_if_it_loops);
    }
}
