//! The deducer: three proof procedures as published, with every derived clause explicit.
//!
//! It asks the selection, control and abstraction rules about each clause, and so serves
//! `--strategy earley`, the user's own rules, and traces. Built-ins and impure predicates are
//! single steps, which it hands to the machine.
//!
//! Each procedure has its own state and its own loop:
//!
//! | File | Procedure |
//! |---|---|
//! | `earley` | Pereira & Warren's §4 |
//! | `lemma` | Johnson & Dörre's Figure 2 |
//! | `system` | Shieber, Schabes & Pereira's §5, for a deduction system |
//!
//! They work over the same parts:
//!
//! | File | Job |
//! |---|---|
//! | `workspace` | All that they share |
//! | `resolve`, `delegate` | Resolution steps, and those that the machine takes for them |
//! | `chart`, `item`, `agenda`, `partners`, `solutions` | The derived clauses, their order and their indexes |
//! | `blocking` | Finding the earlier clause that makes a new one redundant |
//! | `literal`, `examine`, `terminals`, `turns` | What a literal is like, and when Prolog would reach it |
//! | `rules`, `ask`, `written` | Choosing the literal to work on, and how |
//! | `restraint`, `builtins` | What a rule may not choose in a sentence, and what it may ask |
//! | `store`, `keys`, `pruning` | Constraints in a clause, in a key, and among solutions |
//! | `weakening` | Abstraction rules that leave literals out, or put others in their place |
//! | `plan`, `search` | What the options mean, and which driver they call for |
//! | `heap_state` | The queries that cannot be taken apart |
//! | `sharing`, `hand_over` | Shortcuts: for long clauses, and for those that need no rule |
//! | `event`, `observer`, `snapshot`, `replay`, `steer` | For traces, proofs, limits, trees and the stepper |
//!
//! Words used throughout, with `p(X) ← dif(X,a), X #> 0, q(X)` as the clause:
//!
//! | Word | Means |
//! |---|---|
//! | Place | A literal's index in the body. That of `q(X)` is 2. |
//! | Turn | A literal's rank in the order in which Prolog would reach it, wherever a rule has put it |
//! | Sleeper | A delayed literal, such as `dif(X,a)` |
//! | Store | The literals that belong to solvers, such as `X #> 0` |
//! | Stored, working | A term that is interned and immutable, and a copy on the heap that can be bound |
//!
//! Invariant: between steps the heap holds nothing. Each step loads the clauses that it needs,
//! and stores what it derives.

mod agenda;
mod ask;
mod blocking;
mod builtins;
mod chart;
mod delegate;
mod earley;
mod event;
mod examine;
mod hand_over;
mod heap_state;
mod item;
mod keys;
mod lemma;
mod literal;
mod observer;
mod partners;
mod plan;
mod pruning;
mod replay;
mod resolve;
mod restraint;
mod rules;
pub mod search;
mod sharing;
mod snapshot;
mod solutions;
mod steer;
mod store;
mod system;
mod terminals;
mod turns;
mod weakening;
mod workspace;
mod written;

use std::any::Any;
use std::collections::VecDeque;

use agenda::Agenda;
pub use agenda::Turn;
pub use builtins::BUILTINS;
pub use chart::{Chart, Draft, Inference, ItemId};
pub use event::Event;
pub use literal::{Facts, Kind, Literal, Term, examine, is_delayed};
pub use observer::{MachineStep, Observer};
use plan::Plan;
pub use plan::{chooses_literals, has_default_control, has_default_rules, is_needed};
pub use replay::{OpenNodes, has_steps, replay_marks, start_trees};
pub use resolve::{instantiate, literals, unify_head};
pub use restraint::Restraint;
pub use rules::{AbstractionRule, ControlRule, Hooks, SelectionRule, Tag};
pub use search::{Found, Search, expect_sentence};
pub use snapshot::{Derived, OnLimit, Snapshot};
pub use steer::{Progress, Work};
pub use terminals::reads_input;
use workspace::{Until, Workspace};

use crate::host::Limit;
use crate::machine::{Machine, Stop};
use crate::program::{Blocking, Logic, Strategy, check_body};
use crate::systems;
use crate::term::{Atom, Cell};

/// One query, as the deducer works on it.
pub struct Deduction {
    workspace: Workspace,
    procedure: Procedure,
    /// Stored together: the head that answers are instances of, and the query's variables.
    pub template: [Cell; 2],
    /// Whether answers have been held back, and the limit that cut that short.
    has_waited: bool,
    limit: Option<Limit>,
}

