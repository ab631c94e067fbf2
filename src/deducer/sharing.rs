//! Structure sharing for long derived clauses (Pereira & Warren 1983, §6, after Boyer & Moore).
//!
//! Under SLD resolution a derived clause is as long as Prolog's stack, and to copy it at each step
//! would take quadratic time and space. So only the front of a long body is copied. The rest is a
//! **skeleton**, which is stored once, with the values of the variables that it shares with the
//! front. Those values stand where the list of literals would end:
//!
//! ```text
//! [s, np(C,[er],A), pp(A,B), pp(B,D), vp(C,D,[])]          the whole clause
//! [s, np(C,[er],A), pp(A,B) | '$rest'(7, 2, B, C)]         folded: skeleton 7, of 2 literals
//! [pp(X,Z), vp(Y,Z,[])]                                    skeleton 7, with parameters X and Y
//! ```
//!
//! A step that binds `C` changes one value, and no skeleton. A skeleton may end in another.
//!
//! Invariants:
//! - Only a clause of more than [`LONG`] literals is folded.
//! - No literal of a skeleton can be delayed, nor can the [`FRONT`] literals before it. So the
//!   default rules choose the same literal from the front as they would from the whole body.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::literal::examine;
use super::turns::Turns;
use crate::machine::{Machine, Stop};
use crate::program::strip_module;
use crate::term::{Atom, Cell, Terms};

/// A body with more literals than this is long.
pub const LONG: usize = 24;
/// A folded clause has at least this many literals in front.
pub const FRONT: usize = 4;
/// The fewest literals in a skeleton.
const CHUNK: usize = 8;

/// Stored lists of literals. The first variables of each are its parameters.
#[derive(Default)]
pub struct Skeletons(IndexSet<Cell, FxBuildHasher>);

/// How many literals the `tail` of a working or stored clause stands for.
pub fn folded_length(terms: &Terms, tail: Cell) -> usize {
    if tail == Cell::NIL { 0 } else { terms.arg(tail, 1).address() }
}

/// The values that a `tail` gives to the parameters of its skeleton.
fn values(terms: &Terms, tail: Cell) -> &[Cell] {
    terms.as_compound(tail).map_or(&[], |(_, args)| &args[2..])
}

impl Skeletons {
    /// Moves literals between the working `front` of a clause and its `tail`, so that the front
    /// is short and the invariants hold. Those that have special `turns` stay in front. Returns the
    /// new tail.
    pub fn balance(
        &mut self,
        m: &mut Machine,
        head: Cell,
        front: &mut Vec<Cell>,
        mut tail: Cell,
        turns: &Turns,
    ) -> Result<Cell, Stop> {
        if front.len() + folded_length(&m.terms, tail) <= LONG {
            self.unfold_all(&mut m.terms, front, tail);
            return Ok(Cell::NIL);
        }
        let (mut steady_from, in_order_from) = (front.len(), turns.left_to_right_from());
        while steady_from > in_order_from && is_never_delayed(m, front[steady_from - 1])? {
            steady_from -= 1;
        }
        let kept = steady_from + FRONT;
        if front.len() < kept && tail != Cell::NIL {
            tail = self.unfold(&mut m.terms, front, tail);
        }
        if front.len() < kept + CHUNK { Ok(tail) } else { self.fold(m, head, front, kept, tail) }
    }

    /// Makes skeletons of the literals after the first `kept`, from the last backwards.
    fn fold(
        &mut self,
        m: &mut Machine,
        head: Cell,
        front: &mut Vec<Cell>,
        kept: usize,
        mut tail: Cell,
    ) -> Result<Cell, Stop> {
        // Where each variable first occurs. The head is place 0.
        let mut first_places = FxHashMap::default();
        for (place, &part) in [head].iter().chain(&*front).enumerate() {
            m.terms.for_each_variable(part, |variable| {
                first_places.entry(variable).or_insert(place);
            });
        }
        // A skeleton has no fewer literals than it passes on values, which keeps the total linear.
        while let Some(start) = front.len().checked_sub(CHUNK.max(values(&m.terms, tail).len()))
            && start >= kept
        {
            let length = front.len() - start + folded_length(&m.terms, tail);
            let literals = m.terms.list_with_tail(&front.split_off(start), tail);
            let mut shared = m.terms.variables(literals);
            shared.retain(|variable| first_places.get(variable).is_some_and(|&at| at <= start));
            let mut stored = [&shared[..], &[literals]].concat();
            m.store_all(&mut stored)?;
            let number = self.0.insert_full(stored[shared.len()]).0;
            let args = [&[Cell::count(number), Cell::count(length)], &shared[..]].concat();
            tail = m.terms.build("$rest", &args);
        }
        Ok(tail)
    }

    /// Adds the literals of the skeleton of a working `tail` to `front`, and returns its own tail.
    fn unfold(&self, terms: &mut Terms, front: &mut Vec<Cell>, tail: Cell) -> Cell {
        let (number, mut bindings) = (terms.arg(tail, 0).address(), values(terms, tail).to_vec());
        let literals = terms.load(self.0[number], &mut bindings);
        terms.walk_list(literals, |literal| front.push(literal))
    }

    fn unfold_all(&self, terms: &mut Terms, front: &mut Vec<Cell>, mut tail: Cell) {
        while tail != Cell::NIL {
            tail = self.unfold(terms, front, tail);
        }
    }

    /// A stored clause with all its literals written out.
    pub fn whole(&self, terms: &mut Terms, clause: Cell) -> Cell {
        if terms.walk_list(clause, drop) == Cell::NIL {
            return clause;
        }
        terms.tentatively(|terms| {
            let clause = terms.load(clause, &mut Vec::new());
            let (mut parts, tail) = terms.list_items(clause);
            self.unfold_all(terms, &mut parts, tail);
            let whole = terms.list(&parts);
            terms.store(whole).expect("what was stored is not cyclic")
        })
    }
}

/// Whether no instance of a working literal is delayed. `Module:Goal` may yet become anything.
fn is_never_delayed(m: &mut Machine, literal: Cell) -> Result<bool, Stop> {
    let literal = m.stored(literal)?;
    let goal = strip_module(&m.terms, Atom::USER, literal).1;
    Ok(m.terms.args_of::<2>(goal, Atom::COLON).is_none() && !examine(m, literal).may_be_delayed)
}
