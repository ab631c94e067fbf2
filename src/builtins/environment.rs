//! Clocks, random numbers and messages: what `library/runtime.pl` and its kin build on.

use std::time::Duration;

use super::{Builtin, Outcome, args, det, text};
use crate::machine::{Machine, Stop, Uncaught};
use crate::program::Nature::{Effect, Pure};
use crate::syntax::Quotes as Form;
use crate::term::{Cell, Formal, Number, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("get_time", 1, Effect, |m, a| {
        let now = m.budget.host().date().ok_or_else(|| no_clock(&mut m.terms))?;
        let now = m.terms.float(now.as_secs_f64());
        Ok(m.terms.unify(a[0], now))
    }),
    det("sleep", 1, Effect, sleep),
    det("$usage", 2, Effect, |m, a| {
        let (steps, bytes) = (m.budget.steps(), m.budget.memory_in_use());
        let (steps, bytes) = (m.terms.int(steps as i64), m.terms.int(bytes as i64));
        Ok(m.terms.unify(a[0], steps) && m.terms.unify(a[1], bytes))
    }),
    // As `is/2`, but the analyses know that it may give another value next time.
    det("$sample", 2, Effect, |m, a| {
        let value = m.evaluate(a[1])?;
        let value = m.terms.number_term(&value);
        Ok(m.terms.unify(a[0], value))
    }),
    det("$seed", 1, Effect, |m, a| {
        m.evaluator.seed(args::integer(&mut m.terms, a[0])?.cast_unsigned());
        Ok(true)
    }),
    det("$error_text", 2, Pure, |m, a| {
        let exception = Uncaught { ball: m.terms.record(a[0]), origin: None };
        let diagnostic = m.diagnose(&exception, None);
        text::unify(m, a[1], Form::String, diagnostic.message())
    }),
];

fn no_clock(terms: &mut Terms) -> Formal {
    let clock = terms.atom("clock");
    terms.existence_error("device", clock)
}

/// Sleeps in short spells, between which the limits may end it.
fn sleep(m: &mut Machine, args: &[Cell]) -> Outcome {
    const SPELL: f64 = 0.05;
    let seconds = match m.terms.as_number(args[0]) {
        Some(Number::Int(seconds)) => seconds as f64,
        Some(Number::Float(seconds)) => seconds,
        _ => return Err(m.terms.type_error("float", args[0]).into()),
    };
    let now = |m: &mut Machine| m.budget.host().now().ok_or_else(|| no_clock(&mut m.terms));
    let started = now(m)?;
    m.meter().flush_output()?;
    while let left = seconds - now(m)?.saturating_sub(started).as_secs_f64()
        && left > 0.0
    {
        let slept = m.budget.host().sleep(Duration::from_secs_f64(left.min(SPELL)));
        slept.map_err(|error| Stop::from_io(&mut m.terms, "sleep", &error))?;
        m.check_limits()?;
    }
    Ok(true)
}
