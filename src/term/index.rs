//! A discrimination tree: finds the stored terms that may subsume a given one.
//!
//! A term is filed under its symbols in prefix order, with every variable as one wildcard. The
//! tree only narrows the search, so the caller still tests what it finds. A ground subterm is
//! one symbol, as in the store, which keeps a long input list as cheap as a number.
//!
//! So `p(f(X), a)` is filed under the path `p/2, f/1, *, a`. A search for `p(f(b), a)` follows two
//! edges at each subterm, if they are there: the wildcard, which skips the whole subterm, and its own
//! symbol. `p(X, X)` and `p(X, Y)` share a path, which is why a match is only a candidate.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Cell, Tag, Terms};

pub struct TermIndex<T> {
    /// The tree's edges, from a node and a symbol to a node. The root is node 0.
    edges: FxHashMap<(u32, Cell), u32>,
    /// The values filed at each node.
    nodes: Vec<SmallVec<[T; 2]>>,
}

const WILDCARD: Cell = Cell::new(Tag::Var, 0);

/// A term may be huge when written out, so its nodes are opened only this many times.
const MOST_OPENED: usize = 256;

impl<T> Default for TermIndex<T> {
    fn default() -> TermIndex<T> {
        TermIndex { edges: FxHashMap::default(), nodes: vec![SmallVec::new()] }
    }
}

impl<T: Copy> TermIndex<T> {
    /// Files `value` under a sequence of stored terms.
    pub fn insert(&mut self, terms: &Terms, key: &[Cell], value: T) {
        let mut pending: SmallVec<[Cell; 8]> = key.iter().rev().copied().collect();
        let (mut node, mut opened) = (0, 0);
        while let Some(mut symbol) = pending.pop() {
            if symbol.is(Tag::Open) && opened < MOST_OPENED {
                let (functor, args) = terms.node(symbol);
                pending.extend(args.iter().rev().copied());
                (symbol, opened) = (functor.cell(), opened + 1);
            } else if symbol.is_open() {
                symbol = WILDCARD;
            }
            node = *self.edges.entry((node, symbol)).or_insert_with(|| {
                self.nodes.push(SmallVec::new());
                self.nodes.len() as u32 - 1
            });
        }
        self.nodes[node as usize].push(value);
    }

    /// A value that passes `test`, among those whose keys may subsume `query`.
    pub fn find(
        &self,
        terms: &Terms,
        query: &[Cell],
        mut test: impl FnMut(T) -> bool,
    ) -> Option<T> {
        // The subterms still to be matched are a linked list, whose tail the branches share.
        let mut links = SmallVec::<[(Cell, Option<u32>); 32]>::new();
        let prepend = |links: &mut SmallVec<_>, parts: &[Cell], rest| {
            parts.iter().rfold(rest, |rest, &part| {
                links.push((part, rest));
                Some(links.len() as u32 - 1)
            })
        };
        let mut todo: SmallVec<[_; 8]> = smallvec![(0, prepend(&mut links, query, None))];
        while let Some((node, pending)) = todo.pop() {
            terms.add_effort(1);
            let Some((term, rest)) = pending.map(|link| links[link as usize]) else {
                match self.nodes[node as usize].iter().find(|&&value| test(value)) {
                    Some(&found) => return Some(found),
                    None => continue,
                }
            };
            let mut follow = |symbol: Cell, parts: &[Cell]| {
                if let Some(&next) = self.edges.get(&(node, symbol)) {
                    todo.push((next, prepend(&mut links, parts, rest)));
                }
            };
            follow(WILDCARD, &[]);
            if !term.is_open() {
                follow(term, &[]);
            }
            if term.is_node() {
                let (functor, args) = terms.node(term);
                follow(functor.cell(), args);
            }
        }
        None
    }
}

impl Terms {
    /// Whether the stored terms `specific` are together an instance of `general`.
    pub fn stored_subsumes(&self, general: &[Cell], specific: &[Cell]) -> bool {
        let mut values: SmallVec<[Option<Cell>; 16]> = SmallVec::new();
        let mut pairs: SmallVec<[(Cell, Cell); 16]> =
            general.iter().copied().zip(specific.iter().copied()).collect();
        let (mut steps, mut seen) = (0, rustc_hash::FxHashSet::default());
        while let Some((pattern, term)) = pairs.pop() {
            self.add_effort(1);
            let matches = if pattern.is(Tag::Var) {
                values.resize(values.len().max(pattern.address() + 1), None);
                *values[pattern.address()].get_or_insert(term) == term
            } else if pattern.is(Tag::Open)
                && term.is_node()
                && self.header(pattern) == self.header(term)
            {
                steps += 1;
                if steps < super::unify::FORGETFUL_STEPS || seen.insert((pattern, term)) {
                    pairs.extend(
                        self.node(pattern).1.iter().copied().zip(self.node(term).1.iter().copied()),
                    );
                }
                true
            } else {
                pattern == term
            };
            if !matches {
                return false;
            }
        }
        general.len() == specific.len()
    }
}
