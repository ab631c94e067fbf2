//! Reading terms from streams and from text.

use super::flags::QUOTES;
use super::write::{text_with_options, with_module_option};
use super::{args, input, streams, text};
use crate::host::streams::{StreamId, Streams};
use crate::machine::builtin::{Builtin, Outcome, det};
use crate::machine::{Call, Stop};
use crate::program::Nature::{Effect, Pure};
use crate::syntax::{Quotes as Form, Reader, Sentence, SyntaxError, Variable};
use crate::term::{Atom, Cell, Terms};

pub const BUILTINS: &[Builtin] = &[
    det("read", 1, Effect, |call, a| read_term(call, &[a[0], Cell::NIL])),
    det("read", 2, Effect, |call, a| read_term(call, &[a[0], a[1], Cell::NIL])),
    det("read_term", 2, Effect, read_term),
    det("read_term", 3, Effect, read_term),
    det("read_term_from_atom", 3, Pure, |call, a| parse(call, a[0], a[1], a[2])),
    det("atom_to_term", 3, Pure, |call, a| {
        let option = call.terms.build("variable_names", &a[2..]);
        let options = call.terms.list(&[option]);
        parse(call, a[0], a[1], options)
    }),
    det("term_to_atom", 2, Pure, |call, a| convert(call, a, Form::Atom)),
    det("term_string", 2, Pure, |call, a| convert(call, a, Form::String)),
    det("term_string", 3, Pure, |call, a| convert(call, a, Form::String)),
];

/// The next term, or `None` at the end of the text.
type Reading = Result<Option<Sentence>, SyntaxError>;

fn read_term(call: &mut Call, args: &[Cell]) -> Outcome {
    let id = input::origin(call, args, 2)?;
    let options = args::options(call.terms, args[args.len() - 1])?;
    let reading = with_syntax(call, &options, |call| next_term(call, id))??;
    if matches!(reading, Ok(None)) {
        input::pass_end(call, id)?;
    }
    deliver(call, reading, args[args.len() - 2], &options)
}

/// Runs `read` with the operators and the quotes that the options ask for.
fn with_syntax<T>(
    call: &mut Call,
    options: &[(String, Cell)],
    read: impl FnOnce(&mut Call) -> T,
) -> Result<T, Stop> {
    let mut asked = |option: &str| {
        let value = options.iter().find(|(name, _)| name == option);
        value.map(|&(_, value)| args::choice(call.terms, value, option, QUOTES)).transpose()
    };
    let (double, back) = (asked("double_quotes")?, asked("back_quotes")?);
    Ok(with_module_option(call, options, |call| {
        let usual = (call.syntax.double_quotes, call.syntax.back_quotes);
        call.syntax.double_quotes = double.unwrap_or(usual.0);
        call.syntax.back_quotes = back.unwrap_or(usual.1);
        let reading = read(call);
        (call.syntax.double_quotes, call.syntax.back_quotes) = usual;
        reading
    }))
}

/// Reads what has been fetched. If that stops short of a term, fetches more and starts again.
fn next_term(call: &mut Call, id: StreamId) -> Result<Reading, Stop> {
    loop {
        let unread = call.parts.get_mut::<Streams>().unread(id);
        let mut reader = Reader::new(unread);
        let reading = reader.read(call.terms, call.syntax);
        let (length, available) = (reader.offset(), unread.len());
        let has_open_comment = reader.has_open_comment();
        call.spend(if has_open_comment { available } else { length })?;
        let is_cut_short = match &reading {
            Ok(sentence) => sentence.is_none(),
            Err(error) => length >= available || error.code.starts_with("end_of_file"),
        };
        if !(is_cut_short || has_open_comment) || !fetch_to_full_stop(call, id)? {
            streams::of(call).consume(id, length);
            return Ok(reading);
        }
    }
}

/// Fetches lines until one might end a term or a comment, and says whether there were any.
fn fetch_to_full_stop(call: &mut Call, id: StreamId) -> Result<bool, Stop> {
    let before = streams::of(call).unread(id).len();
    let mut searched = before;
    while input::fetch(call, id)? && !streams::of(call).unread(id)[searched..].contains(['.', '/'])
    {
        searched = streams::of(call).unread(id).len();
    }
    Ok(streams::of(call).unread(id).len() > before)
}

/// Reads the first term of a text, which needs no full stop.
fn parse(call: &mut Call, source: Cell, term: Cell, options: Cell) -> Outcome {
    let options = args::options(call.terms, options)?;
    let mut source = text::of_any(call, source)?;
    if !source.trim().is_empty() {
        source += "\n.";
    }
    let reading =
        with_syntax(call, &options, |call| Reader::new(&source).read(call.terms, call.syntax))?;
    deliver(call, reading, term, &options)
}

/// Unifies `result` with what was read, and each option with what it asks about.
fn deliver(call: &mut Call, reading: Reading, result: Cell, options: &[(String, Cell)]) -> Outcome {
    let terms = &mut *call.terms;
    let (term, variables) = match reading {
        Ok(Some(sentence)) => (sentence.term, sentence.variables),
        Ok(None) => (terms.atom("end_of_file"), Vec::new()),
        Err(error) => {
            let policy = options.iter().find(|(name, _)| name == "syntax_errors");
            let policy = policy.and_then(|&(_, value)| terms.as_atom(value));
            return match policy.map(|policy| terms.name(policy)) {
                Some("fail" | "quiet") => Ok(false),
                _ => Err(terms.formal("syntax_error", &[error.code], &[]).into()),
            };
        }
    };
    let mut equations = vec![(result, term)];
    for (name, value) in options {
        let items = match name.as_str() {
            "variables" => terms.variables(term),
            "variable_names" => bindings(terms, variables.iter()),
            "singletons" => bindings(terms, variables.iter().filter(|var| var.occurrences == 1)),
            _ => continue,
        };
        equations.push((*value, terms.list(&items)));
    }
    Ok(equations.into_iter().all(|(a, b)| terms.unify(a, b)))
}

fn bindings<'a>(terms: &mut Terms, variables: impl Iterator<Item = &'a Variable>) -> Vec<Cell> {
    variables.map(|var| terms.compound(Atom::EQUALS, &[var.name.into(), var.cell])).collect()
}

/// Reads the text if there is one, and otherwise writes the term.
fn convert(call: &mut Call, args: &[Cell], form: Form) -> Outcome {
    let options = args.get(2).copied().unwrap_or(Cell::NIL);
    if !call.terms.is_var(args[1]) {
        return parse(call, args[1], args[0], options);
    }
    let defaults =
        ["quoted", "numbervars"].map(|name| call.terms.build(name, &[Atom::TRUE.into()]));
    let options = call.terms.list_with_tail(&defaults, options);
    let written = text_with_options(call, args[0], options)?;
    text::unify(call, args[1], form, &written)
}
