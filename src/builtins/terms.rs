//! Reaching into compound terms, and copying, numbering and hashing whole ones.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{args, hand_over};
use crate::machine::builtin::{Builtin, Outcome, control, det, on_terms};
use crate::machine::{Call, Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure, Test};
use crate::term::{Atom, Cell, Formal, Functor, Tag, Terms};

pub const BUILTINS: &[Builtin] = &[
    control("arg", 3, Pure, arg),
    det("compound_name_arity", 3, Pure, compound_name_arity),
    on_terms("compound_name_arguments", 3, Pure, compound_name_arguments),
    control("copy_term", 2, Pure, |m, a| copy_with_residue(m, a, Terms::copy)),
    control("duplicate_term", 2, Pure, |m, a| copy_with_residue(m, a, duplicate)),
    on_terms("copy_term_nat", 2, Pure, |terms, a| {
        let copy = terms.copy(a[0]);
        Ok(terms.unify(a[1], copy))
    }),
    on_terms("setarg", 3, Effect, setarg),
    on_terms("nb_setarg", 3, Effect, nb_setarg),
    on_terms("unify_with_occurs_check", 2, Pure, |terms, a| {
        let setting = std::mem::replace(&mut terms.occurs_check, true);
        let unified = terms.unify(a[0], a[1]);
        terms.occurs_check = setting;
        Ok(unified)
    }),
    on_terms("=@=", 2, Test, are_variants),
    on_terms("\\=@=", 2, Test, |terms, a| Ok(!are_variants(terms, a)?)),
    on_terms("same_term", 2, Test, |terms, a| {
        let is_atomic = terms.box_kind(a[0]).is_some();
        Ok(terms.deref(a[0]) == terms.deref(a[1]) || is_atomic && are_variants(terms, a)?)
    }),
    on_terms("cyclic_term", 1, Test, |terms, a| Ok(terms.is_cyclic(a[0]))),
    on_terms("acyclic_term", 1, Test, |terms, a| Ok(!terms.is_cyclic(a[0]))),
    on_terms("term_variables", 3, Pure, |terms, a| {
        let variables = terms.variables(a[0]);
        let list = terms.list_with_tail(&variables, a[2]);
        Ok(terms.unify(a[1], list))
    }),
    on_terms("numbervars", 1, Pure, |terms, a| Ok(number_variables(terms, a[0], 0).is_some())),
    on_terms("numbervars", 3, Pure, |terms, a| {
        let start = args::integer(terms, a[1])?;
        Ok(number_variables(terms, a[0], start).is_some_and(|end| terms.unify(a[2], end)))
    }),
    on_terms("term_hash", 2, Pure, term_hash),
    on_terms("hash_term", 2, Pure, term_hash),
];

fn expect_compound(terms: &mut Terms, term: Cell) -> Result<Functor, Formal> {
    let functor = terms.as_compound(term).map(|(functor, _)| functor);
    functor.ok_or_else(|| terms.type_error("compound", term))
}

/// The place, from 0, of argument `number` of `term`, if it has one.
fn place(terms: &mut Terms, number: Cell, term: Cell) -> Result<Option<usize>, Formal> {
    let arity = expect_compound(terms, term)?.arity();
    Ok(args::size(terms, number)?.checked_sub(1).filter(|&index| index < arity))
}

/// Programs call this so often that it does without the making of a [`Call`].
fn arg(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    if m.terms.is_var(args[0]) {
        expect_compound(&mut m.terms, args[1])?;
        let reply = hand_over(&mut m.lend(), "$each_argument", args);
        return m.obey(reply);
    }
    let index = place(&mut m.terms, args[0], args[1])?;
    Ok(Next::proceed_if(
        index.is_some_and(|index| m.terms.unify(args[2], m.terms.arg(args[1], index))),
    ))
}

fn compound_name_arity(call: &mut Call, args: &[Cell]) -> Outcome {
    if call.terms.is_var(args[0]) {
        let (name, arity) = (call.terms.expect_atom(args[1])?, call.terms.expect_count(args[2])?);
        call.make_room(if arity > Functor::MAX_ARITY { usize::MAX } else { arity })?;
        let term = call.terms.heap.new_skeleton(Functor::new(name, arity));
        return Ok(call.terms.unify(args[0], term));
    }
    let functor = expect_compound(call.terms, args[0])?;
    Ok(call.terms.unify(args[1], functor.name().into())
        && call.terms.unify(args[2], Cell::count(functor.arity())))
}

fn compound_name_arguments(terms: &mut Terms, args: &[Cell]) -> Outcome {
    if terms.is_var(args[0]) {
        let (name, parts) = (terms.expect_atom(args[1])?, terms.expect_list(args[2])?);
        if parts.len() > Functor::MAX_ARITY {
            return Err(terms.formal("representation_error", &["max_arity"], &[]).into());
        }
        let term = terms.compound(name, &parts);
        return Ok(terms.unify(args[0], term));
    }
    let name = expect_compound(terms, args[0])?.name();
    let parts = terms.node(terms.deref(args[0])).1.to_vec();
    let list = terms.list(&parts);
    Ok(terms.unify(args[1], name.into()) && terms.unify(args[2], list))
}

