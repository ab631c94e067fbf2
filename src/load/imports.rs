//! Opening a module, and importing the predicates and operators that one exports.

use super::{File, Loading};
use crate::program::{indicator, library_lacking};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Formal, Functor, Terms};

/// What to take from a module. The default is all that it exports.
#[derive(Default)]
pub struct Imports {
    /// Whether what is not listed stays behind.
    only_listed: bool,
    /// Each with its new name, or `None` if it is left out.
    listed: Vec<(Functor, Option<Atom>)>,
    /// Whether the list has an `op/3` term, which brings in the module's operators.
    lists_operators: bool,
}

impl Imports {
    /// Reads `all`, a list, or `except(List)`. A list holds `Name/Arity`, `Name/Arity as Other`
    /// and `op/3` terms.
    pub fn read(terms: &mut Terms, spec: Cell) -> Result<Imports, Formal> {
        let [all, except, alias, op] =
            ["all", "except", "as", "op"].map(|name| terms.symbols.intern(name));
        if terms.as_atom(spec) == Some(all) {
            return Ok(Imports::default());
        }
        let excepted = terms.args_of(spec, except).map(|[list]| list);
        let mut imports = Imports { only_listed: excepted.is_none(), ..Imports::default() };
        for item in terms.expect_list(excepted.unwrap_or(spec))? {
            if let Some([item, name]) = terms.args_of(item, alias) {
                imports.listed.push((indicator(terms, item)?, Some(terms.expect_atom(name)?)));
            } else if terms.args_of::<3>(item, op).is_some() {
                imports.lists_operators = true;
            } else {
                let functor = indicator(terms, item)?;
                imports.listed.push((functor, imports.only_listed.then_some(functor.name())));
            }
        }
        Ok(imports)
    }

    /// The predicates to import, each with its new name.
    fn choose(&self, exports: &[Functor]) -> Vec<(Functor, Atom)> {
        let is_listed = |export| self.listed.iter().any(|&(functor, _)| functor == export);
        let unlisted = exports.iter().filter(|&&export| !self.only_listed && !is_listed(export));
        let listed = self.listed.iter().filter_map(|&(functor, name)| Some((functor, name?)));
        unlisted.map(|&export| (export, export.name())).chain(listed).collect()
    }
}

impl Loading<'_> {
    /// `:- module(Name, Exports).`: the rest of the file belongs to that module.
    pub(super) fn begin_module(&mut self, name: Cell, exports: Cell) -> Result<(), Formal> {
        let module = self.m.terms.expect_atom(name)?;
        let Some(file) = self.loader.frames.last().map(|frame| frame.file) else {
            return Err(self.m.terms.permission_error("create", "module", name));
        };
        let is_taken = |(other, known): (usize, &File)| {
            other != file && known.module == Some(module) && module != Atom::USER
        };
        if self.m.program.is_library(module) || self.loader.files.iter().enumerate().any(is_taken) {
            return Err(self.m.terms.permission_error("redefine", "module", name));
        }
        self.enter_module(module);
        (self.frame().module, self.loader.files[file].module) = (module, Some(module));
        self.m.program.declare_module(&mut self.m.terms, &mut self.m.syntax, name, exports)?;
        self.find_hooks();
        Ok(())
    }

    /// Makes exports of `from` known in `into`, and returns them under their new names.
    pub(super) fn import(&mut self, from: Atom, into: Atom, imports: &Imports) -> Vec<Functor> {
        let mut imported = Vec::new();
        for (functor, name) in imports.choose(self.m.program.exports(from)) {
            self.m.program.import(&mut self.m.terms, from, functor, into, name);
            if imports.only_listed && self.m.program.is_library(from) {
                self.warn_if_lacking(from, functor);
            }
            imported.push(Functor::new(name, functor.arity()));
        }
        if !imports.only_listed || imports.lists_operators {
            for (priority, kind, name) in self.m.program.exported_operators(from).to_vec() {
                self.syntax_of(into).ops.add(priority, kind, name);
            }
        }
        imported
    }

    /// It is no error to import what a library lacks, since the program may never call it.
    fn warn_if_lacking(&mut self, from: Atom, functor: Functor) {
        if self.m.program.lookup(from, functor).is_none()
            && let Some(library) = library_lacking(&self.m.terms, functor)
        {
            let (name, arity) = (self.m.terms.name(functor.name()), functor.arity());
            let text = format!("earlog's library({library}) lacks `{name}/{arity}`");
            let origin = self.loader.frames.last().and_then(|frame| frame.origin);
            let place = origin.map(|origin| self.m.program.place(origin));
            (self.m.output.warn)(place.into_iter().fold(Diagnostic::warning(text), Diagnostic::at));
        }
    }
}
