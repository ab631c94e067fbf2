//! References to clauses: what `library/database.pl` builds `clause/3`, `erase/1` and their kin on.
//!
//! A reference is `'$clause'(Predicate, Number)`. The number of a static clause is its place in the
//! program, and that of a dynamic one is its position in its predicate. Neither is ever given to
//! another clause, so a reference to one that has been erased finds nothing.

use std::iter::Peekable;

use super::reflect::is_built_in;
use super::{database, journal};
use crate::machine::builtin::{Builtin, Outcome, control, privileged};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::program::{ClauseId, Cursor, Origin, PredId, is_control, split_clause, strip_module};
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    privileged("$assert", 3, Effect, assert),
    privileged("$erase_clause", 1, Effect, erase),
    control("$each_clause", 3, Pure, clause),
    privileged("$referent", 4, Pure, referent),
];

const REFERENCE: &str = "$clause";

enum Found {
    Static(ClauseId),
    Dynamic(<Cursor as Iterator>::Item),
}

/// The clauses that one call of `clause/3` has yet to try.
type Rest = Peekable<Box<dyn Iterator<Item = Found> + Send>>;

impl Found {
    fn number(&self) -> i64 {
        match self {
            Found::Static(id) => id.0.into(),
            Found::Dynamic(clause) => clause.position(),
        }
    }

    fn origin(&self, m: &Machine) -> Option<Origin> {
        match self {
            Found::Static(id) => m.program[*id].origin,
            Found::Dynamic(clause) => clause.origin.as_deref().copied(),
        }
    }

    /// A working copy of its head and its body, as the module of `pred` would write them.
    fn copy(&self, m: &mut Machine, pred: PredId) -> [Cell; 2] {
        let ([head, mut body], module) = match self {
            Found::Static(id) => {
                let (clause, mut variables) = (m.program[*id], Vec::new());
                let parts = [clause.head, clause.body];
                (parts.map(|part| m.terms.load(part, &mut variables)), clause.module)
            }
            Found::Dynamic(clause) => {
                let whole = m.terms.recall(&clause.record);
                ([0, 1].map(|part| m.terms.arg(whole, part)), clause.module)
            }
        };
        if body.is_var() {
            body = m.terms.compound(Atom::CALL, &[body]);
        }
        if module != m.program[pred].module && body != Atom::TRUE.into() {
            body = m.terms.compound(Atom::COLON, &[module.into(), body]);
        }
        [head, body]
    }
}

fn reference(terms: &mut Terms, pred: PredId, number: i64) -> Cell {
    let parts = [Cell::count(pred.0 as usize), terms.int(number)];
    terms.build(REFERENCE, &parts)
}

/// The predicate of a reference, and its clause unless that has gone.
fn follow(m: &mut Machine, reference: Cell) -> Result<(PredId, Option<Found>), Formal> {
    let name = m.terms.symbols.intern(REFERENCE);
    let parts = m.terms.args_of(reference, name).and_then(|[pred, number]| {
        let pred = usize::try_from(m.terms.deref(pred).as_small_int()?).ok()?;
        let known = (pred < m.program.predicate_count()).then_some(PredId(pred as u32));
        known.zip(m.terms.deref(number).as_small_int())
    });
    let (pred, number) = parts.ok_or_else(|| m.terms.type_error("db_reference", reference))?;
    let found = match m.program.database(pred) {
        Some(database) => database.get(number).map(Found::Dynamic),
        None => {
            let (predicate, id) = (&m.program[pred], u32::try_from(number).ok().map(ClauseId));
            let is_own = |id: &ClauseId| predicate.clauses().binary_search(id).is_ok();
            id.filter(|id| is_own(id) && !is_built_in(predicate)).map(Found::Static)
        }
    };
    Ok((pred, found))
}

/// `'$assert'(+Clause, +End, -Reference)`, where the end is `a` or `z`.
fn assert(m: &mut Machine, args: &[Cell]) -> Outcome {
    let in_front = m.terms.as_atom(args[1]).is_some_and(|end| m.terms.name(end) == "a");
    database::assert(m, args[0], in_front)?;
    let (module, clause) = strip_module(&m.terms, Atom::USER, args[0]);
    let (owner, head, _) = split_clause(&mut m.terms, module, clause)?;
    let functor = m.terms.expect_callable(head)?;
    let pred = m.program.resolve(&mut m.terms, owner, functor);
    let Some(database) = m.program.database(pred) else { return Ok(false) };
    let position = if in_front { database.first() } else { database.end() - 1 };
    let reference = reference(&mut m.terms, pred, position);
    Ok(m.terms.unify(args[2], reference))
}

