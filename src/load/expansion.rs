//! Calling `term_expansion/2` and `goal_expansion/2`. `library/expansion.pl` does the rewriting.

use super::Loading;
use crate::machine::Stop;
use crate::program::{Program, check_body};
use crate::term::{Atom, Cell, Functor, Record};

/// Which hooks have clauses. They are looked up only after what could have changed that, so a
/// program without them pays nothing for each term.
#[derive(Clone, Copy, Default)]
pub struct Hooks {
    pub terms: bool,
    pub goals: bool,
}

impl Loading<'_> {
    pub(super) fn find_hooks(&mut self) {
        let module = self.frame().module;
        let [terms, goals] = ["term_expansion", "goal_expansion"].map(|name| {
            let name = self.m.terms.symbols.intern(name);
            !hook_modules(&self.m.program, module, name).is_empty()
        });
        self.frame().hooks = Hooks { terms, goals };
    }

    /// The terms that `term_expansion/2` makes of `term`. They are copied off the heap, since
    /// running a directive among them may collect garbage, and so move the others.
    pub(super) fn expand_term(&mut self, term: Cell) -> Result<Vec<Record>, Stop> {
        let (module, list) = (self.frame().module, self.m.terms.new_var());
        let goal = self.m.terms.build("$expand_term", &[module.into(), term, list]);
        let list = self.first_answer(goal, list)?.unwrap_or(Cell::NIL);
        let terms = self.m.terms.expect_list(list)?;
        Ok(terms.into_iter().map(|term| self.m.terms.record(term)).collect())
    }

    /// A clause's head and body after `goal_expansion/2`.
    pub(super) fn expand_body(
        &mut self,
        module: Atom,
        head: Cell,
        body: Cell,
    ) -> Result<(Cell, Cell), Stop> {
        let expanded = self.m.terms.new_var();
        let goal = self.m.terms.build("$expand_goal", &[module.into(), body, expanded]);
        let clause = self.m.terms.compound(Atom::NECK, &[head, expanded]);
        let clause = self.first_answer(goal, clause)?.expect("expanding a goal never fails");
        let [head, body] = [0, 1].map(|index| self.m.terms.deref(self.m.terms.arg(clause, index)));
        check_body(&mut self.m.terms, body)?;
        Ok((head, body))
    }
}

/// The modules whose own `hook/2` applies to the text of `module`, in order.
pub fn hook_modules(program: &Program, module: Atom, hook: Atom) -> Vec<Atom> {
    let mut modules = vec![module, Atom::USER, Atom::SYSTEM];
    modules.dedup();
    modules.retain(|&module| {
        let pred = program.lookup(module, Functor::new(hook, 2));
        pred.is_some_and(|pred| program[pred].module == module)
    });
    modules
}
