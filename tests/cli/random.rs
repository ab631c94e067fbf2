//! Random programs and grammars, held to evaluators that share nothing with the engine.
//!
//! A seed fixes each draw, and a failure prints the text that was run.

mod batch;
mod categorial;
mod clauses;
mod cleanup;
mod control;
mod deep;
mod delays;
mod features;
mod games;
mod generation;
mod grammars;
mod indexes;
mod invariants;
mod joins;
mod lambek;
mod linear;
mod logic;
mod meaning;
mod moded;
mod next_words;
mod normal_form;
mod places;
mod programs;
mod proofs;
mod relations;
mod systems;
mod tuples;
mod views;
mod weights;
mod wellfounded;
