//! Calling a plain predicate, choosing its clauses, returning, cutting and backtracking.

use super::shallow::Rest;
use super::{Emulator, Exit, Goto, frames, matching};
use crate::constraints::STORE;
use crate::machine::choices::{Alternative, NO_WORD};
use crate::machine::code::{self, Barrier, BarrierKind, FAIL, GROUND_FACT, Instr, PROCEED, Slot};
use crate::machine::shortcuts::{Guards, Jump, Jumps};
use crate::machine::worker;
use crate::program::{Candidates, ClauseId, PredId, Program};
use crate::term::{Cell, Functor, Tag, Terms};

/// [`Guards::sift`], unless matching a head might wake a literal. That must run even if the guard
/// then fails.
#[inline(never)]
fn sift(
    guards: &Guards,
    program: &Program,
    terms: &Terms,
    args: &[Cell],
    mut rest: Candidates,
) -> (ClauseId, Candidates) {
    if !STORE.is_empty(terms) {
        return (program.next_candidate(&mut rest), rest);
    }
    guards.sift(program, terms, args, rest)
}

impl Emulator<'_> {
    /// Calls a predicate, whose arguments are in the first registers.
    #[inline(always)]
    pub fn call(&mut self, pred: PredId, merges: bool) -> Goto {
        let is_due = self.budget.take_step(&mut self.terms.work);
        if !is_due
            && self.terms.heap.woken.is_empty()
            && let Some((route, jumps)) = self.routes.known.get(pred.0 as usize)
            && route.is_plain()
            && !(merges && self.mode.counting)
        {
            return self.choose_by(pred, jumps);
        }
        Err(if merges { Exit::CallMerging(pred) } else { Exit::Call(pred) })
    }

    /// A call that a superinstruction has done without is still a step, since a program can count
    /// those. Any tick can wait for the next call.
    #[inline(always)]
    pub(super) fn count_skipped_call(&mut self, was_skipped: bool) {
        if was_skipped {
            self.budget.take_step(&mut self.terms.work);
        }
    }

    /// Enters the first clause that may match the call in the registers, and puts off the others.
    #[inline(always)]
    pub fn choose(&mut self, pred: PredId) -> Goto {
        self.choose_by(pred, &self.routes.known[pred.0 as usize].1)
    }

    #[inline(always)]
    fn choose_by(&mut self, pred: PredId, jumps: &Jumps) -> Goto {
        *self.entry_height = self.worker.choices.len();
        let case = match jumps.find(self.terms, self.registers) {
            Ok(entry) => return Ok(entry),
            Err(case) => case,
        };
        let mut rest = match case.jump {
            Jump::Only(entry) => return Ok(entry),
            Jump::First(entry, rest) if case.holds(self.terms, self.registers) => {
                self.put_off(Rest::Clauses(pred, rest));
                return Ok(entry);
            }
            Jump::Try(candidates) if case.holds(self.terms, self.registers) => candidates,
            _ if jumps.is_due() => return Err(Exit::Learn(pred)),
            _ => self.program.indexed_candidates(self.terms, pred, self.registers),
        };
        if rest.is_empty() {
            return Ok(FAIL);
        } else if self.worker.owner.is_some()
            && rest.len() > 1
            && self.routes.known[pred.0 as usize].0.has_only_ground_facts()
        {
            return Err(Exit::Join(pred, rest));
        }
        // A cleanup shows whether a choice point is left, and must not depend on when guards began.
        let first = if jumps.guards.is_empty() || self.mode.has_cleanups {
            self.program.next_candidate(&mut rest)
        } else {
            let first;
            (first, rest) = sift(&jumps.guards, self.program, self.terms, self.registers, rest);
            first
        };
        if !rest.is_empty() {
            self.put_off(Rest::Clauses(pred, rest));
        }
        self.enter(first)
    }

    #[inline(always)]
    fn enter(&mut self, clause: ClauseId) -> Goto {
        match self.code.entry(clause).ok_or(Exit::Compile(clause))? {
            GROUND_FACT => {
                let head = self.program[clause].head;
                Ok(if matching::match_fact(self.terms, self.registers, head) {
                    PROCEED
                } else {
                    FAIL
                })
            }
            entry => Ok(entry),
        }
    }

    /// Goes on with the continuation.
    #[inline(always)]
    pub(super) fn proceed(&mut self) -> Goto {
        if !self.terms.heap.woken.is_empty() {
            return Err(Exit::Wake);
        }
        // A frame is nearly always on the heap and short, and its `Resume` is then done here.
        let frame = *self.continuation;
        if frame.is(Tag::Struct)
            && let [header, ref cells @ ..] = *self.terms.heap.cells_from(frame.address())
            && header.is(Tag::Functor)
        {
            let site = code::frame_site(Functor::from_cell(header));
            return match &self.code.instrs[site as usize] {
                Instr::Resume { short: Some(live), .. } => {
                    *self.continuation = frames::restore_short(self.registers, live, cells);
                    Ok(site + 1)
                }
                _ => Ok(site),
            };
        }
        Ok(code::frame_site(self.terms.header(self.terms.deref(frame))))
    }

    #[inline(always)]
    pub(super) fn set_barrier(&mut self, slot: Slot, kind: BarrierKind, height: usize) {
        self.registers[slot as usize] = worker::barrier(&self.terms.heap, kind, height);
    }

    #[inline(always)]
    pub(super) fn cut_to_barrier(&mut self, slot: Slot) {
        let barrier = Barrier::from_cell(self.terms.deref(self.registers[slot as usize]));
        self.cut(barrier.map_or(usize::MAX, |barrier| barrier.height));
    }

    /// Drops what is untried, and the choice points above `height`.
    #[inline(always)]
    pub(super) fn cut(&mut self, height: usize) {
        self.forget_untried();
        if height < self.worker.choices.len() {
            self.worker.cut(&mut self.terms.heap, height);
        }
    }

    /// Goes on with the newest alternative, if that is a clause or a branch.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Goto {
        let clause = match self.retry() {
            Some(Rest::Branch(site)) => return Ok(site + 1),
            Some(Rest::Clauses(_, mut next)) => self.program.next_candidate(&mut next),
            None => {
                let height = self.worker.choices.len().wrapping_sub(1);
                let choice = self.worker.choices.last_mut().ok_or(Exit::Backtrack)?;
                let (snapshot, frame) = (choice.snapshot, choice.frame);
                let Alternative::Clauses(ref mut candidates, word) = choice.alternative else {
                    let Alternative::Branch = choice.alternative else {
                        return Err(Exit::Backtrack);
                    };
                    self.terms.heap.restore(snapshot);
                    self.worker.cut(&mut self.terms.heap, height);
                    *self.continuation = frame;
                    return Ok(PROCEED);
                };
                self.terms.heap.restore(snapshot);
                let clause = self.program.next_candidate(candidates);
                if word != NO_WORD {
                    self.program.skip_hopeless(candidates, word);
                }
                if candidates.is_empty() {
                    self.worker.cut(&mut self.terms.heap, height);
                }
                *self.continuation = frames::restore_call(self.terms, self.registers, frame);
                *self.entry_height = height;
                clause
            }
        };
        self.enter(clause)
    }
}
