//! Exact fractions.
//!
//! The linear solver computes with little else, and nearly all its numbers are small. So a fraction
//! whose parts fit in machine words takes no allocation, and whole numbers skip the divisions.
//!
//! Invariant: each value has one form. It is in lowest terms, its denominator is positive, and it
//! is `Big` only if it cannot be `Small`.

use std::cmp::Ordering;
use std::num::NonZeroI64;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::float::FloatCore;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// A rational number, which may be whole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rational(Form);

/// The numerator, then the denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Small(i64, NonZeroI64),
    Big(Arc<(BigInt, BigInt)>),
}

impl Rational {
    pub const ZERO: Rational = Rational::whole(0);
    pub const ONE: Rational = Rational::whole(1);

    #[inline]
    pub const fn whole(value: i64) -> Rational {
        Rational(Form::Small(value, NonZeroI64::new(1).unwrap()))
    }

    /// The quotient of two integers, of which the second is not zero.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Rational {
        let divisor = gcd(&numerator, &denominator) * denominator.signum();
        Rational::in_lowest_terms(numerator / &divisor, denominator / divisor)
    }

    /// For parts that have no common factor, with a positive denominator.
    pub(super) fn in_lowest_terms(numerator: BigInt, denominator: BigInt) -> Rational {
        match (numerator.to_i64(), denominator.to_i64().and_then(NonZeroI64::new)) {
            (Some(numerator), Some(denominator)) => Rational(Form::Small(numerator, denominator)),
            _ => Rational(Form::Big(Arc::new((numerator, denominator)))),
        }
    }

    /// The same, for parts that may fit in machine words.
    #[inline]
    pub(super) fn from_words(numerator: i128, denominator: i128) -> Rational {
        match (i64::try_from(numerator), i64::try_from(denominator).map(NonZeroI64::new)) {
            (Ok(numerator), Ok(Some(denominator))) => Rational(Form::Small(numerator, denominator)),
            _ => Rational::in_lowest_terms(numerator.into(), denominator.into()),
        }
    }

    /// Cancels the common factors of two products of words. The denominator is positive.
    #[inline]
    fn cancelled(numerator: i128, denominator: i128) -> Rational {
        if denominator == 1 {
            return Rational::from_words(numerator, 1);
        }
        let divisor = numerator.gcd(&denominator);
        Rational::from_words(numerator / divisor, denominator / divisor)
    }

    /// The numerator and the denominator, if each fits in a word. There is room to multiply them.
    #[inline]
    pub fn words(&self) -> Option<(i128, i128)> {
        match self.0 {
            Form::Small(numerator, denominator) => {
                Some((numerator.into(), denominator.get().into()))
            }
            Form::Big(_) => None,
        }
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> (BigInt, BigInt) {
        Arc::unwrap_or_clone(self.shared_parts())
    }

    fn shared_parts(&self) -> Arc<(BigInt, BigInt)> {
        match &self.0 {
            Form::Small(numerator, denominator) => {
                Arc::new(((*numerator).into(), denominator.get().into()))
            }
            Form::Big(parts) => parts.clone(),
        }
    }

    /// About how many bits it takes to write both parts.
    pub fn bits(&self) -> u64 {
        if let Form::Big(parts) = &self.0 { parts.0.bits() + parts.1.bits() } else { 128 }
    }

    pub fn is_whole(&self) -> bool {
        match &self.0 {
            Form::Small(_, denominator) => denominator.get() == 1,
            Form::Big(parts) => parts.1.is_one(),
        }
    }

    /// How it compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Form::Small(numerator, _) => numerator.cmp(&0),
            Form::Big(parts) => parts.0.cmp(&BigInt::ZERO),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Form::Small(0, _))
    }

    pub fn abs(&self) -> Rational {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// One over a number that is not zero.
    #[inline]
    pub fn inverse(&self) -> Rational {
        if let Some((top, bottom)) = self.words() {
            return Rational::from_words(bottom * top.signum(), top.abs());
        }
        let (top, bottom) = self.parts();
        Rational::in_lowest_terms(bottom * top.signum(), top.abs())
    }

    pub fn pow(&self, exponent: u32) -> Rational {
        let (top, bottom) = self.parts();
        Rational::in_lowest_terms(top.pow(exponent), bottom.pow(exponent))
    }

    /// The exact value of a finite float. For 0.1, that is not a tenth.
    pub fn from_float(value: f64) -> Option<Rational> {
        let (mantissa, exponent, sign) = value.is_finite().then(|| value.integer_decode())?;
        let top = (BigInt::from(mantissa) * sign) << exponent.max(0);
        Some(Rational::new(top, BigInt::one() << (-exponent).max(0)))
    }

    /// A simple fraction that rounds to a finite float, such as a tenth for 0.1. It is the first
    /// convergent of the float's continued fraction that does.
    pub fn rationalize(value: f64) -> Option<Rational> {
        if value.fract() == 0.0 && value.abs() < 1e18 {
            return Some(Rational::whole(value as i64));
        }
        let (mut top, mut bottom) = Rational::from_float(value.abs())?.parts();
        let (mut older, mut old) = ((BigInt::ZERO, BigInt::one()), (BigInt::one(), BigInt::ZERO));
        loop {
            let (whole, rest) = top.div_rem(&bottom);
            let next = (&whole * &old.0 + older.0, &whole * &old.1 + older.1);
            let convergent = Rational::in_lowest_terms(next.0.clone(), next.1.clone());
            if rest.is_zero() || convergent.to_float() == value.abs() {
                return Some(if value < 0.0 { -&convergent } else { convergent });
            }
            (top, bottom, older, old) = (bottom, rest, old, next);
        }
    }

    /// The nearest float, which may be infinite.
    pub fn to_float(&self) -> f64 {
        const DIGITS: i64 = f64::MANTISSA_DIGITS as i64;
        /// The smallest float is two to this power.
        const LOWEST: i64 = f64::MIN_EXP as i64 - DIGITS;
        if let Some((top, bottom)) = self.words()
            && top.abs().max(bottom) < 1 << DIGITS
        {
            return top as f64 / bottom as f64;
        }
        let (top, bottom) = self.abs().parts();
        let over_two_to = |power: i64| (&top << (-power).max(0), &bottom << power.max(0));
        // Find what the float's last digit is worth, and round to a whole number of those.
        let length = top.bits().cast_signed() - bottom.bits().cast_signed();
        let (a, b) = over_two_to(length);
        let unit = (length + i64::from(a >= b) - DIGITS).max(LOWEST);
        let (a, b) = over_two_to(unit);
        let (units, rest) = a.div_rem(&b);
        let rounds_up = (rest * 2_u8, units.is_odd()) > (b, false);
        let units = (units + u8::from(rounds_up)).to_f64().unwrap_or(f64::INFINITY);
        let unit = unit.min(f64::MAX_EXP.into()) as i32;
        let size = units * 2_f64.powi(unit / 2) * 2_f64.powi(unit - unit / 2);
        if self.sign().is_lt() { -size } else { size }
    }

    /// The sum, by Knuth's method, which looks for common factors only where they can be.
    #[cold]
    fn add_big(&self, other: &Rational) -> Rational {
        let (left, right) = (self.shared_parts(), other.shared_parts());
        let ((a, b), (c, d)) = (&*left, &*right);
        if b.is_one() && d.is_one() {
            return (a + c).into();
        }
        let shared = gcd(b, d);
        let top = a * (d / &shared) + c * (b / &shared);
        let common = gcd(&top, &shared);
        Rational::in_lowest_terms(top / &common, (b / shared) * (d / common))
    }

    #[cold]
    fn multiply_big(&self, other: &Rational) -> Rational {
        let (left, right) = (self.shared_parts(), other.shared_parts());
        let ((a, b), (c, d)) = (&*left, &*right);
        if b.is_one() && d.is_one() {
            return (a * c).into();
        }
        let (first, second) = (gcd(a, d), gcd(c, b));
        Rational::in_lowest_terms((a / &first) * (c / &second), (b / second) * (d / first))
    }
}

