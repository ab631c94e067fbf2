//! Reading characters, bytes and lines from streams.

use super::{args, streams, text};
use crate::host::streams::{AtEnd, Device, Source, StreamId};
use crate::machine::builtin::{Builtin, Outcome, det};
use crate::machine::{Call, Stop};
use crate::program::Nature::Effect;
use crate::syntax::Quotes as Form;
use crate::term::Cell;

/// Each of the first group may take a stream as an extra first argument.
pub const BUILTINS: &[Builtin] = &[
    det("get_char", 1, Effect, |call, a| get(call, a, Unit::Character, Access::Take)),
    det("get_char", 2, Effect, |call, a| get(call, a, Unit::Character, Access::Take)),
    det("get_code", 1, Effect, |call, a| get(call, a, Unit::Code, Access::Take)),
    det("get_code", 2, Effect, |call, a| get(call, a, Unit::Code, Access::Take)),
    det("get_byte", 1, Effect, |call, a| get(call, a, Unit::Byte, Access::Take)),
    det("get_byte", 2, Effect, |call, a| get(call, a, Unit::Byte, Access::Take)),
    det("peek_char", 1, Effect, |call, a| get(call, a, Unit::Character, Access::Peek)),
    det("peek_char", 2, Effect, |call, a| get(call, a, Unit::Character, Access::Peek)),
    det("peek_code", 1, Effect, |call, a| get(call, a, Unit::Code, Access::Peek)),
    det("peek_code", 2, Effect, |call, a| get(call, a, Unit::Code, Access::Peek)),
    det("peek_byte", 1, Effect, |call, a| get(call, a, Unit::Byte, Access::Peek)),
    det("peek_byte", 2, Effect, |call, a| get(call, a, Unit::Byte, Access::Peek)),
    det("at_end_of_stream", 0, Effect, at_end),
    det("at_end_of_stream", 1, Effect, at_end),
    // Longer pieces.
    det("read_line_to_string", 2, Effect, |call, a| read_line(call, a, Form::String)),
    det("read_line_to_codes", 2, Effect, |call, a| read_line(call, a, Form::Codes)),
    det("read_string", 3, Effect, read_count),
    det("read_string", 5, Effect, read_field),
];

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Character,
    Code,
    Byte,
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Take,
    Peek,
}

/// The stream before the last `others` arguments, or else the current input.
pub fn origin(call: &mut Call, args: &[Cell], others: usize) -> Result<StreamId, Stop> {
    Ok(if args.len() > others { streams::input(call, args[0])? } else { streams::of(call).input })
}

/// Fetches more of a stream, and says whether there was any.
pub fn fetch(call: &mut Call, id: StreamId) -> Result<bool, Stop> {
    let run = call.budget.run();
    while let Some(source) = streams::of(call).source(id).filter(|source| !source.is_complete()) {
        source.enter_run(run);
        if source.must_wait() {
            // A prompt must be seen before its answer is awaited.
            call.meter().flush_output()?;
        }
        call.check_limits()?;
        let Some(stream) = streams::of(call).get_mut(id) else { break };
        let Device::Source(source) = &mut stream.device else { break };
        match source.fetch(stream.is_narrow) {
            Ok("") => {}
            Ok(_) => return Ok(true),
            Err(error) => return Err(Stop::from_io(call.terms, "read", &error)),
        }
    }
    Ok(false)
}

/// Notes that a built-in is about to report the end, which some streams allow only once.
pub fn pass_end(call: &mut Call, id: StreamId) -> Result<(), Stop> {
    let is_refused = |source: &mut Source| {
        std::mem::replace(&mut source.is_past_end, true) && source.at_end == AtEnd::Error
    };
    if streams::of(call).source(id).is_some_and(is_refused) {
        let stream = streams::handle(call.terms, id);
        return Err(call.terms.permission_error("input", "past_end_of_stream", stream).into());
    }
    Ok(())
}

