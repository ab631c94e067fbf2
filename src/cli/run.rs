//! `earlog run`.

use earlog::{Answer, Diagnostic, Error};
use serde_json::{Map, Value, json};

use super::Status;
use super::args::{Common, Format};
use super::outcome::{is_local, report};
use super::session::Session;

#[derive(clap::Args)]
pub struct Run {
    /// The goal to prove. Without it, each `?- Goal.` in the files is run
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(session: &mut Session, args: &Run) -> Result<Status, Error> {
    if let Some(goal) = &args.query {
        return answer(session, goal);
    }
    let mut status = None;
    for query in session.engine.queries() {
        let goal = query.text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        match session.common.format {
            Format::Json => session.console.line(json!({ "query": goal }))?,
            _ => session.console.line(format_args!("?- {goal}."))?,
        }
        status = status.max(Some(match answer(session, &query.goal) {
            Err(error) if is_local(&error) => report(&session.console, &error),
            outcome => outcome?,
        }));
    }
    if let Some(goal) = session.engine.main_goal() {
        status = status.max(Some(run_main(session, &goal)?));
    }
    Ok(status.unwrap_or(Status::Answer))
}

/// A script's main goal runs once, and only its own output is shown.
fn run_main(session: &mut Session, goal: &str) -> Result<Status, Error> {
    if session.engine.query(goal)?.next().transpose()?.is_some() {
        return Ok(Status::Answer);
    }
    session.console.report(&Diagnostic::warning(format!("the main goal `{goal}` failed")));
    Ok(Status::NoAnswer)
}

fn answer(session: &mut Session, goal: &str) -> Result<Status, Error> {
    let (console, format) = (&session.console, session.common.format);
    let mut status = Status::NoAnswer;
    for answer in session.engine.query(goal)?.take(session.common.limits.most_answers()) {
        match format {
            Format::Json => console.line(to_json(&answer?))?,
            _ => console.line(answer?)?,
        }
        status = Status::Answer;
    }
    if status == Status::NoAnswer && format == Format::Text {
        console.line("false")?;
    }
    Ok(status)
}

pub fn to_json(answer: &Answer) -> Value {
    let bindings: Map<String, Value> =
        answer.bindings().map(|(name, value)| (name.to_owned(), value.into())).collect();
    let mut object =
        json!({ "bindings": bindings, "constraints": answer.constraints().collect::<Vec<_>>() });
    if answer.is_undefined() {
        object["undefined"] = true.into();
    }
    object
}
