//! Testing a `delay` declaration in place.
//!
//! A declaration's condition may be any goal, so in general it is run as one. But most only ask
//! whether some variables are unbound, as `delay(append(X, _, Z), (var(X), var(Z)))` does. A match
//! and a look at those variables then do as well.

use crate::machine::Machine;
use crate::program::{DelayTest, PredId, Shortcut};

impl Machine {
    /// Whether the call in the registers is delayed, if that can be told without running Prolog.
    #[inline]
    pub(in crate::machine) fn passes_delay_test(&mut self, pred: PredId) -> Option<bool> {
        if !self.shortcuts.has(Shortcut::DelayTests) {
            return None;
        }
        let Machine { program, terms, registers, scratch, .. } = self;
        let variables = &mut scratch.bindings;
        for test in &program[pred].delay_tests {
            let DelayTest { pattern, unbound } = test.as_ref()?;
            variables.clear();
            let passes = terms.tentatively(|terms| {
                let mut args = registers.iter().take(terms.header(*pattern).arity()).enumerate();
                args.all(|(place, &arg)| {
                    terms.unify_stored(arg, terms.child(*pattern, place), variables)
                }) && unbound.iter().all(|&variable| {
                    let value = terms.load(variable, variables);
                    terms.is_var(value)
                })
            });
            if passes {
                return Some(true);
            }
        }
        Some(false)
    }
}
