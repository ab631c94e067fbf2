//! What each combinator does to meanings.

use rustc_hash::FxHashMap;

use crate::formats::evaluate::{Endless, evaluate_renaming};
use crate::term::features::{Formula, Range};
use crate::term::{Atom, Cell, Terms};

/// The reduced meaning of `a(F, G)`, `b(F, G)`, `s(F, G)` or `t(G)`: application, composition,
/// substitution or type raising. A part with no meaning, `[]`, leaves the whole with none.
pub fn combine_meanings(terms: &mut Terms, step: Cell) -> Result<Cell, Endless> {
    let Some((combinator, parts)) = terms.as_compound(step) else { return Ok(Cell::NIL) };
    let (combinator, parts) = (terms.name(combinator.name()).to_owned(), parts.to_vec());
    if parts.iter().any(|&part| terms.deref(part) == Cell::NIL) {
        return Ok(Cell::NIL);
    }
    let apply = |terms: &mut Terms, f, x| terms.compound(Atom::APPLICATION, &[f, x]);
    let x = terms.compound(Atom::BOUND, &[Cell::count(0)]);
    let meaning = match (combinator.as_str(), &parts[..]) {
        ("a", &[f, g]) => apply(terms, f, g),
        ("b", &[f, g]) => {
            let gx = apply(terms, g, x);
            let scope = apply(terms, f, gx);
            lambda(terms, range_of_argument(terms, g), scope)
        }
        ("s", &[f, g]) => {
            let (fx, gx) = (apply(terms, f, x), apply(terms, g, x));
            let scope = apply(terms, fx, gx);
            lambda(terms, range_of_argument(terms, f), scope)
        }
        ("t", &[g]) => {
            let scope = apply(terms, x, g);
            lambda(terms, Range::Functions, scope)
        }
        _ => return Ok(Cell::NIL),
    };
    let mut used = FxHashMap::default();
    evaluate_renaming(terms, meaning, |terms, name| standard_name(terms, name, &mut used))
}

fn lambda(terms: &mut Terms, range: Range, scope: Cell) -> Cell {
    let args = [terms.atom("\\"), terms.atom(range.stem()), scope];
    terms.compound(Atom::BINDER, &args)
}

fn range_of_argument(terms: &Terms, function: Cell) -> Range {
    let Some(Formula::Binder { name, .. }) = terms.as_formula(function) else {
        return Range::Individuals;
    };
    terms.as_atom(name).and_then(|name| Range::of(terms.name(name))).unwrap_or(Range::Individuals)
}

/// NLTK names the binders of a result afresh, from left to right: `x y z x1 …`, `P Q R P1 …`.
/// So derivations that mean the same also share a table's solution.
fn standard_name(terms: &mut Terms, name: Cell, used: &mut FxHashMap<String, usize>) -> Cell {
    let letter = terms.as_atom(name).and_then(|name| terms.name(name).get(..1)).unwrap_or("x");
    let pool = match letter {
        "x" | "y" | "z" | "w" => "xyz",
        "P" | "Q" | "R" => "PQR",
        "F" | "G" | "H" => "FG",
        other => other,
    };
    let count = used.entry(pool.to_owned()).or_default();
    let (round, letter) = (*count / pool.len(), &pool[*count % pool.len()..][..1]);
    *count += 1;
    let name = if round == 0 { letter.to_owned() } else { format!("{letter}{round}") };
    terms.atom(&name)
}
