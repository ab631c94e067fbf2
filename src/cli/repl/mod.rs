//! `earlog repl`: the top level.
//!
//! Its commands are the program's own, with the same options. They run on its engine, so they see
//! what has been asserted.
//!
//! | File | Job |
//! |---|---|
//! | `entries` | Reading queries and commands, and the history |
//! | `editing` | Completion, and the keys that ask for more answers |
//! | `answers` | Showing a query's answers |
//! | `help` | `help/1` and `apropos/1` |
//! | `settings` | The files and options in force, as a command line |

mod answers;
mod editing;
mod entries;
mod help;
mod settings;

use std::path::PathBuf;

use earlog::{Diagnostic, Engine, Error};
use entries::{Entries, Entry};
use serde_json::json;
use settings::{Settings, Subject, views};

use super::args::{Common, Format, Grammar};
use super::console::Console;
use super::outcome::report;
use super::session::{self, Caller, Session};
use super::{Status, interrupt, perform};

#[derive(clap::Args)]
#[command(
    mut_arg("files", |files| files.required(false)),
    after_help = "At the prompt, `:help` lists the commands. The input may also come from a pipe.

Example:
  earlog repl programs/telescope.pl"
)]
pub struct Repl {
    #[command(flatten)]
    grammar: Grammar,
    #[command(flatten)]
    common: Common,
}

/// The commands that are the top level's own: each name, its arguments, and its job.
const MANUAL: &[(&str, &str, &str)] = &[
    ("load", "FILE…", "Load more files; so does `[file].`"),
    ("reload", "", "Load all the files afresh; so does `make.`"),
    ("set", "[OPTION [VALUE]]", "Set an option, as in `:set strategy earley`; alone, list them"),
    ("unset", "[OPTION]", "Give an option its default, or all of them"),
    ("help", "[NAME]", "Show this, or explain a predicate or a topic; so does `help(NAME).`"),
    ("quit", "", "Leave; so do `halt.` and Ctrl-D"),
];

const ADVICE: &str = "
A query ends with a full stop. After an answer, `;` gives the next, `a` all, and Enter stops.
Ctrl-C comes back to the prompt. Tab completes, and Ctrl-R searches the history.
A command takes a goal (`:trace c(1,Z)`), a sentence (`:parse kim runs`, `:why-not kim run`), or
options as in the shell (`:trace --html page.html`). Given neither, it takes the last one.
`[user].` lets you type clauses. `trace.` has the stepper take the next query.
`apropos(WORD).` finds predicates and topics. The main topics are:
";

struct TopLevel {
    engine: Engine,
    console: Console,
    entries: Entries,
    settings: Settings,
    /// What the settings come to.
    common: Common,
    last: Option<Subject>,
    /// The text of each `[user].`, which is loaded again with the files.
    typed: Vec<String>,
    /// Whether `trace.` has asked for the stepper on the next query.
    is_tracing: bool,
}

pub fn repl(args: &Repl) -> Status {
    let console = Console::new();
    let outcome = TopLevel::new(&args.common, &console).and_then(TopLevel::converse);
    console.finish().and(outcome).unwrap_or_else(|error| report(&console, &error))
}

impl TopLevel {
    fn new(common: &Common, console: &Console) -> Result<TopLevel, Error> {
        refuse_standard_input(&common.files)?;
        let entries = Entries::new(console)?;
        if entries.is_terminal() {
            interrupt::return_to_prompt();
            let version = env!("CARGO_PKG_VERSION");
            console.remark(format_args!(
                "earlog {version}. End a query with a full stop, or try `:help`."
            ));
        }
        let (engine, loaded) = session::load(common, console);
        match loaded {
            // At a terminal, the files can be mended and loaded again.
            Err(error @ (Error::Invalid(_) | Error::Limit(_))) if entries.is_terminal() => {
                report(console, &error);
            }
            other => other?,
        }
        let (settings, common) = (Settings::given(common), common.clone());
        let (console, (last, typed, is_tracing)) = (console.clone(), Default::default());
        Ok(TopLevel { engine, console, entries, settings, common, last, typed, is_tracing })
    }

    /// As with any Prolog's top level, the exit status does not depend on how the queries went.
    fn converse(mut self) -> Result<Status, Error> {
        while let Some(entry) = self.entries.next(&mut self.engine)? {
            let outcome = match entry {
                Entry::Query(query) => self.echo("query", &query).and_then(|()| self.query(&query)),
                Entry::Command(line) => {
                    self.echo("command", &line).and_then(|()| self.command(&line))
                }
            };
            if let halt @ Status::Halt(_) =
                outcome.unwrap_or_else(|error| report(&self.console, &error))
            {
                return Ok(halt);
            } else if interrupt::is_pending() && !self.entries.is_terminal() {
                return Ok(Status::CutShort);
            }
        }
        Ok(Status::Answer)
    }

