//! The public face of the engine. Terms cross it as text, or as owned values.
//!
//! An [`Engine`] holds a program. It answers queries itself, and lends a [`Parser`] for sentences.
//!
//! | File | Job |
//! |---|---|
//! | `answer`, `open_query`, `solution`, `enquiry` | Queries: with answers as text, as owned terms, and what both share |
//! | `closures`, `solvers` | Predicates and solvers that are written in Rust |
//! | `parse`, `trees`, `folding` | Parsing a sentence, drawing its trees, and parsing with no forest |
//! | `grammar`, `start`, `words`, `vocabulary`, `input` | From a sentence or a lattice to a goal |
//! | `corpus`, `tokens`, `suite` | Files of sentences |
//! | `generate`, `weighted` | The sentences of a grammar, and what its weights say |
//! | `system`, `hpsg`, `readings` | What differs under a deduction system, and for a DELPH-IN grammar |
//! | `trace`, `parse_trace`, `derived`, `views` | Derivations, and ways to look at them |
//! | `check`, `toplevel`, `examples` | What those commands need |

mod answer;
mod check;
mod closures;
mod corpus;
mod derived;
mod enquiry;
mod examples;
mod folding;
mod generate;
mod grammar;
mod hpsg;
mod input;
mod open_query;
mod parse;
mod parse_trace;
mod readings;
mod script;
mod solution;
mod solvers;
mod start;
mod suite;
mod system;
mod tokens;
mod toplevel;
mod trace;
mod trees;
mod unit_tests;
mod views;
mod vocabulary;
mod weighted;
mod words;

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

pub use answer::{Answer, Answers, Query};
pub use check::{CycleStep, Parsability, Report, Tabled};
pub use closures::Predicate;
pub use corpus::Corpus;
pub use derived::Derived;
pub use examples::Example;
pub use generate::Sentences;
pub use input::{Lattice, Utterance};
pub use open_query::OpenQuery;
pub use parse::{Parse, Parser};
pub use solution::Solution;
pub use solvers::Solver;
pub use suite::{Case, Expectation, Outcome, Suite};
pub use tokens::TokenList;
pub use trace::Trace;
pub use trees::Trees;
pub use unit_tests::{TestOutcome, TestReport};
pub use views::{Line, Page, Proofs, Run, Stepper, Survey, Verdict};
pub use weighted::{ExpectedCounts, NextWords, Prefix, Samples, Surprisal, Trainer, Viterbi};

use crate::deducer::{AbstractionRule, ControlRule, SelectionRule};
use crate::explain;
use crate::formats::{COMBINATORS, COMBINATORS_SOURCE, Format, lint};
use crate::host::streams::Streams;
use crate::host::{Files, Host, Limit, Limits, default_host};
use crate::load::{self, Loader, Loading};
use crate::machine::{Machine, Stats, Stop};
use crate::program::{Options, Shortcut};
use crate::syntax::Dialect;
use crate::syntax::{Diagnostic, Source};
use crate::systems;
use crate::term::Value;

/// A loaded program, ready for queries and sentences. Engines share nothing.
pub struct Engine {
    machine: Machine,
    /// Whether the grammar came from a format in which every word is an atom.
    words_are_atoms: bool,
    identity: Arc<open_query::Identity>,
}

/// Why a load, a query or a parse did not run to its end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// Something is wrong with a file or a goal, or an exception was not caught.
    Invalid(Vec<Diagnostic>),
    /// A limit cut the run short, so its answers may be incomplete.
    Limit(Limit),
    /// The program called `halt/1` with this status.
    Halt(i32),
    /// Whoever was reading the program's output has gone.
    ClosedPipe,
}

impl Error {
    /// The term that was thrown and not caught, if that is what went wrong. Of a load with several
    /// faults it is the first such term, and [`Diagnostic::thrown`] gives each of them.
    pub fn thrown(&self) -> Option<&Value> {
        self.diagnostics().iter().find_map(Diagnostic::thrown)
    }

