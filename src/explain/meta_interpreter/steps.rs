//! Calling a literal before a witness.

use super::attempts::{note_call, note_exception, note_exit};
use super::clauses::{enter_clause, resolve_visit, watched_body};
use super::last_calls::{drop_exit_frames, ends_in_vain};
use super::lemmas::{cite_lemma, remember};
use super::visit::{Context, Visit, origin_of};
use super::{State, attempts_of, keeps_proofs};
use crate::explain::growth::sample_if_due;
use crate::explain::source::is_users;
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
        (Some(visit), Some(context)) => enter_visit(m, visit, context),
        _ => Ok(Next::Fail),
    }),
    control("$resolve", 1, Pure, |m, a| {
        Ok(visit(m, a[0]).map_or(Next::Fail, |visit| resolve_visit(m, visit)))
    }),
    control("$clause", 3, Pure, |m, a| {
        visit(m, a[0]).map_or(Ok(Next::Fail), |visit| enter_clause(m, visit, a[1], a[2]))
    }),
    det("$leave", 1, Pure, leave),
    det("$lemma", 1, Pure, |m, a| {
        visit(m, a[0]).map_or(Ok(false), |visit| {
            note_exit(m, visit.call, Some(visit.goal))?;
            remember(m, visit).map(|()| true)
        })
    }),
    det("$otherwise", 2, Pure, otherwise),
    det("$raised", 1, Pure, |m, a| note_exception(m, a[0]).map(|()| true)),
];

/// The most arguments that may be added to a watched closure.
const MOST_ADDED: usize = 5;

/// The library predicates that do nothing with a closure but call it.
const CALLERS: &str = "call once ignore catch forall maplist foldl include partition convlist \
    limit call_nth time freeze when call_cleanup setup_call_cleanup";

/// What later bindings may make false. A proof shows these as they were when they held.
const PASSING: &str = "var \\== @< @> @=< @>= =@= \\=@= \\+ not forall findall aggregate_all copy_term term_variables";

fn visit(m: &Machine, term: Cell) -> Option<Visit> {
    Visit::read(&m.terms, term).filter(|_| m.is_observed())
}

fn is_among(m: &Machine, functor: Functor, names: &str) -> bool {
    names.split(' ').any(|name| name == m.terms.name(functor.name()))
}

/// `'$step'(Context, Closure, Extra…)` is `call/N`, and leaves a visit.
fn step(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let (module, closure) = strip_module(&m.terms, Atom::USER, args[1]);
    let context = Context::read(&m.terms, args[0]).filter(|_| m.is_observed());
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
        let body = watched_body(m, module, bare, context);
        return m.call_closure(body, &[]);
    }

    let (mut goal, mut may_wait) = (m.qualified(module, bare), false);
    if functor.name() != Atom::NOT || functor.arity() != 1 {
        let pred = m.resolve_goal(module, functor, &mut args);
        may_wait = m.program[pred].delayed_on.is_some() || is_among(m, functor, "freeze when dif");
        if is_users(m, pred) {
            goal = m.goal_of(pred, &args);
            sample_if_due(m, |_| goal);
        }
    }
    let call = note_call(m, goal, Some((context.caller, context.site)))?;
    let visit = Visit::new(&mut m.terms, goal, call);
    if keeps_proofs(m) {
        context.add(&mut m.terms, visit);
    }
    m.parts.get_mut::<State>().latest = origin_of(&m.terms, context.site);

    drop_exit_frames(m, call);
    let leave = m.program.system(&mut m.terms, "$leave", 1);
    m.call_next(leave, &[visit.term]);
    if !may_wait {
        return enter_visit(m, visit, context);
    }
    let enter = m.terms.build("$enter", &[visit.term, context.term]);
    let test = m.terms.build("$unless_waiting", &[goal, visit.grounds, enter]);
    let test = m.qualified(Atom::EARLOG, test);
    m.call_closure(test, &[])
}

fn leave(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(visit) = visit(m, args[0]) else { return Ok(false) };
    if ends_in_vain(m, visit) {
        return note_exit(m, visit.call, None).map(|()| false);
    }
    note_exit(m, visit.call, Some(visit.goal))?;
    cite_lemma(m, visit)?;
    keep_if_passing(m, visit);
    Ok(true)
}

fn keep_if_passing(m: &mut Machine, visit: Visit) {
    let goal = m.terms.as_compound(strip_module(&m.terms, Atom::USER, visit.goal).1);
    if keeps_proofs(m)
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
    if let Some(context) = Context::read(&m.terms, args[0]).filter(|_| keeps_proofs(m)) {
        let (module, condition) = strip_module(&m.terms, Atom::USER, args[1]);
        let negation = m.terms.compound(Atom::NOT, &[condition]);
        let negation = m.qualified(module, negation);
        let visit = Visit::new(&mut m.terms, negation, context.caller);
        context.add(&mut m.terms, visit);
        keep_if_passing(m, visit);
    }
    Ok(true)
}

