//! The instructions that take terms apart and build them.

use smallvec::SmallVec;

use super::{Compiler, read};
use crate::machine::code::{Instr, Slot};
use crate::term::{Cell, Tag};

impl Compiler<'_> {
    /// The operand for a variable or a constant.
    pub(super) fn operand(&mut self, term: Cell) -> Cell {
        if !term.is(Tag::Var) {
            return term;
        }
        self.slots[term.address()].map(read).unwrap_or_else(|| {
            let slot = self.new_slot();
            self.slots[term.address()] = Some(slot);
            Cell::new(Tag::Fresh, slot as usize)
        })
    }

    /// Whether the code builds `term`. A ground one is normally used where it lies in the store.
    fn is_built(&self, term: Cell) -> bool {
        const LARGEST_COPIED: usize = 64;
        let is_small = || {
            self.terms.as_compound(term).is_some() && self.terms.store.size(term) <= LARGEST_COPIED
        };
        term.is(Tag::Open) || self.copies_ground && is_small()
    }

    pub(super) fn is_new(&self, term: Cell) -> bool {
        term.is(Tag::Var) && self.slots[term.address()].is_none()
    }

    /// Unifies a register with `term`, from the outside in.
    pub(super) fn get(&mut self, slot: Slot, term: Cell) {
        if self.is_new(term) {
            self.slots[term.address()] = Some(slot);
            return;
        }
        self.may_wake = true;
        if !self.is_built(term) {
            let operand = self.operand(term);
            self.emit(Instr::Unify(read(slot), operand));
            return;
        }
        let mut todo = vec![(slot, term)];
        while let Some((slot, term)) = todo.pop() {
            let (functor, args) = self.terms.node(term);
            let mut operands = SmallVec::<[Cell; 8]>::new();
            for &arg in args {
                if self.is_built(arg) {
                    let inner = self.new_slot();
                    todo.push((inner, arg));
                    operands.push(Cell::new(Tag::Fresh, inner as usize));
                } else {
                    operands.push(self.operand(arg));
                }
            }
            let telling = self.telling_places(args, &operands);
            let args = self.code.add_operands(operands);
            let Some(telling) = telling else {
                self.emit(Instr::Match { slot, functor, args });
                continue;
            };
            let count = telling.len() as u32;
            self.code.add_operands(telling.into_iter().map(Cell::count));
            self.emit(Instr::MatchSparse { slot, functor, args, count });
        }
    }

    /// For a wide compound: the places of its constants, then of the variables that occur again.
    fn telling_places(&self, args: &[Cell], operands: &[Cell]) -> Option<Vec<usize>> {
        const WIDE: usize = 5;
        let is_void = |&place: &usize| {
            args[place].is(Tag::Var) && self.layout.occurrences[args[place].address()] == 1
        };
        let mut places: Vec<usize> = (args.len() >= WIDE)
            .then(|| (0..args.len()).filter(|place| !is_void(place)).collect())?;
        places.sort_by_key(|&place| operands[place].is(Tag::Var) || operands[place].is(Tag::Fresh));
        Some(places)
    }

    /// Builds `term` from the inside out, and returns an operand that reads it. If it is an
    /// `expression`, what can be computed on the way is.
    pub(super) fn put(&mut self, term: Cell, expression: bool) -> Cell {
        let (mut todo, mut built) = (vec![(term, false)], Vec::new());
        while let Some((term, ready)) = todo.pop() {
            if !self.is_built(term) {
                built.push(term);
                continue;
            }
            let (functor, args) = self.terms.node(term);
            if !ready {
                todo.push((term, true));
                todo.extend(args.iter().rev().map(|&arg| (arg, false)));
                continue;
            }
            let op = self.evaluator.int_op(functor).filter(|_| expression);
            let mut operands = built.split_off(built.len() - args.len());
            for (operand, &arg) in operands.iter_mut().zip(args) {
                if !self.is_built(arg) {
                    *operand = if op.is_some() { self.put_leaf(arg) } else { self.operand(arg) };
                }
            }
            let slot = self.new_slot();
            let instr = match op {
                Some(op) => Instr::Arith {
                    op,
                    slot,
                    left: operands[0],
                    right: operands[1],
                    takes_floats: true,
                    skips_is: false,
                },
                None => Instr::Build { slot, functor, args: self.code.add_operands(operands) },
            };
            self.emit(instr);
            built.push(read(slot));
        }
        if self.is_built(term) { built[0] } else { self.put_leaf(term) }
    }

    pub(super) fn put_leaf(&mut self, term: Cell) -> Cell {
        let operand = self.operand(term);
        if !operand.is(Tag::Fresh) {
            return operand;
        }
        let slot = operand.address() as Slot;
        self.emit(Instr::NewVar { slot });
        read(slot)
    }

    pub(super) fn put_in_register(&mut self, term: Cell) -> Slot {
        let value = self.put(term, false);
        if value.is(Tag::Var) { value.address() as Slot } else { self.copy_to_register(value) }
    }

    pub(super) fn copy_to_register(&mut self, value: Cell) -> Slot {
        let slot = self.new_slot();
        self.emit(Instr::Set { slot, value });
        slot
    }
}
