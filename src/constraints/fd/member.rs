//! The propagator of `X in Set #<==> Truth`, which is any reified constraint on one variable.
//!
//! Its arguments are `X`, `Truth`, and the two ends of each interval of `Set`.

use smallvec::SmallVec;

use super::domain::Domain;
use super::int::ZERO;
use super::network::{Network, Step};
use super::propagator::{Kind, Propagator};
use super::variable::{Event, Var, bits_between, read_bound, write_bound};
use crate::term::{Cell, Terms};

/// With no `truth`, the variable must be in the set.
pub fn post(net: &mut Network, var: Var, set: &Domain, truth: Option<Var>) -> Step {
    let Some(truth) = truth else { return net.restrict(var, set) };
    let mut args = SmallVec::<[Cell; 6]>::from_slice(&[var.cell(), truth.cell()]);
    for (from, to) in set.intervals() {
        args.extend([from, to].map(|end| write_bound(net.terms, end)));
    }
    let is_half_line = matches!(set.intervals(), [(a, b)] if !a.is_finite() || !b.is_finite());
    let event = if is_half_line { Event::Bounds } else { Event::Domain };
    let propagator = net.start(Kind::Member, &args, event, [var]);
    net.subscribe(propagator, truth, Event::Bounds);
    Ok(())
}

/// The variable, the set and the truth.
pub fn read(terms: &Terms, propagator: Propagator) -> (Var, Domain, Var) {
    let args = propagator.args(&terms.heap);
    let ends = args[2..].as_chunks::<2>().0.iter();
    let set = ends.map(|&[from, to]| (read_bound(terms, from), read_bound(terms, to))).collect();
    (Var::at(args[0]), set, Var::at(args[1]))
}

#[inline]
pub fn run(net: &mut Network, propagator: Propagator) -> Step {
    let heap = &net.terms.heap;
    let args = propagator.args(heap);
    let (var, truth) = (Var::at(args[0]), Var::at(args[1]));
    let Some((base, bits)) = var.word(heap) else { return run_on_wide(net, propagator) };
    let end = |cell: Cell| {
        cell.as_small_int().unwrap_or_else(|| {
            if read_bound(net.terms, cell).is_negative() { i64::MIN / 2 } else { i64::MAX / 2 }
        })
    };
    let ends = args[2..].as_chunks::<2>().0.iter();
    let set = ends.fold(0, |set, &[from, to]| set | bits_between(base, end(from), end(to)));
    if let Some(value) = truth.small_value(heap) {
        net.kill(propagator)?;
        net.keep(var, (base, bits), if value == 0 { !set } else { set })
    } else if bits & set == 0 || bits & !set == 0 {
        net.kill(propagator)?;
        net.fix(truth, (bits & set != 0).into())
    } else {
        Ok(())
    }
}

fn run_on_wide(net: &mut Network, propagator: Propagator) -> Step {
    let (var, set, truth) = read(net.terms, propagator);
    if let Some(value) = truth.value(net.terms) {
        net.kill(propagator)?;
        return net.restrict(var, &if value == ZERO { set.complement() } else { set });
    }
    let domain = var.domain(net.terms);
    let may_hold = domain.meets(&set);
    if !may_hold || domain.is_subset(&set) {
        net.kill(propagator)?;
        net.fix(truth, may_hold.into())?;
    }
    Ok(())
}
