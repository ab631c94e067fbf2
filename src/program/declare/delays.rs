//! The directives `delay` and `block`.

use super::Subject;
use crate::program::{Clause, Program, check_body, strip_module};
use crate::term::{Atom, Cell, Formal, Terms};

/// A literal is delayed if it unifies with the stored `pattern`, and leaves these variables unbound.
pub struct DelayTest {
    pub pattern: Cell,
    pub unbound: Vec<Cell>,
}

impl DelayTest {
    fn new(terms: &Terms, pattern: Cell, condition: Cell) -> Option<DelayTest> {
        let tested = |test: Cell| match terms.as_compound(test)? {
            (functor, &[variable]) if terms.name(functor.name()) == "var" && variable.is_var() => {
                Some(variable)
            }
            _ => None,
        };
        let unbound = terms
            .operands(condition, Atom::COMMA)
            .into_iter()
            .map(tested)
            .collect::<Option<_>>()?;
        Some(DelayTest { pattern, unbound }).filter(|_| pattern.is_node())
    }
}

impl Program {
    /// `delay(Pattern, Condition)` becomes the clause `'$delay'(Pattern, Module) :- Condition`.
    pub(super) fn declare_delay(
        &mut self,
        terms: &mut Terms,
        module: Atom,
        pattern: Cell,
        condition: Cell,
    ) -> Result<(), Formal> {
        let (owner, pattern) = strip_module(terms, module, pattern);
        let (pred, args) =
            self.described(terms, &Subject { module: owner, term: pattern, options: Vec::new() })?;
        let head = terms.build("$delay", &[pattern, owner.into()]);
        check_body(terms, condition)?;
        let mut parts = [head, condition];
        terms.store_all(&mut parts, &mut Vec::new()).map_err(|_| terms.cyclic_error())?;
        self[pred].delay_tests.push(DelayTest::new(terms, terms.arg(parts[0], 0), parts[1]));
        let delays = self.system(terms, "$delay", 2);
        self.add_static(delays, Clause { head: parts[0], body: parts[1], module, origin: None });

        let looks_at = |index: &usize| {
            let arg = terms.deref(args[*index]);
            let others = args
                .iter()
                .enumerate()
                .filter(|(other, _)| other != index)
                .map(|(_, &other)| other);
            !arg.is_var() || others.chain([condition]).any(|other| terms.occurs(arg, other))
        };
        let watched = self[pred].delayed_on.get_or_insert_default();
        watched.extend((0..args.len()).filter(looks_at));
        watched.sort_unstable();
        watched.dedup();
        Ok(())
    }

    /// `block p(-, ?, -)` delays a call while all its `-` arguments are unbound.
    pub(super) fn declare_block(
        &mut self,
        terms: &mut Terms,
        subject: &Subject,
    ) -> Result<(), Formal> {
        let (pred, modes) = self.described(terms, subject)?;
        let (mut args, mut tests) = (Vec::new(), Vec::new());
        for mode in modes {
            args.push(terms.new_var());
            match terms.as_atom(mode).map(|atom| terms.name(atom)) {
                Some("-") => tests.push(terms.build("var", &args[args.len() - 1..])),
                Some("?" | "+") => {}
                _ => return Err(terms.domain_error("block_argument", mode)),
            }
        }
        if tests.is_empty() {
            return Err(terms.domain_error("block_declaration", subject.term));
        }
        let (pattern, condition) =
            (terms.callable(self[pred].functor.name(), &args), terms.conjunction(&tests));
        self.declare_delay(terms, subject.module, pattern, condition)
    }
}
