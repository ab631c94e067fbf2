//! Finding out from tables how a long search would go.
//!
//! A search may have more paths than Prolog could ever try, with or without a loop behind them.
//! Its table takes polynomial time, and the calls between the tables tell both. So now and then a
//! long search pauses for a **survey**: its table is worked on for a while, on the side.
//!
//! A table can also cost far more than Prolog does. So the two take turns, and the survey's share
//! depends on how much of its work the search is seen to repeat.

use super::TOO_MANY_STEPS;
use crate::machine::checked_call::{Phase, Progress, Stage, Verdict};
use crate::machine::code::{SOLUTION, frame_site};
use crate::machine::tabled::Called;
use crate::machine::{Machine, Next, Stop};
use crate::program::PredId;
use crate::tabling::{Key, Length, Source, Status, TableId};
use crate::term::{Cell, Record};

/// The work at which a search is first reviewed. It is again each time that doubles.
const FIRST_REVIEW: u64 = 1 << 15;
/// The most work that a survey does for each unit of the search's.
const LARGEST_SHARE: u64 = 32;
/// With no sign of repeated work, a survey starts here, and does about this much.
const BLIND_START: u64 = 1 << 22;
const BLIND_WORK: u64 = 1 << 19;
/// How long a search has to refute a survey that is only an estimate.
const BENEFIT_OF_DOUBT: u64 = 1 << 24;

/// What one turn of a survey found.
struct Finding {
    length: Length,
    /// The number of the call's answers, once its table is complete.
    answers: Option<u32>,
    /// False if the search might differ from its tables, through abstraction or sleeping literals.
    is_exact: bool,
}

impl Machine {
    /// Whether tables must do all their work, even once a ground key has its one solution.
    pub fn is_surveying(&self) -> bool {
        self.loop_check.surveying.is_some()
    }

    /// Charges a tick to the checked call that is running, which may then be given up. The worker
    /// must be ready to backtrack.
    pub fn tick_checked_call(&mut self, work: u64) -> Result<(), Stop> {
        let last = std::mem::replace(&mut self.loop_check.steps_at_last_tick, self.budget.steps());
        let Some(height) = self.checked_height() else { return Ok(()) };
        let steps = self.budget.steps().saturating_sub(last).min(work);
        let pred = self.checked_call(height).pred;
        let is_eager = self.loop_check.histories.get(&pred).is_some_and(|it| it.survey_paid);
        let call = self.checked_call(height);
        call.pace.clock += work / 16;
        let wants_more = call.answers > 0 || matches!(call.phase, Phase::LookingAhead);
        let (known, is_replaying) =
            (call.endless_verdict(), matches!(call.phase, Phase::Replaying(_)));
        let progress = call.progress.get_or_insert_default();
        (progress.work, progress.steps) = (progress.work + work, progress.steps + steps);
        let verdict = if is_replaying {
            None
        } else if known.is_some() && wants_more {
            known
        } else if progress.steps >= TOO_MANY_STEPS && (progress.repeats_work || known.is_some()) {
            Some(Verdict::TooLong)
        } else if progress.work >= progress.next_review.max(if is_eager { 0 } else { FIRST_REVIEW })
        {
            progress.next_review = 2 * progress.work;
            self.review(height)?
        } else {
            None
        };
        if let Some(verdict) = verdict {
            self.abandon_search(height, verdict);
        }
        Ok(())
    }

    fn progress(&mut self, height: usize) -> &mut Progress {
        self.checked_call(height).progress.get_or_insert_default()
    }

    /// Gives the survey its turn. Returns a verdict if the search is to stop here.
    fn review(&mut self, height: usize) -> Result<Option<Verdict>, Stop> {
        let pred = self.checked_call(height).pred;
        let mut allowed = self.survey_share(height, pred);
        let mut found = None;
        while allowed > 0 && found.is_none() {
            let (goal, start) = (self.goal_as_called(height), self.terms.work);
            let stage = self.progress(height).stage;
            let finding = self.survey(pred, &goal, stage, allowed)?;
            let spent = self.terms.work - start;
            allowed = allowed.saturating_sub(spent);
            self.progress(height).surveyed += spent;
            match finding {
                Some(finding) if finding.answers.is_none() && finding.verdict().is_none() => break,
                Some(finding) => found = self.weigh_finding(height, finding),
                None => self.progress(height).is_settled = true,
            }
            if self.progress(height).is_settled {
                break;
            }
        }
        let progress = self.progress(height);
        if progress.is_suspect && progress.work >= BENEFIT_OF_DOUBT {
            found = Some((Verdict::TooLong, None));
        }
        let verdict = found.and_then(|(verdict, answers)| self.act_on(height, verdict, answers));
        self.loop_check.histories.entry(pred).or_default().survey_paid = verdict.is_some();
        Ok(verdict)
    }

