//! The files and the options in force. They are kept as the words of a command line, so that the
//! top level and the shell read every option and every command in the same way.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use earlog::{Diagnostic, Engine, Error};

use crate::cli::args::Common;
use crate::cli::{Arguments, Command};

/// The options that bear on how files are loaded.
const LOADING: [&str; 2] = ["dialect", "system"];

#[derive(Clone)]
pub struct Settings {
    pub files: Vec<PathBuf>,
    /// Each option's name, and its value unless it is a switch.
    options: Vec<(String, Option<String>)>,
}

/// What the last query or command was about.
pub enum Subject {
    Goal(String),
    Sentence(String),
}

impl Settings {
    /// Those that the top level was started with.
    pub fn given(common: &Common) -> Settings {
        let matches = Arguments::command().try_get_matches().unwrap_or_default();
        let given = |option: &clap::Arg| {
            let (id, (_, matches)) = (option.get_id().as_str(), matches.subcommand()?);
            let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
            let (name, values) = (option.get_long().filter(|_| is_given)?, matches.get_raw(id)?);
            let takes_values = option.get_action().takes_values();
            let text = |value: &OsStr| takes_values.then(|| value.to_string_lossy().into_owned());
            Some(values.map(|value| (name.to_owned(), text(value))).collect::<Vec<_>>())
        };
        Settings {
            files: common.files.clone(),
            options: options().iter().filter_map(given).flatten().collect(),
        }
    }

    /// A file that is there already keeps its place.
    pub fn add_file(&mut self, file: &Path) -> Result<(), Error> {
        let identity = file.canonicalize().map_err(|error| {
            Diagnostic::error(format!("cannot read `{}`: {error}", file.display()))
        })?;
        if !self.files.iter().any(|known| known.canonicalize().is_ok_and(|it| it == identity)) {
            self.files.push(file.to_owned());
        }
        Ok(())
    }

    /// With `OPTION VALUE`, or a switch and perhaps `on` or `off`.
    pub fn with(&self, text: &str) -> Result<Settings, Error> {
        let (name, value) = text.split_once([' ', '\t', '=']).unwrap_or((text, ""));
        let (option, value) = (option_named(name)?, value.trim());
        let mut changed = self.without(name)?;
        let name = option.get_long().unwrap_or(name).to_owned();
        match (option.get_action().takes_values(), value) {
            (false, "off" | "false") => {}
            (false, "" | "on" | "true") => changed.options.push((name, None)),
            (true, "") => return Err(Diagnostic::error(format!("`{name}` needs a value")).into()),
            _ if name == "args" => {
                changed.options.extend(words(value)?.into_iter().map(|it| (name.clone(), Some(it))))
            }
            _ => changed.options.push((name, Some(value.to_owned()))),
        }
        Ok(changed)
    }

    /// Without an option, or without any if the name is empty.
    pub fn without(&self, name: &str) -> Result<Settings, Error> {
        let option = (!name.is_empty()).then(|| option_named(name)).transpose()?;
        let mut changed = self.clone();
        changed
            .options
            .retain(|(set, _)| option.as_ref().is_some_and(|it| it.get_long() != Some(set)));
        Ok(changed)
    }

    pub fn loads_like(&self, other: &Settings) -> bool {
        let is_same = |name| {
            let [own, theirs] = [self, other].map(|it| it.options.iter().find(|set| set.0 == name));
            own == theirs
        };
        LOADING.into_iter().all(is_same)
    }

    pub fn common(&self) -> Result<Common, Error> {
        let repl = definition("repl")?;
        let matches =
            repl.clone().try_get_matches_from(self.line(&repl, Vec::new())).map_err(misuse)?;
        Common::from_arg_matches(&matches).map_err(misuse)
    }

    /// The command that `:NAME REST` stands for, or else the help that it asks for.
    pub fn command(
        &self,
        name: &str,
        rest: &str,
        last: &mut Option<Subject>,
        engine: &mut Engine,
    ) -> Result<Result<Command, String>, Error> {
        let view =
            Some(definition(name)?).filter(|_| name != "repl").ok_or_else(|| unknown(name))?;
        let words = own_words(&view, rest, last.as_ref(), engine)?;
        let whole = Arguments::command().mut_subcommand(name, |_| view.clone());
        let line = [vec!["earlog".into()], self.line(&view, words)].concat();
        let matches = match whole.try_get_matches_from(line) {
            Err(help) if !help.use_stderr() => return Ok(Err(help.to_string())),
            matches => matches.map_err(misuse)?,
        };
        if let Some((_, matches)) = matches.subcommand() {
            if matches.get_raw("files").map_or(0, |files| files.len()) > self.files.len() {
                let error = Diagnostic::error("some of these words belong to no option");
                return Err(error
                    .help("among options, write `-q 'GOAL'` or `-s 'SENTENCE'`")
                    .into());
            }
            let sentence = value_of(matches, "sentence").map(Subject::Sentence);
            *last = value_of(matches, "query").map(Subject::Goal).or(sentence).or(last.take());
        }
        Command::from_arg_matches(&matches).map(Ok).map_err(misuse)
    }

