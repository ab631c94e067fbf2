//! Prolog flags.
//!
//! A few steer the engine or describe it. Any other may be set, and is only remembered.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::globals::keep;
use super::{args, one_of};
use crate::machine::builtin::{Builtin, Outcome, Reply, nondet, privileged};
use crate::machine::{Call, Machine, Stop};
use crate::program::Nature::Effect;
use crate::program::strip_module;
use crate::syntax::{ModuleSyntax, Quotes};
use crate::term::{Atom, Cell, Functor, Record};

pub const BUILTINS: &[Builtin] = &[
    privileged("set_prolog_flag", 2, Effect, |m, a| change(m, a, set_flag)),
    privileged("create_prolog_flag", 3, Effect, |m, a| change(m, a, create_flag)),
    nondet("current_prolog_flag", 2, Effect, current_flag),
];

pub(super) const QUOTES: &[(&str, Quotes)] = &[
    ("codes", Quotes::Codes),
    ("chars", Quotes::Chars),
    ("atom", Quotes::Atom),
    ("string", Quotes::String),
];

/// The flags that the engine does not read.
#[derive(Default)]
struct OtherFlags(IndexMap<Atom, Record, FxBuildHasher>);

/// Whether the flag `unknown` says `warning`, which the engine takes as `fail`.
#[derive(Default)]
struct UnknownWarns(bool);

/// What the flags `argv` and `os_argv` hold, until a program sets them.
#[derive(Default)]
pub struct Arguments {
    pub script: Option<String>,
    pub words: Vec<String>,
}

/// Runs `set`. The flag `occurs_check` changes what the program means, so no table outlasts that.
fn change(m: &mut Machine, args: &[Cell], set: fn(&mut Call, &[Cell]) -> Outcome) -> Outcome {
    let version = m.program.version;
    let outcome = m.with_call(|call| set(call, args));
    if m.program.version != version {
        m.catch_up();
    }
    outcome
}

/// The flags that the engine knows, with their values now.
fn known_flags(call: &mut Call) -> Vec<(&'static str, Cell)> {
    let quotes = |now| QUOTES.iter().find(|(_, quotes)| *quotes == now).map_or("", |pair| pair.0);
    let dialect = format!("{:?}", call.parts.get_mut::<ModuleSyntax>().dialect).to_lowercase();
    let unknown = match call.parts.get_mut() {
        UnknownWarns(true) => "warning",
        _ if call.flags.unknown_fails => "fail",
        _ => "error",
    };
    let words = [
        ("bounded", "false"),
        ("integer_rounding_function", "toward_zero"),
        ("char_conversion", "false"),
        ("dialect", dialect.as_str()),
        ("earlog", "true"),
        ("double_quotes", quotes(call.syntax.double_quotes)),
        ("back_quotes", quotes(call.syntax.back_quotes)),
        ("unknown", unknown),
        ("occurs_check", if call.terms.occurs_check { "true" } else { "false" }),
    ];
    let numbers = [
        ("max_integer", i64::MAX),
        ("min_integer", i64::MIN),
        ("max_tagged_integer", Cell::MAX_INT),
        ("min_tagged_integer", Cell::MIN_INT),
        ("max_arity", Functor::MAX_ARITY as i64),
        ("stack_limit", call.flags.stack_limit as i64),
    ];
    let mut flags = words.map(|(name, word)| (name, call.terms.atom(word))).to_vec();
    flags.extend(numbers.map(|(name, number)| (name, call.terms.int(number))));
    flags
}

fn argument_flags(call: &mut Call) -> Vec<(&'static str, Cell)> {
    let Arguments { script, words } = call.parts.get_mut();
    let words: Vec<Cell> = words.iter().map(|word| call.terms.atom(word)).collect();
    let (script, argv) = (script.as_deref().unwrap_or("earlog"), call.terms.list(&words));
    let script = call.terms.atom(script);
    let mut flags = vec![("argv", argv), ("os_argv", call.terms.list_with_tail(&[script], argv))];
    let set = &call.parts.get_mut::<OtherFlags>().0;
    flags.retain(|(name, _)| !set.contains_key(&call.terms.symbols.intern(name)));
    flags
}

