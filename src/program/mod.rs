//! A loaded program: predicates, their clauses and declarations, and what can be told about
//! them without running them.
//!
//! Nothing here runs a goal. Analysis is lazy: a predicate is studied when it is first called,
//! and every conclusion is forgotten when the static program changes.

mod analysis;
mod body;
mod control;
mod database;
pub mod dcg;
mod declare;
mod draft;
mod index;
mod library;
mod messages;
mod modules;
mod near_miss;
mod operators;
mod options;
mod places;
pub mod positions;
mod rewrite;
mod shortcuts;
mod snapshot;
mod unfold;

use std::ops::{Index, IndexMut};
use std::sync::Arc;

pub use analysis::{
    Logic, Logics, Recursion, Summary, TableReason, components, derivable, next_word,
    only_builds_text,
};
pub use body::{Construct, Literal, Step};
pub use control::{Conditional, Control, check_body, has_cut, is_control, qualify, strip_module};
pub use database::{Cursor, Database, DynamicClause};
pub use declare::{DelayTest, Keep, Meta, Restrictor, TableSpec, indicator};
pub use draft::{Draft, Lengths};
pub use index::Candidates;
pub use library::library_lacking;
pub use messages::Messages;
pub use options::{Abstraction, Agenda, Blocking, Combinators, Options, Strategy, Tabling};
pub use places::{Hop, Hops, Obstacle, Threading};
pub use rewrite::{Lexicon, words_of_class};
use rustc_hash::FxHashMap;
pub use shortcuts::{Shortcut, Switches};

use crate::syntax::{Place, Source, Span};
use crate::term::{Atom, Cell, Formal, Functor, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(pub u32);

#[derive(Default)]
pub struct Program {
    predicates: Vec<Predicate>,
    clauses: Vec<Clause>,
    sources: Vec<Arc<Source>>,
    names: FxHashMap<(Atom, Functor), PredId>,
    modules: FxHashMap<Atom, modules::Module>,
    libraries: library::Libraries,
    index: index::Pool,
    analysis: analysis::Analysis,
    /// These outlast the analysis, since a table's worker may still be on its way to one.
    hidden_clauses: rewrite::HiddenClauses,
    pub places: places::Places,
    /// What the directives chose. The user's [`Options`] override it.
    pub declared: Options,
    /// The stored goal of `:- start_symbol(…)`, without its two positions.
    pub start_symbol: Option<Cell>,
    /// Counts changes to the static program. What was derived from it is good for one version.
    pub version: u64,
    pub has_dynamic: bool,
    /// Set when something that outlives a query may point at terms made during it.
    pub holds_young_terms: bool,
}

pub struct Predicate {
    pub module: Atom,
    pub functor: Functor,
    pub definition: Definition,
    /// Whether some clause was written with `-->`.
    pub has_grammar_rules: bool,
    pub table: Option<TableSpec>,
    /// Whether an `untabled` directive keeps it from being tabled automatically.
    pub untabled: bool,
    /// Whether a `constraint` directive says that it only tells a user's solver something.
    pub is_constraint: bool,
    pub abstraction: Option<Box<[Restrictor]>>,
    pub meta: Option<Box<[Meta]>>,
    /// If it has `delay` declarations: the arguments that they look at.
    pub delayed_on: Option<Vec<usize>>,
    /// Each of those declarations, if it only tests that some variables are unbound.
    pub delay_tests: Vec<Option<DelayTest>>,
    pub discontiguous: bool,
    pub multifile: bool,
    /// An ISO built-in, a control construct or a closure, which no program may define.
    pub protected: bool,
    pub summary: Option<Summary>,
    index: Option<index::PredicateIndex>,
}

pub enum Definition {
    Undefined,
    Static(Vec<ClauseId>),
    Dynamic(Box<Database>),
    /// The engine's number for it, and what the analyses should know.
    Builtin(usize, Nature),
}

/// What a built-in does besides succeed or fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// Binds nothing.
    Test,
    /// Binds its arguments, as a function of them alone.
    Pure,
    /// Puts a literal to sleep.
    Delay,
    /// Reads or changes the world outside its arguments.
    Effect,
    /// Reads a word of the input, as a fact would.
    Terminal,
}

/// A static clause. Its head and body are stored, and number their variables together.
#[derive(Clone, Copy)]
pub struct Clause {
    pub head: Cell,
    pub body: Cell,
    /// Where the names in its body are looked up.
    pub module: Atom,
    pub origin: Option<Origin>,
}

/// A working clause that has been checked, and whose predicate has been found.
pub struct NewClause {
    pub pred: PredId,
    pub module: Atom,
    pub head: Cell,
    pub body: Cell,
}

