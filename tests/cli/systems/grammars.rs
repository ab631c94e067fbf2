//! The context-free systems take the built-in parser's grammars, and give its results.

use std::fs;

use serde_json::Value;

use super::{parse_with, trees};
use crate::support::{shared, sorted, utf8};

const TABULAR: [&str; 6] =
    ["earley", "earley-restricted", "cyk", "left-corner", "tabular-shift-reduce", "shift-reduce"];

/// What is said of a sentence, with what has no promised order sorted.
fn settled(mut result: Value) -> Value {
    for field in ["trees", "answers"] {
        if let Some(items) = result.get_mut(field).and_then(Value::as_array_mut) {
            items.sort_by_key(Value::to_string);
        }
    }
    for field in ["probability", "log_probability"] {
        if let Some(number) = result.get_mut(field) {
            *number = format!("{:.9e}", number.as_f64().unwrap()).into();
        }
    }
    result
}

#[track_caller]
fn check(systems: &[&str], grammar: (&str, &str), options: &[&str], sentences: &[&str]) {
    let results = |system: &[&str]| {
        let options = [&[grammar.0, "--trees", "all"], system, options].concat();
        let output = parse_with(&[grammar], &options, sentences);
        assert_eq!(output.stderr, "", "{system:?}");
        output.json().into_iter().map(settled).collect::<Vec<_>>()
    };
    let expected = results(&[]);
    assert_eq!(expected[0]["accepted"], true);
    for system in systems {
        assert_eq!(results(&["--system", system]), expected, "{system}");
    }
}

