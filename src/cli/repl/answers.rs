//! Showing the answers to a query: one at a time at a terminal, and as `run` does from a pipe.

use earlog::{Answer, Answers, Diagnostic, Error};

use super::editing::Reply;
use super::entries::Entries;
use crate::cli::Status;
use crate::cli::args::Format;
use crate::cli::console::Console;
use crate::cli::run::to_json;
use crate::cli::session::Session;

/// Nobody can stop a pipe's endless answers, so this does, unless `--max` says otherwise.
const MOST_UNASKED: usize = 100;
/// The editor keeps its prompt on the screen, so a longer answer is printed before it.
const LONGEST_PROMPT: usize = 2000;

pub fn show(session: &mut Session, entries: &mut Entries, query: &str) -> Result<Status, Error> {
    let (format, most) = (session.common.format, session.common.limits.most_answers());
    let (answers, console) = (session.engine.query(query)?, &session.console);
    let reader = Reader { answers, console, entries, format, shown: 0, most };
    if reader.entries.is_terminal() {
        reader.at_a_terminal()?
    } else {
        reader.through_a_pipe()?
    }
    Ok(Status::Answer)
}

struct Reader<'r> {
    answers: Answers<'r>,
    console: &'r Console,
    entries: &'r mut Entries,
    format: Format,
    shown: usize,
    most: usize,
}

impl Reader<'_> {
    fn at_a_terminal(mut self) -> Result<(), Error> {
        let mut reply = Reply::Next;
        while reply != Reply::Stop {
            let Some(mut text) = self.next()? else { return self.console.line("false.") };
            if self.is_last() {
                return self.console.line(format_args!("{text}."));
            } else if reply == Reply::All {
                self.console.line(format_args!("{text} ;"))?;
                continue;
            } else if text.len() > LONGEST_PROMPT {
                self.console.line(std::mem::take(&mut text))?;
            }
            reply = self.entries.offer(&text)?;
            self.answers.renew_limits();
        }
        Ok(())
    }

    /// If a `;` follows the query, there is one more answer for each. If not, there are all.
    fn through_a_pipe(mut self) -> Result<(), Error> {
        let mut is_asked = false;
        while let Some(text) = self.next()? {
            self.console.line(text)?;
            if self.is_last() {
                return Ok(());
            } else if self.shown == 1 || is_asked {
                is_asked = self.entries.takes_semicolon()?;
                self.answers.renew_limits();
                if !is_asked && self.shown > 1 {
                    return Ok(());
                }
            } else if self.shown == MOST_UNASKED && self.most == usize::MAX {
                let warning = format!("stopped after {MOST_UNASKED} answers: there may be more");
                self.console.report(&Diagnostic::warning(warning).help("`:set max N` allows N"));
                return Ok(());
            }
        }
        let says_so = (self.shown == 0 || is_asked) && self.format != Format::Json;
        if says_so { self.console.line("false") } else { Ok(()) }
    }

    fn next(&mut self) -> Result<Option<String>, Error> {
        let answer = self.answers.next().transpose();
        self.console.end_line()?;
        let text = |answer: Answer| match self.format {
            Format::Json => to_json(&answer).to_string(),
            _ => answer.to_string(),
        };
        let text = answer?.map(text);
        self.shown += usize::from(text.is_some());
        Ok(text)
    }

    fn is_last(&self) -> bool {
        self.shown == self.most || self.answers.size_hint().1 == Some(0)
    }
}
