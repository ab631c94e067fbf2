//! From a table's key, through its clauses, to its solutions.

use smallvec::SmallVec;

use super::tables::{Key, Source, Status, Table, TableId};
use crate::forest::NodeId;
use crate::machine::code::{SOLUTION, frame_functor};
use crate::machine::{Machine, Next, Stop};
use crate::term::{Cell, Tag};

/// The values of a key's variables.
pub(super) type Row = SmallVec<[Cell; 8]>;

impl Machine {
    /// Starts a table's first task: resolving its key against the program.
    pub(super) fn generate(&mut self, table: TableId) -> Result<Next, Stop> {
        self.restart_worker(Some(table));
        self.tables[table].status = Status::Running;
        self.variables.clear();
        let arity = self.tables[table].key.len();
        self.reserve_registers(arity);
        for (register, &arg) in self.registers.iter_mut().zip(&self.tables[table].key) {
            *register = self.terms.load(arg, &mut self.variables);
        }
        self.continuation = self
            .terms
            .heap
            .new_node(frame_functor(SOLUTION, self.variables.len()), &self.variables);
        let pred = self.tables[table].pred;
        // The tables that wait for this one are the stack of a tabled recursion.
        if u64::from(self.tables[table].depth) * size_of::<Table>() as u64 > self.flags.stack_limit
        {
            return Err(self.stack_overflow(pred));
        }
        match self.tables[table].source {
            Source::View(general) if !self.bad_guesses.contains(&pred) => {
                self.match_key(general, &Key::from_slice(&self.registers[..arity]));
                Ok(self.wait_on(general))
            }
            _ if self.witness.is_some() && self.is_users(pred) => self.generate_watched(pred),
            _ => self.resolve_key(pred, is_bare(&self.tables[table].key)),
        }
    }

    /// The continuation has reached the end of a table's clause.
    #[inline(always)]
    pub fn add_solution(&mut self) -> Result<Next, Stop> {
        let Some(table) = self.worker.owner else {
            unreachable!("only a table's worker has this frame")
        };
        let mut row = std::mem::take(&mut self.row);
        row.clear();
        self.terms
            .node(self.terms.deref(self.continuation))
            .1
            .iter()
            .for_each(|&value| row.push(value));
        if self.has_modes && self.is_moded(table) {
            let offered = self.offer_moded_solution(table, Row::from_slice(&row));
            self.row = row;
            return offered;
        }
        if self.is_dead_end(table, &row) {
            self.row = row;
            return Ok(Next::Fail);
        }
        let residue = if self.may_have_residue() { self.residue() } else { Vec::new() };
        let derived = if residue.is_empty() {
            self.store_all(&mut row)?;
            let solutions = &mut self.tables[table].solutions;
            if self.counting || solutions.has_doubts() {
                Some(solutions.find(&row).map_or_else(
                    || (solutions.push(&row, Cell::NIL), true),
                    |known| (known, false),
                ))
            } else {
                // Nothing is learnt from a second derivation, so which row it repeats is no matter.
                solutions.insert(&row).map(|index| (index, true))
            }
        } else {
            Some(self.enter_conditional(table, &row, residue)?)
        };
        self.row = row;
        if let Some((index, is_new)) = derived {
            self.solution_derived(table, index, is_new);
        }
        self.stats.blocked += u64::from(!matches!(derived, Some((_, true))));
        Ok(Next::Fail)
    }

    fn enter_conditional(
        &mut self,
        table: TableId,
        row: &[Cell],
        residue: Vec<Cell>,
    ) -> Result<(u32, bool), Stop> {
        let premises = self.premises().to_vec();
        let descends = |ancestors: &[NodeId]| self.forest.descends_from(&premises, ancestors);
        let entered =
            self.tables[table].solutions.enter_conditional(&mut self.terms, row, residue, descends);
        entered.map_err(|_| self.terms.cyclic_error().into())
    }

    /// Records one derivation of a solution, and passes a new solution on.
    pub(super) fn solution_derived(&mut self, table: TableId, index: u32, is_new: bool) {
        if self.recording {
            let nodes = &mut self.tables[table].solutions.nodes;
            while nodes.len() <= index as usize {
                nodes.push(self.forest.add_node());
            }
            let node = nodes[index as usize];
            self.record_derivation(node, is_new);
        }
        self.note_doubts(table, index, is_new);
        if is_new {
            self.pass_on(table, 1);
        }
        // A ground key can have no second solution, so only a count needs the rest of its work.
        let solutions = &self.tables[table].solutions;
        if solutions.width() == 0
            && !self.counting
            && !self.is_surveying()
            && solutions.has_true()
            && solutions.notes().is_none_or(|notes| notes.residues.is_empty())
        {
            self.tables.drop_work(table, Status::Complete);
            self.cut(0);
        }
    }

    /// Gives work to the consumers that had had all of a table's solutions before the `new` ones.
    #[inline(always)]
    pub(super) fn pass_on(&mut self, table: TableId, new: usize) {
        self.stats.solutions += new as u64;
        while let Some(consumer) = self.tables[table].idle.pop() {
            self.schedule_consumer(consumer);
        }
    }

    /// Adds the derivation at hand to the forest. Only a count needs more than the first.
    pub(super) fn record_derivation(&mut self, node: NodeId, is_first: bool) {
        if is_first || self.counting {
            let premises = self.worker.premises_in_force(&self.terms.heap);
            self.forest.add_edge(node, premises);
        }
    }
}

/// Whether a key's arguments, its last two aside, are variables that occur nowhere else in it.
fn is_bare(key: &[Cell]) -> bool {
    let Some((others, positions)) = key.split_last_chunk::<2>() else { return false };
    let is_apart = |it: &Cell| !it.is_open() || it.is_var() && it.address() >= others.len();
    others.iter().enumerate().all(|(arg, &it)| it == Cell::new(Tag::Var, arg))
        && positions.iter().all(is_apart)
}
