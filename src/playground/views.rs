//! The tabs of the page, each of which does what one command does.
//!
//! A view concludes as it goes along, so that a run which is cut short still says how far it got.

use earlog::{Engine, Error, Verdict};

use crate::compare::compare;
use crate::parsing;
use crate::reply::{AS_TREE, Block, Tone, counted};
use crate::request::{Mode, Request, View};
use crate::session::{Session, no_goal};

pub fn show(session: &Session) -> Result<(), Error> {
    let Request { view, mode, rules, .. } = session.request;
    let view = match (view, mode) {
        (View::Compare, _) => return compare(session),
        (View::Result, Mode::Sentence | Mode::Lattice) => parsing::parse,
        (View::Result, Mode::Suite) => parsing::test,
        (View::Result, Mode::Goal) => run,
        (View::Why, _) => why,
        (View::WhyNot, _) => why_not,
        (View::Explorer, _) => explore,
        (View::Generate, _) => generate,
        (View::Next, _) => parsing::next_words,
        (View::Check, _) => check,
    };
    view(session, &mut session.engine(rules)?)
}

/// With no goal, it runs those in the files, as `earlog run` does.
fn run(session: &Session, engine: &mut Engine) -> Result<(), Error> {
    let goal = &session.request.goal;
    if !goal.trim().is_empty() {
        return answer(session, engine, goal);
    }
    let (queries, main) = (engine.queries(), engine.main_goal());
    if queries.is_empty() && main.is_none() {
        return Err(no_goal());
    }
    let (total, mut has_faults) = (queries.len() + usize::from(main.is_some()), false);
    for (number, query) in (1..).zip(&queries) {
        session.reply().heading(&format!("?- {}.", query.text));
        match session.heed_stop().and_then(|()| answer(session, engine, &query.goal)) {
            Ok(()) if matches!(session.reply().tone, Tone::No) => session.reply().text("false"),
            Ok(()) => {}
            Err(error @ Error::Invalid(_)) => {
                session.report(&error);
                session.reply().note("It ended in an error.");
                has_faults = true;
            }
            Err(error) => {
                session.reply().conclude(Tone::CutShort, format!("Goal {number} of {total}"));
                return Err(error);
            }
        }
    }
    session
        .reply()
        .conclude(if has_faults { Tone::Error } else { Tone::Yes }, counted(total, "goal"));
    if let Some(goal) = main
        && engine.query(&goal)?.next().transpose()?.is_none()
    {
        session.reply().conclude(Tone::No, format!("The main goal `{goal}` failed"));
    }
    Ok(())
}

fn answer(session: &Session, engine: &mut Engine, goal: &str) -> Result<(), Error> {
    let most = session.request.options.most_answers()?;
    list(session, engine.query(goal)?, most, "answer", |_, answer| session.answer(&answer))
}

/// Shows up to `most` of what is found, each with its number, and counts them in the headline.
fn list<T>(
    session: &Session,
    mut found: impl Iterator<Item = Result<T, Error>>,
    most: usize,
    noun: &str,
    show: impl Fn(usize, T),
) -> Result<(), Error> {
    for count in 0..most {
        let Some(next) = found.next() else {
            session.reply().conclude(Tone::of(count > 0), counted(count, noun));
            return Ok(());
        };
        show(count + 1, next?);
        session.reply().conclude(Tone::Yes, counted(count + 1, noun));
    }
    if found.size_hint().1 != Some(0) {
        let mut reply = session.reply();
        reply.conclude(Tone::CutShort, format!("The first {}", counted(most, noun)));
        reply.note("There may be more. Limits has the number to show.");
    }
    Ok(())
}

fn why(session: &Session, engine: &mut Engine) -> Result<(), Error> {
    let most = session.request.options.most_trees()?.max(1);
    session.with_trace(engine, |trace| {
        let mut proofs = trace.proofs()?;
        proofs.abridge(true);
        list(session, proofs, most, "proved answer", |number, (answer, proof)| {
            session.answer(&answer);
            let mut reply = session.reply();
            reply.text(&proof.to_string());
            for tree in proof.trees() {
                reply.tree(&format!("Proof {number}"), &tree, AS_TREE, None);
            }
        })
    })
}

