//! The propagators of linear constraints.
//!
//! Their arguments are the relation, the truth or `[]`, the constant, and then each coefficient
//! followed by its variable. No variable is there twice.
//!
//! They reason on bounds. In `X + Y + Z #= 10`, if the least values add up to 7, then no variable
//! can rise more than 3 above its own. An equation that is left with two variables, such as
//! `X #= Y + 3`, passes on gaps as well. A disequation waits until one variable is left.
//!
//! Each works in machine integers, and turns to [`run_in_full`] if those would not do.

use smallvec::SmallVec;

use super::int::Int::{self, Small};
use super::int::{ONE, ZERO};
use super::member;
use super::network::{Network, Step, require};
use super::propagator::{Kind, Propagator};
use super::sum::{Linear, Relation, Sum};
use super::variable::{Event, Var, WORD, read_bound};
use crate::term::{Cell, Heap, Terms};

const RELATION: usize = 0;
const TRUTH: usize = 1;
const CONSTANT: usize = 2;
const PARTS: usize = 3;

pub fn post(net: &mut Network, linear: Linear) -> Step {
    let linear = linear.tidy(net.terms);
    if let Some((var, set)) = linear.as_unary() {
        return member::post(net, var, &set, linear.truth);
    }
    let Linear { sum, relation, truth } = &linear;
    let (kind, event) = match (sum.parts.as_slice(), relation, truth) {
        ([], ..) => return conclude(net, *truth, relation.domain().contains(&sum.constant)),
        ([(a, x), (b, y)], Relation::Equal, None) if *a == -b && sum.constant == ZERO => {
            return net.equate(*x, *y);
        }
        ([(a, _), (b, _)], Relation::Equal, None) if is_line(a, b, &sum.constant) => {
            (Kind::Line, Event::Domain)
        }
        ([(a, _), (b, _)], Relation::Unequal, None) if *a == -b => (Kind::Apart, Event::Value),
        (_, Relation::Unequal, None) => (Kind::Linear, Event::Value),
        (_, Relation::Equal | Relation::Unequal, Some(_)) => (Kind::Linear, Event::Domain),
        _ => (Kind::Linear, Event::Bounds),
    };
    // The quick forms have a variable with the coefficient 1 first.
    let mut sum = linear.sum.clone();
    if kind != Kind::Linear {
        sum.parts.sort_by_key(|(coefficient, _)| !coefficient.is_unit());
        sum = if sum.parts[0].0 == ONE { sum } else { sum.negated() };
    }
    let mut args = SmallVec::<[Cell; 16]>::new();
    let truth_cell = truth.map_or(Cell::NIL, Var::cell);
    args.extend([Cell::count(*relation as usize), truth_cell, sum.constant.to_term(net.terms)]);
    for (coefficient, var) in &sum.parts {
        args.extend([coefficient.to_term(net.terms), var.cell()]);
    }
    net.start(kind, &args, event, sum.vars().chain(*truth));
    Ok(())
}

fn is_line(a: &Int, b: &Int, constant: &Int) -> bool {
    a.is_unit() && b.is_unit() || (a.is_unit() || b.is_unit()) && *constant == ZERO
}

/// A constraint has turned out to hold, or not to.
#[inline]
fn conclude(net: &mut Network, truth: Option<Var>, holds: bool) -> Step {
    truth.map_or(require(holds), |truth| net.fix(truth, holds.into()))
}

pub fn read(terms: &Terms, propagator: Propagator) -> Linear {
    let args = propagator.args(&terms.heap);
    let parts = args[PARTS..].as_chunks::<2>().0.iter();
    let parts = parts.map(|&[factor, var]| (read_bound(terms, factor), Var::at(var))).collect();
    let sum = Sum { parts, constant: read_bound(terms, args[CONSTANT]) };
    Linear { sum, relation: Relation::ALL[args[RELATION].address()], truth: truth(args) }
}

#[inline(always)]
fn truth(args: &[Cell]) -> Option<Var> {
    (args[TRUTH] != Cell::NIL).then(|| Var::at(args[TRUTH]))
}

/// `X - Y + C #\= 0`, one of whose variables is `fixed` to `value`.
#[inline(always)]
pub fn keep_apart(net: &mut Network, propagator: Propagator, fixed: Var, value: i64) -> Step {
    let heap = &net.terms.heap;
    let (y, x) = (propagator.var(heap, PARTS + 3), propagator.var(heap, PARTS + 1));
    match propagator.arg(heap, CONSTANT).as_small_int() {
        Some(constant) if fixed == x => net.remove(y, value + constant),
        Some(constant) => net.remove(x, value - constant),
        None => run_in_full(net, propagator),
    }
}

