//! Where a program's output and the engine's warnings go.

use std::io::{self, Write};

use super::{Machine, Stop};
use crate::syntax::Diagnostic;
use crate::term::Cell;

pub struct Output {
    pub sink: Box<dyn Write + Send>,
    pub warn: Box<dyn FnMut(Diagnostic) + Send>,
}

impl Default for Output {
    fn default() -> Output {
        Output { sink: Box::new(io::stdout()), warn: Box::new(drop) }
    }
}

impl Machine {
    pub(super) fn print(&mut self, text: &str) -> Result<(), Stop> {
        self.output.sink.write_all(text.as_bytes()).map_err(|error| self.write_failed(&error))
    }

    pub fn flush_output(&mut self) -> Result<(), Stop> {
        self.output.sink.flush().map_err(|error| self.write_failed(&error))
    }

    fn write_failed(&mut self, error: &io::Error) -> Stop {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Stop::ClosedPipe;
        }
        let reason: Cell = self.terms.atom(&error.to_string());
        self.terms.formal("io_error", &["write"], &[reason]).into()
    }
}
