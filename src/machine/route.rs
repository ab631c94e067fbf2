//! How each predicate is called: past its delays, through its tables, to its clauses.

use smallvec::SmallVec;

use super::builtin::MAX_ARITY;
use super::shortcuts::Jumps;
use super::{Machine, Next, Stop};
use crate::program::{
    Abstraction, ClauseId, Definition, Meta, PredId, Recursion, Shortcut, Strategy, TableReason,
    Tabling,
};
use crate::term::{Atom, Cell, Tag};

/// The route of each predicate that has been called, by its number.
#[derive(Default)]
pub struct Routes {
    pub(super) known: Vec<(Route, Jumps)>,
    /// Whether any predicate so far has had a moded table. Most programs need never look for one.
    pub(super) has_modes: bool,
}

/// Worked out at a predicate's first call, and good for one version of the program.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Route {
    is_plain: bool,
    delayed: bool,
    /// Whether it is a meta-predicate of the program, whose callers qualify some arguments.
    takes_goals: bool,
    /// Whether its calls are nodes of the trees that are wanted.
    marked: bool,
    table: Option<TableReason>,
    /// Whether it gets that table only once a call is found to loop.
    is_checked: bool,
    /// Whether that check is all that comes between a call and the clause index.
    is_plain_candidate: bool,
    /// Whether every call goes straight to a table.
    is_plain_table: bool,
    /// Whether the next word may rule out the whole call.
    looks_ahead: bool,
    clauses: Clauses,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Clauses {
    #[default]
    Unprepared,
    Indexed,
    GroundFacts,
    /// Filtered by the next word.
    Predicted,
    /// Those of a tail, where derivations that began with a shared prefix may meet.
    Tail {
        predicted: bool,
    },
    Dynamic,
    Builtin,
}

impl Clauses {
    #[inline(always)]
    fn are_predicted(self) -> bool {
        matches!(self, Clauses::Predicted | Clauses::Tail { predicted: true })
    }
}

impl Route {
    /// Whether a call goes straight to the clause index.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    #[inline(always)]
    pub fn is_checked(&self) -> bool {
        self.is_checked
    }

    #[inline(always)]
    pub fn is_plain_table(&self) -> bool {
        self.is_plain_table
    }

    /// Whether nothing comes between a call and its clauses.
    #[inline(always)]
    fn is_direct(&self) -> bool {
        !(self.delayed || self.takes_goals || self.marked || self.table.is_some())
    }

    /// For a tail, whether the next word filters its clauses.
    pub(super) fn as_tail(&self) -> Option<bool> {
        let Clauses::Tail { predicted } = self.clauses else { return None };
        Some(predicted)
    }

    #[inline(always)]
    pub fn has_only_ground_facts(&self) -> bool {
        self.clauses == Clauses::GroundFacts
    }
}

