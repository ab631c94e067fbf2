//! `earlog repl`, from a pipe and on a terminal.

use std::fs;

use crate::support::{Output, run, run_with_input, utf8};

fn repl(args: &[&str], input: &str) -> Output {
    run_with_input(&[&["repl"], args].concat(), input)
}

#[track_caller]
fn check(args: &[&str], input: &str, expected: &[&[&str]]) -> Output {
    let output = repl(args, input);
    assert_eq!(output.expect_status(0).answers_by_query(), expected, "{output:?}");
    output
}

#[test]
fn a_pipe_gets_every_answer() {
    let input = "c(1,Z).\n% a comment\n?- c(3,Z). X = 'a. b'. % another\n\nwrite(hi).\nX = 0'.";
    let expected: &[&[&str]] =
        &[&["Z = 2", "Z = 3"], &["false"], &["X = 'a. b'"], &["hi", "true"], &["X = 46"]];
    check(&["programs/closure.pl"], input, expected);
}

#[test]
fn a_query_may_take_several_lines() {
    let output = repl(&[], "X = [1, % one.\n 2.0, /* two.\n */ 'a.\\\nb'\n].\n");
    assert_eq!(output.lines().last(), Some(&"X = [1,2.0,'a.b']"));
}

#[test]
fn semicolons_in_a_pipe_ask_for_one_answer_each() {
    let input = "between(1,inf,X).\n;\n;\nmember(X,[a,b]), X == a.\n;\nX = 1.\n;\n;\ntrue.\n";
    check(&[], input, &[&["X = 1", "X = 2", "X = 3"], &["X = a", "false"], &["X = 1"], &["true"]]);
}

#[test]
fn endless_answers_are_cut_short() {
    let output = repl(&[], "between(1,inf,X).\n:set max 150\nbetween(1,inf,X).\n");
    let counts: Vec<usize> = output.answers_by_query().iter().map(Vec::len).collect();
    assert_eq!(counts, [100, 0, 150]);
    output.expect_message(&["stopped after 100 answers"]);
}

#[test]
fn it_outlasts_errors_and_limits_but_not_halt() {
    let input = "foo(.\nfoo.\n:nope\n:set agenda up\n:set speed 3\n:load nowhere\n:trace --bad\n\
                 :set max-steps 99\nrepeat, fail.\nX = 1.\nhalt(7).\nX = 2.\n";
    let output = repl(&[], input);
    let messages = [
        "foo/0",
        "no command `:nope`",
        "fifo",
        "no option `speed`",
        "`nowhere`",
        "--bad",
        "--max-steps",
    ];
    output.expect_status(7).expect_message(&messages);
    assert!(output.stdout.ends_with("X = 1\n?- halt(7).\n"), "{output:?}");
    repl(&["no_such_file.pl"], "true.\n").expect_status(2);
    repl(&["-"], "true.\n").expect_status(2);
    run(&[]).expect_status(2).expect_message(&["Usage"]);
}

#[test]
fn its_commands_print_what_the_shells_do() {
    let file = "programs/telescope.pl";
    let (sentence, goal) = ("kim sees a star on a hill", "np(N,[the,stars],[])");
    let cases: &[(&str, &[&str])] = &[
        (&format!(":parse {sentence}"), &["parse", "-s", sentence]),
        (":parse --format svg", &["parse", "-s", sentence, "--format", "svg"]),
        (":trace", &["trace", "-s", sentence]),
        (&format!(":trace {goal}."), &["trace", "-q", goal]),
        (
            ":set strategy earley\n:trace --blocked",
            &["trace", "-q", goal, "--strategy=earley", "--blocked"],
        ),
        (":trace --strategy sld --max 1", &["trace", "-q", goal, "--strategy=sld", "--max=1"]),
        (":unset\n:trace -s kim sees kim", &["trace", "-s", "kim sees kim"]),
        (":generate --max 3", &["generate", "--max=3"]),
        (":why", &["why", "-s", "kim sees kim"]),
        (":check", &["check"]),
        (
            ":set system earley\n:parse --count",
            &["parse", "-s", "kim sees kim", "--count", "--system=earley"],
        ),
    ];
    let input: String = cases.iter().map(|(entry, _)| format!("{entry}\n")).collect();
    let output = repl(&[file], &input);
    let replies = output.answers_by_query().into_iter().filter(|reply| !reply.is_empty());
    let expected: Vec<Output> =
        cases.iter().map(|(_, args)| run(&[args, &[file][..]].concat())).collect();
    assert_eq!(replies.collect::<Vec<_>>(), expected.iter().map(Output::lines).collect::<Vec<_>>());
}

#[test]
fn the_last_query_can_be_explained_and_compared() {
    let input = "c(3,Z).\n:why-not\nc(1,Z).\n:compare --with '--strategy earley' --with ''\n";
    let output = repl(&["programs/closure.pl"], input);
    let replies = output.answers_by_query();
    assert_eq!(replies[1], run(&["why-not", "programs/closure.pl", "-q", "c(3,Z)"]).lines());
    assert_eq!(replies[3].last(), Some(&"The answers agree."));
}

