//! The residual program: why each undefined answer is undefined.
//!
//! A table keeps only the fact that an answer is undefined. Its conditions are found when they are
//! asked for, by resolving the table's key with the program once more. The tables that this reads
//! are complete by then, so a true literal just succeeds and a false one fails. The undefined ones
//! that each derivation meets are the body of one clause:
//!
//! ```text
//! p :- tnot(q), r.    q :- tnot(p).    r.        gives    p :- tnot(q).    q :- tnot(p).
//! ```

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::machine::code::{ANSWER, frame_functor};
use crate::machine::worker::Root;
use crate::machine::{Machine, Next, Stop};
use crate::syntax::Diagnostic;
use crate::tabling::TableId;
use crate::term::{Atom, Cell};

/// The name under which the undefined literals are kept, among the variables of `b_setval/2`.
const LITERALS: &str = "$undefined_literals";

/// The clauses of each table that has been asked about.
#[derive(Default)]
struct Residuals(FxHashMap<TableId, Clauses>);

/// For each stored answer, its stored clauses `Answer :- Literals`.
type Clauses = FxHashMap<Cell, IndexSet<Cell, FxBuildHasher>>;

impl Machine {
    /// The undefined literals that the derivation at hand has used, newest first. They are listed
    /// only from the first time that this is asked.
    pub fn undefined_literals(&mut self) -> Cell {
        if let Some(entry) = self.literals_entry() {
            return self.terms.arg(entry, 1);
        }
        let name = self.terms.atom(LITERALS);
        let entry = self.terms.compound(Atom::MINUS, &[name, Cell::NIL]);
        let entries = self.terms.compound(Atom::CONS, &[entry, self.root(Root::Globals)]);
        self.set_root(Root::Globals, entries);
        Cell::NIL
    }

    fn literals_entry(&self) -> Option<Cell> {
        let is_ours = |&entry: &Cell| {
            let name = self.terms.as_atom(self.terms.arg(entry, 0));
            name.is_some_and(|name| self.terms.name(name) == LITERALS)
        };
        self.terms.list_items(self.root(Root::Globals)).0.into_iter().find(is_ours)
    }

    /// Adds to that list, if it is being kept.
    pub fn note_undefined(&mut self, literal: impl FnOnce(&mut Machine) -> Cell) {
        let Some(entry) = self.literals_entry() else { return };
        let parts = [literal(self), self.terms.arg(entry, 1)];
        let literals = self.terms.compound(Atom::CONS, &parts);
        self.terms.heap.assign(entry.address() + 2, literals);
    }

    /// The caller in `frame` has been given an undefined solution of `table`.
    #[cold]
    pub(super) fn note_undefined_call(&mut self, table: TableId, frame: Cell) {
        self.note_undefined(|m| {
            let width = m.tabling.tables[table].solutions.width();
            let mut values = m.terms.node(frame).1[..width].to_vec();
            m.call_of(table, &mut values)
        });
    }

    #[cold]
    pub(super) fn note_undefined_negation(&mut self, table: TableId) {
        self.note_undefined(|m| {
            let call = m.call_of(table, &mut Vec::new());
            m.terms.build("tnot", &[call])
        });
    }

    /// The working clauses `Answer :- Literals` for an undefined answer of a complete table.
    pub fn residual_clauses(&mut self, table: TableId, answer: Cell) -> Result<Vec<Cell>, Stop> {
        if !self.parts.transient_mut::<Residuals>().0.contains_key(&table) {
            let clauses = self.run_unseen(|m| m.derive_again(table))?.ok_or_else(|| {
                let name = self.program[self.tabling.tables[table].pred].indicator(&self.terms);
                let fault = format!("the residual program of `{name}` cannot be found");
                let help = "its clauses must be run again, so they may have no effect and no error";
                Stop::Fault(Diagnostic::error(fault).help(help))
            })?;
            self.parts.transient_mut::<Residuals>().0.insert(table, clauses);
        }
        let answer = self.stored(answer)?;
        let clauses = self.parts.transient_mut::<Residuals>().0[&table].get(&answer);
        Ok(clauses.into_iter().flatten().map(|&it| self.terms.load(it, &mut Vec::new())).collect())
    }

    fn derive_again(&mut self, id: TableId) -> Result<Clauses, Stop> {
        let mut variables = Vec::new();
        let call = self.call_of(id, &mut variables);
        let table = &self.tabling.tables[id];
        let (pred, constraints) = (table.pred, self.terms.load(table.constraints, &mut variables));
        let constraints = self.terms.conjunction(&self.terms.list_items(constraints).0);
        let (mut clauses, start) = (Clauses::default(), self.first_answer(constraints, call)?);
        let Some((call, (_, args))) = start.and_then(|it| Some((it, self.callee(it)?))) else {
            return Ok(clauses);
        };
        self.undefined_literals();
        self.continuation = self.terms.heap.new_node(frame_functor(ANSWER, 1), &[call]);
        self.call_now(pred, &args);
        let mut next = self.resolve(pred)?;
        while self.run(next)? {
            let (answer, literals) =
                (self.terms.arg(self.continuation, 0), self.undefined_literals());
            if literals != Cell::NIL {
                let clause = self.terms.compound(Atom::NECK, &[answer, literals]);
                let (answer, clause) = (self.stored(answer)?, self.stored(clause)?);
                clauses.entry(answer).or_default().insert(clause);
            }
            next = Next::Fail;
        }
        Ok(clauses)
    }
}
