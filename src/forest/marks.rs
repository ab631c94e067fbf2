//! Marks, and the tree that a sequence of them spells.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Action, FIRST_MARK, Forest, NodeId};
use crate::tree::Tree;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(u32);

/// The words from the first position up to the second.
pub type Span = (u32, u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// A constituent begins.
    Open,
    /// The innermost one ends. Those words of its span that no daughter covers are its own.
    Close(LabelId, Option<Span>),
    /// A step of the deducer, which knows how to turn these into the marks above.
    Step { number: u32, by_clause: bool },
    /// A factor of the derivation's weight, as the bits of a float.
    Weight(u64),
    /// A step towards the tree of a deduction system.
    Action(Action),
}

#[derive(Default)]
pub struct Marks {
    marks: IndexSet<Mark, FxBuildHasher>,
    labels: IndexSet<String, FxBuildHasher>,
    has_weights: bool,
}

impl Mark {
    pub fn weight(weight: f64) -> Mark {
        Mark::Weight(weight.to_bits())
    }

    pub(super) fn factor(self) -> Option<f64> {
        if let Mark::Weight(bits) = self { Some(f64::from_bits(bits)) } else { None }
    }
}

impl Forest {
    /// The premise that stands for `mark`.
    pub fn mark(&mut self, mark: Mark) -> NodeId {
        self.marks.has_weights |= mark.factor().is_some();
        NodeId(FIRST_MARK + self.marks.marks.insert_full(mark).0 as u32)
    }

    pub fn label(&mut self, text: String) -> LabelId {
        LabelId(self.marks.labels.insert_full(text).0 as u32)
    }

    /// An empty forest in which the same labels have the same ids.
    pub fn only_labels(&self) -> Forest {
        Forest {
            marks: Marks { labels: self.marks.labels.clone(), ..Marks::default() },
            ..Forest::default()
        }
    }

    pub fn has_marks(&self) -> bool {
        !self.marks.marks.is_empty()
    }

    pub fn has_weights(&self) -> bool {
        self.marks.has_weights
    }

    pub(super) fn as_mark(&self, premise: NodeId) -> Option<Mark> {
        premise.is_mark().then(|| self.marks.marks[(premise.0 - FIRST_MARK) as usize])
    }

    pub(super) fn text(&self, label: LabelId) -> &str {
        &self.marks.labels[label.0 as usize]
    }

    /// The tree of a derivation of `words`. If its marks make no one constituent, `root` labels
    /// what they do make.
    pub fn tree(&self, marks: &[Mark], words: &[String], root: &str) -> Tree {
        if let Some(tree) = self.built_tree(marks, words, root) {
            return tree;
        }
        // An opening mark learns its label and span from its closing one.
        let (mut marks, mut open) = (marks.to_vec(), Vec::new());
        marks.retain(|mark| mark.factor().is_none());
        let mut partners = vec![None; marks.len()];
        for (place, &mark) in marks.iter().enumerate() {
            match mark {
                Mark::Open => open.push(place),
                Mark::Close(..) => {
                    if let Some(opening) = open.pop() {
                        (partners[opening], partners[place]) = (Some(place), Some(opening));
                    }
                }
                _ => {}
            }
        }
        let is_rooted = partners.first().is_some_and(|&close| close == Some(marks.len() - 1));

        let mut tree = Tree::default();
        let mut read = 0;
        let mut read_to = |tree: &mut Tree, end: usize| {
            words[read.min(end)..end].iter().for_each(|word| tree.word(word));
            read = read.max(end);
        };
        // Where each open constituent ends. One that parses some other list covers no words.
        let mut ends = vec![words.len()];
        if !is_rooted {
            tree.open(root);
        }
        for (&mark, partner) in marks.iter().zip(partners) {
            let end = ends.last().copied().unwrap_or(0);
            match (mark, partner.map(|partner| marks[partner])) {
                (Mark::Open, Some(Mark::Close(label, span))) => {
                    let (from, to) = span.unwrap_or_default();
                    let is_root = is_rooted && ends.len() == 1;
                    if !is_root {
                        read_to(&mut tree, end.min(from as usize));
                    }
                    tree.open(self.text(label));
                    ends.push(if is_root { end } else { end.min(to as usize) });
                }
                (Mark::Close(..), Some(_)) => {
                    read_to(&mut tree, end);
                    tree.close();
                    ends.pop();
                }
                _ => {}
            }
        }
        if !is_rooted {
            read_to(&mut tree, words.len());
            tree.close();
        }
        tree
    }
}
