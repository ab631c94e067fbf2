//! Tables as a program sees them, through `library/tables.pl`.
//!
//! A program names a table by a **handle**, `'$table'(N)`, which is good until the table is abolished
//! or the query ends.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::machine::{Machine, Next, Stop};
use crate::program::{PredId, Shortcut};
use crate::syntax::Diagnostic;
use crate::tabling::{Key, Source, Table, TableId};
use crate::term::{Atom, Cell, Formal, Terms};

const HANDLE: &str = "$table";
/// These leave a nonterminal's call with no table, another key, or fewer solutions.
const VISIBLE_SHORTCUTS: [Shortcut; 4] =
    [Shortcut::Lookahead, Shortcut::Deferral, Shortcut::Chains, Shortcut::Followers];
/// The predicates of the library that find tables.
const INSPECTORS: &str =
    "current_table get_call get_calls get_returns_for_call get_residual answer_residual";

/// What one query has seen of its tables.
#[derive(Default)]
struct Inspection {
    handles: IndexSet<TableId, FxBuildHasher>,
    /// Whether the deducer runs the query, and keeps its tables in a chart of its own.
    is_deduced: bool,
    has_warned_of_abstraction: bool,
}

/// Which tables to find for a goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sought {
    /// The one that a call of the goal has.
    Variant,
    /// Those whose calls unify with it.
    Unifying,
}

impl Machine {
    pub fn note_deduction(&mut self) {
        self.parts.transient_mut::<Inspection>().is_deduced = true;
    }

    /// Sees whether a query names a predicate that finds tables.
    pub fn expect_inspection_by(&mut self, goal: Cell) {
        /// A query's goals are near its top. The rest is data, which may be huge or cyclic.
        const MOST_PARTS: usize = 1 << 10;
        let mut parts = vec![goal];
        for place in 0..MOST_PARTS {
            let Some(&part) = parts.get(place) else { return };
            let Some((functor, args)) = self.terms.as_compound(part) else { continue };
            let name = self.terms.name(functor.name());
            if INSPECTORS.split(' ').any(|inspector| inspector == name) {
                return self.expect_inspection();
            } else if functor.name() != Atom::CONS {
                parts.extend(args);
            }
        }
    }

    /// Turns off the shortcuts that a look at the tables would notice.
    #[cold]
    pub(in crate::machine) fn expect_inspection(&mut self) {
        if !VISIBLE_SHORTCUTS.iter().any(|&shortcut| self.shortcuts.has(shortcut)) {
            return;
        }
        VISIBLE_SHORTCUTS.iter().for_each(|&shortcut| self.shortcuts.set(shortcut, false));
        self.routes.known.fill_with(Default::default);
        self.forget_sentence();
        let tables = &self.tabling.tables;
        if tables.ids().any(|id| self.program[tables[id].pred].is_nonterminal()) {
            let warning = "shortcuts may have left some calls of nonterminals with no table";
            (self.output.warn)(Diagnostic::warning(warning).help("use `--no-shortcuts`"));
        }
    }

    /// The handles of some tables for `goal`, oldest first. An unbound goal finds them all.
    pub fn find_tables(&mut self, goal: Cell, sought: Sought) -> Result<Vec<Cell>, Stop> {
        if self.parts.transient_mut::<Inspection>().is_deduced {
            let fault = Diagnostic::error("tables can be inspected only under the default rules");
            return Err(Stop::Fault(fault.help("`earlog trace` shows the tables of any rules")));
        }
        self.expect_inspection();
        let callee = self.callee(goal);
        self.retire_stale_tables();
        let pred = callee.as_ref().map(|&(pred, _)| pred);
        let mut found = match callee {
            Some((pred, args)) if sought == Sought::Variant => {
                let key = self.declared_abstraction(pred, &args).unwrap_or(args);
                let key = self.terms.list(&key);
                let key = self.stored(key)?;
                self.tabling.tables.find(pred, &self.terms.list_items(key).0).into_iter().collect()
            }
            Some((pred, args)) => self.unifying_tables(pred, &args),
            None => self.tabling.tables.ids().collect(),
        };
        self.warn_of_abstraction(pred, sought, &found);
        // A view is no table of the program's, but a way to read one.
        found.retain(|&id| !matches!(self.tabling.tables[id].source, Source::View(_)));
        found.sort_by_key(|&id| self.tabling.tables[id].number);
        Ok(found.into_iter().map(|id| self.handle(id)).collect())
    }

