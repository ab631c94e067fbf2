//! Global variables, and the counters of `flag/3`.
//!
//! `nb_setval/2` keeps a record off the heap. `b_setval/2` keeps `Name-(Edition-Value)` in a
//! list on the heap, where backtracking undoes it. The edition tells which came last.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Builtin, Outcome, control, det, one_of};
use crate::machine::worker::Root;
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Effect;
use crate::term::{Atom, Cell, Formal, Record};

pub const BUILTINS: &[Builtin] = &[
    det("nb_setval", 2, Effect, nb_setval),
    det("b_setval", 2, Effect, b_setval),
    det("nb_getval", 2, Effect, getval),
    det("b_getval", 2, Effect, getval),
    control("nb_current", 2, Effect, nb_current),
    det("nb_delete", 1, Effect, |m, a| {
        let name = m.terms.expect_atom(a[0])?;
        replace(m, name, None);
        Ok(true)
    }),
    det("get_flag", 2, Effect, get_flag),
    det("set_flag", 2, Effect, set_flag),
    det("flag", 3, Effect, |m, a| Ok(get_flag(m, a)? && set_flag(m, &[a[0], a[2]])?)),
];

/// What programs have put aside, to outlast backtracking and the query.
#[derive(Default)]
pub struct Globals {
    variables: IndexMap<Atom, Variable, FxBuildHasher>,
    counters: FxHashMap<Cell, Record>,
    /// The Prolog flags that the engine does not read.
    pub(super) flags: IndexMap<Atom, Record, FxBuildHasher>,
}

#[derive(Default)]
struct Variable {
    /// How often `value` has been replaced.
    edition: usize,
    value: Option<Record>,
}

/// A record of `term` that may outlive the query.
pub fn keep(m: &mut Machine, term: Cell) -> Record {
    m.program.holds_young_terms = true;
    m.terms.record(term)
}

fn variable(m: &mut Machine, name: Atom) -> &mut Variable {
    m.program.holds_young_terms = true;
    m.globals.variables.entry(name).or_default()
}

fn replace(m: &mut Machine, name: Atom, value: Option<Record>) {
    let variable = variable(m, name);
    *variable = Variable { edition: variable.edition + 1, value };
}

fn nb_setval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (name, value) = (m.terms.expect_atom(args[0])?, keep(m, args[1]));
    replace(m, name, Some(value));
    Ok(true)
}

/// The pair on the heap for `name`, if `b_setval/2` has made one.
fn heap_entry(m: &Machine, name: Atom) -> Option<Cell> {
    let entries = m.terms.list_items(m.root(Root::Globals)).0;
    entries.into_iter().find(|&entry| m.terms.arg(entry, 0) == name.into())
}

fn b_setval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.terms.expect_atom(args[0])?;
    let edition = Cell::count(variable(m, name).edition);
    let dated = m.terms.compound(Atom::MINUS, &[edition, args[1]]);
    if let Some(entry) = heap_entry(m, name) {
        m.terms.heap.assign(entry.address() + 2, dated);
    } else {
        let entry = m.terms.compound(Atom::MINUS, &[name.into(), dated]);
        let entries = m.terms.compound(Atom::CONS, &[entry, m.root(Root::Globals)]);
        m.set_root(Root::Globals, entries);
    }
    Ok(true)
}

fn value(m: &mut Machine, name: Atom) -> Option<Cell> {
    let variable = m.globals.variables.get(&name)?;
    let dated = heap_entry(m, name).map(|entry| m.terms.arg(entry, 1));
    match dated.filter(|&dated| m.terms.arg(dated, 0) == Cell::count(variable.edition)) {
        Some(dated) => Some(m.terms.arg(dated, 1)),
        None => Some(m.terms.recall(variable.value.as_ref()?)),
    }
}

fn getval(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.terms.expect_atom(args[0])?;
    let value = value(m, name).ok_or_else(|| m.terms.existence_error("variable", args[0]))?;
    Ok(m.terms.unify(args[1], value))
}

fn nb_current(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let names: Vec<Atom> = match m.terms.as_atom(args[0]) {
        Some(name) => vec![name],
        None => m.globals.variables.keys().copied().collect(),
    };
    let pair =
        |name: Atom| value(m, name).map(|v| m.terms.compound(Atom::MINUS, &[name.into(), v]));
    let pairs: Vec<Cell> = names.into_iter().filter_map(pair).collect();
    let wanted = m.terms.compound(Atom::MINUS, args);
    Ok(one_of(m, wanted, &pairs))
}

/// Of a compound key, only the name and arity count.
fn counter_key(m: &mut Machine, key: Cell) -> Result<Cell, Formal> {
    let functor = m.terms.as_callable(key).map(|(functor, _)| functor.cell());
    let number = m.terms.deref(key).as_small_int().and_then(Cell::small_int);
    functor.or(number).ok_or_else(|| m.terms.type_error("key", key))
}

fn get_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = counter_key(m, args[0])?;
    let value = m.globals.counters.get(&key).map_or(Cell::count(0), |kept| m.terms.recall(kept));
    Ok(m.terms.unify(args[1], value))
}

fn set_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (key, mut value) = (counter_key(m, args[0])?, args[1]);
    if m.terms.as_atom(value).is_none() {
        let number = m.evaluate(value)?;
        value = m.terms.number_term(&number);
    }
    let record = keep(m, value);
    m.globals.counters.insert(key, record);
    Ok(true)
}
