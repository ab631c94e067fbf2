//! How many words each nonterminal can span, whatever its arguments and conditions.

use num_integer::gcd;

use super::rules::{Part, Rule};

/// The numbers from `min` to `max` in steps of `step`. They include every length that a phrase
/// has, and perhaps others: `s --> [] ; [a], s, [b]` has 0, 2, 4 and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lengths {
    pub min: usize,
    pub max: usize,
    /// Zero if there is only one.
    pub step: usize,
}

impl Lengths {
    /// More words than any sentence that fits in memory.
    pub const ENDLESS: usize = 1 << 30;
    pub const ANY: Lengths = Lengths { min: 0, max: Lengths::ENDLESS, step: 1 };

    pub(super) fn exactly(length: usize) -> Lengths {
        Lengths { min: length, max: length, step: 0 }
    }
}

/// The lengths of one phrase followed by another. `None` is no length at all.
fn both(first: Option<Lengths>, second: Option<Lengths>) -> Option<Lengths> {
    let (a, b) = first.zip(second)?;
    let sum = |a: usize, b: usize| (a + b).min(Lengths::ENDLESS);
    Some(Lengths { min: sum(a.min, b.min), max: sum(a.max, b.max), step: gcd(a.step, b.step) })
}

fn either(first: Option<Lengths>, second: Option<Lengths>) -> Option<Lengths> {
    let Some((a, b)) = first.zip(second) else { return first.or(second) };
    let step = gcd(gcd(a.step, b.step), a.min.abs_diff(b.min));
    Some(Lengths { min: a.min.min(b.min), max: a.max.max(b.max), step })
}

/// The lengths of each nonterminal, given the rules of each.
pub(super) fn of_nonterminals(grammar: &[Vec<Rule>]) -> Vec<Option<Lengths>> {
    let mut mothers = vec![Vec::new(); grammar.len()];
    for (mother, rules) in grammar.iter().enumerate() {
        for part in rules.iter().flat_map(|rule| &rule.parts) {
            if let Part::Phrase(daughter, _) = *part {
                mothers[daughter].push(mother);
            }
        }
    }
    // The first pass finds the lengths that are possible. The second lowers each `max` from
    // endless, so that it stays so only for a recursion and what calls it.
    let mut known = vec![None; grammar.len()];
    for least_max in [Lengths::ENDLESS, 0] {
        let mut todo: indexmap::IndexSet<usize> = (0..grammar.len()).collect();
        while let Some(next) = todo.pop() {
            let all = grammar[next].iter().map(|rule| from_each_part(rule, &known)[0]);
            let found = all.fold(None, either);
            let found = found.map(|it| Lengths { max: it.max.max(least_max), ..it });
            if std::mem::replace(&mut known[next], found) != found {
                todo.extend(&mothers[next]);
            }
        }
    }
    known
}

/// The lengths of the whole rule, and then of what follows each of its parts.
pub(super) fn from_each_part(rule: &Rule, known: &[Option<Lengths>]) -> Vec<Option<Lengths>> {
    let (mut all, mut branches) = (Vec::new(), Vec::new());
    let mut rest = Some(Lengths::exactly(0));
    for part in rule.parts.iter().rev() {
        all.push(rest);
        match part {
            Part::Words(count, _) => rest = both(Some(Lengths::exactly(*count)), rest),
            Part::Phrase(daughter, _) => rest = both(known[*daughter], rest),
            Part::Fail => rest = None,
            Part::Close => branches.push(rest),
            Part::Else(_) => branches.last_mut().into_iter().for_each(|after| {
                std::mem::swap(after, &mut rest);
            }),
            Part::Open => rest = either(rest, branches.pop().flatten()),
            Part::Goal(_) | Part::Opaque(_) => {}
        }
    }
    all.push(both(Some(Lengths::exactly(rule.opening_words)), rest));
    all.reverse();
    all
}