/// Euclid's algorithm, which is quick when just one of the numbers is long.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs(), b.abs());
    while !b.is_zero() {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    a
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Rational {
        Rational::in_lowest_terms(value, BigInt::one())
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: &Rational) -> Rational {
        match (self.words(), other.words()) {
            (Some((a, 1)), Some((c, 1))) => Rational::from_words(a + c, 1),
            (Some((0, _)), _) => other.clone(),
            (_, Some((0, _))) => self.clone(),
            (Some((a, b)), Some((c, d))) => Rational::cancelled(a * d + c * b, b * d),
            _ => self.add_big(other),
        }
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline]
    fn sub(self, other: &Rational) -> Rational {
        self + &-other
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: &Rational) -> Rational {
        match (self.words(), other.words()) {
            (Some((1, 1)), _) => other.clone(),
            (_, Some((1, 1))) => self.clone(),
            (Some((a, b)), Some((c, d))) => Rational::cancelled(a * c, b * d),
            _ => self.multiply_big(other),
        }
    }
}

impl Div for &Rational {
    type Output = Rational;

    #[inline]
    fn div(self, other: &Rational) -> Rational {
        Mul::mul(self, &other.inverse())
    }
}

impl Neg for &Rational {
    type Output = Rational;

    #[inline]
    fn neg(self) -> Rational {
        if let Some((top, bottom)) = self.words() {
            return Rational::from_words(-top, bottom);
        }
        let (top, bottom) = self.parts();
        Rational::in_lowest_terms(-top, bottom)
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Rational) -> Ordering {
        if let (Some((a, b)), Some((c, d))) = (self.words(), other.words()) {
            return (a * d).cmp(&(c * b));
        }
        self.sign().cmp(&other.sign()).then_with(|| {
            let (left, right) = (self.shared_parts(), other.shared_parts());
            let ((a, b), (c, d)) = (&*left, &*right);
            if b == d { a.cmp(c) } else { (a * d).cmp(&(c * b)) }
        })
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
