//! What the binary offers to someone who has no checkout.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{execute, run, sorted, utf8};

fn programs() -> BTreeMap<String, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    let (mut todo, mut found) = (vec![root.clone()], BTreeMap::new());
    while let Some(path) = todo.pop() {
        if path.is_dir() {
            todo.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let name = utf8(path.strip_prefix(&root).unwrap()).replace('\\', "/");
            found.insert(name, fs::read_to_string(path).unwrap());
        }
    }
    found
}

fn commands() -> Vec<String> {
    let help = run(&["--help"]).stdout;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = lines.map_while(|line| line.split_whitespace().next());
    let names: Vec<String> = names.filter(|name| *name != "help").map(String::from).collect();
    assert!(names.len() > 10, "{help}");
    names
}

#[test]
fn the_examples_are_the_folder_of_programs() {
    let (programs, list) = (programs(), run(&["examples"]));
    let listed = list.lines().into_iter().filter_map(|line| line.split(' ').next());
    assert_eq!(sorted(listed.collect()), programs.keys().collect::<Vec<_>>());
    assert!(list.lines().iter().all(|line| line.contains(' ')), "each has a description");
    for (name, text) in &programs {
        assert_eq!(&run(&["examples", name]).stdout, text);
    }
    for name in ["cyk", "cyk.pl", "systems/cyk", "programs/systems/cyk.pl"] {
        assert_eq!(run(&["examples", name]).stdout, programs["systems/cyk.pl"]);
    }
    run(&["examples", "orchard"]).expect_status(2).expect_message(&["orchard.ccg, orchard.fcfg"]);
    run(&["examples", "yk"]).expect_status(2).expect_message(&["no example"]);
}

#[cfg(unix)]
#[test]
fn the_help_of_every_command_has_an_example_that_runs() {
    let folder = tempfile::tempdir().unwrap();
    let programs = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    std::os::unix::fs::symlink(programs, folder.path().join("programs")).unwrap();
    for command in commands().into_iter().chain(["help".into()]) {
        let help = if command == "help" { run(&["--help"]) } else { run(&[&command, "--help"]) };
        let (_, rest) = help.stdout.split_once("Example:\n").expect(&command);
        let example = rest.split("\n\n").next().unwrap();
        assert!(command == "help" || example.contains(&format!("earlog {command}")), "{example}");
        assert!(!example.contains("programs/") || rest.contains("`earlog examples programs/"));
        let mut shell = Command::new("sh");
        shell.arg("-ec").arg(format!("earlog() {{ \"$EARLOG\" \"$@\"; }}\n{example}"));
        shell.env("EARLOG", env!("CARGO_BIN_EXE_earlog")).current_dir(folder.path());
        let output = execute(&mut shell, "");
        assert!(output.status <= i32::from(command == "why-not"), "{example}: {output:?}");
    }
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let shells = ["bash", "zsh", "fish", "powershell", "elvish"];
    let (scripts, page) = (shells.map(|shell| run(&["completions", shell]).stdout), run(&["man"]));
    assert!(scripts.iter().all(|script| script.contains("max-memory")));
    for command in commands() {
        assert!(scripts.iter().all(|script| script.contains(&command)), "{command}");
        assert!(page.stdout.contains(&command.replace('-', "\\-")), "{command}");
        let own = run(&["man", &command]).stdout;
        assert!(own.contains(&format!(".TH earlog-{command} 1")));
        assert!(own.contains(".SH EXAMPLES\n.nf\n  earlog ") && !own.contains("EXTRA"), "{own}");
    }
    assert!(page.stdout.contains(".SH \"EXIT STATUS\"\n0 there was an answer"));
    run(&["man", "fly"]).expect_status(2).expect_message(&["no command `fly`"]);
}