#[test]
fn options_come_from_the_shell_and_can_be_changed() {
    let input =
        "X = f(X), fail ; true.\n\\+ X = f(X).\n:set occurs-check off\n\\+ X = f(X).\n:set\n";
    let settings = ["files: none", "options: --max=5"];
    check(
        &["--occurs-check", "--max", "5"],
        input,
        &[&["true"], &["true"], &[], &["false"], &settings],
    );
}

#[test]
fn the_stepper_shares_the_pipe_and_sees_what_was_asserted() {
    let output = repl(&[], "assertz(p(7)).\n:step p(X)\ncontinue\nquit\nY = 1.\n");
    assert!(
        output.stdout.contains("answer: X = 7") && output.stdout.ends_with("Y = 1\n"),
        "{output:?}"
    );
}

#[test]
fn a_consulted_file_is_reloaded_too() {
    let folder = tempfile::tempdir().unwrap();
    let stem = folder.path().join("p");
    fs::write(stem.with_extension("pl"), "p(1).").unwrap();
    let stem = utf8(&stem);
    let rewrite = format!("open('{stem}.pl', write, _S), write(_S, 'p(2).'), close(_S).");
    let input = format!("['{stem}'].\np(X).\n{rewrite}\nmake.\np(X).\n:load {stem}.pl\np(X).\n");
    check(&[], &input, &[&[], &["X = 1"], &["true"], &[], &["X = 2"], &[], &["X = 2"]]);
}

#[cfg(unix)]
mod on_a_terminal {
    use super::*;
    use crate::terminal::Terminal;

    fn start(args: &[&str]) -> Terminal {
        let mut terminal = Terminal::start(args);
        terminal.expect("?- ");
        terminal
    }

    #[test]
    fn bare_earlog_gives_answers_one_at_a_time() {
        let mut terminal = start(&[]);
        assert_eq!(terminal.enter("X = 1.", "?- "), "X = 1.\n");
        assert_eq!(terminal.enter("fail.", "?- "), "false.\n");
        assert_eq!(terminal.enter("write(hi).", "?- "), "hi\ntrue.\n");
        terminal.enter("between(1, inf, X).", "X = 1 ");
        assert!(terminal.press(";").expect("X = 2 ").contains("X = 1 ;"));
        terminal.press("x ").expect("X = 3 ");
        assert!(terminal.press("\r").expect("?- ").ends_with("X = 3 .\n"));
        terminal.enter("between(1, 3, X).", "X = 1 ");
        assert!(terminal.press("a").expect("?- ").ends_with("X = 2 ;\nX = 3.\n"));
        assert_eq!(terminal.press("\x04").status(), 0);
    }

    #[test]
    fn lines_are_continued_completed_and_remembered() {
        let mut terminal = start(&["repl", "programs/dutch.pl"]);
        terminal.enter("atom_len\t(abc,", "|  ");
        assert_eq!(terminal.enter("N).", "?- "), "N = 3.\n");
        assert_eq!(terminal.enter("\\+ add_adj\t(a, b).", "?- "), "true.\n");
        terminal.enter(":set stra\t ear\t", "?- ");
        assert!(terminal.enter(":se\t", "?- ").contains("--strategy=earley"));
        assert_eq!(terminal.press("halt.\r").status(), 0);

        let mut later = Terminal::start_in(terminal.home.clone(), &["repl"]);
        later.expect("?- ");
        later.press(&"\x1b[A".repeat(5)).press("\r").expect("N = 3.");
    }

    #[test]
    fn ctrl_c_goes_back_to_the_prompt() {
        let mut terminal = start(&["repl"]);
        terminal.enter("assertz(kept(1)).", "?- ");
        terminal.enter("write(going), nl, repeat, fail.", "going");
        terminal.press("\x03").expect("Ctrl-C");
        terminal.expect("?- ");
        terminal.enter("write(say), nl, flush_output, read(X).", "say");
        terminal.press("\x03").expect("?- ");
        terminal.enter("write(say), nl, flush_output, read(X).", "say");
        terminal.press("hello.\r").expect("X = hello.");
        terminal.expect("?- ");
        terminal.enter("unfinished(", "|  ");
        terminal.press("\x03").expect("?- ");
        terminal.enter("repeat.", "true ");
        terminal.press("\x03").expect("?- ");
        assert_eq!(terminal.enter("kept(X).", "?- "), "X = 1.\n");
    }

    #[test]
    fn a_faulty_file_is_mended_reloaded_and_stepped_through() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("p.pl");
        fs::write(&file, "p(1).\nold(.\n").unwrap();
        let mut terminal = Terminal::start(&["repl", utf8(&file)]);
        assert!(terminal.expect("?- ").contains("p.pl:2"));
        assert_eq!(terminal.enter("p(X).", "?- "), "X = 1.\n");
        fs::write(&file, "p(2).\n").unwrap();
        terminal.enter(":reload", "?- ");
        assert_eq!(terminal.enter("p(X).", "?- "), "X = 2.\n");
        terminal.enter(":step", "step 0> ");
        assert!(terminal.enter("continue", "step 2> ").contains("answer: X = 2"));
        terminal.enter("quit", "?- ");
        assert_eq!(terminal.press(":quit\r").status(), 0);
    }
}
