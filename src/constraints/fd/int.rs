//! Integers of any size, with `inf` below them all and `sup` above.

use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use crate::arith::MAX_BITS;
use crate::term::{Cell, Number, Terms};

/// A value or a bound. The cases are in the order of their numbers, and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Int {
    Inf,
    Negative(Box<BigInt>),
    Small(i64),
    Positive(Box<BigInt>),
    Sup,
}

use Int::{Inf, Negative, Positive, Small, Sup};

pub const ZERO: Int = Small(0);
pub const ONE: Int = Small(1);

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Int {
        match value.to_i64() {
            Some(small) => Small(small),
            None if value.sign() == Sign::Minus => Negative(Box::new(value)),
            None => Positive(Box::new(value)),
        }
    }
}

impl Int {
    /// The value of a term, if it is an integer.
    #[inline]
    pub fn of(terms: &Terms, term: Cell) -> Option<Int> {
        match terms.as_number(term)? {
            Number::Int(value) => Some(Small(value)),
            Number::Big(value) => Some(value.into()),
            _ => None,
        }
    }

    pub fn to_term(&self, terms: &mut Terms) -> Cell {
        match self {
            Inf => terms.atom("inf"),
            Small(value) => terms.int(*value),
            Negative(big) | Positive(big) => terms.number_term(&Number::Big((**big).clone())),
            Sup => terms.atom("sup"),
        }
    }

    pub fn small(&self) -> Option<i64> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    pub fn big(&self) -> Option<BigInt> {
        match self {
            Small(value) => Some((*value).into()),
            Negative(big) | Positive(big) => Some((**big).clone()),
            Inf | Sup => None,
        }
    }

    /// The nearest float.
    pub fn to_float(&self) -> f64 {
        let infinity = if self.is_negative() { f64::NEG_INFINITY } else { f64::INFINITY };
        let quick = self.small().map(|value| value as f64);
        quick.or_else(|| self.big()?.to_f64()).unwrap_or(infinity)
    }

    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    pub fn is_negative(&self) -> bool {
        *self < ZERO
    }

    pub fn is_positive(&self) -> bool {
        *self > ZERO
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1))
    }

    pub fn is_even(&self) -> bool {
        self.modulo(&Small(2)) == ZERO
    }

    /// How many binary digits it has. An infinite bound has none.
    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => (u64::BITS - value.unsigned_abs().leading_zeros()).into(),
            Negative(big) | Positive(big) => big.bits(),
            Inf | Sup => 0,
        }
    }

    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn next(&self) -> Int {
        self + &ONE
    }

    pub fn previous(&self) -> Int {
        self - &ONE
    }

    /// The quotient by a number other than 0, rounded down. By an infinite bound it is 0.
    pub fn div_floor(&self, divisor: &Int) -> Int {
        match (self, divisor) {
            (_, Inf | Sup) => ZERO,
            (Inf | Sup, _) => self * divisor,
            (Small(a), Small(b)) if *a != i64::MIN => Small(Integer::div_floor(a, b)),
            _ => self.in_full(divisor, |a, b| a.div_floor(&b)),
        }
    }

    pub fn div_ceil(&self, divisor: &Int) -> Int {
        -&(-self).div_floor(divisor)
    }

    /// The quotient rounded towards 0, as by `//`.
    pub fn quotient(&self, divisor: &Int) -> Int {
        let is_negative = self.is_negative() != divisor.is_negative();
        if is_negative { self.div_ceil(divisor) } else { self.div_floor(divisor) }
    }

    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.div_floor(divisor) * divisor)
    }

    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if *a != i64::MIN && *b != i64::MIN => Small(a.gcd(b)),
            _ => self.in_full(other, |a, b| a.gcd(&b)),
        }
    }

    /// The power with an exponent of 0 or more, unless it is too large to compute.
    pub fn pow(&self, exponent: &Int) -> Option<Int> {
        match self {
            _ if *exponent == ZERO => Some(ONE),
            Small(0 | 1) | Sup => Some(self.clone()),
            Small(-1) | Inf => Some(if exponent.is_even() { -self } else { self.clone() }),
            _ => {
                let exponent = u32::try_from(exponent.small()?).ok()?;
                let quick = self.small().and_then(|base| base.checked_pow(exponent)).map(Small);
                let fits = (self.bits() - 1).saturating_mul(exponent.into()) <= MAX_BITS;
                quick.or_else(|| Some(self.big().filter(|_| fits)?.pow(exponent).into()))
            }
        }
    }

    /// The greatest number whose power `degree` is at most this. The degree is at least 1, and is
    /// odd if this is negative.
    pub fn root_floor(&self, degree: u32) -> Int {
        let Some(value) = self.big() else { return self.clone() };
        let root = value.nth_root(degree);
        (if value.is_negative() && root.pow(degree) != value { root - 1 } else { root }).into()
    }

    /// The least number whose power `degree` is at least this, on the same conditions.
    pub fn root_ceil(&self, degree: u32) -> Int {
        self.previous().root_floor(degree).next()
    }

    /// The greatest exponent that takes `base`, which is at least 2, to no more than this. It is
    /// -1 if there is none.
    pub fn log_floor(&self, base: &Int) -> Int {
        if *self == Sup {
            return Sup;
        }
        let (mut low, mut high) = (-1, (self.bits() / (base.bits().max(2) - 1)) as i64);
        while low < high {
            let middle = high - (high - low) / 2;
            if base.pow(&Small(middle)).is_some_and(|power| power <= *self) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        Small(low)
    }

    /// Applies an operation of unbounded arithmetic. If either bound is infinite, it is the result.
    pub fn in_full(&self, other: &Int, operation: impl Fn(BigInt, BigInt) -> BigInt) -> Int {
        match (self.big(), other.big()) {
            (Some(a), Some(b)) => operation(a, b).into(),
            (None, _) => self.clone(),
            (_, None) => other.clone(),
        }
    }
}

impl Add for &Int {
    type Output = Int;

    #[inline]
    fn add(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if a.checked_add(*b).is_some() => Small(a + b),
            (Inf | Sup, _) => self.clone(),
            _ => self.in_full(other, |a, b| a + b),
        }
    }
}

impl Neg for &Int {
    type Output = Int;

    #[inline]
    fn neg(self) -> Int {
        match self {
            Small(value) if *value != i64::MIN => Small(-value),
            Inf => Sup,
            Sup => Inf,
            _ => ZERO.in_full(self, |a, b| a - b),
        }
    }
}

impl Sub for &Int {
    type Output = Int;

    #[inline]
    fn sub(self, other: &Int) -> Int {
        self + &-other
    }
}

impl Mul for &Int {
    type Output = Int;

    /// An infinite bound stands for large finite values, so 0 times it is 0.
    #[inline]
    fn mul(self, other: &Int) -> Int {
        match (self, other) {
            (Small(a), Small(b)) if a.checked_mul(*b).is_some() => Small(a * b),
            (Small(0), _) | (_, Small(0)) => ZERO,
            (Inf | Sup, _) | (_, Inf | Sup) if self.is_negative() == other.is_negative() => Sup,
            (Inf | Sup, _) | (_, Inf | Sup) => Inf,
            _ => self.in_full(other, |a, b| a * b),
        }
    }
}
