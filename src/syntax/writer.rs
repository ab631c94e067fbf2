//! From a term to text, laid out as SWI-Prolog does.
//!
//! What is still to be written waits on a stack of tasks, the next one on top.
//!
//! Invariant: tokens go out through `start_token`, which puts a space wherever two
//! would otherwise read as one.

use super::chars::{continues_word, is_plain_atom, starts_variable, would_join};
use super::digits::numeral;
use super::extent::{MAX_BYTES, MAX_SYMBOLS, bulk, check_extent};
use super::notation::{Notation, Piece, has_notation};
use super::ops::{MAX_PRIORITY, Op, Roles};
use super::quoted::write_quoted;
use super::write_options::numbered_name;
use super::{Ops, WriteError, WriteOptions, format_float, variable_name};
use crate::term::{Atom, Cell, Functor, Number, Tag, Terms, View};

/// A long text is written in stretches of this many bytes, with leave asked for each.
const STRETCH: usize = 1 << 20;
/// An atom, a string or a number of more bytes than this is long.
const LONG: usize = 1 << 11;
const ARGUMENT_PRIORITY: u16 = 999;

/// The text of a working or stored term.
pub fn write_term(
    terms: &Terms,
    ops: &Ops,
    term: Cell,
    options: &WriteOptions,
) -> Result<String, WriteError> {
    write_term_while(terms, ops, term, options, &mut |_| true)
}

/// As [`write_term`]. If the text is long, `go_on` is asked now and then whether it may take so
/// many bytes more.
pub fn write_term_while(
    terms: &Terms,
    ops: &Ops,
    term: Cell,
    options: &WriteOptions,
    go_on: &mut dyn FnMut(usize) -> bool,
) -> Result<String, WriteError> {
    let max_depth = options.max_depth.filter(|&depth| depth > 0).unwrap_or(usize::MAX);
    let (tasks, out) = (Vec::new(), String::new());
    let (after, notation) = (After::Punctuation, None);
    Writer { terms, ops, options, max_depth, tasks, out, after, root: term, notation, go_on }
        .run(term)
}

struct Writer<'a> {
    terms: &'a Terms,
    ops: &'a Ops,
    options: &'a WriteOptions<'a>,
    go_on: &'a mut dyn FnMut(usize) -> bool,
    max_depth: usize,
    tasks: Vec<Task<'a>>,
    out: String,
    after: After,
    root: Cell,
    /// Made when it is first needed.
    notation: Option<Option<Box<Notation<'a>>>>,
}

enum Task<'a> {
    Term(Cell, Slot),
    /// The arguments after the first, then `)`.
    Arguments(&'a [Cell], usize),
    /// The rest of a list after an element, then `]`.
    Tail(Cell, usize),
    Infix(Atom),
    Postfix(Atom),
    Close(char),
    Verbatim(String),
}

/// The place that a term is written in.
#[derive(Clone, Copy)]
struct Slot {
    /// The highest priority that needs no brackets here.
    priority: u16,
    /// 1 for the whole term.
    depth: usize,
    is_operand: bool,
    /// Whether the operator that it belongs to stands before it.
    follows_operator: bool,
    /// Whether it is sure that no term could begin with what comes after it.
    ends_plainly: bool,
}

impl Slot {
    fn argument(depth: usize) -> Slot {
        Slot {
            priority: ARGUMENT_PRIORITY,
            depth,
            is_operand: false,
            follows_operator: false,
            ends_plainly: false,
        }
    }

    fn operand(self, priority: u16) -> Slot {
        Slot {
            priority,
            depth: self.depth + 1,
            is_operand: true,
            follows_operator: false,
            ends_plainly: false,
        }
    }

    fn right_operand(self, op: Op) -> Slot {
        Slot { follows_operator: true, ..self.operand(op.right()) }
    }
}

/// What was written last, so far as it bears on spacing.
#[derive(Clone, Copy)]
enum After {
    Punctuation,
    Token,
    PrefixOperator(Atom),
}

