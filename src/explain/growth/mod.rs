//! What was growing when a run hit a limit, and what might stop it.
//!
//! "Timeout" alone does not tell the user what to change. So at a limit each driver hands over a
//! snapshot, in which we look for one predicate that has ever more tables, answers, delayed
//! literals or unfinished calls. For `nat(s(X)) :- nat(X)` under a table, that is the answers of
//! `nat/1`.
//!
//! | File | Job |
//! |---|---|
//! | `samples` | Copies of a few untabled calls, taken as the run goes on |
//! | `stack`, `chart` | Reading the machine's snapshot, and the deducer's |
//! | `suspects` | The predicate to blame |
//! | `trends`, `recursion` | How its arguments change: in the examples, and in its clauses |
//! | `bounds` | How its constraints change |
//! | `advice`, `report` | The directive or the option to try, and the warning |
//!
//! Invariants:
//! - Every walk here has a bound, and every term is abbreviated before it is shown.
//! - Only a predicate that the user wrote is blamed, since no directive reaches any other.

mod advice;
mod bounds;
mod chart;
mod recursion;
mod report;
mod samples;
mod stack;
mod suspects;
mod trends;

pub use chart::note_growth_in_chart;
pub use report::{start_afresh, warn_of_growth};
pub use samples::{forget_samples, sample_if_due};
pub use stack::note_growth;

use rustc_hash::FxHashMap;

use crate::program::{Origin, PredId};
use crate::term::Cell;

/// A continuation this deep, or a residue this long, is what has grown.
const DEEP: usize = 1000;
/// Fewer tables, predictions or answers than this are no sign of growth.
pub const FEWEST: usize = 3;
pub const LONG_RESIDUE: usize = 30;
/// Tables have done the work unless there were more steps than this for each of their entries.
pub const STEPS_PER_ENTRY: u64 = 200;

/// Some things of one kind, of which there were more and more. Goals are working or stored.
pub struct Growth {
    pub kind: Kind,
    pub pred: PredId,
    pub count: usize,
    /// The oldest first.
    pub examples: Vec<Cell>,
    /// For each of those, the list of its constraints, if they are keys or solutions.
    pub constraints: Vec<Cell>,
    /// The call that they are the answers of, if they are.
    pub call: Option<Cell>,
    /// The user's clause that was running.
    pub caller: Option<Origin>,
    /// Whether calls to the predicate were going through tables.
    pub is_tabled: bool,
}

impl Growth {
    pub fn new(kind: Kind, pred: PredId, count: usize, examples: Vec<Cell>) -> Growth {
        Growth {
            kind,
            pred,
            count,
            examples,
            constraints: Vec::new(),
            call: None,
            caller: None,
            is_tabled: !matches!(kind, Kind::Calls),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Kind {
    Tables,
    /// The clauses that Earley deduction has instantiated.
    Predictions,
    Answers,
    /// The items of a deduction system, which belong to no predicate.
    Items,
    /// With a call or a solution that they belong to.
    Residue(Option<Cell>),
    /// The count is that of the calls that have yet to return.
    Calls,
}

/// Two early members, which are small enough to read, and the last.
pub fn three<T: Copy>(members: &[T]) -> Vec<T> {
    match *members {
        [_, second, third, .., last] => vec![second, third, last],
        _ => members.to_vec(),
    }
}

/// The predicate that occurs most often. Of several that tie, the one with the lowest number.
pub fn commonest(preds: impl IntoIterator<Item = PredId>) -> Option<PredId> {
    let mut counts = FxHashMap::<PredId, usize>::default();
    preds.into_iter().for_each(|pred| *counts.entry(pred).or_default() += 1);
    counts.into_iter().max_by_key(|&(pred, count)| (count, std::cmp::Reverse(pred))).map(|it| it.0)
}
