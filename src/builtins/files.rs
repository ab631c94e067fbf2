//! Opening and closing streams. These are the only built-ins that touch the file system.

use std::io::{self, BufWriter, Read};
use std::path::Path;

use super::{args, streams, text};
use crate::host::streams::{Device, Sink, Source, Stream, StreamId};
use crate::host::{Access, FileKind, Files};
use crate::machine::builtin::{Builtin, Outcome, det};
use crate::machine::{Call, Stop};
use crate::program::Nature::Effect;
use crate::syntax::{Encoding, decomposed};
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] =
    &[
        det("open", 3, Effect, |call, a| open(call, &[a[0], a[1], a[2], Cell::NIL])),
        det("open", 4, Effect, open),
        det("open_string", 2, Effect, open_string),
        det("close", 1, Effect, |call, a| close(call, &[a[0], Cell::NIL])),
        det("close", 2, Effect, close),
        det("exists_file", 1, Effect, |call, a| Ok(kind_of(call, a[0])? == Some(FileKind::File))),
        det("exists_directory", 1, Effect, |call, a| {
            Ok(kind_of(call, a[0])? == Some(FileKind::Folder))
        }),
        det("access_file", 2, Effect, access_file),
        det("$absolute_name", 2, Effect, |call, a| {
            let name = path(call, a[0], Access::Read)?;
            let absolute = call.parts.get_mut::<Files>().absolute(name.as_ref());
            let absolute = call.terms.atom(&absolute.to_string_lossy());
            Ok(call.terms.unify(a[1], absolute))
        }),
        det("delete_file", 1, Effect, |call, a| {
            let name = path(call, a[0], Access::Change)?;
            let removed = call.parts.get_mut::<Files>().host().remove(name.as_ref());
            removed.map(|()| true).map_err(|error| refusal(call, &error, ("delete", "file"), a[0]))
        }),
        // The Edinburgh way: switch the current stream to a file, and back again.
        det("see", 1, Effect, |call, a| switch(call, a[0], Mode::Read)),
        det("tell", 1, Effect, |call, a| switch(call, a[0], Mode::Write)),
        det("append", 1, Effect, |call, a| switch(call, a[0], Mode::Append)),
        det("seen", 0, Effect, |call, _| switch_back(call, Mode::Read)),
        det("told", 0, Effect, |call, _| switch_back(call, Mode::Write)),
    ];

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Read,
    Write,
    Append,
}

/// Every name that a program gives a file passes here. The error does not tell whether it exists.
pub fn check_access(
    terms: &mut Terms,
    files: &Files,
    path: &Path,
    access: Access,
) -> Result<(), Formal> {
    if files.allows(path, access) {
        return Ok(());
    }
    let name = terms.atom(&path.to_string_lossy());
    Err(terms.permission_error("access", "file_outside_the_sandbox", name))
}

fn kind_of(call: &mut Call, file: Cell) -> Result<Option<FileKind>, Stop> {
    let name = path(call, file, Access::Read)?;
    Ok(call.parts.get_mut::<Files>().host().kind_of(name.as_ref()))
}

/// Tries the file in a way that leaves it as it is. A new file needs only a folder to be made in.
fn access_file(call: &mut Call, args: &[Cell]) -> Outcome {
    let mode = args::word(call.terms, args[1])?;
    let access = match mode.as_str() {
        "none" => return Ok(true),
        "exist" | "read" => Access::Read,
        "write" | "append" => Access::Change,
        _ => return Err(call.terms.domain_error("io_mode", args[1]).into()),
    };
    let name = path(call, args[0], access)?;
    let (files, path) = (call.parts.get_mut::<Files>(), Path::new(&name));
    Ok(match (files.host().kind_of(path), access) {
        (Some(FileKind::File), Access::Read) => mode == "exist" || files.host().open(path).is_ok(),
        (Some(FileKind::File), Access::Change) => files.host().create(path, true).is_ok(),
        (Some(_), _) => true,
        (None, Access::Read) => false,
        (None, Access::Change) => {
            files.absolute(path).parent().is_some_and(|it| files.is_folder(it))
        }
    })
}

fn path(call: &mut Call, term: Cell, access: Access) -> Result<String, Stop> {
    let mut name = text::of_any(call, term)?;
    let files = call.parts.get_mut::<Files>();
    // Loading has composed the accents of a name that the disk may hold decomposed.
    if !name.is_ascii() && !files.exists(&name) && files.exists(decomposed(&name)) {
        name = decomposed(&name);
    }
    check_access(call.terms, files, name.as_ref(), access)?;
    Ok(name)
}

/// The ISO error for a failure to carry out `action` on `file`, which is of the given kind.
fn refusal(call: &mut Call, error: &io::Error, (action, kind): (&str, &str), file: Cell) -> Stop {
    Stop::Error(match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory | io::ErrorKind::IsADirectory => {
            call.terms.existence_error(kind, file)
        }
        _ => call.terms.permission_error(action, kind, file),
    })
}

