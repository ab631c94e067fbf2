//! `earlog test` with no suite: running plunit's tests.

use std::path::PathBuf;

use earlog::{Diagnostic, Error, TestOutcome, TestReport};
use serde_json::{Value, json};

use super::args::{Common, Format};
use super::console::Console;
use super::session::{Caller, Session};
use super::{Status, interrupt};

pub fn test(caller: Caller, common: &Common, only: &[String]) -> Status {
    let mut common = common.clone();
    if !common.limits.sandbox {
        common.files.extend(test_files(&common.files));
    }
    caller.run_after(&common, |engine| engine.set_testing(true), |session| run(session, only))
}

/// The `FILE.plt` beside each `FILE.pl`, unless it has been named too.
fn test_files(files: &[PathBuf]) -> Vec<PathBuf> {
    let named: Vec<PathBuf> = files.iter().flat_map(|file| file.canonicalize()).collect();
    let beside = files.iter().map(|file| file.with_extension("plt"));
    beside.filter(|it| it.canonicalize().is_ok_and(|it| !named.contains(&it))).collect()
}

fn run(session: &mut Session, only: &[String]) -> Result<Status, Error> {
    let (console, is_json) = (&session.console, session.common.format == Format::Json);
    let (only, mut totals) = (Vec::from_iter(only.iter().map(String::as_str)), Totals::default());
    interrupt::wait_for_late_steps();
    session.engine.run_unit_tests(&only, |report| {
        totals.add(&report.outcome);
        if is_json { console.line(to_json(&report)) } else { print(&report, console) }
    })?;
    if totals == Totals::default() {
        return Err(Diagnostic::error("the files have no tests")
            .note("tests stand between `:- begin_tests(Name).` and `:- end_tests(Name).`")
            .help("to check a grammar against sentences, give `--suite FILE`")
            .into());
    }
    totals.print(is_json, console)?;
    Ok(match totals {
        Totals { failed: 1.., .. } => Status::NoAnswer,
        Totals { cut_short: 1.., .. } => Status::CutShort,
        _ => Status::Answer,
    })
}

fn print(report: &TestReport, console: &Console) -> Result<(), Error> {
    match report.outcome {
        TestOutcome::Passed | TestOutcome::Skipped => {}
        TestOutcome::Failed { .. } | TestOutcome::CutShort(_) => {
            console.end_line().and_then(|()| console.line(report))?
        }
        _ => console.end_line().map(|()| console.remark(report))?,
    }
    Ok(())
}

fn to_json(report: &TestReport) -> Value {
    let TestReport { file, line, unit, test, outcome, .. } = report;
    let mut object = json!({ "file": file, "line": line, "unit": unit, "test": test });
    let mut add = |field: &str, text: &str| object[field] = text.into();
    match outcome {
        TestOutcome::Failed { wanted, found } => {
            add("outcome", "failed");
            add("wanted", wanted);
            add("found", found);
        }
        TestOutcome::CutShort(limit) => {
            add("outcome", "limit");
            add("limit", &limit.to_string());
        }
        TestOutcome::Blocked(reason) => {
            add("outcome", "blocked");
            add("reason", reason);
        }
        TestOutcome::Fixme(reason) => {
            add("outcome", "fixme");
            add("reason", reason);
        }
        TestOutcome::Warning(message) => add("warning", message),
        TestOutcome::Passed => add("outcome", "passed"),
        _ => add("outcome", "skipped"),
    }
    object
}

#[derive(Default, PartialEq)]
struct Totals {
    passed: usize,
    failed: usize,
    cut_short: usize,
    skipped: usize,
    blocked: usize,
    fixme: usize,
}

impl Totals {
    fn add(&mut self, outcome: &TestOutcome) {
        *match outcome {
            TestOutcome::Passed => &mut self.passed,
            TestOutcome::Failed { .. } => &mut self.failed,
            TestOutcome::CutShort(_) => &mut self.cut_short,
            TestOutcome::Skipped => &mut self.skipped,
            TestOutcome::Blocked(_) => &mut self.blocked,
            TestOutcome::Fixme(_) => &mut self.fixme,
            _ => return,
        } += 1;
    }

    fn print(&self, is_json: bool, console: &Console) -> Result<(), Error> {
        let &Totals { passed, failed, cut_short, skipped, blocked, fixme } = self;
        if is_json {
            return console.line(json!({
                "passed": passed, "failed": failed, "cut_short": cut_short,
                "skipped": skipped, "blocked": blocked, "fixme": fixme,
            }));
        }
        console.end_line()?;
        let others = [(skipped, "skipped"), (blocked, "blocked"), (fixme, "marked fixme")];
        let others = others.iter().filter(|it| it.0 > 0).map(|(n, what)| format!("{n} {what}"));
        let others = others.collect::<Vec<_>>().join(", ");
        if !others.is_empty() {
            console.line(others)?;
        }
        let undecided = if cut_short > 0 { format!(", {cut_short} cut short") } else { "".into() };
        console.line(format_args!("{passed} passed, {failed} failed{undecided}"))
    }
}
