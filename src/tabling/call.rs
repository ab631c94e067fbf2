//! From a tabled call to its table.

use super::tables::{Key, Source, TableId};
use crate::machine::worker::Alternative;
use crate::machine::{Machine, Next, Stop};
use crate::program::PredId;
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
    pub fn call_tabled(&mut self, pred: PredId) -> Result<Next, Stop> {
        Ok(match self.table_of_call(pred)? {
            Called::Table { table, .. } => self.wait_on(table),
            Called::Instead(next) => next,
        })
    }

    /// Finds or opens the table for the call in the registers, and lists in `self.variables` what
    /// its solutions are values for.
    #[inline(always)]
    pub fn table_of_call(&mut self, pred: PredId) -> Result<Called, Stop> {
        self.refresh_tables(pred);
        if self.is_repeated(pred)? {
            return Ok(Called::Instead(Next::Fail));
        }
        let chain = self.chain_length(pred);
        if self.continues_chain(pred, chain) {
            let is_watched = self.witness.is_some() && self.is_users(pred);
            let next = if is_watched {
                self.generate_watched(pred)
            } else {
                self.resolve_key(pred, false)
            };
            return next.map(Called::Instead);
        }
        let mut key = Key::new();
        self.arguments(pred).iter().for_each(|&arg| key.push(arg));
        let is_abstracted =
            self.declared_abstraction(pred, &key).map(|general| key = general).is_some();
        self.store_all(&mut key)?;
        let (mut table, exact) = match self.tables.find(pred, &key) {
            Some(table) => (table, true),
            None => match self.more_general_table(pred, &key) {
                Some(table) => (table, false),
                None => {
                    let table = self.open_table(pred, key, self.variables.len(), Source::Program);
                    self.tables[table].chain = chain;
                    (table, true)
                }
            },
        };
        // If the call is a variant of the key, storing it has listed its variables.
        if exact && !is_abstracted {
            return Ok(Called::Table { table, general: None });
        }
        let general = Some(table);
        let mut args = Key::from_slice(self.arguments(pred));
        if self.is_in_tables_own_clause() {
            // Filtering may give this caller an answer twice, but its own table will drop that.
            self.match_key(table, &args);
        } else {
            self.store_all(&mut args)?;
            table = self.table_for(pred, args, Source::View(table));
        }
        Ok(Called::Table { table, general })
    }

    /// Stores terms in place, and lists their variables in `self.variables`.
    #[inline(always)]
    pub fn store_all(&mut self, terms: &mut [Cell]) -> Result<(), Stop> {
        self.terms
            .store_all(terms, &mut self.variables)
            .map_err(|_| self.terms.cyclic_error().into())
    }

    /// The table for a key that has just been stored.
    pub(super) fn table_for(&mut self, pred: PredId, key: Key, source: Source) -> TableId {
        self.tables
            .find(pred, &key)
            .unwrap_or_else(|| self.open_table(pred, key, self.variables.len(), source))
    }

    pub(super) fn open_table(
        &mut self,
        pred: PredId,
        key: Key,
        width: usize,
        source: Source,
    ) -> TableId {
        tracing::debug!(key = self.describe_key(pred, &key), "open");
        self.stats.tables += u64::from(!matches!(source, Source::View(_)));
        let table = self.tables.create(pred, key, width, source, self.worker.owner);
        self.note_table(pred, table);
        if width > 0 && self.is_subsumptive(pred) && source == Source::Program {
            self.tables.offer_for_reuse(&self.terms, table);
        }
        table
    }

    /// Lists in `self.variables` what each variable of a table's key stands for in `args`,
    /// which the key subsumes.
    pub(super) fn match_key(&mut self, table: TableId, args: &[Cell]) {
        self.variables.clear();
        for (&arg, &part) in args.iter().zip(&self.tables[table].key) {
            let matched = self.terms.unify_stored(arg, part, &mut self.variables);
            debug_assert!(matched);
        }
    }

    /// Has the continuation take each solution of `table`, as values for `self.variables`.
    pub fn wait_on(&mut self, table: TableId) -> Next {
        let (solutions, is_complete) =
            (&self.tables[table].solutions, self.tables[table].is_complete());
        let (first, end) = (solutions.first(), solutions.len());
        if is_complete && first == end {
            return Next::Fail;
        }
        let variables = std::mem::take(&mut self.variables);
        let frame = self.choice_frame(&variables);
        self.variables = variables;
        if is_complete && end - first == 1 {
            return self.deliver_only(table, frame);
        }
        if is_complete {
            self.push_reader(table, first, end, frame);
        } else {
            self.push_choice(frame, Alternative::Demand { table, next: 0 });
        }
        Next::Fail
    }

    /// A frame and the list of literals now asleep, stored together.
    pub(super) fn store_with_residue(&mut self, frame: Cell) -> Result<[Cell; 2], Stop> {
        let mut parts = [frame, Cell::NIL];
        if self.may_have_residue() {
            let residue = self.residue();
            parts[1] = self.terms.list(&residue);
        }
        self.store_all(&mut parts)?;
        Ok(parts)
    }
}
