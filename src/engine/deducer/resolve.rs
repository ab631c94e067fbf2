//! The resolution steps that both procedures take. Each replaces the selected literals of an
//! item by new ones, which go in front.

use smallvec::SmallVec;

use super::Deduction;
use super::agenda::Task;
use super::chart::{Draft, Inference, ItemId, Marks, first_marks, is_marked};
use super::literal::{Kind, hook};
use crate::engine::machine::worker::Worker;
use crate::engine::{Machine, Stop};
use crate::program::{ClauseId, PredId, has_cut, strip_module};
use crate::term::{Atom, Cell};

/// The machine finds this many solutions at a time, as a literal may have endless ones.
const BATCH: usize = 16;

/// The literals of a working body whose names belong to `module`.
pub fn literals(m: &mut Machine, module: Atom, body: Cell) -> Vec<Cell> {
    if has_cut(&m.terms, body) {
        // A cut only has a meaning under Prolog's order, so the machine gets the whole body.
        let body = m.qualified(module, body);
        let guarded = m.terms.compound(Atom::SOFT_ARROW, &[body, Atom::TRUE.into()]);
        return vec![guarded];
    }
    let (mut found, mut todo) = (Vec::new(), vec![(module, body)]);
    while let Some((module, goal)) = todo.pop() {
        let (module, goal) = strip_module(&m.terms, module, goal);
        if let Some([first, rest]) = m.terms.args_of(goal, Atom::COMMA) {
            todo.extend([(module, rest), (module, first)]);
        } else if goal != Atom::TRUE.into() {
            let goal = if goal.is_var() { m.terms.compound(Atom::CALL, &[goal]) } else { goal };
            found.push(m.qualified(module, goal));
        }
    }
    found
}

pub fn store_clause(m: &mut Machine, head: Cell, body: &[Cell]) -> Result<Cell, Stop> {
    let body = m.terms.list(body);
    let mut clause = [m.terms.compound(Atom::CONS, &[head, body])];
    m.store_all(&mut clause)?;
    Ok(clause[0])
}

/// The program clauses that might resolve with a working or stored literal.
pub fn candidates(m: &mut Machine, pred: PredId, literal: Cell) -> Vec<ClauseId> {
    let args = m.callee(literal).map(|(_, args)| args).unwrap_or_default();
    let mut run = m.program.candidates(&m.terms, pred, &args);
    std::iter::from_fn(|| (!run.is_empty()).then(|| m.program.next_candidate(&mut run))).collect()
}

/// Unifies the arguments of a working literal and a stored head, whatever their modules.
fn unify_head(m: &mut Machine, literal: Cell, head: Cell, variables: &mut Vec<Cell>) -> bool {
    let [literal, head] = [literal, head].map(|goal| strip_module(&m.terms, Atom::USER, goal).1);
    let arity = m.terms.as_compound(head).map_or(0, |(functor, _)| functor.arity());
    (0..arity).all(|arg| {
        m.terms.unify_stored(m.terms.arg(literal, arg), m.terms.arg(head, arg), variables)
    })
}

/// The body of a program clause, once its head has been unified with a working literal.
pub fn instantiate(m: &mut Machine, literal: Cell, id: ClauseId) -> Option<Vec<Cell>> {
    let (clause, mut variables) = (m.program[id], Vec::new());
    unify_head(m, literal, clause.head, &mut variables).then(|| {
        let body = m.terms.load(clause.body, &mut variables);
        literals(m, clause.module, body)
    })
}

/// An item with its selected literals loaded. The rest is loaded only if they unify.
pub struct Opened {
    id: ItemId,
    /// Its stored head and body.
    parts: SmallVec<[Cell; 8]>,
    pub selected: SmallVec<[Cell; 2]>,
    variables: Vec<Cell>,
}

impl Deduction {
    /// Loads an item's selected literals on a fresh heap.
    pub(super) fn open(&self, m: &mut Machine, id: ItemId) -> Opened {
        m.reset_query();
        let (mut parts, mut variables) = (SmallVec::<[Cell; 8]>::new(), Vec::new());
        m.terms.walk_list(self.chart[id].clause, |part| parts.push(part));
        let selected = self.chart[id]
            .tag
            .selected()
            .iter()
            .map(|&place| m.terms.load(parts[place + 1], &mut variables))
            .collect();
        Opened { id, parts, selected, variables }
    }

    /// The working head and unselected literals of an opened item.
    fn remainder(&self, m: &mut Machine, mut opened: Opened) -> Vec<Cell> {
        let selected = self.chart[opened.id].tag.selected();
        let kept = opened
            .parts
            .iter()
            .enumerate()
            .filter(|(index, _)| *index == 0 || !selected.contains(&(index - 1)));
        kept.map(|(_, &part)| m.terms.load(part, &mut opened.variables)).collect()
    }

