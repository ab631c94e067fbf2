//! The machine's door to [`tabling`](crate::tabling): it asks what to do, and does it.
//!
//! | File | From | To |
//! |---|---|---|
//! | `call` | A tabled call | Its table |
//! | `consume` | A table's solutions | Its callers |
//! | `pull` | A caller that waits | The tasks that run meanwhile, and back |
//! | `produce` | A table's key, through its clauses | Its solutions |
//!
//! Those are the basic path. `negation` has `tnot/1`, `moded` the tables that merge their values,
//! `constrained` the keys and solutions that have constraints, `changes` what
//! `assert` does to tables, `describe` how they are shown, and `inspect` and `residual` what a
//! program may ask about them.

mod call;
mod changes;
mod constrained;
mod consume;
mod describe;
mod entailment;
mod inspect;
mod moded;
mod negation;
mod produce;
mod pull;
mod residual;

pub use call::Called;
pub use inspect::Sought;
pub use pull::Callers;
