//! Owned terms, which mean the same in any engine. This is how terms cross the public API.
//!
//! A value is an immutable graph of counted references. So a clone costs nothing, and a term that
//! repeats its parts takes no more room here than it did on the heap. A list is a chain of pairs,
//! as in Prolog, so the suffixes of a sentence share their words.
//!
//! Invariants:
//! - A value is finite, since a node is made only after its arguments.
//! - Each term has one form: a `Big` never fits an `Int`, and a compound has arguments.
//! - Nothing recurses on a value's depth. A node caches its hash and its size for that reason.

mod convert;
mod variable;

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

pub use convert::{Export, Import};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashSet};
pub use variable::Var;

use super::Rational;

/// A Prolog term that belongs to no engine. It is cheap to clone, and may be of any depth.
///
/// Two values are equal when Prolog's `==` holds of them, so `1` and `1.0` differ. A value displays
/// with quotes and the standard operators. If it has over 2^26 symbols when written out, only its
/// name is shown, as in `f(...)`.
///
/// ```
/// use earlog::{Shape, Value};
///
/// let pair = Value::compound("-", [Value::atom("Kim"), Value::list([1, 2].map(Value::from))]);
/// assert_eq!(pair.to_string(), "'Kim'-[1,2]");
/// let Shape::Compound("-", [_, numbers]) = pair.shape() else { panic!() };
/// assert_eq!(numbers.as_list().unwrap().filter_map(Value::as_int).sum::<i64>(), 3);
/// ```
#[derive(Clone)]
pub struct Value(Form);

#[derive(Clone)]
enum Form {
    Var(Var),
    Int(i64),
    Big(Arc<BigInt>),
    /// The numerator and the denominator.
    Fraction(Arc<(BigInt, BigInt)>),
    Float(f64),
    Atom(Arc<str>),
    String(Arc<str>),
    /// The empty list, which is not the atom `'[]'`.
    Nil,
    /// The name of a list's pairs, `'[|]'`. It has a form of its own to spare a copy for each pair.
    Cons,
    Compound(Arc<Node>),
}

struct Node {
    /// An atom, or `[]`.
    name: Value,
    args: Box<[Value]>,
    hash: u64,
    /// See [`Value::size`].
    size: u64,
    /// The length of the proper list that it is, or else 0.
    length: usize,
}

const CONS: &str = "[|]";

