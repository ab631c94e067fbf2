//! Choice points: what is left to try when the machine backtracks.

use super::checked_call::CheckedCall;
use super::{Machine, Next, Stop};
use crate::program::{Candidates, Cursor, PredId};
use crate::tabling::{Ending, TableId};
use crate::term::{Cell, Snapshot, Tag};

/// In [`Alternative::Clauses`]: the clauses are not filtered.
pub const NO_WORD: Cell = Cell::new(Tag::Fresh, 0);

pub struct Choice {
    pub snapshot: Snapshot,
    /// The arguments to try again, followed by the continuation.
    pub frame: Cell,
    pub alternative: Alternative,
}

impl Choice {
    /// Its frame, if a cleanup is waiting in it.
    pub fn cleanup(&self) -> Option<Cell> {
        matches!(self.alternative, Alternative::Cleanup).then_some(self.frame)
    }
}

pub enum Alternative {
    /// With the next word, if that filters them.
    Clauses(Candidates, Cell),
    Dynamic(PredId, Scan, Box<Cursor>),
    /// A call that runs as Prolog unless it is found to loop.
    Checked(Box<CheckedCall>),
    /// A built-in that has more solutions.
    Redo(Redo),
    /// Resume the frame.
    Branch,
    /// Run the cleanup in the frame, and fail.
    Cleanup,
    /// Disabled by a soft cut.
    Spent,
    /// A table's solutions from `next` up to `end`. `may_join` is off once a join has been refused.
    Solutions {
        table: TableId,
        next: u32,
        end: u32,
        may_join: bool,
    },
    /// Those of them that may have the frame's value in this column.
    Matching {
        table: TableId,
        next: u32,
        end: u32,
        column: u8,
    },
    /// A table's solutions from `next` on, which may still have to be found. `ending` is set when a
    /// pull for them has just ended.
    Demand {
        table: TableId,
        next: u32,
        ending: Option<Ending>,
    },
    /// `tnot/1`: resume the frame unless the table has a solution.
    Refute {
        table: TableId,
        ending: Option<Ending>,
    },
}

/// What finds the next solution of a built-in, given the cells that it saved.
pub type Redo = Box<dyn FnOnce(&mut Machine, &[Cell]) -> Result<Next, Stop> + Send>;

/// Why the clauses of a dynamic predicate are being gone through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scan {
    Call,
    /// `clause/2`.
    Inspect,
    Retract,
}
