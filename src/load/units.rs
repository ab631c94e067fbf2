//! plunit's units: the text from `:- begin_tests(Name).` to `:- end_tests(Name).`
//!
//! A unit is a module that also sees the one around it. The body of each test becomes a predicate
//! there, and its name and options are kept here, for `library/plunit.pl` to run it by.
//!
//! A unit is only skimmed until someone asks for the tests. So they cost a program nothing, and
//! their words and rules are no part of a grammar.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Frame, Loader, Loading};
use crate::machine::Stop;
use crate::program::Origin;
use crate::syntax::{Diagnostic, ModuleSyntax, Source};
use crate::term::{Atom, Cell, Formal, Record, Terms};

/// The units of all the files, in the order of loading.
#[derive(Default)]
pub struct Units {
    pub(super) all: Vec<Unit>,
    /// Whether the files are being loaded so that their tests can then be run.
    pub testing: bool,
    /// Whether `run_tests/0,1` has met a test that failed.
    pub have_failed: bool,
    /// The test that it has started and not finished, as `FILE:LINE: UNIT:TEST`.
    pub unfinished: Option<String>,
    /// Numbers the predicates that hold the bodies of tests.
    tests_read: usize,
}

pub(super) struct Unit {
    /// `unit(Name, Module, Options)`
    pub heading: Part,
    /// Each is `test(Name, Options, Goal)`.
    pub tests: Vec<Part>,
    pub has_errors: bool,
    name: Atom,
    module: Atom,
    /// Its file's place in [`Loader::files`].
    file: usize,
    unread: Option<Unread>,
}

/// A term that describes a unit or a test, with the place of its text.
pub(super) struct Part {
    pub term: Record,
    pub origin: Origin,
}

/// The text of a unit that has been skimmed.
struct Unread {
    source: Arc<Source>,
    range: Range<usize>,
    /// As in [`Frame::paths`].
    paths: Vec<PathBuf>,
}

/// A unit that is being read.
#[derive(Clone, Copy)]
pub(super) struct OpenUnit {
    name: Atom,
    module: Atom,
    /// The module to go back to.
    outer: Atom,
    /// How many errors the loader had met before it.
    known_errors: usize,
}

impl Units {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub(super) fn forget_file(&mut self, file: usize) {
        self.all.retain(|unit| unit.file != file);
    }

    /// The unit whose text is being read into `module`.
    fn latest_in(&mut self, module: Atom) -> Option<&mut Unit> {
        self.all.iter_mut().rfind(|unit| unit.module == module && unit.unread.is_none())
    }
}

impl Loader {
    /// Whether a unit that is met now is only skimmed.
    pub(super) fn skims_units(&self) -> bool {
        let is_in_unit = self.frames.last().is_some_and(|frame| !frame.units.is_empty());
        !(self.units.testing || self.checking || is_in_unit)
    }
}

