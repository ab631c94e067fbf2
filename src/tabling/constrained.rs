//! Constraints in keys.
//!
//! `natural(X)` has endless solutions, but under `X #< 4` it has four. So a key holds what the
//! solvers know of its variables, and its table is resolved under those constraints. The caller
//! keeps its own, and holds each solution to them. So a key may say less than its call:
//!
//! - **Weakening.** A constraint that needs a variable from outside the call is left out.
//! - **Reuse.** A call under `X #< 3` may use the table for `X #< 4`. That is how recursion ends.
//! - **Widening.** Calls under `X #< 4`, `X #< 5`, `X #< 6` and so on give up that bound.
//! - **Variety.** A term that keeps coming with other constraints gives them all up, if its search
//!   is finite anyway, and is part of one that began with none.
//!
//! None of this is done if a cut or a test could **see** a constrained variable, since it might
//! then choose a solution that the caller rejects, in place of one that it wants.

use rustc_hash::FxHashSet;

use super::ids::TableId;
use super::tables::{Key, Offers, Source, Table, Tables};
use crate::constraints::{Constrained, Region, STORE, store_goals};
use crate::program::{Abstraction, PredId, Predicate, Restrictor, Summary};
use crate::term::{Cell, Cyclic, Terms};

/// Ancestors with the same term, none of them general enough, that count as loosening for ever.
const SEVERAL_ANCESTORS: usize = 8;
/// How far back a call looks. At a depth that is a power of two, it looks all the way.
const NEAR_ANCESTORS: usize = 64;

/// A call, with the constraints that go into its key.
pub struct ConstrainedCall {
    pub pred: PredId,
    pub key: Key,
    /// A stored list of goals, whose variables are numbered after those of `key`.
    pub constraints: Cell,
    /// Whether that says all that the solvers know.
    pub is_exact: bool,
    /// Whether a cut or a test could see a constrained variable.
    pub is_seen: bool,
    /// The working variables of the key.
    variables: Vec<Cell>,
}

impl ConstrainedCall {
    /// `values` are the working terms that the variables of the stored `key` stand for.
    pub fn new(
        terms: &mut Terms,
        (pred, predicate): (PredId, &Predicate),
        option: Option<&Abstraction>,
        key: Key,
        values: &[Cell],
    ) -> Result<ConstrainedCall, Cyclic> {
        let mut variables = values.to_vec();
        let mut is_exact = true;
        let mut own = FxHashSet::default();
        for variable in &mut variables {
            *variable = terms.deref(*variable);
            if !variable.is_ref() || !own.insert(*variable) {
                *variable = terms.new_var();
            }
        }
        // An `abstract` directive may keep an argument and not its constraints.
        let is_declared = !matches!(option, Some(Abstraction::None | Abstraction::Depth(_)));
        let restrictors = predicate.abstraction.iter().flatten().filter(|_| is_declared);
        for (_, &arg) in restrictors.zip(&key).filter(|(it, _)| matches!(it, Restrictor::Term)) {
            for number in terms.variables(arg) {
                own.remove(&variables[number.address()]);
                (variables[number.address()], is_exact) = (terms.new_var(), false);
            }
        }
        let mut goals = STORE.key_residue(terms, &variables);
        let mut is_seen = !predicate.modes().is_empty();
        if !goals.is_empty() {
            let all = terms.list(&goals);
            let is_constrained = |number: Cell| terms.occurs(variables[number.address()], all);
            is_seen |= (0..key.len()).any(|arg| {
                is_inspected(predicate, arg)
                    && terms.variables(key[arg]).into_iter().any(is_constrained)
            });
        }
        if !is_seen {
            let count = goals.len();
            goals.retain(|&goal| terms.variables(goal).iter().all(|it| own.contains(it)));
            is_exact &= goals.len() == count;
        }
        let constraints = store_goals(terms, &variables, &goals)?;
        Ok(ConstrainedCall { pred, key, constraints, is_exact, is_seen, variables })
    }

    /// The call whose stored `key` has the working `variables`, with nothing left out.
    pub fn exact(
        terms: &mut Terms,
        pred: PredId,
        key: Key,
        variables: &[Cell],
    ) -> Result<ConstrainedCall, Cyclic> {
        let (goals, variables) = (STORE.key_residue(terms, variables), variables.to_vec());
        let constraints = store_goals(terms, &variables, &goals)?;
        Ok(ConstrainedCall { pred, key, constraints, is_exact: true, is_seen: true, variables })
    }

    /// What each variable of the stored `general` stands for in this call, which it subsumes.
    pub fn values_in(&self, terms: &mut Terms, general: &[Cell]) -> Vec<Cell> {
        let mut values = Vec::new();
        for (arg, &part) in self.arguments(terms).into_iter().zip(general) {
            let matched = terms.unify_stored(arg, part, &mut values);
            debug_assert!(matched);
        }
        values
    }

    /// How many variables its key has.
    pub fn width(&self) -> usize {
        self.variables.len()
    }

    /// Its key as working terms, which the constraints on the heap are about.
    fn arguments(&self, terms: &mut Terms) -> Key {
        let mut variables = self.variables.clone();
        self.key.iter().map(|&arg| terms.load(arg, &mut variables)).collect()
    }

