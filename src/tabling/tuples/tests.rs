//! Sets of tuples beside the standard library's, as they pass between their two indexes.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Index, Tuples, WIDEST, pack};
use crate::term::{Cell, Tag};

/// An integer of either sign or an atom, from among `range` that lie `stride` apart.
fn value(rng: &mut Rng, range: i64, stride: i64) -> u32 {
    let number = rng.i64(..range).rem_euclid(range) * stride;
    let integer = Cell::small_int(number - range / 2).unwrap();
    pack(if rng.u8(..8) == 0 { Cell::new(Tag::Atom, number as usize) } else { integer }).unwrap()
}

#[test]
fn each_tuple_is_kept_once_in_order_of_arrival() {
    let mut changes = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (width, stride) = (rng.usize(1..=WIDEST), [1, 1, 7, 300, 70_000][rng.usize(..5)]);
        let (mut tuples, mut seen, mut order) = (Tuples::new(width), BTreeSet::new(), Vec::new());
        for _ in 0..60 {
            let (was_dense, range) = (matches!(tuples.index, Index::Bits(_)), rng.i64(1..1500));
            let prefix: Vec<u32> = (1..width).map(|_| value(rng, 3, 1)).collect();
            let mut lasts: Vec<u32> =
                (0..rng.usize(..200)).map(|_| value(rng, range, stride)).collect();
            let mut rows: Vec<Vec<u32>> =
                lasts.iter().map(|&last| [&prefix[..], &[last]].concat()).collect();
            let mut batch = rows.concat();
            rows.retain(|row| seen.insert(row.clone()));

            let (mut set, mut words) = (Tuples::new(1), Vec::new());
            set.insert_all(&mut lasts);
            if rng.bool() && set.list_words(usize::MAX, &mut words) {
                assert_eq!(tuples.insert_words(&prefix, &words), rows.len());
                let added: Vec<_> = tuples.values()[order.len()..].chunks(width).collect();
                rows.sort_by_key(|row| added.iter().position(|it| it == row));
            } else {
                assert_eq!(tuples.insert_all(&mut batch), rows.len());
            }
            order.extend(rows.concat());
            assert_eq!(tuples.values(), order);
            changes += usize::from(was_dense != matches!(tuples.index, Index::Bits(_)));
            if rng.u8(..30) == 0 {
                tuples.close();
            }
        }
    }
    assert!(changes > 40, "{changes}");
}
