//! `tnot/1`: negation that may lie on a cycle of tables.
//!
//! The caller pulls the negated table until it has a true solution, or is complete. If it turns
//! out to depend on the caller's own, the negation is put in the caller's delay list, for
//! completion to settle.

use crate::machine::choices::Alternative;
use crate::machine::{Machine, Next, Stop};
use crate::program::{is_control, strip_module};
use crate::tabling::{DelayElement, Ending, Key, Purpose, Source, TableId};
use crate::term::{Atom, Cell};

impl Machine {
    /// `tnot/1`. The goal gets a table, whether or not its predicate is tabled.
    pub fn call_negated(&mut self, goal: Cell) -> Result<Next, Stop> {
        let (module, goal) = strip_module(&self.terms, Atom::USER, goal);
        let functor = self.terms.expect_callable(goal)?;
        if is_control(functor) {
            let culprit = self.terms.indicator(functor);
            return Err(self
                .terms
                .permission_error("tnot", "non_tabled_procedure", culprit)
                .into());
        }
        let mut args: Key = self.terms.as_callable(goal).map_or(&[][..], |(_, args)| args).into();
        let pred = self.resolve_goal(module, functor, &mut args);
        self.refresh_tables(pred);
        let (mut source, mut variables) = (Source::Program, Vec::new());
        if let Some(mut general) = self.declared_abstraction(pred, &args) {
            self.terms
                .store_all(&mut general, &mut variables)
                .map_err(|_| self.terms.cyclic_error())?;
            source = Source::View(self.declared_table(pred, general, &variables)?);
        }
        self.terms.store_all(&mut args, &mut variables).map_err(|_| self.terms.cyclic_error())?;
        let table = self.exact_table(pred, args, &variables, source)?;
        self.push_choice(self.continuation, Alternative::Refute { table, ending: None });
        Ok(Next::Fail)
    }

    /// Acts on a `Refute` choice point. `ending` is that of the pull that it has just made, if any.
    pub(in crate::machine) fn refute(
        &mut self,
        table: TableId,
        ending: Option<Ending>,
        continuation: Cell,
    ) -> Result<Next, Stop> {
        let negated = &self.tabling.tables[table];
        let (is_complete, has_true) = (negated.is_complete(), negated.solutions.has_true());
        let may_be_undefined = negated.solutions.has_delay_lists();
        let is_circular = !is_complete && ending == Some(Ending::Circular);
        if !has_true && !is_complete && !is_circular {
            return self.pull(table, Purpose::Refutation);
        }
        self.continuation = continuation;
        if is_circular {
            let Some(owner) = self.worker.owner else { return Err(self.circularity(table, false)) };
            self.tabling.negate(owner, table);
        }
        self.pop_choice();
        if has_true {
            return Ok(Next::Fail);
        } else if !is_complete || may_be_undefined {
            self.delay(if is_complete {
                DelayElement::Undefined
            } else {
                DelayElement::Fails(table)
            });
            self.note_undefined_negation(table);
        }
        Ok(Next::Proceed)
    }
}