/// `X + A*Y + C #= 0`.
pub fn run_line(net: &mut Network, propagator: Propagator) -> Step {
    let heap = &net.terms.heap;
    let (x, y) = (propagator.var(heap, PARTS + 1), propagator.var(heap, PARTS + 3));
    let [constant, factor] = [CONSTANT, PARTS + 2].map(|index| propagator.arg(heap, index));
    if let (Some(constant), Some(factor @ (1 | -1)), Some(x_word), Some((y_min, y_bits))) =
        (constant.as_small_int(), factor.as_small_int(), x.word(heap), y.word(heap))
    {
        // The word for `-A*Y - C` is that of `Y`, and is back to front if `A` is 1.
        let last = y_bits.ilog2();
        let turn = |bits: u64| if factor == 1 { bits.reverse_bits() >> (63 - last) } else { bits };
        let base = if factor == 1 { -(y_min + i64::from(last)) } else { y_min } - constant;
        let shift = base - x_word.0;
        require(shift.abs() < WORD)?;
        let slide = |bits: u64, by: i64| if by >= 0 { bits << by } else { bits >> -by };
        let common = x_word.1 & slide(turn(y_bits), shift);
        // One run is enough, so it need not wake itself.
        let is_claimed = propagator.claim(&mut net.terms.heap);
        let step = net.keep(x, x_word, common);
        let step = step.and_then(|()| net.keep(y, (y_min, y_bits), turn(slide(common, -shift))));
        if is_claimed {
            propagator.release(&mut net.terms.heap);
        }
        return step;
    }
    let (factor, offset) = (-&read_bound(net.terms, factor), -&read_bound(net.terms, constant));
    net.restrict(y, &x.domain(net.terms).preimage(&factor, &offset))?;
    net.restrict(x, &y.domain(net.terms).image(&factor, &offset))
}

/// What one pass over a sum finds.
struct Survey {
    /// The constant, with the fixed variables added in.
    constant: i64,
    low: i64,
    high: i64,
    /// The most that any one part can vary.
    widest: i64,
    /// How many variables are not fixed, and the places of the last two of them.
    open: usize,
    last: [usize; 2],
}

/// There is none if a number is too large.
#[inline(always)]
fn survey(heap: &Heap, args: &[Cell]) -> Option<Survey> {
    let mut constant = args[CONSTANT].as_small_int()?;
    let (mut low, mut width, mut widest, mut open, mut last) = (0_i64, 0_i64, 0, 0, [0; 2]);
    for (place, &[factor, var]) in args[PARTS..].as_chunks::<2>().0.iter().enumerate() {
        let (factor, (min, max)) = (factor.as_small_int()?, Var::at(var).small_bounds(heap)?);
        if min == max {
            constant = constant.checked_add(factor.checked_mul(min)?)?;
        } else {
            let span = factor.abs().checked_mul(max - min)?;
            low = low.checked_add(factor.checked_mul(if factor > 0 { min } else { max })?)?;
            (width, widest) = (width.checked_add(span)?, widest.max(span));
            (open, last) = (open + 1, [last[1], place]);
        }
    }
    let low = low.checked_add(constant).filter(|&low| low != i64::MIN)?;
    Some(Survey { constant, low, high: low.checked_add(width)?, widest, open, last })
}

/// A part of a sum that has been surveyed.
#[inline(always)]
fn part(heap: &Heap, propagator: Propagator, place: usize) -> (i64, Var) {
    let var = propagator.var(heap, PARTS + 2 * place + 1);
    (propagator.arg(heap, PARTS + 2 * place).as_small_int().unwrap_or(1), var)
}

pub fn run(net: &mut Network, propagator: Propagator) -> Step {
    let heap = &net.terms.heap;
    let args = propagator.args(heap);
    let Some(survey) = survey(heap, args) else { return run_in_full(net, propagator) };
    let (mut relation, mut truth) = (Relation::ALL[args[RELATION].address() & 3], truth(args));
    let (is_reified, length) = (truth.is_some(), (args.len() - PARTS) / 2);
    if let Some(value) = truth.and_then(|truth| truth.small_value(heap)) {
        (relation, truth) = (if value == 0 { relation.negated() } else { relation }, None);
    }
    if let Some(holds) = relation.verdict(&survey.low, &survey.high, &0) {
        net.kill(propagator)?;
        return conclude(net, truth, holds);
    }
    let [(a, _), (b, y)] = survey.last.map(|place| part(heap, propagator, place));
    net.terms.work += length as u64;
    let (rise, fall) = match relation {
        Relation::Equal | Relation::Unequal
            if survey.open == 1 && (truth.is_some() || relation == Relation::Unequal) =>
        {
            let root = -(i128::from(survey.constant) / i128::from(b)) as i64;
            let may_be_zero = i128::from(root) * i128::from(b) == -i128::from(survey.constant)
                && y.has(net.terms, &Small(root));
            return match truth {
                Some(_) if may_be_zero => Ok(()),
                None if may_be_zero => net.kill(propagator).and_then(|()| net.remove(y, root)),
                _ => {
                    net.kill(propagator)?;
                    conclude(net, truth, relation == Relation::Unequal)
                }
            };
        }
        _ if truth.is_some() => return Ok(()),
        Relation::Unequal => return Ok(()),
        Relation::Equal if survey.open == 2 && a.abs() == 1 && b.abs() == 1 => {
            return pass_to_line(net, propagator, &survey);
        }
        Relation::Equal if is_reified && survey.open > 1 => return post_again(net, propagator),
        Relation::Equal => (-survey.low, survey.high),
        Relation::AtMost => (-survey.low, i64::MAX),
        Relation::Above => (i64::MAX, survey.high - 1),
    };
    if survey.widest <= rise.min(fall) {
        return Ok(());
    }
    // It does not wake itself, but asks for another run if that may find more.
    let is_claimed = propagator.claim(&mut net.terms.heap);
    let is_finished = narrow(net, propagator, length, rise, fall);
    if is_claimed {
        propagator.release(&mut net.terms.heap);
    }
    if !is_finished? && relation == Relation::Equal {
        net.schedule(propagator);
    }
    Ok(())
}

