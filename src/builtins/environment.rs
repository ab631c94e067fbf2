//! Clocks, environment variables, random numbers and messages: what `library/runtime.pl` and its kin build on.

use std::time::Duration;

use super::{args, text};
use crate::host::Files;
use crate::machine::builtin::{Builtin, Outcome, det};
use crate::machine::{Call, Stop, Uncaught};
use crate::program::Nature::{Effect, Pure};
use crate::syntax::Quotes as Form;
use crate::term::{Cell, Formal, Number, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("get_time", 1, Effect, |call, a| {
        let now = call.budget.host().date().ok_or_else(|| no_clock(call.terms))?;
        let now = call.terms.float(now.as_secs_f64());
        Ok(call.terms.unify(a[0], now))
    }),
    det("getenv", 2, Effect, getenv),
    det("sleep", 1, Effect, sleep),
    det("$usage", 2, Effect, |call, a| {
        let (steps, bytes) = (call.budget.steps(), call.budget.memory_in_use());
        let (steps, bytes) = (call.terms.int(steps as i64), call.terms.int(bytes as i64));
        Ok(call.terms.unify(a[0], steps) && call.terms.unify(a[1], bytes))
    }),
    // As `is/2`, but the analyses know that it may give another value next time.
    det("$sample", 2, Effect, |call, a| {
        let value = call.evaluate(a[1])?;
        let value = call.terms.number_term(&value);
        Ok(call.terms.unify(a[0], value))
    }),
    det("$seed", 1, Effect, |call, a| {
        call.evaluator.seed(args::integer(call.terms, a[0])?.cast_unsigned());
        Ok(true)
    }),
    det("$error_text", 2, Pure, |call, a| {
        let exception = Uncaught { ball: call.terms.record(a[0]), origin: None };
        let diagnostic = exception.diagnose(call, None);
        text::unify(call, a[1], Form::String, diagnostic.message())
    }),
];

/// The environment often holds secrets, so a sandbox shows none of it.
fn getenv(call: &mut Call, args: &[Cell]) -> Outcome {
    let name = text::of_any(call, args[0])?;
    let files = call.parts.get_mut::<Files>();
    if files.has_sandbox() {
        let kind = "environment_variable_outside_the_sandbox";
        return Err(call.terms.permission_error("access", kind, args[0]).into());
    }
    let Some(value) = files.host().variable(&name) else { return Ok(false) };
    text::unify(call, args[1], Form::Atom, &value)
}

pub(super) fn no_clock(terms: &mut Terms) -> Formal {
    let clock = terms.atom("clock");
    terms.existence_error("device", clock)
}

/// Sleeps in short spells, between which the limits may end it.
fn sleep(call: &mut Call, args: &[Cell]) -> Outcome {
    const SPELL: f64 = 0.05;
    let seconds = match call.terms.as_number(args[0]) {
        Some(Number::Int(seconds)) => seconds as f64,
        Some(Number::Float(seconds)) => seconds,
        Some(Number::Fraction(seconds)) => seconds.to_float(),
        _ => return Err(call.terms.type_error("float", args[0]).into()),
    };
    let now = |call: &mut Call| call.budget.host().now().ok_or_else(|| no_clock(call.terms));
    let started = now(call)?;
    call.meter().flush_output()?;
    while let left = seconds - now(call)?.saturating_sub(started).as_secs_f64()
        && left > 0.0
    {
        let slept = call.budget.host().sleep(Duration::from_secs_f64(left.min(SPELL)));
        slept.map_err(|error| Stop::from_io(call.terms, "sleep", &error))?;
        call.check_limits()?;
    }
    Ok(true)
}
