//! The directives of `format/2` that write numbers.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::arith::{self, ArithError, MAX_BITS};
use crate::syntax::format_float;
use crate::term::Number;

/// The digits that `~e`, `~f` and `~g` give unless told otherwise.
const DEFAULT_DIGITS: usize = 6;
/// A float is exact with this many digits, so any further ones are zeros.
const EXACT_DIGITS: usize = 1100;

/// The radix in which the directive `~<count><letter>` writes all of an integer, if it does.
pub fn radix(count: Option<usize>, letter: char) -> Option<u32> {
    match (letter, count) {
        ('r' | 'R', Some(radix @ 2..=36)) => Some(radix as u32),
        ('r' | 'R', None) | ('f' | 'I' | 'd' | 'D', _) => Some(10),
        _ => None,
    }
}

/// The integer whose digits that directive writes. For `~2f` of `2r3`, it is 67.
pub fn magnitude(
    number: &Number,
    count: Option<usize>,
    letter: char,
) -> Result<Option<BigInt>, ArithError> {
    let (Number::Fraction(value), 'f') = (number, letter) else {
        return Ok(number.to_big().map(|integer| integer.abs()));
    };
    let places = u32::try_from(count.unwrap_or(DEFAULT_DIGITS)).ok();
    let places = places.filter(|&it| u64::from(it) < MAX_BITS / 4).ok_or(ArithError::TooLarge)?;
    let (top, bottom) = value.abs().parts();
    Ok(Some((top * BigInt::from(10).pow(places) * 2 + &bottom) / (bottom * 2)))
}

/// The text for that directive, unless `number` does not suit it. `whole` has the digits of its
/// [`magnitude`] in its [`radix`], since finding them may take long.
pub fn render(
    number: &Number,
    whole: Option<String>,
    count: Option<usize>,
    letter: char,
) -> Option<String> {
    let digits = count.unwrap_or(DEFAULT_DIGITS);
    match (letter, number) {
        ('e' | 'f' | 'g', Number::Float(value)) if !value.is_finite() => Some(format_float(*value)),
        ('e', _) => Some(scientific(to_float(number)?, digits)),
        ('g', _) => Some(general(to_float(number)?, digits.clamp(1, EXACT_DIGITS))),
        ('f', Number::Float(value)) => Some(fixed(*value, digits)),
        ('f', Number::Fraction(value)) => {
            let sign = if value.sign().is_lt() { "-" } else { "" };
            Some(format!("{sign}{}", scaled(&whole?, digits, false)))
        }
        _ => {
            let (value, whole) = (number.to_big()?, whole?);
            let magnitude = match letter {
                'f' => join_fraction(whole, &"0".repeat(digits)),
                'R' => whole.to_uppercase(),
                'I' => grouped(&whole, count.unwrap_or(3).max(1), '_'),
                'd' | 'D' => scaled(&whole, count.unwrap_or(0), letter == 'D'),
                _ => whole,
            };
            Some(if value.is_negative() { format!("-{magnitude}") } else { magnitude })
        }
    }
}

fn to_float(number: &Number) -> Option<f64> {
    arith::to_float(number).ok()
}

fn join_fraction(whole: String, fraction: &str) -> String {
    if fraction.is_empty() { whole } else { format!("{whole}.{fraction}") }
}

fn fixed(value: f64, digits: usize) -> String {
    let exact = digits.min(EXACT_DIGITS);
    format!("{value:.exact$}") + &"0".repeat(digits - exact)
}

/// The mantissa with `digits` after its point, and the exponent.
fn split_exponent(value: f64, digits: usize) -> (String, i32) {
    let exact = digits.min(EXACT_DIGITS);
    let text = format!("{value:.exact$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned() + &"0".repeat(digits - exact), exponent.parse().unwrap_or(0))
}

/// As C's `%e`.
fn scientific(value: f64, digits: usize) -> String {
    let (mantissa, exponent) = split_exponent(value, digits);
    format!("{mantissa}e{exponent:+03}")
}

/// As C's `%g`: so many significant digits, with an exponent only for the very large or small.
fn general(value: f64, digits: usize) -> String {
    fn trimmed(text: &str) -> &str {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
    }
    let (mantissa, exponent) = split_exponent(value, digits - 1);
    if (-4..digits as i32).contains(&exponent) {
        trimmed(&fixed(value, (digits as i32 - 1 - exponent) as usize)).to_owned()
    } else {
        format!("{}e{exponent:+03}", trimmed(&mantissa))
    }
}

/// Puts a point before the last `places` digits, and perhaps commas among the others.
fn scaled(digits: &str, places: usize, with_commas: bool) -> String {
    let padded = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (whole, fraction) = padded.split_at(padded.len() - places);
    join_fraction(if with_commas { grouped(whole, 3, ',') } else { whole.to_owned() }, fraction)
}

fn grouped(digits: &str, size: usize, separator: char) -> String {
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(size) {
            text.push(separator);
        }
        text.push(digit);
    }
    text
}