enum Procedure {
    Earley(earley::State),
    Lemma(lemma::LemmaTables),
    System(system::Parser),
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
        let mut deduction = Deduction::start(m, goal, values, true, observer)?;
        deduction.workspace.events = None;
        Ok(deduction)
    }

    fn start(
        m: &mut Machine,
        goal: Cell,
        values: Cell,
        traced: bool,
        observer: Option<Box<dyn Observer>>,
    ) -> Result<Deduction, Stop> {
        m.catch_up();
        m.note_deduction();
        let by_system = systems::goal(m, goal);
        let Plan { strategy, mut blocking, solutions_only, order, may_fold } =
            if by_system.is_some() { system::plan(m) } else { Plan::new(m, traced) };
        check_body(&mut m.terms, goal)?;
        let stored = if by_system.is_some() { Atom::TRUE.into() } else { m.stored(goal)? };
        let classes = literal::Classes::for_query(m, stored);
        // `var(X)` holds and `var(a)` does not. So if the query reaches such a test, a general clause
        // cannot stand for its instances, and only variants are blocked.
        let is_extralogical = classes.logic == Logic::Extralogical;
        blocking = blocking.map(|asked| if is_extralogical { Blocking::Variant } else { asked });
        let body = if heap_state::is_needed(m, stored, classes.logic) {
            vec![resolve::for_machine(m, goal)]
        } else {
            resolve::literals(m, Atom::USER, goal)
        };
        let head = if strategy == Strategy::Earley {
            let (mut variables, tail) = m.terms.list_items(values);
            variables.extend((tail != Cell::NIL).then_some(tail));
            m.terms.build("ans", &variables)
        } else {
            m.terms.conjunction(&body)
        };
        let mut template = [head, values];
        m.store_all(&mut template)?;
        let mut workspace = Workspace {
            strategy,
            may_fold,
            chart: Chart::new(blocking, solutions_only, is_extralogical),
            agenda: Agenda::new(order),
            rules: ask::Rules::new(m)?,
            classes,
            answers: VecDeque::new(),
            events: traced.then(VecDeque::new),
            keeps_derivations: false,
            settled: Default::default(),
            pruner: Default::default(),
            filters: Default::default(),
            observer,
        };
        let w = &mut workspace;
        let procedure = match by_system {
            Some(parts) => Procedure::System(system::Parser::start(w, m, head, parts)?),
            None if strategy == Strategy::Earley => {
                Procedure::Earley(earley::State::start(w, m, head, &body)?)
            }
            None => Procedure::Lemma(lemma::LemmaTables::start(w, m, &body)?),
        };
        Ok(Deduction { workspace, procedure, template, has_waited: false, limit: None })
    }

    fn run(&mut self, m: &mut Machine, until: Until) -> Result<(), Stop> {
        let outcome = match &mut self.procedure {
            Procedure::Earley(state) => state.run(&mut self.workspace, m, until),
            Procedure::Lemma(tables) => tables.run(&mut self.workspace, m, until),
            Procedure::System(parser) => parser.run(&mut self.workspace, m, until),
        };
        if matches!(outcome, Err(Stop::Limit(_))) {
            self.report_limit(m);
        }
        outcome
    }

    /// The next answer, loaded on the heap.
    pub fn next_answer(&mut self, m: &mut Machine) -> Result<Option<Found>, Stop> {
        while let Some(id) = self.next_solution(m)? {
            let item = &self.workspace.chart[id];
            if let Some(found) = Found::in_solution(m, self.template, item.clause) {
                return Ok(Some(Found { premises: vec![item.node], ..found }));
            }
        }
        Ok(None)
    }

    /// The item of the query's next solution.
    pub fn next_solution(&mut self, m: &mut Machine) -> Result<Option<ItemId>, Stop> {
        match self.limit {
            Some(limit) if self.workspace.answers.is_empty() => return Err(Stop::Limit(limit)),
            _ => self.run(m, Until::Answer)?,
        }
        if self.workspace.pruner.is_active() && !std::mem::replace(&mut self.has_waited, true) {
            match self.run(m, Until::Final) {
                Err(Stop::Limit(limit)) => self.limit = Some(limit),
                outcome => outcome?,
            }
            let Workspace { pruner, chart, answers, .. } = &mut self.workspace;
            pruner.drop_stale(m, chart, answers)?;
            return self.next_solution(m);
        }
        Ok(self.workspace.answers.pop_front())
    }

    pub fn chart(&self) -> &Chart {
        &self.workspace.chart
    }

    /// Whether a stored literal of a clause in the chart is delayed.
    pub fn waits(&self, literal: Cell) -> bool {
        self.workspace.classes.waits(literal)
    }

    /// The places of the mere triggers among the antecedents of a deduction system's rule.
    pub fn triggers(&self, m: &mut Machine, rule: Cell) -> &[usize] {
        if let Procedure::System(parser) = &self.procedure { parser.triggers(m, rule) } else { &[] }
    }

    /// The observer, if there is one of this type.
    pub fn observer<T: Observer>(&self) -> Option<&T> {
        (self.workspace.observer.as_deref()? as &dyn Any).downcast_ref()
    }

    /// Has the forest count every derivation, and says whether it can. Subsumption merges some,
    /// and so does Earley deduction, whose unit clauses serve several predictions.
    /// Pruning by entailment withdraws some.
    pub fn keep_derivations(&mut self, m: &Machine) -> bool {
        self.workspace.keeps_derivations = !m
            .program
            .predicates()
            .any(|it| it.1.has_pruned_tables() && !m.program.is_library(it.1.module))
            && self.workspace.strategy != Strategy::Earley
            && !self.workspace.chart.blocks_instances();
        self.workspace.keeps_derivations
    }

    /// Whether every answer has been handed out.
    pub fn is_spent(&self) -> bool {
        self.workspace.answers.is_empty()
            && self.workspace.agenda.next().is_none()
            && self.limit.is_none()
    }

    /// The next entry of the trace.
    pub fn next_event(&mut self, m: &mut Machine) -> Result<Option<Event>, Stop> {
        self.run(m, Until::Event)?;
        Ok(self.workspace.events.as_mut().and_then(VecDeque::pop_front))
    }

    pub fn strategy(&self) -> Strategy {
        self.workspace.strategy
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
