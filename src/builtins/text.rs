//! Text in its four forms: atom, string, list of codes and list of characters.
//!
//! The built-ins on text work on Rust strings. This module takes terms there and back.

use super::args;
use super::writing::numeral;
use crate::machine::builtin::Outcome;
use crate::machine::{Call, Stop};
use crate::syntax::{Quotes as Form, bulk, format_float};
use crate::term::{Cell, Formal, Functor, Number, Terms, View};

/// The text of an atom, a string or a number.
pub fn of_atomic(call: &mut Call, term: Cell) -> Result<Option<String>, Stop> {
    make_room_to_copy(call, term)?;
    let text = match call.terms.view(term) {
        View::Atom(atom) => call.terms.name(atom).to_owned(),
        View::String(text) => text,
        View::Number(Number::Int(value)) => value.to_string(),
        View::Number(Number::Big(value)) => numeral(call, &value, 10)?,
        View::Number(Number::Fraction(value)) => {
            let (top, bottom) = value.parts();
            format!("{}r{}", numeral(call, &top, 10)?, numeral(call, &bottom, 10)?)
        }
        View::Number(Number::Float(value)) => format_float(value),
        View::Var(_) | View::Compound(..) => return Ok(None),
    };
    call.terms.work += text.len() as u64;
    Ok(Some(text))
}

/// There must also be room for what a built-in makes of the copy, before that becomes a term.
fn make_room_to_copy(call: &mut Call, term: Cell) -> Result<(), Stop> {
    call.make_room_aside(3 * bulk(call.terms, term))
}

/// As [`of_atomic`], where anything else is an error about the type `kind`.
pub fn expect_atomic(call: &mut Call, term: Cell, kind: &str) -> Result<String, Stop> {
    of_atomic(call, term)?.ok_or_else(|| call.terms.type_error(kind, term).into())
}

/// The text of a list of codes or characters, or of a string.
pub fn of_list(call: &mut Call, list: Cell) -> Result<String, Stop> {
    make_room_to_copy(call, list)?;
    let terms = &mut *call.terms;
    if let Some(text) = terms.as_string(list) {
        return Ok(text);
    }
    let items = terms.expect_list(list)?;
    terms.work += items.len() as u64;
    let has_codes = items.first().is_some_and(|&first| terms.as_number(first).is_some());
    let element = if has_codes { code } else { character };
    Ok(items.into_iter().map(|item| element(terms, item)).collect::<Result<_, _>>()?)
}

/// Text in any form. Here `[]` is the empty text.
pub fn of_any(call: &mut Call, term: Cell) -> Result<String, Stop> {
    if call.terms.walk_list(term, drop) == Cell::NIL {
        of_list(call, term)
    } else {
        expect_atomic(call, term, "text")
    }
}

/// As [`of_any`], where a term that is not text is no error.
pub fn if_any(call: &mut Call, term: Cell) -> Result<Option<String>, Stop> {
    match of_any(call, term) {
        Err(Stop::Error(_)) => Ok(None),
        text => text.map(Some),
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
pub fn build(call: &mut Call, form: Form, text: &str) -> Result<Cell, Stop> {
    build_with_tail(call, form, text, Cell::NIL)
}

/// As [`build`], where a list ends in `tail`.
pub fn build_with_tail(call: &mut Call, form: Form, text: &str, tail: Cell) -> Result<Cell, Stop> {
    const CELLS_PER_ELEMENT: usize = 3;
    let is_list = matches!(form, Form::Codes | Form::Chars);
    call.make_room(if is_list { text.len() * CELLS_PER_ELEMENT } else { cells_for(text.len()) })?;
    Ok(match form {
        Form::Atom => call.terms.atom(text),
        Form::String => call.terms.string(text),
        Form::Codes | Form::Chars => text.chars().rfold(tail, |rest, c| {
            let first = element(call.terms, form, c);
            call.terms.heap.new_pair(Functor::CONS, [first, rest])
        }),
    })
}

/// The room that so many bytes of text take.
pub fn cells_for(bytes: usize) -> usize {
    bytes / size_of::<Cell>()
}

/// Unifies `term` with `text` in the given form.
pub fn unify(call: &mut Call, term: Cell, form: Form, text: &str) -> Outcome {
    let value = build(call, form, text)?;
    Ok(call.terms.unify(term, value))
}

/// As [`unify`], except that a `term` that is already text may be in any form.
pub fn agree(call: &mut Call, term: Cell, form: Form, text: &str) -> Outcome {
    if call.terms.is_var(term) {
        return unify(call, term, form, text);
    }
    match if_any(call, term)? {
        Some(given) if given == text => Ok(true),
        _ => unify(call, term, form, text),
    }
}
