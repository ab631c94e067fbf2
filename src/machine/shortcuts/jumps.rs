//! A shortcut past the clause index, for calls whose first argument leaves one clause.
//!
//! Going through the index is a long chain of loads, each waiting for the one before. That is
//! most of the time of a tight loop such as `append/3`.

use crate::machine::Machine;
use crate::machine::code::{GROUND_FACT, Pc, UNCOMPILED};
use crate::program::{PredId, Shortcut};
use crate::term::{Cell, Tag, Terms};

/// Where a predicate's code is entered, for the first keys that its calls have had.
#[derive(Clone, Copy, Default)]
pub struct Jumps {
    known: [Option<(Cell, Pc)>; 2],
    attempts: u8,
}

/// The functor of a node, or else the term itself. That of a variable is never learnt.
#[inline(always)]
fn key(terms: &Terms, registers: &[Cell]) -> Cell {
    let first = terms.deref(registers[0]);
    if first.is_node() { terms.header(first).cell() } else { first }
}

impl Jumps {
    #[inline(always)]
    pub fn find(&self, terms: &Terms, registers: &[Cell]) -> Option<Pc> {
        let (first, entry) = self.known[0]?;
        let key = key(terms, registers);
        if key == first {
            Some(entry)
        } else {
            self.known[1].filter(|known| known.0 == key).map(|known| known.1)
        }
    }

    #[inline(always)]
    pub fn may_learn(&self) -> bool {
        const ATTEMPTS: u8 = 8;
        self.attempts < ATTEMPTS
    }
}

impl Machine {
    /// Remembers the clause for the call in the registers, if the key alone decides it.
    #[cold]
    pub(in crate::machine) fn learn_jump(&mut self, pred: PredId) {
        self.routes.known[pred.0 as usize].1.attempts += 1;
        let arity = self.program[pred].functor.arity();
        if !self.shortcuts.has(Shortcut::Jumps) || arity == 0 {
            return;
        }
        let (key, first) = (key(&self.terms, &self.registers), self.registers[0]);
        if key.is_var() || self.terms.box_kind(first).is_some() {
            return;
        }
        let mut args = vec![Cell::new(Tag::Var, 0); arity];
        let functor = self.terms.as_compound(first).map(|(functor, _)| functor);
        args[0] = functor.map_or(key, |functor| self.terms.heap.new_skeleton(functor));
        let mut candidates = self.program.candidates(&self.terms, pred, &args);
        if candidates.len() == 1 {
            let clause = self.program.next_candidate(&mut candidates);
            let entry = self.code.entries.get(clause.0 as usize).copied();
            let free =
                self.routes.known[pred.0 as usize].1.known.iter_mut().find(|known| known.is_none());
            if let (Some(free), Some(entry)) =
                (free, entry.filter(|entry| ![UNCOMPILED, GROUND_FACT].contains(entry)))
            {
                *free = Some((key, entry));
            }
        }
    }
}
