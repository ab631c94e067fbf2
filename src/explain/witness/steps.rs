//! Calling a literal before a witness.

use super::last_calls::{drop_exit_frames, ends_in_vain};
use super::{Context, Visit, origin_of};
use crate::machine::builtin::{Builtin, Outcome, control, det};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Pure;
use crate::program::{Meta, PredId, check_body, dcg, is_control, strip_module};
use crate::tabling::Key;
use crate::term::{Atom, Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    control("$step", 2, Pure, step),
    control("$step", 3, Pure, step),
    control("$step", 4, Pure, step),
    control("$step", 5, Pure, step),
    control("$step", 6, Pure, step),
    control("$step", 2 + MOST_ADDED, Pure, step),
    control("$enter", 2, Pure, |m, a| match (visit(m, a[0]), Context::read(&m.terms, a[1])) {
        (Some(visit), Some(context)) => m.enter_visit(visit, context),
        _ => Ok(Next::Fail),
    }),
    control("$resolve", 1, Pure, |m, a| {
        Ok(visit(m, a[0]).map_or(Next::Fail, |visit| m.resolve_visit(visit)))
    }),
    control("$clause", 3, Pure, |m, a| {
        visit(m, a[0]).map_or(Ok(Next::Fail), |visit| m.enter_clause(visit, a[1], a[2]))
    }),
    det("$leave", 1, Pure, leave),
    det("$lemma", 1, Pure, |m, a| {
        visit(m, a[0]).map_or(Ok(false), |visit| {
            m.note_exit(visit.call, Some(visit.goal))?;
            m.remember(visit).map(|()| true)
        })
    }),
    det("$otherwise", 2, Pure, otherwise),
    det("$raised", 1, Pure, |m, a| m.note_exception(a[0]).map(|()| true)),
];

/// The most arguments that may be added to a watched closure.
const MOST_ADDED: usize = 5;

/// The library predicates that do nothing with a closure but call it.
const CALLERS: &str = "call once ignore catch forall maplist foldl include partition convlist \
    limit call_nth time freeze when call_cleanup setup_call_cleanup";

/// What later bindings may make false. A proof shows these as they were when they held.
const PASSING: &str = "var \\== @< @> @=< @>= =@= \\=@= \\+ not forall findall aggregate_all copy_term term_variables";

fn visit(m: &Machine, term: Cell) -> Option<Visit> {
    m.witness.as_ref().and(Visit::read(&m.terms, term))
}

fn is_among(m: &Machine, functor: Functor, names: &str) -> bool {
    names.split(' ').any(|name| name == m.terms.name(functor.name()))
}

/// `'$step'(Context, Closure, Extra…)` is `call/N`, and leaves a visit.
fn step(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (module, closure) = strip_module(&m.terms, Atom::USER, args[1]);
    let context = m.witness.as_ref().and(Context::read(&m.terms, args[0]));
    let callable = m.terms.as_callable(closure).filter(|(it, _)| it.name() != Atom::COLON);
    let Some((context, (partial, given))) = context.zip(callable) else {
        return m.call_closure(args[1], &args[2..]);
    };
    let mut args: Key = given.iter().chain(&args[2..]).copied().collect();
    let functor = Functor::new(partial.name(), args.len());
    let bare = m.terms.callable(functor.name(), &args);
    if bare == Atom::TRUE.into() {
        return Ok(Next::Proceed);
    } else if is_control(functor) && functor.name() != Atom::NOT {
        check_body(&mut m.terms, bare)?;
        let body = m.watched_body(module, bare, context);
        return m.call_closure(body, &[]);
    }

    let (mut goal, mut may_wait) = (m.qualified(module, bare), false);
    if functor.name() != Atom::NOT || functor.arity() != 1 {
        let pred = m.resolve_goal(module, functor, &mut args);
        may_wait = m.program[pred].delayed_on.is_some() || is_among(m, functor, "freeze when dif");
        if m.is_users(pred) {
            goal = m.goal_of(pred, &args);
            m.sample(|_| goal);
        }
    }
    let call = m.note_call(goal, Some((context.caller, context.site)))?;
    let visit = Visit::new(&mut m.terms, goal, call);
    if m.keeps_proofs() {
        context.add(&mut m.terms, visit);
    }
    let latest = origin_of(&m.terms, context.site);
    m.witness.iter_mut().for_each(|witness| witness.latest = latest);

    drop_exit_frames(m, call);
    let leave = m.program.system(&mut m.terms, "$leave", 1);
    m.call_next(leave, &[visit.term]);
    if !may_wait {
        return m.enter_visit(visit, context);
    }
    let enter = m.terms.build("$enter", &[visit.term, context.term]);
    let test = m.terms.build("$unless_waiting", &[goal, visit.grounds, enter]);
    let test = m.qualified(Atom::EARLOG, test);
    m.call_closure(test, &[])
}

fn leave(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(visit) = visit(m, args[0]) else { return Ok(false) };
    if ends_in_vain(m, visit) {
        return m.note_exit(visit.call, None).map(|()| false);
    }
    m.note_exit(visit.call, Some(visit.goal))?;
    m.cite_lemma(visit)?;
    keep_if_passing(m, visit);
    Ok(true)
}

