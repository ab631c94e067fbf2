//! Automatic tabling and abstraction: what ends with no directive, and what is left as Prolog.

use crate::support::{check, check_in_order, check_with, count_parses, run_file, run_query};

/// The number of tables that a query opens.
fn tables(program: &str, query: &str) -> u64 {
    let output = run_query(&["--stats", "--format", "json"], program, query);
    let stats: serde_json::Value = serde_json::from_str(&output.expect_status(0).stderr).unwrap();
    stats["tables"].as_u64().unwrap()
}

#[test]
fn left_recursion_is_found_behind_anything_that_reads_no_word() {
    for first in ["( [z] -> [] ; [] )", "\\+ [q]", "{ true }", "empty, empty", "peek(_)"] {
        let grammar =
            format!("a --> {first}, a, [x].  a --> [y].  empty --> [].  peek(W), [W] --> [W].");
        check(&grammar, "phrase(a, [y,x,x])", &["true"]);
    }
    check("a --> ( call(a), [x] ; [y] ).", "phrase(a, [y,x,x])", &["true"]);
}

#[test]
fn left_recursion_is_found_wherever_the_positions_are() {
    let trees = ["T = p(n,p(n,n))", "T = p(p(n,n),n)"];
    let first = "e(S0,S,p(A,B)) :- e(S0,S1,A), S1 = [+|S2], e(S2,S,B).  e([n|S],S,n).";
    check(first, "e([n,+,n,+,n], [], T)", &trees);
    let numbers = "e(p(A,B),I,L) :- e(A,I,J), w(+,J,K), e(B,K,L).  e(n,I,J) :- w(n,I,J).
                   w(n,0,1). w(+,1,2). w(n,2,3). w(+,3,4). w(n,4,5).";
    check(numbers, "e(T, 0, 5)", &trees);
}

#[test]
fn recursion_that_consumes_an_argument_opens_no_table() {
    let program = "
        leaves(t(L,R)) --> leaves(L), leaves(R).
        leaves(l(X)) --> [X].
        count(0, []).
        count(N, [N|T]) :- N > 0, M is N - 1, count(M, T).
        qsort([], R, R).
        qsort([X|Xs], R0, R) :- split(Xs, X, Low, High), qsort(Low, R0, [X|R1]), qsort(High, R1, R).
        split([], _, [], []).
        split([Y|Ys], X, [Y|Low], High) :- Y =< X, split(Ys, X, Low, High).
        split([Y|Ys], X, Low, [Y|High]) :- Y > X, split(Ys, X, Low, High).";
    let query = "phrase(leaves(t(l(2),t(l(3),l(1)))), A), qsort(A, B, []), count(2, C)";
    check_in_order(program, query, &["A = [2,3,1], B = [1,2,3], C = [2,1]"]);
    assert_eq!(tables(program, query), 0);
    // With the tree unbound, the same rule is left recursion.
    check(program, "phrase(leaves(T), [a,b])", &["T = t(l(a),l(b))"]);
}

#[test]
fn an_argument_that_arithmetic_cannot_see_is_generalised() {
    let grammar = "r(X,N,K) --> r(s(X),N,J), [b], { K is J + 1 }.  r(N,N,0) --> [a].";
    check(grammar, "phrase(r(0,N,K), [a,b,b])", &["N = s(s(0)), K = 2"]);
}

#[test]
fn an_argument_that_a_test_can_see_is_kept() {
    let program = ":- table up/2.
                   up(X, X) :- X == s(s(s(s(s(s(s(0))))))).
                   up(X, Y) :- X \\== s(s(s(s(s(s(s(0))))))), up(s(X), Y).";
    check(program, "up(0, Y)", &["Y = s(s(s(s(s(s(s(0)))))))"]);
}

#[test]
fn an_endless_clause_does_not_starve_the_next() {
    let program = ":- table p/1.  p(X) :- between(1, inf, X).  p(last).";
    check_with(&["--max", "1"], program, "p(X), atom(X)", &["X = last"]);
}

#[test]
fn long_rules_cost_no_more_than_cubic_work() {
    let steps = |words: usize| {
        let query = format!("length(L, {words}), maplist(=(a), L), findall(x, phrase(s, L, _), _)");
        let output =
            run_query(&["--stats", "--format", "json"], "s --> s,s,s,s,s.  s --> [a].", &query);
        serde_json::from_str::<serde_json::Value>(&output.stderr).unwrap()["steps"]
            .as_f64()
            .unwrap()
    };
    let growth = steps(160) / steps(80);
    assert!(growth < 9.0, "twice the words took {growth} times the steps");
    // The Fuss-Catalan number C(15,3)/13 of trees with three five-way nodes.
    let grammar = ("five.pl", "s --> s,s,s,s,s.  s --> [a].");
    assert_eq!(count_parses(grammar, &[&"a ".repeat(13)]), ["35"]);
}

