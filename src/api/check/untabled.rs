//! Left recursion that gets no table, because a table would change what it does.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::calls::{callees, mention};
use crate::machine::Machine;
use crate::program::{ClauseId, PredId, Recursion, has_cut};
use crate::syntax::{Diagnostic, Place};

/// What stands in the way of a table.
struct Obstacle {
    what: String,
    place: Option<Place>,
    remedy: &'static str,
}

/// The warning for `pred`, which has been analysed, if it calls for one.
pub fn warning(machine: &mut Machine, pred: PredId) -> Option<Diagnostic> {
    let summary = machine.program.summary(pred);
    // Recursion that takes an argument apart ends by itself, if that argument is given.
    let may_loop = summary.recursion == Recursion::Left && summary.shrinking.is_empty();
    if !may_loop
        || summary.is_pure()
        || machine.program[pred].table.is_some()
        || machine.program[pred].untabled
    {
        return None;
    }
    let Obstacle { what, place, remedy } = match summary.pruned_in {
        Some(clause) => pruning(machine, clause),
        None => effect(machine, pred)?,
    };
    let name = machine.program[pred].indicator(&machine.terms);
    let message = format!("`{name}` is left-recursive, but cannot be tabled because of {what}");
    let warning = Diagnostic::warning(message)
        .note("a call to it may never end")
        .help(format!("{remedy}, or declare `:- table {name}.` to table it all the same"));
    Some(place.into_iter().fold(warning, Diagnostic::at))
}

fn pruning(machine: &Machine, clause: ClauseId) -> Obstacle {
    let origin = machine.program[clause].origin;
    if has_cut(&machine.terms, machine.program[clause].body) {
        let place = mention(machine, clause, "!").map(|mention| mention.place);
        return Obstacle { what: "a cut".into(), place, remedy: "remove the cut" };
    }
    Obstacle {
        what: "a condition, negation or aggregate over its own recursion".into(),
        place: origin.map(|origin| machine.program.place(origin)),
        remedy: "move the recursive call out of it",
    }
}

/// The nearest call to a built-in with a side effect, found breadth first.
fn effect(machine: &mut Machine, root: PredId) -> Option<Obstacle> {
    let (mut queue, mut seen) = (VecDeque::from([root]), FxHashSet::from_iter([root]));
    while let Some(pred) = queue.pop_front() {
        for clause in machine.program[pred].clauses().to_vec() {
            for callee in callees(machine, clause) {
                if !machine.program.analyse(&mut machine.terms, callee).has_effect {
                    continue;
                } else if machine.program.is_library(machine.program[callee].module) {
                    let functor = machine.program[callee].functor;
                    let name = machine.terms.name(functor.name());
                    return Some(Obstacle {
                        what: format!("a side effect, `{name}/{}`", functor.arity()),
                        place: mention(machine, clause, name).map(|mention| mention.place),
                        remedy: "move the side effect out of the recursion",
                    });
                } else if seen.insert(callee) {
                    queue.push_back(callee);
                }
            }
        }
    }
    None
}
