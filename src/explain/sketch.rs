//! Terms and places as explanations show them: short, in a time that no term can stretch.

use rustc_hash::FxHashMap;

use super::Citation;
use crate::formats::{COMBINATORS_SOURCE, Format};
use crate::machine::{Machine, Stop};
use crate::program::{Origin, PredId, positions, strip_module};
use crate::syntax::{WriteOptions, variable_name};
use crate::term::{Atom, Cell, Functor, Terms};

/// The most symbols in a sketch, and the most characters in its text.
const SYMBOLS: usize = 60;
const CHARACTERS: usize = 400;

impl Machine {
    /// A working or stored term, with `...` for parts that make it too long. Only for writing.
    pub fn sketch(&mut self, term: Cell) -> Cell {
        // Most features are unbound, and are not written.
        let factor = if self.formats.has_complex_categories() { 10 } else { 1 };
        sketch(&mut self.terms, term, factor * SYMBOLS)
    }

    /// The text of a term in an explanation. If `abridged`, it is cut off where it gets too long.
    pub fn written(
        &mut self,
        term: Cell,
        names: Option<&FxHashMap<Cell, String>>,
        abridged: bool,
    ) -> Result<String, Stop> {
        let text = self.text(term, &WriteOptions { names, abridged, ..WriteOptions::writeq() })?;
        Ok(if abridged { clipped(&text) } else { text })
    }

    /// The text of a sketch of a working or stored term, without its module.
    pub fn brief(&mut self, term: Cell) -> String {
        let term = self.sketch(strip_module(&self.terms, Atom::USER, term).1);
        let working = self.terms.variables(term).into_iter().filter(|var| var.is_ref());
        let names = working.zip((0..).map(variable_name)).collect();
        self.written(term, Some(&names), true).unwrap_or_else(|_| "...".to_owned())
    }

    /// A nonterminal without its positions, or the complex category that it stands for.
    pub fn category(&mut self, goal: Cell) -> Cell {
        match self.terms.as_compound(strip_module(&self.terms, Atom::USER, goal).1) {
            Some((functor, args)) if positions::fit(args.len()) => {
                let arguments = positions::own(args).to_vec();
                let symbol = self.terms.callable(functor.name(), &arguments);
                self.formats.label(&self.terms, symbol).map_or(symbol, |(category, _)| category)
            }
            _ => goal,
        }
    }

    /// The name of a category that has no arguments, as a grammar in NLTK's notation writes it.
    pub fn plain_name(&self, category: Cell) -> Option<String> {
        let name = self.terms.name(self.terms.as_atom(category)?);
        let is_plain = name.chars().all(|it| it.is_alphanumeric() || "_-/^<>".contains(it));
        (is_plain && !name.is_empty()).then(|| clipped(name))
    }

    pub fn is_list(&self, term: Cell) -> bool {
        self.terms.deref(term) == Cell::NIL || self.terms.args_of::<2>(term, Atom::CONS).is_some()
    }

    /// If a working goal calls a grammar rule on known words: its symbol, and those words.
    pub fn phrase(&mut self, goal: Cell) -> Result<Option<(Cell, String)>, Stop> {
        const LONGEST: usize = 200;
        let callee = self.callee(goal);
        let reads = |pred: PredId| {
            self.program[pred].has_grammar_rules || self.mode.parsing && self.is_constituent(pred)
        };
        let callee = callee.filter(|&(pred, _)| reads(pred));
        let Some(mut positions) = callee.and_then(|(_, args)| positions::of(&args)) else {
            return Ok(None);
        };
        self.store_all(&mut positions)?;
        let ([mut from, to], mut words) = (positions, Vec::new());
        while from != to && words.len() < LONGEST {
            let Some([word, rest]) = self.terms.args_of(from, Atom::CONS) else { return Ok(None) };
            words.push(word);
            from = rest;
        }
        let end = if from == to { words.len() } else { 0 };
        let (first, last) = match words.len() {
            ..=10 => (&words[..], &[][..]),
            length => (&words[..5], &words[(length - 3).min(end)..end]),
        };
        let is_text = self.witness.as_ref().is_some_and(|witness| witness.by_character);
        let [first, last] = [first, last].map(|words| {
            let words = words.iter().map(|&word| self.word(word, is_text));
            words.collect::<Vec<_>>().join(if is_text { "" } else { " " })
        });
        let text = if words.len() > 10 { format!("{first} ... {last}") } else { first };
        Ok(Some((self.category(goal), text)))
    }

