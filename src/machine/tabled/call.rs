//! From a tabled call to its table.
//!
//! To store a call is to number its variables in order, so `path(a,Y)` and `path(a,Z)` have the
//! one key `path(a,0)`. A solution is then just a value for each number, and the caller keeps the
//! list of its own variables that those values are for.

use crate::machine::choices::Alternative;
use crate::machine::{Machine, Next, Stop};
use crate::program::{Abstraction, PredId, Strategy, Summary, Tabling};
use crate::tabling::{Key, Source, TableId, declared_abstraction};
use crate::term::Cell;

/// Where a tabled call is to get its answers.
#[derive(Clone, Copy)]
pub enum Called {
    /// From `table`. If its key was abstracted, the clauses are resolved for the `general` one.
    Table { table: TableId, general: Option<TableId> },
    /// A shortcut has spared it a table.
    Instead(Next),
}

impl Machine {
    /// Calls `pred`, whose arguments are in the registers, through a table.
    #[inline]
    pub(in crate::machine) fn call_tabled(&mut self, pred: PredId) -> Result<Next, Stop> {
        let mut variables = std::mem::take(&mut self.scratch.key_variables);
        let next = match self.table_of_call(pred, &mut variables)? {
            Called::Table { table, .. } => self.wait_on(table, &variables),
            Called::Instead(next) => next,
        };
        self.scratch.key_variables = variables;
        Ok(next)
    }

    /// Finds or opens the table for the call in the registers. `variables` becomes the list of the
    /// terms that its solutions are values for.
    #[inline(always)]
    pub(in crate::machine) fn table_of_call(
        &mut self,
        pred: PredId,
        variables: &mut Vec<Cell>,
    ) -> Result<Called, Stop> {
        self.refresh_tables(pred);
        let chain = self.chain_length(pred);
        if self.continues_chain(pred, chain) {
            return self.resolve_key(pred, false).map(Called::Instead);
        }
        let mut key = self.working_key(pred);
        let is_abstracted =
            self.declared_abstraction(pred, &key).map(|general| key = general).is_some();
        self.terms.store_all(&mut key, variables).map_err(|_| self.terms.cyclic_error())?;
        if self.may_key_constraints()
            && let Some(called) =
                self.table_under_constraints(pred, &key, is_abstracted, variables)?
        {
            return Ok(called);
        }
        let (table, is_variant) = match self.tabling.tables.find(pred, &key) {
            Some(table) => (table, true),
            None => match self.more_general_table(pred, &key) {
                Some(table) => (table, false),
                None => {
                    let table =
                        self.open_table(pred, key, Cell::NIL, variables.len(), Source::Program);
                    self.tabling.tables[table].chain = chain;
                    (table, true)
                }
            },
        };
        if is_variant && !is_abstracted {
            return Ok(Called::Table { table, general: None });
        }
        self.call_through(table, pred, variables)
    }

    /// The arguments of the call in the registers.
    #[inline(always)]
    fn working_key(&self, pred: PredId) -> Key {
        let args = self.arguments(pred);
        // To copy a few registers too many is quicker than a loop.
        match self.registers.first_chunk() {
            Some(&first) if args.len() <= first.len() => Key::from_buf_and_len(first, args.len()),
            _ => Key::from_slice(args),
        }
    }

    /// Has the call in the registers use a table whose key is more general.
    fn call_through(
        &mut self,
        general: TableId,
        pred: PredId,
        variables: &mut Vec<Cell>,
    ) -> Result<Called, Stop> {
        let mut args = Key::from_slice(self.arguments(pred));
        let table = if self.is_in_tables_own_clause() {
            // Two solutions may give this caller the same answer, but its own table drops repeats.
            self.match_key(general, &args, variables);
            general
        } else {
            self.terms.store_all(&mut args, variables).map_err(|_| self.terms.cyclic_error())?;
            self.table_for(pred, args, variables.len(), Source::View(general))
        };
        Ok(Called::Table { table, general: Some(general) })
    }

