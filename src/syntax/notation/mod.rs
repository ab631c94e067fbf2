//! Writing feature structures, formulas and CCG categories as NLTK does.
//!
//! The writer hands over any such term that it meets, so they read the same in answers, trees,
//! traces and proofs. `term/features.rs` says how they are held.
//!
//! Departure: a feature is left out if its value is a variable that occurs nowhere else.

mod formulas;
mod values;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::extent::{MAX_SYMBOLS, check_extent};
use super::{WriteOptions, variable_name};
use crate::term::features::IDENTITY;
use crate::term::{Atom, Cell, Functor, Tag, Terms};

/// Whether a term with this functor has a notation of its own.
#[inline]
pub fn has_notation(terms: &Terms, functor: Functor) -> bool {
    (Atom::TUPLE..=Atom::BACKWARD).contains(&functor.name()) || terms.features(functor).is_some()
}

/// The variables that say nothing: each occurs once in all of `roots`, as a feature's value.
pub fn unsaid_variables(terms: &Terms, roots: &[Cell]) -> FxHashSet<Cell> {
    let (mut unsaid, mut visits) = (FxHashSet::default(), FxHashMap::<Cell, u8>::default());
    let is_open = |root: &&Cell| terms.first_variable(**root).is_some();
    let mut todo: Vec<_> = roots.iter().filter(is_open).map(|&root| (root, false)).collect();
    while let Some((term, is_value)) = todo.pop() {
        let term = terms.deref(term);
        if !(term.is_var() || term.is(Tag::Struct) || term.is(Tag::Open)) {
            continue;
        }
        // A structure is written out once, however many paths lead to it.
        if let Some(identity) = identity(terms, term) {
            if visits.insert(identity, 2).is_some() {
                unsaid.remove(&identity);
                continue;
            }
            unsaid.insert(identity);
        }
        let count = visits.entry(term).or_default();
        if *count == 2 {
            continue;
        }
        *count += 1;
        if term.is_node() {
            let (functor, args) = terms.node(term);
            let is_structure = terms.features(functor).is_some();
            todo.extend(args.iter().map(|&arg| (arg, is_structure)));
        } else if is_value && *count == 1 {
            unsaid.insert(term);
        } else {
            unsaid.remove(&term);
        }
    }
    unsaid
}

fn identity(terms: &Terms, structure: Cell) -> Option<Cell> {
    let (_, mut features) = terms.as_structure(structure)?;
    features.find(|&(name, value)| name == IDENTITY && value.is_var()).map(|(_, value)| value)
}

/// What the parts of one term must agree on.
pub struct Notation<'a> {
    terms: &'a Terms,
    names: Option<&'a FxHashMap<Cell, String>>,
    unsaid: Cow<'a, FxHashSet<Cell>>,
    /// The number of each reentrant structure written so far, by its identity.
    tags: FxHashMap<Cell, usize>,
    variables: formulas::Variables,
    /// What is still to be written, the next part last.
    todo: Vec<Part<'a>>,
    out: String,
    /// The plain Prolog terms that belong in `out`, each with its offset.
    gaps: Vec<(usize, Cell)>,
    /// For each open set, where its members begin.
    sets: Vec<Vec<usize>>,
}

