//! Joining pieces of text, and taking text to pieces.

use super::{args, one_of, proceed_if, text};
use crate::machine::builtin::{Builtin, Outcome, Reply, det, nondet};
use crate::machine::{Call, Stop};
use crate::program::Nature::Pure;
use crate::syntax::Quotes as Form;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    nondet("atom_concat", 3, Pure, |call, a| concat(call, a, Form::Atom)),
    nondet("string_concat", 3, Pure, |call, a| concat(call, a, Form::String)),
    nondet("sub_atom", 5, Pure, |call, a| part(call, a, Form::Atom)),
    nondet("sub_string", 5, Pure, |call, a| part(call, a, Form::String)),
    det("atomic_list_concat", 2, Pure, |call, a| join(call, a[0], "", a[1])),
    det("atomic_list_concat", 3, Pure, join_or_split),
    det("split_string", 4, Pure, split_string),
];

/// The name of the type that a form of text has, which also names its built-ins.
fn type_name(form: Form) -> &'static str {
    if form == Form::Atom { "atom" } else { "string" }
}

/// The text of an argument, unless it is unbound.
fn given(call: &mut Call, term: Cell, kind: &str) -> Result<Option<String>, Stop> {
    (!call.terms.is_var(term)).then(|| text::expect_atomic(call, term, kind)).transpose()
}

fn concat(call: &mut Call, args: &[Cell], form: Form) -> Result<Reply, Stop> {
    let (front, back) = (given(call, args[0], "atomic")?, given(call, args[1], "atomic")?);
    let (unknown, rest) = match (front, back, given(call, args[2], "atomic")?) {
        (Some(front), Some(back), Some(whole)) => return Ok(proceed_if(front + &back == whole)),
        (Some(front), Some(back), None) => (args[2], Some(front + &back)),
        (_, _, None) => return Err(call.terms.instantiation_error().into()),
        (Some(front), None, Some(whole)) => (args[1], whole.strip_prefix(&front).map(String::from)),
        (None, Some(back), Some(whole)) => (args[0], whole.strip_suffix(&back).map(String::from)),
        (None, None, Some(_)) => return Ok(enumerate(call, "$text_halves", form, args)),
    };
    rest.map_or(Ok(false), |rest| text::unify(call, unknown, form, &rest)).map(proceed_if)
}

/// Hands a call with many solutions to `library/text.pl`, which finds them one at a time.
fn enumerate(call: &mut Call, helper: &str, form: Form, args: &[Cell]) -> Reply {
    let finder = call.terms.atom(&format!("sub_{}", type_name(form)));
    super::hand_over(call, helper, &[&[finder], args].concat())
}

/// `sub_atom(Whole, Before, Length, After, Part)`.
fn part(call: &mut Call, args: &[Cell], form: Form) -> Result<Reply, Stop> {
    let whole = text::expect_atomic(call, args[0], type_name(form))?;
    let mut size = |index: usize| args::optional(call.terms, args[index], args::size);
    let (before, length, after) = (size(1)?, size(2)?, size(3)?);
    let part = given(call, args[4], type_name(form))?;
    let length = part.as_ref().map(|part| part.chars().count()).or(length);
    let total = whole.chars().count();
    let remainder = |a: usize, b: usize| total.checked_sub(a)?.checked_sub(b);
    let place = match (before, length, after, &part) {
        (Some(before), Some(length), _, _) => Some((before, length)),
        (Some(before), None, Some(after), _) => remainder(before, after).map(|n| (before, n)),
        (None, Some(length), Some(after), _) => remainder(length, after).map(|n| (n, length)),
        (.., Some(part)) => return occurrences(call, &whole, part, &args[1..4]),
        (.., None) => return Ok(enumerate(call, "$text_parts", form, args)),
    };
    let Some((before, length)) = place else { return Ok(Reply::Fail) };
    let Some(after) = remainder(before, length) else { return Ok(Reply::Fail) };
    let found = slice(&whole, before, length);
    let mut sizes = args[1..4].iter().zip([before, length, after]);
    let fits = sizes.all(|(&arg, size)| call.terms.unify(arg, Cell::count(size)));
    Ok(proceed_if(match part {
        Some(part) => fits && part == found,
        None => fits && text::unify(call, args[4], form, found)?,
    }))
}

