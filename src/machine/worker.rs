//! A worker: one thread of resolution, with its own heap and choice points.
//!
//! A query has a worker, and so has each task of a table. Workers share nothing but stored
//! terms. So one can be set aside at any moment and taken up later, which is what makes the
//! agenda fair even to a task that never ends.
//!
//! Invariant: a worker that is not running resumes by backtracking.

use super::Machine;
use super::code::{Barrier, BarrierKind};
use super::dynamic::Purpose;
use super::loop_check::CheckedCall;
use crate::forest::NodeId;
use crate::program::{Candidates, Cursor, PredId};
use crate::tabling::{Doubt, TableId};
use crate::term::{Cell, Heap, Record, Snapshot, Tag};

/// The first cells of every heap. Being assigned through the trail, they follow backtracking.
#[derive(Clone, Copy)]
pub enum Root {
    /// The list of literals that have been put to sleep, newest first.
    Sleepers,
    /// Which of [`Worker::premises`] are in force: from the first of these up to the second.
    FirstPremise,
    Premises,
    /// How many of [`Worker::doubts`] are in force.
    Doubts,
    /// `true` while bindings wake nothing, as in the test of whether a literal is delayed.
    Hushed,
    /// The list of `Name-Value` pairs of `b_setval/2`.
    Globals,
    /// The ancestors that the loop check compares calls with, or `[]` if it is not running.
    Ancestor,
}

const ROOTS: [Cell; 7] =
    [Cell::NIL, Cell::count(0), Cell::count(0), Cell::count(0), Cell::NIL, Cell::NIL, Cell::NIL];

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
    pub bags: Vec<(usize, Vec<Record>)>,
    /// What the derivation at hand has used, when derivations are recorded.
    premises: Vec<NodeId>,
    /// What it has assumed, pending the well-founded semantics.
    doubts: Vec<Doubt>,
    /// The size of the heap after the last collection.
    survivors: usize,
}

pub struct Choice {
    pub snapshot: Snapshot,
    /// The arguments to try again, followed by the continuation.
    pub frame: Cell,
    pub alternative: Alternative,
}

pub enum Alternative {
    /// With the next word, if that filters them.
    Clauses(Candidates, Cell),
    Dynamic(PredId, Purpose, Box<Cursor>),
    /// A call that runs as Prolog unless it is found to loop.
    Checked(Box<CheckedCall>),
    /// Resume the frame.
    Branch,
    /// Disabled by a soft cut.
    Spent,
    /// A table's solutions from `next` up to `end`. `may_join` is off once a join has been refused.
    Solutions {
        table: TableId,
        next: u32,
        end: u32,
        may_join: bool,
    },
    /// Those of them that may have the frame's value in this column.
    Matching {
        table: TableId,
        next: u32,
        end: u32,
        column: u8,
    },
    /// A table's solutions from `next` on, which may still have to be found.
    Demand {
        table: TableId,
        next: u32,
    },
    /// `tnot/1`: resume the frame unless the table has a solution.
    Refute {
        table: TableId,
    },
}

impl Worker {
    /// Exchanges the running worker, whose heap is `heap`, for `other`.
    #[inline]
    pub fn switch(&mut self, heap: &mut Heap, other: &mut Worker) {
        use std::mem::swap;
        let Worker { heap: _, choices, owner, bags, premises, doubts, survivors } = self;
        swap(heap, &mut other.heap);
        swap(choices, &mut other.choices);
        swap(owner, &mut other.owner);
        swap(bags, &mut other.bags);
        swap(premises, &mut other.premises);
        swap(doubts, &mut other.doubts);
        swap(survivors, &mut other.survivors);
    }

    #[inline]
    pub fn premises_in_force(&self, heap: &Heap) -> &[NodeId] {
        &self.premises
            [heap[Root::FirstPremise as usize].address()..heap[Root::Premises as usize].address()]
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
        let (premises, doubts) = (self.premises.clone(), self.doubts.clone());
        Some(Worker {
            heap,
            choices: vec![choice],
            owner: self.owner,
            premises,
            doubts,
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
            | Alternative::Refute { table } => Some(table),
            _ => None,
        })
    }
}

impl Machine {
    /// Empties the running worker, to start a task for `owner`.
    #[inline]
    pub fn restart_worker(&mut self, owner: Option<TableId>) {
        self.terms.heap.reset(&ROOTS);
        self.worker.choices.clear();
        self.worker.bags.clear();
        (self.worker.owner, self.worker.survivors) = (owner, 0);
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
        self.cut(barrier.height);
        if self.counting && barrier.premises < self.root(Root::Premises).address() {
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
        let prunes = |&cell: &Cell| {
            Barrier::from_cell(self.terms.deref(cell))
                .is_some_and(|barrier| barrier.kind != BarrierKind::Catch)
        };
        for (distance, (_, _, saved)) in self.frames(self.continuation).enumerate() {
            if distance == NEARBY || saved.iter().any(prunes) {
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

    #[inline]
    pub fn premises(&self) -> &[NodeId] {
        self.worker.premises_in_force(&self.terms.heap)
    }

    #[inline]
    pub fn add_premise(&mut self, node: NodeId) {
        self.worker.premises.truncate(self.root(Root::Premises).address());
        self.worker.premises.push(node);
        self.set_root(Root::Premises, Cell::count(self.worker.premises.len()));
    }

    #[inline]
    pub fn doubts(&self) -> &[Doubt] {
        &self.worker.doubts[..self.root(Root::Doubts).address()]
    }

    pub fn add_doubt(&mut self, doubt: Doubt) {
        self.worker.doubts.truncate(self.doubts().len());
        self.worker.doubts.push(doubt);
        self.set_root(Root::Doubts, Cell::count(self.worker.doubts.len()));
    }

    /// Collects the heap if it has grown enough to repay that. The worker must be ready to
    /// backtrack, so that its choice points hold all that it needs.
    pub fn collect_if_due(&mut self) -> bool {
        let survivors = self.worker.survivors;
        let garbage_allowed =
            NURSERY + survivors + (2 * survivors).min(MOST_HEADROOM) + self.worker.choices.len();
        if self.terms.heap.len() < survivors + garbage_allowed {
            return false;
        }
        let _span = tracing::trace_span!("collect", cells = self.terms.heap.len()).entered();
        let choices = &mut self.worker.choices;
        let (mut roots, mut snapshots): (Vec<_>, Vec<_>) =
            choices.iter().map(|choice| (choice.frame, choice.snapshot)).unzip();
        roots.extend((0..ROOTS.len()).map(|address| Cell::new(Tag::Ref, address)));
        self.terms.collect_garbage(&mut roots, &mut snapshots);
        for ((choice, frame), snapshot) in choices.iter_mut().zip(roots).zip(snapshots) {
            (choice.frame, choice.snapshot) = (frame, snapshot);
        }
        self.worker.survivors = self.terms.heap.len();
        true
    }
}
