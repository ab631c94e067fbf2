//! Loading Prolog text: clauses go to the program, and directives are carried out in order.
//!
//! Each term is read, passed through `:- if` and `term_expansion/2`, and then added as a clause or
//! run as a directive, all before the next is read. So a directive can change how the rest reads.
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
mod dialect;
mod directives;
mod expansion;
mod files;
mod imports;
mod scope;
mod style;
mod terminals;

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

pub use builtins::BUILTINS;
pub use dialect::set_dialect;
use imports::Imports;

use crate::formats::Formats;
use crate::machine::{Machine, Stop};
use crate::program::{Origin, PredId};
use crate::syntax::{Diagnostic, Place, Quotes, Reader, Sentence, Source, Span};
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
    /// The predicates of the first clause and of the first grammar rule.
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
    files: Vec<files::File>,
    frames: Vec<Frame>,
    /// How deeply nested the file of `first_rule` was.
    first_rule_depth: usize,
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
    /// The predicates written with `=>`, which get a last clause when the file ends.
    matchers: Vec<PredId>,
    initializations: Vec<(Record, Origin)>,
}

/// A file with more errors than this is unlikely to be Prolog at all.
const MOST_ERRORS: usize = 100;

impl Loader {
    pub fn of(m: &Machine) -> &Loader {
        static UNUSED: LazyLock<Loader> = LazyLock::new(Loader::default);
        m.parts.get().unwrap_or_else(|| &UNUSED)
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

    fn exchange(&mut self) {
        std::mem::swap(&mut self.loader, Loader::of_mut(self.m));
    }

    fn first_answer(&mut self, goal: Cell, template: Cell) -> Result<Option<Cell>, Stop> {
        self.with_machine(|m| m.first_answer(goal, template))
    }

    fn in_query(&mut self, job: impl FnOnce(&mut Loading) -> Result<(), Stop>) -> Result<(), Stop> {
        self.with_machine(|m| m.in_query(|m| Loading::run(m, job)))
    }

    /// Loads a text into `user`, which imports its exports if it is a module.
    pub fn consult(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        let file = self.file_at(source.name.as_ref());
        self.load_source(file, source, Atom::USER)?;
        if let Some(module) = self.loader.files[file].module {
            self.import(module, Atom::USER, &Imports::default());
        }
        self.m.catch_up();
        Ok(())
    }

    /// Loads a text that is no part of the grammar into a module, and returns the module that its
    /// clauses are in. Only its operators reach `user`.
    pub fn consult_apart(&mut self, source: &Arc<Source>, into: Atom) -> Result<Atom, Stop> {
        let (loader, file) = (&self.loader, source.name.as_ref());
        let before = (loader.first_clause, loader.first_rule, loader.quotes, loader.terminals);
        let file = self.file_at(file);
        self.load_source(file, source, into)?;
        let loader = &mut self.loader;
        (loader.first_clause, loader.first_rule, loader.quotes, loader.terminals) = before;
        let module = self.loader.files[file].module.unwrap_or(into);
        self.m.syntax.ops = self.syntax_of(module).ops.clone();
        self.m.catch_up();
        Ok(module)
    }

    fn load_source(&mut self, file: usize, source: &Arc<Source>, into: Atom) -> Result<(), Stop> {
        let _span = tracing::info_span!("load", file = source.name).entered();
        self.in_query(|loading| {
            loading.unload(file);
            let outer = loading.open_scope(into);
            let style = loading.loader.frames.last().map(|outer| outer.style.inherited());
            let frame =
                Frame { style: style.unwrap_or_default(), ..Frame::new(file, source, into) };
            loading.loader.frames.push(frame);
            let read = loading.load_text(source).and_then(|()| loading.end_file());
            let initializations = std::mem::take(&mut loading.frame().initializations);
            loading.loader.frames.pop();
            loading.close_scope(outer);
            read.and_then(|()| loading.initialize(initializations))
        })
    }

    /// Loads each term of a file, or of a text that it includes.
    fn load_text(&mut self, source: &Arc<Source>) -> Result<(), Stop> {
        let (number, file) = (self.m.program.add_source(source.clone()), self.frame().file);
        self.loader.files[file].sources.push(number);
        let mut reader = Reader::new(&source.text);
        let mut conditions = conditions::Conditions::default();
        self.find_hooks();
        while self.loader.errors.len() < MOST_ERRORS {
            self.m.reset_query();
            let Some(sentence) = self.next_sentence(source, &mut reader, &conditions) else {
                break;
            };
            let origin = Origin { source: number, span: sentence.span };
            let loaded = self.load_sentence(&sentence, origin, &mut conditions);
            loaded.or_else(|stop| self.report(stop, origin))?;
            if self.take_load_step() {
                self.with_machine(Machine::check_limits)?;
            }
        }
        self.check_closed(conditions);
        let end = Span::new(source.text.len(), source.text.len());
        self.frame().origin = Some(Origin { source: number, span: end });
        Ok(())
    }

    /// The next term that can be read, up to `end_of_file`.
    fn next_sentence(
        &mut self,
        source: &Arc<Source>,
        reader: &mut Reader,
        conditions: &conditions::Conditions,
    ) -> Option<Sentence> {
        while self.loader.errors.len() < MOST_ERRORS {
            let offset = reader.offset();
            match reader.read(&mut self.m.terms, &self.m.syntax) {
                Ok(sentence) => return sentence.filter(|read| !self.is_end_of_file(read.term)),
                // A branch that is left out may be in another system's syntax.
                Err(_) if conditions.is_skipping() => {}
                Err(error) => match self.read_foreign_directive(&source.text, offset) {
                    Some(sentence) => return Some(sentence),
                    None => {
                        let text = source.text.get(offset..reader.offset()).unwrap_or_default();
                        let advice = self.advice_on_arrow(text).into_iter();
                        let error = advice.fold(error.diagnose(source), Diagnostic::help);
                        self.loader.errors.push(error);
                    }
                },
            }
        }
        None
    }

    /// A grammar for a deduction system need not declare its arrow.
    fn advice_on_arrow(&self, clause: &str) -> Option<&'static str> {
        (!self.loader.has_system && clause.contains("--->"))
            .then_some("`--->` is an operator under `--system`; a DCG rule is written with `-->`")
    }

