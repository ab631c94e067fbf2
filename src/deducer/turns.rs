//! The order in which Prolog would take the literals of a derived clause.
//!
//! A body does not show that order, since each step puts its new literals in front. In
//! `once(colour(X)), dif(X, red)` the `dif/2` may be **asleep**, because a caller reached it
//! earlier, or its turn may be still to come. `once/1` must see it in the first case only. And a
//! literal that wakes runs before all the rest, wherever it stands.

use rustc_hash::FxHashMap;

use super::literal::Facts;
use crate::term::{Cell, Terms};

/// The literals of a body that do not take their turns from left to right. Mostly there are none.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Turns {
    /// The places of the sleepers, oldest first, and then of the literals that come next.
    first: Box<[u32]>,
    /// How many of those are sleepers.
    asleep: usize,
}

impl Turns {
    /// The turns of a body that has been examined.
    pub fn of(body: &[Facts]) -> Turns {
        if body.iter().enumerate().all(|(place, it)| it.turn == place && !it.is_delayed) {
            return Turns::default();
        }
        let order = in_turn(body);
        let asleep = order.iter().take_while(|&&place| body[place].is_delayed).count();
        let unsorted = order.windows(2).rposition(|pair| pair[0] > pair[1]).map_or(0, |it| it + 1);
        let first = order[..asleep.max(unsorted)].iter().map(|&place| place as u32).collect();
        Turns { first, asleep }
    }

    /// The turns of a body that has sleepers at `places`, and is otherwise taken from left to right.
    pub fn asleep_at(places: std::ops::Range<usize>) -> Turns {
        Turns { asleep: places.len(), first: places.map(|place| place as u32).collect() }
    }

    pub fn sleepers(&self) -> impl Iterator<Item = usize> {
        self.first[..self.asleep].iter().map(|&place| place as usize)
    }

    pub fn is_left_to_right(&self) -> bool {
        self.first.is_empty()
    }

    /// The place from which the rest of the body is taken from left to right.
    pub fn left_to_right_from(&self) -> usize {
        self.first.iter().max().map_or(0, |&place| place as usize + 1)
    }

    /// Each place in a body of `length` literals, in turn.
    pub fn order(&self, length: usize) -> Vec<usize> {
        let mut order: Vec<usize> = self.first.iter().map(|&place| place as usize).collect();
        // A solution may have lost some repeated literals.
        order.retain(|&place| place < length);
        let mut is_listed = vec![false; length];
        order.iter().for_each(|&place| is_listed[place] = true);
        order.extend((0..length).filter(|&place| !is_listed[place]));
        order
    }

    /// What is left when the literals at the sorted places `taken` are removed.
    pub fn without(&self, taken: &[usize]) -> Turns {
        let moved =
            |&place: &u32| Some(place - taken.binary_search(&(place as usize)).err()? as u32);
        let asleep = self.first[..self.asleep].iter().filter_map(moved).count();
        Turns { first: self.first.iter().filter_map(moved).collect(), asleep }
    }

    /// The turns once a residue and then `new` literals are put in front. `residue` has the
    /// places of the residue's literals, oldest first.
    pub fn behind(&self, residue: impl ExactSizeIterator<Item = usize>, new: usize) -> Turns {
        let (carried, (sleepers, next)) = (residue.len(), self.first.split_at(self.asleep));
        let moved = |&place: &u32| place as usize + carried + new;
        let new = (carried..carried + new).filter(|_| !next.is_empty());
        let first =
            sleepers.iter().map(moved).chain(residue).chain(new).chain(next.iter().map(moved));
        Turns { first: first.map(|place| place as u32).collect(), asleep: self.asleep + carried }
    }

    /// Gives each literal its turn. The sleepers that have woken come right after the others.
    pub fn assign(&self, body: &mut [Facts]) {
        let (mut order, is_free) = (self.order(body.len()), is_order_free(body));
        order[..self.asleep].sort_by_key(|&place| match body[place].is_delayed {
            true => None,
            false => Some(if is_free { place } else { 0 }),
        });
        order.into_iter().enumerate().for_each(|(turn, place)| body[place].turn = turn);
    }
}

/// The places of an examined body's literals, in turn.
pub fn in_turn<'a>(body: impl IntoIterator<Item = &'a Facts>) -> Vec<usize> {
    let mut order: Vec<(usize, usize)> = body.into_iter().map(|it| it.turn).zip(0..).collect();
    order.sort_unstable();
    order.into_iter().map(|(_, place)| place).collect()
}

/// The place of the literal that Prolog would run next.
pub fn due(body: &[Facts]) -> Option<usize> {
    (0..body.len()).filter(|&place| !body[place].is_delayed).min_by_key(|&place| body[place].turn)
}

/// Whether no literal of a body could tell in which order they are taken.
pub fn is_order_free(body: &[Facts]) -> bool {
    !body.iter().any(|literal| literal.lacks_bindings || literal.has_effect)
}

/// For each group of variables: whether it has one of `variables`, or one of a group that does.
pub fn linked(mut variables: Vec<Cell>, groups: &[Vec<Cell>]) -> Vec<bool> {
    let mut users: FxHashMap<Cell, Vec<usize>> = FxHashMap::default();
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|&variable| users.entry(variable).or_default().push(number));
    }
    let mut is_linked = vec![false; groups.len()];
    while let Some(variable) = variables.pop() {
        for number in users.remove(&variable).into_iter().flatten() {
            if !std::mem::replace(&mut is_linked[number], true) {
                variables.extend(&groups[number]);
            }
        }
    }
    is_linked
}

/// The `sleepers` that a stored literal could wake, directly or not. `term` gives the one at a place.
pub fn in_reach(
    terms: &Terms,
    literal: Cell,
    sleepers: Vec<usize>,
    term: impl Fn(usize) -> Cell,
) -> Vec<usize> {
    let groups: Vec<_> = sleepers.iter().map(|&place| terms.variables(term(place))).collect();
    let reached = sleepers.into_iter().zip(linked(terms.variables(literal), &groups));
    reached.filter_map(|(place, is_reached)| is_reached.then_some(place)).collect()
}
