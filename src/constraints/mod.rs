//! Constraints: what is known of a derivation's variables, besides their bindings.

mod residue;

pub use residue::{Conditional, Residues};