#[test]
fn an_untabled_list_over_a_tabled_item_stores_no_growing_list() {
    let program = ":- table top//1, item//1.
                   top(N) --> list(L), [end], { length(L, N) }.
                   list([X|Xs]) --> item(X), list(Xs).
                   list([]) --> [].
                   item(a) --> [a].";
    let query = "length(_A, 20000), maplist(=(a), _A), append(_A, [end], _L), phrase(top(N), _L)";
    // Storing the list at each word would take gigabytes.
    check_with(&["--max-memory", "100M"], program, query, &["N = 20000"]);
}

#[test]
fn an_error_that_only_a_guessed_key_reaches_is_not_the_programs() {
    // `up(s(s(_)), _)` would also match the last clause, which no actual call does.
    let program = ":- table up/2.
                   up(X, done) :- top(X).
                   up(X, Y) :- below(X), up(s(X), Y).
                   up(X, _) :- off(X), Z is foo + 1, Z > 0.
                   top(s(s(s(s(s(s(s(s(0))))))))).
                   below(X) :- top(T), less(X, T).
                   less(0, s(_)).
                   less(s(X), s(Y)) :- less(X, Y).
                   off(s(s(s(s(s(s(s(s(s(s(0))))))))))).";
    check(program, "up(0, Y)", &["Y = done"]);
}

#[test]
fn a_specific_call_reads_only_its_share_of_a_general_table() {
    let program = ":- table p/2 as subsumptive.
                   p(X, Y) :- between(1, 100, X), between(1, 100, Y).
                   p(_, any).
                   p(f(_), open).";
    let query =
        "forall(p(_,_), true), forall(between(1, 100, _X), aggregate_all(count, p(_X,_), 101)),
                 findall(_Y, p(f(a),_Y), _Ys), sort(_Ys, Ys)";
    check(program, query, &["Ys = [any,open]"]);
    check_with(&["--no-shortcuts"], program, query, &["Ys = [any,open]"]);
    // Reading the whole table for each of the hundred calls would take a million steps.
    check_with(&["--max-steps", "300000"], program, query, &["Ys = [any,open]"]);
}

#[test]
fn an_endless_general_table_is_no_precedent_for_a_finite_call() {
    let grammar = ":- table n//1.  n(0) --> [].  n(s(X)) --> n(X).";
    check(grammar, "once(phrase(n(_), [], _)), \\+ phrase(n(s(a)), [], _)", &["true"]);
}

#[test]
fn left_recursion_is_found_through_phrase() {
    check("t --> phrase(t), [a].  t --> [a].", "phrase(t, [a,a,a])", &["true"]);
}

#[test]
fn a_random_number_is_a_side_effect() {
    let program = "d(X) :- X is random(1000000000000).";
    check_with(&["--tabling", "all"], program, "d(_X), d(_Y), _X =\\= _Y", &["true"]);
}

#[test]
fn a_start_symbol_may_be_given_by_its_indicator() {
    let output =
        run_file("parse", ("s.pl", "t --> [b].  s(1) --> [a]."), &["--start", "s//1", "-s", "a"]);
    assert_eq!(output.expect_status(0).lines(), ["1", "(s a)", "A = 1"]);
}

#[test]
fn arguments_that_are_only_passed_on_are_no_positions() {
    let program = "step([_|T], T).  head([X|_], X).
        element(L, _, X) :- head(L, X).
        element(L, K, X) :- step(L, T), element(T, K, X).";
    check(program, "findall(_X, element([a,a,b], k, _X), L)", &["L = [a,a,b]"]);
}

/// The general key would have endless answers.
#[test]
fn a_bounded_counter_is_not_taken_for_endless_growth() {
    let program = ":- table count/2.
        count(N, N) :- nat(N).
        count(N, M) :- le(N, s(s(s(s(s(s(0))))))), count(s(N), M).
        nat(0).  nat(s(X)) :- nat(X).
        le(0, _).  le(s(X), s(Y)) :- le(X, Y).";
    check(program, "aggregate_all(count, count(0, _), N)", &["N = 8"]);
    check(":- table p/1.  p(X) :- q(X), p(f(X)).  q(_).", "p(a)", &["false"]);
}

#[test]
fn nothing_is_abstracted_under_earley_deduction() {
    let grammar = ("g.pl", "r(X,N) --> r(s(X),N), [b].  r(N,N) --> [a].");
    let options = ["--start", "r(0,N)", "-s", "a b b", "--max-steps", "20000", "--strategy"];
    run_file("parse", grammar, &[&options[..], &["lemma"]].concat()).expect_status(0);
    run_file("parse", grammar, &[&options[..], &["earley"]].concat()).expect_status(3);
}

#[test]
fn a_dynamic_predicate_sees_its_arguments_once_it_has_a_rule() {
    let program = ":- dynamic ok/1.  ok(s(s(0))).
                   r(X, N) --> r(s(X), N), [b].
                   r(N, N) --> [a], { ok(N) }.";
    check(program, "phrase(r(0, N), [a,b,b])", &["N = s(s(0))"]);
    // A general key would have `ground/1` fail, and the query end with no answer.
    let query = "phrase(r(0, _), [a,b,b]), assertz((ok(_X) :- ground(_X))),
                 once(phrase(r(0, N), [a,b,b,b,b,b,b,b,b]))";
    check(program, query, &["N = s(s(s(s(s(s(s(s(0))))))))"]);
}
