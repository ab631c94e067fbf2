//! Steps on literals that have no clauses to resolve with. The machine takes them.

use super::Deduction;
use super::agenda::Task;
use super::chart::ItemId;
use super::literal::{Facts, Kind, hook};
use super::observer::MachineStep;
use super::replay::mark_step;
use super::resolve::{Remainder, literals};
use super::turns::{Turns, in_reach, in_turn, is_order_free};
use crate::machine::worker::Worker;
use crate::machine::{Machine, Stop};
use crate::program::{check_body, strip_module};
use crate::term::{Atom, Cell};

/// The machine finds this many solutions at a time, as a literal may have endless ones.
const BATCH: usize = 16;

/// A step whose literal may have more solutions.
pub struct Paused {
    pub item: ItemId,
    turns: Turns,
    taken: Vec<usize>,
    worker: Worker,
}

impl Deduction {
    /// Derives a clause from each solution of an item's selected literal.
    pub(super) fn resolve_by_machine(
        &mut self,
        m: &mut Machine,
        item: ItemId,
        selected: Facts,
    ) -> Result<(), Stop> {
        if selected.kind == Kind::Equation && !selected.sees_sleepers && self.observer.is_none() {
            return self.solve_equation(m, item);
        }
        let sleepers =
            if selected.sees_sleepers { self.sleepers_in_reach(m, item) } else { vec![] };
        let mut opened = self.open(m, item);
        let mut goals: Vec<Cell> = sleepers.iter().map(|&place| opened.take(m, place)).collect();
        let (literal, rest) = (opened.selected[0], opened.remainder(m));
        let is_compound = selected.kind == Kind::Compound;
        let unfolded = if is_compound { m.terms.new_var() } else { Atom::TRUE.into() };
        let mut goal = if is_compound { hook(m, "$unfold", &[literal, unfolded]) } else { literal };
        let mut evidence = Cell::NIL;
        if let Some(observer) = &self.observer {
            let literals = &[&goals[..], &[literal]].concat();
            let places = &[&sleepers[..], &opened.taken[..1]].concat();
            let unfolded = is_compound.then_some(unfolded);
            let step = MachineStep { item, literals, places, unfolded, goal };
            [goal, evidence] = observer.watch(m, step);
        }
        goals.push(goal);
        let goal = m.terms.conjunction(&goals);
        let parts = [&[unfolded, literal, evidence, rest.head], &rest.body[..]].concat();
        let template = m.terms.list_with_tail(&parts, rest.tail);
        let first = m.first_answer(goal, template)?;
        self.take_batch(m, item, rest.turns, &opened.taken, first)
    }

    /// Derives a clause from each solution of an item's whole body.
    pub(super) fn finish_by_machine(
        &mut self,
        m: &mut Machine,
        item: ItemId,
        selected: usize,
        body: &[Facts],
    ) -> Result<(), Stop> {
        let mut opened = self.open(m, item);
        let literal = opened.selected[0];
        let goal = |place| if place == selected { literal } else { opened.take(m, place) };
        let order = if is_order_free(body) { (0..body.len()).collect() } else { in_turn(body) };
        let goals: Vec<Cell> = order.into_iter().map(goal).collect();
        let (goal, head) = (m.terms.conjunction(&goals), opened.remainder(m).head);
        let template = m.terms.list(&[Atom::TRUE.into(), literal, Cell::NIL, head]);
        let first = m.first_answer(goal, template)?;
        self.take_batch(m, item, Turns::default(), &opened.taken, first)
    }

    pub(super) fn resume_machine(&mut self, m: &mut Machine, mut step: Paused) -> Result<(), Stop> {
        m.worker.switch(&mut m.terms.heap, &mut step.worker);
        let first = m.next_answer()?;
        self.take_batch(m, step.item, step.turns, &step.taken, first)
    }

    fn solve_equation(&mut self, m: &mut Machine, item: ItemId) -> Result<(), Stop> {
        let mut opened = self.open(m, item);
        let equation = strip_module(&m.terms, Atom::USER, opened.selected[0]).1;
        if !m.terms.unify(m.terms.arg(equation, 0), m.terms.arg(equation, 1)) {
            return Ok(());
        }
        let rest = opened.remainder(m);
        let mut draft = self.resolvent(m, item, &[], &[], &rest)?;
        mark_step(m, &mut draft, &opened.taken, &opened.selected, &[])?;
        self.derive(m, draft)
    }

    /// The places of the sleepers that the selected literal could wake, oldest first. They go to
    /// the machine with it, so that it does not commit to what they would reject.
    fn sleepers_in_reach(&self, m: &Machine, item: ItemId) -> Vec<usize> {
        let item = &self.chart[item];
        let body = m.terms.list_items(m.terms.arg(item.clause, 1)).0;
        let selected = item.tag.selected()[0];
        let earlier = item.turns.order(body.len()).into_iter().take_while(|&it| it != selected);
        let sleepers: Vec<usize> = earlier.filter(|&it| self.classes.waits(body[it])).collect();
        if sleepers.is_empty() {
            return sleepers;
        }
        in_reach(&m.terms, body[selected], sleepers, |place| body[place])
    }

    /// Each answer is the list of what the literal unfolded to, the literal, any evidence for the
    /// observer, and the rest of the item.
    fn take_batch(
        &mut self,
        m: &mut Machine,
        item: ItemId,
        turns: Turns,
        taken: &[usize],
        mut answer: Option<Cell>,
    ) -> Result<(), Stop> {
        let (mut drafts, mut paused) = (Vec::new(), None);
        while let Some(template) = answer {
            let (parts, tail) = m.terms.list_items(template);
            check_body(&mut m.terms, parts[0])?;
            let (new, mut residue) = (literals(m, Atom::USER, parts[0]), m.residue());
            residue.extend(m.is_undefined().then_some(Cell::from(Atom::UNDEFINED)));
            let rest =
                Remainder { head: parts[3], body: parts[4..].to_vec(), tail, turns: turns.clone() };
            let mut draft = self.resolvent(m, item, &residue, &new, &rest)?;
            draft.premises.extend_from_slice(m.premises());
            if let Some(observer) = &self.observer {
                draft.outcome = Some(observer.outcome(m, parts[2], &residue, &new)?);
            }
            mark_step(m, &mut draft, taken, &parts[1..2], &[residue, new].concat())?;
            drafts.push(draft);
            // A proof is printed before the next is looked for, as an answer is.
            if drafts.len() == BATCH || self.observer.is_some() {
                let step = paused.insert(Box::new(Paused {
                    item,
                    turns: rest.turns,
                    taken: taken.into(),
                    worker: Worker::default(),
                }));
                m.worker.switch(&mut m.terms.heap, &mut step.worker);
                m.reset_query();
                break;
            }
            answer = m.next_answer()?;
        }
        // Under the `smallest` agenda, the rest comes after what has been found.
        let largest = drafts.iter().map(|draft| m.terms.store.size(draft.clause)).max();
        drafts.into_iter().try_for_each(|draft| self.derive(m, draft))?;
        if let Some(step) = paused {
            self.agenda.push(Task::More(step), largest.unwrap_or(0) + 1);
        }
        Ok(())
    }
}
