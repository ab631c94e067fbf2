//! Noticing that a call repeats one of its ancestors, which makes Prolog's search endless.
//!
//! To compare each call with all of its ancestors would take quadratic time. So, as in Brent's
//! method of finding a cycle, only a few ancestors are kept, at times that grow geometrically. A
//! loop comes back to one of them within a few turns.
//!
//! The ancestors that are kept form a list on the heap, so backtracking restores it. Each is
//! dropped from the list when its call succeeds.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Endless, hashes};
use crate::machine::Machine;
use crate::machine::checked_call::{Pace, Repetition, Verdict};
use crate::machine::code::{self, LEAVE_ANCESTOR};
use crate::machine::worker::Root;
use crate::program::PredId;
use crate::tabling::Key;
use crate::term::{Atom, Cell, Functor, Tag, Terms};

/// Most searches are over within so many calls, and are not looked at at all.
const GRACE: u64 = 16;
/// In a search that is likely to loop, so many calls are all kept. A short loop is then found in
/// its first turn.
const KEPT_IF_SUSPECT: u64 = 8;
/// The cells that may be copied or compared before the search has paid for any.
const ADVANCE: u64 = 512;
/// The calls that pay for comparing one cell.
const CALLS_A_CELL: u64 = 4;
/// The calls that pay for keeping an ancestor, apart from its size.
const COST_OF_KEEPING: u64 = 32;

/// A node of the list. The oldest of each checked call stands for no call, and its `parent` is
/// the list of the checked call around it.
#[derive(Clone, Copy)]
pub struct Ancestor {
    /// The height of the checked call's choice point.
    pub height: usize,
    /// One bit for the hash of each call from here down the list.
    filter: u64,
    /// The time from which a younger ancestor is to be kept.
    expiry: u64,
    time: u64,
    hash: u64,
    pub pred: PredId,
    pub size: usize,
    /// A term whose arguments are copies of the call's, and then of the literals that slept on them.
    pub goal: Cell,
    parent: Cell,
}

impl Ancestor {
    #[inline(always)]
    pub fn read(terms: &Terms, node: Cell) -> Option<Ancestor> {
        let cells = node.is(Tag::Struct).then(|| terms.heap.cells_from(node.address() + 1))?;
        let &[height, filter, expiry, time, hash, pred, size, goal, parent] =
            cells.first_chunk()?;
        Some(Ancestor {
            height: height.address(),
            filter: filter.payload(),
            expiry: expiry.payload(),
            time: time.payload(),
            hash: hash.payload(),
            pred: PredId(pred.address() as u32),
            size: size.address(),
            goal,
            parent,
        })
    }

    fn write(self, terms: &mut Terms) -> Cell {
        let Ancestor { height, filter, expiry, time, hash, pred, size, goal, parent } = self;
        let numbers = [height as u64, filter, expiry, time, hash, pred.0.into(), size as u64];
        let numbers = numbers.map(|number| Cell::from_payload(Tag::Int, number));
        let parts = numbers.into_iter().chain([goal, parent]);
        terms.heap.collect_node(Functor::new(Atom::MINUS, 9), parts)
    }

    /// This call and the older ones of the same checked call.
    pub fn lineage(self, terms: &Terms) -> impl Iterator<Item = Ancestor> {
        std::iter::successors(Some(self), |it| Ancestor::read(terms, it.parent))
            .take_while(|it| it.goal != Cell::NIL)
    }
}

/// The part of a hash that is kept, and its bit in a filter. Both fit a cell.
#[inline(always)]
fn shorten(hash: u64) -> (u64, u64) {
    /// Those of an integer's payload, but for its sign.
    const BITS: u64 = 59;
    (hash >> 36, 1 << (((hash & 0xffff) * BITS) >> 16))
}

impl Machine {
    /// Sets the call in the registers going as Prolog, under the check at `height`.
    pub(super) fn begin_search(&mut self, height: usize, is_suspect: bool) {
        self.push_exit(height);
        let call = self.checked_call(height);
        let to_keep = if is_suspect { KEPT_IF_SUSPECT } else { 0 };
        (call.pace, call.progress) = (Pace { to_keep, ..Pace::default() }, None);
        let (pred, parent) = (call.pred, self.root(Root::Ancestor));
        let expiry = if is_suspect { 0 } else { GRACE };
        let (filter, time, hash, size, goal) = (0, 0, 0, 0, Cell::NIL);
        let oldest = Ancestor { height, filter, expiry, time, hash, pred, size, goal, parent };
        let oldest = oldest.write(&mut self.terms);
        self.set_root(Root::Ancestor, oldest);
        if is_suspect {
            self.compare_with_ancestors(height, pred);
        }
    }

