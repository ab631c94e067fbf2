//! Floats, big integers, fractions and strings.
//!
//! Each is a node with a reserved name whose arguments are small integers. So unifying,
//! storing, copying and collecting need no case for them.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, ToPrimitive};
use smallvec::SmallVec;

use super::{Atom, Cell, Functor, Meeting, Rational, Tag, Terms};

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `Int`: make one with `From<BigInt>`.
    Big(BigInt),
    Float(f64),
    /// Never whole: make one with `From<Rational>`.
    Fraction(Rational),
}

impl From<Rational> for Number {
    #[inline]
    fn from(value: Rational) -> Number {
        match value.words() {
            Some((whole, 1)) => Number::Int(whole as i64),
            None if value.is_whole() => Number::Big(value.parts().0),
            _ => Number::Fraction(value),
        }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// Compares exact values, except that a fraction equals the float that it rounds to, as in
    /// SWI-Prolog. There is no answer for NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Int(a), Number::Float(b)) if a.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
                (*a as f64).partial_cmp(b)
            }
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (Number::Fraction(_), _) | (_, Number::Fraction(_)) => self.compare_fractions(other),
            (_, Number::Float(b)) => match BigInt::from_f64(b.trunc()) {
                Some(whole) => Some(self.to_big()?.cmp(&whole).then(0.0.partial_cmp(&b.fract())?)),
                None => 0.0.partial_cmp(b),
            },
            _ => Some(self.to_big()?.cmp(&other.to_big()?)),
        }
    }

    #[cold]
    fn compare_fractions(&self, other: &Number) -> Option<Ordering> {
        let exact = self.to_rational()?;
        let Number::Float(float) = *other else { return Some(exact.cmp(&other.to_rational()?)) };
        // Where floats are sparser than integers, rounding would make the order circular.
        match Rational::from_float(float) {
            Some(large) if float.abs() >= (1_u64 << f64::MANTISSA_DIGITS) as f64 => {
                Some(exact.cmp(&large))
            }
            Some(_) => exact.to_float().partial_cmp(&float),
            None => 0.0.partial_cmp(&float),
        }
    }

    /// The value of an integer or a fraction.
    #[inline]
    pub fn to_rational(&self) -> Option<Rational> {
        match self {
            Number::Int(value) => Some(Rational::whole(*value)),
            Number::Big(value) => Some(value.clone().into()),
            Number::Fraction(value) => Some(value.clone()),
            Number::Float(_) => None,
        }
    }

    /// The value of an integer of either size.
    pub fn to_big(&self) -> Option<BigInt> {
        match self {
            Number::Int(value) => Some((*value).into()),
            Number::Big(value) => Some(value.clone()),
            Number::Float(_) | Number::Fraction(_) => None,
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
        self.heap.new_pair(Functor::new(Atom::FLOAT_BOX, 2), halves)
    }

    pub fn number_term(&mut self, number: &Number) -> Cell {
        match number {
            Number::Int(value) => self.int(*value),
            Number::Big(value) => self.big(value),
            Number::Float(value) => self.float(*value),
            Number::Fraction(value) => self.fraction(value),
        }
    }

    /// An integer if `value` is whole, and else a fraction.
    #[inline]
    pub fn rational(&mut self, value: &Rational) -> Cell {
        match value.words() {
            Some((whole, 1)) => self.int(whole as i64),
            _ => self.number_term(&value.clone().into()),
        }
    }

    /// Two cells if the parts are small. Otherwise more: the bytes of the numerator, those of the
    /// denominator, and the place where they meet.
    #[inline(never)]
    fn fraction(&mut self, value: &Rational) -> Cell {
        let small = |part: i128| Cell::small_int(part as i64);
        if let Some((top, bottom)) = value.words().and_then(|(a, b)| small(a).zip(small(b))) {
            return self.compound(Atom::RATIONAL_BOX, &[top, bottom]);
        }
        let (top, bottom) = value.parts();
        let (top, bottom) = (top.to_signed_bytes_le(), bottom.to_signed_bytes_le());
        let middle = (top.len() as u64).to_le_bytes().to_vec();
        self.pack(Atom::RATIONAL_BOX, &[top, bottom, middle].concat())
    }

    #[cold]
    fn as_fraction(&self, term: Cell) -> Option<Rational> {
        let cells = self.box_contents(term, Atom::RATIONAL_BOX)?;
        if let [top, bottom] = cells {
            let (top, bottom) = (top.as_small_int()?, bottom.as_small_int()?);
            return Some(Rational::from_words(top.into(), bottom.into()));
        }
        let bytes = unpack(cells);
        let (parts, middle) = bytes.split_last_chunk()?;
        let (top, bottom) = parts.split_at(u64::from_le_bytes(*middle) as usize);
        let [top, bottom] = [top, bottom].map(BigInt::from_signed_bytes_le);
        Some(Rational::in_lowest_terms(top, bottom))
    }

    /// The value of an integer or a fraction.
    #[inline]
    pub fn as_rational(&self, term: Cell) -> Option<Rational> {
        match term.as_small_int() {
            Some(value) => Some(Rational::whole(value)),
            None => match self.as_number(term)? {
                Number::Big(value) => Some(value.into()),
                other => other.to_rational(),
            },
        }
    }

    pub fn string(&mut self, text: &str) -> Cell {
        self.pack(Atom::STRING_BOX, text.as_bytes())
    }

    fn big(&mut self, value: &BigInt) -> Cell {
        let mut bytes = SmallVec::<[u8; 64]>::new();
        value.iter_u64_digits().for_each(|digit| bytes.extend_from_slice(&digit.to_le_bytes()));
        bytes.truncate(value.bits().div_ceil(8) as usize);
        bytes.push(u8::from(value.sign() == Sign::Minus));
        self.pack(Atom::BIG_BOX, &bytes)
    }

    #[inline]
    pub fn as_float(&self, term: Cell) -> Option<f64> {
        let float = Functor::new(Atom::FLOAT_BOX, 2);
        let Meeting::Node(_, [high, low]) = self.meet(term, float, 2) else { return None };
        Some(f64::from_bits(high.payload() << 32 | low.payload()))
    }

    #[inline]
    pub fn as_number(&self, term: Cell) -> Option<Number> {
        let term = self.deref(term);
        if let Some(value) = term.as_small_int() {
            return Some(Number::Int(value));
        }
        match self.box_kind(term)? {
            Atom::FLOAT_BOX => self.as_float(term).map(Number::Float),
            Atom::BIG_BOX => self.as_big(term).map(Number::from),
            _ => self.as_fraction(term).map(Number::Fraction),
        }
    }

    #[inline(never)]
    fn as_big(&self, term: Cell) -> Option<BigInt> {
        let mut bytes = unpack(self.box_contents(term, Atom::BIG_BOX)?);
        let sign = if bytes.pop() == Some(1) { Sign::Minus } else { Sign::Plus };
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        let digits = bytes.as_chunks().0.iter().map(|&digit| u32::from_le_bytes(digit));
        Some(BigInt::from_slice(sign, &digits.collect::<SmallVec<[u32; 16]>>()))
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
