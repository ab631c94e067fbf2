//! The variables of a clause, by their names.

use rustc_hash::FxHashMap;

use super::Span;
use crate::term::{Atom, Cell, Terms};

/// A named variable of a clause.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Atom,
    pub cell: Cell,
    pub occurrences: usize,
    /// The first occurrence.
    pub span: Span,
}

/// The variables of the clause being read.
#[derive(Default)]
pub(super) struct Scope {
    variables: Vec<Variable>,
    places: FxHashMap<Atom, usize>,
}

impl Scope {
    /// The variable for one more occurrence of `name`.
    pub fn variable(&mut self, terms: &mut Terms, name: &str, span: Span) -> Cell {
        if name == "_" {
            return terms.new_var();
        }
        let name = terms.symbols.intern(name);
        let place = *self.places.entry(name).or_insert_with(|| {
            self.variables.push(Variable { name, cell: terms.new_var(), occurrences: 0, span });
            self.variables.len() - 1
        });
        self.variables[place].occurrences += 1;
        self.variables[place].cell
    }

    pub fn finish(&mut self) -> Vec<Variable> {
        // Clearing costs the capacity, so one huge clause must not slow all those after it.
        const SPARE: usize = 64;
        self.places.clear();
        self.places.shrink_to(SPARE);
        std::mem::take(&mut self.variables)
    }
}
