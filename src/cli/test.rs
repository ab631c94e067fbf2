//! `earlog test --suite`: checking a grammar against a suite of sentences.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use earlog::{Case, Diagnostic, Engine, Error, Expectation, Limit, Outcome, Parser, Suite};
use serde_json::{Value, json};

use super::args::{Common, Format, Grammar};
use super::console::Console;
use super::jobs::{self, Emit, Printer, Task};
use super::outcome::{add_error, is_local, report};
use super::progress::Progress;
use super::save::save;
use super::session::Session;
use super::{Status, interrupt, suite};

#[derive(clap::Args, Clone)]
#[command(
    after_help = "Without --suite, it runs the plunit units of each FILE, and of a FILE.plt beside it.

A line of a suite is `3: kim sleeps` (that count), `kim sleeps` (at least one parse),
`*kim sleep` (none), or a comment that opens with `#`. The status is 1 if any test or line fails.

Example:
  earlog test programs/telescope.pl --suite programs/telescope_suite.txt"
)]
pub struct Args {
    /// The sentences to check, one a line; `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub suite: Option<PathBuf>,
    /// Run only these units, or these tests of them
    #[arg(long, value_name = "UNIT[:TEST]", conflicts_with = "suite")]
    pub only: Vec<String>,
    /// Write the counts that were found into the suite
    #[arg(long, requires = "suite")]
    update: bool,
    /// Check N sentences at a time
    #[arg(short, long, value_name = "N", default_value = "1", requires = "suite")]
    jobs: NonZeroUsize,
    #[command(flatten)]
    grammar: Grammar,
    #[command(flatten)]
    pub common: Common,
}

pub fn test(session: &mut Session, args: &Args, path: &Path) -> Result<Status, Error> {
    if args.update {
        check_target(path, &args.common)?;
    }
    let suite = suite::open(path, &args.common.files, session)?;
    let console = session.console.clone();
    let tally = Tally {
        console: console.clone(),
        name: suite.name().to_owned(),
        format: args.common.format,
        progress: Progress::new(Some(suite.cases().len() as u64)),
        totals: Totals::default(),
    };
    interrupt::wait_for_late_steps();
    let cases = Box::new(Vec::from(suite.cases()).into_iter().map(Ok));
    let totals = jobs::run(session, args, args.jobs, cases, tally)?;
    if interrupt::is_pending() {
        return Err(Error::Limit(Limit::Interrupt));
    } else if args.update {
        update(path, &suite, &totals.changes, &console, args.common.format)?;
    }
    totals.print(args, &console)?;
    Ok(match totals {
        Totals { errors: 1.., .. } => Status::Error,
        Totals { failed: 1.., .. } if !args.update => Status::NoAnswer,
        Totals { cut_short: 1.., .. } => Status::CutShort,
        _ => Status::Answer,
    })
}

fn check_target(path: &Path, common: &Common) -> Result<(), Error> {
    let target = path.canonicalize().ok();
    let is_target = |file: &PathBuf| target.is_some() && file.canonicalize().ok() == target;
    let refusal = if path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file()) {
        "`--update` needs a suite that is an ordinary file".to_owned()
    } else if common.files.iter().any(is_target) {
        format!("`--update` would overwrite the grammar `{}`", path.display())
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(refusal).into())
}

fn update(
    path: &Path,
    suite: &Suite,
    changes: &[Outcome],
    console: &Console,
    format: Format,
) -> Result<(), Error> {
    let name = suite.name();
    if !changes.is_empty() {
        // A long run gives its user the time to edit the file.
        if !std::fs::read(path).is_ok_and(|bytes| bytes == suite.bytes()) {
            let refusal = format!("`{name}` changed during the run, so it was not updated");
            return Err(Diagnostic::error(refusal).into());
        }
        save(path, &suite.updated(changes), console)?;
    }
    if format != Format::Json {
        console.remark(format_args!("updated `{name}`; lines changed: {}", changes.len()));
    }
    Ok(())
}

/// A line's outcome, with a warning for each word of it that the grammar lacks.
pub struct Checked(Outcome, Vec<Diagnostic>);

impl Task for Args {
    type Item = Case;
    type Piece = Checked;

    fn common(&self) -> &Common {
        &self.common
    }

