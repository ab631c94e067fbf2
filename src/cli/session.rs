//! What every command does: set up an engine, load the files, and report how it ended.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use earlog::{Diagnostic, Engine, Error, Limits, Stats};
use serde_json::json;

use super::args::{Common, Format};
use super::console::Console;
use super::outcome::report;
use super::{Status, clock, interrupt, memory};

pub struct Session<'a> {
    pub engine: Engine,
    pub console: Console,
    pub common: &'a Common,
    setup: Setup,
    /// What other engines have done for it.
    others: Vec<Stats>,
    /// What its own engine had done before.
    earlier: Stats,
    /// Whether its engine is the top level's, and so may have more than the files say.
    pub is_lent: bool,
}

/// Who has asked for a command.
pub enum Caller<'e> {
    Shell,
    /// The same, for a command that waits for its user, and so may seem to overrun its time.
    Person,
    /// It has loaded the files already, and lends its engine.
    TopLevel(&'e mut Engine, Console),
}

/// What it takes, besides the arguments, to make an engine and load the files.
#[derive(Clone)]
pub struct Setup {
    console: Console,
    pub limits: Limits,
    /// Set if an error came as a warning, as that of writing a file that was left open does.
    has_lost_output: Arc<AtomicBool>,
    /// Standard input can be read only once.
    standard_input: Arc<OnceLock<Result<Vec<u8>, Error>>>,
}

impl Caller<'_> {
    pub fn interactive(self) -> Self {
        if let Caller::Shell = self { Caller::Person } else { self }
    }

    pub fn run(
        self,
        common: &Common,
        command: impl FnOnce(&mut Session) -> Result<Status, Error>,
    ) -> Status {
        self.start(common, false, None, command)
    }

    /// As [`Caller::run`], on a new engine that `prepare` sees before the files are loaded.
    pub fn run_after(
        self,
        common: &Common,
        prepare: fn(&mut Engine),
        command: impl FnOnce(&mut Session) -> Result<Status, Error>,
    ) -> Status {
        self.start(common, false, Some(prepare), command)
    }

    /// As [`Caller::run`], for a command that has every format.
    pub fn run_for_trees(
        self,
        common: &Common,
        command: impl FnOnce(&mut Session) -> Result<Status, Error>,
    ) -> Status {
        self.start(common, true, None, command)
    }

    fn start(
        self,
        common: &Common,
        has_trees: bool,
        prepare: Option<fn(&mut Engine)>,
        command: impl FnOnce(&mut Session) -> Result<Status, Error>,
    ) -> Status {
        let started = Instant::now();
        let is_watched = matches!(self, Caller::Shell);
        let is_last = !matches!(self, Caller::TopLevel(..));
        let (mut lent, console) = match self {
            Caller::Shell | Caller::Person => (None, Console::new()),
            Caller::TopLevel(engine, console) => (prepare.is_none().then_some(engine), console),
        };
        if !has_trees && !matches!(common.format, Format::Text | Format::Json) {
            let refusal = Diagnostic::error("that format is for trees, and this command has none");
            return report(&console, &refusal.help("use `text` or `json`").into());
        }
        let setup = Setup::new(common, console.clone());
        if is_watched {
            interrupt::start_watchdog(setup.limits.clone(), console.clone());
        }
        let mut engine = match &mut lent {
            Some(engine) => setup.configure(std::mem::take(engine), common),
            None => setup.engine(common),
        };
        setup.connect(&mut engine, common);
        prepare.into_iter().for_each(|prepare| prepare(&mut engine));

        let earlier = engine.stats();
        let loaded = if lent.is_some() { Ok(()) } else { setup.load(&mut engine, common) };
        let load_time = started.elapsed();
        let mut session = Session {
            engine,
            console,
            common,
            setup,
            others: Vec::new(),
            earlier,
            is_lent: lent.is_some(),
        };
        let outcome = loaded.and_then(|()| command(&mut session));
        let outcome = session.console.finish().and(outcome);
        let status = outcome.unwrap_or_else(|error| report(&session.console, &error));
        let status = if session.setup.has_lost_output.load(Ordering::Relaxed) {
            status.max(Status::Error)
        } else {
            status
        };
        let status =
            if session.account_for_tests() && is_last { status.or_failure() } else { status };
        if common.stats {
            session.print_stats(load_time, started.elapsed() - load_time);
        }
        match lent {
            Some(engine) => *engine = session.engine,
            // The process is about to end, which frees a large program faster than dropping it.
            None if is_last => std::mem::forget(session.engine),
            None => {}
        }
        status
    }
}

/// A new engine for the top level, with as much of the files as could be loaded.
pub fn load(common: &Common, console: &Console) -> (Engine, Result<(), Error>) {
    let setup = Setup::new(common, console.clone());
    let mut engine = setup.engine(common);
    setup.connect(&mut engine, common);
    let loaded = setup.load(&mut engine, common);
    (engine, loaded)
}

