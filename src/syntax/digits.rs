//! The digits of an integer, found in steps so short that a limit can stop them.
//!
//! Recursion here halves a length at least every second level, so it is never deep.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed};

/// A number or a quotient of no more bits than this is dealt with at one go.
const SHORT: u64 = 1 << 13;
/// The digits in each of the pieces that a long number is cut into.
const PIECE: usize = 1 << 10;

/// `value` in `radix`, unless `go_on`, which is asked between steps, says no.
pub fn numeral(value: &BigInt, radix: u32, go_on: &mut dyn FnMut() -> bool) -> Option<String> {
    let digits = digits(value.magnitude(), radix, go_on)?;
    Some(if value.is_negative() { format!("-{digits}") } else { digits })
}

fn digits(value: &BigUint, radix: u32, go_on: &mut dyn FnMut() -> bool) -> Option<String> {
    if value.bits() <= SHORT || radix.is_power_of_two() {
        return Some(value.to_str_radix(radix));
    }
    // Each is the square of the one before, and the square of the last is above `value`.
    let mut powers = vec![BigUint::from(radix).pow(PIECE as u32)];
    while let Some(last) = powers.last().filter(|last| 2 * (last.bits() - 1) < value.bits()) {
        go_on().then_some(())?;
        powers.push(last * last);
    }
    let (mut text, mut todo) = (String::new(), vec![(value.clone(), powers.len())]);
    while let Some((part, level)) = todo.pop() {
        if let Some(lower) = level.checked_sub(1) {
            let (high, low) = divide(&part, &powers[lower], go_on)?;
            todo.extend([(low, lower), (high, lower)]);
        } else {
            text += &format!("{:0>PIECE$}", part.to_str_radix(radix));
        }
    }
    Some(text.trim_start_matches('0').to_owned())
}

/// The quotient and the remainder. No step is longer than one multiplication.
fn divide(a: &BigUint, b: &BigUint, go_on: &mut dyn FnMut() -> bool) -> Option<(BigUint, BigUint)> {
    const GUARD: u64 = 64;
    go_on().then_some(())?;
    let quotient_bits = a.bits().saturating_sub(b.bits());
    if quotient_bits <= SHORT {
        return Some(a.div_rem(b));
    }
    // The leading bits alone give the quotient, or one too many.
    if let excess @ 1.. = b.bits().saturating_sub(quotient_bits + GUARD) {
        let quotient = divide(&(a >> excess), &(b >> excess), go_on)?.0;
        let product = &quotient * b;
        return Some(if product > *a {
            (quotient - 1_u8, a + b - product)
        } else {
            (quotient, a - product)
        });
    }
    let half = quotient_bits / 2;
    let (high, rest) = divide(&(a >> half), b, go_on)?;
    let rest = (rest << half) | (a & ((BigUint::one() << half) - 1_u8));
    let (low, rest) = divide(&rest, b, go_on)?;
    Some(((high << half) + low, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_have_the_digits_that_the_library_gives() {
        for radix in [3, 10, 36] {
            for (base, exponent) in [(7_u8, 3000), (7, 60_001), (10, 1 << 15), (2, 100_000)] {
                let power = BigUint::from(base).pow(exponent);
                for value in [&power - 1_u8, &power + 1_u8, power] {
                    assert_eq!(
                        digits(&value, radix, &mut || true),
                        Some(value.to_str_radix(radix))
                    );
                }
            }
        }
        assert_eq!(digits(&BigUint::from(7_u8).pow(60_000), 10, &mut || false), None);
    }
}