    /// The file, line and column of the clause that threw that term, or else of the first fault.
    pub fn location(&self) -> Option<(&str, usize, usize)> {
        let all = self.diagnostics();
        all.iter().find(|fault| fault.thrown().is_some()).or(all.first())?.location()
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        if let Error::Invalid(diagnostics) = self { diagnostics } else { &[] }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Error {
        Error::Invalid(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Invalid(diagnostics) => f.write_str(
                &diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"),
            ),
            Error::Limit(limit) => write!(f, "stopped by {limit}"),
            Error::Halt(status) => write!(f, "halted with status {status}"),
            Error::ClosedPipe => f.write_str("the output was closed"),
        }
    }
}

impl std::error::Error for Error {}

impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl Engine {
    /// An engine with no program, no limits, and the default options.
    pub fn new() -> Engine {
        Engine::with_host(default_host())
    }

    /// A new engine that has its clock, its files and its standard streams from `host`.
    pub fn with_host(host: Arc<dyn Host>) -> Engine {
        let above = [
            load::BUILTINS,
            load::TESTING_BUILTINS,
            crate::deducer::BUILTINS,
            systems::BUILTINS,
            explain::BUILTINS,
        ];
        let mut machine = Machine::new(&[crate::builtins::TABLES, &above].concat(), host.clone());
        explain::observe(&mut machine);
        *machine.parts.get_mut() = Streams::new(&*host);
        *machine.parts.get_mut() = Files::new(host);
        machine.after_query =
            |m| m.parts.get_mut::<Streams>().settle(&mut m.output, &m.budget.limits);
        machine.reclaim();
        Engine { machine, words_are_atoms: false, identity: Arc::new(open_query::Identity) }
    }

    /// Overrides the program's directives with each option that is set.
    pub fn set_options(&mut self, options: Options) {
        self.machine.choose(options);
    }

    /// Selects literals by `rule`, whatever the options and directives say.
    pub fn set_selection_rule(&mut self, rule: impl SelectionRule + 'static) {
        self.machine.parts.get_mut::<crate::deducer::Hooks>().selection = Some(Box::new(rule));
    }

    /// Tags derived clauses by `rule`, whatever the options and directives say.
    pub fn set_control_rule(&mut self, rule: impl ControlRule + 'static) {
        self.machine.parts.get_mut::<crate::deducer::Hooks>().control = Some(Box::new(rule));
    }

    /// Abstracts goals by `rule`, whatever the options and directives say.
    pub fn set_abstraction_rule(&mut self, rule: impl AbstractionRule + 'static) {
        self.machine.parts.get_mut::<crate::deducer::Hooks>().abstraction = Some(Box::new(rule));
    }

    /// Reads the files and the queries from now on as `dialect` would.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        load::set_dialect(&mut self.machine, dialect);
    }

