//! Unification and subsumption of working terms.
//!
//! Pairs of subterms wait on a stack, so depth is no danger. Without the occurs check, `X = f(X)`
//! makes a cyclic term. Two such terms still unify in finite time: a long unification remembers the
//! pairs of nodes that it has met, and takes a pair that comes round again to be unified already.

use rustc_hash::FxHashSet;

use super::{Cell, Tag, Terms};

/// After this many nodes a walk starts to remember where it has been. A cyclic term or a
/// heavily shared one then costs its size as a graph, and ordinary terms pay nothing.
pub(super) const FORGETFUL_STEPS: usize = 1 << 12;

impl Terms {
    /// Unifies two terms. After a failure, the caller undoes the bindings made so far.
    #[inline(always)]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        self.unify_leaves(a, b).unwrap_or_else(|| self.unify_nodes(a, b))
    }

    /// The outcome for two dereferenced terms, unless it depends on their arguments.
    #[inline(always)]
    fn unify_leaves(&mut self, a: Cell, b: Cell) -> Option<bool> {
        if a == b {
            Some(true)
        } else if a.is_ref() {
            Some(if b.is_ref() { self.alias(a, b) } else { self.bind(a, b) })
        } else if b.is_ref() {
            Some(self.bind(b, a))
        } else if a.is(Tag::Struct) && b.is_node() || b.is(Tag::Struct) && a.is_node() {
            None
        } else {
            // This covers two stored nodes, which are equal only if they are one.
            Some(false)
        }
    }

    /// Binds an unbound variable to a dereferenced value, unless the occurs check forbids it.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) -> bool {
        if self.occurs_check && value.is(Tag::Struct) && self.occurs(var, value) {
            return false;
        }
        self.heap.bind(var, value);
        true
    }

    /// Makes two unbound variables one. A plain variable is bound rather than a watched one, so
    /// that no sleeping literal is woken for nothing. Otherwise the younger is bound to the older,
    /// since a young cell often needs no entry on the trail.
    #[inline(always)]
    fn alias(&mut self, a: Cell, b: Cell) -> bool {
        let rank = |var: Cell| (var.is(Tag::Ref), var.address());
        if rank(a) > rank(b) {
            self.heap.bind(a, b)
        } else {
            self.heap.bind(b, a)
        }
        true
    }

    fn unify_nodes(&mut self, a: Cell, b: Cell) -> bool {
        let holds =
            self.unify_layer(a, b) && (self.scratch.pairs.is_empty() || self.unify_waiting());
        self.scratch.pairs.clear();
        holds
    }

    /// Unifies the pairs of nodes that have been left for later.
    #[inline(never)]
    fn unify_waiting(&mut self) -> bool {
        let (mut seen, mut steps) = (None::<FxHashSet<_>>, 0);
        while let Some((a, b)) = self.scratch.pairs.pop() {
            steps += 1;
            let is_new = steps < FORGETFUL_STEPS || seen.get_or_insert_default().insert((a, b));
            if is_new && !self.unify_layer(a, b) {
                return false;
            }
        }
        self.work += steps as u64;
        true
    }

    /// Unifies the functors and the leaves of two nodes, and leaves the other pairs for later.
    #[inline(always)]
    fn unify_layer(&mut self, a: Cell, b: Cell) -> bool {
        let functor = self.header(a);
        if functor != self.header(b) {
            return false;
        }
        self.add_effort(functor.arity());
        for index in 0..functor.arity() {
            let (x, y) = (self.follow(self.child(a, index)), self.follow(self.child(b, index)));
            if x.is(Tag::Struct) && y.is_node() || y.is(Tag::Struct) && x.is_node() {
                let (x, y) = (self.deref(x), self.deref(y));
                match self.unify_leaves(x, y) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => self.scratch.pairs.push((x, y)),
                }
            } else if self.unify_leaves(x, y) == Some(false) {
                return false;
            }
        }
        true
    }

    /// Runs `test`, then undoes whatever it bound or built.
    pub fn tentatively<T>(&mut self, test: impl FnOnce(&mut Terms) -> T) -> T {
        let (boundary, woken) = (self.heap.boundary, self.heap.woken.clone());
        let snapshot = self.heap.snapshot();
        let result = test(self);
        self.heap.restore(snapshot);
        self.heap.boundary = boundary;
        self.heap.woken.extend(woken);
        result
    }

    /// The bindings, as variable and value, that would unify two terms. Binds nothing.
    pub fn unifier(&mut self, a: Cell, b: Cell) -> Option<Vec<(Cell, Cell)>> {
        self.tentatively(|terms| {
            let start = terms.heap.trail.len();
            terms.unify(a, b).then(|| {
                let bound = &terms.heap.trail[start..];
                bound.iter().map(|&(address, var)| (var, terms.heap[address])).collect()
            })
        })
    }

    /// Whether `specific` is an instance of `general`. Binds nothing.
    ///
    /// That is so if they unify and leave the variables of `specific` unbound and distinct. So
    /// `f(X, Y)` subsumes `f(Z, Z)`, but `f(Z, Z)` would have to make `X` and `Y` one.
    pub fn subsumes(&mut self, general: Cell, specific: Cell) -> bool {
        let vars = self.variables(specific);
        self.tentatively(|terms| {
            let mut seen = FxHashSet::default();
            terms.unify(general, specific)
                && vars.iter().map(|&var| terms.deref(var)).all(|v| v.is_ref() && seen.insert(v))
        })
    }
}
