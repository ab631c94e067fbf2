//! Guessing that a search's calls will grow without end, as in `r(X,N) --> r(s(X),N), [b]`.
//!
//! No such call repeats an ancestor, so this can only be a guess. It is made when a call has all
//! the symbols of an ancestor, and has become far larger than the data that the search began
//! with. A worklist or an interpreter may go very deep, but it uses something up as it goes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ancestors::Ancestor;
use super::hashes::symbol;
use crate::machine::Machine;
use crate::term::{Cell, Terms};

/// No call is examined until it is this large, beyond a multiple of the first.
const LARGE: usize = 1 << 8;
/// The size that counts as endless.
const OVERWHELMING: usize = 1 << 16;
/// The same where a test before the recursive call might yet put an end to it.
const OVERWHELMING_IF_TESTED: usize = 1 << 23;
/// A search that takes this long to grow need not reach the full size.
const SLOW_GROWTH: u64 = 1 << 28;

impl Machine {
    /// Whether `call` has outgrown one of the ancestors from `parent` up.
    pub(super) fn grows_without_end(&mut self, call: Ancestor, parent: Ancestor) -> bool {
        let checked = self.checked_call(call.height);
        if call.size < LARGE.max(2 * checked.pace.examined) {
            return false;
        }
        let (outermost, work) = (checked.pred, checked.progress.as_ref().map_or(0, |it| it.work));
        let first_size = parent.lineage(&self.terms).last().map_or(call.size, |it| it.size);
        let older: Vec<Ancestor> = (parent.lineage(&self.terms))
            .filter(|it| it.pred == call.pred && it.size <= call.size / 2)
            .collect();
        if older.is_empty() || call.size / 8 < first_size {
            return false;
        }
        self.checked_call(call.height).pace.examined = call.size;

        let Ok(new) = self.terms.store(call.goal) else { return false };
        let has_grown = self.loop_check.histories.get(&outermost).is_some_and(|it| it.has_grown);
        older.into_iter().any(|older| {
            let Ok(old) = self.terms.store(older.goal) else { return false };
            let Some(grown) = grown_arguments(&self.terms, old, new) else { return false };
            let summary = self.program.summary(call.pred);
            // The place after the last argument holds the literals that sleep on the call.
            let only_sleepers = grown == [summary.visible.len()];
            let is_visible = |&arg: &usize| summary.visible.get(arg) == Some(&true);
            if summary.guards_recursion && grown.iter().any(is_visible) {
                return call.size >= OVERWHELMING_IF_TESTED;
            }
            call.size >= OVERWHELMING
                || work >= SLOW_GROWTH
                || only_sleepers
                || has_grown && !summary.guards_recursion
        })
    }
}

/// The arguments in which one stored goal has grown from another, if the rest are unchanged.
fn grown_arguments(terms: &Terms, old: Cell, new: Cell) -> Option<Vec<usize>> {
    let mut grown = Vec::new();
    for (arg, (&old, &new)) in terms.node(old).1.iter().zip(terms.node(new).1).enumerate() {
        // Variables are numbered across the goal, so an open term may differ only in that.
        let is_alike = old.is_open() && terms.store.size(old) == terms.store.size(new);
        if old == new {
            continue;
        }
        let (before, after) = (census(terms, old), census(terms, new));
        let is_included = |(symbol, count)| after.get(symbol) >= Some(count);
        if is_alike && before == after {
            continue;
        } else if before == after || !before.iter().all(is_included) {
            return None;
        }
        grown.push(arg);
    }
    (!grown.is_empty()).then_some(grown)
}

/// How often each symbol occurs in a stored term. A part that is shared counts once.
fn census(terms: &Terms, term: Cell) -> FxHashMap<Cell, usize> {
    let (mut counts, mut seen, mut todo) = (FxHashMap::default(), FxHashSet::default(), vec![term]);
    while let Some(term) = todo.pop() {
        if term.is_node() && !seen.insert(term) {
            continue;
        }
        *counts.entry(symbol(terms, term)).or_default() += 1;
        if term.is_node() {
            todo.extend(terms.node(term).1);
        }
    }
    counts
}
