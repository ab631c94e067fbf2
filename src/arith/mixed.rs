//! Operations on floats, and those that take numbers of any kind.
//!
//! Invariant: infinity and NaN can be named, compared and negated, but an operation that
//! *computes* one is an error.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use super::integer::{self, integer};
use super::{ArithError, FLOAT_OVERFLOW, UNDEFINED, Value, ZERO_DIVISOR, rational};
use crate::term::Number::{self, Big, Float, Fraction, Int};
use crate::term::Rational;

pub fn to_float(number: &Number) -> Result<f64, ArithError> {
    match number {
        Int(value) => Ok(*value as f64),
        Big(value) => value.to_f64().filter(|value| value.is_finite()).ok_or(FLOAT_OVERFLOW),
        Float(value) => Ok(*value),
        Fraction(value) => Some(value.to_float()).filter(|it| it.is_finite()).ok_or(FLOAT_OVERFLOW),
    }
}

pub(super) fn finite(value: f64) -> Value {
    if value.is_nan() {
        Err(UNDEFINED)
    } else if value.is_infinite() {
        Err(FLOAT_OVERFLOW)
    } else {
        Ok(Float(value))
    }
}

pub(super) fn on_floats(a: &Number, b: &Number, function: fn(f64, f64) -> f64) -> Value {
    finite(function(to_float(a)?, to_float(b)?))
}

fn is_float(number: &Number) -> bool {
    matches!(number, Float(_))
}

fn is_fraction(number: &Number) -> bool {
    matches!(number, Fraction(_))
}

fn is_zero(number: &Number) -> bool {
    matches!(number, Int(0) | Float(0.0))
}

/// Computes exactly unless one of the operands is a float.
fn promote(
    (a, b): (Number, Number),
    exact: fn(BigInt, BigInt) -> Value,
    on_fractions: fn(&Rational, &Rational) -> Rational,
    inexact: fn(f64, f64) -> f64,
) -> Value {
    if is_float(&a) || is_float(&b) {
        on_floats(&a, &b, inexact)
    } else if is_fraction(&a) || is_fraction(&b) {
        rational::combine(a, b, on_fractions)
    } else {
        exact(integer(a)?, integer(b)?)
    }
}

pub(super) fn add(a: Number, b: Number) -> Value {
    promote((a, b), |a, b| Ok((a + b).into()), |a, b| a + b, |a, b| a + b)
}

pub(super) fn subtract(a: Number, b: Number) -> Value {
    promote((a, b), |a, b| Ok((a - b).into()), |a, b| a - b, |a, b| a - b)
}

pub(super) fn multiply(a: Number, b: Number) -> Value {
    promote((a, b), integer::multiply, |a, b| a * b, |a, b| a * b)
}

/// A float if an operand is, or if both are integers and the division leaves a remainder.
pub(super) fn divide(a: Number, b: Number) -> Value {
    // Integers that floats hold exactly need no big ones.
    const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
    if let (&Number::Int(a), &Number::Int(b)) = (&a, &b)
        && a.unsigned_abs() < EXACT
        && (1..EXACT).contains(&b.unsigned_abs())
    {
        return Ok(if a % b == 0 {
            Number::Int(a / b)
        } else {
            Number::Float(a as f64 / b as f64)
        });
    }
    if !is_float(&a)
        && !is_float(&b)
        && let (Some(a), Some(b)) = (a.to_big(), b.to_big())
    {
        integer::check_division(&a, &b)?;
        let (quotient, remainder) = a.div_rem(&b);
        if remainder.is_zero() {
            return Ok(quotient.into());
        }
    } else if !is_float(&a) && !is_float(&b) {
        return rational::divide(a, b);
    } else if is_zero(&b) && !is_zero(&a) {
        return Err(ZERO_DIVISOR);
    }
    on_floats(&a, &b, |a, b| a / b)
}

