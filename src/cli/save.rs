//! Saving a file.
//!
//! An ordinary file is replaced whole or not at all: the text goes to a temporary file, which then
//! takes its name. What someone else has open, such as standard output, is never replaced.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use earlog::{Diagnostic, Error};

use super::clock::CLOCK;
use super::console::Console;
use super::interrupt;

pub fn save(path: &Path, contents: &[u8], console: &Console) -> Result<(), Error> {
    let old = fs::metadata(path).ok();
    let saved = match &old {
        Some(old) if is_open_as(old, io::stdout()) => return console.copy(contents),
        Some(old) if is_open_as(old, io::stderr()) => console.diverted().write_all(contents),
        _ => CLOCK.untimed(|| write(path, old, contents)),
    };
    saved.map_err(|error| {
        Diagnostic::error(format!("cannot write `{}`: {error}", path.display())).into()
    })
}

fn write(path: &Path, old: Option<Metadata>, contents: &[u8]) -> io::Result<()> {
    // A device or a pipe is there to be written to.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, contents);
    }
    let Some(target) = follow_links(path)? else {
        return OpenOptions::new().append(true).open(path)?.write_all(contents);
    };
    let _busy = interrupt::hold_off();
    let Some(old) = old else { return replace(&target, None, contents) };
    if old.permissions().readonly() {
        return Err(ErrorKind::PermissionDenied.into());
    }
    let file = OpenOptions::new().write(true).open(&target)?;
    match replace(&target, Some(&old), contents) {
        // The folder is read-only or someone else's, or the file is mounted there.
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::PermissionDenied
                    | ErrorKind::ReadOnlyFilesystem
                    | ErrorKind::ResourceBusy
            ) =>
        {
            overwrite(file, old.len(), contents)
        }
        outcome => outcome,
    }
}

/// The name at the end of a chain of links, whether or not there is a file of that name yet.
/// It is `None` for an open descriptor, such as `/dev/fd/3`.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    const LONGEST_CHAIN: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..LONGEST_CHAIN {
        let folder = path.parent().unwrap_or(&path).canonicalize()?;
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
            return Ok(None);
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(Some(path)) };
        path = folder.join(target);
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn replace(path: &Path, old: Option<&Metadata>, contents: &[u8]) -> io::Result<()> {
    let mut temporary = tempfile::Builder::new()
        .prefix(".earlog-")
        .suffix(".tmp")
        .make_in(path.parent().unwrap_or(path), |name| File::create_new(name))?;
    let file = temporary.as_file_mut();
    old.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
    file.write_all(contents)?;
    file.sync_all()?;
    temporary.persist(path).map(drop).map_err(|refusal| refusal.error)
}

/// Writes in place. The part that needs more room goes first, so that a full disk spoils nothing.
fn overwrite(mut file: File, old_length: u64, contents: &[u8]) -> io::Result<()> {
    let (within, beyond) = contents.split_at(old_length.min(contents.len() as u64) as usize);
    file.seek(SeekFrom::End(0))?;
    file.write_all(beyond).inspect_err(|_| drop(file.set_len(old_length)))?;
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}

/// Whether `stream` writes to `file`, by whatever name.
#[cfg(unix)]
fn is_open_as(file: &Metadata, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let open = stream.as_fd().try_clone_to_owned().and_then(|copy| File::from(copy).metadata());
    open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn is_open_as<S>(_file: &Metadata, _stream: S) -> bool {
    false
}
