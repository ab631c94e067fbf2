//! The cost of the best derivation: Viterbi's semiring, on negated logarithms.

use std::cmp::Ordering;

use super::Mark;
use super::semiring::{Check, Equations, Semiring, substitute};

/// Of two derivations with the same weight the smaller is the better. So none is as good as its
/// own part, and a cycle is never the best way. Without `WEIGHED`, only size counts.
#[derive(Clone, Copy, Debug)]
pub struct Cost<const WEIGHED: bool> {
    pub surprisal: f64,
    /// An edge of the forest counts 1, and a node of the tree [`NODE`].
    pub size: u64,
}

const NODE: u64 = 1 << 24;
/// Stands for a weight of 0. It is finite, so that costs can be subtracted.
const IMPOSSIBLE: f64 = 1e12;

impl<const WEIGHED: bool> Cost<WEIGHED> {
    pub fn compare(&self, other: &Self) -> Ordering {
        self.surprisal.total_cmp(&other.surprisal).then(self.size.cmp(&other.size))
    }
}

impl<const WEIGHED: bool> Semiring for Cost<WEIGHED> {
    fn zero() -> Self {
        Cost { surprisal: f64::MAX, size: u64::MAX }
    }

    fn unit() -> Self {
        Cost { surprisal: 0.0, size: 1 }
    }

    fn mark(mark: Mark) -> Option<Self> {
        match mark {
            Mark::Close(..) | Mark::Step { by_clause: true, .. } => {
                Some(Cost { surprisal: 0.0, size: NODE })
            }
            _ => mark
                .factor()
                .filter(|_| WEIGHED)
                .map(|weight| Cost { surprisal: (-weight.ln()).min(IMPOSSIBLE), size: 0 }),
        }
    }

    fn plus(self, other: Self) -> Self {
        if other.compare(&self).is_lt() { other } else { self }
    }

    fn times(self, other: &Self) -> Self {
        let surprisal = (self.surprisal + other.surprisal).min(f64::MAX);
        Cost { surprisal, size: self.size.saturating_add(other.size) }
    }

    /// Bellman and Ford's rounds. They never settle if a cycle weighs more than 1.
    fn solve<E>(cycle: &Equations<Self>, check: Check<E>) -> Result<Vec<Self>, E> {
        let mut values = vec![Self::zero(); cycle.len()];
        for _ in 0..2 * cycle.len() + 2 {
            let mut settled = true;
            for (unknown, equation) in cycle.iter().enumerate().rev() {
                check(equation.len())?;
                let value = substitute(equation, &values);
                settled &= value.compare(&values[unknown]).is_eq();
                values[unknown] = value;
            }
            if settled {
                return Ok(values);
            }
        }
        Ok(vec![Cost { surprisal: f64::NEG_INFINITY, size: 0 }; cycle.len()])
    }
}
