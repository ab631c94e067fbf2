//! Adding, inspecting and removing clauses at run time.
//!
//! Every change is told to the journal before it is made, and to the tables afterwards, so that
//! those that have read the predicate are not used again.

use smallvec::SmallVec;

use super::journal;
use super::reflect::is_built_in;
use super::{args, one_of};
use crate::constraints::{Solver, Typed};
use crate::machine::builtin::{Builtin, Outcome, control, privileged};
use crate::machine::{Machine, Next, Scan, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::program::{
    Definition, NewClause, PredId, indicator, is_control, split_clause, strip_module,
};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Formal, Functor, Terms};

pub const BUILTINS: &[Builtin] = &[
    privileged("asserta", 1, Effect, |m, a| assert(m, a[0], true)),
    privileged("assertz", 1, Effect, |m, a| assert(m, a[0], false)),
    privileged("assert", 1, Effect, |m, a| assert(m, a[0], false)),
    control("retract", 1, Effect, retract),
    control("clause", 2, Pure, |m, a| scan(m, Scan::Inspect, Atom::USER, a[0], a[1])),
    privileged("retractall", 1, Effect, retractall),
    privileged("abolish", 1, Effect, abolish),
];

pub(super) fn assert(m: &mut Machine, clause: Cell, in_front: bool) -> Outcome {
    let (module, clause) = strip_module(&m.terms, Atom::USER, clause);
    let (owner, head, mut body) = split_clause(&mut m.terms, module, clause)?;
    let functor = m.terms.expect_callable(head)?;
    let pred = dynamic_predicate(m, owner, functor)?;
    if body.is_var() {
        body = m.terms.compound(Atom::CALL, &[body]);
    }
    if Typed.is_in_use(&m.terms) {
        // A typed structure is data, though it is held as a constraint. So the clause keeps it.
        let mut goals = Vec::new();
        Typed.project(&mut m.terms, Some(clause), &mut goals);
        goals.extend((m.terms.deref(body) != Atom::TRUE.into()).then_some(body));
        body = m.terms.conjunction(&goals);
    }
    journal::before_change(m, pred);
    m.program.assert(&mut m.terms, NewClause { pred, module, head, body }, None, in_front);
    m.note_change(pred);
    m.catch_up();
    Ok(true)
}

/// The dynamic predicate that `module` sees, or else a new one of its own.
fn dynamic_predicate(m: &mut Machine, module: Atom, functor: Functor) -> Result<PredId, Formal> {
    let is_dynamic = |&pred: &PredId| matches!(m.program[pred].definition, Definition::Dynamic(_));
    let known = m.program.lookup(module, functor);
    let visible = known.filter(is_dynamic);
    let pred = visible.map_or_else(|| m.program.define(&mut m.terms, module, functor), Ok)?;
    m.program.make_dynamic(&mut m.terms, pred)?;
    if let Some(hidden) = known.filter(|&known| known != pred) {
        hide(m, hidden, pred);
    }
    Ok(pred)
}

/// The program's `own` predicate takes the place of a library's, in running clauses too.
#[cold]
fn hide(m: &mut Machine, hidden: PredId, own: PredId) {
    let module = m.program[hidden].module;
    if module != Atom::SYSTEM && m.program.is_library(module) && !m.relink(hidden, own) {
        let predicate = &m.program[hidden];
        let name =
            format!("{}/{}", m.terms.name(predicate.functor.name()), predicate.functor.arity());
        let warning = Diagnostic::warning(format!(
            "clauses that are already running may still call the library's `{name}`"
        ));
        (m.output.warn)(warning.help(format!("declare it with `:- dynamic {name}.`")));
    }
}

fn retractall(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, head) = strip_module(&m.terms, Atom::USER, args[0]);
    let head = m.terms.as_goal(head);
    let functor = m.terms.expect_callable(head)?;
    let pred = dynamic_predicate(m, module, functor)?;
    if remove_matching(m, pred, head) {
        m.note_change(pred);
    }
    m.catch_up();
    Ok(true)
}

