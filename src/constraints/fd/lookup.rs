//! The propagators of `element/3` and `tuples_in/2`. Both leave only values that have support.

use smallvec::SmallVec;

use super::domain::Domain;
use super::int::Int::{self, Small};
use super::network::{Network, Step};
use super::propagator::{Kind, Propagator};
use super::variable::{Event, Var};
use crate::term::{Cell, Terms};

/// The variables, which are also the arguments, are the index, the value and the items.
pub fn post_element(net: &mut Network, vars: &[Var]) -> Step {
    net.clip(vars[0], 1, vars.len() as i64 - 2)?;
    let args: Vec<Cell> = vars.iter().map(|var| var.cell()).collect();
    net.start(Kind::Element, &args, Event::Domain, vars.iter().copied());
    Ok(())
}

pub fn run_element(net: &mut Network, propagator: Propagator) -> Step {
    let heap = &net.terms.heap;
    let (index, value) = (propagator.var(heap, 0), propagator.var(heap, 1));
    let item = |place: i64| propagator.var(heap, 1 + place as usize);
    if let Some(place) = index.small_value(heap) {
        let item = item(place);
        net.kill(propagator)?;
        return net.equate(item, value);
    }
    let (places, wanted, word) =
        (index.domain(net.terms), value.domain(net.terms), value.word(heap));
    // What the items can give: as bits if the value's domain is a word, and else as intervals.
    let (mut bits, mut intervals) = (0, Vec::new());
    let mut hopeless = SmallVec::<[Int; 8]>::new();
    for place in places.values().filter_map(|place| place.small()) {
        let item = item(place);
        let is_possible = if let Some(((base, wanted), bounds)) = word.zip(item.small_bounds(heap))
        {
            let common = item.window(heap, base, bounds) & wanted;
            bits |= common;
            common != 0
        } else {
            let common = item.domain(net.terms).intersection(&wanted);
            intervals.extend_from_slice(common.intervals());
            !common.is_empty()
        };
        hopeless.extend((!is_possible).then_some(Small(place)));
    }
    net.terms.work += propagator.args(heap).len() as u64;
    match word {
        Some(word) if intervals.is_empty() => net.keep(value, word, bits)?,
        _ => {
            let base = word.map_or(0, |(base, _)| base);
            let ones = (0..64).filter(|bit| bits >> bit & 1 == 1).map(|bit| Small(base + bit));
            intervals.extend(ones.map(|one| (one.clone(), one)));
            net.restrict(value, &intervals.into_iter().collect())?;
        }
    }
    if hopeless.is_empty() {
        return Ok(());
    }
    net.restrict(index, &Domain::of_values(hopeless).complement())
}

/// The arguments are the list of the rows that are still possible, and then the variables. A row
/// is a list with an integer for each variable.
pub fn post_tuples(net: &mut Network, vars: &[Var], rows: &[Cell]) -> Step {
    let rows = net.terms.list(rows);
    let args: Vec<Cell> = [rows].into_iter().chain(vars.iter().map(|var| var.cell())).collect();
    net.start(Kind::Tuples, &args, Event::Domain, vars.iter().copied());
    Ok(())
}

pub fn rows(terms: &Terms, propagator: Propagator) -> Vec<Cell> {
    terms.list_items(propagator.arg(&terms.heap, 0)).0
}

pub fn row_values(terms: &Terms, row: Cell) -> SmallVec<[Int; 8]> {
    let mut values = SmallVec::new();
    terms.walk_list(row, |item| values.extend(Int::of(terms, item)));
    values
}

pub fn run_tuples(net: &mut Network, propagator: Propagator) -> Step {
    let (vars, mut rows) = (propagator.vars(&net.terms.heap, 1), rows(net.terms, propagator));
    let (before, mut columns) = (rows.len(), vec![Vec::new(); vars.len()]);
    net.terms.work += (before * vars.len()) as u64;
    rows.retain(|&row| {
        let values = row_values(net.terms, row);
        let fits = vars.iter().zip(&values).all(|(var, value)| var.has(net.terms, value));
        if fits {
            columns.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
        }
        fits
    });
    super::network::require(!rows.is_empty())?;
    if rows.len() == 1 || vars.iter().filter(|var| !var.is_fixed(&net.terms.heap)).count() <= 1 {
        net.kill(propagator)?;
    } else if rows.len() < before {
        let rows = net.terms.list(&rows);
        propagator.set_arg(&mut net.terms.heap, 0, rows);
    }
    let mut supports = vars.iter().zip(columns);
    supports.try_for_each(|(&var, column)| net.restrict(var, &Domain::of_values(column)))
}