    /// The call that was kept last has succeeded.
    #[inline]
    pub(in crate::machine) fn leave_ancestor(&mut self) {
        if let Some(ancestor) = Ancestor::read(&self.terms, self.root(Root::Ancestor)) {
            self.set_root(Root::Ancestor, ancestor.parent);
        }
    }

    pub(super) fn forget_ancestors(&mut self, height: usize) {
        let pace = &mut self.checked_call(height).pace;
        pace.valid_from = pace.clock + 1;
    }

    /// Looks at the call in the registers, and says if it shows the search to be endless.
    #[inline(always)]
    pub(super) fn compare_with_ancestors(
        &mut self,
        height: usize,
        pred: PredId,
    ) -> Option<Verdict> {
        let newest = Ancestor::read(&self.terms, self.root(Root::Ancestor))?;
        let call = self.checked_call(height);
        call.pace.clock += 1;
        let (clock, is_long) = (call.pace.clock, call.progress.is_some());
        let is_due = clock >= newest.expiry.max(call.pace.next_keeping);
        if newest.filter == 0 && !is_due && !is_long {
            return None;
        }
        let (hash, is_flat) = hashes::shallow(&self.terms, pred.0.into(), self.arguments(pred));
        if is_long && if is_flat { Repetition::samples(hash) } else { clock % 32 == 0 } {
            self.sample_for_repetition(height, pred);
        }
        if newest.filter & shorten(hash).1 != 0 && self.repeats_ancestor(pred, hash) {
            self.note_ancestors_as_endless();
            Some(Verdict::Loops)
        } else if is_due {
            self.keep_ancestor(pred, hash)
        } else {
            None
        }
    }

    /// Each ancestor of a call that loops has an endless search too. To note that on their tables
    /// spares later calls from going all the way round the cycle.
    #[cold]
    pub(super) fn note_ancestors_as_endless(&mut self) {
        let newest = Ancestor::read(&self.terms, self.root(Root::Ancestor));
        let is_useful = |it: &Ancestor| self.checked_call(it.height).consults_tables;
        let Some(newest) = newest.filter(is_useful).filter(|_| !self.may_have_residue()) else {
            return;
        };
        for ancestor in newest.lineage(&self.terms).collect::<Vec<_>>() {
            let arity = self.program[ancestor.pred].functor.arity();
            let mut key: Key = (0..arity).map(|arg| self.terms.arg(ancestor.goal, arg)).collect();
            if self.store_all(&mut key).is_ok()
                && let Some(table) = self.tabling.tables.find(ancestor.pred, &key)
            {
                let endless = Endless { verdict: Verdict::Loops, is_barren: false };
                self.loop_check.endless.entry(table).or_insert(endless);
            }
        }
    }

    fn sample_for_repetition(&mut self, height: usize, pred: PredId) {
        let first_new = self.worker.choices[height].snapshot.heap_size();
        if let Some(hash) =
            hashes::of_call(&self.terms, pred.0.into(), self.arguments(pred), first_new)
            && let Some(progress) = &mut self.checked_call(height).progress
        {
            progress.calls.note(hash);
        }
    }

    #[inline(never)]
    fn repeats_ancestor(&mut self, pred: PredId, hash: u64) -> bool {
        let mut node = self.root(Root::Ancestor);
        while let Some(ancestor) = Ancestor::read(&self.terms, node).filter(|it| it.filter != 0) {
            let Pace { clock, compared, valid_from, .. } = self.checked_call(ancestor.height).pace;
            if compared > clock + ADVANCE || ancestor.time < valid_from {
                return false;
            } else if ancestor.hash == shorten(hash).0 && ancestor.pred == pred {
                let (is_repeat, cost) = self.is_variant_of(ancestor, clock + ADVANCE);
                self.checked_call(ancestor.height).pace.compared +=
                    CALLS_A_CELL * cost + jitter(compared, 4);
                if is_repeat {
                    return true;
                }
            }
            node = ancestor.parent;
        }
        false
    }

    /// Whether the call in the registers is a variant of `ancestor`, as far as `most` cells show,
    /// and how many that took. A literal that sleeps on a call may cut its search short, as that
    /// of a lazy list does, so those must be the same too.
    fn is_variant_of(&mut self, ancestor: Ancestor, most: u64) -> (bool, u64) {
        let goal = self.terms.deref(ancestor.goal);
        let Some((&residue, args)) = self.terms.node(goal).1.split_last() else {
            return (false, 0);
        };
        let (is_same, cost) = are_variants(&self.terms, args, self.arguments(ancestor.pred), most);
        if !is_same || !self.may_have_residue() {
            return (is_same && self.terms.deref(residue) == Cell::NIL, cost);
        }
        let args = SmallVec::<[Cell; 8]>::from_slice(self.arguments(ancestor.pred));
        let (call, sleeping) = self.with_residue(&args);
        let (is_same, more) = are_variants(&self.terms, &[goal], &[call], most);
        (is_same, cost + more + 8 * sleeping as u64)
    }

