//! What the instructions do to terms: reading operands, building compounds and taking them apart.

use super::code::{SHORT_REGISTERS, ShortSlot};
use crate::term::{Cell, Functor, Tag, Terms};

#[inline(always)]
pub fn value(registers: &[Cell], operand: Cell) -> Cell {
    if operand.is(Tag::Var) { registers[operand.address()] } else { operand }
}

/// The dereferenced value of an operand that is most likely a small integer.
#[inline(always)]
pub fn number(terms: &Terms, registers: &[Cell], operand: Cell) -> Cell {
    let value = value(registers, operand);
    if value.is(Tag::Int) { value } else { terms.deref(value) }
}

/// The registers that a [`ShortSlot`] can name, so that using one needs no check.
#[inline(always)]
pub fn short(registers: &mut [Cell]) -> &mut [Cell; SHORT_REGISTERS] {
    registers.first_chunk_mut().expect("a machine starts with so many")
}

#[inline(always)]
pub fn build(
    terms: &mut Terms,
    registers: &mut [Cell],
    functor: Functor,
    operands: &[Cell],
) -> Cell {
    let start = terms.heap.len();
    let mut arg = |operand: Cell, address| {
        if operand.is(Tag::Var) {
            registers[operand.address()]
        } else if operand.is(Tag::Fresh) {
            registers[operand.address()] = Cell::new(Tag::Ref, address);
            Cell::new(Tag::Ref, address)
        } else {
            operand
        }
    };
    if let &[first, second] = operands {
        return terms.heap.new_pair(functor, [arg(first, start + 1), arg(second, start + 2)]);
    }
    let (node, args) = terms.heap.blank_node(functor, operands.len());
    for (place, (cell, &operand)) in args.iter_mut().zip(operands).enumerate() {
        *cell = arg(operand, start + 1 + place);
    }
    node
}

#[inline(always)]
pub fn match_compound(
    terms: &mut Terms,
    registers: &mut [Cell],
    term: Cell,
    functor: Functor,
    operands: &[Cell],
) -> bool {
    let term = terms.deref(term);
    if term.is_ref() {
        let built = build(terms, registers, functor, operands);
        return terms.bind(term, built);
    }
    if !term.is_node() || terms.header(term) != functor {
        return false;
    }
    for (index, &operand) in operands.iter().enumerate() {
        if !match_argument(terms, registers, terms.child(term, index), operand) {
            return false;
        }
    }
    true
}

/// The same for two arguments that are both registers. One that is `NEW` is set, and not read.
#[inline(always)]
pub fn match_pair<const FIRST_IS_NEW: bool, const SECOND_IS_NEW: bool>(
    terms: &mut Terms,
    registers: &mut [Cell; SHORT_REGISTERS],
    functor: Functor,
    [slot, first, second]: [ShortSlot; 3],
) -> bool {
    let [slot, first, second] = [slot, first, second].map(usize::from);
    let term = terms.deref(registers[slot]);
    if term.is_ref() {
        let start = terms.heap.len();
        if FIRST_IS_NEW {
            registers[first] = Cell::new(Tag::Ref, start + 1);
        }
        if SECOND_IS_NEW {
            registers[second] = Cell::new(Tag::Ref, start + 2);
        }
        let built = terms.heap.new_pair(functor, [registers[first], registers[second]]);
        return terms.bind(term, built);
    }
    let Some([head, tail]) = terms.pair(term, functor) else { return false };
    if FIRST_IS_NEW {
        registers[first] = head;
    }
    if SECOND_IS_NEW {
        registers[second] = tail;
    }
    (FIRST_IS_NEW || terms.unify(head, registers[first]))
        && (SECOND_IS_NEW || terms.unify(tail, registers[second]))
}

/// Unifies a term with an atom or a small integer.
#[inline(always)]
pub fn match_constant(terms: &mut Terms, term: Cell, constant: Cell) -> bool {
    let term = terms.deref(term);
    if term.is_ref() {
        terms.heap.bind(term, constant);
    }
    term.is_ref() || term == constant
}

pub fn match_sparse(
    terms: &mut Terms,
    registers: &mut [Cell],
    term: Cell,
    functor: Functor,
    operands: &[Cell],
) -> bool {
    let (term, (operands, places)) = (terms.deref(term), operands.split_at(functor.arity()));
    if !term.is_node() {
        return match_compound(terms, registers, term, functor, operands);
    }
    terms.header(term) == functor
        && places.iter().map(|place| place.address()).all(|place| {
            match_argument(terms, registers, terms.child(term, place), operands[place])
        })
}

#[inline(always)]
fn match_argument(terms: &mut Terms, registers: &mut [Cell], arg: Cell, operand: Cell) -> bool {
    if operand.is(Tag::Fresh) {
        registers[operand.address()] = arg;
        return true;
    }
    terms.unify(arg, value(registers, operand))
}

/// What `arg/3` gives for a place that is known and within a compound.
#[inline(always)]
pub fn argument(terms: &Terms, place: Cell, term: Cell) -> Option<Cell> {
    let place = usize::try_from(place.as_small_int()? - 1).ok()?;
    terms.as_compound(term)?.1.get(place).copied()
}