impl<'a> Writer<'a> {
    fn run(mut self, root: Cell) -> Result<String, WriteError> {
        let priority = self.options.priority.unwrap_or(MAX_PRIORITY);
        self.term(root, Slot { priority, ends_plainly: true, ..Slot::argument(1) })?;
        // Measuring costs more than writing, so it waits until the term proves large. If it
        // takes more steps than the heap has cells, it may well be shared or cyclic.
        let suspicious = self.terms.heap.len().clamp(1 << 12, 1 << 24);
        let (mut steps, mut allowed) = (0, STRETCH);
        while let Some(task) = self.tasks.pop() {
            self.perform(task)?;
            steps += 1;
            if steps == suspicious && self.max_depth == usize::MAX {
                check_extent(self.terms, root)?;
            }
            if self.out.len() > MAX_BYTES {
                return Err(check_extent(self.terms, root).err().unwrap_or(WriteError::TooLarge));
            } else if self.out.len() > allowed {
                self.ask_for(STRETCH)?;
                allowed = self.out.len() + STRETCH;
            }
        }
        Ok(self.out)
    }

    fn ask_for(&mut self, bytes: usize) -> Result<(), WriteError> {
        if (self.go_on)(bytes) { Ok(()) } else { Err(WriteError::Stopped) }
    }

    fn perform(&mut self, task: Task<'a>) -> Result<(), WriteError> {
        match task {
            Task::Term(term, slot) => self.term(term, slot)?,
            Task::Arguments([], _) => self.punctuation(')'),
            Task::Arguments([next, rest @ ..], depth) => {
                self.separator(',');
                self.tasks.push(Task::Arguments(rest, depth));
                self.term(*next, Slot::argument(depth))?;
            }
            Task::Tail(tail, depth) => self.tail(tail, depth)?,
            Task::Infix(name) => self.infix(name),
            Task::Postfix(name) => self.atom(name),
            Task::Close(bracket) => self.punctuation(bracket),
            Task::Verbatim(text) => {
                self.out.push_str(&text);
                self.after = After::Punctuation;
            }
        }
        Ok(())
    }

    /// Writes the start of a term, and leaves tasks for the rest.
    fn term(&mut self, term: Cell, slot: Slot) -> Result<(), WriteError> {
        let term = self.terms.deref(term);
        let is_huge = !term.is(Tag::Struct) && self.terms.store.size(term) > MAX_SYMBOLS;
        let bytes = bulk(self.terms, term);
        if bytes > LONG && self.options.abridged {
            let name = self.terms.as_atom(term).map_or("", |atom| self.terms.name(atom));
            self.token(&name.chars().take(LONG / 4).chain("...".chars()).collect::<String>());
            return Ok(());
        } else if bytes > STRETCH {
            self.ask_for(2 * bytes)?;
        }
        match self.terms.view(term) {
            _ if is_huge && self.max_depth == usize::MAX => return Err(WriteError::TooLarge),
            _ if slot.depth > self.max_depth => self.token("..."),
            View::Var(variable) => self.variable(variable),
            View::Atom(name) if slot.is_operand && self.looks_like_operator(name) => {
                self.open('(', ')');
                self.atom(name);
            }
            View::Atom(name) => self.atom(name),
            View::Number(Number::Int(value)) => self.token(&value.to_string()),
            View::Number(Number::Big(value)) => {
                let text = numeral(&value, 10, &mut || (self.go_on)(0));
                self.token(&text.ok_or(WriteError::Stopped)?);
            }
            View::Number(Number::Fraction(value)) => {
                let parts = <[_; 2]>::from(value.parts());
                let [top, bottom] = parts.map(|part| numeral(&part, 10, &mut || (self.go_on)(0)));
                let (top, bottom) = top.zip(bottom).ok_or(WriteError::Stopped)?;
                self.token(&format!("{top}r{bottom}"));
            }
            View::Number(Number::Float(value)) => self.token(&format_float(value)),
            View::String(text) if self.options.quoted => self.quoted(&text, '"'),
            View::String(text) => self.verbatim(&text),
            View::Compound(functor, _) if self.in_own_notation(functor, term, slot) => {}
            View::Compound(functor, args) => self.compound(functor, args, slot),
        }
        Ok(())
    }

