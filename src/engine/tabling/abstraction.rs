//! Abstraction: choosing a key more general than the call (Johnson & Dörre §3; Shieber's
//! restriction).
//!
//! The caller keeps its own literal and unifies it with each solution, so no answer changes.
//! But a general key can have endless solutions where the call had few. So *automatic*
//! abstraction acts only on evidence, and only on arguments that no test can see:
//!
//! - **Growth.** Calls keep embedding their ancestors. Use what they have in common.
//! - **Variety.** A nonterminal of an offline-parsable grammar has had several keys at one
//!   position of a given input. Use its bare key.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::tables::{Key, Source, Table, TableId};
use crate::engine::{Machine, Stop};
use crate::program::{Abstraction, Keep, PredId, Summary, Tabling};
use crate::term::{Cell, Tag, Terms};

/// Keys at one position that count as variety.
const SEVERAL_KEYS: u32 = 4;
/// Embedded ancestors that count as growth, where a general key might have endless solutions.
const SEVERAL_ANCESTORS: usize = 4;
/// How far back a call looks. At a depth that is a power of two, it looks all the way.
const NEAR_ANCESTORS: usize = 32;

impl Machine {
    /// The working arguments of the key that directives and options prescribe, if they do.
    #[inline]
    pub(in crate::engine) fn declared_abstraction(
        &mut self,
        pred: PredId,
        args: &[Cell],
    ) -> Option<Key> {
        let predicate = &self.program[pred];
        let modes = predicate.table.as_ref().map_or(&[][..], |table| &table.modes);
        let (declared, depth) = match self.options.abstraction {
            Some(Abstraction::None) => (None, None),
            Some(Abstraction::Depth(depth)) => (None, Some(Keep(depth))),
            _ => (predicate.abstraction.as_deref(), None),
        };
        if declared.is_none() && depth.is_none() && modes.is_empty() {
            return None;
        }
        // A nonterminal that lost its input would enumerate the whole language.
        let input = predicate
            .summary
            .as_ref()
            .filter(|summary| summary.is_nonterminal)
            .map(|_| args.len() - 2);
        let keep = |index: usize| match (declared, depth) {
            _ if modes.iter().any(|&(moded, _)| moded == index) => Keep::NOTHING,
            (Some(declared), _) => declared[index],
            (_, Some(depth)) if input != Some(index) => depth,
            _ => Keep::ALL,
        };
        Some(
            args.iter()
                .enumerate()
                .map(|(index, &arg)| restrict(&mut self.terms, arg, keep(index)))
                .collect(),
        )
    }

    pub(super) fn is_subsumptive(&self, pred: PredId) -> bool {
        self.program[pred].table.as_ref().is_some_and(|table| table.subsumptive)
    }

    /// A table to use for a key that has none of its own. If there is none, `self.variables`
    /// is left as it was.
    pub(super) fn more_general_table(
        &mut self,
        pred: PredId,
        key: &[Cell],
    ) -> Result<Option<TableId>, Stop> {
        if let Some(index) =
            self.is_subsumptive(pred).then(|| self.tables.general.get(&pred)).flatten()
        {
            let mut found = None;
            index.generalisations(&self.terms, key, |table| {
                found = found.or(Some(table)
                    .filter(|&table| self.terms.stored_subsumes(&self.tables[table].key, key)));
            });
            if found.is_some() {
                return Ok(found);
            }
        }
        let Some((general, width)) = self.guess_key(pred, key, self.worker.owner) else {
            return Ok(None);
        };
        let known = self.tables.find(pred, &general);
        Ok(Some(known.unwrap_or_else(|| self.open_table(pred, general, width, Source::Guess))))
    }

    /// The key that automatic abstraction prefers to `key`, with its number of variables.
    fn guess_key(
        &mut self,
        pred: PredId,
        key: &[Cell],
        parent: Option<TableId>,
    ) -> Option<(Key, usize)> {
        let is_automatic = matches!(self.options.abstraction, None | Some(Abstraction::Auto))
            && self.options.tabling != Some(Tabling::Declared);
        let predicate = &self.program[pred];
        let summary =
            predicate.summary.as_ref().filter(|summary| is_automatic && summary.is_pure())?;
        let input = given_input(summary, key);
        if input.is_some() && key.len() == 2
            || predicate.table.as_ref().is_some_and(|table| !table.modes.is_empty())
            || self.bad_guesses.contains(&pred)
        {
            return None;
        }
        let size = |key: &[Cell]| key.iter().map(|&arg| self.terms.store.size(arg)).sum::<usize>();
        let mut variety = false;
        // A call that takes its parent's apart is following a given term, and not guessing.
        if let Some(input) = input.filter(|_| summary.finite_on_input)
            && !parent.map(|parent| &self.tables[parent]).is_some_and(|parent| {
                parent.pred == pred
                    && size(key) < size(&parent.key)
                    && parent.key[input] == key[input]
            })
        {
            let keys = self.tables.variety.entry((pred, key[input])).or_default();
            *keys += 1;
            variety = *keys > SEVERAL_KEYS;
        }
        let mut general: Key = if variety {
            (0..key.len())
                .map(|arg| if Some(arg) == input { key[arg] } else { self.terms.new_var() })
                .collect()
        } else {
            let ancestor = self.embedded_ancestor(pred, summary, key, parent)?;
            let pairs = key
                .iter()
                .zip(&ancestor.key)
                .zip(&summary.visible)
                .map(|((&own, &older), &visible)| (own, if visible { own } else { older }));
            let pairs = pairs.collect();
            generalise(&mut self.terms, pairs)
        };
        let mut variables = Vec::new();
        self.terms.store_all(&mut general, &mut variables).ok()?;
        (*general != *key).then_some((general, variables.len()))
    }

