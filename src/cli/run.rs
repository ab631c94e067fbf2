//! `earlog run`.

use earlog::{Answer, Diagnostic, Error};
use serde_json::{Map, Value, json};

use super::Status;
use super::args::{Common, Format};
use super::matrices::Matrices;
use super::outcome::{is_local, report};
use super::picture::PictureWriter;
use super::session::Session;

#[derive(clap::Args)]
pub struct Run {
    /// The goal to prove. Without it, each `?- Goal.` in the files is run
    #[arg(short, long, value_name = "GOAL", allow_hyphen_values = true)]
    pub query: Option<String>,
    /// Whether it was asked for as `earlog FILE ARG…`.
    #[arg(skip)]
    pub is_script: bool,
    #[command(flatten)]
    pub matrices: Matrices,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(session: &mut Session, args: &Run) -> Result<Status, Error> {
    args.matrices.check(session.common.format)?;
    let picture = session.common.format.picture();
    let picture = picture.map(|it| PictureWriter::new(it, session.console.clone())).transpose()?;
    let status = answer_all(session, args, picture.as_ref());
    picture.map(PictureWriter::finish).transpose()?;
    status
}

fn answer_all(
    session: &mut Session,
    args: &Run,
    picture: Option<&PictureWriter>,
) -> Result<Status, Error> {
    if let Some(goal) = &args.query {
        return answer(session, goal, &args.matrices, picture);
    }
    let mut status = None;
    for query in session.engine.queries() {
        let goal = query.text.lines().map(str::trim).collect::<Vec<_>>().join(" ");
        match session.common.format {
            Format::Json => session.console.line(json!({ "query": goal }))?,
            Format::Text => session.console.line(format_args!("?- {goal}."))?,
            _ => {}
        }
        status = status.max(Some(match answer(session, &query.goal, &args.matrices, picture) {
            Err(error) if is_local(&error) => report(&session.console, &error),
            outcome => outcome?,
        }));
    }
    if let Some(goal) = session.engine.main_goal() {
        status = status.max(Some(run_main(session, &goal)?));
    }
    Ok(status.unwrap_or_else(|| idle(session, args)))
}

/// Files that did nothing were most likely meant for another command.
fn idle(session: &Session, args: &Run) -> Status {
    let has_tests = session.engine.has_unit_tests();
    if session.engine.has_run_goals() || !has_tests && !args.is_script {
        return Status::Answer;
    }
    let file = args.common.files.first().map(|it| it.display().to_string()).unwrap_or_default();
    let (message, has_arguments) = ("there is nothing to run", !args.common.args.is_empty());
    let report =
        if has_arguments { Diagnostic::error(message) } else { Diagnostic::warning(message) };
    session.console.report(&match has_tests {
        true => report.help("`earlog test FILE…` runs the unit tests"),
        false => report.note("a script has `:- initialization(main, main).`").help(format!(
            "`earlog run {file} -q GOAL` asks a query, and `earlog repl {file}` gives a prompt"
        )),
    });
    if has_arguments { Status::Error } else { Status::Answer }
}

/// A script's main goal runs once, and only its own output is shown.
fn run_main(session: &mut Session, goal: &str) -> Result<Status, Error> {
    if session.engine.query(goal)?.next().transpose()?.is_some() {
        return Ok(Status::Answer);
    }
    session.console.report(&Diagnostic::warning(format!("the main goal `{goal}` failed")));
    Ok(Status::NoAnswer)
}

fn answer(
    session: &mut Session,
    goal: &str,
    matrices: &Matrices,
    picture: Option<&PictureWriter>,
) -> Result<Status, Error> {
    let (console, format) = (&session.console, session.common.format);
    let mut status = Status::NoAnswer;
    for answer in session.engine.query(goal)?.take(session.common.limits.most_answers()) {
        let answer = answer?;
        match (format, picture) {
            (_, Some(picture)) => {
                for (name, avm) in matrices.of(&answer)? {
                    picture.draw_avm(&matrices.title(name), &avm)?;
                }
            }
            (Format::Json, _) => console.line(matrices.add_to(to_json(&answer), &answer)?)?,
            _ if matrices.are_wanted() => console.line(matrices.text(&answer)?)?,
            _ => console.line(answer)?,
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