    /// Writes a feature structure or the like, and says whether `term` was one.
    #[inline]
    fn in_own_notation(&mut self, functor: Functor, term: Cell, slot: Slot) -> bool {
        if self.options.ignore_ops || !has_notation(self.terms, functor) {
            return false;
        }
        let make = || Notation::new(self.terms, self.root, self.options).map(Box::new);
        let notation = self.notation.get_or_insert_with(make).as_mut();
        let Some(pieces) = notation.and_then(|it| it.write(term, slot.depth == 1)) else {
            return false;
        };
        if let Some(Piece::Text(opening)) = pieces.last() {
            opening.chars().take(1).for_each(|first| self.start_token(first));
        }
        self.tasks.extend(pieces.into_iter().map(|piece| match piece {
            Piece::Text(text) => Task::Verbatim(text),
            Piece::Term(term) => Task::Term(term, Slot::argument(slot.depth + 1)),
        }));
        true
    }

    /// SWI-Prolog counts the dot as an operator, for its dicts.
    fn looks_like_operator(&self, name: Atom) -> bool {
        // Two more are operators where they open a directive.
        let opens_directive =
            || self.out == ":-" && matches!(self.terms.name(name), "block" | "import");
        self.ops.roles(name).is_operator() || self.terms.name(name) == "." || opens_directive()
    }

    fn variable(&mut self, variable: Cell) {
        match self.options.names.and_then(|names| names.get(&variable)) {
            Some(name) => self.token(name),
            None if variable.is(Tag::Var) => self.token(&variable_name(variable.address())),
            None => self.token(&format!("_{}", variable.address())),
        }
    }

    fn compound(&mut self, functor: Functor, args: &'a [Cell], slot: Slot) {
        let (name, depth) = (functor.name(), slot.depth + 1);
        let roles = if self.options.ignore_ops { Roles::default() } else { self.ops.roles(name) };
        if let (Atom::NUMBERED_VAR, &[arg]) = (name, args)
            && let Some(text) = self.numbered_variable(arg)
        {
            return self.token(&text);
        }
        match (name, args, roles) {
            (Atom::CONS, &[head, tail], _) => {
                self.punctuation('[');
                self.tasks
                    .extend([Task::Tail(tail, depth), Task::Term(head, Slot::argument(depth))]);
            }
            (Atom::STRUCTURE, &[kind, pairs], _) if self.in_braces(kind, pairs, depth) => {}
            (Atom::CURLY, &[inside], _) if !self.options.portable => {
                self.open('{', '}');
                self.tasks.push(Task::Term(
                    inside,
                    Slot { priority: MAX_PRIORITY, ..Slot::argument(depth) },
                ));
            }
            (_, &[operand], Roles { prefix: Some(op), .. }) => {
                self.bracket_if_needed(op, slot);
                self.atom(name);
                self.after = After::PrefixOperator(name);
                self.tasks.push(Task::Term(operand, slot.right_operand(op)));
            }
            // One that is also infix would be read so, given a term after it.
            (_, &[operand], Roles { postfix: Some(op), infix, .. })
                if infix.is_none() || slot.ends_plainly =>
            {
                self.bracket_if_needed(op, slot);
                self.tasks
                    .extend([Task::Postfix(name), Task::Term(operand, slot.operand(op.left()))]);
            }
            (_, &[left, right], Roles { infix: Some(op), prefix, postfix }) => {
                self.bracket_if_needed(op, slot);
                self.tasks.push(Task::Term(right, slot.right_operand(op)));
                let is_plain = |atom| !self.ops.roles(atom).is_operator();
                let ends_plainly =
                    prefix.or(postfix).is_none() && self.terms.as_atom(right).is_some_and(is_plain);
                let left_slot = Slot { ends_plainly, ..slot.operand(op.left()) };
                self.tasks.extend([Task::Infix(name), Task::Term(left, left_slot)]);
            }
            (_, [first, rest @ ..], _) => {
                self.atom(name);
                self.punctuation('(');
                self.tasks.extend([
                    Task::Arguments(rest, depth),
                    Task::Term(*first, Slot::argument(depth)),
                ]);
            }
            (_, [], _) => {
                self.atom(name);
                self.open('(', ')');
            }
        }
    }

    /// Writes the description of a typed structure, as `verb{aux=no}`, and says whether it was one.
    fn in_braces(&mut self, kind: Cell, pairs: Cell, depth: usize) -> bool {
        let is_readable = !self.options.ignore_ops && self.ops.roles(Atom::TILDE).infix.is_some();
        let (Some(kind), (pairs, Cell::NIL), true) =
            (self.terms.as_atom(kind), self.terms.list_items(pairs), is_readable)
        else {
            return false;
        };
        if self.ops.roles(kind).is_operator() {
            self.quoted(self.terms.name(kind), '\'');
        } else {
            self.atom(kind);
        }
        self.after = After::Punctuation;
        self.open('{', '}');
        for (index, &pair) in pairs.iter().enumerate().rev() {
            self.tasks.push(Task::Term(pair, Slot::argument(depth)));
            self.tasks.extend((index > 0).then_some(Task::Infix(Atom::COMMA)));
        }
        true
    }

