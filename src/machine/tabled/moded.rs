//! Answer subsumption: tables that keep one merged value, such as a minimum, for each
//! combination of their other arguments.
//!
//! A better solution withdraws the one before it, and goes to the consumers like any new one.
//! The merging itself is `'$merge'/4`, in Prolog, as it may call the user's own predicates.

use smallvec::SmallVec;

use crate::constraints::STORE;
use crate::machine::code::{MERGED_SOLUTION, frame_functor};
use crate::machine::{Machine, Next, Stop};
use crate::tabling::{Table, TableId};
use crate::term::Cell;

/// The values of a key's variables.
type Row = SmallVec<[Cell; 8]>;
/// The stored values of a row that are not merged.
type Group = SmallVec<[Cell; 4]>;

impl Machine {
    /// The place in a row of each merged argument, with its mode.
    fn modes(&self, table: TableId) -> impl Iterator<Item = (usize, Cell)> {
        let table = &self.tabling.tables[table];
        self.program[table.pred].modes().iter().map(|&(arg, mode)| (table.key[arg].address(), mode))
    }

    /// A merge cannot be undone, so it may not rest on a negation that could yet turn out false.
    #[cold]
    fn check_settled(&mut self, table: TableId, best: u32) -> Result<(), Stop> {
        let known = self.tabling.tables[table]
            .solutions
            .notes()
            .and_then(|notes| notes.delay_lists.get(&best));
        let mut elements = known.into_iter().flatten().flatten().chain(self.delay_list());
        let Some(other) = elements.find_map(|element| element.table()) else { return Ok(()) };
        Err(self.unstratified("aggregation", &[table, other, table]))
    }

    /// The table's row for the group of `row`. The empty `group` becomes that group.
    #[inline(always)]
    fn current_best(
        &mut self,
        table: TableId,
        row: &[Cell],
        group: &mut Group,
    ) -> Result<Option<u32>, Stop> {
        let Table { pred, key, .. } = &self.tabling.tables[table];
        let (modes, key) = (self.program[*pred].modes(), key.as_slice());
        for (place, &value) in row.iter().enumerate() {
            if modes.iter().all(|&(arg, _)| key[arg].address() != place) {
                group.push(value);
            }
        }
        self.store_all(group)?;
        let solutions = &self.tabling.tables[table].solutions;
        // Most tables of a dynamic program have one group, whose row is the last.
        Ok(if group.is_empty() {
            (solutions.first()..solutions.len()).next_back()
        } else {
            solutions.notes().and_then(|notes| notes.best.row(group))
        })
    }

    pub(super) fn offer_moded_solution(
        &mut self,
        table: TableId,
        row: &mut [Cell],
    ) -> Result<Next, Stop> {
        // A value that holds only on a condition can neither replace another nor be replaced.
        if self.may_have_residue()
            && let onto = self.terms.list(row)
            && let Some(&literal) = STORE.exact_residue(&mut self.terms, onto).first()
        {
            return Err(self.terms.permission_error("merge", "delayed_literal", literal).into());
        }
        let mut group = Group::new();
        let best = self.current_best(table, row, &mut group)?;
        let Some(best) = best else { return self.replace_best(table, &group, None, row) };
        let is_conditional = self.tabling.tables[table].solutions.has_delay_lists();
        if is_conditional || !self.delay_list().is_empty() {
            self.check_settled(table, best)?;
        }
        // Only another derivation of the very same value can make it unconditional.
        if is_conditional {
            let mut stored = Row::from_slice(row);
            self.store_all(&mut stored)?;
            if *self.tabling.tables[table].solutions.row(best) == *stored {
                let delay_list = self.worker.delay_list(&self.terms.heap);
                self.tabling.tables[table].solutions.note_derivation(best, false, delay_list);
            }
        }
        match self.improves(table, row, best) {
            Some(true) => self.replace_best(table, &group, Some(best), row),
            Some(false) => {
                self.stats.blocked += 1;
                Ok(Next::Fail)
            }
            None => Ok(self.start_merge(table, Row::from_slice(row), best)),
        }
    }

    /// Calls `'$merge'/4` on each merged value of a working `row`, and that of row `best`.
    fn start_merge(&mut self, table: TableId, mut row: Row, best: u32) -> Next {
        self.scratch.bindings.clear();
        let old: Row = self.tabling.tables[table]
            .solutions
            .row(best)
            .iter()
            .map(|&value| self.terms.load(value, &mut self.scratch.bindings))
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
        Next::Proceed
    }

    /// The continuation holds a merged row, and the number of the row that it was merged with.
    pub fn add_merged_solution(&mut self) -> Result<Next, Stop> {
        let mut row = Row::from_slice(self.terms.node(self.terms.deref(self.continuation)).1);
        let (Some(table), Some(merged_with)) = (self.worker.owner, row.pop()) else {
            unreachable!("made by `offer_moded_solution`")
        };
        let mut group = Group::new();
        let best = self.current_best(table, &row, &mut group)?;
        if best != Some(merged_with.address() as u32) {
            // Another task had its turn during the merge, and got there first.
            return self.offer_moded_solution(table, &mut row);
        }
        self.replace_best(table, &group, best, &mut row)
    }

    fn replace_best(
        &mut self,
        table: TableId,
        group: &[Cell],
        old: Option<u32>,
        row: &mut [Cell],
    ) -> Result<Next, Stop> {
        self.store_all(row)?;
        let solutions = &mut self.tabling.tables[table].solutions;
        if old.is_some_and(|old| Cell::same(&solutions.row(old), row)) {
            self.stats.blocked += 1;
            return Ok(Next::Fail);
        }
        let index = solutions.push(row, Cell::NIL);
        if !group.is_empty() {
            solutions.notes_mut().best.set_row(group, index);
        }
        old.into_iter().for_each(|old| solutions.withdraw(old));
        self.solution_derived(table, index, true);
        Ok(Next::Fail)
    }
}
