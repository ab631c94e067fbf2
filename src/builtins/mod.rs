//! The predicates that are written in Rust. The rest are in `library/`.
//!
//! A built-in gets its arguments as they are, not yet dereferenced. It reports an ISO error by
//! returning the formal term, and the machine adds the built-in's name.

mod args;
mod atoms;
mod bags;
mod chars;
mod control;
mod database;
mod environment;
mod features;
mod files;
mod flags;
mod format;
mod format_numbers;
mod globals;
mod input;
mod inspect;
pub mod journal;
mod loading;
mod order;
mod pieces;
mod read;
mod reflect;
mod sequences;
mod sort;
mod streams;
mod systems;
mod terms;
mod text;
mod write;

pub use files::check_access;
pub use globals::Globals;

use crate::machine::builtin::{Builtin, Outcome, control, det};
use crate::machine::{Machine, Next, Stop};
use crate::term::Cell;

fn proceed_if(succeeded: bool) -> Next {
    if succeeded { Next::Proceed } else { Next::Fail }
}

/// Lets a predicate written in Prolog finish the call, as only clauses can backtrack.
fn hand_over(m: &mut Machine, name: &str, args: &[Cell]) -> Next {
    let helper = m.program.resolve_name(&mut m.terms, name, args.len());
    m.call_now(helper, args)
}

/// Unifies `term` with each of `solutions` in turn. Those that cannot match are left out, so
/// that the last one that does leaves no choice point.
fn one_of(m: &mut Machine, term: Cell, solutions: &[Cell]) -> Next {
    let mut matching = solutions.to_vec();
    matching.retain(|&solution| m.terms.tentatively(|terms| terms.unify(term, solution)));
    m.terms.work += solutions.len() as u64;
    match matching[..] {
        [] => Next::Fail,
        [only] => proceed_if(m.terms.unify(term, only)),
        [first, ref rest @ ..] => {
            let rest = m.terms.list(rest);
            hand_over(m, "$one_of", &[rest, first, term])
        }
    }
}

pub const TABLES: &[&[Builtin]] = &[
    atoms::BUILTINS,
    bags::BUILTINS,
    chars::BUILTINS,
    control::BUILTINS,
    database::BUILTINS,
    environment::BUILTINS,
    features::BUILTINS,
    files::BUILTINS,
    flags::BUILTINS,
    format::BUILTINS,
    globals::BUILTINS,
    input::BUILTINS,
    inspect::BUILTINS,
    loading::BUILTINS,
    order::BUILTINS,
    pieces::BUILTINS,
    read::BUILTINS,
    reflect::BUILTINS,
    sequences::BUILTINS,
    sort::BUILTINS,
    streams::BUILTINS,
    systems::BUILTINS,
    terms::BUILTINS,
    write::BUILTINS,
];
