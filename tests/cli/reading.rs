//! Corners of the readers. The expected values are SWI-Prolog's and NLTK's.

use crate::support::{check, check_with, count_parses, run_file, run_with_input};

#[test]
fn comments_nest_in_files_streams_and_at_the_top_level() {
    let text = "/* old: /* why */\np(3).\n% */\np(4).\n";
    check(text, "p(X)", &["X = 4"]);
    check_with(&["--dialect=iso"], text, "p(X)", &["X = 3", "X = 4"]);
    let output = run_with_input(&["run", "programs/closure.pl", "-q", "read(X)"], text);
    assert_eq!(output.lines(), ["X = p(4)"]);

    let input = "/* a /* b */\nX = 1.\n*/ X = 2.\n/* src/*.pl */ X = 3.\nX = 4.\n";
    let output = run_with_input(&["repl", "programs/closure.pl"], input);
    assert_eq!(output.answers_by_query(), [["X = 2"], ["X = 3"], ["X = 4"]]);
}

/// As under `swipl --traditional`.
#[test]
fn other_dialects_have_iso_lists() {
    let query = "'[]' == [], atom([]), callable([]), '.'(a,[]) == [a], functor([a], '.', 2), \
                 _L =.. ['.', a, []], _L == [a], atom_chars(_N, ['[', ']']), _N == [], \
                 atom_length('.', 1), [a] =.. [_F|_], atom_codes(_F, [46])";
    for dialect in ["iso", "sicstus", "xsb"] {
        check_with(&["--dialect", dialect], "", query, &["true"]);
    }
    check("", "'[]' \\== [], \\+ atom([]), '.'(a,[]) \\= [a]", &["true"]);
}

#[test]
fn feature_values_are_pythons_literals() {
    const LARGE: &str = "99999999999999999999";
    for (wanted, given, count) in [
        (r"'\101\a\b\f\v\0\777'", r"'A\x07\x08\x0c\x0b\x00\u01ff'", "1"),
        (r"'\8'", r"r'\8'", "1"),
        (r"'\101'", r"r'\101'", "0"),
        ("'x \\\n  y'", "'x y'", "1"),
        ("٣", "03", "1"),
        (&format!("-{LARGE}"), &format!("-0{LARGE}"), "1"),
        (&format!("{{{LARGE}, 1}}"), &format!("{{1, 0{LARGE}}}"), "1"),
        (LARGE, &format!("'{LARGE}'"), "0"),
        (LARGE, &format!("{LARGE}9"), "0"),
    ] {
        let grammar = format!("S -> A[F={wanted}]\nA[F={given}] -> 'a'");
        assert_eq!(count_parses(("g.fcfg", &grammar), &["a"]), [count], "{grammar}");
    }
    for escape in [r"\x4", r"\N{DIGIT ONE}"] {
        let output = run_file("parse", ("g.fcfg", &format!("S[F='{escape}'] -> 'a'")), &["-sa"]);
        output.expect_status(2).expect_message(&["g.fcfg:1:6", "escape"]);
    }
}

#[test]
fn a_slash_takes_the_marks_that_nltk_does() {
    for (entries, sentence, count) in [
        ("a => S/_.N\nb => N", "a b", "1"),
        ("a => S/_,N\nb => N/N\nc => N", "a b c", "1"),
        ("a => S/..N\nb => N/N\nc => N", "a b c", "2"),
        ("a => S/(S/,.N)\nb => S/.,N", "a b", "0"),
        ("a => S/(S/_.N)\nb => S/.N", "a b", "0"),
        (":- , Q-1\na => S/N[a,]\nb => N[a,,b]", "a b", "1"),
    ] {
        let lexicon = format!(":- S, N\n{entries}");
        assert_eq!(count_parses(("g.ccg", &lexicon), &[sentence]), [count], "{lexicon}");
    }
}

#[test]
fn a_grammar_that_nltk_would_parse_otherwise_gets_a_warning() {
    for file in [
        ("g.pcfg", "S -> 'a' [0.3] | 'a' [0.7]"),
        ("g.fcfg", "S -> A[-F]\nA[F=0] -> 'a'"),
        ("g.ccg", ":- S\na => S {x}\na => S {y}"),
    ] {
        run_file("parse", file, &["-sa"]).expect_message(&["warning", "NLTK", file.0]);
    }
}
