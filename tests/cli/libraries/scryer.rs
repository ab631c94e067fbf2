//! Scryer Prolog's libraries. The values of `reif` are those of Neumerkel and Kral's paper.

use crate::support::{check, check_in_order, count_parses, run_file, run_query};

const REIF: &str = ":- use_module(library(reif)).
    is_det(Goal) :- call_cleanup(Goal, Done = true), Done == true.";

#[test]
fn an_undecided_condition_gives_both_cases() {
    let filtered = [
        "X = a, Y = a, Es = [a,a]",
        "X = a, Es = [a], dif(a,Y)",
        "Y = a, Es = [a], dif(a,X)",
        "Es = [], dif(a,X), dif(a,Y)",
    ];
    check_in_order(REIF, "tfilter(=(a), [X,Y], Es)", &filtered);
    check_in_order(REIF, "memberd_t(X, [a,b,a], true)", &["X = a", "X = b"]);
    check_in_order(REIF, "dif(X, a, T)", &["X = a, T = false", "T = true, dif(X,a)"]);
    check_in_order(REIF, "if_((X = a ; X = b), true, fail)", &["X = a", "X = b"]);
    check_in_order(REIF, "if_((X = a, Y = b), true, fail)", &["X = a, Y = b"]);
    check_in_order(REIF, "tmember(=(X), [a,b,a])", &["X = a", "X = b"]);
    check_in_order(
        REIF,
        "cond_t(a = a, X = 1, T), cond_t(a = b, fail, U)",
        &["X = 1, T = true, U = false"],
    );
}

#[test]
fn a_decided_condition_leaves_no_choice_point() {
    check(REIF, "is_det(tpartition(=(a), [a,b,a], Yes, No))", &["Yes = [a,a], No = [b]"]);
    check(
        REIF,
        "is_det(memberd_t(b, [a,b,c], T)), is_det(tmember_t(=(z), [a], U))",
        &["T = true, U = false"],
    );
}

#[test]
fn a_condition_must_give_a_truth_value() {
    let query = "member(_C, [=(maybe), [_]>>true]), catch(if_(_C, true, true), error(E, _), true)";
    check(REIF, query, &["E = type_error(boolean,maybe)", "E = instantiation_error"]);
}

#[test]
fn conditions_are_called_in_their_own_module() {
    let program = ":- module(m, [keep/1]).  :- use_module(library(reif)).
                   small(X, T) :- ( X < 2 -> T = true ; T = false ).  own(yes).
                   keep(L-R) :- tfilter(small, [1,2], L), if_((small(0), small(1)), own(R), fail).";
    check(program, "keep(X)", &["X = [1]-yes"]);
}

#[test]
fn sequences() {
    let program = ":- use_module(library(dcgs)).  twice(X) --> [X, X].";
    check_in_order(program, "phrase((..., [X], ...), [a,b])", &["X = a", "X = b"]);
    let halves = ["A = [], B = [a]", "A = [a], B = []"];
    check_in_order(program, "phrase((seq(A), seq(B)), [a])", &halves);
    check(program, "phrase(seqq([[a],[],[b,c]]), L)", &["L = [a,b,c]"]);
    check(
        program,
        "phrase((phrase(twice, a), phrase(;, [b], [c])), L)",
        &["L = [a,a,b]", "L = [a,a,c]"],
    );
}

#[test]
fn they_must_be_imported_and_can_be_overridden() {
    run_query(&[], "", "phrase(seq(_), [])").expect_status(2).expect_message(&["library(dcgs)"]);
    let program = ":- use_module(library(dcgs)).  seq(mine) --> [].";
    check(program, "phrase((seq(X), seqq([[a]])), [a])", &["X = mine"]);
}

#[test]
fn the_smaller_libraries() {
    let program = ":- use_module([library(between), library(format), library(iso_ext)]).";
    check(
        program,
        "findall(_N, limit(4, gen_int(_N)), L), numlist(2, M)",
        &["L = [0,1,-1,2], M = [1,2]"],
    );
    check(program, "countall(repeat(3), N), once((gen_nat(M), M > 1))", &["N = 3, M = 2"]);
    check(
        program,
        "\\+ bb_get(k, _), bb_put(k, 1), \\+ \\+ bb_b_put(k, 2), bb_get(k, V)",
        &["V = 1"],
    );
    check(
        program,
        "phrase((format_('~w-', [a]), portray_clause_(b)), L)",
        &["L = [a,-,b,'.','\\n']"],
    );
    check("", "list_max([1,3], X), list_min([1,3], Y), can_be(list, [a|_])", &["X = 3, Y = 1"]);
    check("", "catch(can_be(integer, a), error(E, _), true)", &["E = type_error(integer,a)"]);
    check(program, "phrase_to_stream(format_('~a~n', [hi]), user_output)", &["hi", "true"]);
}

#[test]
fn sequences_are_nonterminals_to_the_other_commands() {
    let grammar = ("g.pl", ":- use_module(library(dcgs)).  s --> ..., [b], seq(_).");
    assert_eq!(count_parses(grammar, &["a b b c", "a"]), ["2", "0"]);
    assert!(run_file("check", grammar, &[]).stdout.contains("is offline parsable"));
}
