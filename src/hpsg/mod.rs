//! DELPH-IN grammars: HPSG in TDL, as ACE and the LKB run it (Copestake 2002).
//!
//! Each phrasal rule becomes a clause of a tabled predicate, whose literals unify typed feature structures.
//! `parser.pl` has the other clauses, and is the place to start. Parsing has two passes, as in Oepen
//! and Carroll (2000). The first finds **signs**, abstracted by the grammar's restrictor so that many
//! derivations share one. The second builds again, whole, those that span the sentence.
//!
//! | File | Job |
//! |---|---|
//! | `config`, `load`, `irregular`, `grammar` | From files to rules, entries and roots |
//! | `repp`, `perl` | From a sentence to tokens |
//! | `spelling`, `tokens` | From a token to stems, and the rules that may lead back to it |
//! | `clauses`, `builtins`, `state` | The grammar as a program |
//! | `rules` | Unifying daughters with a rule |
//! | `signs`, `quick_check` | The first pass |
//! | `readings` | The second pass |
//! | `mrs`, `vpm` | A reading's meaning |
//! | `chart`, `repairs`, `lint` | What `trace`, `why-not` and `check` need |
//!
//! Invariants:
//! - A derivation has one sign, so unpacking meets it once.
//! - A sign subsumes the whole structure of each of its derivations, so the first pass loses none.
//!
//! Departure: signs are packed if they are equal, and not if one subsumes the other.

mod builtins;
mod chart;
mod clauses;
mod config;
mod grammar;
mod irregular;
mod lint;
mod load;
mod mrs;
mod perl;
mod quick_check;
mod readings;
mod repairs;
mod repp;
mod rules;
mod signs;
mod spelling;
mod state;
mod tokens;
mod vpm;

pub use chart::{Chart, Edge, Sentence};
pub use clauses::{MODULE, install, label, start_symbol};
pub use config::is_configuration;
pub use grammar::{Grammar, Kind};
pub use lint::useless_instances;
pub use load::load;
pub use mrs::Semantics;
pub use repairs::{Mismatch, Repairs, mismatch};
pub use rules::is_root;
pub use spelling::folded;
pub use state::Hpsg;
#[cfg(test)]
pub use vpm::Vpm;
