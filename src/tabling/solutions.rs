//! A table's solutions: each once, in order of arrival.
//!
//! A solution holds only the stored values of the key's variables, as one row of a flat array.
//! What few solutions have, such as a residue, is kept aside.

use std::ops::{Deref, Range};

use fixedbitset::FixedBitSet;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::columns::Column;
use super::ids::DelayElement;
use super::shapes::Pruning;
use super::tuples::{Tuples, WIDEST, pack};
use crate::constraints::{Conditional, Residues};
use crate::forest::NodeId;
use crate::term::{Cell, Cyclic, Terms};

pub struct Solutions {
    width: u32,
    len: u32,
    /// The rows before this one have been withdrawn.
    first: u32,
    rows: SmallVec<[Cell; 2]>,
    index: RowIndex,
    /// The forest's node for each row, while derivations are recorded.
    pub nodes: SmallVec<[NodeId; 4]>,
    notes: Option<Box<Notes>>,
}

/// The stored values of a row that are not merged.
pub type Group = SmallVec<[Cell; 2]>;

#[derive(Default)]
pub struct Notes {
    /// The stored list of delayed literals of each conditional row.
    pub residues: FxHashMap<u32, Cell>,
    pub conditional: Residues,
    /// For each row that is not known to be true: the delay list of each of its derivations.
    pub delay_lists: FxHashMap<u32, Vec<Box<[DelayElement]>>>,
    /// The later rows that were found false, or superseded by a better one.
    withdrawn: FixedBitSet,
    withdrawals: usize,
    /// The withdrawn rows that a more general one covers, and that are therefore true.
    pub covered: FixedBitSet,
    pub pruning: Option<Box<Pruning>>,
    /// In a moded table, the current row for each group.
    pub best: FxHashMap<Group, u32>,
    columns: FxHashMap<usize, Column>,
}

/// Finds the rows that have no residue. Most tables need none, so it is boxed.
#[derive(Default)]
enum RowIndex {
    /// There are few rows, or no index has been needed yet.
    #[default]
    None,
    Places(Box<HashTable<u32>>),
    /// Many short ground rows. These hold the rows themselves too.
    Packed(Box<Tuples>),
}

/// The stored values of one solution.
pub enum Row<'a> {
    InPlace(&'a [Cell]),
    /// So many values of a packed row.
    Unpacked([Cell; WIDEST], usize),
}

impl Deref for Row<'_> {
    type Target = [Cell];

    #[inline(always)]
    fn deref(&self) -> &[Cell] {
        match self {
            Row::InPlace(values) => values,
            Row::Unpacked(values, width) => &values[..*width],
        }
    }
}

/// So few rows are quicker to scan than to hash.
const FEW: u32 = 8;
/// So many repay packing. Set on `same_generation`, beside the small tables of `ccg`.
const MANY: u32 = 32;

impl Solutions {
    pub fn new(width: usize) -> Solutions {
        Solutions {
            width: width as u32,
            len: 0,
            first: 0,
            rows: SmallVec::new(),
            index: RowIndex::None,
            nodes: SmallVec::new(),
            notes: None,
        }
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn width(&self) -> usize {
        self.width as usize
    }

    #[inline(always)]
    pub fn row(&self, index: u32) -> Row<'_> {
        match self.packed() {
            Some(tuples) => Row::Unpacked(unpack(tuples, self.width(), index), self.width()),
            None => Row::InPlace(self.row_in_place(index)),
        }
    }

    /// A row of a table that is not packed. One that is pruned never is.
    #[inline(always)]
    pub(super) fn row_in_place(&self, index: u32) -> &[Cell] {
        row(&self.rows, self.width(), index)
    }

    #[inline(always)]
    pub fn notes(&self) -> Option<&Notes> {
        self.notes.as_deref()
    }

    pub fn notes_mut(&mut self) -> &mut Notes {
        self.notes.get_or_insert_default()
    }

    /// The stored list of a row's delayed literals.
    pub fn residue(&self, index: u32) -> Cell {
        self.notes().and_then(|notes| notes.residues.get(&index).copied()).unwrap_or(Cell::NIL)
    }

    fn has_residue(&self, index: u32) -> bool {
        self.residue(index) != Cell::NIL
    }

    /// Adds a row with no residue, unless it is there already.
    #[inline(always)]
    pub fn insert(&mut self, values: &[Cell]) -> Option<u32> {
        if (self.len == MANY || self.packed().is_some())
            && let Some(is_new) = self.insert_packed(values)
        {
            return is_new.then(|| self.len - 1);
        }
        self.find(values).is_none().then(|| self.push(values, Cell::NIL))
    }

