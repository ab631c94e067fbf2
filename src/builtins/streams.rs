//! Naming, choosing and describing streams.
//!
//! A program names a stream by an alias, or by its handle, the term `'$stream'(Number)`.

use super::{args, one_of};
use crate::host::streams::{AtEnd, Device, Position, Stream, StreamId, Streams};
use crate::machine::builtin::{Builtin, Outcome, Reply, det, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::Effect;
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("current_input", 1, Effect, |call, a| Ok(is_current(call, a[0], |open| open.input)?)),
    det("current_output", 1, Effect, |call, a| Ok(is_current(call, a[0], |open| open.output)?)),
    det("set_input", 1, Effect, |call, a| {
        of(call).input = input(call, a[0])?;
        Ok(true)
    }),
    det("set_output", 1, Effect, |call, a| {
        of(call).output = output(call, a[0])?;
        Ok(true)
    }),
    det("flush_output", 0, Effect, |call, _| {
        let id = of(call).output;
        flush(call, id)
    }),
    det("ttyflush", 0, Effect, |call, _| flush(call, StreamId::OUTPUT)),
    det("flush_output", 1, Effect, |call, a| {
        let id = output(call, a[0])?;
        flush(call, id)
    }),
    det("is_stream", 1, Effect, |call, a| Ok(named(call, a[0]).is_ok())),
    nondet("stream_property", 2, Effect, stream_property),
    det("set_stream", 2, Effect, set_stream),
    det("set_stream_position", 2, Effect, set_stream_position),
    det("line_count", 2, Effect, |call, a| measure(call, a, |position| position.line + 1)),
    det("line_position", 2, Effect, |call, a| measure(call, a, |position| position.column)),
    det("character_count", 2, Effect, |call, a| measure(call, a, |position| position.characters)),
];

/// The open streams.
#[inline]
pub fn of<'a>(call: &'a mut Call) -> &'a mut Streams {
    call.parts.get_mut()
}

/// Writes `text` to an output stream. What is captured in memory counts towards the limits.
pub fn print(call: &mut Call, id: StreamId, text: &str) -> Result<(), Stop> {
    let Some(stream) = call.parts.get_mut::<Streams>().get_mut(id) else { return Ok(()) };
    let Some(size) = stream.captured() else {
        let written = stream.write(text, call.output, &call.budget.limits);
        return written.map_err(|error| Stop::from_io(call.terms, "write", &error));
    };
    call.make_room_aside(text.len())?;
    if let Some(stream) = call.parts.get_mut::<Streams>().get_mut(id) {
        stream.write(text, call.output, &call.budget.limits).expect("memory takes any text");
    }
    call.check_text_size(size + text.len())
}

/// Flushes every file that the program has open.
pub fn flush_files(call: &mut Call) -> Result<(), Stop> {
    let flushed = call.budget.limits.untimed(|| call.parts.get_mut::<Streams>().flush_files());
    flushed.map_err(|error| Stop::from_io(call.terms, "write", &error))
}

pub fn handle(terms: &mut Terms, id: StreamId) -> Cell {
    terms.build("$stream", &[Cell::count(id.0)])
}

/// The open stream that a handle or an alias names.
pub fn named(call: &mut Call, term: Cell) -> Result<StreamId, Formal> {
    let open = call.parts.get_mut::<Streams>();
    let id = match call.terms.as_callable(term).map(|(f, args)| (call.terms.name(f.name()), args)) {
        Some(("current_input", [])) => Some(open.input),
        Some(("current_output", [])) => Some(open.output),
        Some((alias, [])) => open.aliases.get(alias).copied(),
        Some(("$stream", &[number])) => args::size(call.terms, number).ok().map(StreamId),
        _ => return Err(call.terms.domain_error("stream_or_alias", term)),
    };
    id.filter(|&id| open.get(id).is_some())
        .ok_or_else(|| call.terms.existence_error("stream", term))
}

pub fn input(call: &mut Call, term: Cell) -> Result<StreamId, Formal> {
    directed(call, term, "input")
}

pub fn output(call: &mut Call, term: Cell) -> Result<StreamId, Formal> {
    directed(call, term, "output")
}

/// The alias `user` names a standard stream in either direction.
fn directed(call: &mut Call, term: Cell, direction: &str) -> Result<StreamId, Formal> {
    let is_input = direction == "input";
    if call.terms.as_atom(term) == Some(Atom::USER) {
        return Ok(if is_input { StreamId::INPUT } else { StreamId::OUTPUT });
    }
    let id = named(call, term)?;
    if of(call).get(id).is_some_and(|stream| stream.is_input() == is_input) {
        Ok(id)
    } else {
        Err(call.terms.permission_error(direction, "stream", term))
    }
}

fn is_current(
    call: &mut Call,
    term: Cell,
    which: fn(&Streams) -> StreamId,
) -> Result<bool, Formal> {
    let current = which(of(call));
    if call.terms.is_var(term) {
        let handle = handle(call.terms, current);
        return Ok(call.terms.unify(term, handle));
    }
    Ok(named(call, term)? == current)
}

fn flush(call: &mut Call, id: StreamId) -> Outcome {
    let flushed = call
        .budget
        .limits
        .untimed(|| call.parts.get_mut::<Streams>().get_mut(id).map_or(Ok(()), Stream::flush));
    flushed.map_err(|error| Stop::from_io(call.terms, "write", &error))?;
    call.meter().flush_output().map(|()| true)
}

