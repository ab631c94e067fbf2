//! Which tables have called which, and what that says of the search that they replace.
//!
//! Prolog solves a call afresh each time that it is made. So its search is this graph unfolded
//! into a tree: infinite if the graph has a cycle, and otherwise at least as large as the tree.

use rustc_hash::{FxHashMap, FxHashSet};
use slotmap::SecondaryMap;
use smallvec::SmallVec;

use super::ids::TableId;
use super::tables::{Status, Tables};

/// The number of steps in Prolog's search for a table's key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Length {
    AtLeast(u64),
    Infinite,
}

#[derive(Default)]
pub struct CallGraph {
    nodes: SecondaryMap<TableId, Node>,
    /// The tables that were not yet complete when last seen.
    unfinished: Vec<TableId>,
}

struct Node {
    /// The tables that it has called, once for each call, and whether that call was its last.
    calls: SmallVec<[(TableId, bool); 2]>,
    /// Whether it made its calls with their own keys, and none went unnoted.
    is_exact: bool,
    /// Whether all its derivations are in the forest.
    is_counted: bool,
    /// The result of [`CallGraph::length`], once it can no longer change.
    settled: Option<(Length, bool)>,
}

impl CallGraph {
    pub fn contains(&self, table: TableId) -> bool {
        self.nodes.contains_key(table)
    }

    /// Whether a table's calls are noted, and its derivations too if those are wanted.
    pub fn serves(&self, table: TableId, counts: bool) -> bool {
        self.nodes.get(table).is_some_and(|node| node.is_counted || !counts)
    }

    pub fn add_table(&mut self, tables: &Tables, table: TableId, is_counted: bool) {
        if !self.contains(table) {
            self.unfinished.push(table);
            let is_exact = tables[table].status == Status::Fresh;
            self.nodes.insert(
                table,
                Node { calls: SmallVec::new(), is_exact, is_counted, settled: None },
            );
        }
    }

    pub fn add_call(&mut self, caller: TableId, callee: TableId, is_last: bool, is_exact: bool) {
        if let Some(node) = self.nodes.get_mut(caller) {
            node.calls.push((callee, is_last));
            node.is_exact &= is_exact;
        }
    }

    /// The length of the search for `root`'s key as far as it is known, and whether all the tables
    /// that this rests on are exact.
    pub fn length(&mut self, tables: &Tables, root: TableId) -> (Length, bool) {
        let solutions = |table| tables.get(table).map_or(0, |it| u64::from(it.solutions.len()));
        // A table is here as `None` while its calls are being walked. To meet it then is a cycle.
        let mut found = FxHashMap::<TableId, Option<(Length, bool)>>::default();
        let mut todo = vec![(root, false)];
        while let Some((table, is_leaving)) = todo.pop() {
            let Some(node) = self.nodes.get_mut(table) else { continue };
            if !is_leaving {
                found.entry(table).or_insert_with(|| {
                    if node.settled.is_none() {
                        todo.push((table, true));
                        todo.extend(node.calls.iter().map(|&(callee, _)| (callee, false)));
                    }
                    node.settled
                });
                continue;
            }
            let (mut steps, mut loops, mut is_exact) = (1_u64, false, node.is_exact);
            for &(callee, is_last) in &node.calls {
                let unknown = Some((Length::AtLeast(0), false));
                let known = found.get(&callee).copied().unwrap_or(unknown);
                let (length, is_callee_exact) = known.unwrap_or((Length::Infinite, true));
                is_exact &= is_callee_exact;
                // An answer of a last call passes through its caller with no further step.
                let returns = if is_last { 0 } else { solutions(callee) };
                match length {
                    Length::AtLeast(more) => {
                        steps = steps.saturating_add(more).saturating_add(returns)
                    }
                    Length::Infinite => loops = true,
                }
            }
            let length =
                if loops { Length::Infinite } else { Length::AtLeast(steps.max(solutions(table))) };
            found.insert(table, Some((length, is_exact)));
            // Within a cycle, what is found of one table's exactness leaves out those above it.
            let is_final = is_exact || !loops;
            if is_final && tables.get(table).is_some_and(|it| it.is_complete()) {
                node.settled = Some((length, is_exact));
            }
        }
        found.get(&root).copied().flatten().unwrap_or((Length::AtLeast(0), false))
    }

    /// `root`, and the tables beneath it that some caller goes on from.
    pub fn with_waiting_callers(&self, root: TableId) -> FxHashSet<TableId> {
        let (mut awaited, mut seen) = (FxHashSet::from_iter([root]), FxHashSet::from_iter([root]));
        let mut todo = vec![root];
        while let Some(table) = todo.pop() {
            for &(callee, is_last) in self.nodes.get(table).iter().flat_map(|node| &node.calls) {
                awaited.extend((!is_last).then_some(callee));
                todo.extend(seen.insert(callee).then_some(callee));
            }
        }
        awaited
    }

    /// Forgets the tables that are incomplete and parked, and returns them.
    pub fn take_unfinished(&mut self, tables: &Tables) -> Vec<TableId> {
        let is_parked = |&table: &TableId| {
            tables.get(table).is_some_and(|it| !it.is_complete() && it.scc.is_none())
        };
        let parked: Vec<TableId> = self.unfinished.drain(..).filter(is_parked).collect();
        for table in &parked {
            self.nodes.remove(*table);
        }
        parked
    }
}
