//! Lines from whoever is at a prompt: edited on a terminal, and plain from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};

use earlog::{Diagnostic, Error};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, CompletionType, Config, Editor, Helper};

use super::console::Console;
use super::interrupt;

pub const HISTORY_SIZE: usize = 1000;

pub enum Input {
    Line(String),
    /// Ctrl-C has dropped what was typed.
    Cancelled,
    End,
}

pub enum Prompt<H: Helper> {
    Terminal(Box<Editor<H, DefaultHistory>>),
    Pipe,
}

impl<H: Helper> Prompt<H> {
    pub fn new(helper: H) -> Result<Prompt<H>, Error> {
        if !io::stdin().is_terminal() {
            return Ok(Prompt::Pipe);
        }
        // Editing stays on the terminal when the results go to a file.
        let is_redirected = !io::stdout().is_terminal();
        let config = Config::builder()
            .behavior(if is_redirected { Behavior::PreferTerm } else { Behavior::Stdio })
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_SIZE)
            .map_err(unreadable)?;
        let mut editor = Editor::with_config(config.build()).map_err(unreadable)?;
        editor.set_helper(Some(helper));
        Ok(Prompt::Terminal(Box::new(editor)))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Prompt::Terminal(_))
    }

    pub fn read(&mut self, console: &Console, prompt: &str) -> Result<Input, Error> {
        console.end_line()?;
        console.finish()?;
        let Prompt::Terminal(editor) = self else {
            return Ok(piped_line()?.map_or(Input::End, Input::Line));
        };
        let line = editor.readline(prompt);
        interrupt::return_to_prompt();
        match line {
            Ok(line) => Ok(Input::Line(line)),
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(ReadlineError::Interrupted) => Ok(Input::Cancelled),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                console.report(&Diagnostic::warning("the terminal sent text that is not UTF-8"));
                Ok(Input::Cancelled)
            }
            Err(error) => Err(unreadable(error)),
        }
    }

    /// Adds an entry to the history, and says whether it was worth adding.
    pub fn remember(&mut self, entry: &str) -> bool {
        let Prompt::Terminal(editor) = self else { return false };
        editor.add_history_entry(entry.trim()).unwrap_or(false)
    }

    pub fn helper(&mut self) -> Option<&mut H> {
        let Prompt::Terminal(editor) = self else { return None };
        editor.helper_mut()
    }
}

/// A line of standard input, in UTF-8 or else Latin-1.
fn piped_line() -> Result<Option<String>, Error> {
    const LONGEST: usize = 64 << 20;
    let mut bytes = Vec::new();
    io::stdin().lock().take(LONGEST as u64).read_until(b'\n', &mut bytes).map_err(unreadable)?;
    match bytes.len() {
        0 => return Ok(None),
        LONGEST => return Err(unreadable("a line is longer than 64 MB")),
        _ => {}
    }
    let line = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
    Ok(Some(line.trim_start_matches('\u{feff}').trim_end_matches(['\n', '\r']).to_owned()))
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    Diagnostic::error(format!("cannot read standard input: {error}")).into()
}
