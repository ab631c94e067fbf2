//! Evaluating and comparing numbers, and the standard order of terms.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};

use super::{Builtin, Outcome, args, det};
use crate::machine::code::Comparison;
use crate::machine::{Machine, Stop};
use crate::program::Nature::{Pure, Test};
use crate::term::{Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("is", 2, Pure, |m, a| {
        let value = m.evaluate(a[1])?;
        let value = m.terms.number_term(&value);
        Ok(m.terms.unify(a[0], value))
    }),
    det("<", 2, Test, |m, a| numeric(m, a, Comparison::Less)),
    det("=<", 2, Test, |m, a| numeric(m, a, Comparison::AtMost)),
    det("=:=", 2, Test, |m, a| numeric(m, a, Comparison::Equal)),
    det("=\\=", 2, Test, |m, a| numeric(m, a, Comparison::Unequal)),
    det(">=", 2, Test, |m, a| numeric(m, a, Comparison::AtLeast)),
    det(">", 2, Test, |m, a| numeric(m, a, Comparison::Greater)),
    det("==", 2, Test, |m, a| Ok(order(m, a[0], a[1])?.is_eq())),
    det("\\==", 2, Test, |m, a| Ok(order(m, a[0], a[1])?.is_ne())),
    det("@<", 2, Test, |m, a| Ok(order(m, a[0], a[1])?.is_lt())),
    det("@=<", 2, Test, |m, a| Ok(order(m, a[0], a[1])?.is_le())),
    det("@>=", 2, Test, |m, a| Ok(order(m, a[0], a[1])?.is_ge())),
    det("@>", 2, Test, |m, a| Ok(order(m, a[0], a[1])?.is_gt())),
    det("compare", 3, Pure, compare),
    det("succ", 2, Pure, succ),
    det("plus", 3, Pure, plus),
];

fn numeric(m: &mut Machine, args: &[Cell], test: Comparison) -> Outcome {
    Ok(test.holds(m.compare_values(args[0], args[1])?))
}

pub fn order(m: &mut Machine, a: Cell, b: Cell) -> Result<Ordering, Stop> {
    m.terms.compare(a, b).map_err(|_| m.terms.cyclic_error().into())
}

fn compare(m: &mut Machine, args: &[Cell]) -> Outcome {
    const NAMES: &[(&str, Ordering)] =
        &[("<", Ordering::Less), ("=", Ordering::Equal), (">", Ordering::Greater)];
    let found = order(m, args[1], args[2])?;
    if !m.terms.is_var(args[0]) {
        return Ok(args::choice(&mut m.terms, args[0], "order", NAMES)? == found);
    }
    let name = m.terms.atom(NAMES[(found as isize + 1) as usize].0);
    Ok(m.terms.unify(args[0], name))
}

fn succ(m: &mut Machine, args: &[Cell]) -> Outcome {
    // Counting loops should not pay for big integers.
    if let Some(small @ 0..) = m.terms.deref(args[0]).as_small_int()
        && m.terms.is_var(args[1])
    {
        let next = m.terms.int(small + 1);
        return Ok(m.terms.unify(args[1], next));
    }
    let mut given = |index: usize| args::optional(&mut m.terms, args[index], natural);
    match (given(0)?, given(1)?) {
        (Some(before), _) => Ok(unify_integer(m, args[1], before + 1)),
        (_, Some(after)) => Ok(after.sign() == Sign::Plus && unify_integer(m, args[0], after - 1)),
        _ => Err(m.terms.instantiation_error().into()),
    }
}

fn natural(terms: &mut Terms, term: Cell) -> Result<BigInt, Formal> {
    let value = Some(args::big_integer(terms, term)?).filter(|value| value.sign() != Sign::Minus);
    value.ok_or_else(|| terms.domain_error("not_less_than_zero", term))
}

fn plus(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut given = |index: usize| args::optional(&mut m.terms, args[index], args::big_integer);
    match (given(0)?, given(1)?, given(2)?) {
        (Some(a), Some(b), _) => Ok(unify_integer(m, args[2], a + b)),
        (Some(a), _, Some(sum)) => Ok(unify_integer(m, args[1], sum - a)),
        (_, Some(b), Some(sum)) => Ok(unify_integer(m, args[0], sum - b)),
        _ => Err(m.terms.instantiation_error().into()),
    }
}

fn unify_integer(m: &mut Machine, term: Cell, value: BigInt) -> bool {
    let value = m.terms.number_term(&value.into());
    m.terms.unify(term, value)
}