/// A [`Place`] in a source that the program holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    pub source: usize,
    pub span: Span,
}

impl Clause {
    pub fn is_fact(&self) -> bool {
        self.body == Atom::TRUE.into()
    }
}

impl Predicate {
    /// Whether its tables compare their solutions by entailment.
    #[inline]
    pub fn has_pruned_tables(&self) -> bool {
        let summary = self.summary.as_ref();
        summary.is_some_and(|it| it.may_constrain || it.may_tell_apart && self.is_subsumptive())
    }

    /// Whether anything but a constraint could see an argument.
    pub fn is_inspected(&self, arg: usize) -> bool {
        self.summary.as_ref().is_none_or(|summary| summary.is_inspected(arg))
    }

    fn new(module: Atom, functor: Functor) -> Predicate {
        Predicate {
            module,
            functor,
            definition: Definition::Undefined,
            has_grammar_rules: false,
            table: None,
            untabled: false,
            is_constraint: false,
            abstraction: None,
            meta: None,
            delayed_on: None,
            delay_tests: Vec::new(),
            discontiguous: false,
            multifile: false,
            protected: false,
            summary: None,
            index: None,
        }
    }

    /// Its static clauses, in order.
    pub fn clauses(&self) -> &[ClauseId] {
        match &self.definition {
            Definition::Static(clauses) => clauses,
            _ => &[],
        }
    }

    /// The arguments whose values its tables merge, each with its mode.
    pub fn modes(&self) -> &[(usize, Cell)] {
        self.table.as_ref().map_or(&[], |table| &table.modes)
    }

    /// Whether a call may use any table whose key subsumes it.
    pub fn is_subsumptive(&self) -> bool {
        self.table.as_ref().is_some_and(|table| table.subsumptive)
    }

    pub fn is_defined(&self) -> bool {
        !matches!(self.definition, Definition::Undefined)
    }

    /// `name/arity`, or `name//arity` for a grammar rule, as messages write it.
    pub fn indicator(&self, terms: &Terms) -> String {
        self.indicator_as(terms, self.has_grammar_rules)
    }

    pub fn indicator_as(&self, terms: &Terms, is_nonterminal: bool) -> String {
        let options = crate::syntax::WriteOptions::writeq();
        let ops = crate::syntax::Ops::default();
        let name = crate::syntax::write_term(terms, &ops, self.functor.name().into(), &options)
            .unwrap_or_default();
        let module = match self.module {
            Atom::USER | Atom::SYSTEM => String::new(),
            module => format!("{}:", terms.name(module).trim_start_matches('$')),
        };
        match self.functor.arity() {
            arity if is_nonterminal && positions::fit(arity) => {
                format!("{module}{name}//{}", positions::own_count(arity))
            }
            arity => format!("{module}{name}/{arity}"),
        }
    }
}

impl Program {
    pub fn predicate_count(&self) -> usize {
        self.predicates.len()
    }

    pub fn predicates(&self) -> impl Iterator<Item = (PredId, &Predicate)> {
        (0..).map(PredId).zip(&self.predicates)
    }

