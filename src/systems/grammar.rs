//! Giving a system its grammar. `library/systems/reading.pl` reads it, in whatever notation, and
//! the clauses that come of that go to `library/systems.pl`.

use crate::machine::{Machine, Stop};
use crate::program::{Clause, ClauseId, split_clause, strip_module};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Functor};

/// How a grammar is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// As facts, in the encoding of one of the papers.
    Listed,
    /// As clauses that thread the input, like those of a DCG.
    Clauses,
}

impl Machine {
    pub fn notation(&mut self) -> Notation {
        let home = self.system_home();
        let has = |name, arity| {
            let functor = self.terms.symbols.find(name).map(|name| Functor::new(name, arity));
            let own = |module| Some(&self.program[self.program.lookup(module, functor?)?]);
            [home, Atom::USER].into_iter().filter_map(own).any(|predicate| {
                !self.program.is_library(predicate.module) && !predicate.has_grammar_rules
            })
        };
        if has("--->", 2) || has("startsymbol", 1) && (has("lex", 2) || has("lexicon", 2)) {
            return Notation::Listed;
        }
        let has_rules = self
            .program
            .predicates()
            .any(|(_, predicate)| predicate.has_grammar_rules && predicate.module == Atom::USER);
        let is_threaded = self
            .loader
            .first_clause
            .is_some_and(|first| self.program.analyse(&mut self.terms, first).is_nonterminal);
        if has_rules || is_threaded || self.loader.first_rule.is_some() {
            Notation::Clauses
        } else {
            Notation::Listed
        }
    }

    /// A built-in system for the grammar, if that is listed in a way that only a system reads.
    pub fn suitable_system(&mut self) -> Option<&'static str> {
        const MARKS: [(&str, usize, &str); 5] = [
            ("m_rule", 3, "rosetta"),
            ("--->", 2, "earley"),
            ("initial", 2, "tag"),
            ("lexicon", 2, "permutation-cky"),
            ("lex", 2, "ccg"),
        ];
        let has = |&(name, arity, _): &(&str, usize, &str)| {
            let functor = self.terms.symbols.find(name).map(|name| Functor::new(name, arity));
            functor.is_some_and(|functor| self.program.lookup(Atom::USER, functor).is_some())
        };
        let (.., system) = MARKS.into_iter().find(has)?;
        (self.loader.first_rule.is_none() && self.notation() == Notation::Listed).then_some(system)
    }

    /// The stored start symbols of a listed grammar.
    pub fn listed_starts(&mut self) -> Result<Vec<Cell>, Stop> {
        let known = self.system.as_ref().and_then(|system| system.declared_starts.clone());
        if let Some(starts) = self.program.start_symbol.map(|start| vec![start]).or(known) {
            return Ok(starts);
        }
        let mut starts = Vec::new();
        self.read_grammar("listed_start", &[], 1, |m, args| {
            starts.push(args[1]);
            let last = starts.len() - 1;
            m.store_all(&mut starts[last..])
        })?;
        self.system.iter_mut().for_each(|system| system.declared_starts = Some(starts.clone()));
        Ok(starts)
    }

    /// Makes the grammar, with these stored start symbols, the one that the system sees.
    pub fn give_grammar(&mut self, notation: Notation, starts: &[Cell]) -> Result<(), Stop> {
        let notation = self.terms.atom(match notation {
            Notation::Listed => "listed",
            Notation::Clauses => "clauses",
        });
        let cons = |rest, &start| self.terms.store.intern(Functor::CONS, &[start, rest]);
        let starts = starts.iter().rfold(Cell::NIL, cons);
        let mut clauses = Vec::new();
        self.read_grammar("entry", &[notation, starts], 1, |m, args| {
            clauses.push(m.entry_clause(args[3])?);
            Ok(())
        })?;
        self.fill_library(clauses)?;
        self.hear_objections()
    }

    /// Calls `name(Home, given…, Results…)` of the library that reads grammars. Like loading, that
    /// takes no steps.
    fn read_grammar(
        &mut self,
        name: &str,
        given: &[Cell],
        results: usize,
        visit: impl FnMut(&mut Machine, &[Cell]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (home, reader) = (self.system_home(), self.library_module("systems/reading"));
        let args = |m: &mut Machine| {
            let mut args = vec![home.into()];
            args.extend(given.iter().map(|&term| m.terms.load(term, &mut Vec::new())));
            args.extend((0..results).map(|_| m.terms.new_var()));
            args
        };
        self.start_clock();
        self.with_own_steps(u64::MAX, |m| {
            m.in_query(|m| m.each_solution((reader, name), args, visit))
        })
    }

    fn entry_clause(&mut self, entry: Cell) -> Result<Clause, Stop> {
        let fault = self.terms.symbols.intern("fault");
        if let Some([text, clause]) = self.terms.args_of(entry, fault) {
            return Err(Stop::Fault(self.not_context_free(text, clause)));
        }
        let (_, head, body) = split_clause(&mut self.terms, Atom::USER, entry)?;
        let (module, body) = strip_module(&self.terms, Atom::USER, body);
        let mut parts = [head, body];
        self.store_all(&mut parts)?;
        Ok(Clause { head: parts[0], body: parts[1], module, origin: None })
    }

    fn not_context_free(&self, text: Cell, clause: Cell) -> Diagnostic {
        let fault = Diagnostic::error(self.objection("needs context-free rules", text))
            .help("the built-in parser, with no `--system`, takes any DCG");
        let id = self.terms.deref(clause).as_small_int().and_then(|id| id.try_into().ok());
        match id.and_then(|id| self.program[ClauseId(id)].origin) {
            Some(origin) => fault.at(self.program.place(origin)),
            None => fault,
        }
    }

    fn objection(&self, verdict: &str, text: Cell) -> String {
        let name = self.system.as_ref().map_or("", |system| &system.name);
        let text = self.terms.as_atom(text).map_or("", |text| self.terms.name(text));
        format!("the system `{name}` {verdict}: {text}")
    }

    fn fill_library(&mut self, clauses: Vec<Clause>) -> Result<(), Stop> {
        let (home, library) = (self.system_home(), self.library_module("systems"));
        let Some(mut filled) = self.system.as_mut().map(|it| std::mem::take(&mut it.filled)) else {
            return Ok(());
        };
        for pred in filled.drain(..) {
            self.program.wipe(pred);
            self.program.make_known(pred);
        }
        for clause in clauses {
            let pred = self.program.own(library, self.terms.expect_callable(clause.head)?);
            self.program.add_static(pred, clause);
            if !filled.contains(&pred) {
                filled.push(pred);
            }
        }
        self.system.iter_mut().for_each(|system| system.filled = filled.clone());

        // A start symbol in the system's own file must give way to the one that was chosen.
        let own = self.system_predicate("startsymbol", 1);
        if let Some(own) = own.filter(|&own| self.program[own].module == home) {
            self.program.wipe(own);
        }
        self.import_encoding(home);
        Ok(())
    }

    fn hear_objections(&mut self) -> Result<(), Stop> {
        if self.system_predicate("objection", 3).is_none() {
            return Ok(());
        }
        self.read_grammar("objection", &[], 2, |m, args| {
            if m.terms.as_atom(args[1]) == Some(Atom::ERROR) {
                let fault = m.objection("cannot take this grammar", args[2]);
                return Err(Stop::Fault(Diagnostic::error(fault)));
            }
            let warning = Diagnostic::warning(m.objection("does not suit this grammar", args[2]));
            (m.output.warn)(warning);
            Ok(())
        })
    }
}
