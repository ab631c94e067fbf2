//! Earley's algorithm on a binary grammar, with a value in place of each item's edges.
//!
//! A **column** holds the items that end at one position. Its spans are finished from the shortest
//! to the longest. When the span from `k` is finished, each of its nodes completes the steps that
//! wait for it in column `k`, and so adds to the values of spans that begin earlier:
//!
//! ```text
//! value(Mother, i, j) += value(Left, i, k) × weight × value(Right, k, j)
//! ```
//!
//! A node is kept only if it was predicted where it begins, and the next word can follow it. No
//! empty span is ever looked at, so a chart with a few items in each column takes linear time.
//!
//! Invariant: a column never changes once it is made, so dropping the last one takes a word back.

use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::binary::{Lookahead, Node, ROOT};
use super::closure::Row;
use super::fold::{Best, Fold};
use super::weights::Weights;
use crate::forest::Check;

pub struct Chart<S> {
    pub weights: Arc<Weights<S>>,
    pub columns: Vec<Column<S>>,
    open: OpenSpans<S>,
    /// Where the next item of each node goes, while a column is being sorted. Otherwise zeros.
    places: Vec<u32>,
}

pub struct Column<S> {
    /// Each item's origin and value. Those of one node stand together, latest origin first.
    pub items: Vec<(u32, S)>,
    /// The nodes in order, each with the place of its items.
    nodes: Vec<(Node, Range<u32>)>,
    /// The origins of the items, latest first.
    pub origins: Vec<u32>,
    pub waiting: Vec<Waiting>,
    predicted: FixedBitSet,
    /// How many edges were folded into the items.
    pub edges: usize,
}

/// A binary step whose left daughter has been found, from one origin or from several.
pub struct Waiting {
    pub mother: Node,
    pub right: Node,
    pub step: u32,
    left: Range<u32>,
}

/// The spans of the column that is being made, by their origins. Each that may yet get an item has
/// a row, whose last value stands for the word that has just been read.
struct OpenSpans<S> {
    rows: Vec<Row<S>>,
    origins: BinaryHeap<u32>,
    spare: Vec<Row<S>>,
    width: usize,
}

/// Drops some of a span's values, before its unary rules are applied.
pub type Prune<'a, S> = &'a dyn Fn(&mut Row<S>);

impl<S: Fold> Chart<S> {
    pub fn new(weights: Arc<Weights<S>>) -> Chart<S> {
        let width = weights.binary.first_word as usize + 1;
        let open =
            OpenSpans { rows: Vec::new(), origins: BinaryHeap::new(), spare: Vec::new(), width };
        let places = vec![0; weights.binary.node_count()];
        Chart { weights, columns: Vec::new(), open, places }
    }

    /// Drops all the columns, and frees what a long sentence took.
    pub fn clear(&mut self) {
        const MOST_SPARE: usize = 64;
        (self.columns, self.open.rows) = (Vec::new(), Vec::new());
        self.open.spare.truncate(MOST_SPARE);
    }

    /// Adds the column after `token`, or the first column if there is none.
    pub fn extend<E>(
        &mut self,
        token: Option<Node>,
        lookahead: &Lookahead,
        prune: Prune<S>,
        check: Check<E>,
    ) -> Result<(), E> {
        let (mut found, mut edges) = (Vec::new(), 0);
        if let Some(token) = token {
            let completed = self.complete(token, lookahead, prune, &mut found, check);
            edges = completed.inspect_err(|_| self.open.abandon())?;
        }
        let mut column = self.sort(found, edges);
        self.predict(&mut column, lookahead);
        check(column.items.len() + column.waiting.len())?;
        self.columns.push(column);
        Ok(())
    }

    /// Finds the items that end with `token`, and returns the number of their edges.
    fn complete<E>(
        &mut self,
        token: Node,
        lookahead: &Lookahead,
        prune: Prune<S>,
        found: &mut Vec<(Node, u32, S)>,
        check: Check<E>,
    ) -> Result<usize, E> {
        let Chart { weights, columns, open, .. } = self;
        let (word, last, one) = (weights.binary.first_word, columns.len() as u32 - 1, S::one());
        open.rows.resize_with(columns.len().max(open.rows.len()), || Row::new(0));
        let row = open.row(last);
        row.add_product(word, &one, &one);
        for (mother, weight) in &weights.lexical[token - word] {
            row.add_product(*mother, &one, weight);
        }

        let mut edges = 0;
        while let Some(origin) = open.origins.pop() {
            let column = &columns[origin as usize];
            let mut row = std::mem::replace(&mut open.rows[origin as usize], Row::new(0));
            let is_useful = |node: Node| {
                column.predicted.contains(node as usize)
                    && lookahead.precedes.contains(node as usize)
            };
            row.retain(|node, _| node == word || is_useful(node));
            if origin != last {
                prune(&mut row);
            }
            let mut work = 1 + weights.unary.close(&mut row, is_useful);
            if !row.touched.is_empty() {
                column.origins.iter().for_each(|&earlier| _ = open.row(earlier));
                work += column.origins.len() + column.waiting.len();
                for waiting in &column.waiting {
                    let right = &row.values[waiting.right.min(word) as usize];
                    if right.is_zero() {
                        continue;
                    }
                    let right = right.product(&weights.of_step[waiting.step as usize]);
                    let lefts = column.lefts(waiting);
                    for (from, left) in lefts {
                        open.rows[*from as usize].add_product(waiting.mother, left, &right);
                    }
                    edges += lefts.len();
                    work += lefts.len() * right.effort();
                }
            }
            let named = |(node, value)| (if node == word { token } else { node }, origin, value);
            found.extend(row.drain().map(named));
            open.spare.push(row);
            check(work)?;
        }
        Ok(edges)
    }

