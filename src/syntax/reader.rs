//! Reading a text clause by clause.
//!
//! Invariant: between calls the reader stands between clauses, even after an error.

use super::lexer::{Lexer, Token};
use super::parser::{Parser, Stacks};
use super::scope::{Scope, Variable};
use super::{Span, Syntax, SyntaxError};
use crate::term::{Cell, Terms};

/// Reads one clause at a time, so that a directive can change how the next one reads.
pub struct Reader<'a> {
    lexer: Lexer<'a>,
    stacks: Stacks,
    scope: Scope,
}

/// A clause, a directive or a goal, as it was written.
#[derive(Clone, Debug)]
pub struct Sentence {
    /// A working term.
    pub term: Cell,
    /// From the first token to the full stop.
    pub span: Span,
    /// In order of first occurrence, without `_`.
    pub variables: Vec<Variable>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Reader<'a> {
        Reader::starting_at(text, 0)
    }

    /// A reader that goes on from another's [`Reader::offset`].
    pub fn starting_at(text: &'a str, offset: usize) -> Reader<'a> {
        let offset = if offset == 0 && text.starts_with("#!") {
            text.find('\n')
        } else {
            (offset..text.len()).find(|&offset| text.is_char_boundary(offset))
        };
        Reader::over(Lexer::new(text, offset.unwrap_or(text.len())))
    }

    fn over(lexer: Lexer<'a>) -> Reader<'a> {
        Reader { lexer, stacks: Stacks::default(), scope: Scope::default() }
    }

    /// How many bytes of the text have been read.
    pub fn offset(&self) -> usize {
        self.lexer.span.end
    }

    /// Whether it has passed a comment that more text could yet make longer, by closing it as a
    /// nested one.
    pub fn has_open_comment(&self) -> bool {
        self.lexer.comments.is_provisional()
    }

    /// The next clause, or `None` at the end of the text. An error skips the clause it is in.
    pub fn read(
        &mut self,
        terms: &mut Terms,
        syntax: &Syntax,
    ) -> Result<Option<Sentence>, SyntaxError> {
        match self.sentence(terms, syntax) {
            Ok(Some(_)) if self.lexer.spelling().is_empty() => {
                Err(SyntaxError::missing_full_stop("end_of_file", self.lexer.previous))
            }
            Err(error) => {
                self.skip_clause(terms, syntax);
                Err(error)
            }
            sentence => sentence,
        }
    }

    /// Reads up to a full stop or the end of the text.
    fn sentence(
        &mut self,
        terms: &mut Terms,
        syntax: &Syntax,
    ) -> Result<Option<Sentence>, SyntaxError> {
        let Reader { lexer, stacks, scope } = self;
        lexer.long_quote = None;
        let parsed = Parser::new(lexer, stacks, scope, terms, syntax).parse();
        let variables = scope.finish();
        let parsed = parsed.map_err(|error| error.blame_quote(lexer))?;
        Ok(parsed.map(|(term, span)| Sentence { term, span, variables }))
    }

    fn skip_clause(&mut self, terms: &mut Terms, syntax: &Syntax) {
        let mut at_end = self.lexer.at_full_stop();
        while !at_end {
            let token = self.lexer.next(terms, syntax, false);
            at_end = matches!(token, Ok(Token::FullStop | Token::EndOfText));
        }
    }
}

/// Reads a text that is one term, with or without a full stop.
pub fn read_goal(text: &str, terms: &mut Terms, syntax: &Syntax) -> Result<Sentence, SyntaxError> {
    let mut reader = Reader::over(Lexer::new(text, 0));
    let Some(sentence) = reader.sentence(terms, syntax)? else {
        return Err(SyntaxError::no_term(reader.lexer.span));
    };
    match reader.lexer.next(terms, syntax, true)? {
        Token::EndOfText => Ok(sentence),
        _ => Err(SyntaxError::second_term(reader.lexer.span)),
    }
}
