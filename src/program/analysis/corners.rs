//! Filtering predictions by the next word.
//!
//! A rule is worth trying only if the next word can be its left corner, or if it may be empty.
//! Only *plain* steps are looked through: nonterminals and unifications, which can do nothing but
//! fail. A rule that reaches anything else before its first word is open to every word.
//!
//! With `s --> np, vp`, `np --> det, n` and `det --> [the]`, the word "the" is **read** by `det`. `det`
//! is a left corner of `np`, and `np` of `s`, so those three are its **beginners**. A rule that opens
//! with any other nonterminal is not tried where "the" is next.
//!
//! This is the FIRST relation of LL parsing, turned round. A table of it for a large grammar would be
//! huge, so a word's beginners are found only when it is met, by climbing from its readers.
//!
//! In a lattice, the next word may be a choice among several. Its readers are all of theirs.

use fixedbitset::FixedBitSet;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Component;
use super::threads::other_side;
use crate::program::{Candidates, ClauseId, Definition, Hops, PredId, Program, Step, positions};
use crate::term::{Atom, Cell, Functor, Tag, Terms};

#[derive(Default)]
pub(super) struct Corners {
    /// How each clause can begin, by its id, where its head does not tell.
    filters: Vec<Filter>,
    /// The nonterminals with a clause that begins directly with each word.
    readers: FxHashMap<Cell, SmallVec<[PredId; 2]>>,
    /// The nonterminals of which each is a left corner, by its id.
    parents: Vec<SmallVec<[PredId; 4]>>,
    /// Which nonterminals can begin with a word. Words with the same readers share a set.
    beginners: IndexMap<SmallVec<[PredId; 2]>, FixedBitSet, FxBuildHasher>,
    /// For each atom that has been the next word: its place in `beginners`, from 1.
    classes: Vec<u32>,
    /// The same for each choice of the input at hand, and for each character code, from 0.
    choices: FxHashMap<Cell, usize>,
    /// The size of all the sets in `beginners`.
    bits: usize,
}

/// Many words and many nonterminals would fill memory with sets, so they are dropped at this size.
const MOST_BITS: usize = 1 << 27;

/// Stands for every word.
pub(super) const ANY: Cell = Cell::new(Tag::Fresh, 0);
/// Stands for the end of the input. No sentence has it as a word.
pub(super) const END: Cell = Cell::atom(Atom::FLOAT_BOX);

/// An [`Opening`], in the form that is quickest to test.
#[derive(Clone, Default)]
enum Filter {
    #[default]
    Open,
    Word(Cell),
    Call(PredId),
    Other(Box<Opening>),
}

#[derive(Clone, Default)]
pub(in crate::program) struct Opening {
    /// The nonterminals that may supply the first word.
    pub calls: SmallVec<[PredId; 2]>,
    /// The word that is first if they are all empty.
    pub word: Option<Cell>,
    pub empty: bool,
}

impl Opening {
    pub fn any() -> Opening {
        Opening { word: Some(ANY), ..Opening::default() }
    }
}

impl Program {
    pub(super) fn find_corners(&mut self, terms: &Terms, component: &Component) {
        if !component.members.iter().any(|subject| self.summary(subject.pred).is_nonterminal) {
            return;
        }
        let mut openings = self.openings(terms, component);
        if openings.iter().any(|(_, _, opening)| opening.empty) {
            // A rule may begin with whatever follows an empty nonterminal, and may be empty too.
            for (pred, _, opening) in openings {
                self.summary_mut(pred).plainly_empty |= opening.empty;
            }
            component.until_settled(|pred, rule| {
                let is_news = !self.summary(pred).plainly_empty
                    && self.opening(terms, rule.head, &rule.steps).empty;
                self.summary_mut(pred).plainly_empty |= is_news;
                is_news
            });
            openings = self.openings(terms, component);
        }

        self.analysis.corners.forget_words();
        for (pred, id, opening) in openings {
            let corners = &mut self.analysis.corners;
            if let Some(word) = opening.word {
                let readers = corners.readers.entry(word).or_default();
                readers.extend((readers.last() != Some(&pred)).then_some(pred));
            }
            for &callee in &opening.calls {
                let (all, place) = (&mut corners.parents, callee.0 as usize);
                all.resize(all.len().max(place + 1), SmallVec::new());
                let parents = &mut all[place];
                parents.extend((parents.last() != Some(&pred)).then_some(pred));
            }
            self.add_filter(terms, pred, id, opening);
        }
    }

