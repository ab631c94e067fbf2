//! The host's files, and the sandbox that says which of them a program may touch.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{FileKind, Host, default_host};

/// An engine's way to the file system. A name that comes from the program, and not from whoever
/// runs the engine, must pass [`Files::allows`] first.
pub struct Files {
    host: Arc<dyn Host>,
    /// In a sandbox, the canonical names of the files that may be read. None may be changed.
    sandbox: Option<Vec<PathBuf>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Change,
}

impl Default for Files {
    fn default() -> Files {
        Files::new(default_host())
    }
}

impl Files {
    pub fn new(host: Arc<dyn Host>) -> Files {
        Files { host, sandbox: None }
    }

    pub fn host(&self) -> &dyn Host {
        &*self.host
    }

    pub fn set_sandbox(&mut self, readable: impl IntoIterator<Item = impl AsRef<Path>>) {
        let readable = readable.into_iter().filter_map(|path| self.host.canonical(path.as_ref()));
        self.sandbox = Some(readable.collect());
    }

    pub fn has_sandbox(&self) -> bool {
        self.sandbox.is_some()
    }

    /// Whether the sandbox, if there is one, lets the program at `path`.
    pub fn allows(&self, path: &Path, access: Access) -> bool {
        self.sandbox.as_ref().is_none_or(|readable| {
            access == Access::Read
                && self.host.canonical(path).is_some_and(|path| readable.contains(&path))
        })
    }

    /// The same for every way of naming a file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        self.host.canonical(path).unwrap_or_else(|| path.to_owned())
    }

    /// `path` from the root, with no `.` or `..` in it. Links are not followed, and it need not exist.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        let working = self.host.canonical(Path::new(".")).unwrap_or_else(|| "/".into());
        let mut absolute = PathBuf::new();
        for part in working.join(path).components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir => drop(absolute.pop()),
                _ => absolute.push(part),
            }
        }
        absolute
    }

    pub fn exists(&self, path: impl AsRef<Path>) -> bool {
        self.host.kind_of(path.as_ref()).is_some()
    }

    pub fn is_file(&self, path: impl AsRef<Path>) -> bool {
        self.host.kind_of(path.as_ref()) == Some(FileKind::File)
    }

    pub fn is_folder(&self, path: impl AsRef<Path>) -> bool {
        self.host.kind_of(path.as_ref()) == Some(FileKind::Folder)
    }

    /// The whole of a file.
    pub fn read(&self, path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.host.open(path.as_ref())?.read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}
