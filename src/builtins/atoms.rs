//! Converting between atoms, strings, numbers and lists, and changing letter case.

use super::{args, text};
use crate::machine::builtin::{Builtin, Outcome, Reply, det, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::Pure;
use crate::syntax::{Quotes as Form, read_number};
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det("atom_length", 2, Pure, length),
    det("string_length", 2, Pure, length),
    det("atom_chars", 2, Pure, |call, a| spell_atom(call, a, Form::Chars)),
    det("atom_codes", 2, Pure, |call, a| spell_atom(call, a, Form::Codes)),
    det("number_chars", 2, Pure, |call, a| spell_number(call, a, Form::Chars)),
    det("number_codes", 2, Pure, |call, a| spell_number(call, a, Form::Codes)),
    det("string_chars", 2, Pure, |call, a| spell_string(call, a, Form::Chars)),
    det("string_codes", 2, Pure, |call, a| spell_string(call, a, Form::Codes)),
    det("atom_string", 2, Pure, |call, a| convert(call, (a[0], Form::Atom), (a[1], Form::String))),
    det("text_to_string", 2, Pure, text_to_string),
    det("char_code", 2, Pure, char_code),
    nondet("string_code", 3, Pure, string_code),
    det("atom_number", 2, Pure, atom_number),
    det("number_string", 2, Pure, number_string),
    det("name", 2, Pure, name),
    det("upcase_atom", 2, Pure, |call, a| recase(call, a, Form::Atom, to_upper)),
    det("downcase_atom", 2, Pure, |call, a| recase(call, a, Form::Atom, to_lower)),
    det("string_upper", 2, Pure, |call, a| recase(call, a, Form::String, to_upper)),
    det("string_lower", 2, Pure, |call, a| recase(call, a, Form::String, to_lower)),
];

fn length(call: &mut Call, args: &[Cell]) -> Outcome {
    let length = text::of_any(call, args[0])?.chars().count();
    args::optional(call.terms, args[1], args::integer)?;
    Ok(call.terms.unify(args[1], Cell::count(length)))
}

fn spell_atom(call: &mut Call, args: &[Cell], form: Form) -> Outcome {
    if call.terms.is_var(args[0]) {
        let spelling = text::of_list(call, args[1])?;
        return text::unify(call, args[0], Form::Atom, &spelling);
    }
    let name = text::expect_atomic(call, args[0], "atom")?;
    text::agree(call, args[1], form, &name)
}

fn spell_string(call: &mut Call, args: &[Cell], form: Form) -> Outcome {
    if call.terms.is_var(args[0]) {
        let spelling = text::of_list(call, args[1])?;
        return text::unify(call, args[0], Form::String, &spelling);
    }
    let string = text::of_any(call, args[0])?;
    text::agree(call, args[1], form, &string)
}

/// A number has many spellings, so a complete one is read rather than compared.
fn spell_number(call: &mut Call, args: &[Cell], form: Form) -> Outcome {
    let is_number = call.terms.as_number(args[0]).is_some();
    if !is_number && !call.terms.is_var(args[0]) {
        return Err(call.terms.type_error("number", args[0]).into());
    } else if is_number && call.terms.first_variable(args[1]).is_some() {
        return spell_atom(call, args, form);
    }
    let spelling = text::of_list(call, args[1])?;
    let number = number_from(call, spelling.trim_start())
        .ok_or_else(|| call.terms.formal("syntax_error", &["illegal_number"], &[]))?;
    Ok(call.terms.unify(args[0], number))
}

fn number_from(call: &mut Call, spelling: &str) -> Option<Cell> {
    read_number(spelling).map(|number| call.terms.number_term(&number))
}

/// Converts whichever side is bound to the form of the other.
fn convert(call: &mut Call, left: (Cell, Form), right: (Cell, Form)) -> Outcome {
    let (from, (to, form)) =
        if call.terms.is_var(left.0) { (right.0, left) } else { (left.0, right) };
    let given = text::of_any(call, from)?;
    text::agree(call, to, form, &given)
}

fn text_to_string(call: &mut Call, args: &[Cell]) -> Outcome {
    if call.terms.as_number(args[0]).is_some() {
        return Err(call.terms.type_error("text", args[0]).into());
    }
    let given = text::of_any(call, args[0])?;
    text::unify(call, args[1], Form::String, &given)
}

fn char_code(call: &mut Call, args: &[Cell]) -> Outcome {
    if let Some(c) = args::optional(call.terms, args[0], text::character)? {
        args::optional(call.terms, args[1], args::integer)?;
        return Ok(call.terms.unify(args[1], Cell::count(c as usize)));
    }
    args::integer(call.terms, args[1])?;
    let c = text::code(call.terms, args[1])?;
    let atom = text::element(call.terms, Form::Chars, c);
    Ok(call.terms.unify(args[0], atom))
}

fn string_code(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let string = text::of_any(call, args[1])?;
    if call.terms.is_var(args[0]) {
        return Ok(super::hand_over(call, "$each_code", args));
    }
    let index = args::size(call.terms, args[0])?.checked_sub(1);
    let found = index.and_then(|index| string.chars().nth(index));
    Ok(super::proceed_if(found.is_some_and(|c| call.terms.unify(args[2], Cell::count(c as usize)))))
}

fn atom_number(call: &mut Call, args: &[Cell]) -> Outcome {
    if call.terms.is_var(args[0]) {
        return number_as(call, args[1], args[0], Form::Atom);
    } else if call.terms.as_number(args[0]).is_some() {
        return Err(call.terms.type_error("atom", args[0]).into());
    }
    let spelling = text::expect_atomic(call, args[0], "atom")?;
    Ok(number_from(call, &spelling).is_some_and(|number| call.terms.unify(args[1], number)))
}

fn number_string(call: &mut Call, args: &[Cell]) -> Outcome {
    if call.terms.is_var(args[1]) {
        return number_as(call, args[0], args[1], Form::String);
    }
    let spelling = text::of_any(call, args[1])?;
    Ok(number_from(call, &spelling).is_some_and(|number| call.terms.unify(args[0], number)))
}

fn number_as(call: &mut Call, number: Cell, result: Cell, form: Form) -> Outcome {
    if call.terms.as_number(number).is_none() {
        return Err(call.terms.type_error("number", number).into());
    }
    convert(call, (number, form), (result, form))
}

fn name(call: &mut Call, args: &[Cell]) -> Outcome {
    if !call.terms.is_var(args[0]) {
        return spell_atom(call, args, Form::Codes);
    }
    let spelling = text::of_list(call, args[1])?;
    let value = number_from(call, &spelling).unwrap_or_else(|| call.terms.atom(&spelling));
    Ok(call.terms.unify(args[0], value))
}

fn recase(call: &mut Call, args: &[Cell], form: Form, change: fn(char) -> char) -> Outcome {
    let given = text::expect_atomic(call, args[0], "atomic")?;
    text::agree(call, args[1], form, &given.chars().map(change).collect::<String>())
}

/// The capital of a letter. One such as `ß`, whose capital is two letters, stays as it is.
pub fn to_upper(c: char) -> char {
    let mut capital = c.to_uppercase();
    if capital.len() == 1 { capital.next().unwrap_or(c) } else { c }
}

pub fn to_lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}
