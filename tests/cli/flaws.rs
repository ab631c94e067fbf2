//! Categories that derive nothing or cannot be reached, and the terminal `''`.

use serde_json::{Value, json};

use crate::support::{count_parses, run_file};

fn report(command: &str, file: (&str, &str), options: &[&str]) -> Value {
    run_file(command, file, &[options, &["--format=json"]].concat()).json().remove(0)
}

/// Checks the place of every warning, and the words that it opens with.
#[track_caller]
fn has_warnings(report: &Value, expected: &[&str]) {
    let describe =
        |it: &Value| format!("{}:{} {}", it["line"], it["column"], it["message"].as_str().unwrap());
    let found: Vec<String> = report["warnings"].as_array().unwrap().iter().map(describe).collect();
    let agree =
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| a.starts_with(b));
    assert!(agree, "{found:?}");
}

/// Both `check`, and `why-not` on a sentence.
#[track_caller]
fn both_warn(file: (&str, &str), sentence: &str, expected: &[&str]) {
    has_warnings(&report("check", file, &[]), expected);
    has_warnings(&report("why-not", file, &["-s", sentence]), expected);
}

#[test]
fn a_category_with_no_base() {
    for file in [
        ("g.cfg", "S -> 'a' | 'b' B\nB -> B 'c'"),
        ("g.pcfg", "S -> 'a' [0.5] | 'b' B [0.5]\nB -> 'c' B [1.0]"),
        ("g.fcfg", "S -> 'b' B[N=1]\nB[N=?n] -> B[N=?n] 'c'"),
    ] {
        both_warn(file, "b c", &["2:1 `B` derives nothing"]);
    }
    let dcg = ("g.pl", "s --> [b], x(_).\nx(N) --> [c], ( y ; x(N) ).\ny --> x(_), [d].");
    both_warn(dcg, "b c", &["2:1 `x//1` derives nothing", "3:1 `y//0` derives nothing"]);
    run_file("check", dcg, &[]).expect_message(&["nor does `s//0`"]);
    has_warnings(&report("why-not", dcg, &["-q", "y([e], _)"]), &["2:1 `x//1`", "3:1 `y//0`"]);
    both_warn(("g.ccg", ":- S, N\nb => S/N\nc => N/N"), "b c", &["3:1 `N` derives nothing"]);
    both_warn(("g.ccg", ":- S, N\nb => S/N"), "b", &["2:1 `N` derives nothing: no word"]);
}

#[test]
fn an_empty_terminal() {
    for (file, expected) in [
        (("g.cfg", "S -> A 'tea'\nA -> \"''\" | ''"), "2:13 a rule for `A`"),
        (("g.pcfg", "S -> A 'tea' [1.0]\nA -> 'a' [0.5] | \"\" [0.5]"), "2:18 a rule for `A`"),
        (("g.fcfg", "S -> A[F=''] '' 'tea'\nA -> 'a'"), "1:14 a rule for `S`"),
        (("g.pl", "s --> a(''), ([b] | ['']), [tea].\na(_) --> []."), "1:22 a rule for `s//0`"),
    ] {
        both_warn(file, "tea", &[expected]);
    }
}

#[test]
fn a_better_start_parses_the_sentence() {
    for (file, name) in [
        (("g.cfg", "Step -> Step Step | 'stir'\nRecipe -> 'heat' Step"), "Recipe"),
        (("g.fcfg", "Step[N=1] -> 'stir'\nRecipe[N=?n] -> 'heat' Step[N=?n]"), "Recipe"),
        (("g.pl", "step --> [stir].\nrecipe(hot) --> [heat], step."), "recipe//1"),
        (("g.ccg", ":- Step, Recipe\nheat => Recipe/Step\nstir => Step"), "Recipe"),
    ] {
        both_warn(file, "heat stir", &[&format!("2:1 `{name}` cannot be reached")]);
        assert_eq!(
            report("why-not", file, &["-s", "heat stir"])["better_start"],
            format!("--start {name}")
        );
        assert_eq!(count_parses(file, &["heat stir"]), ["0"]);
        run_file("parse", file, &["-s", "heat stir", "--start", name]).expect_status(0);
    }
}

#[test]
fn why_not_names_only_what_would_have_read_on() {
    let file = ("g.cfg", "S -> N 'sleeps'\nN -> 'kim'\nPP -> 'near' N\nAdv -> 'well'");
    has_warnings(&report("check", file, &[]), &["3:1 `PP` cannot", "4:1 `Adv` cannot"]);
    let report = report("why-not", file, &["-s", "kim near kim sleeps"]);
    has_warnings(&report, &["3:1 `PP` cannot"]);
    assert_eq!(report["better_start"], json!(null));
}

#[test]
fn no_false_alarms() {
    for file in [
        ("g.pl", "s --> t, many(u).  t --> [].  u --> [u].  many(G) --> [] | call(G), many(G)."),
        ("g.pl", "s --> t, {findall(x, phrase(u, _), _)}.  t --> [].  u --> [u]."),
        ("g.pl", "s --> t.  t --> [].  u --> [u].  v --> [v].  go :- phrase(u, _).\n?- v([v], _)."),
        ("g.pl", ":- module(m, [s//0, u//0]).  s --> t.  t --> [].  u --> [u]."),
        ("g.pl", ":- dynamic t//0.  s --> t, s | t.  t --> u.  u --> [u]."),
        ("g.pl", "s --> [a], \\+ s, t.  t --> [t] | no.  no --> {fail}."),
        ("g.pl", ":- delay(ones(X, _), var(X)).  ones --> [1], ones."),
        ("g.pl", "digits --> [1], digits | [].  letters --> [a]."),
        ("g.pl", "s(['']) --> [a], {atom_length('', _)}, \"\"."),
        ("g.cfg", "%start S\nA -> \"''\" |\nS -> A S | A"),
        ("g.ccg", ":- S, NP\nall => S/(S\\NP)\nrun => S\\NP\nand => var\\.,var/.,var"),
    ] {
        has_warnings(&report("check", file, &[]), &[]);
    }
}

#[test]
fn a_long_chain_has_one_cause() {
    let chain: String = (0..20_000).map(|it| format!("N{it} -> 'a' N{}\n", it + 1)).collect();
    let file = ("g.cfg", &*format!("{chain}N20000 -> 'a' N20000"));
    has_warnings(&report("why-not", file, &["-s", "a"]), &["20001:1 `N20000` derives nothing"]);
}
