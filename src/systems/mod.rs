//! Deduction systems as data (Shieber, Schabes & Pereira 1995, Appendix A).
//!
//! A system is a Prolog file. It has a module of its own, so that it takes no names from the
//! grammar, and it sees the grammar and the sentence through `library/systems.pl`. A built-in one
//! sees nothing else of them. This is where it is loaded and given a grammar. The deducer runs it,
//! in `deducer/system`.

mod grammar;
mod library;

use std::sync::Arc;

pub use grammar::Notation;
pub use library::SYSTEMS;

use crate::machine::{Machine, Stop};
use crate::program::{Definition, PredId};
use crate::syntax::{Diagnostic, OpKind, Source};
use crate::term::{Atom, Cell, Functor, TermIndex};

/// The system that sentences are parsed by.
pub struct System {
    pub name: String,
    /// The module that its file was loaded into.
    pub module: Atom,
    pub is_built_in: bool,
    /// The predicates of `library/systems.pl` that hold the grammar.
    filled: Vec<PredId>,
    /// The stored solutions of the grammar's `startsymbol/1`, which may have been replaced since.
    declared_starts: Option<Vec<Cell>>,
    /// Whether the user has been told that subsumption hides derivations from the count.
    pub has_warned: bool,
    pub sentence: Sentence,
}

/// What side conditions may ask about the sentence at hand. Its terms are stored.
#[derive(Default)]
pub struct Sentence {
    pub words: Vec<Cell>,
    pub questions: Vec<Cell>,
    pub general_questions: TermIndex<usize>,
    /// Whether the system says how to build trees, and they are wanted.
    pub builds_trees: bool,
}

/// What every system may call with no import.
const ENCODING: [(&str, usize); 5] =
    [("word", 2), ("sentencelength", 1), ("startsymbol", 1), ("--->", 2), ("lex", 2)];

/// The name of a goal `'$deduce'(Start, Value, Words)`, which has the system parse `Words`.
pub const DEDUCE: &str = "$deduce";

impl Machine {
    /// Loads a system. The operators that it declares also serve the files loaded after it.
    pub fn load_system(
        &mut self,
        name: &str,
        source: &Arc<Source>,
        is_built_in: bool,
    ) -> Result<(), Stop> {
        let [arrow, module] = ["--->", "deduction"].map(|name| self.terms.symbols.intern(name));
        self.syntax.ops.add(1200, OpKind::Xfx, arrow);
        // A module that is known, if only to export nothing, is not sought among the libraries.
        self.program.export(module, []);
        let module = self.consult_apart(source, module)?;
        if is_built_in {
            self.program.seal(module);
        } else if module != Atom::USER {
            self.program.prefer_built_ins(module);
        }
        self.system = Some(Box::new(System {
            name: name.to_owned(),
            module,
            is_built_in,
            filled: Vec::new(),
            declared_starts: None,
            has_warned: false,
            sentence: Sentence::default(),
        }));
        for (needed, arity) in [("inference", 4), ("final_item", 2)] {
            if self.system_predicate(needed, arity).is_none() {
                let fault = format!("`{name}` is no deduction system: it lacks `{needed}/{arity}`");
                let help = "define `initial_item/1`, `inference/4` and `final_item/2`";
                return Err(Stop::Fault(Diagnostic::error(fault).help(help)));
            }
        }
        self.import_encoding(module);
        Ok(())
    }

    /// A predicate of the system's. The user's own system may be added to by the other files.
    pub fn system_predicate(&self, name: &str, arity: usize) -> Option<PredId> {
        let system = self.system.as_ref()?;
        let functor = Functor::new(self.terms.symbols.find(name)?, arity);
        let pred = self.program.lookup(system.module, functor)?;
        let predicate = &self.program[pred];
        let is_added = !system.is_built_in && !self.program.is_library(predicate.module);
        (predicate.module == system.module || is_added && !predicate.has_grammar_rules)
            .then_some(pred)
    }

    /// Where the system's rules are. Its file may have been loaded again, as the grammar.
    pub fn system_home(&self) -> Atom {
        self.system_predicate("inference", 4).map_or(Atom::USER, |pred| self.program[pred].module)
    }

    fn library_module(&mut self, name: &str) -> Atom {
        self.program.load_library(&mut self.terms, name).expect("the library is built in")
    }

    fn import_encoding(&mut self, home: Atom) {
        let library = self.library_module("systems");
        for (name, arity) in ENCODING {
            let functor = Functor::new(self.terms.symbols.intern(name), arity);
            // The paper's interpreter declares the sentence dynamic, and asserts it.
            let is_awaited = |&own: &PredId| match &self.program[own].definition {
                Definition::Dynamic(all) => all.len() == 0 && self.program[own].module == home,
                _ => false,
            };
            if let Some(own) = self.program.lookup(home, functor).filter(is_awaited) {
                self.program.wipe(own);
            }
            self.program.import(&mut self.terms, library, functor, home, functor.name());
        }
    }

    /// The start symbol, the value and the words of a goal for the system, if that is what it is.
    pub fn system_goal(&self, goal: Cell) -> Option<[Cell; 3]> {
        self.system.as_ref()?;
        self.terms.args_of(goal, self.terms.symbols.find(DEDUCE)?)
    }

    /// Calls `module:name(args…)` on an empty heap, where `args` makes the arguments, and shows
    /// `visit` those of each solution.
    pub fn each_solution(
        &mut self,
        (module, name): (Atom, &str),
        args: impl FnOnce(&mut Machine) -> Vec<Cell>,
        mut visit: impl FnMut(&mut Machine, &[Cell]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        self.reset_query();
        let args = args(self);
        let (goal, template) = (self.terms.build(name, &args), self.terms.list(&args));
        let goal = self.qualified(module, goal);
        let mut solution = self.first_answer(goal, template)?;
        while let Some(args) = solution {
            visit(self, &self.terms.list_items(args).0)?;
            solution = self.next_answer()?;
        }
        Ok(())
    }
}
