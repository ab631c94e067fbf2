//! The index by which `pruning` finds the solutions that are worth comparing.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::constraints::Region;
use crate::term::{Cell, TermIndex};

/// What an incomplete table needs, to prune its solutions.
#[derive(Default)]
pub struct Pruning {
    /// The step at which it began.
    pub since: u64,
    /// How many rows have been filed. It catches up when it is used.
    pub filed: u32,
    /// The rows that may cover others: all but those that are ground and have no residue.
    pub shapes: IndexMap<SmallVec<[Cell; 4]>, Shape, FxBuildHasher>,
    /// Finds the places in `shapes` of those that may subsume a given row.
    pub index: TermIndex<usize>,
    pub regions: FxHashMap<u32, Region>,
}

/// Withdrawn rows leave these lists when they are next gone through.
#[derive(Default)]
pub struct Shape {
    pub rows: Vec<u32>,
    /// The rows before `searched` whose values are an instance of this shape.
    pub instances: Vec<u32>,
    pub searched: u32,
}
