//! Trees, probabilities and pictures from the forest.

use std::process::Command;

use serde_json::Value;

use crate::support::{Output, execute, required, run, run_file, sorted};

fn parse(grammar: &str, options: &[&str]) -> Output {
    run_file("parse", ("g.pl", grammar), options)
}

#[track_caller]
fn check_trees(grammar: &str, sentence: &str, expected: &[&str]) {
    for rules in [&[][..], &["--no-shortcuts"], &["--agenda", "fifo"], &["--strategy", "earley"]] {
        let output = parse(grammar, &[rules, &["-s", sentence, "--format", "bracket"]].concat());
        assert_eq!(sorted(output.lines()), expected, "{rules:?}: {}", output.stderr);
    }
}

fn json(grammar: &str, options: &[&str]) -> Value {
    parse(grammar, &[options, &["--format", "json"]].concat()).json().remove(0)
}

#[track_caller]
fn assert_close(actual: &Value, expected: f64, tolerance: f64) {
    let error = (actual.as_f64().unwrap() - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{actual} is not {expected}");
}

#[test]
fn every_kind_of_rule_makes_a_node() {
    check_trees(
        "s --> a, [x], e, a.  a --> [y] ; [z].  e --> [].",
        "y x z",
        &["(s (a y) x (e) (a z))"],
    );
    check_trees("s(A,C) :- n(A,B), n(B,C).  n([w|R],R).", "w w", &["(s (n w) (n w))"]);
    check_trees(":- dynamic n//0.  s --> n, [b].  n --> [a].", "a b", &["(s (n a) b)"]);
    check_trees("s --> [W], { w(W) }, call(n).  w(a).  n --> [b].", "a b", &["(s a (n b))"]);
    check_trees(
        "s --> '$both', n.  '$both' --> n, n.  n --> [a].",
        "a a a",
        &["(s (n a) (n a) (n a))"],
    );
}

#[test]
fn a_cut_keeps_the_tree_that_it_commits_to() {
    let grammar = "s --> np, [b], !, d.  np --> np, [x].  np --> [y].  d --> \\+ np, [d].";
    check_trees(grammar, "y x b d", &["(s (np (np y) x) b (d d))"]);
}

#[test]
fn pushback_and_other_lists_leave_the_words_in_place() {
    check_trees("s --> peek, n.  peek, [W] --> [W].  n --> [a].", "a", &["(s (peek) (n a))"]);
    check_trees("s --> { phrase(n, [z]) }, n, [b].  n --> [_].", "a b", &["(s (n) (n a) b)"]);
}

#[test]
fn the_order_of_selection_does_not_show() {
    let grammar = "s --> np, vp.  vp --> v, np.  np --> [kim].  np --> [lee].  v --> [sees].";
    let options = ["-s", "kim sees lee", "--select", "rightmost", "--format", "bracket"];
    assert_eq!(parse(grammar, &options).lines(), ["(s (np kim) (vp (v sees) (np lee)))"]);
}

#[test]
fn the_dutch_sentence_has_the_same_trees_under_both_control_rules() {
    let trees = |control| {
        let sentence = "frits opzettelijk marie lijkt_te ontwijken";
        let options = ["-s", sentence, "--control", control, "--format", "bracket"];
        run(&[&["parse", "programs/dutch.pl"], &options[..]].concat()).stdout
    };
    let tree = "(x (x frits) (x (x opzettelijk) (x (x marie) (x (x lijkt_te) (x ontwijken)))))\n";
    assert_eq!(trees("memo_first"), tree.repeat(2));
    assert_eq!(trees("leftmost"), tree.repeat(2));
}

#[test]
fn trees_are_drawn_lazily_from_a_vast_forest() {
    let result = json("s --> s, s.  s --> [a].", &["-s", &"a ".repeat(92)]);
    assert!(result["count"].as_str().unwrap().len() > 50);
    let mut trees =
        sorted(result["trees"].as_array().unwrap().iter().map(Value::to_string).collect());
    trees.dedup();
    assert_eq!(trees.len(), 10);
    assert!(trees.iter().all(|tree| tree.matches("(s").count() == 2 * 92 - 1));
}

#[test]
fn a_cyclic_forest_gives_its_smallest_trees_first() {
    let grammar = "s --> s.  s --> [a].";
    let output = parse(grammar, &["-s", "a", "--trees", "3"]);
    assert_eq!(output.lines(), ["infinite", "(s a)", "(s (s a))", "(s (s (s a)))"]);
    let endless = parse(grammar, &["-s", "a", "--trees", "all", "--format", "json"]);
    endless.expect_status(2).expect_message(&["infinitely many trees"]);
}

#[test]
fn a_tree_may_be_as_deep_as_its_sentence_is_long() {
    const LENGTH: usize = 50_000;
    let sentence = "a ".repeat(LENGTH);
    for (format, node) in [("bracket", "(s"), ("dot", "\"s\""), ("svg", ">s<"), ("latex", "{s}")] {
        let output = parse("s --> s, [a].  s --> [a].", &["-s", &sentence, "--format", format]);
        assert_eq!(output.expect_status(0).stdout.matches(node).count(), LENGTH, "{format}");
    }
}

#[test]
fn the_best_trees_come_in_order_and_sum_to_the_sentence() {
    let grammar = "
        s --> s, [p], { earlog:weight(0.2) }.
        s --> n, { earlog:weight(4/5) }.
        n --> n, [p], { earlog:weight(0.3) }.
        n --> [n], { earlog:weight(0.7) }.";
    let result = json(grammar, &["-s", "n p p", "--best", "5"]);
    let expected = [
        ("(s (n (n (n n) p) p))", 0.56 * 0.09),
        ("(s (s (n (n n) p)) p)", 0.56 * 0.06),
        ("(s (s (s (n n)) p) p)", 0.56 * 0.04),
    ];
    assert_eq!(result["best"].as_array().unwrap().len(), expected.len());
    for (best, (tree, probability)) in result["best"].as_array().unwrap().iter().zip(expected) {
        assert_eq!(best["tree"], tree);
        assert_close(&best["probability"], probability, 1e-12);
        assert_close(&best["log_probability"], probability.ln(), 1e-12);
    }
    assert_close(&result["probability"], 0.56 * 0.19, 1e-12);
}

#[test]
fn a_long_sentence_does_not_underflow() {
    let grammar = "s --> s, [a], { earlog:weight(0.001) }.  s --> [].";
    let sentence = "a ".repeat(2000);
    let result = json(grammar, &["-s", &sentence, "--best", "1"]);
    assert_close(&result["log_probability"], 2000.0 * 0.001_f64.ln(), 1e-12);
    assert_close(&result["best"][0]["log_probability"], 2000.0 * 0.001_f64.ln(), 1e-12);
    assert_eq!(
        parse(grammar, &["-s", &sentence, "--trees", "0"]).lines(),
        ["1", "probability 1e-6000"]
    );
}

#[test]
fn the_weights_of_endless_derivations_sum_to_their_limit() {
    let inside = |rules: &[(&str, f64)], sentence| {
        let rule = |(body, weight): &(&str, f64)| {
            format!("s --> {body}, {{ earlog:weight({weight:?}) }}.\n")
        };
        json(&rules.iter().map(rule).collect::<String>(), &["-s", sentence])["probability"].clone()
    };
    // A geometric series, and the least roots of x = p·x² + q.
    assert_close(&inside(&[("s", 0.999), ("[a]", 0.0005)], "a"), 0.5, 1e-9);
    assert_close(&inside(&[("s, s", 0.5), ("[]", 0.25)], ""), 1.0 - 0.5_f64.sqrt(), 1e-12);
    assert_close(&inside(&[("s, s", 0.75), ("[]", 0.25)], ""), 1.0 / 3.0, 1e-12);
    assert_close(&inside(&[("s, s", 0.5), ("[]", 0.5)], ""), 1.0, 1e-6);
    assert_eq!(inside(&[("s", 1.0), ("[a]", 0.5)], "a"), "infinite");
    assert_eq!(inside(&[("s, s", 0.6), ("[]", 0.6)], ""), "infinite");
}

#[test]
fn bad_weights_are_errors() {
    let heavy = parse("s --> s, { earlog:weight(2) }.  s --> [a].", &["-s", "a", "--best", "1"]);
    heavy.expect_status(2).expect_message(&["no best tree"]);
    let negative = parse("s --> [a], { earlog:weight(-1) }.", &["-s", "a"]);
    negative.expect_status(2).expect_message(&["g.pl:1"]);
}

#[test]
fn the_packed_forest_has_each_way_to_build_each_constituent() {
    let output = parse("s --> s, s.  s --> [a].", &["-s", "a a a", "--forest"]);
    let expected = [
        "2",
        "s[0,1] -> \"a\"",
        "s[0,2] -> s[0,1] s[1,2]",
        "s[0,3] -> s[0,1] s[1,3]",
        "s[0,3] -> s[0,2] s[2,3]",
        "s[1,2] -> \"a\"",
        "s[1,3] -> s[1,2] s[2,3]",
        "s[2,3] -> \"a\"",
    ];
    assert_eq!(sorted(output.lines()), expected);
}

const AWKWARD: [&str; 13] =
    ["<b>", "&", "\"", "%", "\\", "$", "_", "(", ")", "&amp;", "\\N", "{[,=", "żółć"];

fn awkward(options: &[&str]) -> String {
    let sentence = AWKWARD.join(" ");
    let output = parse("s --> [].  s --> s, [_].", &[options, &["-s", &sentence]].concat());
    output.expect_status(0).stdout.clone()
}

/// The texts in an SVG image other than labels and captions, as an XML parser reads them.
fn words_in(svg: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    let words = texts
        .filter_map(|node| node.text())
        .filter(|text| !text.starts_with('s') && !text.contains(' '));
    sorted(words.map(str::to_owned).collect())
}

#[test]
fn awkward_words_stay_text() {
    let text = awkward(&[]);
    assert!(AWKWARD.iter().all(|word| text.contains(&format!(" {word}"))), "{text}");
    assert_eq!(words_in(&awkward(&["--format", "svg"])), sorted(AWKWARD.to_vec()));

    let penn = awkward(&["--format", "bracket"]).replace("(s", " ").replace(')', " ");
    let penn = penn.replace("-LRB-", "(").replace("-RRB-", ")");
    assert_eq!(penn.split_whitespace().collect::<Vec<_>>(), AWKWARD);

    let latex = awkward(&["--format", "latex"]);
    for word in
        [r"\textless{}b\textgreater{}", r"\&", r"\%", r"\textbackslash{}", r"\$", r"\_", r"\{[,="]
    {
        assert!(latex.contains(&format!("[{{{word}}},")), "{word} in {latex}");
    }
}

#[test]
fn graphviz_renders_awkward_words() {
    let Some(_) = required(Command::new("dot").arg("-V").output().ok(), "Graphviz") else { return };
    for options in [&["--format", "dot"][..], &["--format", "dot", "--forest"]] {
        let rendered = execute(Command::new("dot").arg("-Tsvg"), &awkward(options));
        assert_eq!(words_in(&rendered.expect_status(0).stdout), sorted(AWKWARD.to_vec()));
    }
}

#[test]
fn the_first_rule_is_the_start_in_either_notation() {
    check_trees("s(A,C) :- n(A,B), n(B,C).  n --> [a].", "a a", &["(s (n a) (n a))"]);
    check_trees("pick(X, [X|T], T).  s --> [a].", "a", &["(s a)"]);
}

#[test]
fn an_undefined_parse_is_marked() {
    let grammar = "s --> [a], { undefined }.  s --> [b].";
    assert_eq!(json(grammar, &["-s", "a"])["undefined"], true);
    assert_eq!(json(grammar, &["-s", "b"])["undefined"], Value::Null);
    assert_eq!(parse(grammar, &["-s", "a"]).lines(), ["1", "(s a)", "undefined"]);
}

#[test]
fn a_parse_that_uses_no_weight_has_probability_one() {
    let grammar = "s --> [a].  s --> [b], { earlog:weight(0.5) }.";
    assert_eq!(json(grammar, &["-s", "a"])["probability"], 1.0);
}
