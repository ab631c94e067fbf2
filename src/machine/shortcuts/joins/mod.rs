//! Running the end of a clause on many ground tuples at once.
//!
//! In `path(X,Y) :- path(X,Z), edge(Z,Y), X \== Y`, each solution of `path` is ground, and all that
//! is left to do with it is to look up facts, test, and enter the result in a table. Nothing need
//! be bound, so nothing has to be undone. That is the innermost loop of any Datalog program.
//!
//! So the solutions are taken a **batch** at a time, with a column of values for each variable, and
//! each literal is one tight loop over the batch, as in a column store (Boncz et al. 2005). The
//! results come in the order that backtracking would give them. So they may go to a `findall/3` or a
//! count as well as to a table. Inside a table, ground facts may take the place of the solutions.
//!
//! | File | Job |
//! |---|---|
//! | `rests` | What a clause has left to do after a call, if a join can do it |
//! | `plan` | The stages of one join, given what its caller has bound |
//! | `batch` | The columns, and the loop for each kind of stage |
//! | `matches` | The facts that have been looked up, laid out flat |
//! | `run` | Taking batches from a table or from facts, and handing on the results |
//! | `unions` | A further shortcut, for solutions that are passed on as they are |
//!
//! Invariant: a batch has no effect until its last stage is done. So one that grows too large, or
//! meets a float or an error, is just dropped. The machine takes that tuple in the ordinary way.

mod batch;
mod matches;
mod plan;
mod rests;
mod run;
mod unions;

pub use rests::Sites;
pub use run::Joins;
pub use unions::Words;