    fn unifying_tables(&mut self, pred: PredId, args: &[Cell]) -> Vec<TableId> {
        let (tables, terms) = (&self.tabling.tables, &mut self.terms);
        let unifies = |&id: &TableId| {
            terms.work += 1;
            tables[id].pred == pred && unifies_with_stored(terms, args, &tables[id].key)
        };
        tables.ids().filter(unifies).collect()
    }

    /// Warns if automatic abstraction is why a call's table is missing, or is not what was `found`.
    fn warn_of_abstraction(&mut self, pred: Option<PredId>, sought: Sought, found: &[TableId]) {
        let (tables, inspection) = (&self.tabling.tables, self.parts.transient_mut::<Inspection>());
        let is_own = |&id: &TableId| tables[id].source == Source::Program;
        if inspection.has_warned_of_abstraction
            || sought == Sought::Variant && found.iter().any(is_own)
        {
            return;
        }
        let mut abstracted = tables.ids().map(|id| &tables[id]).filter(|table| {
            table.source == Source::Abstraction
                && pred.is_none_or(|pred| table.pred == pred)
                && self.program[table.pred].table.is_some()
        });
        if let Some(table) = abstracted.next() {
            inspection.has_warned_of_abstraction = true;
            let name = self.program[table.pred].indicator(&self.terms);
            let warning = format!("some calls of `{name}` share a table with a more general key");
            let help = "under `--abstraction none`, each call has a table of its own";
            (self.output.warn)(Diagnostic::warning(warning).help(help));
        }
    }

    fn handle(&mut self, id: TableId) -> Cell {
        let number = self.parts.transient_mut::<Inspection>().handles.insert_full(id).0;
        self.terms.build(HANDLE, &[Cell::count(number)])
    }

    /// The table that a handle names.
    pub fn table_of(&mut self, handle: Cell) -> Result<TableId, Formal> {
        let name = self.terms.symbols.intern(HANDLE);
        let Some([number]) = self.terms.args_of(handle, name) else {
            return Err(self.terms.type_error("table", handle));
        };
        let number = self.terms.expect_count(number)?;
        let id = self.parts.transient_mut::<Inspection>().handles.get_index(number).copied();
        let tables = &self.tabling.tables;
        let is_visible = |&id: &TableId| {
            let found = |it: &Table| tables.find_constrained(it.pred, &it.key, it.constraints);
            tables.get(id).and_then(found) == Some(id)
        };
        id.filter(is_visible).ok_or_else(|| self.terms.existence_error("table", handle))
    }

    /// A table's call with these `values` for its variables, which are made if they are missing.
    pub(super) fn call_of(&mut self, id: TableId, values: &mut Vec<Cell>) -> Cell {
        let table = &self.tabling.tables[id];
        let args: Key = table.key.iter().map(|&arg| self.terms.load(arg, values)).collect();
        let predicate = &self.program[table.pred];
        let goal = self.terms.callable(predicate.functor.name(), &args);
        let module = predicate.module;
        if self.program.is_library(module) { goal } else { self.qualified(module, goal) }
    }

    /// `table(Call, Constraints, Return, Kind, Status)`. The return is `ret(…)` of the call's
    /// variables, with those of merged arguments last.
    pub fn table_as_term(&mut self, id: TableId) -> Cell {
        let mut variables = Vec::new();
        let call = self.call_of(id, &mut variables);
        let (table, mut merged) = (&self.tabling.tables[id], Vec::new());
        let constraints = self.terms.load(table.constraints, &mut variables);
        for &(arg, _) in self.program[table.pred].modes().iter().filter(|_| table.is_moded) {
            merged.push(variables[table.key[arg].address()]);
        }
        variables.retain(|variable| !merged.contains(variable));
        let name = self.terms.symbols.intern("ret");
        let template = self.terms.callable(name, &[variables, merged].concat());
        let status = match (table.is_complete(), table.scc) {
            (true, _) => "complete",
            (_, Some(_)) => "running",
            (_, None) => "parked",
        };
        let kind = if self.is_always_tabled(table.pred) { "tabled" } else { "on_demand" };
        let [kind, status] = [kind, status].map(|name| self.terms.atom(name));
        self.terms.build("table", &[call, constraints, template, kind, status])
    }

