//! Exact derivation counts, and grammars that need tables or abstraction to end at all.

use crate::support::{check, check_in_order, count_parses, run_file};

const CATALAN_99: &str = "227508830794229349661819540395688853956041682601541047340";

#[test]
fn bracketings_of_a_hundred_words_are_a_catalan_number() {
    let sentences = ["a a a a", &["a"; 100].join(" ")];
    for grammar in [("g.pl", "s --> s, s. s --> [a]."), ("g.cfg", "S -> S S | 'a'")] {
        assert_eq!(count_parses(grammar, &sentences), ["5", CATALAN_99]);
    }
}

#[test]
fn a_cycle_gives_infinitely_many_parses() {
    for grammar in [("g.pl", "s --> s. s --> [a]."), ("g.cfg", "S -> S | 'a'")] {
        assert_eq!(count_parses(grammar, &["a", "a a"]), ["infinite", "0"]);
    }
}

#[test]
fn a_cycle_that_no_parse_uses_does_not_count() {
    let grammar = ("g.cfg", "S -> 'a' | Loop 'b'\nLoop -> Loop | 'a'");
    assert_eq!(count_parses(grammar, &["a", "a b"]), ["1", "infinite"]);
}

#[test]
fn each_placing_of_an_empty_rule_is_a_parse() {
    let grammar = ("g.pl", "s --> o, o, o, [b]. o --> []. o --> [a].");
    assert_eq!(count_parses(grammar, &["b", "a b", "a a b", "a a a b"]), ["1", "3", "3", "1"]);
}

#[test]
fn growing_calls_end_with_no_directive() {
    let program = "r(X,N) --> r(s(X),N), [b].  r(N,N) --> [a].";
    check(program, "phrase(r(0,N), [a,b,b])", &["N = s(s(0))"]);
    check(program, "phrase(r(0,N), [b,a])", &["false"]);
}

#[test]
fn an_untabled_grammar_answers_once_for_each_parse_in_order() {
    let program = "s(X) --> o(X), o(_).  o(none) --> [].  o(one) --> [a].  o(again) --> [a].";
    check_in_order(program, "phrase(s(X), [a])", &["X = none", "X = none", "X = one", "X = again"]);
}

/// The counts here are SWI-Prolog's numbers of solutions.
#[test]
fn what_a_cut_commits_to_counts_once() {
    let rules = "x --> y.  x --> z.  y --> [a].  z --> [a].  e --> [].";
    for start in ["s --> x, !.", "s --> ( x -> [] ; [b] ).", "s --> [a], { once(phrase(x, [a])) }."]
    {
        for extra in ["", ":- table x//0.", ":- table x//0.  x --> x, e."] {
            let grammar = format!("{start}  {extra}  {rules}");
            assert_eq!(count_parses(("cut.pl", &grammar), &["a"]), ["1"], "{grammar}");
        }
    }
    let after = "s --> x, t, x.  t --> x, !.  x --> y.  x --> z.  y --> [a].  z --> [a].";
    assert_eq!(count_parses(("cut.pl", after), &["a a a"]), ["4"]);
}

#[test]
fn a_cut_stops_an_endless_table() {
    let grammar = "s --> x(_), !.  x(0) --> [a].  x(s(N)) --> x(N).";
    assert_eq!(count_parses(("endless.pl", grammar), &["a"]), ["1"]);
}

#[test]
fn a_cut_and_an_aggregate_see_prologs_order_and_repeats() {
    let longest = "s --> l, !.  l --> w, l.  l --> [].  w --> [a].";
    assert_eq!(count_parses(("longest.pl", longest), &[&"a ".repeat(500)]), ["1"]);
    let repeats = "s --> [a], { findall(x, phrase(x, [a]), [_, _]) }.
                   x --> y.  x --> z.  y --> [a].  z --> [a].";
    assert_eq!(count_parses(("repeats.pl", repeats), &["a"]), ["1"]);
}

#[test]
fn a_cut_sees_prologs_first_answer_under_every_strategy() {
    let grammar = "s --> adjectives(_), !, [dog].
                   adjectives([A|As]) --> [A], { adjective(A) }, adjectives(As).
                   adjectives([]) --> [].
                   adjective(big).  adjective(old).";
    for strategy in ["lemma", "earley", "sld"] {
        let options = ["--count", "-s", "big old dog", "--strategy", strategy];
        assert_eq!(run_file("parse", ("g.pl", grammar), &options).lines(), ["1"], "{strategy}");
    }
}

#[test]
fn facts_and_helpers_before_the_first_rule_are_not_the_start_symbol() {
    let rules = "s(A, C) :- connects(john, A, B), connects(runs, B, C).\n";
    let connects = "connects(W, [W|R], R).\n";
    for before in ["", "plural(dog, dogs).\n", "plural(dog, dogs).\nboth(X, Y) :- plural(X, Y).\n"]
    {
        let grammar = [before, connects, rules].concat();
        assert_eq!(count_parses(("g.pl", &grammar), &["john runs", "runs"]), ["1", "0"]);
    }
}
