//! Shortcuts: ways of saving work that change no answer and no count.
//!
//! Each has a file here and a switch, which is a [`Shortcut`](crate::program::Shortcut). None is
//! needed to understand the rest. They attach at four points:
//!
//! | Point | Shortcuts |
//! |---|---|
//! | Before a call | `merging`, `chains`, `lookahead`, `delay_tests` |
//! | Choosing clauses | `jumps`, `guards`, `lookahead`, `quick_check`, `snapshots`, `joins` |
//! | Reading solutions | `joins`, `unions`, `columns`, `quick_check` |
//! | Before a solution is entered | `followers`, `extremes` |
//!
//! Those that rewrite clauses are in `program/rewrite`, superinstructions in `compile/fuse`, and
//! shallow backtracking in `emulator/shallow`.

mod chains;
mod columns;
mod delay_tests;
mod extremes;
mod followers;
mod guards;
mod joins;
mod jumps;
mod lookahead;
mod merging;
mod quick_check;
mod snapshots;

pub use guards::Guards;
pub use joins::Sites;
pub use jumps::{Jump, Jumps};

/// What the shortcuts have found out. Each part belongs to one of them.
#[derive(Default)]
pub struct Learnt {
    chains: chains::Visits,
    followers: followers::Sentence,
    joins: Option<Box<joins::Joins>>,
    pub sites: Sites,
    unions: joins::Words,
    merging: merging::Scores,
    quick_checks: quick_check::QuickChecks,
}

impl Learnt {
    /// Forgets what holds only for one query or sentence, whose terms are about to be freed.
    pub fn forget_query(&mut self) {
        (self.chains, self.followers) = Default::default();
        self.quick_checks.forget_values();
        self.joins.iter_mut().for_each(|joins| joins.forget_values());
    }

    /// Forgets what was read off the program, which has changed.
    pub fn forget_program(&mut self) {
        (self.quick_checks, self.joins, self.sites) = Default::default();
    }
}
