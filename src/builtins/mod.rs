//! The predicates that are written in Rust. The rest are in `library/`.
//!
//! Each file opens with a table of its predicates, which [`crate::machine::builtin`] explains. Most
//! get only the terms, or a [`Call`]. Those in `control`, `bags` and `database` steer the search or
//! touch the tables, and get the machine. The loader, the deduction systems and the explanations
//! have tables of their own.
//!
//! A name that opens with `$` is a helper of the library, and not for programs to call.
//!
//! Invariants:
//! - What a built-in keeps between calls is a type of its own among the machine's parts.
//! - One that may run for long, or build something huge, asks the limits as it goes.

mod args;
mod atoms;
mod attributes;
mod bags;
mod chars;
mod control;
mod database;
mod environment;
mod fd;
mod features;
mod files;
mod flags;
mod format;
mod format_numbers;
mod globals;
mod guards;
mod input;
mod inspect;
pub mod journal;
mod linear;
mod order;
mod pieces;
mod places;
mod read;
mod references;
mod reflect;
mod sequences;
mod sort;
mod streams;
mod tables;
mod terms;
mod text;
mod typed;
mod write;
mod writing;

pub use files::check_access;
pub use flags::Arguments;
pub use places::HopPremises;
pub use writing::text_within_limits;

pub use control::{PARAMETER, factor};

use smallvec::SmallVec;

use crate::machine::Call;
use crate::machine::builtin::{Builtin, Reply};
use crate::term::Cell;

fn proceed_if(succeeded: bool) -> Reply {
    if succeeded { Reply::Proceed } else { Reply::Fail }
}

/// Lets a predicate written in Prolog finish the call, as only clauses can backtrack.
fn hand_over(call: &mut Call, name: &str, args: &[Cell]) -> Reply {
    let helper = call.program.resolve_name(call.terms, name, args.len());
    Reply::HandOver(helper, SmallVec::from_slice(args))
}

/// Unifies `term` with each of `solutions` in turn. Those that cannot match are left out, so
/// that the last one that does leaves no choice point.
fn one_of(call: &mut Call, term: Cell, solutions: &[Cell]) -> Reply {
    let mut matching = solutions.to_vec();
    matching.retain(|&solution| call.terms.tentatively(|terms| terms.unify(term, solution)));
    call.terms.work += solutions.len() as u64;
    match matching[..] {
        [] => Reply::Fail,
        [only] => proceed_if(call.terms.unify(term, only)),
        [first, ref rest @ ..] => {
            let rest = call.terms.list(rest);
            hand_over(call, "$one_of", &[rest, first, term])
        }
    }
}

/// The tables of all the files here.
pub const TABLES: &[&[Builtin]] = &[
    atoms::BUILTINS,
    attributes::BUILTINS,
    bags::BUILTINS,
    chars::BUILTINS,
    control::BUILTINS,
    database::BUILTINS,
    environment::BUILTINS,
    fd::BUILTINS,
    features::BUILTINS,
    files::BUILTINS,
    flags::BUILTINS,
    format::BUILTINS,
    globals::BUILTINS,
    guards::BUILTINS,
    input::BUILTINS,
    inspect::BUILTINS,
    linear::BUILTINS,
    order::BUILTINS,
    pieces::BUILTINS,
    places::BUILTINS,
    read::BUILTINS,
    references::BUILTINS,
    reflect::BUILTINS,
    sequences::BUILTINS,
    sort::BUILTINS,
    streams::BUILTINS,
    tables::BUILTINS,
    terms::BUILTINS,
    typed::BUILTINS,
    write::BUILTINS,
];
