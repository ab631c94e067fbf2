//! `call/N` on a plain goal, which `maplist/3` and its kin make at every step.

use crate::program::{PredId, Program, is_control, strip_module};
use crate::term::{Atom, Cell, Functor, Terms};

/// Turns the `count` arguments of `call/N`, which are in the registers, into those of the goal that
/// it makes, and returns that goal's predicate. If the goal is a control construct, takes goals
/// itself, or is an error, it returns `None` and leaves the registers alone.
#[inline(never)]
pub fn open(
    program: &mut Program,
    terms: &mut Terms,
    registers: &mut [Cell],
    count: usize,
) -> Option<PredId> {
    let (module, closure) = strip_module(terms, Atom::USER, registers[0]);
    let (partial, _) = terms.as_callable(closure)?;
    let (given, extra) = (partial.arity(), count - 1);
    let functor = Functor::new(partial.name(), given + extra);
    if given + extra > registers.len() || is_control(functor) || functor.name() == Atom::COLON {
        return None;
    }
    let pred = program.resolve(terms, module, functor);
    if program[pred].meta.is_some() {
        return None;
    }
    match given {
        0 => (0..extra).for_each(|place| registers[place] = registers[place + 1]),
        1 => {}
        _ => (0..extra).rev().for_each(|place| registers[given + place] = registers[place + 1]),
    }
    let closure = terms.deref(closure);
    (0..given).for_each(|place| registers[place] = terms.child(closure, place));
    Some(pred)
}
