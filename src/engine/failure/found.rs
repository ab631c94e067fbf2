//! The constituents that a sentence does have.

use std::ops::Range;

use super::Inquiry;
use crate::engine::Stop;
use crate::program::PredId;
use crate::term::Cell;

/// On each side of the place where the parse stopped.
const MOST_CONSTITUENTS: usize = 6;

impl Inquiry<'_> {
    /// Covers the sentence from the left, each time with the longest constituent that fits.
    pub(super) fn constituents(
        &mut self,
        read: usize,
    ) -> Result<Vec<(String, Range<usize>)>, Stop> {
        let (mut before, mut after, mut from) = (Vec::new(), Vec::new(), 0);
        let end = (self.attempts.suffixes.len() - 1).min(read + 16 * MOST_CONSTITUENTS);
        while from < end && after.len() < MOST_CONSTITUENTS {
            let mut longest = self.attempts.constituents.get(&from).copied();
            if from >= read || longest.is_none() && from + MOST_CONSTITUENTS >= read {
                longest = self.longest_from(from, longest)?;
            }
            let side = if from < read { &mut before } else { &mut after };
            side.extend(longest.map(|(to, goal)| (goal, from..to)));
            from = longest.map_or(from + 1, |(to, _)| to);
        }
        let near = before.split_off(before.len().saturating_sub(MOST_CONSTITUENTS));
        Ok(near.into_iter().chain(after).map(|(goal, words)| (self.name(goal), words)).collect())
    }

    /// Probes every nonterminal that the start symbol can reach for one longer than `longest`.
    fn longest_from(
        &mut self,
        from: usize,
        mut longest: Option<(usize, Cell)>,
    ) -> Result<Option<(usize, Cell)>, Stop> {
        let reached = self.m.program.predicates().filter(|(_, it)| it.summary.is_some());
        let preds: Vec<PredId> = reached.map(|(pred, _)| pred).collect();
        for pred in preds {
            let arity = self.m.program[pred].functor.arity();
            if arity < 2 || !self.m.is_constituent(pred) {
                continue;
            }
            self.m.reset_query();
            let mut args: Vec<Cell> = (0..arity).map(|_| self.m.terms.new_var()).collect();
            args[arity - 2] = self.attempts.suffixes[from];
            let goal = self.m.goal_of(pred, &args);
            for found in self.probe(goal, goal)? {
                let shortest = longest.map_or(from, |(to, _)| to);
                longest = self
                    .end_of(found)
                    .filter(|&to| to > shortest)
                    .map(|to| (to, found))
                    .or(longest);
            }
        }
        Ok(longest)
    }

    pub(super) fn end_of(&mut self, stored: Cell) -> Option<usize> {
        self.attempts.position(self.m.positions_of(stored)?[1])
    }
}
