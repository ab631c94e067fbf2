//! Between the two main forms: storing working terms, and loading stored ones.
//!
//! To **store** `p(Y, f(X, Y), g(a))` is to number its variables from left to right, and to intern
//! its nodes from the leaves up. That gives `p(0, f(1, 0), g(a))`, as it would for any variant. To
//! **load** it is to copy it back with new variables. `g(a)` is ground, so the copy just points at it.
//!
//! Storing needs no table of what it has seen, since it leaves notes in the heap itself:
//!
//! | In place of | It writes | Until |
//! |---|---|---|
//! | A variable | Its number | The end of the operation |
//! | A functor, while its arguments are stored | `IN_PROGRESS` | They are done |
//! | The functor of a node with variables | The stored node | The end of the operation |
//! | The functor of a ground node | The stored node | Backtracking |
//!
//! So a part that occurs twice is stored once, and a cycle is noticed on its first turn.

use rustc_hash::FxHashMap;

use super::{Cell, Cyclic, Functor, Tag, Terms};

/// A working node whose arguments are being stored.
#[derive(Clone)]
pub(super) struct OpenNode {
    address: usize,
    functor: Functor,
    /// Where its stored arguments begin on the stack of results.
    first: usize,
}

/// Stands in for the functor of an [`OpenNode`]. To meet it is to have gone round a cycle.
const IN_PROGRESS: Cell = Cell::NIL;

/// Above this size a stored term may be a small graph, so loading keeps its sharing.
const SHARED_SIZE: usize = 1 << 10;

/// In the bindings of a stored term's variables: not met yet.
const UNSEEN: Cell = Cell::new(Tag::Fresh, 0);

impl Terms {
    /// The stored form of `term`.
    pub fn store(&mut self, term: Cell) -> Result<Cell, Cyclic> {
        let mut stored = [term];
        self.store_all(&mut stored, &mut Vec::new())?;
        Ok(stored[0])
    }

    /// Replaces each of `terms` by its stored form, numbering variables across them all.
    /// `vars[n]` becomes the working variable that got number `n`.
    #[inline(always)]
    pub fn store_all(&mut self, terms: &mut [Cell], vars: &mut Vec<Cell>) -> Result<(), Cyclic> {
        if self.store_flat(terms, vars) { Ok(()) } else { self.store_nested(terms, vars) }
    }

    /// Most keys and solutions are a few constants and variables, which take no marking. If
    /// these are not, they are left as they were.
    #[inline(always)]
    fn store_flat(&self, terms: &mut [Cell], vars: &mut Vec<Cell>) -> bool {
        const FEW: usize = 8;
        vars.clear();
        if terms.len() > FEW {
            return false;
        }
        for place in 0..terms.len() {
            let term = self.deref(terms[place]);
            if term.is(Tag::Struct) {
                for done in terms[..place].iter_mut().filter(|done| done.is(Tag::Var)) {
                    *done = vars.get(done.address()).copied().unwrap_or(*done);
                }
                vars.clear();
                return false;
            }
            terms[place] = if term.is_ref() { number_among(vars, term) } else { term };
        }
        true
    }

    fn store_nested(&mut self, terms: &mut [Cell], vars: &mut Vec<Cell>) -> Result<(), Cyclic> {
        let mut result = Ok(());
        for term in terms {
            *term = self.number(*term, vars);
            if term.is(Tag::Struct) {
                match self.store_node(*term, vars) {
                    Ok(stored) => *term = stored,
                    Err(cyclic) => {
                        result = Err(cyclic);
                        break;
                    }
                }
            }
        }
        self.give_back();
        result
    }

    /// Dereferences `term`, and gives it the next number if it is an unbound variable.
    #[inline(always)]
    fn number(&mut self, term: Cell, vars: &mut Vec<Cell>) -> Cell {
        let term = self.deref(term);
        if !term.is_ref() {
            return term;
        }
        let numbered = Cell::new(Tag::Var, vars.len());
        vars.push(term);
        self.borrow_cell(term.address(), numbered);
        numbered
    }

    /// Stores a working node, depth first. `scratch.nodes` is the path from the root to the node in
    /// hand, and `scratch.cells` holds the stored arguments of the nodes on that path.
    fn store_node(&mut self, root: Cell, vars: &mut Vec<Cell>) -> Result<Cell, Cyclic> {
        let mut next = root;
        loop {
            // `next` is either a working node to go down into, or a stored one to hand to its
            // parent.
            if next.is(Tag::Struct) {
                let address = next.address();
                next = self.heap[address];
                if next == IN_PROGRESS {
                    return Err(self.abandon_nodes());
                } else if next.is(Tag::Functor) {
                    let (functor, first) = (Functor::from_cell(next), self.scratch.cells.len());
                    self.scratch.nodes.push(OpenNode { address, functor, first });
                    self.heap[address] = IN_PROGRESS;
                }
            }
            // It is stored: either it has just been finished, or an earlier visit left it here.
            if !next.is(Tag::Functor) {
                if self.scratch.nodes.is_empty() {
                    return Ok(next);
                }
                self.scratch.cells.push(next);
            }
            next = self.store_arguments(vars);
        }
    }

