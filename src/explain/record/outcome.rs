//! What the record keeps of a step that the machine took.

use crate::term::{Cell, Terms};

/// What one of the machine's steps did. It is kept as one stored term.
pub struct Outcome {
    /// The places of the literals that it took, and their instances. The selected one is last.
    pub places: Vec<usize>,
    pub goals: Vec<Cell>,
    /// What the meta-interpreter saw.
    pub visits: Vec<Cell>,
    /// The literals that it put in their place.
    pub residue: Vec<Cell>,
    pub new: Vec<Cell>,
    /// The words read by then.
    pub reached: usize,
}

impl Outcome {
    pub fn load(terms: &mut Terms, stored: Cell) -> Outcome {
        let outcome = terms.load(stored, &mut Vec::new());
        let parts = terms.list_items(outcome).0;
        let list = |part: usize| terms.list_items(parts[part]).0;
        Outcome {
            residue: list(0),
            new: list(1),
            reached: parts[2].address(),
            places: list(3).into_iter().map(Cell::address).collect(),
            goals: list(4),
            visits: list(5),
        }
    }
}
