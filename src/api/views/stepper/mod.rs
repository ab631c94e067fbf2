//! Walking a derivation, forwards and backwards.
//!
//! A **step** takes one task off the agenda. Under lemma tables that numbers and tags one clause.
//! Under Earley deduction it combines one clause of the state with all the others.
//!
//! | File | Job |
//! |---|---|
//! | `command`, `pattern` | Reading what the user types |
//! | `history` | The steps taken, and the state after any of them |
//! | `views` | Putting that state into lines |

mod command;
mod history;
mod pattern;
mod views;

use command::{Command, MANUAL};
use history::History;
use pattern::Pattern;
pub use views::Line;
use views::View;

use crate::api::{Error, Trace};
use crate::deducer::{Deduction, Tag, Work};
use crate::syntax::Diagnostic;

/// A derivation that takes the commands of `earlog step`.
///
/// ```
/// let mut engine = earlog::Engine::new();
/// engine.load_text("p.pl", "p(1). p(2).")?;
/// let mut stepper = earlog::Stepper::new(engine.trace("p(X)")?)?;
/// let mut shown = Vec::new();
/// for command in ["continue", "back"] {
///     stepper.execute(command, &mut |_| Ok(()))?;
/// }
/// stepper.execute("answers", &mut |line| Ok(shown.push(line.text)))?;
/// assert_eq!(shown, ["X = 1"]);
/// # Ok::<(), earlog::Error>(())
/// ```
pub struct Stepper<'a> {
    history: History<'a>,
    /// The last step that counts as taken. The history may have later ones.
    now: usize,
    /// Each with the text that it was read from.
    breakpoints: Vec<(String, Pattern)>,
    rows: usize,
    most_answers: usize,
}

type Show<'s> = &'s mut dyn FnMut(Line) -> Result<(), Error>;

impl<'a> Stepper<'a> {
    /// Stands before the first step of `trace`. The engine's limits apply to each command.
    pub fn new(trace: Trace<'a>) -> Result<Stepper<'a>, Error> {
        let history = History::new(trace)?;
        Ok(Stepper { history, now: 0, breakpoints: Vec::new(), rows: 40, most_answers: usize::MAX })
    }

    /// The names of the commands.
    pub fn commands() -> impl Iterator<Item = &'static str> {
        MANUAL.iter().map(|&(name, ..)| name)
    }

    /// Makes `continue` stop at the answer with this number, from 1.
    pub fn stop_at_answer(&mut self, number: usize) {
        self.most_answers = number;
    }

    /// How many steps lead to the present state.
    pub fn position(&self) -> usize {
        self.now
    }

    /// Whether the derivation has been followed to its end, and has no answer.
    pub fn has_failed(&self) -> bool {
        let last = self.history.steps.len() - 1;
        self.history.steps[last].next.is_none() && self.answers_by(last) == 0
    }

    /// Carries out one command, and hands each line of the reply to `show`. The result is `false`
    /// after `quit`. An error leaves the stepper at the last step that was completed.
    pub fn execute(
        &mut self,
        command: &str,
        show: &mut dyn FnMut(Line) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        self.history.trace.machine.start_clock();
        match command::read(command)? {
            Command::Next(count) => self.next(count, show)?,
            Command::Back(count) => self.go_to(self.now.saturating_sub(count), show)?,
            Command::Goto(step) => self.go_to(step, show)?,
            Command::Continue => self.run(self.most_answers, true, show)?,
            Command::Answer => self.run(self.answers_by(self.now) + 1, false, show)?,
            Command::Reverse => self.reverse(show)?,
            Command::Restart => {
                self.history.restart()?;
                self.go_to(0, show)?;
            }
            Command::Pick { task, literal } => self.pick(task, literal, show)?,
            Command::Literals { task } => {
                let task = self.task(task)?;
                self.view(show).literals(task)?;
            }
            Command::Break(text) => self.add_breakpoint(text, show)?,
            Command::Delete(None) => self.breakpoints.clear(),
            Command::Delete(Some(number)) => {
                self.breakpoints.remove(place(number, self.breakpoints.len(), "breakpoint")?);
            }
            Command::Where => self.view(show).whereabouts()?,
            Command::Agenda => self.view(show).agenda()?,
            Command::Table(number) => self.view(show).table(number)?,
            Command::Items("") => self.view(show).items(None)?,
            Command::Items(text) => {
                let pattern = Pattern::read(&mut self.history.trace, text)?;
                self.view(show).items(Some(&pattern))?;
            }
            Command::Answers => self.view(show).answers()?,
            Command::Item(id) => self.view(show).item(id)?,
            Command::Parents(id) => self.view(show).parents(id)?,
            Command::Sleeping(id) => self.view(show).sleeping(id)?,
            Command::Rows(rows) => self.rows = rows,
            Command::Help => self.view(show).help()?,
            Command::Quit => return Ok(false),
        }
        Ok(true)
    }

