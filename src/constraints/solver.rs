//! What a constraint solver must do.

use crate::term::{Cell, Formal, Functor, Terms};

/// A constraint language. A solver is only code: what it has been told is on the heap of `terms`,
/// in the attributes of variables and under its root.
pub trait Solver {
    /// The functor of the attributes that it puts on variables. No other solver uses it.
    fn attribute(&self) -> Functor;

    /// The address of the heap cell that leads to its constraints, and is `[]` if it has none.
    fn root(&self) -> usize;

    /// What a library predicate is to this solver, if it is one of its constraints.
    fn form(&self, name: &str, arity: usize) -> Option<Form>;

    /// Adds the constraint `goal`, whose fate hangs on the variables of the term `on`. False if
    /// the store is now inconsistent.
    fn tell(&self, terms: &mut Terms, goal: Cell, on: Cell) -> Result<bool, Formal>;

    /// A variable that had this `attribute` has been bound to `value`, which may be another
    /// variable with attributes. False if the store is now inconsistent. A solver cannot run
    /// Prolog, so it adds to `calls` any goals that must be called next.
    fn bound(
        &self,
        terms: &mut Terms,
        attribute: Cell,
        value: Cell,
        calls: &mut Vec<Cell>,
    ) -> Result<bool, Formal>;

    /// Adds to `goals` all that it knows of the variables of the term `onto`, or of every variable
    /// if there is no such term. Calling those goals must say the same again.
    fn project(&self, terms: &mut Terms, onto: Option<Cell>, goals: &mut Vec<Cell>);

    /// Whether `goal` holds, however its variables come to be bound, given what this solver has
    /// been told. `false` is always safe.
    fn entails(&self, terms: &mut Terms, goal: Cell) -> bool;
}

/// The two kinds of constraint that a driver must tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It relates its arguments, and calls nothing, as `dif(X, Y)` does.
    Relation,
    /// It waits, and then calls its last argument, as `freeze(X, Goal)` does.
    Guard,
}
