//! A witness to what the machine does within one of the deducer's single steps.
//!
//! The deducer hands over whatever has a cut, an effect or a dynamic clause. While a proof or a
//! failure is being explained, the machine runs such a goal one literal at a time, with its own
//! cuts, choice points and tables, and each literal leaves a **visit**. Nothing is compiled
//! differently, so this costs nothing at other times.
//!
//! | File | Job |
//! |---|---|
//! | `steps` | Calling a literal, and leaving it |
//! | `clauses` | Resolving a literal with the program |
//! | `lemmas` | The first proof of each solution of the machine's tables |
//! | `attempts` | The calls that were made, and which of them succeeded |
//! | `last_calls` | Keeping a search for a failure linear on right recursion |
//!
//! Invariant: visits are terms on the heap. So backtracking takes back those that failed, and a
//! consumer that is stored and resumed carries its own.

mod attempts;
mod clauses;
mod last_calls;
mod lemmas;
mod steps;

pub use attempts::{Attempts, CallId, QUERY};
pub use clauses::Rule;
pub use last_calls::exit_frames;
pub use steps::BUILTINS;

use crate::machine::Machine;
use crate::program::Origin;
use crate::syntax::Span;
use crate::term::{Atom, Cell, Functor, Terms};

pub struct Witness {
    pub lemmas: lemmas::Lemmas,
    /// Set if a failure is being explained. No proof is then kept.
    pub attempts: Option<Attempts>,
    /// The clause whose literal was called last, for an error to point at.
    pub latest: Option<Origin>,
    /// Whether the words of the sentence are characters.
    pub by_character: bool,
}

impl Witness {
    pub fn new(attempts: Option<Attempts>, by_character: bool) -> Witness {
        Witness { lemmas: Default::default(), attempts, latest: None, by_character }
    }
}

/// One call of a literal. The parts are working terms.
#[derive(Clone, Copy)]
pub struct Visit {
    pub term: Cell,
    pub goal: Cell,
    /// Unbound for a built-in. See [`Grounds`].
    grounds: Cell,
    /// The open list of the visits that it made.
    pub children: Cell,
    call: CallId,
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
    caller: CallId,
    site: Cell,
}

impl Context {
    /// The literals will add their visits to the open list `visits`. `site` is the clause's.
    pub fn new(terms: &mut Terms, visits: Cell, caller: CallId, site: Cell) -> Context {
        // The second part becomes the last pair of the list that this context has seen.
        let term = terms.build("$in", &[visits, Cell::NIL, Cell::count(caller), site]);
        Context { term, caller, site }
    }

    fn read(terms: &Terms, term: Cell) -> Option<Context> {
        let &[_, _, caller, site] = terms.as_compound(term)?.1 else { return None };
        Some(Context { term, caller: number(terms, caller)?, site: terms.deref(site) })
    }

    fn add(&self, terms: &mut Terms, visit: Visit) {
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

fn number(terms: &Terms, term: Cell) -> Option<usize> {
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

impl Machine {
    pub fn attempts(&mut self) -> Option<&mut Attempts> {
        self.witness.as_mut()?.attempts.as_mut()
    }

    fn keeps_proofs(&self) -> bool {
        self.witness.as_ref().is_some_and(|witness| witness.attempts.is_none())
    }
}
