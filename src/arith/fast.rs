//! The common operators on machine numbers, for compiled code.
//!
//! Invariant: a result given here is the one that unbounded arithmetic gives.

use crate::term::{Cell, Number, Terms};

/// A number that the processor has.
#[derive(Clone, Copy)]
pub(super) enum Small {
    Int(i64),
    Float(f64),
}

impl Small {
    #[inline(always)]
    pub fn of(terms: &Terms, term: Cell) -> Option<Small> {
        let term = terms.follow(term);
        term.as_small_int().map(Small::Int).or_else(|| terms.as_float(term).map(Small::Float))
    }

    #[inline(always)]
    pub fn of_number(number: Number) -> Option<Small> {
        match number {
            Number::Int(value) => Some(Small::Int(value)),
            Number::Float(value) => Some(Small::Float(value)),
            Number::Big(_) | Number::Fraction(_) => None,
        }
    }

    #[inline(always)]
    pub fn finite(value: f64) -> Option<Small> {
        value.is_finite().then_some(Small::Float(value))
    }

    #[inline(always)]
    pub fn widened(self) -> f64 {
        match self {
            Small::Int(value) => value as f64,
            Small::Float(value) => value,
        }
    }

    #[inline(always)]
    pub fn number(self) -> Number {
        match self {
            Small::Int(value) => Number::Int(value),
            Small::Float(value) => Number::Float(value),
        }
    }
}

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

    /// The result for machine numbers, if it is one too.
    #[inline(always)]
    pub(super) fn apply_to_small(self, a: Small, b: Small) -> Option<Small> {
        if let (Small::Int(a), Small::Int(b)) = (a, b) {
            return self.apply(a, b).map(Small::Int);
        }
        let (a, b) = (a.widened(), b.widened());
        Small::finite(match self {
            IntOp::Add => a + b,
            IntOp::Subtract => a - b,
            IntOp::Multiply => a * b,
            _ => return None,
        })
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
