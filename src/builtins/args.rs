//! Checks on arguments that many built-ins share, each with its ISO error.

use num_bigint::BigInt;

use crate::term::{Atom, Cell, Formal, Number, Terms, to_count};

/// An integer of any size.
pub fn big_integer(terms: &mut Terms, term: Cell) -> Result<BigInt, Formal> {
    let value = terms.as_number(term).and_then(|number| number.to_big());
    value.ok_or_else(|| terms.type_error("integer", term))
}

pub fn integer(terms: &mut Terms, term: Cell) -> Result<i64, Formal> {
    match terms.as_number(term) {
        Some(Number::Int(value)) => Ok(value),
        Some(Number::Big(_)) => Err(terms.formal("representation_error", &["int64_t"], &[])),
        _ => Err(terms.type_error("integer", term)),
    }
}

/// A position or a length.
pub fn size(terms: &mut Terms, term: Cell) -> Result<usize, Formal> {
    let value = integer(terms, term)?;
    to_count(value).ok_or_else(|| terms.domain_error("not_less_than_zero", term))
}

/// Applies `check` to an argument that may be left unbound.
pub fn optional<T>(
    terms: &mut Terms,
    term: Cell,
    check: fn(&mut Terms, Cell) -> Result<T, Formal>,
) -> Result<Option<T>, Formal> {
    if terms.is_var(term) { Ok(None) } else { check(terms, term).map(Some) }
}

/// The name of an atom.
pub fn word(terms: &mut Terms, term: Cell) -> Result<String, Formal> {
    let atom = terms.expect_atom(term)?;
    Ok(terms.name(atom).to_owned())
}

/// The value that `choices` gives to an atom.
pub fn choice<T: Copy>(
    terms: &mut Terms,
    term: Cell,
    domain: &str,
    choices: &[(&str, T)],
) -> Result<T, Formal> {
    let name = word(terms, term)?;
    let found = choices.iter().find(|(known, _)| *known == name);
    found.map(|&(_, value)| value).ok_or_else(|| terms.domain_error(domain, term))
}

pub fn boolean(terms: &mut Terms, term: Cell) -> Result<bool, Formal> {
    match terms.as_atom(term).map(|atom| terms.name(atom)) {
        Some("true" | "on") => Ok(true),
        Some("false" | "off") => Ok(false),
        _ => Err(terms.type_error("bool", term)),
    }
}

/// The names and values in a list of `Name(Value)` or `Name=Value`.
pub fn options(terms: &mut Terms, list: Cell) -> Result<Vec<(String, Cell)>, Formal> {
    let mut found = Vec::new();
    for option in terms.expect_list(list)? {
        found.push(match terms.as_compound(option) {
            Some((functor, &[value])) => (terms.name(functor.name()).to_owned(), value),
            Some((functor, &[name, value])) if functor.name() == Atom::EQUALS => {
                (word(terms, name)?, value)
            }
            _ => return Err(terms.type_error("option", option)),
        });
    }
    Ok(found)
}