    /// False if `pred` has tables only as the loop check or `tnot/1` wants them.
    fn is_always_tabled(&mut self, pred: PredId) -> bool {
        let is_users = !self.program.is_library(self.program[pred].module);
        is_users && self.table_reason(pred).is_some_and(|it| !self.is_tabled_on_demand(it))
    }

    /// Has the continuation take each solution of a table, as a call would.
    pub fn read_table(&mut self, id: TableId) -> Next {
        let width = self.tabling.tables[id].solutions.width();
        let variables: Vec<Cell> = (0..width).map(|_| self.terms.new_var()).collect();
        self.wait_on(id, &variables)
    }

    /// The rows that a table has so far whose values may unify with those in `instance` of its call.
    pub fn rows_matching(&mut self, id: TableId, instance: Cell) -> Vec<Cell> {
        let mut values = Vec::new();
        let call = self.call_of(id, &mut values);
        let solutions = &self.tabling.tables[id].solutions;
        self.terms.work += u64::from(solutions.len());
        self.terms.tentatively(|terms| {
            let rows = if terms.unify(call, instance) { solutions.rows() } else { 0..0 };
            let matches = |&row: &u32| {
                !solutions.is_withdrawn(row)
                    && unifies_with_stored(terms, &values, &solutions.row(row))
            };
            rows.filter(matches).map(|row| Cell::count(row as usize)).collect()
        })
    }

    /// `answer(Instance, Residue, Truth)` for a row, where the truth is `t` or `u`.
    pub fn row_as_term(&mut self, id: TableId, row: usize) -> Option<Cell> {
        let solutions = &self.tabling.tables[id].solutions;
        let row = u32::try_from(row).ok().filter(|row| solutions.rows().contains(row))?;
        let mut variables = Vec::new();
        let mut values: Vec<Cell> =
            solutions.row(row).iter().map(|&it| self.terms.load(it, &mut variables)).collect();
        let residue = self.terms.load(solutions.residue(row), &mut variables);
        let is_undefined = solutions.notes().is_some_and(|it| it.delay_lists.contains_key(&row));
        let truth = self.terms.atom(if is_undefined { "u" } else { "t" });
        let instance = self.call_of(id, &mut values);
        Some(self.terms.build("answer", &[instance, residue, truth]))
    }

    /// Abolishes the tables of `module` whose calls unify with `goal`, which may be unbound.
    pub fn abolish_tables_of(&mut self, module: Atom, goal: Cell) {
        // A table that is being evaluated cannot go, so the tables all go when that is over.
        if self.tabling.depth() > 0 {
            return self.abolish_tables();
        }
        let (goal, tables) = (self.qualified(module, goal), &self.tabling.tables);
        let all: Vec<TableId> = tables.ids().collect();
        let mut doomed = match self.callee(goal) {
            Some((pred, args)) => self.unifying_tables(pred, &args),
            None => {
                let pred = |id: TableId| self.tabling.tables[id].pred;
                all.iter().copied().filter(|&id| self.program[pred(id)].module == module).collect()
            }
        };
        // Those that might read one of them again go too, as do those that nobody asked for.
        doomed.extend(all.into_iter().filter(|&id| {
            let table = &self.tabling.tables[id];
            !table.is_complete()
                || matches!(table.source, Source::View(_))
                || self.program[table.pred].table.is_none()
        }));
        self.changes.note_everything();
        self.tabling.dependencies.retire(&mut self.tabling.tables, doomed);
        self.retire_stale_tables();
    }
}

/// Whether some working terms unify with as many stored ones. It binds nothing.
fn unifies_with_stored(terms: &mut Terms, working: &[Cell], stored: &[Cell]) -> bool {
    terms.tentatively(|terms| {
        let mut variables = Vec::new();
        working.iter().zip(stored).all(|(&a, &b)| terms.unify_stored(a, b, &mut variables))
    })
}
