//! From a table's key, through its clauses, to its solutions.
//!
//! A table's task starts with a continuation of one frame, which holds the key's variables. A
//! clause that gets as far as that frame has bound them to a solution.

use crate::constraints::STORE;
use crate::forest::NodeId;
use crate::machine::code::{SOLUTION, frame_functor};
use crate::machine::{Machine, Next, Stop};
use crate::program::positions;
use crate::tabling::{Key, Source, Status, Table, TableId};
use crate::term::{Cell, Tag};

impl Machine {
    /// Starts a table's first task: resolving its key against the program.
    pub(super) fn resolve_with_program(&mut self, id: TableId) -> Result<Next, Stop> {
        self.restart_worker(Some(id));
        self.reserve_registers(self.tabling.tables[id].key.len());
        let (table, variables) = (&self.tabling.tables[id], &mut self.scratch.bindings);
        variables.clear();
        for (register, &arg) in self.registers.iter_mut().zip(&table.key) {
            *register = self.terms.load(arg, variables);
        }
        self.continuation =
            self.terms.heap.new_node(frame_functor(SOLUTION, variables.len()), variables);
        let pred = table.pred;
        // The tables that wait for this one are the stack of a tabled recursion.
        if u64::from(table.depth) * size_of::<Table>() as u64 > self.flags.stack_limit {
            return Err(self.stack_overflow(pred));
        }
        if table.constraints != Cell::NIL {
            let constraints = self.terms.load(table.constraints, &mut self.scratch.bindings);
            return Ok(self.impose_key(pred, constraints));
        }
        self.resolve_loaded_key(id)
    }

    /// Goes on with that task, once the key is in the registers.
    #[inline(always)]
    pub(super) fn resolve_loaded_key(&mut self, id: TableId) -> Result<Next, Stop> {
        let table = &self.tabling.tables[id];
        let pred = table.pred;
        match table.source {
            Source::View(general) if !self.tabling.is_unabstracted(pred) => {
                let (args, mut variables) = (Key::from_slice(self.arguments(pred)), Vec::new());
                self.match_key(general, &args, &mut variables);
                Ok(self.wait_on(general, &variables))
            }
            _ => self.resolve_key(pred, is_bare(&table.key) && table.constraints == Cell::NIL),
        }
    }

    /// The continuation has reached the end of a table's clause.
    #[inline(always)]
    pub(in crate::machine) fn add_solution(&mut self) -> Result<Next, Stop> {
        let Some(table) = self.worker.owner else {
            unreachable!("only a table's worker has this frame")
        };
        if STORE.has_keyed(&self.terms) && self.hands_over_difs() {
            return Ok(Next::Proceed);
        }
        let mut values = std::mem::take(&mut self.scratch.rows);
        values.clear();
        let frame = self.terms.deref(self.continuation);
        self.terms.node(frame).1.iter().for_each(|&value| values.push(value));
        // Failing brings on the task's next solution.
        let mut next = Next::Fail;
        if self.routes.has_modes && self.tabling.tables[table].is_moded {
            next = self.offer_moded_solution(table, &values)?;
        } else if !self.is_dead_end(table, &values) {
            let derived = self.enter_solution(table, &mut values)?;
            if let Some((row, is_new)) = derived {
                self.solution_derived(table, row, is_new);
            }
            self.stats.blocked += u64::from(!matches!(derived, Some((_, true))));
        }
        self.scratch.rows = values;
        Ok(next)
    }

    /// Finds or adds the row for some working values, and says whether it is new. A repeat from
    /// which nothing can be learnt gives `None`, since it is quicker not to find out its row.
    #[inline(always)]
    fn enter_solution(
        &mut self,
        table: TableId,
        values: &mut [Cell],
    ) -> Result<Option<(u32, bool)>, Stop> {
        if self.may_have_residue()
            && let Some(entered) = self.enter_constrained(table, values)?
        {
            return Ok(Some(entered));
        }
        self.store_all(values)?;
        let solutions = &mut self.tabling.tables[table].solutions;
        if !self.mode.counting && !solutions.has_delay_lists() && !solutions.is_pruned() {
            return Ok(solutions.insert(values).map(|row| (row, true)));
        } else if solutions.is_pruned() && !self.mode.counting {
            return self.enter_plain_among_pruned(table).map(Some);
        }
        Ok(Some(match solutions.find(values) {
            Some(row) => (row, false),
            None => (solutions.push(values, Cell::NIL), true),
        }))
    }

    /// Records one derivation of a solution, and passes a new solution on.
    pub(super) fn solution_derived(&mut self, table: TableId, row: u32, is_new: bool) {
        if self.mode.recording {
            let nodes = &mut self.tabling.tables[table].solutions.nodes;
            while nodes.len() <= row as usize {
                nodes.push(self.forest.add_node());
            }
            let node = nodes[row as usize];
            self.record_derivation(node, is_new);
        }
        let solutions = &mut self.tabling.tables[table].solutions;
        solutions.note_derivation(row, is_new, self.worker.delay_list(&self.terms.heap));
        // A key with no variables can have no second solution, so its table is complete already.
        // Only a count, or a survey of the search, needs the rest of its work.
        let is_decided = solutions.width() == 0
            && !self.mode.counting
            && solutions.has_true()
            && solutions.notes().is_none_or(|notes| notes.residues.is_empty());
        if is_new {
            tracing::debug!(target: "earlog::tabling", "solution {}", self.describe_solution(table, row));
            self.pass_on(table, 1);
        }
        if is_decided && !self.is_surveying() {
            tracing::debug!(target: "earlog::tabling", "complete {} early", self.describe_table(table));
            self.tabling.tables.drop_work(table, Status::Complete);
            self.drop_choices(0);
        }
    }

    /// Tells a table's consumers that it has some new solutions.
    #[inline(always)]
    pub(in crate::machine) fn pass_on(&mut self, table: TableId, new: usize) {
        self.stats.solutions += new as u64;
        self.tabling.wake_consumers(table, self.terms.work);
    }

    /// Adds the derivation at hand to the forest. Only a count needs more than the first.
    pub(in crate::machine) fn record_derivation(&mut self, node: NodeId, is_first: bool) {
        if is_first || self.mode.counting {
            let premises = self.worker.premises_in_force(&self.terms.heap);
            self.forest.add_edge(node, premises);
        }
    }
}

/// Whether a key's arguments, its positions aside, are variables that occur nowhere else in it.
fn is_bare(key: &[Cell]) -> bool {
    let Some((others, ends)) = positions::split(key) else { return false };
    let is_apart = |it: &Cell| !it.is_open() || it.is_var() && it.address() >= others.len();
    others.iter().enumerate().all(|(arg, &it)| it == Cell::new(Tag::Var, arg))
        && ends.iter().all(is_apart)
}
