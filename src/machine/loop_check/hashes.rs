//! Cheap signs that a call or an answer has been seen before.
//!
//! Each hash looks at a bounded part of its terms, and is the same for two variants. Equal hashes
//! are only ever a reason to look more closely.

use smallvec::SmallVec;

use crate::term::{Cell, Tag, Terms};

const VARIABLE: Cell = Cell::new(Tag::Var, 0);

/// A dereferenced term's outermost symbol. All variables are alike.
#[inline(always)]
pub fn symbol(terms: &Terms, term: Cell) -> Cell {
    if term.is_node() {
        terms.header(term).cell()
    } else if term.is_var() {
        VARIABLE
    } else {
        term
    }
}

/// A hash of the outermost symbols of `args`, and whether that is all there is to them.
#[inline(always)]
pub fn shallow(terms: &Terms, seed: u64, args: &[Cell]) -> (u64, bool) {
    let (mut hash, mut is_flat) = (seed, true);
    for &arg in args {
        let arg = terms.deref(arg);
        (hash, is_flat) = (Cell::hash_all(hash, &[symbol(terms, arg)]), is_flat && !arg.is_node());
    }
    (hash, is_flat)
}

/// A hash of the first few symbols of each argument.
pub fn of_answer(terms: &Terms, args: &[Cell]) -> u64 {
    const SYMBOLS: usize = 12;
    let mut hash = 0;
    // An argument that was given as a constant or a stored term is the same in every answer.
    for &arg in args.iter().filter(|arg| arg.is_pointer()) {
        let mut todo = SmallVec::<[Cell; 32]>::new();
        todo.push(arg);
        for _ in 0..SYMBOLS {
            let Some(term) = todo.pop().map(|term| terms.deref(term)) else { break };
            hash = Cell::hash_all(hash, &[symbol(terms, term)]);
            if term.is_node() {
                todo.extend(terms.node(term).1.iter().take(SYMBOLS).rev().copied());
            }
        }
    }
    hash
}

/// A hash of the whole of a small call. A term that was on the heap before the search began, and
/// so lies below the address `first_new`, is known by that address.
pub fn of_call(terms: &Terms, seed: u64, args: &[Cell], first_new: usize) -> Option<u64> {
    const SYMBOLS: usize = 48;
    let (mut hash, mut todo) = (seed, SmallVec::<[Cell; 32]>::from_slice(args));
    for _ in 0..SYMBOLS {
        let Some(term) = todo.pop().map(|term| terms.deref(term)) else { return Some(hash) };
        let is_new = term.is(Tag::Struct) && term.address() >= first_new;
        let part = if is_new || term.is_var() { symbol(terms, term) } else { term };
        hash = Cell::hash_all(hash, &[part]);
        if is_new {
            todo.extend(terms.node(term).1.iter().take(SYMBOLS).copied());
        }
    }
    None
}
