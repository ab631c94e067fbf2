//! Converting between atoms, strings, numbers and lists, and changing letter case.

use super::{Builtin, Outcome, args, det, text};
use crate::machine::Machine;
use crate::program::Nature::Pure;
use crate::syntax::{Quotes as Form, read_number};
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det("atom_length", 2, Pure, length),
    det("string_length", 2, Pure, length),
    det("atom_chars", 2, Pure, |m, a| spell_atom(m, a, Form::Chars)),
    det("atom_codes", 2, Pure, |m, a| spell_atom(m, a, Form::Codes)),
    det("number_chars", 2, Pure, |m, a| spell_number(m, a, Form::Chars)),
    det("number_codes", 2, Pure, |m, a| spell_number(m, a, Form::Codes)),
    det("string_chars", 2, Pure, |m, a| spell_string(m, a, Form::Chars)),
    det("string_codes", 2, Pure, |m, a| spell_string(m, a, Form::Codes)),
    det("atom_string", 2, Pure, |m, a| convert(m, (a[0], Form::Atom), (a[1], Form::String))),
    det("text_to_string", 2, Pure, text_to_string),
    det("char_code", 2, Pure, char_code),
    det("string_code", 3, Pure, string_code),
    det("atom_number", 2, Pure, atom_number),
    det("number_string", 2, Pure, number_string),
    det("name", 2, Pure, name),
    det("upcase_atom", 2, Pure, |m, a| recase(m, a, Form::Atom, to_upper)),
    det("downcase_atom", 2, Pure, |m, a| recase(m, a, Form::Atom, to_lower)),
    det("string_upper", 2, Pure, |m, a| recase(m, a, Form::String, to_upper)),
    det("string_lower", 2, Pure, |m, a| recase(m, a, Form::String, to_lower)),
];

fn length(m: &mut Machine, args: &[Cell]) -> Outcome {
    let length = text::of_any(m, args[0])?.chars().count();
    args::optional(&mut m.terms, args[1], args::integer)?;
    Ok(m.terms.unify(args[1], Cell::count(length)))
}

fn spell_atom(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    if m.terms.is_var(args[0]) {
        let spelling = text::of_list(m, args[1])?;
        return text::unify(m, args[0], Form::Atom, &spelling);
    }
    let name = text::expect_atomic(m, args[0], "atom")?;
    text::agree(m, args[1], form, &name)
}

fn spell_string(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    if m.terms.is_var(args[0]) {
        let spelling = text::of_list(m, args[1])?;
        return text::unify(m, args[0], Form::String, &spelling);
    }
    let string = text::of_any(m, args[0])?;
    text::agree(m, args[1], form, &string)
}

/// A number has many spellings, so a complete one is read rather than compared.
fn spell_number(m: &mut Machine, args: &[Cell], form: Form) -> Outcome {
    let is_number = m.terms.as_number(args[0]).is_some();
    if !is_number && !m.terms.is_var(args[0]) {
        return Err(m.terms.type_error("number", args[0]).into());
    } else if is_number && m.terms.first_variable(args[1]).is_some() {
        return spell_atom(m, args, form);
    }
    let spelling = text::of_list(m, args[1])?;
    let number = number_from(m, spelling.trim_start())
        .ok_or_else(|| m.terms.formal("syntax_error", &["illegal_number"], &[]))?;
    Ok(m.terms.unify(args[0], number))
}

fn number_from(m: &mut Machine, spelling: &str) -> Option<Cell> {
    read_number(spelling).map(|number| m.terms.number_term(&number))
}

/// Converts whichever side is bound to the form of the other.
fn convert(m: &mut Machine, left: (Cell, Form), right: (Cell, Form)) -> Outcome {
    let (from, (to, form)) = if m.terms.is_var(left.0) { (right.0, left) } else { (left.0, right) };
    let given = text::of_any(m, from)?;
    text::agree(m, to, form, &given)
}

fn text_to_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.terms.as_number(args[0]).is_some() {
        return Err(m.terms.type_error("text", args[0]).into());
    }
    let given = text::of_any(m, args[0])?;
    text::unify(m, args[1], Form::String, &given)
}

fn char_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(c) = args::optional(&mut m.terms, args[0], text::character)? {
        args::optional(&mut m.terms, args[1], args::integer)?;
        return Ok(m.terms.unify(args[1], Cell::count(c as usize)));
    }
    args::integer(&mut m.terms, args[1])?;
    let c = text::code(&mut m.terms, args[1])?;
    let atom = text::element(&mut m.terms, Form::Chars, c);
    Ok(m.terms.unify(args[0], atom))
}

fn string_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    let string = text::of_any(m, args[1])?;
    let index = args::size(&mut m.terms, args[0])?.checked_sub(1);
    let found = index.and_then(|index| string.chars().nth(index));
    Ok(found.is_some_and(|c| m.terms.unify(args[2], Cell::count(c as usize))))
}

fn atom_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.terms.is_var(args[0]) {
        return number_as(m, args[1], args[0], Form::Atom);
    } else if m.terms.as_number(args[0]).is_some() {
        return Err(m.terms.type_error("atom", args[0]).into());
    }
    let spelling = text::expect_atomic(m, args[0], "atom")?;
    Ok(number_from(m, &spelling).is_some_and(|number| m.terms.unify(args[1], number)))
}

fn number_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.terms.is_var(args[1]) {
        return number_as(m, args[0], args[1], Form::String);
    }
    let spelling = text::of_any(m, args[1])?;
    Ok(number_from(m, &spelling).is_some_and(|number| m.terms.unify(args[0], number)))
}

fn number_as(m: &mut Machine, number: Cell, result: Cell, form: Form) -> Outcome {
    if m.terms.as_number(number).is_none() {
        return Err(m.terms.type_error("number", number).into());
    }
    convert(m, (number, form), (result, form))
}

fn name(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !m.terms.is_var(args[0]) {
        return spell_atom(m, args, Form::Codes);
    }
    let spelling = text::of_list(m, args[1])?;
    let value = number_from(m, &spelling).unwrap_or_else(|| m.terms.atom(&spelling));
    Ok(m.terms.unify(args[0], value))
}

fn recase(m: &mut Machine, args: &[Cell], form: Form, change: fn(char) -> char) -> Outcome {
    let given = text::expect_atomic(m, args[0], "atomic")?;
    text::agree(m, args[1], form, &given.chars().map(change).collect::<String>())
}

/// The capital of a letter. One such as `ß`, whose capital is two letters, stays as it is.
pub fn to_upper(c: char) -> char {
    let mut capital = c.to_uppercase();
    if capital.len() == 1 { capital.next().unwrap_or(c) } else { c }
}

pub fn to_lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}
