//! The terms in which the meta-interpreter keeps its record.
//!
//! A proof is a tree of visits, each of the form `'$visit'(Goal, Grounds, Children, Call)`. A
//! clause's literals share a **context**, which holds the open list `Children` of their caller.
//! Each literal adds its own visit to that list by binding its end.

use crate::program::Origin;
use crate::syntax::Span;
use crate::term::{Atom, Cell, Functor, Terms};

/// A place in [`Attempts::calls`](super::Attempts::calls).
pub type CallId = usize;

/// Stands for the query, which calls its own literals.
pub const QUERY: CallId = 0;

/// One call of a literal. The parts are working terms.
#[derive(Clone, Copy)]
pub struct Visit {
    pub term: Cell,
    pub goal: Cell,
    /// Why it holds: see [`Grounds`]. It stays unbound for a built-in.
    pub(super) grounds: Cell,
    /// The open list of the visits that it made.
    pub children: Cell,
    pub(super) call: CallId,
}

/// Why a visited literal holds.
pub enum Grounds {
    BuiltIn,
    /// A built-in that held in this form, whatever has been bound since.
    Held(Cell),
    Clause(Option<Origin>),
    /// A table has it: with the number of its lemma if there is one, and the list of its residue.
    Table(Option<usize>, Cell),
    /// It was put to sleep, in this form.
    Asleep(Cell),
    /// It was run as a whole.
    Unseen,
}

impl Visit {
    pub fn new(terms: &mut Terms, goal: Cell, call: CallId) -> Visit {
        let (grounds, children) = (terms.new_var(), terms.new_var());
        let term = terms.build("$visit", &[goal, grounds, children, Cell::count(call)]);
        Visit { term, goal, grounds, children, call }
    }

    pub fn read(terms: &Terms, term: Cell) -> Option<Visit> {
        let &[goal, grounds, children, call] = terms.as_compound(term)?.1 else { return None };
        Some(Visit { term, goal, grounds, children, call: number(terms, call)? })
    }

    pub fn grounds(&self, terms: &Terms) -> Grounds {
        let Some((functor, args)) = terms.as_callable(self.grounds) else {
            return Grounds::BuiltIn;
        };
        match (terms.name(functor.name()), args) {
            ("table", &[lemma, residue]) => Grounds::Table(number(terms, lemma), residue),
            ("asleep", &[form]) => Grounds::Asleep(form),
            ("held", &[form]) => Grounds::Held(form),
            ("unseen", []) => Grounds::Unseen,
            _ => Grounds::Clause(origin_of(terms, self.grounds)),
        }
    }
}

/// Where a literal is called from.
#[derive(Clone, Copy)]
pub struct Context {
    pub term: Cell,
    pub(super) caller: CallId,
    pub(super) site: Cell,
}

impl Context {
    /// The literals will add their visits to the open list `visits`. `site` is the clause's.
    pub fn new(terms: &mut Terms, visits: Cell, caller: CallId, site: Cell) -> Context {
        // The second part becomes the last pair of the list that this context has seen.
        let term = terms.build("$in", &[visits, Cell::NIL, Cell::count(caller), site]);
        Context { term, caller, site }
    }

    pub(super) fn read(terms: &Terms, term: Cell) -> Option<Context> {
        let &[_, _, caller, site] = terms.as_compound(term)?.1 else { return None };
        Some(Context { term, caller: number(terms, caller)?, site: terms.deref(site) })
    }

    /// Adds a visit at the end of the open list. The walk starts from the last pair that was added,
    /// so a long body is not quadratic.
    pub(super) fn add(&self, terms: &mut Terms, visit: Visit) {
        let [visits, last] = [0, 1].map(|part| terms.deref(terms.arg(self.term, part)));
        let end = terms.walk_list(if last == Cell::NIL { visits } else { last }, drop);
        let (context, rest) = (terms.deref(self.term), terms.new_var());
        if end.is_ref() && context.is_pointer() {
            let pair = terms.compound(Atom::CONS, &[visit.term, rest]);
            terms.heap.bind(end, pair);
            terms.heap.assign(context.address() + 2, pair);
        }
    }

    /// `closure`, such that calling it leaves a visit here.
    pub fn watch(&self, terms: &mut Terms, closure: Cell) -> Cell {
        terms.build("$step", &[self.term, closure])
    }
}

pub(super) fn number(terms: &Terms, term: Cell) -> Option<usize> {
    terms.deref(term).as_small_int()?.try_into().ok()
}

/// The **site** of a clause: its origin, as a stored term.
pub fn site(terms: &mut Terms, origin: Option<Origin>) -> Cell {
    origin.map_or(Cell::NIL, |Origin { source, span }| {
        let parts = [source, span.start, span.end].map(Cell::count);
        terms.store.intern(Functor::new(Atom::COLON, 3), &parts)
    })
}

pub fn origin_of(terms: &Terms, site: Cell) -> Option<Origin> {
    let [source, start, end] = terms.args_of(site, Atom::COLON)?.map(|part| number(terms, part));
    Some(Origin { source: source?, span: Span::new(start?, end?) })
}