    pub(in crate::program) fn add_filter(
        &mut self,
        terms: &Terms,
        pred: PredId,
        id: ClauseId,
        opening: Opening,
    ) {
        let filter = match (&opening.calls[..], opening.word) {
            _ if opening.empty || opening.word == Some(ANY) => return,
            ([], Some(_))
                if positions::of_goal(terms, self[id].head)
                    .is_some_and(|[from, _]| from.is_node()) =>
            {
                return;
            }
            ([], Some(word)) => Filter::Word(word),
            (&[callee], None) => Filter::Call(callee),
            _ => Filter::Other(Box::new(opening)),
        };
        let filters = &mut self.analysis.corners.filters;
        filters.resize(filters.len().max(id.0 as usize + 1), Filter::Open);
        filters[id.0 as usize] = filter;
        self.summary_mut(pred).predicts = true;
    }

    /// How each clause of a component can begin.
    fn openings(&self, terms: &Terms, component: &Component) -> Vec<(PredId, ClauseId, Opening)> {
        let mut openings = Vec::new();
        for subject in &component.members {
            let mut rules = subject.rules.iter().peekable();
            openings.extend(self[subject.pred].clauses().iter().map(|&id| {
                let steps = rules.next_if(|rule| rule.id == id).map_or(&[][..], |rule| &rule.steps);
                (subject.pred, id, self.opening(terms, self[id].head, steps))
            }));
        }
        openings
    }

    pub(in crate::program) fn opening(&self, terms: &Terms, head: Cell, steps: &[Step]) -> Opening {
        positions::of_goal(terms, head)
            .map_or(Opening::any(), |ends| self.opening_between(terms, ends, steps))
    }