    /// Sets the limits on each load, query and sentence from now on.
    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.budget.set_limits(limits);
    }

    /// From now on, lets the program read no file but these, and write none.
    pub fn set_sandbox(&mut self, readable: impl IntoIterator<Item = impl AsRef<Path>>) {
        self.machine.parts.get_mut::<Files>().set_sandbox(readable);
    }

    /// Turns shortcuts, such as filtering predictions, on or off. They change no answer.
    pub fn set_shortcuts(&mut self, on: bool) {
        Shortcut::ALL.iter().for_each(|&shortcut| self.set_shortcut(shortcut, on));
    }

    /// Turns one shortcut on or off.
    pub fn set_shortcut(&mut self, shortcut: Shortcut, on: bool) {
        self.machine.shortcuts.set(shortcut, on);
        self.machine.program.changed();
    }

    /// Sends the program's own output to `sink`, in place of standard output.
    pub fn set_output(&mut self, sink: impl Write + Send + 'static) {
        self.machine.output.sink = Box::new(sink);
    }

    /// Hands each warning to `warn`. By default they are dropped.
    pub fn on_warning(&mut self, warn: impl FnMut(Diagnostic) + Send + 'static) {
        self.machine.output.warn = Box::new(warn);
    }

    /// Loads a Prolog file or, by its extension, an NLTK grammar. A DELPH-IN grammar is named by its
    /// ACE configuration, or by its folder.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = hpsg::file_to_load(self.machine.parts.get_mut(), path.as_ref());
        let name = path.display().to_string();
        let bytes = self
            .machine
            .parts
            .get_mut::<Files>()
            .read(path)
            .map_err(|error| Diagnostic::error(format!("cannot read `{name}`: {error}")))?;
        self.load_bytes(&name, bytes)
    }

    /// The order in which to load several files: those of TDL types first, since a clause can be
    /// read only once its types are known, and then the others as given.
    ///
    /// ```
    /// let order = earlog::Engine::loading_order(["b.pl", "types.tdl", "a.pl"]);
    /// assert_eq!(order, ["types.tdl", "b.pl", "a.pl"]);
    /// ```
    pub fn loading_order<P: AsRef<Path>>(files: impl IntoIterator<Item = P>) -> Vec<P> {
        let mut files = Vec::from_iter(files);
        files.sort_by_key(|path| !load::is_tdl(&path.as_ref().to_string_lossy()));
        files
    }

    /// Loads text as if from a file called `name`.
    pub fn load_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.load_bytes(name, text.into())
    }

    /// Loads the contents of a file called `name`, in UTF-8, UTF-16 or Latin-1.
    pub fn load_bytes(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        let result = self.load_source(&Source::decode(name, bytes)?);
        self.machine.program.holds_young_terms = true;
        self.machine.reclaim();
        result
    }

    /// The text that [`Engine::load_bytes`] would read in a file called `name`.
    ///
    /// ```
    /// assert_eq!(earlog::Engine::decode("latin.pl", b"caf\xe9.\r\n".into())?, "café.\n");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn decode(name: &str, bytes: Vec<u8>) -> Result<String, Error> {
        Ok(Source::decode(name, bytes)?.text.clone())
    }

    fn load_source(&mut self, source: &Arc<Source>) -> Result<(), Error> {
        let machine = &mut self.machine;
        machine.program.read_as_written();
        machine.start_clock();
        if crate::hpsg::is_configuration(source) {
            self.words_are_atoms = true;
            return hpsg::load(machine, source);
        }
        let Some(format) = Format::of(&source.name) else {
            return consult(machine, source).map_err(|error| blame_extension(error, &source.name));
        };
        self.words_are_atoms = true;
        let Machine { parts, program, terms, output, .. } = machine;
        let formats = &mut parts.get_mut::<Loader>().formats;
        formats.load(program, terms, format, source, &mut output.warn).map_err(Error::Invalid)?;
        if format == Format::Ccg {
            consult(machine, &Source::new(COMBINATORS_SOURCE, COMBINATORS))?;
            machine.program.seal(machine.terms.symbols.intern("combinators"));
        } else {
            lint(source).into_iter().for_each(&mut machine.output.warn);
        }
        Ok(())
    }

    /// What the engine has done so far.
    pub fn stats(&self) -> Stats {
        self.machine.statistics()
    }
}

fn consult(machine: &mut Machine, source: &Arc<Source>) -> Result<(), Error> {
    let loaded = Loading::run(machine, |loading| loading.consult(source))
        .map_err(|stop| failure(machine, stop));
    let errors = std::mem::take(&mut Loader::of_mut(machine).errors);
    if errors.is_empty() { loaded } else { Err(Error::Invalid(errors)) }
}

/// Some editors save `g.cfg` as `g.cfg.txt`, which is then read as Prolog.
fn blame_extension(error: Error, name: &str) -> Error {
    let meant =
        name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| Format::of(stem).is_some());
    match (error, meant) {
        (Error::Invalid(mut errors), Some(meant)) if !errors.is_empty() => {
            let help = format!(
                "the file is read as Prolog, since only its last extension counts: name it `{meant}`"
            );
            errors[0] = errors[0].clone().help(help);
            Error::Invalid(errors)
        }
        (error, _) => error,
    }
}

fn failure(machine: &mut Machine, stop: Stop) -> Error {
    // The clauses that run a DELPH-IN grammar are not its author's to change.
    if crate::hpsg::Hpsg::of(machine).is_none() {
        explain::warn_of_growth(machine, &stop);
    }
    match stop {
        Stop::Fault(diagnostic) => diagnostic.into(),
        Stop::Limit(limit) => Error::Limit(limit),
        Stop::Halt(status) => Error::Halt(status),
        Stop::ClosedPipe => Error::ClosedPipe,
        raised => {
            let exception = machine.exception(raised);
            exception.diagnose(&mut machine.lend(), None).into()
        }
    }
}
