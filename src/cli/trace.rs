//! `earlog trace`: each derived clause, in the notation of the strategy's paper.

use earlog::{Derived, Error, Inference, Strategy, Tag};
use serde_json::{Value, json};

use super::Status;
use super::args::{self, Format};
use super::session::Session;

pub fn trace(session: &mut Session, args: &args::Trace) -> Result<Status, Error> {
    let mut parser;
    let trace = match (&args.query, &args.sentence) {
        (Some(goal), _) => session.engine.trace(goal)?,
        (None, sentence) => {
            parser = args.grammar.parser(&mut session.engine)?;
            parser.trace(sentence.as_deref().unwrap_or_default())?
        }
    };
    let (is_earley, mut answers) = (trace.strategy() == Strategy::Earley, 0);
    for derived in trace {
        let derived = derived?;
        match args.common.format {
            _ if derived.blocked_by.is_some() && !args.blocked => {}
            Format::Json => session.console.line(to_json(&derived))?,
            _ if is_earley => session.console.line(earley_line(&derived))?,
            _ => session.console.line(lemma_line(&derived))?,
        }
        answers += usize::from(derived.is_answer);
        if answers == args.common.limits.most_answers() {
            break;
        }
    }
    Ok(if answers > 0 { Status::Answer } else { Status::NoAnswer })
}

/// The papers underline a selected literal. Here it stands in guillemets.
fn clause(derived: &Derived, arrow: &str, and: &str, mark: impl Fn(usize) -> bool) -> String {
    let literal = |(place, text): (usize, &String)| {
        if derived.selected.contains(&place) && mark(place) {
            format!("«{text}»")
        } else {
            text.clone()
        }
    };
    let body: Vec<String> = derived.body.iter().enumerate().map(literal).collect();
    if body.is_empty() {
        derived.head.clone()
    } else {
        format!("{} {arrow} {}", derived.head, body.join(and))
    }
}

/// `table.item[parents] Tag Clause.`, as in Johnson & Dörre's Figure 3.
fn lemma_line(derived: &Derived) -> String {
    let parents: Vec<String> = derived.from.iter().map(usize::to_string).collect();
    let parents = if parents.is_empty() { "0".to_owned() } else { parents.join(",") };
    let (table, clause) = (derived.table.unwrap_or(0), clause(derived, "←", ", ", |_| true));
    match (derived.id, derived.blocked_by) {
        (Some(id), _) => format!(
            "{table}.{id}[{parents}] {} {clause}.",
            tag_name(derived).unwrap_or("?")[..1].to_uppercase()
        ),
        (None, by) => format!("{table}.-[{parents}] blocked by {}: {clause}.", by.unwrap_or(0)),
    }
}

/// The clause, the step that derived it and its number, as in Pereira & Warren's proofs. They
/// select the leftmost literal, so only another one is marked.
fn earley_line(derived: &Derived) -> String {
    let program = derived.source.as_deref();
    let step = match (derived.inference, derived.from.as_slice()) {
        (Inference::Instantiation, [by]) => {
            format!("({by}) instantiates {}", program.unwrap_or("a clause"))
        }
        (_, [reduced, unit]) => format!("({unit}) reduces ({reduced})"),
        (_, [reduced]) => format!("{} reduces ({reduced})", program.unwrap_or("a built-in")),
        _ => "goal statement".to_owned(),
    };
    let outcome = derived.id.map_or_else(
        || format!("blocked by ({})", derived.blocked_by.unwrap_or(0)),
        |id| format!("({id})"),
    );
    format!("{:<36}  {step:<42}  {outcome}", clause(derived, "⇐", " & ", |place| place > 0))
}

fn tag_name(derived: &Derived) -> Option<&'static str> {
    derived.table?;
    Some(match derived.tag.as_ref()? {
        Tag::Table(_) => "table",
        Tag::Solution => "solution",
        _ => "program",
    })
}

fn to_json(derived: &Derived) -> Value {
    let selected: Vec<&str> =
        derived.selected.iter().map(|&place| derived.body[place].as_str()).collect();
    let mut object = json!({
        "id": derived.id,
        "clause": derived.clause,
        "rule": format!("{:?}", derived.inference).to_lowercase(),
        "from": derived.from,
        "source": derived.source,
        "selected": (!selected.is_empty()).then(|| selected.join(",")),
        "table": derived.table,
        "tag": tag_name(derived),
        "blocked_by": derived.blocked_by,
    });
    if let Some(fields) = object.as_object_mut() {
        fields.retain(|_, value| !value.is_null());
    }
    object
}