/// As in SWI-Prolog, a result that is exact whatever the other operand is an integer.
pub(super) fn power(base: Number, exponent: Number) -> Value {
    let is_inverse = exponent.compare(&Int(0)) == Some(Ordering::Less);
    match (&base, exponent.to_big()) {
        _ if is_zero(&exponent) => Ok(Int(1)),
        _ if is_zero(&base) && is_inverse => Err(ZERO_DIVISOR),
        (Int(0 | 1), _) => Ok(base),
        (Int(-1), Some(exponent)) => Ok(Int(if exponent.is_odd() { -1 } else { 1 })),
        (Int(_) | Big(_), Some(exponent)) if !is_inverse => {
            integer::power(&integer(base)?, &exponent)
        }
        _ if is_fraction(&base) || is_fraction(&exponent) => power_of_fractions(&base, &exponent),
        _ => on_floats(&base, &exponent, f64::powf),
    }
}

/// Exact if it can be: `8 ** 2r3` is 4. An odd root of a negative number is negative.
fn power_of_fractions(base: &Number, exponent: &Number) -> Value {
    let Some((exact_base, exact_exponent)) = base.to_rational().zip(exponent.to_rational()) else {
        return on_floats(base, exponent, f64::powf);
    };
    match rational::exact_power(&exact_base, &exact_exponent)? {
        Some(power) => Ok(power.into()),
        None if exact_exponent.parts().0.is_odd() => {
            on_floats(base, exponent, |x, y| x.abs().powf(y).copysign(x))
        }
        None => on_floats(base, exponent, |x, y| x.abs().powf(y)),
    }
}

pub(super) fn min(a: Number, b: Number) -> Value {
    Ok(extreme(a, b, Ordering::Less))
}

pub(super) fn max(a: Number, b: Number) -> Value {
    Ok(extreme(a, b, Ordering::Greater))
}

/// The operand further towards `side`. NaN loses, and a float wins a tie with an integer.
fn extreme(a: Number, b: Number, side: Ordering) -> Number {
    let first_wins = match (a.compare(&b), &a, &b) {
        (None, ..) => matches!(b, Float(b) if b.is_nan()),
        (Some(Ordering::Equal), Float(a), Float(b)) => a.total_cmp(b) == side,
        (Some(Ordering::Equal), ..) => is_float(&a),
        (Some(order), ..) => order == side,
    };
    if first_wins { a } else { b }
}

pub(super) fn negate(number: Number) -> Value {
    match number {
        Int(value) if value != i64::MIN => Ok(Int(-value)),
        Float(value) => Ok(Float(-value)),
        Fraction(value) => Ok(Fraction(-&value)),
        _ => Ok((-integer(number)?).into()),
    }
}

pub(super) fn abs(number: Number) -> Value {
    match number {
        Int(value) if value != i64::MIN => Ok(Int(value.abs())),
        Float(value) => Ok(Float(value.abs())),
        Fraction(value) => Ok(Fraction(value.abs())),
        _ => Ok(integer(number)?.abs().into()),
    }
}

pub(super) fn sign(number: Number) -> Value {
    Ok(match number {
        Int(value) => Int(value.signum()),
        Big(value) => value.signum().into(),
        Fraction(value) => Int(value.sign() as i64),
        Float(0.0) => Float(0.0),
        Float(value) => Float(value.signum()),
    })
}

pub(super) fn round_with(rounding: fn(f64) -> f64, number: Number) -> Value {
    match number {
        Float(value) => BigInt::from_f64(rounding(value)).map(Number::from).ok_or(UNDEFINED),
        Fraction(value) => Ok(rational::round_with(rounding, &value).into()),
        _ => Ok(number),
    }
}

pub(super) fn integer_part(number: Number) -> Value {
    match number {
        Float(value) => finite(value.trunc()),
        _ => round_with(f64::trunc, number),
    }
}

pub(super) fn fractional_part(number: Number) -> Value {
    match number {
        Float(value) => finite(value.fract()),
        Fraction(_) => subtract(number.clone(), integer_part(number)?),
        _ => Ok(Int(0)),
    }
}

pub(super) fn copy_sign(size: Number, sign: Number) -> Value {
    if is_fraction(&size) {
        return if to_float(&sign)?.is_sign_negative() { negate(abs(size)?) } else { abs(size) };
    }
    Ok(Float(to_float(&size)?.copysign(to_float(&sign)?)))
}

pub(super) fn next_toward(from: Number, goal: Number) -> Value {
    on_floats(&from, &goal, |from, goal| match from.partial_cmp(&goal) {
        Some(Ordering::Less) => from.next_up(),
        Some(Ordering::Greater) => from.next_down(),
        Some(Ordering::Equal) => goal,
        None => f64::NAN,
    })
}
