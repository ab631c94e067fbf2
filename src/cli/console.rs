//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Read, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use earlog::{Diagnostic, Error};

/// Buffered standard output. Answers and the program's own output share it, which keeps them in
/// order, and the engine flushes it every few milliseconds.
#[derive(Clone)]
pub struct Console {
    buffer: Arc<Mutex<Buffer>>,
    /// Whether what is written to this handle goes to standard error instead.
    diverted: bool,
}

struct Buffer {
    out: BufWriter<Stdout>,
    /// Whether the program has left a line unfinished.
    is_mid_line: bool,
}

impl Console {
    pub fn new() -> Console {
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        Console {
            buffer: Arc::new(Mutex::new(Buffer { out, is_mid_line: false })),
            diverted: false,
        }
    }

    /// A handle for output that must stay out of the results, but still flushes them.
    pub fn diverted(&self) -> Console {
        Console { diverted: true, ..self.clone() }
    }

    fn lock(&self) -> MutexGuard<'_, Buffer> {
        self.buffer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn line(&self, line: impl std::fmt::Display) -> Result<(), Error> {
        let mut buffer = self.lock();
        buffer.is_mid_line = false;
        writeln!(buffer.out, "{line}").map_err(write_failed)
    }

    /// Adds whole lines to the results.
    pub fn copy(&self, mut lines: impl Read) -> Result<(), Error> {
        io::copy(&mut lines, &mut Console { diverted: false, ..self.clone() })
            .map_err(write_failed)?;
        Ok(())
    }

    /// Ends the line that the program was writing, if it has not.
    pub fn end_line(&self) -> Result<(), Error> {
        let is_mid_line = self.lock().is_mid_line;
        if is_mid_line { self.line("") } else { Ok(()) }
    }

    pub fn finish(&self) -> Result<(), Error> {
        self.lock().out.flush().map_err(write_failed)
    }

    /// Writes to standard error, after the results so far.
    pub fn remark(&self, text: impl std::fmt::Display) {
        // With either stream gone there is nobody left to tell.
        self.lock().out.flush().ok();
        writeln!(io::stderr(), "{text}").ok();
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.remark(diagnostic.render(has_colour()));
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.diverted {
            return io::stderr().write(bytes);
        }
        let mut buffer = self.lock();
        buffer.is_mid_line = bytes.last().map_or(buffer.is_mid_line, |&last| last != b'\n');
        buffer.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().out.flush()
    }
}

pub fn write_failed(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Error::ClosedPipe,
        _ => Diagnostic::error(format!("cannot write the results: {error}")).into(),
    }
}

fn has_colour() -> bool {
    io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// With `RUST_LOG` unset there is no subscriber, and each span costs one load and a branch.
pub fn start_logging() {
    use tracing_subscriber::fmt::format::FmtSpan;
    if let Ok(filter) = tracing_subscriber::EnvFilter::try_from_default_env() {
        tracing_subscriber::fmt()
            .with_env_filter(filter)
            .with_span_events(FmtSpan::CLOSE)
            .with_ansi(has_colour())
            .with_writer(io::stderr)
            .init();
    }
}
