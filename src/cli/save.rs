//! Writing a file whole, or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use earlog::{Diagnostic, Error};

use super::interrupt;

pub fn save(path: &Path, contents: &[u8]) -> Result<(), Error> {
    replace(path, contents).map_err(|error| {
        Diagnostic::error(format!("cannot write `{}`: {error}", path.display())).into()
    })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe is there to be written to, and must not be replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, contents);
    } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // A link goes on pointing at the file.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let temporary = path.with_file_name(format!(".earlog-{}.tmp", std::process::id()));
    let _busy = interrupt::hold_off();
    let mut file = File::create_new(&temporary)?;
    old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(contents))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| drop(fs::remove_file(&temporary)))
}