impl Loading<'_> {
    /// `:- begin_tests(Name, Options).`
    pub(super) fn begin_unit(&mut self, name: Cell, options: Cell) -> Result<(), Formal> {
        self.add_unit(name, options)?;
        self.open_unit(self.loader.units.all.len() - 1);
        Ok(())
    }

    /// Notes a unit, and makes its module.
    pub(super) fn add_unit(&mut self, name: Cell, options: Cell) -> Result<(), Formal> {
        let atom = self.m.terms.expect_atom(name)?;
        let Some(&Frame { file, module: outer, origin: Some(origin), .. }) =
            self.loader.frames.last()
        else {
            return Err(self.m.terms.permission_error("create", "unit", name));
        };
        let module = self.module_for_unit(atom, file);
        self.m.program.nest(module, outer);
        // As in SWI-Prolog, it has the operators around it, but not the meaning of double quotes.
        let mut syntax = self.m.syntax.clone();
        syntax.double_quotes = self.m.parts.get_mut::<ModuleSyntax>().dialect.double_quotes();
        *self.syntax_of(module) = syntax;

        let term = self.m.terms.build("unit", &[name, module.into(), options]);
        let heading = Part { term: self.m.terms.record(term), origin };
        let (tests, has_errors, unread) = Default::default();
        let units = &mut self.loader.units.all;
        units.push(Unit { heading, tests, has_errors, name: atom, module, file, unread });
        Ok(())
    }

    /// `plunit_NAME`, with a number after it if that is taken.
    fn module_for_unit(&mut self, name: Atom, file: usize) -> Atom {
        let units = &self.loader.units.all;
        // A file may take up a unit again.
        if let Some(earlier) = units.iter().find(|unit| unit.name == name && unit.file == file) {
            return earlier.module;
        }
        let stem = format!("plunit_{}", self.m.terms.name(name));
        let (mut module, mut number) = (self.m.terms.symbols.intern(&stem), 1);
        while units.iter().any(|unit| unit.module == module)
            || self.loader.files.iter().any(|file| file.module == Some(module))
        {
            number += 1;
            module = self.m.terms.symbols.intern(&format!("{stem}_{number}"));
        }
        module
    }

    fn open_unit(&mut self, number: usize) {
        let Unit { name, module, .. } = self.loader.units.all[number];
        let known_errors = self.loader.errors.len();
        let outer = std::mem::replace(&mut self.frame().module, module);
        self.frame().units.push(OpenUnit { name, module, outer, known_errors });
        self.enter_module(module);
        self.find_hooks();
    }

    /// `:- end_tests(Name).`
    pub(super) fn end_unit(&mut self, name: Cell) -> Result<(), Formal> {
        let closed = self.close_unit();
        match closed == Some(self.m.terms.expect_atom(name)?) {
            true => Ok(()),
            false => Err(self.m.terms.existence_error("open_unit", name)),
        }
    }

    /// Leaves the innermost unit, if there is one, and returns its name.
    fn close_unit(&mut self) -> Option<Atom> {
        let OpenUnit { name, module, outer, known_errors } =
            self.loader.frames.last_mut()?.units.pop()?;
        self.loader.units.latest_in(module)?.has_errors = self.loader.errors.len() > known_errors;
        self.frame().module = outer;
        self.enter_module(outer);
        self.find_hooks();
        Some(name)
    }

    /// The end of a file also ends its units.
    pub(super) fn close_units(&mut self) {
        while let Some(&OpenUnit { module, .. }) = self.frame().units.last() {
            let origin = self.loader.units.latest_in(module).map(|unit| unit.heading.origin);
            origin.into_iter().for_each(|origin| self.warn_of_open_unit(origin));
            self.close_unit();
        }
    }

    pub(super) fn warn_of_open_unit(&mut self, origin: Origin) {
        let warning = Diagnostic::warning("this has no `:- end_tests(…).`")
            .note("so the rest of the file belongs to the unit");
        (self.m.output.warn)(warning.at(self.m.program.place(origin)));
    }

    /// Keeps a unit's text, which has been skimmed up to the offset `end`, to be read later.
    pub(super) fn put_unit_by(&mut self, begun: Origin, end: usize) {
        let (source, paths) =
            (self.m.program.source(begun.source).clone(), self.frame().paths.clone());
        let is_begun = |Origin { source, span }| (source, span) == (begun.source, begun.span);
        let units = &mut self.loader.units.all;
        if let Some(unit) = units.iter_mut().rfind(|unit| is_begun(unit.heading.origin)) {
            unit.unread = Some(Unread { source, range: begun.span.end..end, paths });
        }
    }

    /// Loads the units that have only been skimmed.
    pub(super) fn read_units(&mut self) -> Result<(), Stop> {
        while let Some((number, Unread { source, range, paths })) = self.take_unread() {
            let Unit { file, module, .. } = self.loader.units.all[number];
            let outer = self.m.program.modules_around(module).next().unwrap_or(Atom::USER);
            self.in_frame(Frame { paths, ..Frame::new(file, &source, outer) }, |loading| {
                loading.open_unit(number);
                loading.load_part(&source, range)?;
                loading.close_matchers();
                loading.close_unit();
                Ok(())
            })?;
        }
        Ok(())
    }

    fn take_unread(&mut self) -> Option<(usize, Unread)> {
        let mut units = self.loader.units.all.iter_mut().enumerate();
        units.find_map(|(number, unit)| Some((number, unit.unread.take()?)))
    }

    /// The clause for `term`. Inside a unit, `test(Name, Options) :- Body` is noted as a test, and
    /// becomes `'test 7'(Variables…) :- Body`, with the variables that its options need.
    pub(super) fn expand_test(&mut self, term: Cell, origin: Origin) -> Result<Cell, Formal> {
        let Some(&OpenUnit { module, .. }) = self.frame().units.last() else { return Ok(term) };
        let terms = &mut self.m.terms;
        let rule = terms.args_of(term, Atom::NECK);
        let head = rule.map_or(term, |[head, _]| head);
        let (name, options) = match terms.as_compound(head).map(|(it, args)| (it.name(), args)) {
            Some((test, &[name])) if terms.name(test) == "test" => (name, Cell::NIL),
            Some((test, &[name, options])) if terms.name(test) == "test" => (name, options),
            _ => return Ok(term),
        };
        let Some([_, body]) = rule else { return Err(terms.existence_error("body", term)) };
        let (variables, body) = (terms.variables(options), watch_comparison(terms, body));
        let goal = terms.symbols.intern(&format!("test {}", self.loader.units.tests_read));
        let goal = terms.callable(goal, &variables);
        let test = terms.build("test", &[name, options, goal]);
        self.loader.units.tests_read += 1;
        if let Some(unit) = self.loader.units.latest_in(module) {
            unit.tests.push(Part { term: terms.record(test), origin });
        }
        Ok(terms.compound(Atom::NECK, &[goal, body]))
    }
}

/// Many tests end as `…, Answer == Wanted`. Such a comparison is made to leave a note if it fails,
/// so that the report can show its two sides.
fn watch_comparison(terms: &mut Terms, body: Cell) -> Cell {
    let mut goals = terms.operands(body, Atom::COMMA);
    let is_comparison = |goal: &&mut Cell| {
        terms.as_compound(**goal).is_some_and(|(functor, _)| {
            functor.arity() == 2 && ["==", "=", "=@=", "=:="].contains(&terms.name(functor.name()))
        })
    };
    let Some(last) = goals.last_mut().filter(is_comparison) else { return body };
    let note = terms.build("comparison", &[*last]);
    let note = terms.build("$note_for_test", &[note]);
    let otherwise = terms.conjunction(&[note, Atom::FALSE.into()]);
    let holds = terms.build("*->", &[*last, Atom::TRUE.into()]);
    *last = terms.compound(Atom::SEMICOLON, &[holds, otherwise]);
    terms.conjunction(&goals)
}
