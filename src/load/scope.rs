//! How far a change of syntax reaches: operators belong to a module, and the flags for quotes
//! to a file.
//!
//! So after a plain file with `:- op(700, xfx, ===)` and `:- set_prolog_flag(double_quotes, codes)`,
//! `===` is still an operator in the module that loaded it, but double quotes are as they were.

use super::Loading;
use crate::program::strip_module;
use crate::syntax::{ModuleSyntax, Quotes, Syntax};
use crate::term::{Atom, Cell, Formal};

/// What to go back to at the end of a file.
pub struct Outer {
    module: Atom,
    into: Atom,
    quotes: (Quotes, Quotes),
}

impl Loading<'_> {
    pub(super) fn open_scope(&mut self, into: Atom) -> Outer {
        let module = self.enter_module(into);
        Outer { module, into, quotes: (self.m.syntax.double_quotes, self.m.syntax.back_quotes) }
    }

    pub(super) fn close_scope(&mut self, outer: Outer) {
        if self.m.syntax.double_quotes
            != self.m.parts.get_mut::<ModuleSyntax>().dialect.double_quotes()
        {
            self.loader.quotes = Some(self.m.syntax.double_quotes);
        }
        let syntax = self.syntax_of(outer.into);
        (syntax.double_quotes, syntax.back_quotes) = outer.quotes;
        self.enter_module(outer.module);
    }

    /// Puts the syntax of `module` in force, and returns the module whose syntax was.
    pub(super) fn enter_module(&mut self, module: Atom) -> Atom {
        self.m.parts.get_mut::<ModuleSyntax>().enter(&mut self.m.syntax, module)
    }

    pub(super) fn syntax_of(&mut self, module: Atom) -> &mut Syntax {
        self.m.parts.get_mut::<ModuleSyntax>().of(&mut self.m.syntax, module)
    }

    /// `op/3`. Operators written `user:Name` also outlast the module being loaded.
    pub(super) fn declare_operators(&mut self, goal: Cell, names: Cell) -> Result<(), Formal> {
        let mut module = self.m.parts.get_mut::<ModuleSyntax>().current();
        self.m.program.declare(&mut self.m.terms, &mut self.m.syntax, &mut module, goal)?;
        let target = strip_module(&self.m.terms, module, names).0;
        let target = if target == Atom::SYSTEM { Atom::USER } else { target };
        if target != module {
            let mut syntax = self.syntax_of(target).clone();
            self.m.program.declare(&mut self.m.terms, &mut syntax, &mut module, goal)?;
            *self.syntax_of(target) = syntax;
        }
        Ok(())
    }
}
