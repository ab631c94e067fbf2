//! Charging the work on large terms to the limit on steps.
//!
//! One step may copy, compare or write a term of any size, so a count of steps alone bounds
//! neither time nor memory: `p(X) :- atom_concat(X, X, Y), p(Y)` fills any machine in a hundred
//! steps. A run therefore has a second allowance, of **effort**: the cells that it visits and
//! stores. Ordinary steps take far less than their share, and never notice it.

/// The effort that each step of the limit allows.
const CELLS_A_STEP: u64 = 256;
/// The effort that any run may take, however low its limit.
const FREE_CELLS: u64 = 1 << 24;
/// A run may also have to analyse and compile the program, which takes some passes over it.
const FREE_PASSES: u64 = 8;

/// What an engine has done with terms since it was made, in cells.
#[derive(Clone, Copy)]
pub struct Effort {
    /// All that it has visited.
    pub spent: u64,
    /// What it has in store, which is chiefly its program when a run starts.
    pub stored: u64,
}

/// The effort that one run is not charged for.
#[derive(Clone, Copy, Default)]
pub struct Allowance {
    /// The value of [`Effort::spent`] up to which nothing is charged.
    free_until: u64,
}

impl Allowance {
    pub fn starting_at(effort: Effort) -> Allowance {
        Allowance { free_until: effort.spent + FREE_CELLS + FREE_PASSES * effort.stored }
    }

    /// The steps that the effort so far is worth.
    pub fn steps_charged(self, effort: Effort) -> u64 {
        effort.spent.saturating_sub(self.free_until) / CELLS_A_STEP
    }

    /// The effort that is left, under a limit of `most` steps.
    pub fn cells_left(self, effort: Effort, most: Option<u64>) -> u64 {
        let allowed = most.map_or(u64::MAX, |most| most.saturating_mul(CELLS_A_STEP));
        allowed.saturating_add(self.free_until).saturating_sub(effort.spent)
    }

    pub fn extend(&mut self, cells: usize) {
        self.free_until += cells as u64;
    }
}