fn keep_if_passing(m: &mut Machine, visit: Visit) {
    let goal = m.terms.as_compound(strip_module(&m.terms, Atom::USER, visit.goal).1);
    if m.keeps_proofs()
        && m.terms.is_var(visit.grounds)
        && goal.is_some_and(|(functor, _)| is_among(m, functor, PASSING))
        && m.terms.first_variable(visit.goal).is_some()
    {
        let copy = m.terms.copy(visit.goal);
        let grounds = m.terms.build("held", &[copy]);
        m.terms.unify(visit.grounds, grounds);
    }
}

/// `'$otherwise'(Context, Condition)`: an else-branch is taken because Condition failed.
fn otherwise(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(context) = Context::read(&m.terms, args[0]).filter(|_| m.keeps_proofs()) {
        let (module, condition) = strip_module(&m.terms, Atom::USER, args[1]);
        let negation = m.terms.compound(Atom::NOT, &[condition]);
        let negation = m.qualified(module, negation);
        let visit = Visit::new(&mut m.terms, negation, context.caller);
        context.add(&mut m.terms, visit);
        keep_if_passing(m, visit);
    }
    Ok(true)
}

impl Machine {
    /// Whether the user's own clauses define `pred`.
    pub fn is_users(&self, pred: PredId) -> bool {
        self.program[pred].is_defined() && !self.program.is_library(self.program[pred].module)
    }

    /// A working call, in the one form that does not depend on who makes it.
    pub fn goal_of(&mut self, pred: PredId, args: &[Cell]) -> Cell {
        let goal = self.terms.callable(self.program[pred].functor.name(), args);
        self.qualified(self.program[pred].module, goal)
    }

    /// Runs a visited literal that need not wait.
    fn enter_visit(&mut self, visit: Visit, context: Context) -> Result<Next, Stop> {
        let Some((pred, args)) = self.callee(visit.goal) else {
            return self.call_closure(visit.goal, &[]);
        };
        if !self.is_users(pred) {
            let inner = Context::new(&mut self.terms, visit.children, visit.call, context.site);
            let goal = self.with_watched_closures(visit.goal, pred, args, inner);
            return self.call_closure(goal, &[]);
        }
        let has_effect = self.program.analyse(&mut self.terms, pred).has_effect;
        let is_tabled = self.goes_through_table(pred, &args);
        let call = self.call_now(pred, &args);
        if is_tabled && self.route(pred).is_checked() {
            let checked = self.check_call(pred, visit.term)?;
            return Ok(checked.unwrap_or_else(|| self.resolve_visit(visit)));
        } else if is_tabled {
            self.ground_in_table(visit.term);
        } else if has_effect && self.mutates() {
            let grounds = self.terms.atom("unseen");
            self.terms.unify(visit.grounds, grounds);
        } else {
            return Ok(self.resolve_visit(visit));
        }
        Ok(call)
    }

    /// Notes that a table answers the call that `visit` records, if it is a visit.
    pub fn ground_in_table(&mut self, visit: Cell) {
        if let Some(visit) = Visit::read(&self.terms, visit) {
            let parts = [self.terms.new_var(), self.terms.new_var()];
            let grounds = self.terms.build("table", &parts);
            self.terms.unify(visit.grounds, grounds);
        }
    }

    pub fn resolve_visit_term(&mut self, visit: Cell) -> Next {
        Visit::read(&self.terms, visit).map_or(Next::Fail, |visit| self.resolve_visit(visit))
    }

    /// A call to the library, in which the user's goals leave visits too.
    fn with_watched_closures(
        &mut self,
        goal: Cell,
        pred: PredId,
        mut args: Key,
        context: Context,
    ) -> Cell {
        let (module, functor) =
            (strip_module(&self.terms, Atom::USER, goal).0, self.program[pred].functor);
        if functor.name() == Atom::PHRASE {
            let Some(body) = self.phrase_body(&args) else { return goal };
            let body = self.qualified(module, body);
            return context.watch(&mut self.terms, body);
        }
        let roles = self.program[pred].meta.clone().filter(|_| is_among(self, functor, CALLERS));
        let Some(roles) = roles else { return goal };
        for (arg, role) in args.iter_mut().zip(roles) {
            if matches!(role, Meta::Closure(..=MOST_ADDED)) {
                let closure = self.qualified(module, *arg);
                *arg = context.watch(&mut self.terms, closure);
            }
        }
        if self.terms.name(functor.name()) == "catch" && !self.keeps_proofs() {
            let note = self.terms.build("$raised", &[args[1]]);
            args[2] = self.terms.compound(Atom::COMMA, &[note, args[2]]);
        }
        let goal = self.terms.compound(functor.name(), &args);
        self.qualified(module, goal)
    }

    /// What `phrase/2,3` calls, unless it would raise an error.
    fn phrase_body(&mut self, args: &[Cell]) -> Option<Cell> {
        let (from, to) = (*args.get(1)?, args.get(2).copied().unwrap_or(Cell::NIL));
        let is_list = |list| {
            let list = self.terms.deref(list);
            list.is_var()
                || list == Cell::NIL
                || self.terms.args_of::<2>(list, Atom::CONS).is_some()
        };
        (is_list(from) && is_list(to)).then_some(())?;
        dcg::translate_body(&mut self.terms, args[0], from, to).ok()
    }

    /// A woken literal. If it fails, that is why the call that woke it did.
    pub fn watched_waking(&mut self, goal: Cell) -> Cell {
        let Some(caller) = self.attempts().map(|attempts| attempts.running) else { return goal };
        let context = Context::new(&mut self.terms, Cell::NIL, caller, Cell::NIL);
        context.watch(&mut self.terms, goal)
    }
}
