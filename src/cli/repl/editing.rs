//! What the keys do at the top level: completion, and asking for more answers.

use std::sync::{Arc, Mutex, PoisonError};

use earlog::Error;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, EventHandler, KeyCode, KeyEvent, Modifiers,
    RepeatCount,
};

use super::MANUAL;
use super::settings::{options, views};
use crate::cli::console::Console;
use crate::cli::prompt::{Input, Prompt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reply {
    Next,
    All,
    Stop,
}

#[derive(Default)]
pub struct Editing {
    pub predicates: Vec<String>,
    question: Question,
}

/// While an answer is on offer, the reply so far. One key settles it, with no need for Enter.
#[derive(Clone, Default)]
struct Question(Arc<Mutex<Option<Reply>>>);

impl Question {
    fn get(&self) -> Option<Reply> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn replace(&self, reply: Option<Reply>) -> Option<Reply> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), reply)
    }
}

fn reply_to(key: char) -> Option<Reply> {
    match key {
        ';' | ' ' | 'n' | 'r' => Some(Reply::Next),
        'a' | '*' => Some(Reply::All),
        '.' | 'c' | 'q' => Some(Reply::Stop),
        _ => None,
    }
}

impl Editing {
    pub fn prompt() -> Result<Prompt<Editing>, Error> {
        let question = Question::default();
        let mut prompt = Prompt::new(Editing { question: question.clone(), ..Editing::default() })?;
        if let Prompt::Terminal(editor) = &mut prompt {
            editor.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(question)));
        }
        Ok(prompt)
    }

    pub fn ask(
        prompt: &mut Prompt<Editing>,
        console: &Console,
        answer: &str,
    ) -> Result<Reply, Error> {
        let question = prompt.helper().map(|it| it.question.clone()).unwrap_or_default();
        question.replace(Some(Reply::Stop));
        let input = prompt.read(console, &format!("{answer} "));
        let pressed = question.replace(None);
        // A terminal that cannot edit sends a whole line.
        let Input::Line(line) = input? else { return Ok(Reply::Stop) };
        Ok(line.chars().next().and_then(reply_to).or(pressed).unwrap_or(Reply::Stop))
    }
}

impl ConditionalEventHandler for Question {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        self.get()?;
        let reply = match *event.get(0)? {
            KeyEvent(KeyCode::Char(key), Modifiers::NONE) => reply_to(key),
            KeyEvent(KeyCode::Tab, _) => Some(Reply::Next),
            KeyEvent(KeyCode::Enter, _)
            | KeyEvent(KeyCode::Char('C' | 'D' | 'J'), Modifiers::CTRL) => Some(Reply::Stop),
            _ => None,
        };
        self.replace(reply.or(Some(Reply::Stop)));
        Some(if reply.is_some() { Cmd::AcceptLine } else { Cmd::Noop })
    }
}

impl Validator for Editing {
    /// The message is the editor's way to leave text at the end of the line.
    fn validate(&self, _: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let mark = |reply| if reply == Reply::Stop { "." } else { ";" }.to_owned();
        Ok(ValidationResult::Valid(self.question.get().map(mark)))
    }
}

impl Completer for Editing {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let is_set = line.starts_with(":set ") || line.starts_with(":unset ");
        let is_name = line.starts_with(':') && !line[..end].contains(' ');
        let is_part = |c: char| c.is_alphanumeric() || c == '_' || c == '-' && (is_set || is_name);
        let before = line[..end].trim_end_matches(is_part);
        let names = match *before.split_whitespace().collect::<Vec<_>>() {
            [":load" | ":l", ..] => return FilenameCompleter::new().complete_path(line, end),
            [":"] => {
                let own = MANUAL.iter().map(|(name, ..)| (*name).to_owned());
                views().into_iter().map(|(name, _)| name).chain(own).collect()
            }
            [":set" | ":unset"] => {
                options().iter().filter_map(|it| it.get_long()).map(String::from).collect()
            }
            [":set", option] => [values_of(option), self.rules_for(option)].concat(),
            _ => self.predicates.clone(),
        };
        let fitting = names.into_iter().filter(|name| name.starts_with(&line[before.len()..end]));
        Ok((
            before.len(),
            fitting.map(|name| Pair { display: name.clone(), replacement: name }).collect(),
        ))
    }
}

impl Editing {
    fn rules_for(&self, option: &str) -> Vec<String> {
        let is_named = ["select", "control", "abstract", "start"].contains(&option);
        if is_named { self.predicates.clone() } else { Vec::new() }
    }
}

fn values_of(option: &str) -> Vec<String> {
    let values = match option {
        "strategy" => "lemma earley sld",
        "tabling" => "auto eager declared all",
        "select" => "leftmost rightmost most_bound",
        "control" => "leftmost memo_first",
        "abstract" => "auto none depth(",
        "agenda" => "auto fifo lifo smallest",
        "blocking" => "auto variant subsumption",
        "dialect" => "swi sicstus xsb iso",
        "format" => "text json",
        _ => "",
    };
    values.split_whitespace().map(String::from).collect()
}

impl rustyline::hint::Hinter for Editing {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Editing {}
impl rustyline::Helper for Editing {}
