//! The derivation record: how each item was first derived. It is kept only before a witness.
//!
//! Invariant: a step refers only to older items, so every item has a finite derivation.

use super::Deduction;
use super::chart::{Draft, Inference, ItemId};
use super::frontier::Frontiers;
use super::literal::{Facts, Kind, hook};
use crate::explain::witness::Context;
use crate::machine::{Machine, Stop};
use crate::program::{ClauseId, Strategy};
use crate::term::{Atom, Cell, Terms};

#[derive(Default)]
pub struct Record {
    /// By item, if proofs are wanted.
    pub steps: Vec<Step>,
    /// By item, if a failure is being explained.
    pub frontiers: Frontiers,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub inference: Inference,
    pub from: [Option<ItemId>; 2],
    pub source: Option<ClauseId>,
    /// The clause, before any repeats were dropped from its residue.
    pub clause: Cell,
    pub outcome: Option<Cell>,
}

/// What one of the machine's steps did. It is kept as one stored term.
pub struct Outcome {
    /// The places of the literals that it took, and their instances. The selected one is last.
    pub places: Vec<usize>,
    pub goals: Vec<Cell>,
    /// What the witness saw.
    pub visits: Vec<Cell>,
    /// The literals that it put in their place.
    pub residue: Vec<Cell>,
    pub new: Vec<Cell>,
    /// The words read by then.
    pub reached: usize,
}

impl Outcome {
    /// `evidence` is from [`Deduction::watched_step`], with the bindings of a solution.
    pub fn store(
        m: &mut Machine,
        evidence: Cell,
        residue: &[Cell],
        new: &[Cell],
    ) -> Result<Cell, Stop> {
        let reached = Cell::count(m.attempts().map_or(0, |attempts| attempts.reached));
        let parts = [m.terms.list(residue), m.terms.list(new), reached];
        let outcome = m.terms.list_with_tail(&parts, evidence);
        m.stored(outcome)
    }

    pub fn load(terms: &mut Terms, stored: Cell) -> Outcome {
        let outcome = terms.load(stored, &mut Vec::new());
        let parts = terms.list_items(outcome).0;
        let list = |part: usize| terms.list_items(parts[part]).0;
        Outcome {
            residue: list(0),
            new: list(1),
            reached: parts[2].address(),
            places: list(3).into_iter().map(Cell::address).collect(),
            goals: list(4),
            visits: list(5),
        }
    }
}

impl Deduction {
    /// Starts on a working `goal` as a trace would, but with no events.
    pub fn unheard(m: &mut Machine, mut goal: Cell, values: Cell) -> Result<Deduction, Stop> {
        // Effects happen in Prolog's order only if one step has the whole conjunction.
        if m.witness.is_some()
            && !m.needs_deducer()
            && m.terms.operands(goal, Atom::COMMA).len() > 1
        {
            let stored = m.stored(goal)?;
            if m.program.goal_has_effect(&mut m.terms, stored) {
                goal = m.terms.compound(Atom::SOFT_ARROW, &[goal, Atom::TRUE.into()]);
            }
        }
        Ok(Deduction { events: None, ..Deduction::new(m, goal, values, true)? })
    }

    /// Has the forest count every derivation, and says whether it can. Subsumption merges some,
    /// and so does Earley deduction, whose unit clauses serve several predictions.
    pub fn keep_derivations(&mut self) -> bool {
        self.keeps_derivations =
            self.strategy != Strategy::Earley && !self.chart.blocks_instances();
        self.keeps_derivations
    }

    /// Notes a derived clause, which has become the item `id`, or been blocked by it.
    pub(super) fn note(
        &mut self,
        m: &mut Machine,
        draft: &Draft,
        id: ItemId,
        body: Option<&[Facts]>,
    ) {
        let Some(record) = &mut self.record else { return };
        if m.attempts().is_some() {
            return record.frontiers.note(m, &self.chart, self.strategy, draft, id, body);
        }
        let Draft { inference, source, outcome, .. } = *draft;
        let from = [0, 1].map(|place| draft.from.get(place).copied());
        let clause = draft.unabridged.unwrap_or(draft.clause);
        record.steps.extend(body.map(|_| Step { inference, from, source, clause, outcome }));
    }

    /// The goal for a step on `literal` before the witness, and the evidence that it will leave.
    /// `sleepers` are at `places`, and go to the machine first.
    pub(super) fn watched_step(
        &self,
        m: &mut Machine,
        item: ItemId,
        (places, sleepers): (&[usize], &[Cell]),
        (selected, literal): (Facts, Cell),
        unfolded: Cell,
    ) -> Option<[Cell; 2]> {
        let place = self.chart[item].tag.selected()[0];
        let (caller, site) = self.record.as_ref()?.frontiers.resume(m, item, place);
        let visits = m.terms.new_var();
        let context = Context::new(&mut m.terms, visits, caller, site);
        let goal = if selected.kind == Kind::Compound {
            m.watched_condition(literal, unfolded, context)
                .unwrap_or_else(|| hook(m, "$unfold", &[literal, unfolded]))
        } else {
            context.watch(&mut m.terms, literal)
        };
        let places: Vec<Cell> = places.iter().chain([&place]).map(|&it| Cell::count(it)).collect();
        let goals = [sleepers, &[literal]].concat();
        let evidence = [m.terms.list(&places), m.terms.list(&goals), visits];
        Some([goal, m.terms.list(&evidence)])
    }
}

/// Each step copies its clause, so a proof that went on through longer bodies would be quadratic.
const LONGEST_BODY: usize = 100;

/// Under the default rules, only delayed literals have a story that the machine cannot tell. So
/// a clause that has none hands over a literal that can make none, which is far quicker. A very
/// long clause hands over any literal, and makes do with the witness's shorter stories.
pub fn needs_no_story(m: &mut Machine, body: &[Facts], place: usize) -> bool {
    let is_plain = |m: &Machine| {
        matches!(body[place].kind, Kind::Clauses(pred) if !m.program.summary(pred).may_delay)
            && !body.iter().any(|literal| literal.is_delayed)
    };
    m.witness.is_some()
        && m.shortcuts.has(crate::program::Shortcut::HandOver)
        && (body.len() > LONGEST_BODY || is_plain(m))
        && !m.needs_deducer()
}
