//! What a deduction tells whoever is explaining it.
//!
//! The chart keeps the derived clauses, and not how they were derived. A proof needs that too, so
//! an **observer** is told of each clause as it comes, and keeps what it wants. A step that the
//! machine takes has no derived clauses inside it. There the observer supplies the goal to run,
//! and may have that goal collect **evidence** of what it did.
//!
//! Invariant: an observed deduction stores each clause whole, and has the machine find one
//! solution at a time.

use std::any::Any;

use super::chart::{Chart, Draft, ItemId};
use super::literal::Facts;
use crate::machine::{Machine, Stop};
use crate::term::Cell;

pub trait Observer: Any + Send {
    /// `draft` has become the item `id`, with this `body`. Without a body, `id` has blocked it.
    fn derived(
        &mut self,
        m: &mut Machine,
        chart: &Chart,
        draft: &Draft,
        id: ItemId,
        body: Option<&[Facts]>,
    );

    /// Whether the machine should take the literal at `place` as one step, though it has clauses.
    fn prefers_machine(&self, m: &mut Machine, body: &[Facts], place: usize) -> bool;

    /// The working goal that the machine is to run for `step`, and a term for its evidence.
    fn watch(&self, m: &mut Machine, step: MachineStep) -> [Cell; 2];

    /// That goal has a solution, which puts `residue` and `new` in place of the literal. The
    /// stored term that is returned becomes the [`Draft::outcome`] of the derived clause.
    fn outcome(
        &self,
        m: &mut Machine,
        evidence: Cell,
        residue: &[Cell],
        new: &[Cell],
    ) -> Result<Cell, Stop>;
}

/// A step that the machine is about to take on an item. The terms are working ones.
pub struct MachineStep<'a> {
    pub item: ItemId,
    /// The literals that it uses up, and their places in the body. The selected one is last. The
    /// others are delayed, and go to the machine first, so that it can wake them.
    pub literals: &'a [Cell],
    pub places: &'a [usize],
    /// If the literal is a control construct, the variable for what is left of it to prove.
    pub unfolded: Option<Cell>,
    /// The goal that would be run if nobody were observing.
    pub goal: Cell,
    /// The goals that it runs first, one for each sleeper. The observer may change them.
    pub before: &'a mut [Cell],
}
