//! The variables of owned terms.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// A variable in a [`Value`](super::Value). It is equal to its clones, and to no other variable,
/// even one with the same name.
#[derive(Clone, Debug, Default)]
pub struct Var(Arc<Option<Box<str>>>);

impl Var {
    /// A new variable with no name.
    pub fn new() -> Var {
        Var::default()
    }

    /// A new variable, which is displayed as `name` and has that name in a query's solutions.
    pub fn named(name: &str) -> Var {
        Var(Arc::new(Some(name.into())))
    }

    /// The name that it was given, if any.
    pub fn name(&self) -> Option<&str> {
        self.0.as_deref()
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Var {}

impl Hash for Var {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}
