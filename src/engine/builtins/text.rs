//! Text in its four forms: atom, string, list of codes and list of characters.
//!
//! The built-ins on text work on Rust strings. This module takes terms there and back.

use super::{Outcome, args};
use crate::engine::{Machine, Stop};
use crate::syntax::{Quotes as Form, format_float};
use crate::term::{Cell, Formal, Number, Terms, View};

/// The text of an atom, a string or a number.
pub fn of_atomic(terms: &mut Terms, term: Cell) -> Option<String> {
    let text = match terms.view(term) {
        View::Atom(atom) => terms.name(atom).to_owned(),
        View::String(text) => text,
        View::Number(Number::Int(value)) => value.to_string(),
        View::Number(Number::Big(value)) => value.to_string(),
        View::Number(Number::Float(value)) => format_float(value),
        View::Var(_) | View::Compound(..) => return None,
    };
    terms.work += text.len() as u64;
    Some(text)
}

/// As [`of_atomic`], where anything else is an error about the type `kind`.
pub fn expect_atomic(terms: &mut Terms, term: Cell, kind: &str) -> Result<String, Formal> {
    of_atomic(terms, term).ok_or_else(|| terms.type_error(kind, term))
}

/// The text of a list of codes or characters, or of a string.
pub fn of_list(terms: &mut Terms, list: Cell) -> Result<String, Formal> {
    if let Some(text) = terms.as_string(list) {
        return Ok(text);
    }
    let items = terms.expect_list(list)?;
    terms.work += items.len() as u64;
    let has_codes = items.first().is_some_and(|&first| terms.as_number(first).is_some());
    let element = if has_codes { code } else { character };
    items.into_iter().map(|item| element(terms, item)).collect()
}

/// Text in any form. Here `[]` is the empty text.
pub fn of_any(terms: &mut Terms, term: Cell) -> Result<String, Formal> {
    if terms.walk_list(term, drop) == Cell::NIL {
        of_list(terms, term)
    } else {
        expect_atomic(terms, term, "text")
    }
}

/// The character that a code stands for.
pub fn code(terms: &mut Terms, term: Cell) -> Result<char, Formal> {
    let value = terms.deref(term).as_small_int().and_then(|value| u32::try_from(value).ok());
    value.and_then(char::from_u32).ok_or_else(|| terms.type_error("character_code", term))
}

/// The character of an atom or a string that has just one.
pub fn character(terms: &mut Terms, term: Cell) -> Result<char, Formal> {
    let only = match terms.view(term) {
        View::Atom(atom) => terms.name(atom).parse().ok(),
        View::String(text) => text.parse().ok(),
        _ => None,
    };
    only.ok_or_else(|| terms.type_error("character", term))
}

/// A character given in either way.
pub fn character_or_code(terms: &mut Terms, term: Cell) -> Result<char, Formal> {
    if args::integer(terms, term).is_ok() { code(terms, term) } else { character(terms, term) }
}

/// One element of a list of `form`: a code, or else an atom.
pub fn element(terms: &mut Terms, form: Form, c: char) -> Cell {
    match form {
        Form::Codes => Cell::count(c as usize),
        _ => terms.atom(c.encode_utf8(&mut [0; 4])),
    }
}

/// `text` as a term of the given form.
pub fn build(m: &mut Machine, form: Form, text: &str) -> Result<Cell, Stop> {
    build_with_tail(m, form, text, Cell::NIL)
}

/// As [`build`], where a list ends in `tail`.
pub fn build_with_tail(m: &mut Machine, form: Form, text: &str, tail: Cell) -> Result<Cell, Stop> {
    const CELLS_PER_ELEMENT: usize = 3;
    let is_list = matches!(form, Form::Codes | Form::Chars);
    m.make_room(if is_list { text.len() * CELLS_PER_ELEMENT } else { cells_for(text.len()) })?;
    Ok(match form {
        Form::Atom => m.terms.atom(text),
        Form::String => m.terms.string(text),
        Form::Codes | Form::Chars => {
            let items: Vec<Cell> = text.chars().map(|c| element(&mut m.terms, form, c)).collect();
            m.terms.list_with_tail(&items, tail)
        }
    })
}

/// The room that so many bytes of text take.
pub fn cells_for(bytes: usize) -> usize {
    bytes / size_of::<Cell>()
}

/// Unifies `term` with `text` in the given form.
pub fn unify(m: &mut Machine, term: Cell, form: Form, text: &str) -> Outcome {
    let value = build(m, form, text)?;
    Ok(m.terms.unify(term, value))
}

/// As [`unify`], except that a `term` that is already text may be in any form.
pub fn agree(m: &mut Machine, term: Cell, form: Form, text: &str) -> Outcome {
    if m.terms.is_var(term) {
        return unify(m, term, form, text);
    }
    match of_any(&mut m.terms, term) {
        Ok(given) if given == text => Ok(true),
        _ => unify(m, term, form, text),
    }
}
