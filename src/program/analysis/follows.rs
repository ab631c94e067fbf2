//! Which words can follow a nonterminal in a sentence.
//!
//! A right-recursive list that is not the last thing in the sentence has a solution for every
//! prefix of every suffix. Dropping those that the next word rules out leaves it linear. As with
//! predictions, only plain steps are looked through, and any computations that come first.

use rustc_hash::{FxHashMap, FxHashSet};

use super::corners::{ANY, END, Opening};
use super::positions;
use crate::program::{Definition, PredId, Program, Step};
use crate::term::{Cell, Terms};

pub(super) struct Follows {
    start: PredId,
    /// For each call to a predicate: the rule's head, and how the rule goes on. There are none
    /// if the grammar may make calls that cannot be seen.
    sequels: Option<FxHashMap<PredId, Vec<(PredId, Opening)>>>,
    followers: FxHashMap<PredId, Followers>,
}

#[derive(Default)]
struct Followers {
    words: FxHashSet<Cell>,
    nonterminals: Vec<PredId>,
}

impl Program {
    /// Whether `word` may come after `pred`, in a sentence of `start`.
    pub fn may_follow(
        &mut self,
        terms: &mut Terms,
        start: PredId,
        pred: PredId,
        word: Cell,
    ) -> bool {
        let known = self.analysis.follows.take().filter(|follows| follows.start == start);
        let follows = known.unwrap_or_else(|| Follows {
            start,
            sequels: self.sequels(terms, start),
            followers: FxHashMap::default(),
        });
        let Follows { sequels, followers, .. } = self.analysis.follows.insert(follows);
        let Some(sequels) = sequels else { return true };
        let Followers { words, nonterminals } = followers.entry(pred).or_insert_with(|| {
            let (mut found, mut todo, mut seen) =
                (Followers::default(), vec![pred], FxHashSet::default());
            while let Some(pred) = todo.pop() {
                found.words.extend((pred == start).then_some(END));
                for (head, sequel) in sequels.get(&pred).into_iter().flatten() {
                    found.words.extend(sequel.word);
                    found.nonterminals.extend(&sequel.calls);
                    todo.extend((sequel.empty && seen.insert(*head)).then_some(*head));
                }
            }
            found.nonterminals.sort();
            found.nonterminals.dedup();
            found
        });
        let beginners = self.analysis.corners.beginners(word);
        words.contains(&word)
            || words.contains(&ANY)
            || nonterminals.iter().any(|next| beginners.contains(next.0 as usize))
    }

    /// Whether a step only computes or looks something up, and leaves the position `here` alone.
    fn is_aside(&self, terms: &Terms, step: Step, here: Cell) -> bool {
        let Step::Call(call) = step else { return false };
        let predicate = &self[call.pred];
        let is_idle = match self.nature(call.pred) {
            Some(_) => predicate.meta.is_none() && terms.name(predicate.functor.name()) != "throw",
            None => !self.summary(call.pred).has_rule,
        };
        is_idle && here.is_var() && !terms.occurs(here, call.term)
    }

    fn sequels(
        &mut self,
        terms: &mut Terms,
        start: PredId,
    ) -> Option<FxHashMap<PredId, Vec<(PredId, Opening)>>> {
        let summary = self.analyse(terms, start);
        if summary.has_effect || summary.calls_unknown {
            return None;
        }
        let mut sequels = FxHashMap::from_iter([(start, Vec::new())]);
        let mut todo = vec![start];
        while let Some(head) = todo.pop() {
            if matches!(&self[head].definition, Definition::Dynamic(database) if database.has_rules)
            {
                return None;
            }
            let mut ids = self[head].clauses().to_vec();
            ids.retain(|&id| !self[id].is_fact());
            for id in ids {
                let rule = self.rule(terms, id);
                let calls = rule.steps.iter().enumerate().filter_map(|(place, step)| {
                    let &Step::Call(call) = step else { return None };
                    let ends = positions(terms, call.term).zip(positions(terms, rule.head));
                    let sequel = ends.map(|([_, here], [_, end])| {
                        let rest = straight_on(&rule.steps[place + 1..]);
                        let aside = rest
                            .iter()
                            .take_while(|&&step| self.is_aside(terms, step, here))
                            .count();
                        self.opening_between(terms, [here, end], &rest[aside..])
                    });
                    Some((call.pred, sequel.unwrap_or_else(Opening::any)))
                });
                let enclosed =
                    rule.inner.iter().filter_map(|call| Some((call.pred?, Opening::any())));
                for (callee, sequel) in calls.chain(enclosed) {
                    todo.extend((!sequels.contains_key(&callee)).then_some(callee));
                    sequels.entry(callee).or_default().push((head, sequel));
                }
            }
        }
        Some(sequels)
    }
}

/// The first few of `steps` that will run, leaving out the other branches of the constructs that
/// they begin in. A cut stands for whatever comes after those.
fn straight_on(steps: &[Step]) -> Vec<Step> {
    const MOST: usize = 64;
    let (mut path, mut skipping) = (Vec::new(), 0);
    for &step in steps.iter().take(MOST) {
        match (step, skipping) {
            (Step::Else, 0) => skipping = 1,
            (Step::Close, 0) => {}
            (Step::Open(_), 1..) => skipping += 1,
            (Step::Close, 1..) => skipping -= 1,
            (_, 0) => path.push(step),
            _ => {}
        }
    }
    path.extend((steps.len() > MOST).then_some(Step::Cut));
    path
}
