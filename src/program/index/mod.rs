//! Clause indexing: which clauses might match a call.
//!
//! Any argument can serve, and so can any place inside one, such as the next word of a list. Where
//! one key leaves several clauses, another narrows them down. Nothing is built until a call needs it.
//!
//! | File | Job |
//! |---|---|
//! | `pool` | Lists of clauses |
//! | `probe` | The places that keys are taken from. Dynamic predicates use them too. |
//! | `survey` | Finding the places where some heads differ |
//! | `tree` | A static predicate's tree of switches |

mod pool;
mod probe;
mod survey;
mod tree;

pub use pool::Candidates;
pub(super) use pool::Pool;
pub(super) use probe::Probe;
use survey::Heads;
pub(super) use tree::PredicateIndex;

use super::{ClauseId, PredId, Program};
use crate::term::{Cell, Terms};

impl Program {
    /// The clauses of a static predicate that might match a call with these arguments.
    #[inline(always)]
    pub fn candidates(&mut self, terms: &Terms, pred: PredId, args: &[Cell]) -> Candidates {
        let Program { predicates, clauses, index: pool, .. } = self;
        let (predicate, heads) = (&mut predicates[pred.0 as usize], Heads { terms, clauses });
        let args = &args[..predicate.functor.arity().min(args.len())];
        let index = match &mut predicate.index {
            Some(index) => index,
            None => {
                let index = PredicateIndex::new(heads, predicate.clauses(), pool);
                predicate.index.insert(index)
            }
        };
        index.candidates(heads, pool, args)
    }

    /// The same, for a caller whose loop it would crowd.
    #[inline(never)]
    pub fn indexed_candidates(&mut self, terms: &Terms, pred: PredId, args: &[Cell]) -> Candidates {
        self.candidates(terms, pred, args)
    }

    /// A run of just these clauses, unless too many have been asked for.
    pub fn run_of(&mut self, clauses: &[ClauseId]) -> Option<Candidates> {
        self.index.pick(clauses)
    }

    /// Takes the first clause off a run that is not empty.
    #[inline(always)]
    pub fn next_candidate(&self, run: &mut Candidates) -> ClauseId {
        self.index.take_first(run)
    }
}
