//! Running plunit's tests. `library/plunit.pl` judges each, and this gives each a query of its own,
//! so that one that reaches a limit or halts does not end the others.

use std::fmt;

use super::{Engine, Error};
use crate::host::Limit;
use crate::load::Loader;
use crate::syntax::Diagnostic;
use crate::term::{Shape, Value};

/// What became of a test. It displays as `FILE:LINE: UNIT:TEST: …`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestReport {
    /// The file that has the test.
    pub file: String,
    /// The line where it starts.
    pub line: usize,
    /// The name of its unit.
    pub unit: String,
    /// Its name, with the values of its `forall` option. It is `None` if the report is on the
    /// unit's own condition, setup or cleanup.
    pub test: Option<String>,
    /// How it went.
    pub outcome: TestOutcome,
}

/// How a test went.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TestOutcome {
    /// It did what its options say.
    Passed,
    /// It did not.
    Failed {
        /// What its options say, in words.
        wanted: String,
        /// What it did.
        found: String,
    },
    /// A limit stopped it.
    CutShort(Limit),
    /// Its condition, or its unit's, does not hold.
    Skipped,
    /// It is not to be run, for this reason.
    Blocked(String),
    /// It is known not to work yet, for this reason, and so counts neither way.
    Fixme(String),
    /// Something is amiss, such as a choice point that it left. It has another report besides.
    Warning(String),
}

impl Engine {
    /// Makes later loads serve [`Engine::run_unit_tests`]. A unit is then read where it stands, and
    /// a directive that would run the tests or halt with status 0 does not.
    pub fn set_testing(&mut self, testing: bool) {
        Loader::of_mut(&mut self.machine).units.testing = testing;
    }

    /// Whether the files have a unit of tests.
    pub fn has_unit_tests(&self) -> bool {
        !Loader::of(&self.machine).units.is_empty()
    }

    /// Whether a call to `run_tests/0,1` has met a test that failed.
    pub fn has_failed_tests(&self) -> bool {
        Loader::of(&self.machine).units.have_failed
    }

    /// The test at which a limit or `halt/1` ended `run_tests/0,1`, as `FILE:LINE: UNIT:TEST`. It is
    /// given only once.
    pub fn take_unfinished_test(&mut self) -> Option<String> {
        Loader::of_mut(&mut self.machine).units.unfinished.take()
    }

    /// Runs the tests, and shows `visit` each report as it is made. The limits apply afresh to each
    /// test. `only` names units, or tests as `UNIT:TEST`. If it is empty, all are run.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.load_text("t.pl", ":- begin_tests(a). test(sum, X == 3) :- X is 1+1. :- end_tests(a).")?;
    /// let mut lines = Vec::new();
    /// engine.run_unit_tests(&[], |report| Ok(lines.push(report.to_string())))?;
    /// assert_eq!(lines, ["t.pl:1: a:sum: wanted 3, found 2"]);
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn run_unit_tests(
        &mut self,
        only: &[&str],
        mut visit: impl FnMut(TestReport) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.set_testing(false);
        let only = Value::list(only.iter().map(|name| Value::atom(name)));
        let mut plan = self.open("'$test_plan'(Only, Steps)", &[("Only", only)])?;
        let plan = self.next_solution(&mut plan)?;
        let steps = plan.as_ref().and_then(|plan| plan.get("Steps")?.as_list());
        for step in steps.into_iter().flatten() {
            let [action, label] = parts(step)?;
            let stopped = match self.take_test_step(action, label, &mut visit)? {
                None => continue,
                Some(Error::Limit(limit)) => TestOutcome::CutShort(limit),
                Some(Error::Halt(status)) => {
                    failed("it to finish", format!("a call to halt({status})"))
                }
                Some(error @ Error::Invalid(_)) => failed("it to finish", error.to_string()),
                Some(error) => return Err(error),
            };
            visit(TestReport::read(label, "", stopped.clone())?)?;
            if stopped == TestOutcome::CutShort(Limit::Interrupt) {
                return Err(Error::Limit(Limit::Interrupt));
            }
            self.take_test_step(&Value::atom("recover"), label, &mut visit)?;
        }
        Ok(())
    }

