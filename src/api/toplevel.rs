//! What a top level needs besides queries.

use std::collections::BTreeSet;

use super::Engine;
use crate::program::Program;
use crate::syntax::Reader;
use crate::term::Atom;

impl Engine {
    /// Splits `text` after the full stop of its first query, which may have errors. If there are
    /// only comments the query is empty, and if it needs more lines there is no result.
    pub fn split_query<'t>(&mut self, text: &'t str) -> Option<(&'t str, &'t str)> {
        self.split(text, false)
    }

    /// As [`Engine::split_query`], when no more lines will come. A comment that was waiting for
    /// another `*/` then ends at its first.
    pub fn split_query_at_end<'t>(&mut self, text: &'t str) -> Option<(&'t str, &'t str)> {
        self.split(text, true)
    }

    fn split<'t>(&mut self, text: &'t str, is_at_end: bool) -> Option<(&'t str, &'t str)> {
        // The reader is then at the very end only if it met no full stop.
        let (machine, lines) = (&mut self.machine, format!("{text}\n"));
        let mut reader = Reader::new(&lines);
        machine.open_query();
        let reading = reader.read(&mut machine.terms, &machine.syntax);
        machine.close_query();
        machine.reclaim();
        match reading {
            _ if reader.has_open_comment() && !is_at_end => None,
            Ok(None) => Some(("", "")),
            Ok(Some(query)) => {
                Some((&text[query.span.start..reader.offset()], &text[reader.offset()..]))
            }
            Err(error) if error.code.starts_with("end_of_file") => None,
            Err(_) => text.split_at_checked(reader.offset()),
        }
    }

    /// The names of the program's predicates, the built-ins and the libraries' exports, sorted.
    pub fn predicate_names(&mut self) -> Vec<String> {
        let machine = &mut self.machine;
        machine.open_query();
        let exports = Program::library_exports(&mut machine.terms);
        let program = &machine.program;
        let defined = program.predicates().map(|(_, predicate)| predicate).filter(|predicate| {
            predicate.is_defined()
                && (predicate.module == Atom::SYSTEM || !program.is_library(predicate.module))
        });
        let functors = defined.map(|it| it.functor).chain(exports.iter().map(|export| export.0));
        let names: BTreeSet<&str> = functors.map(|it| machine.terms.name(it.name())).collect();
        let names =
            names.into_iter().filter(|name| !name.starts_with('$')).map(String::from).collect();
        machine.close_query();
        machine.reclaim();
        names
    }
}