    fn parser<'a>(&self, engine: &'a mut Engine) -> Result<Parser<'a>, Error> {
        self.grammar.counter(engine)
    }

    fn report(&self, parser: &mut Parser, case: Case, emit: Emit<Checked>) -> Result<(), Error> {
        let outcome = case.run(parser);
        let unknown = match &outcome.parse {
            Ok(parse) => &parse.unknown_words[..],
            Err(error) if is_local(error) => &[],
            Err(error) => return Err(error.clone()),
        };
        let warnings =
            unknown.iter().map(|word| super::parse::unknown_word(parser, word)).collect();
        emit(Checked(outcome, warnings))
    }
}

#[derive(Default)]
struct Totals {
    passed: usize,
    failed: usize,
    cut_short: usize,
    errors: usize,
    /// The outcomes that an update would write.
    changes: Vec<Outcome>,
}

impl Totals {
    fn print(&self, args: &Args, console: &Console) -> Result<(), Error> {
        let Totals { passed, failed, cut_short, errors, changes } = self;
        if args.common.format == Format::Json {
            let mut object = json!({
                "passed": passed, "failed": failed, "cut_short": cut_short, "errors": errors,
            });
            if args.update {
                object["updated"] = changes.len().into();
            }
            return console.line(object);
        }
        let undecided = [(cut_short, "cut short"), (errors, "in error")].into_iter();
        let undecided = undecided.filter(|it| *it.0 > 0).map(|(n, what)| format!(", {n} {what}"));
        console.end_line()?;
        console.line(format!("{passed} passed, {failed} failed{}", undecided.collect::<String>()))
    }
}

/// Prints the lines that do not pass, and counts them all.
struct Tally {
    console: Console,
    name: String,
    format: Format,
    progress: Progress,
    totals: Totals,
}

impl Printer<Checked> for Tally {
    type Summary = Totals;

    fn print(&mut self, Checked(outcome, warnings): Checked) -> Result<(), Error> {
        let (total, verdict) = match &outcome.parse {
            Ok(_) if outcome.passed() => (&mut self.totals.passed, "passed"),
            Ok(_) => (&mut self.totals.failed, "failed"),
            Err(Error::Limit(_)) => (&mut self.totals.cut_short, "limit"),
            Err(_) => (&mut self.totals.errors, "error"),
        };
        *total += 1;
        if self.format == Format::Json {
            let object = self.to_json(&outcome, verdict);
            self.progress.above(|| self.console.line(object).and(self.console.finish()))?;
        } else if !outcome.passed() {
            self.progress.above(|| self.print_failure(&outcome, &warnings))?;
        } else if outcome.case.expected == Expectation::Rejected
            || outcome.case.sentence.starts_with('*')
        {
            // A misspelt word would pass for a judgement of the grammar.
            let (name, line) = (&self.name, outcome.case.line);
            for warning in warnings {
                let warning =
                    warning.note(format!("so {name}:{line} passes whatever the rules say"));
                self.progress.above(|| self.console.report(&warning));
            }
        }
        if outcome.changes_line() {
            self.totals.changes.push(outcome);
        }
        self.progress.advance(1);
        Ok(())
    }

    fn finish(&mut self) -> Result<Totals, Error> {
        self.progress.clear();
        Ok(std::mem::take(&mut self.totals))
    }
}

impl Tally {
    fn print_failure(&self, outcome: &Outcome, warnings: &[Diagnostic]) -> Result<(), Error> {
        let Case { line, sentence, expected, .. } = &outcome.case;
        let found = match &outcome.parse {
            Ok(parse) => format!("found {}", parse.count),
            Err(Error::Limit(limit)) => format!("stopped by --{limit}"),
            Err(_) => "stopped by an error".to_owned(),
        };
        self.console.end_line()?;
        self.console
            .line(format!("{}:{line}: wanted {expected}, {found}: {sentence}", self.name))?;
        warnings.iter().for_each(|warning| self.console.report(warning));
        if let Err(error @ Error::Invalid(_)) = &outcome.parse {
            report(&self.console, error);
        }
        self.console.finish()
    }

    fn to_json(&self, outcome: &Outcome, verdict: &str) -> Value {
        let Case { line, sentence, expected, .. } = &outcome.case;
        let mut object = json!({
            "file": self.name, "line": line, "sentence": sentence, "wanted": expected.to_string(),
            "count": outcome.count().map(ToString::to_string), "outcome": verdict,
        });
        match &outcome.parse {
            Ok(parse) if parse.unknown_words.is_empty() => {}
            Ok(parse) => object["unknown_words"] = parse.unknown_words.clone().into(),
            Err(error) => add_error(&mut object, error),
        }
        object
    }
}
