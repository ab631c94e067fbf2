//! The weight of all the sentences that begin with some words (Jelinek & Lafferty 1991; Stolcke 1995).
//!
//! In the tree of such a sentence, take the path from the root to the last of those words. What hangs
//! to its left has been read, and has its value in the chart. What hangs to its right may be anything,
//! and so has the **total** weight of its category. A node's **forward** weight at a position is the sum
//! over the paths down to it, if it begins there:
//!
//! ```text
//! forward(Right, k) += forward(Mother, i) × weight × value(Left, i, k)
//! forward(Left, k)  += forward(Mother, k) × weight × total(Right)
//! ```
//!
//! The second line goes round in cycles if there is left recursion, and is solved by a closure. The
//! weight of a prefix is the forward weight of its last word.
//!
//! Departure: Stolcke takes each total to be 1. It is less if some derivations never end, and may be
//! anything if the weights are not probabilities, so we work it out (Nederhof & Satta 2008).

use std::sync::Arc;

use super::binary::{Lists, Lookahead, Next, Node, ROOT};
use super::chart::Chart;
use super::closure::{Closure, Row};
use super::fold::Fold;
use super::weights::Weights;
use crate::forest::Check;

/// The edges from each node to those that it can begin with.
pub struct Corners<S> {
    weights: Arc<Weights<S>>,
    closure: Closure<S>,
    /// For each word, the nodes that have it as a left corner, with the weight of that step.
    of_word: Lists<(Node, S)>,
    /// The weight of all sentences.
    total: S,
}

/// A parser that reads one word at a time.
///
/// A column is made only when the next word is known, since that rules out most of its items. So
/// there are as many columns as words.
pub struct Prefixes<S> {
    corners: Arc<Corners<S>>,
    chart: Chart<S>,
    read: Vec<Read<S>>,
}

struct Read<S> {
    word: Node,
    /// The forward weight of each node, where the word begins.
    forward: Vec<S>,
    /// The weight of the prefix that the word ends.
    weight: S,
}

/// The ways to go on from a prefix. Their weights add up to its own.
pub struct Continuations<S> {
    /// The weight of the prefix with one more word, where that is not zero.
    pub words: Vec<(u32, S)>,
    /// The weight of the prefix as a whole sentence.
    pub end: Option<S>,
}

impl<S> Continuations<S> {
    pub fn map<T>(self, change: impl Fn(S) -> T) -> Continuations<T> {
        let words = self.words.into_iter().map(|(word, weight)| (word, change(weight))).collect();
        Continuations { words, end: self.end.map(change) }
    }
}

impl<S: Fold> Corners<S> {
    pub fn new<E>(weights: Arc<Weights<S>>, check: Check<E>) -> Result<Corners<S>, E> {
        let (binary, totals) = (&weights.binary, weights.totals(check)?);
        let (mut edges, mut of_word) = (Vec::new(), Vec::new());
        for (step, weight) in binary.steps.iter().zip(&weights.of_step) {
            let mut add = |corner: Node, weight: S| match corner.checked_sub(binary.first_word) {
                _ if weight.is_zero() => {}
                Some(word) => of_word.push((word, (step.mother, weight))),
                None => edges.push((step.mother, corner, weight)),
            };
            match (step.left, step.right) {
                (Some(left), Some(right)) => {
                    add(left, weight.product(&totals[right as usize]));
                    add(right, weight.product(&weights.of_empty[left as usize]));
                }
                (Some(only), None) => add(only, weight.clone()),
                (None, _) => {}
            }
        }
        Ok(Corners {
            closure: Closure::new(binary.first_word as usize, edges, check)?,
            of_word: Lists::new(binary.grammar.words, of_word),
            total: totals[ROOT as usize].clone(),
            weights,
        })
    }
}

impl<S: Fold> Prefixes<S> {
    pub(super) fn new(corners: Arc<Corners<S>>) -> Prefixes<S> {
        Prefixes { chart: Chart::new(corners.weights.clone()), corners, read: Vec::new() }
    }

    /// The weight of all the sentences that begin with the words that have been read.
    pub fn weight(&self) -> S {
        self.read.last().map_or(&self.corners.total, |read| &read.weight).clone()
    }

    /// Reads a word. After an error, nothing has changed.
    pub fn push<E>(&mut self, word: u32, check: Check<E>) -> Result<(), E> {
        let binary = &self.corners.weights.binary;
        let node = binary.first_word + word;
        let mut weight = S::ZERO;
        let lookahead = binary.lookahead(Next::Token(node));
        let forward = self.predict(&lookahead, |_, a, b| weight.add_product(a, b), check)?;
        self.add_corners(word, &forward, &mut weight);
        self.read.push(Read { word: node, forward, weight });
        Ok(())
    }

    /// Takes back all but the first `words`.
    pub fn truncate(&mut self, words: usize) {
        self.read.truncate(words);
        self.chart.columns.truncate(words);
    }

    pub fn continuations<E>(&mut self, check: Check<E>) -> Result<Continuations<S>, E> {
        let binary = &self.corners.weights.binary;
        let mut weights = vec![S::ZERO; binary.grammar.words];
        let lookahead = binary.lookahead(Next::Unknown);
        let awaited = |word: u32, a: &S, b: &S| weights[word as usize].add_product(a, b);
        let forward = self.predict(&lookahead, awaited, check)?;
        let end = Some(self.chart.sentence()).filter(|end| !end.is_zero());
        self.chart.columns.pop();
        (0..).zip(&mut weights).for_each(|(word, sum)| self.add_corners(word, &forward, sum));
        let words = (0..).zip(weights).filter(|(_, weight)| !weight.is_zero()).collect();
        Ok(Continuations { words, end })
    }

    /// Makes the next column, and returns the forward weights there. `awaited` is told of each word
    /// that a step waits for, with two factors of a forward weight.
    fn predict<E>(
        &mut self,
        lookahead: &Lookahead,
        mut awaited: impl FnMut(u32, &S, &S),
        check: Check<E>,
    ) -> Result<Vec<S>, E> {
        let weights = &self.corners.weights;
        let first_word = weights.binary.first_word;
        check(first_word as usize)?;
        self.chart.extend(self.read.last().map(|read| read.word), lookahead, &|_| {}, check)?;
        let (column, mut row) =
            (&self.chart.columns[self.read.len()], Row::new(first_word as usize));
        if self.read.is_empty() {
            row.add_product(ROOT, &S::one(), &S::one());
        }
        for waiting in &column.waiting {
            let mut sum = S::ZERO;
            for (origin, left) in column.lefts(waiting) {
                sum.add_product(
                    &self.read[*origin as usize].forward[waiting.mother as usize],
                    left,
                );
            }
            let weight = &weights.of_step[waiting.step as usize];
            match waiting.right.checked_sub(first_word) {
                Some(word) => awaited(word, &sum, weight),
                None => row.add_product(waiting.right, &sum, weight),
            }
        }
        self.corners.closure.close(&mut row, |node| lookahead.begins.contains(node as usize));
        Ok(row.values)
    }

    /// Adds the forward weight that a word has as the first daughter of something.
    fn add_corners(&self, word: u32, forward: &[S], sum: &mut S) {
        for (mother, weight) in &self.corners.of_word[word] {
            sum.add_product(&forward[*mother as usize], weight);
        }
    }
}
