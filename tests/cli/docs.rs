//! The examples in the documentation print what it says they do.
//!
//! In a `console` block, a line that starts `$ earlog`, or pipes into it, is a shell command, run
//! from the root of the repository.
//! The lines after it are its standard output, where `...` stands for any lines.
//! Other commands are not run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{execute, sorted};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn every_example_prints_what_is_shown() {
    let mut failures = Vec::new();
    for page in pages() {
        for example in examples(&fs::read_to_string(&page).unwrap()) {
            let fault = example.fault();
            failures
                .extend(fault.map(|text| format!("{}:{}: {text}", page.display(), example.line)));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn a_wrong_example_is_caught() {
    let page = "```console\n$ cargo build\nignored\n\
                $ earlog run programs/closure.pl \\\n  -q 'member(X, [a,b,c])'\n...\nX = c\n\
                $ earlog run programs/closure.pl -q 'member(X, [a,b,c])'\n...\nX = b\n\
                $ earlog run no_such_file.pl\n...\n```\n$ earlog outside a block\n";
    let faulty: Vec<bool> = examples(page).iter().map(|each| each.fault().is_some()).collect();
    assert_eq!(faulty, [false, true, true]);
}

pub fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let paths = docs.map(|entry| entry.unwrap().path()).chain([Path::new(ROOT).join("README.md")]);
    sorted(paths.filter(|path| path.is_file() && path.extension() == Some("md".as_ref())).collect())
}

struct Example {
    line: usize,
    command: String,
    expected: Vec<String>,
}

fn examples(page: &str) -> Vec<Example> {
    let (mut found, mut in_console) = (Vec::<Example>::new(), false);
    for (line, text) in (1..).zip(page.lines()) {
        if let Some(language) = text.strip_prefix("```") {
            in_console = language == "console";
        } else if let Some(command) = text.strip_prefix("$ ").filter(|_| in_console) {
            found.push(Example { line, command: command.to_owned(), expected: Vec::new() });
        } else if let Some(example) = found.last_mut().filter(|_| in_console) {
            if example.command.ends_with('\\') {
                example.command += &format!("\n{text}");
            } else {
                example.expected.push(text.trim_end().to_owned());
            }
        }
    }
    found.retain(|example| {
        ["earlog ", "RUST_LOG="].iter().any(|start| example.command.starts_with(start))
            || example.command.contains("| earlog ")
    });
    found
}

impl Example {
    fn fault(&self) -> Option<String> {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("earlog() {{ \"$EARLOG\" \"$@\"; }}; {}", self.command));
        shell.env("EARLOG", env!("CARGO_BIN_EXE_earlog")).env_remove("RUST_LOG").current_dir(ROOT);
        let output = execute(&mut shell, "");
        // An error is a fault, unless the example is there to show it.
        let ran = matches!(output.status, 0 | 1 | 3) || self.command.contains("2>&1");
        let shown = self.expected.join("\n");
        let [expected, printed] = [&shown, &output.stdout]
            .map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
        (!ran || !fits(&expected, &printed)).then(|| {
            let (command, stdout, stderr) = (&self.command, &output.stdout, &output.stderr);
            format!("$ {command}\n{shown}\n-- but it printed:\n{stdout:.4000}{stderr:.2000}")
        })
    }
}

fn fits(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        [line, rest @ ..] => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}
