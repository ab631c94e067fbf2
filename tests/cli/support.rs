//! Running the binary, and finding the outside data and the peer.
//!
//! Invariant: every run ends. One that hangs or floods its output fails its test.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use serde_json::Value;

/// Only a guard against hangs: no test asserts how long something takes.
const PATIENCE: Duration = Duration::from_secs(300);
const MAX_OUTPUT: u64 = 64 << 20;

/// Checks the lines that `query` prints, in any order, and the exit status.
#[track_caller]
pub fn check(program: &str, query: &str, expected: &[&str]) {
    check_with(&[], program, query, expected);
}

/// As [`check`], with further options.
#[track_caller]
pub fn check_with(options: &[&str], program: &str, query: &str, expected: &[&str]) {
    let output = run_query(options, program, query);
    output.expect_status(status_for(expected));
    assert_eq!(sorted(output.lines()), sorted(expected.to_vec()), "?- {query}.");
}

/// As [`check`], where the order of the answers matters.
#[track_caller]
pub fn check_in_order(program: &str, query: &str, expected: &[&str]) {
    let output = run_query(&[], program, query);
    output.expect_status(status_for(expected));
    assert_eq!(output.lines(), expected, "?- {query}.");
}

fn status_for(answers: &[&str]) -> i32 {
    i32::from(answers.last() == Some(&"false"))
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

/// `earlog run - -q QUERY OPTIONS…`, with `program` as its input.
pub fn run_query(options: &[&str], program: &str, query: &str) -> Output {
    run_with_input(&[&["run", "-", "-q", query], options].concat(), program)
}

/// Runs `earlog COMMAND FILE OPTIONS…`, on a temporary file called `name` that holds `text`.
pub fn run_file(command: &str, file: (&str, &str), options: &[&str]) -> Output {
    run_file_with_input(command, file, options, "")
}

pub fn run_file_with_input(
    command: &str,
    (name, text): (&str, &str),
    options: &[&str],
    input: &str,
) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    run_with_input(&[&[command, utf8(&path)], options].concat(), input)
}

/// The number of parses of each sentence, by a grammar given as a file's name and text.
#[track_caller]
pub fn count_parses(grammar: (&str, &str), sentences: &[&str]) -> Vec<String> {
    let mut options = vec!["--count", "--format", "json"];
    options.extend(sentences.iter().flat_map(|&sentence| ["-s", sentence]));
    let output = run_file("parse", grammar, &options);
    assert!(matches!(output.status, 0 | 1), "{}\n{output:?}", grammar.1);
    output.counts()
}

pub fn run(args: &[&str]) -> Output {
    run_with_input(args, "")
}

pub fn run_with_input(args: &[&str], input: &str) -> Output {
    execute(Command::new(env!("CARGO_BIN_EXE_earlog")).args(args).env_remove("RUST_LOG"), input)
}

/// Runs a script in a temporary folder that has `files`, with the binary on its path.
#[cfg(unix)]
pub fn shell(files: &[(&str, &str)], script: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let binaries = Path::new(env!("CARGO_BIN_EXE_earlog")).parent().unwrap();
    let path = format!("{}:{}", utf8(binaries), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", script]).current_dir(&folder).env("PATH", path).env_remove("RUST_LOG");
    execute(&mut shell, "")
}

/// Lets Ctrl-C reach the commands that are started after this. They would ignore it if the tests
/// did, as they do when a script runs them in the background.
#[cfg(unix)]
pub fn hear_interrupts() {
    ctrlc::set_handler(|| std::process::exit(130)).ok();
}

/// Runs any command to its end.
pub fn execute(command: &mut Command, input: &str) -> Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let (stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    thread::scope(|scope| {
        // The child may rightly exit before it has read everything.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        let (stdout, stderr) = (scope.spawn(|| drain(stdout)), scope.spawn(|| drain(stderr)));
        let status = wait(&mut child);
        let (stdout, stderr) = (stdout.join().unwrap(), stderr.join().unwrap());
        match status.code() {
            Some(status) => Output { status, stdout, stderr },
            None => panic!("{command:?} crashed or hung ({status}):\n{stderr}"),
        }
    })
}

fn drain(pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    pipe.take(MAX_OUTPUT).read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub fn wait(child: &mut Child) -> ExitStatus {
    let started = Instant::now();
    loop {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        } else if started.elapsed() > PATIENCE {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(1) + started.elapsed() / 100);
    }
}

#[derive(Debug)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn lines(&self) -> Vec<&str> {
        self.stdout.lines().collect()
    }

    /// The objects printed under `--format json`.
    pub fn json(&self) -> Vec<Value> {
        let parse =
            |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}"));
        self.stdout.lines().map(parse).collect()
    }

    /// The counts printed by `parse --format json`, each checked against `accepted`.
    pub fn counts(&self) -> Vec<String> {
        let count = |result: &Value| {
            let count = result["count"].as_str().unwrap_or_else(|| panic!("no count: {result}"));
            assert_eq!(result["accepted"], count != "0", "{result}");
            count.to_owned()
        };
        self.json().iter().map(count).collect()
    }

    /// The lines printed for each `?- Goal.` of a file, without the echo of the goal.
    pub fn answers_by_query(&self) -> Vec<Vec<&str>> {
        let lines = self.lines();
        lines.split(|line| line.starts_with("?- ")).skip(1).map(<[_]>::to_vec).collect()
    }

    #[track_caller]
    pub fn expect_status(&self, status: i32) -> &Output {
        assert_eq!(
            self.status, status,
            "stdout: {:.2000}\nstderr: {:.2000}",
            self.stdout, self.stderr
        );
        self
    }

    /// Checks that standard error has each of `fragments`.
    #[track_caller]
    pub fn expect_message(&self, fragments: &[&str]) -> &Output {
        for fragment in fragments {
            assert!(self.stderr.contains(fragment), "no `{fragment}` in:\n{:.2000}", self.stderr);
        }
        self
    }
}

pub fn utf8(path: &Path) -> &str {
    path.to_str().expect("the path is Unicode")
}

/// The folder of outside data beside the project. Without it a test skips.
pub fn shared() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    required(folder.is_dir().then_some(folder), "the folder ../shared")
}

/// A command that starts SWI-Prolog with its memory capped. Without it a test skips.
pub fn swipl() -> Option<Command> {
    let installed = Command::new("swipl").arg("--version").output().is_ok();
    let mut command = Command::new("swipl");
    command.args(["--quiet", "--table-space=1g", "--stack-limit=1g"]);
    required(installed.then_some(command), "SWI-Prolog")
}

/// Continuous integration must not pass by skipping.
pub fn required<T>(found: Option<T>, what: &str) -> Option<T> {
    if found.is_none() {
        assert!(env::var_os("CI").is_none(), "{what} is missing");
        // Unlike `eprintln!`, this is shown for a test that passes.
        let test = thread::current().name().unwrap_or("a test").to_owned();
        writeln!(std::io::stderr(), "skipping {test}: {what} is missing").ok();
    }
    found
}
