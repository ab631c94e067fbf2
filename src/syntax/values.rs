//! Owned terms as text. They have no engine, so they are written with the standard operators.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Ops, WriteOptions, variable_name, write_term};
use crate::term::{Import, Shape, Terms, Value};

/// A term with more symbols than this is shown by its name alone.
const MOST_SHOWN: u64 = 1 << 26;

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match ((self.size() <= MOST_SHOWN).then(|| text(self)).flatten(), self.shape()) {
            (Some(text), _) => f.write_str(&text),
            (None, Shape::Compound(name, _)) => write!(f, "{}(...)", Value::atom(name)),
            (None, Shape::List(_)) => f.write_str("[...]"),
            (None, _) => f.write_str("..."),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn text(value: &Value) -> Option<String> {
    let (mut terms, mut import) = (Terms::default(), Import::default());
    let ops = Ops::standard(&mut terms.symbols);
    let term = import.cell(&mut terms, value);
    // A variable with no name, or with one that is taken, gets the next free one of `_A`, `_B`, …
    let (mut taken, mut names) = (FxHashSet::default(), FxHashMap::default());
    let mut spare = (0..).map(|number| format!("_{}", variable_name(number)));
    for (var, cell) in import.into_variables() {
        let mut choices = var.name().map(String::from).into_iter().chain(&mut spare);
        names.insert(cell, choices.find(|name| taken.insert(name.clone()))?);
    }
    let options = WriteOptions { quoted: true, names: Some(&names), ..WriteOptions::default() };
    write_term(&terms, &ops, term, &options).ok()
}
