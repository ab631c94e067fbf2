//! Answer subsumption: tables that keep one merged value, such as a minimum, for each
//! combination of their other arguments.
//!
//! A better solution withdraws the one before it, and goes to the consumers like any new one.
//! The merging itself is `'$merge'/4`, in Prolog, as it may call the user's own predicates.

use super::produce::Row;
use super::tables::TableId;
use crate::engine::machine::Next;
use crate::engine::machine::code::{MERGED_SOLUTION, frame_functor};
use crate::engine::{Machine, Stop};
use crate::term::Cell;

impl Machine {
    /// The place in a row of each merged argument, with its mode.
    fn modes(&self, table: TableId) -> impl Iterator<Item = (usize, Cell)> {
        let table = &self.tables[table];
        let modes = self.program[table.pred].table.as_ref().map_or(&[][..], |spec| &spec.modes);
        modes.iter().map(|&(arg, mode)| (table.key[arg].address(), mode))
    }

    pub(super) fn is_moded(&self, table: TableId) -> bool {
        self.has_modes
            && !matches!(self.tables[table].source, super::tables::Source::View(_))
            && self.modes(table).next().is_some()
    }

    /// For a table that will be resolved afresh, which must not merge any value twice.
    pub(super) fn forget_merged_values(&mut self, table: TableId) {
        if self.is_moded(table) {
            let notes = self.tables[table].solutions.notes_mut();
            notes.withdrawn.extend(notes.best.drain().map(|(_, row)| row));
            notes.doubts.clear();
        }
    }

    /// A merge cannot be undone, so it may not rest on a negation that could yet turn out false.
    fn check_settled(&mut self, table: TableId, best: u32) -> Result<(), Stop> {
        let known = self.tables[table].solutions.notes().and_then(|notes| notes.doubts.get(&best));
        let mut doubts = known.into_iter().flatten().flatten().chain(self.doubts());
        let Some(other) = doubts.find_map(|doubt| doubt.table()) else { return Ok(()) };
        Err(self.unstratified("aggregation", &[table, other, table]))
    }

    /// The stored list of the values in `row` that are not merged, and the table's row for them.
    fn current_best(&mut self, table: TableId, row: &[Cell]) -> Result<(Cell, Option<u32>), Stop> {
        let mut others = Row::from_slice(row);
        self.modes(table).for_each(|(place, _)| others[place] = Cell::NIL);
        let mut group = [self.terms.list(&others)];
        self.store_all(&mut group)?;
        Ok((group[0], self.tables[table].solutions.notes_mut().best.get(&group[0]).copied()))
    }

    pub(super) fn offer_moded_solution(
        &mut self,
        table: TableId,
        mut row: Row,
    ) -> Result<Next, Stop> {
        // A value that holds only on a condition can neither replace another nor be replaced.
        if self.may_have_residue()
            && let Some(&literal) = self.residue().first()
        {
            return Err(self.terms.permission_error("merge", "delayed_literal", literal).into());
        }
        let (group, best) = self.current_best(table, &row)?;
        let Some(best) = best else { return self.replace_best(table, group, None, row) };
        self.check_settled(table, best)?;
        self.variables.clear();
        let old: Row = self.tables[table]
            .solutions
            .row(best)
            .iter()
            .map(|&value| self.terms.load(value, &mut self.variables))
            .collect();
        let mut merges = Vec::new();
        for (place, mode) in self.modes(table).collect::<Vec<_>>() {
            let merged = self.terms.new_var();
            merges.push([mode, old[place], std::mem::replace(&mut row[place], merged), merged]);
        }
        row.push(Cell::count(best as usize));
        self.continuation =
            self.terms.heap.new_node(frame_functor(MERGED_SOLUTION, row.len()), &row);
        let merge = self.program.resolve_name(&mut self.terms, "$merge", 4);
        merges.iter().for_each(|args| self.call_next(merge, args));
        Ok(Next::Proceed)
    }

    /// The continuation holds a merged row, and the number of the row that it was merged with.
    pub(in crate::engine) fn add_merged_solution(&mut self) -> Result<Next, Stop> {
        let mut row = Row::from_slice(self.terms.node(self.terms.deref(self.continuation)).1);
        let (Some(table), Some(merged_with)) = (self.worker.owner, row.pop()) else {
            unreachable!("made by `offer_moded_solution`")
        };
        let (group, best) = self.current_best(table, &row)?;
        if best != Some(merged_with.address() as u32) {
            // Another task had its turn during the merge, and got there first.
            return self.offer_moded_solution(table, row);
        }
        self.replace_best(table, group, best, row)
    }

    fn replace_best(
        &mut self,
        table: TableId,
        group: Cell,
        old: Option<u32>,
        mut row: Row,
    ) -> Result<Next, Stop> {
        self.store_all(&mut row)?;
        let solutions = &mut self.tables[table].solutions;
        if let Some(old) = old.filter(|&old| *solutions.row(old) == *row) {
            self.note_doubts(table, old, false);
            self.stats.blocked += 1;
            return Ok(Next::Fail);
        }
        let index = solutions.push(&row, Cell::NIL);
        let notes = solutions.notes_mut();
        notes.best.insert(group, index);
        if let Some(old) = old {
            notes.withdrawn.insert(old);
            notes.doubts.remove(&old);
        }
        self.solution_derived(table, index, true);
        Ok(Next::Fail)
    }
}
