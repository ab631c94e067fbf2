//! A worker: one thread of resolution, with its own heap and choice points.
//!
//! A query has a worker, and so has each task of a table. Workers share nothing but stored
//! terms. So one can be set aside at any moment and taken up later, which is what makes the
//! agenda fair even to a task that never ends.
//!
//! Invariant: a worker that is not running resumes by backtracking.

use super::choices::{Alternative, Choice};
use super::code::{Barrier, BarrierKind};
use crate::constraints;
use crate::forest::NodeId;
use crate::tabling::{DelayElement, TableId};
use crate::term::{Cell, Heap, Record, Tag, Terms};

/// The first cells of every heap, after those of the constraint solvers. Being assigned through the
/// trail, they follow backtracking.
#[derive(Clone, Copy)]
pub enum Root {
    /// Which of [`Worker::premises`] are in force: from the first of these up to the second.
    FirstPremise = constraints::ROOTS.len() as isize,
    Premises,
    /// How many of [`Worker::delay_list`] are in force.
    DelayList,
    /// The list of `Name-Value` pairs of `b_setval/2`.
    Globals,
    /// The ancestors that the loop check compares calls with, or `[]` if it is not running.
    Ancestor,
}

const ROOTS: [Cell; Root::Ancestor as usize + 1] = {
    let mut roots = [Cell::count(0); Root::Ancestor as usize + 1];
    roots.split_at_mut(constraints::ROOTS.len()).0.copy_from_slice(&constraints::ROOTS);
    roots[Root::Globals as usize] = Cell::NIL;
    roots[Root::Ancestor as usize] = Cell::NIL;
    roots
};

/// A heap this small stays in the processor's cache and is not worth collecting.
const NURSERY: usize = 1 << 16;
/// A modest heap may grow fourfold between collections, and a large one about twofold.
const MOST_HEADROOM: usize = 1 << 22;

#[derive(Default)]
pub struct Worker {
    /// Empty while the worker runs, when [`Terms`](crate::term::Terms) has it.
    heap: Heap,
    pub choices: Vec<Choice>,
    /// The table that it finds solutions for. A query's worker has none.
    pub owner: Option<TableId>,
    /// The results of each `findall/3` in progress, with the height of its barrier.
    pub(super) bags: Vec<(usize, Vec<Record>)>,
    /// What the derivation at hand has used, when derivations are recorded.
    pub(super) premises: Vec<NodeId>,
    /// What it has assumed, pending the well-founded semantics.
    delay_list: Vec<DelayElement>,
    /// The size of the heap after the last collection.
    survivors: usize,
}

/// A barrier that cuts back to `height`, for the derivation at hand on `heap`.
#[inline(always)]
pub fn barrier(heap: &Heap, kind: BarrierKind, height: usize) -> Cell {
    Barrier { kind, height, premises: heap[Root::Premises as usize].address() }.cell()
}

impl Worker {
    #[inline(always)]
    pub fn push_choice(&mut self, heap: &mut Heap, frame: Cell, alternative: Alternative) {
        self.choices.push(Choice { snapshot: heap.snapshot(), frame, alternative });
    }

    /// Whether the newest choice point is for a clause or a branch.
    #[inline(always)]
    pub fn retries_code(&self) -> bool {
        let newest = self.choices.last().map(|choice| &choice.alternative);
        matches!(newest, Some(Alternative::Clauses(..) | Alternative::Branch))
    }

    /// Drops the choice points above `height`.
    #[inline(always)]
    pub fn cut(&mut self, heap: &mut Heap, height: usize) {
        // Most own nothing, and need no call to their destructor.
        while self.choices.len() > height && self.retries_code() {
            std::mem::forget(self.choices.pop());
        }
        if self.choices.len() > height {
            self.drop_choices(height);
        }
        heap.protect(self.choices.last().map(|choice| choice.snapshot).unwrap_or_default());
    }

    #[inline(never)]
    fn drop_choices(&mut self, height: usize) {
        self.choices.truncate(height);
    }

    /// Exchanges the running worker, whose heap is `heap`, for `other`.
    #[inline]
    pub fn switch(&mut self, heap: &mut Heap, other: &mut Worker) {
        use std::mem::swap;
        let Worker { heap: _, choices, owner, bags, premises, delay_list, survivors } = self;
        swap(heap, &mut other.heap);
        swap(choices, &mut other.choices);
        swap(owner, &mut other.owner);
        swap(bags, &mut other.bags);
        swap(premises, &mut other.premises);
        swap(delay_list, &mut other.delay_list);
        swap(survivors, &mut other.survivors);
    }

