//! A table's solutions: each once, in order of arrival.
//!
//! A solution holds only the stored values of the key's variables, as one row of a flat array.
//! What few solutions have, such as a residue, is kept aside.

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Doubt;
use super::residue::{Conditional, Residues};
use crate::forest::NodeId;
use crate::term::{Cell, Cyclic, Terms};

pub struct Solutions {
    width: u32,
    len: u32,
    rows: SmallVec<[Cell; 2]>,
    /// The rows with no residue, once there are too many to scan.
    index: HashTable<u32>,
    /// The forest's node for each row, while derivations are recorded.
    pub nodes: SmallVec<[NodeId; 4]>,
    notes: Option<Box<Notes>>,
}

#[derive(Default)]
pub struct Notes {
    /// The stored list of delayed literals of each conditional row.
    pub residues: FxHashMap<u32, Cell>,
    pub conditional: Residues,
    /// For each row that is not known to be true: the doubts of each of its derivations.
    pub doubts: FxHashMap<u32, Vec<Box<[Doubt]>>>,
    /// Rows found false, or superseded in a moded table.
    pub withdrawn: FxHashSet<u32>,
    /// In a moded table, the current row for each stored list of the other arguments.
    pub best: FxHashMap<Cell, u32>,
}

/// So few rows are quicker to scan than to hash.
const FEW: u32 = 8;

impl Solutions {
    pub fn new(width: usize) -> Solutions {
        Solutions {
            width: width as u32,
            len: 0,
            rows: SmallVec::new(),
            index: HashTable::new(),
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
    pub fn row(&self, index: u32) -> &[Cell] {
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

    /// The row with these values and no residue.
    #[inline(always)]
    pub fn find(&self, values: &[Cell]) -> Option<u32> {
        let (rows, width) = (&self.rows[..], values.len());
        // Rows are short, so a loop beats a call to `memcmp`.
        let same = |&index: &u32| row(rows, width, index).iter().zip(values).all(|(a, b)| a == b);
        if self.len > FEW {
            self.index.find(hash(values), same).copied()
        } else {
            (0..self.len).find(|index| same(index) && !self.has_residue(*index))
        }
    }

    /// Adds a row that is known to be new. `residue` is its stored list of delayed literals.
    #[inline]
    pub fn push(&mut self, values: &[Cell], residue: Cell) -> u32 {
        let new = self.len;
        self.rows.extend_from_slice(values);
        self.len += 1;
        if residue != Cell::NIL {
            self.notes_mut().residues.insert(new, residue);
        }
        if new >= FEW {
            for index in if new == FEW { 0 } else { new }..=new {
                if !self.has_residue(index) {
                    let hash = |&index: &u32| hash(row(&self.rows, values.len(), index));
                    self.index.insert_unique(hash(&index), index, hash);
                }
            }
        }
        new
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
            let conditional =
                self.notes().map_or(&[][..], |notes| notes.conditional.with_same_head(&solution));
            let same_head = conditional.iter().copied().chain(self.find(&stored));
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
        self.index = HashTable::new();
        if let Some(notes) = &mut self.notes {
            (notes.conditional, notes.best) = Default::default();
        }
    }

    /// Whether some row is neither withdrawn nor in doubt.
    pub fn has_true(&self) -> bool {
        self.len as usize
            > self.notes().map_or(0, |notes| notes.withdrawn.len() + notes.doubts.len())
    }

    pub fn has_doubts(&self) -> bool {
        self.notes().is_some_and(|notes| !notes.doubts.is_empty())
    }
}

#[inline(always)]
fn row(rows: &[Cell], width: usize, index: u32) -> &[Cell] {
    &rows[index as usize * width..][..width]
}

/// Rows that differ only a little in their last value land side by side. Such rows tend to
/// arrive together, and a large table's time goes to waiting for memory.
#[inline(always)]
fn hash(row: &[Cell]) -> u64 {
    const NEIGHBOURS: usize = 32;
    let Some((last, others)) = row.split_last() else { return 0 };
    let (block, offset) = (last.address() / NEIGHBOURS, (last.address() % NEIGHBOURS) as u64);
    // The top bits, which the hash table compares first, must tell neighbours apart too.
    Cell::hash_all(Cell::hash_all(0, others), &[Cell::count(block)])
        .wrapping_add(offset << 57 | offset)
}