/// The sum may be at most `rise` above its least value, and at most `fall` below its greatest. So
/// may each part. False if a bound has moved further than that, or a variable has been fixed.
#[inline(always)]
fn narrow(net: &mut Network, sum: Propagator, length: usize, rise: i64, fall: i64) -> Step<bool> {
    let (mut is_finished, slack) = (true, rise.min(fall));
    for place in 0..length {
        let (factor, var) = part(&net.terms.heap, sum, place);
        let Some((min, max)) = var.small_bounds(&net.terms.heap) else { continue };
        if factor.abs() * (max - min) <= slack {
            continue;
        }
        let (up, down) = if factor > 0 { (rise, fall) } else { (fall, rise) };
        let reach = |room: i64| if factor.abs() == 1 { room } else { room / factor.abs() };
        let (from, to) = (max - reach(down).min(max - min), min + reach(up).min(max - min));
        net.clip(var, from, to)?;
        is_finished &=
            factor.abs() == 1 && from < to && var.small_bounds(&net.terms.heap) == Some((from, to));
    }
    Ok(is_finished)
}

/// Hands an equation with two variables left, each with a coefficient of 1 or -1, to a `Line`.
fn pass_to_line(net: &mut Network, propagator: Propagator, survey: &Survey) -> Step {
    let [(a, x), (b, y)] = survey.last.map(|place| part(&net.terms.heap, propagator, place));
    let constant = survey.constant.checked_mul(a).and_then(Cell::small_int);
    let (Some(constant), Some(factor)) = (constant, Cell::small_int(a * b)) else {
        return post_again(net, propagator);
    };
    net.kill(propagator)?;
    if a != b && survey.constant == 0 {
        return net.equate(x, y);
    }
    let equal = Cell::count(Relation::Equal as usize);
    let args = [equal, Cell::NIL, constant, Cell::count(1), x.cell(), factor, y.cell()];
    net.start(Kind::Line, &args, Event::Domain, [x, y]);
    Ok(())
}

/// Replaces a propagator whose constraint has become one of a simpler kind.
fn post_again(net: &mut Network, propagator: Propagator) -> Step {
    net.kill(propagator)?;
    post(net, read(net.terms, propagator))
}

/// The same reasoning as [`run`], for bounds that are huge or infinite.
#[cold]
pub fn run_in_full(net: &mut Network, propagator: Propagator) -> Step {
    let written = read(net.terms, propagator);
    let was_reified = written.truth.is_some();
    let Linear { sum, relation, truth } = written.tidy(net.terms);
    net.terms.work += sum.parts.len() as u64;
    let is_simpler = match sum.parts.as_slice() {
        [] | [_] => true,
        [(a, _), (b, _)] if a.is_unit() && b.is_unit() && relation == Relation::Equal => {
            truth.is_none()
        }
        _ => was_reified && truth.is_none(),
    };
    if is_simpler {
        return post_again(net, propagator);
    }
    let (low, high) = sum.range(|var| var.bounds(net.terms));
    if let Some(holds) = relation.verdict(&low, &high, &ZERO) {
        net.kill(propagator)?;
        return conclude(net, truth, holds);
    }
    if truth.is_none() && relation != Relation::Unequal {
        keep_at_most_zero(net, &sum)?;
        if relation == Relation::Equal {
            keep_at_most_zero(net, &sum.negated())?;
        }
    }
    Ok(())
}

/// Each part can be no more than the least values of the others leave room for.
fn keep_at_most_zero(net: &mut Network, sum: &Sum) -> Step {
    let lows: SmallVec<[Int; 4]> = sum.ranges(|var| var.bounds(net.terms)).map(|it| it.0).collect();
    let infinite = lows.iter().filter(|low| !low.is_finite()).count();
    let finite = lows.iter().filter(|low| low.is_finite());
    let total = finite.fold(sum.constant.clone(), |total, low| &total + low);
    for ((factor, var), low) in sum.parts.iter().zip(&lows) {
        let room = match infinite {
            0 => low - &total,
            1 if !low.is_finite() => -&total,
            _ => continue,
        };
        if factor.is_positive() {
            net.at_most(*var, &room.div_floor(factor))?;
        } else {
            net.at_least(*var, &room.div_ceil(factor))?;
        }
    }
    Ok(())
}
