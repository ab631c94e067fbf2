//! Living among other processes: readers that pause, signals, and dialogues through a pipe.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use crate::support::{execute, hear_interrupts, required, run_file_with_input, shell};

const PAIRS: (&str, &str) = ("pairs.cfg", "S -> S S | 'o'");
const ECHO: (&str, &str) = (
    "echo.pl",
    "echo :- read_line_to_string(user_input, L), ( L == end_of_file -> true ; writeln(L), echo ).",
);

/// Each command writes more than a pipe holds, and the pause outlasts both the timeout and the
/// watchdog's grace.
#[test]
fn a_reader_that_pauses_uses_up_no_timeout() {
    let lines =
        |to| format!("run pairs.cfg -q 'forall(between(1,30000,N), writeln({to}, line(N)))'");
    let fifo = "run pairs.cfg -q \"open('/dev/stdout', append, _S), \
                forall(between(1,30000,N), (writeln(_S, line(N)), flush_output(_S)))\"";
    let cases = [
        ("parse pairs.cfg --sentences six --format json", "\"42\"", 400),
        ("parse pairs.cfg --sentences six --format json --jobs 2", "\"42\"", 400),
        // The Catalan number for eight words is 429.
        ("parse pairs.cfg --sentences eight --trees all", "^(S", 20 * 429),
        ("parse pairs.cfg --sentences eight --trees all --jobs 3", "^(S", 20 * 429),
        ("run pairs.cfg -q 'between(1,30000,Number)'", "Number", 30000),
        (&lines("user_output"), "line", 30000),
        (&lines("user_error"), "line", 30000),
        (fifo, "line", 30000),
        ("repl pairs.cfg < query", "^line", 30000),
    ];
    let (six, eight) = ("o o o o o o\n".repeat(400), "o o o o o o o o\n".repeat(20));
    let files = [
        PAIRS,
        ("six", &six),
        ("eight", &eight),
        ("query", "forall(between(1,30000,N), writeln(line(N)))."),
    ];
    thread::scope(|scope| {
        for (command, pattern, count) in cases {
            scope.spawn(move || {
                let script = format!(
                    "(earlog {command} --timeout 4 2>&1; echo $? >&2) | (sleep 7; grep -c '{pattern}')"
                );
                let output = shell(&files, &script);
                let found = (output.stdout.trim(), output.stderr.trim());
                assert_eq!(found, (count.to_string().as_str(), "0"), "{command}");
            });
        }
    });
}

#[test]
fn a_process_that_is_stopped_uses_up_no_timeout() {
    let grammar = "s --> [go], { writeln(user_error, begun), sleep(0.3), sleep(0.1) }.";
    thread::scope(|scope| {
        for args in [
            &["run", "g.pl", "-q", "s([go], [])"][..],
            &["parse", "g.pl", "-s", "go"],
            &["parse", "g.pl", "-s", "go", "-s", "go", "--jobs=2"],
            &["compare", "g.pl", "-s", "go", "--with", ""],
        ] {
            scope.spawn(move || {
                let mut earlog =
                    Dialogue::start(("g.pl", grammar), &[args, &["--timeout=2"]].concat());
                let errors = earlog.child.stderr.take().unwrap();
                let mut errors = BufReader::new(errors).lines();
                assert!(errors.next().unwrap().unwrap().contains("begun"));
                earlog.signal("STOP");
                thread::sleep(Duration::from_secs(4));
                earlog.signal("CONT");
                assert_eq!(earlog.status(), 0, "{args:?}");
            });
        }
    });
}

#[test]
fn a_timeout_still_ends_a_loop_that_only_writes() {
    let script =
        "earlog run pairs.cfg -q 'repeat, nl, flush_output, fail' --timeout 0.3 >/dev/null";
    shell(&[PAIRS], script).expect_status(3).expect_message(&["timeout"]);
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let script = "mkfifo begun; trap '' INT
        earlog run pairs.cfg -q 'tell(begun), told, sleep(1)' &
        cat begun; kill -INT $!; wait $!";
    assert_eq!(shell(&[PAIRS], script).expect_status(0).lines(), ["true"]);
}