    /// How `steps` can begin, if they are to lead from one position to the other.
    pub(super) fn opening_between(
        &self,
        terms: &Terms,
        [mut here, end]: [Cell; 2],
        steps: &[Step],
    ) -> Opening {
        let mut opening = Opening::any();
        let mut steps = steps.iter();
        while here.is_var() {
            match steps.next() {
                None if here == end => return Opening { word: None, empty: true, ..opening },
                Some(&Step::Call(literal)) if self.is_weight(terms, literal) => {}
                Some(Step::Fail) => return Opening { word: None, ..opening },
                Some(&Step::Call(literal)) => {
                    match (
                        self.as_unification(terms, literal),
                        positions::of_goal(terms, literal.term),
                    ) {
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
                        (None, Some([from, _])) if from == here => {
                            let word = self.as_terminal(terms, literal).filter(|&it| is_word(it));
                            return Opening { word: word.or(Some(ANY)), ..opening };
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

    pub fn has_known_corners(&self, pred: PredId) -> bool {
        matches!(self[pred].definition, Definition::Static(_))
            && self[pred].delayed_on.is_none()
            && self.summary(pred).is_nonterminal
    }

    /// The word after a position, which is a list or a place, if that is known.
    #[inline(always)]
    pub fn word_after(&self, terms: &Terms, position: Cell) -> Option<Cell> {
        next_word(terms, position).or_else(|| {
            let (hops, place) = (&self.places.hops, terms.deref(position));
            hops.next(place).or(hops.is_end(place).then_some(END))
        })
    }

    /// Whether the nonterminal `pred` may succeed where `word` is next.
    #[inline]
    pub fn may_begin(&mut self, pred: PredId, word: Cell) -> bool {
        self.analysis.corners.beginners(word, &self.places.hops).contains(pred.0 as usize)
            || self.summary(pred).plainly_empty
    }

    /// Takes the clauses that `word` rules out off the front of a run.
    #[inline(always)]
    pub fn skip_hopeless(&mut self, run: &mut Candidates, word: Cell) {
        if !run.is_empty() {
            self.skip_from_first(run, word);
        }
    }

    fn skip_from_first(&mut self, run: &mut Candidates, word: Cell) {
        let hops = &self.places.hops;
        let class = self.analysis.corners.class(word, hops);
        let corners = &self.analysis.corners;
        let beginners = &corners.beginners[class];
        self.index.skip_until(run, |id| corners.admits(id, word, beginners, hops));
    }

    /// All the static clauses that might match a call, less any that the next word rules out.
    pub fn predicted_clauses(
        &mut self,
        terms: &Terms,
        pred: PredId,
        args: &[Cell],
        word: Option<Cell>,
    ) -> Vec<ClauseId> {
        let run = self.candidates(terms, pred, args);
        let mut clauses = self.index.get(run).to_vec();
        clauses.retain(|&id| word.is_none_or(|word| self.may_open(id, word)));
        clauses
    }

    /// Whether a clause may succeed where `word` is next.
    #[inline]
    pub fn may_open(&mut self, id: ClauseId, word: Cell) -> bool {
        let (corners, hops) = (&mut self.analysis.corners, &self.places.hops);
        let class = corners.class(word, hops);
        corners.admits(id, word, &corners.beginners[class], hops)
    }
}

impl Corners {
    /// Whether a clause passes its filter, where `beginners` can begin with the next `word`.
    #[inline(always)]
    fn admits(&self, id: ClauseId, word: Cell, beginners: &FixedBitSet, hops: &Hops) -> bool {
        let begins = |callee: &PredId| beginners.contains(callee.0 as usize);
        match self.filters.get(id.0 as usize) {
            None | Some(Filter::Open) => true,
            Some(Filter::Word(first)) => hops.offers(word, *first),
            Some(Filter::Call(callee)) => begins(callee),
            Some(Filter::Other(opening)) => {
                opening.word.is_some_and(|first| hops.offers(word, first))
                    || opening.calls.iter().any(begins)
            }
        }
    }

    /// The word that a clause must begin with, if its body names one.
    pub fn opening_word(&self, id: ClauseId) -> Option<Cell> {
        if let Filter::Word(word) = self.filters.get(id.0 as usize)? { Some(*word) } else { None }
    }

    /// The nonterminals that can begin with `word`.
    #[inline(always)]
    pub fn beginners(&mut self, word: Cell, hops: &Hops) -> &FixedBitSet {
        let class = self.class(word, hops);
        &self.beginners[class]
    }

    #[inline(always)]
    fn class(&mut self, word: Cell, hops: &Hops) -> usize {
        match word.as_atom().and_then(|atom| self.classes.get(atom.index())) {
            Some(&class @ 1..) => class as usize - 1,
            _ => self.find_class(word, hops),
        }
    }

    fn forget_words(&mut self) {
        self.beginners.clear();
        self.classes.clear();
        self.forget_choices();
        self.bits = 0;
    }

    pub fn forget_choices(&mut self) {
        self.choices.clear();
    }

    fn find_class(&mut self, word: Cell, hops: &Hops) -> usize {
        if let Some(&class) = self.choices.get(&word) {
            return class;
        } else if self.bits > MOST_BITS {
            self.forget_words();
        }
        let Corners { readers, parents, beginners, classes, choices, bits, .. } = self;
        let choice = hops.choice(word);
        let direct = choice.map_or_else(
            || readers.get(&word).cloned().unwrap_or_default(),
            |words| {
                let all = words.iter().filter_map(|word| readers.get(word)).flatten();
                all.copied().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
            },
        );
        let entry = beginners.entry(direct);
        let class = entry.index();
        // A grammar over text has character codes for words.
        let is_code = word.as_small_int().is_some_and(|code| u16::try_from(code).is_ok());
        choices.extend((choice.is_some() || is_code).then_some((word, class)));
        entry.or_insert_with_key(|direct| {
            let mut todo: Vec<PredId> =
                direct.iter().chain(readers.get(&ANY).into_iter().flatten()).copied().collect();
            let mut found = FixedBitSet::new();
            while let Some(pred) = todo.pop() {
                if !found.contains(pred.0 as usize) {
                    found.grow_and_insert(pred.0 as usize);
                    todo.extend(parents.get(pred.0 as usize).into_iter().flatten());
                }
            }
            *bits += found.len();
            found
        });
        if word.is(Tag::Atom) {
            classes.resize(classes.len().max(word.address() + 1), 0);
            classes[word.address()] = class as u32 + 1;
        }
        class
    }
}

/// The first word of a working or stored list, if that is known and a rule could name it.
#[inline(always)]
pub fn next_word(terms: &Terms, input: Cell) -> Option<Cell> {
    let input = terms.deref(input);
    if input.is_node() && terms.header(input) == Functor::CONS {
        Some(terms.deref(terms.child(input, 0))).filter(|&word| is_word(word))
    } else {
        (input == Cell::NIL).then_some(END)
    }
}

fn is_word(cell: Cell) -> bool {
    cell.is(Tag::Atom) || cell.is(Tag::Int)
}
