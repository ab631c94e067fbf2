//! The machine: resolution from left to right, with choice points, cut and last calls.
//!
//! It serves the default rules and carries the speed. It makes a derived clause only at a
//! tabled call, where [`tabling`](crate::tabling) takes over.

mod alarms;
mod attributes;
mod bags;
pub mod builtin;
mod call;
mod checked_call;
mod choices;
mod cleanup;
pub mod code;
mod compile;
pub mod constituents;
mod control;
mod delay;
mod dynamic;
mod emulator;
mod exceptions;
mod execute;
pub mod labels;
mod layout;
mod limits;
mod liveness;
mod loop_check;
mod meta;
pub mod meter;
mod observer;
mod parked;
mod parts;
pub mod query;
mod quick_test;
mod relink;
mod route;
mod run;
mod set_aside;
mod shortcuts;
mod snapshot;
mod tabled;
pub mod worker;

use std::sync::Arc;

pub use attributes::Purpose;
pub use call::Call;
pub use choices::Scan;
use code::Pc;
pub use constituents::Constituents;
pub use observer::Observer;
pub use parked::Parked;
pub use query::PausedQuery;
pub use snapshot::{Snapshot, Stack};
pub use tabled::Sought;

use crate::arith::{Evaluator, Time};
use crate::forest::Forest;
use crate::host::{Budget, Host, Limit, Output};
use crate::program::{Options, Origin, PredId, Program, Switches};
use crate::syntax::{Diagnostic, Syntax};
use crate::term::{Cell, Formal, Record, Terms};

/// All the state of one engine. Each submodule adds the methods for its own job.
pub struct Machine {
    pub terms: Terms,
    pub program: Program,
    pub syntax: Syntax,
    pub flags: Flags,
    pub output: Output,
    pub budget: Budget,
    pub stats: Stats,
    /// The caller's options, and the same with the program's directives filling the gaps.
    chosen: Options,
    pub options: Options,
    pub shortcuts: Switches,
    pub mode: Mode,
    pub parts: parts::Parts,
    pub observation: observer::Observation,

    // What is derived from the program, and the version that it was derived from.
    code: code::Code,
    routes: route::Routes,
    learnt: shortcuts::Learnt,
    version: u64,
    builtins: Vec<builtin::Builtin>,
    evaluator: Evaluator,
    pub known: Known,

    // The running worker.
    worker: worker::Worker,
    registers: Vec<Cell>,
    continuation: Cell,
    /// The height of the choice stack when the running clause's predicate was called.
    entry_height: usize,
    /// Just past the last instruction that called out. Errors get their place from it.
    pc: code::Pc,
    /// The exception on its way to a `catch/3`.
    in_flight: Option<Uncaught>,
    /// The queries that are waiting for a directive or a rule to finish.
    outer_queries: Vec<query::OuterQuery>,
    /// What the layers above do once the outermost query is closed.
    pub after_query: fn(&mut Machine),

    // Tables.
    tabling: crate::tabling::Tabling,
    callers: tabled::Callers,
    changes: parked::Changes,
    loop_check: loop_check::LoopCheck,
    pub forest: Forest,
    /// Set while trees are wanted.
    pub constituents: Option<Constituents>,
    scratch: Scratch,
}

/// What the queries at hand are for.
#[derive(Default)]
pub struct Mode {
    /// Whether every derivation is recorded, as parsing needs.
    pub counting: bool,
    /// Whether phrasal nonterminals are tabled.
    pub parsing: bool,
    /// Whether at least the first derivation of each solution is recorded, as residues need.
    recording: bool,
    /// Whether a selection, control or abstraction rule that is written in Prolog is running.
    pub in_rule: bool,
    /// Whether a choice point may hold a cleanup, so that a cut must look.
    has_cleanups: bool,
}

impl Mode {
    /// Whether a cut may have more to do than to drop choice points.
    #[inline(always)]
    fn watches_cuts(&self) -> bool {
        self.counting | self.has_cleanups
    }
}

