//! Charging the work on large terms to the limit on steps.
//!
//! One step may copy, compare or write a term of any size, so a count of steps alone bounds
//! neither time nor memory. A run therefore has a second allowance, of **effort**: the cells that
//! it visits and stores. Ordinary steps take far less than their share, and never notice it.

use crate::term::Terms;

/// The effort that each step of the limit allows.
const CELLS_A_STEP: u64 = 256;
/// The effort that any run may take, however low its limit.
const FREE_CELLS: u64 = 1 << 24;
/// A run may also have to analyse and compile the program, which takes some passes over it.
const FREE_PASSES: u64 = 8;

/// The effort of one run.
#[derive(Clone, Copy, Default)]
pub struct Meter {
    /// The reading of [`Terms::effort`] up to which nothing is charged.
    free_until: u64,
}

impl Meter {
    pub fn start(terms: &Terms) -> Meter {
        Meter { free_until: terms.effort() + FREE_CELLS + FREE_PASSES * terms.store.len() as u64 }
    }

    /// The steps that the effort so far is worth.
    pub fn steps(self, terms: &Terms) -> u64 {
        terms.effort().saturating_sub(self.free_until) / CELLS_A_STEP
    }

    /// The effort that is left, under a limit of `most` steps.
    pub fn cells_left(self, terms: &Terms, most: Option<u64>) -> u64 {
        let allowed = most.map_or(u64::MAX, |most| most.saturating_mul(CELLS_A_STEP));
        allowed.saturating_add(self.free_until).saturating_sub(terms.effort())
    }

    /// Leaves some effort uncharged.
    pub fn waive(&mut self, cells: usize) {
        self.free_until += cells as u64;
    }
}