/// `length` characters of `text`, after the first `before`.
fn slice(text: &str, before: usize, length: usize) -> &str {
    fn skip(text: &str, count: usize) -> &str {
        let mut chars = text.chars();
        count.checked_sub(1).and_then(|last| chars.nth(last));
        chars.as_str()
    }
    let rest = skip(text, before);
    &rest[..rest.len() - skip(rest, length).len()]
}

/// Unifies `sizes` with those of each place where `part` stands in `whole`, overlaps included.
fn occurrences(call: &mut Call, whole: &str, part: &str, sizes: &[Cell]) -> Result<Reply, Stop> {
    let (total, length) = (whole.chars().count(), part.chars().count());
    let (mut places, mut rest, mut before) = (Vec::new(), whole, 0);
    while let Some(offset) = rest.find(part) {
        before += rest[..offset].chars().count();
        let found = [before, length, total - before - length].map(Cell::count);
        places.push(call.terms.compound(Atom::MINUS, &found));
        call.spend(part.len() + 1)?;
        let Some(first) = rest[offset..].chars().next() else { break };
        (rest, before) = (&rest[offset + first.len_utf8()..], before + 1);
    }
    let wanted = call.terms.compound(Atom::MINUS, sizes);
    Ok(one_of(call, wanted, &places))
}

fn join(call: &mut Call, list: Cell, separator: &str, result: Cell) -> Outcome {
    let mut whole = String::new();
    for (index, item) in call.terms.expect_list(list)?.into_iter().enumerate() {
        let piece = text::expect_atomic(call, item, "text")?;
        whole.extend([if index == 0 { "" } else { separator }, &piece]);
        // One long atom may be in the list a great many times.
        call.check_text_size(whole.len())?;
    }
    text::agree(call, result, Form::Atom, &whole)
}

fn join_or_split(call: &mut Call, args: &[Cell]) -> Outcome {
    let separator = text::expect_atomic(call, args[1], "text")?;
    if call.terms.is_var(args[2]) || call.terms.first_variable(args[0]).is_none() {
        return join(call, args[0], &separator, args[2]);
    } else if separator.is_empty() {
        return Err(call.terms.domain_error("non_empty_atom", args[1]).into());
    }
    let whole = text::expect_atomic(call, args[2], "text")?;
    unify_pieces(call, args[0], Form::Atom, whole.split(&separator))
}

fn unify_pieces<'a>(
    call: &mut Call,
    result: Cell,
    form: Form,
    pieces: impl IntoIterator<Item = &'a str>,
) -> Outcome {
    let mut items = Vec::new();
    for piece in pieces {
        items.push(text::build(call, form, piece)?);
        call.spend(1)?;
    }
    let list = call.terms.list(&items);
    Ok(call.terms.unify(result, list))
}

fn split_string(call: &mut Call, args: &[Cell]) -> Outcome {
    let mut any = |index: usize| text::of_any(call, args[index]);
    let (whole, separators, pad) = (any(0)?, any(1)?, any(2)?);
    let is_pad = |c| pad.contains(c);
    let mut rest = Some(whole.trim_matches(is_pad));
    // Padding goes first, so a run of separators that are also padding counts as one.
    let fields = std::iter::from_fn(|| {
        let start = rest?.trim_start_matches(is_pad);
        let split = start.split_once(|c| separators.contains(c));
        rest = split.map(|(_, rest)| rest);
        Some(split.map_or(start, |(field, _)| field).trim_end_matches(is_pad))
    });
    unify_pieces(call, args[3], Form::String, fields)
}
