//! The warnings that need the text as it is read: singleton variables and scattered clauses.

use rustc_hash::FxHashSet;

use super::Loading;
use crate::program::{Origin, PredId};
use crate::syntax::{Diagnostic, Sentence};
use crate::term::{Atom, Cell};

/// The warnings that `style_check/1` has turned off in this file, and those already given.
#[derive(Default)]
pub struct Style {
    allows_singletons: bool,
    allows_scattering: bool,
    scattered: FxHashSet<PredId>,
}

impl Style {
    /// What a file that this one loads starts with.
    pub fn inherited(&self) -> Style {
        Style { scattered: FxHashSet::default(), ..*self }
    }
}

impl Loading<'_> {
    /// `style_check(+Name)` or `style_check(-Name)`. Other systems' names change nothing.
    pub(super) fn change_style(&mut self, change: Cell) {
        let Some(frame) = self.loader.frames.last_mut() else { return };
        let Some((sign, &[name])) = self.m.terms.as_compound(change) else { return };
        let allowed = sign.name() == Atom::MINUS;
        match self.m.terms.as_atom(name).map(|name| self.m.terms.name(name)) {
            Some("singleton") => frame.style.allows_singletons = allowed,
            Some("discontiguous") => frame.style.allows_scattering = allowed,
            _ => {}
        }
    }

    pub(super) fn warn_of_singletons(&mut self, sentence: &Sentence, origin: Origin) {
        if self.frame().style.allows_singletons {
            return;
        }
        for variable in sentence.variables.iter().filter(|variable| variable.occurrences == 1) {
            let name = self.m.terms.name(variable.name);
            if !name.starts_with('_') {
                let warning = Diagnostic::warning(format!("singleton variable `{name}`"))
                    .at(self.m.program.place(Origin { span: variable.span, ..origin }))
                    .help(format!("if it is meant to appear only once, write `_{name}`"));
                self.loader.warnings.push(warning);
            }
        }
    }

    /// Warns, once for each predicate, that other clauses stand between `earlier` and `origin`.
    pub(super) fn warn_if_discontiguous(&mut self, pred: PredId, earlier: Origin, origin: Origin) {
        if !self.loader.checking || self.m.program[pred].discontiguous {
            return;
        }
        let Some(frame) = self.loader.frames.last_mut() else { return };
        // With `term_expansion/2` at work, the order of the clauses is not that of the text.
        if frame.style.allows_scattering || frame.hooks.terms || !frame.style.scattered.insert(pred)
        {
            return;
        }

        let name = self.m.program[pred].indicator(&self.m.terms);
        let warning = Diagnostic::warning(format!("the clauses of `{name}` are not together"))
            .at(self.m.program.place(origin))
            .note(format!("the one before this is at {}", self.m.program.place(earlier)))
            .help(format!("if they belong apart, declare `:- discontiguous {name}.`"));
        self.loader.warnings.push(warning);
    }
}
