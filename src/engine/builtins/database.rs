//! Adding, inspecting and removing clauses at run time.

use super::{Builtin, Outcome, control, det};
use crate::engine::machine::{Next, Purpose};
use crate::engine::{Machine, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::program::{Definition, split_clause, strip_module};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("asserta", 1, Effect, |m, a| assert(m, a[0], true)),
    det("assertz", 1, Effect, |m, a| assert(m, a[0], false)),
    det("assert", 1, Effect, |m, a| assert(m, a[0], false)),
    control("retract", 1, Effect, retract),
    control("clause", 2, Pure, |m, a| scan(m, Purpose::Inspect, Atom::USER, a[0], a[1])),
];

fn assert(m: &mut Machine, clause: Cell, in_front: bool) -> Outcome {
    let (module, clause) = strip_module(&m.terms, Atom::USER, clause);
    let (owner, head, mut body) = split_clause(&mut m.terms, module, clause)?;
    let functor = m.terms.expect_callable(head)?;
    let visible = m
        .program
        .lookup(owner, functor)
        .filter(|&pred| matches!(m.program[pred].definition, Definition::Dynamic(_)));
    let pred = visible.map_or_else(|| m.program.define(&mut m.terms, owner, functor), Ok)?;
    m.program.make_dynamic(&mut m.terms, pred)?;
    if body.is_var() {
        body = m.terms.compound(Atom::CALL, &[body]);
    }
    m.program.assert(&mut m.terms, pred, module, head, body, in_front);
    m.note_change(pred);
    m.catch_up();
    Ok(true)
}

fn retract(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (module, clause) = strip_module(&m.terms, Atom::USER, args[0]);
    let [head, body] = m.terms.args_of(clause, Atom::NECK).unwrap_or([clause, Atom::TRUE.into()]);
    scan(m, Purpose::Retract, module, head, body)
}

fn scan(
    m: &mut Machine,
    purpose: Purpose,
    module: Atom,
    head: Cell,
    body: Cell,
) -> Result<Next, Stop> {
    let (module, head) = strip_module(&m.terms, module, head);
    let functor = m.terms.expect_callable(head)?;
    let Some(pred) = m.program.lookup(module, functor) else { return Ok(Next::Fail) };
    if let Definition::Dynamic(_) = m.program[pred].definition {
        return m.scan_dynamic(pred, purpose, head, body);
    }
    let indicator = m.terms.indicator(functor);
    Err(m.terms.permission_error("access", "private_procedure", indicator).into())
}