fn erase(m: &mut Machine, args: &[Cell]) -> Outcome {
    match follow(m, args[0])? {
        (_, None) => Ok(false),
        (pred, Some(Found::Static(_))) => {
            let indicator = m.terms.indicator(m.program[pred].functor);
            Err(m.terms.permission_error("modify", "static_procedure", indicator).into())
        }
        (pred, Some(Found::Dynamic(clause))) => {
            journal::before_change(m, pred);
            let was_there = m.program.database(pred).is_some_and(|it| it.remove(&m.terms, &clause));
            m.note_change(pred);
            Ok(was_there)
        }
    }
}

/// `'$referent'(+Reference, -Module:Name/Arity, -Clause, -Place)`. The clause is `Head :- Body` or
/// `erased`, and its place is `File:Line` or `none`.
fn referent(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (pred, found) = follow(m, args[0])?;
    m.note_read(pred);
    let indicator = m.terms.indicator(m.program[pred].functor);
    let indicator = m.terms.compound(Atom::COLON, &[m.program[pred].module.into(), indicator]);
    let clause = match found.as_ref().map(|found| found.copy(m, pred)) {
        Some(parts) => m.terms.compound(Atom::NECK, &parts),
        None => m.terms.atom("erased"),
    };
    let place = match found.and_then(|found| found.origin(m)).map(|it| m.program.place(it)) {
        Some(place) => {
            let line = Cell::count(place.source.line_column(place.span.start).0);
            let file = m.terms.atom(&place.source.name);
            m.terms.compound(Atom::COLON, &[file, line])
        }
        None => m.terms.atom("none"),
    };
    Ok([indicator, clause, place].iter().zip(&args[1..]).all(|(&a, &b)| m.terms.unify(a, b)))
}

/// `clause/3` with a head that is given. It sees the clauses as they were when it began.
fn clause(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (module, head) = strip_module(&m.terms, Atom::USER, args[0]);
    let functor = m.terms.expect_callable(head)?;
    let pred = m.program.lookup(module, functor);
    if is_control(functor) || pred.is_some_and(|pred| is_built_in(&m.program[pred])) {
        let indicator = m.terms.indicator(functor);
        return Err(m.terms.permission_error("access", "private_procedure", indicator).into());
    }
    let Some(pred) = pred else { return Ok(Next::Fail) };
    m.note_read(pred);
    let wanted = database::arguments(&m.terms, head);
    let rest: Box<dyn Iterator<Item = Found> + Send> = match m.program.database(pred) {
        Some(database) => Box::new(database.matching(&m.terms, wanted).map(Found::Dynamic)),
        None => {
            let (mut candidates, mut ids) = (m.program.candidates(&m.terms, pred, wanted), vec![]);
            while !candidates.is_empty() {
                ids.push(m.program.next_candidate(&mut candidates));
            }
            Box::new(ids.into_iter().map(Found::Static))
        }
    };
    Ok(try_next(m, pred, rest.peekable(), &[head, args[1], args[2]]))
}

fn try_next(m: &mut Machine, pred: PredId, mut rest: Rest, args: &[Cell]) -> Next {
    let Some(found) = rest.next() else { return Next::Fail };
    if rest.peek().is_some() {
        m.push_redo(args, Box::new(move |m, args| Ok(try_next(m, pred, rest, args))));
    }
    let [head, body] = found.copy(m, pred);
    // An import may go by another name, so only the arguments of the heads are compared.
    let [own, wanted] = [head, args[0]].map(|head| database::arguments(&m.terms, head).to_vec());
    let reference = reference(&mut m.terms, pred, found.number());
    let mut pairs = own.into_iter().zip(wanted).chain([(body, args[1]), (reference, args[2])]);
    Next::proceed_if(pairs.all(|(a, b)| m.terms.unify(a, b)))
}
