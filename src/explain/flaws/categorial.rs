//! A CCG lexicon as rules for its basic categories: `sees => (S\NP)/NP` is `S -> NP NP`.
//!
//! An argument that is itself a function has a gap, which no word need fill. So in
//! `who => (N\N)/(S/NP)` the inner `NP` counts as one more rule, `NP ->`.

use super::{Outline, Symbol};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Functor, Terms};

/// The name of the basic category that a category yields in the end, unless that is `var`, and the
/// arguments that it takes first.
pub fn split(terms: &Terms, mut category: Cell) -> (Option<Atom>, Vec<Cell>) {
    let mut arguments = Vec::new();
    let function = |it| terms.args_of(it, Atom::FORWARD).or(terms.args_of(it, Atom::BACKWARD));
    while let Some([result, _, argument]) = function(category) {
        arguments.push(argument);
        category = result;
    }
    (terms.args_of(category, Atom::BASIC).and_then(|[name, _]| terms.as_atom(name)), arguments)
}

impl Outline {
    pub(super) fn add_lexicon(&mut self, m: &mut Machine) {
        let entry = Functor::new(m.terms.symbols.intern("entry"), 3);
        let Some(entries) = m.program.lookup(Atom::USER, entry) else { return };
        if let Some(name) = m
            .program
            .start_symbol
            .and_then(|it| split(&m.terms, *m.terms.as_compound(it)?.1.first()?).0)
        {
            self.category(Symbol::Basic(name));
        }
        for clause in m.program[entries].clauses().iter().map(|&id| m.program[id]) {
            let mut todo = vec![(m.terms.arg(clause.head, 1), true)];
            while let Some((category, is_word)) = todo.pop() {
                let (result, arguments) = split(&m.terms, category);
                let arguments: Vec<_> =
                    arguments.into_iter().map(|it| split(&m.terms, it)).collect();
                let names: Option<Vec<Atom>> = arguments.iter().map(|it| it.0).collect();
                let (Some(result), Some(names)) = (result, names) else {
                    // A conjunction gives what it takes. Any other `var` could be anything.
                    let is_var = |it: &(Option<Atom>, Vec<Cell>)| it.0.is_none() && it.1.is_empty();
                    if result.is_none() && !arguments.is_empty() && arguments.iter().all(is_var) {
                        continue;
                    }
                    return *self = Outline::default();
                };
                let head = self.category(Symbol::Basic(result));
                let defined = &mut self.nodes[head].defined;
                *defined = defined.or(clause.origin.filter(|_| is_word));
                let body = names
                    .into_iter()
                    .map(|it| self.add_call(head, Symbol::Basic(it), clause.origin))
                    .collect();
                self.rules.push((head, body));
                todo.extend(arguments.into_iter().flat_map(|it| it.1).map(|gap| (gap, false)));
            }
        }
        let mut has_rule = vec![false; self.len()];
        self.rules.iter().for_each(|&(head, _)| has_rule[head] = true);
        for category in (0..has_rule.len()).filter(|&it| !has_rule[it]) {
            self.nodes[category].is_missing = true;
            self.rules.push((category, Vec::new()));
        }
    }
}
