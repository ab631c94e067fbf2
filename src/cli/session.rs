//! What every command does: set up an engine, load the files, and report how it ended.

use std::io::Read;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use earlog::{Diagnostic, Engine, Error, Limit, Limits, Stats};
use serde_json::json;

use super::args::{Common, Format};
use super::console::Console;
use super::{Status, host};

pub struct Session<'a> {
    pub engine: Engine,
    pub console: Console,
    pub common: &'a Common,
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
        let started = Instant::now();
        let mut session = Session::new(common);
        prepare(&mut session.engine);

        let loaded = session.load();
        let load_time = started.elapsed();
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

    fn new(common: &'a Common) -> Session<'a> {
        let (mut engine, console) = (Engine::new(), Console::new());
        engine.set_options(common.rules.options());
        engine.set_dialect(common.dialect);
        engine.set_shortcuts(!common.rules.no_shortcuts);
        engine.set_output(if common.format == Format::Json {
            console.diverted()
        } else {
            console.clone()
        });
        let warnings = console.clone();
        engine.on_warning(move |warning| warnings.report(&warning));
        Session { engine, console, common }
    }

    fn load(&mut self) -> Result<(), Error> {
        let mut limits = Limits::default();
        (limits.timeout, limits.max_steps) =
            (self.common.limits.timeout, self.common.limits.max_steps);
        limits.max_memory =
            self.common.limits.max_memory.or_else(|| Some(host::total_memory()? / 2));
        watch_for_interrupt(&limits);
        self.engine.set_limits(limits);

        let mut errors = Vec::new();
        for path in &self.common.files {
            let loaded = if path.as_os_str() == "-" {
                read_standard_input().and_then(|bytes| self.engine.load_bytes("<stdin>", bytes))
            } else {
                self.engine.load_file(path)
            };
            match loaded {
                Err(Error::Invalid(more)) => errors.extend(more),
                other => other?,
            }
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::Invalid(errors)) }
    }

    fn print_stats(&self, load: Duration, run: Duration) {
        let Stats { items, tables, solutions, blocked, steps, .. } = self.engine.stats();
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

/// Ctrl-C asks the engine to stop. If it is waiting for input and cannot, the process ends anyway.
fn watch_for_interrupt(limits: &Limits) {
    const GRACE: Duration = Duration::from_millis(900);
    let interrupt = limits.interrupt.clone();
    let handler = move || {
        interrupt.store(true, Ordering::Relaxed);
        std::thread::sleep(GRACE);
        std::process::exit(3);
    };
    // Without a handler, Ctrl-C still ends the process.
    ctrlc::set_handler(handler).ok();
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
