//! The built-ins that `library/plunit.pl` builds on.

use super::{Loader, Loading};
use crate::machine::builtin::{Builtin, Outcome, control, det, privileged};
use crate::machine::{Call, Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::term::{Atom, Cell, Functor, Record};

pub const BUILTINS: &[Builtin] = &[
    control("$read_units", 1, Effect, read_units),
    det("$unit_part", 5, Effect, unit_part),
    det("$test_progress", 1, Effect, note_progress),
    det("$test_notes", 2, Effect, take_notes),
    // `assertion/1` calls this, and must not keep its callers from being tabled.
    privileged("$note_for_test", 1, Pure, add_note),
];

/// What has gone wrong in the test that is running, if one is. Each note has its kind.
#[derive(Default)]
struct Notes(Option<Vec<(Functor, Record)>>);

/// `'$read_units'(-Sizes)` lists how many tests each unit has, or `broken` for one with errors.
/// It fails while the files are being loaded to be checked, or to have their tests run afterwards.
fn read_units(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    if Loader::of(m).units.testing || Loader::of(m).checking {
        return Ok(Next::Fail);
    }
    Loading::run(m, |loading| loading.for_goal(Loading::read_units))?;
    m.catch_up();
    let broken = m.terms.atom("broken");
    let units = Loader::of(m).units.all.iter();
    let sizes = units.map(|it| if it.has_errors { broken } else { Cell::count(it.tests.len()) });
    let sizes: Vec<Cell> = sizes.collect();
    let sizes = m.terms.list(&sizes);
    Ok(Next::proceed_if(m.terms.unify(args[0], sizes)))
}

/// `'$unit_part'(+Unit, +Number, -Term, -File, -Line)`. Both count from 1. A unit's tests come
/// after its heading, which has the number 0.
fn unit_part(call: &mut Call, args: &[Cell]) -> Outcome {
    let (unit, number) = (call.terms.expect_count(args[0])?, call.terms.expect_count(args[1])?);
    let unit = call.parts.get_mut::<Loader>().units.all.get(unit.wrapping_sub(1));
    let part = unit.and_then(|unit| match number.checked_sub(1) {
        Some(test) => unit.tests.get(test),
        None => Some(&unit.heading),
    });
    let Some(part) = part else { return Ok(false) };
    let place = call.program.place(part.origin);
    let line = Cell::count(place.source.line_column(place.span.start).0);
    let values = [call.terms.recall(&part.term), call.terms.atom(&place.source.name), line];
    Ok(args[2..].iter().zip(values).all(|(&arg, value)| call.terms.unify(arg, value)))
}

/// `'$test_progress'(+State)`, where State is a string that names the test that is starting, or
/// else is `passed` or `failed` for the whole run.
fn note_progress(call: &mut Call, args: &[Cell]) -> Outcome {
    let units = &mut call.parts.get_mut::<Loader>().units;
    units.unfinished = call.terms.as_string(args[0]);
    units.have_failed |= call.terms.deref(args[0]) == call.terms.atom("failed");
    Ok(true)
}

/// `'$test_notes'(+IsRunning, -Notes)` takes the notes so far, and says whether to keep more.
fn take_notes(call: &mut Call, args: &[Cell]) -> Outcome {
    let next = (call.terms.as_atom(args[0]) == Some(Atom::TRUE)).then(Vec::new);
    let notes = std::mem::replace(&mut call.parts.transient_mut::<Notes>().0, next);
    let notes: Vec<Cell> = notes.iter().flatten().map(|it| call.terms.recall(&it.1)).collect();
    let notes = call.terms.list(&notes);
    Ok(call.terms.unify(args[1], notes))
}

/// `'$note_for_test'(+Note)` fails unless a test is running. The first few of each kind are kept.
fn add_note(m: &mut Machine, args: &[Cell]) -> Outcome {
    const MOST: usize = 10;
    if m.is_looking_ahead() {
        return Ok(false);
    }
    let Some(notes) = &mut m.parts.transient_mut::<Notes>().0 else { return Ok(false) };
    let kind = m.terms.expect_callable(args[0])?;
    if notes.iter().filter(|(known, _)| *known == kind).count() < MOST {
        notes.push((kind, m.terms.record(args[0])));
    }
    Ok(true)
}
