//! Whether the program, if it is a grammar, is offline parsable.

use crate::load::Loader;
use crate::machine::Machine;
use crate::program::{PredId, positions, strip_module};
use crate::term::Atom;

/// What the context-free skeleton of a grammar shows (Pereira & Warren 1983, §7).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsability {
    /// Nonterminals of which each derives just the next, and the last the first. There are none
    /// if the grammar is offline parsable.
    pub cycle: Vec<CycleStep>,
}

/// A nonterminal that derives just itself.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CycleStep {
    /// Its indicator, such as `np//1`.
    pub nonterminal: String,
    /// `FILE:LINE` of the rule that leads to the next.
    pub source: Option<String>,
}

pub fn parsability(machine: &mut Machine) -> Option<Parsability> {
    let named = declared_start(machine).or(Loader::of(machine).first_rule);
    let first = named.or(Loader::of(machine).first_clause)?;
    let Machine { program, terms, .. } = machine;
    let verdict = program.offline_parsability(terms, first);
    let steps = verdict.cycle.into_iter().map(|(pred, clause)| CycleStep {
        nonterminal: program[pred].indicator(terms),
        source: program[clause].origin.map(|origin| program.place(origin).to_string()),
    });
    (named.is_some() || verdict.looks_like_grammar).then(|| Parsability { cycle: steps.collect() })
}

fn declared_start(machine: &mut Machine) -> Option<PredId> {
    let Machine { program, terms, .. } = machine;
    let (module, symbol) = strip_module(terms, Atom::USER, program.start_symbol?);
    let functor = terms.as_callable(symbol)?.0;
    Some(program.resolve(terms, module, positions::added_to(functor)))
}
