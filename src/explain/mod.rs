//! Views of the deducer's record of a derivation.

mod explorer;
mod stepper;

pub use explorer::Page;
pub use stepper::{Line, Stepper};
