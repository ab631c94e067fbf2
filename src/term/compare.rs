//! The standard order of terms: variables, numbers, strings, atoms, then compounds.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::unify::FORGETFUL_STEPS;
use super::{Atom, Cell, Cyclic, Number, Terms, View};

impl Terms {
    #[inline]
    pub fn compare(&self, a: Cell, b: Cell) -> Result<Ordering, Cyclic> {
        let (a, b) = (self.deref(a), self.deref(b));
        match (a.as_small_int(), b.as_small_int()) {
            (Some(a), Some(b)) => Ok(a.cmp(&b)),
            _ => self.compare_terms(a, b),
        }
    }

    fn compare_terms(&self, left: Cell, right: Cell) -> Result<Ordering, Cyclic> {
        // For each pair of compounds that is open, the arguments that are left.
        let mut open = SmallVec::<[(&[Cell], &[Cell]); 8]>::new();
        let (mut steps, mut seen) = (0, None::<FxHashSet<_>>);
        let (mut a, mut b) = (left, right);
        loop {
            let order = match (self.as_compound(a), self.as_compound(b)) {
                _ if a == b => Ordering::Equal,
                (Some((f, xs)), Some((g, ys))) if f == g => {
                    steps += 1;
                    // A pair met twice is either shared, and so equal, or on a cycle.
                    let mut is_new = || seen.get_or_insert_default().insert((a, b));
                    if !xs.is_empty() && (steps < FORGETFUL_STEPS || is_new()) {
                        self.add_effort(xs.len());
                        open.push((xs, ys));
                    }
                    Ordering::Equal
                }
                _ => self.compare_tops(a, b),
            };
            if order.is_ne() {
                return Ok(order);
            }
            let Some(([x, xs @ ..], [y, ys @ ..])) = open.pop() else { break };
            if !xs.is_empty() {
                open.push((xs, ys));
            }
            (a, b) = (self.deref(*x), self.deref(*y));
        }
        if steps >= FORGETFUL_STEPS && self.is_cyclic(left) {
            Err(Cyclic)
        } else {
            Ok(Ordering::Equal)
        }
    }

    /// Compares two dereferenced terms, without looking at any arguments.
    #[inline(always)]
    fn compare_tops(&self, a: Cell, b: Cell) -> Ordering {
        if let Some((a, b)) = a.as_small_int().zip(b.as_small_int()) {
            return a.cmp(&b);
        } else if let Some((a, b)) = a.as_atom().zip(b.as_atom()) {
            return self.compare_atoms(a, b);
        }
        if a.is_var() || b.is_var() {
            // Variables come first, by age.
            let rank = |term: Cell| (!term.is_var(), term.payload());
            return rank(a).cmp(&rank(b));
        }
        match (self.view(a), self.view(b)) {
            (View::Number(a), View::Number(b)) => compare_numbers(&a, &b),
            (View::String(a), View::String(b)) => a.cmp(&b),
            (View::Compound(f, _), View::Compound(g, _)) => {
                f.arity().cmp(&g.arity()).then_with(|| self.compare_atoms(f.name(), g.name()))
            }
            (a, b) => rank(&a).cmp(&rank(&b)),
        }
    }

    fn compare_atoms(&self, a: Atom, b: Atom) -> Ordering {
        // The reserved `[]` comes before every ordinary atom.
        let key = |atom| (atom != Atom::NIL, self.name(atom));
        key(a).cmp(&key(b))
    }
}

fn rank(view: &View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Number(_) => 1,
        View::String(_) => 2,
        View::Atom(_) => 3,
        View::Compound(..) => 4,
    }
}

/// By value, with NaN first, and a float before the exact number that it equals.
fn compare_numbers(a: &Number, b: &Number) -> Ordering {
    let is_nan = |n: &Number| matches!(n, Number::Float(x) if x.is_nan());
    let by_value = a.compare(b).unwrap_or_else(|| is_nan(b).cmp(&is_nan(a)));
    by_value.then_with(|| match (a, b) {
        (Number::Float(a), Number::Float(b)) => a.total_cmp(b),
        (Number::Float(_), _) => Ordering::Less,
        (_, Number::Float(_)) => Ordering::Greater,
        _ => Ordering::Equal,
    })
}
