//! The commands: arguments in, results and an exit status out.

mod args;
mod cgroup;
mod check;
mod clock;
mod compare;
mod console;
mod easel;
mod examples;
mod generate;
mod host;
mod interrupt;
mod manual;
mod parse;
mod prompt;
mod repl;
mod run;
mod save;
mod session;
mod step;
mod trace;
mod why;
mod why_not;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use args::{Arguments, Command};
use clap::FromArgMatches;
use session::Caller;

/// How a command ended. Of two outcomes, the later in this order counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    NoAnswer,
    Answer,
    CutShort,
    Error,
    Halt(i32),
}

pub fn main() -> ExitCode {
    let is_bare = std::env::args_os().len() == 1 && io::stdin().is_terminal();
    let matches = match is_bare {
        true => args::definition().try_get_matches_from(["earlog", "repl"]),
        false => args::definition().try_get_matches(),
    };
    console::start_logging();
    let status = match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(Arguments { command }) => perform(&command, Caller::Shell),
        Err(message) => print_usage(&message),
    };
    ExitCode::from(match status {
        Status::Answer => 0,
        Status::NoAnswer => 1,
        Status::Error => 2,
        Status::CutShort => 3,
        Status::Halt(status) => status as u8,
    })
}

fn perform(command: &Command, caller: Caller) -> Status {
    match command {
        Command::Run(args) => caller.run(&args.common, |session| run::run(session, args)),
        Command::Parse(args) => {
            caller.run_for_trees(&args.common, |session| parse::parse(session, args))
        }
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
        Command::Check(args) => {
            caller.run_after(&args.common, |engine| engine.set_checking(true), check::check)
        }
        Command::Repl(args) => repl::repl(args),
        Command::Examples(args) => print(examples::examples(args)),
        Command::Completions(args) => print(Ok(manual::completions(args))),
        Command::Man(args) => print(manual::man(args)),
    }
}

/// Prints the help, the version, or what is wrong with the arguments.
fn print_usage(message: &clap::Error) -> Status {
    match message.print().and_then(|()| io::stdout().flush()) {
        _ if message.use_stderr() => Status::Error,
        Ok(()) => Status::Answer,
        Err(error) => session::report(&console::Console::new(), &console::write_failed(error)),
    }
}

/// Ends a command that needs no engine.
fn print(text: Result<String, earlog::Error>) -> Status {
    let console = console::Console::new();
    let printed =
        text.and_then(|text| console.line(text.trim_end())).and_then(|()| console.finish());
    printed.map_or_else(|error| session::report(&console, &error), |()| Status::Answer)
}
