//! Earley deduction and tabled constraint logic programming.
//!
//! An [`Engine`] loads Prolog programs and grammars, answers queries and parses sentences.
//! Left recursion needs no declaration:
//!
//! ```
//! let mut engine = earlog::Engine::new();
//! engine.load_text("sums.pl", "e --> e, [+], e.  e --> [n].")?;
//!
//! let parse = engine.parser(None)?.parse("n + n + n + n")?;
//! assert_eq!(parse.count.to_string(), "5");
//!
//! let mut rests = Vec::new();
//! for answer in engine.query("phrase(e, [n,+,n], Rest)")? {
//!     rests.push(answer?.to_string());
//! }
//! rests.sort();
//! assert_eq!(rests, ["Rest = [+,n]", "Rest = []"]);
//! # Ok::<(), earlog::Error>(())
//! ```
//!
//! The procedures are those of Pereira & Warren, *Parsing as Deduction* (1983), and Johnson &
//! Dörre, *Memoization of Coroutined Constraints* (1995). `docs/architecture.md` maps the code.

mod api;
mod engine;
mod explain;
mod forest;
mod formats;
#[cfg(test)]
mod fuzz;
mod program;
mod syntax;
mod term;
mod tree;

pub use api::{
    Answer, Answers, CycleStep, Derived, Engine, Error, Parsability, Parse, Parser, Query, Report,
    Sentences, Tabled, Trace, Trees,
};
pub use engine::{
    AbstractionRule, Cause, Citation, Clash, ControlRule, Delay, Dialect, FailedCall, Failure,
    Inference, Limit, Limits, Literal, Proof, ProofStep, Reason, SelectionRule, Stall, Stats, Tag,
    Term,
};
pub use explain::{Line, Page, Proofs, Run, Stepper, Verdict};
pub use forest::{Constituent, Count, Probability};
pub use program::{Abstraction, Agenda, Blocking, Options, Strategy, Tabling};
pub use syntax::Diagnostic;
pub use tree::{Picture, Tree, Visit};
