//! Putting growth into words.

use super::advice::advice;
use super::bounds::{moving_bounds, with_constraints};
use super::recursion::recursive_calls;
use super::samples::{new_entries, start_sampling};
use super::suspects::own_clauses;
use super::{DEEP, Growth, Kind, three};
use crate::explain::abbreviation::brief;
use crate::explain::source::is_own;
use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::program::Origin;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

/// A larger count may have been cut short.
const MOST_COUNTED: usize = 120_000;

/// What was growing at the latest limit. It waits among the machine's parts until it is known
/// whether that limit ends the run: a program may catch a stack overflow, and a probe has a limit
/// of its own.
#[derive(Default)]
struct Report(Option<Diagnostic>);

/// Forgets the report and the samples of any earlier run.
pub fn start_afresh(m: &mut Machine) {
    *m.parts.get_mut() = Report(None);
    start_sampling(m);
}

/// Keeps a report of `growth`. `calls` are samples of the untabled ones.
pub fn report_growth(m: &mut Machine, growth: Option<Growth>, calls: &[Cell]) {
    let report = match growth {
        Some(growth) => Some(describe_growth(m, &growth, calls)),
        // Too little has run to say anything.
        None if calls.is_empty() && new_entries(m) == 0 => None,
        None => {
            let caller = own_clauses(m, &m.stack()).first().map(|&(_, origin)| origin);
            Some(describe_no_growth(m, caller))
        }
    };
    *m.parts.get_mut() = Report(report);
}

/// Tells the user what was growing, if that is why a run has stopped.
pub fn warn_of_growth(m: &mut Machine, stop: &Stop) {
    let Some(report) = m.parts.get_mut::<Report>().0.take() else { return };
    let is_overflow = |m: &mut Machine, ball| {
        let [formal, _] = m.terms.args_of(ball, Atom::ERROR)?;
        let &[resource] = m.terms.as_compound(formal)?.1 else { return None };
        Some(resource == m.terms.atom("stack_overflow"))
    };
    let applies = match stop {
        Stop::Uncaught(exception) => {
            let ball = m.terms.recall(&exception.ball);
            is_overflow(m, ball) == Some(true)
        }
        stop => matches!(stop, Stop::Limit(_)),
    };
    if applies {
        (m.output.warn)(report);
    }
}

fn describe_growth(m: &mut Machine, growth: &Growth, calls: &[Cell]) -> Diagnostic {
    let Growth { kind, pred, count, caller, .. } = *growth;
    let name = m.program[pred].indicator(&m.terms);
    let number =
        if count >= MOST_COUNTED { format!("at least {count}") } else { count.to_string() };
    let mut report = Diagnostic::warning(match kind {
        Kind::Tables => format!("the tables of `{name}` were growing: there were {number}"),
        Kind::Predictions => {
            format!("the predictions of `{name}` were growing: there were {number}")
        }
        Kind::Answers => format!("the answers of `{name}` were growing: there were {number}"),
        Kind::Items => format!("the items of the system were growing: there were {number}"),
        Kind::Residue(_) if is_own(m, pred) => {
            format!("the residue was growing: {number} literals were delayed, mostly `{name}`")
        }
        Kind::Residue(_) => format!("the residue was growing: {number} literals were delayed"),
        Kind::Calls if count >= DEEP => {
            format!("the recursion of `{name}` was growing: it was {number} deep")
        }
        Kind::Calls => format!("the calls of `{name}` were growing in number"),
    });
    let rules = if is_own(m, pred) { recursive_calls(m, pred) } else { Vec::new() };
    let rule = rules.first().map(|&(rule, _)| m.program[rule].origin);
    if let Some(origin) = rule.flatten().or(caller) {
        report = report.at(m.program.place(origin));
    }
    let bounds = moving_bounds(m, growth);
    let examples =
        if bounds.is_empty() { growth.examples.clone() } else { with_constraints(m, growth) };
    for example in three(&examples) {
        report = report.note(format!("for example: {}", brief(m, example)));
    }
    if !bounds.is_empty() {
        let report = bounds.into_iter().fold(report, Diagnostic::note);
        return report.help("give that argument a bound on the other side too, or raise the limit");
    }
    report.help(advice(m, growth, calls))
}

/// `caller` is the user's clause that was running.
fn describe_no_growth(m: &Machine, caller: Option<Origin>) -> Diagnostic {
    let report = Diagnostic::warning("nothing of the program's own was seen to be growing");
    let has_only_rules = Loader::of(m).first_clause.is_none() && m.program.start_symbol.is_some();
    let report = report.help(if has_only_rules || Loader::of(m).formats.is_combinatory() {
        "a higher limit may be all that it needs"
    } else {
        "a higher limit may be all that it needs, unless a built-in or library predicate \
         keeps giving solutions"
    });
    caller.into_iter().fold(report, |report, origin| report.at(m.program.place(origin)))
}
