//! Automatic abstraction.
//!
//! A general key can have endless solutions where the call had few. So a key is only
//! generalised on evidence, and only in arguments that no test can see:
//!
//! - **Growth.** Calls keep embedding their ancestors. Use what they have in common.
//! - **Variety.** A nonterminal of an offline-parsable grammar has had several keys at one
//!   position of a given input. Use its bare key.
//! - **Precedent.** The bare key has a table at that position anyway. Use that.

use rustc_hash::FxHashMap;

use super::ids::TableId;
use super::tables::{Key, Source, Status, Table, Tables};
use crate::program::{PredId, Summary, positions};
use crate::term::{Cell, Tag, Terms};

/// Keys at one position that count as variety.
const SEVERAL_KEYS: u32 = 4;
/// Embedded ancestors that count as growth, where a general key might have endless solutions.
const SEVERAL_ANCESTORS: usize = 4;
/// Calls that must have grown, where an earlier literal may yet stop them as a bound does a counter.
const MANY_CALLS: u32 = 1 << 10;
/// How far back a call looks. At a depth that is a power of two, it looks all the way.
const NEAR_ANCESTORS: usize = 32;

/// A call that has no table yet.
struct Call<'a> {
    pred: PredId,
    summary: &'a Summary,
    key: &'a [Cell],
    /// Which argument is a nonterminal's input, if that is ground.
    input: Option<usize>,
    parent: Option<TableId>,
}

impl Call<'_> {
    /// Whether any key that keeps the input is sure to have finitely many solutions.
    fn is_safe(&self) -> bool {
        self.summary.finite_on_input && self.input.is_some()
    }

    /// The key that keeps nothing but a nonterminal's input, unless a test could see the rest.
    fn bare_key(&self) -> Option<Key> {
        let input = self.input?;
        if self.summary.visible[..input].contains(&true) || self.summary.visible[input + 1] {
            return None;
        }
        let variable = |number| Cell::new(Tag::Var, number);
        Some((0..input).map(variable).chain([self.key[input], variable(input)]).collect())
    }
}

impl Tables {
    /// The key to use in place of `key`, called from `parent`, with its number of variables.
    pub fn general_key(
        &mut self,
        terms: &mut Terms,
        summary: &Summary,
        pred: PredId,
        key: &[Cell],
        parent: Option<TableId>,
    ) -> Option<(Key, usize)> {
        let input = (summary.is_nonterminal && positions::fit(key.len()))
            .then(|| positions::input_place(key.len()))
            .filter(|&arg| !key[arg].is_open());
        if input.is_some() && key.len() == positions::COUNT {
            return None;
        }
        let call = Call { pred, summary, key, input, parent };
        if let Some(bare) = call.bare_key().filter(|bare| **bare != *key)
            && (self.has_precedent(pred, &bare) || self.shows_variety(terms, &call))
        {
            return Some((bare, key.len() - 1));
        }
        let older = self.embedded_ancestor(terms, &call)?.key.clone();
        if summary.guards_recursion && !call.is_safe() && !self.keeps_growing(pred, parent?) {
            return None;
        }
        let pair =
            |arg: usize| (key[arg], if summary.visible[arg] { key[arg] } else { older[arg] });
        let mut general = generalise(terms, (0..key.len()).map(pair).collect());
        let mut variables = Vec::new();
        terms.store_all(&mut general, &mut variables).ok()?;
        (*general != *key).then_some((general, variables.len()))
    }

    /// Counts a call that has grown, and says whether there have been many since growth last ended.
    fn keeps_growing(&mut self, pred: PredId, caller: TableId) -> bool {
        let is_open =
            |&(_, first): &(u32, TableId)| self.get(first).is_some_and(|it| !it.is_complete());
        let (calls, first) = self.grown.get(&pred).copied().filter(is_open).unwrap_or((0, caller));
        self.grown.insert(pred, (calls.saturating_add(1), first));
        calls >= MANY_CALLS
    }

    /// Whether `bare` has a table, other than one that was left unfinished and may be endless.
    fn has_precedent(&self, pred: PredId, bare: &[Cell]) -> bool {
        let table = self.find(pred, bare).map(|id| &self[id]);
        table.is_some_and(|table| table.status != Status::Running || table.scc.is_some())
    }

    fn shows_variety(
        &mut self,
        terms: &Terms,
        &Call { pred, summary, key, input, parent }: &Call,
    ) -> bool {
        let Some(input) = input.filter(|_| summary.finite_on_input) else { return false };
        let size = |key: &[Cell]| {
            key.iter().map(|&arg| terms.store.size(arg)).fold(0, usize::saturating_add)
        };
        // A call that takes its parent's apart is following a given term, and not predicting.
        let is_part_of = |parent: &Table| {
            parent.pred == pred && parent.key[input] == key[input] && size(key) < size(&parent.key)
        };
        if parent.is_some_and(|parent| is_part_of(&self[parent])) {
            return false;
        }
        let keys = self.variety.entry((pred, key[input])).or_default();
        *keys += 1;
        *keys > SEVERAL_KEYS
    }

    /// The nearest ancestor that a call has grown from, if there is enough evidence of growth.
    fn embedded_ancestor(&self, terms: &Terms, call: &Call) -> Option<&Table> {
        let &Call { pred, summary, key, input, parent } = call;
        let may_grow = |arg: usize| !summary.visible[arg] && Some(arg) != input;
        if !(0..key.len()).any(|arg| may_grow(arg) && key[arg].is_node()) {
            return None;
        }
        let grown_from = |older: &[Cell]| {
            (0..key.len()).all(|arg| {
                let same_size = terms.store.size(older[arg]) == terms.store.size(key[arg]);
                (may_grow(arg) || same_size) && embeds(terms, older[arg], key[arg])
            })
        };
        let parent = self.get(parent?)?;
        let reach = if parent.depth.is_power_of_two() { usize::MAX } else { NEAR_ANCESTORS };
        let mut embedded = std::iter::successors(Some(parent), |table| self.get(table.parent?))
            .take(reach)
            .filter(|table| table.pred == pred)
            .take_while(|table| input.is_none_or(|input| table.key[input] == key[input]))
            .filter(|table| grown_from(&table.key));
        let nearest = embedded.next()?;
        let needed = if call.is_safe() { 2 } else { SEVERAL_ANCESTORS };
        let convinced = nearest.source == Source::Abstraction || embedded.nth(needed - 2).is_some();

        // A test would notice if a variable that it sees lost its link to another argument.
        let variables = |visible: bool| {
            (0..key.len())
                .filter(move |&arg| summary.visible[arg] == visible)
                .flat_map(|arg| terms.variables(key[arg]))
        };
        let seen: Vec<Cell> = variables(true).collect();
        (convinced && !variables(false).any(|var| seen.contains(&var))).then_some(nearest)
    }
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