#[test]
fn each_line_gets_its_reply_before_the_next_is_sent() {
    for (file, args, replies) in [
        (PAIRS, &["parse", "pairs.cfg", "--count"][..], ["1", "2"]),
        (PAIRS, &["parse", "pairs.cfg", "--count", "--jobs=3"], ["1", "2"]),
        (ECHO, &["run", "echo.pl", "-q", "echo"], ["o o", "o o o"]),
    ] {
        let mut earlog = Dialogue::start(file, args);
        // Half of the second line comes with the first.
        assert_eq!([earlog.ask("o o\no "), earlog.ask("o o\n")], replies);
        drop(earlog.child.stdin.take());
        assert_eq!(earlog.status(), 0);
    }
}

#[test]
fn a_blocked_read_ends_at_a_timeout_or_an_interrupt() {
    let mut earlog = Dialogue::start(ECHO, &["run", "echo.pl", "-q", "echo", "--timeout=2"]);
    assert_eq!(earlog.ask("whole\nhalf"), "whole");
    assert_eq!(earlog.status(), 3);

    let mut earlog = Dialogue::start(ECHO, &["run", "echo.pl", "-q", "echo"]);
    assert_eq!(earlog.ask("whole\nhalf"), "whole");
    earlog.signal("INT");
    assert_eq!(earlog.status(), 3);
}

#[test]
fn a_query_takes_only_its_own_lines_from_the_top_level() {
    let input = "read(X).\nfirst.\nY = 2.\nread(Z).\nthird.\n";
    let output = run_file_with_input("repl", PAIRS, &[], input);
    assert_eq!(
        output.expect_status(0).answers_by_query(),
        [["X = first"], ["Y = 2"], ["Z = third"]]
    );
}

#[test]
fn a_closed_pipe_ends_an_endless_corpus() {
    for jobs in [1, 2] {
        let script = format!("yes o | earlog parse pairs.cfg --count --jobs {jobs} | head -n 1");
        assert_eq!(shell(&[PAIRS], &script).lines(), ["1"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_line_of_input_costs_no_context_switch() {
    let Some(_) = required(Command::new("time").arg("-V").output().ok(), "GNU time") else {
        return;
    };
    for command in ["parse pairs.cfg --count", "parse pairs.cfg --count -j2", "run echo.pl -q echo"]
    {
        let script = format!("yes 'o o' | head -n 50000 | env time -f %w earlog {command} | cat");
        let output = shell(&[PAIRS, ECHO], &script);
        assert!(output.lines().len() >= 50_000);
        let switches: usize = output.stderr.trim().parse().unwrap();
        assert!(switches < 5000, "{command}: {switches}");
    }
}

#[test]
fn the_recipe_for_gnu_parallel_fails_as_earlog_does() {
    let installed = Command::new("parallel").arg("--version").output().ok();
    let Some(_) = required(installed, "GNU parallel") else { return };
    let recipe =
        include_str!("../../docs/parsing.md").lines().find(|it| it.contains("parallel --pipe"));
    let script = recipe.unwrap().replace("grammar.cfg", "g.pl --max-steps 9999");
    let grammar = "s --> [ok].  s --> [bad], { throw(up) }.  s --> [slow], { repeat, fail }.";
    for (corpus, status) in [("no\n", 0), ("ok\nbad\n", 2), ("ok\nslow\n", 3)] {
        shell(&[("g.pl", grammar), ("corpus.txt", corpus)], &script).expect_status(status);
    }
}

/// The binary at the other end of a pair of pipes.
struct Dialogue {
    child: Child,
    replies: Receiver<String>,
    _folder: tempfile::TempDir,
}

impl Dialogue {
    /// Only a guard against hangs.
    const PATIENCE: Duration = Duration::from_secs(120);

    fn start((name, text): (&str, &str), args: &[&str]) -> Dialogue {
        hear_interrupts();
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(name), text).unwrap();
        let mut earlog = Command::new(env!("CARGO_BIN_EXE_earlog"));
        earlog.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = earlog.args(args).current_dir(&folder).spawn().unwrap();
        let (output, (sender, replies)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        thread::spawn(move || output.lines().try_for_each(|line| sender.send(line.unwrap())));
        Dialogue { child, replies, _folder: folder }
    }

    fn ask(&mut self, text: &str) -> String {
        self.child.stdin.as_ref().unwrap().write_all(text.as_bytes()).unwrap();
        self.replies.recv_timeout(Dialogue::PATIENCE).unwrap()
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        execute(Command::new("sh").args(["-c", &kill]), "").expect_status(0);
    }

    /// Waits for the end, with the input left open.
    fn status(&mut self) -> i32 {
        crate::support::wait(&mut self.child).code().expect("it hung or was killed")
    }
}
