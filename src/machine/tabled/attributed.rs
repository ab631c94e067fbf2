//! Solutions under the solvers that users write. They are kept as their residual goals, and pruned
//! if a solver has an `attribute_entails/1`.

use crate::constraints::{Attributes, STORE};
use crate::machine::{Machine, Purpose, Stop};
use crate::tabling::{Key, TableId};
use crate::term::{Cell, Functor};

impl Machine {
    /// Finds or adds the row for some working values, and says whether it is new. `None` leaves
    /// that to the ordinary way, as the solution has no attributes and no row with some covers it.
    pub(super) fn enter_attributed(
        &mut self,
        table: TableId,
        values: &[Cell],
    ) -> Result<Option<(u32, bool)>, Stop> {
        if !Attributes.are_in_use(&self.terms)
            && !self.program.reaches_builtin(&self.terms, "put_attr", 3)
        {
            return Ok(None);
        }
        let onto = self.terms.list(values);
        let raw = STORE.exact_residue(&mut self.terms, onto);
        let has_attributes = raw.iter().any(|&it| Attributes.raw_goal(&self.terms, it).is_some());
        let residue = self.restated(raw, Purpose::Call)?;
        let mut new: Key = values.iter().copied().chain([self.terms.list(&residue)]).collect();
        self.store_all(&mut new)?;
        let rivals = self.rivals(table);
        for (row, old) in &rivals {
            if self.tabling.tables[table].solutions.is_true(*row) && self.covers(old, &new)? {
                return Ok(Some((*row, false)));
            }
        }
        if !has_attributes {
            return Ok(None);
        }
        let solutions = &mut self.tabling.tables[table].solutions;
        let (row, is_new) = match solutions.find(&new[..values.len()]) {
            _ if !residue.is_empty() => self.enter_with(table, values, Some(residue))?,
            Some(row) => (row, false),
            None => (solutions.push(&new[..values.len()], Cell::NIL), true),
        };
        for (earlier, old) in &rivals {
            if is_new && self.delay_list().is_empty() && self.covers(&new, old)? {
                self.tabling.tables[table].solutions.withdraw_as_covered(*earlier);
            }
        }
        Ok(Some((row, is_new)))
    }

    /// The rows to compare a new one with, each as its values and then its residue.
    fn rivals(&self, table: TableId) -> Vec<(u32, Key)> {
        let hook = self.terms.symbols.find("attribute_entails").map(|name| Functor::new(name, 1));
        let solutions = &self.tabling.tables[table].solutions;
        if !solutions.is_pruned()
            || self.mode.counting
            || !hook.is_some_and(|hook| self.program.predicates().any(|it| it.1.functor == hook))
        {
            return Vec::new();
        }
        let parts = |row| solutions.row(row).iter().copied().chain([solutions.residue(row)]);
        let rows = (0..solutions.len()).filter(|&row| !solutions.is_withdrawn(row));
        rows.map(|row| (row, parts(row).collect())).collect()
    }

    /// Whether one stored solution is at least as general as another.
    fn covers(&mut self, general: &[Cell], specific: &[Cell]) -> Result<bool, Stop> {
        let width = general.len() - 1;
        let subsumes = self.terms.stored_subsumes(&general[..width], &specific[..width]);
        if !subsumes || general[width] == Cell::NIL {
            return Ok(subsumes);
        }
        let (mut own, mut matched) = (Vec::new(), Vec::new());
        for (&part, &value) in general.iter().zip(specific).take(width) {
            let value = self.terms.load(value, &mut own);
            self.terms.unify_stored(value, part, &mut matched);
        }
        let residue = self.terms.load(specific[width], &mut own);
        let goals = self.terms.load(general[width], &mut matched);
        let test = self.terms.build("$attributes_entail", &[residue, goals]);
        Ok(self.solve_copy(test, Cell::NIL)?.is_some())
    }
}
