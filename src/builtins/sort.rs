//! Sorting by the standard order of terms.

use std::cmp::Ordering;

use super::args;
use super::order::order;
use crate::machine::builtin::{Builtin, Outcome, det};
use crate::machine::{Call, Stop};
use crate::program::Nature::Pure;
use crate::term::{Atom, Cell, Formal, Terms, to_count};

pub const BUILTINS: &[Builtin] = &[
    det("sort", 2, Pure, |call, a| sort(call, a, Key::Whole, Ordering::Less, Repeats::Drop)),
    det("msort", 2, Pure, |call, a| sort(call, a, Key::Whole, Ordering::Less, Repeats::Keep)),
    det("keysort", 2, Pure, |call, a| sort(call, a, Key::OfPair, Ordering::Less, Repeats::Keep)),
    det("sort", 4, Pure, sort_on_key),
];

/// The part of an element that is compared.
#[derive(Clone, Copy)]
enum Key {
    Whole,
    OfPair,
    /// Counted from 1.
    Argument(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Repeats {
    Keep,
    Drop,
}

/// An element after its key.
type Entry = (Cell, Cell);

fn sort_on_key(call: &mut Call, args: &[Cell]) -> Outcome {
    const ORDERS: &[(&str, (Ordering, Repeats))] = &[
        ("@<", (Ordering::Less, Repeats::Drop)),
        ("@=<", (Ordering::Less, Repeats::Keep)),
        ("@>", (Ordering::Greater, Repeats::Drop)),
        ("@>=", (Ordering::Greater, Repeats::Keep)),
        ("<", (Ordering::Less, Repeats::Drop)),
        ("=<", (Ordering::Less, Repeats::Keep)),
        (">", (Ordering::Greater, Repeats::Drop)),
        (">=", (Ordering::Greater, Repeats::Keep)),
    ];
    let key = match to_count(args::integer(call.terms, args[0])?) {
        Some(0) => Key::Whole,
        Some(number) => Key::Argument(number),
        None => return Err(call.terms.domain_error("not_less_than_one", args[0]).into()),
    };
    let (direction, repeats) = args::choice(call.terms, args[1], "order", ORDERS)?;
    sort(call, &args[2..], key, direction, repeats)
}

/// `direction` is how each key compares with the next.
fn sort(
    call: &mut Call,
    args: &[Cell],
    key: Key,
    direction: Ordering,
    repeats: Repeats,
) -> Outcome {
    let items = call.terms.expect_list(args[0])?;
    call.make_room(items.len() * 3)?;
    let entries = items.into_iter().map(|item| Ok((key.of(call.terms, item)?, item)));
    let entries = entries.collect::<Result<Vec<Entry>, Formal>>()?;
    let (mut sorted, mut previous) = (Vec::new(), None);
    for (key, item) in merge_sort(call, entries, direction)? {
        match previous.replace(key).filter(|_| repeats == Repeats::Drop) {
            Some(previous) if order(call.terms, previous, key)?.is_eq() => {}
            _ => sorted.push(item),
        }
    }
    let list = call.terms.list(&sorted);
    Ok(call.terms.unify(args[1], list))
}

impl Key {
    fn of(self, terms: &mut Terms, item: Cell) -> Result<Cell, Formal> {
        match (self, terms.as_compound(item)) {
            (Key::Whole, _) => Ok(item),
            (Key::OfPair, Some((functor, &[key, _]))) if functor.name() == Atom::MINUS => Ok(key),
            (Key::OfPair, _) => Err(terms.type_error("pair", item)),
            (Key::Argument(number), Some((_, args))) if number <= args.len() => {
                Ok(args[number - 1])
            }
            (Key::Argument(number), Some(_)) => {
                let number = terms.int(number as i64);
                Err(terms.formal("existence_error", &["argument"], &[number, item]))
            }
            (Key::Argument(_), None) => Err(terms.type_error("compound", item)),
        }
    }
}

/// A stable sort. The standard library's cannot stop for an error or a limit.
fn merge_sort(
    call: &mut Call,
    mut from: Vec<Entry>,
    direction: Ordering,
) -> Result<Vec<Entry>, Stop> {
    let (mut into, mut width) = (Vec::with_capacity(from.len()), 1);
    while width < from.len() {
        for runs in from.chunks(2 * width) {
            let (mut left, mut right) = runs.split_at(width.min(runs.len()));
            while let ([a, ..], [b, ..]) = (left, right) {
                let first =
                    if order(call.terms, b.0, a.0)? == direction { &mut right } else { &mut left };
                into.extend(first.split_off_first());
                call.spend(1)?;
            }
            into.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut from, &mut into);
        into.clear();
        width *= 2;
    }
    Ok(from)
}
