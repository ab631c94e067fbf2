//! Trees from the deducer's derivations.
//!
//! Under the user's rules the literals of a clause are resolved in any order, and a nonterminal
//! may learn its positions long after it was resolved. So each step leaves a mark that says what
//! it replaced by what, and one derivation is replayed, with its unifications, to find its tree.

use smallvec::SmallVec;

use super::chart::{Draft, Inference};
use crate::forest::Mark;
use crate::machine::{Machine, Stop};
use crate::program::{positions, strip_module};
use crate::term::{Atom, Cell};

/// One step on a derived clause.
pub struct Step {
    inference: Inference,
    /// The places of the literals that it used up, the selected ones first.
    taken: SmallVec<[usize; 2]>,
    /// Stored together: the list of the selected literals, and of those put in front.
    literals: [Cell; 2],
}

/// A literal of the derivation, and what became of it.
struct Slot {
    literal: Cell,
    /// Whether it was resolved with a clause. Else the machine or a table has made its node.
    is_resolved: bool,
    marks: Vec<Mark>,
    daughters: Vec<usize>,
}

impl Machine {
    /// Adds a step's mark to the clause that it derives, if trees are wanted.
    pub(super) fn mark_step(
        &mut self,
        draft: &mut Draft,
        taken: &[usize],
        selected: &[Cell],
        new: &[Cell],
    ) -> Result<(), Stop> {
        if self.constituents.is_none() {
            return Ok(());
        }
        let mut literals = [self.terms.list(selected), self.terms.list(new)];
        self.store_all(&mut literals)?;
        let is_by_machine = draft.inference == Inference::Program && draft.source.is_none();
        let inference = if is_by_machine { Inference::Reduction } else { draft.inference };
        if let Some(constituents) = &mut self.constituents {
            let (number, by_clause) = (constituents.steps.len() as u32, draft.source.is_some());
            draft.premises.push(self.forest.mark(Mark::Step { number, by_clause }));
            constituents.steps.push(Step { inference, taken: taken.into(), literals });
        }
        Ok(())
    }

    /// Turns the marks of a deducer's derivation into those of its constituents. Uses the heap.
    pub fn replay(&mut self, marks: Vec<Mark>) -> Result<Vec<Mark>, Stop> {
        let mut slots: Vec<Slot> = Vec::new();
        // For each table's clause under way: the slots of its goal, and of its body.
        let mut clauses: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
        let mut loose = Vec::new();
        for mark in marks {
            let (Mark::Step { number, .. }, Some(constituents)) = (mark, &self.constituents) else {
                loose.push(mark);
                continue;
            };
            let Step { inference, ref taken, literals } = constituents.steps[number as usize];
            let (taken, mut variables) = (taken.clone(), Vec::new());
            let [selected, new] = literals.map(|list| {
                let list = self.terms.load(list, &mut variables);
                self.terms.list_items(list).0
            });
            let first = slots.len();
            let slot =
                |literal| Slot { literal, is_resolved: false, marks: vec![], daughters: vec![] };
            slots.extend(new.into_iter().map(slot));
            let new: Vec<usize> = (first..slots.len()).collect();
            if inference == Inference::Root {
                clauses.push((new.clone(), new));
                continue;
            }
            let solved = (inference == Inference::Table).then(|| clauses.pop()).flatten();
            let Some((_, body)) = clauses.last_mut() else { continue };
            let used: Vec<usize> =
                taken.iter().filter_map(|&place| body.get(place).copied()).collect();
            body.retain(|slot| !used.contains(slot));
            body.splice(..0, new.iter().copied());
            for (&slot, literal) in used.iter().zip(selected) {
                self.terms.unify(slots[slot].literal, literal);
            }
            for (&slot, goal) in used.iter().zip(solved.map(|(goal, _)| goal).unwrap_or_default()) {
                self.terms.unify(slots[slot].literal, slots[goal].literal);
                slots[slot].daughters.push(goal);
            }
            if let Some(slot) = used.first().map(|&slot| &mut slots[slot]) {
                (slot.is_resolved, slot.marks) =
                    (inference == Inference::Program, std::mem::take(&mut loose));
                slot.daughters.extend(new);
            }
        }
        let roots = clauses.pop().map(|(goal, _)| goal).unwrap_or_default();
        self.write_marks(&slots, roots, loose)
    }

    fn write_marks(
        &mut self,
        slots: &[Slot],
        roots: Vec<usize>,
        mut marks: Vec<Mark>,
    ) -> Result<Vec<Mark>, Stop> {
        let mut todo: Vec<Result<usize, Mark>> = roots.into_iter().rev().map(Ok).collect();
        while let Some(next) = todo.pop() {
            let slot = match next {
                Ok(slot) => &slots[slot],
                Err(close) => {
                    marks.push(close);
                    continue;
                }
            };
            let goal = strip_module(&self.terms, Atom::USER, slot.literal).1;
            let pred = self.callee(slot.literal).map(|(pred, _)| pred);
            if let Some(pred) = pred.filter(|&pred| slot.is_resolved && self.is_constituent(pred))
                && let Some((arguments, [from, to])) =
                    positions::split(&self.terms.node(goal).1.to_vec())
            {
                let symbol = self.symbol(pred, arguments);
                marks.push(Mark::Open);
                todo.push(Err(self.closing_mark(symbol, from, to)?));
            }
            marks.extend(&slot.marks);
            todo.extend(slot.daughters.iter().rev().map(|&daughter| Ok(daughter)));
        }
        Ok(marks)
    }
}
