//! Counters and sets that backtracking leaves alone, for `library/solution_sequences.pl`.

use super::{Builtin, Outcome, det};
use crate::machine::Machine;
use crate::program::Nature::Pure;
use crate::term::{Cell, Tag};

// They are pure to the analyses because the library never lets their state out of one call.
pub const BUILTINS: &[Builtin] = &[
    det("$new_counter", 1, Pure, new_counter),
    det("$count", 2, Pure, count),
    det("$new_variant_set", 1, Pure, new_variant_set),
    det("$add_variant", 2, Pure, add_variant),
];

const COUNTER: &str = "$counter";

/// The variable keeps the counter from being ground, and so from being shared.
fn new_counter(m: &mut Machine, args: &[Cell]) -> Outcome {
    let fields = [Cell::count(0), m.terms.new_var()];
    let counter = m.terms.build(COUNTER, &fields);
    Ok(m.terms.unify(args[0], counter))
}

fn count(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (counter, name) = (m.terms.deref(args[0]), m.terms.symbols.intern(COUNTER));
    let Some([old, _]) = m.terms.args_of(counter, name).filter(|_| counter.is(Tag::Struct)) else {
        return Err(m.terms.type_error("counter", counter).into());
    };
    let new = Cell::count(m.terms.expect_count(old)? + 1);
    m.terms.heap[counter.address() + 1] = new;
    Ok(m.terms.unify(args[1], new))
}

fn new_variant_set(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.variant_sets.push(Default::default());
    Ok(m.terms.unify(args[0], Cell::count(m.variant_sets.len() - 1)))
}

/// Fails if the set already has a variant of the term.
fn add_variant(m: &mut Machine, args: &[Cell]) -> Outcome {
    let number = m.terms.expect_count(args[0])?;
    let stored = m.terms.store(args[1]).map_err(|_| m.terms.cyclic_error())?;
    Ok(m.variant_sets.get_mut(number).is_some_and(|set| set.insert(stored)))
}
