//! Fingerprints, which tell in a few instructions that two wide terms cannot unify.

use super::{Cell, Functor, Tag, Terms};

/// A byte for a compound's functor and for each of its first arguments. A variable's is zero.
#[derive(Clone, Copy, Default)]
pub struct Fingerprint([u8; 32]);

impl Fingerprint {
    /// If so, the terms do not unify. If not, they still may not.
    #[inline(always)]
    pub fn clashes(&self, other: &Fingerprint) -> bool {
        // With no branch, this compiles to vector instructions.
        let pairs = self.0.iter().zip(&other.0);
        pairs.fold(false, |clash, (&a, &b)| clash | (a != 0) & (b != 0) & (a != b))
    }
}

impl Terms {
    /// The fingerprint of a working or stored term. It says nothing unless that is a node.
    #[inline]
    pub fn fingerprint(&self, term: Cell) -> Fingerprint {
        let term = self.deref(term);
        if !term.is_node() {
            return Fingerprint::default();
        }
        let (functor, args) = self.node(term);
        self.fingerprint_of(functor, args)
    }

    /// That of a node with these arguments, which may also be operands of the machine.
    #[inline]
    pub fn fingerprint_of(&self, functor: Functor, args: &[Cell]) -> Fingerprint {
        let digest = |cell: Cell| (Cell::hash_all(0, &[cell]) as u8).max(1);
        let mut bytes = [0; 32];
        bytes[0] = digest(functor.cell());
        for (byte, &arg) in bytes[1..].iter_mut().zip(args) {
            let arg = self.deref(arg);
            if arg.is_node() {
                *byte = digest(self.header(arg).cell());
            } else if !arg.is_var() && !arg.is(Tag::Fresh) {
                *byte = digest(arg);
            }
        }
        Fingerprint(bytes)
    }
}
