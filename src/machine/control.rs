//! Pushing and cutting choice points, and the parts of a worker's state that backtracking undoes.

use super::Machine;
use super::choices::{Alternative, Choice};
use super::code::{Barrier, BarrierKind};
use super::worker::Root;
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
        self.worker.choices.push(Choice {
            snapshot: self.terms.heap.snapshot(),
            frame,
            alternative,
        });
    }

    #[inline(always)]
    pub fn barrier(&self, kind: BarrierKind, height: usize) -> Cell {
        Barrier { kind, height, premises: self.root(Root::Premises).address() }.cell()
    }

    /// A cut. It commits to one derivation, so the others of what it commits to do not count.
    #[inline(always)]
    pub(super) fn commit(&mut self, barrier: Cell) {
        let Some(barrier) = Barrier::from_cell(self.terms.deref(barrier)) else { return };
        if barrier.height < self.worker.choices.len() {
            self.cut(barrier.height);
        }
        if self.mode.counting && barrier.premises < self.root(Root::Premises).address() {
            self.commit_premises(barrier.premises);
        }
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
        self.worker.choices.truncate(height);
        self.terms
            .heap
            .protect(self.worker.choices.last().map(|choice| choice.snapshot).unwrap_or_default());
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

    pub fn choice_count(&self) -> usize {
        self.worker.choices.len()
    }
}
