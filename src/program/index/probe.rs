//! The places in a goal that an index can take a key from.

use crate::term::{Cell, Peek, Tag};

/// An argument, or a place inside one. In `p(X, [the|_])`, the second argument has the key `[|]/2`,
/// and one step inside it is the key `the`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Probe {
    pub arg: u32,
    /// Which argument to take at each level on the way down.
    steps: [u8; DEEPEST],
    depth: u8,
    part: Part,
}

/// How much of the term at that place goes into the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Functor,
    /// All of it, if it is stored and ground, and so is one cell.
    Stored,
    /// All of it, if it is ground, by a hash.
    Digest,
}

const DEEPEST: usize = 10;

/// The key of a place that a term does not have.
const HOLLOW: Cell = Cell::new(Tag::Fresh, 0);

impl Probe {
    pub fn new(arg: usize, part: Part) -> Probe {
        Probe { arg: arg as u32, steps: [0; DEEPEST], depth: 0, part }
    }

    pub fn is_inner(self) -> bool {
        self.depth > 0
    }

    /// The probe for an argument of the term here, unless that is out of reach.
    pub fn inside(mut self, arg: usize) -> Option<Probe> {
        *self.steps.get_mut(self.depth as usize)? = arg.try_into().ok()?;
        self.depth += 1;
        Some(self)
    }

    /// Goals with different keys cannot unify. A variable has none, nor has any place inside it.
    #[inline(always)]
    pub fn key(&self, peek: Peek, args: &[Cell]) -> Option<Cell> {
        let mut term = *args.get(self.arg as usize)?;
        for &step in &self.steps[..self.depth as usize] {
            let (_, inside) = peek.layer(term).filter(|_| !peek.is_unsettled(term))?;
            let Some(&inner) = inside.get(step as usize) else { return Some(HOLLOW) };
            term = inner;
        }
        match self.part {
            Part::Functor => Some(peek.layer(term)?.0),
            Part::Stored => Some(peek.deref(term)).filter(|it| !it.is_pointer() && !it.is_open()),
            Part::Digest => peek.digest(term),
        }
    }

    /// A probe that tells a call from a head, if one can.
    pub fn telling_apart(call: (Peek, &[Cell]), head: (Peek, &[Cell])) -> Option<Probe> {
        let first_clash = |ours: &[Cell], theirs: &[Cell]| {
            let mut pairs = ours.iter().zip(theirs);
            pairs.position(|(&a, &b)| call.0.clashes(&[a], head.0, &[b]))
        };
        let arg = first_clash(call.1, head.1)?;
        let (mut ours, mut theirs) = (call.1[arg], head.1[arg]);
        let mut probe = Probe::new(arg, Part::Functor);
        loop {
            let (a, b) = (call.0.layer(ours)?, head.0.layer(theirs)?);
            if a.0 != b.0 {
                return Some(probe);
            } else if call.0.digest(ours).zip(head.0.digest(theirs)).is_some_and(|(a, b)| a != b) {
                return Some(Probe { part: Part::Digest, ..probe });
            }
            let arg = first_clash(a.1, b.1)?;
            (probe, ours, theirs) = (probe.inside(arg)?, a.1[arg], b.1[arg]);
        }
    }
}
