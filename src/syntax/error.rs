//! Syntax errors, and their messages.

use std::sync::Arc;

use super::chars::{CURLY_QUOTES, is_symbol};
use super::{Diagnostic, Place, Source, Span};

/// Why a clause could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// The atom for `syntax_error(Code)`, after SWI-Prolog's.
    pub code: &'static str,
}

/// What can be wrong with a numeral.
#[derive(Clone, Copy, Debug)]
pub(super) enum BadNumber {
    Malformed,
    Overflow,
}

pub(super) const APOSTROPHE_HELP: &str = r"a word with an apostrophe is written as in `'don\'t'`";
pub(super) const PRODUCTION_HELP: &str = "a grammar rule is written `s --> np, vp.`; a grammar in NLTK's \
                               format needs a name that ends in `.cfg`, `.pcfg` or `.fcfg`";
const MISSING_FULL_STOP: &str = "missing full stop";
pub(super) const OPERATOR_EXPECTED: &str = "operator_expected";
pub(super) const UNCLOSED_QUOTE: &str = "end_of_file_in_quoted";

impl SyntaxError {
    /// This error as a report on the text that was being read.
    pub fn diagnose(&self, source: &Arc<Source>) -> Diagnostic {
        let place = Place { source: source.clone(), span: self.span };
        let diagnostic = Diagnostic::error(format!("syntax error: {}", self.message)).at(place);
        // `S -> 'kim'` lacks nothing else to be Prolog.
        if self.message == MISSING_FULL_STOP && is_in_production(&source.text, self.span.start) {
            return diagnostic.help(PRODUCTION_HELP);
        }
        self.help.iter().fold(diagnostic, Diagnostic::help)
    }

    #[cold]
    pub(super) fn new(code: &'static str, span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), help: None, code }
    }

    pub(super) fn help(self, text: impl Into<String>) -> SyntaxError {
        SyntaxError { help: Some(text.into()), ..self }
    }

    pub(super) fn clash(text: &str, operator: Span) -> SyntaxError {
        let message = format!("operator priority clash at `{}`", brief(slice(text, operator)));
        SyntaxError::new("operator_clash", operator, message)
            .help("add brackets to show the grouping, or a full stop if a clause should have ended")
    }

    pub(super) fn missing_full_stop(code: &'static str, last_token: Span) -> SyntaxError {
        SyntaxError::new(code, Span::new(last_token.end, last_token.end), MISSING_FULL_STOP)
            .help("end the clause with `.`")
    }

    pub(super) fn no_term(span: Span) -> SyntaxError {
        SyntaxError::new("end_of_file", span, "expected a term, but the text is empty")
    }

    pub(super) fn second_term(span: Span) -> SyntaxError {
        SyntaxError::new("end_of_clause_expected", span, "more text after the full stop")
            .help("join goals with a comma")
    }

    pub(super) fn after_tail(span: Span) -> SyntaxError {
        SyntaxError::new("list_rest", span, "expected `]` after the tail of a list")
            .help("only one term may follow `|`, as in `[A,B|Rest]`")
    }

    pub(super) fn wrong_bracket(found: char, expected: Option<char>, span: Span) -> SyntaxError {
        let message = match expected {
            Some(expected) => format!("expected `{expected}`, but found `{found}`"),
            None => format!("this `{found}` has no opening bracket"),
        };
        SyntaxError::new("cannot_start_term", span, message)
    }

    pub(super) fn unclosed_bracket(text: &str, offset: usize, closer: char) -> SyntaxError {
        let span = Span::new(offset, offset + 1);
        let message = format!("this `{}` is never closed", slice(text, span));
        SyntaxError::new("cannot_start_term", span, message)
            .help(format!("add `{closer}` before the end of the clause"))
    }

    pub(super) fn too_many_arguments(span: Span) -> SyntaxError {
        SyntaxError::new("max_arity", span, "this term has too many arguments")
    }

    pub(super) fn unclosed_comment(offset: usize) -> SyntaxError {
        let span = Span::new(offset, offset + 2);
        SyntaxError::new("end_of_file_in_block_comment", span, "this comment is never closed")
            .help("end it with `*/`")
    }

    pub(super) fn unclosed_quote(offset: usize) -> SyntaxError {
        SyntaxError::new(
            UNCLOSED_QUOTE,
            Span::new(offset, offset + 1),
            "this quote is never closed",
        )
        .help(format!("close it; {APOSTROPHE_HELP}"))
    }

    pub(super) fn bad_escape(text: &str, span: Span) -> SyntaxError {
        let message = format!("`{}` is not an escape sequence", brief(slice(text, span)));
        SyntaxError::new("undefined_char_escape", span, message).help(r"write a backslash as `\\`")
    }

    pub(super) fn bad_number(problem: BadNumber, span: Span) -> SyntaxError {
        let (code, message) = match problem {
            BadNumber::Malformed => ("illegal_number", "malformed number"),
            BadNumber::Overflow => ("float_overflow", "this number is too large for a float"),
        };
        SyntaxError::new(code, span, message)
    }

    pub(super) fn illegal_character(c: char, span: Span) -> SyntaxError {
        let message = format!("unexpected character U+{:04X}", u32::from(c));
        SyntaxError::new("illegal_character", span, message)
            .help("it may be invisible; delete it, or put it between quotes")
    }
}

/// The error for a token that a word processor or a textbook would have for Prolog's own.
pub(super) fn look_alike(text: &str, span: Span) -> Option<SyntaxError> {
    let (message, help) = match slice(text, span) {
        token if token.starts_with(is_symbol) && token.contains(CURLY_QUOTES) => {
            ("curly quotes do not quote".into(), "use straight quotes: `'` or `\"`")
        }
        arrow @ ("→" | "⟶" | "⇒" | "–>" | "—>" | "::=") => {
            (format!("`{arrow}` is not an operator"), "write a grammar rule with `-->`")
        }
        arrow @ ("←" | "⟵" | "<-") => {
            (format!("`{arrow}` is not an operator"), "write a rule with `:-`")
        }
        _ => return None,
    };
    Some(SyntaxError::new(OPERATOR_EXPECTED, span, message).help(help))
}

/// Whether the line up to `offset` opens as `S -> NP VP` does.
pub(super) fn is_in_production(text: &str, offset: usize) -> bool {
    const LONGEST: usize = 200;
    let before = text.as_bytes()[..offset].iter().rev().take(LONGEST);
    let length = before.take_while(|&&byte| byte != b'\n').count();
    let line = || &text[offset - length..offset];
    length < LONGEST && !line().starts_with([' ', '\t']) && line().split(' ').nth(1) == Some("->")
}

pub(super) fn slice(text: &str, span: Span) -> &str {
    &text[span.start..span.end]
}

/// As much of a token as a message has room for.
pub(super) fn brief(token: &str) -> String {
    const ROOM: usize = 30;
    let shown: String = token.chars().take(ROOM).take_while(|&c| c != '\n').collect();
    if shown.len() < token.len() { shown + "..." } else { shown }
}
