//! Letter case and punctuation in sentences.

use crate::support::{Output, run, run_file};

const CFG: &str = r#"S -> W S | W
W -> 'the' | 'Kim' | 'may' | 'May' | 'p.m.' | "don't" | "'s" | 'été' | 'well' | '.' | ',' | '-'"#;

fn parse(options: &[&str], sentence: &str) -> Output {
    run_file("parse", ("g.cfg", CFG), &[options, &["-s", sentence]].concat())
}

/// The leaves of the sentence's tree.
fn words(options: &[&str], sentence: &str) -> String {
    let output = parse(options, sentence);
    let leaves = output.expect_status(0).stdout.split("(W ").skip(1);
    leaves.map(|rest| rest.split(')').next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn lowercase_keeps_only_the_capitals_that_the_grammar_needs() {
    assert_eq!(words(&["--lowercase"], "The kim KIM Kim May ÉTÉ"), "the Kim Kim Kim may été");
    let options = ["--chars", "--lowercase", "--count", "-s", "AB"];
    assert_eq!(run_file("parse", ("g.pl", "s --> \"ab\"."), &options).lines(), ["1"]);
}

#[test]
fn tokenize_keeps_the_words_of_the_grammar_whole() {
    assert_eq!(
        words(&["--tokenize"], "Kim's p.m., don’t,the well-May.."),
        "Kim 's p.m. , don't , the well - May . ."
    );
    let output = parse(&["--tokenize", "--format", "json"], "(ill-met), the!");
    assert_eq!(output.json()[0]["unknown_words"], serde_json::json!(["(", "ill-met", ")", "!"]));
}

#[test]
fn tokenize_keeps_numbers_whole() {
    let grammar = ("g.pl", "s(A,B) --> [A,-,B,'.'].");
    let output = run_file("parse", grammar, &["--tokenize", "--trees", "0", "-s", "-3.5-2."]);
    assert_eq!(output.lines(), ["1", "A = -3.5, B = 2"]);
}

#[test]
fn an_unknown_word_is_put_down_to_its_case_or_its_punctuation() {
    for (word, advice) in [
        ("The", "letter case; the grammar has `the`, so try `--lowercase`"),
        ("kim", "the grammar has `Kim`"),
        ("the.", "stuck to it; the grammar has `the` `.`, so try `--tokenize`"),
        ("The,", "`--lowercase --tokenize`"),
        ("don’t", "curly quote"),
        ("the\u{200b}", "a zero-width space (U+200B) in it; the grammar has `the`"),
        ("the\u{200b}well", "a zero-width space"),
        ("\u{200b}", "the word is a zero-width space"),
        ("we\u{ad}ll", "a soft hyphen"),
        ("the?", "has `the` but not `?`"),
    ] {
        parse(&[], word).expect_status(1).expect_message(&[advice]);
        let hint = &parse(&["--format", "json"], word).json()[0]["hints"][0];
        assert!(hint.as_str().unwrap().contains(advice), "{hint}");
    }
    assert!(!parse(&[], "Lee.").expect_message(&["`Lee.`"]).stderr.contains("help"));
}

#[test]
fn every_command_that_takes_a_sentence_has_the_options_and_the_advice() {
    let compare = ["compare", "--with", "--agenda fifo", "--with", "--agenda lifo"];
    for command in [&["parse"][..], &["trace"], &["step"], &["why"], &["why-not"], &compare] {
        let given = [command, &["programs/telescope.pl", "-s", "Kim sees kim"]].concat();
        run(&given).expect_message(&["`--lowercase`"]);
        let mended = run(&[&given[..], &["--lowercase", "--tokenize"]].concat());
        assert!(mended.stderr.is_empty(), "{mended:?}");
    }
}

#[test]
fn a_grammar_of_strings_reads_and_writes_characters() {
    for flag in ["string", "codes", "chars"] {
        let text =
            format!(":- set_prolog_flag(double_quotes, {flag}).\ns --> \"a\", s, \"b\" | \"c d\".");
        let output = run_file("parse", ("g.pl", &text), &["-s", "ac db"]);
        output.expect_status(1).expect_message(&["try `--chars`"]);
        assert_eq!(run_file("generate", ("g.pl", &text), &["--max=2"]).lines(), ["c d", "ac db"]);
    }
    let numbers = ("g.pl", "s --> [99, 100].");
    assert_eq!(run_file("generate", numbers, &[]).lines(), ["99 100"]);
    assert!(!run_file("parse", numbers, &["-s", "cd"]).stderr.contains("--chars"));
}

#[test]
fn a_word_that_the_grammar_may_derive_is_not_called_unknown() {
    let grammar = "s --> [W], { stem(S), atom_concat(S, s, W) }, [bark].  stem(dog).";
    let options = ["--count", "--format", "json", "-s", "dogs cats"];
    let line = &run_file("parse", ("g.pl", grammar), &options).json()[0];
    assert_eq!(line["unknown_words"], serde_json::json!(["cats"]));
}
