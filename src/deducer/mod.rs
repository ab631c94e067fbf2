//! The deducer: both proof procedures as published, with every derived clause explicit.
//!
//! It asks the selection, control and abstraction rules about each clause, and so serves
//! `--strategy earley`, the user's own rules, and traces. Built-ins and impure predicates are
//! single steps, which it hands to the machine.
//!
//! | File | Job |
//! |---|---|
//! | `earley` | Pereira & Warren's §4 |
//! | `lemma` | Johnson & Dörre's Figure 2 |
//! | `system` | Shieber, Schabes & Pereira's §5, for a deduction system |
//! | `resolve` | The resolution steps that both take |
//! | `delegate` | The steps that the machine takes for them |
//! | `chart`, `blocking`, `agenda`, `partners` | The derived clauses, their order and their indexes |
//! | `sharing` | Long clauses, which share the ends of their bodies |
//! | `literal`, `rules`, `ask`, `written` | Choosing the literal to work on, and how |
//! | `turns` | Prolog's order for the literals of a clause that has delays |
//! | `replay` | From a derivation's steps to its tree |
//! | `snapshot` | What the chart looks like at a limit |
//! | `plan` | What the options mean |
//! | `observer` | Telling how each item was derived, for proofs and failures |
//! | `steer` | Taking one step at a time, in an order chosen by hand |
//!
//! Invariant: between steps the heap holds nothing. Each step loads the clauses that it needs,
//! and stores what it derives.

mod agenda;
mod ask;
mod blocking;
mod chart;
mod delegate;
mod earley;
mod lemma;
mod literal;
mod observer;
mod partners;
mod plan;
mod replay;
mod resolve;
mod rules;
pub mod search;
mod sharing;
mod snapshot;
mod steer;
mod system;
mod turns;
mod written;

pub use search::Found;
pub use search::Search;
use std::any::Any;
use std::collections::VecDeque;

pub use agenda::Turn;
use agenda::{Agenda, Task};
pub use chart::{Chart, Draft, Inference, ItemId};
pub use literal::{Facts, Kind, Literal, Term, is_delayed};
pub use observer::{MachineStep, Observer};
use plan::Plan;
pub use replay::{OpenNodes, has_steps, replay_marks, start_trees};
pub use resolve::{instantiate, literals, unify_head};
pub use rules::{AbstractionRule, ControlRule, Hooks, SelectionRule, Tag};
pub use snapshot::{Derived, OnLimit, Snapshot};
pub use steer::{Progress, Work};

use crate::machine::{Machine, Stop};
use crate::program::{Blocking, ClauseId, Logic, Strategy, check_body};
use crate::systems;
use crate::term::{Atom, Cell, Terms};

/// One query, as the deducer works on it.
pub struct Deduction {
    strategy: Strategy,
    hands_over: bool,
    may_fold: bool,
    chart: Chart,
    agenda: Agenda,
    rules: ask::Rules,
    classes: literal::Classes,
    state: earley::State,
    lemmas: lemma::Lemmas,
    system: Option<Box<system::Run>>,
    /// Stored together: the head that answers are instances of, and the query's variables.
    pub template: [Cell; 2],
    /// The solutions of the query that have not been handed out.
    answers: VecDeque<ItemId>,
    /// What has happened and not been handed out, if a trace wants it.
    events: Option<VecDeque<Event>>,
    observer: Option<Box<dyn Observer>>,
    /// Whether a blocked clause adds to the forest, though no sentence is being parsed.
    keeps_derivations: bool,
}

/// A clause that has been derived, or blocked.
#[derive(Clone, PartialEq)]
pub struct Event {
    /// From 1. A blocked clause has none.
    pub id: Option<usize>,
    pub blocked_by: Option<usize>,
    /// The stored list of its head and its body.
    pub clause: Cell,
    /// The places in the body of the literals that are delayed.
    pub delayed: Vec<usize>,
    pub inference: Inference,
    /// The stored name of a deduction system's rule.
    pub rule: Option<Cell>,
    pub from: Vec<usize>,
    pub source: Option<ClauseId>,
    /// The table's number, under lemma tables.
    pub table: Option<usize>,
    /// The number of the table that it waits on, if it is tagged `table`.
    pub awaits: Option<usize>,
    /// What is to be done with it. A blocked clause has no tag.
    pub tag: Option<Tag>,
    pub is_answer: bool,
}

impl Deduction {
    /// Starts on a working `goal`, whose answers show the list `values`.
    pub fn new(m: &mut Machine, goal: Cell, values: Cell, traced: bool) -> Result<Deduction, Stop> {
        Deduction::start(m, goal, values, traced, None)
    }

