//! `library(clpfd)`: against enumeration, against SWI-Prolog, and what its answers show.

use crate::builtins::compare_with_swipl;
use crate::support::{check, check_with, run_query};

const IMPORT: &str = ":- use_module(library(clpfd)).\n";

fn ask(query: &str, expected: &[&str]) {
    check(IMPORT, query, expected);
}

/// `fd/random.pl` prints each problem that it gets wrong, and then how many had a solution.
fn agrees_with_enumeration(kind: &str) {
    let output = run_query(&[], include_str!("fd/random.pl"), &format!("check({kind}, 1, 600)"));
    let [count, "true"] = output.expect_status(0).lines()[..] else { panic!("{}", output.stdout) };
    let solvable: u32 = count.strip_suffix(" solvable").unwrap().parse().unwrap();
    assert!((150..450).contains(&solvable), "{solvable}");
}

#[test]
fn labeling_finds_what_enumeration_does() {
    agrees_with_enumeration("labeling");
}

#[test]
fn unification_accepts_what_enumeration_does() {
    agrees_with_enumeration("unifying");
}

#[test]
fn optimising_sorts_the_solutions_by_cost() {
    agrees_with_enumeration("optimising");
}

#[test]
fn projection_and_entailment_lose_and_add_no_solution() {
    agrees_with_enumeration("tabling");
}

#[test]
fn values_errors_and_order_match_swipl() {
    compare_with_swipl("clpfd", "use_module(library(clpfd))");
}

#[test]
fn an_answer_shows_what_is_known_of_its_variables() {
    ask("X in 1..9, X #> 6", &["X in 7..9"]);
    ask("X #= _Y + 1, _Y #= _Z + 1, _Z #> 0", &["X in 3..sup"]);
    ask("X #< _Y, _Y #< Z", &["X#=<Z-2"]);
    ask("X #= 2 * _", &["X#=2*_A"]);
    ask("X #= 3 * _Y, _Y in 0..2", &["X in 0\\/3\\/6"]);
    ask("X #> Y, Y #> X", &["false"]);
    ask("X #> 0 #<==> _", &["X in inf..sup"]);
}

#[test]
fn the_order_of_posting_does_not_show() {
    let shown = ["X in 1..4, Y in 2..5, X#<Y, X+Y#\\=6"];
    ask("[X,Y] ins 1..5, X #< Y, X + Y #\\= 6, X #=< Y + 3", &shown);
    ask("f(X,Y) = _, 12 #\\= 2*Y + 2*X, Y #>= X + 1, [Y,X] ins 1..5", &shown);
}

#[test]
fn constraints_that_no_answer_shows_must_still_have_a_solution() {
    let program = format!(
        "{IMPORT}:- table holes/1.
        holes(N) :- member(N, [2,3]), length(Xs, 3), Xs ins 1..N, all_different(Xs)."
    );
    check(&program, "holes(N)", &["N = 3"]);
}

#[test]
fn the_operators_come_only_with_the_import() {
    check("", "current_op(_, _, #=)", &["false"]);
    check(":- use_module(library(clpz)).", "#X #= 1 + 2", &["X = 3"]);
}

#[test]
fn a_programs_own_definitions_come_first() {
    let program = format!(
        "{IMPORT}sum(_, _, mine).  _ in _ :- fail.  _ #< _.
        :- table p/1.
        p(X) :- [X] ins 1..3, 2 #< 1."
    );
    check(&program, "sum(a, b, S), p(X), X #> 2", &["S = mine, X = 3"]);
}

#[test]
fn maplist_takes_as_many_lists_as_a_task_has_parts() {
    let program = "five(A, B, C, D, t(A,B,C,D)).  six(A, B, C, D, E, t(A,B,C,D,E)).";
    check(program, "maplist(five, [1], [2], [3], [4], L)", &["L = [t(1,2,3,4)]"]);
    check(program, "maplist(six, [1], [2], [3], [4], [5], L)", &["L = [t(1,2,3,4,5)]"]);
}

#[test]
fn a_compiled_comparison_is_the_same_as_a_called_one() {
    let program = format!(
        "{IMPORT}compiled(A, B, X) :- X #= A * B + A // B - (A << 58).
        called(A, B, X) :- G = (X #= A * B + A // B - (A << 58)), call(G).
        outcome(G, X, O) :- catch(findall(X, G, O), error(O, _), true).
        differ(A, B) :- Values = [0, 1, -7, 1.5, a, 2^60, 1+2], member(A, Values), member(B, Values),
            outcome(compiled(A, B, X), X, P), outcome(called(A, B, X), X, Q), P \\== Q."
    );
    check(&program, "differ(A, B)", &["false"]);
    check(&program, "compiled(1, 2, X)", &["X = -288230376151711742"]);
}

#[test]
fn a_variable_is_shared_with_delayed_literals() {
    ask("freeze(X, Y = woken), X in 1..2, X #> 1", &["X = 2, Y = woken"]);
    ask("dif(X, Y), X #= Y + Z, Z = 0", &["false"]);
    ask("freeze(X, true), Y in 1..2, X = Y, X #\\= 1", &["X = 2, Y = 2"]);
}

#[test]
fn a_huge_domain_costs_no_more_than_a_small_one() {
    let query = "X in 0..1000000000000000000, Y #= X + 1, X #\\= 7, Y mod 10 #= 8, \
                 once(labeling([min(Y)], [X]))";
    check_with(&["--max-steps", "5000"], IMPORT, query, &["X = 17, Y = 18"]);
}

#[test]
fn all_distinct_does_not_list_a_huge_domain() {
    let query = "_X in 1..2, _Y in 1..2, Z in 0..1000000000000, all_distinct([_X,_Y,Z])";
    ask(&format!("{query}, fd_dom(Z, D), Z = 0"), &["Z = 0, D = 0\\/3..1000000000000"]);
}

#[test]
fn endless_propagation_obeys_the_limits() {
    let query = "[X,Y] ins 0..1000000000000000000, X #> Y, Y #> X";
    run_query(&["--max-steps", "100"], IMPORT, query).expect_status(3);
}

#[test]
fn a_long_propagation_is_resumed() {
    ask("[X,Y] ins 0..60000, X #> Y, Y #> X", &["false"]);
    ask("[X,Y] ins 0..60000, X #> Y, Y #>= X + Z, Z in -1..0, Z = 0", &["false"]);
}

#[test]
fn deep_shared_and_cyclic_expressions_are_safe() {
    let program = format!(
        "{IMPORT}deep(0, E, E) :- !.  deep(N, E0, E) :- M is N - 1, deep(M, 1 + E0, E).
        shared(0, E, E) :- !.  shared(N, E0, E) :- M is N - 1, shared(M, E0 + E0, E)."
    );
    check(&program, "deep(50000, X, _E), _E #= 50001", &["X = 1"]);
    check(&program, "shared(70, X, _E), _E #= 2^71", &["X = 2"]);
    let cyclic = "catch((_E = _E + 1, _ #= _E), error(F, _), true)";
    check(&program, cyclic, &["F = representation_error(acyclic_term)"]);
}
