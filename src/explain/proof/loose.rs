//! The literals that the machine's steps left asleep, until their places in the proof are found.
//!
//! The meta-interpreter sees such a literal go to sleep, and the deducer sees it in a residue.
//! Nothing links the two but that they are the same term.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Node, NodeId};
use crate::machine::{Machine, Stop};
use crate::program::strip_module;
use crate::term::{Atom, Cell};

#[derive(Default)]
pub(super) struct Loose {
    /// Nodes that are not yet indexed. They may still gain bindings, so that waits for the next lookup.
    new: Vec<NodeId>,
    by_variant: FxHashMap<Cell, VecDeque<NodeId>>,
}

impl Loose {
    pub fn add(&mut self, node: NodeId) {
        self.new.push(node);
    }

    /// Removes the oldest other node that has the same goal as `node`.
    pub fn take_twin(
        &mut self,
        m: &mut Machine,
        nodes: &[Node],
        node: NodeId,
    ) -> Result<Option<NodeId>, Stop> {
        for new in self.new.drain(..) {
            self.by_variant.entry(m.stored(bare(m, nodes[new].goal))?).or_default().push_back(new);
        }
        let goal = nodes[node].goal;
        let Some(alike) = self.by_variant.get_mut(&m.stored(bare(m, goal))?) else {
            return Ok(None);
        };
        let twin = alike.iter().position(|&it| it != node && is_same(m, goal, nodes[it].goal));
        Ok(twin.and_then(|place| alike.remove(place)))
    }

    /// Removes them all, oldest first.
    pub fn take_all(&mut self) -> Vec<NodeId> {
        let Loose { mut new, by_variant } = std::mem::take(self);
        new.extend(by_variant.into_values().flatten());
        new.sort_unstable();
        new
    }
}

/// Whether two working goals are identical, but for their modules.
pub fn is_same(m: &Machine, one: Cell, other: Cell) -> bool {
    m.terms.compare(bare(m, one), bare(m, other)).is_ok_and(|order| order.is_eq())
}

fn bare(m: &Machine, goal: Cell) -> Cell {
    strip_module(&m.terms, Atom::USER, goal).1
}