/// The outermost layer of a [`Value`], for matching.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape<'a> {
    /// An unbound variable.
    Var(&'a Var),
    /// An integer that fits in 64 bits.
    Int(i64),
    /// An integer that does not.
    Big(&'a BigInt),
    /// A rational number that is not whole, in lowest terms: its numerator and its denominator,
    /// which is positive.
    Rational(&'a BigInt, &'a BigInt),
    /// A float.
    Float(f64),
    /// An atom.
    Atom(&'a str),
    /// A string, as `"text"` reads by default.
    String(&'a str),
    /// A list that ends in `[]`, or `[]` itself.
    List(Items<'a>),
    /// Any other compound, with its name and arguments. So `[a|T]` is `'[|]'(a, T)`, and `f()` has
    /// no arguments.
    Compound(&'a str, &'a [Value]),
}

/// The elements of a list.
#[derive(Clone, Debug)]
pub struct Items<'a>(&'a Value);

impl Value {
    /// The atom with this text, which needs no quotes or escapes.
    pub fn atom(name: &str) -> Value {
        Value(if name == CONS { Form::Cons } else { Form::Atom(name.into()) })
    }

    /// The string with this text.
    pub fn string(text: &str) -> Value {
        Value(Form::String(text.into()))
    }

    /// The exact quotient of two integers, unless the second is zero. If it is whole, it is an
    /// integer.
    ///
    /// ```
    /// assert_eq!(earlog::Value::rational(6, -4).unwrap().to_string(), "-3r2");
    /// assert_eq!(earlog::Value::rational(6, 3), Some(2.into()));
    /// ```
    pub fn rational(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Option<Value> {
        let denominator = Some(denominator.into()).filter(|it| *it != BigInt::ZERO)?;
        let value = Rational::new(numerator.into(), denominator);
        let parts = value.parts();
        Some(if value.is_whole() { parts.0.into() } else { Value(Form::Fraction(parts.into())) })
    }

    /// `name(args…)`, or the atom `name` if there are no arguments.
    pub fn compound(name: &str, args: impl IntoIterator<Item = Value>) -> Value {
        let args: Box<[Value]> = args.into_iter().collect();
        if args.is_empty() { Value::atom(name) } else { Value::node(Value::atom(name), args) }
    }

    /// The list of these elements.
    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::list_with_tail(items, Value(Form::Nil))
    }

    /// `[items… | tail]`.
    pub fn list_with_tail(items: impl IntoIterator<Item = Value>, tail: Value) -> Value {
        let prepend = |rest, item| Value::node(Value(Form::Cons), [item, rest].into());
        Vec::from_iter(items).into_iter().rfold(tail, prepend)
    }

    fn node(name: Value, args: Box<[Value]>) -> Value {
        let length = match (&name.0, &*args) {
            (Form::Cons, [_, rest]) => rest.length().map_or(0, |length| length + 1),
            _ => 0,
        };
        let hash = FxBuildHasher.hash_one((&name, &args));
        let size = args.iter().map(Value::size).fold(1, u64::saturating_add);
        Value(Form::Compound(Arc::new(Node { name, args, hash, size, length })))
    }

    /// What kind of term it is, with its parts.
    pub fn shape(&self) -> Shape<'_> {
        match &self.0 {
            Form::Var(var) => Shape::Var(var),
            Form::Int(value) => Shape::Int(*value),
            Form::Big(value) => Shape::Big(value),
            Form::Fraction(parts) => Shape::Rational(&parts.0, &parts.1),
            Form::Float(value) => Shape::Float(*value),
            Form::Atom(name) => Shape::Atom(name),
            Form::Cons => Shape::Atom(CONS),
            Form::String(text) => Shape::String(text),
            Form::Compound(node) if node.length == 0 => {
                Shape::Compound(node.name.as_atom().unwrap_or("[]"), &node.args)
            }
            Form::Nil | Form::Compound(_) => Shape::List(Items(self)),
        }
    }

    /// Its value, if it is an integer that fits in 64 bits.
    pub fn as_int(&self) -> Option<i64> {
        if let Shape::Int(value) = self.shape() { Some(value) } else { None }
    }

    /// Its text, if it is an atom.
    pub fn as_atom(&self) -> Option<&str> {
        if let Shape::Atom(name) = self.shape() { Some(name) } else { None }
    }

    /// Its elements, if it is a list that ends in `[]`.
    pub fn as_list(&self) -> Option<Items<'_>> {
        self.length().map(|_| Items(self))
    }

    /// The number of its symbols, were it written out in full, up to `u64::MAX`. A term that
    /// repeats its parts may be small in memory and yet too large to walk as a tree.
    pub fn size(&self) -> u64 {
        if let Form::Compound(node) = &self.0 { node.size } else { 1 }
    }

    fn length(&self) -> Option<usize> {
        match &self.0 {
            Form::Nil => Some(0),
            Form::Compound(node) if node.length > 0 => Some(node.length),
            _ => None,
        }
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a Value;

    fn next(&mut self) -> Option<&'a Value> {
        let Form::Compound(pair) = &self.0.0 else { return None };
        self.0 = &pair.args[1];
        Some(&pair.args[0])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.0.length().unwrap_or(0);
        (length, Some(length))
    }
}

impl ExactSizeIterator for Items<'_> {}

impl From<i64> for Value {
    fn from(value: i64) -> Value {
        Value(Form::Int(value))
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Value {
        Value(Form::Int(value.into()))
    }
}

impl From<BigInt> for Value {
    fn from(value: BigInt) -> Value {
        Value(value.to_i64().map_or_else(|| Form::Big(value.into()), Form::Int))
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Value {
        Value(Form::Float(value))
    }
}

impl From<Var> for Value {
    fn from(var: Var) -> Value {
        Value(Form::Var(var))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        // A pair of nodes is compared once, however many paths lead to it.
        let (mut todo, mut seen) = (Vec::new(), FxHashSet::default());
        let mut next = Some((self, other));
        while let Some((a, b)) = next {
            let agree = match (&a.0, &b.0) {
                (Form::Var(a), Form::Var(b)) => a == b,
                (Form::Int(a), Form::Int(b)) => a == b,
                (Form::Big(a), Form::Big(b)) => a == b,
                (Form::Fraction(a), Form::Fraction(b)) => a == b,
                (Form::Float(a), Form::Float(b)) => a.to_bits() == b.to_bits(),
                (Form::Atom(a), Form::Atom(b)) | (Form::String(a), Form::String(b)) => a == b,
                (Form::Nil, Form::Nil) | (Form::Cons, Form::Cons) => true,
                (Form::Compound(a), Form::Compound(b)) => {
                    let is_shared = Arc::strong_count(a) > 1 || Arc::strong_count(b) > 1;
                    let pair = (Arc::as_ptr(a), Arc::as_ptr(b));
                    if pair.0 != pair.1 && (!is_shared || seen.insert(pair)) {
                        todo.extend(a.args.iter().zip(&b.args).rev());
                        todo.push((&a.name, &b.name));
                    }
                    a.hash == b.hash && a.args.len() == b.args.len()
                }
                _ => false,
            };
            if !agree {
                return false;
            }
            next = todo.pop();
        }
        true
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(&self.0).hash(state);
        match &self.0 {
            Form::Var(var) => var.hash(state),
            Form::Int(value) => value.hash(state),
            Form::Big(value) => value.hash(state),
            Form::Fraction(parts) => parts.hash(state),
            Form::Float(value) => value.to_bits().hash(state),
            Form::Atom(text) | Form::String(text) => text.hash(state),
            Form::Nil | Form::Cons => {}
            Form::Compound(node) => node.hash.hash(state),
        }
    }
}

impl Drop for Node {
    /// Takes the arguments out of each node that dies with this one, before that node is dropped.
    /// So no drop leads to another, and a long list does not overflow the stack.
    fn drop(&mut self) {
        let mut orphans = std::mem::take(&mut self.args).into_vec();
        while let Some(orphan) = orphans.pop() {
            if let Form::Compound(node) = orphan.0
                && let Some(mut node) = Arc::into_inner(node)
            {
                orphans.extend(std::mem::take(&mut node.args));
            }
        }
    }
}
