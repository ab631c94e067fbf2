//! Answers as owned terms.

use std::sync::Arc;

use crate::deducer::Found;
use crate::machine::{Machine, Purpose, Stop};
use crate::term::{Export, Value, Var};

/// One answer to an [`OpenQuery`](super::OpenQuery), as owned terms.
///
/// A variable of the query that is still unbound stands for itself in them. Any other variable is
/// new, and is shared by the bindings and the constraints of this one solution.
#[derive(Clone, Debug)]
pub struct Solution {
    unknowns: Arc<Unknowns>,
    /// One for each of the unknowns.
    values: Vec<Value>,
    constraints: Vec<Value>,
    undefined: bool,
}

/// The variables of a query. The first `shown` of them are known by their names.
#[derive(Debug)]
pub(super) struct Unknowns {
    pub variables: Vec<Var>,
    pub shown: usize,
}

impl Solution {
    /// Each named variable of the goal with its value, in order of first occurrence. Inputs are
    /// left out, and so are names that begin with `_`.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Value)> {
        let named = &self.unknowns.variables[..self.unknowns.shown];
        named.iter().filter_map(Var::name).zip(&self.values)
    }

    /// The value that [`Solution::bindings`] has for `name`.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.bindings().find(|&(known, _)| known == name).map(|(_, value)| value)
    }

    /// The value of a variable that was in the goal or in an input.
    pub fn value_of(&self, var: &Var) -> Option<&Value> {
        Some(&self.values[self.unknowns.variables.iter().position(|known| known == var)?])
    }

    /// The literals that are still delayed. The solution holds if they do.
    pub fn constraints(&self) -> &[Value] {
        &self.constraints
    }

    /// Whether the well-founded semantics leaves it neither true nor false.
    pub fn is_undefined(&self) -> bool {
        self.undefined
    }

    pub(super) fn read(
        machine: &mut Machine,
        unknowns: &Arc<Unknowns>,
        found: Found,
    ) -> Result<Solution, Stop> {
        let residue = machine.restated(found.residue, Purpose::Show)?;
        let (terms, mut export) = (&mut machine.terms, Export::default());
        let values = terms.list_items(found.values).0;
        // Of variables that have become one, the last stands for them all: `X = Y`.
        for (&value, var) in values.iter().zip(&unknowns.variables) {
            if terms.is_var(value) {
                export.identify(terms.deref(value), var.clone());
            }
        }
        let owned = values.iter().chain(&residue).map(|&term| export.value(terms, term));
        let mut owned: Vec<Value> =
            owned.collect::<Result<_, _>>().map_err(|_| terms.cyclic_error())?;
        let constraints = owned.split_off(values.len());
        let (unknowns, undefined) = (unknowns.clone(), found.undefined);
        Ok(Solution { unknowns, values: owned, constraints, undefined })
    }
}
