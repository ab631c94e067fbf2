//! The libraries written in Prolog, built into the binary and loaded when first needed.

use rustc_hash::FxHashMap;

use super::{PredId, Program};
use crate::syntax::{Reader, Syntax};
use crate::term::{Atom, Cell, Formal, Functor, Terms};

struct Library {
    /// As in `use_module(library(NAME))`.
    name: &'static str,
    text: &'static str,
    /// Whether calling one of its exports is enough to load it.
    on_demand: bool,
}

impl Library {
    fn needs_import(&self, terms: &Terms, export: Functor) -> bool {
        !self.on_demand || NEVER_ON_DEMAND.contains(&terms.name(export.name()))
    }

    /// Only its header is read.
    fn exports(&self, terms: &mut Terms) -> Vec<Functor> {
        let syntax = Syntax::new(&mut terms.symbols);
        let header = Reader::new(self.text).read(terms, &syntax).ok().flatten();
        let header = header.expect("a library opens with its module directive").term;
        let (exports, _) = terms.list_items(terms.arg(terms.arg(header, 0), 1));
        exports.into_iter().filter_map(|export| super::indicator(terms, export).ok()).collect()
    }
}

macro_rules! library {
    ($name:literal, $on_demand:literal) => {
        Library {
            name: $name,
            text: include_str!(concat!("../library/", $name, ".pl")),
            on_demand: $on_demand,
        }
    };
}

const SYSTEM: &str = include_str!("../library/system.pl");

/// A name is sought from the top down, so the most used come first.
const LIBRARIES: &[Library] = &[
    library!("loading", true),
    library!("lists", true),
    library!("apply", true),
    library!("coroutines", true),
    library!("tabling", true),
    library!("earlog", false),
    library!("aggregate", true),
    library!("terms", true),
    library!("text", true),
    library!("streams", true),
    library!("error", true),
    library!("control", true),
    library!("runtime", true),
    library!("pairs", true),
    library!("yall", true),
    library!("ordsets", true),
    library!("assoc", true),
    library!("solution_sequences", true),
    library!("gensym", true),
    library!("occurs", true),
    library!("option", true),
    library!("ugraphs", true),
    library!("random", true),
    library!("database", true),
    library!("listing", true),
    library!("messages", true),
    library!("pio", true),
    library!("expansion", true),
    library!("paths", true),
    library!("tokens", true),
    library!("arithmetic", true),
    library!("compatibility", true),
    library!("time", true),
    library!("tables", true),
    library!("attributes", true),
    library!("simplifiers", true),
    library!("heaps", true),
    library!("rbtrees", true),
    library!("nb_set", true),
    library!("csv", true),
    library!("subterms", true),
    library!("filesex", true),
    library!("writef", true),
    library!("codesio", true),
    library!("strings", true),
    library!("readln", true),
    library!("porter_stem", true),
    library!("plunit", true),
    library!("main", true),
    library!("date", true),
    library!("thread", true),
    Library {
        name: "clpfd",
        text: concat!(
            include_str!("../library/clpfd.pl"),
            include_str!("../library/clpfd/labeling.pl"),
            include_str!("../library/clpfd/globals.pl"),
            include_str!("../library/clpfd/reflection.pl"),
        ),
        on_demand: false,
    },
    library!("quintus", false),
    library!("features", false),
    library!("types", false),
    library!("generation", false),
    library!("dcg/basics", false),
    library!("dcg/high_order", false),
    library!("dcgs", false),
    library!("reif", false),
    library!("between", false),
    library!("format", false),
    library!("iso_ext", false),
    library!("edinburgh", false),
    library!("clpq", false),
    library!("clpr", false),
    library!("clp/linear", false),
    library!("systems", false),
    library!("systems/reading", false),
    library!("systems/categories", false),
    library!("systems/proofs", false),
    library!("systems/elementary", false),
    library!("systems/codes", false),
];

/// Libraries of other systems that need no loading here. What earlog has of them is built in,
/// or is in one of the libraries above.
const BUILT_IN: &str = "ansi_term apply_macros backcomp basics charsio debug dialect dif \
    freeze operators pure_input readutil sort statistics system \
    varnumbers when";

/// The name of the library that exports `functor` in other systems, if earlog's lacks it.
pub fn library_lacking(terms: &Terms, functor: Functor) -> Option<&'static str> {
    let wanted = format!("{}/{}", terms.name(functor.name()), functor.arity());
    let rows = include_str!("../library/lacking.txt").lines().filter(|row| !row.starts_with('%'));
    let mut rows = rows.filter_map(|row| row.split_once(": "));
    rows.find(|(_, names)| names.split(", ").any(|name| name == wanted)).map(|(library, _)| library)
}

/// Exports that must be imported, though their libraries load on demand. Programs and grammars often
/// mean something else by these names, and should be told if they have left that undefined.
const NEVER_ON_DEMAND: [&str; 2] = ["complement", "compose"];

#[derive(Default)]
pub(super) struct Libraries {
    pub loading: bool,
    /// The module of each library loaded so far, by its place in [`LIBRARIES`].
    loaded: FxHashMap<usize, Atom>,
    /// Which library exports what, for the first `surveyed` of them.
    exporters: FxHashMap<Functor, usize>,
    surveyed: usize,
}

