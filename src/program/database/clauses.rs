//! Dynamic clauses, and persistent lists of them.
//!
//! To clone a list takes constant time, and a later change to the one does not show in the other.
//! A long list is a persistent map of short vectors. So it is read nearly as fast as a vector, and
//! a change copies only one of those and the path to it, and only while a clone is alive.

use std::sync::Arc;

use im::OrdMap;

use crate::program::Origin;
use crate::term::{Atom, Cell, Peek, Record, Terms};

pub struct DynamicClause {
    /// `Head :- Body`.
    pub record: Record,
    pub module: Atom,
    /// Boxed, since only a clause from a file has one.
    pub origin: Option<Box<Origin>>,
    pub(super) position: i64,
}

impl DynamicClause {
    /// Its place in the order of its predicate's clauses. No other clause ever has the same.
    pub fn position(&self) -> i64 {
        self.position
    }

    /// The arguments of its head, where they lie.
    #[inline(always)]
    pub(super) fn head<'a>(&'a self, terms: &'a Terms) -> (Peek<'a>, &'a [Cell]) {
        let (peek, whole) = terms.peek_into(&self.record);
        (peek, peek.args(peek.args(whole)[0]))
    }

    /// Whether its head plainly does not match a call with these arguments.
    #[inline(always)]
    pub(super) fn clashes(&self, terms: &Terms, args: &[Cell]) -> bool {
        let (peek, head) = self.head(terms);
        terms.peek().clashes(args, peek, head)
    }

    /// Unifies a copy of its head with a call, and returns the body of the copy. A clause that is
    /// made of constants needs no copy.
    #[inline]
    pub fn resolve(&self, terms: &mut Terms, args: &[Cell]) -> Option<Cell> {
        if let Some((own, body)) = self.record.as_flat_pair() {
            for (&arg, &own) in args.iter().zip(own) {
                if arg != own && !terms.unify(arg, own) {
                    return None;
                }
            }
            return Some(body);
        }
        let copy = terms.recall(&self.record);
        let [head, body] = [0, 1].map(|part| terms.child(copy, part));
        let unifies = |(index, &arg)| terms.unify(arg, terms.child(head, index));
        args.iter().enumerate().all(unifies).then_some(body)
    }
}

/// A clause, with its position at hand.
pub type Entry = (i64, Arc<DynamicClause>);

/// Clauses that are next to each other in a list.
type Chunk = Arc<Vec<Entry>>;
const LONGEST_CHUNK: usize = 32;

/// Clauses in order of position. Most keys of an index have one, which is not worth a vector.
#[derive(Clone, Default)]
pub enum Clauses {
    #[default]
    None,
    One(Entry),
    Few(Chunk),
    Many(Arc<Chunks>),
}

#[derive(Clone)]
pub struct Chunks {
    len: usize,
    /// Each is filed under the highest position that it may hold. None is empty.
    earlier: OrdMap<i64, Chunk>,
    /// Most clauses are added here, which takes no search.
    last: Chunk,
}

/// How many of the entries come before `position`.
#[inline(always)]
fn rank(entries: &[Entry], position: i64) -> usize {
    entries.partition_point(|entry| entry.0 < position)
}

fn insert(chunk: &mut Chunk, entry: Entry) -> &mut Vec<Entry> {
    let entries = Arc::make_mut(chunk);
    entries.insert(rank(entries, entry.0), entry);
    entries
}

fn remove(chunk: &mut Chunk, position: i64) -> bool {
    let place = chunk.binary_search_by_key(&position, |entry| entry.0);
    place.map(|place| Arc::make_mut(chunk).remove(place)).is_ok()
}

impl Clauses {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Clauses::None => 0,
            Clauses::One(_) => 1,
            Clauses::Few(chunk) => chunk.len(),
            Clauses::Many(chunks) => chunks.len,
        }
    }

    pub fn insert(&mut self, clause: Arc<DynamicClause>) {
        let entry = (clause.position, clause);
        match self {
            Clauses::None => *self = Clauses::One(entry),
            Clauses::One(only) => {
                let mut both = vec![only.clone(), entry];
                both.sort_by_key(|entry| entry.0);
                *self = Clauses::Few(Arc::new(both));
            }
            Clauses::Few(chunk) => {
                let len = insert(chunk, entry).len();
                if len == LONGEST_CHUNK {
                    let (earlier, last) = (OrdMap::new(), chunk.clone());
                    *self = Clauses::Many(Arc::new(Chunks { len, earlier, last }));
                }
            }
            Clauses::Many(chunks) => Arc::make_mut(chunks).insert(entry),
        }
    }

    /// Says whether there was a clause at `position`.
    pub fn remove(&mut self, position: i64) -> bool {
        match self {
            Clauses::None => false,
            Clauses::One(only) if only.0 != position => false,
            Clauses::One(_) => {
                *self = Clauses::None;
                true
            }
            Clauses::Few(chunk) => remove(chunk, position),
            Clauses::Many(chunks) => Arc::make_mut(chunks).remove(position),
        }
    }

    /// The first clauses at or after `position`: at least one, if there are any.
    #[inline(always)]
    pub fn stretch(&self, position: i64) -> &[Entry] {
        let entries = match self {
            Clauses::None => return &[],
            Clauses::One(only) => std::slice::from_ref(only),
            Clauses::Few(chunk) => chunk,
            Clauses::Many(chunks) => return chunks.stretch(position),
        };
        &entries[rank(entries, position)..]
    }
}

