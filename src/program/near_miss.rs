//! Guessing what was meant by a call to an unknown predicate.
//!
//! One slip of the keyboard is allowed for about every four letters. The nearest name wins, then
//! the program's own predicate over a library's, and then the nearest arity.

use super::{Definition, Program, library::library_lacking};
use crate::term::{Atom, Functor, Terms};

impl Program {
    /// Help with an unknown predicate: the library that has it or lacks it, or a known predicate
    /// with nearly its name, or with another arity.
    pub fn near_miss(&self, terms: &mut Terms, unknown: Functor) -> Option<String> {
        let exports = Program::library_exports(terms);
        if let Some((_, Some(library))) = exports.iter().find(|(export, _)| *export == unknown) {
            return Some(format!("import it with `:- use_module(library({library})).`"));
        }
        let lack = library_lacking(terms, unknown)
            .map(|library| format!("earlog's library({library}) lacks this predicate"));
        let guess =
            self.nearest(terms, &exports, unknown).map(|it| format!("did you mean `{it}`?"));
        lack.into_iter().chain(guess).reduce(|lack, guess| format!("{lack}; {guess}"))
    }

    fn nearest(
        &self,
        terms: &Terms,
        exports: &[(Functor, Option<&str>)],
        unknown: Functor,
    ) -> Option<String> {
        let name = terms.name(unknown.name());
        let allowed = (name.chars().count() + 1) / 4;
        let rank = |known: Functor, is_library: bool| {
            let distance = strsim::osa_distance(name, terms.name(known.name()));
            let arity_gap = unknown.arity().abs_diff(known.arity());
            let is_near = distance == 0 || distance <= allowed && arity_gap == 0;
            is_near.then_some((distance, is_library, arity_gap))
        };
        let defined = self.predicates().filter_map(|(_, predicate)| {
            let is_library = self.is_library(predicate.module);
            let is_empty =
                matches!(&predicate.definition, Definition::Static(all) if all.is_empty());
            let is_visible = !is_library || predicate.module == Atom::SYSTEM;
            let rank = rank(predicate.functor, is_library)
                .filter(|_| predicate.is_defined() && !is_empty && is_visible)?;
            Some((rank, predicate.indicator(terms)))
        });
        let exported =
            exports.iter().filter(|(_, needed)| needed.is_none()).filter_map(|&(known, _)| {
                Some((
                    rank(known, true)?,
                    format!("{}/{}", terms.name(known.name()), known.arity()),
                ))
            });
        defined.chain(exported).min_by_key(|(rank, _)| *rank).map(|(_, nearest)| nearest)
    }
}
