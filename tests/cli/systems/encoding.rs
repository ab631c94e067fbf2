//! Systems that a user writes, in Shieber, Schabes and Pereira's encoding.

use super::{parse_with, run_with, steps, trees, values};

/// A chart parser with prediction, written for the paper's interpreter.
const CHART: &str = "
    :- ensure_loaded(library(strings)).
    initial_item(edge(0, 0, top(S), [S])) :- startsymbol(S).
    final_item(edge(0, N, top(S), []), S) :- sentencelength(N).
    item_to_key(edge(From, _, _, _), Key) :- hash_term(From, Key).
    inference(guess, [edge(_, To, _, [Cat|_])], edge(To, To, Cat, Body), [(Cat ---> Body)]).
    inference(read, [edge(From, To, Cat, [Next|Rest])], edge(From, On, Cat, Rest),
              [On is To + 1, word(On, Word), lex(Word, Next)]).
    inference(join, [edge(From, Mid, Cat, [Next|Rest]), edge(Mid, To, Next, [])],
              edge(From, To, Cat, Rest), []).";

const SUMS: &str = "
    e(X+Y) ---> [e(X), plus, e(Y)].  e(N) ---> [number(N)].
    lex(+, plus).  lex(N, number(N)) :- integer(N).
    startsymbol(e(_)).";

#[test]
fn a_system_and_a_grammar_need_no_declarations() {
    let files = [("chart.pl", CHART), ("g.pl", SUMS)];
    let output = parse_with(&files, &["g.pl", "--system", "chart.pl"], &["1 + 2 + 3", "1 +"]);
    assert_eq!(values(&output.json()[0], "A"), ["1+(2+3)", "1+2+3"]);
    assert_eq!(output.json()[1]["accepted"], false);
}

#[test]
fn the_system_and_the_grammar_may_be_one_file() {
    let both = format!(":- dynamic word/2, sentencelength/1.\n{CHART}{SUMS}");
    let files = [("both.pl", &*both), ("empty.pl", "")];
    for grammar in ["both.pl", "empty.pl"] {
        let options = [grammar, "--system", "both.pl", "--start", "e(1+X)"];
        let output = parse_with(&files, &options, &["1 + 2 + 3"]);
        assert_eq!(values(&output.json()[0], "X"), ["2+3"], "{grammar}");
    }
}

#[test]
fn a_trigger_counts_nothing() {
    let declared = format!("{CHART}\ntrigger(guess, 1).");
    let files = [
        ("chart.pl", CHART),
        ("declared.pl", &declared),
        ("apart.pl", "trigger(guess, 1)."),
        ("g.cfg", "E -> E '+' E | 'n'"),
    ];
    let count = |options: &[&str]| parse_with(&files, options, &["n + n + n + n"]).counts();
    assert_eq!(count(&["g.cfg", "--system", "chart.pl"]), ["infinite"]);
    assert_eq!(count(&["g.cfg", "--system", "declared.pl"]), ["5"]);
    assert_eq!(count(&["g.cfg", "--system", "declared.pl", "--no-shortcuts"]), ["5"]);
    assert_eq!(count(&["g.cfg", "apart.pl", "--system", "chart.pl"]), ["5"]);
}

#[test]
fn an_item_that_an_earlier_one_subsumes_is_blocked() {
    let system =
        "initial_item(p(_)).  inference(grow, [p(X)], p(f(X)), []).  final_item(p(X), g(X)).";
    let files = [("s.pl", system), ("g.pl", "")];
    let output = parse_with(&files, &["g.pl", "--system", "s.pl"], &["x"]);
    output.expect_status(0).expect_message(&["`p(A)` subsumes `p(f(A))`"]);
    assert_eq!(values(&output.json()[0], "Value"), ["g(_A)"]);
    let options = ["g.pl", "--system", "s.pl", "--blocking", "variant", "--max-steps", "5000"];
    parse_with(&files, &options, &["x"]).expect_status(3);
}

#[test]
fn a_rule_meets_each_tuple_once_under_any_agenda() {
    let system = "initial_item(n(1)).  initial_item(n(2)).  final_item(sum(N), N).
        inference(add, [n(A), n(B), n(C)], sum(N), [N is A + B + C]).";
    for agenda in ["fifo", "lifo", "smallest"] {
        let options = ["g.pl", "--system", "s.pl", "--agenda", agenda];
        let output = parse_with(&[("s.pl", system), ("g.pl", "")], &options, &["x"]);
        assert_eq!(output.counts(), ["8"], "{agenda}");
        assert_eq!(values(&output.json()[0], "Value"), ["3", "4", "5", "6"], "{agenda}");
    }
}

const SPANS: &str = "
    initial_item(I-J) :- word(J, _), I is J - 1.
    inference(join, [I-J, J-K], I-K, []).
    final_item(0-N, _) :- sentencelength(N).";

#[test]
fn a_system_that_builds_no_trees_shows_its_derivations() {
    let output =
        parse_with(&[("s.pl", SPANS), ("g.pl", "")], &["g.pl", "--system", "s.pl"], &["a b c"]);
    assert_eq!(
        trees(&output.json()[0]),
        ["(0-3 (0-1) (1-3 (1-2) (2-3)))", "(0-3 (0-2 (0-1) (1-2)) (2-3))"]
    );
}

