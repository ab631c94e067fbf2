//! Working out a value for a term from the values of its operands, without recursion.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::term::{Cell, Formal, Terms};

/// After this many subterms, the walk looks for a cycle and starts to remember where it has been.
/// A term with much sharing then costs its size as a graph.
const FORGETFUL_STEPS: usize = 1 << 12;

/// A walk that offers each subterm after its operands. The caller takes their values with
/// [`Postorder::operand`], last first, and then gives the subterm's own with [`Postorder::give`].
pub struct Postorder<T> {
    root: Cell,
    /// Whether the arguments of a compound with this name and arity are operands.
    is_operator: fn(&str, usize) -> bool,
    /// Each subterm with whether its operands are done.
    todo: SmallVec<[(Cell, bool); 8]>,
    values: SmallVec<[T; 3]>,
    steps: usize,
    /// The subterms that have been met, and the values of those that have been met twice.
    met: FxHashMap<Cell, Option<T>>,
}

impl<T: Clone> Postorder<T> {
    pub fn new(root: Cell, is_operator: fn(&str, usize) -> bool) -> Self {
        let (todo, values) = (smallvec![(root, false)], SmallVec::new());
        Postorder { root, is_operator, todo, values, steps: 0, met: FxHashMap::default() }
    }

    /// The next subterm, dereferenced, and whether it is an operator's.
    pub fn next(&mut self, terms: &mut Terms) -> Result<Option<(Cell, bool)>, Formal> {
        while let Some((term, is_ready)) = self.todo.pop() {
            let term = terms.deref(term);
            self.steps += 1;
            terms.work += 1;
            if self.steps == FORGETFUL_STEPS && terms.is_cyclic(self.root) {
                return Err(terms.cyclic_error());
            }
            if is_ready {
                return Ok(Some((term, true)));
            }
            let operator = terms.as_compound(term);
            let operator =
                operator.filter(|(it, args)| (self.is_operator)(terms.name(it.name()), args.len()));
            let Some((_, operands)) = operator else { return Ok(Some((term, false))) };
            if let Some(Some(value)) = self.met.get(&term) {
                self.values.push(value.clone());
            } else {
                self.todo.push((term, true));
                self.todo.extend(operands.iter().rev().map(|&operand| (operand, false)));
            }
        }
        Ok(None)
    }

    pub fn operand(&mut self) -> T {
        self.values.pop().expect("an operand comes before its operator")
    }

    /// `tidy` makes a value small, if it is to be remembered.
    pub fn give(&mut self, term: Cell, mut value: T, tidy: impl FnOnce(&mut T)) {
        if self.steps > FORGETFUL_STEPS && term.is_node() && self.met.insert(term, None).is_some() {
            tidy(&mut value);
            self.met.insert(term, Some(value.clone()));
        }
        self.values.push(value);
    }
}
