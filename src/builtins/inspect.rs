//! Unifying terms, testing their types, and taking them apart.

use super::{Builtin, Outcome, det};
use crate::machine::Machine;
use crate::program::Nature::{Pure, Test};
use crate::term::{Atom, Cell, Functor, Tag, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("=", 2, Pure, |m, a| Ok(m.terms.unify(a[0], a[1]))),
    det("\\=", 2, Test, not_unifiable),
    det("unifiable", 3, Pure, unifiable),
    det("subsumes_term", 2, Test, |m, a| Ok(m.terms.subsumes(a[0], a[1]))),
    det("var", 1, Test, |m, a| Ok(m.terms.is_var(a[0]))),
    det("nonvar", 1, Test, |m, a| Ok(!m.terms.is_var(a[0]))),
    det("atom", 1, Test, |m, a| Ok(m.terms.as_atom(a[0]).is_some() && !is_reserved(m, a[0]))),
    det("integer", 1, Test, |m, a| Ok(is_integer(m, a[0]))),
    det("float", 1, Test, |m, a| Ok(m.terms.box_kind(a[0]) == Some(Atom::FLOAT_BOX))),
    det("number", 1, Test, |m, a| {
        Ok(is_integer(m, a[0]) || m.terms.box_kind(a[0]) == Some(Atom::FLOAT_BOX))
    }),
    det("string", 1, Test, |m, a| Ok(m.terms.box_kind(a[0]) == Some(Atom::STRING_BOX))),
    det("atomic", 1, Test, |m, a| Ok(!m.terms.is_var(a[0]) && m.terms.as_compound(a[0]).is_none())),
    det("compound", 1, Test, |m, a| Ok(m.terms.as_compound(a[0]).is_some())),
    det("callable", 1, Test, |m, a| {
        Ok(m.terms.as_callable(a[0]).is_some() && !is_reserved(m, a[0]))
    }),
    det("is_list", 1, Test, |m, a| Ok(m.terms.walk_list(a[0], drop) == Cell::NIL)),
    det("ground", 1, Test, |m, a| Ok(m.terms.first_variable(a[0]).is_none())),
    det("nonground", 2, Pure, |m, a| {
        Ok(m.terms.first_variable(a[0]).is_some_and(|var| m.terms.unify(a[1], var)))
    }),
    det("functor", 3, Pure, functor),
    det("=..", 2, Pure, univ),
    det("term_variables", 2, Pure, |m, a| {
        let variables = m.terms.variables(a[0]);
        let list = m.terms.list(&variables);
        Ok(m.terms.unify(a[1], list))
    }),
    det("$skip_list", 3, Pure, |m, a| {
        let mut length = 0;
        let tail = m.terms.walk_list(a[1], |_| length += 1);
        m.terms.work += length as u64;
        Ok(m.terms.unify(a[0], Cell::count(length)) && m.terms.unify(a[2], tail))
    }),
];

/// In SWI-Prolog, `[]` is a constant but no atom.
fn is_reserved(m: &Machine, term: Cell) -> bool {
    m.terms.deref(term) == Cell::NIL && !m.terms.symbols.has_iso_lists
}

fn is_integer(m: &Machine, term: Cell) -> bool {
    m.terms.deref(term).is(Tag::Int) || m.terms.box_kind(term) == Some(Atom::BIG_BOX)
}

fn not_unifiable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let unify = |terms: &mut Terms| (terms.unify(args[0], args[1]), !terms.heap.woken.is_empty());
    let (unifies, wakes) = m.terms.tentatively(unify);
    if !(unifies && wakes) {
        return Ok(!unifies);
    }
    // The woken literals have their say too, on a copy.
    let equation = m.terms.compound(Atom::EQUALS, args);
    let mut goals = m.residue_of(equation);
    goals.push(equation);
    let goal = m.terms.conjunction(&goals);
    let goal = m.terms.record(goal);
    m.in_query(|m| {
        let goal = m.terms.recall(&goal);
        Ok(m.first_answer(goal, Cell::NIL)?.is_none())
    })
}

fn unifiable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(bindings) = m.terms.unifier(args[0], args[1]) else { return Ok(false) };
    let equations: Vec<Cell> = bindings
        .into_iter()
        .rev()
        .map(|(var, value)| m.terms.compound(Atom::EQUALS, &[var, value]))
        .collect();
    let list = m.terms.list(&equations);
    Ok(m.terms.unify(args[2], list))
}

pub fn functor(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !m.terms.is_var(args[0]) {
        let (name, arity) = m
            .terms
            .as_compound(args[0])
            .map_or((args[0], 0), |(functor, _)| (functor.name().into(), functor.arity()));
        return Ok(m.terms.unify(args[1], name) && m.terms.unify(args[2], Cell::count(arity)));
    }
    if m.terms.deref(args[2]).as_small_int().is_some_and(i64::is_negative) {
        return Err(m.terms.domain_error("not_less_than_zero", args[2]).into());
    }
    let arity = m.terms.expect_count(args[2])?;
    let term = match name_for(m, args[1], arity)? {
        Some(name) => m.terms.heap.new_skeleton(Functor::new(name, arity)),
        None => args[1],
    };
    Ok(m.terms.unify(args[0], term))
}

/// Checks that `name` can head a term with `arity` arguments. It is `None` if there are none.
fn name_for(
    m: &mut Machine,
    name: Cell,
    arity: usize,
) -> Result<Option<Atom>, crate::machine::Stop> {
    if m.terms.is_var(name) || m.terms.as_compound(name).is_some() {
        return Err(m.terms.type_error("atomic", name).into());
    }
    m.make_room(if arity > Functor::MAX_ARITY { usize::MAX } else { arity })?;
    Ok(if arity == 0 {
        None
    } else {
        Some(m.terms.as_atom(name).ok_or_else(|| m.terms.type_error("atom", name))?)
    })
}

pub fn univ(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !m.terms.is_var(args[0]) {
        let parts = m
            .terms
            .as_compound(args[0])
            .map_or(vec![args[0]], |(functor, args)| [&[functor.name().into()], args].concat());
        let list = m.terms.list(&parts);
        return Ok(m.terms.unify(args[1], list));
    }
    let parts = m.terms.expect_list(args[1])?;
    let Some((&name, rest)) = parts.split_first() else {
        return Err(m.terms.domain_error("non_empty_list", Cell::NIL).into());
    };
    let term = name_for(m, name, rest.len())?.map_or(name, |name| m.terms.compound(name, rest));
    Ok(m.terms.unify(args[0], term))
}
