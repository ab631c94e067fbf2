//! Directives, and the goals that a file leaves for later: queries and initializations.

use super::Loading;
use super::descriptions::expand_goal;
use crate::machine::Stop;
use crate::program::{Origin, strip_module};
use crate::syntax::{Diagnostic, Dialect, Variable, WriteOptions};
use crate::term::{Atom, Cell, Formal, Functor, Record};

/// Directives that tell other systems what earlog works out or has no use for.
const NEEDLESS: &[&str] = &[
    "mode",
    "public",
    "volatile",
    "det",
    "index",
    "require",
    "license",
    "encoding",
    "noprofile",
    "module_transparent",
    "predicate_options",
    "non_terminal",
    "auto_table",
    "suppl_table",
    "compiler_options",
    "use_subsumptive_tabling",
    "use_variant_tabling",
    "no_style_check",
];

/// Older programs write these after `?-`, and do not mean them as queries.
const NEVER_QUERIES: &[&str] = &[
    "op",
    "module",
    "dynamic",
    "discontiguous",
    "multifile",
    "meta_predicate",
    "table",
    "block",
    "use_module",
    "ensure_loaded",
    "consult",
    "reconsult",
    "include",
    "[|]",
    ".",
    "initialization",
    "set_prolog_flag",
    "style_check",
    "mode",
    "public",
];

