//! `earlog step`.

use earlog::{Error, Line, Stepper};
use rustyline::completion::Completer;
use serde_json::json;

use super::Status;
use super::args::{Common, Format};
use super::console::Console;
use super::outcome::{is_local, report};
use super::prompt::{Input, Prompt};
use super::session::Session;
use super::trace::{Subject, notation, to_json};

#[derive(clap::Args)]
#[command(after_help = "At the prompt, `help` lists the commands. They may also come from a pipe.

Example:
  earlog step programs/dutch.pl -q 'x(C,[lijkt_te,ontwijken],R)'")]
pub struct Step {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    pub common: Common,
}

pub fn step(session: &mut Session, args: &Step) -> Result<Status, Error> {
    let (console, common) = (&session.console, &args.common);
    args.subject.with_trace(&mut session.engine, |trace| {
        let mut stepper = Stepper::new(trace)?;
        stepper.stop_at_answer(common.limits.most_answers());
        converse(&mut stepper, console, common.format)
    })
}

fn converse(stepper: &mut Stepper, console: &Console, format: Format) -> Result<Status, Error> {
    let mut prompt = Prompt::new(Commands)?;
    let mut show = |line| print(console, format, line);
    if prompt.is_terminal() {
        console.remark("Enter takes a step, `back` undoes one, and `help` lists the commands.");
    }
    stepper.execute("where", &mut show)?;
    let mut worst = None;
    loop {
        let label = format!("step {}> ", stepper.position());
        let command = match prompt.read(console, &label)? {
            Input::Line(command) => command,
            Input::Cancelled => continue,
            Input::End => break,
        };
        prompt.remember(&command);
        match format {
            _ if prompt.is_terminal() => {}
            Format::Json => {
                console.line(json!({ "step": stepper.position(), "command": command }))?
            }
            _ => console.line(format_args!("{label}{command}"))?,
        }
        match stepper.execute(&command, &mut show) {
            Ok(true) => {}
            Ok(false) => break,
            // Whoever is at a terminal has seen it, and has gone on.
            Err(error @ (Error::Invalid(_) | Error::Limit(_))) if prompt.is_terminal() => {
                report(console, &error);
            }
            Err(error) if is_local(&error) => worst = worst.max(Some(report(console, &error))),
            Err(error) => return Err(error),
        }
    }
    Ok(worst.unwrap_or(if stepper.has_failed() { Status::NoAnswer } else { Status::Answer }))
}

fn print(console: &Console, format: Format, line: Line) -> Result<(), Error> {
    console.end_line()?;
    let Line { text, clause, .. } = line;
    if format == Format::Json {
        let mut object = clause.as_ref().map_or_else(|| json!({}), to_json);
        if !text.trim().is_empty() {
            object["text"] = text.trim().into();
        }
        return console.line(object);
    }
    console.line(format_args!("{text}{}", clause.as_ref().map(notation).unwrap_or_default()))
}

/// Completes the name of a command.
struct Commands;

impl Completer for Commands {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let names = Stepper::commands().filter(|name| name.starts_with(&line[..end]));
        Ok((0, names.map(String::from).collect()))
    }
}

impl rustyline::hint::Hinter for Commands {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Commands {}
impl rustyline::validate::Validator for Commands {}
impl rustyline::Helper for Commands {}
