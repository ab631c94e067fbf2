//! The commands: arguments in, results and an exit status out.
//!
//! This file defines the command line. Each command has a file with its own arguments and its
//! output, and runs in a [`session`], which sets up an engine. They use only the public API.

mod args;
mod cgroup;
mod check;
mod clock;
mod compare;
mod console;
mod generate;
mod interrupt;
mod jobs;
mod lattice;
mod manual;
mod matrices;
pub mod memory;
mod next;
mod outcome;
mod parse;
mod picture;
mod programs;
mod progress;
mod prompt;
mod repl;
mod run;
mod save;
mod session;
mod step;
mod suite;
mod test;
mod trace;
mod train;
mod unit_tests;
mod why;
mod why_not;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use outcome::{Status, report};
use session::Caller;

/// Earley deduction and tabled constraint logic programming.
#[derive(Parser)]
#[command(
    name = "earlog",
    version,
    override_usage = "earlog <COMMAND>\n       earlog <SCRIPT> [ARG]...",
    after_help = "Example:\n  earlog examples telescope > telescope.pl\n  earlog parse telescope.pl -s 'kim sees a star'\n\nExit status: 0 there was an answer, 1 there was none, 2 error, 3 a limit or Ctrl-C cut the run short."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// The command line, with a word on where the files of each example are to be had.
fn definition() -> clap::Command {
    Arguments::command().mut_subcommands(|command| {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        let Some(path) = help.split_whitespace().find(|word| word.starts_with("programs/")) else {
            return command;
        };
        command.after_help(format!(
            "{help}\n\nThat file is built in: `earlog examples {path}` prints it."
        ))
    })
}

#[derive(Subcommand)]
enum Command {
    /// Print the answers to a goal
    #[command(after_help = "Example:\n  earlog run programs/closure.pl -q 'c(1,Z)'")]
    Run(run::Run),
    /// Parse sentences, and print their counts and trees
    #[command(
        after_help = "Example:\n  earlog parse programs/telescope.pl -s 'kim sees a star with a telescope'"
    )]
    Parse(parse::Args),
    /// Print the words that can follow a prefix, with their probabilities
    #[command(after_help = "Example:\n  earlog next programs/weights.pl -s 'kim sees stars'")]
    Next(next::Args),
    /// Print the sentences of a grammar, shortest first
    #[command(after_help = "Example:\n  earlog generate programs/telescope.pl --max 20")]
    Generate(generate::Args),
    /// Estimate a grammar's weights from sentences, and print it with the new ones
    #[command(
        after_help = "Example:\n  earlog train programs/weights.pl -s 'kim sees stars with kim'"
    )]
    Train(train::Args),
    /// Print the derivation of a goal, one derived clause a line
    #[command(
        after_help = "Example:\n  earlog trace programs/closure.pl -q 'c(1,Z)' --strategy earley"
    )]
    Trace(trace::Trace),
    /// Walk the derivation of a goal, forwards and backwards
    Step(step::Step),
    /// Print a proof tree for each answer
    Why(why::Why),
    /// Say how far a failed goal or sentence got, and what it lacked
    WhyNot(why_not::WhyNot),
    /// Run a goal or a suite under several sets of options, side by side
    Compare(compare::Compare),
    /// Run the unit tests in the files, or check a grammar against a suite of sentences
    Test(test::Args),
    /// Report errors, warnings, and what is tabled and why
    #[command(after_help = "Example:\n  earlog check programs/telescope.pl")]
    Check(check::Check),
    /// Answer queries at a prompt. So does `earlog` alone, on a terminal
    Repl(repl::Repl),
    /// List the bundled programs, or print one
    Examples(programs::Examples),
    /// Print a script that completes earlog's commands and options in a shell
    Completions(manual::Completions),
    /// Print a man page
    Man(manual::Man),
}

