//! Scripts, their arguments and their options. The values are SWI-Prolog 9's.
#![cfg(unix)]

use crate::builtins::compare_with_swipl;
use crate::support::{check, run, run_with_input, shell};

const ECHO: &str =
    "#!/usr/bin/env earlog\n:- initialization(main, main).\nmain(A) :- print(A), nl.\n";

#[test]
fn a_script_gets_every_argument_as_it_is() {
    let script = "chmod +x echo; ./echo; ./echo a 'b c' '' -n 3 --help -- --args; earlog echo run
        earlog run echo --max 1 --args -q x; earlog run echo --args";
    let lines = ["[]", "[a,'b c','','-n','3','--help',--,'--args']", "[run]", "['-q',x]", "[]"];
    assert_eq!(shell(&[("echo", ECHO)], script).expect_status(0).lines(), lines);
}

#[test]
fn the_status_tells_how_the_main_goal_ended() {
    for (body, status) in [("true", 0), ("fail", 1), ("throw(x)", 2), ("halt(7)", 7)] {
        let script = format!(":- initialization(main, main).  main(_) :- {body}.");
        shell(&[("s.pl", &script)], "earlog s.pl").expect_status(status);
    }
}

#[test]
fn a_module_may_be_a_script() {
    let script = format!(":- module(s, []).\n:- [other].\n{}", ECHO.split_once('\n').unwrap().1);
    let files = [("s.pl", &*script), ("other.pl", "user:main(_) :- writeln(wrong).")];
    assert_eq!(shell(&files, "earlog s.pl a").lines(), ["[a]"]);
}

#[test]
fn directives_and_the_top_level_see_the_arguments() {
    let files = [("s.pl", ":- current_prolog_flag(argv, A), print(A), nl.")];
    assert_eq!(shell(&files, "earlog s.pl a").expect_status(0).lines(), ["[a]"]);
    let ask = "current_prolog_flag(argv, A)";
    let input =
        format!("{ask}.\n:set args x 'y z'\n{ask}.\n:unset args\n:run -q '{ask}' --args -w\n");
    let output = run_with_input(&["repl", "--args", "a", "-b"], &input);
    let answers: Vec<_> = output.lines().into_iter().filter(|it| it.starts_with('A')).collect();
    assert_eq!(answers, ["A = [a,'-b']", "A = [x,'y z']", "A = ['-w']"]);
}

#[test]
fn what_is_no_script_gets_advice() {
    run(&["prase", "g.pl"]).expect_status(2).expect_message(&["similar", "parse"]);
    run(&["absent.pl"]).expect_status(2).expect_message(&["cannot read `absent.pl`"]);
    let forgot =
        shell(&[("p.pl", ":- use_module(library(lists)).  p(1).")], "earlog p.pl -q 'p(X)'");
    forgot.expect_status(2).expect_message(&["nothing to run", "earlog run p.pl -q GOAL"]);
}

#[test]
fn options_and_dates_match_swipl() {
    compare_with_swipl("scripts", "use_module(library(quintus))");
}

#[test]
fn a_program_may_assert_what_quintus_calls_arithmetic() {
    check("go(X) :- assertz(log(a, b)), log(X, _).", "go(X)", &["X = a"]);
}

#[test]
fn a_script_explains_its_options() {
    let help = run(&["programs/greet.pl", "--help"]);
    help.expect_status(0).expect_message(&[
        "Usage: programs/greet.pl [options] NAME...",
        "-n NATURAL, --times=NATURAL  How often",
    ]);
    let greet = |option| run(&["programs/greet.pl", option]);
    greet("-x").expect_status(1).expect_message(&["Unknown option: -x (-h for help)"]);
    greet("--times=0").expect_status(1).expect_message(&["--times requires a positive integer"]);
}
