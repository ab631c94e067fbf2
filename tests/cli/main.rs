//! Tests that drive the `earlog` binary as a user would. They form one crate, to link once.

mod bad_input;
mod builtins;
mod cases;
mod check;
mod counting;
mod docs;
mod large_grammars;
mod libraries;
mod loading;
mod random;
mod support;
mod workloads;
