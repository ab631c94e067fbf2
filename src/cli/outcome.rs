//! How a command ends, and what the user is told of that.

use earlog::{Diagnostic, Error, Limit};
use serde_json::Value;

use super::console::Console;

/// How a command ended. Of two outcomes, the later in this order counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    NoAnswer,
    Answer,
    CutShort,
    Error,
    Halt(i32),
}

impl Status {
    /// The same, unless that would mean success.
    pub fn or_failure(self) -> Status {
        if let Status::Answer | Status::Halt(0) = self { Status::NoAnswer } else { self }
    }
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

/// Says in a JSON object what stopped its sentence.
pub fn add_error(object: &mut Value, error: &Error) {
    match error {
        Error::Limit(limit) => object["limit"] = limit.to_string().into(),
        Error::Invalid(diagnostics) => {
            let messages: Vec<_> = diagnostics.iter().map(Diagnostic::message).collect();
            object["error"] = messages.join("; ").into()
        }
        other => object["error"] = other.to_string().into(),
    }
}

/// JSON has no infinite numbers. The logarithm of 0 is `null`.
pub fn number(value: f64) -> Value {
    if value == f64::INFINITY { "infinite".into() } else { value.into() }
}
