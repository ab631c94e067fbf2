//! What could have come next where a parse stopped.
//!
//! The calls that were made there are predicted again, on an input that is unknown, down to their
//! first words. Goals that read nothing are taken to succeed, so a word may be listed that such a
//! goal would have ruled out.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Inquiry;
use crate::engine::Stop;
use crate::engine::explanation::Stall;
use crate::engine::witness::QUERY;
use crate::program::{PredId, strip_module};
use crate::term::{Atom, Cell};

/// A run of terminals is looked for this far before the furthest call.
const LONGEST_RUN: usize = 32;
/// After this many different calls, a nonterminal is predicted with no arguments.
const VARIETY: usize = 8;
const MOST_ITEMS: usize = 200_000;

#[derive(Default)]
struct Predictions {
    /// Each is the stored list of an input and of the goals that are to read it.
    items: IndexSet<Cell>,
    calls: FxHashSet<Cell>,
    variety: FxHashMap<PredId, usize>,
    words: IndexSet<Cell>,
}

impl Inquiry<'_> {
    /// Fills in how many words were read, and what could have followed them.
    pub(super) fn find_expected(&mut self, stall: &mut Stall) -> Result<(), Stop> {
        let broken = self.broken_runs()?;
        stall.read = broken.iter().map(|&(at, _)| at).fold(self.attempts.furthest, usize::max);
        let mut next = Predictions::default();
        next.words
            .extend(broken.iter().filter(|&&(at, _)| at == stall.read).map(|&(_, word)| word));
        let mut categories = IndexSet::new();
        for id in 0..self.attempts.calls.len() {
            let (goal, call) = self.attempts.call(id);
            if call.from != Some(stall.read) || self.callers[id].is_empty() {
                continue;
            }
            self.m.reset_query();
            if let Some([_, words]) = self.m.terminals_of(goal) {
                let words = self.m.terms.load(words, &mut Vec::new());
                stall.may_end |= words == Cell::NIL;
                self.add_item(&mut next, words, &[])?;
                continue;
            }
            self.predict(&mut next, goal)?;
            let began_earlier = |&(caller, _): &(_, _)| {
                let (goal, its) = self.attempts.call(caller);
                caller == QUERY || its.from != call.from || self.m.is_hidden(goal)
            };
            if !self.m.is_hidden(goal) && self.callers[id].iter().any(began_earlier) {
                categories.insert(self.name(goal));
            }
        }
        for place in 0..MOST_ITEMS {
            let Some(&item) = next.items.get_index(place) else { break };
            self.m.spend(1)?;
            self.advance(&mut next, item)?;
        }
        stall.next_categories = categories.into_iter().collect();
        stall.next_words =
            next.words.iter().map(|&it| self.m.word(it, stall.by_character)).collect();
        stall.next_words.sort();
        Ok(())
    }

    /// The places where the sentence leaves a run of terminals, each with the word wanted there.
    fn broken_runs(&mut self) -> Result<Vec<(usize, Cell)>, Stop> {
        let mut broken = Vec::new();
        for id in 0..self.attempts.calls.len() {
            let (goal, call) = self.attempts.call(id);
            let from = call.from.filter(|from| from + LONGEST_RUN >= self.attempts.furthest);
            let Some(from) = from.filter(|_| !self.callers[id].is_empty()) else { continue };
            let Some([word, _]) = self.m.terms.args_of(self.attempts.suffixes[from], Atom::CONS)
            else {
                continue;
            };
            if let Some([_, words]) = self.m.terminals_of(goal) {
                broken.extend(self.departure(from, words));
                continue;
            }
            self.m.reset_query();
            let rest = self.m.terms.new_var();
            let input = self.m.terms.list_with_tail(&[word], rest);
            let goal = self.reading(goal, input, false);
            self.for_each_rule(goal, |inquiry, _| {
                broken.extend(inquiry.departure(from, input));
                Ok(())
            })?;
        }
        Ok(broken)
    }

    /// Where the sentence from `from` first differs from a list of words, if not at once.
    fn departure(&self, from: usize, mut words: Cell) -> Option<(usize, Cell)> {
        let terms = &self.m.terms;
        for (at, &suffix) in self.attempts.suffixes.iter().enumerate().skip(from) {
            let [word, rest] = terms.args_of(words, Atom::CONS)?.map(|part| terms.deref(part));
            if word.is_var() {
                break;
            } else if suffix == Cell::NIL || terms.arg(suffix, 0) != word {
                return (at > from && !word.is_pointer()).then_some((at, word));
            }
            words = rest;
        }
        None
    }

    /// Adds an item for each rule of a stored nonterminal.
    fn predict(&mut self, next: &mut Predictions, goal: Cell) -> Result<(), Stop> {
        let Some((pred, _)) = self.m.callee(goal) else { return Ok(()) };
        let (input, variety) = (self.m.terms.new_var(), next.variety.entry(pred).or_default());
        let goal = self.reading(goal, input, *variety >= VARIETY);
        if !next.calls.insert(self.m.stored(goal)?) {
            return Ok(());
        }
        *variety += 1;
        self.for_each_rule(goal, |inquiry, rule| {
            let body = inquiry.m.qualified(rule.module, rule.body);
            inquiry.add_item(next, input, &[body])
        })
    }

    fn add_item(
        &mut self,
        next: &mut Predictions,
        input: Cell,
        goals: &[Cell],
    ) -> Result<(), Stop> {
        let item = self.m.terms.list(&[&[input], goals].concat());
        next.items.insert(self.m.stored(item)?);
        Ok(())
    }

    /// Takes an item past its first goal, or notes the word that it has come to.
    fn advance(&mut self, next: &mut Predictions, item: Cell) -> Result<(), Stop> {
        self.m.reset_query();
        let item = self.m.terms.load(item, &mut Vec::new());
        let [input, ref goals @ ..] = self.m.terms.list_items(item).0[..] else { return Ok(()) };
        if let Some([word, _]) = self.m.terms.args_of(input, Atom::CONS) {
            return self.note_word(next, word, goals);
        }
        let Some((&first, rest)) = goals.split_first() else { return Ok(()) };
        let (module, goal) = strip_module(&self.m.terms, Atom::USER, first);
        let mut go_on = |inquiry: &mut Self, parts: &[Cell]| {
            let parts = parts.iter().map(|&part| inquiry.m.qualified(module, part));
            let goals: Vec<Cell> = parts.chain(rest.iter().copied()).collect();
            inquiry.add_item(next, input, &goals)
        };
        let pair = self
            .m
            .terms
            .as_compound(goal)
            .map(|(it, args)| (it.name(), <[Cell; 2]>::try_from(args).ok()));
        match pair {
            Some((Atom::COMMA | Atom::ARROW | Atom::SOFT_ARROW, Some([a, b]))) => {
                go_on(self, &[a, b])
            }
            Some((Atom::SEMICOLON | Atom::BAR, Some([a, b]))) => {
                go_on(self, &[a]).and(go_on(self, &[b]))
            }
            Some((Atom::EQUALS, Some([a, b]))) if self.m.terms.unify(a, b) => go_on(self, &[]),
            Some((Atom::EQUALS, Some(_))) => Ok(()),
            _ => {
                let positions = self.m.positions_of(first);
                let positions = positions
                    .filter(|&[from, _]| self.m.terms.deref(from) == self.m.terms.deref(input));
                let (Some([from, to]), Some((pred, _))) = (positions, self.m.callee(first)) else {
                    return go_on(self, &[]);
                };
                let stored = self.m.stored(first)?;
                if self.m.program.analyse(&mut self.m.terms, pred).nullable
                    && self.m.terms.unify(from, to)
                {
                    go_on(self, &[])?;
                }
                self.predict(next, stored)
            }
        }
    }

    /// A rule that takes any word usually looks it up in the `goals` that follow.
    fn note_word(
        &mut self,
        next: &mut Predictions,
        word: Cell,
        goals: &[Cell],
    ) -> Result<(), Stop> {
        let mut words = vec![self.m.stored(word)?];
        if words[0].is_open() {
            let mut tests = Vec::new();
            for &goal in goals {
                let (module, goal) = strip_module(&self.m.terms, Atom::USER, goal);
                let literals = self.m.terms.operands(goal, Atom::COMMA).into_iter();
                let literals = literals.filter(|&literal| literal != Atom::CUT.into());
                tests.extend(literals.map(|literal| self.m.qualified(module, literal)));
            }
            let reader = tests.iter().position(|&test| self.m.positions_of(test).is_some());
            let tests = self.m.terms.conjunction(&tests[..reader.unwrap_or(tests.len())]);
            words = self.probe(word, tests)?;
        }
        next.words.extend(words.into_iter().filter(|word| !word.is_var()));
        Ok(())
    }
}