    /// Goes on with the innermost open node. Returns an argument that is itself a working
    /// node, or the finished node.
    #[inline(always)]
    fn store_arguments(&mut self, vars: &mut Vec<Cell>) -> Cell {
        let OpenNode { address, functor, first } = self.scratch.nodes[self.scratch.nodes.len() - 1];
        for index in self.scratch.cells.len() - first..functor.arity() {
            let arg = self.number(self.heap[address + 1 + index], vars);
            if arg.is(Tag::Struct) {
                return arg;
            }
            self.scratch.cells.push(arg);
        }
        let stored = self.store.intern(functor, &self.scratch.cells[first..]);
        self.scratch.cells.truncate(first);
        self.scratch.nodes.pop();
        self.work += functor.arity() as u64;

        // Leave the result in place of the functor. For a ground node it stays until
        // backtracking, so a loop over a list built at run time interns the list only once.
        self.heap[address] = functor.cell();
        if stored.is(Tag::Ground) {
            self.heap.assign(address, stored);
        } else {
            self.borrow_cell(address, stored);
        }
        stored
    }

    #[cold]
    fn abandon_nodes(&mut self) -> Cyclic {
        for node in self.scratch.nodes.drain(..) {
            self.heap[node.address] = node.functor.cell();
        }
        self.scratch.cells.clear();
        Cyclic
    }

    /// A working copy of a stored term. `bindings[n]` is the value of variable `n`;
    /// those not yet there are added as new variables.
    #[inline]
    pub fn load(&mut self, stored: Cell, bindings: &mut Vec<Cell>) -> Cell {
        if stored.is(Tag::Open) {
            self.load_node(stored, bindings)
        } else if stored.is(Tag::Var) {
            let binding = binding(bindings, stored);
            if *binding == UNSEEN {
                *binding = self.heap.new_var();
            }
            *binding
        } else {
            stored
        }
    }

    /// Copies a stored term from the root down. A **hole** is an argument of the copy that still
    /// holds a stored node with variables, and must be replaced by a copy of that.
    fn load_node(&mut self, root: Cell, bindings: &mut Vec<Cell>) -> Cell {
        let start = self.heap.len();
        let mut copies = (self.store.size(root) > SHARED_SIZE).then(FxHashMap::default);
        let copy = self.load_layer(root, bindings);
        while let Some((hole, node)) = self.scratch.holes.pop() {
            self.heap[hole] = match &mut copies {
                Some(copies) => {
                    *copies.entry(node).or_insert_with(|| self.load_layer(node, bindings))
                }
                None => self.load_layer(node, bindings),
            };
        }
        self.work += (self.heap.len() - start) as u64;
        copy
    }

    /// Copies one node, and leaves holes for its open arguments.
    #[inline(always)]
    fn load_layer(&mut self, node: Cell, bindings: &mut Vec<Cell>) -> Cell {
        let cells = self.store.cells_from(node);
        let functor = Functor::from_cell(cells[0]);
        let copy = self.heap.new_node(functor, &cells[1..=functor.arity()]);
        let first = copy.address() + 1;
        for (arg, address) in self.heap.cells[first..].iter_mut().zip(first..) {
            if *arg == Cell::new(Tag::Var, bindings.len()) {
                // Variables are numbered in order, so most of a wide category's come this way.
                *arg = Cell::new(Tag::Ref, address);
                bindings.push(*arg);
            } else if arg.is(Tag::Var) {
                let binding = binding(bindings, *arg);
                if *binding == UNSEEN {
                    *binding = Cell::new(Tag::Ref, address);
                }
                *arg = *binding;
            } else if arg.is(Tag::Open) {
                self.scratch.holes.push((address, *arg));
            }
        }
        copy
    }

    /// Unifies a working term with a stored one, copying only what gets bound to a variable.
    /// `bindings` is as for [`Terms::load`].
    #[inline(always)]
    pub fn unify_stored(&mut self, term: Cell, stored: Cell, bindings: &mut Vec<Cell>) -> bool {
        if stored.is_open() {
            self.unify_open(term, stored, bindings)
        } else {
            self.unify(term, stored)
        }
    }

    fn unify_open(&mut self, term: Cell, stored: Cell, bindings: &mut Vec<Cell>) -> bool {
        if stored.is(Tag::Var) {
            let binding = binding(bindings, stored);
            if *binding == UNSEEN {
                *binding = term;
                return true;
            }
            return self.unify(term, *binding);
        }
        // Only small terms are matched in place, which bounds the depth of this recursion.
        const MATCHED_IN_PLACE: usize = 256;
        let term = self.deref(term);
        if term.is_ref() || self.store.size(stored) > MATCHED_IN_PLACE {
            let copy = self.load_node(stored, bindings);
            return self.unify(term, copy);
        }
        let functor = self.header(stored);
        term.is_node()
            && self.header(term) == functor
            && (1..=functor.arity()).all(|index| {
                let (arg, pattern) =
                    (self.cells_from(term)[index], self.store.cells_from(stored)[index]);
                self.unify_stored(arg, pattern, bindings)
            })
    }
}

/// The numbered form of a working variable, which is added to `vars` unless it is there.
#[inline(always)]
fn number_among(vars: &mut Vec<Cell>, var: Cell) -> Cell {
    let number = vars.iter().position(|&known| known == var).unwrap_or(vars.len());
    if number == vars.len() {
        vars.push(var);
    }
    Cell::new(Tag::Var, number)
}

#[inline(always)]
fn binding(bindings: &mut Vec<Cell>, var: Cell) -> &mut Cell {
    while bindings.len() <= var.address() {
        bindings.push(UNSEEN);
    }
    &mut bindings[var.address()]
}
