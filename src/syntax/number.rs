//! Numerals, read and written.

use num_bigint::{BigInt, BigUint};

use super::chars::{continues_word, is_layout, run_length};
use super::error::BadNumber;
use super::quoted::{Escape, read_escape};
use crate::term::{Number, Rational};

/// The number that the whole of `text` spells, with an optional sign.
pub fn read_number(text: &str) -> Option<Number> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (number, length) = scan_number(digits, text.starts_with('-'));
    number.ok().filter(|_| length == digits.len())
}

/// A numeral's value and its length in bytes.
type Scanned = (Result<Number, BadNumber>, usize);

/// Reads the numeral at the start of `text`, which is a digit.
#[inline]
pub(super) fn scan_number(text: &str, negative: bool) -> Scanned {
    let (number, length) = scan_unsigned(text);
    (if negative { number.map(negate) } else { number }, length)
}

fn negate(number: Number) -> Number {
    match number {
        Number::Int(value) => Number::Int(-value),
        Number::Big(value) => Number::from(-value),
        Number::Fraction(value) => Number::Fraction(-&value),
        Number::Float(value) if value.is_nan() => number,
        Number::Float(value) => Number::Float(-value),
    }
}

fn scan_unsigned(text: &str) -> Scanned {
    let whole = run_length(text, |c| c.is_ascii_digit());
    let prefixed =
        |radix| scan_integer(text, 2, radix).unwrap_or((Err(BadNumber::Malformed), whole + 1));
    let special = match (&text[..whole], text.as_bytes().get(whole)) {
        ("0", Some(b'\'')) => Some(scan_character(text)),
        ("0", Some(b'x')) => Some(prefixed(16)),
        ("0", Some(b'o')) => Some(prefixed(8)),
        ("0", Some(b'b')) => Some(prefixed(2)),
        (radix, Some(b'\'')) => {
            let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix));
            radix.and_then(|radix| scan_integer(text, whole + 1, radix))
        }
        (_, Some(b'.' | b'e' | b'E')) => scan_float(text, whole),
        _ => None,
    };
    special.unwrap_or_else(|| match scan_integer(text, 0, 10) {
        Some((Ok(top), end)) if text.as_bytes().get(end) == Some(&b'r') => {
            scan_fraction(text, top, end)
        }
        other => other.unwrap_or((Err(BadNumber::Malformed), whole)),
    })
}

/// `3r2`, if digits follow the `r` that comes after `numerator`, at `end`.
#[cold]
fn scan_fraction(text: &str, numerator: Number, end: usize) -> Scanned {
    let Some((Ok(denominator), end)) = scan_integer(text, end + 1, 10) else {
        return (Ok(numerator), end);
    };
    match numerator.to_big().zip(denominator.to_big()) {
        Some((top, bottom)) if bottom != BigInt::ZERO => {
            (Ok(Rational::new(top, bottom).into()), end)
        }
        _ => (Err(BadNumber::Malformed), end),
    }
}

/// `0'a`, `0'\n` or `0'''`.
fn scan_character(text: &str) -> Scanned {
    let rest = &text[2..];
    let (character, length) = match rest.chars().next() {
        Some('\\') => match read_escape(rest) {
            (Escape::Char(c), length) => (Some(c), length),
            (_, length) => (None, length),
        },
        Some('\'') if rest.starts_with("''") => (Some('\''), 2),
        other => (other, other.map_or(0, char::len_utf8)),
    };
    (character.map(|c| Number::Int(c as i64)).ok_or(BadNumber::Malformed), 2 + length)
}

/// The digits from `start` on, if there are any. They may be grouped: `1_000` or `1 000`.
#[inline]
fn scan_integer(text: &str, start: usize, radix: u32) -> Option<Scanned> {
    let is_digit = |c: char| c.is_digit(radix);
    let (mut next, mut end) = (start, None);
    while let length @ 1.. = run_length(&text[next..], is_digit) {
        next += length;
        end = Some(next);
        next += match text.as_bytes().get(next) {
            Some(b'_') => 1 + run_length(&text[next + 1..], is_layout),
            Some(b' ') if radix <= 10 => 1,
            _ => break,
        };
    }
    let end = end?;
    let digits = || text[start..end].chars().filter_map(|c| c.to_digit(radix));
    let small = digits()
        .try_fold(0_i64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()));
    let number = small.map(Number::Int).unwrap_or_else(|| {
        let digits: Vec<u8> = digits().map(|digit| digit as u8).collect();
        BigInt::from(big_value(&digits, radix)).into()
    });
    Some((Ok(number), end))
}

/// Converts by halves, since digit by digit takes quadratic time.
fn big_value(digits: &[u8], radix: u32) -> BigUint {
    const SHORT: usize = 2048;
    match u32::try_from(digits.len() / 2) {
        Ok(half) if digits.len() > SHORT && !radix.is_power_of_two() => {
            let (high, low) = digits.split_at(digits.len() - half as usize);
            big_value(high, radix) * BigUint::from(radix).pow(half) + big_value(low, radix)
        }
        _ => BigUint::from_radix_be(digits, radix).unwrap_or_default(),
    }
}

/// A float, if a fraction or an exponent follows the first `whole` digits.
fn scan_float(text: &str, whole: usize) -> Option<Scanned> {
    let digits_after = |at: usize, marks: &[&str]| {
        let rest = marks.iter().find_map(|mark| text[at..].strip_prefix(mark))?;
        let length = run_length(rest, |c| c.is_ascii_digit());
        (length > 0).then_some(text.len() - rest.len() + length)
    };
    let fraction = digits_after(whole, &["."]);
    let exponent = digits_after(fraction.unwrap_or(whole), &["e+", "e-", "e", "E+", "E-", "E"]);
    let end = exponent.or(fraction)?;
    let value: f64 = text[..end].parse().ok()?;
    let suffix = &text[end..end + run_length(&text[end..], continues_word)];
    Some(match suffix {
        "Inf" if value == 1.0 => (Ok(Number::Float(f64::INFINITY)), end + 3),
        "NaN" if 1.0 < value && value < 2.0 => (Ok(Number::Float(f64::NAN)), end + 3),
        _ if value.is_infinite() => (Err(BadNumber::Overflow), end),
        _ => (Ok(Number::Float(value)), end),
    })
}

/// The shortest text that reads back as `value`.
pub fn format_float(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".into();
    } else if value.is_infinite() {
        return format!("{}.0Inf", value.signum());
    }
    let is_moderate = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    let text = if is_moderate { format!("{value}") } else { format!("{value:e}") };
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, ""));
    let point = if digits.contains('.') { "" } else { ".0" };
    let mark = match exponent.chars().next() {
        None => "",
        Some('-') => "e",
        Some(_) => "e+",
    };
    format!("{digits}{point}{mark}{exponent}")
}
