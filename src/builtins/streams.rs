//! Naming, choosing and describing streams.
//!
//! A program names a stream by an alias, or by its handle, the term `'$stream'(Number)`.

use super::{Builtin, Outcome, args, control, det, one_of};
use crate::host::streams::{AtEnd, Device, Position, Stream, StreamId, Streams};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Effect;
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("current_input", 1, Effect, |m, a| Ok(is_current(m, a[0], |open| open.input)?)),
    det("current_output", 1, Effect, |m, a| Ok(is_current(m, a[0], |open| open.output)?)),
    det("set_input", 1, Effect, |m, a| {
        of(m).input = input(m, a[0])?;
        Ok(true)
    }),
    det("set_output", 1, Effect, |m, a| {
        of(m).output = output(m, a[0])?;
        Ok(true)
    }),
    det("flush_output", 0, Effect, |m, _| {
        let id = of(m).output;
        flush(m, id)
    }),
    det("ttyflush", 0, Effect, |m, _| flush(m, StreamId::OUTPUT)),
    det("flush_output", 1, Effect, |m, a| {
        let id = output(m, a[0])?;
        flush(m, id)
    }),
    det("is_stream", 1, Effect, |m, a| Ok(named(m, a[0]).is_ok())),
    control("stream_property", 2, Effect, stream_property),
    det("set_stream", 2, Effect, set_stream),
    det("set_stream_position", 2, Effect, set_stream_position),
    det("line_count", 2, Effect, |m, a| measure(m, a, |position| position.line + 1)),
    det("line_position", 2, Effect, |m, a| measure(m, a, |position| position.column)),
    det("character_count", 2, Effect, |m, a| measure(m, a, |position| position.characters)),
];

/// The open streams.
#[inline]
pub fn of(m: &mut Machine) -> &mut Streams {
    m.parts.get_mut()
}

/// Writes `text` to an output stream. What is captured in memory counts towards the limits.
pub fn print(m: &mut Machine, id: StreamId, text: &str) -> Result<(), Stop> {
    let Some(stream) = m.parts.get_mut::<Streams>().get_mut(id) else { return Ok(()) };
    let Some(size) = stream.captured() else {
        let written = stream.write(text, &mut m.output, &m.budget.limits);
        return written.map_err(|error| Stop::from_io(&mut m.terms, "write", &error));
    };
    m.make_room_aside(text.len())?;
    if let Some(stream) = m.parts.get_mut::<Streams>().get_mut(id) {
        stream.write(text, &mut m.output, &m.budget.limits).expect("memory takes any text");
    }
    m.check_text_size(size + text.len())
}

/// Flushes every file that the program has open.
pub fn flush_files(m: &mut Machine) -> Result<(), Stop> {
    let flushed = m.budget.limits.untimed(|| m.parts.get_mut::<Streams>().flush_files());
    flushed.map_err(|error| Stop::from_io(&mut m.terms, "write", &error))
}

pub fn handle(terms: &mut Terms, id: StreamId) -> Cell {
    terms.build("$stream", &[Cell::count(id.0)])
}

/// The open stream that a handle or an alias names.
pub fn named(m: &mut Machine, term: Cell) -> Result<StreamId, Formal> {
    let open = m.parts.get_mut::<Streams>();
    let id = match m.terms.as_callable(term).map(|(f, args)| (m.terms.name(f.name()), args)) {
        Some(("current_input", [])) => Some(open.input),
        Some(("current_output", [])) => Some(open.output),
        Some((alias, [])) => open.aliases.get(alias).copied(),
        Some(("$stream", &[number])) => args::size(&mut m.terms, number).ok().map(StreamId),
        _ => return Err(m.terms.domain_error("stream_or_alias", term)),
    };
    id.filter(|&id| open.get(id).is_some()).ok_or_else(|| m.terms.existence_error("stream", term))
}

pub fn input(m: &mut Machine, term: Cell) -> Result<StreamId, Formal> {
    directed(m, term, "input")
}

pub fn output(m: &mut Machine, term: Cell) -> Result<StreamId, Formal> {
    directed(m, term, "output")
}