    /// The nearest ancestor that `key` has grown from, if there is enough evidence of growth.
    fn embedded_ancestor<'a>(
        &'a self,
        pred: PredId,
        summary: &Summary,
        key: &[Cell],
        parent: Option<TableId>,
    ) -> Option<&'a Table> {
        let input = given_input(summary, key);
        let may_grow = |arg: usize| !summary.visible[arg] && Some(arg) != input;
        if !(0..key.len()).any(|arg| may_grow(arg) && key[arg].is_node()) {
            return None;
        }
        let grown_from = |older: &[Cell]| {
            (0..key.len()).all(|arg| {
                embeds(&self.terms, older[arg], key[arg])
                    && (may_grow(arg)
                        || self.terms.store.size(older[arg]) == self.terms.store.size(key[arg]))
            })
        };
        let parent = self.tables.get(parent?)?;
        let reach = if parent.depth.is_power_of_two() { usize::MAX } else { NEAR_ANCESTORS };
        let ancestors =
            std::iter::successors(Some(parent), |table| self.tables.get(table.parent?)).take(reach);
        let same_place = ancestors
            .filter(|table| table.pred == pred)
            .take_while(|table| input.is_none_or(|input| table.key[input] == key[input]));
        let mut embedded = same_place.filter(|table| grown_from(&table.key));
        let nearest = embedded.next()?;
        let needed = if summary.finite_on_input && input.is_some() { 2 } else { SEVERAL_ANCESTORS };
        let convinced = nearest.source == Source::Guess || embedded.nth(needed - 2).is_some();

        // A test would notice if a variable that it sees lost its link to another argument.
        let variables = |visible: bool| {
            (0..key.len())
                .filter(move |&arg| summary.visible[arg] == visible)
                .flat_map(|arg| self.terms.variables(key[arg]))
        };
        let seen: Vec<Cell> = variables(true).collect();
        (convinced && !variables(false).any(|var| seen.contains(&var))).then_some(nearest)
    }
}

/// Which argument of a nonterminal's key is its input, if that is ground.
fn given_input(summary: &Summary, key: &[Cell]) -> Option<usize> {
    key.len().checked_sub(2).filter(|&input| summary.is_nonterminal && !key[input].is_open())
}

/// A working term like `term`, with new variables for all below its first levels.
fn restrict(terms: &mut Terms, term: Cell, keep: Keep) -> Cell {
    if keep == Keep::ALL {
        return term;
    }
    let root = terms.new_var();
    let mut holes: SmallVec<[_; 8]> = smallvec![(root, term, keep.0)];
    while let Some((hole, term, depth)) = holes.pop() {
        if depth == 0 {
            continue;
        }
        let mut kept = terms.deref(term);
        // What is no larger than the depth allowed cannot be deeper.
        let is_shallow = kept.is(Tag::Ground) && terms.store.size(kept) <= depth;
        if let Some((functor, _)) = terms.as_compound(kept).filter(|_| !is_shallow) {
            let copy = terms.heap.new_skeleton(functor);
            holes.extend(
                (0..functor.arity())
                    .map(|arg| (terms.child(copy, arg), terms.child(kept, arg), depth - 1)),
            );
            kept = copy;
        }
        terms.heap.bind(hole, kept);
    }
    root
}

/// Whether deleting parts of the stored term `large` can leave `small`, taking all variables as
/// alike. Every endless sequence of terms has such a pair (Kruskal's theorem).
fn embeds(terms: &Terms, small: Cell, large: Cell) -> bool {
    /// Each call spends one, which also bounds the depth of the recursion. A search that runs
    /// out goes by size alone.
    const BUDGET: u32 = 1 << 10;
    fn search(terms: &Terms, small: Cell, large: Cell, budget: &mut u32) -> bool {
        if small == large || small.is_var() && large.is_var() {
            return true;
        } else if !large.is_node() || terms.store.size(small) > terms.store.size(large) {
            return false;
        } else if *budget == 0 {
            return terms.store.size(small) < terms.store.size(large);
        }
        *budget -= 1;
        let (functor, args) = terms.node(large);
        args.contains(&small)
            || small.is_node()
                && terms.header(small) == functor
                && terms.node(small).1.iter().zip(args).all(|(&s, &l)| search(terms, s, l, budget))
            || args.iter().any(|&arg| search(terms, small, arg, budget))
    }
    search(terms, small, large, &mut { BUDGET })
}

/// The most specific generalisation of each pair of stored terms, as working terms.
fn generalise(terms: &mut Terms, pairs: Vec<(Cell, Cell)>) -> Key {
    let roots: Key = pairs.iter().map(|_| terms.new_var()).collect();
    let mut holes: Vec<(Cell, (Cell, Cell))> = roots.iter().copied().zip(pairs).collect();
    let mut made = FxHashMap::default();
    while let Some((hole, (a, b))) = holes.pop() {
        let common = *made.entry((a, b)).or_insert_with(|| {
            match (terms.as_compound(a), terms.as_compound(b)) {
                _ if a == b && !a.is_open() => a,
                (Some((functor, _)), Some((other, _))) if functor == other => {
                    let node = terms.heap.new_skeleton(functor);
                    holes.extend((0..functor.arity()).map(|arg| {
                        (terms.child(node, arg), (terms.child(a, arg), terms.child(b, arg)))
                    }));
                    node
                }
                _ => hole,
            }
        });
        terms.heap.bind(hole, common);
    }
    roots
}
