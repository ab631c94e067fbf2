//! Counters and sets that backtracking leaves alone, for `library/solution_sequences.pl`.

use rustc_hash::FxHashSet;

use crate::machine::Call;
use crate::machine::builtin::{Builtin, Outcome, det, on_terms};
use crate::program::Nature::Pure;
use crate::term::{Cell, Tag, Terms};

// They are pure to the analyses because the library never lets their state out of one call.
pub const BUILTINS: &[Builtin] = &[
    on_terms("$new_counter", 1, Pure, new_counter),
    on_terms("$count", 2, Pure, count),
    det("$new_variant_set", 1, Pure, new_variant_set),
    det("$add_variant", 2, Pure, add_variant),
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
