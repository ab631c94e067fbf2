//! The steps of `findall/3` and of the aggregates. `library/system.pl` has, in effect:
//!
//! ```prolog
//! findall(Template, Goal, List) :-
//!     '$open_bag'(Bag),
//!     (   call(Goal), '$add_to_bag'(Bag, Template), fail
//!     ;   '$close_bag'(Bag, List, [])
//!     ).
//! ```
//!
//! A result may have goals asleep on its variables, as after `dif(X, a)`. That *residue* is copied
//! with it, and put to sleep again on the copy.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::machine::builtin::{Builtin, Outcome, control, on_terms, privileged};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Pure;
use crate::program::{is_control, qualify, strip_module};
use crate::term::{Atom, Cell, Terms};

pub const BUILTINS: &[Builtin] = &[
    privileged("$open_bag", 1, Pure, |m, a| {
        let barrier = m.open_bag();
        Ok(m.terms.unify(a[0], barrier))
    }),
    privileged("$add_to_bag", 2, Pure, add_to_bag),
    privileged("$count_in_bag", 1, Pure, |m, a| {
        m.count_in_bag(a[0], 1);
        Ok(true)
    }),
    control("$close_bag", 3, Pure, close_bag),
    privileged("$take_from_bag", 2, Pure, take_from_bag),
    on_terms("$free_variables", 5, Pure, free_variables),
];

/// Marks a result that comes with a residue. No text reads as this name.
const WITH_RESIDUE: Atom = Atom::from_index(u32::MAX as usize);

fn add_to_bag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut result = args[1];
    let residue = if m.may_have_residue() { m.residue_of(result) } else { Vec::new() };
    if !residue.is_empty() {
        let residue = m.terms.list(&residue);
        result = m.terms.compound(WITH_RESIDUE, &[result, residue]);
    }
    let record = m.terms.record(result);
    Ok(m.bag(args[0]).map(|bag| bag.push(record)).is_some())
}

fn close_bag(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    const RELEASED_AT_A_TIME: usize = 1 << 18;
    let mut list = args[2];
    let mut records = m.close_bag(args[0]);
    while let Some(record) = records.pop() {
        // A large bag gives back its memory as the list takes more.
        if records.len() % RELEASED_AT_A_TIME == RELEASED_AT_A_TIME - 1 {
            records.shrink_to_fit();
        }
        let mut result = m.terms.recall(&record);
        if let Some([bare, residue]) = m.terms.args_of(result, WITH_RESIDUE) {
            m.post(residue);
            result = bare;
        }
        list = m.terms.compound(Atom::CONS, &[result, list]);
    }
    Ok(Next::proceed_if(m.terms.unify(args[1], list)))
}

/// Removes the newest result, without its residue. A running total is kept this way.
fn take_from_bag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(record) = m.bag(args[0]).and_then(Vec::pop) else { return Ok(false) };
    let result = m.terms.recall(&record);
    let bare = m.terms.args_of(result, WITH_RESIDUE).map_or(result, |[bare, _]| bare);
    Ok(m.terms.unify(args[1], bare))
}

/// `'$free_variables'(+Template, +Quantified, -Goal, -Free, -Misplaced)`: Goal is Quantified without
/// its `Var^` prefixes, and Free lists its variables that neither they nor Template mention.
/// Misplaced says whether Goal has a further `^` inside a control construct.
fn free_variables(terms: &mut Terms, args: &[Cell]) -> Outcome {
    const SUSPICIOUSLY_MANY: usize = 1 << 12;
    let mut bound = vec![args[0]];
    let (mut module, mut goal) = strip_module(terms, Atom::USER, args[1]);
    while let Some([variables, inner]) = terms.args_of(goal, Atom::CARET) {
        bound.push(variables);
        (module, goal) = strip_module(terms, module, inner);
        if bound.len() == SUSPICIOUSLY_MANY && terms.is_cyclic(goal) {
            return Err(terms.cyclic_error().into());
        }
    }
    let bound = terms.list(&bound);
    let both = terms.compound(Atom::MINUS, &[bound, goal]);
    let free = terms.variables(both).split_off(terms.variables(bound).len());
    let misplaced = if has_caret(terms, goal) { Atom::TRUE } else { Atom::FALSE };
    let (goal, free) = (qualify(terms, module, goal), terms.list(&free));
    Ok(terms.unify(args[2], goal)
        && terms.unify(args[3], free)
        && terms.unify(args[4], misplaced.into()))
}

fn has_caret(terms: &Terms, body: Cell) -> bool {
    let (mut stack, mut seen) = (SmallVec::<[Cell; 8]>::from_slice(&[body]), FxHashSet::default());
    while let Some(goal) = stack.pop() {
        let goal = strip_module(terms, Atom::USER, goal).1;
        match terms.as_compound(goal) {
            Some((functor, [_, _])) if functor.name() == Atom::CARET => return true,
            Some((functor, parts)) if is_control(functor) && seen.insert(goal) => {
                stack.extend_from_slice(parts);
            }
            _ => {}
        }
    }
    false
}
