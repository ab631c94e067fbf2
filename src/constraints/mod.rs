//! Constraints: what is known of a derivation's variables, besides their bindings.
//!
//! Johnson & Dörre (1995, §3) let a derived clause carry constraints in any language that can be
//! conjoined, tested for consistency and projected. A [`Solver`] is one such language, and the
//! **store** is the conjunction of them all. Delayed literals are the first solver.
//!
//! A solver marks the variables that it cares about with **attributes**. Unification knows
//! nothing of those, except to note that a marked variable has been bound. Before the next call,
//! the store shows each attribute of that variable to its solver.
//!
//! A constraint leaves its heap as a list of goals, the **residue**, and calling those goals
//! brings it back. So tables, `findall/3` and derived clauses hold constraints as ordinary terms.
//!
//! | File | Job |
//! |---|---|
//! | `solver` | What a solver must do |
//! | `store` | Several solvers as one |
//! | `delays` | The solver of `delay`, `block`, `freeze/2`, `when/2` and `dif/2` |
//! | `fd` | The solver of `library(clpfd)` |
//! | `linear` | The solver of `library(clpq)` |
//! | `residue` | Telling whether two residues are the same |
//! | `entailment`, `region` | Telling whether one constrained term is as general as another |
//!
//! Invariants:
//! - All of a solver's state is on the heap. So it follows backtracking, and goes with its worker
//!   when that is parked, split or collected.
//! - Until a constraint is told, no solver runs.

mod delays;
mod entailment;
mod fd;
pub mod linear;
mod region;
mod residue;
mod solver;
mod store;
#[cfg(test)]
mod tests;

pub use delays::Delays;
pub use entailment::{Constrained, store_goals};
pub use fd::{Comparison, FiniteDomains, Selection};
pub use linear::Linear;
pub use region::Region;
pub use residue::{Conditional, Residues};
pub use solver::{Form, Solver};
pub use store::Store;

use crate::term::Cell;

/// The solvers that programs can use. A new one is listed here, and gets a root below.
pub const STORE: Store = Store::of(&[&Delays, &FiniteDomains, &Linear]);

/// The first cells of every heap, as they are before anything has been told.
pub const ROOTS: [Cell; 6] =
    [Cell::NIL, Cell::NIL, Cell::count(0), Cell::NIL, Cell::NIL, Cell::count(0)];

/// The addresses of those cells.
mod root {
    /// `true` while bindings wake nothing.
    pub const HUSHED: usize = 0;
    /// The list of the literals that have been put to sleep, newest first.
    pub const SLEEPERS: usize = 1;
    /// How many literals may yet go to sleep before that list is overdue for pruning.
    pub const PRUNING: usize = 2;
    /// The roster of the finite-domain variables.
    pub const FD: usize = 3;
    /// The list of the linear solver's variables, newest first.
    pub const LINEAR: usize = 4;
    /// How many may yet join that list before it is pruned.
    pub const LINEAR_PRUNING: usize = 5;
}
