//! Tests that drive the `earlog` binary as a user would. They form one crate, to link once.

mod bad_input;
mod cases;
mod counting;
mod large_grammars;
mod random;
mod support;
mod workloads;
