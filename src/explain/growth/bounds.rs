//! Which bound kept moving, in some keys or solutions that differ by their constraints.

use super::Growth;
use crate::constraints::{STORE, shown};
use crate::machine::Machine;
use crate::term::{Atom, Cell};

/// The examples of a growth, each joined by commas to its constraints.
pub fn with_constraints(m: &mut Machine, growth: &Growth) -> Vec<Cell> {
    let mut examples = growth.examples.clone();
    for (example, &list) in examples.iter_mut().zip(&growth.constraints) {
        let goals = m.terms.list_items(list).0.into_iter();
        let goals: Vec<Cell> = goals.map(|goal| shown(&m.terms, goal)).collect();
        if !goals.is_empty() {
            let goals = m.terms.conjunction(&goals);
            *example = m.terms.compound(Atom::COMMA, &[*example, goals]);
        }
    }
    examples
}

/// A sentence for each bound of an argument that goes one way through all the examples.
pub fn moving_bounds(m: &mut Machine, growth: &Growth) -> Vec<String> {
    let mut notes = Vec::new();
    for place in 0..m.program[growth.pred].functor.arity() {
        let examples = growth.examples.iter().zip(&growth.constraints);
        let ranges: Vec<[f64; 2]> =
            examples.map(|(&goal, &it)| range(m, goal, place, it)).collect();
        for (side, name) in ["lower", "upper"].into_iter().enumerate() {
            let bounds: Vec<f64> = ranges.iter().map(|range| range[side]).collect();
            let [first, .., last] = bounds[..] else { continue };
            let moves = |way| bounds.windows(2).all(|it| it[0].partial_cmp(&it[1]) == Some(way));
            let way = match first.partial_cmp(&last) {
                Some(way) if way.is_ne() && moves(way) => way,
                _ => continue,
            };
            let (number, way) = (place + 1, if way.is_lt() { "rising" } else { "falling" });
            notes.push(format!(
                "the {name} bound of argument {number} kept {way}, from {first} to {last}"
            ));
        }
    }
    notes
}

/// The least and the greatest value that a list of `constraints` allows an argument of `goal`.
fn range(m: &mut Machine, goal: Cell, place: usize, constraints: Cell) -> [f64; 2] {
    let arg = m.callee(goal).and_then(|(_, args)| Some(m.terms.deref(*args.get(place)?)));
    let goals = m.terms.list_items(constraints).0.into_iter();
    let ranges = goals.filter_map(|goal| STORE.range(&m.terms, goal));
    ranges
        .filter(|range| Some(range.variable) == arg)
        .fold([f64::NEG_INFINITY, f64::INFINITY], |[low, high], range| {
            [low.max(range.low), high.min(range.high)]
        })
}