fn current_flag(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    args::optional(call.terms, args[0], args::word)?;
    let mut pairs = Vec::new();
    for (name, value) in known_flags(call).into_iter().chain(argument_flags(call)) {
        let name = call.terms.atom(name);
        pairs.push(call.terms.compound(Atom::MINUS, &[name, value]));
    }
    let OtherFlags(others) = call.parts.get_mut();
    let debug = call.terms.symbols.intern("debug");
    if !others.contains_key(&debug) {
        pairs.push(call.terms.compound(Atom::MINUS, &[debug.into(), Atom::FALSE.into()]));
    }
    for (&name, value) in &*others {
        let value = call.terms.recall(value);
        pairs.push(call.terms.compound(Atom::MINUS, &[name.into(), value]));
    }
    // ISO calls the values of its two switches `on` and `off`.
    let word = |term| call.terms.as_atom(term).map(|atom| call.terms.name(atom));
    let value = match (word(args[0]), word(args[1])) {
        (Some("debug" | "char_conversion"), Some("on")) => Atom::TRUE.into(),
        (Some("debug" | "char_conversion"), Some("off")) => Atom::FALSE.into(),
        _ => args[1],
    };
    let wanted = call.terms.compound(Atom::MINUS, &[args[0], value]);
    Ok(one_of(call, wanted, &pairs))
}

fn set_flag(call: &mut Call, args: &[Cell]) -> Outcome {
    const UNKNOWN_FAILS: &[(&str, bool)] = &[("error", false), ("fail", true), ("warning", true)];
    const CHECKS: &[(&str, bool)] = &[("false", false), ("true", true), ("error", true)];
    let flag = strip_module(call.terms, Atom::USER, args[0]).1;
    let (name, value) = (args::word(call.terms, flag)?, call.terms.deref(args[1]));
    let terms = &mut *call.terms;
    match name.as_str() {
        _ if value.is_var() => return Err(terms.instantiation_error().into()),
        "double_quotes" => call.syntax.double_quotes = args::choice(terms, value, &name, QUOTES)?,
        "back_quotes" => call.syntax.back_quotes = args::choice(terms, value, &name, QUOTES)?,
        "unknown" => {
            call.flags.unknown_fails = args::choice(terms, value, &name, UNKNOWN_FAILS)?;
            *call.parts.get_mut() = UnknownWarns(value == terms.atom("warning"));
        }
        "char_conversion" if !args::boolean(terms, value)? => {}
        "debug" => {
            let truth = if args::boolean(terms, value)? { Atom::TRUE } else { Atom::FALSE };
            remember(call, &name, truth.into());
        }
        "stack_limit" => call.flags.stack_limit = args::size(terms, value)? as u64,
        "occurs_check" => {
            call.program.declared.occurs_check = Some(args::choice(terms, value, &name, CHECKS)?);
            call.program.changed();
        }
        _ => {
            if known_flags(call).iter().any(|&(known, _)| known == name) {
                return Err(call.terms.permission_error("modify", "flag", flag).into());
            }
            remember(call, &name, value);
        }
    }
    Ok(true)
}

fn remember(call: &mut Call, name: &str, value: Cell) {
    let (name, value) = (call.terms.symbols.intern(name), keep(call, value));
    call.parts.get_mut::<OtherFlags>().0.insert(name, value);
}

fn create_flag(call: &mut Call, args: &[Cell]) -> Outcome {
    let exists =
        call.parts.get_mut::<OtherFlags>().0.contains_key(&call.terms.expect_atom(args[0])?);
    for (name, value) in args::options(call.terms, args[2])? {
        if name == "keep" && args::boolean(call.terms, value)? && exists {
            return Ok(true);
        }
    }
    set_flag(call, args)
}
