//! From the categories of one rule, as they are written, to working terms.

use rustc_hash::FxHashMap;

use super::layout::{Layout, Layouts, Place};
use super::read::{Kind, Structure, Value};
use crate::formats::evaluate::{Endless, evaluate};
use crate::formats::logic::{Name, Role};
use crate::term::features::SLASH;
use crate::term::{Atom, Cell, Terms};

pub struct Builder<'a> {
    pub terms: &'a mut Terms,
    layouts: &'a Layouts,
    slash: Atom,
    role: Role,
    pub variables: FxHashMap<Atom, Cell>,
    /// The values that depend on the daughters: each as it is written, and what stands for it.
    pub computed: Vec<[Cell; 2]>,
    /// The features that no layout had room for. Only a start symbol can have any.
    pub unknown: Vec<Atom>,
}

impl<'a> Builder<'a> {
    pub fn new(terms: &'a mut Terms, layouts: &'a Layouts) -> Builder<'a> {
        let (slash, variables) = (terms.symbols.intern(SLASH), FxHashMap::default());
        Builder {
            terms,
            layouts,
            slash,
            role: Role::Value,
            variables,
            computed: Vec::new(),
            unknown: Vec::new(),
        }
    }

    /// A rule's mother is a value, and each daughter a pattern.
    pub fn category(&mut self, category: &Structure, role: Role) -> Result<Cell, Endless> {
        self.role = role;
        self.structure(category, Some(Place::TOP))
    }

    fn structure(&mut self, structure: &Structure, place: Option<Place>) -> Result<Cell, Endless> {
        let layouts = self.layouts;
        let own;
        let has_slash = structure.features.iter().any(|&(name, _)| name == self.slash);
        let fits = |layout: &&Layout| !has_slash || layout.arguments.contains_key(&self.slash);
        let layout = match place.and_then(|place| layouts.get(place, structure.kind)).filter(fits) {
            Some(layout) => layout,
            // The grammar has nothing like it, so it will unify with nothing.
            None => {
                own = Layout::new(self.terms, structure.features.iter().map(|&(name, _)| name));
                &own
            }
        };
        let term = self.terms.heap.new_skeleton(layout.functor);
        let set = |terms: &mut Terms, argument, value| {
            terms.heap.bind(terms.child(term, argument), value)
        };
        let kind = match structure.kind {
            Kind::Absent => None,
            Kind::Name(name) => Some(name.into()),
            Kind::Variable(name) => Some(self.variable(name)),
        };
        kind.into_iter().for_each(|kind| set(self.terms, 0, kind));
        if let Some(&argument) = layout.arguments.get(&self.slash).filter(|_| !has_slash) {
            let no_gap = self.terms.boolean(false);
            set(self.terms, argument, no_gap);
        }
        for (name, value) in &structure.features {
            let Some(&argument) = layout.arguments.get(name) else {
                self.unknown.push(*name);
                continue;
            };
            let value = match value {
                Value::Atomic(value) => *value,
                Value::Boolean(holds) => self.terms.boolean(*holds),
                _ => self.worked_out(value, place.and_then(|place| layouts.below(place, *name)))?,
            };
            set(self.terms, argument, value);
        }
        Ok(term)
    }

    /// A value that is worked out now if it can be, and otherwise when the rule has been used.
    fn worked_out(&mut self, value: &Value, place: Option<Place>) -> Result<Cell, Endless> {
        let written = self.value(value, place)?;
        if !matches!(value, Value::Formula(_) | Value::Collection(..) | Value::List(_)) {
            return Ok(written);
        }
        let mut has_variables = false;
        value.each_variable(false, &mut |_, _| has_variables = true);
        if !has_variables || self.role == Role::Pattern {
            return evaluate(self.terms, written);
        }
        let result = self.terms.new_var();
        self.computed.push([written, result]);
        Ok(result)
    }

    fn value(&mut self, value: &Value, place: Option<Place>) -> Result<Cell, Endless> {
        Ok(match value {
            Value::Atomic(value) => *value,
            Value::Large(number) => self.terms.number_term(&number.clone().into()),
            Value::Boolean(holds) => self.terms.boolean(*holds),
            Value::None => {
                let none = self.terms.atom("none");
                self.terms.compound(Atom::SPECIAL, &[none])
            }
            Value::Variable(name) => self.variable(*name),
            Value::Tagged(tag, value) => {
                let value = self.worked_out(value, place)?;
                self.variables.insert(*tag, value);
                value
            }
            Value::Structure(structure) => self.structure(structure, place)?,
            Value::List(items) => self.list(items, place)?,
            Value::Collection(name, items) => {
                let list = self.list(items, place)?;
                self.terms.compound(*name, &[list])
            }
            Value::Formula(formula) => formula.build(self.terms, self.role, |terms, name| {
                let mut variable =
                    |name| *self.variables.entry(name).or_insert_with(|| terms.new_var());
                match name {
                    Name::Slot(name) => variable(name),
                    Name::Free(name) => {
                        let identity = variable(name);
                        terms.compound(Atom::FREE, &[name.into(), identity])
                    }
                    Name::Constant(name) => terms.compound(Atom::CONSTANT, &[name.into()]),
                }
            }),
        })
    }

    fn list(&mut self, items: &[Value], place: Option<Place>) -> Result<Cell, Endless> {
        let items: Vec<Cell> =
            items.iter().map(|item| self.value(item, place)).collect::<Result<_, _>>()?;
        Ok(self.terms.list(&items))
    }

    fn variable(&mut self, name: Atom) -> Cell {
        *self.variables.entry(name).or_insert_with(|| self.terms.new_var())
    }
}

impl Structure {
    /// Visits each variable, with whether it is an operand of something to be worked out.
    pub fn each_variable(&self, is_operand: bool, visit: &mut impl FnMut(Atom, bool)) {
        if let Kind::Variable(name) = self.kind {
            visit(name, is_operand);
        }
        self.features.iter().for_each(|(_, value)| value.each_variable(is_operand, visit));
    }
}

impl Value {
    fn each_variable(&self, is_operand: bool, visit: &mut impl FnMut(Atom, bool)) {
        match self {
            Value::Variable(name) => visit(*name, is_operand),
            Value::Tagged(_, value) => value.each_variable(is_operand, visit),
            Value::Structure(structure) => structure.each_variable(is_operand, visit),
            Value::List(items) => {
                items.iter().for_each(|item| item.each_variable(is_operand, visit))
            }
            Value::Collection(_, items) => {
                items.iter().for_each(|item| item.each_variable(true, visit))
            }
            Value::Formula(formula) => formula.slots().for_each(|name| visit(name, true)),
            Value::Atomic(_) | Value::Large(_) | Value::Boolean(_) | Value::None => {}
        }
    }
}
