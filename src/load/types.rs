//! Declaring types for `library(types)`: by the directive `type/2`, or from a file in TDL.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Loading;
use super::descriptions::has_loose_descriptions;
use super::imports::Imports;
use crate::constraints::typed::TypeSystem;
use crate::constraints::typed::notation::{self, Step};
use crate::formats::tdl::read_types;
use crate::host::Files;
use crate::syntax::{Diagnostic, Place, Source};
use crate::term::{Atom, Cell, Formal, Terms};
use crate::typed::{Definition, Description};

pub fn is_tdl(file_name: &str) -> bool {
    file_name.rsplit_once('.').is_some_and(|(_, end)| end.eq_ignore_ascii_case("tdl"))
}

impl Loading<'_> {
    /// `:- type(Names, Description).`, where `Names` is one atom or a list of them.
    pub(super) fn declare_types(&mut self, names: Cell, description: Cell) -> Result<(), Formal> {
        let terms = &mut self.m.terms;
        let Some(origin) = self.loader.frames.last().and_then(|frame| frame.origin) else {
            return Err(terms.formal("structure_error", &["`type/2` is only a directive"], &[]));
        };
        let is_list = terms.args_of::<2>(names, Atom::CONS).is_some();
        let names = if is_list { terms.expect_list(names)? } else { vec![names] };
        let place = self.m.program.place(origin);
        TypeSystem::edit(terms, |system, terms| {
            let description = read(system, terms, description, place)?;
            let define = |name| {
                let name = terms.expect_atom(name)?;
                let (name, description) = (terms.name(name).to_owned(), description.clone());
                Ok(Definition { name, description, is_addendum: false })
            };
            system.define(names.into_iter().map(define).collect::<Result<_, Formal>>()?);
            Ok(())
        })
    }

    /// Loads the types of a file in TDL, and the library that uses them.
    pub(super) fn load_tdl(&mut self, source: &Arc<Source>) {
        let (mut faults, into) = (Vec::new(), self.frame().module);
        let definitions = read_types(self.m.parts.get_mut::<Files>(), source, &mut faults);
        self.report_faults(faults);
        TypeSystem::edit(&mut self.m.terms, |system, _| system.define(definitions));
        if let Some(library) = self.m.program.load_library(&mut self.m.terms, "types") {
            self.import(library, into, &Imports::default());
        }
    }

    /// Checks what a declaration, such as `abstract` or `delay`, says of typed structures.
    pub(super) fn check_declaration(&mut self, goal: Cell) -> Result<(), Formal> {
        let terms = &mut self.m.terms;
        let [name, supertypes, features] =
            ["abstract", "supertypes", "features"].map(|it| terms.symbols.intern(it));
        if terms.types.is_some() && has_loose_descriptions(terms, goal) {
            let message = "a declaration cannot describe a typed structure: \
                write a rule, or in a condition `is_a/2`";
            return Err(terms.formal("structure_error", &[message], &[]));
        }
        let pattern = terms.args_of(goal, name).and_then(|[it]| terms.as_compound(it));
        for mode in pattern.map(|(_, modes)| modes.to_vec()).unwrap_or_default() {
            let both = terms.args_of(mode, features).map(|[_, list]| [list]);
            let Some([list]) = terms.args_of(mode, supertypes).or(both) else { continue };
            for name in terms.expect_list(list)? {
                let name = terms.expect_atom(name)?;
                TypeSystem::expect(terms, |types, terms| types.expect_type(terms, name))?;
            }
        }
        Ok(())
    }

    /// A type may name one that is declared after it, so they are checked when a load ends.
    pub(super) fn check_types(&mut self) {
        if self.m.terms.types.is_some() && self.loader.frames.len() == 1 {
            let faults = TypeSystem::edit(&mut self.m.terms, |system, _| system.take_faults());
            self.report_faults(faults);
        }
    }

    fn report_faults(&mut self, faults: Vec<Diagnostic>) {
        let (errors, warnings): (Vec<_>, Vec<_>) =
            faults.into_iter().partition(Diagnostic::is_error);
        self.loader.errors.extend(errors);
        warnings.into_iter().for_each(&mut self.m.output.warn);
    }
}

/// In a type's description, an atom names a type, and a variable is a tag.
fn read(
    system: &TypeSystem,
    terms: &mut Terms,
    term: Cell,
    place: Place,
) -> Result<Description, Formal> {
    if terms.is_cyclic(term) {
        return Err(terms.cyclic_error());
    }
    let (span, mut description) = (place.span, Description::new(place));
    let (mut tags, mut todo) = (FxHashMap::default(), vec![(Description::ROOT, term)]);
    while let Some((root, term)) = todo.pop() {
        let mut parts = vec![root];
        for step in notation::steps(terms, term)? {
            match step {
                Step::Arc(from, name) => {
                    parts.push(description.arc(
                        parts[from],
                        &terms.name(name).to_uppercase(),
                        span,
                    ));
                }
                Step::Type(part, name) => {
                    description.has_type(parts[part], system.own_name(terms.name(name)), span);
                }
                Step::Value(part, value) => {
                    let part = parts[part];
                    if value.is_var() {
                        description.same(*tags.entry(value).or_insert(part), part, span);
                    } else if let Some(text) = terms.as_string(value) {
                        description.is_string(part, &text, span);
                    } else if let Some([left, right]) = terms.args_of(value, Atom::AND) {
                        todo.extend([(part, right), (part, left)]);
                    } else if let Some(name) = value.as_atom().filter(|&it| it != Atom::NIL) {
                        description.has_type(part, system.own_name(terms.name(name)), span);
                    } else {
                        return Err(terms.type_error("type_description", value));
                    }
                }
            }
        }
    }
    Ok(description)
}