    /// Notes a survey's verdict, and returns it if the search is to stop. The call has so many
    /// `answers`, if that is known.
    fn act_on(&mut self, height: usize, verdict: Verdict, answers: Option<u32>) -> Option<Verdict> {
        let owes_first = answers.is_none_or(|it| it > 1) && self.owes_first_answer(height);
        // With no answer, or one that has one derivation, the table gives just what Prolog would.
        let is_same =
            answers == Some(0) || answers == Some(1) && !self.loop_check.has_dropped_repeats;
        let call = self.checked_call(height);
        call.may_skip_first = true;
        let stops = match verdict {
            Verdict::Finite => is_same || matches!(call.phase, Phase::LookingAhead),
            _ => !owes_first,
        };
        if !stops {
            call.verdict = call.verdict.or(Some(verdict));
        }
        stops.then_some(verdict)
    }

    /// How much work the survey may do in this turn.
    fn survey_share(&mut self, height: usize, pred: PredId) -> u64 {
        let progress = self.progress(height);
        // Calls that are many and all new are a sign in themselves.
        let is_blind = progress.calls.is_starved();
        let ratio = progress.calls.take_ratio().max(progress.answers.take_ratio());
        progress.repeats_work = ratio > 0;
        let &mut Progress { work, surveyed, stage, is_settled, .. } = progress;
        let history = self.loop_check.histories.entry(pred).or_default();
        let total = if is_settled {
            0
        } else if history.survey_paid {
            work * LARGEST_SHARE
        } else if ratio > 0 || stage == Stage::Derivations {
            work * ratio.clamp(1, 2 * LARGEST_SHARE) / 2
        } else if is_blind && work >= BLIND_START.max(2 * history.longest_surveyed) {
            history.longest_surveyed = work;
            (work / 32).min(BLIND_WORK + work / 1024)
        } else {
            0
        };
        total.saturating_sub(surveyed)
    }

    /// The verdict that a finding gives, if it gives one, with the number of the call's answers.
    fn weigh_finding(&mut self, height: usize, finding: Finding) -> Option<(Verdict, Option<u32>)> {
        let pred = self.checked_call(height).pred;
        self.loop_check.histories.entry(pred).or_default().had_table = true;
        self.checked_call(height).consults_tables = true;
        let may_repeat = self.loop_check.has_dropped_repeats && finding.answers != Some(0);
        let progress = self.progress(height);
        let verdict = finding.verdict();
        if verdict.is_none() && progress.stage == Stage::Calls && may_repeat {
            progress.stage = Stage::Derivations;
            return None;
        }
        progress.is_settled = true;
        progress.is_suspect = !finding.is_exact && verdict.is_some();
        finding.is_exact.then_some((verdict.unwrap_or(Verdict::Finite), finding.answers))
    }

    /// Works on the table of `goal` until it is complete, or for about `allowed` units.
    fn survey(
        &mut self,
        pred: PredId,
        goal: &Record,
        stage: Stage,
        allowed: u64,
    ) -> Result<Option<Finding>, Stop> {
        let before =
            (self.loop_check.surveying.replace(stage), self.mode.counting, self.mode.recording);
        if stage == Stage::Derivations {
            (self.mode.counting, self.mode.recording) = (true, true);
        }
        let blocked = self.stats.blocked;
        let finding = self.run_unseen(|m| m.survey_in_query(pred, goal, stage, allowed));
        self.loop_check.has_dropped_repeats |= self.stats.blocked > blocked;
        (self.loop_check.surveying, self.mode.counting) = (before.0, before.1);
        if stage == Stage::Derivations {
            self.mode.recording = before.2 || self.program.summary(pred).may_delay;
        }
        Ok(finding?.flatten())
    }

    fn survey_in_query(
        &mut self,
        pred: PredId,
        goal: &Record,
        stage: Stage,
        allowed: u64,
    ) -> Result<Option<Finding>, Stop> {
        let (goal, deadline) = (self.terms.recall(goal), self.terms.work + allowed);
        let arity = self.program[pred].functor.arity();
        let args: Key = (0..arity).map(|arg| self.terms.arg(goal, arg)).collect();
        let summary = self.program.summary(pred);
        let has_sleepers = summary.may_delay || self.terms.arg(goal, arity) != Cell::NIL;
        let has_finite_tables = summary.has_finite_tables;
        self.call_now(pred, &args);
        let Called::Table { table, general } = self.surveyed_table(pred, stage, &mut Vec::new())?
        else {
            return Ok(None);
        };
        let root = general.unwrap_or(table);
        while !self.tabling.tables[table].is_complete() && self.terms.work < deadline {
            self.pull_once(table)?;
        }
        let (mut length, is_exact) = self.loop_check.graph.length(&self.tabling.tables, root);
        // The table is going to be needed, and may yet show a loop, which calls for no warning.
        if has_finite_tables && matches!(length, Length::AtLeast(TOO_MANY_STEPS..)) {
            while !self.tabling.tables[table].is_complete() {
                self.pull_once(table)?;
            }
            length = self.loop_check.graph.length(&self.tabling.tables, root).0;
        }
        let answers = Some(&self.tabling.tables[table]).filter(|it| it.is_complete());
        let answers = answers.map(|table| table.solutions.len());
        if stage == Stage::Derivations && answers.is_some() {
            length = length.max(Length::AtLeast(self.count_returns(root)?));
        }
        Ok(Some(Finding {
            length,
            answers,
            is_exact: is_exact && general.is_none() && !has_sleepers,
        }))
    }

