//! Queries as handles, which take and give owned terms.
//!
//! A handle owns all of its query's state, and the engine keeps no list of them. So there is no
//! id to go stale, and to drop a handle is all that it takes to free the query.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::enquiry::{Enquiry, is_shown, read_text};
use super::solution::{Solution, Unknowns};
use super::{Engine, Error, failure};
use crate::host::Limits;
use crate::machine::{Machine, Parked, Stop};
use crate::syntax::Diagnostic;
use crate::term::{Cell, Export, Import, Value, Var};

/// A query whose solutions are drawn by [`Engine::next_solution`]. It does not borrow its engine,
/// so any number may be open, and be advanced in any order.
///
/// Each has its own tables. If the program changes between two solutions, the calls that have
/// begun keep their clauses, and later calls see the change.
///
/// To close or drop a query frees its stacks and tables. The atoms and ground terms that it made
/// are freed too, unless a query that was advanced after it is still open. They then wait for that.
pub struct OpenQuery {
    engine: Arc<Identity>,
    state: State,
}

/// Tells one engine from another, by its address.
pub(super) struct Identity;

enum State {
    Open(Box<Progress>),
    /// It has given all its solutions, or an error.
    Ended,
    Closed,
}

struct Progress {
    parked: Parked,
    enquiry: Enquiry,
    unknowns: Arc<Unknowns>,
    allowance: Allowance,
}

/// What is left of a query's limits. They are used up only while it runs.
struct Allowance {
    limits: Limits,
    /// The work until its next tick. Were that put off at each solution, a query whose solutions
    /// come quickly would never check its limits, nor collect its garbage.
    until_tick: u64,
}

impl Engine {
    /// Opens a query on the text `goal`. Each input gives a value to the variable with its name.
    /// An input is never read as Prolog text, so it needs no quoting.
    pub fn open(&mut self, goal: &str, inputs: &[(&str, Value)]) -> Result<OpenQuery, Error> {
        self.open_with(|machine| {
            let (term, mut variables) = read_text(machine, "query", goal)?;
            let mut import = Import::default();
            for (name, value) in inputs {
                let Some(place) = variables.iter().position(|(known, _)| known == name) else {
                    let fault = format!("the goal has no variable `{name}` left for this input");
                    return Err(Diagnostic::error(fault).into());
                };
                let value = import.cell(&mut machine.terms, value);
                machine.terms.heap.bind(variables.remove(place).1, value);
            }
            variables.retain(|(name, _)| is_shown(name));
            let named = variables.iter().map(|(name, cell)| (Var::named(name), *cell)).collect();
            Ok(Start { term, named, others: import.into_variables().collect() })
        })
    }

    /// Opens a query on a goal that is a value. Its solutions show its named variables.
    pub fn open_value(&mut self, goal: &Value) -> Result<OpenQuery, Error> {
        self.open_with(|machine| {
            let mut import = Import::default();
            let term = import.cell(&mut machine.terms, goal);
            let (named, others): (Vec<_>, _) =
                import.into_variables().partition(|(var, _)| var.name().is_some_and(is_shown));
            let mut seen = FxHashSet::default();
            if let Some(name) = named.iter().flat_map(|it| it.0.name()).find(|&it| !seen.insert(it))
            {
                let fault =
                    Diagnostic::error(format!("the goal has two variables called `{name}`"));
                return Err(fault.help("to use a variable twice, clone it").into());
            }
            Ok(Start { term, named, others })
        })
    }

    fn open_with(
        &mut self,
        build: impl FnOnce(&mut Machine) -> Result<Start, Error>,
    ) -> Result<OpenQuery, Error> {
        let machine = &mut self.machine;
        // This frees the terms of any queries that have been dropped.
        machine.reclaim();
        let mut parked = Parked::default();
        let (enquiry, unknowns) = parked.run(machine, |machine| {
            let Start { term, named, others } = build(machine)?;
            let shown = named.len();
            let (variables, cells): (_, Vec<Cell>) = named.into_iter().chain(others).unzip();
            let values = machine.terms.list(&cells);
            Ok::<_, Error>((Enquiry::new(term, values), Arc::new(Unknowns { variables, shown })))
        })?;
        let allowance = Allowance::new(machine.budget.limits.clone());
        let progress = Progress { parked, enquiry, unknowns, allowance };
        Ok(OpenQuery { engine: self.identity.clone(), state: State::Open(Box::new(progress)) })
    }

