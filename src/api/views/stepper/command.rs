//! The stepper's commands, and how a line of text becomes one.

use crate::syntax::Diagnostic;

/// Items, tables and steps have the numbers that are shown for them. Places on the agenda, in a
/// body and among the breakpoints count from 1.
#[derive(Debug, PartialEq, Eq)]
pub enum Command<'a> {
    Next(usize),
    Back(usize),
    Goto(usize),
    Continue,
    Reverse,
    Answer,
    Restart,
    Pick { task: usize, literal: Option<usize> },
    Literals { task: usize },
    Break(&'a str),
    Delete(Option<usize>),
    Where,
    Agenda,
    Table(Option<usize>),
    Items(&'a str),
    Answers,
    Item(Option<usize>),
    Parents(Option<usize>),
    Sleeping(Option<usize>),
    Rows(usize),
    Help,
    Quit,
}

/// For each command: its name, the other names that it goes by, its arguments, and its job.
pub const MANUAL: &[(&str, &[&str], &str, &str)] = &[
    ("next", &["n", "step", "s", "forward"], "[N]", "take one step, or N; so does an empty line"),
    ("back", &["b"], "[N]", "undo one step, or N"),
    ("goto", &["g"], "STEP", "go to that step"),
    ("continue", &["c", "run"], "", "run to a breakpoint, or to the end"),
    ("reverse", &["r"], "", "run back to a breakpoint, or to the start"),
    ("answer", &[], "", "run to the next answer"),
    ("restart", &[], "", "start afresh, and forget what was picked"),
    (
        "break",
        &["spy"],
        "[PATTERN]",
        "stop at np, np/3, np(pl), line N or item N; alone, list them",
    ),
    ("delete", &["d"], "[N]", "remove breakpoint N, or all"),
    ("pick", &[], "N [K]", "take task N of the agenda next, and select its literal K"),
    ("select", &[], "[K]", "take the next task, and select its literal K"),
    ("literals", &[], "[N]", "number the literals of the next task, or of task N"),
    ("where", &["w"], "", "show the last step again, with the totals"),
    ("agenda", &["a"], "", "show the tasks that wait, the next one first"),
    ("table", &["t", "tables"], "[N]", "show table N; alone, list the tables"),
    ("items", &["chart", "state"], "[PATTERN]", "list the items so far, or those that match"),
    ("answers", &[], "", "list the answers so far"),
    ("item", &["i"], "[N]", "show all about item N, or the newest"),
    ("parents", &["p"], "[N]", "show what it was derived from"),
    ("sleeping", &["constraints"], "[N]", "show its delayed literals"),
    ("rows", &[], "N", "show at most N rows of any list"),
    ("help", &["h", "?"], "", "show this list"),
    ("quit", &["q", "exit", "halt"], "", "leave; so does the end of the input"),
];

pub fn read(line: &str) -> Result<Command<'_>, Diagnostic> {
    let line = line.trim();
    // A Prolog programmer's fingers end everything with a full stop.
    let line = line.strip_suffix('.').unwrap_or(line).trim_end();
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    let (word, rest) = (if word.is_empty() { "next" } else { word }, rest.trim_start());
    let &(name, _, arguments, job) = MANUAL
        .iter()
        .find(|(name, others, ..)| *name == word || others.contains(&word))
        .ok_or_else(|| unknown(word))?;
    let numbers: Option<Vec<usize>> = rest.split_whitespace().map(number).collect();
    Ok(match (name, numbers.as_deref()) {
        ("break", _) => Command::Break(rest),
        ("items", _) => Command::Items(rest),
        ("next", Some(given @ ([] | [_]))) => Command::Next(*given.first().unwrap_or(&1)),
        ("back", Some(given @ ([] | [_]))) => Command::Back(*given.first().unwrap_or(&1)),
        ("goto", Some(&[step])) => Command::Goto(step),
        ("continue", Some([])) => Command::Continue,
        ("reverse", Some([])) => Command::Reverse,
        ("answer", Some([])) => Command::Answer,
        ("restart", Some([])) => Command::Restart,
        ("delete", Some(given @ ([] | [_]))) => Command::Delete(given.first().copied()),
        ("pick", Some(&[task])) => Command::Pick { task, literal: None },
        ("pick", Some(&[task, literal])) => Command::Pick { task, literal: Some(literal) },
        ("select", Some(&[literal])) => Command::Pick { task: 1, literal: Some(literal) },
        ("select" | "literals", Some([])) => Command::Literals { task: 1 },
        ("literals", Some(&[task])) => Command::Literals { task },
        ("where", Some([])) => Command::Where,
        ("agenda", Some([])) => Command::Agenda,
        ("table", Some(given @ ([] | [_]))) => Command::Table(given.first().copied()),
        ("answers", Some([])) => Command::Answers,
        ("item", Some(given @ ([] | [_]))) => Command::Item(given.first().copied()),
        ("parents", Some(given @ ([] | [_]))) => Command::Parents(given.first().copied()),
        ("sleeping", Some(given @ ([] | [_]))) => Command::Sleeping(given.first().copied()),
        ("rows", Some(&[rows @ (1..)])) => Command::Rows(rows),
        ("help", _) => Command::Help,
        ("quit", Some([])) => Command::Quit,
        _ => {
            let usage = format!("{name} {arguments}");
            return Err(Diagnostic::error(format!("expected `{}`", usage.trim_end()))
                .note(format!("its job: {job}")));
        }
    })
}

/// A number too large to hold is more than there is of anything.
pub fn number(text: &str) -> Option<usize> {
    let is_numeral = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_numeral.then(|| text.parse().unwrap_or(usize::MAX))
}

fn unknown(word: &str) -> Diagnostic {
    let word: String = word.chars().take(40).collect();
    let names = MANUAL.iter().map(|&(name, ..)| (strsim::osa_distance(&word, name), name));
    let near = names.min().filter(|&(distance, _)| distance <= 2 && word.len() > 2);
    let help = match near {
        Some((_, name)) => format!("did you mean `{name}`?"),
        None => "`help` lists the commands".to_owned(),
    };
    Diagnostic::error(format!("there is no command `{}`", word.escape_debug())).help(help)
}
