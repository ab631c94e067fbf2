//! Filtering predictions by the next word.
//!
//! A rule is worth trying only if the next word can be its left corner, or if it may be empty.
//! Only *plain* steps are looked through: nonterminals and unifications, which can do nothing but
//! fail. A rule that reaches anything else before its first word is open to every word.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::threads::other_side;
use super::{Component, Subject, positions};
use crate::program::{Candidates, ClauseId, Definition, PredId, Program, Step};
use crate::term::{Atom, Cell, Tag, Terms};

#[derive(Default)]
pub(super) struct Corners {
    /// How each rule that opens with a nonterminal can begin.
    openings: FxHashMap<ClauseId, Opening>,
    /// The nonterminals with a clause that begins directly with each word.
    readers: FxHashMap<Cell, SmallVec<[PredId; 2]>>,
    /// The nonterminals of which each is a left corner.
    parents: FxHashMap<PredId, Vec<PredId>>,
    /// Which nonterminals can begin with a word. Words with the same readers share a set.
    beginners: FxHashMap<SmallVec<[PredId; 2]>, FxHashSet<PredId>>,
    predictions: FxHashMap<(PredId, Cell), Candidates>,
}

/// Stands for every word.
const ANY: Cell = Cell::new(Tag::Fresh, 0);
/// Stands for the end of the input, and for a word that no rule names.
const OTHER: Cell = Cell::new(Tag::Fresh, 1);

#[derive(Clone, Default)]
struct Opening {
    /// The nonterminals that may supply the first word.
    calls: SmallVec<[PredId; 2]>,
    /// The word that is first if they are all empty.
    word: Option<Cell>,
    empty: bool,
}

impl Program {
    pub(super) fn find_corners(&mut self, terms: &Terms, component: &Component) {
        if !component.members.iter().any(|subject| self.summary(subject.pred).is_nonterminal) {
            return;
        }
        let mut openings = vec![Vec::new(); component.members.len()];
        component.until_settled(|subject| {
            let own = self.openings(terms, subject);
            let is_empty = own.iter().any(|(_, _, opening)| opening.empty);
            openings[component.places[&subject.pred]] = own;
            is_empty
                != std::mem::replace(&mut self.summary_mut(subject.pred).plainly_empty, is_empty)
        });

        self.analysis.corners.beginners.clear();
        for (pred, id, opening) in openings.into_iter().flatten() {
            let corners = &mut self.analysis.corners;
            if let Some(word) = opening.word {
                let readers = corners.readers.entry(word).or_default();
                readers.extend((readers.last() != Some(&pred)).then_some(pred));
            }
            for &callee in &opening.calls {
                let parents = corners.parents.entry(callee).or_default();
                parents.extend((parents.last() != Some(&pred)).then_some(pred));
            }
            if !opening.calls.is_empty() {
                corners.openings.insert(id, opening);
                self.summary_mut(pred).predicts = true;
            }
        }
    }

    fn openings(&self, terms: &Terms, subject: &Subject) -> Vec<(PredId, ClauseId, Opening)> {
        let mut rules = subject.rules.iter().peekable();
        let opening = |&id: &ClauseId| {
            let steps = rules.next_if(|rule| rule.id == id).map_or(&[][..], |rule| &rule.steps);
            (subject.pred, id, self.opening(terms, self[id].head, steps))
        };
        self[subject.pred].clauses().iter().map(opening).collect()
    }

    fn opening(&self, terms: &Terms, head: Cell, steps: &[Step]) -> Opening {
        let mut opening = Opening { word: Some(ANY), ..Opening::default() };
        let Some([mut here, end]) = positions(terms, head) else { return opening };
        let mut steps = steps.iter();
        while here.is_var() {
            match steps.next() {
                None if here == end => return Opening { word: None, empty: true, ..opening },
                Some(&Step::Call(literal)) if self.is_weight(terms, literal) => {}
                Some(Step::Fail) => return Opening { word: None, ..opening },
                Some(&Step::Call(literal)) => {
                    match (self.as_unification(terms, literal), positions(terms, literal.term)) {
                        (Some(sides), _) => here = other_side(sides, here).unwrap_or(here),
                        (None, Some([from, to]))
                            if from == here && self.has_known_corners(literal.pred) =>
                        {
                            opening.calls.push(literal.pred);
                            if !self.summary(literal.pred).plainly_empty {
                                return Opening { word: None, ..opening };
                            }
                            here = to;
                        }
                        _ => return opening,
                    }
                }
                _ => return opening,
            }
        }
        let word =
            terms.args_of(here, Atom::CONS).map(|[word, _]| word).filter(|&word| is_word(word));
        Opening { word: word.or(Some(ANY)), ..opening }
    }

    fn has_known_corners(&self, pred: PredId) -> bool {
        matches!(self[pred].definition, Definition::Static(_))
            && self[pred].delayed_on.is_none()
            && self.summary(pred).is_nonterminal
    }

    /// The clauses of the nonterminal `pred` that the next word leaves possible, if it is known.
    #[inline]
    pub fn predict(&mut self, terms: &Terms, pred: PredId, input: Cell) -> Option<Candidates> {
        let word = match terms.args_of(input, Atom::CONS) {
            Some([word, _]) => Some(terms.deref(word)).filter(|&word| is_word(word))?,
            None => (terms.deref(input) == Cell::NIL).then_some(OTHER)?,
        };
        let known = self.analysis.corners.predictions.get(&(pred, word)).copied();
        Some(known.unwrap_or_else(|| self.predict_afresh(terms, pred, input, word)))
    }

    fn predict_afresh(
        &mut self,
        terms: &Terms,
        pred: PredId,
        input: Cell,
        word: Cell,
    ) -> Candidates {
        let corners = &mut self.analysis.corners;
        // An unknown word's atom may not outlive the sentence, so it is no key.
        let key = if corners.readers.contains_key(&word) { word } else { OTHER };
        if let Some(&known) = corners.predictions.get(&(pred, key)) {
            return known;
        }
        let arity = self[pred].functor.arity();
        let mut args = vec![Cell::new(Tag::Var, 0); arity];
        if key != OTHER {
            args[arity - 2] = input;
        }
        let by_head = self.candidates(terms, pred, &args);

        let Corners { openings, readers, parents, beginners, predictions } =
            &mut self.analysis.corners;
        let direct = readers.get(&key).cloned().unwrap_or_default();
        let beginners = beginners.entry(direct).or_insert_with_key(|direct| {
            let mut todo: Vec<PredId> =
                direct.iter().chain(readers.get(&ANY).into_iter().flatten()).copied().collect();
            let mut found = FxHashSet::default();
            while let Some(pred) = todo.pop() {
                if found.insert(pred) {
                    todo.extend(parents.get(&pred).into_iter().flatten());
                }
            }
            found
        });
        let viable = |id: &ClauseId| match openings.get(id) {
            Some(opening) => {
                opening.empty
                    || opening.word.is_some_and(|first| first == ANY || first == key)
                    || opening.calls.iter().any(|callee| beginners.contains(callee))
            }
            None => {
                let input = positions(terms, self.clauses[id.0 as usize].head)
                    .and_then(|[from, _]| terms.args_of(from, Atom::CONS));
                input.is_none_or(|[first, _]| first == key || !is_word(first))
            }
        };
        let kept: Vec<ClauseId> = self.index.get(by_head).iter().copied().filter(viable).collect();
        let run = self.index.add(kept);
        predictions.insert((pred, key), run);
        run
    }
}

fn is_word(cell: Cell) -> bool {
    cell.is(Tag::Atom) || cell.is(Tag::Int)
}
