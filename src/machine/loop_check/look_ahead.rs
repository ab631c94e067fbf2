//! Finding out whether a search ends, before one of its answers is given a second time.
//!
//! Prolog's repeats are right only if the search is finite. So a copy of the checked call is run
//! in a query of its own, under the same check, with its answers thrown away.

use super::hashes;
use crate::machine::checked_call::{Phase, Repetition, Verdict};
use crate::machine::code::{ANSWER, frame_functor};
use crate::machine::query::DEEPEST_QUERY;
use crate::machine::{Machine, Next, Stop};
use crate::syntax::Diagnostic;
use crate::tabling::Key;
use crate::term::{Cell, Record};

/// In the order of the numbers that stand for them in a look-ahead's answer.
const VERDICTS: [Verdict; 4] = [Verdict::Finite, Verdict::Loops, Verdict::TooLong, Verdict::Grows];

/// What stops a look-ahead at an effect, which a goal that was passed in or woken may have. No
/// program can catch it.
pub fn refusal() -> Stop {
    Stop::Fault(Diagnostic::error("an effect cannot be run ahead of its time"))
}

impl Machine {
    /// Whether what is running is a trial, which the program's own search may never repeat.
    pub fn is_looking_ahead(&self) -> bool {
        self.loop_check.is_ahead
    }

    pub(super) fn answer_hash(&self, height: usize) -> u64 {
        hashes::of_answer(&self.terms, self.checked_goal(height).0)
    }

    /// The arguments of a checked call as they were when it was made, then its sleeping literals.
    pub(super) fn goal_as_called(&mut self, height: usize) -> Record {
        let snapshot = self.worker.choices[height].snapshot;
        self.terms.heap.rewind(snapshot);
        let args = Key::from_slice(self.checked_goal(height).0);
        let goal = self.with_residue(&args).0;
        let record = self.terms.record(goal);
        self.terms.heap.wind_forward(snapshot);
        record
    }

    /// Runs `job` in a query that the program cannot notice. If an exception or an effect comes
    /// in its way there is no result: the real search will meet that in its own time.
    pub(in crate::machine) fn run_unseen<T>(
        &mut self,
        job: impl FnOnce(&mut Machine) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        if self.outer_queries.len() >= DEEPEST_QUERY {
            return Ok(None);
        }
        let was_ahead = std::mem::replace(&mut self.loop_check.is_ahead, true);
        let result = self.in_query(job);
        self.loop_check.is_ahead = was_ahead;
        match result {
            Ok(result) => Ok(Some(result)),
            Err(Stop::Uncaught(_) | Stop::Fault(_)) => Ok(None),
            Err(stop) => Err(stop),
        }
    }

    /// Runs a copy of the checked call until there is a verdict.
    pub(super) fn look_ahead(&mut self, height: usize) -> Result<Verdict, Stop> {
        let (pred, goal) = (self.checked_call(height).pred, self.goal_as_called(height));
        let had_table = self.loop_check.histories.get(&pred).is_some_and(|it| it.had_table);
        let verdict = self.run_unseen(|m| {
            let mut goal = m.terms.recall(&goal);
            let arity = m.program[pred].functor.arity();
            let sleeping = m.terms.list_items(m.terms.arg(goal, arity)).0;
            if !sleeping.is_empty() {
                let sleeping = m.terms.conjunction(&sleeping);
                let Some(posted) = m.first_answer(sleeping, goal)? else { return Ok(None) };
                goal = posted;
            }
            let args: Key = (0..arity).map(|arg| m.terms.arg(goal, arg)).collect();
            m.call_now(pred, &args);
            m.continuation = m.terms.heap.new_node(frame_functor(ANSWER, 1), &[Cell::NIL]);
            let height = m.push_checked_call(pred, Cell::NIL, Phase::LookingAhead);
            m.begin_search(height, had_table);
            let start = m.resolve(pred)?;
            Ok(m.run(start)?.then(|| VERDICTS[m.terms.arg(m.continuation, 0).address()]))
        })?;
        Ok(verdict.flatten().unwrap_or(Verdict::Finite))
    }

    /// A look-ahead has reached an answer.
    pub(super) fn pass_over_answer(&mut self, height: usize) -> Next {
        let call = self.checked_call(height);
        if let Some(verdict) = call.verdict {
            return self.abandon_search(height, verdict);
        } else if call.progress.is_some() {
            let hash = self.answer_hash(height);
            let progress = self.checked_call(height).progress.as_mut();
            if let Some(progress) = progress.filter(|_| Repetition::samples(hash)) {
                progress.answers.note(hash);
            }
        }
        Next::Fail
    }

    /// A look-ahead is over. Its query's one answer is the verdict.
    pub(super) fn conclude_look_ahead(&mut self, height: usize) -> Next {
        let verdict = self.checked_call(height).verdict;
        let number = VERDICTS.iter().position(|&it| Some(it) == verdict).unwrap_or(0);
        self.continuation =
            self.terms.heap.new_node(frame_functor(ANSWER, 1), &[Cell::count(number)]);
        Next::Proceed
    }
}
