//! Joining pieces of text, and taking text to pieces.

use super::{Builtin, Outcome, args, control, det, one_of, proceed_if, text};
use crate::machine::{Machine, Next, Stop};
use crate::program::Nature::Pure;
use crate::syntax::Quotes as Form;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    control("atom_concat", 3, Pure, |m, a| concat(m, a, Form::Atom)),
    control("string_concat", 3, Pure, |m, a| concat(m, a, Form::String)),
    control("sub_atom", 5, Pure, |m, a| part(m, a, Form::Atom)),
    control("sub_string", 5, Pure, |m, a| part(m, a, Form::String)),
    det("atomic_list_concat", 2, Pure, |m, a| join(m, a[0], "", a[1])),
    det("atomic_list_concat", 3, Pure, join_or_split),
    det("split_string", 4, Pure, split_string),
];

/// The name of the type that a form of text has, which also names its built-ins.
fn type_name(form: Form) -> &'static str {
    if form == Form::Atom { "atom" } else { "string" }
}

/// The text of an argument, unless it is unbound.
fn given(m: &mut Machine, term: Cell, kind: &str) -> Result<Option<String>, Stop> {
    (!m.terms.is_var(term)).then(|| text::expect_atomic(m, term, kind)).transpose()
}

fn concat(m: &mut Machine, args: &[Cell], form: Form) -> Result<Next, Stop> {
    let (front, back) = (given(m, args[0], "atomic")?, given(m, args[1], "atomic")?);
    let (unknown, rest) = match (front, back, given(m, args[2], "atomic")?) {
        (Some(front), Some(back), Some(whole)) => return Ok(proceed_if(front + &back == whole)),
        (Some(front), Some(back), None) => (args[2], Some(front + &back)),
        (_, _, None) => return Err(m.terms.instantiation_error().into()),
        (Some(front), None, Some(whole)) => (args[1], whole.strip_prefix(&front).map(String::from)),
        (None, Some(back), Some(whole)) => (args[0], whole.strip_suffix(&back).map(String::from)),
        (None, None, Some(_)) => return Ok(enumerate(m, "$text_halves", form, args)),
    };
    rest.map_or(Ok(false), |rest| text::unify(m, unknown, form, &rest)).map(proceed_if)
}

/// Hands a call with many solutions to `library/text.pl`, which finds them one at a time.
fn enumerate(m: &mut Machine, helper: &str, form: Form, args: &[Cell]) -> Next {
    let finder = m.terms.atom(&format!("sub_{}", type_name(form)));
    super::hand_over(m, helper, &[&[finder], args].concat())
}

/// `sub_atom(Whole, Before, Length, After, Part)`.
fn part(m: &mut Machine, args: &[Cell], form: Form) -> Result<Next, Stop> {
    let whole = text::expect_atomic(m, args[0], type_name(form))?;
    let mut size = |index: usize| args::optional(&mut m.terms, args[index], args::size);
    let (before, length, after) = (size(1)?, size(2)?, size(3)?);
    let part = given(m, args[4], type_name(form))?;
    let length = part.as_ref().map(|part| part.chars().count()).or(length);
    let total = whole.chars().count();
    let remainder = |a: usize, b: usize| total.checked_sub(a)?.checked_sub(b);
    let place = match (before, length, after, &part) {
        (Some(before), Some(length), _, _) => Some((before, length)),
        (Some(before), None, Some(after), _) => remainder(before, after).map(|n| (before, n)),
        (None, Some(length), Some(after), _) => remainder(length, after).map(|n| (n, length)),
        (.., Some(part)) => return occurrences(m, &whole, part, &args[1..4]),
        (.., None) => return Ok(enumerate(m, "$text_parts", form, args)),
    };
    let Some((before, length)) = place else { return Ok(Next::Fail) };
    let Some(after) = remainder(before, length) else { return Ok(Next::Fail) };
    let found = slice(&whole, before, length);
    let mut sizes = args[1..4].iter().zip([before, length, after]);
    let fits = sizes.all(|(&arg, size)| m.terms.unify(arg, Cell::count(size)));
    Ok(proceed_if(match part {
        Some(part) => fits && part == found,
        None => fits && text::unify(m, args[4], form, found)?,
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
fn occurrences(m: &mut Machine, whole: &str, part: &str, sizes: &[Cell]) -> Result<Next, Stop> {
    let (total, length) = (whole.chars().count(), part.chars().count());
    let (mut places, mut rest, mut before) = (Vec::new(), whole, 0);
    while let Some(offset) = rest.find(part) {
        before += rest[..offset].chars().count();
        let found = [before, length, total - before - length].map(Cell::count);
        places.push(m.terms.compound(Atom::MINUS, &found));
        m.spend(part.len() + 1)?;
        let Some(first) = rest[offset..].chars().next() else { break };
        (rest, before) = (&rest[offset + first.len_utf8()..], before + 1);
    }
    let wanted = m.terms.compound(Atom::MINUS, sizes);
    Ok(one_of(m, wanted, &places))
}

fn join(m: &mut Machine, list: Cell, separator: &str, result: Cell) -> Outcome {
    let mut whole = String::new();
    for (index, item) in m.terms.expect_list(list)?.into_iter().enumerate() {
        let piece = text::expect_atomic(m, item, "text")?;
        whole.extend([if index == 0 { "" } else { separator }, &piece]);
        // One long atom may be in the list a great many times.
        m.check_text_size(whole.len())?;
    }
    text::agree(m, result, Form::Atom, &whole)
}

fn join_or_split(m: &mut Machine, args: &[Cell]) -> Outcome {
    let separator = text::expect_atomic(m, args[1], "text")?;
    if m.terms.is_var(args[2]) || m.terms.first_variable(args[0]).is_none() {
        return join(m, args[0], &separator, args[2]);
    } else if separator.is_empty() {
        return Err(m.terms.domain_error("non_empty_atom", args[1]).into());
    }
    let whole = text::expect_atomic(m, args[2], "text")?;
    unify_pieces(m, args[0], Form::Atom, whole.split(&separator))
}

fn unify_pieces<'a>(
    m: &mut Machine,
    result: Cell,
    form: Form,
    pieces: impl IntoIterator<Item = &'a str>,
) -> Outcome {
    let mut items = Vec::new();
    for piece in pieces {
        items.push(text::build(m, form, piece)?);
        m.spend(1)?;
    }
    let list = m.terms.list(&items);
    Ok(m.terms.unify(result, list))
}

fn split_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut any = |index: usize| text::of_any(m, args[index]);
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
    unify_pieces(m, args[3], Form::String, fields)
}