    /// Gives the error that stopped the step, if one did.
    fn take_test_step(
        &mut self,
        action: &Value,
        label: &Value,
        visit: &mut impl FnMut(TestReport) -> Result<(), Error>,
    ) -> Result<Option<Error>, Error> {
        let mut query = self.open("'$test_step'(Action, Report)", &[("Action", action.clone())])?;
        loop {
            let solution = match self.next_solution(&mut query) {
                Ok(Some(solution)) => solution,
                ended => return Ok(ended.err()),
            };
            let [instance, outcome] = parts(solution.get("Report").ok_or_else(garbled)?)?;
            visit(TestReport::read(label, text(instance)?, TestOutcome::read(outcome)?)?)?;
            query.set_limits(self.machine.budget.limits.clone());
        }
    }
}

impl TestReport {
    fn read(label: &Value, instance: &str, outcome: TestOutcome) -> Result<TestReport, Error> {
        let [file, line, unit, test] = parts(label)?;
        Ok(TestReport {
            file: text(file)?.to_owned(),
            line: line.as_int().and_then(|line| line.try_into().ok()).ok_or_else(garbled)?,
            unit: text(unit)?.to_owned(),
            test: text(test).ok().map(|test| format!("{test}{instance}")),
            outcome,
        })
    }
}

impl TestOutcome {
    fn read(outcome: &Value) -> Result<TestOutcome, Error> {
        Ok(match outcome.shape() {
            Shape::Atom("passed") => TestOutcome::Passed,
            Shape::Atom("skipped") => TestOutcome::Skipped,
            Shape::Compound("failed", [wanted, found]) => {
                failed(text(wanted)?, text(found)?.into())
            }
            Shape::Compound("blocked", [reason]) => TestOutcome::Blocked(text(reason)?.into()),
            Shape::Compound("fixme", [reason]) => TestOutcome::Fixme(text(reason)?.into()),
            Shape::Compound("warning", [message]) => TestOutcome::Warning(text(message)?.into()),
            _ => return Err(garbled()),
        })
    }
}

impl fmt::Display for TestReport {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.unit)?;
        self.test.iter().try_for_each(|test| write!(f, ":{test}"))?;
        match &self.outcome {
            TestOutcome::Passed => write!(f, ": passed"),
            TestOutcome::Failed { wanted, found } => write!(f, ": wanted {wanted}, found {found}"),
            TestOutcome::CutShort(Limit::Interrupt) => write!(f, ": stopped by Ctrl-C"),
            TestOutcome::CutShort(limit) => write!(f, ": stopped by --{limit}"),
            TestOutcome::Skipped => write!(f, ": skipped"),
            TestOutcome::Blocked(reason) => write!(f, ": blocked: {reason}"),
            TestOutcome::Fixme(reason) => write!(f, ": fixme: {reason}"),
            TestOutcome::Warning(message) => write!(f, ": warning: {message}"),
        }
    }
}

fn failed(wanted: &str, found: String) -> TestOutcome {
    TestOutcome::Failed { wanted: wanted.to_owned(), found }
}

fn parts<const N: usize>(term: &Value) -> Result<&[Value; N], Error> {
    let Shape::Compound(_, args) = term.shape() else { return Err(garbled()) };
    args.try_into().map_err(|_| garbled())
}

fn text(term: &Value) -> Result<&str, Error> {
    match term.shape() {
        Shape::Atom(text) | Shape::String(text) => Ok(text),
        _ => Err(garbled()),
    }
}

/// This happens only if the program has defined predicates with the library's private names.
fn garbled() -> Error {
    Diagnostic::error("the report on a test cannot be read").into()
}
