//! Cleanups and limits around a goal: what `library/control.pl` and `library/time.pl` build on.

use std::time::Duration;

use super::environment::no_clock;
use crate::arith;
use crate::host::alarms::Due;
use crate::machine::builtin::{Builtin, control, privileged};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    control("$raise_shield", 1, Pure, |m, a| {
        let barrier = m.raise_shield();
        Ok(Next::proceed_if(m.terms.unify(a[0], barrier)))
    }),
    control("$arm_cleanup", 4, Pure, |m, a| {
        m.arm_cleanup(a[0], &a[1..]);
        Ok(Next::Proceed)
    }),
    control("$leave_cleanup", 1, Pure, |m, a| Ok(m.leave_cleanup(a[0]))),
    control("$limit_time", 1, Effect, limit_time),
    control("$limit_steps", 2, Effect, |m, a| {
        let allowed = m.terms.expect_count(a[0])? as u64;
        let barrier = m.set_alarm(m.after_steps(allowed));
        Ok(Next::proceed_if(m.terms.unify(a[1], barrier)))
    }),
    control("$leave_step_limit", 3, Effect, |m, a| {
        let allowed = m.terms.expect_count(a[0])? as u64;
        let result = if m.leave_step_limit(a[1], allowed) { "true" } else { "!" };
        let result = m.terms.atom(result);
        Ok(Next::proceed_if(m.terms.unify(a[2], result)))
    }),
    privileged("$renew_step_limits", 0, Effect, |m, _| {
        m.renew_step_limits();
        Ok(true)
    }),
];

fn limit_time(m: &mut Machine, args: &[Cell]) -> Result<Next, Stop> {
    let seconds = arith::to_float(&m.evaluate(args[0])?).unwrap_or(f64::INFINITY);
    let now = m.budget.host().now().ok_or_else(|| no_clock(&mut m.terms))?;
    let allowed = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
    m.set_alarm(Due::Time(now.saturating_add(allowed)));
    Ok(Next::Proceed)
}
