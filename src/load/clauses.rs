//! Adding a file's clauses to the program.
//!
//! A static predicate belongs to one file, unless it is `multifile`: the first clause from
//! another file replaces it.

use super::Loading;
use super::descriptions::expand_clause;
use crate::machine::Stop;
use crate::program::{Origin, PredId, strip_module};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Formal};

/// The predicates that any file may add to, and any goal may change, with no declaration.
const HOOKS: &[(&str, usize)] =
    &[("term_expansion", 2), ("goal_expansion", 2), ("file_search_path", 2), ("portray", 1)];

impl Loading<'_> {
    pub(super) fn load_clause(&mut self, term: Cell, origin: Origin) -> Result<(), Stop> {
        let module = self.frame().module;
        let matcher = self.translate_matcher(term)?;
        let mut clause =
            match self.m.program.prepare_clause(&mut self.m.terms, module, matcher.unwrap_or(term))
            {
                Ok(clause) => clause,
                Err(formal) => return self.refuse_clause(term, formal, origin),
            };
        let pred = clause.pred;
        if self.frame().hooks.goals && clause.body != Atom::TRUE.into() {
            (clause.head, clause.body) =
                self.expand_body(clause.module, clause.head, clause.body)?;
        }
        if self.m.terms.types.is_some() {
            [clause.head, clause.body] =
                expand_clause(&mut self.m.terms, [clause.head, clause.body])?;
        }
        let is_new_run = self.frame().last != Some(pred);
        // A unit of tests is no part of a grammar.
        let is_in_unit = !self.frame().units.is_empty();
        if is_new_run {
            self.claim(pred, origin)?;
            if !is_in_unit {
                self.note_start(pred);
            }
            self.frame().last = Some(pred);
        }
        self.m.program.add_prepared(&mut self.m.terms, clause, Some(origin))?;
        self.note_dynamic_clause(pred);
        if !is_in_unit {
            self.note_terminals(term, origin);
        }
        if matcher.is_some() && !self.frame().matchers.contains(&pred) {
            self.frame().matchers.push(pred);
        }
        if is_new_run && self.is_hook(pred) {
            self.find_hooks();
        }
        Ok(())
    }

    /// Remembers that the last clause of `pred` came from this file, if it is dynamic.
    fn note_dynamic_clause(&mut self, pred: PredId) {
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

    /// `s -> np, vp.` reads as a clause for a control construct, which nobody means.
    fn refuse_clause(&mut self, term: Cell, formal: Formal, origin: Origin) -> Result<(), Stop> {
        if self.m.terms.is_cyclic(term) {
            return Err(formal.into());
        }
        let first_branch = self.m.terms.operands(term, Atom::SEMICOLON).first().copied();
        let first_branch = self.m.terms.operands(first_branch.unwrap_or(term), Atom::BAR)[0];
        if self.m.terms.args_of::<2>(first_branch, Atom::ARROW).is_none() {
            return Err(formal.into());
        }
        let mut place = self.m.program.place(origin);
        if let Some(offset) = place.source.text[place.span.start..place.span.end].find("->") {
            place.span.start += offset;
            place.span.end = place.span.start + 2;
        }
        let error = Diagnostic::error("`->` is if-then, and cannot define anything");
        self.loader.errors.push(error.at(place).help("a grammar rule is written with `-->`"));
        Ok(())
    }

    fn is_hook(&self, pred: PredId) -> bool {
        let functor = self.m.program[pred].functor;
        HOOKS.contains(&(self.m.terms.name(functor.name()), functor.arity()))
    }

    /// Makes way for a run of clauses for `pred`. If it has clauses from this file, it is
    /// discontiguous. If it has them from another, they are replaced.
    fn claim(&mut self, pred: PredId, origin: Origin) -> Result<(), Formal> {
        let Some(&latest) = self.m.program[pred].clauses().last() else {
            if self.is_hook(pred) {
                self.m.program[pred].multifile = true;
                self.m.program.make_dynamic(&mut self.m.terms, pred)?;
            }
            return Ok(());
        };
        let Some(earlier) = self.m.program[latest].origin else { return Ok(()) };
        let file = self.frame().file;
        if self.loader.files[file].sources.contains(&earlier.source) {
            self.warn_if_discontiguous(pred, earlier, origin);
        } else if !self.m.program[pred].multifile {
            let name = self.m.program[pred].indicator(&self.m.terms);
            let earlier = self.m.program.place(earlier).source;
            let warning = format!("this replaces the definition of `{name}` in `{}`", earlier.name);
            let warning = Diagnostic::warning(warning)
                .at(self.m.program.place(origin))
                .help(format!("to keep both, put `:- multifile {name}.` before the first"));
            (self.m.output.warn)(warning);
            self.m.program.wipe(pred);
        }
        Ok(())
    }

    /// The default start symbol comes from the outermost file that has a grammar rule.
    fn note_start(&mut self, pred: PredId) {
        let is_helper = self.is_hook(pred);
        let (loader, has_rules) = (&mut self.loader, self.m.program[pred].has_grammar_rules);
        let depth = loader.frames.len();
        if !is_helper {
            loader.first_clause.get_or_insert(pred);
        }
        if has_rules && (loader.first_rule.is_none() || depth < loader.first_rule_depth) {
            (loader.first_rule, loader.first_rule_depth) = (Some(pred), depth);
        }
    }

    /// Single-sided unification. `Head, Guard => Body` becomes
    /// `Call :- subsumes_term(Head, Call), Head = Call, Guard, !, Body`.
    fn translate_matcher(&mut self, term: Cell) -> Result<Option<Cell>, Formal> {
        let (module, terms) = (self.frame().module, &mut self.m.terms);
        let [left, body] = match terms.as_compound(term) {
            Some((functor, &[left, body])) if terms.name(functor.name()) == "=>" => [left, body],
            _ => return Ok(None),
        };
        let [head, guard] = terms.args_of(left, Atom::COMMA).unwrap_or([left, Atom::TRUE.into()]);
        let (module, head) = strip_module(terms, module, head);
        let functor = terms.expect_callable(head)?;
        let args: Vec<Cell> = (0..functor.arity()).map(|_| terms.new_var()).collect();
        let call = terms.callable(functor.name(), &args);
        let matches = ["subsumes_term", "="].map(|name| terms.build(name, &[head, call]));
        let body = terms.conjunction(&[matches[0], matches[1], guard, Atom::CUT.into(), body]);
        let call = terms.compound(Atom::COLON, &[module.into(), call]);
        Ok(Some(terms.compound(Atom::NECK, &[call, body])))
    }

    /// A call that no `=>` rule matches is an error.
    pub(super) fn close_matchers(&mut self) {
        for pred in std::mem::take(&mut self.frame().matchers) {
            if self.m.program[pred].multifile || self.m.program[pred].clauses().is_empty() {
                continue;
            }
            let (module, functor) = (self.m.program[pred].module, self.m.program[pred].functor);
            let origin = self.m.program[self.m.program[pred].clauses()[0]].origin;
            let terms = &mut self.m.terms;
            let args: Vec<Cell> = (0..functor.arity()).map(|_| terms.new_var()).collect();
            let call = terms.callable(functor.name(), &args);
            let parts = [terms.existence_error("matching_rule", call).0, terms.new_var()];
            let error = terms.compound(Atom::ERROR, &parts);
            let throw = terms.build("throw", &[error]);
            let clause = terms.compound(Atom::NECK, &[call, throw]);
            let added = self.m.program.add_clause(terms, module, clause, origin);
            debug_assert!(added.is_ok(), "the predicate already has clauses like it");
        }
    }
}
