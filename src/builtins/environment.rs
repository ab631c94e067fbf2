//! Clocks, random numbers and messages: what `library/runtime.pl` and its kin build on.

use std::time::{Duration, Instant, SystemTime};

use super::{Builtin, Outcome, args, det, text};
use crate::host::memory::memory_in_use;
use crate::machine::{Machine, Uncaught};
use crate::program::Nature::{Effect, Pure};
use crate::syntax::Quotes as Form;
use crate::term::{Cell, Number};

pub const BUILTINS: &[Builtin] = &[
    det("get_time", 1, Effect, |m, a| {
        let now = m.terms.float(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64());
        Ok(m.terms.unify(a[0], now))
    }),
    det("sleep", 1, Effect, sleep),
    det("$usage", 2, Effect, |m, a| {
        let (steps, bytes) = (m.terms.int(m.steps as i64), m.terms.int(memory_in_use() as i64));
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

/// Sleeps in short spells, between which the limits may end it.
fn sleep(m: &mut Machine, args: &[Cell]) -> Outcome {
    const SPELL: f64 = 0.05;
    let seconds = match m.terms.as_number(args[0]) {
        Some(Number::Int(seconds)) => seconds as f64,
        Some(Number::Float(seconds)) => seconds,
        _ => return Err(m.terms.type_error("float", args[0]).into()),
    };
    let started = Instant::now();
    m.flush_output()?;
    while let left = seconds - started.elapsed().as_secs_f64()
        && left > 0.0
    {
        std::thread::sleep(Duration::from_secs_f64(left.min(SPELL)));
        m.check_limits()?;
    }
    Ok(true)
}
