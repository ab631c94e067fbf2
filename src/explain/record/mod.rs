//! The derivation record: the observer of a deduction that is being explained.
//!
//! For a proof it keeps how each item was first derived. For a failure it notes calls and their
//! successes instead (`frontier`). Either way, a step that the machine takes is run by the
//! meta-interpreter, and its visits come back as the step's **outcome**.
//!
//! Invariant: a step refers only to older items, so every item has a finite derivation.

mod frontier;
mod outcome;

use frontier::Frontiers;
pub use outcome::Outcome;

use super::meta_interpreter::{Context, attempts_of, watched_condition};
use super::source::is_constraint;
use crate::deducer::{
    Chart, Deduction, Draft, Facts, Inference, ItemId, Kind, MachineStep, Observer,
};
use crate::machine::{Machine, Stop};
use crate::program::{ClauseId, Shortcut};
use crate::term::{Atom, Cell};

#[derive(Default)]
pub struct Record {
    /// By item, if proofs are wanted.
    pub steps: Vec<Step>,
    /// By item, if a failure is being explained.
    frontiers: Frontiers,
}

/// The step that first derived an item.
#[derive(Clone, Copy)]
pub struct Step {
    pub inference: Inference,
    pub from: [Option<ItemId>; 2],
    pub source: Option<ClauseId>,
    /// The clause, before any repeats were dropped from its residue.
    pub clause: Cell,
    pub outcome: Option<Cell>,
}

/// Starts a deduction of a working `goal` that keeps a record.
pub fn start_recorded(m: &mut Machine, mut goal: Cell, values: Cell) -> Result<Deduction, Stop> {
    // Effects happen in Prolog's order only if one step has the whole conjunction.
    if !crate::deducer::is_needed(m) && m.terms.operands(goal, Atom::COMMA).len() > 1 {
        let stored = m.stored(goal)?;
        if m.program.goal_has_effect(&mut m.terms, stored) {
            goal = m.terms.compound(Atom::SOFT_ARROW, &[goal, Atom::TRUE.into()]);
        }
    }
    Deduction::unheard(m, goal, values, Some(Box::new(Record::default())))
}

/// Each step copies its clause, so a proof that went on through longer bodies would be quadratic.
const LONGEST_BODY: usize = 100;

impl Observer for Record {
    fn derived(
        &mut self,
        m: &mut Machine,
        chart: &Chart,
        draft: &Draft,
        id: ItemId,
        body: Option<&[Facts]>,
    ) {
        if attempts_of(m).is_some() {
            return self.frontiers.note(m, chart, draft, id, body);
        }
        let Draft { inference, source, outcome, .. } = *draft;
        let from = [0, 1].map(|place| draft.from.get(place).copied());
        let clause = draft.unabridged.unwrap_or(draft.clause);
        self.steps.extend(body.map(|_| Step { inference, from, source, clause, outcome }));
    }

    /// The machine is far quicker, and under the default rules its proofs are as good, with one
    /// exception: only the deducer can tell which step woke a delayed literal. So a literal is
    /// handed over if it can delay nothing, and nothing in its clause is delayed. In a very long
    /// clause any literal is, and the proof says less about the delays.
    fn prefers_machine(&self, m: &mut Machine, body: &[Facts], place: usize) -> bool {
        let is_plain = |m: &Machine| {
            matches!(body[place].kind, Kind::Clauses(pred) if !m.program.summary(pred).may_delay)
                && !body.iter().any(|literal| literal.is_delayed)
        };
        m.shortcuts.has(Shortcut::HandOver)
            && (body.len() > LONGEST_BODY || is_plain(m))
            && !crate::deducer::is_needed(m)
    }

    /// The evidence is the list `[Places, Literals, Visits]`, which [`Outcome::load`] reads.
    fn watch(&self, m: &mut Machine, step: MachineStep) -> [Cell; 2] {
        let selected = step.literals.len() - 1;
        let literal = step.literals[selected];
        let (caller, site) = self.frontiers.resume(m, step.item, step.places[selected]);
        let visits = m.terms.new_var();
        let stated_in = |place| self.frontiers.site_of(step.item, place).unwrap_or(site);
        let own = if is_constraint(m, literal) { stated_in(step.places[selected]) } else { site };
        let context = Context::new(&mut m.terms, visits, caller, own);
        let goal = match step.unfolded {
            Some(unfolded) => watched_condition(m, literal, unfolded, context).unwrap_or(step.goal),
            None => context.watch(&mut m.terms, literal),
        };
        // To explain a failure, each constraint of the store counts as a call of its own.
        for (before, &place) in step.before.iter_mut().zip(step.places) {
            if attempts_of(m).is_some() && is_constraint(m, *before) {
                let context = Context::new(&mut m.terms, Cell::NIL, caller, stated_in(place));
                *before = context.watch(&mut m.terms, *before);
            }
        }
        let places: Vec<Cell> = step.places.iter().map(|&place| Cell::count(place)).collect();
        let evidence = [m.terms.list(&places), m.terms.list(step.literals), visits];
        [goal, m.terms.list(&evidence)]
    }

    fn outcome(
        &self,
        m: &mut Machine,
        evidence: Cell,
        residue: &[Cell],
        new: &[Cell],
    ) -> Result<Cell, Stop> {
        let reached = Cell::count(attempts_of(m).map_or(0, |attempts| attempts.reached));
        let parts = [m.terms.list(residue), m.terms.list(new), reached];
        let outcome = m.terms.list_with_tail(&parts, evidence);
        m.stored(outcome)
    }
}
