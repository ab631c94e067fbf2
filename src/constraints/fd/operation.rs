//! The operations that are not linear: their values, and bounds on their values.

use num_traits::Signed;

use super::int::Int::{self, Inf, Small, Sup};
use super::int::{ONE, ZERO};
use super::network::{Network, Step};

/// A least and a greatest value.
pub type Range = (Int, Int);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Times,
    Power,
    /// `//`, which rounds towards 0.
    Quotient,
    /// `div`, which rounds down.
    Div,
    Mod,
    Rem,
    Min,
    Max,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    // These have one operand, which stands for both.
    Abs,
    Msb,
    Lsb,
    Popcount,
}

use Operation::*;

/// In the order of their declaration.
pub const NAMES: [(&str, Operation); 17] = [
    ("*", Times),
    ("^", Power),
    ("//", Quotient),
    ("div", Div),
    ("mod", Mod),
    ("rem", Rem),
    ("min", Min),
    ("max", Max),
    ("/\\", And),
    ("\\/", Or),
    ("xor", Xor),
    ("<<", ShiftLeft),
    (">>", ShiftRight),
    ("abs", Abs),
    ("msb", Msb),
    ("lsb", Lsb),
    ("popcount", Popcount),
];

impl Operation {
    pub fn named(name: &str, arity: usize) -> Option<Operation> {
        NAMES.iter().find(|it| it.0 == name && it.1.arity() == arity).map(|it| it.1)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    pub fn arity(self) -> usize {
        if matches!(self, Abs | Msb | Lsb | Popcount) { 1 } else { 2 }
    }

    pub fn commutes(self) -> bool {
        matches!(self, Times | Min | Max | And | Or | Xor)
    }

    pub fn divides(self) -> bool {
        matches!(self, Quotient | Div | Mod | Rem)
    }

    /// Its value. There is none for a division by 0, or for `2 ^ -1`.
    pub fn apply(self, net: &mut Network, x: &Int, y: &Int) -> Step<Option<Int>> {
        let count = |count: Option<u64>| Small(count.unwrap_or(0).cast_signed());
        net.terms.work += (x.bits() + y.bits()) / 64;
        let value = match self {
            _ if self.divides() && *y == ZERO => return Ok(None),
            Power if y.is_negative() && !x.is_unit() => return Ok(None),
            Msb | Lsb if !x.is_positive() => return out_of_range(net, "not_less_than_one", x),
            Popcount if x.is_negative() => return out_of_range(net, "not_less_than_zero", x),
            Times => (x.bits() + y.bits() <= crate::arith::MAX_BITS).then(|| x * y),
            Power => x.pow(&y.abs()),
            Quotient => Some(x.quotient(y)),
            Div => Some(x.div_floor(y)),
            Mod => Some(x.modulo(y)),
            Rem => Some(x - &(&x.quotient(y) * y)),
            Min => Some(x.min(y).clone()),
            Max => Some(x.max(y).clone()),
            And => Some(x.in_full(y, |a, b| a & b)),
            Or => Some(x.in_full(y, |a, b| a | b)),
            Xor => Some(x.in_full(y, |a, b| a ^ b)),
            ShiftLeft => shift(x, y),
            ShiftRight => shift(x, &-y),
            Abs => Some(x.abs()),
            Msb => Some(count(Some(x.bits() - 1))),
            Lsb => Some(count(x.big().and_then(|x| x.trailing_zeros()))),
            Popcount => Some(count(x.big().map(|x| x.abs().magnitude().count_ones()))),
        };
        if value.is_some() { Ok(value) } else { net.too_large() }
    }

    /// Whether it has a value for all operands in these ranges, but for a divisor of 0.
    pub fn is_total(self, x: &Range, y: &Range) -> bool {
        match self {
            Power => !y.0.is_negative(),
            Msb | Lsb => x.0.is_positive(),
            Popcount => !x.0.is_negative(),
            _ => true,
        }
    }

    /// Bounds on its value, for operands in these ranges.
    pub fn image(self, x: &Range, y: &Range) -> Range {
        let (x_size, y_size) = (magnitude(x), magnitude(y));
        match self {
            Times => corners(x, y, |a, b| a * b),
            Quotient => hull(signed_parts(y).map(|y| corners(x, &y, Int::quotient))),
            Div => hull(signed_parts(y).map(|y| corners(x, &y, Int::div_floor))),
            Mod if !x.0.is_negative() && !y.0.is_negative() => (ZERO, y.1.previous().min(x_size.1)),
            Mod => (y.0.next().min(ZERO), y.1.previous().max(ZERO)),
            Rem => {
                let most = y_size.1.previous();
                ((-&most).max(x.0.clone()).min(ZERO), most.min(x.1.clone()).max(ZERO))
            }
            Min => ((&x.0).min(&y.0).clone(), (&x.1).min(&y.1).clone()),
            Max => ((&x.0).max(&y.0).clone(), (&x.1).max(&y.1).clone()),
            Abs => x_size,
            Power => power_image(x, y),
            And | Or | Xor | ShiftLeft | ShiftRight | Msb | Lsb | Popcount => (Inf, Sup),
        }
    }
}

fn out_of_range<T>(net: &mut Network, domain: &str, value: &Int) -> Step<T> {
    let culprit = value.to_term(net.terms);
    net.raise(|terms| terms.domain_error(domain, culprit))
}

/// `value` times 2 to the power `places`, rounded down, unless that is too large.
fn shift(value: &Int, places: &Int) -> Option<Int> {
    if places.is_negative() || *value == ZERO {
        let places = places.abs().min(Small(value.bits().cast_signed()));
        Some(value.div_floor(&Small(2).pow(&places)?))
    } else {
        Some(value * &Small(2).pow(places)?)
    }
}

fn power_image(x: &Range, y: &Range) -> Range {
    // A bound that is too long to be of use is left open.
    const LONGEST: Int = Small(1 << 16);
    let power = |base: &Int, exponent: &Int| {
        let length = &Small(base.bits().saturating_sub(1).cast_signed()) * exponent;
        (length <= LONGEST).then(|| base.pow(exponent))?
    };
    let size = magnitude(x);
    let least = power(&size.0, &y.0.clone().max(ZERO)).unwrap_or(ONE);
    let most = power(&size.1, &y.1.clone().max(ZERO)).unwrap_or(Sup).max(ONE);
    let is_fixed = y.0 == y.1;
    if !x.0.is_negative() || is_fixed && y.0.is_even() {
        (if size.0 == ZERO { ZERO } else { least }, most)
    } else if is_fixed && y.0.is_positive() {
        (power(&x.0, &y.0).unwrap_or(Inf), power(&x.1, &y.0).unwrap_or(Sup))
    } else {
        (-&most, most)
    }
}

/// Bounds on the absolute value.
pub fn magnitude((low, high): &Range) -> Range {
    (low.clone().max(-high).max(ZERO), high.clone().max(-low))
}

/// The negative and the positive part of a range, where it has them.
pub fn signed_parts((low, high): &Range) -> impl Iterator<Item = Range> + use<> {
    let parts = [(low.clone(), high.clone().min(Small(-1))), (low.clone().max(ONE), high.clone())];
    parts.into_iter().filter(|(low, high)| low <= high)
}

/// Bounds on a function that only rises or only falls with each operand.
pub fn corners(x: &Range, y: &Range, function: impl Fn(&Int, &Int) -> Int) -> Range {
    let corners = [(&x.0, &y.0), (&x.0, &y.1), (&x.1, &y.0), (&x.1, &y.1)];
    hull(corners.into_iter().map(|(a, b)| function(a, b)).map(|value| (value.clone(), value)))
}

pub fn hull(ranges: impl Iterator<Item = Range>) -> Range {
    ranges.fold((Sup, Inf), |(low, high), (a, b)| (low.min(a), high.max(b)))
}
