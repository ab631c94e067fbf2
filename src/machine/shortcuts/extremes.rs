//! Comparing a `min` or `max` in place.
//!
//! A moded table merges a new value with the old one by calling Prolog, since a mode may be the
//! user's own predicate. If its only mode is `min` or `max`, one comparison does as well.

use crate::machine::Machine;
use crate::program::Shortcut;
use crate::tabling::TableId;
use crate::term::Cell;

impl Machine {
    /// Whether some working values are better than row `best`, if one comparison decides that.
    #[inline]
    pub(in crate::machine) fn improves(
        &self,
        table: TableId,
        values: &[Cell],
        best: u32,
    ) -> Option<bool> {
        let table = &self.tabling.tables[table];
        let declaration = self.program[table.pred].table.as_ref()?;
        let (better, &(arg, _)) = declaration.better.zip(declaration.modes.first())?;
        let place = table.key[arg].address();
        let old = table.solutions.row(best)[place];
        if old.is_open() || !self.shortcuts.has(Shortcut::Extremes) {
            return None;
        }
        let new = self.terms.follow(values[place]);
        let order = new.order_as_small_int(old).or_else(|| self.terms.compare(new, old).ok())?;
        Some(order == better)
    }
}
