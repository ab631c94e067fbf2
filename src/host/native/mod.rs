//! The operating system as a host.

mod memory;
mod standard_input;

use std::fs::{self, File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, Instant, SystemTime};

use super::{FileKind, Host, Input};

pub struct Native;

impl Host for Native {
    fn now(&self) -> Option<Duration> {
        static FIRST_READING: LazyLock<Instant> = LazyLock::new(Instant::now);
        Some(FIRST_READING.elapsed())
    }

    fn date(&self) -> Option<Duration> {
        Some(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
    }

    fn sleep(&self, time: Duration) -> io::Result<()> {
        std::thread::sleep(time);
        Ok(())
    }

    /// Borrows the entropy that the standard library keeps for hash tables.
    fn random_seed(&self) -> u64 {
        RandomState::new().hash_one(0)
    }

    fn memory_in_use(&self) -> Option<u64> {
        memory::in_use()
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(File::open(path)?))
    }

    fn create(&self, path: &Path, appends: bool) -> io::Result<Box<dyn Write + Send>> {
        let mut options = OpenOptions::new();
        options.write(true).create(true).append(appends).truncate(!appends);
        Ok(Box::new(options.open(path)?))
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn kind_of(&self, path: &Path) -> Option<FileKind> {
        Some(match fs::metadata(path).ok()? {
            found if found.is_file() => FileKind::File,
            found if found.is_dir() => FileKind::Folder,
            _ => FileKind::Other,
        })
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn variable(&self, name: &str) -> Option<String> {
        std::env::var_os(name).map(|value| value.to_string_lossy().into_owned())
    }

    fn standard_input(&self) -> Box<dyn Input> {
        Box::new(standard_input::StandardInput::default())
    }

    fn standard_output(&self) -> Box<dyn Write + Send> {
        Box::new(io::stdout())
    }

    fn standard_error(&self) -> Box<dyn Write + Send> {
        Box::new(io::stderr())
    }
}