impl Session<'_> {
    pub fn setup(&self) -> Setup {
        self.setup.clone()
    }

    pub fn add_stats(&mut self, stats: Stats) {
        self.others.push(stats);
    }

    /// Whether `run_tests/0,1` has failed or been cut off. That counts even in a directive.
    fn account_for_tests(&mut self) -> bool {
        let Some(test) = self.engine.take_unfinished_test() else {
            return self.engine.has_failed_tests();
        };
        self.console.report(&Diagnostic::warning(format!("the tests stopped at {test}")));
        true
    }

    fn print_stats(&self, load: Duration, run: Duration) {
        let counts = |it: &Stats| [it.items, it.tables, it.solutions, it.blocked, it.steps];
        let add = |sums: [u64; 5], more: [u64; 5]| std::array::from_fn(|at| sums[at] + more[at]);
        let [now, earlier] = [&self.engine.stats(), &self.earlier].map(counts);
        let own = std::array::from_fn(|at| now[at] - earlier[at]);
        let [items, tables, solutions, blocked, steps] =
            self.others.iter().map(counts).fold(own, add);
        let (load, run, peak) = (load.as_secs_f64(), run.as_secs_f64(), memory::peak_memory());
        if self.common.format == Format::Json {
            return self.console.remark(json!({
                "items": items, "tables": tables, "solutions": solutions, "blocked": blocked,
                "steps": steps, "load_seconds": load, "run_seconds": run, "peak_memory_bytes": peak,
            }));
        }
        let megabytes = peak.map(|bytes| bytes as f64 / f64::from(1 << 20));
        let peak = megabytes.map(|size| format!(", peak memory {size:.1} MB")).unwrap_or_default();
        self.console.remark(format_args!(
            "{items} items, {tables} tables, {solutions} solutions, {blocked} blocked, \
             {steps} steps\nload {load:.3} s, run {run:.3} s{peak}"
        ));
    }
}

impl Setup {
    fn new(common: &Common, console: Console) -> Setup {
        let mut limits = Limits::default();
        (limits.timeout, limits.max_steps) = (common.limits.timeout, common.limits.max_steps);
        limits.max_memory = common.limits.most_memory();
        (limits.interrupt, limits.clock) = (interrupt::flag(), clock::CLOCK.clone());
        if limits.timeout.is_some() {
            clock::notice_stops();
        }
        Setup { console, limits, has_lost_output: Arc::default(), standard_input: Arc::default() }
    }

    fn engine(&self, common: &Common) -> Engine {
        let mut engine = Engine::new();
        engine.set_dialect(common.dialect);
        self.configure(engine, common)
    }

    fn configure(&self, mut engine: Engine, common: &Common) -> Engine {
        engine.set_options(common.rules.options());
        for &shortcut in earlog::Shortcut::ALL {
            engine.set_shortcut(shortcut, common.rules.allows(shortcut));
        }
        engine.set_limits(self.limits.clone());
        let script = common.files.first().map_or("earlog".into(), |file| file.to_string_lossy());
        engine.set_arguments(&script, &common.args);
        if common.limits.sandbox {
            engine.set_sandbox(&common.files);
        }
        engine
    }

    /// Only in text may the program's own output stand among the results.
    fn connect(&self, engine: &mut Engine, common: &Common) {
        let console = self.console.clone();
        let is_text = common.format == Format::Text;
        engine.set_output(if is_text { console.clone() } else { console.diverted() });
        let has_lost_output = self.has_lost_output.clone();
        engine.on_warning(move |warning| {
            has_lost_output
                .fetch_or(warning.is_error() && warning.location().is_none(), Ordering::Relaxed);
            console.report(&warning)
        });
    }

    fn load(&self, engine: &mut Engine, common: &Common) -> Result<(), Error> {
        common.system.iter().try_for_each(|system| engine.load_system(system))?;
        let mut errors = Vec::new();
        for path in Engine::loading_order(&common.files) {
            let loaded = if path.as_os_str() == "-" {
                let bytes = self.standard_input.get_or_init(read_standard_input).clone();
                bytes.and_then(|bytes| engine.load_bytes("<stdin>", bytes))
            } else {
                engine.load_file(path)
            };
            match loaded {
                Err(Error::Invalid(more)) => errors.extend(more),
                other => other?,
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::Invalid(errors)) }
    }

    /// Another engine, with files that have not been loaded yet.
    pub fn load_anew(&self, common: &Common) -> Result<Engine, Error> {
        let mut engine = self.engine(common);
        self.connect(&mut engine, common);
        self.load(&mut engine, common)?;
        Ok(engine)
    }

    /// Another engine with the same files, which does not repeat what loading them said.
    pub fn load_again(&self, common: &Common) -> Result<Engine, Error> {
        let mut engine = self.engine(common);
        engine.set_output(std::io::sink());
        self.load(&mut engine, common)?;
        self.connect(&mut engine, common);
        Ok(engine)
    }
}

fn read_standard_input() -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    std::io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| Diagnostic::error(format!("cannot read standard input: {error}")))?;
    Ok(bytes)
}
