//! The commands: arguments in, results and an exit status out.

mod args;
mod check;
mod console;
mod generate;
mod host;
mod interrupt;
mod parse;
mod prompt;
mod run;
mod save;
mod session;
mod step;
mod trace;

use std::process::ExitCode;

use args::{Arguments, Command};
use clap::Parser;
use session::Session;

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
    let command = Arguments::parse().command;
    console::start_logging();
    let status = match &command {
        Command::Run(args) => Session::run(&args.common, |session| run::run(session, args)),
        Command::Parse(args) => {
            Session::run_for_trees(&args.common, |session| parse::parse(session, args))
        }
        Command::Trace(args) => Session::run(&args.common, |session| trace::trace(session, args)),
        Command::Generate(args) => {
            Session::run(&args.common, |session| generate::generate(session, args))
        }
        Command::Step(args) => Session::run(&args.common, |session| step::step(session, args)),
        Command::Check(args) => {
            Session::run_after(&args.common, |engine| engine.set_checking(true), check::check)
        }
    };
    ExitCode::from(match status {
        Status::Answer => 0,
        Status::NoAnswer => 1,
        Status::Error => 2,
        Status::CutShort => 3,
        Status::Halt(status) => status as u8,
    })
}
