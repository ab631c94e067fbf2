//! `earlog compare`.

use std::sync::mpsc;
use std::time::Duration;

use clap::{Args, Parser};
use earlog::{Diagnostic, Engine, Error, Limit, Run};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::args::{Common, Format, Limits, Rules};
use super::console::Console;
use super::outcome::{is_local, report};
use super::session::Session;
use super::trace::Subject;
use super::{Status, run};

/// The limits of a run that is given neither, since some are expected to diverge.
const TIMEOUT: Duration = Duration::from_secs(5);
const STEPS: u64 = 5_000_000;
/// The most answers that are listed where two runs differ.
const MOST_DIFFERENCES: usize = 3;

#[derive(Args)]
#[command(
    after_help = "With neither --timeout nor --max-steps, a run gets 5 seconds and 5,000,000 steps.

Example:
  earlog compare programs/closure.pl -q 'c(1,Z)' --with '--strategy earley' --with '--strategy lemma'"
)]
pub struct Compare {
    #[command(flatten)]
    subject: Subject,
    /// The rules, limits and system of one run, such as '--strategy earley'. They override those outside
    #[arg(long, value_name = "OPTIONS", required = true, allow_hyphen_values = true)]
    with: Vec<Variant>,
    /// Take the shortcuts of `run`, and count its work. By default each step of `trace` counts
    #[arg(long)]
    as_run: bool,
    #[command(flatten)]
    pub common: Common,
}

/// One set of options.
#[derive(Clone, Parser)]
#[command(
    name = "--with",
    no_binary_name = true,
    disable_help_flag = true,
    args_override_self = true
)]
struct Variant {
    #[arg(skip)]
    text: String,
    #[arg(long)]
    system: Option<String>,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    limits: Limits,
}

impl std::str::FromStr for Variant {
    type Err = String;

    fn from_str(text: &str) -> Result<Variant, String> {
        let words = shlex::split(text).ok_or("a quote is not closed")?;
        let variant = Variant::try_parse_from(words).map_err(|error| {
            let message = error.to_string();
            message.lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
        })?;
        let text = if text.trim().is_empty() { "(none)" } else { text.trim() };
        Ok(Variant { text: text.into(), ..variant })
    }
}

struct Row<'a> {
    options: &'a str,
    run: Run,
    warnings: Vec<Diagnostic>,
}

/// Each run has the files loaded afresh, so that none sees what another asserted. The top level's
/// engine has more than its files, so there they all share it.
pub fn compare(session: &mut Session, args: &Compare) -> Result<Status, Error> {
    // Its runs may have timeouts that the command has not.
    super::clock::notice_stops();
    let (setup, mut rows) = (session.setup(), Vec::<Row>::new());
    for variant in &args.with {
        let reloads = if session.is_lent { variant.system.is_some() } else { !rows.is_empty() };
        let common = args.loading_for(Some(variant));
        let mut fresh = reloads.then(|| setup.load_again(&common)).transpose()?;
        let engine = fresh.as_mut().unwrap_or(&mut session.engine);
        engine.set_limits(variant.limits_over(setup.limits.clone()));
        let row = args.run(engine, variant)?;
        fresh.into_iter().for_each(|engine| session.add_stats(engine.stats()));
        let is_last = row.run.error.as_ref().is_some_and(|error| !is_local(error));
        rows.push(row);
        if is_last {
            break;
        }
    }
    args.print(&rows, &session.console)
}

impl Variant {
    fn limits_over(&self, mut limits: earlog::Limits) -> earlog::Limits {
        limits.timeout = self.limits.timeout.or(limits.timeout);
        limits.max_steps = self.limits.max_steps.or(limits.max_steps);
        limits.max_memory = self.limits.max_memory.or(limits.max_memory);
        if limits.timeout.is_none() && limits.max_steps.is_none() {
            (limits.timeout, limits.max_steps) = (Some(TIMEOUT), Some(STEPS));
        }
        limits
    }
}

impl Compare {
    /// What the session loads the files with, which includes the system of the first run.
    pub fn loading(&self) -> Common {
        self.loading_for(self.with.first())
    }

    /// A system is loaded before the files, which may need its operators.
    fn loading_for(&self, variant: Option<&Variant>) -> Common {
        let own = variant.and_then(|variant| variant.system.clone());
        Common { system: own.or(self.common.system.clone()), ..self.common.clone() }
    }