fn open(call: &mut Call, args: &[Cell]) -> Outcome {
    const MODES: &[(&str, Mode)] =
        &[("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append)];
    let mode = args::choice(call.terms, args[1], "io_mode", MODES)?;
    let options = args::options(call.terms, args[3])?;
    if !call.terms.is_var(args[2]) {
        return Err(call.terms.formal("uninstantiation_error", &[], &args[2..3]).into());
    }
    for &(_, alias) in options.iter().filter(|(name, _)| name == "alias") {
        let name = args::word(call.terms, alias)?;
        if streams::of(call).aliases.contains_key(&name) {
            let option = call.terms.build("alias", &[alias]);
            return Err(call.terms.permission_error("open", "source_sink", option).into());
        }
    }
    let id = open_file(call, args[0], mode, &options)?;
    for (name, value) in options {
        streams::configure(call, id, &name, value)
            .inspect_err(|_| drop(streams::of(call).remove(id)))?;
    }
    let handle = streams::handle(call.terms, id);
    Ok(call.terms.unify(args[2], handle))
}

fn open_file(
    call: &mut Call,
    file: Cell,
    mode: Mode,
    options: &[(String, Cell)],
) -> Result<StreamId, Stop> {
    let name = path(call, file, if mode == Mode::Read { Access::Read } else { Access::Change })?;
    // The encoding is settled first, since the device depends on it.
    let mut stream = Stream::new(Device::Sink(Sink::Output));
    for (option, value) in options {
        streams::set_encoding(call.terms, &mut stream, option, *value)?;
    }
    let host = call.parts.get_mut::<Files>().host();
    let refused = |call: &mut Call, error| refusal(call, &error, ("open", "source_sink"), file);
    stream.device = if mode == Mode::Read {
        let opened = host.open(name.as_ref()).map_err(|error| refused(call, error))?;
        let text = decode(contents(call, opened)?, stream.is_narrow);
        let unmarked = text.strip_prefix('\u{feff}').map(String::from);
        Device::Source(Source::from_text(unmarked.unwrap_or(text)))
    } else {
        let opened = host.create(name.as_ref(), mode == Mode::Append);
        Device::Sink(Sink::File(BufWriter::new(opened.map_err(|error| refused(call, error))?)))
    };
    (stream.file_name, stream.appends) = (Some(name), mode == Mode::Append);
    Ok(streams::of(call).add(stream))
}

/// Spreadsheets and Windows save text as UTF-16, which its first two bytes announce.
fn decode(bytes: Vec<u8>, is_narrow: bool) -> String {
    if let encoding @ Encoding::Utf16 { is_marked: true, .. } = Encoding::of(&bytes)
        && !is_narrow
        && let Some(text) = encoding.utf16_text(&bytes)
    {
        return text;
    }
    Source::decode(bytes, is_narrow)
}

/// Reads a piece at a time, so that the limits can stop a file that has no end.
fn contents(call: &mut Call, mut file: Box<dyn Read>) -> Result<Vec<u8>, Stop> {
    const PIECE: u64 = 1 << 20;
    let mut bytes = Vec::new();
    loop {
        match file.by_ref().take(PIECE).read_to_end(&mut bytes) {
            Ok(0) => return Ok(bytes),
            Ok(_) => call.check_limits().and_then(|()| call.check_text_size(bytes.len()))?,
            Err(error) => return Err(Stop::from_io(call.terms, "read", &error)),
        }
    }
}

fn open_string(call: &mut Call, args: &[Cell]) -> Outcome {
    let source = Source::from_text(text::of_any(call, args[0])?);
    let id = streams::of(call).add(Stream::new(Device::Source(source)));
    let handle = streams::handle(call.terms, id);
    Ok(call.terms.unify(args[1], handle))
}

fn close(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = streams::named(call, args[0])?;
    let mut is_forced = false;
    for (name, value) in args::options(call.terms, args[1])? {
        is_forced |= name == "force" && args::boolean(call.terms, value)?;
    }
    let closed = close_stream(call, id);
    if is_forced { Ok(true) } else { closed }
}

fn close_stream(call: &mut Call, id: StreamId) -> Outcome {
    let flushed = streams::of(call)
        .remove(id)
        .map_or(Ok(()), |mut stream| call.budget.limits.untimed(|| stream.flush()));
    flushed.map(|()| true).map_err(|error| Stop::from_io(call.terms, "write", &error))
}

/// The current stream in one direction, and those that were current before it.
fn current<'a>(call: &'a mut Call, mode: Mode) -> (&'a mut StreamId, &'a mut Vec<StreamId>) {
    let open = streams::of(call);
    match mode {
        Mode::Read => (&mut open.input, &mut open.earlier_inputs),
        _ => (&mut open.output, &mut open.earlier_outputs),
    }
}

/// Makes a stream or a file current. A file that is open already carries on where it was.
fn switch(call: &mut Call, target: Cell, mode: Mode) -> Outcome {
    let is_input = mode == Mode::Read;
    let is_stream =
        call.terms.as_atom(target) == Some(Atom::USER) || streams::named(call, target).is_ok();
    if is_stream {
        let id =
            if is_input { streams::input(call, target) } else { streams::output(call, target) }?;
        *current(call, mode).0 = id;
        return Ok(true);
    }
    let name = Some(text::of_any(call, target)?);
    let is_same = |stream: &Stream| stream.file_name == name && stream.is_input() == is_input;
    let known = streams::of(call).iter().find(|(_, stream)| is_same(stream)).map(|(id, _)| id);
    let id = known.map_or_else(|| open_file(call, target, mode, &[]), Ok)?;
    let (now, earlier) = current(call, mode);
    let before = std::mem::replace(now, id);
    earlier.extend(known.is_none().then_some(before));
    Ok(true)
}

fn switch_back(call: &mut Call, mode: Mode) -> Outcome {
    let id = *current(call, mode).0;
    let closed = close_stream(call, id);
    let (now, earlier) = current(call, mode);
    *now = earlier.pop_if(|_| !id.is_standard()).unwrap_or(*now);
    closed
}
