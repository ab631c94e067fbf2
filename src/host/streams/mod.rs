//! The open streams of one engine.
//!
//! Invariants:
//! - The three standard streams are never closed.
//! - A stream's number is never used again, so a stale handle names no other stream.
//! - No stream holds a term, so streams outlive the queries that open them.

mod source;

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};

pub use source::{AtEnd, Source};

use super::{Host, Limits, Output, default_host};
use crate::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(pub usize);

impl StreamId {
    pub const INPUT: StreamId = StreamId(0);
    pub const OUTPUT: StreamId = StreamId(1);
    pub const ERRORS: StreamId = StreamId(2);

    pub fn is_standard(self) -> bool {
        self <= StreamId::ERRORS
    }
}

const STANDARD_ALIASES: [(&str, StreamId); 3] = [
    ("user_input", StreamId::INPUT),
    ("user_output", StreamId::OUTPUT),
    ("user_error", StreamId::ERRORS),
];

pub struct Streams {
    open: BTreeMap<StreamId, Stream>,
    pub aliases: BTreeMap<String, StreamId>,
    opened: usize,
    /// The current input and output.
    pub input: StreamId,
    pub output: StreamId,
    /// What was current before each `see/1` and `tell/1` still in force.
    pub earlier_inputs: Vec<StreamId>,
    pub earlier_outputs: Vec<StreamId>,
}

pub struct Stream {
    pub device: Device,
    pub file_name: Option<String>,
    pub appends: bool,
    pub is_binary: bool,
    /// Whether each character is one byte, as in a binary stream or one in Latin-1.
    pub is_narrow: bool,
    pub position: Position,
}

pub enum Device {
    Source(Source),
    Sink(Sink),
}

pub enum Sink {
    /// The two writers of [`Output`].
    Output,
    Errors,
    File(BufWriter<Box<dyn Write + Send>>),
    /// What `with_output_to/2` has captured.
    Memory(String),
}

/// How much has passed through a stream. All count from 0.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub characters: usize,
    pub line: usize,
    pub column: usize,
    pub bytes: usize,
}

impl Position {
    pub fn advance(&mut self, text: &str) {
        const TAB_WIDTH: usize = 8;
        self.bytes += text.len();
        for c in text.chars() {
            self.characters += 1;
            self.line += usize::from(c == '\n');
            self.column = match c {
                '\n' | '\r' => 0,
                '\t' => (self.column + 1).next_multiple_of(TAB_WIDTH),
                _ => self.column + 1,
            };
        }
    }
}

impl Stream {
    pub fn new(device: Device) -> Stream {
        let position = Position::default();
        Stream {
            device,
            file_name: None,
            appends: false,
            is_binary: false,
            is_narrow: false,
            position,
        }
    }

    pub fn is_input(&self) -> bool {
        matches!(self.device, Device::Source(_))
    }

    /// How many bytes it holds, if it is a buffer of `with_output_to/2`.
    pub fn captured(&self) -> Option<usize> {
        if let Device::Sink(Sink::Memory(text)) = &self.device { Some(text.len()) } else { None }
    }

