//! The life of a query: opened on a fresh worker, run answer by answer, and closed.

use super::code::{ANSWER, Pc, frame_functor};
use super::set_aside::SetAside;
use super::worker::Worker;
use super::{Machine, Next, Stop};

use crate::term::{Atom, Cell};

/// What was running when a query was opened.
pub struct OuterQuery {
    pub worker: Worker,
    registers: Vec<Cell>,
    continuation: Cell,
    pc: Pc,
    depth: usize,
}

/// The search of a query that has given some answers, set aside until more are wanted.
pub struct PausedQuery(SetAside);

/// Directives may consult files whose directives consult files, each on the Rust stack.
pub const DEEPEST_QUERY: usize = 200;

impl Machine {
    /// Sets aside whatever is running, and starts an empty heap to build a goal on.
    pub fn open_query(&mut self) {
        let mut worker = Worker::default();
        self.worker.switch(&mut self.terms.heap, &mut worker);
        let (registers, depth) = (self.registers.clone(), self.tabling.depth());
        self.outer_queries.push(OuterQuery {
            worker,
            registers,
            continuation: self.continuation,
            pc: self.pc,
            depth,
        });
        self.restart_worker(None);
    }

    /// Drops the innermost query, with any tables that it was in the middle of.
    pub fn close_query(&mut self) {
        self.reset_query();
        let Some(mut outer) = self.outer_queries.pop() else { return };
        self.worker.switch(&mut self.terms.heap, &mut outer.worker);
        self.registers[..outer.registers.len()].copy_from_slice(&outer.registers);
        (self.continuation, self.pc) = (outer.continuation, outer.pc);
        if self.outer_queries.is_empty() {
            (self.after_query)(self);
        }
    }

    /// Empties the innermost query's heap, for another goal.
    pub fn reset_query(&mut self) {
        self.wind_up_query();
        self.restart_worker(None);
    }

    /// Ends the pulls of the innermost query, and runs the cleanups that it has left.
    #[inline]
    pub(super) fn wind_up_query(&mut self) {
        loop {
            if self.mode.has_cleanups {
                self.run_last_cleanups(0);
            }
            if self.outer_queries.last().is_none_or(|outer| self.tabling.depth() <= outer.depth) {
                return;
            }
            self.interrupt_pull();
        }
    }

    /// Sets the innermost query's search aside, and leaves it empty for another goal.
    pub fn pause_query(&mut self) -> PausedQuery {
        let mut paused = SetAside { worker: Worker::default(), keeper: self.cleanup_keeper(false) };
        self.worker.switch(&mut self.terms.heap, &mut paused.worker);
        self.reset_query();
        PausedQuery(paused)
    }

    /// Puts a paused search back, so that [`Machine::next_answer`] goes on with it.
    pub fn resume_query(&mut self, PausedQuery(mut paused): PausedQuery) {
        self.worker.switch(&mut self.terms.heap, &mut paused.worker);
    }

    /// Runs `job` in a query of its own. An exception comes out lifted off that query's heap.
    pub fn in_query<T>(
        &mut self,
        job: impl FnOnce(&mut Machine) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.outer_queries.len() > DEEPEST_QUERY {
            return Err(self.terms.formal("resource_error", &["nested_queries"], &[]).into());
        }
        self.open_query();
        let result = job(self).map_err(|stop| self.lifted(stop));
        self.close_query();
        result
    }

    /// `stop`, in a form that does not point into the heap.
    pub fn lifted(&mut self, stop: Stop) -> Stop {
        match stop {
            Stop::Error(_) | Stop::Throw(_) => Stop::Uncaught(Box::new(self.exception(stop))),
            other => other,
        }
    }

    /// The first answer to `goal`: `template` with its bindings. The collector moves terms, so
    /// that is the only cell from before the call that is still good.
    pub fn first_answer(&mut self, goal: Cell, template: Cell) -> Result<Option<Cell>, Stop> {
        self.catch_up();
        self.continuation = self.terms.heap.new_node(frame_functor(ANSWER, 1), &[template]);
        self.pc = 0;
        let start = self.call_now(self.known.call, &[goal]);
        self.answer_from(start)
    }

    /// The same for a goal whose other answers are not wanted. Its cleanups run at once.
    pub fn only_answer(&mut self, goal: Cell, template: Cell) -> Result<Option<Cell>, Stop> {
        let answer = self.first_answer(goal, template)?;
        self.cut_and_clean_up(0)?;
        Ok(answer)
    }

    pub fn next_answer(&mut self) -> Result<Option<Cell>, Stop> {
        self.answer_from(Next::Fail)
    }

    fn answer_from(&mut self, start: Next) -> Result<Option<Cell>, Stop> {
        let is_answer = self.run(start)?;
        self.forget_running_clause();
        Ok(is_answer.then(|| self.terms.arg(self.continuation, 0)))
    }

    /// Whether the answer at hand is undefined under the well-founded semantics.
    pub fn is_undefined(&self) -> bool {
        !self.delay_list().is_empty()
    }

    /// Frees the tables, the forest and the terms of the queries so far. None may be running, and
    /// those that are parked keep theirs.
    pub fn reclaim(&mut self) {
        self.clean_up_dropped();
        self.budget.finish();
        self.tabling.clear();
        self.callers.shrink();
        self.learnt.forget_query();
        self.observer().reclaiming(self);
        (self.loop_check, self.forest) = Default::default();
        self.parts.reclaim();
        if std::mem::take(&mut self.program.holds_young_terms) {
            self.terms.freeze();
        }
        self.terms.release();
    }

    /// What goes wrong from here on is not the doing of the clause that ran last.
    pub fn forget_running_clause(&mut self) {
        self.pc = 0;
    }

    /// Calls `module:name(args…)` on an empty heap, where `args` makes the arguments, and shows
    /// `visit` those of each solution.
    pub fn each_solution(
        &mut self,
        (module, name): (Atom, &str),
        args: impl FnOnce(&mut Machine) -> Vec<Cell>,
        mut visit: impl FnMut(&mut Machine, &[Cell]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.reset_query();
        let args = args(self);
        let (goal, template) = (self.terms.build(name, &args), self.terms.list(&args));
        let goal = self.qualified(module, goal);
        let mut solution = self.first_answer(goal, template)?;
        while let Some(args) = solution {
            visit(self, &self.terms.list_items(args).0)?;
            solution = self.next_answer()?;
        }
        Ok(())
    }
}
