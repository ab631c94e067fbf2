//! The built-in tests that the outermost layer of their arguments usually decides.

use std::cmp::Ordering;

use crate::term::{Cell, Tag, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QuickTest {
    Var,
    Nonvar,
    Atom,
    Integer,
    Number,
    Atomic,
    Compound,
    Identical,
    NotIdentical,
    NotUnifiable,
}

impl QuickTest {
    pub fn named(name: &str, arity: usize) -> Option<QuickTest> {
        Some(match (name, arity) {
            ("var", 1) => QuickTest::Var,
            ("nonvar", 1) => QuickTest::Nonvar,
            ("atom", 1) => QuickTest::Atom,
            ("integer", 1) => QuickTest::Integer,
            ("number", 1) => QuickTest::Number,
            ("atomic", 1) => QuickTest::Atomic,
            ("compound", 1) => QuickTest::Compound,
            ("==", 2) => QuickTest::Identical,
            ("\\==", 2) => QuickTest::NotIdentical,
            ("\\=", 2) => QuickTest::NotUnifiable,
            _ => return None,
        })
    }

    /// The outcome, or `None` if it takes the built-in itself. `a` is dereferenced, and a test of one
    /// argument reads nothing else.
    #[inline(always)]
    pub fn decide(self, terms: &Terms, a: Cell, b: Cell) -> Option<bool> {
        let is_box = || a.is_node() && terms.header(a).is_box();
        let is_compound = || a.is_node() && !is_box();
        match self {
            QuickTest::Var => Some(a.is_var()),
            QuickTest::Nonvar => Some(!a.is_var()),
            // Whether `[]` is an atom depends on the dialect.
            QuickTest::Atom => (a != Cell::NIL).then(|| a.is(Tag::Atom)),
            QuickTest::Integer | QuickTest::Number => (!is_box()).then(|| a.is(Tag::Int)),
            QuickTest::Atomic => Some(!a.is_var() && !is_compound()),
            QuickTest::Compound => Some(is_compound()),
            QuickTest::Identical => are_identical(terms, a, b),
            QuickTest::NotIdentical => are_identical(terms, a, b).map(|same| !same),
            QuickTest::NotUnifiable if a.is_var() || terms.is_var(b) => None,
            QuickTest::NotUnifiable => are_identical(terms, a, b).map(|same| !same),
        }
    }
}

/// `None` for two nodes with one functor.
#[inline(always)]
fn are_identical(terms: &Terms, a: Cell, b: Cell) -> Option<bool> {
    let b = terms.deref(b);
    let are_alike = a != b && a.is_node() && b.is_node() && terms.header(a) == terms.header(b);
    (!are_alike).then_some(a == b)
}

/// Which orderings pass an arithmetic comparison: a bit each for greater, equal and less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less = 0b001,
    AtMost = 0b011,
    Equal = 0b010,
    Unequal = 0b101,
    AtLeast = 0b110,
    Greater = 0b100,
}

impl Comparison {
    pub fn named(name: &str) -> Option<Comparison> {
        Some(match name {
            "<" => Comparison::Less,
            "=<" => Comparison::AtMost,
            "=:=" => Comparison::Equal,
            "=\\=" => Comparison::Unequal,
            ">=" => Comparison::AtLeast,
            ">" => Comparison::Greater,
            _ => return None,
        })
    }

    /// The outcome for two small integers.
    #[inline(always)]
    pub fn holds_of_cells(self, a: Cell, b: Cell) -> Option<bool> {
        Some(self.holds(Some(a.order_as_small_int(b)?)))
    }

    /// NaN has no ordering, and is unequal to everything.
    #[inline(always)]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        let Some(order) = order else { return self == Comparison::Unequal };
        self as u8 >> (order as i8 + 1) & 1 == 1
    }
}
