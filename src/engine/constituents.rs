//! Marking where each nonterminal begins and ends, when trees are wanted.
//!
//! A call that is resolved against the program adds an opening mark to the derivation's premises,
//! and puts a frame under the clause that will add the closing one. So tabled, untabled and
//! dynamic nonterminals all make constituents, and no clause is compiled differently.

use rustc_hash::FxHashMap;

use super::machine::Next;
use super::machine::code::{CLOSE, frame_functor};
use super::{Machine, Stop};
use crate::forest::{LabelId, Mark, Span};
use crate::program::PredId;
use crate::syntax::WriteOptions;
use crate::term::{Atom, Cell};

/// What the marks of one sentence need.
pub struct Constituents {
    /// Whether labels show a nonterminal's arguments, and not only its name.
    with_arguments: bool,
    /// The place of each suffix of the stored sentence.
    positions: FxHashMap<Cell, u32>,
    labels: FxHashMap<Cell, LabelId>,
}

impl Constituents {
    pub fn new(m: &Machine, mut sentence: Cell, with_arguments: bool) -> Constituents {
        let mut positions = FxHashMap::from_iter([(sentence, 0)]);
        while let Some([_, rest]) = m.terms.args_of(sentence, Atom::CONS) {
            sentence = rest;
            positions.insert(rest, positions.len() as u32);
        }
        Constituents { with_arguments, positions, labels: FxHashMap::default() }
    }
}

impl Machine {
    /// Whether a call to `pred` makes a node of the tree. A name that opens with `$` hides it.
    pub fn is_constituent(&self, pred: PredId) -> bool {
        let predicate = &self.program[pred];
        let is_threaded = predicate.summary.as_ref().is_some_and(|summary| summary.is_nonterminal);
        (predicate.has_grammar_rules || is_threaded)
            && !self.program.is_library(predicate.module)
            && !self.terms.name(predicate.functor.name()).starts_with('$')
    }

    /// Opens a constituent for the call in the registers.
    pub(super) fn open_constituent(&mut self, pred: PredId) {
        let Some(constituents) = &self.constituents else { return };
        let functor = self.program[pred].functor;
        let [ref arguments @ .., from, to] = self.registers[..functor.arity()] else { return };
        let shown = if constituents.with_arguments { arguments } else { &[] };
        let symbol = self.terms.callable(functor.name(), shown);
        let saved = [symbol, from, to, self.continuation];
        self.continuation = self.terms.heap.new_node(frame_functor(CLOSE, saved.len()), &saved);
        let open = self.forest.mark(Mark::Open);
        self.add_premise(open);
    }

    /// The continuation has reached the end of a nonterminal's clause.
    pub(super) fn close_constituent(&mut self) -> Result<Next, Stop> {
        let [symbol, from, to, parent] =
            [0, 1, 2, 3].map(|arg| self.terms.arg(self.continuation, arg));
        self.continuation = parent;
        let close = self.closing_mark(symbol, from, to)?;
        let close = self.forest.mark(close);
        self.add_premise(close);
        Ok(Next::Proceed)
    }

    /// The mark that ends the working nonterminal `symbol`, between two positions.
    pub(super) fn closing_mark(
        &mut self,
        symbol: Cell,
        from: Cell,
        to: Cell,
    ) -> Result<Mark, Stop> {
        let mut stored = [symbol];
        self.store_all(&mut stored)?;
        let known = self.constituents.as_ref().and_then(|it| it.labels.get(&stored[0]).copied());
        let label = match known {
            Some(label) => label,
            None => {
                let text = self.label(stored[0])?;
                let label = self.forest.label(text);
                self.constituents.iter_mut().for_each(|it| it.labels.extend([(stored[0], label)]));
                label
            }
        };
        Ok(Mark::Close(label, self.span(from, to)))
    }

    /// The label of a stored nonterminal, given without its positions.
    pub fn label(&mut self, symbol: Cell) -> Result<String, Stop> {
        if let Some(name) = symbol.as_atom() {
            return Ok(self.terms.name(name).to_owned());
        }
        Ok(self.text(symbol, &WriteOptions::writeq())?)
    }

    /// Words that were pushed back are not the sentence's, so a position is the first suffix of
    /// its list that is. A list that ends before it meets the sentence is some other one.
    fn span(&self, from: Cell, to: Cell) -> Option<Span> {
        const MOST_PUSHED_BACK: usize = 16;
        let positions = &self.constituents.as_ref()?.positions;
        let position = |list: Cell| {
            let rest = |list: &Cell| self.terms.args_of(*list, Atom::CONS).map(|[_, rest]| rest);
            let suffixes =
                std::iter::successors(Some(list), rest).map(|list| self.terms.deref(list));
            let mut suffixes = suffixes.take(MOST_PUSHED_BACK).enumerate();
            suffixes.find_map(|(skipped, list)| {
                Some((*positions.get(&list)?, skipped > 0 && list == Cell::NIL))
            })
        };
        let ((from, is_foreign), (to, _)) = position(from).zip(position(to))?;
        (!is_foreign).then_some((from, to))
    }
}
