//! A discrimination tree: finds the stored terms that may subsume, or unify with, a given one.
//!
//! A term is filed under its symbols in prefix order, with every variable as one wildcard. The
//! tree only narrows the search, so the caller still tests what it finds. A ground subterm is
//! one symbol, as in the store, which keeps a long input list as cheap as a number.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Cell, Tag, Terms};

pub struct TermIndex<T> {
    /// The tree's edges, from a node and a symbol to a node. The root is node 0.
    edges: FxHashMap<(u32, Cell), u32>,
    nodes: Vec<Node<T>>,
}

struct Node<T> {
    values: SmallVec<[T; 1]>,
    /// The symbols on its edges.
    symbols: SmallVec<[Cell; 1]>,
}

const WILDCARD: Cell = Cell::new(Tag::Var, 0);

/// Only this many symbols of a term are filed, as it may be huge when written out.
const DEEPEST: usize = 96;

impl<T> Default for TermIndex<T> {
    fn default() -> TermIndex<T> {
        TermIndex {
            edges: FxHashMap::default(),
            nodes: vec![Node { values: SmallVec::new(), symbols: SmallVec::new() }],
        }
    }
}

/// The subterms still to be matched, the next one last.
type Pending = SmallVec<[Cell; 8]>;

impl<T: Copy> TermIndex<T> {
    /// Files `value` under a sequence of stored terms.
    pub fn insert(&mut self, terms: &Terms, key: &[Cell], value: T) {
        let mut pending: Pending = key.iter().rev().copied().collect();
        let mut node = 0;
        for _ in 0..DEEPEST {
            let Some(mut symbol) = pending.pop() else { break };
            if symbol.is(Tag::Open) {
                let (functor, args) = terms.node(symbol);
                pending.extend(args.iter().rev().copied());
                symbol = functor.cell();
            } else if symbol.is_var() {
                symbol = WILDCARD;
            }
            node = *self.edges.entry((node, symbol)).or_insert_with(|| {
                self.nodes[node as usize].symbols.push(symbol);
                self.nodes.push(Node { values: SmallVec::new(), symbols: SmallVec::new() });
                self.nodes.len() as u32 - 1
            });
        }
        self.nodes[node as usize].values.push(value);
    }

    /// Visits the values whose keys may subsume `query`.
    pub fn generalisations(&self, terms: &Terms, query: &[Cell], visit: impl FnMut(T)) {
        self.search(terms, query, false, visit);
    }

    /// Visits the values whose keys may unify with `query`.
    pub fn unifiable(&self, terms: &Terms, query: &[Cell], visit: impl FnMut(T)) {
        self.search(terms, query, true, visit);
    }

    fn search(&self, terms: &Terms, query: &[Cell], two_way: bool, mut visit: impl FnMut(T)) {
        let mut todo: SmallVec<[(u32, Pending); 4]> =
            smallvec![(0, query.iter().rev().copied().collect())];
        while let Some((node, mut pending)) = todo.pop() {
            self.nodes[node as usize].values.iter().copied().for_each(&mut visit);
            let Some(term) = pending.pop() else { continue };
            let mut follow = |symbol: Cell, parts: &mut dyn DoubleEndedIterator<Item = Cell>| {
                if let Some(&next) = self.edges.get(&(node, symbol)) {
                    todo.push((next, pending.iter().copied().chain(parts.rev()).collect()));
                }
            };
            let symbols = self.nodes[node as usize].symbols.iter().copied();
            if two_way && term.is_var() {
                for symbol in symbols {
                    let arity = if symbol.is(Tag::Functor) {
                        super::Functor::from_cell(symbol).arity()
                    } else {
                        0
                    };
                    follow(symbol, &mut std::iter::repeat_n(WILDCARD, arity));
                }
                continue;
            }
            follow(WILDCARD, &mut std::iter::empty());
            if !term.is_open() {
                follow(term, &mut std::iter::empty());
            }
            if term.is_node() {
                let (functor, args) = terms.node(term);
                follow(functor.cell(), &mut args.iter().copied());
            }
            if two_way && term.is(Tag::Open) {
                for ground in symbols
                    .filter(|&symbol| symbol.is(Tag::Ground) && terms.may_unify(symbol, term))
                {
                    follow(ground, &mut std::iter::empty());
                }
            }
        }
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