pub fn position(call: &mut Call, id: StreamId) -> Position {
    of(call).get(id).map(|stream| stream.position).unwrap_or_default()
}

fn measure(call: &mut Call, args: &[Cell], part: fn(Position) -> usize) -> Outcome {
    let id = named(call, args[0])?;
    let count = Cell::count(part(position(call, id)));
    Ok(call.terms.unify(args[1], count))
}

fn stream_property(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let wanted = if call.terms.is_var(args[0]) { None } else { Some(named(call, args[0])?) };
    let mut solutions = Vec::new();
    let open = call.parts.get_mut::<Streams>();
    for (id, stream) in open.iter().filter(|&(id, _)| wanted.is_none_or(|only| only == id)) {
        let name = if wanted.is_some() { args[0] } else { handle(call.terms, id) };
        let aliases = open.aliases.iter().filter(|(_, named)| **named == id);
        for property in properties(call.terms, stream, aliases.map(|(alias, _)| alias.as_str())) {
            solutions.push(call.terms.compound(Atom::MINUS, &[name, property]));
        }
    }
    let pair = call.terms.compound(Atom::MINUS, args);
    Ok(one_of(call, pair, &solutions))
}

fn properties<'a>(
    terms: &mut Terms,
    stream: &'a Stream,
    aliases: impl Iterator<Item = &'a str>,
) -> Vec<Cell> {
    let mut words: Vec<(&str, &str)> = aliases.map(|alias| ("alias", alias)).collect();
    words.extend(stream.file_name.as_deref().map(|name| ("file_name", name)));
    words.push(("type", if stream.is_binary { "binary" } else { "text" }));
    words.push(("encoding", if stream.is_narrow { "octet" } else { "utf8" }));
    if let Device::Source(source) = &stream.device {
        let is_at_end = source.is_complete() && source.unread().is_empty();
        let end = if source.is_past_end {
            "past"
        } else if is_at_end {
            "at"
        } else {
            "not"
        };
        let action = if source.at_end == AtEnd::Error { "error" } else { "eof_code" };
        let can_seek = if stream.file_name.is_some() { "true" } else { "false" };
        words.extend([("mode", "read"), ("end_of_stream", end), ("eof_action", action)]);
        words.push(("reposition", can_seek));
    } else {
        words.push(("mode", if stream.appends { "append" } else { "write" }));
    }
    let Position { characters, line, column, bytes } = stream.position;
    let place =
        terms.build("$stream_position", &[characters, line + 1, column, bytes].map(Cell::count));
    let mut all = vec![
        terms.atom(if stream.is_input() { "input" } else { "output" }),
        terms.build("position", &[place]),
    ];
    for (name, value) in words {
        let value = terms.atom(value);
        all.push(terms.build(name, &[value]));
    }
    all
}

fn set_stream(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = named(call, args[0])?;
    let list = call.terms.list(&args[1..]);
    for (name, value) in args::options(call.terms, list)? {
        configure(call, id, &name, value)?;
    }
    Ok(true)
}

/// Applies an option of `open/4` or `set_stream/2`. Those that mean nothing here are ignored.
pub fn configure(call: &mut Call, id: StreamId, name: &str, value: Cell) -> Result<(), Formal> {
    const ACTIONS: &[(&str, AtEnd)] =
        &[("error", AtEnd::Error), ("eof_code", AtEnd::ReportAgain), ("reset", AtEnd::ReportAgain)];
    let open = call.parts.get_mut::<Streams>();
    let Some(stream) = open.get_mut(id) else { return Ok(()) };
    match (name, &mut stream.device) {
        ("alias", _) => drop(open.aliases.insert(args::word(call.terms, value)?, id)),
        ("eof_action", Device::Source(source)) => {
            source.at_end = args::choice(call.terms, value, name, ACTIONS)?;
        }
        _ => set_encoding(call.terms, stream, name, value)?,
    }
    Ok(())
}

/// Applies the options `type` and `encoding`.
pub fn set_encoding(
    terms: &mut Terms,
    stream: &mut Stream,
    name: &str,
    value: Cell,
) -> Result<(), Formal> {
    const NARROW: &[(&str, bool)] = &[
        ("utf8", false),
        ("text", false),
        ("default", false),
        ("octet", true),
        ("ascii", true),
        ("iso_latin_1", true),
    ];
    if name == "type" {
        stream.is_binary = args::choice(terms, value, name, &[("text", false), ("binary", true)])?;
        stream.is_narrow |= stream.is_binary;
    } else if name == "encoding" {
        stream.is_narrow = args::choice(terms, value, name, NARROW)? || stream.is_binary;
    }
    Ok(())
}

fn set_stream_position(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = named(call, args[0])?;
    let name = call.terms.symbols.intern("$stream_position");
    let counts = call.terms.args_of::<4>(args[1], name);
    let counts = counts.map(|counts| counts.map(|count| args::size(call.terms, count).ok()));
    let Some([Some(characters), Some(line @ 1..), Some(column), Some(bytes)]) = counts else {
        return Err(call.terms.domain_error("stream_position", args[1]).into());
    };
    let Some(Stream { device: Device::Source(source), position, .. }) =
        call.parts.get_mut::<Streams>().get_mut(id).filter(|_| !id.is_standard())
    else {
        return Err(call.terms.permission_error("reposition", "stream", args[0]).into());
    };
    if !source.seek(bytes) {
        return Err(call.terms.domain_error("stream_position", args[1]).into());
    }
    *position = Position { characters, line: line - 1, column, bytes };
    Ok(true)
}
