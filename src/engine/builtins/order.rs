//! Evaluating and comparing numbers, and the standard order of terms.

use std::cmp::Ordering;

use super::{Builtin, Outcome, det};
use crate::engine::machine::code::Comparison;
use crate::engine::{Machine, Stop};
use crate::program::Nature::{Pure, Test};
use crate::term::Cell;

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
];

fn numeric(m: &mut Machine, args: &[Cell], test: Comparison) -> Outcome {
    Ok(test.holds(m.compare_values(args[0], args[1])?))
}

fn order(m: &mut Machine, a: Cell, b: Cell) -> Result<Ordering, Stop> {
    m.terms.compare(a, b).map_err(|_| m.terms.cyclic_error().into())
}
