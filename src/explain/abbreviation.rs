//! Abbreviated terms, such as `p([a,b,c|...],f(...))`.
//!
//! A run that has gone wrong may hold terms of millions of symbols, or cyclic ones. An explanation
//! shows their tops, with `...` for the rest.
//!
//! Invariant: the time that this takes does not depend on the size of the term.

use rustc_hash::FxHashMap;

use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::program::strip_module;
use crate::syntax::{WriteOptions, variable_name};
use crate::term::{Atom, Cell, Functor, Terms};

/// The most symbols in an abbreviated term, and the most characters in its text.
const SYMBOLS: usize = 60;
const CHARACTERS: usize = 400;

/// A working or stored term, with `...` for parts that make it too long. Only for writing.
pub fn abbreviate(m: &mut Machine, term: Cell) -> Cell {
    // Most features are unbound, and are not written.
    let factor = if Loader::of(m).formats.has_complex_categories() { 10 } else { 1 };
    within_budget(&mut m.terms, term, factor * SYMBOLS)
}

/// The text of a term in an explanation. If `abridged`, it is cut off where it gets too long.
pub fn term_text(
    m: &mut Machine,
    term: Cell,
    names: Option<&FxHashMap<Cell, String>>,
    abridged: bool,
) -> Result<String, Stop> {
    let text = m.syntax.text(
        &mut m.terms,
        term,
        &WriteOptions { names, abridged, ..WriteOptions::writeq() },
    )?;
    Ok(if abridged { clipped(&text) } else { text })
}

/// The text of a working or stored term, abbreviated and without its module.
pub fn brief(m: &mut Machine, term: Cell) -> String {
    let term = abbreviate(m, strip_module(&m.terms, Atom::USER, term).1);
    let working = m.terms.variables(term).into_iter().filter(|var| var.is_ref());
    let names = working.zip((0..).map(variable_name)).collect();
    term_text(m, term, Some(&names), true).unwrap_or_else(|_| "...".to_owned())
}

/// A text, cut off where it gets too long.
pub fn clipped(text: &str) -> String {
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

/// A term cut down to about `budget` symbols. Each level uses up at least one, which bounds the
/// depth of this recursion.
fn within_budget(terms: &mut Terms, term: Cell, budget: usize) -> Cell {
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
        args[place] = within_budget(terms, args[place], share);
        left -= share;
    }
    terms.compound(functor.name(), &args)
}