    /// The next solution of `query`, or `None` if it has no more. After an error it has no more.
    /// It is an error to pass a query that has been closed, or that another engine opened.
    pub fn next_solution(&mut self, query: &mut OpenQuery) -> Result<Option<Solution>, Error> {
        if !Arc::ptr_eq(&query.engine, &self.identity) {
            return Err(Diagnostic::error("this query belongs to another engine").into());
        } else if matches!(query.state, State::Closed) {
            return Err(Diagnostic::error("this query has been closed").into());
        }
        let State::Open(mut progress) = std::mem::replace(&mut query.state, State::Ended) else {
            return Ok(None);
        };
        let Progress { parked, enquiry, unknowns, allowance } = &mut *progress;
        let mut is_spent = true;
        let solution = parked.run(&mut self.machine, |machine| {
            let read = |machine: &mut Machine, found| Solution::read(machine, unknowns, found);
            let solution = allowance.spend(machine, |machine| {
                enquiry.next(machine, read).map_err(|stop| failure_with_ball(machine, stop))
            })?;
            is_spent = enquiry.is_spent(machine);
            Ok(solution)
        });
        if is_spent {
            drop(progress);
        } else {
            query.state = State::Open(progress);
        }
        self.machine.reclaim();
        solution
    }

    /// Closes `query`, and runs at once the cleanups of `setup_call_cleanup/3` that it has left.
    /// Those of a query that is closed in another way run when the engine next opens or ends one.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// let mut query = engine.open("call_cleanup(member(X, [1, 2]), assertz(done))", &[])?;
    /// engine.next_solution(&mut query)?;
    /// engine.close(&mut query);
    /// assert_eq!(engine.query("done")?.next().unwrap()?.to_string(), "true");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn close(&mut self, query: &mut OpenQuery) {
        query.close();
        self.machine.reclaim();
    }
}

/// As [`failure`], but the error carries a thrown term however large that is.
fn failure_with_ball(machine: &mut Machine, stop: Stop) -> Error {
    let stop = machine.lifted(stop);
    let Stop::Uncaught(exception) = &stop else { return failure(machine, stop) };
    let ball = machine.terms.recall(&exception.ball);
    let ball = Export::default().value(&machine.terms, ball).ok();
    match failure(machine, stop) {
        Error::Invalid(faults) => {
            Error::Invalid(faults.into_iter().map(|it| it.of_thrown(ball.clone())).collect())
        }
        other => other,
    }
}

/// A goal on the heap, with the variables that its solutions show by name, and its other ones.
struct Start {
    term: Cell,
    named: Vec<(Var, Cell)>,
    others: Vec<(Var, Cell)>,
}

impl OpenQuery {
    /// Sets the limits on the rest of this query, in place of those that its engine had when it was
    /// opened. Only the steps and the time of its own search count towards them.
    pub fn set_limits(&mut self, limits: Limits) {
        if let State::Open(progress) = &mut self.state {
            progress.allowance.limits = limits;
        }
    }

    /// Whether it may have more solutions. It is false once nothing is left to try.
    pub fn is_open(&self) -> bool {
        matches!(self.state, State::Open(_))
    }

    /// Frees the query, as dropping it would.
    pub fn close(&mut self) {
        self.state = State::Closed;
    }
}

impl fmt::Debug for OpenQuery {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("OpenQuery").field("is_open", &self.is_open()).finish_non_exhaustive()
    }
}

impl Allowance {
    fn new(limits: Limits) -> Allowance {
        Allowance { limits, until_tick: u64::MAX }
    }

    /// Runs `job` under these limits in place of the engine's, and takes off what it uses.
    fn spend<T>(&mut self, machine: &mut Machine, job: impl FnOnce(&mut Machine) -> T) -> T {
        let engines = machine.budget.limits.clone();
        machine.budget.set_limits(self.limits.clone());
        machine.start_clock();
        machine.budget.tick_by(machine.terms.work.saturating_add(self.until_tick));
        let Limits { timeout, max_steps, clock, .. } = &mut self.limits;
        let began = timeout.map(|_| clock.now());

        let result = job(machine);

        let used = began.map(|began| clock.now().saturating_sub(began));
        *timeout = timeout.zip(used).map(|(left, used)| left.saturating_sub(used));
        *max_steps = max_steps.map(|_| machine.steps_left());
        self.until_tick = machine.budget.next_tick().saturating_sub(machine.terms.work);
        machine.budget.finish();
        machine.budget.set_limits(engines);
        result
    }
}
