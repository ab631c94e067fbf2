//! What the engine needs of the world around it, and how much of that a query may use.
//!
//! A [`Host`] gives the time, the memory in use, files and the standard streams. On it stand the
//! [`Budget`] of a query, the [`Files`] that a program may touch, and its open [`streams`].
//!
//! Invariants:
//! - Only `native` calls the operating system, so the rest of the library runs where there is none.
//! - Nothing here knows terms or the machine. A failure is an [`io::Error`] or a [`Limit`], and the
//!   caller makes a Prolog exception of it.

pub mod alarms;
mod bare;
mod budget;
mod clock;
mod effort;
mod files;
mod limits;
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
mod native;
mod output;
pub mod streams;
mod watchdog;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub use budget::{Budget, TICK};
pub use clock::Clock;
pub use effort::Effort;
pub use files::{Access, Files};
pub use limits::{Limit, Limits};
pub use output::Output;

/// The world around an engine: its clock, its memory, its files and its standard streams.
///
/// By default that is the operating system. Where there is none, as in a web page, an engine has a
/// *bare* host, which is what the provided methods describe: it has no clock and no files, its input
/// is empty, and its output is dropped. A host of your own adds what it can to that.
///
/// ```
/// use std::sync::Arc;
/// use std::time::Duration;
///
/// struct Millennium;
///
/// impl earlog::Host for Millennium {
///     fn date(&self) -> Option<Duration> {
///         Some(Duration::from_secs(946_684_800))
///     }
/// }
///
/// let mut engine = earlog::Engine::with_host(Arc::new(Millennium));
/// let answer = engine.query("X is realtime, \\+ exists_directory('.')")?.next().unwrap()?;
/// assert_eq!(answer.to_string(), "X = 946684800");
/// # Ok::<(), earlog::Error>(())
/// ```
pub trait Host: Send + Sync {
    /// The time since some fixed moment. It never goes back. A timeout and `cputime` need it.
    fn now(&self) -> Option<Duration> {
        None
    }

    /// The time since 1970 began, for `get_time/1` and `realtime`.
    fn date(&self) -> Option<Duration> {
        None
    }

    /// Lets `time` pass, for `sleep/1`.
    fn sleep(&self, _time: Duration) -> io::Result<()> {
        Err(bare::lacks("way to wait"))
    }

    /// Where an engine's random numbers start, unless its program sets a seed.
    fn random_seed(&self) -> u64 {
        self.date().map_or(0, |date| date.as_nanos() as u64)
    }

    /// The bytes that the whole process holds. A limit on memory needs it.
    fn memory_in_use(&self) -> Option<u64> {
        bare::memory_in_use()
    }

    /// Opens a file for reading.
    fn open(&self, _path: &Path) -> io::Result<Box<dyn Read>> {
        Err(bare::no_such_file())
    }

    /// Opens a file for writing, and makes it if need be. Unless it `appends`, it empties the file.
    fn create(&self, _path: &Path, _appends: bool) -> io::Result<Box<dyn Write + Send>> {
        Err(bare::lacks("files"))
    }

    /// Deletes a file.
    fn remove(&self, _path: &Path) -> io::Result<()> {
        Err(bare::no_such_file())
    }

    /// What is at `path`, if anything.
    fn kind_of(&self, _path: &Path) -> Option<FileKind> {
        None
    }

    /// The one name that every path to this file comes to, if the file exists.
    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.kind_of(path).map(|_| path.to_owned())
    }

    /// The value of an environment variable, for `getenv/2`.
    fn variable(&self, _name: &str) -> Option<String> {
        None
    }

    /// What the stream `user_input` reads.
    fn standard_input(&self) -> Box<dyn Input> {
        Box::new(bare::NoInput)
    }

    /// Where the stream `user_output` goes.
    fn standard_output(&self) -> Box<dyn Write + Send> {
        Box::new(io::sink())
    }

    /// Where the stream `user_error` goes.
    fn standard_error(&self) -> Box<dyn Write + Send> {
        Box::new(io::sink())
    }
}

/// What a path leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// An ordinary file.
    File,
    /// A directory.
    Folder,
    /// Something else, such as a pipe or a device.
    Other,
}

/// A [`Host`]'s standard input, which may arrive a line at a time.
pub trait Input: Send {
    /// The next line with its newline, or no bytes at the end of the input. Rather than wait long,
    /// it should return `None`: the engine then checks its limits, and asks again.
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>>;

    /// Whether [`Input::next_line`] is sure not to wait. If it may, the engine first flushes its
    /// output, which may end in a prompt.
    fn is_ready(&mut self) -> bool {
        false
    }

    /// Says that a new query is reading, so someone else may have read since the last call.
    fn look_again(&mut self) {}
}

/// The host of an engine that is given no other.
pub fn default_host() -> Arc<dyn Host> {
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    return Arc::new(native::Native);
    #[cfg(all(target_family = "wasm", target_os = "unknown"))]
    return Arc::new(bare::Bare);
}
