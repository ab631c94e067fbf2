//! The 64-bit word that terms are made of: a tag in the low four bits, a payload above.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Atom;

/// A term, or a part of one. Only meaningful beside the [`Terms`](super::Terms) that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Tag {
    /// A heap address. The variable there is unbound if it points at itself.
    Ref = 0,
    /// The heap address of a functor, followed by its arguments.
    Struct = 1,
    /// A stored node with no variables.
    Ground = 2,
    /// A stored node with variables.
    Open = 3,
    /// A variable by number, in a stored term or in compiled code.
    Var = 4,
    Atom = 5,
    Int = 6,
    Functor = 7,
    /// A `Ref` to a variable that has attributes. Their list is in the next cell.
    Watched = 8,
    /// A height of the choice stack, for a cut to return to.
    Barrier = 9,
    /// The first occurrence of a variable, in compiled code.
    Fresh = 10,
}

const TAG_BITS: u32 = 4;

impl Cell {
    pub const NIL: Cell = Cell::atom(Atom::NIL);
    pub const MAX_INT: i64 = i64::MAX >> TAG_BITS;
    pub const MIN_INT: i64 = i64::MIN >> TAG_BITS;

    #[inline(always)]
    pub const fn new(tag: Tag, address: usize) -> Cell {
        Cell::from_payload(tag, address as u64)
    }

    /// For a payload that is no address, and may use all its 60 bits. A `usize` may have only 32.
    #[inline(always)]
    pub const fn from_payload(tag: Tag, payload: u64) -> Cell {
        Cell(payload << TAG_BITS | tag as u64)
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell::new(Tag::Atom, atom.index())
    }

    /// `value` as one cell, if it fits. [`Terms::int`](super::Terms::int) takes any value.
    #[inline(always)]
    pub const fn small_int(value: i64) -> Option<Cell> {
        if Cell::MIN_INT <= value && value <= Cell::MAX_INT {
            Some(Cell((value << TAG_BITS) as u64 | Tag::Int as u64))
        } else {
            None
        }
    }

    /// A length, an index or a character code: these always fit.
    #[inline(always)]
    pub const fn count(value: usize) -> Cell {
        Cell::new(Tag::Int, value)
    }

    #[inline(always)]
    pub const fn is(self, tag: Tag) -> bool {
        self.0.wrapping_sub(tag as u64) & 15 == 0
    }

    /// `Ref` or `Watched`.
    #[inline(always)]
    pub const fn is_ref(self) -> bool {
        self.0 & 7 == 0
    }

    /// For a dereferenced cell: an unbound or a numbered variable.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        self.is_ref() || self.is(Tag::Var)
    }

    /// `Struct`, `Ground` or `Open`: something with a functor.
    #[inline(always)]
    pub const fn is_node(self) -> bool {
        (self.0 & 15).wrapping_sub(1) < 3
    }

    /// Whether the payload is a heap address.
    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.is_ref() || self.is(Tag::Struct)
    }

    /// For a stored term: whether it has variables.
    #[inline(always)]
    pub const fn is_open(self) -> bool {
        self.is(Tag::Open) || self.is(Tag::Var)
    }

    #[inline(always)]
    pub const fn payload(self) -> u64 {
        self.0 >> TAG_BITS
    }

    /// A payload that is an address, a variable's number, or a count.
    #[inline(always)]
    pub const fn address(self) -> usize {
        debug_assert!(self.payload() <= usize::MAX as u64);
        self.payload() as usize
    }

    #[inline(always)]
    pub const fn with_address(self, address: usize) -> Cell {
        self.with_payload(address as u64)
    }

    #[inline(always)]
    pub const fn with_payload(self, payload: u64) -> Cell {
        Cell(payload << TAG_BITS | self.0 & 15)
    }

    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        self.is(Tag::Atom).then(|| Atom::from_index(self.address()))
    }

    #[inline(always)]
    pub fn as_small_int(self) -> Option<i64> {
        self.is(Tag::Int).then_some(self.0 as i64 >> TAG_BITS)
    }

    /// The order of two small integers. They have one tag, so their cells are in the same order.
    #[inline(always)]
    pub fn order_as_small_int(self, other: Cell) -> Option<std::cmp::Ordering> {
        (self.is(Tag::Int) && other.is(Tag::Int)).then(|| (self.0 as i64).cmp(&(other.0 as i64)))
    }

    /// The whole cell in 32 bits, if it fits, as most atoms, integers and stored terms do.
    #[inline(always)]
    pub fn narrow(self) -> Option<u32> {
        i32::try_from(self.0.cast_signed()).ok().map(i32::cast_unsigned)
    }

    /// The cell that [`Cell::narrow`] made `half` from.
    #[inline(always)]
    pub fn widen(half: u32) -> Cell {
        Cell(i64::from(half.cast_signed()).cast_unsigned())
    }

    /// Folds `cells` into the hash `seed`.
    #[inline(always)]
    pub fn hash_all(seed: u64, cells: &[Cell]) -> u64 {
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        cells.iter().fold(seed, |hash, cell| {
            let product = u128::from(hash ^ cell.0) * u128::from(GOLDEN);
            (product >> 64) as u64 ^ product as u64
        })
    }
}

impl From<Atom> for Cell {
    #[inline(always)]
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}

/// A name and an arity, packed as the cell that heads a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Functor(Cell);

impl Functor {
    pub const MAX_ARITY: usize = (1 << 28) - 1;
    pub const CONS: Functor = Functor::new(Atom::CONS, 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        debug_assert!(arity <= Functor::MAX_ARITY);
        Functor(Cell::from_payload(Tag::Functor, (name.index() as u64) << 28 | arity as u64))
    }

    #[inline(always)]
    pub const fn from_cell(cell: Cell) -> Functor {
        debug_assert!(cell.is(Tag::Functor));
        Functor(cell)
    }

    #[inline(always)]
    pub const fn cell(self) -> Cell {
        self.0
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom::from_index((self.0.payload() >> 28) as usize)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        self.0.payload() as usize & Functor::MAX_ARITY
    }

    /// Whether this heads a float, a big integer, a fraction or a string, which users see as atomic.
    #[inline(always)]
    pub const fn is_box(self) -> bool {
        self.name().index() <= Atom::STRING_BOX.index()
    }
}

/// A hash that is small enough to keep beside an id. An index then grows, and rejects most
/// mismatches, without looking at what the ids stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ShortHash(u32);

impl ShortHash {
    #[inline(always)]
    pub fn of(first: Cell, rest: &[Cell]) -> ShortHash {
        ShortHash(Cell::hash_all(Cell::hash_all(0, &[first]), rest) as u32)
    }

    #[inline]
    pub fn of_text(text: &str) -> ShortHash {
        ShortHash(FxBuildHasher.hash_one(text) as u32)
    }

    /// Spread over the 64 bits that a hash table looks at.
    #[inline(always)]
    pub fn widened(self) -> u64 {
        u64::from(self.0) << 32 | u64::from(self.0)
    }
}
