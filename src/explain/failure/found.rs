//! The constituents that a sentence does have.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Inquiry;
use super::mismatch::mismatches;
use crate::explain::phrases::positions_of;
use crate::machine::Stop;
use crate::program::{PredId, positions};
use crate::term::{Cell, Terms};

/// On each side of the place where the parse stopped.
const MOST_CONSTITUENTS: usize = 6;
/// The most words of a constituent that are tried for being unchecked.
const MOST_REPLACED: usize = 8;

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
            if !positions::fit(arity) || !self.m.is_constituent(pred) {
                continue;
            }
            self.m.reset_query();
            let mut args: Vec<Cell> = (0..arity).map(|_| self.m.terms.new_var()).collect();
            args[positions::input_place(arity)] = self.attempts.suffixes[from];
            let goal = self.m.goal_of(pred, &args);
            let all = self.probe(goal, goal)?.into_iter();
            let mut all: Vec<_> = all.filter_map(|it| Some((self.end_of(it)?, it))).collect();
            all.sort_by_key(|&(to, _)| Reverse(to));
            for (to, found) in all {
                if to > longest.map_or(from, |(to, _)| to)
                    && self.unchecked_words(found)?.is_empty()
                {
                    longest = Some((to, found));
                }
            }
        }
        Ok(longest)
    }

    /// The words that a stored constituent has copied into its arguments with no check. Given
    /// `pp(P) --> [P], np`, a probe that leaves `P` unbound finds `pp(sleeps)` in "sleeps kim".
    /// Such a word shows itself in that a made-up one does as well in its place.
    pub(super) fn unchecked_words(&mut self, found: Cell) -> Result<Vec<Cell>, Stop> {
        let span =
            positions_of(self.m, found).map(|ends| ends.map(|it| self.attempts.position(it)));
        let Some([Some(from), Some(to)]) = span else { return Ok(Vec::new()) };
        let Some((_, args)) =
            self.m.callee(found).filter(|(_, args)| args.len() > positions::COUNT)
        else {
            return Ok(Vec::new());
        };
        let constants = constants(&self.m.terms, positions::own(&args));
        let word = |place: usize| self.m.terms.arg(self.attempts.suffixes[place], 0);
        let words: Vec<Cell> = (from..to).map(word).collect();
        let (made_up, mut unchecked) = (self.m.terms.atom("$word"), Vec::new());
        for place in
            (0..words.len()).filter(|&it| constants.contains(&words[it])).take(MOST_REPLACED)
        {
            self.m.reset_query();
            let changed = [&words[..place], &[made_up], &words[place + 1..]].concat();
            let input = self.m.terms.list_with_tail(&changed, self.attempts.suffixes[to]);
            let goal = self.reading(found, input, true);
            let is_alike = self.probe(goal, goal)?.into_iter().any(|other| {
                let [own, other] = self.categories([found, other]);
                let differences = mismatches(&mut self.m.terms, own, other);
                !differences.is_empty() && differences.iter().all(|it| it.found == made_up)
            });
            unchecked.extend(is_alike.then_some(words[place]));
        }
        Ok(unchecked)
    }

    pub(super) fn end_of(&mut self, stored: Cell) -> Option<usize> {
        self.attempts.position(positions_of(self.m, stored)?[1])
    }
}

/// The atomic parts of some working or stored terms, as far as a short walk finds them.
pub(super) fn constants(terms: &Terms, wholes: &[Cell]) -> FxHashSet<Cell> {
    const MOST_PARTS: usize = 1 << 10;
    let (mut todo, mut found) = (wholes.to_vec(), FxHashSet::default());
    for _ in 0..MOST_PARTS {
        let Some(part) = todo.pop() else { break };
        match terms.as_compound(part) {
            Some((_, args)) => todo.extend(args.iter().rev()),
            None => _ = found.insert(terms.deref(part)),
        }
    }
    found
}
