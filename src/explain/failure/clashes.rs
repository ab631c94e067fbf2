//! How the constituents that a sentence has clash with those that were wanted.
//!
//! In "the dogs barks", a rule calls `vp(pl)` at "barks", and fails. To say why, each rule for `vp`
//! is probed there with its argument unbound. That finds `vp(sg)`, and the two **clash** in `sg`
//! against `pl`.
//!
//! A large grammar turns down most of what it finds, in a good sentence too. So the clashes are
//! ranked, and only the first few are reported.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Inquiry;
use super::found::constants;
use super::mismatch::mismatches;
use crate::explain::explanation::Clash;
use crate::explain::meta_interpreter::{CallId, origin_of};
use crate::explain::phrases::{category_of, is_nonterminal, positions_of};
use crate::explain::source::{is_hidden, is_translated, is_users};
use crate::load::Loader;
use crate::machine::Stop;
use crate::program::{Origin, PredId, positions};
use crate::term::{Atom, Cell};

const MOST_CLASHES: usize = 6;
/// The most that are about the same words.
const MOST_OF_A_SPAN: usize = 3;
/// The most calls of one nonterminal at one place that are compared with what is there.
const MOST_CALLS: usize = 32;
/// The most clashes that are kept of those, and the most that are looked at closely.
const MOST_ALIKE: usize = 2;
const MOST_EXAMINED: usize = 256;
/// Of the calls that begin further back than this, only the first few are compared. Each would
/// have the rest of a long list parsed again.
const NEAR: usize = 128;
const MOST_FAR: usize = 16;
/// How many words back to look for the constituents that enclose another.
const MOST_ENCLOSURES: usize = 64;

/// The least is the likeliest to be why the parse failed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Whether the rule as written rules the constituent out, and so may just be for something
    /// else. Otherwise the constituent disagrees with another part of the sentence.
    is_by_rule: bool,
    /// How many constituents that begin earlier took in its words all the same.
    enclosures: usize,
    /// Whether another call took a constituent with these words.
    was_used: bool,
    differences: usize,
    end: Reverse<usize>,
}

/// A stored nonterminal that a rule asked for, and a constituent that it does not unify with.
struct Pair {
    rank: Rank,
    goals: [Cell; 2],
    caller: CallId,
    sites: [Cell; 2],
}

/// A rule of a feature grammar may take any daughter, and match it afterwards. These are the
/// matches that failed, by the stored daughter: each one's pattern, caller and site.
type LateMatches = FxHashMap<Cell, Vec<(Cell, CallId, Cell)>>;

