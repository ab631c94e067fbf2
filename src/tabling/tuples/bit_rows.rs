//! A relation as rows of bits.
//!
//! The tuples that differ only in their last value make one **row**, with a bit for each value.
//! `path(a,3)`, `path(a,5)` and `path(a,70)` are the row for `a`: bits 3 and 5 of one word, and
//! bit 6 of the next. A row has only the words from about its least value to its greatest.
//!
//! Values of different kinds, or very far apart, go in different rows, as in Roaring bitmaps
//! (Chambi et al. 2016). A packed value is read as four fields:
//!
//! ```text
//! | page: 12 bits | word: 10 | bit: 6 | tag: 4 |        the page and the tag choose the row
//! ```

use hashbrown::HashTable;

use super::{WIDEST, hash};

const BIT_SHIFT: u32 = 4;
const WORD_SHIFT: u32 = BIT_SHIFT + 6;
const PAGE_WORDS: usize = 1 << 10;
const PAGE_AND_TAG: u32 = 0xfff0_000f;
/// What a row's entry in the hash table takes, in words.
const ROW_COST: usize = 4;

#[derive(Default)]
pub struct BitRows {
    rows: HashTable<(Key, Window)>,
    /// The words of all the rows. A row that outgrows its place moves to the end.
    words: Vec<u64>,
}

/// What the tuples of a row share: all their values but the last, and that one's page and tag.
type Key = [u32; WIDEST];

/// The words of its page that a row has, and where they lie among all the words.
#[derive(Clone, Copy, Default)]
struct Window {
    start: u32,
    first: u16,
    len: u16,
}

/// Up to 64 packed values that are near each other.
#[derive(Clone, Copy)]
pub struct Word {
    /// The value that the lowest bit stands for.
    base: u32,
    bits: u64,
}

impl Word {
    #[inline(always)]
    pub(super) fn values(mut self) -> impl Iterator<Item = u32> {
        (0..self.bits.count_ones()).map(move |_| {
            let bit = self.bits.trailing_zeros();
            self.bits &= self.bits - 1;
            self.base | bit << BIT_SHIFT
        })
    }
}

#[inline(always)]
fn key(prefix: &[u32], last: u32) -> Key {
    let mut key = [last & PAGE_AND_TAG, 0, 0, 0];
    key[1..].iter_mut().zip(prefix).for_each(|(part, &value)| *part = value);
    key
}

#[inline(always)]
fn word_in_page(value: u32) -> usize {
    (value >> WORD_SHIFT) as usize % PAGE_WORDS
}

/// The row that was used last. Tuples tend to come in runs of one row.
type Cursor = (Key, Window);

impl BitRows {
    /// The rows for some tuples, unless they would take more than `most` words.
    pub fn of<const W: usize>(tuples: &[[u32; W]], most: usize) -> Option<BitRows> {
        let (mut bits, mut cursor) = (BitRows::default(), Cursor::default());
        for tuple in tuples {
            bits.insert(&mut cursor, tuple, most)?;
        }
        Some(bits)
    }

    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    /// Enters tuples for as long as the rows take at most `most` words, and moves the new ones to
    /// the front. Returns how many it has taken, and how many of those were new.
    pub fn sift<const W: usize>(&mut self, tuples: &mut [[u32; W]], most: usize) -> (usize, usize) {
        let (mut cursor, mut new) = (Cursor::default(), 0);
        for taken in 0..tuples.len() {
            let tuple = tuples[taken];
            let Some(is_new) = self.insert(&mut cursor, &tuple, most) else { return (taken, new) };
            // No processor can guess which tuples are new, so there is no branch on that.
            tuples[new] = tuple;
            new += usize::from(is_new);
        }
        (tuples.len(), new)
    }

    /// Sets a tuple's bit, and says whether it was clear.
    #[inline(always)]
    fn insert<const W: usize>(
        &mut self,
        cursor: &mut Cursor,
        tuple: &[u32; W],
        most: usize,
    ) -> Option<bool> {
        let (prefix, last) = (&tuple[..W - 1], tuple[W - 1]);
        let (word, bit) = (self.word(cursor, prefix, last, most)?, 1 << ((last >> BIT_SHIFT) % 64));
        Some(std::mem::replace(word, *word | bit) & bit == 0)
    }

    /// Enters `words` after `prefix`, for as long as the rows take at most `most` words, and passes
    /// on the values that are new. Returns how many words it has taken.
    #[inline(always)]
    pub fn unite(
        &mut self,
        prefix: &[u32],
        words: &[Word],
        most: usize,
        mut pass_on: impl FnMut(Word),
    ) -> usize {
        let mut cursor = Cursor::default();
        for (taken, &Word { base, bits }) in words.iter().enumerate() {
            let Some(word) = self.word(&mut cursor, prefix, base, most) else { return taken };
            let new = bits & !std::mem::replace(word, *word | bits);
            if new != 0 {
                pass_on(Word { base, bits: new });
            }
        }
        words.len()
    }

    /// Lists the last values of all the tuples.
    pub fn list_words(&self, list: &mut Vec<Word>) {
        for &([page, ..], Window { start, first, len }) in &self.rows {
            let words = (u32::from(first)..).zip(&self.words[start as usize..][..len.into()]);
            let words = words.filter(|(_, bits)| **bits != 0);
            list.extend(words.map(|(word, &bits)| Word { base: page | word << WORD_SHIFT, bits }));
        }
    }

    /// The word that has a tuple's bit, unless there is no room for it.
    #[inline(always)]
    fn word(
        &mut self,
        cursor: &mut Cursor,
        prefix: &[u32],
        last: u32,
        most: usize,
    ) -> Option<&mut u64> {
        let (key, word) = (key(prefix, last), word_in_page(last));
        let place = |window: Window| word.wrapping_sub(window.first.into());
        let is_same_row = (0..=prefix.len()).all(|part| key[part] == cursor.0[part]);
        if !is_same_row || place(cursor.1) >= cursor.1.len.into() {
            let known = self.rows.find(hash(&key), |row| row.0 == key).map(|row| row.1);
            let window = known.filter(|&window| place(window) < window.len.into());
            *cursor = (key, window.or_else(|| self.widen(key, word, most))?);
        }
        Some(&mut self.words[cursor.1.start as usize + place(cursor.1)])
    }

    /// Gives a row, which may be new, a window that has `word` in it.
    #[cold]
    fn widen(&mut self, key: Key, word: usize, most: usize) -> Option<Window> {
        let end = self.words.len();
        let known = self.rows.find(hash(&key), |row| row.0 == key);
        let (old_start, old_first, old_len) = known.map_or((end, word, 0), |(_, window)| {
            (window.start as usize, window.first.into(), window.len.into())
        });
        // The last row grows where it is. Another doubles as it moves, so that it seldom has to.
        let (start, spare) =
            if old_start + old_len == end { (old_start, 0) } else { (end, old_len) };
        let (first, beyond) = if word < old_first {
            (word.min(old_first.saturating_sub(spare)), old_first + old_len)
        } else {
            (old_first, (word + 1).max(old_first + old_len + spare).min(PAGE_WORDS))
        };
        let (len, shift) = (beyond - first, old_first - first);
        if start + len + ROW_COST * self.rows.len() > most {
            return None;
        }
        self.words.resize(start + len, 0);
        self.words.copy_within(old_start..old_start + old_len, start + shift);
        self.words[start..start + shift].fill(0);

        let window = Window { start: start.try_into().ok()?, first: first as u16, len: len as u16 };
        self.rows.entry(hash(&key), |row| row.0 == key, |row| hash(&row.0)).insert((key, window));
        Some(window)
    }
}
