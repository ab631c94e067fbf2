//! Terms and integers as text, within the limits.
//!
//! A term whose parts are shared may be small on the heap and still have an enormous text. So the
//! writer asks the budget, as it goes, whether it may go on.

use num_bigint::BigInt;

use crate::host::Limit;
use crate::machine::{Call, Stop};
use crate::syntax::{self, WriteOptions, account_for, write_term_while};
use crate::term::Cell;

/// The text of a term that the program has built.
pub fn text_within_limits(
    call: &mut Call,
    term: Cell,
    options: &WriteOptions,
) -> Result<String, Stop> {
    let (mut limit, mut room) = (None, call.meter().effort_left());
    let text = write_term_while(call.terms, &call.syntax.ops, term, options, &mut |bytes| {
        room = room.saturating_sub(bytes as u64);
        limit = call.budget.objection(bytes).or((room == 0).then_some(Limit::Steps));
        limit.is_none()
    });
    match limit {
        Some(limit) => Err(limit.into()),
        None => Ok(account_for(call.terms, text)?),
    }
}

/// An integer in `radix`.
pub fn numeral(call: &mut Call, value: &BigInt, radix: u32) -> Result<String, Stop> {
    let mut limit = None;
    let text = syntax::numeral(value, radix, &mut || {
        limit = call.budget.objection(0);
        limit.is_none()
    });
    text.ok_or_else(|| limit.unwrap_or(Limit::Timeout).into())
}
