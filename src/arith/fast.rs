//! The common operators on machine numbers, for compiled code.
//!
//! Invariant: a result given here is the one that unbounded arithmetic gives.

use crate::term::{Cell, Terms};

/// A binary operator that takes integers to an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Subtract,
    Multiply,
    /// `//`, which rounds towards zero.
    Quotient,
    Rem,
    /// `div`, which rounds down.
    Div,
    Mod,
    Min,
    Max,
    ShiftRight,
    ShiftLeft,
    And,
    Or,
    Xor,
}

impl IntOp {
    /// The result for two dereferenced terms, if they and it are small integers.
    #[inline(always)]
    pub fn apply_to_cells(self, a: Cell, b: Cell) -> Option<Cell> {
        let (a, b) = (a.as_small_int()?, b.as_small_int()?);
        // Small integers are too small to overflow a sum, which spares these two a jump.
        Cell::small_int(if self == IntOp::Add {
            a + b
        } else if self == IntOp::Subtract {
            a - b
        } else {
            self.apply(a, b)?
        })
    }

    /// The result if one term is a float and the other a float or a small integer, and it is finite.
    pub fn apply_to_floats(self, terms: &Terms, [a, b]: [Cell; 2]) -> Option<f64> {
        let widened = |term: Cell| term.as_small_int().map(|value| value as f64);
        let (a, b) = match (terms.as_float(a), terms.as_float(b)) {
            (None, None) => return None,
            (x, y) => (x.or(widened(a))?, y.or(widened(b))?),
        };
        let result = match self {
            IntOp::Add => a + b,
            IntOp::Subtract => a - b,
            IntOp::Multiply => a * b,
            _ => return None,
        };
        result.is_finite().then_some(result)
    }

    /// The result, or `None` if it takes the general evaluator: an overflow, an error, or a
    /// shift by a negative or very large amount.
    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Option<i64> {
        // Truncation has rounded up when the remainder and the divisor differ in sign.
        let rounded_up = |rem: i64| rem != 0 && (rem < 0) != (b < 0);
        match self {
            IntOp::Add => a.checked_add(b),
            IntOp::Subtract => a.checked_sub(b),
            IntOp::Multiply => a.checked_mul(b),
            IntOp::Quotient => a.checked_div(b),
            IntOp::Rem => a.checked_rem(b),
            IntOp::Div => a.checked_div(b).map(|quotient| quotient - i64::from(rounded_up(a % b))),
            IntOp::Mod => a.checked_rem(b).map(|rem| if rounded_up(rem) { rem + b } else { rem }),
            IntOp::Min => Some(a.min(b)),
            IntOp::Max => Some(a.max(b)),
            IntOp::ShiftRight => a.checked_shr(b.try_into().ok()?),
            IntOp::ShiftLeft => a.checked_shl(b.try_into().ok()?).filter(|wide| wide >> b == a),
            IntOp::And => Some(a & b),
            IntOp::Or => Some(a | b),
            IntOp::Xor => Some(a ^ b),
        }
    }
}
