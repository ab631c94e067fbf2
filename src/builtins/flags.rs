//! Prolog flags.
//!
//! A few steer the engine or describe it. Any other may be set, and is only remembered.

use super::globals::keep;
use super::{Builtin, Outcome, args, control, det, one_of};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Effect;
use crate::program::strip_module;
use crate::syntax::Quotes;
use crate::term::{Atom, Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    det("set_prolog_flag", 2, Effect, set_flag),
    det("create_prolog_flag", 3, Effect, create_flag),
    control("current_prolog_flag", 2, Effect, current_flag),
];

pub(super) const QUOTES: &[(&str, Quotes)] = &[
    ("codes", Quotes::Codes),
    ("chars", Quotes::Chars),
    ("atom", Quotes::Atom),
    ("string", Quotes::String),
];

/// The flags that the engine knows, with their values now.
fn known_flags(m: &mut Machine) -> Vec<(&'static str, Cell)> {
    let quotes = |now| QUOTES.iter().find(|(_, quotes)| *quotes == now).map_or("", |pair| pair.0);
    let dialect = format!("{:?}", m.loader.dialect).to_lowercase();
    let words = [
        ("bounded", "false"),
        ("integer_rounding_function", "toward_zero"),
        ("char_conversion", "false"),
        ("dialect", dialect.as_str()),
        ("earlog", "true"),
        ("double_quotes", quotes(m.syntax.double_quotes)),
        ("back_quotes", quotes(m.syntax.back_quotes)),
        ("unknown", if m.flags.unknown_fails { "fail" } else { "error" }),
        ("occurs_check", if m.terms.occurs_check { "true" } else { "false" }),
    ];
    let numbers = [
        ("max_integer", i64::MAX),
        ("min_integer", i64::MIN),
        ("max_tagged_integer", Cell::MAX_INT),
        ("min_tagged_integer", Cell::MIN_INT),
        ("max_arity", Functor::MAX_ARITY as i64),
        ("stack_limit", m.flags.stack_limit as i64),
    ];
    let mut flags = words.map(|(name, word)| (name, m.terms.atom(word))).to_vec();
    flags.extend(numbers.map(|(name, number)| (name, m.terms.int(number))));
    flags
}

fn current_flag(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    args::optional(&mut m.terms, args[0], args::word)?;
    let mut pairs = Vec::new();
    for (name, value) in known_flags(m) {
        let name = m.terms.atom(name);
        pairs.push(m.terms.compound(Atom::MINUS, &[name, value]));
    }
    for (&name, value) in &m.globals.flags {
        let value = m.terms.recall(value);
        pairs.push(m.terms.compound(Atom::MINUS, &[name.into(), value]));
    }
    let wanted = m.terms.compound(Atom::MINUS, args);
    Ok(one_of(m, wanted, &pairs))
}

fn set_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    const UNKNOWN_FAILS: &[(&str, bool)] = &[("error", false), ("fail", true), ("warning", true)];
    const CHECKS: &[(&str, bool)] = &[("false", false), ("true", true), ("error", true)];
    let flag = strip_module(&m.terms, Atom::USER, args[0]).1;
    let (name, value) = (args::word(&mut m.terms, flag)?, m.terms.deref(args[1]));
    let terms = &mut m.terms;
    match name.as_str() {
        _ if value.is_var() => return Err(terms.instantiation_error().into()),
        "double_quotes" => m.syntax.double_quotes = args::choice(terms, value, &name, QUOTES)?,
        "back_quotes" => m.syntax.back_quotes = args::choice(terms, value, &name, QUOTES)?,
        "unknown" => m.flags.unknown_fails = args::choice(terms, value, &name, UNKNOWN_FAILS)?,
        "stack_limit" => m.flags.stack_limit = args::size(terms, value)? as u64,
        "occurs_check" => {
            m.program.declared.occurs_check = Some(args::choice(terms, value, &name, CHECKS)?);
            m.program.changed();
            m.catch_up();
        }
        _ => match known_flags(m).into_iter().find(|&(known, _)| known == name) {
            Some((_, now)) if now == value => {}
            Some(_) => return Err(m.terms.permission_error("modify", "flag", flag).into()),
            None => {
                let (name, value) = (m.terms.symbols.intern(&name), keep(m, value));
                m.globals.flags.insert(name, value);
            }
        },
    }
    Ok(true)
}

fn create_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let exists = m.globals.flags.contains_key(&m.terms.expect_atom(args[0])?);
    for (name, value) in args::options(&mut m.terms, args[2])? {
        if name == "keep" && args::boolean(&mut m.terms, value)? && exists {
            return Ok(true);
        }
    }
    set_flag(m, args)
}
