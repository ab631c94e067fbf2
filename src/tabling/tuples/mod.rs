//! The solutions of a large table, when they are short ground tuples.
//!
//! A Datalog program's tables hold little else, and may hold millions. So each value is **packed**
//! into half a cell, and the test for a repeat is one bit wherever the relation is dense enough
//! (`bit_rows`). A sparse one has a hash table, so memory is linear in the tuples either way.
//!
//! Invariant: the tuples keep their order of arrival, so a consumer's cursor means what it does in
//! any other table.

mod bit_rows;
#[cfg(test)]
mod tests;

use bit_rows::BitRows;
pub use bit_rows::Word;
use hashbrown::HashTable;

use crate::term::Cell;

/// The most values in a tuple.
pub const WIDEST: usize = 4;

/// A set of tuples of packed values, each once, in order of arrival.
pub struct Tuples {
    width: usize,
    values: Vec<u32>,
    index: Index,
}

enum Index {
    Bits(BitRows),
    /// The number of each tuple. When it is full, or has been freed, the choice is made again.
    Places(HashTable<u32>),
}

/// A stored value in half a cell, if it is ground and fits.
#[inline(always)]
pub fn pack(value: Cell) -> Option<u32> {
    value.narrow().filter(|_| !value.is_open())
}

/// The words that bit rows may take for so many tuples. A large set gets one for each, which is
/// about what its hash table would take. A small one gets more, since it may yet fill up.
fn allowance(tuples: usize) -> usize {
    (4 * tuples).min(tuples + (1 << 12))
}

impl Tuples {
    pub fn new(width: usize) -> Tuples {
        debug_assert!((1..=WIDEST).contains(&width));
        Tuples { width, values: Vec::new(), index: Index::Bits(BitRows::default()) }
    }

    /// The values of all the tuples, one after another.
    #[inline(always)]
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    /// Adds those of some tuples that are new, and says how many they were. The values in `tuples`
    /// are used up.
    pub fn insert_all(&mut self, tuples: &mut [u32]) -> usize {
        // A width that the compiler knows makes for a far tighter loop.
        match self.width {
            1 => self.insert_rows::<1>(tuples.as_chunks_mut().0),
            2 => self.insert_rows::<2>(tuples.as_chunks_mut().0),
            3 => self.insert_rows::<3>(tuples.as_chunks_mut().0),
            _ => self.insert_rows::<4>(tuples.as_chunks_mut().0),
        }
    }

    fn insert_rows<const W: usize>(&mut self, mut tuples: &mut [[u32; W]]) -> usize {
        let before = self.values.len() / W;
        while !tuples.is_empty() {
            let known = self.values.len() / W;
            let taken = match &mut self.index {
                Index::Bits(bits) => {
                    let (taken, new) = bits.sift(tuples, allowance(known + tuples.len()));
                    self.values.extend_from_slice(tuples[..new].as_flattened());
                    taken
                }
                Index::Places(places) => insert_by_place(places, &mut self.values, tuples),
            };
            tuples = &mut tuples[taken..];
            if !tuples.is_empty() {
                self.rebuild_index::<W>();
            }
        }
        self.values.len() / W - before
    }

    /// Replaces an index that has no room left. Bit rows get another try only once a hash table has
    /// doubled, so the rebuilding takes constant time for each tuple.
    #[cold]
    fn rebuild_index<const W: usize>(&mut self) {
        let tuples = self.values.as_chunks::<W>().0;
        let was_hashed = matches!(self.index, Index::Places(_));
        self.index = Index::Places(HashTable::new());
        self.index = match was_hashed.then(|| BitRows::of(tuples, allowance(tuples.len()))) {
            Some(Some(bits)) => Index::Bits(bits),
            _ => {
                let mut places = HashTable::with_capacity(tuples.len() * 3 / 2 + 8);
                for (place, tuple) in (0..).zip(tuples) {
                    places.insert_unique(hash(tuple), place, |&it| hash(&tuples[it as usize]));
                }
                Index::Places(places)
            }
        };
    }

    /// Lists a set of single values as words of bits, unless it has more than `most` of those.
    pub fn list_words(&self, most: usize, words: &mut Vec<Word>) -> bool {
        words.clear();
        match &self.index {
            Index::Bits(bits) if self.width == 1 && bits.word_count() <= most => {
                bits.list_words(words);
                true
            }
            _ => false,
        }
    }

    /// Adds a tuple for each value in `words`, with `prefix` before it, and says how many were new.
    /// This is a union of sets, which takes 64 values at a time.
    pub fn insert_words(&mut self, prefix: &[u32], mut words: &[Word]) -> usize {
        let before = self.values.len();
        if let Index::Bits(bits) = &mut self.index {
            let (values, known) = (&mut self.values, before / self.width);
            let taken = bits.unite(prefix, words, allowance(known + words.len()), |new| {
                append(values, prefix, new)
            });
            words = &words[taken..];
        }
        let mut others = Vec::new();
        words.iter().for_each(|&word| append(&mut others, prefix, word));
        self.insert_all(&mut others);
        (self.values.len() - before) / self.width
    }

    /// Frees what is only needed while tuples may still arrive. A dense set of single values keeps
    /// its bits, for the unions that it may yet be a part of.
    pub fn close(&mut self) {
        let is_small = |bits: &BitRows| bits.word_count() * 2 <= self.values.len();
        if !matches!(&self.index, Index::Bits(bits) if self.width == 1 && is_small(bits)) {
            self.index = Index::Places(HashTable::new());
        }
        self.values.shrink_to_fit();
    }
}

#[inline(always)]
fn append(values: &mut Vec<u32>, prefix: &[u32], word: Word) {
    if prefix.is_empty() {
        return values.extend(word.values());
    }
    for value in word.values() {
        prefix.iter().for_each(|&it| values.push(it));
        values.push(value);
    }
}

/// Adds the new ones among `tuples` until the hash table is full. Returns how many it has taken.
fn insert_by_place<const W: usize>(
    places: &mut HashTable<u32>,
    values: &mut Vec<u32>,
    tuples: &[[u32; W]],
) -> usize {
    for (taken, tuple) in tuples.iter().enumerate() {
        if places.len() == places.capacity() {
            return taken;
        }
        let known = values.as_chunks::<W>().0;
        let at = |place: &u32| &known[*place as usize];
        if places.find(hash(tuple), |place| at(place) == tuple).is_none() {
            places.insert_unique(hash(tuple), known.len() as u32, |place| hash(at(place)));
            values.extend_from_slice(tuple);
        }
    }
    tuples.len()
}

#[inline(always)]
fn hash<const W: usize>(tuple: &[u32; W]) -> u64 {
    Cell::hash_all(0, &tuple.map(Cell::widen))
}
