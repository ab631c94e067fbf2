//! How the arguments of a predicate change over some of its goals, the oldest first.

use crate::explain::abbreviation::size_within;
use crate::machine::Machine;
use crate::tabling::Key;

#[derive(Clone, Copy, PartialEq)]
pub enum Trend {
    Steady,
    /// A term gets larger.
    Grows,
    /// A number goes one way all the time.
    Rises,
    Falls,
}

/// The trend of one argument of some `goals`, which are given by their arguments.
pub fn trend(m: &Machine, goals: &[Key], place: usize) -> Trend {
    let [first, .., last] = goals else { return Trend::Steady };
    let numbers: Option<Vec<_>> = goals.iter().map(|it| m.terms.as_number(it[place])).collect();
    if let Some(numbers) = numbers {
        let orders = || numbers.windows(2).map(|pair| pair[0].compare(&pair[1]));
        return if orders().all(|order| order.is_some_and(|it| it.is_lt())) {
            Trend::Rises
        } else if orders().all(|order| order.is_some_and(|it| it.is_gt())) {
            Trend::Falls
        } else {
            Trend::Steady
        };
    }
    let [first, last] = [first, last].map(|goal| size_within(&m.terms, goal[place], 1 << 16));
    if last > first + 4 { Trend::Grows } else { Trend::Steady }
}