/// The alias `user` names a standard stream in either direction.
fn directed(m: &mut Machine, term: Cell, direction: &str) -> Result<StreamId, Formal> {
    let is_input = direction == "input";
    if m.terms.as_atom(term) == Some(Atom::USER) {
        return Ok(if is_input { StreamId::INPUT } else { StreamId::OUTPUT });
    }
    let id = named(m, term)?;
    if of(m).get(id).is_some_and(|stream| stream.is_input() == is_input) {
        Ok(id)
    } else {
        Err(m.terms.permission_error(direction, "stream", term))
    }
}

fn is_current(
    m: &mut Machine,
    term: Cell,
    which: fn(&Streams) -> StreamId,
) -> Result<bool, Formal> {
    let current = which(of(m));
    if m.terms.is_var(term) {
        let handle = handle(&mut m.terms, current);
        return Ok(m.terms.unify(term, handle));
    }
    Ok(named(m, term)? == current)
}

fn flush(m: &mut Machine, id: StreamId) -> Outcome {
    let flushed = m
        .budget
        .limits
        .untimed(|| m.parts.get_mut::<Streams>().get_mut(id).map_or(Ok(()), Stream::flush));
    flushed.map_err(|error| Stop::from_io(&mut m.terms, "write", &error))?;
    m.meter().flush_output().map(|()| true)
}

pub fn position(m: &mut Machine, id: StreamId) -> Position {
    of(m).get(id).map(|stream| stream.position).unwrap_or_default()
}

fn measure(m: &mut Machine, args: &[Cell], part: fn(Position) -> usize) -> Outcome {
    let id = named(m, args[0])?;
    let count = Cell::count(part(position(m, id)));
    Ok(m.terms.unify(args[1], count))
}

fn stream_property(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let wanted = if m.terms.is_var(args[0]) { None } else { Some(named(m, args[0])?) };
    let mut solutions = Vec::new();
    let open = m.parts.get_mut::<Streams>();
    for (id, stream) in open.iter().filter(|&(id, _)| wanted.is_none_or(|only| only == id)) {
        let name = if wanted.is_some() { args[0] } else { handle(&mut m.terms, id) };
        let aliases = open.aliases.iter().filter(|(_, named)| **named == id);
        for property in properties(&mut m.terms, stream, aliases.map(|(alias, _)| alias.as_str())) {
            solutions.push(m.terms.compound(Atom::MINUS, &[name, property]));
        }
    }
    let pair = m.terms.compound(Atom::MINUS, args);
    Ok(one_of(m, pair, &solutions))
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

fn set_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = named(m, args[0])?;
    let list = m.terms.list(&args[1..]);
    for (name, value) in args::options(&mut m.terms, list)? {
        configure(m, id, &name, value)?;
    }
    Ok(true)
}

/// Applies an option of `open/4` or `set_stream/2`. Those that mean nothing here are ignored.
pub fn configure(m: &mut Machine, id: StreamId, name: &str, value: Cell) -> Result<(), Formal> {
    const ACTIONS: &[(&str, AtEnd)] =
        &[("error", AtEnd::Error), ("eof_code", AtEnd::ReportAgain), ("reset", AtEnd::ReportAgain)];
    let open = m.parts.get_mut::<Streams>();
    let Some(stream) = open.get_mut(id) else { return Ok(()) };
    match (name, &mut stream.device) {
        ("alias", _) => drop(open.aliases.insert(args::word(&mut m.terms, value)?, id)),
        ("eof_action", Device::Source(source)) => {
            source.at_end = args::choice(&mut m.terms, value, name, ACTIONS)?;
        }
        _ => set_encoding(&mut m.terms, stream, name, value)?,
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

fn set_stream_position(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = named(m, args[0])?;
    let name = m.terms.symbols.intern("$stream_position");
    let counts = m.terms.args_of::<4>(args[1], name);
    let counts = counts.map(|counts| counts.map(|count| args::size(&mut m.terms, count).ok()));
    let Some([Some(characters), Some(line @ 1..), Some(column), Some(bytes)]) = counts else {
        return Err(m.terms.domain_error("stream_position", args[1]).into());
    };
    let Some(Stream { device: Device::Source(source), position, .. }) =
        m.parts.get_mut::<Streams>().get_mut(id).filter(|_| !id.is_standard())
    else {
        return Err(m.terms.permission_error("reposition", "stream", args[0]).into());
    };
    if !source.seek(bytes) {
        return Err(m.terms.domain_error("stream_position", args[1]).into());
    }
    *position = Position { characters, line: line - 1, column, bytes };
    Ok(true)
}
