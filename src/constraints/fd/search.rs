//! Choosing a variable to label, and the short searches that the solver makes for itself.

use super::domain::Domain;
use super::fixpoint::try_out;
use super::int::Int;
use super::variable::Var;
use crate::term::{Atom, Cell, Terms};

/// The options of `labeling/2` that choose a variable. Of equals, each takes the leftmost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Leftmost,
    /// The smallest domain.
    FirstFail,
    /// The smallest domain, and then the most constraints.
    MostConstrained,
    /// The least lower bound.
    Min,
    /// The greatest upper bound.
    Max,
}

impl Selection {
    /// In the order in which `library/clpfd/labeling.pl` numbers them.
    pub const ALL: [Selection; 5] = {
        use Selection::*;
        [Leftmost, FirstFail, MostConstrained, Min, Max]
    };

    /// The variable to label next, and the list from its first unbound variable on.
    pub fn choose(self, terms: &Terms, list: Cell) -> Option<(Var, Cell)> {
        let heap = &terms.heap;
        let cell = |list: Cell| Some((list, terms.args_of::<2>(list, Atom::CONS)?));
        let cells = std::iter::successors(cell(list), |&(_, [_, rest])| cell(rest));
        let mut open =
            cells.filter_map(|(list, [it, _])| Some((Var::of(heap, terms.deref(it))?, list)));
        let (first, rest) = open.next()?;
        let vars = [first].into_iter().chain(open.map(|(var, _)| var));
        let best = match self {
            Selection::Leftmost => None,
            Selection::FirstFail => smallest(terms, vars),
            Selection::MostConstrained => {
                vars.min_by_key(|var| (var.size(terms), std::cmp::Reverse(var.degree(heap))))
            }
            Selection::Min => vars.min_by_key(|var| var.bounds(terms).0),
            Selection::Max => vars.min_by_key(|var| -&var.bounds(terms).1),
        };
        Some((best.unwrap_or(first), rest))
    }
}

fn smallest(terms: &Terms, vars: impl Iterator<Item = Var>) -> Option<Var> {
    let (mut best, mut least) = (None, Int::Sup);
    for var in vars {
        let size = var.size(terms);
        if size == Int::Small(2) {
            return Some(var);
        } else if size < least {
            (best, least) = (Some(var), size);
        }
    }
    best
}

/// A search that binds nothing in the end, and gives up if it takes long: its methods then return
/// `None`. It knows variables by their terms, since propagation may unify two of them.
pub struct Probe {
    tries_left: usize,
    deadline: u64,
}

impl Probe {
    /// It recurses on the variables, so it takes on only so many.
    const MOST_VARIABLES: usize = 64;
    const MOST_TRIES: usize = 1 << 11;
    const MOST_WORK: u64 = 1 << 19;

    pub fn new(terms: &Terms) -> Probe {
        Probe { tries_left: Probe::MOST_TRIES, deadline: terms.work + Probe::MOST_WORK }
    }

    /// Whether some values of `variables` satisfy their constraints.
    pub fn has_solution(&mut self, terms: &mut Terms, variables: &[Cell]) -> Option<bool> {
        let open = variables.iter().filter_map(|&it| Var::of(&terms.heap, terms.deref(it)));
        let Some(var) = open.min_by_key(|var| var.size(terms)) else { return Some(true) };
        let (term, domain) = (var.term(&terms.heap), var.domain(terms));
        let is_finite = var.is_finite(&terms.heap);
        // Of an infinite domain only one value is tried, and if that fails nothing is known.
        let (min, max) = domain.bounds();
        let sample = [min, max, super::int::ZERO].into_iter().find(Int::is_finite)?;
        let domain = if is_finite { domain } else { Domain::only(sample) };
        for value in domain.values() {
            let rest = |probe: &mut Probe, terms: &mut Terms| probe.has_solution(terms, variables);
            if self.suppose(terms, variables.len(), term, &value, rest)? == Some(true) {
                return Some(true);
            }
        }
        is_finite.then_some(false)
    }

    /// Calls `visit` with each way of giving values to `keys` that propagation does not refute, in
    /// rising order.
    pub fn for_each(
        &mut self,
        terms: &mut Terms,
        keys: &[Cell],
        visit: &mut dyn FnMut(&mut Probe, &mut Terms) -> Option<()>,
    ) -> Option<()> {
        let open = keys.iter().find_map(|&key| Var::of(&terms.heap, terms.deref(key)));
        let Some(var) = open else { return visit(self, terms) };
        let term = var.is_finite(&terms.heap).then(|| var.term(&terms.heap))?;
        for value in var.domain(terms).values() {
            self.suppose(terms, keys.len(), term, &value, |it, terms| {
                it.for_each(terms, keys, visit)
            })?;
        }
        Some(())
    }

    /// What `then` finds while `term` has `value`, or `Some(None)` if it cannot have it.
    fn suppose<T>(
        &mut self,
        terms: &mut Terms,
        variables: usize,
        term: Cell,
        value: &Int,
        then: impl FnOnce(&mut Probe, &mut Terms) -> Option<T>,
    ) -> Option<Option<T>> {
        self.tries_left = self.tries_left.checked_sub(1)?;
        if variables > Probe::MOST_VARIABLES || terms.work > self.deadline {
            return None;
        }
        terms.tentatively(|terms| {
            let is_consistent = try_out(terms, |net| {
                net.variable(term).and_then(|it| net.within(it, value, value))
            })?;
            if is_consistent { then(self, terms).map(Some) } else { Some(None) }
        })
    }
}
