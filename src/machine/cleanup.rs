//! `setup_call_cleanup/3`: a goal to run once, however another goal ends.
//!
//! The cleanup waits in a choice point beneath the goal, and is run by whatever removes that:
//!
//! | The choice point goes because | The catcher is unified with |
//! |---|---|
//! | the goal succeeds, and leaves none above it | `exit` |
//! | backtracking reaches it | `fail` |
//! | of a cut, or the closing of its query | `!` |
//! | the goal raises `E` | `exception(E)` |
//! | something raises `E` after the goal has succeeded | `external_exception(E)` |
//!
//! In the first two cases the machine is between calls, and just makes one more. In the others it
//! is in the middle of something, so the cleanup gets a query of its own, on the same heap.
//!
//! Invariant: a task that has a cleanup waiting is never paused, since it might not be resumed.

use super::choices::{Alternative, Choice};
use super::code::Barrier;
use super::query::DEEPEST_QUERY;
use super::worker::Root;
use super::{Machine, Next, Stop, Uncaught};
use crate::host::Limit;
use crate::host::TICK;
use crate::host::alarms::{Due, Token};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

/// The steps that the cleanups of a query get, after a limit has stopped it.
const GRACE: u64 = 4 * TICK;

impl Machine {
    /// Lowers the shield at `barrier`, and has a cleanup wait there. `saved` is its catcher, its
    /// goal, and a variable that is bound for as long as the other goal has succeeded.
    pub fn arm_cleanup(&mut self, barrier: Cell, saved: &[Cell]) {
        if let Some(barrier) = Barrier::from_cell(self.terms.deref(barrier)) {
            self.cut(barrier.height);
        }
        self.mode.has_cleanups = true;
        let frame = self.choice_frame(saved);
        self.push_choice(frame, Alternative::Cleanup);
    }

    /// The goal has succeeded.
    pub fn leave_cleanup(&mut self, barrier: Cell) -> Next {
        let height = Barrier::from_cell(self.terms.deref(barrier)).map(|it| it.height);
        // A consumer that was stored has left its cleanup behind.
        let waiting = height.and_then(|it| Some((it, self.worker.choices.get(it)?.cleanup()?)));
        let Some((height, frame)) = waiting else { return Next::Proceed };
        if !self.is_newest_choice(height) {
            self.terms.unify(self.terms.arg(frame, 2), Cell::NIL);
            return Next::Proceed;
        }
        self.cut(height);
        let shield = self.raise_shield();
        let cut = self.terms.atom("!");
        self.call_next(self.known.interpret, &[cut, Atom::USER.into(), shield]);
        self.call_cleanup(frame, "exit")
    }

    /// Backtracking has come to a cleanup. To resume a choice point's frame is to fail.
    #[cold]
    pub(super) fn fail_through_cleanup(&mut self, frame: Cell) -> Next {
        self.pop_choice();
        self.continuation = frame;
        self.raise_shield();
        self.call_cleanup(frame, "fail")
    }

    fn call_cleanup(&mut self, frame: Cell, reason: &str) -> Next {
        let args = [self.terms.atom(reason), self.terms.arg(frame, 0), self.terms.arg(frame, 1)];
        let clean_up = self.program.resolve_name(&mut self.terms, "$clean_up", 3);
        self.call_now(clean_up, &args)
    }

    /// Whether the running worker has a cleanup waiting.
    pub(super) fn has_own_cleanup(&self) -> bool {
        self.mode.has_cleanups && self.worker.choices.iter().any(|it| it.cleanup().is_some())
    }

    /// Drops the choice points above `height`, and runs their cleanups, newest first.
    #[inline(never)]
    pub(super) fn cut_and_clean_up(&mut self, height: usize) -> Result<(), Stop> {
        let above = self.worker.choices.get(height..).unwrap_or_default();
        let frames: Vec<Cell> = above.iter().rev().filter_map(Choice::cleanup).collect();
        self.cut(height);
        let mut raised = None;
        for frame in frames {
            let reason = self.terms.atom("!");
            if let Some(new) = self.run_cleanup(frame, reason)? {
                match &mut raised {
                    Some(old) => self.keep_more_urgent(old, new),
                    None => raised = Some(new),
                }
            }
        }
        raised.map_or(Ok(()), |exception| Err(Stop::Uncaught(Box::new(exception))))
    }

    /// The same for the cut after a condition. As in SWI-Prolog, that ends at the first exception,
    /// which the older cleanups then see.
    pub(super) fn cut_condition_and_clean_up(&mut self, height: usize) -> Result<(), Stop> {
        for above in (height..self.worker.choices.len()).rev() {
            if self.worker.choices[above].cleanup().is_some() {
                self.cut_and_clean_up(above)?;
            }
        }
        self.cut(height);
        Ok(())
    }

