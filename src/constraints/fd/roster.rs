//! What the solver keeps under its root: `-(Variables, Allowance, Unfinished)`.
//!
//! `Variables` lists every variable, newest first. `Unfinished` lists the propagators that were
//! still queued when a long propagation stopped for the limits to be checked.

use super::variable::Var;
use crate::constraints::root;
use crate::term::{Atom, Cell, Functor, Terms};

const VARIABLES: usize = 1;
const ALLOWANCE: usize = 2;
const UNFINISHED: usize = 3;

/// A long deterministic run must not keep every variable that it ever had. So the bound ones are
/// pruned, once the list has grown by this much more than it had left the last time.
const PRUNING_INTERVAL: usize = 1 << 10;

fn address(terms: &mut Terms, field: usize) -> usize {
    if terms.heap[root::FD] == Cell::NIL {
        let fields = [Cell::NIL, Cell::count(PRUNING_INTERVAL), Cell::NIL];
        let roster = terms.compound(Atom::MINUS, &fields);
        terms.heap.assign(root::FD, roster);
    }
    terms.heap[root::FD].address() + field
}

fn push(terms: &mut Terms, field: usize, item: Cell) {
    let address = address(terms, field);
    let list = terms.heap.new_pair(Functor::CONS, [item, terms.heap[address]]);
    terms.heap.assign(address, list);
}

pub fn enrol(terms: &mut Terms, var: Var) {
    let allowance = address(terms, ALLOWANCE);
    let left = terms.heap[allowance].address().checked_sub(1).unwrap_or_else(|| {
        let unbound: Vec<Cell> = variables(terms).iter().rev().map(|var| var.cell()).collect();
        let (address, list) = (address(terms, VARIABLES), terms.list(&unbound));
        terms.heap.assign(address, list);
        unbound.len() + PRUNING_INTERVAL
    });
    // Backtracking does not undo this. If it did, a failure-driven loop could prune at every turn.
    terms.heap[allowance] = Cell::count(left);
    push(terms, VARIABLES, var.cell());
}

/// The variables that are still unbound, oldest first.
pub fn variables(terms: &Terms) -> Vec<Var> {
    let roster = terms.heap[root::FD];
    let list = if roster == Cell::NIL { roster } else { terms.heap[roster.address() + VARIABLES] };
    let all = terms.list_items(list).0.into_iter().rev().map(Var::at);
    all.filter(|var| var.is_unbound(&terms.heap)).collect()
}

pub fn leave_unfinished(terms: &mut Terms, propagator: Cell) {
    push(terms, UNFINISHED, propagator);
}

pub fn take_unfinished(terms: &mut Terms) -> Vec<Cell> {
    let address = address(terms, UNFINISHED);
    let unfinished = terms.list_items(terms.heap[address]).0;
    terms.heap.assign(address, Cell::NIL);
    unfinished
}
