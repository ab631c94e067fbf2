//! Calling, cutting, catching and delaying: what `library/system.pl` builds on.
//!
//! `catch/3` is a disjunction there. Its first branch runs the goal, and an exception backtracks
//! into the second, where `'$caught'/1` tells it from plain failure.

use crate::arith;
use crate::constraints::{Delays, Form, STORE, Solver};
use crate::forest::Mark;
use crate::machine::builtin::{Builtin, Outcome, control, det, on_terms, privileged};
use crate::machine::{Call, Machine, Next, Stop};
use crate::program::Nature::{Delay, Effect, Pure, Test};
use crate::program::{PredId, dcg, is_control, strip_module};
use crate::tabling::DelayElement;
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    on_terms("true", 0, Test, |_, _| Ok(true)),
    on_terms("fail", 0, Test, |_, _| Ok(false)),
    on_terms("false", 0, Test, |_, _| Ok(false)),
    control("call", 1, Pure, call),
    control("call", 2, Pure, call),
    control("call", 3, Pure, call),
    control("call", 4, Pure, call),
    control("call", 5, Pure, call),
    control("call", 6, Pure, call),
    control("call", 7, Pure, call),
    control("call", 8, Pure, call),
    control("call", 9, Pure, call),
    control("call", 10, Pure, call),
    control("call", 11, Pure, call),
    control("$call", 3, Pure, |m, a| {
        m.interpret(a[0], m.terms.as_atom(a[1]).unwrap_or(Atom::USER), a[2])
    }),
    control("phrase", 2, Pure, |m, a| phrase(m, &[a[0], a[1], Cell::NIL])),
    control("phrase", 3, Pure, phrase),
    on_terms("$translate_body", 4, Pure, |terms, a| {
        Ok(translate_body(terms, a[0], a[1], a[2])?.is_some_and(|goal| terms.unify(a[3], goal)))
    }),
    det("halt", 1, Effect, halt),
    // Exceptions.
    on_terms("throw", 1, Pure, throw),
    privileged("$enter_catch", 1, Pure, |m, a| Ok(m.terms.unify(a[0], m.catch_barrier()))),
    privileged("$leave_catch", 1, Pure, |m, a| {
        m.leave_catch(a[0]);
        Ok(true)
    }),
    privileged("$caught", 1, Pure, caught),
    privileged("$choice_count", 1, Pure, |m, a| {
        Ok(m.terms.unify(a[0], Cell::count(m.choice_count())))
    }),
    // Delays.
    on_terms("$sleep", 2, Delay, |terms, a| Ok(Delays.tell(terms, a[1], a[0])?)),
    privileged("$guard", 3, Pure, guard),
    privileged("$hush", 0, Pure, |m, _| {
        STORE.hush(&mut m.terms);
        Ok(true)
    }),
    privileged("$residue", 2, Pure, |m, a| {
        let goals = m.residue_of(a[0]);
        let goals = m.terms.list(&goals);
        Ok(m.terms.unify(a[1], goals))
    }),
    control("$call_undelayed", 2, Pure, call_undelayed),
    privileged("$weight", 1, Pure, weight),
    // Tables.
    control("$resolve_key", 1, Pure, |m, a| m.resolve_constrained_key(a[0])),
    control("tnot", 1, Pure, |m, a| m.call_negated(a[0])),
    privileged("undefined", 0, Pure, |m, _| {
        m.delay(DelayElement::Undefined);
        m.note_undefined(|_| Atom::UNDEFINED.into());
        Ok(true)
    }),
    privileged("$is_tabled", 1, Test, |m, a| {
        Ok(m.callee(a[0]).is_some_and(|(pred, args)| m.is_tabled(pred, &args)))
    }),
    privileged("$delayed_in", 2, Pure, |m, a| {
        let pred = m.callee(a[0]).map(|(pred, _)| &m.program[pred]);
        let module = pred
            .filter(|predicate| predicate.delayed_on.is_some())
            .map(|predicate| predicate.module);
        Ok(module.is_some_and(|module| m.terms.unify(a[1], module.into())))
    }),
    privileged("abolish_all_tables", 0, Effect, |m, _| {
        m.abolish_tables();
        Ok(true)
    }),
];

fn call(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    m.call_closure(args[0], &args[1..])
}

