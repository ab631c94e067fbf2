//! Terms and integers as text. One that is huge must not take a run past its limits.

use num_bigint::BigInt;

use super::{Machine, Stop};
use crate::host::Limit;
use crate::syntax::{WriteError, WriteOptions, numeral, write_term, write_term_while};
use crate::term::{Cell, Formal};

impl Machine {
    /// `term` as text, or the error for one that has none. No limit stops it.
    pub fn text(&mut self, term: Cell, options: &WriteOptions) -> Result<String, Formal> {
        let text = write_term(&self.terms, &self.syntax.ops, term, options);
        self.account_for(text)
    }

    /// As [`Machine::text`], for a term that the program has built.
    pub fn text_within_limits(
        &mut self,
        term: Cell,
        options: &WriteOptions,
    ) -> Result<String, Stop> {
        let (mut limit, mut room) = (None, self.meter().effort_left());
        let text = write_term_while(&self.terms, &self.syntax.ops, term, options, &mut |bytes| {
            room = room.saturating_sub(bytes as u64);
            limit = self.budget.objection(bytes).or((room == 0).then_some(Limit::Steps));
            limit.is_none()
        });
        match limit {
            Some(limit) => Err(self.stop_at(limit)),
            None => Ok(self.account_for(text)?),
        }
    }

    /// An integer in `radix`.
    pub fn numeral(&mut self, value: &BigInt, radix: u32) -> Result<String, Stop> {
        let mut limit = None;
        let text = numeral(value, radix, &mut || {
            limit = self.budget.objection(0);
            limit.is_none()
        });
        text.ok_or_else(|| self.stop_at(limit.unwrap_or(Limit::Timeout)))
    }

    fn account_for(&mut self, text: Result<String, WriteError>) -> Result<String, Formal> {
        let text = text.map_err(|error| match error {
            WriteError::Cyclic => self.terms.cyclic_error(),
            WriteError::TooLarge | WriteError::Stopped => {
                self.terms.formal("resource_error", &["text_size"], &[])
            }
        })?;
        self.terms.work += text.len() as u64;
        Ok(text)
    }
}
