//! `tnot/1` under the well-founded semantics (Van Gelder, Ross & Schlipf 1991).
//!
//! A negation whose table depends on the caller's own cannot be decided yet. The caller goes on
//! with a **doubt**, and a solution derived under doubts is itself in doubt. When their tables
//! complete, those derivations form a small ground program, whose well-founded model says which
//! of the solutions are true, which false, and which stay undefined.

use rustc_hash::FxHashMap;

use super::model::{Condition, GroundProgram};
use super::schedule::{Ending, Purpose};
use super::tables::{Key, Source, TableId};
use crate::machine::worker::Alternative;
use crate::machine::{Machine, Next, Stop};
use crate::program::{is_control, strip_module};
use crate::term::{Atom, Cell};

/// Something that a derivation has assumed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// This solution of an incomplete table holds.
    Holds(TableId, u32),
    /// An incomplete table will have no solution.
    Fails(TableId),
    /// Something known to be undefined.
    Undefined,
}

impl Doubt {
    /// The table whose completion will settle it.
    pub(super) fn table(self) -> Option<TableId> {
        match self {
            Doubt::Holds(table, _) | Doubt::Fails(table) => Some(table),
            Doubt::Undefined => None,
        }
    }
}

impl Machine {
    /// `tnot/1`. The goal gets a table, whether or not its predicate is tabled.
    pub fn call_negated(&mut self, goal: Cell) -> Result<Next, Stop> {
        let (module, goal) = strip_module(&self.terms, Atom::USER, goal);
        let functor = self.terms.expect_callable(goal)?;
        if is_control(functor) {
            let indicator = self.terms.indicator(functor);
            return Err(self
                .terms
                .permission_error("tnot", "non_tabled_procedure", indicator)
                .into());
        }
        let mut args: Key = self.terms.as_callable(goal).map_or(&[][..], |(_, args)| args).into();
        let pred = self.resolve_goal(module, functor, &mut args);
        self.refresh_tables(pred);
        let mut source = Source::Program;
        if let Some(mut general) = self.declared_abstraction(pred, &args) {
            self.store_all(&mut general)?;
            source = Source::View(self.table_for(pred, general, Source::Program));
        }
        self.store_all(&mut args)?;
        let table = self.table_for(pred, args, source);
        let frame = self.continuation;
        self.push_choice(frame, Alternative::Refute { table });
        Ok(Next::Fail)
    }

    /// Acts on a `Refute` choice point.
    pub fn refute(&mut self, table: TableId, continuation: Cell) -> Result<Next, Stop> {
        let ending = self.scheduler.take_ending();
        let (is_complete, solutions) =
            (self.tables[table].is_complete(), &self.tables[table].solutions);
        let (has_true, has_doubts) = (solutions.has_true(), solutions.has_doubts());
        if !has_true && !is_complete && ending != Some(Ending::Circular) {
            return self.start_pull(table, Purpose::Refutation);
        }
        self.continuation = continuation;
        if !is_complete && ending == Some(Ending::Circular) {
            let Some(owner) = self.worker.owner else { return Err(self.circularity(table, false)) };
            self.tables[owner].progress().negated.push(table);
            self.depend_on(table);
        }
        self.pop_choice();
        if has_true {
            return Ok(Next::Fail);
        } else if has_doubts || !is_complete {
            self.add_doubt(if is_complete { Doubt::Undefined } else { Doubt::Fails(table) });
        }
        Ok(Next::Proceed)
    }

    /// Notes the doubts under which a solution has just been derived.
    #[inline]
    pub(super) fn note_doubts(&mut self, table: TableId, index: u32, is_new: bool) {
        if self.doubts().is_empty() && !self.tables[table].solutions.has_doubts() {
            return;
        }
        let doubts: Box<[Doubt]> = self.doubts().into();
        let known = &mut self.tables[table].solutions.notes_mut().doubts;
        if doubts.is_empty() {
            known.remove(&index);
        } else if is_new || known.contains_key(&index) {
            known.entry(index).or_default().push(doubts);
        }
    }

    /// Decides the doubtful solutions of tables that have just completed together.
    pub(super) fn settle_doubts(&mut self, tables: &[TableId]) {
        if tables.is_empty() {
            return;
        }
        // One atom for each doubtful solution, and one for "this table has a solution".
        let solutions = |&table: &TableId| {
            self.tables[table]
                .solutions
                .notes()
                .into_iter()
                .flat_map(|notes| &notes.doubts)
                .map(move |(&index, derivations)| (table, index, derivations))
        };
        let named = tables
            .iter()
            .flat_map(solutions)
            .map(|(table, index, _)| (table, Some(index)))
            .chain(tables.iter().map(|&table| (table, None)));
        let atoms: FxHashMap<(TableId, Option<u32>), usize> = named.zip(0..).collect();

        let mut program = GroundProgram::new(atoms.len());
        for (table, index, derivations) in tables.iter().flat_map(solutions) {
            let head = atoms[&(table, Some(index))];
            program.add_rule(atoms[&(table, None)], &[Condition::On(head, true)]);
            for doubts in derivations {
                let body: Vec<Condition> =
                    doubts.iter().map(|&doubt| self.condition(doubt, &atoms)).collect();
                program.add_rule(head, &body);
            }
        }
        let model = program.well_founded_model();
        for (&(table, index), &atom) in &atoms {
            let (Some(index), solutions) = (index, &mut self.tables[table].solutions) else {
                continue;
            };
            match model[atom] {
                Some(true) => drop(solutions.notes_mut().doubts.remove(&index)),
                Some(false) => solutions.withdraw(index),
                None => drop(solutions.notes_mut().doubts.insert(index, Vec::new())),
            }
        }
    }

    fn condition(
        &self,
        doubt: Doubt,
        atoms: &FxHashMap<(TableId, Option<u32>), usize>,
    ) -> Condition {
        match doubt {
            Doubt::Undefined => Condition::Known(None),
            Doubt::Holds(table, index) => atoms.get(&(table, Some(index))).map_or_else(
                || match self.tables[table].solutions.notes() {
                    Some(notes) if notes.doubts.contains_key(&index) => Condition::Known(None),
                    _ => Condition::Known(Some(!self.tables[table].solutions.is_withdrawn(index))),
                },
                |&atom| Condition::On(atom, true),
            ),
            Doubt::Fails(table) => match (&self.tables[table].solutions, atoms.get(&(table, None)))
            {
                (solutions, _) if solutions.has_true() => Condition::Known(Some(false)),
                (_, Some(&atom)) => Condition::On(atom, false),
                (solutions, None) => Condition::Known((!solutions.has_doubts()).then_some(true)),
            },
        }
    }
}
