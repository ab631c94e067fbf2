//! Floats, big integers and strings.
//!
//! Each is a node with a reserved name whose arguments are small integers. So unifying,
//! storing, copying and collecting need no case for them.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive};

use super::{Atom, Cell, Functor, Tag, Terms};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `Int`: make one with `From<BigInt>`.
    Big(BigInt),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// Compares exact values. There is no answer for NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Int(a), Number::Float(b)) if a.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
                (*a as f64).partial_cmp(b)
            }
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (_, Number::Float(b)) => match BigInt::from_f64(b.trunc()) {
                Some(whole) => Some(self.to_big()?.cmp(&whole).then(0.0.partial_cmp(&b.fract())?)),
                None => 0.0.partial_cmp(b),
            },
            _ => Some(self.to_big()?.cmp(&other.to_big()?)),
        }
    }

    /// The value of an integer of either size.
    pub fn to_big(&self) -> Option<BigInt> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone()),
            Number::Float(_) => None,
        }
    }
}

const BYTES_PER_CELL: usize = 7;

impl Terms {
    #[inline]
    pub fn int(&mut self, value: i64) -> Cell {
        Cell::small_int(value).unwrap_or_else(|| self.big(&value.into()))
    }

    pub fn float(&mut self, value: f64) -> Cell {
        let bits = value.to_bits();
        let halves =
            [bits >> 32, bits & 0xffff_ffff].map(|half| Cell::from_payload(Tag::Int, half));
        self.compound(Atom::FLOAT_BOX, &halves)
    }

    pub fn number_term(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(value) => self.int(*value),
            Number::Big(value) => self.big(value),
            Number::Float(value) => self.float(*value),
        }
    }

    pub fn string(&mut self, text: &str) -> Cell {
        self.pack(Atom::STRING_BOX, text.as_bytes())
    }

    fn big(&mut self, value: &BigInt) -> Cell {
        let (sign, mut bytes) = value.to_bytes_le();
        bytes.push(u8::from(sign == Sign::Minus));
        self.pack(Atom::BIG_BOX, &bytes)
    }

    #[inline]
    pub fn as_float(&self, term: Cell) -> Option<f64> {
        let [high, low] = self.box_contents(term, Atom::FLOAT_BOX)? else { return None };
        Some(f64::from_bits(high.payload() << 32 | low.payload()))
    }

    #[inline]
    pub fn as_number(&self, term: Cell) -> Option<Number> {
        let term = self.deref(term);
        if let Some(value) = term.as_small_int() {
            return Some(Number::Int(value));
        }
        if let Some(value) = self.as_float(term) {
            return Some(Number::Float(value));
        }
        let mut bytes = unpack(self.box_contents(term, Atom::BIG_BOX)?);
        let sign = if bytes.pop() == Some(1) { Sign::Minus } else { Sign::Plus };
        Some(BigInt::from_bytes_le(sign, &bytes).into())
    }

    pub fn as_string(&self, term: Cell) -> Option<String> {
        String::from_utf8(unpack(self.box_contents(term, Atom::STRING_BOX)?)).ok()
    }

    /// The reserved name that says what `term` boxes, if it is a box.
    #[inline]
    pub fn box_kind(&self, term: Cell) -> Option<Atom> {
        let term = self.deref(term);
        term.is_node().then(|| self.header(term)).filter(|f| f.is_box()).map(Functor::name)
    }

    #[inline]
    fn box_contents(&self, term: Cell, kind: Atom) -> Option<&[Cell]> {
        let contents = (self.box_kind(term)? == kind).then(|| self.node(self.deref(term)).1);
        contents.inspect(|cells| self.add_effort(cells.len()))
    }

    /// The length, then the bytes.
    fn pack(&mut self, kind: Atom, bytes: &[u8]) -> Cell {
        self.add_effort(bytes.len());
        let chunks = bytes.chunks(BYTES_PER_CELL);
        self.work += chunks.len() as u64;
        let node = self.heap.open_node(Functor::new(kind, chunks.len() + 1));
        self.heap.push(Cell::count(bytes.len()));
        for chunk in chunks {
            let word = chunk.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
            self.heap.push(Cell::from_payload(Tag::Int, word));
        }
        node
    }
}

fn unpack(cells: &[Cell]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(cells.len() * BYTES_PER_CELL);
    for cell in &cells[1..] {
        bytes.extend_from_slice(&cell.payload().to_le_bytes()[..BYTES_PER_CELL]);
    }
    bytes.truncate(cells[0].address());
    bytes
}
