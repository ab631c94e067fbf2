//! From tokens to a term, by operator precedence (Dijkstra's shunting yard).
//!
//! Operands and operators wait on two stacks, and open brackets on a third. The parser
//! alternates between expecting an operand and expecting an operator.
//!
//! Invariants:
//! - When an operator is due, each waiting operator has all its operands on the stack.
//! - When an operand is due, only the newest waiting operator lacks one.
//!
//! Departure from ISO, as in SWI-Prolog: an argument may have any priority, and an operator
//! may be an operand without brackets.

use super::chars::is_plain_atom;
use super::lexer::{Lexer, Token};
use super::ops::{MAX_PRIORITY, Op, OpKind, Roles};
use super::scope::Scope;
use super::{Span, Syntax, SyntaxError};
use crate::term::{Atom, Cell, Functor, Terms};

pub struct Parser<'a, 'text> {
    lexer: &'a mut Lexer<'text>,
    stacks: &'a mut Stacks,
    scope: &'a mut Scope,
    terms: &'a mut Terms,
    syntax: &'a Syntax,
    operand_due: bool,
    /// The priority of the newest operand.
    priority: u16,
    /// Whether the clause opened with `:- import`, which makes `from` an operator.
    in_import: bool,
}

/// Kept from clause to clause, to spare the allocator.
#[derive(Default)]
pub struct Stacks {
    operands: Vec<Cell>,
    operators: Vec<Waiting>,
    brackets: Vec<Bracket>,
}

/// A prefix or infix operator whose right operand is not finished.
#[derive(Clone, Copy)]
struct Waiting {
    name: Atom,
    op: Op,
    span: Span,
}

/// An open bracket, with the heights of the other stacks when it opened.
#[derive(Clone, Copy)]
struct Bracket {
    kind: Enclosure,
    offset: usize,
    operands: usize,
    operators: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    Group,
    Arguments(Atom),
    List,
    /// A list, after its `|`.
    Tail,
    Curly,
    /// The features of a typed structure, as in `verb{aux=no}`.
    Features(Atom),
}

impl Enclosure {
    fn closer(self) -> char {
        match self {
            Enclosure::Group | Enclosure::Arguments(_) => ')',
            Enclosure::List | Enclosure::Tail => ']',
            Enclosure::Curly | Enclosure::Features(_) => '}',
        }
    }
}

type Step = Result<(), SyntaxError>;

/// `block` and `import`, where they open a directive.
const DECLARATION: Op = Op { priority: 1150, kind: OpKind::Fx };
const FROM: Op = Op { priority: 1050, kind: OpKind::Xfx };

impl<'a, 'text> Parser<'a, 'text> {
    pub fn new(
        lexer: &'a mut Lexer<'text>,
        stacks: &'a mut Stacks,
        scope: &'a mut Scope,
        terms: &'a mut Terms,
        syntax: &'a Syntax,
    ) -> Self {
        stacks.operands.clear();
        stacks.operators.clear();
        stacks.brackets.clear();
        Parser {
            lexer,
            stacks,
            scope,
            terms,
            syntax,
            operand_due: true,
            priority: 0,
            in_import: false,
        }
    }

    /// The term up to a full stop or the end of the text, unless there is only layout.
    pub fn parse(mut self) -> Result<Option<(Cell, Span)>, SyntaxError> {
        let mut start = None;
        loop {
            let token = self.lexer.next(self.terms, self.syntax, self.operand_due)?;
            if token == Token::EndOfText && start.is_none() {
                return Ok(None);
            }
            let start = *start.get_or_insert(self.lexer.span.start);
            match token {
                Token::Name(name) => self.name(name, false)?,
                Token::QuotedName(name) => self.name(name, true)?,
                Token::Variable => self.variable()?,
                Token::Literal(term) => self.operand(term)?,
                Token::Open('[') => self.open(Enclosure::List)?,
                Token::Open('{') => self.open(Enclosure::Curly)?,
                Token::Open(_) => self.open(Enclosure::Group)?,
                Token::Close(closer) => self.close(closer)?,
                Token::Comma => self.separator(Atom::COMMA)?,
                Token::Bar => self.separator(Atom::BAR)?,
                Token::FullStop | Token::EndOfText => return self.end(start).map(Some),
            }
        }
    }