    /// A term whose arguments are `args` and then `[]`.
    fn goal_term(&mut self, args: &[Cell]) -> Cell {
        let functor = Functor::new(Atom::MINUS, args.len() + 1);
        self.terms.heap.collect_node(functor, args.iter().copied().chain([Cell::NIL]))
    }

    /// The same with the list of the literals that sleep on `args`, and the length of that list.
    pub(super) fn with_residue(&mut self, args: &[Cell]) -> (Cell, usize) {
        let goal = self.goal_term(args);
        let residue = if self.may_have_residue() { self.residue_of(goal) } else { Vec::new() };
        self.terms.heap[goal.address() + 1 + args.len()] = self.terms.list(&residue);
        (goal, residue.len())
    }

    /// Keeps a copy of the call in the registers, if the search so far has paid for that.
    #[inline(never)]
    fn keep_ancestor(&mut self, pred: PredId, hash: u64) -> Option<Verdict> {
        let parent = self.root(Root::Ancestor);
        let newest = Ancestor::read(&self.terms, parent)?;
        let clock = self.checked_call(newest.height).pace.clock;
        let args = SmallVec::<[Cell; 8]>::from_slice(self.arguments(pred));
        let bare = self.goal_term(&args);
        let affordable = usize::try_from(4 * clock + ADVANCE).unwrap_or(usize::MAX);
        let Some(mut copy) = self.terms.record_within(bare, affordable) else {
            self.checked_call(newest.height).pace.next_keeping = 2 * clock + GRACE;
            return None;
        };
        if self.may_have_residue() {
            let whole = self.with_residue(&args).0;
            copy = self.terms.record(whole);
        }
        let start = self.terms.heap.len();
        let goal = self.terms.recall(&copy);
        let copied = self.terms.heap.len() - start;
        let stored = args.iter().map(|&arg| self.terms.deref(arg)).filter(|it| it.is(Tag::Ground));
        let size = stored.fold(copied, |size, arg| size.saturating_add(self.terms.store.size(arg)));

        let pace = &mut self.checked_call(newest.height).pace;
        let cost = copied as u64 + COST_OF_KEEPING + jitter(clock, COST_OF_KEEPING);
        pace.to_keep = pace.to_keep.saturating_sub(1);
        let expiry = if pace.to_keep > 0 { 0 } else { 3 * clock };
        pace.next_keeping = if pace.to_keep > 0 { 0 } else { clock + cost };
        let (hash, bit) = shorten(hash);
        let (filter, size) = (newest.filter | bit, size.min(usize::MAX >> 8));
        let kept =
            Ancestor { filter, expiry, time: clock, hash, pred, size, goal, parent, ..newest };
        let node = kept.write(&mut self.terms);
        self.set_root(Root::Ancestor, node);
        let frame = code::frame_functor(LEAVE_ANCESTOR, 1);
        self.continuation = self.terms.heap.new_node(frame, &[self.continuation]);
        self.grows_without_end(kept, newest).then_some(Verdict::Grows)
    }
}

/// A number below `bound` that varies with `seed`. It keeps the times at which the check looks
/// from falling into step with a loop, and so always missing the same call.
fn jitter(seed: u64, bound: u64) -> u64 {
    Cell::hash_all(seed, &[Cell::NIL]) % bound
}

/// Whether two rows of working terms that share no variable are variants, and how many cells it
/// took to tell. After `most` cells the answer is no.
fn are_variants(terms: &Terms, left: &[Cell], right: &[Cell], most: u64) -> (bool, u64) {
    let mut todo: SmallVec<[(Cell, Cell); 16]> =
        left.iter().copied().zip(right.iter().copied()).rev().collect();
    let mut partners = FxHashMap::default();
    for cost in 0..most {
        let Some((a, b)) = todo.pop() else { return (true, cost) };
        let (a, b) = (terms.deref(a), terms.deref(b));
        let is_same = if a.is_var() && b.is_var() {
            *partners.entry(a).or_insert(b) == b && *partners.entry(b).or_insert(a) == a
        } else {
            !a.is_var() && !b.is_var() && terms.may_unify(a, b)
        };
        if !is_same {
            return (false, cost + 1);
        } else if a.is_node() && a != b {
            let pairs = terms.node(a).1.iter().copied().zip(terms.node(b).1.iter().copied());
            todo.extend(pairs.rev());
        }
    }
    (false, most)
}
