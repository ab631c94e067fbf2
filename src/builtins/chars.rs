//! `char_type/2` and `code_type/2`.

use super::atoms::{to_lower, to_upper};
use super::{args, one_of, proceed_if, text};
use crate::machine::builtin::{Builtin, Reply, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::Pure;
use crate::syntax::{Quotes as Form, chars};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    nondet("char_type", 2, Pure, |call, a| classify(call, a, Form::Chars)),
    nondet("code_type", 2, Pure, |call, a| classify(call, a, Form::Codes)),
];

#[derive(Clone, Copy)]
enum Class {
    /// `Name`.
    Plain(fn(char) -> bool),
    /// `Name(Weight)`.
    Weighted(u32),
    /// `Name(Other)`, for another character.
    Paired(fn(char) -> Option<char>),
    /// As `Paired`, for a change of case that holds of every character: `Other` is the first
    /// function of the character, or the character is the second function of `Other`.
    Recased(fn(char) -> char, fn(char) -> char),
}

const CLASSES: &[(&str, Class)] = &[
    ("alnum", Class::Plain(char::is_alphanumeric)),
    ("alpha", Class::Plain(char::is_alphabetic)),
    ("csym", Class::Plain(|c| c.is_alphanumeric() || c == '_')),
    ("csymf", Class::Plain(|c| c.is_alphabetic() || c == '_')),
    ("prolog_var_start", Class::Plain(chars::starts_variable)),
    ("prolog_atom_start", Class::Plain(chars::starts_word)),
    ("prolog_identifier_continue", Class::Plain(chars::continues_word)),
    ("prolog_symbol", Class::Plain(chars::is_symbol)),
    ("ascii", Class::Plain(|c| c.is_ascii())),
    ("white", Class::Plain(|c| c == ' ' || c == '\t')),
    ("cntrl", Class::Plain(char::is_control)),
    ("digit", Class::Plain(|c| c.is_ascii_digit())),
    ("space", Class::Plain(char::is_whitespace)),
    ("print", Class::Plain(|c| !c.is_control())),
    ("graph", Class::Plain(is_graphic)),
    ("lower", Class::Plain(char::is_lowercase)),
    ("upper", Class::Plain(char::is_uppercase)),
    ("punct", Class::Plain(|c| is_graphic(c) && !c.is_alphanumeric())),
    ("end_of_line", Class::Plain(|c| ('\n'..='\r').contains(&c))),
    ("newline", Class::Plain(|c| c == '\n')),
    ("period", Class::Plain(|c| ".!?".contains(c))),
    ("quote", Class::Plain(|c| "'\"`".contains(c))),
    ("end_of_file", Class::Plain(|_| false)),
    ("lower", Class::Paired(|c| c.is_lowercase().then(|| to_upper(c)))),
    ("upper", Class::Paired(|c| c.is_uppercase().then(|| to_lower(c)))),
    ("paren", Class::Paired(|c| ")]}".chars().nth("([{".find(c)?))),
    ("to_lower", Class::Recased(to_upper, to_lower)),
    ("to_upper", Class::Recased(to_lower, to_upper)),
    ("digit", Class::Weighted(10)),
    ("xdigit", Class::Weighted(16)),
];

fn is_graphic(c: char) -> bool {
    !c.is_control() && !c.is_whitespace()
}

/// An unbound character ranges over Latin-1, or over the counterparts of a given one.
const ENUMERATED: std::ops::RangeInclusive<char> = '\0'..='\u{ff}';

fn classify(call: &mut Call, args: &[Cell], form: Form) -> Result<Reply, Stop> {
    // A tokeniser asks this of every character, so it is settled with no list of solutions.
    if let Some(name) = call.terms.as_atom(args[1]).map(|name| call.terms.name(name))
        && let Some(code) = call.terms.deref(args[0]).as_small_int()
        && let Some(c) = u32::try_from(code).ok().and_then(char::from_u32)
        && name != "end_of_file"
        && let Some((_, Class::Plain(test))) = CLASSES.iter().find(|class| class.0 == name)
    {
        return Ok(proceed_if(test(c)));
    }
    let (classes, other) = classes_named(call, args[1])?;
    let end = if form == Form::Codes { call.terms.int(-1) } else { call.terms.atom("end_of_file") };
    if call.terms.deref(args[0]) == end || matches!(classes[..], [("end_of_file", _)]) {
        let name = call.terms.atom("end_of_file");
        return Ok(proceed_if(call.terms.unify(args[0], end) && call.terms.unify(args[1], name)));
    }
    let given = args::optional(call.terms, args[0], text::character_or_code)?;
    let candidates: Vec<char> = match (given, other, classes[0].1) {
        (Some(c), ..) => vec![c],
        (None, Some(other), Class::Recased(_, back)) => vec![back(other)],
        (None, Some(other), _) => {
            let counterparts = [to_lower(other), to_upper(other)].into_iter();
            ENUMERATED
                .chain(counterparts.filter(|c| *c != other && !ENUMERATED.contains(c)))
                .collect()
        }
        (None, None, _) => ENUMERATED.collect(),
    };
    let mut solutions = Vec::new();
    for c in candidates {
        for &class in &classes {
            let Some(kind) = membership(call, c, class, other, form) else { continue };
            let subject = given.map_or_else(|| text::element(call.terms, form, c), |_| args[0]);
            let kind = if other.is_some() { args[1] } else { kind };
            solutions.push(call.terms.compound(Atom::MINUS, &[subject, kind]));
        }
    }
    let pair = call.terms.compound(Atom::MINUS, args);
    Ok(one_of(call, pair, &solutions))
}

type Named = (&'static str, Class);

/// The classes that `kind` can stand for, and the other character in it, if it has one.
fn classes_named(call: &mut Call, kind: Cell) -> Result<(Vec<Named>, Option<char>), Stop> {
    if call.terms.is_var(kind) {
        return Ok((CLASSES.to_vec(), None));
    }
    let found = call.terms.as_callable(kind).and_then(|(functor, args)| {
        let arity = |class| usize::from(!matches!(class, Class::Plain(_)));
        let wanted = (call.terms.name(functor.name()), args.len());
        CLASSES.iter().find(|&&(name, class)| (name, arity(class)) == wanted)
    });
    let &named = found.ok_or_else(|| call.terms.type_error("char_type", kind))?;
    let other = match named.1 {
        Class::Paired(_) | Class::Recased(..) => {
            let other = call.terms.arg(kind, 0);
            args::optional(call.terms, other, text::character_or_code)?
        }
        _ => None,
    };
    Ok((vec![named], other))
}

/// The term that says how `c` belongs to a class, if it does so with `other` as its pair.
fn membership(
    call: &mut Call,
    c: char,
    (name, class): Named,
    other: Option<char>,
    form: Form,
) -> Option<Cell> {
    let pair = match class {
        Class::Plain(test) => return test(c).then(|| call.terms.atom(name)),
        Class::Weighted(radix) => {
            return Some(call.terms.build(name, &[Cell::count(c.to_digit(radix)? as usize)]));
        }
        Class::Paired(pair) => pair(c).filter(|&pair| other.is_none_or(|other| other == pair))?,
        Class::Recased(forth, _) if other.is_none() => forth(c),
        Class::Recased(_, back) => other.filter(|&other| back(other) == c)?,
    };
    let pair = text::element(call.terms, form, pair);
    Some(call.terms.build(name, &[pair]))
}
