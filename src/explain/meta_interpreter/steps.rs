//! Calling a literal, and leaving it.
//!
//! A literal passes through these built-ins, of which the first and the last are the ports Call and
//! Exit of a Prolog debugger. There is no need for Redo or Fail: backtracking takes the visit back.
//!
//! | Built-in | Job |
//! |---|---|
//! | `'$step'(Context, Goal)` | Makes the visit, and puts `'$leave'` in the continuation |
//! | `'$enter'(Visit, Context)` | Sends a literal that need not wait to the library, a table or its clauses |
//! | `'$clause'(Visit, Clause, Barrier)` | Unifies one head, and runs that body with each literal wrapped |
//! | `'$leave'(Visit)` | Notes a success |
//!
//! A table's key has no caller. It gets a visit of its own, and leaves through `'$lemma'/1`.

use super::attempts::{note_call, note_exception, note_exit};
use super::clauses::{enter_clause, resolve_visit, watched_body};
use super::closures::{MOST_ADDED, with_watched_closures};
use super::last_calls::{drop_exit_frames, ends_in_vain};
use super::lemmas::{cite_lemma, remember};
use super::visit::{Context, Visit, origin_of};
use super::{State, attempts_of, is_among, keeps_proofs};
use crate::explain::growth::sample_if_due;
use crate::explain::source::is_users;
use crate::machine::builtin::{Builtin, Outcome, control, privileged};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Pure;
use crate::program::{PredId, check_body, is_control, strip_module};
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
    privileged("$leave", 1, Pure, leave),
    privileged("$lemma", 1, Pure, |m, a| {
        visit(m, a[0]).map_or(Ok(false), |visit| {
            note_exit(m, visit.call, Some(visit.goal))?;
            remember(m, visit).map(|()| true)
        })
    }),
    privileged("$otherwise", 2, Pure, otherwise),
    privileged("$raised", 1, Pure, |m, a| note_exception(m, a[0]).map(|()| true)),
];

/// The built-ins that later bindings may make false. A proof shows them as they were when they
/// held, or else `var(X), X = a` would appear as `var(a), a = a`.
const TRANSIENT: &str = "var \\== @< @> @=< @>= =@= \\=@= \\+ not forall findall aggregate_all copy_term term_variables";

/// The visit that a term is. A program that calls these built-ins by itself has none.
fn visit(m: &Machine, term: Cell) -> Option<Visit> {
    Visit::read(&m.terms, term).filter(|_| m.is_observed())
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
    // Prolog tests whether the goal is delayed. If so, the visit records a copy of it as it stood then.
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
    keep_if_transient(m, visit);
    Ok(true)
}

/// Keeps a copy of a built-in that has just held, if it is one of the [`TRANSIENT`] ones.
fn keep_if_transient(m: &mut Machine, visit: Visit) {
    let goal = m.terms.as_compound(strip_module(&m.terms, Atom::USER, visit.goal).1);
    if keeps_proofs(m)
        && m.terms.is_var(visit.grounds)
        && goal.is_some_and(|(functor, _)| is_among(m, functor, TRANSIENT))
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
        keep_if_transient(m, visit);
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
    // The call goes wherever the machine would send it. Only resolution with clauses is ours.
    if is_tabled && m.route(pred).is_checked() {
        let checked = m.check_call(pred, visit.term)?;
        return Ok(checked.unwrap_or_else(|| resolve_visit(m, visit)));
    } else if is_tabled {
        ground_in_table(m, visit.term);
    } else if has_effect && m.mutates() {
        // Noting a call stores its terms, and `setarg/3` cannot change a term that is stored.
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

/// Notes that a table answers the call that `visit` records. Which lemma does so, and with what
/// residue, is filled in as each solution arrives.
pub fn ground_in_table(m: &mut Machine, visit: Cell) {
    if let Some(visit) = Visit::read(&m.terms, visit) {
        let parts = [m.terms.new_var(), m.terms.new_var()];
        let grounds = m.terms.build("table", &parts);
        m.terms.unify(visit.grounds, grounds);
    }
}

/// The goal for a delayed literal that has been woken. When a failure is being explained, it counts
/// as a call by whichever call bound its variable: if it fails, that is why that one did.
pub fn watched_waking(m: &mut Machine, goal: Cell) -> Cell {
    let Some(caller) = attempts_of(m).map(|attempts| attempts.running) else { return goal };
    let context = Context::new(&mut m.terms, Cell::NIL, caller, Cell::NIL);
    context.watch(&mut m.terms, goal)
}