    /// The command's name, the options that it has, its own words, and the files.
    fn line(&self, command: &clap::Command, mut own: Vec<String>) -> Vec<OsString> {
        // A bare `--args` would take the files too.
        if let Some(place) = own.iter().position(|word| word == "--args") {
            own.remove(place);
            own[place..].iter_mut().for_each(|word| word.insert_str(0, "--args="));
        }
        let options = self.options.iter().filter(|(name, _)| has_option(command, name)).map(spelt);
        let words = [command.get_name().to_owned()].into_iter().chain(options).chain(own);
        let words = words.chain(["--".to_owned()]).map(OsString::from);
        words.chain(self.files.iter().map(OsString::from)).collect()
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let list =
            |words: Vec<String>| if words.is_empty() { "none".into() } else { words.join(" ") };
        let files = self.files.iter().map(|file| file.display().to_string()).collect();
        write!(
            f,
            "files: {}\noptions: {}",
            list(files),
            list(self.options.iter().map(spelt).collect())
        )
    }
}

fn spelt((name, value): &(String, Option<String>)) -> String {
    value.as_ref().map_or_else(|| format!("--{name}"), |value| format!("--{name}={value}"))
}

/// The words for what follows a command's name: options, or else a goal or a sentence as it is.
fn own_words(
    view: &clap::Command,
    rest: &str,
    last: Option<&Subject>,
    engine: &mut Engine,
) -> Result<Vec<String>, Error> {
    let (has_goal, has_sentence) = (has_option(view, "query"), has_option(view, "sentence"));
    let unquoted = rest.strip_prefix("-s ").filter(|it| !it.trim_start().starts_with(['\'', '"']));
    let mut words = match unquoted {
        Some(sentence) => vec![format!("--sentence={sentence}")],
        None if rest.is_empty() || rest.starts_with('-') || !has_goal && !has_sentence => {
            words(rest)?
        }
        None if has_goal && !(has_sentence && engine.takes_for_sentence(rest)) => {
            vec![format!("--query={rest}")]
        }
        None => vec![format!("--sentence={rest}")],
    };
    let settles = ["-q", "--query", "-s", "--sentence", "--lattice", "--suite", "-h", "--help"];
    if !has_sentence || words.iter().any(|word| settles.iter().any(|it| word.starts_with(it))) {
        return Ok(words);
    }
    words.push(match last {
        Some(Subject::Goal(goal)) if has_goal => format!("--query={goal}"),
        Some(Subject::Sentence(sentence)) => format!("--sentence={sentence}"),
        _ => {
            let what = if has_goal { "a goal or a sentence" } else { "a sentence" };
            return Err(Diagnostic::error(format!("`:{}` needs {what}", view.get_name())).into());
        }
    });
    Ok(words)
}

/// Splits a text as the shell would.
pub fn words(text: &str) -> Result<Vec<String>, Error> {
    shlex::split(text).ok_or_else(|| Diagnostic::error("a quotation mark is not closed").into())
}

/// The name and the job of each of the program's other commands.
pub fn views() -> Vec<(String, String)> {
    let whole = Arguments::command();
    let views = whole
        .get_subcommands()
        .filter(|it| it.get_name() != "repl" && it.get_positionals().any(is_files));
    views.map(|it| (it.get_name().into(), it.get_about().unwrap_or_default().to_string())).collect()
}

/// The options that `:set` takes.
pub fn options() -> Vec<clap::Arg> {
    let repl = definition("repl").unwrap_or_default();
    repl.get_arguments().filter(|option| option.get_long().is_some()).cloned().collect()
}

fn option_named(name: &str) -> Result<clap::Arg, Error> {
    let name = name.trim_start_matches('-').replace('_', "-");
    let options = options();
    options.iter().find(|option| option.get_long() == Some(&name)).cloned().ok_or_else(|| {
        let names: Vec<&str> = options.iter().filter_map(clap::Arg::get_long).collect();
        let error = Diagnostic::error(format!("there is no option `{name}`"));
        error.help(format!("there are {}", names.join(", "))).into()
    })
}

/// A command as the top level has it: it needs no file, and a later option overrides an earlier.
fn definition(name: &str) -> Result<clap::Command, Error> {
    let command = Arguments::command().find_subcommand(name).cloned();
    let command =
        command.filter(|it| it.get_positionals().any(is_files)).ok_or_else(|| unknown(name))?;
    Ok(command.mut_arg("files", |files| files.required(false)).args_override_self(true))
}

fn is_files(argument: &clap::Arg) -> bool {
    argument.get_id() == "files"
}

fn has_option(command: &clap::Command, name: &str) -> bool {
    command.get_arguments().any(|option| option.get_long() == Some(name))
}

fn value_of(matches: &ArgMatches, id: &str) -> Option<String> {
    Some(matches.try_get_raw(id).ok()??.next_back()?.to_string_lossy().into_owned())
}

fn unknown(name: &str) -> Error {
    Diagnostic::error(format!("there is no command `:{name}`")).help("`:help` lists them").into()
}

/// The usage that follows the message is the shell's, and would mislead.
fn misuse(error: clap::Error) -> Error {
    let text = error.to_string();
    let message = text.split("\n\n").next().unwrap_or_default();
    Diagnostic::error(message.trim_start_matches("error: ")).into()
}