/// A single nonterminal is just called with the two lists. Any other body is translated first.
fn phrase(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    for &list in &args[1..] {
        let list = m.terms.deref(list);
        if !list.is_var() && list != Cell::NIL && m.terms.args_of::<2>(list, Atom::CONS).is_none() {
            return Err(m.terms.type_error("list", list).into());
        }
    }
    let (module, body) = strip_module(&m.terms, Atom::USER, args[0]);
    let is_nonterminal = |functor: crate::term::Functor| {
        !is_control(functor) && ![Atom::CONS, Atom::NIL, Atom::CURLY].contains(&functor.name())
    };
    if m.terms.as_callable(body).is_some_and(|(functor, _)| is_nonterminal(functor)) {
        return m.call_closure(args[0], &args[1..]);
    }
    let Some(goal) = translate_body(&mut m.terms, body, args[1], args[2])? else {
        return Ok(Next::Fail);
    };
    let goal = m.qualified(module, goal);
    m.call_closure(goal, &[])
}

fn translate_body(
    terms: &mut Terms,
    body: Cell,
    list: Cell,
    rest: Cell,
) -> Result<Option<Cell>, Stop> {
    let [from, to] = [terms.new_var(), terms.new_var()];
    let goal = dcg::translate_body(terms, body, from, to)
        .map_err(|error| Formal(error.into_term(terms)))?;
    Ok((terms.unify(from, list) && terms.unify(to, rest)).then_some(goal))
}

fn halt(call: &mut Call, args: &[Cell]) -> Outcome {
    let status = call
        .terms
        .deref(args[0])
        .as_small_int()
        .ok_or_else(|| call.terms.type_error("integer", args[0]))?;
    super::streams::flush_files(call)?;
    Err(Stop::Halt(status as i32))
}

fn throw(terms: &mut Terms, args: &[Cell]) -> Outcome {
    Err(if terms.is_var(args[0]) {
        terms.instantiation_error().into()
    } else {
        Stop::Throw(args[0])
    })
}

/// Fails unless an exception is in flight. One that does not match flies on.
fn caught(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(exception) = m.take_exception() else { return Ok(false) };
    let ball = m.terms.recall(&exception.ball);
    if m.terms.unify(args[0], ball) { Ok(true) } else { Err(Stop::Uncaught(Box::new(exception))) }
}

/// `'$guard'(+Guard, -Wait, -Goal)`: a constraint such as `freeze(X, Goal)` is its wait, which is
/// `freeze(X, true)`, and then its goal.
fn guard(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some((functor, [before @ .., goal])) = m.terms.as_compound(args[0]) else {
        return Ok(false);
    };
    if STORE.form(m.terms.name(functor.name()), functor.arity()) != Some(Form::Guard) {
        return Ok(false);
    }
    let (goal, parts) = (*goal, [before, &[Atom::TRUE.into()]].concat());
    let wait = m.terms.compound(functor.name(), &parts);
    Ok(m.terms.unify(args[1], wait) && m.terms.unify(args[2], goal))
}

/// `'$call_undelayed'(+Goal, +PredId)` runs a goal whose `delay` declarations have been tried.
fn call_undelayed(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (functor, number) = (m.terms.expect_callable(args[0])?, m.terms.expect_count(args[1])?);
    let pred =
        m.program.predicates().nth(number).filter(|(_, predicate)| predicate.functor == functor);
    let pred: PredId =
        pred.map(|(pred, _)| pred).ok_or_else(|| m.terms.existence_error("procedure", args[0]))?;
    let values: smallvec::SmallVec<[Cell; 8]> =
        m.terms.as_callable(args[0]).map_or(&[][..], |(_, args)| args).into();
    m.call_now(pred, &values);
    m.call_undelayed(pred, false)
}

/// While a grammar is trained, each of its constant weights is `'$parameter'(Number, Value)`.
pub const PARAMETER: &str = "$parameter";

/// The value of the argument of `earlog:weight/1`, and its number if it is a parameter.
pub fn factor(m: &mut Machine, expression: Cell) -> Result<(f64, Option<u32>), Stop> {
    let (expression, parameter) = match m.terms.as_compound(expression) {
        Some((functor, &[number, value])) if m.terms.name(functor.name()) == PARAMETER => {
            (value, m.terms.deref(number).as_small_int().and_then(|it| it.try_into().ok()))
        }
        _ => (expression, None),
    };
    let number = m.evaluate(expression)?;
    let factor =
        arith::to_float(&number).ok().filter(|factor| (0.0..f64::INFINITY).contains(factor));
    Ok((factor.ok_or_else(|| m.terms.domain_error("not_less_than_zero", expression))?, parameter))
}

/// Multiplies the weight of the derivation at hand.
fn weight(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (factor, parameter) = factor(m, args[0])?;
    if m.mode.counting {
        for mark in [Mark::weight(factor)].into_iter().chain(parameter.map(Mark::Parameter)) {
            let mark = m.forest.mark(mark);
            m.add_premise(mark);
        }
    }
    Ok(true)
}
