//! Evaluating and comparing numbers, and the standard order of terms.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};

use super::args;
use crate::machine::builtin::{Builtin, Outcome, det, on_terms};
use crate::machine::code::Comparison;
use crate::machine::{Call, Stop};
use crate::program::Nature::{Pure, Test};
use crate::term::{Atom, Cell, Formal, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("is", 2, Pure, |call, a| {
        let value = call.evaluate(a[1])?;
        let value = call.terms.number_term(&value);
        Ok(call.terms.unify(a[0], value))
    }),
    det("<", 2, Test, |call, a| numeric(call, a, Comparison::Less)),
    det("=<", 2, Test, |call, a| numeric(call, a, Comparison::AtMost)),
    det("=:=", 2, Test, |call, a| numeric(call, a, Comparison::Equal)),
    det("=\\=", 2, Test, |call, a| numeric(call, a, Comparison::Unequal)),
    det(">=", 2, Test, |call, a| numeric(call, a, Comparison::AtLeast)),
    det(">", 2, Test, |call, a| numeric(call, a, Comparison::Greater)),
    on_terms("==", 2, Test, |terms, a| Ok(order(terms, a[0], a[1])?.is_eq())),
    on_terms("\\==", 2, Test, |terms, a| Ok(order(terms, a[0], a[1])?.is_ne())),
    on_terms("@<", 2, Test, |terms, a| Ok(order(terms, a[0], a[1])?.is_lt())),
    on_terms("@=<", 2, Test, |terms, a| Ok(order(terms, a[0], a[1])?.is_le())),
    on_terms("@>=", 2, Test, |terms, a| Ok(order(terms, a[0], a[1])?.is_ge())),
    on_terms("@>", 2, Test, |terms, a| Ok(order(terms, a[0], a[1])?.is_gt())),
    on_terms("compare", 3, Pure, compare),
    on_terms("succ", 2, Pure, succ),
    on_terms("plus", 3, Pure, plus),
];

fn numeric(call: &mut Call, args: &[Cell], test: Comparison) -> Outcome {
    Ok(test.holds(call.evaluate(args[0])?.compare(&call.evaluate(args[1])?)))
}

pub fn order(terms: &mut Terms, a: Cell, b: Cell) -> Result<Ordering, Stop> {
    terms.compare(a, b).map_err(|_| terms.cyclic_error().into())
}

fn compare(terms: &mut Terms, args: &[Cell]) -> Outcome {
    const NAMES: &[(&str, Ordering)] =
        &[("<", Ordering::Less), ("=", Ordering::Equal), (">", Ordering::Greater)];
    let found = order(terms, args[1], args[2])?;
    if !terms.is_var(args[0]) {
        return Ok(args::choice(terms, args[0], "order", NAMES)? == found);
    }
    let name = [Atom::LESS, Atom::EQUALS, Atom::GREATER][(found as isize + 1) as usize];
    Ok(terms.unify(args[0], name.into()))
}

fn succ(terms: &mut Terms, args: &[Cell]) -> Outcome {
    // Counting loops should not pay for big integers.
    if let Some(small @ 0..) = terms.deref(args[0]).as_small_int()
        && terms.is_var(args[1])
    {
        let next = terms.int(small + 1);
        return Ok(terms.unify(args[1], next));
    }
    let mut given = |index: usize| args::optional(terms, args[index], natural);
    match (given(0)?, given(1)?) {
        (Some(before), _) => Ok(unify_integer(terms, args[1], before + 1)),
        (_, Some(after)) => {
            Ok(after.sign() == Sign::Plus && unify_integer(terms, args[0], after - 1))
        }
        _ => Err(terms.instantiation_error().into()),
    }
}

fn natural(terms: &mut Terms, term: Cell) -> Result<BigInt, Formal> {
    let value = Some(args::big_integer(terms, term)?).filter(|value| value.sign() != Sign::Minus);
    value.ok_or_else(|| terms.domain_error("not_less_than_zero", term))
}

fn plus(terms: &mut Terms, args: &[Cell]) -> Outcome {
    let mut given = |index: usize| args::optional(terms, args[index], args::big_integer);
    match (given(0)?, given(1)?, given(2)?) {
        (Some(a), Some(b), _) => Ok(unify_integer(terms, args[2], a + b)),
        (Some(a), _, Some(sum)) => Ok(unify_integer(terms, args[1], sum - a)),
        (_, Some(b), Some(sum)) => Ok(unify_integer(terms, args[0], sum - b)),
        _ => Err(terms.instantiation_error().into()),
    }
}

fn unify_integer(terms: &mut Terms, term: Cell, value: BigInt) -> bool {
    let value = terms.number_term(&value.into());
    terms.unify(term, value)
}
