//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use earlog::{Diagnostic, Error};

/// Buffered standard output. Answers and the program's own output share it, which keeps them in
/// order, and the engine flushes it every few milliseconds.
#[derive(Clone)]
pub struct Console {
    buffer: Arc<Mutex<BufWriter<Stdout>>>,
    /// Whether what is written to this handle goes to standard error instead.
    diverted: bool,
}

impl Console {
    pub fn new() -> Console {
        Console {
            buffer: Arc::new(Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout()))),
            diverted: false,
        }
    }

    /// A handle for output that must stay out of the results, but still flushes them.
    pub fn diverted(&self) -> Console {
        Console { diverted: true, ..self.clone() }
    }

    fn lock(&self) -> MutexGuard<'_, BufWriter<Stdout>> {
        self.buffer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn line(&self, line: impl std::fmt::Display) -> Result<(), Error> {
        writeln!(self.lock(), "{line}").map_err(write_failed)
    }

    pub fn finish(&self) -> Result<(), Error> {
        self.lock().flush().map_err(write_failed)
    }

    /// Writes to standard error, after the results so far.
    pub fn remark(&self, text: impl std::fmt::Display) {
        // With either stream gone there is nobody left to tell.
        self.lock().flush().ok();
        writeln!(io::stderr(), "{text}").ok();
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.remark(diagnostic.render(has_colour()));
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.diverted { io::stderr().write(bytes) } else { self.lock().write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().flush()
    }
}

fn write_failed(error: io::Error) -> Error {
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
