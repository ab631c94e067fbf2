//! Which files a program may touch.

use std::path::{Path, PathBuf};

use crate::machine::{Machine, Stop};

/// The files that may be read. None may be written.
pub struct Sandbox(Vec<PathBuf>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Change,
}

impl Sandbox {
    pub fn new(readable: impl Iterator<Item = PathBuf>) -> Sandbox {
        Sandbox(readable.filter_map(|path| path.canonicalize().ok()).collect())
    }

    pub fn may_read(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.0.contains(&path))
    }
}

impl Machine {
    /// Every way to the file system passes here. The error does not tell whether the file exists.
    pub fn check_access(&mut self, path: &Path, access: Access) -> Result<(), Stop> {
        if self
            .sandbox
            .as_ref()
            .is_none_or(|sandbox| access == Access::Read && sandbox.may_read(path))
        {
            return Ok(());
        }
        let name = self.terms.atom(&path.to_string_lossy());
        Err(self.terms.permission_error("access", "file_outside_the_sandbox", name).into())
    }
}
