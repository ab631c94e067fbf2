//! Finding the literals that may unify with a given one.
//!
//! Pereira & Warren (§5) index edges by their end points. Here a literal is looked up by all
//! that it and its partners both know, and a position in the input is just one such part.
//!
//! Literals are grouped by **shape**: which of their parts are known. A lookup visits each group
//! of its predicate, and hashes the parts that are known on both sides. A program makes few
//! shapes, so the cost of a lookup does not grow with the state.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::program::PredId;
use crate::term::{Cell, Terms};

/// How deep a shape looks into a literal that has variables.
const DEPTH: usize = 3;

/// Stored literals, each with a value.
pub struct Partners<T, Key = PredId> {
    groups: FxHashMap<Key, Vec<Group<T>>>,
}

struct Group<T> {
    shape: Shape,
    members: Vec<(Cell, T)>,
    /// One for each shape that lookups have had in common with this group.
    indexes: Vec<Index<T>>,
}

struct Index<T> {
    shape: Shape,
    by_hash: FxHashMap<u64, SmallVec<[T; 4]>>,
    /// How many of the group's members it holds. It catches up when it is used.
    filed: usize,
}

impl<T, Key> Default for Partners<T, Key> {
    fn default() -> Partners<T, Key> {
        Partners { groups: FxHashMap::default() }
    }
}

impl<T: Copy + Ord, Key: Hash + Eq> Partners<T, Key> {
    pub fn insert(&mut self, terms: &Terms, pred: Key, literal: Cell, value: T) {
        let (groups, shape) =
            (self.groups.entry(pred).or_default(), Shape::of(terms, literal, DEPTH));
        match groups.iter_mut().find(|group| group.shape == shape) {
            Some(group) => group.members.push((literal, value)),
            None => groups.push(Group { shape, members: vec![(literal, value)], indexes: vec![] }),
        }
    }

    /// The values of the literals that may unify with `literal`, in order.
    pub fn matching(&mut self, terms: &Terms, pred: Key, literal: Cell) -> Vec<T> {
        let (shape, mut found) = (Shape::of(terms, literal, DEPTH), Vec::new());
        for group in self.groups.get_mut(&pred).into_iter().flatten() {
            let index = group.index_on(terms, group.shape.shared_with(&shape));
            found.extend(
                index.by_hash.get(&index.shape.hash(terms, literal, 0)).into_iter().flatten(),
            );
        }
        found.sort();
        found
    }
}

impl<T: Copy> Group<T> {
    fn index_on(&mut self, terms: &Terms, shape: Shape) -> &Index<T> {
        let place =
            self.indexes.iter().position(|index| index.shape == shape).unwrap_or_else(|| {
                self.indexes.push(Index { shape, by_hash: FxHashMap::default(), filed: 0 });
                self.indexes.len() - 1
            });
        let index = &mut self.indexes[place];
        for &(literal, value) in &self.members[index.filed..] {
            index.by_hash.entry(index.shape.hash(terms, literal, 0)).or_default().push(value);
        }
        index.filed = self.members.len();
        index
    }
}

#[derive(Clone, PartialEq, Eq)]
enum Shape {
    Unknown,
    Ground,
    /// The functor is known, and this much of each argument.
    Compound(Vec<Shape>),
}

impl Shape {
    fn of(terms: &Terms, term: Cell, depth: usize) -> Shape {
        if !term.is_open() {
            return Shape::Ground;
        }
        terms.as_compound(term).filter(|_| depth > 0).map_or(Shape::Unknown, |(_, args)| {
            Shape::Compound(args.iter().map(|&arg| Shape::of(terms, arg, depth - 1)).collect())
        })
    }

    fn shared_with(&self, other: &Shape) -> Shape {
        match (self, other) {
            (Shape::Ground, shape) | (shape, Shape::Ground) => shape.clone(),
            (Shape::Compound(mine), Shape::Compound(theirs)) => {
                Shape::Compound(mine.iter().zip(theirs).map(|(a, b)| a.shared_with(b)).collect())
            }
            _ => Shape::Unknown,
        }
    }

    /// Adds to `hash` the parts of `term` that this shape knows.
    fn hash(&self, terms: &Terms, term: Cell, hash: u64) -> u64 {
        match (self, terms.as_compound(term)) {
            (Shape::Unknown, _) => hash,
            (Shape::Compound(shapes), Some((functor, args))) => {
                let hash = Cell::hash_all(hash, &[functor.cell()]);
                shapes
                    .iter()
                    .zip(args)
                    .fold(hash, |hash, (shape, &arg)| shape.hash(terms, arg, hash))
            }
            _ => Cell::hash_all(hash, &[term]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Syntax, read_goal};

    #[test]
    fn every_part_that_both_sides_know_narrows_the_search() {
        let (mut terms, mut partners) = (Terms::default(), Partners::default());
        let syntax = Syntax::new(&mut terms.symbols);
        let stored = |terms: &mut Terms, text| {
            let mut literal = [read_goal(text, terms, &syntax).unwrap().term];
            terms.store_all(&mut literal, &mut Vec::new()).ok().unwrap();
            literal[0]
        };
        let filed =
            ["p(1,1)", "p(1,2)", "p(2,1)", "p(1,_)", "p(f(1,_),_)", "p(f(2,_),_)", "p(_,_)"];
        for (number, text) in filed.into_iter().enumerate() {
            let literal = stored(&mut terms, text);
            partners.insert(&terms, PredId(0), literal, number);
        }
        let cases: [(_, &[usize]); 4] = [
            ("p(1,1)", &[0, 3, 6]),
            ("p(_,1)", &[0, 2, 3, 4, 5, 6]),
            ("p(f(2,a),b)", &[5, 6]),
            ("p(g(_),_)", &[6]),
        ];
        for (text, expected) in cases {
            let literal = stored(&mut terms, text);
            assert_eq!(partners.matching(&terms, PredId(0), literal), expected, "{text}");
        }
    }
}