/// Buffers that spare the allocator. What is in one means nothing outside the function that put it
/// there.
#[derive(Default)]
struct Scratch {
    /// The variables of a term that is being stored or loaded.
    bindings: Vec<Cell>,
    /// Those of a tabled call.
    key_variables: Vec<Cell>,
    /// The values of solutions that are about to be entered.
    rows: Vec<Cell>,
    /// The goals that the solvers want called.
    woken: Vec<Cell>,
}

/// Why a run cannot simply succeed or fail.
#[derive(Debug)]
pub enum Stop {
    /// An ISO error that has yet to get its context.
    Error(Formal),
    /// A ball on the running worker's heap.
    Throw(Cell),
    Uncaught(Box<Uncaught>),
    /// An error that is no exception, and that no program can catch.
    Fault(Diagnostic),
    Limit(Limit),
    /// A limit that the program set, on its way to the query that set it.
    Alarm,
    Halt(i32),
    ClosedPipe,
}

/// An exception, with the clause that raised it.
#[derive(Debug)]
pub struct Uncaught {
    pub ball: Record,
    pub origin: Option<Origin>,
}

impl From<Formal> for Stop {
    fn from(formal: Formal) -> Stop {
        Stop::Error(formal)
    }
}

/// The Prolog flags that the engine itself reads.
pub struct Flags {
    pub unknown_fails: bool,
    /// The most bytes that one worker's heap and choice points may take.
    pub stack_limit: u64,
}

/// How much an engine has done since it was made.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// Derived clauses stored, solutions included.
    pub items: u64,
    /// Tables opened.
    pub tables: u64,
    /// Solutions entered in tables.
    pub solutions: u64,
    /// Derived clauses and solutions that repeated an earlier one.
    pub blocked: u64,
    /// Resolution steps.
    pub steps: u64,
}

impl Stats {
    /// What has been done since `earlier`.
    pub(crate) fn since(self, earlier: Stats) -> Stats {
        Stats {
            items: self.items - earlier.items,
            tables: self.tables - earlier.tables,
            solutions: self.solutions - earlier.solutions,
            blocked: self.blocked - earlier.blocked,
            steps: self.steps - earlier.steps,
        }
    }
}

/// The predicates of `library/system.pl` that the machine calls.
pub struct Known {
    pub call: PredId,
    pub interpret: PredId,
    pub or: PredId,
    pub if_then: PredId,
    pub if_then_else: PredId,
    pub soft_if: PredId,
    pub unless_delayed: PredId,
    /// `setarg/3` and `nb_setarg/3`.
    pub mutators: [PredId; 2],
    /// What every look at the tables begins with.
    pub find_tables: PredId,
}

impl Machine {
    /// A machine with no program, which knows the built-ins in `tables`.
    pub fn new(tables: &[&[builtin::Builtin]], host: Arc<dyn Host>) -> Machine {
        let (mut terms, mut program) = (Terms::default(), Program::default());
        let builtins = tables.concat();
        program.reserve(builtins.len() * 3 / 2);
        for (number, builtin) in builtins.iter().enumerate() {
            builtin.define(number, &mut terms, &mut program);
        }
        program.boot(&mut terms);
        let mut system = |name, arity| program.system(&mut terms, name, arity);
        let known = Known {
            call: system("call", 1),
            interpret: system("$call", 3),
            or: system("$or", 5),
            if_then: system("$if_then", 5),
            if_then_else: system("$if_then_else", 5),
            soft_if: system("$soft_if", 5),
            mutators: [system("setarg", 3), system("nb_setarg", 3)],
            find_tables: system("$find_tables", 3),
            unless_delayed: system("$unless_delayed", 4),
        };
        Machine {
            syntax: Syntax::new(&mut terms.symbols),
            evaluator: evaluator(&mut terms, host.clone()),
            terms,
            program,
            builtins,
            known,
            flags: Flags { unknown_fails: false, stack_limit: 1 << 30 },
            output: Output::new(&*host),
            budget: Budget::new(host),
            stats: Stats::default(),
            chosen: Options::default(),
            options: Options::default(),
            shortcuts: Switches::default(),
            mode: Mode::default(),
            parts: Default::default(),
            observation: Default::default(),
            code: Default::default(),
            routes: Default::default(),
            learnt: Default::default(),
            version: 0,
            worker: Default::default(),
            registers: vec![Cell::NIL; code::SHORT_REGISTERS],
            continuation: Cell::NIL,
            entry_height: 0,
            pc: 0,
            in_flight: None,
            outer_queries: Vec::new(),
            after_query: |_| (),
            tabling: Default::default(),
            callers: Default::default(),
            changes: Default::default(),
            loop_check: Default::default(),
            forest: Forest::default(),
            constituents: None,
            scratch: Scratch::default(),
        }
    }

