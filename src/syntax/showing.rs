//! A term as text for someone to read: shortened for a message, or else in full.

use super::{Syntax, WriteError, WriteOptions, variable_name, write_term};
use crate::term::{Cell, Formal, Terms};

/// Messages show no more of a term than this.
const SHOWN_DEPTH: usize = 12;
const SHOWN_CHARACTERS: usize = 400;

impl Syntax {
    /// A working or stored term, shortened for a message.
    pub fn show(&self, terms: &Terms, term: Cell) -> String {
        let working = terms.variables(term).into_iter().filter(|var| var.is_ref());
        let names = working
            .enumerate()
            .map(|(number, var)| (var, format!("_{}", variable_name(number))))
            .collect();
        let options = WriteOptions {
            max_depth: Some(SHOWN_DEPTH),
            names: Some(&names),
            abridged: true,
            ..WriteOptions::writeq()
        };
        let text = write_term(terms, &self.ops, term, &options).unwrap_or_else(|_| "…".to_owned());
        match text.char_indices().nth(SHOWN_CHARACTERS) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text,
        }
    }

    /// `term` as text, or the ISO error for one that has none. No limit stops it.
    pub fn text(
        &self,
        terms: &mut Terms,
        term: Cell,
        options: &WriteOptions,
    ) -> Result<String, Formal> {
        let text = write_term(terms, &self.ops, term, options);
        account_for(terms, text)
    }
}

/// Counts the work of having written a text, or makes the ISO error for not having done so.
pub fn account_for(terms: &mut Terms, text: Result<String, WriteError>) -> Result<String, Formal> {
    let text = text.map_err(|error| match error {
        WriteError::Cyclic => terms.cyclic_error(),
        WriteError::TooLarge | WriteError::Stopped => {
            terms.formal("resource_error", &["text_size"], &[])
        }
    })?;
    terms.work += text.len() as u64;
    Ok(text)
}