impl Program {
    /// Loads the part of the engine that is written in Prolog.
    pub fn boot(&mut self, terms: &mut Terms) {
        self.consult_library(terms, SYSTEM);
    }

    /// Loads the library `name` if there is one, and returns its module.
    pub fn load_library(&mut self, terms: &mut Terms, name: &str) -> Option<Atom> {
        let name = if matches!(name, "clpz" | "clp/clpfd") { "clpfd" } else { name };
        let name = if name == "wfs" { "tables" } else { name };
        let Some(number) = LIBRARIES.iter().position(|library| library.name == name) else {
            return BUILT_IN.split(' ').any(|known| known == name).then_some(Atom::SYSTEM);
        };

        if !self.libraries.loaded.contains_key(&number) {
            let module = self.consult_library(terms, LIBRARIES[number].text);
            self.libraries.loaded.insert(number, module);
            // A stored constraint may be a plain `{…}` or `X ~ D`, which any module may have to call.
            let stored = match name {
                "types" => Functor::new(Atom::TILDE, 2),
                _ => Functor::new(Atom::CURLY, 1),
            };
            if let ("clpq" | "types", Some(&pred)) = (name, self.names.get(&(module, stored))) {
                self.names.insert((Atom::SYSTEM, stored), pred);
            }
        }
        Some(self.libraries.loaded[&number])
    }

    /// `lists:append/3` is the library's, whatever the program has defined under that name.
    pub(super) fn in_library_called(
        &mut self,
        terms: &mut Terms,
        module: Atom,
        functor: Functor,
    ) -> Option<PredId> {
        let spelt = |library: &&Library| {
            let name = library.name.chars().map(|c| if c == '/' { '_' } else { c });
            name.eq(terms.name(module).chars())
        };
        let name = LIBRARIES.iter().find(spelt)?.name;
        let has_own = self.lookup(module, functor).is_some_and(|pred| self[pred].module == module);
        let library = self.load_library(terms, name).filter(|_| !has_own)?;
        self.exports(library).contains(&functor).then(|| self.lookup(library, functor))?
    }

    /// What the libraries export, each with the library to import it from if that is needed.
    pub fn library_exports(terms: &mut Terms) -> Vec<(Functor, Option<&'static str>)> {
        let mut exports = Vec::new();
        for library in LIBRARIES {
            for export in library.exports(terms) {
                exports.push((export, library.needs_import(terms, export).then_some(library.name)));
            }
        }
        exports
    }

    /// The library predicate `functor`, loaded and made visible everywhere.
    pub(super) fn autoload(&mut self, terms: &mut Terms, functor: Functor) -> Option<PredId> {
        while !self.libraries.exporters.contains_key(&functor) {
            self.survey(terms, LIBRARIES.get(self.libraries.surveyed)?);
        }
        let module =
            self.load_library(terms, LIBRARIES[self.libraries.exporters[&functor]].name)?;
        let pred = *self.names.get(&(module, functor))?;
        // `library/system.pl` protects a name before any library has defined it.
        if let Some(placeholder) = self.names.insert((Atom::SYSTEM, functor), pred) {
            self[pred].protected |= self[placeholder].protected;
        }
        Some(pred)
    }

    /// Notes what the next library exports.
    fn survey(&mut self, terms: &mut Terms, library: &Library) {
        if library.on_demand {
            for functor in library.exports(terms) {
                if !library.needs_import(terms, functor) {
                    self.libraries.exporters.entry(functor).or_insert(self.libraries.surveyed);
                }
            }
            self.holds_young_terms = true;
        }
        self.libraries.surveyed += 1;
    }

    /// A library holds only clauses and declarations, in standard syntax. Tests load each one,
    /// so a fault here is earlog's and not the user's.
    fn consult_library(&mut self, terms: &mut Terms, text: &str) -> Atom {
        let was_loading = std::mem::replace(&mut self.libraries.loading, true);
        let mut syntax = Syntax::new(&mut terms.symbols);
        let mut reader = Reader::new(text);
        let mut module = Atom::SYSTEM;
        terms.tentatively(|terms| {
            while let Some(sentence) =
                reader.read(terms, &syntax).expect("a library's syntax is right")
            {
                let added = self.add_library_term(terms, &mut syntax, &mut module, sentence.term);
                assert!(
                    added.is_ok(),
                    "a library rejects `{}`",
                    &text[sentence.span.start..sentence.span.end]
                );
            }
        });
        self.modules.entry(module).or_default().is_library = true;
        self.libraries.loading = was_loading;
        module
    }

    fn add_library_term(
        &mut self,
        terms: &mut Terms,
        syntax: &mut Syntax,
        module: &mut Atom,
        term: Cell,
    ) -> Result<(), Formal> {
        let Some([goal]) = terms.args_of(term, Atom::NECK) else {
            return self.add_clause(terms, *module, term, None);
        };
        if self.declare(terms, syntax, module, goal)? {
            Ok(())
        } else {
            Err(terms.domain_error("declaration", goal))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_library_defines_what_it_exports() {
        let (mut program, mut terms) = (Program::default(), Terms::default());
        for library in LIBRARIES {
            let module = program.load_library(&mut terms, library.name).unwrap();
            assert!(!program.exports(module).is_empty(), "{}", library.name);
            for &export in program.exports(module) {
                let name = terms.name(export.name());
                assert!(program.lookup(module, export).is_some(), "{name} in {}", library.name);
            }
        }
    }
}
