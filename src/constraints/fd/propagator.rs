//! A propagator, as it lies on the heap: `'$fd'(State, Next, Kind, Argument…)`.
//!
//! The file of each kind says what its arguments are. Its variables are always among them, and
//! never deeper, so one can be replaced without knowing the kind.
//!
//! `Next` links it into a queue. That link, and whether it is queued, mean nothing once
//! propagation has ended, so they are not trailed. Its death is.

use super::variable::Var;
use crate::term::{Atom, Cell, Functor, Heap, Tag};

const STATE: usize = 1;
const NEXT: usize = 2;
const KIND: usize = 3;
const ARGS: usize = 4;

const IDLE: Cell = Cell::count(0);
const QUEUED: Cell = Cell::count(1);
const DEAD: Cell = Cell::count(2);

/// The address of a propagator. It is good until garbage is next collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Propagator(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Any linear constraint, reified or not.
    Linear,
    /// `X #\= Y + C`.
    Apart,
    /// `X #= A * Y + C`, which passes on the gaps in a domain.
    Line,
    /// `X in Domain #<==> B`.
    Member,
    Function,
    Different,
    Element,
    // Those from here on cost more, and wait until the others have done what they can.
    Tuples,
    Distinct,
    Circuit,
}

impl Kind {
    /// Whether its variables may be in any order.
    pub fn ignores_order(self) -> bool {
        matches!(self, Kind::Different | Kind::Distinct)
    }
}

const KINDS: [Kind; 10] = {
    use Kind::*;
    [Linear, Apart, Line, Member, Function, Different, Element, Tuples, Distinct, Circuit]
};

impl Propagator {
    pub fn new(heap: &mut Heap, kind: Kind, args: &[Cell]) -> Propagator {
        let functor = Functor::new(Atom::FD_PROPAGATOR, ARGS - 1 + args.len());
        let node = heap.new_node(functor, &[IDLE, Cell::count(0), Cell::count(kind as usize)]);
        args.iter().for_each(|&arg| heap.push(arg));
        Propagator::at(node)
    }

    #[inline(always)]
    pub fn at(node: Cell) -> Propagator {
        Propagator(node.address())
    }

    pub fn cell(self) -> Cell {
        Cell::new(Tag::Struct, self.0)
    }

    /// The members of the list at `address`, dead or alive.
    pub fn listed(heap: &Heap, address: usize) -> impl Iterator<Item = Propagator> {
        let pair = |list: Cell| list.is(Tag::Struct).then(|| list.address());
        let pairs = std::iter::successors(pair(heap[address]), move |at| pair(heap[at + 2]));
        pairs.map(|at| Propagator::at(heap[at + 1]))
    }

    #[inline(always)]
    pub fn kind(self, heap: &Heap) -> Kind {
        KINDS[heap[self.0 + KIND].address()]
    }

    #[inline(always)]
    pub fn is(self, heap: &Heap, kind: Kind) -> bool {
        heap[self.0 + KIND] == Cell::count(kind as usize)
    }

    #[inline(always)]
    pub fn args(self, heap: &Heap) -> &[Cell] {
        let cells = heap.cells_from(self.0);
        &cells[ARGS..=Functor::from_cell(cells[0]).arity()]
    }

    #[inline(always)]
    pub fn arg(self, heap: &Heap, index: usize) -> Cell {
        heap[self.0 + ARGS + index]
    }

    #[inline(always)]
    pub fn var(self, heap: &Heap, index: usize) -> Var {
        Var::at(self.arg(heap, index))
    }

    /// The arguments from `first` on, which are all variables.
    pub fn vars(self, heap: &Heap, first: usize) -> Vec<Var> {
        self.args(heap)[first..].iter().map(|&arg| Var::at(arg)).collect()
    }

    pub fn set_arg(self, heap: &mut Heap, index: usize, value: Cell) {
        heap.assign(self.0 + ARGS + index, value);
    }

    #[inline(always)]
    pub fn is_dead(self, heap: &Heap) -> bool {
        heap[self.0 + STATE] == DEAD
    }

    /// It has nothing more to say: its constraint is entailed, or another has taken it over.
    #[inline(always)]
    pub fn kill(self, heap: &mut Heap) {
        if !self.is_dead(heap) {
            // This is the state that backtracking will bring back.
            heap[self.0 + STATE] = IDLE;
            heap.assign(self.0 + STATE, DEAD);
        }
    }

    /// Marks it as queued, unless it is dead or queued already.
    #[inline(always)]
    pub fn claim(self, heap: &mut Heap) -> bool {
        self.turn(heap, IDLE, QUEUED)
    }

    /// Marks it as not queued. False if it has died meanwhile.
    #[inline(always)]
    pub fn release(self, heap: &mut Heap) -> bool {
        self.turn(heap, QUEUED, IDLE)
    }

    #[inline(always)]
    fn turn(self, heap: &mut Heap, from: Cell, to: Cell) -> bool {
        let state = &mut heap[self.0 + STATE];
        let turns = *state == from;
        if turns {
            *state = to;
        }
        turns
    }
}

/// Propagators in the order of their arrival, linked through their own cells. No propagator has
/// the address 0.
#[derive(Clone, Copy, Default)]
pub struct Queue {
    first: usize,
    last: usize,
}

impl Queue {
    #[inline(always)]
    pub fn push(&mut self, heap: &mut Heap, propagator: Propagator) {
        if self.first == 0 {
            self.first = propagator.0;
        } else {
            heap[self.last + NEXT] = Cell::count(propagator.0);
        }
        self.last = propagator.0;
    }

    #[inline(always)]
    pub fn pop(&mut self, heap: &Heap) -> Option<Propagator> {
        let first = (self.first != 0).then_some(self.first)?;
        self.first = if first == self.last { 0 } else { heap[first + NEXT].address() };
        Some(Propagator(first))
    }
}
