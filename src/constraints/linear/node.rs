//! The solver's variables, as they lie on the heap.
//!
//! A **node** is the term `'$linear'(Variable, Lower, Upper, Holes, Row, Users, Flags)`. It is the
//! attribute of its Prolog variable, if it has one. Its fields are changed through the trail.
//!
//! | Field | Holds |
//! |---|---|
//! | `Variable` | The Prolog variable. It is `[]` for a slack node, and once the variable is bound. |
//! | `Lower`, `Upper` | A number, or `[]` for no bound |
//! | `Holes` | The list of the values that disequations forbid |
//! | `Row` | `+(Constant, Node1, Coefficient1, …)` if the node is basic, and else `[]` |
//! | `Users` | A list of the nodes whose rows have this one. It may also have some that once did. |
//! | `Flags` | The bits below |

use smallvec::SmallVec;

use super::sum::Sum;
use crate::term::{Atom, Cell, Functor, Rational, Terms};

pub const NODE: Functor = Functor::new(Atom::LINEAR, 7);

const VARIABLE: usize = 1;
const BOUNDS: usize = 2;
const HOLES: usize = 4;
const ROW: usize = 5;
const USERS: usize = 6;
const FLAGS: usize = 7;

/// One bit for each bound, which says that it is strict.
const STRICT: usize = 1;
const PREFERS_UPPER: usize = 4;
const GIVES_FLOATS: usize = 8;

/// Nodes are ordered by age, which garbage collection keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub Cell);

/// How values come out: as `library(clpq)` gives them, or as `library(clpr)` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Exact,
    Floats,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

#[derive(Clone, Debug)]
pub struct Bound {
    pub value: Rational,
    pub is_strict: bool,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The way that `x` must go, for `coefficient * x` to go this way.
    pub fn through(self, coefficient: &Rational) -> Side {
        if coefficient.sign().is_gt() { self } else { self.opposite() }
    }

    /// Whether `a` lies further this way than `b`.
    pub fn is_beyond<T: Ord>(self, a: &T, b: &T) -> bool {
        if self == Side::Lower { a < b } else { a > b }
    }
}

impl Bound {
    pub fn admits(&self, side: Side, value: &Rational) -> bool {
        !(side.is_beyond(value, &self.value) || self.is_strict && *value == self.value)
    }
}

impl Node {
    /// A node with no variable, no bounds and no row.
    pub fn new(terms: &mut Terms) -> Node {
        let nil = Cell::NIL;
        Node(terms.heap.new_node(NODE, &[nil, nil, nil, nil, nil, nil, Cell::count(0)]))
    }

    /// The node of a dereferenced variable.
    pub fn of(terms: &Terms, variable: Cell) -> Option<Node> {
        items(terms, terms.heap.attributes(variable)).find(|&it| terms.header(it) == NODE).map(Node)
    }

    fn get(self, terms: &Terms, field: usize) -> Cell {
        terms.heap[self.0.address() + field]
    }

    fn set(self, terms: &mut Terms, field: usize, value: Cell) {
        terms.heap.assign(self.0.address() + field, value);
    }

    fn push(self, terms: &mut Terms, field: usize, item: Cell) {
        let list = terms.heap.new_pair(Functor::CONS, [item, self.get(terms, field)]);
        self.set(terms, field, list);
    }

    fn flag(self, terms: &Terms, bit: usize) -> bool {
        self.get(terms, FLAGS).address() & bit != 0
    }

    fn set_flag(self, terms: &mut Terms, bit: usize, is_on: bool) {
        if self.flag(terms, bit) != is_on {
            self.set(terms, FLAGS, Cell::count(self.get(terms, FLAGS).address() ^ bit));
        }
    }

    pub fn variable(self, terms: &Terms) -> Option<Cell> {
        Some(self.get(terms, VARIABLE)).filter(|&it| it != Cell::NIL)
    }

    /// Makes it the node of an unbound variable.
    pub fn attach(self, terms: &mut Terms, variable: Cell, values: Values) {
        terms.heap.add_attribute(variable, self.0);
        self.set(terms, VARIABLE, terms.deref(variable));
        self.set_flag(terms, GIVES_FLOATS, values == Values::Floats);
    }

    pub fn detach(self, terms: &mut Terms) {
        self.set(terms, VARIABLE, Cell::NIL);
    }

    pub fn values(self, terms: &Terms) -> Values {
        if self.flag(terms, GIVES_FLOATS) { Values::Floats } else { Values::Exact }
    }

    pub fn has_bound(self, terms: &Terms, side: Side) -> bool {
        self.get(terms, BOUNDS + side as usize) != Cell::NIL
    }

    #[inline]
    pub fn bound(self, terms: &Terms, side: Side) -> Option<Bound> {
        let value = Some(self.get(terms, BOUNDS + side as usize)).filter(|&it| it != Cell::NIL)?;
        let is_strict = self.flag(terms, STRICT << side as usize);
        Some(Bound { value: number(terms, value), is_strict })
    }

