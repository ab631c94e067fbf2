//! Tabled calls under constraints. `tabling/constrained.rs` chooses the keys, and
//! `tabling/pruning.rs` the solutions.

use smallvec::SmallVec;

use super::call::Called;
use crate::constraints::STORE;
use crate::forest::NodeId;
use crate::machine::code::{BarrierKind, LEAVE_CALL, frame_site};
use crate::machine::{Machine, Next, Stop};
use crate::program::{Abstraction, PredId};
use crate::tabling::{ConstrainedCall, Key, Source, TableId, Use};
use crate::term::Cell;

impl Machine {
    /// A quick test. If it is false, constraints have no bearing on which table a call uses.
    #[inline(always)]
    pub(super) fn may_key_constraints(&self) -> bool {
        STORE.has_keyed(&self.terms) || self.tabling.tables.has_offers()
    }

    /// Finds or opens the table for the call in the registers, unless it turns out to be an
    /// ordinary one. `key` is its stored term, and `variables` are that term's.
    #[cold]
    pub(super) fn table_under_constraints(
        &mut self,
        pred: PredId,
        key: &Key,
        is_abstracted: bool,
        variables: &mut Vec<Cell>,
    ) -> Result<Option<Called>, Stop> {
        let call = self.constrained_call(pred, key.clone(), variables)?;
        let own = self.tabling.tables.find_constrained(pred, key, call.constraints);
        let (is_exact, is_plain) = (call.is_exact, call.constraints == Cell::NIL);
        let (table, is_own) = match own {
            Some(table) => (table, true),
            None => match self.covering_table(&call) {
                Some(table) => (table, false),
                None if is_plain && is_exact => return Ok(None),
                None => self.new_constrained_table(call)?,
            },
        };
        if is_own && !is_abstracted {
            return Ok(Some(Called::Table { table, general: (!is_exact).then_some(table) }));
        }
        let general = Some(table);
        let mut args = Key::from_slice(self.arguments(pred));
        if self.usage(usize::MAX) == Use::All {
            self.match_key(table, &args, variables);
            return Ok(Some(Called::Table { table, general }));
        }
        // This caller would notice if two solutions gave it the same answer, so it gets a view.
        self.terms.store_all(&mut args, variables).map_err(|_| self.terms.cyclic_error())?;
        let view = self.exact_table(pred, args, variables, Source::View(table))?;
        Ok(Some(Called::Table { table: view, general }))
    }

    fn constrained_call(
        &mut self,
        pred: PredId,
        key: Key,
        values: &[Cell],
    ) -> Result<ConstrainedCall, Stop> {
        let option = self.options.abstraction.as_ref();
        ConstrainedCall::new(&mut self.terms, (pred, &self.program[pred]), option, key, values)
            .map_err(|_| self.terms.cyclic_error().into())
    }

    /// The table for a stored key, with all that the solvers know of its working `variables`.
    pub(super) fn exact_table(
        &mut self,
        pred: PredId,
        key: Key,
        variables: &[Cell],
        source: Source,
    ) -> Result<TableId, Stop> {
        if !STORE.has_keyed(&self.terms) {
            return Ok(self.table_for(pred, key, variables.len(), source));
        }
        let call = ConstrainedCall::exact(&mut self.terms, pred, key, variables);
        let call = call.map_err(|_| self.terms.cyclic_error())?;
        Ok(self.constrained_table(&call, source))
    }

    /// The table for a stored key, with the constraints that its `abstract` directive leaves.
    pub(super) fn declared_table(
        &mut self,
        pred: PredId,
        key: Key,
        variables: &[Cell],
    ) -> Result<TableId, Stop> {
        let call = self.constrained_call(pred, key, variables)?;
        Ok(self.constrained_table(&call, Source::Program))
    }

    fn constrained_table(&mut self, call: &ConstrainedCall, source: Source) -> TableId {
        let ConstrainedCall { pred, constraints, .. } = *call;
        self.tabling.tables.find_constrained(pred, &call.key, constraints).unwrap_or_else(|| {
            let table = self.open_table(pred, call.key.clone(), constraints, call.width(), source);
            if !matches!(source, Source::View(_)) {
                self.tabling.tables.offer_constrained(&self.terms, call, table);
            }
            table
        })
    }

    /// A more general table that `call` may use.
    fn covering_table(&mut self, call: &ConstrainedCall) -> Option<TableId> {
        let caller = self.worker.owner.filter(|_| self.usage(usize::MAX) == Use::All);
        let (predicate, tabling) = (&self.program[call.pred], &self.tabling);
        let is_pure = predicate.summary.as_ref().is_some_and(|it| !it.prunes_recursion);
        let may_join = |table| caller.is_some_and(|it| tabling.is_inside(it, table, is_pure));
        tabling.tables.covering(&mut self.terms, predicate, call, may_join).or_else(|| {
            let subsuming = || tabling.tables.subsuming(&self.terms, call.pred, &call.key);
            predicate.is_subsumptive().then(subsuming)?
        })
    }