    /// Starts as a trace would, but with no events.
    pub fn unheard(
        m: &mut Machine,
        goal: Cell,
        values: Cell,
        observer: Option<Box<dyn Observer>>,
    ) -> Result<Deduction, Stop> {
        Ok(Deduction { events: None, ..Deduction::start(m, goal, values, true, observer)? })
    }

    fn start(
        m: &mut Machine,
        goal: Cell,
        values: Cell,
        traced: bool,
        observer: Option<Box<dyn Observer>>,
    ) -> Result<Deduction, Stop> {
        m.catch_up();
        let by_system = systems::goal(m, goal);
        let Plan { strategy, mut blocking, solutions_only, order, hands_over, may_fold } =
            if by_system.is_some() { Plan::for_system(m) } else { Plan::new(m, traced) };
        check_body(&mut m.terms, goal)?;
        let stored = if by_system.is_some() { Atom::TRUE.into() } else { m.stored(goal)? };
        let classes = literal::Classes::for_query(m, stored);
        // `var(X)` does not subsume `var(a)`, nor does the solution `p(_)` serve it for `p(a)`.
        let is_extralogical = classes.logic == Logic::Extralogical;
        blocking = blocking.map(|asked| if is_extralogical { Blocking::Variant } else { asked });
        let body = resolve::literals(m, Atom::USER, goal);
        let head = if strategy == Strategy::Earley {
            let (mut variables, tail) = m.terms.list_items(values);
            variables.extend((tail != Cell::NIL).then_some(tail));
            m.terms.build("ans", &variables)
        } else {
            m.terms.conjunction(&body)
        };
        let mut template = [head, values];
        m.store_all(&mut template)?;
        let mut deduction = Deduction {
            strategy,
            hands_over,
            may_fold,
            chart: Chart::new(blocking, solutions_only, is_extralogical),
            agenda: Agenda::new(order),
            rules: ask::Rules::new(m)?,
            classes,
            state: Default::default(),
            lemmas: Default::default(),
            system: None,
            template,
            answers: VecDeque::new(),
            events: traced.then(VecDeque::new),
            keeps_derivations: false,
            observer,
        };
        if let Some(parts) = by_system {
            deduction.start_system(m, head, parts)?;
        } else if strategy == Strategy::Earley {
            deduction.start_earley(m, head, &body)?;
        } else {
            deduction.start_lemmas(m, &body)?;
        }
        Ok(deduction)
    }

    /// Takes one task off the agenda, and says whether there was one.
    fn step(&mut self, m: &mut Machine) -> Result<bool, Stop> {
        let Some(turn) = self.agenda.next() else { return Ok(false) };
        self.perform(m, turn).map(|()| true)
    }

    fn perform(&mut self, m: &mut Machine, turn: Turn) -> Result<(), Stop> {
        let outcome = self.take_turn(m, turn);
        if matches!(outcome, Err(Stop::Limit(_))) {
            self.report_limit(m);
        }
        outcome
    }

    fn take_turn(&mut self, m: &mut Machine, turn: Turn) -> Result<(), Stop> {
        charge_step(m)?;
        match self.agenda.take(turn) {
            Some(task) if self.system.is_some() => self.system_step(m, task),
            Some(Task::Combine(item)) => self.earley_step(m, item),
            Some(Task::Admit(draft)) => self.lemma_step(m, draft),
            Some(Task::More(step)) => self.resume_machine(m, *step),
            None => Ok(()),
        }
    }

    /// Earley deduction adds a new clause to the state at once. Lemma tables put it on the agenda.
    fn derive(&mut self, m: &mut Machine, draft: Draft) -> Result<(), Stop> {
        // One task may derive any number of clauses, so each is a step of its own.
        charge_step(m)?;
        if self.strategy == Strategy::Earley {
            return self.add_to_state(m, draft);
        }
        let size = m.terms.store.size(draft.clause);
        self.agenda.push(Task::Admit(draft), size);
        Ok(())
    }

    /// The next answer, loaded on the heap.
    pub fn next_answer(&mut self, m: &mut Machine) -> Result<Option<Found>, Stop> {
        while let Some(id) = self.next_solution(m)? {
            let item = &self.chart[id];
            if let Some(found) = Found::in_solution(m, self.template, item.clause) {
                return Ok(Some(Found { premises: vec![item.node], ..found }));
            }
        }
        Ok(None)
    }

    /// The item of the query's next solution.
    pub fn next_solution(&mut self, m: &mut Machine) -> Result<Option<ItemId>, Stop> {
        while self.answers.is_empty() && self.step(m)? {}
        Ok(self.answers.pop_front())
    }

    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    /// Whether a stored literal of a clause in the chart is delayed.
    pub fn waits(&self, literal: Cell) -> bool {
        self.classes.waits(literal)
    }

