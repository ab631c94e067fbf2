//! Word classes, which let generation find the shapes of sentences before it picks their words.
//!
//! The entries of a nonterminal that differ only in their word become one entry, whose word is
//! the list of theirs. Without that, a search tries the whole lexicon at each place of a shape
//! that then turns out to be too long.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::program::{Clause, ClauseId, Definition, PredId, Program, Step, positions};
use crate::term::{Atom, Cell, Functor, Tag, Terms};

/// The clauses that nonterminals had before their words were merged.
#[derive(Default)]
pub struct Lexicon(Vec<(PredId, Vec<ClauseId>)>);

/// The words that a generated token stands for.
pub fn words_of_class(terms: &Terms, token: Cell) -> Vec<Cell> {
    match terms.as_compound(token) {
        Some((functor, &[words])) if terms.name(functor.name()) == CLASS => {
            terms.list_items(words).0
        }
        _ => vec![token],
    }
}

const CLASS: &str = "$word_class";

impl Program {
    /// Merges entries, if `start` is a grammar of plain rules in which no test can see a word.
    pub fn merge_words(&mut self, terms: &mut Terms, start: PredId) -> Lexicon {
        let summary = self.analyse(terms, start);
        if !summary.finite_on_input
            || summary.visible.iter().rev().take(positions::COUNT).any(|&seen| seen)
        {
            return Lexicon::default();
        }
        let is_used = |(pred, _): (PredId, _)| self[pred].is_nonterminal().then_some(pred);
        let nonterminals: Vec<PredId> = self.predicates().filter_map(is_used).collect();
        let mut lexicon = Lexicon::default();
        if !nonterminals.iter().all(|&pred| self.reads_each_word_once(terms, pred)) {
            return lexicon;
        }
        for pred in nonterminals {
            let merged = self.merged_clauses(terms, pred);
            if merged.len() < self[pred].clauses().len() {
                lexicon.0.push((pred, self[pred].clauses().to_vec()));
                (self[pred].definition, self[pred].index) = (Definition::Static(merged), None);
            }
        }
        self.changed();
        lexicon
    }

    pub fn restore_words(&mut self, lexicon: Lexicon) {
        for (pred, clauses) in lexicon.0 {
            (self[pred].definition, self[pred].index) = (Definition::Static(clauses), None);
        }
        self.changed();
    }

    fn merged_clauses(&mut self, terms: &mut Terms, pred: PredId) -> Vec<ClauseId> {
        let mut classes: IndexMap<_, (ClauseId, Vec<Cell>), FxBuildHasher> = IndexMap::default();
        for id in self[pred].clauses().to_vec() {
            let word = self.only_word(terms, id);
            let shape = word.map(|_| with_word(terms, self[id].head, Cell::NIL)).ok_or(id);
            classes.entry(shape).or_insert((id, Vec::new())).1.extend(word);
        }
        let class = Functor::new(terms.symbols.intern(CLASS), 1);
        let merge = |(first, words): (ClauseId, Vec<Cell>)| {
            if words.len() < 2 {
                return first;
            }
            let prepend = |rest, &word| terms.store.intern(Functor::CONS, &[word, rest]);
            let words = words.iter().rev().fold(Cell::NIL, prepend);
            let token = terms.store.intern(class, &[words]);
            self.clauses
                .push(Clause { head: with_word(terms, self[first].head, token), ..self[first] });
            ClauseId(self.clauses.len() as u32 - 1)
        };
        classes.into_values().map(merge).collect()
    }

    /// The word of a clause that reads one and does nothing else.
    fn only_word(&mut self, terms: &mut Terms, id: ClauseId) -> Option<Cell> {
        let clause = self[id];
        let [from, to] = positions::of_goal(terms, clause.head)?;
        let [word, rest] = terms.args_of(from, Atom::CONS)?;
        let is_entry = rest == to && to.is(Tag::Var) && !word.is_open();
        let is_idle = |step: &Step, terms: &Terms, program: &Program| matches!(*step, Step::Call(literal) if program.is_weight(terms, literal));
        let steps = if clause.is_fact() {
            Vec::new()
        } else {
            self.steps(terms, clause.module, clause.body)
        };
        (is_entry && steps.iter().all(|step| is_idle(step, terms, self))).then_some(word)
    }
}

/// The stored head of an entry, with another word.
fn with_word(terms: &mut Terms, head: Cell, word: Cell) -> Cell {
    let (functor, mut args) = (terms.header(head), terms.node(head).1.to_vec());
    let [from, to] = positions::places(args.len());
    args[from] = terms.store.intern(Functor::CONS, &[word, args[to]]);
    terms.store.intern(functor, &args)
}
