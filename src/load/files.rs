//! Finding, loading, including and reloading the files that a program names.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Loader, Loading};
use crate::builtins::check_access;
use crate::host::{Access, Files};
use crate::machine::Stop;
use crate::program::PredId;
use crate::syntax::{Source, decomposed};
use crate::term::{Atom, Formal};

/// A file that has been loaded, with what must be undone to load it again.
#[derive(Default)]
pub struct File {
    identity: PathBuf,
    /// The module that it defines, if it does.
    pub module: Option<Atom>,
    /// The program's numbers for its text and those that it includes.
    pub sources: Vec<usize>,
    /// The positions of the clauses that it gave to dynamic predicates.
    dynamic: Vec<(PredId, Range<i64>)>,
}

/// Whether to load a file that has been loaded before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reload {
    Always,
    Never,
}

const EXTENSIONS: [&str; 4] = [".pl", ".prolog", ".P", ""];

impl Loader {
    /// The number of a file, which is given one if it has none.
    fn number_of(&mut self, identity: PathBuf) -> usize {
        self.files.iter().position(|file| file.identity == identity).unwrap_or_else(|| {
            self.files.push(File { identity, ..File::default() });
            self.files.len() - 1
        })
    }
}

impl Loading<'_> {
    /// The file that `name` means: beside the one being loaded, or else in the working folder.
    pub(super) fn find(&mut self, name: &str) -> Option<PathBuf> {
        let files = self.m.parts.get_mut::<Files>();
        let beside = self.loader.frames.last().and_then(|frame| frame.paths.last()?.parent());
        let folders = beside.into_iter().chain([Path::new("")]);
        // Loading has composed the accents of a name that the disk may hold decomposed.
        let names = [name.to_owned(), decomposed(name)];
        folders
            .flat_map(|folder| names.iter().map(move |name| (folder, name)))
            .flat_map(|(folder, name)| {
                EXTENSIONS.map(|extension| folder.join(format!("{name}{extension}")))
            })
            .find(|path| files.is_file(path) && files.allows(path, Access::Read))
    }

    pub(super) fn file_at(&mut self, path: &Path) -> usize {
        self.loader.number_of(self.m.parts.get_mut::<Files>().identity(path))
    }

    /// Loads a file into a module, and returns the module that the file defines.
    pub(super) fn load_file(
        &mut self,
        path: &Path,
        into: Atom,
        reload: Reload,
    ) -> Result<Option<Atom>, Stop> {
        check_access(&mut self.m.terms, self.m.parts.get_mut(), path, Access::Read)?;
        let file = self.file_at(path);
        // Modules may use each other, so a file that is being loaded counts as loaded.
        let is_open = self.loader.frames.iter().any(|frame| frame.file == file);
        if !is_open && (reload == Reload::Always || self.loader.files[file].sources.is_empty()) {
            let source = self.read_source(path)?;
            let (known_errors, is_outermost) =
                (self.loader.errors.len(), self.loader.frames.is_empty());
            let loaded = self.load_source(file, &source, into);
            if is_outermost {
                // A goal asked for the file, and no caller is waiting to show these.
                self.loader.errors.drain(known_errors..).for_each(&mut self.m.output.warn);
            }
            loaded?;
        }
        Ok(self.loader.files[file].module)
    }

    /// Loads the terms of a file as if they stood in the one being loaded.
    pub(super) fn include(&mut self, path: &Path) -> Result<(), Stop> {
        check_access(&mut self.m.terms, self.m.parts.get_mut(), path, Access::Read)?;
        let name = self.m.terms.atom(&path.to_string_lossy());
        let Some(frame) = self.loader.frames.last() else {
            return Err(self.m.terms.permission_error("include", "source_sink", name).into());
        };
        let files = self.m.parts.get_mut::<Files>();
        if frame.paths.iter().any(|open| files.identity(open) == files.identity(path)) {
            return Err(self.m.terms.formal("include_cycle", &[], &[name]).into());
        }
        let (origin, source) = (frame.origin, self.read_source(path)?);
        self.frame().paths.push(path.to_owned());
        let included = self.in_query(|loading| loading.load_text(&source));
        self.frame().paths.pop();
        self.frame().origin = origin;
        included
    }

    fn read_source(&mut self, path: &Path) -> Result<Arc<Source>, Formal> {
        let name = path.to_string_lossy();
        let bytes = self
            .m
            .parts
            .get_mut::<Files>()
            .read(path)
            .map_err(|error| format!("`{name}`: {error}"));
        let decode = |bytes| Source::decode(&*name, bytes).map_err(|error| error.message().into());
        bytes.and_then(decode).map_err(|problem| {
            let problem = self.m.terms.atom(&problem);
            self.m.terms.formal("io_error", &["load"], &[problem])
        })
    }

    /// Remembers that the last clause of `pred` came from this file, if it is dynamic.
    pub(super) fn note_dynamic_clause(&mut self, pred: PredId) {
        let Some(end) = self.m.program.database(pred).map(|database| database.end()) else {
            return;
        };
        let file = self.frame().file;
        let runs = &mut self.loader.files[file].dynamic;
        match runs.last_mut() {
            Some((last, run)) if *last == pred && run.end == end - 1 => run.end = end,
            _ => runs.push((pred, end - 1..end)),
        }
        self.m.note_change(pred);
    }

    /// Removes the clauses and the queries that came from a file.
    pub(super) fn unload(&mut self, file: usize) {
        let File { sources, dynamic, .. } = &mut self.loader.files[file];
        let (sources, dynamic) = (std::mem::take(sources), std::mem::take(dynamic));
        if sources.is_empty() {
            return;
        }
        for (pred, positions) in dynamic {
            if let Some(database) = self.m.program.database(pred) {
                database.remove_between(positions);
            }
        }
        self.m.program.remove_clauses_from(&sources);
        let texts: Vec<_> = sources.iter().map(|&number| self.m.program.source(number)).collect();
        self.loader
            .queries
            .retain(|(place, _)| !texts.iter().any(|text| Arc::ptr_eq(text, &place.source)));
    }
}
