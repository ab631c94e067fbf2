//! Counters and sets that backtracking leaves alone, for `library/solution_sequences.pl` and
//! `library/nb_set.pl`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Call;
use crate::machine::builtin::{Builtin, Outcome, det, on_terms};
use crate::program::Nature::Pure;
use crate::term::{Atom, Cell, Functor, Tag, Terms};

// They are pure to the analyses because the library never lets their state out of one call.
pub const BUILTINS: &[Builtin] = &[
    on_terms("$new_counter", 1, Pure, new_counter),
    on_terms("$increment", 2, Pure, count),
    det("$new_variant_set", 1, Pure, new_variant_set),
    det("$add_variant", 2, Pure, add_variant),
    det("$add_member", 4, Pure, add_member),
];

const COUNTER: &str = "$counter";

/// The variable keeps the counter from being ground, and so from being shared.
fn new_counter(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let fields = [Cell::count(0), terms.new_var()];
    let counter = terms.build(COUNTER, &fields);
    Ok(terms.unify(args[0], counter))
}

fn count(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let (counter, name) = (terms.deref(args[0]), terms.symbols.intern(COUNTER));
    let Some([old, _]) = terms.args_of(counter, name).filter(|_| counter.is(Tag::Struct)) else {
        return Err(terms.type_error("counter", counter).into());
    };
    let new = Cell::count(terms.expect_count(old)? + 1);
    terms.heap[counter.address() + 1] = new;
    Ok(terms.unify(args[1], new))
}

/// The solutions that each call of `distinct/2` has seen. Stored variants are the same cell.
#[derive(Default)]
struct VariantSets(Vec<FxHashSet<Cell>>);

fn new_variant_set(call: &mut Call, args: &[Cell]) -> Outcome {
    let VariantSets(sets) = call.parts.transient_mut();
    sets.push(Default::default());
    Ok(call.terms.unify(args[0], Cell::count(sets.len() - 1)))
}

/// Fails if the set already has a variant of the term.
fn add_variant(call: &mut Call, args: &[Cell]) -> Outcome {
    let number = call.terms.expect_count(args[0])?;
    let stored = call.terms.store(args[1]).map_err(|_| call.terms.cyclic_error())?;
    let VariantSets(sets) = call.parts.transient_mut();
    Ok(sets.get_mut(number).is_some_and(|set| set.insert(stored)))
}

/// The members of stored lists, by the list. It only saves a walk down the list, so an entry may be
/// missing, and one moves on to the longer list when a member is added.
#[derive(Default)]
struct Members(FxHashMap<Cell, FxHashSet<Cell>>);

/// `'$add_member'(+Item, +List, ?IsNew, -Longer)`, for a ground Item and a List made this way.
/// Longer is List with Item in front, unless List has Item already.
fn add_member(call: &mut Call, args: &[Cell]) -> Outcome {
    /// A list this short is walked each time, so that many small sets leave nothing behind.
    const SHORT: usize = 16;
    // Storing the item itself would leave the caller's term unchangeable.
    let mut parts = [call.terms.copy(args[0]), args[1]];
    call.terms.store_all(&mut parts, &mut Vec::new()).map_err(|_| call.terms.cyclic_error())?;
    if parts.iter().any(|part| part.is_open()) {
        return Err(call.terms.instantiation_error().into());
    }
    let ([item, old], Members(known)) = (parts, call.parts.transient_mut());
    let mut members =
        known.remove(&old).unwrap_or_else(|| call.terms.list_items(old).0.into_iter().collect());
    let is_new = if members.contains(&item) { Atom::FALSE } else { Atom::TRUE };
    let agrees = call.terms.unify(args[2], is_new.into());
    let grows = agrees && members.insert(item);
    let list = if grows { call.terms.store.intern(Functor::CONS, &parts) } else { old };
    if members.len() > SHORT {
        known.insert(list, members);
    }
    Ok(agrees && call.terms.unify(args[3], list))
}