    /// The row with these values and no residue.
    #[inline]
    pub fn find(&mut self, values: &[Cell]) -> Option<u32> {
        if !matches!(self.index, RowIndex::Places(_)) && (self.len > FEW || self.packed().is_some())
        {
            self.build_index();
        }
        let (rows, width) = (&self.rows[..], values.len());
        // Rows are short, so a loop beats a call to `memcmp`.
        let same = |&index: &u32| row(rows, width, index).iter().zip(values).all(|(a, b)| a == b);
        match &self.index {
            RowIndex::Places(places) => places.find(Cell::hash_all(0, values), same).copied(),
            _ => (0..self.len).find(|index| same(index) && !self.has_residue(*index)),
        }
    }

    /// Adds a row that is known to be new. `residue` is its stored list of delayed literals.
    #[inline]
    pub fn push(&mut self, values: &[Cell], residue: Cell) -> u32 {
        if self.packed().is_some() {
            self.build_index();
        }
        let new = self.append(values);
        if residue != Cell::NIL {
            self.notes_mut().residues.insert(new, residue);
        }
        self.add_to_index(new);
        new
    }

    #[inline(always)]
    fn append(&mut self, values: &[Cell]) -> u32 {
        values.iter().for_each(|&value| self.rows.push(value));
        self.len += 1;
        self.len - 1
    }

    #[cold]
    fn build_index(&mut self) {
        let places = RowIndex::Places(Box::default());
        if let RowIndex::Packed(tuples) = std::mem::replace(&mut self.index, places) {
            self.rows = tuples.values().iter().map(|&value| Cell::widen(value)).collect();
        }
        (0..self.len).for_each(|index| self.add_to_index(index));
    }

    #[inline]
    fn add_to_index(&mut self, index: u32) {
        let (has_residue, width) = (self.has_residue(index), self.width());
        if let RowIndex::Places(places) = &mut self.index
            && !has_residue
        {
            let hash = |&index: &u32| Cell::hash_all(0, row(&self.rows, width, index));
            places.insert_unique(hash(&index), index, hash);
        }
    }

    /// Finds or adds the solution with these working `values` and `residue`, and says whether it
    /// is new. `descends` says whether its derivation uses one of the given nodes.
    pub fn enter_conditional(
        &mut self,
        terms: &mut Terms,
        values: &[Cell],
        mut residue: Vec<Cell>,
        descends: impl Fn(&[NodeId]) -> bool,
    ) -> Result<(u32, bool), Cyclic> {
        let mut solution = Conditional::new(terms, values, &residue)?;
        let (mut stored, mut variables) = (values.to_vec(), Vec::new());
        // Going round a cycle may add the same literal each time, and would never end.
        let repeats = solution.repeats();
        if !repeats.is_empty() {
            terms.store_all(&mut stored, &mut variables)?;
            let unconditional = self.find(&stored);
            let conditional =
                self.notes().map_or(&[][..], |notes| notes.conditional.with_same_head(&solution));
            let same_head = conditional.iter().copied().chain(unconditional);
            let ancestors: Vec<NodeId> =
                same_head.filter_map(|index| self.nodes.get(index as usize).copied()).collect();
            if descends(&ancestors) {
                let kept = (0..residue.len()).filter(|place| !repeats.contains(place));
                residue = kept.map(|place| residue[place]).collect();
                solution = Conditional::new(terms, values, &residue)?;
            }
        }
        if let Some(known) = self.notes_mut().conditional.find(&solution) {
            return Ok((known, false));
        }
        stored = [values, &[terms.list(&residue)]].concat();
        terms.store_all(&mut stored, &mut variables)?;
        let index = self.push(&stored[..values.len()], stored[values.len()]);
        self.notes_mut().conditional.insert(solution, index);
        Ok((index, true))
    }

    /// Frees what is only needed while solutions may still arrive.
    pub fn close(&mut self) {
        match &mut self.index {
            RowIndex::Packed(tuples) => tuples.close(),
            index => *index = RowIndex::None,
        }
        if let Some(notes) = &mut self.notes {
            (notes.conditional, notes.best, notes.pruning) = Default::default();
        }
    }

    /// Notes the delay list under which a row has just been derived. An empty one makes it true.
    #[inline]
    pub fn note_derivation(&mut self, row: u32, is_new: bool, delay_list: &[DelayElement]) {
        if delay_list.is_empty() && !self.has_delay_lists() {
            return;
        }
        let known = &mut self.notes_mut().delay_lists;
        if delay_list.is_empty() {
            known.remove(&row);
        } else if is_new || known.contains_key(&row) {
            known.entry(row).or_default().push(delay_list.into());
        }
    }

