//! What a running engine hears from Python, and says to it.
//!
//! Python runs its signal handlers only when it is asked to. The engine reads its host's clock at
//! every check of its limits, so the host here takes that moment to ask. No thread is needed.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use earlog::{FileKind, Host, Input, Value};
use pyo3::prelude::*;

/// Asking for signals takes the interpreter's lock, which other threads may be using.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);
/// A small query takes less time than it does to ask the system for the memory in use.
const MEMORY_INTERVAL: Duration = Duration::from_millis(1);

#[derive(Default)]
pub struct Link {
    pub interrupt: Arc<AtomicBool>,
    news: Mutex<News>,
}

/// What has happened during one call.
#[derive(Default)]
pub struct News {
    /// The exception that has stopped the engine.
    pub stop: Option<PyErr>,
    /// The last exception of a predicate, with the term that was thrown for it.
    pub thrown: Option<(Value, PyErr)>,
    pub warnings: Vec<String>,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Link {
    pub fn news(&self) -> MutexGuard<'_, News> {
        locked(&self.news)
    }

    /// Ends a call.
    pub fn take_news(&self) -> News {
        self.interrupt.store(false, Ordering::Relaxed);
        std::mem::take(&mut self.news())
    }

    /// Calls Python, unless the engine is stopping. An exception stops it, past any `catch/3`.
    pub fn call<T>(&self, job: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if self.interrupt.load(Ordering::Relaxed) {
            return None;
        }
        let stop = |exception| {
            self.news().stop = Some(exception);
            self.interrupt.store(true, Ordering::Relaxed);
        };
        Python::try_attach(job)?.map_err(stop).ok()
    }
}

/// The operating system, with Python's signals and its `sys.stdout` and `sys.stderr`.
pub struct PythonHost {
    system: Arc<dyn Host>,
    link: Arc<Link>,
    last_listened: Mutex<Instant>,
    memory: Mutex<(Instant, Option<u64>)>,
}

impl PythonHost {
    pub fn new(link: Arc<Link>) -> PythonHost {
        let system = earlog::default_host();
        let memory = Mutex::new((Instant::now(), system.memory_in_use()));
        PythonHost { system, link, last_listened: Mutex::new(Instant::now()), memory }
    }

    fn listen(&self) {
        if locked(&self.last_listened).elapsed() >= SIGNAL_INTERVAL {
            self.link.call(|py| py.check_signals());
            *locked(&self.last_listened) = Instant::now();
        }
    }

    fn stream(&self, name: &'static str) -> Box<dyn Write + Send> {
        Box::new(Stream { link: self.link.clone(), name, unfinished: Vec::new(), is_used: false })
    }
}

impl Host for PythonHost {
    fn now(&self) -> Option<Duration> {
        self.listen();
        self.system.now()
    }

    fn date(&self) -> Option<Duration> {
        self.system.date()
    }

    fn sleep(&self, time: Duration) -> io::Result<()> {
        self.listen();
        self.system.sleep(time)
    }

    fn random_seed(&self) -> u64 {
        self.system.random_seed()
    }

    fn memory_in_use(&self) -> Option<u64> {
        let mut reading = locked(&self.memory);
        if reading.0.elapsed() >= MEMORY_INTERVAL {
            *reading = (Instant::now(), self.system.memory_in_use());
        }
        reading.1
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        self.system.open(path)
    }

    fn create(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write + Send>> {
        self.system.create(path, appends)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.system.remove(path)
    }

    fn kind_of(&self, path: &Path) -> Option<FileKind> {
        self.system.kind_of(path)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.system.canonical(path)
    }

    fn variable(&self, name: &str) -> Option<String> {
        self.system.variable(name)
    }

    fn standard_input(&self) -> Box<dyn Input> {
        Box::new(Keyboard(self.link.clone()))
    }

    fn standard_output(&self) -> Box<dyn Write + Send> {
        self.stream("stdout")
    }

    fn standard_error(&self) -> Box<dyn Write + Send> {
        self.stream("stderr")
    }
}

/// `sys.stdin`.
struct Keyboard(Arc<Link>);

impl Input for Keyboard {
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        let read = |py: Python| {
            py.import("sys")?.getattr("stdin")?.call_method0("readline")?.extract::<String>()
        };
        Ok(self.0.call(read).map(String::into_bytes))
    }
}

/// A stream of `sys`. It is looked up at each use, since a notebook or a test may replace it.
struct Stream {
    link: Arc<Link>,
    name: &'static str,
    /// The first bytes of a character.
    unfinished: Vec<u8>,
    /// Whether there is anything to flush.
    is_used: bool,
}

impl Stream {
    fn send(&self, job: impl FnOnce(&Bound<PyAny>) -> PyResult<()>) {
        self.link.call(|py| {
            let stream = py.import("sys")?.getattr(self.name)?;
            if stream.is_none() { Ok(()) } else { job(&stream) }
        });
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unfinished.extend(bytes);
        let whole = match str::from_utf8(&self.unfinished) {
            Err(fault) if fault.error_len().is_none() => fault.valid_up_to(),
            _ => self.unfinished.len(),
        };
        let text = String::from_utf8_lossy(&self.unfinished[..whole]);
        self.send(|stream| stream.call_method1("write", (&*text,)).map(drop));
        self.unfinished.drain(..whole);
        self.is_used = true;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if std::mem::take(&mut self.is_used) {
            self.send(|stream| stream.call_method0("flush").map(drop));
        }
        Ok(())
    }
}
