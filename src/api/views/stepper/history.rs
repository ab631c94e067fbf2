//! Every step that has been taken, so that any earlier moment can be shown again.
//!
//! A derivation only grows, so a moment is a few lengths, and going back costs nothing. The
//! deducer itself cannot go back. To go on differently from an earlier moment, or after an error
//! in the middle of a step, it starts again and repeats the steps up to there.
//!
//! Invariant: if the trace has a deduction, that has taken exactly the steps recorded here.

use std::io;
use std::mem::replace;

use crate::api::{Error, Trace};
use crate::deducer::{Event, Progress, Tag, Turn, Work};
use crate::syntax::Diagnostic;

pub struct History<'a> {
    pub trace: Trace<'a>,
    events: Vec<Event>,
    /// Where each item stands among the events.
    items: Vec<usize>,
    /// All that has ever been on the agenda, in order of arrival.
    pub tasks: Vec<Task>,
    /// Step 0 sets the derivation up, and each later one performs a task.
    pub steps: Vec<Step>,
    /// Earley deduction: each step that changed an item's selected literal, and that item.
    reselections: Vec<(usize, usize)>,
}

pub struct Task {
    turn: Turn,
    pub work: Work,
    taken_at: Option<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Step {
    pub task: Option<usize>,
    /// The place of the literal that was selected by hand.
    pub literal: Option<usize>,
    /// The task whose turn it is after this step.
    pub next: Option<usize>,
    // How many there have been of each, after this step.
    pub events: usize,
    pub items: usize,
    pub tasks: usize,
}

impl<'a> History<'a> {
    pub fn new(trace: Trace<'a>) -> Result<History<'a>, Error> {
        let (events, items, tasks, steps, reselections) = Default::default();
        let mut history = History { trace, events, items, tasks, steps, reselections };
        history.restart()?;
        Ok(history)
    }

    pub fn restart(&mut self) -> Result<(), Error> {
        let start = self.trace.restart()?.watch();
        self.keep(0);
        self.record(None, None, start);
        Ok(())
    }

    /// Performs `task` as the step after step `now`. Any later steps are forgotten.
    pub fn branch(&mut self, now: usize, task: usize, literal: Option<usize>) -> Result<(), Error> {
        self.trace.check_limits()?;
        if now + 1 < self.steps.len() {
            self.keep(now + 1);
            self.trace.deduction = None;
        }
        if self.trace.deduction.is_none() {
            self.catch_up()?;
        }
        let progress = self.perform(task, literal)?;
        self.record(Some(task), literal, progress);
        Ok(())
    }

    fn perform(&mut self, task: usize, literal: Option<usize>) -> Result<Progress, Error> {
        let Trace { deduction, machine, .. } = &mut self.trace;
        let deduction = deduction.as_mut().ok_or_else(went_differently)?;
        let progress = deduction.take(machine, self.tasks[task].turn, literal);
        progress.map_err(|stop| self.trace.failure(stop))
    }

    fn record(&mut self, task: Option<usize>, literal: Option<usize>, progress: Progress) {
        if let Some(task) = task {
            self.tasks[task].taken_at = Some(self.steps.len());
            if let (&Work::Combine(id), Some(_)) = (&self.tasks[task].work, literal) {
                self.reselections.push((self.steps.len(), id));
            }
        }
        for event in progress.events {
            self.items.extend(event.id.map(|_| self.events.len()));
            self.events.push(event);
        }
        let arrivals = progress.arrivals.into_iter();
        self.tasks.extend(arrivals.map(|(turn, work)| Task { turn, work, taken_at: None }));
        let (events, items, tasks) = (self.events.len(), self.items.len(), self.tasks.len());
        let next = progress.next.map(|turn| turn.arrival);
        self.steps.push(Step { task, literal, next, events, items, tasks });
    }

    /// Forgets all but the first `count` steps.
    fn keep(&mut self, count: usize) {
        for task in self.steps.drain(count..).filter_map(|step| step.task) {
            self.tasks[task].taken_at = None;
        }
        let last = self.steps.last().copied().unwrap_or_default();
        self.events.truncate(last.events);
        self.items.truncate(last.items);
        self.tasks.truncate(last.tasks);
        self.reselections.retain(|&(step, _)| step < count);
    }

    /// Brings a new deduction to the last step. What it prints has been seen, and the time and
    /// the steps that it takes have been allowed once already.
    fn catch_up(&mut self) -> Result<(), Error> {
        let m = &mut *self.trace.machine;
        let sink = replace(&mut m.output.sink, Box::new(io::sink()));
        let errors = replace(&mut m.output.errors, Box::new(io::sink()));
        let limits = m.budget.limits.clone();
        (m.budget.limits.timeout, m.budget.limits.max_steps) = (None, None);
        let outcome = self.repeat();
        let m = &mut *self.trace.machine;
        (m.output.sink, m.output.errors, m.budget.limits) = (sink, errors, limits);
        m.start_clock();
        outcome.inspect_err(|_| self.trace.deduction = None)
    }

    fn repeat(&mut self) -> Result<(), Error> {
        for number in 0..self.steps.len() {
            let Step { task, literal, .. } = self.steps[number];
            let progress = match task {
                Some(task) => self.perform(task, literal)?,
                None => self.trace.restart()?.watch(),
            };
            let tasks = self.arrivals(number).iter().map(|task| (&task.turn, &task.work));
            let arrivals = progress.arrivals.iter().map(|(turn, work)| (turn, work));
            if progress.events != self.events_of(number) || !tasks.eq(arrivals) {
                return Err(went_differently());
            }
        }
        Ok(())
    }

    fn before(&self, step: usize) -> Step {
        step.checked_sub(1).map(|previous| self.steps[previous]).unwrap_or_default()
    }

    /// The clauses that a step derived or blocked.
    pub fn events_of(&self, step: usize) -> &[Event] {
        &self.events[self.before(step).events..self.steps[step].events]
    }

    /// The tasks that a step put on the agenda.
    pub fn arrivals(&self, step: usize) -> &[Task] {
        &self.tasks[self.before(step).tasks..self.steps[step].tasks]
    }

    /// The items that there are after step `now`, each as it was derived.
    pub fn items(&self, now: usize) -> impl Iterator<Item = &Event> {
        self.items[..self.steps[now].items].iter().map(|&index| &self.events[index])
    }

    /// The item numbered `id`, which must exist, as it is after step `now`.
    pub fn item(&self, now: usize, id: usize) -> Event {
        let mut item = self.events[self.items[id - 1]].clone();
        let changed = self.reselections.iter().find(|&&(step, item)| step <= now && item == id);
        if let Some(&(step, _)) = changed {
            item.tag = self.steps[step].literal.map(Tag::ProgramOn);
        }
        item
    }

    /// The clause that a task works on, as it is after step `now`.
    pub fn clause_of(&self, now: usize, task: usize) -> Event {
        match self.tasks[task].work {
            Work::Admit(ref draft) => Event::clone(draft),
            Work::Combine(id) | Work::More(id) => self.item(now, id),
        }
    }

    /// The tasks that wait after step `now`, in order of their turns.
    pub fn agenda(&self, now: usize) -> Vec<usize> {
        let Step { tasks, next, .. } = self.steps[now];
        let is_waiting = |&task: &usize| self.tasks[task].taken_at.is_none_or(|step| step > now);
        let mut waiting: Vec<usize> = (0..tasks).filter(is_waiting).collect();
        waiting.sort_by_key(|&task| (Some(task) != next, self.tasks[task].turn));
        waiting
    }
}

fn went_differently() -> Error {
    Diagnostic::error("the steps up to here went differently when they were repeated")
        .note("going on from an earlier step repeats them, and this program has side effects")
        .help("`restart` begins afresh")
        .into()
}