    /// The run's warnings are kept, to be given under its name.
    fn run<'a>(&self, engine: &mut Engine, variant: &'a Variant) -> Result<Row<'a>, Error> {
        let (sender, warnings) = mpsc::channel();
        engine.on_warning(move |warning| drop(sender.send(warning)));
        engine.set_options(variant.rules.options().or(&self.common.rules.options()));
        for &shortcut in earlog::Shortcut::ALL {
            engine.set_shortcut(
                shortcut,
                self.common.rules.allows(shortcut) && variant.rules.allows(shortcut),
            );
        }
        let own = Some(variant.limits.most_answers()).filter(|&most| most < usize::MAX);
        let most = own.unwrap_or(self.common.limits.most_answers());
        let run = self.subject.with_trace(engine, |trace| Ok(trace.measure(most, !self.as_run)))?;
        Ok(Row { options: &variant.text, run, warnings: warnings.try_iter().collect() })
    }

    fn print(&self, rows: &[Row], console: &Console) -> Result<Status, Error> {
        let complete: Vec<&Row> = rows.iter().filter(|row| row.run.is_complete).collect();
        let differs = |row: &Row| {
            complete.first().is_some_and(|first| {
                first.run.beyond(&row.run).chain(row.run.beyond(&first.run)).next().is_some()
            })
        };
        let agree = (complete.len() > 1).then(|| !complete.iter().any(|row| differs(row)));
        if self.common.format == Format::Json {
            for row in rows {
                let agrees = row.run.is_complete.then(|| !differs(row));
                console.line(row.to_json(agrees, agree))?;
            }
        } else {
            console.line(table(rows))?;
            console.line(verdict(rows.len(), &complete, agree))?;
        }
        let status = |row: &Row| {
            if row.run.error.is_some() || !row.warnings.is_empty() {
                console.remark(format_args!("With {}:", row.options));
            }
            row.warnings.iter().for_each(|warning| console.report(warning));
            match &row.run.error {
                Some(error) => report(console, error),
                None if row.run.answers.is_empty() => Status::NoAnswer,
                None => Status::Answer,
            }
        };
        Ok(rows.iter().map(status).max().unwrap_or(Status::NoAnswer))
    }
}

impl Row<'_> {
    fn limit(&self) -> Option<Limit> {
        if let Some(Error::Limit(limit)) = self.run.error { Some(limit) } else { None }
    }

    fn outcome(&self) -> &'static str {
        match &self.run.error {
            Some(Error::Limit(_)) => "limit",
            Some(_) => "error",
            None if self.run.is_complete => "complete",
            None => "max",
        }
    }

    fn to_json(&self, agrees: Option<bool>, all_agree: Option<bool>) -> Value {
        const MOST_LISTED: usize = 100;
        let Run { answers, derivations, stats, time, .. } = &self.run;
        let mut object = json!({
            "options": self.options, "outcome": self.outcome(), "answers": answers.len(),
            "derivations": derivations.as_ref().map(ToString::to_string),
            "items": stats.items, "tables": stats.tables, "solutions": stats.solutions,
            "blocked": stats.blocked, "steps": stats.steps, "seconds": time.as_secs_f64(),
            "agrees": agrees, "all_agree": all_agree,
        });
        match &self.run.error {
            Some(Error::Limit(limit)) => object["limit"] = limit.to_string().into(),
            Some(Error::Invalid(all)) => {
                object["error"] = all.first().map(Diagnostic::message).into()
            }
            Some(other) => object["error"] = other.to_string().into(),
            None => {
                object["first_answers"] =
                    answers.iter().take(MOST_LISTED).map(run::to_json).collect()
            }
        }
        object
    }
}

fn table(rows: &[Row]) -> String {
    let titles = [
        "options",
        "outcome",
        "answers",
        "derivations",
        "items",
        "tables",
        "solutions",
        "blocked",
        "time",
    ];
    let cells = |row: &Row| {
        let Run { answers, derivations, stats, time, .. } = &row.run;
        [
            row.options.to_owned(),
            row.limit().map_or(row.outcome().into(), |limit| format!("limit: {limit}")),
            answers.len().to_string(),
            derivations.as_ref().map_or("-".into(), ToString::to_string),
            stats.items.to_string(),
            stats.tables.to_string(),
            stats.solutions.to_string(),
            stats.blocked.to_string(),
            format!("{:.3} s", time.as_secs_f64()),
        ]
    };
    let lines: Vec<[String; 9]> =
        [titles.map(String::from)].into_iter().chain(rows.iter().map(cells)).collect();
    let line = |cells: &[String; 9]| {
        let padded = |(column, cell): (usize, &String)| {
            let width = lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
            let gap = " ".repeat(width - cell.width());
            if column < 2 { format!("{cell}{gap}") } else { format!("{gap}{cell}") }
        };
        cells.iter().enumerate().map(padded).collect::<Vec<_>>().join("  ") + "\n"
    };
    lines.iter().map(line).collect()
}

fn verdict(runs: usize, complete: &[&Row], agree: Option<bool>) -> String {
    let among = if complete.len() < runs { " of the runs that ended" } else { "" };
    let (Some(false), [first, others @ ..]) = (agree, complete) else {
        return match agree {
            Some(_) => format!("The answers{among} agree."),
            None => "Fewer than two runs ended, so there are no answers to compare.".into(),
        };
    };
    let mut text = format!("The answers{among} differ. Against {}:", first.options);
    for other in others {
        for (verb, has, lacks) in [("lacks", first, other), ("adds", other, first)] {
            let count = has.run.beyond(&lacks.run).count();
            for answer in has.run.beyond(&lacks.run).take(MOST_DIFFERENCES) {
                text += &format!("\n  {} {verb} {answer:.200}", other.options);
            }
            if count > MOST_DIFFERENCES {
                text += &format!("\n  {} {verb} {} more", other.options, count - MOST_DIFFERENCES);
            }
        }
    }
    text
}
