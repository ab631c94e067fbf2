//! The ISO error terms.

use super::{Cell, Terms};

/// The first argument of `error/2`, on the heap. Whoever throws it adds the context.
#[derive(Clone, Copy, Debug)]
pub struct Formal(pub Cell);

impl Terms {
    /// `name(Word…, Culprit…)`.
    pub fn formal(&mut self, name: &str, words: &[&str], culprits: &[Cell]) -> Formal {
        let mut args: Vec<Cell> = words.iter().map(|word| self.atom(word)).collect();
        args.extend(culprits);
        Formal(self.build(name, &args))
    }

    pub fn instantiation_error(&mut self) -> Formal {
        self.formal("instantiation_error", &[], &[])
    }

    /// A type error, or an instantiation error if `culprit` is unbound.
    pub fn type_error(&mut self, kind: &str, culprit: Cell) -> Formal {
        self.unless_unbound("type_error", kind, culprit)
    }

    /// A domain error, or an instantiation error if `culprit` is unbound.
    pub fn domain_error(&mut self, domain: &str, culprit: Cell) -> Formal {
        self.unless_unbound("domain_error", domain, culprit)
    }

    fn unless_unbound(&mut self, name: &str, expected: &str, culprit: Cell) -> Formal {
        if self.is_var(culprit) {
            self.instantiation_error()
        } else {
            self.formal(name, &[expected], &[culprit])
        }
    }

    pub fn existence_error(&mut self, kind: &str, culprit: Cell) -> Formal {
        self.formal("existence_error", &[kind], &[culprit])
    }

    pub fn permission_error(&mut self, action: &str, kind: &str, culprit: Cell) -> Formal {
        self.formal("permission_error", &[action, kind], &[culprit])
    }

    pub fn cyclic_error(&mut self) -> Formal {
        self.formal("representation_error", &["acyclic_term"], &[])
    }

    /// The elements of a proper list.
    pub fn expect_list(&mut self, list: Cell) -> Result<Vec<Cell>, Formal> {
        match self.list_items(list) {
            (items, Cell::NIL) => Ok(items),
            (_, tail) if tail.is_var() => Err(self.instantiation_error()),
            _ => Err(self.type_error("list", list)),
        }
    }

    pub fn expect_atom(&mut self, term: Cell) -> Result<super::Atom, Formal> {
        self.as_atom(term).ok_or_else(|| self.type_error("atom", term))
    }

    /// An integer that is not negative, such as a length or an arity.
    pub fn expect_count(&mut self, term: Cell) -> Result<usize, Formal> {
        let value =
            self.deref(term).as_small_int().ok_or_else(|| self.type_error("integer", term))?;
        to_count(value).ok_or_else(|| self.type_error("not_less_than_zero", term))
    }

    /// The functor of an atom or a compound.
    pub fn expect_callable(&mut self, term: Cell) -> Result<super::Functor, Formal> {
        let functor = self.as_callable(term).map(|(functor, _)| functor);
        functor.ok_or_else(|| self.type_error("callable", term))
    }
}

/// An integer as a length or an index, unless it is negative. Where a `usize` has 32 bits, a larger
/// one becomes a length that is still too great for any list or text.
#[inline]
pub fn to_count(value: i64) -> Option<usize> {
    (value >= 0).then(|| isize::try_from(value).unwrap_or(isize::MAX).cast_unsigned())
}
