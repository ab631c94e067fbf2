//! Unifying terms, testing their types, and taking them apart.

use crate::machine::builtin::{Builtin, Outcome, det, on_terms, privileged};
use crate::machine::{Call, Machine};
use crate::program::Nature::{Pure, Test};
use crate::term::{Atom, Cell, Functor, Tag, Terms};

pub const BUILTINS: &[Builtin] = &[
    on_terms("=", 2, Pure, |terms, a| Ok(terms.unify(a[0], a[1]))),
    privileged("\\=", 2, Test, not_unifiable),
    on_terms("unifiable", 3, Pure, unifiable),
    on_terms("subsumes_term", 2, Test, |terms, a| Ok(terms.subsumes(a[0], a[1]))),
    on_terms("var", 1, Test, |terms, a| Ok(terms.is_var(a[0]))),
    on_terms("nonvar", 1, Test, |terms, a| Ok(!terms.is_var(a[0]))),
    on_terms("atom", 1, Test, |terms, a| {
        Ok(terms.as_atom(a[0]).is_some() && !is_reserved(terms, a[0]))
    }),
    on_terms("integer", 1, Test, |terms, a| Ok(is_integer(terms, a[0]))),
    on_terms("float", 1, Test, |terms, a| Ok(terms.box_kind(a[0]) == Some(Atom::FLOAT_BOX))),
    on_terms("number", 1, Test, |terms, a| {
        let is_boxed = || terms.box_kind(a[0]).is_some_and(|kind| kind != Atom::STRING_BOX);
        Ok(terms.deref(a[0]).is(Tag::Int) || is_boxed())
    }),
    on_terms("rational", 1, Test, |terms, a| {
        Ok(is_integer(terms, a[0]) || terms.box_kind(a[0]) == Some(Atom::RATIONAL_BOX))
    }),
    on_terms("string", 1, Test, |terms, a| Ok(terms.box_kind(a[0]) == Some(Atom::STRING_BOX))),
    on_terms("atomic", 1, Test, |terms, a| {
        Ok(!terms.is_var(a[0]) && terms.as_compound(a[0]).is_none())
    }),
    on_terms("compound", 1, Test, |terms, a| Ok(terms.as_compound(a[0]).is_some())),
    on_terms("callable", 1, Test, |terms, a| {
        Ok(terms.as_callable(a[0]).is_some() && !is_reserved(terms, a[0]))
    }),
    on_terms("is_list", 1, Test, |terms, a| Ok(terms.walk_list(a[0], drop) == Cell::NIL)),
    on_terms("ground", 1, Test, |terms, a| Ok(terms.first_variable(a[0]).is_none())),
    on_terms("nonground", 2, Pure, |terms, a| {
        Ok(terms.first_variable(a[0]).is_some_and(|var| terms.unify(a[1], var)))
    }),
    det("functor", 3, Pure, functor),
    det("=..", 2, Pure, univ),
    on_terms("term_variables", 2, Pure, |terms, a| {
        let variables = terms.variables(a[0]);
        let list = terms.list(&variables);
        Ok(terms.unify(a[1], list))
    }),
    on_terms("$skip_list", 3, Pure, |terms, a| {
        let mut length = 0;
        let tail = terms.walk_list(a[1], |_| length += 1);
        terms.work += length as u64;
        Ok(terms.unify(a[0], Cell::count(length)) && terms.unify(a[2], tail))
    }),
];

/// In SWI-Prolog, `[]` is a constant but no atom.
fn is_reserved(terms: &Terms, term: Cell) -> bool {
    terms.deref(term) == Cell::NIL && !terms.symbols.has_iso_lists
}

fn is_integer(terms: &Terms, term: Cell) -> bool {
    terms.deref(term).is(Tag::Int) || terms.box_kind(term) == Some(Atom::BIG_BOX)
}

fn not_unifiable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let unify = |terms: &mut Terms| (terms.unify(args[0], args[1]), !terms.heap.woken.is_empty());
    let (unifies, wakes) = m.terms.tentatively(unify);
    if !(unifies && wakes) {
        return Ok(!unifies);
    }
    // After `dif(X, a)`, `X \= a` is true: the goals that the bindings wake have their say too.
    // They run on a copy, in a query of their own.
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

fn unifiable(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let Some(bindings) = terms.unifier(args[0], args[1]) else { return Ok(false) };
    let equations: Vec<Cell> = bindings
        .into_iter()
        .rev()
        .map(|(var, value)| terms.compound(Atom::EQUALS, &[var, value]))
        .collect();
    let list = terms.list(&equations);
    Ok(terms.unify(args[2], list))
}

/// `f()` has no name and arity to give, since `f/0` and `[f]` would build the atom `f`.
#[cold]
fn without_arguments(terms: &mut Terms, term: Cell) -> crate::machine::Stop {
    terms.domain_error("compound_non_zero_arity", term).into()
}

fn functor(call: &mut Call, args: &[Cell]) -> Outcome {
    if !call.terms.is_var(args[0]) {
        let (name, arity) = match call.terms.as_compound(args[0]) {
            Some((_, [])) => return Err(without_arguments(call.terms, args[0])),
            Some((functor, _)) => (functor.name().into(), functor.arity()),
            None => (args[0], 0),
        };
        return Ok(call.terms.unify(args[1], name) && call.terms.unify(args[2], Cell::count(arity)));
    }
    if call.terms.deref(args[2]).as_small_int().is_some_and(i64::is_negative) {
        return Err(call.terms.domain_error("not_less_than_zero", args[2]).into());
    }
    let arity = call.terms.expect_count(args[2])?;
    let term = match name_for(call, args[1], arity)? {
        Some(name) => call.terms.heap.new_skeleton(Functor::new(name, arity)),
        None => args[1],
    };
    Ok(call.terms.unify(args[0], term))
}

/// Checks that `name` can head a term with `arity` arguments. It is `None` if there are none.
fn name_for(
    call: &mut Call,
    name: Cell,
    arity: usize,
) -> Result<Option<Atom>, crate::machine::Stop> {
    if call.terms.is_var(name) || call.terms.as_compound(name).is_some() {
        return Err(call.terms.type_error("atomic", name).into());
    }
    call.make_room(if arity > Functor::MAX_ARITY { usize::MAX } else { arity })?;
    Ok(if arity == 0 {
        None
    } else {
        Some(call.terms.as_atom(name).ok_or_else(|| call.terms.type_error("atom", name))?)
    })
}

fn univ(call: &mut Call, args: &[Cell]) -> Outcome {
    if !call.terms.is_var(args[0]) {
        let parts = match call.terms.as_compound(args[0]) {
            Some((_, [])) => return Err(without_arguments(call.terms, args[0])),
            Some((functor, args)) => [&[functor.name().into()], args].concat(),
            None => vec![args[0]],
        };
        let list = call.terms.list(&parts);
        return Ok(call.terms.unify(args[1], list));
    }
    let parts = call.terms.expect_list(args[1])?;
    let Some((&name, rest)) = parts.split_first() else {
        return Err(call.terms.domain_error("non_empty_list", Cell::NIL).into());
    };
    let term =
        name_for(call, name, rest.len())?.map_or(name, |name| call.terms.compound(name, rest));
    Ok(call.terms.unify(args[0], term))
}