/// Runs a visited literal that need not wait.
fn enter_visit(m: &mut Machine, visit: Visit, context: Context) -> Result<Next, Stop> {
    let Some((pred, args)) = m.callee(visit.goal) else {
        return m.call_closure(visit.goal, &[]);
    };
    if !is_users(m, pred) {
        let inner = Context::new(&mut m.terms, visit.children, visit.call, context.site);
        let goal = with_watched_closures(m, visit.goal, pred, args, inner);
        return m.call_closure(goal, &[]);
    }
    let has_effect = m.program.analyse(&mut m.terms, pred).has_effect;
    let is_tabled = m.goes_through_table(pred, &args);
    let call = m.call_now(pred, &args);
    if is_tabled && m.route(pred).is_checked() {
        let checked = m.check_call(pred, visit.term)?;
        return Ok(checked.unwrap_or_else(|| resolve_visit(m, visit)));
    } else if is_tabled {
        ground_in_table(m, visit.term);
    } else if has_effect && m.mutates() {
        let grounds = m.terms.atom("unseen");
        m.terms.unify(visit.grounds, grounds);
    } else {
        return Ok(resolve_visit(m, visit));
    }
    Ok(call)
}

/// Resolves the key of a new table, which is in the registers, against the program.
pub fn resolve_key(m: &mut Machine, pred: PredId) -> Result<Next, Stop> {
    let key = m.goal(pred);
    let key = m.qualified(m.program[pred].module, key);
    let call = note_call(m, key, None)?;
    let visit = Visit::new(&mut m.terms, key, call);
    let remember = m.program.system(&mut m.terms, "$lemma", 1);
    m.call_next(remember, &[visit.term]);
    Ok(resolve_visit(m, visit))
}

/// Notes that a table answers the call that `visit` records, if it is a visit.
pub fn ground_in_table(m: &mut Machine, visit: Cell) {
    if let Some(visit) = Visit::read(&m.terms, visit) {
        let parts = [m.terms.new_var(), m.terms.new_var()];
        let grounds = m.terms.build("table", &parts);
        m.terms.unify(visit.grounds, grounds);
    }
}

/// A call to the library, in which the user's goals leave visits too.
fn with_watched_closures(
    m: &mut Machine,
    goal: Cell,
    pred: PredId,
    mut args: Key,
    context: Context,
) -> Cell {
    let (module, functor) = (strip_module(&m.terms, Atom::USER, goal).0, m.program[pred].functor);
    if functor.name() == Atom::PHRASE {
        let Some(body) = phrase_body(m, &args) else { return goal };
        let body = m.qualified(module, body);
        return context.watch(&mut m.terms, body);
    }
    let roles = m.program[pred].meta.clone().filter(|_| is_among(m, functor, CALLERS));
    let Some(roles) = roles else { return goal };
    for (arg, role) in args.iter_mut().zip(roles) {
        if matches!(role, Meta::Closure(..=MOST_ADDED)) {
            let closure = m.qualified(module, *arg);
            *arg = context.watch(&mut m.terms, closure);
        }
    }
    if m.terms.name(functor.name()) == "catch" && !keeps_proofs(m) {
        let note = m.terms.build("$raised", &[args[1]]);
        args[2] = m.terms.compound(Atom::COMMA, &[note, args[2]]);
    }
    let goal = m.terms.compound(functor.name(), &args);
    m.qualified(module, goal)
}

/// What `phrase/2,3` calls, unless it would raise an error.
fn phrase_body(m: &mut Machine, args: &[Cell]) -> Option<Cell> {
    let (from, to) = (*args.get(1)?, args.get(2).copied().unwrap_or(Cell::NIL));
    let is_list = |list| {
        let list = m.terms.deref(list);
        list.is_var() || list == Cell::NIL || m.terms.args_of::<2>(list, Atom::CONS).is_some()
    };
    (is_list(from) && is_list(to)).then_some(())?;
    dcg::translate_body(&mut m.terms, args[0], from, to).ok()
}

/// A woken literal. If it fails, that is why the call that woke it did.
pub fn watched_waking(m: &mut Machine, goal: Cell) -> Cell {
    let Some(caller) = attempts_of(m).map(|attempts| attempts.running) else { return goal };
    let context = Context::new(&mut m.terms, Cell::NIL, caller, Cell::NIL);
    context.watch(&mut m.terms, goal)
}
