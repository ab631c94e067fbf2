//! Tests that drive the `earlog` binary as a user would. They form one crate, to link once.

mod advice;
mod attributes;
mod automatic;
mod bad_input;
#[cfg(unix)]
mod browser;
mod builtins;
mod cases;
mod categorial;
mod check;
mod compare;
mod conformance;
mod control;
mod corpus;
mod cost;
mod counting;
mod deduced_constraints;
mod delays;
mod delphin;
mod docs;
#[cfg(unix)]
mod explorer;
mod files;
mod finite_domains;
mod flaws;
mod formats;
mod generate;
mod growth;
mod help;
mod hosts;
mod indexes;
#[cfg(unix)]
mod input;
mod inspection;
mod install;
mod large_grammars;
mod libraries;
mod limits;
mod linear;
mod links;
mod loading;
mod loop_check;
mod matrices;
mod memory;
mod mrs;
#[cfg(unix)]
mod nested;
mod offline;
mod papers;
mod pictures;
#[cfg(unix)]
mod pipes;
#[cfg(unix)]
mod playground;
mod random;
mod reading;
mod repl;
mod rules;
mod runaways;
#[cfg(unix)]
mod saving;
mod scripts;
mod stepper;
#[cfg(unix)]
mod suites;
mod support;
mod systems;
mod tabled_constraints;
mod tabling;
#[cfg(unix)]
mod terminal;
mod training;
mod trees;
mod tutorial;
mod typed_structures;
mod unit_tests;
mod weights;
mod why;
mod why_not;
mod words;
mod workloads;
