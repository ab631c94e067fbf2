//! Feature structures, and the values that are not formulas.

use super::{Notation, Part, identity};
use crate::term::features::{IDENTITY, SLASH};
use crate::term::{Atom, Cell};

impl<'a> Notation<'a> {
    pub(super) fn value(&mut self, value: Cell) {
        let value = self.terms.deref(value);
        if value.is_var() {
            self.variable(value);
        } else if let Some(text) = self.text_of(value).filter(|_| value != Cell::NIL) {
            quote(&mut self.out, text);
        } else if let Some(number) = value.as_small_int() {
            self.out.push_str(&number.to_string());
        } else if let Some(name) = self.special(value) {
            self.out.push_str(name);
        } else if let Some(items) = self.items(value) {
            self.sequence(["[", ", ", "]"], items.into_iter().map(Part::Value));
        } else if !self.compound_value(value) {
            self.gaps.push((self.out.len(), value));
        }
    }

    pub(super) fn item(&mut self, item: Cell) {
        if self.terms.as_formula(item).is_some() {
            self.open_formula(item);
        } else if let Some(text) = self.text_of(item) {
            self.out.push_str(text);
        } else {
            self.value(item);
        }
    }

    fn special(&self, value: Cell) -> Option<&'static str> {
        let [name] = self.terms.args_of(value, Atom::SPECIAL)?;
        match self.text_of(name)? {
            "true" => Some("True"),
            "false" => Some("False"),
            "none" => Some("None"),
            _ => None,
        }
    }

    fn items(&self, list: Cell) -> Option<Vec<Cell>> {
        let (items, tail) = self.terms.list_items(list);
        (tail == Cell::NIL).then_some(items)
    }

    /// Writes `value` if it is a structure, a formula, a tuple or a set.
    pub(super) fn compound_value(&mut self, value: Cell) -> bool {
        if self.terms.as_formula(value).is_some() {
            self.then([Part::Text("<"), Part::Item(value), Part::Text(">")]);
            return true;
        }
        let Some((functor, &[first, ref rest @ ..])) = self.terms.as_compound(value) else {
            return false;
        };
        let items = self.items(first).filter(|_| rest.is_empty());
        match (functor.name(), items) {
            (Atom::TUPLE, Some(items)) => {
                self.sequence(["(", ", ", ")"], items.into_iter().map(Part::Item))
            }
            (Atom::CONCATENATION, Some(items)) => {
                self.sequence(["(", "+", ")"], items.into_iter().map(Part::Item))
            }
            (Atom::SET, Some(members)) => self.set(members, ", "),
            (Atom::UNION, Some(members)) => self.set(members, "+"),
            _ => return self.structure(value),
        }
        true
    }

    fn sequence(
        &mut self,
        [open, separator, close]: [&'a str; 3],
        parts: impl Iterator<Item = Part<'a>>,
    ) {
        self.todo.push(Part::Text(close));
        self.separated(parts, separator);
        self.todo.push(Part::Text(open));
    }

    fn set(&mut self, members: Vec<Cell>, separator: &'a str) {
        self.out.push_str(if members.is_empty() { "{/" } else { "{" });
        self.sets.push(Vec::new());
        self.then(members.into_iter().map(Part::Member).chain([Part::EndOfSet(separator)]));
    }

    pub(super) fn member(&mut self, member: Cell) {
        if let Some(starts) = self.sets.last_mut() {
            starts.push(self.out.len());
        }
        self.item(member);
    }

    /// Puts the members in the order of their text.
    pub(super) fn end_set(&mut self, separator: &str) {
        let mut members = Vec::new();
        for start in self.sets.pop().unwrap_or_default().into_iter().rev() {
            let mut gaps = self.gaps.split_off(self.gaps.partition_point(|gap| gap.0 < start));
            gaps.iter_mut().for_each(|gap| gap.0 -= start);
            members.push((self.out.split_off(start), gaps));
        }
        members.sort();
        for (place, (text, gaps)) in members.into_iter().enumerate() {
            self.out.push_str(if place > 0 { separator } else { "" });
            self.gaps
                .extend(gaps.into_iter().map(|(offset, term)| (self.out.len() + offset, term)));
            self.out.push_str(&text);
        }
        self.out.push('}');
    }

    fn structure(&mut self, structure: Cell) -> bool {
        let terms = self.terms;
        let Some((kind, features)) = terms.as_structure(structure) else { return false };
        if let Some(identity) = identity(terms, structure).filter(|it| !self.unsaid.contains(it)) {
            let (known, next) = (self.tags.contains_key(&identity), self.tags.len() + 1);
            let tag = self.tags.entry(identity).or_insert(next);
            self.out.push_str(&format!("{}({tag})", if known { "->" } else { "" }));
            if known {
                return true;
            }
        }
        let is_said =
            |&(name, value): &(&str, Cell)| name != IDENTITY && !self.unsaid.contains(&value);
        let (slash, plain): (Vec<_>, Vec<_>) =
            features.filter(is_said).partition(|&(name, _)| name == SLASH);
        if let Some(&(_, gap)) = slash.first().filter(|it| terms.as_boolean(it.1) != Some(false)) {
            self.then([Part::Text("/"), Part::Value(gap)]);
        }
        self.sequence(
            ["[", ", ", "]"],
            plain.into_iter().map(|(name, value)| Part::Feature(name, value)),
        );
        if !self.unsaid.contains(&kind) {
            self.todo.push(Part::Item(kind));
        }
        true
    }

    pub(super) fn feature(&mut self, name: &str, value: Cell) {
        if let Some(holds) = self.terms.as_boolean(value) {
            return self.out.extend([if holds { "+" } else { "-" }, name]);
        }
        let is_repeated = identity(self.terms, value).is_some_and(|it| self.tags.contains_key(&it));
        self.out.extend([name, if is_repeated { "" } else { "=" }]);
        self.value(value);
    }
}

/// As Python's `repr`.
fn quote(out: &mut String, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    out.push(quote);
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' => out.extend(character.escape_default()),
            _ if character == quote => out.extend(['\\', quote]),
            _ if character.is_control() => out.push_str(&format!("\\x{:02x}", character as u32)),
            _ => out.push(character),
        }
    }
    out.push(quote);
}
