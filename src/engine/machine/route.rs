//! How each predicate is called: past its delays, through its tables, to its clauses.

use smallvec::SmallVec;

use super::{Next, Purpose};
use crate::engine::{Machine, Stop};
use crate::program::{Definition, PredId, Strategy, TableReason, Tabling};
use crate::term::{Atom, Cell};

/// Worked out at a predicate's first call, and good for one version of the program.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Route {
    delayed: bool,
    /// Whether its calls are nodes of the trees that are wanted.
    marked: bool,
    table: Option<TableReason>,
    clauses: Clauses,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Clauses {
    #[default]
    Unprepared,
    Indexed,
    /// Filtered by the next word.
    Predicted,
    Dynamic,
    Builtin,
}

impl Route {
    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        *self == Route { delayed: false, marked: false, table: None, clauses: Clauses::Indexed }
    }
}

impl Machine {
    #[inline]
    fn route(&mut self, pred: PredId) -> Route {
        match self.routes.get(pred.0 as usize) {
            Some(&(route, _)) if route.clauses != Clauses::Unprepared => route,
            _ => self.prepare(pred),
        }
    }

    #[cold]
    fn prepare(&mut self, pred: PredId) -> Route {
        let clauses = match self.program[pred].definition {
            Definition::Undefined => return Route::default(),
            Definition::Dynamic(_) => Clauses::Dynamic,
            Definition::Builtin(..) => Clauses::Builtin,
            Definition::Static(_) => Clauses::Indexed,
        };
        let mut route =
            Route { delayed: self.program[pred].delayed_on.is_some(), clauses, ..Route::default() };
        if !self.program.is_library(self.program[pred].module) || self.program[pred].table.is_some()
        {
            route.table = self.table_reason(pred);
            route.marked = self.constituents.is_some() && self.is_constituent(pred);
            let summary = self.program.summary(pred);
            self.recording |= summary.may_delay;
            self.has_modes |=
                self.program[pred].table.as_ref().is_some_and(|table| !table.modes.is_empty());
            if summary.predicts && self.shortcuts {
                route.clauses = Clauses::Predicted;
            }
        }
        self.routes.resize(self.routes.len().max(pred.0 as usize + 1), Default::default());
        self.routes[pred.0 as usize].0 = route;
        route
    }

    /// Why `pred` is tabled under the options in force, if it is.
    pub fn table_reason(&mut self, pred: PredId) -> Option<TableReason> {
        self.program.analyse(&mut self.terms, pred);
        // Earley deduction shares every subgoal. It also lets one unit clause serve several
        // predictions, which would upset a count, so a count uses tables everywhere instead.
        let is_earley = self.counting && self.options.strategy == Some(Strategy::Earley);
        let tabling =
            if is_earley { Tabling::All } else { self.options.tabling.unwrap_or_default() };
        let reason = self.program.table_reason(pred, tabling, self.parsing);
        reason.filter(|_| self.options.strategy != Some(Strategy::Sld))
    }

    pub(super) fn route_call(&mut self, pred: PredId) -> Result<Next, Stop> {
        let route = self.route(pred);
        if route.delayed { Ok(self.call_unless_delayed(pred)) } else { self.call_undelayed(pred) }
    }

    #[inline]
    pub(in crate::engine) fn call_undelayed(&mut self, pred: PredId) -> Result<Next, Stop> {
        let route = self.route(pred);
        // A table that is only there for speed must not change which answer a cut sees first,
        // nor how many an aggregate does.
        let keeps_order = route.table == Some(TableReason::Phrasal) && self.is_under_barrier();
        if keeps_order || !self.wants_table(pred, route.table, &self.registers) {
            return self.resolve(pred);
        }
        if route.clauses == Clauses::Predicted
            && self.predict(pred).is_some_and(|clauses| clauses.is_empty())
        {
            return Ok(Next::Fail);
        }
        self.call_tabled(pred)
    }

    /// Whether a call with these working or stored arguments goes through a table.
    pub(in crate::engine) fn is_tabled(&mut self, pred: PredId, args: &[Cell]) -> bool {
        let (reason, in_rule) = (self.route(pred).table, std::mem::take(&mut self.in_rule));
        let is_tabled = self.wants_table(pred, reason, args);
        self.in_rule = in_rule;
        is_tabled
    }

    /// Left recursion that takes a bound argument apart ends by itself, and needs no table.
    #[inline]
    fn wants_table(&self, pred: PredId, reason: Option<TableReason>, args: &[Cell]) -> bool {
        match reason {
            // A user's rule is plain Prolog: its first solution counts, and its loops are errors.
            Some(reason) if self.in_rule => reason == TableReason::Declared,
            Some(TableReason::LeftRecursive) if !self.counting => {
                self.program.summary(pred).shrinking.iter().all(|&arg| self.terms.is_var(args[arg]))
            }
            reason => reason.is_some(),
        }
    }

    #[inline]
    fn predict(&mut self, pred: PredId) -> Option<crate::program::Candidates> {
        let input = self.registers[self.program[pred].functor.arity() - 2];
        self.program.predict(&self.terms, pred, input)
    }

    /// Resolves the call in the registers against the program.
    pub(in crate::engine) fn resolve(&mut self, pred: PredId) -> Result<Next, Stop> {
        let Route { clauses, marked, .. } = self.route(pred);
        if marked {
            self.open_constituent(pred);
        }
        match (clauses, &self.program[pred].definition) {
            (Clauses::Unprepared, _) => self.call_unknown(pred),
            (_, &Definition::Builtin(number, _)) => {
                let args: SmallVec<[Cell; 8]> = self.arguments(pred).into();
                self.run_builtin(number, &args)
            }
            (Clauses::Dynamic, _) => {
                let head = self.goal(pred);
                self.scan_dynamic(pred, Purpose::Call, head, Cell::NIL)
            }
            _ => {
                let predicted =
                    if clauses == Clauses::Predicted { self.predict(pred) } else { None };
                let candidates = match predicted {
                    Some(few) if few.len() <= 1 || self.program[pred].functor.arity() == 2 => few,
                    _ => {
                        let indexed = self.program.candidates(&self.terms, pred, &self.registers);
                        predicted
                            .filter(|predicted| predicted.len() < indexed.len())
                            .unwrap_or(indexed)
                    }
                };
                Ok(self.try_clauses(pred, candidates))
            }
        }
    }

    /// The call in the registers, as a term.
    pub(in crate::engine) fn goal(&mut self, pred: PredId) -> Cell {
        let functor = self.program[pred].functor;
        self.terms.callable(functor.name(), &self.registers[..functor.arity()])
    }

    #[cold]
    fn call_unknown(&mut self, pred: PredId) -> Result<Next, Stop> {
        let (module, functor) = (self.program[pred].module, self.program[pred].functor);
        // It may have been defined in another module since the caller was compiled.
        if let Some(defined) = self.program.lookup(module, functor) {
            return Ok(Next::Call(defined));
        } else if self.flags.unknown_fails {
            return Ok(Next::Fail);
        }
        let mut indicator = self.terms.indicator(functor);
        if module != Atom::USER && !self.program.is_library(module) {
            indicator = self.terms.compound(Atom::COLON, &[module.into(), indicator]);
        }
        let formal = self.terms.existence_error("procedure", indicator);
        Err(Stop::Throw(self.terms.compound(Atom::ERROR, &[formal.0, indicator])))
    }
}
