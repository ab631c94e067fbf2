//! Python takes `True` for 1 and `False` for 0, so in NLTK `+F` unifies with `F=1`. Here they clash.

use rustc_hash::FxHashMap;

use super::Rule;
use super::read::{Structure, Value};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Terms};

/// A warning for each feature that is written both ways, with the number of the rule that shows it.
pub fn mixed_features(terms: &Terms, rules: &[&Rule]) -> Vec<(usize, Diagnostic)> {
    // For a feature and a truth value: whether it has been seen as a number, and as a sign.
    let (mut seen, mut warnings) = (FxHashMap::<_, [bool; 2]>::default(), Vec::new());
    for (number, rule) in rules.iter().enumerate() {
        let categories = rule.daughters().chain([&rule.head]);
        let mut todo: Vec<_> = categories.flat_map(features).collect();
        while let Some((name, value)) = todo.pop() {
            let (holds, is_sign) = match value {
                Value::Boolean(holds) => (*holds, true),
                Value::Atomic(it) if matches!(it.as_small_int(), Some(0 | 1)) => {
                    (it.as_small_int() == Some(1), false)
                }
                Value::Structure(inner) => {
                    todo.extend(features(inner));
                    continue;
                }
                Value::Tagged(_, inner) => {
                    todo.push((name, inner));
                    continue;
                }
                _ => continue,
            };
            let ways = seen.entry((name, holds)).or_default();
            if !std::mem::replace(&mut ways[usize::from(is_sign)], true) && *ways == [true; 2] {
                let (name, (sign, digit)) =
                    (terms.name(name), if holds { ('+', 1) } else { ('-', 0) });
                let message =
                    format!("`{sign}{name}` and `{name}={digit}` clash here, and unify in NLTK");
                warnings
                    .push((number, Diagnostic::warning(message).help("write both the same way")));
            }
        }
    }
    warnings
}

fn features(structure: &Structure) -> impl Iterator<Item = (Atom, &Value)> {
    structure.features.iter().map(|(name, value)| (*name, value))
}