    /// What comes from a pipe is shown, so that the output can be read by itself.
    fn echo(&self, kind: &str, entry: &str) -> Result<(), Error> {
        match self.common.format {
            _ if self.entries.is_terminal() => Ok(()),
            Format::Json => self.console.line(json!({ kind: without_full_stop(entry) })),
            _ => self.console.line(format_args!("?- {entry}")),
        }
    }

    fn query(&mut self, query: &str) -> Result<Status, Error> {
        let goal = without_full_stop(query);
        let (name, argument) = as_request(goal);
        let traced =
            goal.strip_prefix("trace").and_then(|rest| rest.trim_start().strip_prefix(','));
        match (name, argument) {
            _ if goal == "[user]" => return self.consult_user(),
            ("consult", Some("user" | "[user]")) => return self.consult_user(),
            ("make", None) if self.is_free("make", 0) => return self.reload(),
            ("help", None) if self.is_free("help", 0) => return self.help(),
            ("help", Some(subject)) if self.is_free("help", 1) => return self.explain(subject),
            ("apropos", Some(word)) if self.is_free("apropos", 1) => {
                let found = help::apropos(&mut self.engine, word)?;
                return self.say(&found);
            }
            ("trace" | "gtrace", None) if self.is_free(name, 0) => {
                self.is_tracing = true;
                self.console.remark(
                    "The stepper will take the next query. `:step GOAL` starts it at once.",
                );
                return Ok(Status::Answer);
            }
            ("notrace" | "nodebug" | "halt", _) => self.is_tracing = false,
            _ => {}
        }
        if let Some(files) = consulted(goal) {
            return self.load(files);
        }
        let traced = traced.filter(|_| self.is_free("trace", 0));
        self.last = Some(Subject::Goal(traced.map_or(query, str::trim).to_owned()));
        if std::mem::take(&mut self.is_tracing) || traced.is_some() {
            return self.view("step", "");
        }
        let caller = Caller::TopLevel(&mut self.engine, self.console.clone());
        Ok(caller.run(&self.common, |session| answers::show(session, &mut self.entries, query)))
    }

    /// Whether the program has no predicate of its own by this name, which would come first.
    fn is_free(&mut self, name: &str, arity: usize) -> bool {
        let answers = self.engine.query(&format!("current_predicate(_M:N/{arity}), N == {name}"));
        !matches!(answers.map(|mut answers| answers.next()), Ok(Some(Ok(_))))
    }

    fn consult_user(&mut self) -> Result<Status, Error> {
        let Some(text) = self.entries.clauses()? else { return Ok(Status::Answer) };
        let name = typed_name(self.typed.len());
        let caller = Caller::TopLevel(&mut self.engine, self.console.clone());
        let load =
            |session: &mut Session| session.engine.load_text(&name, &text).map(|()| Status::Answer);
        let status = caller.run_for_trees(&self.common, load);
        self.typed.push(text);
        Ok(status)
    }

    fn command(&mut self, line: &str) -> Result<Status, Error> {
        let (name, rest) = line[1..].split_once(char::is_whitespace).unwrap_or((&line[1..], ""));
        let (name, rest) = (name.trim_end_matches('.'), rest.trim());
        match name {
            "load" | "l" if !rest.is_empty() => {
                self.load(settings::words(rest)?.iter().map(|name| file_named(name)).collect())
            }
            "load" | "l" | "reload" | "r" => self.reload(),
            "set" if rest.is_empty() => self.show_settings(),
            "set" => self.change(self.settings.with(without_full_stop(rest))?),
            "unset" => self.change(self.settings.without(without_full_stop(rest))?),
            "help" | "h" | "?" if rest.is_empty() => self.help(),
            "help" | "h" | "?" => self.explain(without_full_stop(rest)),
            "quit" | "q" => Ok(Status::Halt(0)),
            _ => self.view(&name.replace('_', "-"), rest),
        }
    }

    fn view(&mut self, name: &str, rest: &str) -> Result<Status, Error> {
        Ok(match self.settings.command(name, rest, &mut self.last, &mut self.engine)? {
            Ok(command) => {
                perform(&command, Caller::TopLevel(&mut self.engine, self.console.clone()))
            }
            Err(help) => self.console.line(help.trim_end()).map(|()| Status::Answer)?,
        })
    }

    fn change(&mut self, settings: Settings) -> Result<Status, Error> {
        self.common = settings.common()?;
        let old = std::mem::replace(&mut self.settings, settings);
        if old.loads_like(&self.settings) { Ok(Status::Answer) } else { self.reload() }
    }