impl Inquiry<'_> {
    /// The clashes that kept a call from getting as far as `read`, the likeliest first.
    pub(super) fn clashes(&mut self, read: usize) -> Result<Vec<Clash>, Stop> {
        let late = self.late_matches(read)?;
        let mut wanted: IndexMap<(usize, PredId), Vec<CallId>> = IndexMap::new();
        for id in 0..self.attempts.calls.len() {
            let (goal, call) = self.attempts.call(id);
            if let Some(from) = call.from.filter(|_| !self.callers[id].is_empty())
                && (from + NEAR >= read || wanted.len() < MOST_FAR)
                && let Some((pred, args)) = self.m.callee(goal)
                && is_nonterminal(self.m, pred)
                && is_users(self.m, pred)
                && !is_hidden(self.m, goal)
                && (positions::own(&args).iter().any(|arg| !arg.is_var())
                    || !late.is_empty() && call.to >= Some(read))
            {
                let calls = wanted.entry((from, pred)).or_default();
                calls.extend((calls.len() < MOST_CALLS).then_some(id));
            }
        }
        // The innermost call has the word that is to blame, so of like clashes it is kept.
        wanted.sort_by(|a, own, b, other| (b.0, other[0]).cmp(&(a.0, own[0])));
        let mut clashes: IndexMap<_, (Rank, Clash)> = IndexMap::new();
        for ((from, _), calls) in wanted {
            for (rank, clash) in self.clashes_at(from, read, &calls, &late)? {
                let like = (from, clash.feature.clone(), clash.values.clone());
                let kept = clashes.entry(like).or_insert((rank, clash));
                kept.0.is_by_rule &= rank.is_by_rule;
            }
        }
        let mut clashes: Vec<(Rank, Clash)> = clashes.into_values().collect();
        clashes.sort_by_key(|&(rank, _)| rank);
        let mut by_span = FxHashMap::<_, usize>::default();
        let has_room = |clash: &Clash| {
            let count = by_span.entry(clash.words.clone()).or_default();
            *count += 1;
            *count <= MOST_OF_A_SPAN
        };
        let clashes = clashes.into_iter().map(|(_, clash)| clash);
        Ok(clashes.filter(has_room).take(MOST_CLASHES).collect())
    }

    /// The late matches that failed after `read` words. The translation makes each with
    /// `copy_term/2`.
    fn late_matches(&mut self, read: usize) -> Result<LateMatches, Stop> {
        let (mut late, name) = (LateMatches::default(), self.m.terms.symbols.intern("copy_term"));
        for (&(caller, callee, site), &reached) in &self.attempts.edges {
            let (goal, call) = self.attempts.call(callee);
            if let Some(sides) = self.m.terms.args_of::<2>(goal, name)
                && reached >= read
                && !call.succeeded
                && is_translated(self.m, origin_of(&self.m.terms, site))
            {
                self.m.reset_query();
                let [daughter, pattern] = sides.map(|it| self.m.terms.load(it, &mut Vec::new()));
                let failed = (self.m.stored(pattern)?, caller, site);
                late.entry(self.m.stored(daughter)?).or_default().push(failed);
            }
        }
        Ok(late)
    }

    /// Compares some calls of one nonterminal with what each of its rules finds from there.
    fn clashes_at(
        &mut self,
        from: usize,
        read: usize,
        calls: &[CallId],
        late: &LateMatches,
    ) -> Result<Vec<(Rank, Clash)>, Stop> {
        let used = calls.iter().map(|&id| self.attempts.calls[id].to).max().flatten();
        let mut pairs = Vec::new();
        for (found, found_site) in self.found_at(from, calls[0])? {
            let Some(to) = self.end_of(found).filter(|&to| to > from && to >= read) else {
                continue;
            };
            let starts = from.saturating_sub(MOST_ENCLOSURES)..from;
            let around = starts.filter_map(|start| self.attempts.constituents.get(&start));
            let enclosures = around.filter(|&&(end, _)| end >= to).count();
            let mut wishes = self.late_wishes(found, calls, late)?;
            for &id in calls.iter().filter(|&&id| self.would_gain(id, to, read)) {
                let (caller, site) = self.callers[id][0];
                wishes.push((self.attempts.call(id).0, caller, site));
            }
            for (goal, caller, site) in wishes {
                let differences = self.differences([goal, found]);
                let (was_used, end) = (used >= Some(to), Reverse(to));
                let rank = Rank { is_by_rule: true, enclosures, was_used, differences, end };
                let pair = Pair { rank, goals: [goal, found], caller, sites: [site, found_site] };
                pairs.extend((differences > 0).then_some(pair));
            }
        }
        pairs.sort_by_key(|pair| pair.rank);
        pairs.truncate(MOST_EXAMINED);
        for pair in &mut pairs {
            pair.rank.is_by_rule = pair.rank.differences > 1 || !self.fits_rule(pair)?;
        }
        pairs.sort_by_key(|pair| pair.rank);
        let mut real = Vec::new();
        for pair in pairs {
            if real.len() < MOST_ALIKE && !self.is_invented(pair.goals)? {
                real.push(pair);
            }
        }
        let clashes = real.into_iter().filter_map(|pair| {
            let [wanted, found] = self.categories(pair.goals);
            let clash = Clash {
                wanted_by: self.cite(pair.sites[0]),
                found_by: self.cite(pair.sites[1]),
                words: Some(from..pair.rank.end.0),
                ..self.clash(wanted, found)?
            };
            Some((pair.rank, clash))
        });
        Ok(clashes.collect())
    }

    /// Whether what was found differs from what was wanted by a word that got in only because the
    /// probe left an argument unbound. See [`Inquiry::unchecked_words`].
    fn is_invented(&mut self, goals: [Cell; 2]) -> Result<bool, Stop> {
        let unchecked = self.unchecked_words(goals[1])?;
        let [wanted, found] = self.categories(goals);
        let parts: Vec<Cell> =
            mismatches(&mut self.m.terms, wanted, found).iter().map(|it| it.found).collect();
        let constants = constants(&self.m.terms, &parts);
        Ok(unchecked.iter().any(|word| constants.contains(word)))
    }

    /// What each rule of a call's nonterminal finds, whatever the arguments, with the rule's site.
    fn found_at(&mut self, from: usize, call: CallId) -> Result<Vec<(Cell, Cell)>, Stop> {
        if self.steps_left == 0 {
            return Ok(Vec::new());
        }
        self.m.reset_query();
        let bare = self.reading(self.attempts.call(call).0, self.attempts.suffixes[from], true);
        let mut constituents = Vec::new();
        self.for_each_rule(bare, |inquiry, rule| {
            let body = inquiry.m.qualified(rule.module, rule.body);
            // Rules that share their opening have one clause, which is the place of none of them.
            let last = inquiry.m.terms.args_of(rule.body, Atom::COMMA).map(|[_, last]| last);
            let is_shared = last.is_some_and(|last| {
                is_hidden(inquiry.m, last) && positions_of(inquiry.m, last).is_some()
            });
            let site = if is_shared { Cell::NIL } else { rule.site };
            constituents.extend(inquiry.probe(bare, body)?.into_iter().map(|it| (it, site)));
            Ok(())
        })?;
        Ok(constituents)
    }

    /// Whether a constituent that ends at `to` might have helped a call. It would not if the call
    /// found one as long. Nor would it if the call succeeded with a shorter one, and the parse
    /// still came just as far. That second test is left out for complex categories, since a
    /// feature grammar reads a whole daughter before it turns it down.
    fn would_gain(&self, id: CallId, to: usize, read: usize) -> bool {
        let call = self.attempts.calls[id];
        let is_last = to + 1 == self.attempts.suffixes.len();
        call.to < Some(to)
            && (to > read
                || is_last
                || !call.succeeded
                || Loader::of(self.m).formats.has_complex_categories())
    }

    /// The stored nonterminals that the late matches of `found` stand for, if one of `calls` led
    /// to them, each with its caller and site.
    fn late_wishes(
        &mut self,
        found: Cell,
        calls: &[CallId],
        late: &LateMatches,
    ) -> Result<Vec<(Cell, CallId, Cell)>, Stop> {
        let parts = self.m.terms.as_compound(found).filter(|_| !late.is_empty());
        let Some((functor, &[daughter, from, to])) = parts else { return Ok(Vec::new()) };
        let daughter = self.m.terms.load(daughter, &mut Vec::new());
        let mut wishes = late.get(&self.m.stored(daughter)?).cloned().unwrap_or_default();
        wishes.retain(|&(_, caller, site)| {
            calls.iter().any(|&id| self.attempts.edges.contains_key(&(caller, id, site)))
        });
        for (pattern, ..) in &mut wishes {
            *pattern = self.m.terms.store.intern(functor, &[*pattern, from, to]);
        }
        Ok(wishes)
    }

    /// Whether the rule that made the call has a daughter that, as written, takes what was found.
    fn fits_rule(&mut self, pair: &Pair) -> Result<bool, Stop> {
        let Some(origin) = origin_of(&self.m.terms, pair.sites[0]) else { return Ok(false) };
        let Some((mother, _)) = self.m.callee(self.attempts.call(pair.caller).0) else {
            return Ok(false);
        };
        let program = &self.m.program;
        let is_at_site = |own: Origin| own.source == origin.source && own.span == origin.span;
        let mut clauses = program[mother].clauses().iter().map(|&id| program[id]);
        let Some(clause) = clauses.find(|clause| clause.origin.is_some_and(is_at_site)) else {
            return Ok(false);
        };
        self.m.spend(1)?;
        let name = self.m.terms.symbols.intern("copy_term");
        let literals = self.m.terms.operands(clause.body, Atom::COMMA);
        let (callee, mut fits) = (self.m.callee(pair.goals[1]).map(|it| it.0), false);
        for (place, &literal) in literals.iter().enumerate() {
            if self.m.callee(literal).map(|it| it.0) != callee {
                continue;
            }
            let late = literals.get(place + 1).and_then(|&next| self.m.terms.args_of(next, name));
            let written = match (late, self.m.terms.as_compound(literal)) {
                (Some([_, pattern]), Some((functor, &[_, from, to]))) => {
                    self.m.terms.store.intern(functor, &[pattern, from, to])
                }
                _ => literal,
            };
            fits |= pair.goals.iter().all(|&goal| self.differences([written, goal]) == 0);
        }
        Ok(fits)
    }

    /// In how many places the categories of two stored nonterminals differ.
    fn differences(&mut self, goals: [Cell; 2]) -> usize {
        let snapshot = self.m.terms.heap.snapshot();
        let [wanted, given] = self.categories(goals);
        let differences = mismatches(&mut self.m.terms, wanted, given).len();
        self.m.terms.heap.restore(snapshot);
        differences
    }

    /// Working copies of two stored nonterminals, without their positions.
    pub(super) fn categories(&mut self, goals: [Cell; 2]) -> [Cell; 2] {
        goals.map(|goal| {
            let goal = self.m.terms.load(goal, &mut Vec::new());
            category_of(self.m, goal)
        })
    }
}
