//! Calls to predicates that have no clauses, and declarations of them.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::calls::{callees, mention};
use crate::load::Loader;
use crate::machine::Machine;
use crate::program::{ClauseId, Definition, PredId, indicator, positions, strip_module};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Functor};

/// Each suggestion looks at every predicate, so a program that lacks more gets none for the rest.
const MOST_SUGGESTIONS: usize = 200;

pub fn warnings(machine: &mut Machine, own: &[PredId]) -> Vec<Diagnostic> {
    let mut rules: Vec<ClauseId> =
        own.iter().flat_map(|&pred| machine.program[pred].clauses()).copied().collect();
    rules.retain(|&id| !machine.program[id].is_fact());
    rules.sort();
    let asserted = asserted(machine, &rules);
    let mut callers: IndexMap<PredId, Vec<ClauseId>> = IndexMap::new();
    for id in rules {
        for callee in callees(machine, id) {
            if is_missing(machine, callee, &asserted) {
                callers.entry(callee).or_default().push(id);
            }
        }
    }
    let mut warnings = Vec::new();
    for (&pred, calls) in &callers {
        warnings.push((pred, undefined_call(machine, pred, calls)));
    }
    for &(pred, origin) in &Loader::of(machine).declarations {
        if is_missing(machine, pred, &asserted) && !callers.contains_key(&pred) {
            let name = machine.program[pred].indicator(&machine.terms);
            let warning = Diagnostic::warning(format!("`{name}` is declared, but has no clauses"));
            warnings.push((pred, warning.at(machine.program.place(origin))));
        }
    }
    let suggest = |(number, (pred, warning)): (usize, (PredId, Diagnostic))| {
        let functor = machine.program[pred].functor;
        let help = (number < MOST_SUGGESTIONS)
            .then(|| machine.program.near_miss(&mut machine.terms, functor))
            .flatten();
        help.into_iter().fold(warning, Diagnostic::help)
    };
    warnings.into_iter().enumerate().map(suggest).collect()
}

fn is_missing(machine: &Machine, pred: PredId, asserted: &FxHashSet<Functor>) -> bool {
    let predicate = &machine.program[pred];
    let is_empty = match &predicate.definition {
        Definition::Undefined => {
            machine.program.lookup(predicate.module, predicate.functor).is_none()
        }
        Definition::Static(clauses) => clauses.is_empty() && !predicate.multifile,
        Definition::Dynamic(_) | Definition::Builtin(..) => false,
    };
    is_empty && !asserted.contains(&predicate.functor)
}

fn undefined_call(machine: &Machine, pred: PredId, calls: &[ClauseId]) -> Diagnostic {
    let predicate = &machine.program[pred];
    let mention = mention(machine, calls[0], machine.terms.name(predicate.functor.name()));
    let is_nonterminal = mention.as_ref().is_some_and(|mention| mention.is_nonterminal)
        && positions::fit(predicate.functor.arity());
    let name = predicate.indicator_as(&machine.terms, is_nonterminal);
    let mut warning = Diagnostic::warning(if is_nonterminal {
        format!("the nonterminal `{name}` is undefined: it has no rules")
    } else {
        format!("the predicate `{name}` is undefined")
    });
    if calls.len() > 1 {
        warning = warning.note(format!("this is the first of {} calls", calls.len()));
    }
    mention.into_iter().map(|mention| mention.place).fold(warning, Diagnostic::at)
}

/// The predicates that some clause would create if it ran.
fn asserted(machine: &mut Machine, rules: &[ClauseId]) -> FxHashSet<Functor> {
    let mut todo: Vec<Cell> = rules.iter().map(|&id| machine.program[id].body).collect();
    let (mut seen, mut found) = (FxHashSet::default(), FxHashSet::default());
    let terms = &mut machine.terms;
    while let Some(term) = todo.pop() {
        let Some((functor, args)) = terms.as_compound(term).filter(|_| seen.insert(term)) else {
            continue;
        };
        todo.extend(args);
        let Some(&first) = args.first() else { continue };
        let subject = strip_module(terms, Atom::USER, first).1;
        match terms.name(functor.name()) {
            "assert" | "asserta" | "assertz" | "retractall" => {
                let head = terms.args_of(subject, Atom::NECK).map_or(subject, |[head, _]| head);
                let head = strip_module(terms, Atom::USER, head).1;
                found.extend(terms.as_callable(head).map(|(functor, _)| functor));
            }
            "dynamic" => {
                let mut listed = terms.list_items(subject).0;
                listed.extend(terms.operands(subject, Atom::COMMA));
                found.extend(listed.into_iter().filter_map(|item| indicator(terms, item).ok()));
            }
            _ => {}
        }
    }
    found
}