    /// Has the continuation take each solution of `table`, as values for `variables`.
    #[inline]
    pub(in crate::machine) fn wait_on(&mut self, table: TableId, variables: &[Cell]) -> Next {
        let wanted = &self.tabling.tables[table];
        let (rows, is_complete) = (wanted.solutions.rows(), wanted.is_complete());
        if is_complete && rows.is_empty() {
            return Next::Fail;
        }
        let frame = self.choice_frame(variables);
        if is_complete {
            return self.read_last_solutions(table, rows, frame);
        }
        // Backtracking into the new choice point makes the first demand, as it will the others.
        self.push_choice(frame, Alternative::Demand { table, next: 0, ending: None });
        Next::Fail
    }

    /// The table for a stored key with `width` variables, which is opened if need be.
    pub(super) fn table_for(
        &mut self,
        pred: PredId,
        key: Key,
        width: usize,
        source: Source,
    ) -> TableId {
        let known = self.tabling.tables.find(pred, &key);
        known.unwrap_or_else(|| self.open_table(pred, key, Cell::NIL, width, source))
    }

    pub(super) fn open_table(
        &mut self,
        pred: PredId,
        key: Key,
        constraints: Cell,
        width: usize,
        source: Source,
    ) -> TableId {
        let is_view = matches!(source, Source::View(_));
        self.stats.tables += u64::from(!is_view);
        let table = self.tabling.tables.create_constrained(
            pred,
            (key, constraints),
            width,
            source,
            self.worker.owner,
        );
        tracing::debug!(target: "earlog::tabling", "open {}", self.describe_table(table));
        if self.program.has_dynamic {
            self.tabling.dependencies.note_table(pred, table);
        }
        if let Some(declaration) = &self.program[pred].table {
            self.tabling.tables[table].is_moded = !is_view && !declaration.modes.is_empty();
            if declaration.subsumptive
                && width > 0
                && source == Source::Program
                && constraints == Cell::NIL
            {
                self.tabling.tables.offer_for_reuse(&self.terms, table);
            }
        }
        if self.program[pred].has_pruned_tables() {
            self.start_pruning(table);
        }
        table
    }

    /// Lists what each variable of a table's key stands for in `args`, which the key subsumes.
    pub(super) fn match_key(&mut self, table: TableId, args: &[Cell], variables: &mut Vec<Cell>) {
        variables.clear();
        for (&arg, &part) in args.iter().zip(&self.tabling.tables[table].key) {
            let matched = self.terms.unify_stored(arg, part, variables);
            debug_assert!(matched);
        }
    }

    /// The working arguments of the key that directives and options prescribe, if they do.
    #[inline(always)]
    pub fn declared_abstraction(&mut self, pred: PredId, args: &[Cell]) -> Option<Key> {
        let option = self.options.abstraction.as_ref();
        declared_abstraction(&mut self.terms, &self.program[pred], option, args)
    }

    /// A table to use for a stored key that has none of its own.
    fn more_general_table(&mut self, pred: PredId, key: &[Cell]) -> Option<TableId> {
        if self.program[pred].is_subsumptive()
            && let Some(table) = self.tabling.tables.subsuming(&self.terms, pred, key)
        {
            return Some(table);
        }
        // Only a nonterminal's keys can vary, and only compounds can grow.
        let is_flat = !self.program[pred].is_nonterminal() && !key.iter().any(|arg| arg.is_node());
        if is_flat || !self.may_abstract(pred) {
            return None;
        }
        let (summary, caller) = (self.program.summary(pred), self.worker.owner);
        let (general, width) =
            self.tabling.tables.general_key(&mut self.terms, summary, pred, key, caller)?;
        Some(self.table_for(pred, general, width, Source::Abstraction))
    }

    /// Whether automatic abstraction may choose keys for `pred`.
    pub fn may_abstract(&self, pred: PredId) -> bool {
        let predicate = &self.program[pred];
        matches!(self.options.abstraction, None | Some(Abstraction::Auto))
            && self.options.tabling != Some(Tabling::Declared)
            && self.options.strategy != Some(Strategy::Earley)
            && predicate.summary.as_ref().is_some_and(Summary::is_pure)
            && predicate.modes().is_empty()
            && !self.tabling.is_unabstracted(pred)
    }
}