/// The literals that sleep on the original are copied with it, and called to put them to sleep.
fn copy_with_residue(
    m: &mut Machine,
    args: &[Cell],
    copy: fn(&mut Terms, Cell) -> Cell,
) -> Result<Next, Stop> {
    let residue = m.residue_of(args[0]);
    let result = if residue.is_empty() {
        copy(&mut m.terms, args[0])
    } else {
        let residue = m.terms.list(&residue);
        let both = m.terms.compound(Atom::MINUS, &[args[0], residue]);
        let both = copy(&mut m.terms, both);
        m.post(m.terms.arg(both, 1));
        m.terms.arg(both, 0)
    };
    Ok(Next::proceed_if(m.terms.unify(args[1], result)))
}

/// A copy that shares nothing with the store, so that `setarg/3` may change any part of it.
fn duplicate(terms: &mut Terms, term: Cell) -> Cell {
    let mut next = terms.heap.len();
    let copy = terms.copy(term);
    let root = terms.compound(Atom::MINUS, &[copy]);
    // The new cells are their own queue: each stored compound among them is brought to the end.
    let mut brought = FxHashMap::default();
    while next < terms.heap.len() {
        let cell = terms.heap[next];
        if cell.is(Tag::Ground) && terms.box_kind(cell).is_none() {
            let twin = *brought.entry(cell).or_insert_with(|| {
                let (functor, args) = terms.node(cell);
                let args = args.to_vec();
                terms.heap.new_node(functor, &args)
            });
            terms.heap[next] = twin;
        }
        next += 1;
    }
    terms.work += brought.len() as u64;
    terms.arg(root, 0)
}

/// The heap address of the argument that `setarg/3` is to change.
fn changeable(terms: &mut Terms, args: &[Cell]) -> Result<Option<usize>, Formal> {
    let Some(index) = place(terms, args[0], args[1])? else { return Ok(None) };
    let node = terms.deref(args[1]);
    if !node.is(Tag::Struct) {
        return Err(terms.permission_error("modify", "shared_term", node));
    }
    Ok(Some(node.address() + 1 + index))
}

fn setarg(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let Some(address) = changeable(terms, args)? else { return Ok(false) };
    let value = terms.deref(args[2]);
    terms.heap.assign(address, value);
    Ok(true)
}

/// Backtracking frees the heap above the term, so the value has to live in the store.
fn nb_setarg(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let Some(address) = changeable(terms, args)? else { return Ok(false) };
    if terms.first_variable(args[2]).is_some() {
        return Err(terms.instantiation_error().into());
    }
    // Storing the value itself would leave the caller's term unchangeable.
    let copy = terms.copy(args[2]);
    let value = terms.store(copy).map_err(|_| terms.cyclic_error())?;
    terms.heap[address] = value;
    Ok(true)
}

/// Two terms are variants if pairing off the variables of their copies makes those equal.
fn are_variants(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let order = terms.tentatively(|terms| {
        let (left, right) = (terms.copy(args[0]), terms.copy(args[1]));
        for (a, b) in terms.variables(left).into_iter().zip(terms.variables(right)) {
            terms.heap.bind(b, a);
        }
        terms.compare(left, right)
    });
    Ok(order.map_err(|_| terms.cyclic_error())?.is_eq())
}

/// Binds the variables of `term` to `'$VAR'(start)` and up, and returns the next number.
fn number_variables(terms: &mut Terms, term: Cell, start: i64) -> Option<Cell> {
    let mut next = start;
    for var in terms.variables(term) {
        let number = terms.int(next);
        let name = terms.compound(Atom::NUMBERED_VAR, &[number]);
        terms.heap.bind(var, name);
        next = next.checked_add(1)?;
    }
    Some(terms.int(next))
}

/// Hashes names, not atom numbers, so that a term has the same hash in every run.
fn term_hash(terms: &mut Terms, args: &[Cell]) -> Outcome {
    /// Looking no further keeps cyclic and heavily shared terms cheap.
    const MOST_SYMBOLS: usize = 1 << 16;
    const HASH_BITS: u32 = 24;
    if terms.first_variable(args[0]).is_some() {
        return Ok(true);
    }
    let (mut hasher, mut stack, mut seen) = (FxHasher::default(), vec![args[0]], 0);
    while let Some(term) = stack.pop().map(|term| terms.deref(term)) {
        if term.is_node() {
            let (functor, parts) = terms.node(term);
            (terms.name(functor.name()), parts.len()).hash(&mut hasher);
            stack.extend(parts.iter().take(MOST_SYMBOLS - seen));
            seen = MOST_SYMBOLS.min(seen + parts.len());
        } else {
            (term.as_atom().map(|atom| terms.name(atom)), term.as_small_int()).hash(&mut hasher);
        }
    }
    terms.work += seen as u64;
    Ok(terms.unify(args[1], Cell::count((hasher.finish() % (1 << HASH_BITS)) as usize)))
}