    fn load(&mut self, mut files: Vec<PathBuf>) -> Result<Status, Error> {
        refuse_standard_input(&files)?;
        let known = self.settings.files.len();
        for file in &files {
            self.settings.add_file(file)?;
            self.common.files.clone_from(&self.settings.files);
        }
        if self.settings.files.len() < known + files.len() {
            return self.reload();
        }
        let caller = Caller::TopLevel(&mut self.engine, self.console.clone());
        let status = caller.run_for_trees(&self.common, |session| {
            let load = |file: PathBuf| session.engine.load_file(file).err();
            let errors =
                files.drain(..).filter_map(load).map(|error| report(&self.console, &error));
            Ok(errors.max().unwrap_or(Status::Answer))
        });
        if status == Status::Answer {
            self.note_loaded(known);
        }
        Ok(status)
    }

    /// A new engine has nothing left over from what the files used to say.
    fn reload(&mut self) -> Result<Status, Error> {
        let loaded;
        (self.engine, loaded) = session::load(&self.common, &self.console);
        for (number, text) in self.typed.iter().enumerate() {
            match self.engine.load_text(&typed_name(number), text) {
                // What was typed cannot be mended, and its errors have been shown.
                Err(Error::Invalid(_)) => {}
                other => other?,
            }
        }
        loaded?;
        self.note_loaded(0);
        Ok(Status::Answer)
    }

    fn note_loaded(&self, first: usize) {
        for file in &self.settings.files[first..] {
            self.console.remark(format_args!("loaded `{}`", file.display()));
        }
    }

    fn show_settings(&self) -> Result<Status, Error> {
        self.say(&self.settings.to_string())
    }

    fn help(&self) -> Result<Status, Error> {
        let own =
            MANUAL.iter().map(|(name, rest, job)| (format!("{name} {rest}"), (*job).to_owned()));
        let lines =
            views().into_iter().chain(own).map(|(usage, job)| format!(":{usage:<22}{job}\n"));
        self.say(&(lines.collect::<String>() + ADVICE + &help::pages()))
    }

    fn explain(&mut self, subject: &str) -> Result<Status, Error> {
        if subject.is_empty() || subject.starts_with(|c: char| c == '_' || c.is_uppercase()) {
            return self.help();
        }
        let text = help::help(&mut self.engine, subject)?;
        self.say(&text)
    }

    fn say(&self, text: &str) -> Result<Status, Error> {
        match self.common.format {
            Format::Json => self.console.line(json!({ "text": text }))?,
            _ => self.console.line(text)?,
        }
        Ok(Status::Answer)
    }
}

fn without_full_stop(text: &str) -> &str {
    text.strip_suffix('.').unwrap_or(text).trim_end()
}

/// The name and the argument of a goal such as `help(append/3)`. Any other goal is all name.
fn as_request(goal: &str) -> (&str, Option<&str>) {
    let parts = goal.strip_suffix(')').and_then(|start| start.split_once('('));
    // In `help(a), b(c)`, the last bracket does not close the first.
    let is_whole = |(_, argument): &(&str, &str)| {
        argument.find(')').is_none_or(|close| argument[..close].contains('('))
    };
    parts.filter(is_whole).map_or((goal, None), |(name, argument)| (name, Some(argument.trim())))
}

/// Each `[user].` is a file of its own, so it replaces only the predicates that it defines again.
fn typed_name(number: usize) -> String {
    format!("<user {}>", number + 1)
}

fn refuse_standard_input(files: &[PathBuf]) -> Result<(), Error> {
    if files.iter().any(|file| file.as_os_str() == "-") {
        return Err(
            Diagnostic::error("standard input has the queries, so it cannot be a file").into()
        );
    }
    Ok(())
}

/// The files of `[a, 'b.pl']` or `consult(a)`, if it is that simple and they exist. The top level
/// loads those itself, so that it can load them again.
fn consulted(goal: &str) -> Option<Vec<PathBuf>> {
    let inside = |text, open, close| str::strip_prefix(text, open)?.strip_suffix(close);
    let argument = inside(goal, "consult(", ")");
    let names = inside(argument.unwrap_or(goal), "[", "]").or(argument)?.split(',').map(str::trim);
    let files = names.map(|name| {
        let name = inside(name, "'", "'").or(inside(name, "\"", "\"")).unwrap_or(name);
        Some(file_named(name)).filter(|file| file.is_file())
    });
    files.collect()
}

/// `.pl` may be left out.
fn file_named(name: &str) -> PathBuf {
    let choices = [name.into(), format!("{name}.pl").into()];
    choices.into_iter().find(|file: &PathBuf| file.is_file()).unwrap_or_else(|| name.into())
}