    #[inline]
    fn name(&mut self, name: Atom, quoted: bool) -> Step {
        if self.operand_due && self.lexer.take_open_bracket() {
            return self.open(Enclosure::Arguments(name));
        }
        let roles = self.roles(name);
        // `library(types)` brings both the operator `~` and this notation.
        if self.lexer.is_followed_by(b'{')
            && self.operand_due
            && (quoted || !roles.is_operator())
            && self.syntax.ops.roles(Atom::TILDE).infix.is_some()
            && self.lexer.take_adjacent(b'{')
        {
            return self.open(Enclosure::Features(name));
        }
        // Quotes that a name could do without say that it is meant as an atom.
        if !roles.is_operator()
            || self.operand_due && quoted && is_plain_atom(self.terms.name(name))
        {
            return self.operand(name.into());
        }
        if self.operand_due
            && let Some(op) = roles.prefix
        {
            self.wait(name, op);
            Ok(())
        } else if let Some(op) = roles.infix
            && self.has_left_operand(op.left())?
        {
            self.infix(name, op)
        } else if let Some(op) = roles.postfix
            && self.has_left_operand(op.left())?
        {
            self.postfix(name, op, self.lexer.span)
        } else {
            self.operand(name.into())
        }
    }

    /// The definitions of `name` at this point, with those of SICStus's and XSB's directives.
    #[inline]
    fn roles(&mut self, name: Atom) -> Roles {
        let mut roles = self.syntax.ops.roles(name);
        let Stacks { operands, operators, brackets } = &*self.stacks;
        if operands.is_empty()
            && brackets.is_empty()
            && matches!(operators[..], [Waiting { name: Atom::NECK, .. }])
            && let word @ ("block" | "import") = self.lexer.spelling()
        {
            roles.prefix.get_or_insert(DECLARATION);
            self.in_import = word == "import";
        } else if self.in_import && !self.operand_due && self.lexer.spelling() == "from" {
            roles.infix = Some(FROM);
        }
        roles
    }

    fn variable(&mut self) -> Step {
        let variable = self.scope.variable(self.terms, self.lexer.spelling(), self.lexer.span);
        self.operand(variable)
    }

    #[inline]
    fn operand(&mut self, term: Cell) -> Step {
        self.expect_operand()?;
        self.push(term, 0);
        Ok(())
    }

    #[inline]
    fn expect_operand(&self) -> Step {
        if self.operand_due {
            return Ok(());
        }
        Err(SyntaxError::operator_expected(self.lexer, !self.stacks.brackets.is_empty()))
    }

    #[inline]
    fn push(&mut self, term: Cell, priority: u16) {
        self.stacks.operands.push(term);
        (self.priority, self.operand_due) = (priority, false);
    }

    /// Replaces the newest `arity` operands by a compound of them.
    #[inline]
    fn build(&mut self, name: Atom, arity: usize, priority: u16) {
        let first = self.stacks.operands.len() - arity;
        let term = self.terms.compound(name, &self.stacks.operands[first..]);
        self.stacks.operands.truncate(first);
        self.push(term, priority);
    }

    fn wait(&mut self, name: Atom, op: Op) {
        self.stacks.operators.push(Waiting { name, op, span: self.lexer.span });
        self.operand_due = true;
    }

    fn infix(&mut self, name: Atom, op: Op) -> Step {
        self.reduce(op.left())?;
        self.check_priority(op.left(), self.lexer.span)?;
        self.wait(name, op);
        Ok(())
    }

    fn postfix(&mut self, name: Atom, op: Op, span: Span) -> Step {
        self.reduce(op.left())?;
        self.check_priority(op.left(), span)?;
        self.build(name, 1, op.priority);
        Ok(())
    }

    /// The newest waiting operator inside the innermost bracket, unless it is above `limit`.
    #[inline]
    fn waiting(&self, limit: u16) -> Option<Waiting> {
        let floor = self.stacks.brackets.last().map_or(0, |bracket| bracket.operators);
        self.stacks.operators[floor..].last().copied().filter(|last| last.op.priority <= limit)
    }

    /// Gives the waiting operators of priority up to `limit` their operands.
    #[inline]
    fn reduce(&mut self, limit: u16) -> Step {
        while let Some(Waiting { name, op, span }) = self.waiting(limit) {
            self.check_priority(op.right(), span)?;
            self.stacks.operators.pop();
            self.build(name, if op.is_prefix() { 1 } else { 2 }, op.priority);
        }
        Ok(())
    }

    fn check_priority(&self, limit: u16, operator: Span) -> Step {
        if self.priority <= limit {
            Ok(())
        } else {
            Err(SyntaxError::clash(self.lexer.text, operator))
        }
    }

