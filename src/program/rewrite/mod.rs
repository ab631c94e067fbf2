//! The shortcuts that work by rewriting clauses.
//!
//! | File | Rewrites | So that |
//! |---|---|---|
//! | `prefixes` | Rules that begin alike, into one | A table has one consumer for them all |
//! | `deferral` | A rule's structures, into equations that come later | More rules begin alike |
//! | `classes` | Entries that differ only in their word, into one | Generation picks words last |
//! | `tallies` | `findall/3` and `length/2`, into a count | No list is made only to be measured |
//!
//! Invariant: the user's clauses are never lost. The first two rewrites add **hidden** predicates,
//! which no name reaches, the third hands back what it replaced, and the last changes only what is
//! compiled.

mod classes;
mod deferral;
mod prefixes;
mod tallies;

pub use classes::{Lexicon, words_of_class};
pub(super) use prefixes::HiddenClauses;
