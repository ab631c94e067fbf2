//! A shortcut: completing a large cycle of tables together, though one was decided early.
//!
//! In `win(X) :- move(X,Y), tnot(win(Y))`, a position is won as soon as one good move is found.
//! The pull for it ends there, and would park the rest of its SCC. If the positions form a large
//! cycle, that SCC is then taken on and parked again for each of them, in quadratic time. So it is
//! merged into the pull below instead. The client allows that only if the tables are finite, since
//! the pull below must then finish them.

use super::Scheduler;

/// Set on games of a few thousand positions. A smaller SCC is cheap to take on again.
const LARGE: usize = 32;

impl Scheduler {
    /// Whether the innermost pull has many tables, which lie on a cycle with a pull below.
    #[inline]
    pub(super) fn is_large_cycle(&self) -> bool {
        let level = &self.stack[self.depth - 1];
        self.members.len() - level.first_member > LARGE
            && level.low_link < self.depth
            && level.is_lenient
    }
}
