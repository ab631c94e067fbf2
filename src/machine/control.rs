//! Pushing and cutting choice points, and the parts of a worker's state that backtracking undoes.

use super::choices::Alternative;
use super::code::{Barrier, BarrierKind};
use super::worker::{self, Root};
use super::{Machine, Stop};
use crate::forest::NodeId;
use crate::tabling::{DelayElement, TableId};
use crate::term::Cell;

impl Machine {
    /// Empties the running worker, to start a task for `owner`.
    #[inline]
    pub(super) fn restart_worker(&mut self, owner: Option<TableId>) {
        self.worker.restart(&mut self.terms.heap, owner);
    }

    #[inline(always)]
    pub fn push_choice(&mut self, frame: Cell, alternative: Alternative) {
        self.worker.push_choice(&mut self.terms.heap, frame, alternative);
    }

    #[inline(always)]
    pub fn barrier(&self, kind: BarrierKind, height: usize) -> Cell {
        worker::barrier(&self.terms.heap, kind, height)
    }

    /// A cut. It commits to one derivation, so the others of what it commits to do not count.
    #[inline(always)]
    pub(super) fn commit(&mut self, barrier: Cell) -> Result<(), Stop> {
        let Some(barrier) = Barrier::from_cell(self.terms.deref(barrier)) else { return Ok(()) };
        if self.mode.watches_cuts() {
            return self.commit_with_care(barrier);
        }
        self.cut(barrier.height);
        Ok(())
    }

    #[inline(never)]
    fn commit_with_care(&mut self, barrier: Barrier) -> Result<(), Stop> {
        if self.mode.has_cleanups && barrier.kind == BarrierKind::Condition {
            self.cut_condition_and_clean_up(barrier.height)?;
        } else if self.mode.has_cleanups {
            self.cut_and_clean_up(barrier.height)?;
        } else {
            self.cut(barrier.height);
        }
        if self.mode.counting && barrier.premises < self.root(Root::Premises).address() {
            self.commit_premises(barrier.premises);
        }
        Ok(())
    }

    /// Keeps only the marks of the premises from `first` on.
    #[cold]
    fn commit_premises(&mut self, first: usize) {
        let committed = &self.worker.premises[first..self.root(Root::Premises).address()];
        let kept = self.forest.has_marks().then(|| self.forest.commit(committed));
        self.set_root(Root::Premises, Cell::count(first));
        kept.into_iter().for_each(|node| self.add_premise(node));
    }

    /// Whether a cut, a condition or an aggregate awaits the call at hand. A continuation too
    /// long to look through counts too: only code that runs as Prolog builds one.
    pub(super) fn is_under_barrier(&self) -> bool {
        const NEARBY: usize = 16;
        for (distance, (_, _, saved)) in self.frames(self.continuation).enumerate() {
            if distance == NEARBY || self.barriers(saved).any(|kind| kind != BarrierKind::Catch) {
                return true;
            }
        }
        false
    }

    /// Drops the choice points above `height`.
    #[inline(always)]
    pub fn cut(&mut self, height: usize) {
        self.worker.cut(&mut self.terms.heap, height);
    }

    #[inline(always)]
    pub fn pop_choice(&mut self) {
        self.cut(self.worker.choices.len() - 1);
    }

    pub(super) fn soft_cut(&mut self, height: usize) {
        match &mut self.worker.choices[height..] {
            [_] => self.cut(height),
            [choice, ..] => choice.alternative = Alternative::Spent,
            [] => {}
        }
    }

    #[inline(always)]
    pub fn root(&self, root: Root) -> Cell {
        self.terms.heap[root as usize]
    }

    #[inline(always)]
    pub fn set_root(&mut self, root: Root, value: Cell) {
        self.terms.heap.assign(root as usize, value);
    }

    /// The nodes of the forest that the derivation at hand has used.
    #[inline]
    pub fn premises(&self) -> &[NodeId] {
        self.worker.premises_in_force(&self.terms.heap)
    }

    #[inline]
    pub fn add_premise(&mut self, node: NodeId) {
        self.worker.add_premise(&mut self.terms.heap, node);
    }

    /// What the derivation at hand has assumed about negations that are yet to be settled.
    #[inline]
    pub fn delay_list(&self) -> &[DelayElement] {
        self.worker.delay_list(&self.terms.heap)
    }

    pub fn delay(&mut self, element: DelayElement) {
        self.worker.delay(&mut self.terms.heap, element);
    }

    /// The kinds of the barriers among a frame's saved registers.
    #[inline(always)]
    pub(super) fn barriers(&self, saved: &[Cell]) -> impl Iterator<Item = BarrierKind> {
        saved.iter().filter_map(|&cell| Some(Barrier::from_cell(self.terms.deref(cell))?.kind))
    }

    /// Whether the choice point at `height` has none above it that is of any use.
    pub(super) fn is_newest_choice(&self, height: usize) -> bool {
        let mut above = self.worker.choices.iter().skip(height + 1).rev();
        above.all(|choice| matches!(choice.alternative, Alternative::Spent))
    }

    pub fn choice_count(&self) -> usize {
        self.worker.choices.len()
    }
}
