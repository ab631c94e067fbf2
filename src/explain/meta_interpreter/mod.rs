//! A meta-interpreter for what the machine does within one of the deducer's single steps.
//!
//! The deducer hands over whatever has a cut, an effect or a dynamic clause, and compiled code
//! leaves no trace of how it succeeded. So while a proof or a failure is being explained, such a
//! goal is run much as by the textbook's
//!
//! ```prolog
//! solve(Goal, proof(Goal, Proofs)) :- clause(Goal, Body), solve_body(Body, Proofs).
//! ```
//!
//! Departure: the textbook interprets the control constructs too, and so has trouble with cut. We
//! wrap each literal of a body in `'$step'/2`, and give the body back to the machine. Its cuts,
//! choice points, tables and delays are then the real ones, and each literal leaves a **visit**.
//! Nothing is compiled differently, so this costs nothing at other times.
//!
//! | File | Job |
//! |---|---|
//! | `visit` | The terms that make up a proof |
//! | `steps` | Calling a literal, and leaving it |
//! | `clauses` | Resolving a literal with the program |
//! | `closures` | The user's goals inside a call to the library |
//! | `lemmas` | For a proof: the first proof of each solution of the machine's tables |
//! | `attempts` | For a failure: the calls that were made, and which of them succeeded |
//! | `structures` | For a failure: the typed structures that did not unify |
//! | `last_calls` | Keeping a search for a failure linear on right recursion |
//!
//! Invariant: visits are terms on the heap. So backtracking takes back those that failed, and a
//! consumer that is stored and resumed carries its own.

mod attempts;
mod clauses;
mod closures;
mod last_calls;
mod lemmas;
mod steps;
mod structures;
mod visit;

pub use attempts::{Attempts, note_call, note_clause, note_exit, note_mismatches, opening_words};
pub use clauses::{Rule, load_rule, resolve_visit, rules_for, watched_condition};
pub use last_calls::exit_frames;
pub use lemmas::{note_residue, proof_of_lemma};
pub use steps::{BUILTINS, ground_in_table, resolve_key, watched_waking};
pub use visit::{CallId, Context, Grounds, QUERY, Visit, origin_of, site};

use crate::machine::Machine;
use crate::program::Origin;
use crate::term::Functor;

/// It is one of the machine's parts, and is empty unless calls are being followed.
#[derive(Default)]
struct State {
    lemmas: lemmas::Lemmas,
    /// Set if a failure is being explained. No proof is then kept.
    attempts: Option<Attempts>,
    /// The clause whose literal was called last.
    latest: Option<Origin>,
}

/// Starts to follow calls: to note them in `attempts` if there are any, and else to keep proofs.
pub fn start_following(m: &mut Machine, attempts: Option<Attempts>) {
    *m.parts.get_mut() = State { attempts, ..State::default() };
    m.observation.follows_calls = true;
}

/// Forgets any proofs, and returns any attempts.
pub fn stop_following(m: &mut Machine) -> Option<Attempts> {
    m.observation.follows_calls = false;
    note_mismatches(m, None);
    structures::Mismatches::stop(&mut m.terms);
    std::mem::take(m.parts.get_mut::<State>()).attempts
}

/// The attempts so far, if a failure is being explained.
pub fn attempts_of(m: &mut Machine) -> Option<&mut Attempts> {
    m.parts.get_mut::<State>().attempts.as_mut()
}

/// The same, for reading.
pub fn attempts_so_far(m: &Machine) -> Option<&Attempts> {
    m.parts.get::<State>()?.attempts.as_ref()
}

/// The clause whose literal was called last.
pub fn latest_clause(m: &Machine) -> Option<Origin> {
    m.parts.get::<State>()?.latest
}

fn keeps_proofs(m: &Machine) -> bool {
    m.is_observed() && attempts_so_far(m).is_none()
}

/// Whether a functor has one of some `names`, which are separated by spaces.
fn is_among(m: &Machine, functor: Functor, names: &str) -> bool {
    names.split(' ').any(|name| name == m.terms.name(functor.name()))
}
