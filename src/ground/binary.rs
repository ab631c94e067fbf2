//! A grammar with at most two daughters to a rule, and what the next word rules out.
//!
//! `VP -> V NP PP` becomes `VP -> <V NP> PP` and `<V NP> -> V NP`. The **prefix** `<V NP>` is a
//! dotted rule, and all the rules that begin with those daughters share it, whatever their mother.

use std::sync::{Arc, Mutex, PoisonError};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Symbol};

/// The categories come first, then the prefixes, and then the words. A prefix comes after its parts.
pub type Node = u32;

/// The start symbol.
pub const ROOT: Node = 0;

/// A rule with no daughter, with a left one, or with both.
#[derive(Clone, Copy)]
pub struct Step {
    pub mother: Node,
    pub left: Option<Node>,
    pub right: Option<Node>,
    pub weight: f64,
}

pub struct Binary {
    pub grammar: Grammar,
    pub steps: Vec<Step>,
    /// The first node that is a word.
    pub first_word: Node,
    pub is_nullable: FixedBitSet,
    /// For each node: the mother, the right daughter and the number of each binary step that has
    /// it on the left.
    pub by_left: Lists<(Node, Node, u32)>,
    /// For each node: the mother and the number of each unary step that has it as the daughter.
    pub by_only: Lists<(Node, u32)>,
    pub by_mother: Lists<u32>,
    /// The daughters that each node can begin with and end with, but for words.
    left_corners: Lists<Node>,
    right_corners: Lists<Node>,
    /// The mothers that can begin with each node.
    begun: Lists<Node>,
    /// The left sisters of each node, but for words.
    sisters: Lists<Node>,
    lookaheads: Mutex<FxHashMap<Next, Arc<Lookahead>>>,
}

/// What comes after a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Token(Node),
    End,
    Unknown,
}

/// The nodes that are of use at a position, given what comes next.
pub struct Lookahead {
    next: Next,
    /// The nodes that can begin with what comes next, and those that can come just before it.
    /// Neither set has the words themselves.
    pub begins: FixedBitSet,
    pub precedes: FixedBitSet,
}

impl Lookahead {
    /// Whether a node, which may be a word, can begin here.
    #[inline]
    pub fn admits(&self, node: Node) -> bool {
        self.begins.contains(node as usize)
            || self.next == Next::Token(node)
            || self.next == Next::Unknown
    }
}

