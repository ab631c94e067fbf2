//! Loading Prolog text: clauses go to the program, and directives are carried out in order.
//!
//! Each term is dealt with before the next is read, so a directive can change how the rest of its
//! file reads. Start at `text`, which has the loop. `files` calls it for each file, and it calls on
//! `clauses` and `directives`.
//!
//! A directive may load another file, so the files being loaded form a stack of [`Frame`]s.
//! Each runs in a query of its own, whose heap is emptied before every term.
//!
//! Invariants:
//! - Only a limit or `halt/1` stops a load. Errors collect in the [`Loader`].
//! - Whenever a goal runs, the [`Loader`] is among the machine's parts. See [`Loading`].

mod builtins;
mod clauses;
mod conditions;
mod descriptions;
mod dialect;
mod directives;
mod expansion;
mod files;
mod imports;
mod scope;
mod style;
mod terminals;
mod testing;
mod text;
mod types;
mod units;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::LazyLock;

pub use builtins::BUILTINS;
pub use descriptions::{expand_goal, has_descriptions};
pub use dialect::set_dialect;
pub use testing::BUILTINS as TESTING_BUILTINS;
pub use types::is_tdl;

use crate::formats::Formats;
use crate::machine::{Machine, Stop};
use crate::program::{Origin, PredId};
use crate::syntax::{Diagnostic, Place, Quotes, Source};
use crate::term::{Atom, Cell, Record};

/// What has been loaded, and what is being loaded.
#[derive(Default)]
pub struct Loader {
    /// What the grammars in NLTK's formats need besides their clauses.
    pub formats: Formats,
    /// The errors met so far. Loading goes on after each, to report the next.
    pub errors: Vec<Diagnostic>,
    /// Where each `?- Goal.` stands, with its goal in a form that reads the same anywhere.
    pub queries: Vec<(Place, String)>,
    /// The goal of `:- initialization(Goal, main).`, in the same form.
    pub main: Option<String>,
    /// Whether a directive has done more than declare or load something.
    pub has_run_goals: bool,
    pub units: units::Units,
    /// The predicates of the first clause and of the first grammar rule. One of them is the
    /// start symbol of a grammar that declares none.
    pub first_clause: Option<PredId>,
    pub first_rule: Option<PredId>,
    /// What double quotes meant in the last file that changed their meaning.
    pub quotes: Option<Quotes>,
    pub terminals: terminals::Terminals,
    /// Whether the program is being loaded to be checked, and not to be run.
    pub checking: bool,
    /// The warnings about style, which are gathered only when checking.
    pub warnings: Vec<Diagnostic>,
    /// When checking: the predicates that a declaration was the first to name.
    pub declarations: Vec<(PredId, Origin)>,
    /// Whether a deduction system has made `--->` an operator.
    pub has_system: bool,
    files: Vec<File>,
    frames: Vec<Frame>,
    /// How deeply nested the file of `first_rule` was.
    first_rule_depth: usize,
}

/// A file that has been loaded, with what must be undone to load it again.
#[derive(Default)]
struct File {
    /// Its path, in the one form that does not depend on how it was named.
    identity: PathBuf,
    /// The module that it defines, if it does.
    module: Option<Atom>,
    /// The program's numbers for its text and those that it includes.
    sources: Vec<usize>,
    /// The positions of the clauses that it gave to dynamic predicates.
    dynamic: Vec<(PredId, Range<i64>)>,
}

/// A file that is being loaded.
struct Frame {
    /// Its place in [`Loader::files`].
    file: usize,
    /// The file itself, then the chain of those being included in it.
    paths: Vec<PathBuf>,
    module: Atom,
    /// The term being loaded.
    origin: Option<Origin>,
    /// The predicate of the last clause. Most clauses continue it, and need no bookkeeping.
    last: Option<PredId>,
    hooks: expansion::Hooks,
    style: style::Style,
    /// The units of tests that have begun and not ended, outermost first.
    units: Vec<units::OpenUnit>,
    /// The predicates written with `=>`, which get a last clause when the file ends.
    matchers: Vec<PredId>,
    /// The goals of `:- initialization(Goal).`, which run when the file ends.
    initializations: Vec<(Record, Origin)>,
}

impl Loader {
    /// The machine's loader. Before anything has been loaded, that is an empty one.
    pub fn of(m: &Machine) -> &Loader {
        static UNUSED: LazyLock<Loader> = LazyLock::new(Loader::default);
        m.parts.get::<Loader>().unwrap_or_else(|| &UNUSED)
    }

    pub fn of_mut(m: &mut Machine) -> &mut Loader {
        m.parts.get_mut()
    }
}

/// The loader at work on a machine.
///
/// The loader lives among the machine's parts, where a built-in such as `consult/1` finds it. But
/// loading needs both at once, many times for each clause. So this takes the loader out, and puts
/// it back when it is dropped, and for as long as a directive runs.
pub struct Loading<'m> {
    m: &'m mut Machine,
    loader: Loader,
}

impl Drop for Loading<'_> {
    fn drop(&mut self) {
        self.exchange();
    }
}

impl Loading<'_> {
    /// Takes the loader out of the machine for as long as `job` runs.
    pub fn run<T>(m: &mut Machine, job: impl FnOnce(&mut Loading) -> T) -> T {
        let loader = std::mem::take(Loader::of_mut(m));
        job(&mut Loading { m, loader })
    }

    /// Puts the loader back for `job`, which may run a goal or explain why a limit was hit.
    fn with_machine<T>(&mut self, job: impl FnOnce(&mut Machine) -> T) -> T {
        self.exchange();
        let result = job(self.m);
        self.exchange();
        result
    }

    /// Swaps the real loader with the empty one that keeps its place.
    fn exchange(&mut self) {
        std::mem::swap(&mut self.loader, Loader::of_mut(self.m));
    }

    fn first_answer(&mut self, goal: Cell, template: Cell) -> Result<Option<Cell>, Stop> {
        self.with_machine(|m| m.only_answer(goal, template))
    }

    fn in_query(&mut self, job: impl FnOnce(&mut Loading) -> Result<(), Stop>) -> Result<(), Stop> {
        self.with_machine(|m| m.in_query(|m| Loading::run(m, job)))
    }

    /// The innermost file being loaded, of which there must be one.
    fn frame(&mut self) -> &mut Frame {
        self.loader.frames.last_mut().expect("a file is being loaded")
    }

    /// Notes an exception as an error at `origin`. Any other reason to stop is passed on.
    fn report(&mut self, stop: Stop, origin: Origin) -> Result<(), Stop> {
        if matches!(stop, Stop::Error(_)) {
            // It comes from the term itself, not from any clause that ran before it.
            self.m.forget_running_clause();
        }
        match self.m.lifted(stop) {
            Stop::Uncaught(exception) => {
                let diagnostic = exception.diagnose(&mut self.m.lend(), Some(origin));
                self.loader.errors.push(diagnostic);
                Ok(())
            }
            Stop::Halt(_) if self.loader.checking => Ok(()),
            Stop::Halt(0) if self.loader.units.testing => Ok(()),
            other => Err(other),
        }
    }
}

impl Frame {
    fn new(file: usize, source: &Source, module: Atom) -> Frame {
        Frame {
            file,
            paths: vec![source.name.clone().into()],
            module,
            origin: None,
            last: None,
            hooks: Default::default(),
            style: Default::default(),
            units: Vec::new(),
            matchers: Vec::new(),
            initializations: Vec::new(),
        }
    }
}
