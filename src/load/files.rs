//! Finding, loading, including and reloading the files that a program names.
//!
//! Loading a file again first takes away the clauses that it gave, so that none is there twice. An
//! included text is no file of its own: its clauses belong to the file that includes it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::imports::Imports;
use super::{File, Frame, Loader, Loading};
use crate::builtins::check_access;
use crate::host::{Access, Files};
use crate::machine::Stop;
use crate::syntax::{Source, composed, decomposed};
use crate::term::{Atom, Formal};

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
    /// Loads a text into `user`, which imports its exports if it is a module.
    pub fn consult(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        let file = self.file_at(source.name.as_ref());
        self.load_source(file, source, Atom::USER)?;
        if let Some(module) = self.loader.files[file].module {
            self.import(module, Atom::USER, &Imports::default());
        }
        self.m.catch_up();
        Ok(())
    }

    /// Loads a text that is no part of the grammar into a module, and returns the module that its
    /// clauses are in. Only its operators reach `user`.
    pub fn consult_apart(&mut self, source: &Arc<Source>, into: Atom) -> Result<Atom, Stop> {
        // What the loader notes about the grammar must not come from this text.
        let (loader, file) = (&self.loader, source.name.as_ref());
        let before = (loader.first_clause, loader.first_rule, loader.quotes, loader.terminals);
        let file = self.file_at(file);
        self.load_source(file, source, into)?;
        let loader = &mut self.loader;
        (loader.first_clause, loader.first_rule, loader.quotes, loader.terminals) = before;
        let module = self.loader.files[file].module.unwrap_or(into);
        self.m.syntax.ops = self.syntax_of(module).ops.clone();
        self.m.catch_up();
        Ok(module)
    }

    fn load_source(&mut self, file: usize, source: &Arc<Source>, into: Atom) -> Result<(), Stop> {
        let _span = tracing::info_span!("load", file = source.name).entered();
        self.in_frame(Frame::new(file, source, into), |loading| {
            loading.unload(file);
            loading.load_text(source).and_then(|()| loading.end_file())
        })
    }

    /// Has `read` load a text in a query and a frame of its own, and then runs its initializations.
    pub(super) fn in_frame(
        &mut self,
        frame: Frame,
        read: impl FnOnce(&mut Loading) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.in_query(|loading| {
            let outer = loading.open_scope(frame.module);
            let style = loading.loader.frames.last().map(|outer| outer.style.inherited());
            loading.loader.frames.push(Frame { style: style.unwrap_or_default(), ..frame });
            let read = read(loading);
            let initializations = std::mem::take(&mut loading.frame().initializations);
            loading.loader.frames.pop();
            loading.close_scope(outer);
            read.and_then(|()| loading.initialize(initializations))
        })
    }

    /// Loads something that a goal has asked for. Unless that goal is a directive, no caller is
    /// waiting to show the errors, so they go out as warnings do.
    pub(super) fn for_goal(
        &mut self,
        load: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (known_errors, is_outermost) =
            (self.loader.errors.len(), self.loader.frames.is_empty());
        let loaded = load(self);
        if is_outermost {
            self.loader.errors.drain(known_errors..).for_each(&mut self.m.output.warn);
        }
        loaded
    }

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

    fn file_at(&mut self, path: &Path) -> usize {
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
            self.for_goal(|loading| loading.load_source(file, &source, into))?;
        }
        Ok(self.loader.files[file].module)
    }

    /// As [`Loading::load_file`], for a text that is a new file each time.
    pub(super) fn load_typed(&mut self, text: &str, into: Atom) -> Result<Option<Atom>, Stop> {
        let name = format!("<stdin {}>", self.loader.files.len());
        let (file, source) = (self.file_at(name.as_ref()), Source::new(name, composed(text)));
        self.for_goal(|loading| loading.load_source(file, &source, into))?;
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

    /// Removes the clauses, the tests and the queries that came from a file.
    fn unload(&mut self, file: usize) {
        let File { sources, dynamic, .. } = &mut self.loader.files[file];
        let (sources, dynamic) = (std::mem::take(sources), std::mem::take(dynamic));
        if sources.is_empty() {
            return;
        }
        for (pred, positions) in dynamic {
            if let Some(database) = self.m.program.database(pred) {
                database.remove_between(&self.m.terms, positions);
            }
        }
        self.m.program.remove_clauses_from(&sources);
        self.loader.units.forget_file(file);
        let texts: Vec<_> = sources.iter().map(|&number| self.m.program.source(number)).collect();
        self.loader
            .queries
            .retain(|(place, _)| !texts.iter().any(|text| Arc::ptr_eq(text, &place.source)));
    }
}
