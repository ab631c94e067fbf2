//! `check` says whether a grammar is offline parsable.

use crate::papers::program;
use crate::support::run_file;

/// The nonterminals of the cycle, or `None` if `check` says nothing on the matter.
#[track_caller]
fn cycle(name: &str, text: &str) -> Option<String> {
    let report =
        run_file("check", (name, text), &["--format=json"]).expect_status(0).json().remove(0);
    let is_parsable = report.get("offline_parsable")?;
    let steps = report["cycle"].as_array().map_or(&[][..], Vec::as_slice);
    assert_eq!(*is_parsable, steps.is_empty());
    let names: Vec<_> = steps.iter().map(|step| step["nonterminal"].as_str().unwrap()).collect();
    Some(names.join(" "))
}

#[track_caller]
fn check_cycles(cases: &[(&str, &str)]) {
    for (grammar, expected) in cases {
        assert_eq!(cycle("grammar.pl", grammar).as_deref(), Some(*expected), "{grammar}");
    }
}

#[test]
fn grammar_rules() {
    check_cycles(&[
        ("s --> s, [a]. s --> [].", ""),
        ("s --> s, s. s --> [a].", ""),
        ("s --> s, s. s --> [].", "s//0"),
        ("s --> a. a --> b. b --> a. b --> [x].", "a//0 b//0"),
        ("s(N) --> s(f(N)). s(0) --> [x].", "s//1"),
        ("s --> gap, s, gap. s --> [x]. gap --> [].", "s//0"),
        ("s --> gap, s, \"x\". s --> [x]. gap --> [].", ""),
        ("r(X,N) --> r(s(X),N), [b]. r(N,N) --> [a].", ""),
    ]);
}

#[test]
fn only_what_is_reachable_and_productive_counts() {
    check_cycles(&[
        ("s --> [x]. a --> a. a --> [x].", ""),
        (":- start_symbol(a). s --> [x]. a --> a. a --> [x].", "a//0"),
        ("s --> [x] | a. a --> a.", ""),
        ("s --> [x] | a, dead. a --> a | [x]. dead --> dead, [x].", ""),
        ("s --> [x] | s, {fail}.", ""),
    ]);
}

#[test]
fn control_constructs() {
    check_cycles(&[
        ("s --> ( [a] ; [] ), s. s --> [x].", "s//0"),
        ("s --> ( [a] ; [b] ), s. s --> [x].", ""),
        ("s --> [x] ; ( [a], s ; t ). t --> s.", "s//0 t//0"),
        ("s --> { member(X, [a]) }, s, { X = a }. s --> [x].", "s//0"),
        ("s --> { s([x], _) }. s --> [x].", ""),
        ("s --> \\+ [y], !, s. s --> [x].", "s//0"),
        ("s --> ( [a] -> s ; [x] ).", ""),
        (":- use_module(library(dcg/basics)). s --> blanks, s | \"x\".", "s//0"),
        (":- use_module(library(dcg/basics)). s --> digit(_), s | \"x\".", ""),
    ]);
}

#[test]
fn explicit_positions() {
    check_cycles(&[
        (&program("agatha"), ""),
        (&(program("agatha") + "gen(S, S). n(S, S)."), "np/2 det/2"),
        (&program("dutch"), ""),
        ("s(A,C) :- t(B,C), e(A,B). t(A,B) :- s(A,B). t([x|A],A). e(A,A).", "s/2 t/2"),
        ("s([a|A],B) :- s(A,B). s(A,B) :- s(A,[b|B]). s(A,A).", ""),
        (":- start_symbol(s). s(A,C) :- B is A + 1, s(B,C). s(A,A).", ""),
    ]);
}

#[test]
fn nltk_grammars() {
    assert_eq!(cycle("g.cfg", "S -> S S | 'a'\n").unwrap(), "");
    assert_eq!(cycle("g.cfg", "S -> A E | 'a'\nA -> S\nE -> \n").unwrap(), "'S'//0 'A'//0");
    assert_eq!(cycle("g.cfg", "S -> A E | 'a'\nA -> S\n").unwrap(), "");
}

#[test]
fn other_programs_get_no_verdict() {
    let programs = [
        &program("closure"),
        &program("even_odd"),
        "",
        "p(X,Y) :- e(X,Y). p(X,Y) :- p(X,Z), e(Z,Y). e(0,1). e(1,2).",
        "app([],L,L). app([H|T],L,[H|R]) :- app(T,L,R).",
        "pick(X,[X|T],T). pick(X,[H|T],[H|R]) :- pick(X,T,R).",
        "len([],0). len([_|T],N) :- len(T,M), N is M + 1.",
    ];
    for text in programs {
        assert_eq!(cycle("program.pl", text), None, "{text}");
        assert!(!run_file("check", ("program.pl", text), &[]).stdout.contains("offline"));
    }
}

#[test]
fn the_text_shows_the_cycle_and_its_rules() {
    let output = run_file("check", ("g.pl", "s --> [x].\ns --> t.\nt --> s.\n"), &[]);
    for fragment in ["not offline parsable", "s//0 → t//0 → s//0", "g.pl:2", "g.pl:3"] {
        assert!(output.expect_status(0).stdout.contains(fragment), "{}", output.stdout);
    }
}
