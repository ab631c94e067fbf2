//! Rules that may come to the same thing.
//!
//! Over a plural noun, `NP[NUM=?n] -> N[NUM=?n]` and `NP[NUM=pl] -> N[NUM=pl]` are one rule, and
//! NLTK finds one tree. Two rules are **rivals** if they differ only where one has a variable.
//! The later one then checks that it does not repeat the earlier.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::Rule;
use super::read::{Kind, Structure, Value};
use crate::formats::productions::Symbol;

/// For each rule, the numbers of its earlier rivals.
pub fn rivals(rules: &[&Rule]) -> Vec<Vec<usize>> {
    let mut alike = FxHashMap::<u64, Vec<usize>>::default();
    let earlier_rivals = |(number, &rule): (usize, &&Rule)| {
        // Only a daughter can bind a variable.
        if rule.daughters().next().is_none() {
            return Vec::new();
        }
        let earlier = alike.entry(outline(rule)).or_default();
        let rivals =
            earlier.iter().copied().filter(|&other| are_rivals(rules[other], rule)).collect();
        earlier.push(number);
        rivals
    };
    rules.iter().enumerate().map(earlier_rivals).collect()
}

/// A hash that rivals share.
fn outline(rule: &Rule) -> u64 {
    let mut hasher = FxHasher::default();
    for category in rule.daughters().chain([&rule.head]) {
        (if let Kind::Name(name) = category.kind { Some(name) } else { None }).hash(&mut hasher);
        category.features.iter().for_each(|(name, _)| name.hash(&mut hasher));
    }
    for symbol in &rule.body {
        (if let Symbol::Word(word) = symbol { Some(word) } else { None }).hash(&mut hasher);
    }
    hasher.finish()
}

fn are_rivals(a: &Rule, b: &Rule) -> bool {
    let may_agree = |pair: (&Symbol<Structure>, &Symbol<Structure>)| match pair {
        (Symbol::Category(a), Symbol::Category(b)) => structures_may_agree(a, b),
        (a, b) => a == b,
    };
    a.body.len() == b.body.len()
        && structures_may_agree(&a.head, &b.head)
        && a.body.iter().zip(&b.body).all(may_agree)
}

fn structures_may_agree(a: &Structure, b: &Structure) -> bool {
    let is_open = |kind| matches!(kind, Kind::Variable(_));
    (a.kind == b.kind || is_open(a.kind) || is_open(b.kind))
        && a.features.len() == b.features.len()
        && a.features.iter().zip(&b.features).all(|(a, b)| a.0 == b.0 && may_agree(&a.1, &b.1))
}

fn may_agree(a: &Value, b: &Value) -> bool {
    let is_open = |value: &Value| match value {
        Value::Formula(formula) => formula.slots().next().is_some(),
        _ => matches!(
            value,
            Value::Variable(_) | Value::Tagged(..) | Value::List(_) | Value::Collection(..)
        ),
    };
    match (a, b) {
        (Value::Structure(a), Value::Structure(b)) => structures_may_agree(a, b),
        _ => a == b || is_open(a) || is_open(b),
    }
}
