//! Dense grammars, the best tree, surprisal and next words. The values are worked by hand.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Output, execute, required, run_file, run_file_with_input, shared, utf8};

const ATTACHMENT: (&str, &str) = (
    "pp.pcfg",
    "S -> NP VP [1.0]
     NP -> NP PP [0.2] | 'kim' [0.5] | 'stars' [0.3]
     VP -> 'sees' NP [0.6] | VP PP [0.3] | 'sleeps' [0.1]
     PP -> 'with' NP [1.0]",
);

fn report(command: &str, grammar: (&str, &str), options: &[&str]) -> Value {
    let output = run_file(command, grammar, &[options, &["--format", "json"]].concat());
    assert!(output.status < 2, "{output:?}");
    output.json().remove(0)
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    let is_near = |it: f64| (it - expected).abs() <= 1e-9 * expected.abs();
    assert!(found.as_f64().is_some_and(is_near), "{found} is not {expected}");
}

fn on_line(grammar: (&str, &str), options: &[&str], sentence: &str) -> Output {
    run_file_with_input("parse", grammar, options, sentence)
}

#[test]
fn a_grammar_is_read_as_nltk_prints_it() {
    let text = "Grammar with 6 productions (start state = S)
        NP|<JJ-NN> -> 'old' 'dog' [1.0]
        S -> PRP$ NP|<JJ-NN> '' # [1.0]
        PRP$ -> 'my' [0.5]
        PRP$ -> '1\\\\/2' [0.5]
        '' -> \"''\" [1.0]
        # -> '#' [1.0]";
    let output = run_file("parse", ("g.pcfg", text), &["--viterbi", "-s", "1\\/2 old dog '' #"]);
    assert_eq!(output.lines(), ["(S (PRP$ 1\\/2) (NP|<JJ-NN> old dog) ('' '') (# #)) p=0.5"]);
}

#[test]
fn a_category_may_have_the_name_of_a_control_construct() {
    for name in [",", ";", ":", "=", "*->", "is", "call", "-", "<"] {
        let text = format!(
            "Grammar with 4 productions (start state = S)
            S -> A {name} 'x' A\n{name} -> 'b'\n{name} -> {name} {name}\nA -> 'a'"
        );
        let parse = |options: &[&str]| run_file("parse", ("g.cfg", &text), options);
        // Three words have two bracketings.
        for route in ["--count", "--trees=0", "--no-shortcuts", "--select=rightmost"] {
            assert_eq!(parse(&[route, "-s", "a b b b x a"]).lines()[0], "2", "{name} {route}");
        }
        let tree = format!("(S (A a) ({name} c) x (A a))");
        assert_eq!(parse(&["--tagged", "-s", &format!("a c/{name} x a")]).lines(), ["1", &tree]);
    }
}

#[test]
fn viterbi_gives_the_best_tree_alone_by_any_route() {
    let best = "(S (NP kim) (VP (VP sees (NP stars)) (PP with (NP kim))))";
    for route in [&[][..], &["--no-shortcut", "fold"], &["--agenda", "fifo"], &["--beam", "1e-3"]] {
        let options = [route, &["--viterbi", "-s", "kim sees stars with kim"]].concat();
        let found = report("parse", ATTACHMENT, &options);
        assert_eq!(found["best"][0]["tree"], best);
        assert_near(&found["best"][0]["probability"], 0.0135);
        assert!(found.get("count").is_none() && found.get("probability").is_none(), "{found}");
    }
    let output = run_file("parse", ATTACHMENT, &["--viterbi", "-s", "kim kim", "-s", "lee"]);
    assert_eq!(output.expect_status(1).expect_message(&["`lee`"]).lines(), ["no parse"; 2]);
}

#[test]
fn a_beam_may_lose_the_best_tree_but_not_the_last() {
    let text = "S -> A 'c' [0.01] | B 'c' [0.79] | B 'd' [0.2]
                A -> 'a' 'b' [1.0]
                B -> 'a' 'b' [0.5] | 'b' [0.5]";
    let options = ["--viterbi", "--beam", "1", "-s", "a b c", "-s", "a b d"];
    let output = run_file("parse", ("g.pcfg", text), &options);
    assert_eq!(output.lines(), ["(S (A a b) c) p=0.01", "(S (B a b) d) p=0.1"]);
}