    /// A column with the items that were found, brought together by node.
    fn sort(&mut self, found: Vec<(Node, u32, S)>, edges: usize) -> Column<S> {
        let (mut nodes, mut origins) = (Vec::new(), Vec::new());
        for &(node, origin, _) in &found {
            if self.places[node as usize] == 0 {
                nodes.push((node, 0..0));
            }
            self.places[node as usize] += 1;
            origins.extend((origins.last() != Some(&origin)).then_some(origin));
        }
        nodes.sort_unstable_by_key(|&(node, _)| node);
        let mut end = 0;
        for (node, range) in &mut nodes {
            *range = end..end + std::mem::replace(&mut self.places[*node as usize], end);
            end = range.end;
        }
        let mut items = vec![(0, S::ZERO); found.len()];
        for (node, origin, value) in found {
            items[self.places[node as usize] as usize] = (origin, value);
            self.places[node as usize] += 1;
        }
        nodes.iter().for_each(|&(node, _)| self.places[node as usize] = 0);
        Column { items, nodes, origins, waiting: Vec::new(), predicted: FixedBitSet::new(), edges }
    }

    /// Lists the steps that wait in a new column, and predicts what they wait for.
    fn predict(&self, column: &mut Column<S>, lookahead: &Lookahead) {
        let binary = &self.weights.binary;
        for (node, left) in &column.nodes {
            let items = &column.items[left.start as usize..left.end as usize];
            for &(mother, right, step) in &binary.by_left[*node] {
                let is_predicted = |(origin, _): &(u32, S)| {
                    self.columns[*origin as usize].predicted.contains(mother as usize)
                };
                if lookahead.admits(right) && items.iter().any(is_predicted) {
                    column.waiting.push(Waiting { mother, right, step, left: left.clone() });
                }
            }
        }
        let wanted = column.waiting.iter().map(|waiting| waiting.right);
        let wanted = wanted.chain(self.columns.is_empty().then_some(ROOT)).collect();
        column.predicted = binary.predict(wanted, lookahead);
    }

    /// The value of a node over a span, which may be empty.
    pub fn value(&self, node: Node, from: u32, to: u32) -> S {
        if from == to {
            return self.weights.of_empty[node as usize].clone();
        }
        let items = self.columns[to as usize].items_of(node);
        let place = items.binary_search_by(|(origin, _)| from.cmp(origin));
        place.map_or(S::ZERO, |place| items[place].1.clone())
    }

    /// The value of all that has been read, as a sentence.
    pub fn sentence(&self) -> S {
        self.value(ROOT, 0, self.columns.len() as u32 - 1)
    }
}

impl<S> Column<S> {
    pub fn items_of(&self, node: Node) -> &[(u32, S)] {
        let Ok(place) = self.nodes.binary_search_by_key(&node, |&(node, _)| node) else {
            return &[];
        };
        let range = &self.nodes[place].1;
        &self.items[range.start as usize..range.end as usize]
    }

    /// The node and the place of each item.
    pub fn places(&self) -> impl Iterator<Item = (Node, usize)> {
        self.nodes.iter().flat_map(|(node, range)| range.clone().map(|it| (*node, it as usize)))
    }

    /// The items of a waiting step's left daughter.
    #[inline]
    pub fn lefts(&self, waiting: &Waiting) -> &[(u32, S)] {
        &self.items[waiting.left.start as usize..waiting.left.end as usize]
    }
}

impl Waiting {
    /// Where the items of its left daughter begin.
    pub fn first_left(&self) -> usize {
        self.left.start as usize
    }
}

impl<S: Fold> OpenSpans<S> {
    #[inline]
    fn row(&mut self, origin: u32) -> &mut Row<S> {
        let row = &mut self.rows[origin as usize];
        if row.values.is_empty() {
            *row = self.spare.pop().unwrap_or_else(|| Row::new(self.width));
            self.origins.push(origin);
        }
        row
    }

    fn abandon(&mut self) {
        self.rows.clear();
        self.origins.clear();
    }
}

/// Which categories a span keeps, when the best tree need not be certain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Beam {
    /// This many of the heaviest categories.
    Width(usize),
    /// Those that weigh at least this fraction of the heaviest.
    Ratio(f64),
}

impl Beam {
    /// A prefix is always kept, since its weight lacks that of its rule and so cannot be compared.
    pub(super) fn prune(self, row: &mut Row<Best>, categories: Node) {
        let rivals = row.touched.iter().filter(|&&node| node < categories);
        let mut costs: Vec<f64> = rivals.map(|&node| row.values[node as usize].0).collect();
        let most = match self {
            Beam::Width(width) if costs.len() <= width => return,
            Beam::Width(width) => {
                *costs.select_nth_unstable_by(width.saturating_sub(1), f64::total_cmp).1
            }
            Beam::Ratio(ratio) => costs.into_iter().fold(f64::INFINITY, f64::min) - ratio.ln(),
        };
        row.retain(|node, cost| node >= categories || cost.0 <= most);
    }
}