    fn view<'v>(&'v mut self, show: Show<'v>) -> View<'v, 'a> {
        View { history: &mut self.history, now: self.now, rows: self.rows, show }
    }

    /// Takes the step that was taken from here before, or else the one that is due. Says whether
    /// there was one.
    fn advance(&mut self) -> Result<bool, Error> {
        if self.now + 1 == self.history.steps.len() {
            let Some(task) = self.history.steps[self.now].next else { return Ok(false) };
            self.history.branch(self.now, task, None)?;
        }
        self.now += 1;
        Ok(true)
    }

    fn next(&mut self, count: usize, show: Show) -> Result<(), Error> {
        for _ in 0..count {
            if !self.advance()? {
                break;
            }
            self.view(show).step()?;
        }
        self.view(show).ending()
    }

    fn go_to(&mut self, step: usize, show: Show) -> Result<(), Error> {
        self.now = step.min(self.history.steps.len() - 1);
        while self.now < step && self.advance()? {}
        self.arrive(None, show)
    }

    /// Runs until there are so many answers, if there are fewer now.
    fn run(&mut self, answers: usize, heeds_breakpoints: bool, show: Show) -> Result<(), Error> {
        let mut wanted = answers.checked_sub(self.answers_by(self.now)).filter(|&more| more > 0);
        let mut breakpoint = None;
        while breakpoint.is_none() && wanted != Some(0) && self.advance()? {
            let found = self.history.events_of(self.now).iter().filter(|event| event.is_answer);
            wanted = wanted.map(|more| more.saturating_sub(found.count()));
            breakpoint = self.breakpoint_here().filter(|_| heeds_breakpoints);
        }
        self.arrive(breakpoint, show)
    }

    fn reverse(&mut self, show: Show) -> Result<(), Error> {
        let mut breakpoint = None;
        while breakpoint.is_none() && self.now > 0 {
            self.now -= 1;
            breakpoint = self.breakpoint_here();
        }
        self.arrive(breakpoint, show)
    }

    fn arrive(&mut self, breakpoint: Option<usize>, show: Show) -> Result<(), Error> {
        breakpoint.into_iter().try_for_each(|place| show(self.breakpoint(place)))?;
        self.view(show).step()?;
        self.view(show).ending()
    }

    fn pick(&mut self, number: usize, literal: Option<usize>, show: Show) -> Result<(), Error> {
        let task = self.task(number)?;
        let literal = literal.map(|number| self.literal(task, number)).transpose()?;
        self.history.branch(self.now, task, literal)?;
        self.now += 1;
        self.arrive(None, show)
    }

    /// The task that `agenda` shows with this number.
    fn task(&self, number: usize) -> Result<usize, Error> {
        let agenda = self.history.agenda(self.now);
        Ok(agenda[place(number, agenda.len(), "task")?])
    }

    /// The place of the literal that `literals` shows with this number, if it may be selected.
    fn literal(&mut self, task: usize, number: usize) -> Result<usize, Error> {
        let clause = self.history.clause_of(self.now, task);
        let trace = &mut self.history.trace;
        let place = place(number, clause.parts(&trace.machine.terms).1.len(), "literal")?;
        let objection = if matches!(self.history.tasks[task].work, Work::More(_)) {
            "this task is in the middle of a literal already"
        } else if clause.tag == Some(Tag::Solution) {
            "all of this clause is delayed, so it is in the state as a unit clause"
        } else if Deduction::may_select(trace.machine, clause.clause, place)
            .map_err(|stop| trace.failure(stop))?
        {
            return Ok(place);
        } else {
            "it is a delayed built-in, and would only be delayed again"
        };
        Err(Diagnostic::error(format!("cannot select literal {number}: {objection}")).into())
    }

    fn add_breakpoint(&mut self, text: &str, show: Show) -> Result<(), Error> {
        let mut first = 0;
        if !text.is_empty() {
            first = self.breakpoints.len();
            self.breakpoints.push((text.into(), Pattern::read(&mut self.history.trace, text)?));
        } else if self.breakpoints.is_empty() {
            show(Line::note("no breakpoints"))?;
        }
        (first..self.breakpoints.len()).try_for_each(|place| show(self.breakpoint(place)))
    }

    fn breakpoint(&self, place: usize) -> Line {
        Line::note(format!("breakpoint {}: {}", place + 1, self.breakpoints[place].0))
    }

    fn breakpoint_here(&self) -> Option<usize> {
        let (trace, events) = (&self.history.trace, self.history.events_of(self.now));
        self.breakpoints
            .iter()
            .position(|(_, pattern)| events.iter().any(|event| pattern.matches(trace, event)))
    }

    fn answers_by(&self, step: usize) -> usize {
        self.history.items(step).filter(|item| item.is_answer).count()
    }
}

/// The place of the thing with a number, among `count` that are numbered from 1.
fn place(number: usize, count: usize, what: &str) -> Result<usize, Error> {
    number.checked_sub(1).filter(|&place| place < count).ok_or_else(|| {
        let error = Diagnostic::error(format!("there is no {what} {number}"));
        error.note(format!("at this step there {}", there(count, what))).into()
    })
}

fn there(count: usize, what: &str) -> String {
    format!("{} {}", if count == 1 { "is" } else { "are" }, views::counted(count, what))
}
