//! The answers to a goal, from whichever driver the options call for.

use super::Deduction;
use super::plan::is_needed;
use crate::constraints::{FiniteDomains, STORE};
use crate::forest::NodeId;
use crate::machine::{Machine, Stop};
use crate::systems;
use crate::term::Cell;

pub enum Search {
    /// A working goal, and the list of the variables that its answers show.
    Unstarted {
        goal: Cell,
        values: Cell,
    },
    Machine,
    Deducer(Box<Deduction>),
    Finished,
}

/// An answer on the heap.
pub struct Found {
    /// The list of the values of the query's variables.
    pub values: Cell,
    pub residue: Vec<Cell>,
    pub undefined: bool,
    /// The nodes of the forest that it was derived from.
    pub premises: Vec<NodeId>,
}

/// Says that the next search only parses a sentence by `goal`. If the machine is to run it, it may
/// then drop the phrases that the next word cannot follow.
pub fn expect_sentence(m: &mut Machine, goal: Cell) {
    if !is_needed(m) {
        m.expect_sentence(goal);
    }
}

impl Search {
    /// Whether it is plain that there are no more answers.
    pub fn is_spent(&self, m: &Machine) -> bool {
        match self {
            Search::Machine => m.choice_count() == 0,
            Search::Deducer(deduction) => deduction.is_spent(),
            other => matches!(other, Search::Finished),
        }
    }

    /// The next answer. After an error there are no more.
    pub fn next(&mut self, m: &mut Machine) -> Result<Option<Found>, Stop> {
        let mut answer = match std::mem::replace(self, Search::Finished) {
            Search::Unstarted { goal, values }
                if is_needed(m) || systems::goal(m, goal).is_some() =>
            {
                *self = Search::Deducer(Box::new(Deduction::new(m, goal, values, false)?));
                return self.next(m);
            }
            Search::Deducer(mut deduction) => {
                let found = deduction.next_answer(m)?;
                *self = Search::Deducer(deduction);
                return Ok(found);
            }
            Search::Unstarted { goal, values } => {
                m.expect_inspection_by(goal);
                m.first_answer(goal, values)?
            }
            Search::Machine => m.next_answer()?,
            Search::Finished => None,
        };
        while let Some(values) = answer {
            let is_projected = STORE.has_keyed(&m.terms);
            let residue =
                if is_projected { STORE.exact_residue(&mut m.terms, values) } else { m.residue() };
            // Projection may find a contradiction that propagation had missed.
            if !residue.iter().any(|&goal| FiniteDomains.is_contradiction(&m.terms, goal)) {
                *self = Search::Machine;
                let (undefined, premises) = (m.is_undefined(), m.premises().to_vec());
                return Ok(Some(Found { values, residue, undefined, premises }));
            }
            answer = m.next_answer()?;
        }
        Ok(None)
    }
}
