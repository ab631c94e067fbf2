//! Which library predicates are constraints.
//!
//! A constraint is a relation, so it has the same solutions whatever else is known of its
//! variables. Its clauses, which are full of tests, would not show that.

use crate::program::{PredId, Program};
use crate::term::Terms;

/// What a predicate is to the solvers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Dif,
    /// It tells a solver something, or lists the values that are left.
    Constraint,
    /// It depends on what a solver knows so far.
    Reflection,
}

const REFLECTIONS: [&str; 7] = ["entailed", "inf", "sup", "minimize", "maximize", "bb_inf", "dump"];

impl Program {
    /// Whether a predicate belongs to one of the libraries of constraints, such as `clpfd`.
    pub fn is_solvers(&self, terms: &Terms, pred: PredId) -> bool {
        matches!(self.role(terms, pred), Some(Role::Constraint | Role::Reflection))
            && !matches!(terms.name(self[pred].functor.name()), "put_attr" | "$tell_simplifier")
    }

    pub(super) fn role(&self, terms: &Terms, pred: PredId) -> Option<Role> {
        let predicate = &self[pred];
        if !self.is_library(predicate.module) {
            return None;
        }
        match (terms.name(predicate.module), terms.name(predicate.functor.name())) {
            ("$coroutines", "dif") => Some(Role::Dif),
            (_, "put_attr" | "$tell_simplifier") => Some(Role::Reflection),
            (module, _) if !module.starts_with("$clp") => None,
            (_, name) if name.starts_with("fd_") || REFLECTIONS.contains(&name) => {
                Some(Role::Reflection)
            }
            _ => Some(Role::Constraint),
        }
    }
}
