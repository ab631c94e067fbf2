//! Operations on unbounded integers.
//!
//! Invariant: the cost of an operation is estimated before it starts, because no limit or
//! interrupt can stop it halfway.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{ArithError, Value, ZERO_DIVISOR};
use crate::term::Number;

/// The longest product, power or shift: about five million digits.
pub const MAX_BITS: u64 = 1 << 24;

/// The most operations on machine words that a quadratic algorithm may take.
pub const MAX_WORK: u64 = 1 << 30;

pub(super) fn integer(number: Number) -> Result<BigInt, ArithError> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        _ => Err(ArithError::Kind("integer", number)),
    }
}

pub(super) fn positive(number: Number) -> Result<BigInt, ArithError> {
    match integer(number)? {
        value if value.is_positive() => Ok(value),
        value => Err(ArithError::Domain("not_less_than_one", value.into())),
    }
}

fn natural(number: Number) -> Result<BigInt, ArithError> {
    match integer(number)? {
        value if value.is_negative() => Err(ArithError::Domain("not_less_than_zero", value.into())),
        value => Ok(value),
    }
}

pub(super) fn afford_bits(bits: u64) -> Result<(), ArithError> {
    if bits <= MAX_BITS { Ok(()) } else { Err(ArithError::TooLarge) }
}

pub(super) fn afford_work(work: u64) -> Result<(), ArithError> {
    if work <= MAX_WORK { Ok(()) } else { Err(ArithError::TooSlow) }
}

fn words(value: &BigInt) -> u64 {
    value.bits().div_ceil(64)
}

fn count(value: u64) -> Value {
    Ok(Number::Int(value.cast_signed()))
}

pub(super) fn multiply(a: BigInt, b: BigInt) -> Value {
    afford_bits(a.bits() + b.bits())?;
    Ok((a * b).into())
}

/// Checks that `a` can be divided by `b`.
pub(super) fn check_division(a: &BigInt, b: &BigInt) -> Result<(), ArithError> {
    if b.is_zero() {
        return Err(ZERO_DIVISOR);
    }
    afford_work(words(a).saturating_sub(words(b)) * words(b))
}

pub(super) fn divide(a: Number, b: Number, division: fn(&BigInt, &BigInt) -> BigInt) -> Value {
    let (a, b) = (integer(a)?, integer(b)?);
    check_division(&a, &b)?;
    Ok(division(&a, &b).into())
}

/// `base` to a natural power, for a base other than -1, 0 and 1.
pub(super) fn power(base: &BigInt, exponent: &BigInt) -> Value {
    let exponent = exponent.to_u32().ok_or(ArithError::TooLarge)?;
    let exact = base.abs().to_f64().filter(|base| base.is_finite()).map(f64::log2);
    let bits_per_factor = exact.unwrap_or(base.bits() as f64);
    afford_bits((bits_per_factor * f64::from(exponent)) as u64)?;
    Ok(base.pow(exponent).into())
}

pub(super) fn modular_power(base: Number, exponent: Number, modulus: Number) -> Value {
    let (base, exponent, modulus) = (natural(base)?, natural(exponent)?, positive(modulus)?);
    check_division(&base, &modulus)?;
    afford_work(exponent.bits().saturating_mul(4 * words(&modulus).pow(2)))?;
    Ok(base.modpow(&exponent, &modulus).into())
}

pub(super) fn gcd(a: Number, b: Number) -> Value {
    Ok(euclid(integer(a)?, integer(b)?)?.into())
}

pub(super) fn lcm(a: Number, b: Number) -> Value {
    let (a, b) = (integer(a)?.abs(), integer(b)?.abs());
    match euclid(a.clone(), b.clone())? {
        divisor if divisor.is_zero() => count(0),
        divisor => multiply(a / divisor, b),
    }
}

/// Unlike the binary algorithm, Euclid's is quick when just one of the numbers is long.
fn euclid(mut a: BigInt, mut b: BigInt) -> Result<BigInt, ArithError> {
    let shorter = words(&a).min(words(&b));
    afford_work(shorter * (words(&a).max(words(&b)) + 512 * shorter))?;
    while !b.is_zero() {
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    Ok(a.abs())
}

pub(super) fn shift_left(value: Number, places: Number) -> Value {
    shift(integer(value)?, &integer(places)?)
}

pub(super) fn shift_right(value: Number, places: Number) -> Value {
    shift(integer(value)?, &-integer(places)?)
}

/// Multiplies by two to the power `places`, and rounds down.
fn shift(value: BigInt, places: &BigInt) -> Value {
    let distance = places.magnitude().to_u64().unwrap_or(u64::MAX);
    if places.is_negative() || value.is_zero() {
        let distance = distance.min(value.bits());
        return Ok((value >> distance).into());
    }
    afford_bits(value.bits().saturating_add(distance))?;
    Ok((value << distance).into())
}

pub(super) fn bitwise(a: Number, b: Number, operator: fn(BigInt, BigInt) -> BigInt) -> Value {
    Ok(operator(integer(a)?, integer(b)?).into())
}

pub(super) fn complement(value: Number) -> Value {
    Ok((!integer(value)?).into())
}

pub(super) fn successor(value: Number) -> Value {
    Ok((integer(value)? + 1_u8).into())
}

pub(super) fn highest_bit(value: Number) -> Value {
    count(positive(value)?.bits() - 1)
}

pub(super) fn lowest_bit(value: Number) -> Value {
    count(positive(value)?.trailing_zeros().unwrap_or(0))
}

pub(super) fn count_ones(value: Number) -> Value {
    count(natural(value)?.magnitude().count_ones())
}

pub(super) fn bit(value: Number, index: Number) -> Value {
    let (value, index) = (natural(value)?, natural(index)?);
    count(index.to_u64().is_some_and(|index| value.bit(index)).into())
}
