//! Huge terms, endless runs, failed writes and the sandbox.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::{check, execute, required, run_file, run_query, utf8};

const HUGE: &str = "
    :- table deep/1, shared/1.
    :- dynamic kept/1.
    nest(0, X, X) :- !.
    nest(N, X, Y) :- M is N - 1, nest(M, f(X), Y).
    double(0, X, X) :- !.
    double(N, X, Y) :- M is N - 1, double(M, f(X,X), Y).
    deep(X) :- nest(300000, _, X).
    shared(X) :- double(60, _, X).
    handle(X) :- copy_term(X, Y), X =@= Y, X \\== Y, assertz(kept(X)), kept(Z), Y = Z, X = Y.";

#[test]
fn a_deep_term_is_read_tabled_compared_copied_and_written() {
    check(HUGE, "deep(_X), handle(_X)", &["true"]);
    let text = "f(".repeat(300_000) + "a" + &")".repeat(300_000);
    check(&format!("t({text})."), "t(X)", &[&format!("X = {text}")]);
}

#[test]
fn a_term_of_exponential_size_goes_as_far_as_the_printer() {
    check(HUGE, "shared(_X), handle(_X)", &["true"]);
    run_query(&[], HUGE, "shared(X)").expect_status(2).expect_message(&["text size"]);
    assert!(run_query(&[], HUGE, "shared(_X), throw(_X)").expect_status(2).stderr.len() < 1000);
}