/// Removes the clauses whose heads unify with `head`, and says whether there were any.
fn remove_matching(m: &mut Machine, pred: PredId, head: Cell) -> bool {
    journal::before_change(m, pred);
    let Some(database) = m.program.database(pred) else { return false };
    let before = database.len();
    let args = SmallVec::<[Cell; 8]>::from_slice(arguments(&m.terms, head));
    if args.iter().all(|&arg| m.terms.is_var(arg)) && m.terms.variables(head).len() == args.len() {
        database.remove_all();
    }
    let mut clauses = database.matching(&m.terms, &args);
    while let Some((clause, _)) = clauses.next_match(&m.terms, &args) {
        if m.terms.tentatively(|terms| clause.resolve(terms, &args)).is_some() {
            database.remove(&m.terms, clause);
        }
    }
    database.len() < before
}

pub(super) fn arguments(terms: &Terms, head: Cell) -> &[Cell] {
    terms.as_callable(head).map_or(&[], |(_, args)| args)
}

/// A dynamic predicate only loses its clauses. A static one becomes unknown.
fn abolish(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, spec) = strip_module(&m.terms, Atom::USER, args[0]);
    if let Some([_, arity]) = m.terms.args_of(spec, Atom::SLASH) {
        args::size(&mut m.terms, arity)?;
    }
    let functor = indicator(&mut m.terms, spec)?;
    let pred = m.program.define(&mut m.terms, module, functor)?;
    if m.program.database(pred).is_some() {
        let args: Vec<Cell> = (0..functor.arity()).map(|_| m.terms.new_var()).collect();
        let head = m.terms.callable(functor.name(), &args);
        remove_matching(m, pred, head);
        m.note_change(pred);
    } else if m.program[pred].is_defined() {
        m.program.wipe(pred);
        m.catch_up();
    }
    Ok(true)
}

fn retract(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (module, clause) = strip_module(&m.terms, Atom::USER, args[0]);
    let [head, body] = m.terms.args_of(clause, Atom::NECK).unwrap_or([clause, Atom::TRUE.into()]);
    scan(m, Scan::Retract, module, head, body)
}

fn scan(
    m: &mut Machine,
    purpose: Scan,
    module: Atom,
    head: Cell,
    body: Cell,
) -> Result<Next, Stop> {
    let (module, head) = strip_module(&m.terms, module, head);
    let head = m.terms.as_goal(head);
    let functor = m.terms.expect_callable(head)?;
    let pred = m.program.lookup(module, functor);
    let is_private = is_control(functor) || pred.is_some_and(|pred| is_built_in(&m.program[pred]));
    let (action, kind) = match (pred, purpose) {
        (Some(pred), _) if m.program.database(pred).is_some() => {
            if matches!(purpose, Scan::Retract) {
                journal::before_change(m, pred);
            }
            return m.scan_dynamic(pred, purpose, head, body);
        }
        (None, _) if !is_private => return Ok(Next::Fail),
        (_, Scan::Retract) => ("modify", "static_procedure"),
        (Some(pred), _) if !is_private => return scan_static(m, pred, module, [head, body]),
        _ => ("access", "private_procedure"),
    };
    let indicator = m.terms.indicator(functor);
    Err(m.terms.permission_error(action, kind, indicator).into())
}

/// `clause/2`, asked from `module`. The index narrows down the clauses to be copied.
fn scan_static(
    m: &mut Machine,
    pred: PredId,
    module: Atom,
    wanted: [Cell; 2],
) -> Result<Next, Stop> {
    let mut candidates = m.program.candidates(&m.terms, pred, arguments(&m.terms, wanted[0]));
    let mut clauses = Vec::new();
    while !candidates.is_empty() {
        let id = m.program.next_candidate(&mut candidates);
        let (clause, mut variables) = (m.program[id], Vec::new());
        let [head, mut body] =
            [clause.head, clause.body].map(|part| m.terms.load(part, &mut variables));
        if body.is_var() {
            body = m.terms.compound(Atom::CALL, &[body]);
        }
        if clause.module != module && !clause.is_fact() {
            body = m.qualified(clause.module, body);
        }
        // An import may go by another name, so only the arguments are compared.
        let args = arguments(&m.terms, head).to_vec();
        clauses.push(m.terms.list_with_tail(&args, body));
    }
    let args = arguments(&m.terms, wanted[0]).to_vec();
    let wanted = m.terms.list_with_tail(&args, wanted[1]);
    let reply = one_of(&mut m.lend(), wanted, &clauses);
    m.obey(reply)
}