    /// Runs the cleanups above `height` that an exception passes. Each sees the bindings that its
    /// goal was called with.
    pub(super) fn clean_up_after(
        &mut self,
        exception: &mut Uncaught,
        height: usize,
    ) -> Result<(), Stop> {
        if !self.mode.has_cleanups {
            return Ok(());
        }
        let above = self.worker.choices.iter().enumerate().skip(height);
        let waiting = above.filter_map(|(height, choice)| {
            let is_running = self.terms.is_var(self.terms.arg(choice.cleanup()?, 2));
            Some((height, is_running))
        });
        for (height, is_running) in waiting.collect::<Vec<_>>().into_iter().rev() {
            let Choice { snapshot, frame, .. } = self.worker.choices[height];
            self.cut(height);
            self.terms.heap.restore(snapshot);
            self.continuation = frame;
            let ball = self.terms.recall(&exception.ball);
            let name = if is_running { "exception" } else { "external_exception" };
            let reason = self.terms.build(name, &[ball]);
            // As in SWI-Prolog, a goal that has already succeeded cannot change the exception.
            if let Some(new) = self.run_cleanup(frame, reason)?.filter(|_| is_running) {
                self.keep_more_urgent(exception, new);
            }
        }
        Ok(())
    }

    /// Of two exceptions, the older flies on unless the newer is of a more urgent kind.
    fn keep_more_urgent(&mut self, old: &mut Uncaught, new: Uncaught) {
        let mut urgency = |exception: &Uncaught| {
            let ball = self.terms.recall(&exception.ball);
            let formal = self.terms.args_of(ball, Atom::ERROR).map(|[formal, _]| formal);
            let name = formal.and_then(|it| Some(self.terms.as_callable(it)?.0.name()));
            let is_resource = name.is_some_and(|name| self.terms.name(name) == "resource_error");
            (self.is_from_alarm(&exception.ball), is_resource, formal.is_some())
        };
        if urgency(&new) > urgency(old) {
            *old = new;
        }
    }

    /// Runs a cleanup in a query that borrows the heap, and returns any exception that it raises.
    /// No garbage is collected meanwhile, so the caller's cells stay good.
    fn run_cleanup(&mut self, frame: Cell, reason: Cell) -> Result<Option<Uncaught>, Stop> {
        if self.outer_queries.len() > DEEPEST_QUERY {
            let error = self.terms.formal("resource_error", &["nested_queries"], &[]);
            return Ok(Some(self.exception(error.into())));
        }
        let args = [reason, self.terms.arg(frame, 0), self.terms.arg(frame, 1)];
        let goal = self.terms.build("$clean_up", &args);
        let (ancestor, shield, setter) =
            (self.root(Root::Ancestor), Token::default(), self.setter(0));
        self.budget.alarms.set(Due::Never, setter, &shield);

        self.open_query();
        self.exchange_heaps();
        // This keeps every change to the borrowed heap on its trail.
        self.push_choice(frame, Alternative::Spent);
        let start = self.worker.choices[0].snapshot;
        self.set_root(Root::Ancestor, Cell::NIL);
        let outcome = self.first_answer(goal, Cell::NIL).map_err(|stop| self.lifted(stop));
        self.wind_up_query();
        match outcome {
            Ok(_) => self.set_root(Root::Ancestor, ancestor),
            Err(_) => self.terms.heap.restore(start),
        }
        self.exchange_heaps();
        self.close_query();
        self.cut(self.worker.choices.len());

        match outcome {
            Ok(_) => Ok(None),
            Err(Stop::Uncaught(exception)) => Ok(Some(*exception)),
            Err(stop) => Err(stop),
        }
    }

    fn exchange_heaps(&mut self) {
        if let Some(outer) = self.outer_queries.last_mut() {
            self.worker.borrow_heap(&mut self.terms.heap, &mut outer.worker);
        }
    }

    /// Drops the choice points above `height`, of a search that the engine has no more use for.
    #[inline]
    pub(super) fn drop_choices(&mut self, height: usize) {
        if self.mode.has_cleanups {
            self.run_last_cleanups(height);
        }
        self.cut(height);
    }

    /// There is nobody left to catch what these raise, so it is a warning.
    #[cold]
    pub(super) fn run_last_cleanups(&mut self, height: usize) {
        if self.worker.choices.iter().skip(height).all(|choice| choice.cleanup().is_none()) {
            return;
        }
        self.terms.heap.woken.clear();
        let outcome = match self.meter().check_limits() {
            Err(Stop::Limit(limit)) => self.abort_cleanups(limit, height),
            _ => self.cut_and_clean_up(height),
        };
        let warning = match outcome {
            Err(Stop::Uncaught(exception)) => {
                let error = exception.diagnose(&mut self.lend(), None);
                format!("a cleanup raised an exception: {}", error.message())
            }
            Err(Stop::Limit(_)) => "a limit stopped a cleanup before it had finished".to_owned(),
            _ => return,
        };
        (self.output.warn)(Diagnostic::warning(warning));
    }

    /// To the cleanups, a limit is the exception `'$aborted'`. They get a little time, to close files.
    fn abort_cleanups(&mut self, limit: Limit, height: usize) -> Result<(), Stop> {
        let ball = self.terms.atom("$aborted");
        let mut exception = Uncaught { ball: self.terms.record(ball), origin: None };
        self.with_own_steps(GRACE, |m| {
            m.wind_clock();
            m.clean_up_after(&mut exception, height).map_err(|_| limit.into())
        })
    }
}