    /// Whether an operand has just ended. If one is still due, an operator of priority below
    /// `limit` is read again: a prefix one as an atom (`- = a`), an infix one as postfix.
    #[inline]
    fn has_left_operand(&mut self, limit: u16) -> Result<bool, SyntaxError> {
        if self.operand_due
            && let Some(Waiting { name, op, span }) = self.waiting(limit.saturating_sub(1))
        {
            if op.is_prefix() {
                self.stacks.operators.pop();
                self.push(name.into(), 0);
            } else if let Some(op) = self.syntax.ops.roles(name).postfix {
                self.stacks.operators.pop();
                self.postfix(name, op, span)?;
            }
        }
        Ok(!self.operand_due)
    }

    /// Finishes an argument, an element, or whatever else a bracket or the clause holds.
    #[inline]
    fn finish_term(&mut self) -> Step {
        self.require_left_operand()?;
        self.reduce(MAX_PRIORITY)
    }

    #[inline]
    fn require_left_operand(&mut self) -> Step {
        if self.has_left_operand(u16::MAX)? {
            Ok(())
        } else {
            Err(SyntaxError::term_expected(self.lexer))
        }
    }

    /// A comma or a bar: punctuation between arguments and elements, elsewhere an operator.
    #[inline]
    fn separator(&mut self, name: Atom) -> Step {
        let innermost = self.stacks.brackets.len().wrapping_sub(1);
        match (self.stacks.brackets.last().map(|bracket| bracket.kind), name) {
            (Some(Enclosure::Tail), _) => return Err(SyntaxError::after_tail(self.lexer.span)),
            (
                Some(Enclosure::List | Enclosure::Arguments(_) | Enclosure::Features(_)),
                Atom::COMMA,
            ) => self.finish_term()?,
            (Some(Enclosure::List), _) => {
                self.finish_term()?;
                self.stacks.brackets[innermost].kind = Enclosure::Tail;
            }
            _ => {
                self.require_left_operand()?;
                match self.syntax.ops.roles(name).infix {
                    Some(op) => self.infix(name, op)?,
                    None => self.expect_operand()?,
                }
            }
        }
        self.operand_due = true;
        Ok(())
    }

    #[inline]
    fn open(&mut self, kind: Enclosure) -> Step {
        self.expect_operand()?;
        let Stacks { operands, operators, brackets } = &mut *self.stacks;
        let offset = self.lexer.span.start;
        brackets.push(Bracket {
            kind,
            offset,
            operands: operands.len(),
            operators: operators.len(),
        });
        Ok(())
    }

    #[inline]
    fn close(&mut self, closer: char) -> Step {
        let bracket = match self.stacks.brackets.last() {
            Some(&bracket) if bracket.kind.closer() == closer => bracket,
            other => {
                let expected = other.map(|bracket| bracket.kind.closer());
                return Err(SyntaxError::wrong_bracket(closer, expected, self.lexer.span));
            }
        };
        let is_empty = self.stacks.operands.len() == bracket.operands
            && self.stacks.operators.len() == bracket.operators;
        if !(is_empty && matches!(bracket.kind, Enclosure::Arguments(_) | Enclosure::Features(_))) {
            self.finish_term()?;
        }
        self.stacks.brackets.pop();
        let count = self.stacks.operands.len() - bracket.operands;
        match bracket.kind {
            Enclosure::Group => self.priority = 0,
            Enclosure::Curly => self.build(Atom::CURLY, 1, 0),
            Enclosure::Arguments(_) if count > Functor::MAX_ARITY => {
                return Err(SyntaxError::too_many_arguments(self.lexer.span));
            }
            Enclosure::Arguments(name) => self.build(name, count, 0),
            Enclosure::List => {
                self.push(Cell::NIL, 0);
                (0..count).for_each(|_| self.build(Atom::CONS, 2, 0));
            }
            Enclosure::Features(name) => {
                self.stacks.operands.insert(bracket.operands, name.into());
                self.push(Cell::NIL, 0);
                (0..count).for_each(|_| self.build(Atom::CONS, 2, 0));
                self.build(Atom::STRUCTURE, 2, 0);
            }
            Enclosure::Tail => (1..count).for_each(|_| self.build(Atom::CONS, 2, 0)),
        }
        Ok(())
    }

    fn end(&mut self, start: usize) -> Result<(Cell, Span), SyntaxError> {
        if let Some(bracket) = self.stacks.brackets.last() {
            let closer = bracket.kind.closer();
            return Err(SyntaxError::unclosed_bracket(self.lexer.text, bracket.offset, closer));
        }
        self.finish_term()?;
        let last =
            if self.lexer.spelling().is_empty() { self.lexer.previous } else { self.lexer.span };
        Ok((self.stacks.operands[0], Span::new(start, last.end)))
    }
}
