//! The propagator of `Z #= X op Y`, for an operation that is not linear.
//!
//! Its arguments are the operation, `X`, `Y` and `Z`. It narrows `Z` to what the operands can give,
//! and then the operands to what can give `Z`. Once they are fixed it computes the value, so it
//! is right however little it narrows.

use super::domain::Domain;
use super::int::Int::{self, Small, Sup};
use super::int::{ONE, ZERO};
use super::linear;
use super::network::{Failure, Network, Step};
use super::operation::{NAMES, Operation, Range, corners, hull, magnitude, signed_parts};
use super::propagator::{Kind, Propagator};
use super::sum::{Linear, Relation, Sum};
use super::variable::{Event, Var};
use crate::term::{Cell, Heap};

pub fn post(net: &mut Network, operation: Operation, vars @ [x, y, z]: [Var; 3]) -> Step {
    if operation == Operation::Times && x == y {
        let two = Var::constant(net.terms, &Small(2));
        return post(net, Operation::Power, [x, two, z]);
    }
    if operation.divides() {
        net.remove(y, 0)?;
    }
    let event = if operation == Operation::Abs { Event::Domain } else { Event::Bounds };
    let args = [Cell::count(operation as usize), x.cell(), y.cell(), z.cell()];
    net.start(Kind::Function, &args, event, vars.into_iter().skip(2 - operation.arity()));
    Ok(())
}

pub fn read(heap: &Heap, propagator: Propagator) -> (Operation, [Var; 3]) {
    (NAMES[propagator.arg(heap, 0).address()].1, [1, 2, 3].map(|it| propagator.var(heap, it)))
}

pub fn run(net: &mut Network, propagator: Propagator) -> Step {
    let (operation, vars @ [x, y, z]) = read(&net.terms.heap, propagator);
    match (operation, x.value(net.terms), y.value(net.terms)) {
        (_, Some(a), Some(b)) => {
            net.kill(propagator)?;
            let value = operation.apply(net, &a, &b)?.ok_or(Failure)?;
            return net.within(z, &value, &value);
        }
        (Operation::Times, Some(factor), _) => return scale(net, propagator, &factor, y, z),
        (Operation::Times, _, Some(factor)) => return scale(net, propagator, &factor, x, z),
        (Operation::Power, _, Some(Small(1))) => return scale(net, propagator, &ONE, x, z),
        (Operation::Power, _, Some(Small(0))) | (Operation::Power, Some(Small(1)), _) => {
            net.kill(propagator)?;
            return net.fix(z, 1);
        }
        // Only the sign of `X` can be left open, so its domain says it all.
        (Operation::Abs, ..) | (Operation::Power, _, Some(Small(2..)))
            if z.is_fixed(&net.terms.heap) && is_known_but_for_sign(net, x) =>
        {
            net.kill(propagator)?;
            let (exponent, mut fitting) = (y.bounds(net.terms).0, Vec::new());
            for value in x.domain(net.terms).values() {
                let fits = operation.apply(net, &value, &exponent)? == z.value(net.terms);
                fitting.extend(fits.then_some(value));
            }
            return net.restrict(x, &Domain::of_values(fitting));
        }
        _ => {}
    }
    let (low, high) = operation.image(&x.bounds(net.terms), &y.bounds(net.terms));
    net.within(z, &low, &high)?;
    match operation {
        Operation::Times => factor(net, x, y, z).and_then(|()| factor(net, y, x, z)),
        Operation::Power => power(net, vars),
        Operation::Quotient | Operation::Div => dividend(net, operation, vars),
        Operation::Mod | Operation::Rem => remainder(net, operation, vars),
        Operation::Min => extreme(net, propagator, &Small(-1), vars),
        Operation::Max => extreme(net, propagator, &ONE, vars),
        Operation::Abs => {
            net.restrict(z, &x.domain(net.terms).magnitudes())?;
            either_sign(net, x, &z.domain(net.terms))
        }
        _ => Ok(()),
    }
}

fn is_known_but_for_sign(net: &Network, var: Var) -> bool {
    var.domain(net.terms).magnitudes().value().is_some()
}

/// The constraint has become `Z #= Factor * X`.
fn scale(net: &mut Network, propagator: Propagator, factor: &Int, x: Var, z: Var) -> Step {
    net.kill(propagator)?;
    linear::post(net, Linear::new(Sum::from(x).times(factor).minus(z), Relation::Equal))
}

fn either_sign(net: &mut Network, var: Var, magnitudes: &Domain) -> Step {
    net.restrict(var, &magnitudes.union(&magnitudes.negated()))
}

/// Narrows `X` in `X * Y #= Z`.
fn factor(net: &mut Network, x: Var, y: Var, z: Var) -> Step {
    if !z.has(net.terms, &ZERO) {
        net.remove(x, 0)?;
    } else if y.has(net.terms, &ZERO) {
        return Ok(());
    }
    let product = z.bounds(net.terms);
    let quotients = |y: Range| {
        (corners(&product, &y, Int::div_ceil).0, corners(&product, &y, Int::div_floor).1)
    };
    let (low, high) = hull(signed_parts(&y.bounds(net.terms)).map(quotients));
    net.within(x, &low, &high)
}

