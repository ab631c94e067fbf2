//! Lemma tables (Johnson & Dörre 1995, §3).
//!
//! A tabled call is abstracted to a **key**. The key's table is resolved against the program
//! once, and its **solutions** go to every caller. A caller inside another table is stored as a
//! **consumer**: a derived clause that waits. Any other caller *pulls*: it runs the agenda until
//! there is a solution to take.
//!
//! | File | Job |
//! |---|---|
//! | `tables`, `solutions`, `residue` | What a table holds |
//! | `call`, `abstraction`, `guess` | From a call to its table |
//! | `merge` | Derivations that meet before a call |
//! | `consume`, `columns` | From a table's solutions to its callers |
//! | `produce`, `moded` | From the end of a clause to its table's solutions |
//! | `schedule` | Which task runs next, and when a table is complete |
//! | `joins`, `right_recursion` | Shortcuts for ground tuples, and for long lists |
//! | `wellfounded`, `model` | Negation through recursion |
//! | `call_graph` | What the tables say of the search that they replace |
//! | `describe` | Tables in errors and logs |
//! | `invalidate` | Keeping tables true to the dynamic predicates |
//!
//! Invariants:
//! - No two live tables have keys that are variants.
//! - A consumer meets each solution once, whichever of them arrives first.
//! - A table is complete only if nothing that it depends on has work left.
//!
//! Departure: the paper stores a repeated solution again, and so loops on a cyclic graph. We
//! store it once and record the further derivation.

mod abstraction;
mod call;
mod call_graph;
mod columns;
mod consume;
mod describe;
mod guess;
mod invalidate;
mod joins;
mod merge;
mod moded;
mod model;
mod produce;
mod residue;
mod right_recursion;
mod schedule;
mod solutions;
mod tables;
mod wellfounded;

pub use abstraction::restrict;
pub use call::Called;
pub use call_graph::{CallGraph, Length};
pub use invalidate::Dependencies;
pub use residue::Conditional;
pub use schedule::Scheduler;
pub use solutions::Solutions;
pub use tables::{Key, Source, TableId, Tables};
pub use wellfounded::Doubt;
