//! Views of the deducer's record of a derivation.

mod antecedents;
mod compare;
pub mod explanation;
mod explorer;
pub mod failure;
pub mod flaws;
pub mod growth;
mod outline;
pub mod sketch;
mod stepper;
mod why;
mod why_not;
pub mod witness;

pub use compare::Run;
pub use explanation::Cause;
pub use explanation::Citation;
pub use explanation::Clash;
pub use explanation::Delay;
pub use explanation::FailedCall;
pub use explanation::Failure;
pub use explanation::Proof;
pub use explanation::ProofStep;
pub use explanation::Reason;
pub use explanation::Stall;
pub use explorer::Page;
pub use flaws::Category;
pub use flaws::Outline;
pub use flaws::Symbol;
pub use flaws::empty_terminals;
pub use stepper::{Line, Stepper};
pub use why::Proofs;
pub use why_not::Verdict;
pub use witness::Attempts;
pub use witness::Witness;
