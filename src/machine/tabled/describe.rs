//! Tables as errors and logs show them.

use crate::machine::{Machine, Stop};
use crate::tabling::{Table, TableId};
use crate::term::{Atom, Cell};

impl Machine {
    /// The error for a negation or an aggregate over a table that depends on the caller's own.
    pub(super) fn circularity(&mut self, table: TableId, is_aggregate: bool) -> Stop {
        let blocked = self.tabling.tables.blocked_dependency(&[table], self.worker.owner);
        let callers = self.tabling.callers().chain(self.worker.owner);
        let mut cycle: Vec<TableId> =
            callers.skip_while(|&caller| Some(caller) != blocked).chain([table]).collect();
        cycle.extend(blocked.filter(|&blocked| blocked != table));
        self.unstratified(if is_aggregate { "aggregation" } else { "negation" }, &cycle)
    }

    pub(super) fn unstratified(&mut self, kind: &str, cycle: &[TableId]) -> Stop {
        let goals: Vec<Cell> = cycle.iter().map(|&table| self.table_goal(table)).collect();
        let cycle = self.terms.list(&goals);
        let parts = [self.terms.formal("unstratified", &[kind], &[cycle]).0, self.terms.new_var()];
        Stop::Throw(self.terms.compound(Atom::ERROR, &parts))
    }

    /// A table's key as a working goal.
    fn table_goal(&mut self, table: TableId) -> Cell {
        let (table, mut variables) = (&self.tabling.tables[table], Vec::new());
        let args: Vec<Cell> =
            table.key.iter().map(|&arg| self.terms.load(arg, &mut variables)).collect();
        self.terms.callable(self.program[table.pred].functor.name(), &args)
    }

    /// A table's number and key, as in `#1 c(1,A)`.
    pub(super) fn describe_table(&self, table: TableId) -> String {
        let Table { number, pred, key, constraints, .. } = &self.tabling.tables[table];
        let name = self.terms.name(self.program[*pred].functor.name());
        let goals = self.terms.list_items(*constraints).0;
        let under = if goals.is_empty() { "" } else { " under " };
        format!("#{number} {name}({}){under}{}", self.show_all(key), self.show_all(&goals))
    }

    /// A table, and the values that a row gives its variables.
    pub(super) fn describe_solution(&self, table: TableId, row: u32) -> String {
        let values = self.show_all(&self.tabling.tables[table].solutions.row(row));
        format!("[{values}] of {}", self.describe_table(table))
    }

    fn show_all(&self, terms: &[Cell]) -> String {
        terms.iter().map(|&term| self.syntax.show(&self.terms, term)).collect::<Vec<_>>().join(",")
    }
}
