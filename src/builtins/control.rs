//! Calling, cutting, catching and delaying: what `library/system.pl` builds on.

use super::{Builtin, Outcome, control, det};
use crate::arith;
use crate::forest::Mark;
use crate::machine::code::{Barrier, BarrierKind};
use crate::machine::worker::Root;
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::{Delay, Effect, Pure, Test};
use crate::program::{PredId, dcg, is_control, strip_module};
use crate::tabling::DelayElement;
use crate::term::{Atom, Cell, Formal};

pub const BUILTINS: &[Builtin] = &[
    det("true", 0, Test, |_, _| Ok(true)),
    det("fail", 0, Test, |_, _| Ok(false)),
    det("false", 0, Test, |_, _| Ok(false)),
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
    det("$translate_body", 4, Pure, |m, a| {
        Ok(translate_body(m, a[0], a[1], a[2])?.is_some_and(|goal| m.terms.unify(a[3], goal)))
    }),
    det("halt", 1, Effect, halt),
    // Exceptions.
    det("throw", 1, Pure, throw),
    det("$enter_catch", 1, Pure, |m, a| Ok(barrier(m, BarrierKind::Catch, a[0]))),
    det("$leave_catch", 1, Pure, leave_catch),
    det("$caught", 1, Pure, caught),
    det("$choice_count", 1, Pure, |m, a| {
        Ok(m.terms.unify(a[0], Cell::count(m.worker.choices.len())))
    }),
    // Delays.
    det("$sleep", 2, Delay, |m, a| {
        m.sleep(a[0], a[1]);
        Ok(true)
    }),
    det("$hush", 0, Pure, |m, _| {
        m.set_root(Root::Hushed, Atom::TRUE.into());
        Ok(true)
    }),
    det("$residue", 2, Pure, |m, a| {
        let goals = m.residue_of(a[0]);
        let goals = m.terms.list(&goals);
        Ok(m.terms.unify(a[1], goals))
    }),
    control("$call_undelayed", 2, Pure, call_undelayed),
    det("$weight", 1, Pure, weight),
    // Tables.
    control("tnot", 1, Pure, |m, a| m.call_negated(a[0])),
    det("undefined", 0, Pure, |m, _| {
        m.delay(DelayElement::Undefined);
        Ok(true)
    }),
    det("$is_tabled", 1, Test, |m, a| {
        Ok(m.callee(a[0]).is_some_and(|(pred, args)| m.is_tabled(pred, &args)))
    }),
    det("$delayed_in", 2, Pure, |m, a| {
        let pred = m.callee(a[0]).map(|(pred, _)| &m.program[pred]);
        let module = pred
            .filter(|predicate| predicate.delayed_on.is_some())
            .map(|predicate| predicate.module);
        Ok(module.is_some_and(|module| m.terms.unify(a[1], module.into())))
    }),
    det("$delay_list_length", 1, Test, |m, a| {
        Ok(m.terms.unify(a[0], Cell::count(m.delay_list().len())))
    }),
    det("abolish_all_tables", 0, Effect, |m, _| {
        m.abolish_tables();
        Ok(true)
    }),
];

fn call(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    m.call_closure(args[0], &args[1..])
}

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
    let Some(goal) = translate_body(m, body, args[1], args[2])? else { return Ok(Next::Fail) };
    let goal = m.qualified(module, goal);
    m.call_closure(goal, &[])
}

fn translate_body(
    m: &mut Machine,
    body: Cell,
    list: Cell,
    rest: Cell,
) -> Result<Option<Cell>, Stop> {
    let [from, to] = [m.terms.new_var(), m.terms.new_var()];
    let goal = dcg::translate_body(&mut m.terms, body, from, to)
        .map_err(|error| Formal(error.into_term(&mut m.terms)))?;
    Ok((m.terms.unify(from, list) && m.terms.unify(to, rest)).then_some(goal))
}

fn halt(m: &mut Machine, args: &[Cell]) -> Outcome {
    let status = m
        .terms
        .deref(args[0])
        .as_small_int()
        .ok_or_else(|| m.terms.type_error("integer", args[0]))?;
    super::streams::flush_files(m)?;
    Err(Stop::Halt(status as i32))
}

fn throw(m: &mut Machine, args: &[Cell]) -> Outcome {
    Err(if m.terms.is_var(args[0]) {
        m.terms.instantiation_error().into()
    } else {
        Stop::Throw(args[0])
    })
}

pub fn barrier(m: &mut Machine, kind: BarrierKind, variable: Cell) -> bool {
    m.terms.unify(variable, m.barrier(kind, m.worker.choices.len()))
}

pub fn height(m: &Machine, barrier: Cell) -> Option<usize> {
    Barrier::from_cell(m.terms.deref(barrier)).map(|barrier| barrier.height)
}

/// If the goal left no choice points, the `catch/3` needs none either.
fn leave_catch(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(height) = height(m, args[0]).filter(|height| m.worker.choices.len() == height + 1) {
        m.cut(height);
    }
    Ok(true)
}

/// Fails unless an exception is in flight. One that does not match flies on.
fn caught(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(exception) = m.in_flight.take() else { return Ok(false) };
    let ball = m.terms.recall(&exception.ball);
    if m.terms.unify(args[0], ball) { Ok(true) } else { Err(Stop::Uncaught(Box::new(exception))) }
}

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

/// Multiplies the weight of the derivation at hand.
fn weight(m: &mut Machine, args: &[Cell]) -> Outcome {
    let number = m.evaluate(args[0])?;
    let factor =
        arith::to_float(&number).ok().filter(|factor| (0.0..f64::INFINITY).contains(factor));
    let factor = factor.ok_or_else(|| m.terms.domain_error("not_less_than_zero", args[0]))?;
    if m.mode.counting {
        let mark = m.forest.mark(Mark::weight(factor));
        m.add_premise(mark);
    }
    Ok(true)
}
