//! A derivation, clause by clause.

use super::answer::Goal;
use super::{Engine, Error, Parser, failure};
use crate::engine::{Deduction, Event, Inference, Machine, Stop, Tag};
use crate::program::Strategy;
use crate::syntax::WriteOptions;
use crate::term::{Atom, Cell};

/// The derived clauses of a query, each found when it is asked for. An error ends them.
pub struct Trace<'a> {
    machine: &'a mut Machine,
    deduction: Option<Deduction>,
    strategy: Strategy,
}

/// One derived clause. Terms are in their `writeq` text, with variables `A`, `B`, … in order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derived {
    /// From 1, in order of derivation. A blocked clause has none.
    pub id: Option<usize>,
    /// The id of the clause that makes this one redundant.
    pub blocked_by: Option<usize>,
    /// `Head:-Body`, or `Head` for a unit clause.
    pub clause: String,
    /// The head alone.
    pub head: String,
    /// The literals of the body.
    pub body: Vec<String>,
    /// The places of the selected literals in the body.
    pub selected: Vec<usize>,
    /// How it was derived.
    pub inference: Inference,
    /// The ids of its parents.
    pub from: Vec<usize>,
    /// `FILE:LINE` of the program clause that was used.
    pub source: Option<String>,
    /// Under lemma tables, the number of its table, from 0.
    pub table: Option<usize>,
    /// What is done with it. A blocked clause has no tag.
    pub tag: Option<Tag>,
    /// Whether it answers the query.
    pub is_answer: bool,
}

impl Engine {
    /// Starts a derivation with every step of the paper's procedure.
    pub fn trace(&mut self, goal: &str) -> Result<Trace<'_>, Error> {
        self.machine.set_counting(false);
        Trace::start(&mut self.machine, |machine| {
            Goal::read(machine, "query", goal).map(|goal| (goal.term, goal.values))
        })
    }
}

impl Parser<'_> {
    /// As [`Engine::trace`], for the goal that parses `sentence`.
    pub fn trace(&mut self, sentence: &str) -> Result<Trace<'_>, Error> {
        self.machine.set_counting(false);
        let grammar = &self.grammar;
        Trace::start(self.machine, |machine| {
            let tokens = grammar.tokens(machine, sentence).1;
            grammar.goal(machine, &tokens).map_err(|stop| failure(machine, stop))
        })
    }
}

impl<'a> Trace<'a> {
    fn start(
        machine: &'a mut Machine,
        goal: impl FnOnce(&mut Machine) -> Result<(Cell, Cell), Error>,
    ) -> Result<Trace<'a>, Error> {
        machine.start_clock();
        machine.open_query();
        let mut trace = Trace { machine, deduction: None, strategy: Strategy::Lemma };
        let (goal, values) = goal(trace.machine)?;
        let deduction = Deduction::new(trace.machine, goal, values, true)
            .map_err(|stop| failure(trace.machine, stop))?;
        (trace.strategy, trace.deduction) = (deduction.strategy(), Some(deduction));
        Ok(trace)
    }

    /// The procedure in use, which the options or the program's directives chose.
    pub fn strategy(&self) -> Strategy {
        self.strategy
    }
}

fn describe(machine: &mut Machine, event: Event) -> Result<Derived, Stop> {
    let comma = |rest, literal| {
        machine.terms.store.intern(crate::term::Functor::new(Atom::COMMA, 2), &[literal, rest])
    };
    let body = event.body.iter().copied().rev().reduce(comma);
    let clause = body.map_or(event.head, |body| {
        machine.terms.store.intern(crate::term::Functor::new(Atom::NECK, 2), &[event.head, body])
    });
    let mut text = |term, priority| {
        machine.text(term, &WriteOptions { priority: Some(priority), ..WriteOptions::writeq() })
    };
    Ok(Derived {
        clause: text(clause, 1200)?,
        head: text(event.head, 1000)?,
        body: event.body.iter().map(|&literal| text(literal, 999)).collect::<Result<_, _>>()?,
        selected: event.tag.as_ref().map(|tag| tag.selected().to_vec()).unwrap_or_default(),
        source: event.source.map(|origin| machine.program.place(origin).to_string()),
        id: event.id,
        blocked_by: event.blocked_by,
        inference: event.inference,
        from: event.from,
        table: event.table,
        tag: event.tag,
        is_answer: event.is_answer,
    })
}

impl Iterator for Trace<'_> {
    type Item = Result<Derived, Error>;

    fn next(&mut self) -> Option<Result<Derived, Error>> {
        let event = self.deduction.as_mut()?.next_event(self.machine).transpose()?;
        let derived = event.and_then(|event| describe(self.machine, event));
        if derived.is_err() {
            self.deduction = None;
        }
        Some(derived.map_err(|stop| failure(self.machine, stop)))
    }
}

impl Drop for Trace<'_> {
    fn drop(&mut self) {
        self.machine.close_query();
        self.machine.reclaim();
    }
}
