//! Loading Prolog text: clauses go to the program, and directives are carried out in order.

use std::sync::Arc;

use super::{Machine, Stop};
use crate::program::{Origin, PredId};
use crate::syntax::{Diagnostic, Place, Reader, Source};
use crate::term::{Atom, Cell};

#[derive(Default)]
pub struct Loader {
    /// The errors met so far. Loading goes on after each, to report the next.
    pub errors: Vec<Diagnostic>,
    /// Where each `?- Goal.` stands.
    pub queries: Vec<Place>,
    /// The predicates of the first clause and of the first grammar rule.
    pub first_clause: Option<PredId>,
    pub first_rule: Option<PredId>,
}

/// A file with more errors than this is unlikely to be Prolog at all.
const MOST_ERRORS: usize = 100;

impl Machine {
    /// Loads a text. Only a limit or `halt/1` stops it: errors collect in the loader.
    pub fn consult(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        let _span = tracing::info_span!("load", file = source.name).entered();
        let number = self.program.add_source(source.clone());
        let mut reader = Reader::new(&source.text);
        let mut module = Atom::USER;
        self.in_query(|machine| {
            while machine.loader.errors.len() < MOST_ERRORS {
                machine.reset_query();
                match reader.read(&mut machine.terms, &machine.syntax) {
                    Ok(Some(sentence))
                        if machine
                            .terms
                            .as_atom(sentence.term)
                            .is_none_or(|atom| machine.terms.name(atom) != "end_of_file") =>
                    {
                        let origin = Origin { source: number, span: sentence.span };
                        let handled = machine.load_term(&mut module, sentence.term, origin);
                        handled.or_else(|stop| machine.report(stop, origin))?;
                    }
                    Ok(_) => break,
                    Err(error) => machine.loader.errors.push(error.diagnose(source)),
                }
            }
            machine.catch_up();
            Ok(())
        })
    }

    fn load_term(&mut self, module: &mut Atom, term: Cell, origin: Origin) -> Result<(), Stop> {
        if let Some([goal]) = self.terms.args_of(term, Atom::NECK) {
            return self.directive(module, goal, origin);
        } else if let Some([goal]) = self.terms.args_of(term, Atom::QUERY) {
            // Older programs write their declarations this way.
            if !self.program.declare(&mut self.terms, &mut self.syntax, module, goal)? {
                self.loader.queries.push(self.program.place(origin));
            }
            return Ok(());
        }
        let pred = self.program.add_clause(&mut self.terms, *module, term, Some(origin))?;
        self.loader.first_clause.get_or_insert(pred);
        self.loader.first_rule =
            self.loader.first_rule.or(self.program[pred].has_grammar_rules.then_some(pred));
        if self.take_load_step() { self.check_limits() } else { Ok(()) }
    }

    fn directive(&mut self, module: &mut Atom, goal: Cell, origin: Origin) -> Result<(), Stop> {
        if self.program.declare(&mut self.terms, &mut self.syntax, module, goal)? {
            return Ok(());
        }
        let goal = self.qualified(*module, goal);
        if self.first_answer(goal, Cell::NIL)?.is_none() {
            (self.output.warn)(
                Diagnostic::warning("this directive failed").at(self.program.place(origin)),
            );
        }
        Ok(())
    }

    /// Notes an exception as an error at `origin`. Any other reason to stop is passed on.
    fn report(&mut self, stop: Stop, origin: Origin) -> Result<(), Stop> {
        if matches!(stop, Stop::Error(_)) {
            // It comes from the term itself, not from any clause that ran before it.
            self.pc = 0;
        }
        match self.lifted(stop) {
            Stop::Uncaught(exception) => {
                let diagnostic = self.diagnose(&exception, Some(origin));
                self.loader.errors.push(diagnostic);
                Ok(())
            }
            other => Err(other),
        }
    }

    /// Whether it is time to look at the limits. Loading takes time and memory, but no steps.
    fn take_load_step(&mut self) -> bool {
        self.terms.work += 1;
        let is_due = self.terms.work > self.next_tick;
        if is_due {
            self.wind_clock();
        }
        is_due
    }
}
