//! Views of the deducer's record of a derivation.

mod stepper;

pub use stepper::{Line, Stepper};
