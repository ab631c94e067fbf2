//! Global variables, and the counters of `flag/3`.
//!
//! `nb_setval/2` keeps a record off the heap. `b_setval/2` keeps `Name-(Edition-Value)` in a
//! list on the heap, where backtracking undoes it. One name may have both, and the later must win.
//! So each `nb_setval/2` starts a new *edition* of the variable, and a value on the heap counts
//! only if it was set in the latest edition.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::one_of;
use crate::machine::builtin::{Builtin, Outcome, Reply, det, nondet};
use crate::machine::worker::Root;
use crate::machine::{Call, Stop};
use crate::program::Nature::Effect;
use crate::term::{Atom, Cell, Formal, Record, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("nb_setval", 2, Effect, nb_setval),
    det("b_setval", 2, Effect, b_setval),
    det("nb_getval", 2, Effect, getval),
    det("b_getval", 2, Effect, getval),
    nondet("nb_current", 2, Effect, nb_current),
    det("nb_delete", 1, Effect, |call, a| {
        let name = call.terms.expect_atom(a[0])?;
        replace(call, name, None);
        Ok(true)
    }),
    det("get_flag", 2, Effect, get_flag),
    det("set_flag", 2, Effect, set_flag),
    det("flag", 3, Effect, |call, a| Ok(get_flag(call, a)? && set_flag(call, &[a[0], a[2]])?)),
];

/// The global variables, in the order of their making. They outlast backtracking and the query.
#[derive(Default)]
struct Variables(IndexMap<Atom, Variable, FxBuildHasher>);

/// The values of `flag/3`, by their keys.
#[derive(Default)]
struct Counters(FxHashMap<Cell, Record>);

/// Where the heap keeps the list of `b_setval/2`.
const ENTRIES: usize = Root::Globals as usize;

#[derive(Default)]
struct Variable {
    /// How often `value` has been replaced.
    edition: usize,
    value: Option<Record>,
}

/// A record of `term` that may outlive the query. The atoms and stored terms that it names must
/// then be spared when the query's are reclaimed.
pub fn keep(call: &mut Call, term: Cell) -> Record {
    call.program.holds_young_terms = true;
    call.terms.record(term)
}

fn variable<'a>(call: &'a mut Call, name: Atom) -> &'a mut Variable {
    call.program.holds_young_terms = true;
    call.parts.get_mut::<Variables>().0.entry(name).or_default()
}

fn replace(call: &mut Call, name: Atom, value: Option<Record>) {
    let variable = variable(call, name);
    *variable = Variable { edition: variable.edition + 1, value };
}

fn nb_setval(call: &mut Call, args: &[Cell]) -> Outcome {
    let (name, value) = (call.terms.expect_atom(args[0])?, keep(call, args[1]));
    replace(call, name, Some(value));
    Ok(true)
}

/// The pair on the heap for `name`, if `b_setval/2` has made one.
fn heap_entry(terms: &Terms, name: Atom) -> Option<Cell> {
    let entries = terms.list_items(terms.heap[ENTRIES]).0;
    entries.into_iter().find(|&entry| terms.arg(entry, 0) == name.into())
}

fn b_setval(call: &mut Call, args: &[Cell]) -> Outcome {
    let name = call.terms.expect_atom(args[0])?;
    let edition = Cell::count(variable(call, name).edition);
    let dated = call.terms.compound(Atom::MINUS, &[edition, args[1]]);
    if let Some(entry) = heap_entry(call.terms, name) {
        call.terms.heap.assign(entry.address() + 2, dated);
    } else {
        let entry = call.terms.compound(Atom::MINUS, &[name.into(), dated]);
        let entries = call.terms.compound(Atom::CONS, &[entry, call.terms.heap[ENTRIES]]);
        call.terms.heap.assign(ENTRIES, entries);
    }
    Ok(true)
}

fn value(call: &mut Call, name: Atom) -> Option<Cell> {
    let variable = call.parts.get_mut::<Variables>().0.get(&name)?;
    let dated = heap_entry(call.terms, name).map(|entry| call.terms.arg(entry, 1));
    match dated.filter(|&dated| call.terms.arg(dated, 0) == Cell::count(variable.edition)) {
        Some(dated) => Some(call.terms.arg(dated, 1)),
        None => Some(call.terms.recall(variable.value.as_ref()?)),
    }
}

fn getval(call: &mut Call, args: &[Cell]) -> Outcome {
    let name = call.terms.expect_atom(args[0])?;
    let value = value(call, name).ok_or_else(|| call.terms.existence_error("variable", args[0]))?;
    Ok(call.terms.unify(args[1], value))
}

fn nb_current(call: &mut Call, args: &[Cell]) -> Result<Reply, Stop> {
    let names: Vec<Atom> = match call.terms.as_atom(args[0]) {
        Some(name) => vec![name],
        None => call.parts.get_mut::<Variables>().0.keys().copied().collect(),
    };
    let pair =
        |name: Atom| value(call, name).map(|v| call.terms.compound(Atom::MINUS, &[name.into(), v]));
    let pairs: Vec<Cell> = names.into_iter().filter_map(pair).collect();
    let wanted = call.terms.compound(Atom::MINUS, args);
    Ok(one_of(call, wanted, &pairs))
}

/// Of a compound key, only the name and arity count.
fn counter_key(call: &mut Call, key: Cell) -> Result<Cell, Formal> {
    let functor = call.terms.as_callable(key).map(|(functor, _)| functor.cell());
    let number = call.terms.deref(key).as_small_int().and_then(Cell::small_int);
    functor.or(number).ok_or_else(|| call.terms.type_error("key", key))
}

fn get_flag(call: &mut Call, args: &[Cell]) -> Outcome {
    let key = counter_key(call, args[0])?;
    let Counters(counters) = call.parts.get_mut();
    let value = counters.get(&key).map_or(Cell::count(0), |kept| call.terms.recall(kept));
    Ok(call.terms.unify(args[1], value))
}

fn set_flag(call: &mut Call, args: &[Cell]) -> Outcome {
    let (key, mut value) = (counter_key(call, args[0])?, args[1]);
    if call.terms.as_atom(value).is_none() {
        let number = call.evaluate(value)?;
        value = call.terms.number_term(&number);
    }
    let record = keep(call, value);
    call.parts.get_mut::<Counters>().0.insert(key, record);
    Ok(true)
}