fn program(name: &str) -> String {
    fs::read_to_string(format!("{}/programs/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Here `np(sg)` and `np(_)` are both predicted, and both find the same phrases.
#[test]
fn a_left_recursive_dcg_with_agreement() {
    let grammar = ("g.pl", &*program("telescope.pl"));
    let sentences =
        ["kim sees the star with a telescope on the hill", "kim see a star", "kim scan item"];
    check(&TABULAR, grammar, &[], &sentences);
    check(&TABULAR, grammar, &["--start", "np(Number)"], &["the stars near a hill", "kim sees"]);
}

#[test]
fn rules_that_repeat_or_subsume_each_other_count_apart() {
    let grammar = "s(X) --> a(X), a(_), b.  a(_) --> c, c.  a(one) --> c, c.  a(one) --> c, c.
        b --> c, [y].  b --> c, [y].  c --> [x].";
    let systems = [&TABULAR[..], &["top-down"]].concat();
    check(&systems, ("g.pl", grammar), &[], &["x x x x x y"]);
}

/// The names that a system uses are still the grammar's to use.
#[test]
fn goals_disjunctions_and_explicit_positions() {
    let grammar = "s(N) --> word(N), ( [and] ; [or] ), rule(M), { M >= N },
            ( { M > 5 } -> [big] ; [] ), node.
        word(N) --> [N], { number(N) }.
        rule(M) --> [M], { lex(M, ok) }.
        lex(M, ok) :- integer(M).
        node(S0, S) :- item(S0, [of|S1]), item(S1, S).
        :- dynamic item//0.
        item --> [x].";
    let sentences = ["3 and 07 big x of x", "3 or 4 x of x", "3 or 2 x of x", "3 or 7 x of x"];
    check(&[&TABULAR[..], &["top-down"]].concat(), ("g.pl", grammar), &[], &sentences);
}

#[test]
fn an_inherited_argument_reaches_a_goal() {
    let grammar = "s --> [N], xs(N).  xs(0) --> [].  xs(N) --> { N > 0, M is N - 1 }, [x], xs(M).";
    check(&["top-down", "earley"], ("g.pl", grammar), &[], &["3 x x x", "2 x"]);
}

#[test]
fn a_delayed_goal_stays_with_its_item() {
    let grammar = "s(X) --> t(X), u(X).  t(X) --> [x], { dif(X, a) }.
        u(_) --> [any].  u(a) --> [a].  u(b) --> [b].";
    check(&TABULAR, ("g.pl", grammar), &[], &["x any", "x a", "x b"]);
}

#[test]
fn a_prediction_that_an_earlier_one_subsumes_is_not_made() {
    let grammar = "s(X) --> s(f(X)), [b].  s(_) --> [a].";
    check(&TABULAR, ("g.pl", grammar), &[], &["a b b", "b"]);
}

#[test]
fn characters() {
    let grammar = r#"e --> e, "+", e.  e --> [C], { code_type(C, digit) }."#;
    check(&TABULAR, ("g.pl", grammar), &["--chars"], &["1+2+3", "1+"]);
}

#[test]
fn probabilities() {
    let grammar = "S -> S S [0.3] | 'a' [0.5] | 'b' S 'b' S [0.2]";
    check(&TABULAR, ("g.pcfg", grammar), &[], &["a b a a b a a", "b"]);
}

#[test]
fn a_feature_grammar() {
    let Some(shared) = shared() else { return };
    for (name, sentence) in
        [("feat0", "the dogs see Kim"), ("simple-sem", "Angus gives a bone to every dog")]
    {
        let grammar =
            fs::read_to_string(shared.join(format!("grammars/book_grammars/{name}.fcfg")));
        check(&TABULAR[..1], ("g.fcfg", &grammar.unwrap()), &[], &[sentence]);
    }
}

#[test]
fn atis_sentences_get_their_published_counts() {
    let Some(folder) = shared().map(|shared| shared.join("grammars/large_grammars")) else {
        return;
    };
    let published = fs::read(folder.join("atis_sentences.txt")).unwrap();
    let published = String::from_utf8_lossy(&published);
    let tests = published.lines().filter(|line| !line.starts_with('#'));
    let (counts, sentences): (Vec<_>, Vec<_>) =
        tests.filter_map(|line| line.split_once(':')).map(|(n, s)| (n.trim(), s)).take(4).unzip();
    let grammar = folder.join("atis.cfg");
    for system in ["earley", "cyk", "left-corner"] {
        let options = [utf8(&grammar), "--system", system, "--count"];
        assert_eq!(parse_with(&[], &options, &sentences).counts(), counts, "{system}");
    }
}

#[test]
fn the_tabular_systems_are_cubic_however_long_the_rules() {
    let grammar = [("g.cfg", "S -> S S | S S S S S | 'a'")];
    for system in ["earley", "cyk", "left-corner"] {
        let steps = |length| {
            let options = ["g.cfg", "--system", system, "--count", "--stats"];
            let output = parse_with(&grammar, &options, &[&"a ".repeat(length)]);
            serde_json::from_str::<Value>(&output.stderr).unwrap()["steps"].as_f64().unwrap()
        };
        let exponent = (steps(48) / steps(24)).log2();
        assert!((2.0..3.4).contains(&exponent), "{system}: {exponent}");
    }
}

#[test]
fn a_rule_that_is_not_context_free_is_shown() {
    let cases = [
        ("s --> t.\nt --> [x], !.", "g.pl:2:1", "has a cut"),
        ("s --> \\+ [y], [x].", "g.pl:1:1", "looks ahead"),
        ("s --> t, [y].\nt, [y] --> [x].", "g.pl:2:1", "looks ahead"),
        ("s --> [x], t.", "g.pl:1:1", "`t//0`, which has no rules"),
    ];
    for (grammar, place, message) in cases {
        let output = parse_with(&[("g.pl", grammar)], &["g.pl", "--system", "cyk"], &["x"]);
        output.expect_status(2).expect_message(&["`cyk` needs context-free rules", place, message]);
    }
}

#[test]
fn each_job_has_the_system() {
    let grammar = [("g.pl", "s ---> [s, s].  s ---> [a].")];
    let options = ["g.pl", "--system", "cyk", "--jobs", "2"];
    let output = parse_with(&grammar, &options, &["a a a", "a", "a a a a"]);
    assert_eq!(output.counts(), ["2", "1", "5"]);
    let expected = vec!["(s (s a) (s (s a) (s a)))", "(s (s (s a) (s a)) (s a))"];
    assert_eq!(trees(&output.json()[0]), sorted(expected));
}