    /// The variable name that `'$VAR'(arg)` stands for, if any.
    fn numbered_variable(&self, arg: Cell) -> Option<String> {
        match self.terms.view(arg) {
            _ if !self.options.number_vars => None,
            View::Number(Number::Int(n)) if n < 0 => Some(format!("S_{}", n.unsigned_abs())),
            View::Number(Number::Int(n)) => u64::try_from(n).ok().map(numbered_name),
            View::Atom(name) => {
                let name = self.terms.name(name);
                (name.starts_with(starts_variable) && name.chars().all(continues_word))
                    .then(|| name.into())
            }
            _ => None,
        }
    }

    fn tail(&mut self, tail: Cell, depth: usize) -> Result<(), WriteError> {
        if self.terms.deref(tail) == Cell::NIL {
            self.punctuation(']');
            return Ok(());
        }
        let next = match self.terms.args_of(tail, Atom::CONS) {
            Some([head, rest]) if depth < self.max_depth => {
                self.separator(',');
                self.tasks.push(Task::Tail(rest, depth + 1));
                head
            }
            _ => {
                self.punctuation('|');
                self.tasks.push(Task::Close(']'));
                tail
            }
        };
        self.term(next, Slot::argument(depth + 1))
    }

    fn infix(&mut self, name: Atom) {
        match name {
            Atom::COMMA => self.separator(','),
            Atom::BAR => self.separator('|'),
            _ => {
                let start = self.out.len();
                self.atom(name);
                // An operator that needed a space before it gets one after, for symmetry.
                if self.out[start..].starts_with(' ') {
                    self.punctuation(' ');
                }
            }
        }
    }

    fn atom(&mut self, atom: Atom) {
        let name = self.terms.name(atom);
        let is_foreign = || self.options.portable && name.chars().any(|c| c > 'ÿ');
        if self.options.quoted && atom != Atom::NIL && (!is_plain_atom(name) || is_foreign()) {
            self.quoted(name, '\'');
        } else {
            self.token(name);
        }
    }

    fn bracket_if_needed(&mut self, op: Op, slot: Slot) {
        // If `fy` and `yfx` have one priority, `fy a yfx b` is read as `(fy a) yfx b`.
        let takes_operator = slot.follows_operator && !op.is_prefix() && op.left() >= slot.priority;
        if op.priority > slot.priority || takes_operator {
            self.open('(', ')');
        }
    }

    fn open(&mut self, opener: char, closer: char) {
        self.punctuation(opener);
        self.tasks.push(Task::Close(closer));
    }

    fn separator(&mut self, mark: char) {
        self.punctuation(mark);
        if self.options.spacing {
            self.out.push(' ');
        }
    }

    fn punctuation(&mut self, mark: char) {
        self.start_token(mark);
        self.out.push(mark);
        self.after = After::Punctuation;
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.start_token(quote);
        write_quoted(&mut self.out, text, quote);
    }

    fn token(&mut self, text: &str) {
        if let Some(first) = text.chars().next() {
            self.start_token(first);
            self.out.push_str(text);
        }
    }

    /// An unquoted string is not a token: no space sets it off from what came before.
    fn verbatim(&mut self, text: &str) {
        if !text.is_empty() {
            self.after = After::Punctuation;
            self.token(text);
        }
    }

    fn start_token(&mut self, first: char) {
        let needs_space = match (self.after, first) {
            (After::Punctuation, _) => false,
            // `-(a,b)` would be a compound of two arguments, and `-1` a number.
            (After::PrefixOperator(_), '(' | '{') => true,
            (After::PrefixOperator(Atom::MINUS), '0'..='9') => true,
            // A text that opens with `#!` is a script, whose first line is skipped.
            (_, '!') if self.out == "#" => true,
            _ => self.out.chars().next_back().is_some_and(|last| would_join(last, first)),
        };
        if needs_space {
            self.out.push(' ');
        }
        self.after = After::Token;
    }
}
