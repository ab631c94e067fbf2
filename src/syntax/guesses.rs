//! The syntax errors whose message guesses at what was meant, from the tokens around the fault.

use super::SyntaxError;
use super::chars::{is_symbol, starts_variable};
use super::error::{
    APOSTROPHE_HELP, OPERATOR_EXPECTED, PRODUCTION_HELP, UNCLOSED_QUOTE, brief, is_in_production,
    look_alike, slice,
};
use super::lexer::Lexer;

impl SyntaxError {
    /// Two terms stand side by side. Most typing mistakes end up here, so look at both for the cause.
    pub(super) fn operator_expected(lexer: &Lexer, in_brackets: bool) -> SyntaxError {
        let Lexer { text, span, previous, .. } = *lexer;
        let (before, found) = (slice(text, previous), lexer.spelling());
        let gap = &text[previous.end..span.start];
        if let Some(error) = [previous, span].into_iter().find_map(|span| look_alike(text, span)) {
            return error;
        }
        let help = if found == "." {
            "put a space or a new line after a full stop".into()
        } else if is_in_production(text, previous.end) {
            PRODUCTION_HELP.into()
        } else if found.starts_with('\'') && gap.is_empty() {
            APOSTROPHE_HELP.into()
        } else if found == "(" && gap.is_empty() && before.starts_with(starts_variable) {
            format!(
                "a variable cannot name a term: quote it, or use `call({}, ...)`",
                brief(before)
            )
        } else if gap.contains('\n') && !in_brackets && text[..span.start].ends_with('\n') {
            return SyntaxError::missing_full_stop(OPERATOR_EXPECTED, previous);
        } else if gap.contains('\n') {
            let missing = if in_brackets { "a closing bracket" } else { "a full stop" };
            format!("is a comma or {missing} missing from the line before?")
        } else if found == "(" && !gap.is_empty() && before.starts_with(char::is_lowercase) {
            format!("remove the space between `{}` and its arguments", brief(before))
        } else if let Some(name) = [found, before].iter().find(|name| name.starts_with(is_symbol)) {
            format!("if `{}` is meant as an operator here, declare it with `op/3`", brief(name))
        } else {
            "is a comma missing?".into()
        };
        let message = format!("expected an operator before `{}`", brief(found));
        SyntaxError::new(OPERATOR_EXPECTED, span, message).help(help)
    }

    pub(super) fn term_expected(lexer: &Lexer) -> SyntaxError {
        let (code, span, place) = match lexer.spelling() {
            "" => (
                "end_of_file",
                lexer.previous,
                format!("after `{}`", brief(slice(lexer.text, lexer.previous))),
            ),
            "." => ("end_of_clause", lexer.span, "before the full stop".into()),
            found => ("cannot_start_term", lexer.span, format!("before `{found}`")),
        };
        let error = SyntaxError::new(code, span, format!("expected a term {place}"));
        match (slice(lexer.text, lexer.previous), lexer.spelling()) {
            ("(", ")") => error.help("empty brackets must follow a name, with no space between"),
            (_, mark @ ("," | "|")) => error.help(format!("the atom is written `'{mark}'`")),
            (",", _) => error.help("remove the last comma"),
            _ => error,
        }
    }

    /// A stray quote pairs up with the next one, lines away, and may go unnoticed until then.
    /// So an error beside such a pair, or a quote left over after it, is put down to its start.
    pub(super) fn blame_quote(self, lexer: &Lexer) -> SyntaxError {
        let is_long_quote = |span| {
            let token = slice(lexer.text, span);
            token.starts_with(['\'', '"', '`']) && token.contains('\n')
        };
        let Some(offset) = lexer.long_quote else { return self };
        let is_to_blame = match self.code {
            UNCLOSED_QUOTE => offset < self.span.start,
            OPERATOR_EXPECTED => is_long_quote(lexer.previous) || is_long_quote(lexer.span),
            _ => false,
        };
        if !is_to_blame {
            return self;
        }
        let message = "this quote is not closed on its line".into();
        SyntaxError { code: self.code, message, ..SyntaxError::unclosed_quote(offset) }
    }
}