    /// The clause that has `residue`, then `new`, then what `remainder` has left of item `id`.
    fn resolvent(
        &self,
        m: &mut Machine,
        id: ItemId,
        residue: &[Cell],
        new: &[Cell],
        remainder: &[Cell],
    ) -> Result<Draft, Stop> {
        let item = &self.chart[id];
        let clause = store_clause(m, remainder[0], &[residue, new, &remainder[1..]].concat())?;
        let old_places = (0..).filter(|place| !item.tag.selected().contains(place));
        let moved = old_places
            .zip(residue.len() + new.len()..Marks::BITS as usize)
            .take(remainder.len() - 1);
        let asleep = moved
            .filter(|&(old, _)| is_marked(item.asleep, old))
            .fold(first_marks(residue.len()), |marks, (_, new)| marks | 1 << new);
        let inference = if self.strategy == crate::program::Strategy::Earley {
            Inference::Reduction
        } else {
            Inference::Program
        };
        Ok(Draft {
            clause,
            table: item.table,
            asleep,
            inference,
            from: [Some(id), None],
            source: None,
            premises: SmallVec::from_slice(&[item.node]),
        })
    }

    /// Resolves an item's selected literal with a clause of the program.
    pub(super) fn resolve_with_clause(
        &self,
        m: &mut Machine,
        id: ItemId,
        clause: ClauseId,
    ) -> Result<Option<Draft>, Stop> {
        let opened = self.open(m, id);
        let Some(body) = instantiate(m, opened.selected[0], clause) else { return Ok(None) };
        let remainder = self.remainder(m, opened);
        Ok(Some(Draft { source: Some(clause), ..self.resolvent(m, id, &[], &body, &remainder)? }))
    }

    /// Resolves an item's selected literals with a solution, and inherits its residue.
    pub(super) fn resolve_with_solution(
        &self,
        m: &mut Machine,
        id: ItemId,
        solution: ItemId,
    ) -> Result<Option<Draft>, Stop> {
        m.terms.work += 1;
        let (opened, mut variables) = (self.open(m, id), Vec::new());
        let [head, residue] = [0, 1].map(|part| m.terms.arg(self.chart[solution].clause, part));
        let unified = match *opened.selected {
            [literal] => unify_head(m, literal, head, &mut variables),
            _ => {
                let goal = m.terms.conjunction(&opened.selected);
                m.terms.unify_stored(goal, head, &mut variables)
            }
        };
        if !unified {
            return Ok(None);
        }
        let residue = m.terms.load(residue, &mut variables);
        let (residue, remainder) = (m.terms.list_items(residue).0, self.remainder(m, opened));
        let mut draft = self.resolvent(m, id, &residue, &[], &remainder)?;
        draft.from[1] = Some(solution);
        draft.premises.push(self.chart[solution].node);
        Ok(Some(draft))
    }

    /// Takes a step on a selected literal that has no clauses to resolve with. Also returns the
    /// task that finds more resolvents, if there may be some.
    pub(super) fn resolve_by_machine(
        &self,
        m: &mut Machine,
        id: ItemId,
        kind: Kind,
    ) -> Result<(Vec<Draft>, Option<Task>), Stop> {
        let opened = self.open(m, id);
        let (literal, remainder) = (opened.selected[0], self.remainder(m, opened));
        if kind == Kind::Equation {
            let equation = strip_module(&m.terms, Atom::USER, literal).1;
            let unified = m.terms.unify(m.terms.arg(equation, 0), m.terms.arg(equation, 1));
            return Ok((
                unified
                    .then(|| self.resolvent(m, id, &[], &[], &remainder))
                    .transpose()?
                    .into_iter()
                    .collect(),
                None,
            ));
        }
        let body = if kind == Kind::Compound { m.terms.new_var() } else { Atom::TRUE.into() };
        let goal =
            if kind == Kind::Compound { hook(m, "unfold", &[literal, body]) } else { literal };
        let template = m.terms.list(&[&[body], &remainder[..]].concat());
        let first = m.first_answer(goal, template)?;
        self.collect_batch(m, id, first)
    }

    pub(super) fn resume_machine(
        &self,
        m: &mut Machine,
        id: ItemId,
        mut worker: Worker,
    ) -> Result<(Vec<Draft>, Option<Task>), Stop> {
        m.worker.switch(&mut m.terms.heap, &mut worker);
        let first = m.next_answer()?;
        self.collect_batch(m, id, first)
    }

    fn collect_batch(
        &self,
        m: &mut Machine,
        id: ItemId,
        mut answer: Option<Cell>,
    ) -> Result<(Vec<Draft>, Option<Task>), Stop> {
        let mut drafts = Vec::new();
        while let Some(template) = answer {
            let parts = m.terms.list_items(template).0;
            crate::program::check_body(&mut m.terms, parts[0])?;
            let (new, mut residue) = (literals(m, Atom::USER, parts[0]), m.residue());
            residue.extend(m.is_undefined().then_some(Cell::from(Atom::UNDEFINED)));
            let mut draft = self.resolvent(m, id, &residue, &new, &parts[1..])?;
            draft.premises.extend_from_slice(m.premises());
            drafts.push(draft);
            if drafts.len() == BATCH {
                let mut parked = Box::<Worker>::default();
                m.worker.switch(&mut m.terms.heap, &mut parked);
                m.reset_query();
                return Ok((drafts, Some(Task::More(id, parked))));
            }
            answer = m.next_answer()?;
        }
        Ok((drafts, None))
    }

    /// The stored literal that an item has selected, or the first of them.
    pub(super) fn selected_literal(&self, m: &Machine, id: ItemId) -> Cell {
        let item = &self.chart[id];
        let rest = (0..=item.tag.selected()[0]).fold(item.clause, |list, _| m.terms.arg(list, 1));
        m.terms.arg(rest, 0)
    }
}
