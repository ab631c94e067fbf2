//! Replaying a derivation, to find the tree that its derived clauses have flattened.
//!
//! A step turns `H ← A, B` into `H ← C, D, B`, and nothing in the new clause says that `C` and `D`
//! came from `A`. A replay takes the steps again, on a node for each literal, and makes the new
//! nodes the daughters of the one that they replace. Parse trees are found in that way here, and
//! proofs in `explain`.
//!
//! The machine can bracket a nonterminal as it runs, but under the user's rules the literals are
//! resolved in any order, and a nonterminal may learn its positions long after it was resolved. So
//! each step leaves a mark in the forest that says what it replaced by what. The forest picks one
//! derivation, and the replay repeats its unifications before it reads any position.

use smallvec::SmallVec;

use super::chart::{Draft, Inference};
use crate::forest::Mark;
use crate::machine::{Constituents, Machine, Stop};
use crate::program::{positions, strip_module};
use crate::term::{Atom, Cell};

/// The nodes of a replay that no step has been taken on. They are the body of the derived clause
/// at hand, place for place.
pub struct OpenNodes(pub Vec<usize>);

impl OpenNodes {
    pub fn at(&self, places: &[usize]) -> Vec<usize> {
        places.iter().filter_map(|&place| self.0.get(place).copied()).collect()
    }

    /// Does what a step does to a body: drops the literals at `places`, and puts `new` in front.
    pub fn replace(&mut self, places: &[usize], mut new: Vec<usize>) {
        let mut places = places.to_vec();
        places.sort_unstable();
        let kept = (0..self.0.len()).filter(|place| places.binary_search(place).is_err());
        new.extend(kept.map(|place| self.0[place]));
        self.0 = new;
    }
}

/// The steps that the marks of the sentence at hand refer to. It is one of the machine's parts.
#[derive(Default)]
struct Steps(Vec<Step>);

/// One step on a derived clause.
#[derive(Clone)]
struct Step {
    inference: Inference,
    /// The places of the literals that it used up, the selected ones first.
    taken: SmallVec<[usize; 2]>,
    /// Stored together: the list of the selected literals, and of those put in front.
    literals: [Cell; 2],
}

/// A literal of the derivation, and what became of it.
struct Slot {
    literal: Cell,
    /// Whether it was resolved with a clause. Else the machine or a table has made its node.
    is_resolved: bool,
    marks: Vec<Mark>,
    daughters: Vec<usize>,
}

/// Begins a sentence, whose derivations are to leave marks for its trees if it has `constituents`.
pub fn start_trees(m: &mut Machine, constituents: Option<Constituents>) {
    *m.parts.get_mut() = Steps::default();
    m.set_constituents(constituents);
}

/// Whether the marks of the sentence at hand are the deducer's, which need its terms.
pub fn has_steps(m: &Machine) -> bool {
    m.constituents.is_some() && m.parts.get().is_some_and(|Steps(steps)| !steps.is_empty())
}

/// Adds a step's mark to the clause that it derives, if trees are wanted.
pub(super) fn mark_step(
    m: &mut Machine,
    draft: &mut Draft,
    taken: &[usize],
    selected: &[Cell],
    new: &[Cell],
) -> Result<(), Stop> {
    if m.constituents.is_none() {
        return Ok(());
    }
    let mut literals = [m.terms.list(selected), m.terms.list(new)];
    m.store_all(&mut literals)?;
    let is_by_machine = draft.inference == Inference::Program && draft.source.is_none();
    let inference = if is_by_machine { Inference::Reduction } else { draft.inference };
    let Steps(steps) = m.parts.get_mut();
    let (number, by_clause) = (steps.len() as u32, draft.source.is_some());
    steps.push(Step { inference, taken: taken.into(), literals });
    draft.premises.push(m.forest.mark(Mark::Step { number, by_clause }));
    Ok(())
}

/// Turns the marks of a deducer's derivation into those of its constituents. Uses the heap.
pub fn replay_marks(m: &mut Machine, marks: Vec<Mark>) -> Result<Vec<Mark>, Stop> {
    let mut slots: Vec<Slot> = Vec::new();
    // For each table's clause under way: the slots of its goal, and of its body.
    let mut clauses: Vec<(Vec<usize>, OpenNodes)> = Vec::new();
    let mut loose = Vec::new();
    for mark in marks {
        let Mark::Step { number, .. } = mark else {
            loose.push(mark);
            continue;
        };
        let Step { inference, taken, literals } =
            m.parts.get_mut::<Steps>().0[number as usize].clone();
        let mut variables = Vec::new();
        let [selected, new] = literals.map(|list| {
            let list = m.terms.load(list, &mut variables);
            m.terms.list_items(list).0
        });
        let first = slots.len();
        let slot = |literal| Slot { literal, is_resolved: false, marks: vec![], daughters: vec![] };
        slots.extend(new.into_iter().map(slot));
        let new: Vec<usize> = (first..slots.len()).collect();
        // A solution's derivation comes just before the step that uses it, so the two nest.
        if inference == Inference::Root {
            clauses.push((new.clone(), OpenNodes(new)));
            continue;
        }
        let solved = (inference == Inference::Table).then(|| clauses.pop()).flatten();
        let Some((_, body)) = clauses.last_mut() else { continue };
        let used = body.at(&taken);
        body.replace(&taken, new.clone());
        for (&slot, literal) in used.iter().zip(selected) {
            m.terms.unify(slots[slot].literal, literal);
        }
        for (&slot, goal) in used.iter().zip(solved.map(|(goal, _)| goal).unwrap_or_default()) {
            m.terms.unify(slots[slot].literal, slots[goal].literal);
            slots[slot].daughters.push(goal);
        }
        if let Some(slot) = used.first().map(|&slot| &mut slots[slot]) {
            (slot.is_resolved, slot.marks) =
                (inference == Inference::Program, std::mem::take(&mut loose));
            slot.daughters.extend(new);
        }
    }
    let roots = clauses.pop().map(|(goal, _)| goal).unwrap_or_default();
    write_marks(m, &slots, roots, loose)
}

/// Adds to `marks` the brackets of the nonterminals under `roots`, from left to right.
fn write_marks(
    m: &mut Machine,
    slots: &[Slot],
    roots: Vec<usize>,
    mut marks: Vec<Mark>,
) -> Result<Vec<Mark>, Stop> {
    let mut todo: Vec<Result<usize, Mark>> = roots.into_iter().rev().map(Ok).collect();
    while let Some(next) = todo.pop() {
        let slot = match next {
            Ok(slot) => &slots[slot],
            Err(close) => {
                marks.push(close);
                continue;
            }
        };
        let goal = strip_module(&m.terms, Atom::USER, slot.literal).1;
        let pred = m.callee(slot.literal).map(|(pred, _)| pred);
        if let Some(pred) = pred.filter(|&pred| slot.is_resolved && m.is_constituent(pred))
            && let Some((arguments, [from, to])) = positions::split(m.terms.node(goal).1)
        {
            let arguments = arguments.to_vec();
            let symbol = m.symbol(pred, &arguments);
            marks.push(Mark::Open);
            todo.push(Err(m.closing_mark(symbol, from, to)?));
        }
        marks.extend(&slot.marks);
        todo.extend(slot.daughters.iter().rev().map(|&daughter| Ok(daughter)));
    }
    Ok(marks)
}