fn why_not(session: &Session, engine: &mut Engine) -> Result<(), Error> {
    let request = session.request;
    let verdict = match request.mode {
        Mode::Goal => engine.why_not(&session.goal(engine)?),
        _ => request.with_utterance(|it| request.options.parser(engine)?.why_not_utterance(it)),
    }?;
    let mut reply = session.reply();
    match verdict {
        Verdict::Holds(answer) => {
            reply.conclude(Tone::Yes, "It does not fail");
            reply.note("This is its first answer.");
            reply.answer(&answer);
        }
        Verdict::Fails(failure) => {
            reply.conclude(Tone::No, "It fails");
            reply.text(&failure.to_string());
        }
    }
    Ok(())
}

/// The page is shown however the derivation ends, since a runaway one is worth looking at.
fn explore(session: &Session, engine: &mut Engine) -> Result<(), Error> {
    let most = session.request.options.most_answers()?;
    let page = session.with_trace(engine, |trace| Ok(trace.explore(most)))?;
    let mut reply = session.reply();
    let is_cut_short = page.is_full || page.answers == most;
    let tone = if is_cut_short { Tone::CutShort } else { Tone::of(page.answers > 0) };
    reply.conclude(tone, counted(page.items, "item"));
    // The explorer limits its own size, so it is not cut short as other blocks are.
    reply.blocks.push(Block::Explorer { html: page.html });
    page.error.map_or(Ok(()), Err)
}

fn generate(session: &Session, engine: &mut Engine) -> Result<(), Error> {
    let options = &session.request.options;
    let mut parser = options.parser(engine)?;
    let by_character = options.chars || parser.reads_characters();
    parser.split_characters(by_character);
    list(session, parser.generate(None)?, options.most_answers()?, "sentence", |_, words| {
        let text = words.join(if by_character { "" } else { " " });
        session.reply().add(Block::Sentence { label: text.clone(), text, view: View::Result });
    })
}

/// The page also asks for this as the user types.
fn check(session: &Session, engine: &mut Engine) -> Result<(), Error> {
    let (report, rules) = (engine.check(), possible_rules(engine)?);
    let mut reply = session.reply();
    report.warnings.iter().for_each(|warning| reply.report(warning));
    reply.rules = rules;
    match reply.messages.len() {
        0 => reply.conclude(Tone::Yes, "No warnings"),
        _ => reply.conclude(Tone::CutShort, "There are warnings"),
    }

    let mut rows = vec![["Tabled", "Why", "When"].map(String::from).to_vec()];
    for tabled in &report.tabled {
        let when = if tabled.only_if_it_loops { "in a goal, only if it loops" } else { "always" };
        rows.push([&*tabled.predicate, tabled.reason, when].map(String::from).to_vec());
    }
    if rows.len() > 1 {
        reply.add(Block::Table { rows })
    } else {
        reply.note("Nothing is tabled.")
    }

    let Some(parsability) = report.parsability else { return Ok(()) };
    let cycle = parsability.cycle.iter().chain(parsability.cycle.first());
    let names: Vec<&str> = cycle.map(|step| &*step.nonterminal).collect();
    reply.note(match names.len() {
        0 => "The grammar is offline parsable.".to_owned(),
        _ => format!("The grammar is not offline parsable: {}", names.join(" → ")),
    });
    Ok(())
}

/// A selection, control or abstraction rule is a predicate with two arguments.
fn possible_rules(engine: &mut Engine) -> Result<Vec<String>, Error> {
    const GOAL: &str = "current_predicate(Name/2), functor(Head, Name, 2), \
        \\+ predicate_property(Head, non_terminal), \\+ predicate_property(Head, imported_from(_))";
    let (mut query, mut names) = (engine.open(GOAL, &[])?, Vec::new());
    while let Some(solution) = engine.next_solution(&mut query)? {
        names.extend(solution.get("Name").and_then(|name| name.as_atom()).map(String::from));
    }
    names.sort();
    Ok(names)
}