fn peek(call: &mut Call, id: StreamId) -> Result<Option<char>, Stop> {
    if streams::of(call).unread(id).is_empty() {
        fetch(call, id)?;
    }
    Ok(streams::of(call).unread(id).chars().next())
}

fn at_end(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = origin(call, args, 0)?;
    Ok(peek(call, id)?.is_none())
}

fn get(call: &mut Call, args: &[Cell], unit: Unit, access: Access) -> Outcome {
    let id = origin(call, args, 1)?;
    let next = peek(call, id)?;
    let is_byte = |c: char| c.is_ascii() || streams::of(call).get(id).is_some_and(|s| s.is_narrow);
    if unit == Unit::Byte && !next.is_none_or(is_byte) {
        let stream = streams::handle(call.terms, id);
        return Err(call.terms.permission_error("input", "text_stream", stream).into());
    }
    match (access, next) {
        (Access::Take, Some(c)) => streams::of(call).consume(id, c.len_utf8()),
        (Access::Take, None) => pass_end(call, id)?,
        (Access::Peek, _) => {}
    }
    let value = match (unit, next) {
        (Unit::Character, Some(c)) => text::element(call.terms, Form::Chars, c),
        (Unit::Character, None) => call.terms.atom("end_of_file"),
        _ => code_or_end(call, next),
    };
    Ok(call.terms.unify(args[args.len() - 1], value))
}

fn code_or_end(call: &mut Call, c: Option<char>) -> Cell {
    call.terms.int(c.map_or(-1, |c| c as i64))
}

/// Takes the text before the first character that `ends` it. That character is left unread,
/// and is `None` if the stream ended first.
fn take_until(
    call: &mut Call,
    id: StreamId,
    mut ends: impl FnMut(char) -> bool,
) -> Result<(String, Option<char>), Stop> {
    let mut taken = String::new();
    loop {
        let unread = streams::of(call).unread(id);
        let length = unread.find(&mut ends).unwrap_or(unread.len());
        let end = unread[length..].chars().next();
        taken += &unread[..length];
        streams::of(call).consume(id, length);
        call.check_text_size(taken.len())?;
        if end.is_some() || !fetch(call, id)? {
            return Ok((taken, end));
        }
    }
}

fn read_line(call: &mut Call, args: &[Cell], form: Form) -> Outcome {
    let id = streams::input(call, args[0])?;
    let (line, end) = take_until(call, id, |c| c == '\n')?;
    if line.is_empty() && end.is_none() {
        pass_end(call, id)?;
        let end = call.terms.atom("end_of_file");
        return Ok(call.terms.unify(args[1], end));
    }
    streams::of(call).consume(id, end.map_or(0, char::len_utf8));
    text::unify(call, args[1], form, line.strip_suffix('\r').unwrap_or(&line))
}

/// `read_string(Stream, Length, String)`.
fn read_count(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = streams::input(call, args[0])?;
    let wanted = args::optional(call.terms, args[1], args::size)?;
    let mut seen = 0..;
    let (taken, _) = take_until(call, id, |_| seen.next() == wanted)?;
    let is_counted =
        wanted.is_some() || call.terms.unify(args[1], Cell::count(taken.chars().count()));
    Ok(is_counted && text::unify(call, args[2], Form::String, &taken)?)
}

/// `read_string(Stream, Separators, Pad, Separator, String)`.
fn read_field(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = streams::input(call, args[0])?;
    let separators = text::of_any(call, args[1])?;
    let pad = text::of_any(call, args[2])?;
    take_until(call, id, |c| !pad.contains(c))?;
    let (field, end) = take_until(call, id, |c| separators.contains(c))?;
    streams::of(call).consume(id, end.map_or(0, char::len_utf8));
    let (end, field) = (code_or_end(call, end), field.trim_end_matches(|c| pad.contains(c)));
    Ok(call.terms.unify(args[3], end) && text::unify(call, args[4], Form::String, field)?)
}
