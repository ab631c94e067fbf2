//! The packed forest: every way in which each solution and derived clause was derived.
//!
//! A node stands for a solution or a derived clause. Each of its edges is one derivation of it
//! from other nodes. Edges are a multiset: two paths through untabled code give two edges.
//!
//! Invariant: a node's first edge uses only older nodes, so every node has a finite derivation.

mod count;

pub use count::Count;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(u32);

#[derive(Default)]
pub struct Forest {
    /// Each node's newest edge.
    newest: Vec<Option<EdgeId>>,
    edges: Vec<Edge>,
    premises: Vec<NodeId>,
}

#[derive(Clone, Copy)]
struct EdgeId(u32);

struct Edge {
    older: Option<EdgeId>,
    /// Its premises run from here to where the next edge's begin.
    first_premise: usize,
}

impl Forest {
    pub fn add_node(&mut self) -> NodeId {
        self.newest.push(None);
        NodeId(self.newest.len() as u32 - 1)
    }

    pub fn add_edge(&mut self, node: NodeId, premises: &[NodeId]) {
        let older = self.newest[node.0 as usize].replace(EdgeId(self.edges.len() as u32));
        self.edges.push(Edge { older, first_premise: self.premises.len() });
        self.premises.extend_from_slice(premises);
    }

    /// Drops the edges of a node that is about to be derived all over again.
    pub fn forget_edges(&mut self, node: NodeId) {
        self.newest[node.0 as usize] = None;
    }

    /// The premises of each derivation of `node`, newest first.
    fn derivations(&self, node: NodeId) -> impl Iterator<Item = &[NodeId]> {
        let edges = std::iter::successors(self.newest[node.0 as usize], |edge| {
            self.edges[edge.0 as usize].older
        });
        edges.map(|EdgeId(edge)| {
            let end = self
                .edges
                .get(edge as usize + 1)
                .map_or(self.premises.len(), |next| next.first_premise);
            &self.premises[self.edges[edge as usize].first_premise..end]
        })
    }

    /// Whether a derivation from `premises` uses one of `ancestors`, going by first derivations.
    pub fn descends_from(&self, premises: &[NodeId], ancestors: &[NodeId]) -> bool {
        let Some(oldest) = ancestors.iter().map(|node| node.0).min() else { return false };
        let (mut todo, mut seen) = (premises.to_vec(), rustc_hash::FxHashSet::default());
        while let Some(node) = todo.pop() {
            if ancestors.contains(&node) {
                return true;
            } else if node.0 > oldest && seen.insert(node) {
                todo.extend(self.derivations(node).last().into_iter().flatten());
            }
        }
        false
    }
}
