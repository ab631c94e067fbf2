//! The constituents that a sentence does have, and how they clash with those that were wanted.

use std::cmp::Reverse;
use std::ops::Range;

use indexmap::IndexMap;

use super::Inquiry;
use super::mismatch::mismatches;
use crate::engine::Stop;
use crate::engine::explanation::Clash;
use crate::engine::witness::CallId;
use crate::program::PredId;
use crate::term::{Atom, Cell};

/// On each side of the place where the parse stopped.
const MOST_CONSTITUENTS: usize = 6;
const MOST_CLASHES: usize = 6;
/// The most calls of one nonterminal at one place that are compared with what is there.
const MOST_CALLS: usize = 32;
/// The most clashes that are kept of those.
const MOST_ALIKE: usize = 2;

/// The least is the likeliest to be why the parse failed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Whether another call took a constituent with these words.
    was_used: bool,
    differences: usize,
    end: Reverse<usize>,
}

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

    fn end_of(&mut self, stored: Cell) -> Option<usize> {
        self.attempts.position(self.m.positions_of(stored)?[1])
    }

    /// The clashes that kept a call from getting as far as `read`, the likeliest first.
    pub(super) fn clashes(&mut self, read: usize) -> Result<Vec<Clash>, Stop> {
        let mut wanted: IndexMap<(usize, PredId), Vec<CallId>> = IndexMap::new();
        for id in 0..self.attempts.calls.len() {
            let (goal, call) = self.attempts.call(id);
            if let Some(from) = call.from.filter(|_| !self.callers[id].is_empty())
                && let Some((pred, args)) = self.m.callee(goal)
                && self.m.is_nonterminal(pred)
                && self.m.is_users(pred)
                && !self.m.is_hidden(goal)
                && args[..args.len() - 2].iter().any(|arg| !arg.is_var())
            {
                let calls = wanted.entry((from, pred)).or_default();
                calls.extend((calls.len() < MOST_CALLS).then_some(id));
            }
        }
        // The innermost call has the word that is to blame, so of like clashes it is kept.
        wanted.sort_by(|a, own, b, other| (b.0, other[0]).cmp(&(a.0, own[0])));
        let mut clashes = IndexMap::new();
        for ((from, _), calls) in wanted {
            for (rank, clash) in self.clashes_at(from, read, &calls)? {
                let like = (from, clash.feature.clone(), clash.values.clone());
                clashes.entry(like).or_insert((rank, clash));
            }
        }
        let mut clashes: Vec<(Rank, Clash)> = clashes.into_values().collect();
        clashes.sort_by_key(|&(rank, _)| rank);
        Ok(clashes.into_iter().take(MOST_CLASHES).map(|(_, clash)| clash).collect())
    }

    /// Compares some calls of one nonterminal with what each of its rules finds from there.
    fn clashes_at(
        &mut self,
        from: usize,
        read: usize,
        calls: &[CallId],
    ) -> Result<Vec<(Rank, Clash)>, Stop> {
        if self.steps_left == 0 {
            return Ok(Vec::new());
        }
        self.m.reset_query();
        let bare = self.reading(self.attempts.call(calls[0]).0, self.attempts.suffixes[from], true);
        let mut constituents = Vec::new();
        self.for_each_rule(bare, |inquiry, rule| {
            let body = inquiry.m.qualified(rule.module, rule.body);
            // Rules that share their opening have one clause, which is the place of none of them.
            let last = inquiry.m.terms.args_of(rule.body, Atom::COMMA).map(|[_, last]| last);
            let is_shared = last.is_some_and(|last| {
                inquiry.m.is_hidden(last) && inquiry.m.positions_of(last).is_some()
            });
            let site = if is_shared { Cell::NIL } else { rule.site };
            constituents.extend(inquiry.probe(bare, body)?.into_iter().map(|it| (it, site)));
            Ok(())
        })?;
        let (used, mut pairs) =
            (calls.iter().map(|&id| self.attempts.calls[id].to).max().flatten(), Vec::new());
        for (found, site) in constituents {
            let Some(to) = self.end_of(found).filter(|&to| to > from && to >= read) else {
                continue;
            };
            for &id in calls {
                let (goal, call) = self.attempts.call(id);
                let snapshot = self.m.terms.heap.snapshot();
                let [wanted, given] = self.categories([goal, found]);
                let differences = mismatches(&mut self.m.terms, wanted, given).len();
                self.m.terms.heap.restore(snapshot);
                if differences > 0 && call.to < Some(to) {
                    let rank = Rank { was_used: used >= Some(to), differences, end: Reverse(to) };
                    pairs.push((rank, id, found, site));
                }
            }
        }
        pairs.sort_by_key(|&(rank, ..)| rank);
        let clashes = pairs.into_iter().take(MOST_ALIKE).filter_map(|(rank, id, found, site)| {
            let [wanted, found] = self.categories([self.attempts.call(id).0, found]);
            let clash = Clash {
                wanted_by: self.cite(self.callers[id][0].1),
                found_by: self.cite(site),
                words: Some(from..rank.end.0),
                ..self.clash(wanted, found)?
            };
            Some((rank, clash))
        });
        Ok(clashes.collect())
    }

    /// Working copies of two stored nonterminals, without their positions.
    fn categories(&mut self, goals: [Cell; 2]) -> [Cell; 2] {
        goals.map(|goal| {
            let goal = self.m.terms.load(goal, &mut Vec::new());
            self.m.category(goal)
        })
    }
}