enum Part<'a> {
    Text(&'a str),
    /// A feature's name and value.
    Feature(&'a str, Cell),
    Value(Cell),
    /// A member of a tuple or a set, where strings and formulas have no quotes.
    Item(Cell),
    Member(Cell),
    EndOfSet(&'a str),
    Formula(Cell),
    /// An operand of this connective.
    Operand(Cell, Cell),
    /// So many binders end.
    EndOfScope(usize),
    Category(Cell),
}

/// A stretch of a term's text.
pub enum Piece {
    Text(String),
    /// A term with no notation, for the writer.
    Term(Cell),
}

impl<'a> Notation<'a> {
    /// `None` if `root` is cyclic or too large to write out.
    pub fn new(terms: &'a Terms, root: Cell, options: &WriteOptions<'a>) -> Option<Notation<'a>> {
        let root = terms.deref(root);
        let is_huge = !root.is(Tag::Struct) && terms.store.size(root) > MAX_SYMBOLS;
        check_extent(terms, root).ok().filter(|()| !is_huge)?;
        let own = || {
            let mut unsaid = unsaid_variables(terms, &[root]);
            if let Some(names) = options.names.filter(|_| options.shows_named) {
                unsaid.retain(|variable| names.get(variable).is_none_or(|name| name == "_"));
            }
            Cow::Owned(unsaid)
        };
        Some(Notation {
            terms,
            names: options.names,
            unsaid: options.unsaid.map_or_else(own, Cow::Borrowed),
            tags: FxHashMap::default(),
            variables: Default::default(),
            todo: Vec::new(),
            out: String::new(),
            gaps: Vec::new(),
            sets: Vec::new(),
        })
    }

    /// The text of `term`, last piece first, unless it is ill-formed. A formula or a category
    /// that is the whole of what is written needs no brackets.
    pub fn write(&mut self, term: Cell, is_whole: bool) -> Option<Vec<Piece>> {
        if is_whole && self.terms.as_formula(term).is_some() {
            self.item(term);
        } else if !(self.category(term, !is_whole) || self.compound_value(term)) {
            return None;
        }
        while let Some(part) = self.todo.pop() {
            match part {
                Part::Text(text) => self.out.push_str(text),
                Part::Feature(name, value) => self.feature(name, value),
                Part::Value(value) => self.value(value),
                Part::Item(item) => self.item(item),
                Part::Member(member) => self.member(member),
                Part::EndOfSet(separator) => self.end_set(separator),
                Part::Formula(formula) => self.formula(formula),
                Part::Operand(sign, operand) => self.operand(sign, operand),
                Part::EndOfScope(binders) => self.variables.leave(binders),
                Part::Category(category) if self.category(category, true) => {}
                Part::Category(other) => self.item(other),
            }
        }
        let mut pieces = Vec::new();
        while let Some((offset, term)) = self.gaps.pop() {
            pieces.extend([Piece::Text(self.out.split_off(offset)), Piece::Term(term)]);
        }
        pieces.push(Piece::Text(std::mem::take(&mut self.out)));
        Some(pieces)
    }

    /// Has `parts` written next, in order.
    fn then(&mut self, parts: impl IntoIterator<Item = Part<'a>>) {
        let first = self.todo.len();
        self.todo.extend(parts);
        self.todo[first..].reverse();
    }

    fn separated(&mut self, parts: impl IntoIterator<Item = Part<'a>>, separator: &'a str) {
        self.then(parts.into_iter().flat_map(|part| [Part::Text(separator), part]).skip(1));
    }

    fn text_of(&self, atom: Cell) -> Option<&'a str> {
        self.terms.as_atom(atom).map(|atom| self.terms.name(atom))
    }

    fn variable(&mut self, variable: Cell) {
        let name = match self.names.and_then(|names| names.get(&variable)) {
            Some(name) => name.clone(),
            None if variable.is(Tag::Var) => variable_name(variable.address()),
            None => format!("_{}", variable.address()),
        };
        self.out.extend(["?", name.trim_start_matches('?')]);
    }

    /// Writes `term` if it is a category of CCG.
    fn category(&mut self, term: Cell, is_bracketed: bool) -> bool {
        let terms = self.terms;
        let Some((functor, args)) = terms.as_compound(term) else { return false };
        match (functor.name(), args) {
            (Atom::BASIC, &[name, features]) => {
                let features = terms.list_items(features).0;
                if !features.is_empty() {
                    self.todo.push(Part::Text("]"));
                    self.separated(features.into_iter().map(Part::Value), ",");
                    self.todo.push(Part::Text("["));
                }
                self.todo.push(Part::Item(name));
            }
            (direction @ (Atom::FORWARD | Atom::BACKWARD), &[result, marks, argument]) => {
                let [open, close] = if is_bracketed { ["(", ")"] } else { [""; 2] };
                let slash = if direction == Atom::FORWARD { "/" } else { "\\" };
                let marks = self.text_of(marks).unwrap_or("_");
                self.then([
                    Part::Text(open),
                    Part::Category(result),
                    Part::Text(slash),
                    Part::Text(marks),
                    Part::Category(argument),
                    Part::Text(close),
                ]);
            }
            _ => return false,
        }
        true
    }
}
