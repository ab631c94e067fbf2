//! Where a program's output and the engine's warnings go.

use std::io::{self, Write};

use super::streams::{Device, Sink, Stream, StreamId};
use crate::machine::{Machine, Stop};
use crate::syntax::Diagnostic;

pub struct Output {
    /// The stream `user_output`.
    pub sink: Box<dyn Write + Send>,
    /// The stream `user_error`.
    pub errors: Box<dyn Write + Send>,
    pub warn: Box<dyn FnMut(Diagnostic) + Send>,
}

impl Default for Output {
    fn default() -> Output {
        Output {
            sink: Box::new(io::stdout()),
            errors: Box::new(io::stderr()),
            warn: Box::new(drop),
        }
    }
}

impl Machine {
    /// Writes `text` to an output stream, in that stream's encoding.
    pub fn print(&mut self, id: StreamId, text: &str) -> Result<(), Stop> {
        let is_capture = |stream: &Stream| matches!(stream.device, Device::Sink(Sink::Memory(_)));
        if self.streams.get(id).is_some_and(is_capture) {
            self.make_room_aside(text.len())?;
        }
        let Some(stream) = self.streams.get_mut(id) else { return Ok(()) };
        stream.position.advance(text);
        if let Device::Sink(Sink::Memory(captured)) = &mut stream.device {
            captured.push_str(text);
            let size = captured.len();
            return self.check_text_size(size);
        }
        let Output { sink, errors, .. } = &mut self.output;
        let written = self.budget.limits.untimed(|| match &mut stream.device {
            Device::Sink(Sink::Output) => sink.write_all(text.as_bytes()),
            // The two may share a terminal, where their order shows.
            Device::Sink(Sink::Errors) => {
                sink.flush().and_then(|()| errors.write_all(text.as_bytes()))
            }
            Device::Sink(Sink::File(file)) if stream.is_narrow => {
                narrow(text).and_then(|bytes| file.write_all(&bytes))
            }
            Device::Sink(Sink::File(file)) => file.write_all(text.as_bytes()),
            Device::Sink(Sink::Memory(_)) | Device::Source(_) => Ok(()),
        });
        written.map_err(|error| self.io_failed("write", &error))
    }

    /// Flushes `user_output`.
    pub fn flush_output(&mut self) -> Result<(), Stop> {
        let flushed = self.budget.limits.untimed(|| self.output.sink.flush());
        flushed.map_err(|error| self.io_failed("write", &error))
    }

    /// Flushes every file that the program has open.
    pub fn flush_files(&mut self) -> Result<(), Stop> {
        let flushed = self.budget.limits.untimed(|| self.streams.flush_files());
        flushed.map_err(|error| self.io_failed("write", &error))
    }

    /// Tidies up after a query, which may have stopped anywhere. Nothing later is sure to.
    pub fn settle_streams(&mut self) {
        self.streams.abandon_captures();
        if self.streams.has_files()
            && let Err(error) = self.budget.limits.untimed(|| self.streams.flush_files())
        {
            (self.output.warn)(Diagnostic::error(format!(
                "cannot write a file left open: {error}"
            )));
        }
    }

    pub fn io_failed(&mut self, action: &str, error: &io::Error) -> Stop {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Stop::ClosedPipe;
        }
        self.terms.formal("io_error", &[action, &error.to_string()], &[]).into()
    }
}

/// One byte for each character.
fn narrow(text: &str) -> io::Result<Vec<u8>> {
    let unfit = |c| io::Error::other(format!("`{c}` does not fit the stream's encoding"));
    text.chars().map(|c| u8::try_from(c).map_err(|_| unfit(c))).collect()
}