/// Runs the command line whose words are `arguments`, and gives its exit status.
pub fn main(arguments: Vec<OsString>) -> u8 {
    let is_bare = arguments.len() == 1 && io::stdin().is_terminal();
    let command = read_common_command(&arguments).map(Ok).unwrap_or_else(|| {
        let matches = match is_bare {
            true => definition().try_get_matches_from(["earlog", "repl"]),
            false => definition().try_get_matches_from(arguments),
        };
        Ok(Arguments::from_arg_matches(&matches?)?.command)
    });
    console::start_logging();
    let status = match command {
        Ok(command) => perform(&command, Caller::Shell),
        Err(message) => print_usage(&message),
    };
    match status {
        Status::Answer => 0,
        Status::NoAnswer => 1,
        Status::Error => 2,
        Status::CutShort => 3,
        Status::Halt(status) => status as u8,
    }
}

/// A correct `run` or `parse` command, or a script with its arguments. To define all the other
/// commands too would take a sixth of start-up.
fn read_common_command(arguments: &[OsString]) -> Option<Command> {
    fn read<T: clap::Args>(name: &'static str, words: &[OsString]) -> Option<T> {
        let definition = T::augment_args(clap::Command::new(name));
        T::from_arg_matches(&definition.try_get_matches_from(words).ok()?).ok()
    }
    let (first, rest) = arguments.get(1..)?.split_first()?;
    match &*first.to_string_lossy() {
        "run" => read("run", &arguments[1..]).map(Command::Run),
        "parse" => read("parse", &arguments[1..]).map(Command::Parse),
        name if names_script(name) => {
            let words = [&["run".into(), first.clone(), "--args".into()], rest].concat();
            read("run", &words).map(|run| Command::Run(run::Run { is_script: true, ..run }))
        }
        _ => None,
    }
}

/// A word that is no file, and does not look like one, is more likely a mistyped command.
fn names_script(word: &str) -> bool {
    let is_taken = word.starts_with('-') || word == "help" || Command::has_subcommand(word);
    !is_taken && (word.contains(['.', '/']) || Path::new(word).is_file())
}

fn perform(command: &Command, caller: Caller) -> Status {
    match command {
        Command::Run(args) if args.matrices.are_wanted() => {
            caller.run_for_trees(&args.common, |session| run::run(session, args))
        }
        Command::Run(args) => caller.run(&args.common, |session| run::run(session, args)),
        Command::Parse(args) => {
            caller.run_for_trees(&args.common, |session| parse::parse(session, args))
        }
        Command::Next(args) => caller.run(&args.common, |session| next::next(session, args)),
        Command::Train(args) => caller.run(&args.common, |session| train::train(session, args)),
        Command::Trace(args) => caller.run(&args.common, |session| trace::trace(session, args)),
        Command::Generate(args) => {
            caller.run(&args.common, |session| generate::generate(session, args))
        }
        Command::Step(args) => {
            caller.interactive().run(&args.common, |session| step::step(session, args))
        }
        Command::Why(args) => caller.run_for_trees(&args.common, |session| why::why(session, args)),
        Command::WhyNot(args) => {
            caller.run(&args.common, |session| why_not::why_not(session, args))
        }
        Command::Compare(args) => {
            caller.run(&args.loading(), |session| compare::compare(session, args))
        }
        Command::Test(args) => match &args.suite {
            Some(suite) => caller.run(&args.common, |session| test::test(session, args, suite)),
            None => unit_tests::test(caller, &args.common, &args.only),
        },
        Command::Check(args) => {
            caller.run_after(&args.common, |engine| engine.set_checking(true), check::check)
        }
        Command::Repl(args) => repl::repl(args),
        Command::Examples(args) => print(programs::examples(args)),
        Command::Completions(args) => print(Ok(manual::completions(args))),
        Command::Man(args) => print(manual::man(args)),
    }
}

/// Prints the help, the version, or what is wrong with the arguments.
fn print_usage(message: &clap::Error) -> Status {
    match message.print().and_then(|()| io::stdout().flush()) {
        _ if message.use_stderr() => Status::Error,
        Ok(()) => Status::Answer,
        Err(error) => report(&console::Console::new(), &console::write_failed(error)),
    }
}

/// Ends a command that needs no engine.
fn print(text: Result<String, earlog::Error>) -> Status {
    let console = console::Console::new();
    let printed =
        text.and_then(|text| console.line(text.trim_end())).and_then(|()| console.finish());
    printed.map_or_else(|error| report(&console, &error), |()| Status::Answer)
}