#[test]
fn the_treebank_gives_the_values_of_exact_cky() {
    let Some(shared) = shared() else { return };
    let python = Command::new("python3").args(["-c", "import nltk"]).output();
    let Some(_) = required(python.ok().filter(|it| it.status.success()), "NLTK") else { return };
    let (folder, treebank) = (tempfile::tempdir().unwrap(), shared.join("treebank"));
    execute(Command::new("python3").arg(treebank.join("induce.py")).arg(folder.path()), "")
        .expect_status(0);
    let read = |path: std::path::PathBuf| std::fs::read_to_string(path).unwrap();
    let expected: Value = serde_json::from_str(&read(treebank.join("expected.json"))).unwrap();
    let sentences = folder.path().join("sentences.txt");
    for name in ["plain", "markov"] {
        let grammar = read(folder.path().join(format!("{name}.pcfg")));
        let options =
            ["--viterbi", "--unknown", "<unk>", "--format=json", "--sentences", utf8(&sentences)];
        let results = run_file("parse", ("g.pcfg", &grammar), &options).expect_status(0).json();
        assert_eq!(results.len(), 60);
        for (result, value) in results.iter().zip(expected[name].as_array().unwrap()) {
            let [found, value] = [&result["best"][0]["log_probability"], value].map(Value::as_f64);
            assert!((found.unwrap_or(1.0) - value.unwrap_or(1.0)).abs() < 1e-6, "{result}");
        }
    }
}