impl Loading<'_> {
    /// Carries out `:- Goal.` A declaration, such as `table` or `op/3`, is obeyed on the spot. Any
    /// other goal is run once, and it is only a warning if it fails.
    pub(super) fn directive(&mut self, goal: Cell, origin: Origin) -> Result<(), Stop> {
        let module = self.frame().module;
        let known = self.loader.checking.then(|| self.m.program.predicates().count());
        if self.declare(module, goal)? || self.is_needless(module, goal) {
            if let Some(known) = known {
                let new = self.m.program.predicates().skip(known);
                self.loader.declarations.extend(new.map(|(pred, _)| (pred, origin)));
            }
            return Ok(self.check_declaration(goal)?);
        }

        self.loader.has_run_goals |= !self.only_prepares(goal);
        let goal = if self.frame().hooks.goals {
            self.expand_body(module, Cell::NIL, goal)?.1
        } else {
            goal
        };
        // The descriptions in a type's declaration are not those of any one structure.
        let name = self.m.terms.symbols.intern("type");
        let declares_type = self.m.terms.args_of::<2>(goal, name).is_some();
        let goal = if declares_type { goal } else { expand_goal(&mut self.m.terms, goal)? };
        let succeeded = self.succeeds(goal);
        // The goal may have asserted or loaded a hook for expansion.
        self.find_hooks();
        if !succeeded? {
            self.warn_of_failure(origin);
        }
        Ok(())
    }

    /// Runs `goal` once, in the module being loaded.
    pub(super) fn succeeds(&mut self, goal: Cell) -> Result<bool, Stop> {
        let module = self.frame().module;
        let goal = self.m.qualified(module, goal);
        Ok(self.first_answer(goal, Cell::NIL)?.is_some())
    }

    fn warn_of_failure(&mut self, origin: Origin) {
        let warning = Diagnostic::warning("this directive failed");
        (self.m.output.warn)(warning.at(self.m.program.place(origin)));
    }

    /// Carries out `goal` if it only describes the program, and says whether it did.
    pub(super) fn declare(&mut self, module: Atom, goal: Cell) -> Result<bool, Formal> {
        let (mut module, goal) = strip_module(&self.m.terms, module, goal);
        let Some((functor, args)) = self.m.terms.as_callable(goal) else { return Ok(false) };
        match (self.m.terms.name(functor.name()), args) {
            ("module", &[name, exports] | &[name, exports, _]) => {
                self.begin_module(name, exports)?
            }
            ("op", &[_, _, names]) => self.declare_operators(goal, names)?,
            ("style_check", &[change]) => self.change_style(change),
            ("expects_dialect", &[name]) => self.expect_dialect(name)?,
            // A program may have its own predicates of these names.
            ("begin_tests" | "end_tests", _) if self.has_own(module, functor) => return Ok(false),
            ("begin_tests", &[name]) => self.begin_unit(name, Cell::NIL)?,
            ("begin_tests", &[name, options]) => self.begin_unit(name, options)?,
            ("end_tests", &[name]) => self.end_unit(name)?,
            ("tabling" | "untabled" | "constraint", _)
                if self.m.program.lookup(module, functor).is_some() =>
            {
                return Ok(false);
            }
            _ => {
                return self.m.program.declare(
                    &mut self.m.terms,
                    &mut self.m.syntax,
                    &mut module,
                    goal,
                );
            }
        }
        Ok(true)
    }

    /// Whether the program, and not a library, defines what `functor` means in `module`.
    pub(super) fn has_own(&self, module: Atom, functor: Functor) -> bool {
        let program = &self.m.program;
        program
            .lookup(module, functor)
            .is_some_and(|pred| !program.is_library(program[pred].module))
    }

    fn expect_dialect(&mut self, name: Cell) -> Result<(), Formal> {
        let atom = self.m.terms.expect_atom(name)?;
        // `sicstus4` reads as `sicstus` does. A dialect unknown here reads as the default.
        let dialect = self.m.terms.name(atom).trim_end_matches('4').parse::<Dialect>();
        dialect.unwrap_or_default().add_operators(&mut self.m.syntax, &mut self.m.terms.symbols);
        Ok(())
    }

    fn is_needless(&self, module: Atom, goal: Cell) -> bool {
        self.m.terms.as_callable(goal).is_some_and(|(functor, _)| {
            NEEDLESS.contains(&self.m.terms.name(functor.name()))
                && self.m.program.lookup(module, functor).is_none()
        })
    }

    /// Whether `?- Goal.` waits to be asked. In a file that another loads, it is a directive.
    pub(super) fn is_query(&self, goal: Cell) -> bool {
        matches!(&self.loader.frames[..], [only] if only.units.is_empty())
            && !self.only_prepares(goal)
    }

    fn only_prepares(&self, goal: Cell) -> bool {
        let name =
            self.m.terms.as_callable(goal).map(|(functor, _)| self.m.terms.name(functor.name()));
        name.is_some_and(|name| NEVER_QUERIES.contains(&name))
    }

    pub(super) fn note_query(
        &mut self,
        goal: Cell,
        variables: &[Variable],
        origin: Origin,
    ) -> Result<(), Stop> {
        let module = self.frame().module;
        let goal = self.m.qualified(module, goal);
        let text = self.portable_text(goal, variables)?;
        self.loader.queries.push((self.m.program.place(origin), text));
        Ok(())
    }

    /// A goal in a form that needs neither this file's operators nor its flags.
    fn portable_text(&mut self, goal: Cell, variables: &[Variable]) -> Result<String, Formal> {
        let named = |variable: &Variable| (variable.cell, self.m.terms.name(variable.name).into());
        let names = variables.iter().map(named).collect();
        let options = WriteOptions {
            ignore_ops: true,
            number_vars: false,
            names: Some(&names),
            ..WriteOptions::writeq()
        };
        self.m.syntax.text(&mut self.m.terms, goal, &options)
    }

    /// Keeps `goal` for the end of the file being loaded. Fails if there is none.
    pub(super) fn defer(&mut self, goal: Cell) -> bool {
        let Some(frame) = self.loader.frames.last_mut() else { return false };
        let Some(origin) = frame.origin else { return false };
        frame.initializations.push((self.m.terms.record(goal), origin));
        true
    }

    pub(super) fn set_main(&mut self, goal: Cell) -> Result<(), Formal> {
        self.loader.main = Some(self.portable_text(goal, &[])?);
        Ok(())
    }

    /// Runs the goals that were kept, unless the program is broken or only being checked.
    pub(super) fn initialize(&mut self, goals: Vec<(Record, Origin)>) -> Result<(), Stop> {
        for (goal, origin) in goals {
            if self.loader.checking || !self.loader.errors.is_empty() {
                break;
            }
            self.loader.has_run_goals = true;
            self.m.reset_query();
            let goal = self.m.terms.recall(&goal);
            match self.first_answer(goal, Cell::NIL) {
                Ok(Some(_)) => {}
                Ok(None) => self.warn_of_failure(origin),
                Err(stop) => self.report(stop, origin)?,
            }
        }
        Ok(())
    }
}
