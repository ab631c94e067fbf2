//! The loader's main loop: read a term, decide what it is, and go on to the next.
//!
//! A term meets these in turn:
//! 1. `:- if` and its kin, which may skip it;
//! 2. the test for `?- Goal`, which is kept to be asked later;
//! 3. `term_expansion/2`, which may put any number of terms in its place;
//! 4. the expansion of feature structures, and of a unit's tests.
//!
//! What comes out is run as a directive, or added as a clause.

use std::ops::Range;
use std::sync::Arc;

use super::Loading;
use super::conditions::Conditions;
use super::types::is_tdl;
use crate::machine::meter::effort;
use crate::machine::{Machine, Stop};
use crate::program::Origin;
use crate::syntax::{Diagnostic, Reader, Sentence, Source, Span};
use crate::term::{Atom, Cell};

/// A file with more errors than this is unlikely to be Prolog at all.
const MOST_ERRORS: usize = 100;

impl Loading<'_> {
    /// Loads each term of a file, or of a text that it includes.
    pub(super) fn load_text(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        self.load_part(source, 0..source.text.len())
    }

    /// Loads the terms within a range of a text's bytes.
    pub(super) fn load_part(
        &mut self,
        source: &Arc<Source>,
        range: Range<usize>,
    ) -> Result<(), Stop> {
        let (number, file) = (self.m.program.add_source(source.clone()), self.frame().file);
        self.loader.files[file].sources.push(number);
        if is_tdl(&source.name) {
            self.load_tdl(source);
            return Ok(());
        }
        let mut reader = Reader::starting_at(&source.text[..range.end], range.start);
        let mut conditions = Conditions::default();
        self.find_hooks();
        while self.loader.errors.len() < MOST_ERRORS {
            self.m.reset_query();
            let Some(sentence) = self.next_sentence(source, &mut reader, &conditions) else {
                break;
            };
            let origin = Origin { source: number, span: sentence.span };
            let loaded = self.load_sentence(&sentence, origin, &mut conditions);
            loaded.or_else(|stop| self.report(stop, origin))?;
            if self.take_load_step() {
                self.with_machine(Machine::check_limits)?;
            }
        }
        self.check_closed(conditions, range.end);
        let end = Span::new(range.end, range.end);
        self.frame().origin = Some(Origin { source: number, span: end });
        Ok(())
    }

    /// The next term that can be read, up to `end_of_file`. Each that cannot is noted as an error.
    fn next_sentence(
        &mut self,
        source: &Arc<Source>,
        reader: &mut Reader,
        conditions: &Conditions,
    ) -> Option<Sentence> {
        while self.loader.errors.len() < MOST_ERRORS {
            let offset = reader.offset();
            match reader.read(&mut self.m.terms, &self.m.syntax) {
                Ok(sentence) => return sentence.filter(|read| !self.is_end_of_file(read.term)),
                // A branch that is left out may be in another system's syntax.
                Err(_) if conditions.is_skipping() => {}
                Err(error) => match self.read_foreign_directive(&source.text, offset) {
                    Some(sentence) => return Some(sentence),
                    None => {
                        let text = source.text.get(offset..reader.offset()).unwrap_or_default();
                        let advice = self.advice_on_arrow(text).into_iter();
                        let error = advice.fold(error.diagnose(source), Diagnostic::help);
                        self.loader.errors.push(error);
                    }
                },
            }
        }
        None
    }

    /// A grammar for a deduction system need not declare its arrow.
    fn advice_on_arrow(&self, clause: &str) -> Option<&'static str> {
        (!self.loader.has_system && clause.contains("--->"))
            .then_some("`--->` is an operator under `--system`; a DCG rule is written with `-->`")
    }

    fn is_end_of_file(&self, term: Cell) -> bool {
        self.m.terms.as_atom(term).is_some_and(|atom| self.m.terms.name(atom) == "end_of_file")
    }

    fn load_sentence(
        &mut self,
        sentence: &Sentence,
        origin: Origin,
        conditions: &mut Conditions,
    ) -> Result<(), Stop> {
        self.frame().origin = Some(origin);
        if self.steer(conditions, sentence.term, origin)? || conditions.is_skipping() {
            return Ok(());
        } else if let Some([goal]) = self.m.terms.args_of(sentence.term, Atom::QUERY)
            && self.is_query(goal)
        {
            return self.note_query(goal, &sentence.variables, origin);
        } else if self.loader.checking {
            self.warn_of_singletons(sentence, origin);
        }
        if self.frame().hooks.terms {
            self.load_expanded(sentence.term, origin)
        } else {
            self.load_term(sentence.term, origin)
        }
    }

    fn load_expanded(&mut self, term: Cell, origin: Origin) -> Result<(), Stop> {
        for record in self.expand_term(term)? {
            self.m.reset_query();
            let term = self.m.terms.recall(&record);
            if !self.is_end_of_file(term) {
                self.load_term(term, origin)?;
            }
        }
        Ok(())
    }

    fn load_term(&mut self, term: Cell, origin: Origin) -> Result<(), Stop> {
        let term = self.loader.formats.sorts.expand(&mut self.m.terms, term)?;
        match self.m.terms.args_of(term, Atom::NECK).or(self.m.terms.args_of(term, Atom::QUERY)) {
            Some([goal]) => self.directive(goal, origin),
            None => {
                let clause = self.expand_test(term, origin)?;
                self.load_clause(clause, origin)
            }
        }
    }

    /// `term_expansion/2` may add clauses when it is shown `end_of_file`.
    pub(super) fn end_file(&mut self) -> Result<(), Stop> {
        self.close_units();
        if let (true, Some(origin)) = (self.frame().hooks.terms, self.frame().origin) {
            let end = self.m.terms.atom("end_of_file");
            self.load_expanded(end, origin).or_else(|stop| self.report(stop, origin))?;
        }
        self.close_matchers();
        self.check_types();
        Ok(())
    }

    /// Whether it is time to look at the limits. Loading takes time and memory, but no steps.
    fn take_load_step(&mut self) -> bool {
        self.m.terms.work += 1;
        self.m.budget.waive_all(effort(&self.m.terms));
        let is_due = self.m.terms.work > self.m.budget.next_tick();
        if is_due {
            self.m.wind_clock();
        }
        is_due
    }
}