    pub fn set_bound(self, terms: &mut Terms, side: Side, bound: Option<&Bound>) {
        let value = bound.map_or(Cell::NIL, |bound| terms.rational(&bound.value));
        self.set(terms, BOUNDS + side as usize, value);
        self.set_flag(terms, STRICT << side as usize, bound.is_some_and(|it| it.is_strict));
    }

    /// The bound at which it sits while it is not basic, if it has any.
    pub fn resting_side(self, terms: &Terms) -> Option<Side> {
        let preferred = if self.flag(terms, PREFERS_UPPER) { Side::Upper } else { Side::Lower };
        [preferred, preferred.opposite()].into_iter().find(|&side| self.has_bound(terms, side))
    }

    pub fn rest_at(self, terms: &mut Terms, side: Side) {
        self.set_flag(terms, PREFERS_UPPER, side == Side::Upper);
    }

    pub fn holes(self, terms: &Terms) -> impl Iterator<Item = Rational> {
        items(terms, self.get(terms, HOLES)).map(|hole| number(terms, hole))
    }

    pub fn add_hole(self, terms: &mut Terms, value: &Rational) {
        let hole = terms.rational(value);
        self.push(terms, HOLES, hole);
    }

    pub fn is_bounded(self, terms: &Terms) -> bool {
        self.has_bound(terms, Side::Lower) || self.has_bound(terms, Side::Upper)
    }

    /// Whether it has a bound or a hole.
    pub fn is_restricted(self, terms: &Terms) -> bool {
        self.is_bounded(terms) || self.get(terms, HOLES) != Cell::NIL
    }

    /// Whether its own bounds and holes allow it this value.
    pub fn admits(self, terms: &Terms, value: &Rational) -> bool {
        let is_within = |side| self.bound(terms, side).is_none_or(|it| it.admits(side, value));
        Side::BOTH.into_iter().all(is_within) && self.holes(terms).all(|hole| hole != *value)
    }

    pub fn is_basic(self, terms: &Terms) -> bool {
        self.get(terms, ROW) != Cell::NIL
    }

    fn row_cells(self, terms: &Terms) -> &[Cell] {
        if self.is_basic(terms) { terms.node(self.get(terms, ROW)).1 } else { &[] }
    }

    /// What it equals, in terms of nodes that are not basic. That may be itself.
    pub fn row(self, terms: &Terms) -> Sum<Node> {
        let [constant, pairs @ ..] = self.row_cells(terms) else { return Sum::variable(self) };
        terms.add_effort(pairs.len());
        let mut row = Sum::constant(number(terms, *constant));
        for pair in pairs.chunks_exact(2) {
            row.terms.push((Node(pair[0]), number(terms, pair[1])));
        }
        row
    }

    /// Makes it basic, or gives it another row. It becomes a user of the nodes that are new to it.
    pub fn set_row(self, terms: &mut Terms, row: &Sum<Node>) {
        let mut cells = SmallVec::<[Cell; 9]>::new();
        cells.push(terms.rational(&row.constant));
        for (node, coefficient) in &row.terms {
            if !self.uses(terms, *node) {
                node.push(terms, USERS, self.0);
            }
            cells.push(node.0);
            cells.push(terms.rational(coefficient));
        }
        terms.work += cells.len() as u64;
        let row = terms.compound(Atom::PLUS, &cells);
        self.set(terms, ROW, row);
    }

    pub fn clear_row(self, terms: &mut Terms) {
        self.set(terms, ROW, Cell::NIL);
    }

    fn uses(self, terms: &Terms, node: Node) -> bool {
        let pairs = self.row_cells(terms).get(1..).unwrap_or_default().as_chunks::<2>().0;
        pairs.binary_search_by_key(&node.0, |pair| pair[0]).is_ok()
    }

    pub fn may_have_users(self, terms: &Terms) -> bool {
        self.get(terms, USERS) != Cell::NIL
    }

    /// The nodes whose rows have this one, oldest first.
    pub fn users(self, terms: &Terms) -> SmallVec<[Node; 8]> {
        let listed = items(terms, self.get(terms, USERS)).inspect(|_| terms.add_effort(1));
        let mut users: SmallVec<_> = listed.map(Node).filter(|it| it.uses(terms, self)).collect();
        users.sort_unstable();
        users.dedup();
        users
    }

    pub fn forget_users(self, terms: &mut Terms) {
        if self.may_have_users(terms) {
            self.set(terms, USERS, Cell::NIL);
        }
    }
}

#[inline]
fn number(terms: &Terms, cell: Cell) -> Rational {
    terms.as_rational(cell).expect("the solver put a rational here")
}

/// The members of a list that a solver has made, which has no variable in its spine.
pub fn items(terms: &Terms, mut list: Cell) -> impl Iterator<Item = Cell> {
    std::iter::from_fn(move || {
        let item = (list != Cell::NIL).then(|| terms.child(list, 0))?;
        list = terms.child(list, 1);
        Some(item)
    })
}