    /// Takes over the heap of `lender`, which is waiting, or gives it back. The lender's choice points
    /// and registers are no roots of this worker's, so it collects no garbage.
    pub fn borrow_heap(&mut self, heap: &mut Heap, lender: &mut Worker) {
        std::mem::swap(heap, &mut lender.heap);
        std::mem::swap(&mut self.premises, &mut lender.premises);
        std::mem::swap(&mut self.delay_list, &mut lender.delay_list);
        self.survivors = usize::MAX / 8;
    }

    #[inline]
    pub fn premises_in_force(&self, heap: &Heap) -> &[NodeId] {
        &self.premises
            [heap[Root::FirstPremise as usize].address()..heap[Root::Premises as usize].address()]
    }

    #[inline]
    pub fn add_premise(&mut self, heap: &mut Heap, node: NodeId) {
        self.premises.truncate(heap[Root::Premises as usize].address());
        self.premises.push(node);
        heap.assign(Root::Premises as usize, Cell::count(self.premises.len()));
    }

    #[inline]
    pub fn delay_list(&self, heap: &Heap) -> &[DelayElement] {
        &self.delay_list[..heap[Root::DelayList as usize].address()]
    }

    pub fn delay(&mut self, heap: &mut Heap, element: DelayElement) {
        self.delay_list.truncate(heap[Root::DelayList as usize].address());
        self.delay_list.push(element);
        heap.assign(Root::DelayList as usize, Cell::count(self.delay_list.len()));
    }

    /// Empties the running worker, to start a task for `owner`.
    #[inline]
    pub fn restart(&mut self, heap: &mut Heap, owner: Option<TableId>) {
        heap.reset(&ROOTS);
        self.choices.clear();
        self.bags.clear();
        (self.owner, self.survivors) = (owner, 0);
    }

    /// Collects the running worker's heap if it has grown enough to repay that. The worker must be
    /// ready to backtrack, so that its choice points hold all that it needs.
    pub fn collect_if_due(&mut self, terms: &mut Terms) -> bool {
        let Worker { choices, survivors, .. } = self;
        let garbage = NURSERY + *survivors + (2 * *survivors).min(MOST_HEADROOM) + choices.len();
        if terms.heap.len() < *survivors + garbage {
            return false;
        }
        let _span = tracing::trace_span!("collect", cells = terms.heap.len()).entered();
        let (mut roots, mut snapshots): (Vec<_>, Vec<_>) =
            choices.iter().map(|choice| (choice.frame, choice.snapshot)).unzip();
        roots.extend((0..ROOTS.len()).map(|address| Cell::new(Tag::Ref, address)));
        terms.collect_garbage(&mut roots, &mut snapshots);
        for ((choice, frame), snapshot) in choices.iter_mut().zip(roots).zip(snapshots) {
            (choice.frame, choice.snapshot) = (frame, snapshot);
        }
        *survivors = terms.heap.len();
        true
    }

    /// Moves the oldest choice point of the running worker to a new one, unless a cut might yet
    /// remove it. The worker must be ready to backtrack.
    pub fn split_off_oldest(&mut self, heap: &Heap) -> Option<Worker> {
        let [oldest, _, ..] = &mut self.choices[..] else { return None };
        let reaches_it =
            |&cell: &Cell| Barrier::from_cell(cell).is_some_and(|barrier| barrier.height == 0);
        let is_open =
            matches!(oldest.alternative, Alternative::Clauses(..) | Alternative::Solutions { .. });
        if !is_open || heap.cells_from(0).iter().any(reaches_it) {
            return None;
        }
        let choice = Choice {
            alternative: std::mem::replace(&mut oldest.alternative, Alternative::Spent),
            ..*oldest
        };
        let mut heap = heap.clone();
        heap.restore(choice.snapshot);
        heap.protect(choice.snapshot);
        let (premises, delay_list) = (self.premises.clone(), self.delay_list.clone());
        Some(Worker {
            heap,
            choices: vec![choice],
            owner: self.owner,
            premises,
            delay_list,
            ..Worker::default()
        })
    }

    /// A measure of the memory that it holds while it is not running.
    pub fn capacity(&self) -> usize {
        self.heap.capacity() + self.choices.capacity()
    }

    /// The tables that its choice points read.
    pub fn tables(&self) -> impl Iterator<Item = TableId> {
        self.choices.iter().filter_map(|choice| match choice.alternative {
            Alternative::Solutions { table, .. }
            | Alternative::Matching { table, .. }
            | Alternative::Demand { table, .. }
            | Alternative::Refute { table, .. } => Some(table),
            _ => None,
        })
    }
}