    /// The observer, if there is one of this type.
    pub fn observer<T: Observer>(&self) -> Option<&T> {
        (self.observer.as_deref()? as &dyn Any).downcast_ref()
    }

    /// Has the forest count every derivation, and says whether it can. Subsumption merges some,
    /// and so does Earley deduction, whose unit clauses serve several predictions.
    pub fn keep_derivations(&mut self) -> bool {
        self.keeps_derivations =
            self.strategy != Strategy::Earley && !self.chart.blocks_instances();
        self.keeps_derivations
    }

    /// Whether every answer has been handed out.
    pub fn is_spent(&self) -> bool {
        self.answers.is_empty() && self.agenda.next().is_none()
    }

    /// The next entry of the trace.
    pub fn next_event(&mut self, m: &mut Machine) -> Result<Option<Event>, Stop> {
        loop {
            if let Some(event) = self.events.as_mut().and_then(VecDeque::pop_front) {
                return Ok(Some(event));
            } else if !self.step(m)? {
                return Ok(None);
            }
        }
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// Enters a clause in the chart with its tag.
    fn admit(
        &mut self,
        m: &mut Machine,
        draft: &Draft,
        body: &[literal::Facts],
        tag: Tag,
    ) -> ItemId {
        let is_solution = tag == Tag::Solution;
        let id = self.chart.add(m, draft, body, tag);
        if is_solution {
            m.stats.solutions += 1;
            self.answers.extend((draft.table == 0).then_some(id));
        } else {
            m.stats.items += 1;
        }
        if let Some(observer) = &mut self.observer {
            observer.derived(m, &self.chart, draft, id, Some(body));
        }
        self.tell(|deduction| deduction.event(draft, body, Some(id)));
        id
    }

    /// Notes that `earlier` makes a clause redundant. It is then one more derivation of that.
    fn block(&mut self, m: &mut Machine, draft: &Draft, earlier: ItemId) {
        m.stats.blocked += 1;
        if m.mode.counting || self.keeps_derivations {
            m.forest.add_edge(self.chart[earlier].node, &draft.premises);
        }
        if let Some(observer) = &mut self.observer {
            observer.derived(m, &self.chart, draft, earlier, None);
        }
        let blocked_by = Some(earlier.number());
        self.tell(|deduction| Event { blocked_by, ..deduction.event(draft, &[], None) });
    }

    fn tell(&mut self, event: impl FnOnce(&Deduction) -> Event) {
        if let Some(event) = self.events.is_some().then(|| event(self)) {
            self.events.get_or_insert_default().push_back(event);
        }
    }

    /// Notes which table the item that has just been admitted waits on.
    fn tell_awaited(&mut self, table: usize) {
        if let Some(event) = self.events.as_mut().and_then(VecDeque::back_mut) {
            event.awaits = Some(table);
        }
    }

    fn event(&self, draft: &Draft, body: &[literal::Facts], id: Option<ItemId>) -> Event {
        let tag = id.map(|id| self.chart[id].tag.clone());
        Event {
            id: id.map(ItemId::number),
            blocked_by: None,
            clause: draft.clause,
            delayed: (0..body.len()).filter(|&place| body[place].is_delayed).collect(),
            inference: draft.inference,
            rule: draft.rule,
            from: draft.from.iter().map(|parent| parent.number()).collect(),
            source: draft.source,
            table: (self.strategy != Strategy::Earley).then_some(draft.table),
            awaits: None,
            is_answer: draft.table == 0 && tag == Some(Tag::Solution),
            tag,
        }
    }
}

impl Event {
    /// The stored head and body, with their variables numbered together.
    pub fn parts(&self, terms: &Terms) -> (Cell, Vec<Cell>) {
        (terms.arg(self.clause, 0), terms.list_items(terms.arg(self.clause, 1)).0)
    }

    /// The places of the selected literals.
    pub fn selected(&self) -> &[usize] {
        self.tag.as_ref().map_or(&[], Tag::selected)
    }
}

impl Found {
    /// Loads the answer that a stored solution gives to the query of `template`.
    pub fn in_solution(m: &mut Machine, template: [Cell; 2], clause: Cell) -> Option<Found> {
        m.reset_query();
        let mut own = Vec::new();
        let [head, values] = template.map(|part| m.terms.load(part, &mut own));
        let clause = m.terms.load(clause, &mut Vec::new());
        let mut residue = m.terms.list_items(clause).0;
        m.terms.unify(head, residue.remove(0)).then(|| {
            let before = residue.len();
            residue.retain(|&literal| literal != Atom::UNDEFINED.into());
            Found { values, undefined: residue.len() < before, residue, premises: Vec::new() }
        })
    }
}

fn charge_step(m: &mut Machine) -> Result<(), Stop> {
    if m.take_step() {
        m.check_limits()?;
        m.wind_clock();
    }
    Ok(())
}
