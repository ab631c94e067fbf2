//! Following the user's goals into the library.
//!
//! A library predicate is one step of a proof, but `maplist(p, Xs)` calls the user's `p`, and those
//! calls belong in it. So the closure is wrapped: the library is given
//! `maplist('$step'(C, p), Xs)`, and each call that it makes leaves a visit in the context `C`.

use super::visit::Context;
use super::{is_among, keeps_proofs};
use crate::machine::Machine;
use crate::program::{Meta, PredId, dcg, strip_module};
use crate::tabling::Key;
use crate::term::{Atom, Cell};

/// The most arguments that may be added to a watched closure.
pub(super) const MOST_ADDED: usize = 5;

/// The library predicates that do nothing with a closure but call it.
const CALLERS: &str = "call once ignore catch forall maplist foldl include partition convlist \
    limit call_nth time freeze when call_cleanup setup_call_cleanup call_with_time_limit \
    call_with_inference_limit";

/// A call to the library, in which the user's goals leave visits too.
pub(super) fn with_watched_closures(
    m: &mut Machine,
    goal: Cell,
    pred: PredId,
    mut args: Key,
    context: Context,
) -> Cell {
    let (module, functor) = (strip_module(&m.terms, Atom::USER, goal).0, m.program[pred].functor);
    if functor.name() == Atom::PHRASE {
        let Some(body) = phrase_body(m, &args) else { return goal };
        let body = m.qualified(module, body);
        return context.watch(&mut m.terms, body);
    }
    let roles = m.program[pred].meta.clone().filter(|_| is_among(m, functor, CALLERS));
    let Some(roles) = roles else { return goal };
    for (arg, role) in args.iter_mut().zip(roles) {
        if matches!(role, Meta::Closure(..=MOST_ADDED)) {
            let closure = m.qualified(module, *arg);
            *arg = context.watch(&mut m.terms, closure);
        }
    }
    // A failure may be due to an exception that was caught, so the recovery goal notes it first.
    if m.terms.name(functor.name()) == "catch" && !keeps_proofs(m) {
        let note = m.terms.build("$raised", &[args[1]]);
        args[2] = m.terms.compound(Atom::COMMA, &[note, args[2]]);
    }
    let goal = m.terms.compound(functor.name(), &args);
    m.qualified(module, goal)
}

/// What `phrase/2,3` calls, unless it would raise an error.
fn phrase_body(m: &mut Machine, args: &[Cell]) -> Option<Cell> {
    let (from, to) = (*args.get(1)?, args.get(2).copied().unwrap_or(Cell::NIL));
    let is_list = |list| {
        let list = m.terms.deref(list);
        list.is_var() || list == Cell::NIL || m.terms.args_of::<2>(list, Atom::CONS).is_some()
    };
    (is_list(from) && is_list(to)).then_some(())?;
    dcg::translate_body(&mut m.terms, args[0], from, to).ok()
}