    fn region(&self, terms: &Terms) -> Region {
        Region::new(STORE, terms, &self.key, &terms.list_items(self.constraints).0)
    }
}

fn is_inspected(predicate: &Predicate, arg: usize) -> bool {
    predicate.summary.as_ref().is_none_or(|summary| summary.is_inspected(arg))
}

impl Table {
    pub fn constrained_key(&self) -> Constrained<'_> {
        Constrained { parts: &self.key, goals: self.constraints }
    }
}

impl Tables {
    /// Whether some key has had constraints, so that even a call with none may find one of use.
    #[inline(always)]
    pub fn has_offers(&self) -> bool {
        !self.offers.is_empty()
    }

    /// Lets other calls use the table that has just been opened for `call`.
    pub fn offer_constrained(&mut self, terms: &Terms, call: &ConstrainedCall, id: TableId) {
        if call.constraints != Cell::NIL && !call.is_seen {
            let offers = self.offers.entry(call.pred).or_default();
            offers.index.insert(terms, &call.key, id);
            offers.regions.insert(id, call.region(terms));
        }
    }

    /// A table whose key covers `call`, and which is complete, or else has the same term and is one
    /// that the caller `may_join`.
    pub fn covering(
        &self,
        terms: &mut Terms,
        predicate: &Predicate,
        call: &ConstrainedCall,
        may_join: impl Fn(TableId) -> bool,
    ) -> Option<TableId> {
        if call.is_seen {
            return None;
        }
        // A complete table serves instances of its term too, if no test could tell them from it.
        let is_hidden = |general: &[Cell]| {
            (0..general.len()).all(|arg| !general[arg].is_open() || !is_inspected(predicate, arg))
        };
        let is_usable = |id: TableId| match &self[id] {
            table if table.key == call.key => table.is_complete() || may_join(id),
            table => table.is_complete() && is_hidden(&table.key),
        };
        let mut candidates = Vec::new();
        if let Some(offers) = self.offers.get(&call.pred) {
            let region = call.region(terms);
            offers.index.find(terms, &call.key, |id| {
                terms.add_effort(1);
                let may_cover = offers.regions[&id].may_cover(&region)
                    && terms.stored_subsumes(&self[id].key, &call.key);
                candidates.extend(may_cover.then_some(id));
                false
            });
        }
        let unconstrained = self.find(call.pred, &call.key);
        candidates.extend(unconstrained.filter(|&id| !matches!(self[id].source, Source::View(_))));
        let args = call.arguments(terms);
        candidates.into_iter().find(|&id| {
            is_usable(id) && self[id].constrained_key().covers_working(STORE, terms, &args)
        })
    }

    /// Widens the constraints of `call`, made by a clause of `parent`, if its ancestors show that
    /// they keep loosening. Says whether it has.
    pub fn widen(
        &self,
        terms: &mut Terms,
        call: &mut ConstrainedCall,
        parent: TableId,
    ) -> Result<bool, Cyclic> {
        let reach = if self[parent].depth.is_power_of_two() { usize::MAX } else { NEAR_ANCESTORS };
        let mut alike = self.lineage(parent).take(reach).map(|(_, table)| table).filter(|table| {
            table.pred == call.pred && table.key == call.key && table.constraints != Cell::NIL
        });
        let Some(nearest) = alike.next().filter(|_| !call.is_seen) else { return Ok(false) };
        if nearest.source != Source::Abstraction && alike.nth(SEVERAL_ANCESTORS - 2).is_none() {
            return Ok(false);
        }
        let args = call.arguments(terms);
        let goals = nearest.constrained_key().widened(STORE, terms, &args);
        let widened = store_goals(terms, &call.variables, &goals)?;
        // An ancestor that covers the call has been passed over for a reason.
        if widened == nearest.constraints {
            return Ok(false);
        }
        (call.constraints, call.is_exact) = (widened, false);
        Ok(true)
    }

    /// Drops the constraints of `call`, made by a clause of `parent`, if one table for its term is
    /// likely to cost less than one for each set of them. Says whether it has.
    pub fn drop_for_variety(
        &self,
        terms: &Terms,
        summary: &Summary,
        call: &mut ConstrainedCall,
        parent: TableId,
    ) -> bool {
        let is_unconstrained =
            |(_, it): (_, &Table)| it.pred == call.pred && it.constraints == Cell::NIL;
        let has_same_term = |offers: &Offers| {
            offers.index.find(terms, &call.key, |id| self[id].key == call.key).is_some()
        };
        // Constraints between several variables are more likely to be what keeps the search small.
        let drops = !call.is_seen
            && terms.variables(call.constraints).len() == 1
            && summary.countdown.is_some_and(|arg| !call.key[arg].is_open())
            && self.offers.get(&call.pred).is_some_and(has_same_term)
            && self.lineage(parent).take(NEAR_ANCESTORS).any(is_unconstrained);
        if drops {
            (call.constraints, call.is_exact) = (Cell::NIL, false);
        }
        drops
    }

    /// A table, the table whose clause first called it, and so on.
    pub(super) fn lineage(&self, id: TableId) -> impl Iterator<Item = (TableId, &Table)> {
        let entry = |id: TableId| Some((id, self.get(id)?));
        std::iter::successors(entry(id), move |(_, table)| entry(table.parent?))
    }
}