    /// Summarises `root` and all that it can call, unless that has been done. The rules of each
    /// predicate that may be tabled are rewritten as soon as it has its summary.
    pub fn analyse(&mut self, terms: &mut Terms, root: PredId) -> &Summary {
        if self[root].summary.is_none() {
            self.summarise(terms, root, Program::share_prefixes);
        }
        self.summary(root)
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    pub fn add_source(&mut self, source: Arc<Source>) -> usize {
        self.sources.push(source);
        self.sources.len() - 1
    }

    pub fn source(&self, number: usize) -> &Arc<Source> {
        &self.sources[number]
    }

    pub fn place(&self, origin: Origin) -> Place {
        Place { source: self.sources[origin.source].clone(), span: origin.span }
    }

    /// Where a predicate's first clause stands.
    pub fn place_of(&self, pred: PredId) -> Option<Place> {
        Some(self.place(self[*self[pred].clauses().first()?].origin?))
    }

    /// Adds a clause or a grammar rule, given as a working term, at the end of its predicate.
    pub fn add_clause(
        &mut self,
        terms: &mut Terms,
        module: Atom,
        term: Cell,
        origin: Option<Origin>,
    ) -> Result<(), Formal> {
        let clause = self.prepare_clause(terms, module, term)?;
        self.add_prepared(terms, clause, origin)
    }

    /// The first half of [`Program::add_clause`], which adds nothing yet.
    pub fn prepare_clause(
        &mut self,
        terms: &mut Terms,
        module: Atom,
        term: Cell,
    ) -> Result<NewClause, Formal> {
        let (module, mut term) = strip_module(terms, module, term);
        let is_grammar_rule = terms.args_of::<2>(term, Atom::RULE).is_some();
        if is_grammar_rule {
            term =
                dcg::translate_rule(terms, term).map_err(|error| Formal(error.into_term(terms)))?;
        }
        let (owner, head, body) = split_clause(terms, module, term)?;
        let functor = terms.expect_callable(head)?;
        let pred = self.define(terms, owner, functor)?;
        self[pred].has_grammar_rules |= is_grammar_rule;
        Ok(NewClause { pred, module, head, body })
    }

    pub fn add_prepared(
        &mut self,
        terms: &mut Terms,
        NewClause { pred, module, head, body }: NewClause,
        origin: Option<Origin>,
    ) -> Result<(), Formal> {
        if let Definition::Dynamic(_) = self[pred].definition {
            self.assert(terms, NewClause { pred, module, head, body }, origin, false);
            return Ok(());
        }
        let mut parts = [head, body];
        terms.store_all(&mut parts, &mut Vec::new()).map_err(|_| terms.cyclic_error())?;
        self.add_static(pred, Clause { head: parts[0], body: parts[1], module, origin });
        Ok(())
    }

    pub fn add_static(&mut self, pred: PredId, clause: Clause) {
        let id = ClauseId(self.clauses.len() as u32);
        self.clauses.push(clause);
        // Nothing has been derived from a predicate that has not been studied. So a directive or
        // an expansion between its clauses need not be compiled anew each time.
        let is_unseen = self[pred].is_defined()
            && self[pred].summary.is_none()
            && self[pred].module != Atom::SYSTEM;

        match &mut self[pred].definition {
            Definition::Static(clauses) => clauses.push(id),
            other => *other = Definition::Static(vec![id]),
        }
        self[pred].index = None;
        self.holds_young_terms = true;
        if !is_unseen {
            self.changed();
        }
    }

    /// Gives a clause another stored body. [`Program::changed`] must follow.
    pub fn replace_body(&mut self, clause: ClauseId, body: Cell) {
        self.clauses[clause.0 as usize].body = body;
    }

    /// Removes the static clauses that were read from `sources`.
    pub fn remove_clauses_from(&mut self, sources: &[usize]) {
        let is_kept = |id: &ClauseId| {
            self.clauses[id.0 as usize].origin.is_none_or(|at| !sources.contains(&at.source))
        };
        for predicate in &mut self.predicates {
            let Definition::Static(clauses) = &mut predicate.definition else { continue };
            if !clauses.iter().all(is_kept) {
                clauses.retain(is_kept);
                predicate.index = None;
                if clauses.is_empty() && !predicate.multifile {
                    *predicate = Predicate::new(predicate.module, predicate.functor);
                }
            }
        }
        self.changed();
    }

    /// Removes every clause of a predicate, and leaves it undefined.
    pub fn wipe(&mut self, pred: PredId) {
        (self[pred].definition, self[pred].index) = (Definition::Undefined, None);
        self.changed();
    }

    /// Notes a change to the static program.
    pub fn changed(&mut self) {
        self.holds_young_terms = true;
        // A library only adds predicates, which nothing studied so far can have called.
        if !self.libraries.loading {
            self.version += 1;
            self.forget_analysis();
        }
    }
}

/// The module that a clause belongs to, its head, and its checked body.
pub fn split_clause(
    terms: &mut Terms,
    module: Atom,
    clause: Cell,
) -> Result<(Atom, Cell, Cell), Formal> {
    let [head, body] = terms.args_of(clause, Atom::NECK).unwrap_or([clause, Atom::TRUE.into()]);
    let (owner, head) = strip_module(terms, module, head);
    check_body(terms, body)?;
    Ok((owner, terms.as_goal(head), terms.as_goal(body)))
}

impl Index<PredId> for Program {
    type Output = Predicate;

    #[inline(always)]
    fn index(&self, pred: PredId) -> &Predicate {
        &self.predicates[pred.0 as usize]
    }
}

impl IndexMut<PredId> for Program {
    #[inline(always)]
    fn index_mut(&mut self, pred: PredId) -> &mut Predicate {
        &mut self.predicates[pred.0 as usize]
    }
}

impl Index<ClauseId> for Program {
    type Output = Clause;

    #[inline(always)]
    fn index(&self, clause: ClauseId) -> &Clause {
        &self.clauses[clause.0 as usize]
    }
}