impl Machine {
    #[inline]
    pub fn route(&mut self, pred: PredId) -> Route {
        match self.routes.known.get(pred.0 as usize) {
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
        if let Some(summary) = self.program[pred].summary.as_ref().filter(|it| it.is_hidden) {
            route.clauses = Clauses::Tail { predicted: summary.predicts };
        } else if !self.program.is_library(self.program[pred].module)
            || self.program[pred].table.is_some()
        {
            route.table = self.table_reason(pred);
            route.is_checked = route.table.is_some_and(|reason| self.is_tabled_on_demand(reason));
            route.marked = self.constituents.is_some() && self.is_constituent(pred);
            route.takes_goals = self.program[pred].meta.is_some();
            self.mode.recording |= self.program.summary(pred).may_delay;
            self.routes.has_modes |= !self.program[pred].modes().is_empty();
            if self.filters_clauses(pred) {
                route.clauses = Clauses::Predicted;
            }
            route.looks_ahead = route.table.is_some() && self.filters_calls(pred);
        }
        let [_, nb_setarg] = self.known.mutators;
        self.terms.may_overwrite |= self.program[nb_setarg].summary.is_some();
        let is_ground_fact =
            |&id: &ClauseId| self.program[id].is_fact() && self.program[id].head.is(Tag::Ground);
        if route.clauses == Clauses::Indexed
            && self.shortcuts.has(Shortcut::Joins)
            && self.program[pred].clauses().iter().all(is_ground_fact)
        {
            route.clauses = Clauses::GroundFacts;
        }
        route.is_plain_candidate = route.is_checked
            && route.clauses == Clauses::Indexed
            && !(route.delayed || route.takes_goals || route.marked || route.looks_ahead);
        route.is_plain_table = route.table == Some(TableReason::Declared)
            && !(route.delayed || route.takes_goals || route.looks_ahead);
        route.is_plain =
            matches!(route.clauses, Clauses::Indexed | Clauses::GroundFacts) && route.is_direct();
        self.routes
            .known
            .resize(self.routes.known.len().max(pred.0 as usize + 1), Default::default());
        self.routes.known[pred.0 as usize].0 = route;
        route
    }

    /// The predicate whose ground facts are all that a call to `pred` does, if there is one.
    #[inline]
    pub fn ground_facts(&self, pred: PredId) -> Option<PredId> {
        let route =
            |pred: PredId| Some(self.routes.known.get(pred.0 as usize)?.0).filter(Route::is_direct);
        let is_dynamic = route(pred)?.clauses == Clauses::Dynamic;
        let facts = if is_dynamic { self.program.snapshot(pred)? } else { pred };
        route(facts)?.has_only_ground_facts().then_some(facts)
    }

    /// Why `pred` is tabled under the options in force, if it is.
    pub fn table_reason(&mut self, pred: PredId) -> Option<TableReason> {
        self.program.analyse(&mut self.terms, pred);
        if self.program[self.known.find_tables].summary.is_some() {
            self.expect_inspection();
        }
        // Earley deduction shares every subgoal. It also lets one unit clause serve several
        // predictions, which would upset a count, so a count uses tables everywhere instead.
        let is_earley = self.mode.counting && self.options.strategy == Some(Strategy::Earley);
        let tabling = self.options.tabling.unwrap_or_default();
        let reason = self.program.table_reason(pred, tabling, self.mode.parsing).or_else(|| {
            let reason =
                is_earley.then(|| self.program.table_reason(pred, Tabling::All, true))??;
            // Like any table that is only there for speed, it must not change what a cut sees.
            let may_loop = self.program.summary(pred).recursion != Recursion::Safe;
            Some(if may_loop { reason } else { TableReason::Phrasal })
        });
        reason.filter(|_| self.options.strategy != Some(Strategy::Sld))
    }

    /// Whether a predicate that is tabled for `reason` runs as Prolog until it is found to loop.
    pub fn is_tabled_on_demand(&self, reason: TableReason) -> bool {
        matches!(reason, TableReason::LeftRecursive | TableReason::FunctionFree)
            && !self.mode.parsing
            && self.options.tabling.unwrap_or_default() == Tabling::Auto
            && self.options.strategy != Some(Strategy::Earley)
    }

    /// `merges` says that another derivation may have come to the same call and continuation.
    pub(super) fn route_call(&mut self, pred: PredId, merges: bool) -> Result<Next, Stop> {
        let route = self.route(pred);
        if route.clauses == Clauses::Dynamic && route.is_direct() {
            return self.call_dynamic(pred);
        } else if let Definition::Builtin(number, _) = self.program[pred].definition
            && route.is_direct()
            && !merges
            && let Some(&args) = self.registers.first_chunk::<MAX_ARITY>()
            && let Some(args) = args.get(..self.builtins[number].arity)
        {
            return self.run_builtin(number, args);
        } else if route.is_plain_candidate && self.worker.owner.is_none() {
            let is_candidate = self.wants_table(pred, route.table, &self.registers);
            let checked = if is_candidate { self.check_call(pred, Cell::NIL)? } else { None };
            return Ok(checked.unwrap_or(Next::Resolve(pred)));
        } else if route.takes_goals {
            self.drop_outer_modules(pred);
        }
        if route.delayed {
            self.call_unless_delayed(pred, merges)
        } else {
            self.call_undelayed(pred, merges)
        }
    }

    #[inline]
    pub fn call_undelayed(&mut self, pred: PredId, merges: bool) -> Result<Next, Stop> {
        let route = self.route(pred);
        if let Clauses::Tail { .. } = route.clauses {
            return self.call_tail(pred, route, merges);
        } else if route.looks_ahead && self.cannot_begin(pred) {
            return Ok(Next::Fail);
        }
        // A table that is only there for speed must not change which answer a cut sees first,
        // nor how many an aggregate does.
        let keeps_order = route.table == Some(TableReason::Phrasal)
            && self.may_be_pruned()
            && self.is_under_barrier();
        if keeps_order || !self.wants_table(pred, route.table, &self.registers) {
            return Ok(match self.resolve(pred)? {
                // What holds of `call(G)` holds of `G`.
                Next::Call(callee) if merges => Next::CallMerging(callee),
                next => next,
            });
        } else if merges && self.is_repeated(pred)? {
            return Ok(Next::Fail);
        } else if !route.is_checked {
            return self.call_tabled(pred);
        }
        match self.check_call(pred, Cell::NIL)? {
            Some(next) => Ok(next),
            None => self.resolve(pred),
        }
    }

    /// A goal that is passed on has its module already. A second would make a new key each time.
    fn drop_outer_modules(&mut self, pred: PredId) {
        let Machine { program, terms, registers, .. } = self;
        let roles = program[pred].meta.iter().flatten();
        for (arg, _) in registers.iter_mut().zip(roles).filter(|&(_, &role)| role != Meta::Plain) {
            if let Some([_, inner]) = terms.args_of(*arg, Atom::COLON)
                && terms
                    .args_of(inner, Atom::COLON)
                    .is_some_and(|[module, _]| terms.as_atom(module).is_some())
            {
                *arg = inner;
            }
        }
    }

    /// False if the worker's table reaches no cut, condition or aggregate at all.
    #[inline(always)]
    pub(super) fn may_be_pruned(&self) -> bool {
        let summary = self
            .worker
            .owner
            .and_then(|owner| self.program[self.tabling.tables[owner].pred].summary.as_ref());
        summary.is_none_or(|summary| summary.may_prune)
    }

    fn call_tail(&mut self, tail: PredId, route: Route, merges: bool) -> Result<Next, Stop> {
        let has_categories = self.program[tail].functor.arity() > 2;
        let (candidates, word) = match has_categories.then(|| self.checked_candidates(tail)) {
            Some(Some(candidates)) => (candidates, None),
            _ => self.predict(tail, route.clauses.are_predicted()),
        };
        if candidates.is_empty() || merges && self.is_repeated(tail)? {
            return Ok(Next::Fail);
        }
        Ok(self.try_clauses(tail, candidates, word))
    }

    /// Whether a call with these working or stored arguments goes through a table.
    pub fn is_tabled(&mut self, pred: PredId, args: &[Cell]) -> bool {
        let (reason, in_rule) = (self.route(pred).table, std::mem::take(&mut self.mode.in_rule));
        let is_tabled = self.wants_table(pred, reason, args);
        self.mode.in_rule = in_rule;
        is_tabled
    }

    /// The same for a call that the machine is about to make.
    pub fn goes_through_table(&mut self, pred: PredId, args: &[Cell]) -> bool {
        let reason = self.route(pred).table;
        !(reason == Some(TableReason::Phrasal) && self.is_under_barrier())
            && self.wants_table(pred, reason, args)
    }

    /// Left recursion that takes a bound argument apart ends by itself, and needs no table.
    #[inline(always)]
    fn wants_table(&self, pred: PredId, reason: Option<TableReason>, args: &[Cell]) -> bool {
        match reason {
            // A user's rule is plain Prolog: its first solution counts, and its loops are errors.
            Some(reason) if self.mode.in_rule => reason == TableReason::Declared,
            Some(TableReason::LeftRecursive) if !self.mode.counting => {
                self.program.summary(pred).shrinking.iter().all(|&arg| self.terms.is_var(args[arg]))
            }
            reason => reason.is_some(),
        }
    }

    /// Resolves the call in the registers against the program.
    pub fn resolve(&mut self, pred: PredId) -> Result<Next, Stop> {
        self.resolve_by(pred, pred)
    }

    /// The same for a table's key, whose solutions may come in any order.
    pub fn resolve_key(&mut self, pred: PredId, is_bare: bool) -> Result<Next, Stop> {
        if let Some(observer) = self.follower()
            && let Some(next) = observer.resolve_key(self, pred)?
        {
            return Ok(next);
        }
        // The rules may have been rewritten, in ways that change the order of their solutions.
        let defers = is_bare
            && self.shortcuts.has(Shortcut::Deferral)
            && matches!(self.options.abstraction, None | Some(Abstraction::Auto));
        let shared = self.program[pred].summary.as_ref().and_then(|summary| {
            let shared = summary.shared.filter(|_| self.shortcuts.has(Shortcut::Prefixes));
            summary.shared_if_bare.filter(|_| defers).or(shared)
        });
        self.resolve_by(pred, shared.unwrap_or(pred))
    }

    /// `owner` has the clauses.
    #[inline]
    fn resolve_by(&mut self, pred: PredId, owner: PredId) -> Result<Next, Stop> {
        if self.route(pred).marked {
            self.open_constituent(pred);
        }
        match (self.route(owner).clauses, &self.program[owner].definition) {
            (Clauses::Unprepared, _) => self.call_unknown(pred),
            (_, &Definition::Builtin(number, _)) => {
                let args: SmallVec<[Cell; 8]> = SmallVec::from_slice(self.arguments(pred));
                self.run_builtin(number, &args)
            }
            (Clauses::Dynamic, _) => self.call_dynamic(pred),
            (clauses, _)
                if (self.worker.owner.is_none() || clauses == Clauses::Indexed)
                    && !(clauses.are_predicted() && self.next_word(owner).is_some()) =>
            {
                Ok(Next::Resolve(owner))
            }
            (clauses, _) => {
                let (candidates, word) = self.predict(owner, clauses.are_predicted());
                Ok(self.try_clauses(owner, candidates, word))
            }
        }
    }

    /// The call in the registers, as a term.
    pub fn goal(&mut self, pred: PredId) -> Cell {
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
