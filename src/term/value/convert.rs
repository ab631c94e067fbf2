//! From working terms to owned ones, and back.
//!
//! Both directions build a term from its leaves up, and remember what they have converted. So each
//! costs the size of the term as a graph, and keeps its sharing.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Form, Node, Value, Var};
use crate::term::{Atom, Cell, Cyclic, Number, Rational, Terms, View};

/// What is left to do for one term.
enum Task<Term, Parent> {
    Convert(Term),
    /// Its arguments have been converted, and are the newest results.
    Build(Parent),
}

/// Makes owned terms. Those from one `Export` share their variables, so the heap must not change
/// between them.
#[derive(Default)]
pub struct Export {
    variables: IndexMap<Cell, Var, FxBuildHasher>,
    /// `None` while a node's arguments are being converted. To meet it then is to find a cycle.
    known: FxHashMap<Cell, Option<Value>>,
}

impl Export {
    /// Says which variable an unbound cell is to be, in place of a new one.
    pub fn identify(&mut self, cell: Cell, var: Var) {
        self.variables.insert(cell, var);
    }

    /// The variables so far, each with its cell.
    pub fn into_variables(self) -> impl Iterator<Item = (Cell, Var)> {
        self.variables.into_iter()
    }

    /// The owned form of a working or stored term.
    pub fn value(&mut self, terms: &Terms, term: Cell) -> Result<Value, Cyclic> {
        self.value_within(terms, term, usize::MAX).ok_or(Cyclic)
    }

    /// The owned form of a term by itself, if it is finite and has about `most` parts or fewer.
    pub fn small(terms: &Terms, term: Cell, most: usize) -> Option<Value> {
        Export::default().value_within(terms, term, most)
    }

    fn value_within(&mut self, terms: &Terms, term: Cell, mut room: usize) -> Option<Value> {
        let (mut todo, mut done) = (vec![Task::Convert(term)], Vec::new());
        while let Some(task) = todo.pop() {
            terms.add_effort(1);
            match task {
                Task::Convert(term) => {
                    let term = terms.deref(term);
                    if let Some(known) = self.known.get(&term) {
                        done.push(known.clone()?);
                    } else if let Some((_, args)) = terms.as_compound(term) {
                        room = room.checked_sub(args.len())?;
                        self.known.insert(term, None);
                        todo.push(Task::Build(term));
                        todo.extend(args.iter().rev().map(|&arg| Task::Convert(arg)));
                    } else {
                        done.push(self.leaf(terms, term));
                    }
                }
                Task::Build(node) => {
                    let functor = terms.header(node);
                    let args = done.drain(done.len() - functor.arity()..).collect();
                    let value = Value::node(self.leaf(terms, functor.name().into()), args);
                    self.known.insert(node, Some(value.clone()));
                    done.push(value);
                }
            }
        }
        done.pop()
    }

    fn leaf(&mut self, terms: &Terms, term: Cell) -> Value {
        if let Some(Some(known)) = self.known.get(&term) {
            return known.clone();
        }
        let value = match terms.view(term) {
            View::Var(cell) => return self.variables.entry(cell).or_default().clone().into(),
            View::Number(Number::Int(value)) => return value.into(),
            View::Number(Number::Float(value)) => return value.into(),
            View::Atom(Atom::NIL) => return Value(Form::Nil),
            View::Atom(Atom::CONS) => return Value(Form::Cons),
            // These hold text or digits, which are worth sharing.
            View::Atom(atom) => Value::atom(terms.name(atom)),
            View::Number(Number::Big(value)) => value.into(),
            View::Number(Number::Fraction(value)) => Value(Form::Fraction(value.parts().into())),
            View::String(text) => Value::string(&text),
            View::Compound(..) => unreachable!("a compound is not a leaf"),
        };
        self.known.insert(term, Some(value.clone()));
        value
    }
}

/// Makes working terms. Those from one `Import` share their variables.
#[derive(Default)]
pub struct Import {
    variables: IndexMap<Var, Cell, FxBuildHasher>,
}

impl Import {
    /// Says which term a variable stands for, in place of a new variable.
    pub fn identify(&mut self, var: Var, cell: Cell) {
        self.variables.insert(var, cell);
    }

    /// The variables so far, in order of first occurrence, each with its cell.
    pub fn into_variables(self) -> impl Iterator<Item = (Var, Cell)> {
        self.variables.into_iter()
    }

    /// A copy of `value` on the heap.
    pub fn cell(&mut self, terms: &mut Terms, value: &Value) -> Cell {
        let mut known = FxHashMap::<*const (), Cell>::default();
        let (mut todo, mut done) = (vec![Task::<_, (_, &Node)>::Convert(value)], Vec::new());
        while let Some(task) = todo.pop() {
            terms.work += 1;
            let (address, cell) = match task {
                Task::Convert(value) => {
                    let address = shared_address(value);
                    match (address.and_then(|it| known.get(&it)), &value.0) {
                        (Some(&cell), _) => (None, cell),
                        (None, Form::Compound(node)) => {
                            todo.push(Task::Build((address, node)));
                            todo.extend(node.args.iter().rev().map(Task::Convert));
                            continue;
                        }
                        (None, _) => (address, self.leaf(terms, value)),
                    }
                }
                Task::Build((address, node)) => {
                    let name = self.leaf(terms, &node.name).as_atom().expect("a name is an atom");
                    let first = done.len() - node.args.len();
                    let cell = terms.compound(name, &done[first..]);
                    done.truncate(first);
                    (address, cell)
                }
            };
            known.extend(address.map(|address| (address, cell)));
            done.push(cell);
        }
        done[0]
    }

    fn leaf(&mut self, terms: &mut Terms, value: &Value) -> Cell {
        match &value.0 {
            Form::Var(var) => *self.variables.entry(var.clone()).or_insert_with(|| terms.new_var()),
            Form::Int(value) => terms.int(*value),
            Form::Big(value) => terms.number_term(&Number::Big((**value).clone())),
            Form::Fraction(parts) => {
                terms.rational(&Rational::in_lowest_terms(parts.0.clone(), parts.1.clone()))
            }
            Form::Float(value) => terms.float(*value),
            Form::Atom(name) => terms.atom(name),
            Form::String(text) => terms.string(text),
            Form::Nil => Cell::NIL,
            Form::Cons => Atom::CONS.into(),
            Form::Compound(_) => unreachable!("a compound is not a leaf"),
        }
    }
}

/// Where a value's contents are, if another value has them too.
fn shared_address(value: &Value) -> Option<*const ()> {
    fn address<T: ?Sized>(contents: &Arc<T>) -> Option<*const ()> {
        (Arc::strong_count(contents) > 1).then(|| Arc::as_ptr(contents).cast())
    }
    match &value.0 {
        Form::Compound(node) => address(node),
        Form::Big(digits) => address(digits),
        Form::Fraction(parts) => address(parts),
        Form::Atom(text) | Form::String(text) => address(text),
        _ => None,
    }
}