#[test]
fn a_trace_has_each_item_with_its_rule_and_antecedents() {
    let args = ["trace", "g.pl", "--system", "s.pl", "-s", "a b c", "--blocked", "--stats"];
    let output = run_with(&[("s.pl", SPANS), ("g.pl", "")], &args);
    let lines: Vec<String> =
        steps(&output).iter().map(|(item, rule, from)| format!("{item} {rule} {from:?}")).collect();
    let axioms = ["0-1 axiom []", "1-2 axiom []", "2-3 axiom []"];
    let joins = ["0-2 join [1, 2]", "1-3 join [2, 3]", "0-3 join [4, 3]", "0-3 join [1, 5]"];
    assert_eq!(lines, [&axioms[..], &joins, &["ans(A) goal [6]"]].concat());
    assert_eq!(output.json()[6]["blocked_by"], 6);
    output.expect_message(&[r#""items":7,"tables":0,"solutions":1,"blocked":1"#]);
}

#[test]
fn why_proves_each_item_once() {
    let system = "initial_item(a).  final_item(c, _).
        inference(first, [a], b, []).  inference(second, [b, a, b], c, []).";
    let output = run_with(
        &[("s.pl", system), ("g.pl", "")],
        &["why", "g.pl", "--system", "s.pl", "-s", "x"],
    );
    let answer = &output.expect_status(0).json()[0];
    let step = |step: &serde_json::Value| {
        format!("{} {} {} {}", step["goal"], step["rule"], step["children"], step["same_as"])
    };
    let steps: Vec<String> = answer["proof"].as_array().unwrap().iter().map(step).collect();
    let expected = [
        r#""c" "second" [2,4,5] null"#,
        r#""b" "first" [3] null"#,
        r#""a" "axiom" [] null"#,
        r#""a" "axiom" [] null"#,
        r#""b" null [] 2"#,
    ];
    assert_eq!(steps, expected);
}

#[test]
fn wrong_actions_still_give_a_tree() {
    let system = ":- use_module(library(systems)).  builds_trees.  final_item(done, _).
        inference(all, [], done, [adjoin, lift(3), node(a, 5), leaf(w), expand(b, 9), foot]).";
    let output =
        parse_with(&[("s.pl", system), ("g.pl", "")], &["g.pl", "--system", "s.pl"], &["x"]);
    assert_eq!(trees(&output.json()[0]), ["(s (a) w)"]);
}

#[test]
fn a_faulty_system_is_told_what_is_wrong() {
    let cases = [
        ("initial_item(a).", "lacks `inference/4`"),
        ("inference(r, [a], b, []).", "lacks `final_item/2`"),
        ("final_item(b, _).  inference(r, a, b, []).", "the rule `r` is not well formed"),
        ("final_item(b, _).  inference(r, [], b, [nowhere]).", "nowhere/0"),
        ("final_item(b, _).  inference(r, [a], b, []).  trigger(r, 2).", "has no antecedent `2`"),
        (
            "final_item(b, _).  inference(r, [], b, []).  item_priority(a, 1).",
            "`b` has no priority",
        ),
        ("final_item(b, _).  inference(r, [], X, [X = f(X)]).", "contains itself"),
        ("final_item(b, _).  inference(r, [], b [].", "s.pl:1:"),
    ];
    for (system, message) in cases {
        let output =
            parse_with(&[("s.pl", system), ("g.pl", "")], &["g.pl", "--system", "s.pl"], &["x"]);
        output.expect_status(2).expect_message(&[message]);
    }
}

#[test]
fn endless_axioms_and_side_conditions_meet_the_limits() {
    for rules in
        ["initial_item(N) :- between(1, inf, N).", "inference(r, [], N, [between(1, inf, N)])."]
    {
        let system = format!("{rules}  inference(q, [a], b, []).  final_item(b, _).");
        let options = ["g.pl", "--system", "s.pl", "--max-steps", "20000"];
        parse_with(&[("s.pl", &system), ("g.pl", "")], &options, &["x"]).expect_status(3);
    }
}

#[test]
fn an_unknown_name_lists_the_systems() {
    let output = parse_with(&[("g.pl", SUMS)], &["g.pl", "--system", "early"], &["1"]);
    output.expect_status(2).expect_message(&[
        "`early`",
        "top-down, shift-reduce, earley, cyk",
        "rosetta",
    ]);
}

#[test]
fn one_engine_takes_several_start_symbols_in_turn() {
    let mut engine = earlog::Engine::new();
    engine.load_system("earley").unwrap();
    engine.load_text("g.pl", "s ---> [t, t].  t ---> [x].  startsymbol(s).").unwrap();
    for (start, count) in [(Some("t"), "0"), (None, "1"), (Some("t"), "0")] {
        assert_eq!(engine.parser(start).unwrap().parse("x x").unwrap().count.to_string(), count);
    }
}
