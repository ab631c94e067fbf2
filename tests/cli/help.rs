//! What a newcomer tries at the top level: `help/1`, `apropos/1`, `[user].` and `trace.`

use crate::support::{Output, run_with_input};

fn enter(input: &str) -> Output {
    run_with_input(&["repl", "programs/closure.pl"], input)
}

#[test]
fn help_explains_predicates_libraries_and_topics() {
    for (subject, words) in [
        ("append", "append(?Front, ?Back, ?List)"),
        ("lists:nth1/3", "counting from 1"),
        ("(=..)/2", "followed by its arguments"),
        ("blanks//0", "`dcg/basics`"),
        ("library(heaps)", "`merge_heaps/3`"),
        ("tabling", "(docs/tabling.md)"),
        ("'Unit tests'", "begin_tests"),
        ("c", "c/2 is defined at programs/closure.pl:6"),
    ] {
        let output = enter(&format!("help({subject})."));
        assert!(output.stdout.contains(words), "{subject}: {output:?}");
    }
    enter("help(apend).").expect_message(&["did you mean `help(append)`?"]);
    assert!(enter("apropos(backwards).").stdout.contains("reverse(?List, ?Reversed)"));
    assert_eq!(enter("assertz(help(me)).\nhelp(X).").lines()[3], "X = me");
}

#[test]
fn each_summary_is_of_a_predicate_that_exists() {
    let lines = include_str!("../../src/cli/repl/help/predicates.txt").lines();
    let checks = lines.map(|line| {
        let (call, _) = line.split_once("  ").unwrap();
        let (name, arguments) = call.split_once('(').unwrap_or((call, ""));
        let arity = arguments.matches(['+', '-', '?', ':', '@']).count();
        format!("('{}')/{arity}", name.replace('\\', "\\\\"))
    });
    let all = checks.collect::<Vec<_>>().join(", ");
    let goal =
        format!("member(N/A, [{all}]), functor(_H, N, A), \\+ predicate_property(_H, defined)");
    let output = run_with_input(&["run", "-", "-q", &goal], ":- use_module(library(clpfd)).");
    assert_eq!(output.lines(), ["false"], "{output:?}");
}

#[test]
fn clauses_may_be_typed() {
    let input = "[user].\np(1).\nq(X) :-\n  p(X).\nend_of_file.\nconsult(user).\np(2).  end_of_file.\n\
                 make.\nq(X).\n";
    assert_eq!(enter(input).expect_message(&["replaces"]).lines().last(), Some(&"X = 2"));
    enter("[user].\np(.\n").expect_message(&["<user 1>:1:"]);
    let goal = "[user], p(X), read(Y)";
    let output =
        run_with_input(&["run", "programs/closure.pl", "-q", goal], "p(1).\nend_of_file.\nrest.\n");
    assert_eq!(output.lines(), ["X = 1, Y = rest"]);
}

#[test]
fn trace_starts_the_stepper_on_one_query() {
    for start in ["trace.\nc(1,Z).", "trace, c(1,Z)."] {
        let output = enter(&format!("{start}\nquit\nc(2,Z).\n"));
        assert!(output.stdout.ends_with("> quit\n?- c(2,Z).\nZ = 3\n"), "{output:?}");
    }
    assert!(!enter("trace.\nnotrace.\nc(2,Z).\n").stdout.contains("ans"));
}
