//! Cheap bounds, which spare most tests of entailment.
//!
//! If one solution says `X in 1..5` and another `X in 8..9`, no solver is needed to see that
//! neither covers the other. The bounds are floats. Rounding keeps their order, so it may let a
//! hopeless pair through to the solver, but never rules out a good one.

use smallvec::SmallVec;

use super::store::Store;
use crate::term::{Cell, Terms};

/// A box around a row of constrained terms, with a least and a greatest value for each.
#[derive(Clone)]
pub struct Region {
    sides: SmallVec<[(f64, f64); 2]>,
    /// Whether the constraints reach every side of the box.
    is_tight: bool,
}

impl Region {
    /// The box around the terms `parts` under `goals`. Both are stored, or both are working.
    pub fn new(store: Store, terms: &Terms, parts: &[Cell], goals: &[Cell]) -> Region {
        let side = |&part: &Cell| match terms.deref(part).as_small_int() {
            Some(value) => (value as f64, value as f64),
            None => (f64::NEG_INFINITY, f64::INFINITY),
        };
        let mut region = Region {
            sides: parts.iter().map(side).collect(),
            is_tight: parts.iter().all(|&part| terms.box_kind(part).is_none()),
        };
        for &goal in goals {
            let Some(range) = store.range(terms, goal) else {
                region.is_tight = false;
                continue;
            };
            for (side, &part) in region.sides.iter_mut().zip(parts) {
                if terms.deref(part) == range.variable {
                    *side = (side.0.max(range.low), side.1.min(range.high));
                }
            }
        }
        region
    }

    /// False if the row in this box cannot be as general as the row in `other`.
    pub fn may_cover(&self, other: &Region) -> bool {
        self.sides.iter().zip(&other.sides).all(|(&(low, high), &(from, to))| {
            if other.is_tight { low <= from && to <= high } else { low <= to && from <= high }
        })
    }
}
