//! How far a change of syntax reaches: operators belong to a module, and the flags for quotes
//! to a file.
//!
//! Invariant: the machine's own `syntax` is that of one module, which is `user` unless a file
//! is being loaded. The others wait here.

use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::program::strip_module;
use crate::syntax::{Quotes, Syntax};
use crate::term::{Atom, Cell, Formal};

pub struct Scopes {
    current: Atom,
    waiting: FxHashMap<Atom, Syntax>,
}

impl Default for Scopes {
    fn default() -> Scopes {
        Scopes { current: Atom::USER, waiting: FxHashMap::default() }
    }
}

/// What to go back to at the end of a file.
pub struct Outer {
    module: Atom,
    into: Atom,
    quotes: (Quotes, Quotes),
}

impl Machine {
    pub(super) fn open_scope(&mut self, into: Atom) -> Outer {
        let module = self.loader.scopes.current;
        self.enter_module(into);
        Outer { module, into, quotes: (self.syntax.double_quotes, self.syntax.back_quotes) }
    }

    pub(super) fn close_scope(&mut self, outer: Outer) {
        if self.syntax.double_quotes != self.loader.dialect.double_quotes() {
            self.loader.quotes = Some(self.syntax.double_quotes);
        }
        let syntax = self.syntax_of(outer.into);
        (syntax.double_quotes, syntax.back_quotes) = outer.quotes;
        self.enter_module(outer.module);
    }

    /// Runs `job` with the operators and quotes of the module that the option `module(M)` names.
    pub fn with_module_option<T>(
        &mut self,
        options: &[(String, Cell)],
        job: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let outer = self.loader.scopes.current;
        let named = options.iter().find(|(name, _)| name == "module");
        let module = named.and_then(|&(_, module)| self.terms.as_atom(module));
        // A module that was never loaded has no syntax of its own.
        self.enter_module(
            module.filter(|m| self.loader.scopes.waiting.contains_key(m)).unwrap_or(outer),
        );
        let result = job(self);
        self.enter_module(outer);
        result
    }

    pub(super) fn enter_module(&mut self, module: Atom) {
        if module != self.loader.scopes.current {
            let entered = self.syntax_of(module).clone();
            let scopes = &mut self.loader.scopes;
            scopes.waiting.insert(scopes.current, std::mem::replace(&mut self.syntax, entered));
            scopes.current = module;
        }
    }

    /// A new module starts with the operators of `user`, and the dialect's quotes.
    pub(super) fn syntax_of(&mut self, module: Atom) -> &mut Syntax {
        let Scopes { current, waiting } = &mut self.loader.scopes;
        if module == *current {
            return &mut self.syntax;
        }
        let user = if *current == Atom::USER { &self.syntax } else { &waiting[&Atom::USER] };
        let double_quotes = self.loader.dialect.double_quotes();
        let fresh = Syntax { double_quotes, ..user.clone() };
        waiting.entry(module).or_insert(fresh)
    }

    /// `op/3`. Operators written `user:Name` also outlast the module being loaded.
    pub(super) fn declare_operators(&mut self, goal: Cell, names: Cell) -> Result<(), Formal> {
        let mut module = self.loader.scopes.current;
        self.program.declare(&mut self.terms, &mut self.syntax, &mut module, goal)?;
        let target = strip_module(&self.terms, module, names).0;
        let target = if target == Atom::SYSTEM { Atom::USER } else { target };
        if target != module {
            let mut syntax = self.syntax_of(target).clone();
            self.program.declare(&mut self.terms, &mut syntax, &mut module, goal)?;
            *self.syntax_of(target) = syntax;
        }
        Ok(())
    }
}