    /// The first of `among` whose value in `column` may match a ground `value`.
    pub fn first_match(&mut self, column: usize, value: Cell, among: Range<u32>) -> Option<u32> {
        let index = self.notes.get_or_insert_default().columns.entry(column).or_default();
        while index.entered < self.len {
            let place = index.entered as usize * self.width as usize + column;
            index.enter(match &self.index {
                RowIndex::Packed(tuples) => Cell::widen(tuples.values()[place]),
                _ => self.rows[place],
            });
        }
        index.first_match(value, among)
    }

    /// The rows that may not have been withdrawn.
    #[inline(always)]
    pub fn rows(&self) -> Range<u32> {
        self.first..self.len
    }

    /// The first row that may not have been withdrawn.
    #[inline(always)]
    pub fn first(&self) -> u32 {
        self.first
    }

    #[inline(always)]
    pub fn is_withdrawn(&self, index: u32) -> bool {
        index < self.first || self.notes().is_some_and(|it| it.withdrawn.contains(index as usize))
    }

    pub fn withdraw(&mut self, index: u32) {
        if let Some(notes) = &mut self.notes {
            notes.delay_lists.remove(&index);
        }
        if index == self.first {
            self.first += 1;
        } else {
            self.notes_mut().withdrawn.grow_and_insert(index as usize);
            self.notes_mut().withdrawals += 1;
        }
    }

    pub fn withdraw_all(&mut self) {
        self.first = self.len;
        if let Some(notes) = &mut self.notes {
            (notes.best, notes.delay_lists, notes.withdrawn, notes.withdrawals) =
                Default::default();
        }
    }

    /// Whether some row is neither withdrawn nor waiting on a delay list.
    pub fn has_true(&self) -> bool {
        (self.len - self.first) as usize
            > self.notes().map_or(0, |notes| notes.withdrawals + notes.delay_lists.len())
    }

    /// Whether each row is true as it stands, and a new one need not be compared with the others.
    #[inline]
    pub fn is_plain(&self) -> bool {
        let is_plain = |notes: &Notes| {
            let has_conditions = !notes.residues.is_empty() || !notes.delay_lists.is_empty();
            !has_conditions && notes.withdrawals == 0 && notes.pruning.is_none()
        };
        self.first == 0 && self.notes().is_none_or(is_plain)
    }

    pub fn has_delay_lists(&self) -> bool {
        self.notes().is_some_and(|notes| !notes.delay_lists.is_empty())
    }
}

/// Packed rows. A table is packed as it grows past [`MANY`] rows, or sooner if they come in bulk. It
/// is unpacked for good by a row that does not fit, or by a search for a row's number.
impl Solutions {
    #[inline(always)]
    pub fn packed(&self) -> Option<&Tuples> {
        if let RowIndex::Packed(tuples) = &self.index { Some(tuples) } else { None }
    }

    /// Has `add` add to the packed rows, and returns its count of the new ones. `None` says that
    /// the rows cannot be packed.
    #[inline(always)]
    pub fn add_packed(&mut self, add: impl FnOnce(&mut Tuples) -> usize) -> Option<usize> {
        if self.len <= MANY && self.packed().is_none() {
            self.pack();
        }
        let RowIndex::Packed(tuples) = &mut self.index else { return None };
        let new = add(tuples);
        self.len += new as u32;
        Some(new)
    }

    /// Says whether the row is new, if it could be packed.
    fn insert_packed(&mut self, values: &[Cell]) -> Option<bool> {
        let mut packed = [0; WIDEST];
        let packed = packed.get_mut(..values.len())?;
        for (place, &value) in packed.iter_mut().zip(values) {
            *place = pack(value)?;
        }
        Some(self.add_packed(|tuples| tuples.insert_all(packed))? > 0)
    }

    #[inline(never)]
    fn pack(&mut self) {
        if self.notes.is_none()
            && (1..=WIDEST).contains(&self.width())
            && let Some(mut values) =
                self.rows.iter().map(|&it| pack(it)).collect::<Option<Vec<_>>>()
        {
            let mut tuples = Box::new(Tuples::new(self.width()));
            tuples.insert_all(&mut values);
            (self.index, self.rows) = (RowIndex::Packed(tuples), SmallVec::new());
        }
    }
}

#[inline(never)]
fn unpack(tuples: &Tuples, width: usize, index: u32) -> [Cell; WIDEST] {
    let values = &tuples.values()[index as usize * width..][..width];
    std::array::from_fn(|place| Cell::widen(values.get(place).copied().unwrap_or(0)))
}

#[inline(always)]
fn row(rows: &[Cell], width: usize, index: u32) -> &[Cell] {
    &rows[index as usize * width..][..width]
}