    pub fn choose(&mut self, options: Options) {
        self.chosen = options;
        self.program.changed();
        self.catch_up();
    }

    /// Whether every derivation is recorded, and every phrasal nonterminal tabled.
    pub fn set_counting(&mut self, counting: bool) {
        if std::mem::replace(&mut self.mode.counting, counting) != counting {
            (self.mode.recording, self.constituents) = (counting, None);
            self.routes.known.clear();
        }
        self.set_parsing(counting);
    }

    /// Whether every phrasal nonterminal is tabled, until [`Machine::set_counting`] is called.
    pub fn set_parsing(&mut self, parsing: bool) {
        if std::mem::replace(&mut self.mode.parsing, parsing) != parsing {
            self.routes.known.clear();
        }
    }

    /// Has derivations mark their constituents, or not.
    pub fn set_constituents(&mut self, constituents: Option<Constituents>) {
        if constituents.is_some() != self.constituents.is_some() {
            self.routes.known.clear();
        }
        self.constituents = constituents;
    }

    /// Forgets what was derived from an earlier version of the program.
    pub fn catch_up(&mut self) {
        if std::mem::replace(&mut self.version, self.program.version) != self.program.version {
            self.options = self.chosen.or(&self.program.declared);
            let is_earley = self.options.strategy == Some(crate::program::Strategy::Earley);
            self.terms.occurs_check = self.options.occurs_check.unwrap_or(is_earley);
            self.routes.known.clear();
            self.code.entries.clear();
            self.learnt.forget_program();
            self.abolish_tables();
        }
    }

    /// Stores working terms in place, numbering their variables together.
    #[inline(always)]
    pub fn store_all(&mut self, terms: &mut [Cell]) -> Result<(), Stop> {
        self.store_counting_variables(terms).map(drop)
    }

    #[inline(always)]
    fn store_counting_variables(&mut self, terms: &mut [Cell]) -> Result<usize, Stop> {
        let variables = &mut self.scratch.bindings;
        self.terms.store_all(terms, variables).map_err(|_| self.terms.cyclic_error())?;
        Ok(variables.len())
    }

    /// Whether the program may use `setarg/3`, whose terms must not be stored.
    pub fn mutates(&self) -> bool {
        self.known.mutators.iter().any(|&pred| self.program[pred].summary.is_some())
    }

    /// The stored form of a working term, which stays as it was.
    pub fn stored(&mut self, term: Cell) -> Result<Cell, Stop> {
        let term = if self.mutates() { self.terms.copy(term) } else { term };
        self.terms.store(term).map_err(|_| self.terms.cyclic_error().into())
    }

    pub fn statistics(&self) -> Stats {
        Stats {
            steps: self.budget.steps(),
            items: self.stats.items + self.stats.solutions,
            ..self.stats
        }
    }
}

/// An evaluator that has its time and its random numbers from `host`.
fn evaluator(terms: &mut Terms, host: Arc<dyn Host>) -> Evaluator {
    let (mut evaluator, started) = (Evaluator::new(&mut terms.symbols), host.now());
    evaluator.seed(host.random_seed());
    evaluator.set_clock(move |time| match time {
        Time::Running => Some(host.now()?.saturating_sub(started?)),
        Time::Date => host.date(),
    });
    evaluator
}

/// What the machine does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// Call a predicate. Its arguments are in the first registers.
    Call(PredId),
    /// The same, where another derivation may have come to this call and this continuation.
    CallMerging(PredId),
    /// Choose among its clauses. All that comes before that has been done.
    Resolve(PredId),
    Code(Pc),
    /// Go on with the continuation.
    Proceed,
    /// Go back to the newest choice point.
    Fail,
    /// The query has an answer.
    Answer,
    /// The query has no more.
    Exhausted,
}
