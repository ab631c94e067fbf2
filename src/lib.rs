//! Earley deduction and tabled constraint logic programming.

mod term;
