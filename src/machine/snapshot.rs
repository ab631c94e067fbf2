//! What the machine looks like at the moment when a limit stops it.
//!
//! Invariant: taking a snapshot has a bounded cost, however deep the recursion has gone.

use super::Machine;
use super::code::frame_site;
use crate::constraints::Delays;
use crate::program::ClauseId;
use crate::tabling::Tables;
use crate::term::Cell;

/// The most frames or sleepers that are counted, and the most frames that are traced to clauses.
const MOST_COUNTED: usize = 1 << 21;
const MOST_CLAUSES: usize = 1000;

pub struct Snapshot<'a> {
    pub tables: &'a Tables,
    pub stack: Stack,
    /// The delayed literals that have not been woken, as working terms, the oldest first.
    pub asleep: Vec<Cell>,
}

/// The calls that have yet to return.
pub struct Stack {
    pub depth: usize,
    /// The clauses that made the innermost of them, from the inside out.
    pub clauses: Vec<ClauseId>,
}

impl Machine {
    /// Shows the observer a snapshot.
    #[cold]
    pub(super) fn report_limit(&mut self) {
        // Trees are drawn after their sentence's terms have gone.
        if self.outer_queries.is_empty() {
            return;
        }
        let (stack, asleep) = (self.stack(), Delays.newest(&self.terms, MOST_COUNTED));
        let tables = std::mem::take(&mut self.tabling.tables);
        self.observer().limit_reached(self, Snapshot { tables: &tables, stack, asleep });
        self.tabling.tables = tables;
    }

    pub fn stack(&self) -> Stack {
        // A limit may be noticed anywhere, and only a choice point's frame is always good.
        let newest = self.worker.choices.last().map(|choice| choice.frame);
        let frames = || newest.into_iter().flat_map(|frame| self.frames(frame));
        let innermost = frames().take(MOST_CLAUSES);
        Stack {
            depth: frames().take(MOST_COUNTED).count(),
            clauses: innermost.filter_map(|it| self.code.clause_at(frame_site(it.1))).collect(),
        }
    }
}
