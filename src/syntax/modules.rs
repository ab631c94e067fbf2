//! The syntax of each module. An operator that one module declares is none in another.
//!
//! Invariant: the [`Syntax`] in force, which the methods here are given, is that of the current
//! module. That is `user`, unless a file is being loaded. Those of the other modules wait here.

use rustc_hash::FxHashMap;

use super::{Dialect, Syntax};
use crate::term::Atom;

pub struct ModuleSyntax {
    pub dialect: Dialect,
    current: Atom,
    waiting: FxHashMap<Atom, Syntax>,
}

impl Default for ModuleSyntax {
    fn default() -> ModuleSyntax {
        ModuleSyntax {
            dialect: Dialect::default(),
            current: Atom::USER,
            waiting: FxHashMap::default(),
        }
    }
}

impl ModuleSyntax {
    pub fn current(&self) -> Atom {
        self.current
    }

    /// Whether a syntax has been put by for `module`.
    pub fn is_waiting(&self, module: Atom) -> bool {
        self.waiting.contains_key(&module)
    }

    /// Puts the syntax of `module` in force, and returns the module that was current.
    pub fn enter(&mut self, in_force: &mut Syntax, module: Atom) -> Atom {
        if module != self.current {
            let entered = self.of(in_force, module).clone();
            self.waiting.insert(self.current, std::mem::replace(in_force, entered));
        }
        std::mem::replace(&mut self.current, module)
    }

    /// The syntax of `module`. A new one starts with the operators of `user`, and the dialect's
    /// quotes.
    pub fn of<'a>(&'a mut self, in_force: &'a mut Syntax, module: Atom) -> &'a mut Syntax {
        if module == self.current {
            return in_force;
        }
        let user = if self.current == Atom::USER { &*in_force } else { &self.waiting[&Atom::USER] };
        let fresh = Syntax { double_quotes: self.dialect.double_quotes(), ..user.clone() };
        self.waiting.entry(module).or_insert(fresh)
    }
}
