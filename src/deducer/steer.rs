//! Taking one step at a time, with the task and its literal chosen by hand.

use super::Deduction;
use super::agenda::{Job, Turn};
use super::event::Event;
use super::literal::Classes;
use super::workspace::Until;
use crate::machine::{Machine, Stop};
use crate::term::Cell;

/// A task on the agenda, as a stepper shows it.
#[derive(PartialEq)]
pub enum Work {
    /// Lemma tables: a clause that has no number and no tag yet.
    Admit(Box<Event>),
    /// Earley deduction: the item with this number.
    Combine(usize),
    /// More solutions for the selected literal of the item with this number.
    More(usize),
}

/// What one step did.
pub struct Progress {
    pub events: Vec<Event>,
    /// What it put on the agenda, in order of arrival.
    pub arrivals: Vec<(Turn, Work)>,
    /// Whose turn it is now.
    pub next: Option<Turn>,
}

impl Deduction {
    /// The state of a traced deduction that has taken no step.
    pub fn watch(&mut self) -> Progress {
        self.workspace.agenda.watch();
        self.progress()
    }

    /// Performs the task that has `turn`, whether or not it is due. If a `literal` is given, it
    /// is selected, whatever the rules say.
    pub fn take(
        &mut self,
        m: &mut Machine,
        turn: Turn,
        literal: Option<usize>,
    ) -> Result<Progress, Stop> {
        // Earley deduction has selected already, when the clause joined the state.
        if let (Some(&Job::Combine(item)), Some(place)) = (self.workspace.agenda.get(turn), literal)
        {
            self.workspace.chart.reselect(item, place);
        }
        self.run(m, Until::After(Some(turn), literal))?;
        Ok(self.progress())
    }

    /// Whether a step on a literal of a stored clause would get anywhere. A delayed built-in has
    /// no clauses, and would only be delayed again.
    pub fn may_select(m: &mut Machine, clause: Cell, place: usize) -> Result<bool, Stop> {
        let body = Classes::default().body(m, clause)?;
        Ok(body.get(place).is_some_and(|literal| !literal.is_delayed || literal.has_clauses()))
    }

    fn progress(&mut self) -> Progress {
        let news = self.workspace.agenda.news.as_mut().map(std::mem::take).unwrap_or_default();
        let arrival = |turn| {
            let work = match self.workspace.agenda.get(turn)? {
                Job::Admit(draft) => Work::Admit(Box::new(self.workspace.event(draft, &[], None))),
                Job::Combine(item) => Work::Combine(item.number()),
                Job::More(paused) => Work::More(paused.item.number()),
            };
            Some((turn, work))
        };
        Progress {
            arrivals: news.into_iter().filter_map(arrival).collect(),
            events: self.workspace.events.iter_mut().flat_map(|events| events.drain(..)).collect(),
            next: self.workspace.agenda.next(),
        }
    }
}
