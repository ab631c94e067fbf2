//! Conditional compilation: `:- if(Goal).`, `:- elif(Goal).`, `:- else.` and `:- endif.`
//!
//! A unit of plunit's tests is skipped in the same way, until the tests are wanted.

use super::Loading;
use crate::machine::Stop;
use crate::program::Origin;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

/// The `if` directives of one text that have not reached their `endif`, outermost first.
#[derive(Default)]
pub struct Conditions(Vec<(Branch, Origin)>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// No branch has been taken yet, and a later one may be.
    Sought,
    /// An earlier branch was taken, or the whole `if` is being skipped.
    Past,
    /// Not an `if`, but the unit of tests with this name, which is being skimmed.
    Unit(Atom),
}

impl Conditions {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|&(branch, _)| branch != Branch::Taken)
    }
}

impl Loading<'_> {
    /// Obeys `term` if it is one of those directives, and says whether it was. An `if` is taken as
    /// opening a search for a true branch and then acting as an `elif`; `else` is `elif(true)`.
    pub(super) fn steer(
        &mut self,
        conditions: &mut Conditions,
        term: Cell,
        origin: Origin,
    ) -> Result<bool, Stop> {
        let directive = self.m.terms.args_of(term, Atom::NECK);
        let Some((functor, args)) = directive.and_then(|[goal]| self.m.terms.as_callable(goal))
        else {
            return Ok(false);
        };
        let test = match (self.m.terms.name(functor.name()), args) {
            ("if", &[test]) => {
                let branch = if conditions.is_skipping() { Branch::Past } else { Branch::Sought };
                conditions.0.push((branch, origin));
                Some(test)
            }
            ("begin_tests", &[name] | &[name, _]) => {
                let (options, module) = (args.get(1).copied(), self.loader.frames.last());
                if conditions.is_skipping()
                    || !self.loader.skims_units()
                    || module.is_some_and(|frame| self.has_own(frame.module, functor))
                {
                    return Ok(false);
                }
                self.add_unit(name, options.unwrap_or(Cell::NIL))?;
                conditions.0.push((Branch::Unit(self.m.terms.expect_atom(name)?), origin));
                return Ok(true);
            }
            ("end_tests", &[name]) => {
                let ended = self.m.terms.as_atom(name).map(Branch::Unit);
                let unit = conditions.0.pop_if(|(branch, _)| Some(*branch) == ended);
                unit.iter().for_each(|&(_, begun)| self.put_unit_by(begun, origin.span.start));
                return Ok(unit.is_some());
            }
            ("elif", &[test]) => Some(test),
            ("else", []) => Some(Atom::TRUE.into()),
            ("endif", []) => None,
            _ => return Ok(false),
        };
        match (conditions.0.last_mut(), test) {
            (None | Some((Branch::Unit(_), _)), _) => {
                self.complain("this directive has no `:- if(…).` before it", origin)
            }
            (Some(_), None) => conditions.0.truncate(conditions.0.len() - 1),
            (Some((branch @ Branch::Sought, _)), Some(test)) => {
                if self.succeeds(test)? {
                    *branch = Branch::Taken;
                }
            }
            (Some((branch, _)), Some(_)) => *branch = Branch::Past,
        }
        Ok(true)
    }

    /// `end` is the offset at which the text ends.
    pub(super) fn check_closed(&mut self, conditions: Conditions, end: usize) {
        for (branch, origin) in conditions.0.into_iter().rev() {
            let Branch::Unit(_) = branch else {
                return self.complain("this has no `:- endif.`", origin);
            };
            self.warn_of_open_unit(origin);
            self.put_unit_by(origin, end);
        }
    }

    fn complain(&mut self, message: &str, origin: Origin) {
        self.loader.errors.push(Diagnostic::error(message).at(self.m.program.place(origin)));
    }
}
