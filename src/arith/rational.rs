//! Operations that take fractions, or make them.
//!
//! Only `rdiv`, `rational` and `rationalize` make a fraction from other numbers. `1/2` is a float,
//! but `1r2/2` is exact.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::integer::{afford_bits, afford_work};
use super::{ArithError, UNDEFINED, Value, ZERO_DIVISOR};
use crate::term::{Number, Rational};

fn exact(number: Number) -> Result<Rational, ArithError> {
    number.to_rational().ok_or(ArithError::Kind("rational", number))
}

/// Checks that a sum or a product of two fractions can be computed and put in lowest terms.
pub fn afford_fractions(a: &Rational, b: &Rational) -> Result<(), ArithError> {
    let (short, long) = (a.bits().min(b.bits()) / 64, a.bits().max(b.bits()) / 64);
    afford_bits(a.bits() + b.bits())?;
    afford_work(short * (long + 128 * short))
}

pub(super) fn combine(
    a: Number,
    b: Number,
    operation: fn(&Rational, &Rational) -> Rational,
) -> Value {
    let (a, b) = (exact(a)?, exact(b)?);
    afford_fractions(&a, &b)?;
    Ok(operation(&a, &b).into())
}

pub(super) fn divide(a: Number, b: Number) -> Value {
    if b == Number::Int(0) { exact(a).and(Err(ZERO_DIVISOR)) } else { combine(a, b, |a, b| a / b) }
}

pub(super) fn numerator(number: Number) -> Value {
    Ok(exact(number)?.parts().0.into())
}

pub(super) fn denominator(number: Number) -> Value {
    Ok(exact(number)?.parts().1.into())
}

pub(super) fn from_float(number: Number, conversion: fn(f64) -> Option<Rational>) -> Value {
    let Number::Float(value) = number else { return Ok(number) };
    let error =
        if value.is_nan() { UNDEFINED } else { ArithError::Evaluation("rational_overflow") };
    conversion(value).map(Number::from).ok_or(error)
}

/// `base` to a power, if that is rational.
pub fn exact_power(base: &Rational, exponent: &Rational) -> Result<Option<Rational>, ArithError> {
    let (times, degree) = exponent.parts();
    if base.is_zero() && times.is_negative() {
        return Err(ZERO_DIVISOR);
    } else if base.sign().is_lt() && degree.is_even() {
        return Err(UNDEFINED);
    }
    let (top, bottom) = base.parts();
    let Some((top, bottom)) = root(top, &degree).zip(root(bottom, &degree)) else {
        return Ok(None);
    };
    let bits = (top.bits() + bottom.bits()).saturating_sub(2);
    // Powers of 0, 1 and -1 repeat.
    let count = match times.magnitude().to_u32() {
        Some(count) => count,
        None if bits == 0 => 2 - u32::from(times.is_odd()),
        None => return Err(ArithError::TooLarge),
    };
    afford_bits(bits * u64::from(count))?;
    let root = if degree.is_one() { base.clone() } else { Rational::new(top, bottom) };
    Ok(Some(if times.is_negative() { root.inverse() } else { root }.pow(count)))
}

/// The root of this degree, if it is whole.
fn root(value: BigInt, degree: &BigInt) -> Option<BigInt> {
    if value.bits() <= 1 || degree.is_one() {
        return Some(value);
    }
    let degree = degree.to_u32().filter(|&degree| u64::from(degree) < value.bits())?;
    Some(value.nth_root(degree)).filter(|root| root.pow(degree) == value)
}

/// Rounds a fraction that is not whole as `rounding` does a float.
pub(super) fn round_with(rounding: fn(f64) -> f64, value: &Rational) -> BigInt {
    let (top, bottom) = value.parts();
    let (whole, rest) = top.div_rem(&bottom);
    // Which way it goes depends only on the sign, and on whether the rest reaches a half.
    let stand_in = if rest.abs() * 2_u8 >= bottom { 0.75 } else { 0.25 };
    whole + rounding(if rest.is_negative() { -stand_in } else { stand_in }) as i8
}
