//! Earley deduction and tabled constraint logic programming.

mod syntax;
mod term;