fn power(net: &mut Network, [x, y, z]: [Var; 3]) -> Step {
    if !x.has(net.terms, &ONE) && !x.has(net.terms, &Small(-1)) {
        net.at_least(y, &ZERO)?;
    }
    let [base, exponent, result] = [x, y, z].map(|var| var.bounds(net.terms));
    let (base_size, result_size) = (magnitude(&base), magnitude(&result));
    if base_size.0 > ONE {
        let least = result_size.0.previous().log_floor(&base_size.1);
        let least = if base_size.1 == Sup { ZERO } else { least.next() };
        net.within(y, &least, &result_size.1.log_floor(&base_size.0))?;
    }
    if exponent.1.is_negative() {
        return either_sign(net, x, &Domain::only(ONE));
    }
    let degree = exponent.0.small().and_then(|it| u32::try_from(it).ok()).filter(|&it| it > 0);
    let Some(degree) = degree else { return Ok(()) };
    if exponent.0 == exponent.1 && degree % 2 == 1 {
        return net.within(x, &result.0.root_ceil(degree), &result.1.root_floor(degree));
    }
    let is_exact = exponent.0 == exponent.1 && result_size.0.is_positive();
    let least = if is_exact { result_size.0.root_ceil(degree) } else { ZERO };
    either_sign(net, x, &Domain::between(least, result_size.1.root_floor(degree)))
}

/// Narrows `X` in `X // Y #= Z` or `X div Y #= Z`. It is `Z * Y` and a remainder.
fn dividend(net: &mut Network, operation: Operation, [x, y, z]: [Var; 3]) -> Step {
    let (divisor, quotient) = (y.bounds(net.terms), z.bounds(net.terms));
    let (low, high) = corners(&divisor, &quotient, |a, b| a * b);
    let most = magnitude(&divisor).1.previous();
    // The remainder has the sign of the divisor under `div`, and of the dividend under `//`.
    let (may_be_below, may_be_above) = match operation {
        Operation::Div => (divisor.0.is_negative(), divisor.1.is_positive()),
        _ => (!low.is_positive(), !high.is_negative()),
    };
    let low = if may_be_below { &low - &most } else { low };
    net.within(x, &low, &if may_be_above { &high + &most } else { high })
}

fn remainder(net: &mut Network, operation: Operation, [x, y, z]: [Var; 3]) -> Step {
    let (low, high) = z.bounds(net.terms);
    // A remainder is smaller than the divisor. Its sign is the divisor's or the dividend's.
    let least = magnitude(&(low.clone(), high.clone())).0;
    if least.is_positive() {
        either_sign(net, y, &Domain::between(least.next(), Sup))?;
        let signed = if operation == Operation::Mod { y } else { x };
        if low.is_positive() { net.at_least(signed, &low)? } else { net.at_most(signed, &high)? }
    }
    let (min, max) = x.bounds(net.terms);
    let is_modulo = |divisor: &Int| {
        divisor.is_positive() && (operation == Operation::Mod || !min.is_negative())
    };
    let Some(divisor) = y.value(net.terms).filter(is_modulo) else { return Ok(()) };
    // Each bound moves inwards, to the nearest value whose remainder is within the bounds of `Z`.
    let split = |bound: &Int| (bound - &bound.modulo(&divisor), bound.modulo(&divisor));
    if min.is_finite() {
        let (multiple, rest) = split(&min);
        let rest = if rest > high { &divisor + &low } else { rest.max(low.clone()) };
        net.at_least(x, &(&multiple + &rest))?;
    }
    if max.is_finite() {
        let (multiple, rest) = split(&max);
        let rest = if rest < low { &high - &divisor } else { rest.min(high) };
        net.at_most(x, &(&multiple + &rest))?;
    }
    if min.is_finite() && max.is_finite() && split(&min).0 == split(&max).0 {
        net.restrict(z, &x.domain(net.terms).image(&ONE, &-&split(&min).0))?;
    }
    Ok(())
}

/// `Z #= max(X, Y)` if `sign` is 1. A minimum is the same with every number negated.
fn extreme(net: &mut Network, propagator: Propagator, sign: &Int, [x, y, z]: [Var; 3]) -> Step {
    let signed = |(low, high): Range| if *sign == ONE { (low, high) } else { (-&high, -&low) };
    let result = signed(z.bounds(net.terms));
    let (low, high) = signed((Int::Inf, result.1));
    net.within(x, &low, &high)?;
    net.within(y, &low, &high)?;
    for (loser, winner) in [(x, y), (y, x)] {
        let most = signed(loser.bounds(net.terms)).1;
        if x == y || most < result.0 || most <= signed(winner.bounds(net.terms)).0 {
            net.kill(propagator)?;
            return net.equate(winner, z);
        }
    }
    Ok(())
}