#[test]
fn tags_unknown_words_and_longer_terminals_are_read_as_the_tables_read_them() {
    let grammar =
        ("g.pcfg", "S -> N 'wins' [1.0]\nN -> 'new york' [0.5] | 'new' [0.25] | '?' [0.25]");
    for (input, tree) in [
        (&["--tagged", "-s", "x/N wins"][..], "(S (N x) wins) p=1"),
        (&["--unknown", "?", "-s", "x wins"], "(S (N x) wins) p=0.25"),
        (&["--any", "*", "-s", "new york *"], "(S (N new york) wins) p=0.5"),
        (&["--input", "json", "-s", r#"["new york","wins"]"#], "(S (N new york) wins) p=0.5"),
    ] {
        assert_eq!(run_file("parse", grammar, &[input, &["--viterbi"]].concat()).lines(), [tree]);
    }
    let next = report("next", grammar, &["-s", "new"]);
    assert_eq!(next["next"][0]["word"], "york");
    assert_near(&next["next"][0]["probability"], 2.0 / 3.0);
    let found = report("parse", grammar, &["--surprisal", "--unknown", "?", "-s", "x wins"]);
    assert_near(&found["words"][0]["surprisal"], 2.0);
    run_file("next", grammar, &["--tagged"]).expect_status(2).expect_message(&["a tag"]);
}

/// The Catalan numbers pass 2^53 at 32 words, and 2^512 at 264.
#[test]
fn large_counts_are_exact_and_need_no_forest() {
    let mut catalan = earlog::BigInt::from(1);
    for words in 1..=266_u32 {
        if [30, 31, 32, 33, 70, 266].contains(&words) {
            let sentence = "a ".repeat(words as usize);
            let output = on_line(
                ("g.pl", "s --> s, s.  s --> [a]."),
                &["--count", "--max-memory", "60M"],
                &sentence,
            );
            assert_eq!(output.lines(), [catalan.to_string()], "{output:?}");
        }
        catalan = catalan * (4 * words - 2) / (words + 1);
    }
}

#[test]
fn long_sentences_take_linear_steps_and_do_not_underflow() {
    let sentence = "a ".repeat(5000);
    for rules in ["S -> S 'a' [0.001] | 'a' [0.999]", "S -> 'a' S [0.001] | 'a' [0.999]"] {
        let limited = ["--format=json", "--max-steps", "200000"];
        let found = |more: &str| {
            on_line(("g.pcfg", rules), &[&limited[..], &[more]].concat(), &sentence)
                .json()
                .remove(0)
        };
        let (whole, prefix) = (4999.0 * 0.001_f64.ln() + 0.999_f64.ln(), 4999.0 * 0.001_f64.ln());
        assert_near(&found("--viterbi")["best"][0]["log_probability"], whole);
        let with_words = found("--surprisal");
        assert_near(&with_words["log_probability"], whole);
        assert_near(&with_words["words"][4999]["log_prefix_probability"], prefix);
    }
}

#[test]
fn the_limits_hold_with_no_forest() {
    let (grammar, sentence) = (("g.pcfg", "S -> S S [0.4] | 'a' [0.6]"), "a ".repeat(4000));
    for option in ["--count", "--viterbi", "--surprisal"] {
        let output =
            on_line(grammar, &[option, "--max-steps", "20000"], &format!("{sentence}\na a"));
        assert_eq!(output.expect_status(3).lines()[0], "unknown");
        assert_ne!(output.lines()[1], "unknown");
    }
}

#[test]
fn the_forest_has_weights_and_inside_values() {
    let cycle = ("g.pcfg", "S -> A [1.0]\nA -> A [0.2] | 'a' [0.4] | 'b' [0.4]");
    let output = run_file("parse", cycle, &["--forest", "-s", "a"]);
    for line in [
        "S[0,1] -> A[0,1]  w=1 inside=0.5",
        "A[0,1] -> A[0,1]  w=0.2 inside=0.5",
        "A[0,1] -> \"a\"  w=0.4 inside=0.5",
    ] {
        assert!(output.lines().contains(&line), "{output:?}");
    }
    let found = report("parse", ATTACHMENT, &["--forest", "-s", "kim sees stars with kim"]);
    assert_near(&found["forest"][0]["inside"], 0.0225);
    let picture = run_file("parse", cycle, &["--forest", "--format=dot", "-s", "a"]).stdout;
    assert!(picture.contains("A[0,1] inside=0.5") && picture.contains("w=0.2"), "{picture}");
    for text in [
        "s --> [a], { earlog:weight(0.5) }.  s --> [a], { earlog:weight(0.5) }.",
        "s --> '$a'.  '$a' --> [a].  '$a' --> '$a', { earlog:weight(0.5) }.",
    ] {
        let output = run_file("parse", ("g.pl", text), &["--forest", "-s", "a"]);
        assert_eq!(output.expect_message(&["would not add up"]).lines()[1], "s[0,1] -> \"a\"");
    }
}

#[test]
fn a_prefix_sums_over_left_recursion() {
    let found = report("parse", ATTACHMENT, &["--surprisal", "-s", "kim sees stars kim sees"]);
    for (place, value) in [5.0 / 8.0, 3.0 / 7.0, 9.0 / 56.0, 0.0, 0.0].into_iter().enumerate() {
        assert_near(&found["words"][place]["prefix_probability"], value);
    }
    assert_near(&found["words"][0]["surprisal"], 1.6_f64.log2());
    assert_eq!(
        [3, 4].map(|it| found["words"][it]["surprisal"].clone()),
        [json!("infinite"), Value::Null]
    );
    let next = report("next", ATTACHMENT, &["-s", "kim sees stars"]);
    assert_near(&next["end_probability"], 0.56);
    assert_near(&next["next"][0]["probability"], 0.44);
}

/// With `S -> S S [p]`, the sentences weigh `min(1, (1 - p) / p)` in all.
#[test]
fn mass_that_is_lost_is_no_part_of_a_prefix() {
    for (p, total) in [(0.75, 1.0 / 3.0), (0.5, 1.0), (0.25, 1.0)] {
        let text = format!("S -> S S [{p}] | 'a' [{}]", 1.0 - p);
        let next = report("next", ("g.pcfg", &text), &["-s", "a"]);
        assert_near(&next["prefix_probability"], total);
        assert_near(&next["end_probability"], (1.0 - p) / total);
    }
}

#[test]
fn the_next_word_heeds_arguments_and_features() {
    let agreement = "s(s(A,B)) --> np(N,A), v(N,B).  np(sg,she) --> [she].
        np(pl,A+B) --> np(_,A), [and], np(_,B).  v(N,W) --> [W], { verb(W,N) }.
        verb(sleeps,sg).  verb(sleep,pl).";
    let counter =
        "s --> times(2), [b].  times(0) --> [].  times(N) --> { N > 0, M is N-1 }, [a], times(M).";
    let features = "S[SEM=<?v(?n)>] -> NP[N=?x,SEM=?n] V[N=?x,SEM=?v]\nNP[N=sg,SEM=<she>] -> 'she'
        NP[N=pl,SEM=<both(?a,?b)>] -> NP[SEM=?a] 'and' NP[SEM=?b]
        V[N=sg,SEM=<sleep>] -> 'sleeps'\nV[N=pl,SEM=<sleep>] -> 'sleep'";
    for (grammar, prefix, words) in [
        (("g.pl", agreement), "she and she", &["and", "sleep"][..]),
        (("g.fcfg", features), "she and she", &["and", "sleep"]),
        (("g.fcfg", features), "she", &["and", "sleeps"]),
        (("g.pl", counter), "a a", &["b"]),
        (("g.cfg", "S -> 'a' 'b' | 'a' 'c' Endless\nEndless -> 'c' Endless"), "a", &["b"]),
    ] {
        assert_eq!(run_file("next", grammar, &["-s", prefix]).expect_status(0).lines(), words);
        let stall = report("why-not", grammar, &["-s", &format!("{prefix} z")]);
        assert_eq!(stall["next_words"], json!(words));
    }
    run_file("next", ATTACHMENT, &["-s", "kim lee"])
        .expect_status(1)
        .expect_message(&["no sentence", "word `lee`"]);
}

#[test]
fn where_there_is_no_exact_value_it_says_why() {
    for (text, reason) in [
        ("s --> [a], !.", "has a cut"),
        ("s --> [N], { integer(N) }.", "tests a word"),
        ("s --> [_].", "may be anything"),
        ("s, [b] --> [a].", "looks at the input"),
        ("s --> \\+ [b], [a].", "looks at the input"),
        ("s --> [a], { write(x) }.", "side effect"),
        ("s --> a(N), a(N).  a(0) --> [].  a(s(N)) --> [a], a(N).", "too many categories"),
        ("s --> s, s, { earlog:weight(1) }.  s --> [a].", "add up to infinity"),
    ] {
        run_file("next", ("g.pl", text), &[]).expect_status(2).expect_message(&[reason]);
    }
    let output = run_file("parse", ("g.pl", "s --> [a]."), &["--surprisal", "-s", "a"]);
    output.expect_status(2).expect_message(&["no weights"]);
    let heavy = ("g.pl", "s --> s, { earlog:weight(2) }.  s --> [a].");
    assert_eq!(report("parse", heavy, &["--trees=0", "-s", "a"])["probability"], "infinite");
    run_file("parse", heavy, &["--viterbi", "-s", "a"])
        .expect_status(2)
        .expect_message(&["no best tree"]);
}

#[test]
fn surprisal_is_drawn_as_a_bar_over_each_word() {
    let grammar = ("g.pcfg", "S -> '<a>' B [0.5] | 'c' [0.5]\nB -> '&' [0.125] | 'c' [0.875]");
    let output = run_file("parse", grammar, &["--surprisal", "-s", "<a> &"]);
    assert_eq!(output.lines(), ["1", "<a>     1.00 █", "&       3.00 ███", "probability 0.0625"]);
    let output =
        run_file("parse", grammar, &["--surprisal", "--format=svg", "-s", "<a> &", "-s", "c"]);
    let picture = roxmltree::Document::parse(&output.stdout).unwrap();
    let bars = picture.descendants().filter(|it| it.has_tag_name("g")).map(|bar| {
        let parts: Vec<_> = bar.children().collect();
        (parts[2].text().unwrap(), parts[1].attribute("height").unwrap())
    });
    assert_eq!(bars.collect::<Vec<_>>(), [("<a>", "8.0"), ("&", "24.0"), ("c", "8.0")]);
}

#[test]
fn prefixes_agree_with_genlm_grammar() {
    let probe = Command::new("python3").args(["-c", "import genlm"]).output();
    let Some(_) = required(probe.ok().filter(|it| it.status.success()), "genlm-grammar") else {
        return;
    };
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/conformance/prefixes.py");
    execute(Command::new("python3").args([script, env!("CARGO_BIN_EXE_earlog"), "25"]), "")
        .expect_status(0);
}

#[test]
fn a_terminal_of_several_words_is_split_as_the_sentence_is() {
    let grammar = ("g.pl", "s --> ['San Remo'], [x] ; ['St. Louis'], [y].");
    for (option, prefix, next) in
        [("--lowercase", "SAN REMO", "x"), ("--tokenize", "St. Louis", "y")]
    {
        let output = run_file("next", grammar, &[option, "-s", prefix]);
        assert_eq!(output.expect_status(0).lines(), [next]);
    }
}