    fn is_end_of_file(&self, term: Cell) -> bool {
        self.m.terms.as_atom(term).is_some_and(|atom| self.m.terms.name(atom) == "end_of_file")
    }

    fn load_sentence(
        &mut self,
        sentence: &Sentence,
        origin: Origin,
        conditions: &mut conditions::Conditions,
    ) -> Result<(), Stop> {
        self.frame().origin = Some(origin);
        if self.steer(conditions, sentence.term, origin)? || conditions.is_skipping() {
            return Ok(());
        } else if let Some([goal]) = self.m.terms.args_of(sentence.term, Atom::QUERY)
            && self.is_query(goal)
        {
            return self.note_query(goal, &sentence.variables, origin);
        } else if self.loader.checking {
            self.warn_of_singletons(sentence, origin);
        }
        if self.frame().hooks.terms {
            self.load_expanded(sentence.term, origin)
        } else {
            self.load_term(sentence.term, origin)
        }
    }

    fn load_term(&mut self, term: Cell, origin: Origin) -> Result<(), Stop> {
        let term = self.loader.formats.sorts.expand(&mut self.m.terms, term)?;
        match self.m.terms.args_of(term, Atom::NECK).or(self.m.terms.args_of(term, Atom::QUERY)) {
            Some([goal]) => self.directive(goal, origin),
            None => self.load_clause(term, origin),
        }
    }

    /// `term_expansion/2` may add clauses when it is shown `end_of_file`.
    fn end_file(&mut self) -> Result<(), Stop> {
        if let (true, Some(origin)) = (self.frame().hooks.terms, self.frame().origin) {
            let end = self.m.terms.atom("end_of_file");
            self.load_expanded(end, origin).or_else(|stop| self.report(stop, origin))?;
        }
        self.close_matchers();
        Ok(())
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
            other => Err(other),
        }
    }

    /// Whether it is time to look at the limits. Loading takes time and memory, but no steps.
    fn take_load_step(&mut self) -> bool {
        self.m.terms.work += 1;
        self.m.budget.waive_all(crate::machine::meter::effort(&self.m.terms));
        let is_due = self.m.terms.work > self.m.budget.next_tick();
        if is_due {
            self.m.wind_clock();
        }
        is_due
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
            matchers: Vec::new(),
            initializations: Vec::new(),
        }
    }
}
