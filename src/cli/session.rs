//! What every command does: set up an engine, load the files, and report how it ended.

use std::io::Read;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use earlog::{Diagnostic, Engine, Error, Limit, Limits, Stats};
use serde_json::json;

use super::args::{Common, Format};
use super::console::Console;
use super::{Status, host, interrupt};

pub struct Session<'a> {
    pub engine: Engine,
    pub console: Console,
    pub common: &'a Common,
    setup: Setup,
    /// What other engines have done for it.
    others: Vec<Stats>,
}

/// What it takes, besides the arguments, to make an engine and load the files.
#[derive(Clone)]
pub struct Setup {
    console: Console,
    limits: Limits,
    /// Standard input can be read only once.
    standard_input: Arc<OnceLock<Result<Vec<u8>, Error>>>,
}

impl<'a> Session<'a> {
    pub fn run(
        common: &'a Common,
        command: impl FnOnce(&mut Session<'a>) -> Result<Status, Error>,
    ) -> Status {
        Session::run_after(common, |_| {}, command)
    }

    /// As [`Session::run`], where `prepare` sees the engine before the files are loaded.
    pub fn run_after(
        common: &'a Common,
        prepare: impl FnOnce(&mut Engine),
        command: impl FnOnce(&mut Session<'a>) -> Result<Status, Error>,
    ) -> Status {
        if !matches!(common.format, Format::Text | Format::Json) {
            let refusal = Diagnostic::error("that format is for trees, and this command has none");
            return report(&Console::new(), &refusal.help("use `text` or `json`").into());
        }
        Session::start(common, prepare, command)
    }

    /// As [`Session::run`], for a command that has every format.
    pub fn run_for_trees(
        common: &'a Common,
        command: impl FnOnce(&mut Session<'a>) -> Result<Status, Error>,
    ) -> Status {
        Session::start(common, |_| {}, command)
    }

    fn start(
        common: &'a Common,
        prepare: impl FnOnce(&mut Engine),
        command: impl FnOnce(&mut Session<'a>) -> Result<Status, Error>,
    ) -> Status {
        let started = Instant::now();
        let setup = Setup::new(common);
        let (mut engine, console) = (setup.engine(common), setup.console.clone());
        setup.connect(&mut engine, common);
        prepare(&mut engine);

        let loaded = setup.load(&mut engine, common);
        let load_time = started.elapsed();
        let mut session = Session { engine, console, common, setup, others: Vec::new() };
        let outcome = loaded.and_then(|()| command(&mut session));
        let outcome = session.console.finish().and(outcome);
        let status = outcome.unwrap_or_else(|error| report(&session.console, &error));
        if common.stats {
            session.print_stats(load_time, started.elapsed() - load_time);
        }
        // The process is about to end, which frees a large program faster than dropping it.
        std::mem::forget(session.engine);
        status
    }

    pub fn setup(&self) -> Setup {
        self.setup.clone()
    }

    pub fn add_stats(&mut self, stats: Stats) {
        self.others.push(stats);
    }

    fn print_stats(&self, load: Duration, run: Duration) {
        let counts = |it: &Stats| [it.items, it.tables, it.solutions, it.blocked, it.steps];
        let add = |sums: [u64; 5], more: [u64; 5]| std::array::from_fn(|at| sums[at] + more[at]);
        let [items, tables, solutions, blocked, steps] =
            self.others.iter().map(counts).fold(counts(&self.engine.stats()), add);
        let (load, run, peak) = (load.as_secs_f64(), run.as_secs_f64(), host::peak_memory());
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
    fn new(common: &Common) -> Setup {
        let mut limits = Limits::default();
        (limits.timeout, limits.max_steps) = (common.limits.timeout, common.limits.max_steps);
        limits.max_memory = common.limits.max_memory.or_else(|| Some(host::total_memory()? / 2));
        limits.interrupt = interrupt::flag();
        Setup { console: Console::new(), limits, standard_input: Arc::default() }
    }

    fn engine(&self, common: &Common) -> Engine {
        let mut engine = Engine::new();
        engine.set_options(common.rules.options());
        engine.set_dialect(common.dialect);
        engine.set_shortcuts(!common.rules.no_shortcuts);
        engine.set_limits(self.limits.clone());
        engine
    }

    /// Only in text may the program's own output stand among the results.
    fn connect(&self, engine: &mut Engine, common: &Common) {
        let console = self.console.clone();
        let is_text = common.format == Format::Text;
        engine.set_output(if is_text { console.clone() } else { console.diverted() });
        engine.on_warning(move |warning| console.report(&warning));
    }

    fn load(&self, engine: &mut Engine, common: &Common) -> Result<(), Error> {
        let mut errors = Vec::new();
        for path in &common.files {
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

/// Tells the user about an error, and gives the status that it calls for.
pub fn report(console: &Console, error: &Error) -> Status {
    match error {
        Error::Limit(limit) => {
            let cause = if *limit == Limit::Interrupt {
                "Ctrl-C".to_owned()
            } else {
                format!("the limit `--{limit}`")
            };
            console.report(&Diagnostic::warning(format!(
                "stopped by {cause}: the results may be incomplete"
            )));
            Status::CutShort
        }
        Error::Halt(status) => Status::Halt(*status),
        Error::ClosedPipe => Status::Answer,
        Error::Invalid(diagnostics) => {
            diagnostics.iter().for_each(|diagnostic| console.report(diagnostic));
            Status::Error
        }
        other => report(console, &Diagnostic::error(other.to_string()).into()),
    }
}

/// Whether an error in one query or sentence leaves the next ones worth trying.
pub fn is_local(error: &Error) -> bool {
    matches!(error, Error::Invalid(_))
        || matches!(error, Error::Limit(limit) if *limit != Limit::Interrupt)
}
