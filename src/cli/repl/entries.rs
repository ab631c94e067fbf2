//! Reading what is entered: a query up to its full stop, or a command up to the end of its line.

use std::path::PathBuf;
use std::{env, fs};

use earlog::{Engine, Error};

use super::editing::{Editing, Reply};
use crate::cli::console::Console;
use crate::cli::outcome::report;
use crate::cli::prompt::{HISTORY_SIZE, Input, Prompt};
use crate::cli::save::save;

pub enum Entry {
    /// With its full stop.
    Query(String),
    /// With its colon.
    Command(String),
}

pub struct Entries {
    prompt: Prompt<Editing>,
    console: Console,
    /// What has been read and not yet taken.
    pending: String,
    /// Whether a pipe has no more to give.
    is_at_end: bool,
    /// The file that keeps the history, one JSON string a line.
    history: Option<PathBuf>,
}

impl Entries {
    pub fn new(console: &Console) -> Result<Entries, Error> {
        let mut prompt = Editing::prompt()?;
        let history = history_file().filter(|_| prompt.is_terminal());
        for line in history.iter().flat_map(saved_lines) {
            prompt.remember(&serde_json::from_str::<String>(&line).unwrap_or_default());
        }
        Ok(Entries {
            prompt,
            console: console.clone(),
            pending: String::new(),
            is_at_end: false,
            history,
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.prompt.is_terminal()
    }

    /// The next entry, or `None` at the end of the input.
    pub fn next(&mut self, engine: &mut Engine) -> Result<Option<Entry>, Error> {
        let mut may_be_whole = true;
        loop {
            while may_be_whole && !self.pending.is_empty() {
                let Some(taken) = self.take(engine) else { break };
                let Some(entry) = taken else { continue };
                let (Entry::Query(text) | Entry::Command(text)) = &entry;
                self.remember(text);
                return Ok(Some(entry));
            }
            if self.is_at_end {
                // The end of a pipe does for a full stop.
                let rest = std::mem::take(&mut self.pending);
                return Ok((!rest.is_empty()).then(|| Entry::Query(rest.trim().into())));
            }
            if let Some(editing) = self.prompt.helper() {
                editing.predicates = engine.predicate_names();
            }
            let is_first = self.pending.is_empty();
            match self.prompt.read(&self.console, if is_first { "?- " } else { "|  " })? {
                Input::Line(line) => {
                    may_be_whole = is_first || line.contains(['.', '/']);
                    self.pending += &(line + "\n");
                }
                Input::Cancelled => self.pending.clear(),
                Input::End if is_first || self.is_terminal() => return Ok(None),
                Input::End => (self.is_at_end, may_be_whole) = (true, true),
            }
        }
    }

    /// Takes the first entry out of what is pending, if it is all there. It may be a comment.
    fn take(&mut self, engine: &mut Engine) -> Option<Option<Entry>> {
        // Requests for more answers than there were.
        let text =
            self.pending.trim_start_matches(|c: char| c.is_whitespace() || c == ';' || c == '.');
        // A query may be pasted from a file, with its prefix.
        let text = text.strip_prefix("?-").or(text.strip_prefix(":-")).unwrap_or(text).trim_start();
        let (entry, rest) = if text.starts_with(':') {
            let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
            (Some(Entry::Command(line.trim_end().into())), rest)
        } else if text.starts_with('%') {
            (None, text.split_once('\n').map_or("", |(_, rest)| rest))
        } else {
            let split =
                if self.is_at_end { Engine::split_query_at_end } else { Engine::split_query };
            let (query, rest) = split(engine, text)?;
            ((!query.is_empty()).then(|| Entry::Query(query.into())), rest)
        };
        self.pending = rest.trim_start().to_owned();
        Some(entry)
    }

    /// The text that follows `[user].`, up to `end_of_file.` or Ctrl-D. Ctrl-C drops it.
    pub fn clauses(&mut self) -> Result<Option<String>, Error> {
        if self.is_terminal() {
            self.console.remark("Type clauses, and then Ctrl-D or `end_of_file.`");
        }
        let mut text = String::new();
        loop {
            while let Some((line, rest)) = self.pending.split_once('\n') {
                let is_last = line.trim_end().ends_with("end_of_file.")
                    && line.rsplit('.').nth(1).is_some_and(|last| last.trim() == "end_of_file");
                (text, self.pending) = (text + line + "\n", rest.to_owned());
                if is_last {
                    return Ok(Some(text));
                }
            }
            match self.prompt.read(&self.console, "|: ")? {
                Input::Line(line) => self.pending += &(line + "\n"),
                Input::Cancelled => return Ok(None),
                Input::End => return Ok(Some(text)),
            }
        }
    }

    /// Shows an answer at a terminal, and waits for a key.
    pub fn offer(&mut self, answer: &str) -> Result<Reply, Error> {
        Editing::ask(&mut self.prompt, &self.console, answer)
    }

    /// Whether a pipe has a `;` next, which is then taken.
    pub fn takes_semicolon(&mut self) -> Result<bool, Error> {
        if self.pending.is_empty()
            && let Input::Line(line) = self.prompt.read(&self.console, "")?
        {
            self.pending = (line + "\n").trim_start().to_owned();
        }
        let rest = self.pending.strip_prefix(';').map(|rest| rest.trim_start().to_owned());
        Ok(rest.map(|rest| self.pending = rest).is_some())
    }

    /// The file is read again each time, since another top level may have added to it.
    fn remember(&mut self, entry: &str) {
        let is_new = self.prompt.remember(entry);
        let Some(file) = self.history.as_ref().filter(|_| is_new) else { return };
        let mut lines = saved_lines(file);
        lines.push(serde_json::Value::from(entry).to_string());
        let text = lines[lines.len().saturating_sub(HISTORY_SIZE)..].join("\n") + "\n";
        if let Err(error) = save(file, text.as_bytes(), &self.console) {
            report(&self.console, &error);
            self.history = None;
        }
    }
}

fn history_file() -> Option<PathBuf> {
    match env::var_os("EARLOG_HISTORY") {
        Some(name) => (!name.is_empty()).then(|| name.into()),
        None => Some(env::home_dir()?.join(".earlog_history")),
    }
}

fn saved_lines(file: &PathBuf) -> Vec<String> {
    fs::read_to_string(file).unwrap_or_default().lines().map(String::from).collect()
}