impl Binary {
    pub fn new(mut grammar: Grammar) -> Binary {
        grammar.trim();
        let (steps, first_word) = binarise(&grammar);
        let nodes = first_word as usize + grammar.words;
        let mut is_nullable = FixedBitSet::with_capacity(first_word as usize);
        is_nullable.extend(grammar.empty_rules().iter().map(|rule| rule.mother as usize));
        let (mut left_corners, mut right_corners, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        let mut singles = Vec::new();
        for (number, &Step { mother, left, right, .. }) in (0..).zip(&steps) {
            let Some(left) = left else { continue };
            left_corners.push((mother, left));
            right_corners.push((mother, right.unwrap_or(left)));
            let Some(right) = right else {
                singles.push((left, (mother, number)));
                continue;
            };
            pairs.push((left, (mother, right, number)));
            let [no_left, no_right] = [left, right].map(|it| is_nullable.contains(it as usize));
            left_corners.extend(no_left.then_some((mother, right)));
            right_corners.extend(no_right.then_some((mother, left)));
            if no_left && no_right {
                is_nullable.insert(mother as usize);
            }
        }
        let without_words = |edges: &mut dyn Iterator<Item = (Node, Node)>| {
            Lists::new(nodes, edges.filter(|&(_, to)| to < first_word).collect())
        };
        Binary {
            begun: without_words(&mut left_corners.iter().map(|&(from, to)| (to, from))),
            left_corners: without_words(&mut left_corners.into_iter()),
            right_corners: without_words(&mut right_corners.into_iter()),
            sisters: without_words(&mut pairs.iter().map(|&(left, (_, right, _))| (right, left))),
            by_left: Lists::new(nodes, pairs),
            by_only: Lists::new(nodes, singles),
            by_mother: Lists::new(nodes, steps.iter().map(|step| step.mother).zip(0..).collect()),
            lookaheads: Mutex::default(),
            grammar,
            steps,
            first_word,
            is_nullable,
        }
    }

    pub fn node_count(&self) -> usize {
        self.first_word as usize + self.grammar.words
    }

    /// Earley's prediction: the nodes that some `wanted` one can begin with.
    pub fn predict(&self, wanted: Vec<Node>, lookahead: &Lookahead) -> FixedBitSet {
        self.reach(wanted, &self.left_corners, |node| lookahead.begins.contains(node))
    }

    pub fn lookahead(&self, next: Next) -> Arc<Lookahead> {
        /// A corpus has no end of words, so what is remembered of them is bounded.
        const MOST_BITS: usize = 1 << 26;
        let mut known = self.lookaheads.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() * self.first_word as usize > MOST_BITS {
            known.clear();
        }
        known.entry(next).or_insert_with(|| Arc::new(self.find_lookahead(next))).clone()
    }

    fn find_lookahead(&self, next: Next) -> Lookahead {
        let mut begins = FixedBitSet::with_capacity(self.first_word as usize);
        let before = match next {
            Next::Unknown => {
                begins.insert_range(..);
                return Lookahead { next, precedes: begins.clone(), begins };
            }
            Next::End => vec![ROOT],
            Next::Token(token) => {
                begins = self.reach(self.begun[token].to_vec(), &self.begun, |_| true);
                let nodes = begins.ones().map(|node| node as Node).chain([token]);
                nodes.flat_map(|node| &self.sisters[node]).copied().collect()
            }
        };
        Lookahead { next, begins, precedes: self.reach(before, &self.right_corners, |_| true) }
    }

    /// The nodes that `edges` lead to from those in `todo`, but for words.
    fn reach(
        &self,
        mut todo: Vec<Node>,
        edges: &Lists<Node>,
        is_open: impl Fn(usize) -> bool,
    ) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.first_word as usize);
        let mut is_new = |node: &Node| is_open(*node as usize) && !reached.put(*node as usize);
        todo.retain(|node| *node < self.first_word && is_new(node));
        while let Some(node) = todo.pop() {
            todo.extend(edges[node].iter().copied().filter(&mut is_new));
        }
        reached
    }
}

/// The steps, with those of the prefixes first, and the number of the first word.
fn binarise(grammar: &Grammar) -> (Vec<Step>, Node) {
    let categories = grammar.labels.len() as u32;
    let (mut prefixes, mut known) = (Vec::new(), FxHashMap::default());
    let mut whole = Vec::with_capacity(grammar.rules.len());
    for rule in &grammar.rules {
        let (front, right) = match &rule.daughters[..] {
            [front @ .., last] if !front.is_empty() => (front, Some(*last)),
            short => (short, None),
        };
        let left = front.iter().copied().reduce(|left, right| {
            Symbol::Category(*known.entry((left, right)).or_insert_with(|| {
                let prefix = categories + prefixes.len() as u32;
                prefixes.push((prefix, Some(left), Some(right), 1.0));
                prefix
            }))
        });
        whole.push((rule.mother, left, right, rule.weight));
    }
    let first_word = categories + prefixes.len() as u32;
    let node = |symbol| match symbol {
        Symbol::Category(category) => category,
        Symbol::Word(word) => first_word + word,
    };
    let steps = prefixes.into_iter().chain(whole).map(|(mother, left, right, weight)| Step {
        mother,
        left: left.map(node),
        right: right.map(node),
        weight,
    });
    (steps.collect(), first_word)
}

/// A list for each node, all in one allocation.
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Clone> Lists<T> {
    /// Each list keeps the order that its items have in `pairs`.
    pub fn new(nodes: usize, pairs: Vec<(Node, T)>) -> Lists<T> {
        // Each node's entry is first the end of its list, which is then filled backwards.
        let mut starts = vec![0; nodes + 1];
        pairs.iter().for_each(|&(node, _)| starts[node as usize] += 1);
        (1..=nodes).for_each(|node| starts[node] += starts[node - 1]);
        let mut items: Vec<T> = pairs.iter().map(|(_, item)| item.clone()).collect();
        for (node, item) in pairs.into_iter().rev() {
            starts[node as usize] -= 1;
            items[starts[node as usize] as usize] = item;
        }
        Lists { starts, items }
    }
}

impl<T> std::ops::Index<Node> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, node: Node) -> &[T] {
        &self.items[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}
