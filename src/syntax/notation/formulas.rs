//! Formulas of NLTK's logic. A bound variable keeps its name unless that would capture another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Notation, Part};
use crate::term::Cell;
use crate::term::features::{Formula, Range};

#[derive(Default)]
pub struct Variables {
    /// The names given to the open binders, outermost first.
    bound: Vec<String>,
    /// Those given to free variables, by their identities.
    free: FxHashMap<Cell, String>,
    /// The names of the free variables and the constants, and of every binder.
    unbound_names: FxHashSet<String>,
    binder_names: FxHashSet<String>,
    /// How many new names the formula at hand has tried.
    tried: usize,
}

impl Variables {
    pub fn leave(&mut self, binders: usize) {
        self.bound.truncate(self.bound.len() - binders);
    }

    fn bound_name(&self, index: usize) -> Option<&String> {
        self.bound.iter().rev().nth(index)
    }

    fn name_free(&mut self, name: &str, identity: Cell) {
        if !self.free.contains_key(&identity) {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let (mut name, mut number) = (name.to_owned(), 1);
            while !self.unbound_names.insert(name.clone()) {
                number += 1;
                name = format!("{stem}{number}");
            }
            self.free.insert(identity, name);
        }
    }

    fn new_name(&mut self, range: Range) -> String {
        loop {
            self.tried += 1;
            let name = format!("{}{}", range.stem(), self.tried);
            if !self.unbound_names.contains(&name) && !self.binder_names.contains(&name) {
                return name;
            }
        }
    }
}

impl<'a> Notation<'a> {
    /// Surveys the names in a whole formula, before it is written.
    pub(super) fn open_formula(&mut self, formula: Cell) {
        if self.variables.bound.is_empty() {
            self.variables.tried = 0;
            self.variables.binder_names.clear();
        }
        for (part, _) in self.subformulas(formula).collect::<Vec<_>>() {
            let text = |name| self.text_of(name).unwrap_or_default().to_owned();
            match part {
                Formula::Constant(name) => {
                    let name = text(name);
                    self.variables.unbound_names.insert(name);
                }
                Formula::Binder { name, .. } => {
                    let name = text(name);
                    self.variables.binder_names.insert(name);
                }
                Formula::Free { name, identity } => {
                    let name = text(name);
                    self.variables.name_free(&name, identity);
                }
                _ => {}
            }
        }
        self.todo.push(Part::Formula(formula));
    }

    /// The parts of a formula from left to right, each with the number of binders over it.
    fn subformulas(&self, formula: Cell) -> impl Iterator<Item = (Formula, usize)> + use<'a> {
        let (terms, mut todo) = (self.terms, vec![(formula, 0)]);
        let next = move || {
            let (term, depth) = todo.pop()?;
            let part = terms.as_formula(term);
            match part {
                Some(Formula::Application(left, right) | Formula::Connective(_, left, right)) => {
                    todo.extend([(right, depth), (left, depth)])
                }
                Some(Formula::Negation(operand)) => todo.push((operand, depth)),
                Some(Formula::Binder { scope, .. }) => todo.push((scope, depth + 1)),
                _ => {}
            }
            Some(part.map(|part| (part, depth)))
        };
        std::iter::from_fn(next).flatten()
    }

    pub(super) fn formula(&mut self, term: Cell) {
        let Some(formula) = self.terms.as_formula(term) else { return self.item(term) };
        match formula {
            Formula::Constant(name) => self.todo.push(Part::Item(name)),
            Formula::Free { identity, .. } => self.out.push_str(&self.variables.free[&identity]),
            Formula::Bound(index) => {
                self.out.push_str(self.variables.bound_name(index).map_or("_", |name| name))
            }
            Formula::Application(..) => self.application(term),
            Formula::Binder { kind, .. } => self.binders(kind, term),
            Formula::Negation(operand) => self.then([Part::Text("-"), Part::Formula(operand)]),
            Formula::Connective(sign, left, right) => {
                self.out.push('(');
                self.todo.push(Part::Text(")"));
                self.operands(sign, left, right);
            }
        }
    }

    fn operands(&mut self, sign: Cell, left: Cell, right: Cell) {
        let [left, right] = [left, right].map(|operand| Part::Operand(sign, operand));
        self.then([left, Part::Text(" "), Part::Item(sign), Part::Text(" "), right]);
    }

    /// A run of `&` or of `|` shares one pair of brackets.
    pub(super) fn operand(&mut self, outer: Cell, operand: Cell) {
        let outer = self.text_of(outer).filter(|&sign| sign == "&" || sign == "|");
        match self.terms.as_formula(operand) {
            Some(Formula::Connective(sign, left, right))
                if outer.is_some() && self.text_of(sign) == outer =>
            {
                self.operands(sign, left, right)
            }
            _ => self.formula(operand),
        }
    }

    /// Only a name takes several arguments in one pair of brackets.
    fn application(&mut self, mut function: Cell) {
        let mut arguments = Vec::new();
        while let Some(Formula::Application(inner, argument)) = self.terms.as_formula(function) {
            arguments.push(Part::Formula(argument));
            function = inner;
        }
        let (mut separator, mut brackets) = ("))(", ["", "("]);
        match self.terms.as_formula(function) {
            Some(Formula::Binder { kind, .. }) if self.text_of(kind) == Some("\\") => {
                brackets = ["(", ")("]
            }
            Some(Formula::Binder { .. } | Formula::Negation(_) | Formula::Connective(..)) => {}
            _ => separator = ",",
        }
        if separator != "," {
            self.out.push_str(&"(".repeat(arguments.len() - 1));
        }
        self.todo.push(Part::Text(")"));
        self.separated(arguments.into_iter().rev(), separator);
        self.then([Part::Text(brackets[0]), Part::Formula(function), Part::Text(brackets[1])]);
    }

    /// A run of binders of one kind shares its sign and its dot.
    fn binders(&mut self, kind: Cell, mut formula: Cell) {
        let (kind, mut count) = (self.text_of(kind).unwrap_or("_"), 0);
        self.out.push_str(kind);
        while let Some(Formula::Binder { kind: next, name, scope }) = self.terms.as_formula(formula)
            && self.text_of(next).unwrap_or("_") == kind
        {
            let name = match self.text_of(name) {
                Some(name) if !self.would_capture(name, scope) => name.to_owned(),
                name => {
                    self.variables.new_name(name.and_then(Range::of).unwrap_or(Range::Individuals))
                }
            };
            self.out.extend([if kind == "\\" && count == 0 { "" } else { " " }, &name]);
            self.variables.bound.push(name);
            (formula, count) = (scope, count + 1);
        }
        self.then([Part::Text("."), Part::Formula(formula), Part::EndOfScope(count)]);
    }

    fn would_capture(&self, name: &str, scope: Cell) -> bool {
        let Variables { bound, free, unbound_names, .. } = &self.variables;
        let outer = bound.iter().rev().position(|known| known == name);
        let is_captured = |(part, depth): (Formula, usize)| match part {
            Formula::Bound(index) => outer.is_some_and(|outer| index == depth + 1 + outer),
            Formula::Constant(other) => self.text_of(other) == Some(name),
            Formula::Free { identity, .. } => free[&identity] == name,
            _ => false,
        };
        (outer.is_some() || unbound_names.contains(name))
            && self.subformulas(scope).any(is_captured)
    }
}
