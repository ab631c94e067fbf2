//! Views of the deducer's record of a derivation.

mod antecedents;
mod compare;
mod explorer;
mod outline;
mod stepper;
mod why;
mod why_not;

pub use compare::Run;
pub use explorer::Page;
pub use stepper::{Line, Stepper};
pub use why::Proofs;
pub use why_not::Verdict;