    /// Writes `text` in this stream's encoding. The time that it is blocked does not count.
    pub fn write(&mut self, text: &str, output: &mut Output, limits: &Limits) -> io::Result<()> {
        self.position.advance(text);
        let Output { sink, errors, .. } = output;
        match &mut self.device {
            Device::Sink(Sink::Output) => limits.untimed(|| sink.write_all(text.as_bytes())),
            // The two may share a terminal, where their order shows.
            Device::Sink(Sink::Errors) => {
                limits.untimed(|| sink.flush().and_then(|()| errors.write_all(text.as_bytes())))
            }
            Device::Sink(Sink::File(file)) if self.is_narrow => {
                narrow(text).and_then(|bytes| limits.untimed(|| file.write_all(&bytes)))
            }
            Device::Sink(Sink::File(file)) => limits.untimed(|| file.write_all(text.as_bytes())),
            Device::Sink(Sink::Memory(captured)) => {
                captured.push_str(text);
                Ok(())
            }
            Device::Source(_) => Ok(()),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.device {
            Device::Sink(Sink::File(file)) => file.flush(),
            _ => Ok(()),
        }
    }
}

/// One byte for each character.
fn narrow(text: &str) -> io::Result<Vec<u8>> {
    let unfit = |c| io::Error::other(format!("`{c}` does not fit the stream's encoding"));
    text.chars().map(|c| u8::try_from(c).map_err(|_| unfit(c))).collect()
}

impl Default for Streams {
    fn default() -> Streams {
        Streams::new(&*default_host())
    }
}

impl Streams {
    /// The three standard streams.
    pub fn new(host: &dyn Host) -> Streams {
        let devices = [
            Device::Source(Source::fed_by(host.standard_input())),
            Device::Sink(Sink::Output),
            Device::Sink(Sink::Errors),
        ];
        Streams {
            opened: devices.len(),
            open: (0..).map(StreamId).zip(devices.map(Stream::new)).collect(),
            aliases: STANDARD_ALIASES.map(|(alias, id)| (alias.to_owned(), id)).into(),
            input: StreamId::INPUT,
            output: StreamId::OUTPUT,
            earlier_inputs: Vec::new(),
            earlier_outputs: Vec::new(),
        }
    }

    pub fn get(&self, id: StreamId) -> Option<&Stream> {
        self.open.get(&id)
    }

    pub fn get_mut(&mut self, id: StreamId) -> Option<&mut Stream> {
        self.open.get_mut(&id)
    }

    pub fn iter(&self) -> impl Iterator<Item = (StreamId, &Stream)> {
        self.open.iter().map(|(&id, stream)| (id, stream))
    }

    pub fn source(&mut self, id: StreamId) -> Option<&mut Source> {
        match &mut self.get_mut(id)?.device {
            Device::Source(source) => Some(source),
            Device::Sink(_) => None,
        }
    }

    /// What an input stream has fetched and not yet given out.
    pub fn unread(&self, id: StreamId) -> &str {
        match self.get(id).map(|stream| &stream.device) {
            Some(Device::Source(source)) => source.unread(),
            _ => "",
        }
    }

    /// Moves past the first `length` bytes of [`Streams::unread`].
    pub fn consume(&mut self, id: StreamId, length: usize) {
        if let Some(Stream { device: Device::Source(source), position, .. }) = self.get_mut(id) {
            position.advance(&source.unread()[..length]);
            source.offset += length;
        }
    }

    pub fn add(&mut self, stream: Stream) -> StreamId {
        let id = StreamId(self.opened);
        self.opened += 1;
        self.open.insert(id, stream);
        id
    }

    /// Takes out a stream, unless it is a standard one. What pointed at it goes back to those.
    pub fn remove(&mut self, id: StreamId) -> Option<Stream> {
        if id.is_standard() {
            return None;
        }
        self.aliases.retain(|_, named| *named != id);
        for (alias, standard) in STANDARD_ALIASES {
            if !self.aliases.contains_key(alias) {
                self.aliases.insert(alias.to_owned(), standard);
            }
        }
        self.earlier_inputs.retain(|&earlier| earlier != id);
        self.earlier_outputs.retain(|&earlier| earlier != id);
        if self.input == id {
            self.input = StreamId::INPUT;
        } else if self.output == id {
            self.output = StreamId::OUTPUT;
        }
        self.open.remove(&id)
    }

    /// Flushes them all, and returns the first failure.
    pub fn flush_files(&mut self) -> io::Result<()> {
        let outcomes: Vec<_> = self.open.values_mut().map(Stream::flush).collect();
        outcomes.into_iter().collect()
    }

    /// Tidies up after a query, which may have stopped anywhere: ends the captures that it left
    /// open, and flushes its files, since nothing later is sure to.
    pub fn settle(&mut self, output: &mut Output, limits: &Limits) {
        let captures = self.iter().filter(|(_, stream)| stream.captured().is_some());
        for id in captures.map(|(id, _)| id).collect::<Vec<_>>() {
            self.remove(id);
        }
        let has_files = self.open.len() > STANDARD_ALIASES.len();
        if has_files && let Err(error) = limits.untimed(|| self.flush_files()) {
            (output.warn)(Diagnostic::error(format!("cannot write a file left open: {error}")));
        }
    }
}
