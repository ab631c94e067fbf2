//! What a caller is to do when it wants solutions from a table.
//!
//! A complete table is simply read, like a list of facts. For an incomplete one, it depends on what
//! the caller will do with the solutions.
//!
//! - A clause of another table that wants them all can be **stored** as a consumer, and resumed
//!   whenever one arrives. That is all that Johnson & Dörre's procedure ever does.
//! - A query cannot be stored, since somebody is waiting for its answers. Nor can a caller inside
//!   `\+`, `findall/3` or `once/1`, which must know when there are no more. These **pull**.
//! - A caller cannot pull a table that depends on its own, since each would wait for the other. If
//!   it only cuts, it is stored after all. If it negates or collects, the program has no sound
//!   meaning: it is *unstratified*.

use std::ops::Range;

use super::Tabling;
use super::ids::TableId;
use super::schedule::{Ending, Purpose};
use super::tables::Status;

/// A caller's request for more solutions.
#[derive(Clone, Copy)]
pub struct Demand {
    pub table: TableId,
    /// How many it has had.
    pub next: u32,
    /// How its pull of this table has just ended, if it has.
    pub ending: Option<Ending>,
    /// The table that the caller is a clause of.
    pub caller: Option<TableId>,
}

/// What a caller will do with the solutions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Use {
    /// It takes each to the end of its table's clause.
    All,
    /// The same, as far as a quick look at it shows.
    ProbablyAll,
    /// It is no clause of a table.
    Query,
    /// It may cut away the rest, or catch an exception from them.
    First,
    /// It acts on there being none: `\+`, or a condition with an else-branch.
    Condition,
    /// It collects them all.
    Aggregate,
}

pub enum Reply {
    /// Read these solutions, which are the last.
    Read(Range<u32>),
    /// Read these, and then ask again.
    Stream(Range<u32>),
    /// Have the table's tasks run, and then ask again.
    Pull(Purpose),
    /// Be stored as a consumer.
    Suspend,
    /// The same, though its cut or catch will then reach back only to the solution that resumes it.
    SuspendAnyway,
    /// It negates or collects a table that depends on its own.
    Unstratified { is_aggregate: bool },
}

impl Tabling {
    /// Answers a demand. To find out the caller's [`Use`] may take a while, so `usage` is told
    /// whether a quick look will do.
    #[inline(always)]
    pub fn reply(&self, demand: Demand, now: u64, usage: impl FnOnce(bool) -> Use) -> Reply {
        let Demand { table: id, next, ending, caller } = demand;
        let table = &self.tables[id];
        let unread = next..table.solutions.len();
        if table.status == Status::Complete {
            return Reply::Read(unread);
        }
        // Most new tables complete at once. A trial finds that out, and spares storing the caller.
        let may_try = table.status == Status::Fresh
            && ending.is_none()
            && self.scheduler.has_room_for_trial(now);
        let usage = match usage(may_try) {
            // A moded table replaces its values as it goes. Only its own recursion may see that.
            Use::All | Use::ProbablyAll if table.is_moded => Use::First,
            usage => usage,
        };
        let are_final = !table.is_moded && !table.solutions.has_delay_lists();
        let has_some = are_final && !unread.is_empty() && table.status != Status::Fresh;
        let is_circular = ending == Some(Ending::Circular);
        match usage {
            Use::All | Use::ProbablyAll if may_try => {
                Reply::Pull(Purpose::Trial { waits: usage == Use::All })
            }
            Use::All | Use::ProbablyAll => Reply::Suspend,
            Use::First
                if is_circular
                    || has_some && self.tables.blocked_dependency(&[id], caller).is_some() =>
            {
                Reply::SuspendAnyway
            }
            // One solution is enough to decide a condition, whatever the rest depend on.
            Use::Condition if has_some => Reply::Stream(unread),
            _ if is_circular => Reply::Unstratified { is_aggregate: usage == Use::Aggregate },
            _ if has_some => Reply::Stream(unread),
            _ => Reply::Pull(Purpose::Solutions),
        }
    }
}
