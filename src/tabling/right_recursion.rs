//! Keeping right recursion linear.
//!
//! Where `list --> item, list` may end anywhere, each of its n tables has a solution for each
//! later position. Two shortcuts avoid that, and both wait until the recursion is deep.
//!
//! - **Chains** (after Leo 1991). A table that is only ever called last in its caller passes each
//!   solution straight up. So such a call is resolved in place, and its solutions go directly to
//!   the top of the chain. A position that is reached again and again gets a table after all,
//!   which bounds the work at a few times what tables would take.
//! - **Followers.** In a sentence, a solution is dropped if nothing in the grammar could go on
//!   with the next word. That also serves rules that do something after the recursive call.

use super::TableId;
use crate::explain::witness::exit_frames;
use crate::machine::Machine;
use crate::machine::code::{SOLUTION, frame_site};
use crate::program::{PredId, Recursion, next_word};
use crate::term::{Cell, Tag};

/// So many last calls in a row, each after some words, make a chain.
const CHAIN: u8 = 5;
const MOST_VISITS: u8 = 2;
/// Working out followers takes a pass over the grammar, which an ordinary sentence would not repay.
const DEEP: u32 = 256;

impl Machine {
    /// How long a chain the call at hand would make, were it given a table.
    #[inline]
    pub(super) fn chain_length(&self, pred: PredId) -> u8 {
        let Some(owner) = self.worker.owner else { return 0 };
        let next = exit_frames(self).last().map_or(self.continuation, |(_, parent)| parent);
        let is_last = frame_site(self.terms.header(self.terms.deref(next))) == SOLUTION;
        if !is_last || !self.program[pred].summary.as_ref().is_some_and(|it| it.is_nonterminal) {
            return 0;
        }
        let owner = &self.tables[owner];
        match (&*owner.key, self.arguments(pred)) {
            (&[.., start, _], &[.., from, to]) if self.terms.is_var(to) => {
                owner.chain.saturating_add(u8::from(self.terms.deref(from) != start))
            }
            _ => 0,
        }
    }

    /// Whether to resolve the call at hand in place.
    #[inline]
    pub(super) fn continues_chain(&mut self, pred: PredId, length: u8) -> bool {
        length > CHAIN && self.shortcuts && self.visit(pred)
    }

    fn visit(&mut self, pred: PredId) -> bool {
        let (predicate, summary) = (&self.program[pred], self.program.summary(pred));
        let input = self.terms.deref(self.registers[predicate.functor.arity() - 2]);
        let is_plain = summary.is_nonterminal
            && summary.is_pure()
            && !summary.has_cut
            && summary.recursion != Recursion::Left
            && predicate.table.as_ref().is_none_or(|table| table.modes.is_empty());
        if !is_plain || !input.is(Tag::Ground) {
            return false;
        }
        let visits = self.tables.visits.entry((pred, input)).or_default();
        *visits = visits.saturating_add(1);
        let is_few = *visits <= MOST_VISITS;
        // Else each solution would have a premise for every link of the chain.
        if is_few && self.premises().len() > 1 {
            let node = self.forest.add_node();
            self.sum_up_premises(node, true);
        }
        is_few
    }

    /// Whether no parse of the sentence at hand can use the solution with these working values.
    #[inline]
    pub(super) fn is_dead_end(&mut self, table: TableId, row: &[Cell]) -> bool {
        let Some(start) = self.start_symbol else { return false };
        let table = &self.tables[table];
        let &[.., _, end] = &*table.key else { return false };
        // `why-not` needs the solutions that reach the furthest word, whatever that is.
        let is_passed = || {
            let attempts = self.witness.as_ref().and_then(|witness| witness.attempts.as_ref());
            attempts.is_none_or(|it| it.is_passed(self.terms.deref(row[end.address()])))
        };
        let word = (table.depth > DEEP && end.is(Tag::Var) && is_passed())
            .then(|| next_word(&self.terms, row[end.address()]));
        word.flatten()
            .is_some_and(|word| !self.program.may_follow(&mut self.terms, start, table.pred, word))
    }
}