#[test]
fn a_long_rule_over_an_ambiguous_lexicon_is_not_exponential() {
    let grammar = format!("s --> {}.  n --> [a] ; [a,a].", ["n"; 60].join(", "));
    let options =
        ["--no-shortcut=fold", "-s", &"a ".repeat(90), "--count", "--max-steps", "1000000"];
    for options in [&options[..], &options[1..]] {
        // Which 30 of the 60 take two words.
        assert_eq!(run_file("parse", ("g.pl", &grammar), options).lines(), ["118264581564861424"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_holds_the_real_peak() {
    const LIMIT: f64 = (150 << 20) as f64;
    let program = "
        :- table up/1.
        up(N) :- M is N + 1, up(M).
        doubles(A) :- atom_concat(A, A, B), doubles(B).
        copies(L) :- copy_term(L-L, M), copy_term(M, N), copies(M-N).";
    let Some(_) = required(Command::new("time").arg("-V").output().ok(), "GNU time") else {
        return;
    };
    for goal in [
        "up(0)",
        "doubles(a)",
        "length(_L, 1000000), copies(_L)",
        "findall(X, between(1,inf,X), _)",
    ] {
        let mut timed = Command::new("time");
        timed.args(["-f", "%M", env!("CARGO_BIN_EXE_earlog"), "run", "-", "--max-memory", "150M"]);
        let output = execute(timed.args(["-q", &format!("A = first ; {goal}")]), program);
        assert_eq!(output.expect_status(3).expect_message(&["max-memory"]).lines(), ["A = first"]);
        let kilobytes: f64 = output.stderr.lines().last().unwrap().parse().unwrap();
        assert!(kilobytes * 1024.0 < 1.25 * LIMIT, "{goal}: {kilobytes} kB");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_needs_no_free_descriptor() {
    let program = "
        :- dynamic f/2.
        leak :- repeat, \\+ catch(open('/dev/null', write, _), _, fail), !.
        fill :- forall(between(1, 1500000, I), assertz(f(I, g(I,I)))).";
    let script = "ulimit -n 64; earlog run p.pl -q 'leak, fill' --max-memory 60M";
    let output = crate::support::shell(&[("p.pl", program)], script);
    output.expect_status(3).expect_message(&["max-memory"]);
}

#[test]
#[cfg(unix)]
fn a_timeout_acts_inside_a_step_that_never_ends() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    execute(Command::new("mkfifo").arg(&pipe), "").expect_status(0);
    let goal = format!("X = first ; open('{}', read, _)", utf8(&pipe));
    let output = run_query(&["--timeout", "0.1"], "", &goal);
    assert!(output.expect_status(3).expect_message(&["timeout"]).stdout.contains("X = first"));
}

#[test]
fn a_sentence_that_fills_the_memory_costs_only_its_own_line() {
    let grammar = "
        :- table up/1.
        up(N) :- M is N + 1, up(M).
        s --> [big], { up(0) }.
        s --> [slow], { between(1, 300000, _), fail ; true }.";
    let long = "a ".repeat(2_000_000);
    let folder = tempfile::tempdir().unwrap();
    let corpus = folder.path().join("corpus.txt");
    fs::write(&corpus, format!("big\nslow\n{long}\nbig\nslow\n")).unwrap();
    let options =
        ["--sentences", utf8(&corpus), "--count", "--max-memory", "100M", "--format", "json"];
    let output = run_file("parse", ("g.pl", grammar), &options);
    let outcome =
        |result: &Value| result["count"].as_str().or(result["limit"].as_str()).unwrap().to_owned();
    let outcomes: Vec<String> = output.expect_status(3).json().iter().map(outcome).collect();
    assert_eq!(outcomes, ["max-memory", "1", "max-memory", "max-memory", "1"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for goal in
        ["open('/dev/full', write, S), write(S, a), close(S)", "tell('/dev/full'), write(a)"]
    {
        run_query(&[], "", goal).expect_status(2).expect_message(&["No space"]);
    }
    for command in [
        "--help",
        "run --help",
        "--version",
        "run programs/closure.pl",
        "parse programs/telescope.pl -s 'kim sees kim' --format svg",
    ] {
        let mut shell = Command::new("sh");
        shell
            .arg("-c")
            .arg(format!("\"$0\" {command} > /dev/full"))
            .arg(env!("CARGO_BIN_EXE_earlog"));
        execute(&mut shell, "").expect_status(2).expect_message(&["No space"]);
    }
}

#[test]
fn the_sandbox_allows_only_reading_the_files_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("main.pl"), ":- ensure_loaded(named).").unwrap();
    fs::write(path("named.pl"), "fact(1).").unwrap();
    fs::write(path("secret.pl"), "fact(2).").unwrap();
    let ask = |goal: &str| {
        let mut earlog = Command::new(env!("CARGO_BIN_EXE_earlog"));
        earlog.args(["run", "main.pl", "named.pl", "--sandbox", "-q", goal]);
        execute(earlog.current_dir(folder.path()), "")
    };
    assert_eq!(ask("fact(X), use_module(library(lists))").expect_status(0).lines(), ["X = 1"]);
    assert_eq!(ask("open('named.pl', read, _S), read(_S, T)").lines(), ["T = fact(1)"]);
    let find =
        "absolute_file_name(named, _P, [extensions([txt, pl]), access(read)]), exists_file(_P)";
    ask(find).expect_status(0);
    for goal in [
        "consult(secret)",
        "consult(absent)",
        "'$load_file'('secret.pl', user, true, _)",
        "open('secret.pl', read, _)",
        "see('secret.pl')",
        "phrase_from_file([], 'secret.pl')",
        "exists_file('secret.pl')",
        "exists_directory('.')",
        "access_file('secret.pl', exist)",
        "access_file('named.pl', write)",
        "absolute_file_name('.', _)",
        "absolute_file_name(secret, _, [extensions([pl]), access(read)])",
        "absolute_file_name(absent, _, [extensions([pl]), access(read)])",
        "copy_file('named.pl', 'new.pl')",
        "csv_read_file('secret.pl', _)",
        "getenv('PATH', _)",
        "open('new.pl', write, _)",
        "tell('named.pl')",
        "delete_file('named.pl')",
    ] {
        ask(goal).expect_status(2).expect_message(&["sandbox"]);
    }
    assert_eq!(fs::read_to_string(path("named.pl")).unwrap(), "fact(1).");
    assert!(!path("new.pl").exists());
}

#[test]
fn a_refusal_gives_its_limit() {
    for (goal, limit) in [
        ("_ is 2**(10**12)", "integer size: 2^24 bits"),
        ("_N is 2**100000 + 1, _ is powm(3, _N, _N)", "integer work: 2^30 operations"),
        ("shared(X)", "text size: 2^28 symbols, or 1 GB"),
        ("functor(_, f, 200000000)", "`stack_limit` allows 1073741824 bytes"),
    ] {
        run_query(&[], HUGE, goal).expect_status(2).expect_message(&[limit]);
    }
    let grammar = ("g.pl", ":- set_prolog_flag(stack_limit, 960000).  s --> [a].");
    let output = run_file("parse", grammar, &["-s", &"a ".repeat(10_001)]);
    output.expect_status(2).expect_message(&["10001 words, and the limit is 10000"]);
}

#[test]
fn a_trace_refuses_a_term_that_keeps_doubling() {
    let output = run_file("trace", ("p.pl", HUGE), &["-q", "shared(_)"]);
    output.expect_status(2).expect_message(&["text size: 2^20 symbols"]);
}

#[test]
#[cfg(unix)]
fn ctrl_c_while_waiting_for_a_sentence_says_so_and_closes_the_picture() {
    use std::io::{BufRead, BufReader, Read, Write};
    use std::process::Stdio;

    crate::support::hear_interrupts();
    let mut earlog = Command::new(env!("CARGO_BIN_EXE_earlog"));
    earlog.args(["parse", "programs/telescope.pl", "--format", "dot"]);
    earlog.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = earlog.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    writeln!(input, "kim sees kim").unwrap();
    let (mut picture, mut rest) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    assert!(picture.by_ref().lines().any(|line| line.unwrap() == "  }"));
    execute(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]), "")
        .expect_status(0);
    picture.read_to_string(&mut rest).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), rest.as_str()), (Some(3), "}\n"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("stopped by Ctrl-C"));
}