    /// A word as a sentence would have it.
    pub fn word(&mut self, word: Cell, as_character: bool) -> String {
        let code = word.as_small_int().filter(|_| as_character).and_then(|it| it.try_into().ok());
        match (word.as_atom(), code.and_then(char::from_u32)) {
            (Some(atom), _) => clipped(self.terms.name(atom)),
            (_, Some(character)) => character.into(),
            _ => self.brief(word),
        }
    }

    /// Whether a goal calls a part of a grammar that is no category, as a name with `$` says.
    pub fn is_hidden(&self, goal: Cell) -> bool {
        let goal = self.terms.as_callable(strip_module(&self.terms, Atom::USER, goal).1);
        goal.is_some_and(|(functor, _)| self.terms.name(functor.name()).starts_with('$'))
    }

    /// Whether earlog wrote a clause, to stand for a rule in one of NLTK's formats.
    pub fn is_translated(&self, origin: Option<Origin>) -> bool {
        origin.is_some_and(|origin| {
            let source = self.program.source(origin.source);
            Format::of(&source.name).is_some() || source.name == COMBINATORS_SOURCE
        })
    }

    /// Whether the user wrote a predicate, or the rules that it stands for, under its name.
    pub fn is_own(&self, pred: PredId) -> bool {
        let predicate = &self.program[pred];
        let origin = predicate.clauses().first().and_then(|&id| self.program[id].origin);
        let system = self.system.as_ref().filter(|system| system.is_built_in);
        self.is_users(pred)
            && !self.terms.name(predicate.functor.name()).starts_with('$')
            && origin
                .is_none_or(|origin| self.program.source(origin.source).name != COMBINATORS_SOURCE)
            && system.is_none_or(|system| system.module != predicate.module)
    }

    /// The place and the text of a clause.
    pub fn cite(&self, origin: Option<Origin>) -> Option<Citation> {
        let place = self.program.place(origin?);
        let text = place.source.text.get(place.span.start..place.span.end)?;
        let words = clipped(text);
        let clause = words.split_whitespace().collect::<Vec<_>>().join(" ");
        Some(Citation { place: place.to_string(), clause })
    }
}

fn clipped(text: &str) -> String {
    match text.char_indices().nth(CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// The symbols in a term, or some number above `most`.
pub fn size_within(terms: &Terms, term: Cell, most: usize) -> usize {
    let (mut size, mut todo) = (0, smallvec::SmallVec::<[Cell; 16]>::from_slice(&[term]));
    while let Some(term) = todo.pop().filter(|_| size <= most) {
        let term = terms.deref(term);
        if term.is_pointer() && term.is_node() {
            size += 1;
            todo.extend(terms.node(term).1.iter().take(most + 1).copied());
        } else {
            size += terms.store.size(term);
        }
    }
    size
}

/// Each level takes a symbol from `budget`, which bounds the depth of this recursion.
fn sketch(terms: &mut Terms, term: Cell, budget: usize) -> Cell {
    let term = terms.deref(term);
    let is_box = term.is_node() && terms.header(term).is_box();
    let most = if is_box { SYMBOLS } else { budget };
    if size_within(terms, term, most) <= most {
        return term;
    }
    let gap = terms.atom("...");
    let Some((functor, args)) = terms.as_compound(term).filter(|_| budget > 1) else { return gap };
    if args.len() >= budget {
        let has_notation = functor.name() == Atom::CONS || terms.features(functor).is_some();
        return if has_notation { gap } else { terms.compound(functor.name(), &[gap]) };
    }
    // Small arguments take what they need, and the others share the rest.
    let mut args = args.to_vec();
    let mut needs: Vec<(usize, usize)> =
        args.iter().map(|&arg| size_within(terms, arg, budget)).zip(0..).collect();
    needs.sort_unstable();
    // Deep nesting is harder to read than a long list.
    let mut left =
        if functor == Functor::CONS { budget - 1 } else { (budget * 4 / 5).max(args.len()) };
    for (rank, (need, place)) in needs.into_iter().enumerate() {
        let share = need.min(left / (args.len() - rank));
        args[place] = sketch(terms, args[place], share);
        left -= share;
    }
    terms.compound(functor.name(), &args)
}
