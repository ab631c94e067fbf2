//! Passing on a table's solutions as a set, 64 at a time.
//!
//! In `path(X,Y) :- edge(X,Z), path(Z,Y)`, the last call has one free variable, and each of its
//! values is a solution of the caller as it is. So the caller's table gains the union of the two
//! sets. Where both are rows of bits, that is an `or` for each word, and a repeat costs nothing.
//!
//! The new solutions come in the order of their bits, and not in that of their arrival.

use std::ops::Range;

use smallvec::SmallVec;

use super::batch::TUPLES_A_UNIT;
use crate::machine::Machine;
use crate::machine::code::{SOLUTION, frame_site};
use crate::program::Shortcut;
use crate::tabling::TableId;
use crate::tabling::tuples::{WIDEST, Word, pack};
use crate::term::{Cell, Tag};

/// A union goes through the whole set, read or not. It repays this many words for each solution that
/// has not been read. Set on `tc_right`.
const WORDS_A_SOLUTION: usize = 8;

/// A buffer for the set that is being passed on.
#[derive(Default)]
pub struct Words(Vec<Word>);

impl Machine {
    /// Takes all of a table's `unread` rows into the call saved in `frame`, and says whether it could.
    #[inline]
    pub(super) fn unite(&mut self, table: TableId, unread: Range<u32>, frame: Cell) -> bool {
        let solutions = &self.tabling.tables[table].solutions;
        // The solutions before these have been through this call, so they can do no harm again.
        let is_whole = solutions.packed().is_some() && unread.end == solutions.len();
        is_whole
            && self.shortcuts.has(Shortcut::Unions)
            && self.union(table, unread, frame).is_some()
    }

    fn union(&mut self, table: TableId, unread: Range<u32>, frame: Cell) -> Option<()> {
        let (prefix, owner) = (self.prefix_of_solution(frame)?, self.plain_owner()?);
        let is_plain = self.is_plain_derivation() && self.is_plain_table(table);
        if !is_plain || self.steps_left() <= unread.len() as u64 {
            return None;
        }
        let (tables, words) = (&mut self.tabling.tables, &mut self.learnt.unions.0);
        let set = tables[table].solutions.packed()?;
        set.list_words(WORDS_A_SOLUTION * unread.len(), words).then_some(())?;
        let new = tables[owner].solutions.add_packed(|it| it.insert_words(&prefix, words))?;

        self.terms.work += 1 + (words.len() + new) as u64 / TUPLES_A_UNIT;
        self.budget.add_steps(new as u64);
        self.stats.blocked += unread.len().saturating_sub(new) as u64;
        if new > 0 {
            self.pass_on(owner, new);
        }
        Some(())
    }

    /// If the call in `frame` ends a table's clause, and its one variable is the last value of the
    /// solution: the others, packed.
    fn prefix_of_solution(&self, frame: Cell) -> Option<SmallVec<[u32; WIDEST]>> {
        let terms = &self.terms;
        let &[variable, continuation] = terms.node(terms.deref(frame)).1 else { return None };
        let (functor, values) = terms.node(terms.deref(continuation));
        let (&last, others) = values.split_last().filter(|_| frame_site(functor) == SOLUTION)?;
        let variable = terms.deref(variable);
        let constant =
            |&value: &Cell| pack(Some(terms.deref(value)).filter(|it| !it.is_pointer())?);
        let is_passed_on = variable.is(Tag::Ref) && variable == terms.deref(last);
        is_passed_on.then(|| others.iter().map(constant).collect())?
    }
}
