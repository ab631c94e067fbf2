//! Standard output and standard error.

use std::io::{self, BufWriter, IsTerminal, Read, Stdout, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use earlog::{Diagnostic, Error};

use super::clock::{CLOCK, Untimed};

/// The longest that results should wait in the buffer.
pub const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// Buffered standard output. Answers and the program's own output share it, which keeps them in
/// order. Time that is spent waiting for a reader does not count towards a timeout.
#[derive(Clone)]
pub struct Console {
    buffer: Arc<Mutex<Buffer>>,
    /// Whether what is written to this handle goes to standard error instead.
    diverted: bool,
}

struct Buffer {
    out: BufWriter<Untimed<Stdout>>,
    /// Whether the program has left a line unfinished.
    is_mid_line: bool,
    /// Whether a thread is waiting for input, which may not come until the results are read.
    awaits_input: bool,
    last_flush: Instant,
}

impl Buffer {
    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()?;
        self.last_flush = Instant::now();
        Ok(())
    }
}

impl Console {
    pub fn new() -> Console {
        let out = BufWriter::with_capacity(1 << 16, Untimed(io::stdout()));
        let buffer =
            Buffer { out, is_mid_line: false, awaits_input: false, last_flush: Instant::now() };
        Console { buffer: Arc::new(Mutex::new(buffer)), diverted: false }
    }

    /// A handle for output that must stay out of the results, but still flushes them.
    pub fn diverted(&self) -> Console {
        Console { diverted: true, ..self.clone() }
    }

    fn lock(&self) -> MutexGuard<'_, Buffer> {
        // Whoever has the lock may be blocked on a write.
        let wait = || self.buffer.lock().unwrap_or_else(PoisonError::into_inner);
        self.buffer.try_lock().unwrap_or_else(|_| CLOCK.untimed(wait))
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
        self.lock().flush().map_err(write_failed)
    }

    /// Runs `read` with no results held back, not even those that other threads finish meanwhile.
    pub fn await_input<T>(&self, read: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let mut buffer = self.lock();
        buffer.flush()?;
        buffer.awaits_input = true;
        drop(buffer);
        let result = read();
        self.lock().awaits_input = false;
        result
    }

    /// Ends the results for one line of input. They go out at once if someone may be waiting.
    pub fn end_reply(&self) -> Result<(), Error> {
        let mut buffer = self.lock();
        let is_due = buffer.awaits_input || buffer.last_flush.elapsed() > FLUSH_INTERVAL;
        if is_due { buffer.flush().map_err(write_failed) } else { Ok(()) }
    }

    /// Writes to standard error, after the results so far.
    pub fn remark(&self, text: impl std::fmt::Display) {
        // With either stream gone there is nobody left to tell.
        self.lock().flush().ok();
        Untimed(io::stderr()).write_all(format!("{text}\n").as_bytes()).ok();
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.remark(diagnostic.render(has_colour()));
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.diverted {
            return Untimed(io::stderr()).write(bytes);
        }
        let mut buffer = self.lock();
        buffer.is_mid_line = bytes.last().map_or(buffer.is_mid_line, |&last| last != b'\n');
        buffer.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock().flush()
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
            .with_writer(|| Untimed(io::stderr()))
            .init();
    }
}