    /// How often, at least, Prolog would return an answer to a caller that has more to do.
    fn count_returns(&mut self, root: TableId) -> Result<u64, Stop> {
        // Prolog too would have each answer of a declared table only once.
        if self.program.summary(self.tabling.tables[root].pred).may_reach_declared {
            return Ok(0);
        }
        let all = self.forest.add_node();
        for table in self.loop_check.graph.with_waiting_callers(root) {
            for &solution in
                self.tabling.tables.get(table).iter().flat_map(|it| &it.solutions.nodes)
            {
                self.forest.add_edge(all, &[solution]);
            }
        }
        let forest = std::mem::take(&mut self.forest);
        let count = forest.count(all, &mut |work| self.spend(work));
        self.forest = forest;
        Ok(count?.saturating_u64())
    }

    /// The table of the call in the registers. One that this stage did not make may have stopped
    /// early, and has not noted its calls, so a new one takes its place.
    fn surveyed_table(
        &mut self,
        pred: PredId,
        stage: Stage,
        variables: &mut Vec<Cell>,
    ) -> Result<Called, Stop> {
        let counts = stage == Stage::Derivations;
        let mut called = self.table_of_call(pred, variables)?;
        if let Called::Table { table, .. } = called
            && !self.loop_check.graph.serves(table, counts)
            && self.tabling.tables[table].status != Status::Fresh
            && self.tabling.tables[table].scc.is_none()
            && self.tabling.tables[table].source == Source::Program
            && self.tabling.tables.retire(table)
        {
            called = self.table_of_call(pred, variables)?;
        }
        if let Called::Table { table, general } = called {
            self.loop_check.graph.add_table(&self.tabling.tables, general.unwrap_or(table), counts);
        }
        Ok(called)
    }

    /// Calls a candidate from within a table that has replaced a search.
    #[inline]
    pub(super) fn call_within_table(&mut self, pred: PredId, visit: Cell) -> Result<Next, Stop> {
        self.note_tabled(visit);
        let surveyed = self.loop_check.surveying.zip(self.worker.owner);
        let Some((stage, caller)) = surveyed.filter(|it| self.loop_check.graph.contains(it.1))
        else {
            return self.call_tabled(pred);
        };
        let is_last =
            frame_site(self.terms.header(self.terms.deref(self.continuation))) == SOLUTION;
        let mut variables = std::mem::take(&mut self.scratch.key_variables);
        let next = match self.surveyed_table(pred, stage, &mut variables)? {
            Called::Instead(next) => next,
            Called::Table { table, general } => {
                let callee = general.unwrap_or(table);
                self.loop_check.graph.add_call(caller, callee, is_last, general.is_none());
                self.wait_on(table, &variables)
            }
        };
        self.scratch.key_variables = variables;
        Ok(next)
    }

    /// The verdict that an earlier survey gives on a table's call, if that is endless.
    pub(super) fn surveyed_verdict(&mut self, table: TableId) -> Option<Verdict> {
        let graph = &mut self.loop_check.graph;
        let pred = self.tabling.tables[table].pred;
        if !graph.contains(table) || self.program.summary(pred).may_delay {
            return None;
        }
        let (length, is_exact) = graph.length(&self.tabling.tables, table);
        Finding { length, answers: None, is_exact }.verdict().filter(|_| is_exact)
    }

    /// A survey's unfinished table may have gone past the point where an ordinary one would stop.
    pub(super) fn discard_unfinished_surveys(&mut self) {
        if !self.is_surveying() {
            for table in self.loop_check.graph.take_unfinished(&self.tabling.tables) {
                self.tabling.tables.retire(table);
            }
        }
    }
}

impl Finding {
    fn verdict(&self) -> Option<Verdict> {
        match self.length {
            Length::Infinite => Some(Verdict::Loops),
            Length::AtLeast(steps) => (steps >= TOO_MANY_STEPS).then_some(Verdict::TooLong),
        }
    }
}