impl Chunks {
    /// The earlier chunk that a position belongs in, if any, and its limit.
    fn holder(&self, position: i64) -> Option<(i64, &Chunk)> {
        if self.last.first().is_some_and(|first| first.0 <= position) {
            return None;
        }
        let first = self.earlier.get_min().filter(|first| position <= first.0);
        let found = first.map(|it| (&it.0, &it.1)).or_else(|| self.earlier.get_next(&position));
        found.map(|(&limit, chunk)| (limit, chunk))
    }

    fn chunk_mut(&mut self, limit: Option<i64>) -> &mut Chunk {
        limit.and_then(|limit| self.earlier.get_mut(&limit)).unwrap_or(&mut self.last)
    }

    fn insert(&mut self, entry: Entry) {
        let limit = self.holder(entry.0).map(|(limit, _)| limit);
        let entries = insert(self.chunk_mut(limit), entry);
        if entries.len() > LONGEST_CHUNK {
            let count = if limit.is_some() { LONGEST_CHUNK / 2 } else { LONGEST_CHUNK };
            let front: Vec<Entry> = entries.drain(..count).collect();
            self.earlier.insert(front[count - 1].0, Arc::new(front));
        }
        self.len += 1;
    }

    fn remove(&mut self, position: i64) -> bool {
        let limit = self.holder(position).map(|(limit, _)| limit);
        let chunk = self.chunk_mut(limit);
        let was_there = remove(chunk, position);
        if let Some(limit) = limit.filter(|_| chunk.is_empty()) {
            self.earlier.remove(&limit);
        }
        self.len -= usize::from(was_there);
        was_there
    }

    /// The chunk with the first clause at or after `position`, or else the last.
    fn reaching(&self, position: i64) -> &Chunk {
        match self.holder(position) {
            Some((_, chunk)) if reaches(chunk, position) => chunk,
            Some((limit, _)) => self.holder(limit + 1).map_or(&self.last, |(_, next)| next),
            None => &self.last,
        }
    }

    fn stretch(&self, position: i64) -> &[Entry] {
        let chunk = self.reaching(position);
        &chunk[rank(chunk, position)..]
    }
}

fn reaches(chunk: &Chunk, position: i64) -> bool {
    chunk.last().is_some_and(|last| last.0 >= position)
}

/// A list that is being read from front to back. It keeps hold of the chunk that it has come to.
#[derive(Default)]
pub struct Reader {
    list: Clauses,
    chunk: Option<Chunk>,
}

impl Reader {
    pub fn new(list: Clauses) -> Reader {
        Reader { list, chunk: None }
    }

    #[inline(always)]
    fn advance(&mut self, position: i64) -> (&Clauses, &[Entry]) {
        let Clauses::Many(chunks) = &self.list else {
            return (&self.list, self.list.stretch(position));
        };
        self.chunk.take_if(|chunk| !reaches(chunk, position));
        let chunk = self.chunk.get_or_insert_with(|| chunks.reaching(position).clone());
        (&self.list, &chunk[rank(chunk, position)..])
    }
}

/// The clauses of two lists, in order, from some position on.
pub struct Merge<'a> {
    lists: [&'a Clauses; 2],
    stretches: [&'a [Entry]; 2],
    /// The side whose stretch has just run out, and the position to go on from.
    spent: Option<(usize, i64)>,
}

impl<'a> Merge<'a> {
    #[inline(always)]
    pub fn new(lists: [&'a Clauses; 2], position: i64) -> Merge<'a> {
        let stretches = [lists[0].stretch(position), lists[1].stretch(position)];
        Merge { lists, stretches, spent: None }
    }

    #[inline(always)]
    pub fn resume([first, second]: &'a mut [Reader; 2], position: i64) -> Merge<'a> {
        let (first, second) = (first.advance(position), second.advance(position));
        Merge { lists: [first.0, second.0], stretches: [first.1, second.1], spent: None }
    }
}

impl<'a> Iterator for Merge<'a> {
    type Item = &'a Arc<DynamicClause>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some((side, position)) = self.spent.take()
            && let Clauses::Many(chunks) = self.lists[side]
        {
            self.stretches[side] = chunks.stretch(position);
        }
        let side = match self.stretches {
            [[first, ..], [second, ..]] => usize::from(second.0 < first.0),
            [first, _] => usize::from(first.is_empty()),
        };
        let ((position, clause), rest) = self.stretches[side].split_first()?;
        self.stretches[side] = rest;
        self.spent = rest.is_empty().then_some((side, position + 1));
        Some(clause)
    }
}