    /// The table for a call that no table covers, and whether that has the call's own key.
    fn new_constrained_table(
        &mut self,
        mut call: ConstrainedCall,
    ) -> Result<(TableId, bool), Stop> {
        let (pred, caller, mut source) = (call.pred, self.worker.owner, Source::Program);
        if self.may_abstract(pred)
            && let (summary, tables) = (self.program.summary(pred), &mut self.tabling.tables)
            && let Some((key, _)) =
                tables.general_key(&mut self.terms, summary, pred, &call.key, caller)
        {
            let values = call.values_in(&mut self.terms, &key);
            (call, source) = (self.constrained_call(pred, key, &values)?, Source::Abstraction);
            if let Some(table) = self.covering_table(&call) {
                return Ok((table, false));
            }
        }
        if matches!(self.options.abstraction, None | Some(Abstraction::Auto))
            && !self.tabling.is_unabstracted(pred)
            && let Some(caller) = caller.filter(|_| self.usage(usize::MAX) == Use::All)
        {
            let widened = self.tabling.tables.widen(&mut self.terms, &mut call, caller);
            let (tables, summary) = (&self.tabling.tables, self.program[pred].summary.as_ref());
            if widened.map_err(|_| self.terms.cyclic_error())?
                || summary
                    .is_some_and(|it| tables.drop_for_variety(&self.terms, it, &mut call, caller))
            {
                source = Source::Abstraction;
            }
        }
        Ok((self.constrained_table(&call, source), source == Source::Program))
    }

    /// Has a table's first task call the working `constraints` of its key, and then go on with
    /// [`Machine::resolve_constrained_key`]. The key is in the registers.
    #[cold]
    pub(super) fn impose_key(&mut self, pred: PredId, constraints: Cell) -> Next {
        let args = Key::from_slice(self.arguments(pred));
        let args = self.terms.list(&args);
        let resolve = self.program.resolve_name(&mut self.terms, "$resolve_key", 1);
        self.call_next(resolve, &[args]);
        self.post(constraints);
        Next::Proceed
    }

    /// `'$resolve_key'/1`, given the list of the working arguments of the running table's key.
    pub fn resolve_constrained_key(&mut self, args: Cell) -> Result<Next, Stop> {
        let args = self.terms.list_items(args).0;
        let fits = |&table: &TableId| self.tabling.tables[table].key.len() == args.len();
        let Some(table) = self.worker.owner.filter(fits) else { return Ok(Next::Fail) };
        self.call_now(self.tabling.tables[table].pred, &args);
        self.resolve_loaded_key(table)
    }

    #[cold]
    pub(super) fn start_pruning(&mut self, table: TableId) {
        let now = self.steps_taken();
        let table = &mut self.tabling.tables[table];
        if !table.is_moded && !self.mode.counting {
            table.solutions.start_pruning(now);
        }
    }

    /// Puts off the solution at hand if some `dif/2` must first go to another solver, and says so.
    #[inline(never)]
    pub(super) fn hands_over_difs(&mut self) -> bool {
        let goals = STORE.hand_over_difs(&mut self.terms, self.continuation);
        let list = self.terms.list(&goals);
        self.post(list);
        !goals.is_empty()
    }

    /// Finds or adds the row for some working values under the constraints on the heap, and says
    /// whether it is new. `None` if it turns out to be an ordinary solution.
    #[inline(never)]
    pub(super) fn enter_constrained(
        &mut self,
        table: TableId,
        values: &[Cell],
    ) -> Result<Option<(u32, bool)>, Stop> {
        // A solver that is reached through a goal built at run time only shows itself here.
        if STORE.has_keyed(&self.terms) && self.tabling.tables[table].constraints == Cell::NIL {
            self.start_pruning(table);
        }
        if self.tabling.tables[table].solutions.is_pruned() && !self.mode.counting {
            return self.enter_with(table, values, None).map(Some);
        }
        let onto = self.terms.list(values);
        let residue = STORE.exact_residue(&mut self.terms, onto);
        (!residue.is_empty()).then(|| self.enter_with(table, values, Some(residue))).transpose()
    }

    /// The same for the solution in the continuation, which has no constraints.
    #[inline(never)]
    pub(super) fn enter_plain_among_pruned(&mut self, table: TableId) -> Result<(u32, bool), Stop> {
        let values = Key::from_slice(self.terms.node(self.terms.deref(self.continuation)).1);
        self.enter_with(table, &values, None)
    }

    /// Enters a solution with its `residue`. A table that prunes works that out only if it must.
    fn enter_with(
        &mut self,
        table: TableId,
        values: &[Cell],
        residue: Option<Vec<Cell>>,
    ) -> Result<(u32, bool), Stop> {
        let is_true = self.delay_list().is_empty();
        let premises = SmallVec::<[NodeId; 8]>::from_slice(self.premises());
        let descends = |ancestors: &[NodeId]| self.forest.descends_from(&premises, ancestors);
        let (solutions, terms) = (&mut self.tabling.tables[table].solutions, &mut self.terms);
        let entered = match residue {
            Some(residue) => solutions.enter_conditional(terms, values, residue, descends),
            None => solutions.enter_pruned(terms, values, is_true, descends),
        };
        entered.map_err(|_| self.terms.cyclic_error().into())
    }

    /// Whether the caller must go without the solutions that `table` has so far, since some may yet
    /// be withdrawn. An aggregate that takes them all waits however long it takes.
    #[inline]
    pub(super) fn awaits_final_set(&self, table: TableId) -> bool {
        let solutions = &self.tabling.tables[table].solutions;
        let nearest_barrier = || {
            let frames = self.frames(self.continuation);
            let frames = frames.filter(|&(_, functor, _)| frame_site(functor) != LEAVE_CALL);
            let mut kinds = frames.flat_map(|(_, _, saved)| self.barriers(saved));
            kinds.find(|&kind| kind != BarrierKind::Catch)
        };
        solutions.is_pruned()
            && (solutions.is_worth_waiting_for(self.steps_taken(), self.steps_left())
                && self.budget.has_plenty()
                || nearest_barrier() == Some(BarrierKind::Aggregate))
    }
}
