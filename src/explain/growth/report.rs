//! Putting growth into words.

use super::advice::advice;
use super::{DEEP, Growth, Kind, three};
use crate::machine::Machine;
use crate::program::Origin;
use crate::syntax::Diagnostic;
use crate::term::Cell;

/// A larger count may have been cut short.
const MOST_COUNTED: usize = 120_000;

impl Machine {
    pub(super) fn describe_growth(&mut self, growth: &Growth, calls: &[Cell]) -> Diagnostic {
        let Growth { kind, pred, count, ref examples, caller, .. } = *growth;
        let name = self.program[pred].indicator(&self.terms);
        let number =
            if count >= MOST_COUNTED { format!("at least {count}") } else { count.to_string() };
        let mut report = Diagnostic::warning(match kind {
            Kind::Tables => format!("the tables of `{name}` were growing: there were {number}"),
            Kind::Predictions => {
                format!("the predictions of `{name}` were growing: there were {number}")
            }
            Kind::Answers => format!("the answers of `{name}` were growing: there were {number}"),
            Kind::Items => format!("the items of the system were growing: there were {number}"),
            Kind::Residue(_) if self.is_own(pred) => {
                format!("the residue was growing: {number} literals were delayed, mostly `{name}`")
            }
            Kind::Residue(_) => format!("the residue was growing: {number} literals were delayed"),
            Kind::Calls if count >= DEEP => {
                format!("the recursion of `{name}` was growing: it was {number} deep")
            }
            Kind::Calls => format!("the calls of `{name}` were growing in number"),
        });
        let rules = if self.is_own(pred) { self.recursive_calls(pred) } else { Vec::new() };
        let rule = rules.first().map(|&(rule, _)| self.program[rule].origin);
        if let Some(origin) = rule.flatten().or(caller) {
            report = report.at(self.program.place(origin));
        }
        for example in three(examples) {
            report = report.note(format!("for example: {}", self.brief(example)));
        }
        report.help(advice(self, growth, calls))
    }

    /// `caller` is the user's clause that was running.
    pub(super) fn describe_no_growth(&self, caller: Option<Origin>) -> Diagnostic {
        let report = Diagnostic::warning("nothing of the program's own was seen to be growing");
        let has_only_rules =
            self.loader.first_clause.is_none() && self.program.start_symbol.is_some();
        let report = report.help(if has_only_rules || self.formats.is_combinatory() {
            "a higher limit may be all that it needs"
        } else {
            "a higher limit may be all that it needs, unless a built-in or library predicate \
             keeps giving solutions"
        });
        caller.into_iter().fold(report, |report, origin| report.at(self.program.place(origin)))
    }
}
