//! Finding the places where the heads of some clauses differ.
//!
//! The search goes down from the arguments for as long as the heads agree. For `p(f(a, X), Y)` and
//! `p(f(b, c), Y)`, it finds the two places inside `f`. It need not look below a place where they
//! differ: a call that is bound there is switched on it, and what is left is surveyed afresh.

use std::collections::VecDeque;

use super::probe::{Part, Probe};
use crate::program::{Clause, ClauseId};
use crate::term::{Cell, Functor, Tag, Terms};

/// So few clauses are quicker to try than to look up in a hash table.
pub const SEVERAL: usize = 8;
/// The most places inside arguments that are looked at, and the most that are kept.
const MOST_SURVEYED: usize = 48;
const MOST_INNER: usize = 4;

/// The heads of a program's static clauses.
#[derive(Clone, Copy)]
pub struct Heads<'a> {
    pub terms: &'a Terms,
    pub clauses: &'a [Clause],
}

impl<'a> Heads<'a> {
    #[inline(always)]
    pub fn args(self, id: ClauseId) -> &'a [Cell] {
        self.terms.peek().args(self.clauses[id.0 as usize].head)
    }

    #[inline]
    pub fn key(self, id: ClauseId, probe: Probe) -> Option<Cell> {
        probe.key(self.terms.peek(), self.args(id))
    }

    /// The probes that tell some of `ids` apart, the most telling first. Those that are `used`
    /// have been switched on already.
    pub fn survey(self, ids: &[ClauseId], used: &[Probe]) -> Vec<Probe> {
        let arity = ids.first().map_or(0, |&id| self.args(id).len());
        let wholes = (0..arity).map(|arg| Probe::new(arg, Part::Stored));
        let mut found: Vec<Probe> =
            wholes.filter(|probe| !used.contains(probe) && self.are_worth(ids, *probe)).collect();
        let mut places: VecDeque<_> = (0..arity).map(|it| Probe::new(it, Part::Functor)).collect();
        for _ in 0..arity + MOST_SURVEYED {
            let Some(probe) = places.pop_front() else { break };
            let mut keys = ids.iter().map(|&id| self.key(id, probe));
            let Some(first) = keys.clone().flatten().next() else { continue };
            if !used.contains(&probe) && keys.any(|key| key != Some(first)) {
                found.push(probe);
            } else if first.is(Tag::Functor) {
                let arity = Functor::from_cell(first).arity();
                places.extend((0..arity).map_while(|arg| probe.inside(arg)));
            }
        }
        found.sort_by_cached_key(|&probe| self.confusion(ids, probe));
        let mut inner = 0;
        found.retain(|probe| {
            inner += usize::from(probe.is_inner());
            !probe.is_inner() || inner <= MOST_INNER
        });
        found
    }

    /// Whether these are many facts, with different ground compounds as the probe's argument.
    fn are_worth(self, ids: &[ClauseId], whole: Probe) -> bool {
        let mut compounds =
            ids.iter().filter_map(|&id| self.key(id, whole)).filter(|key| key.is_node());
        ids.len() > SEVERAL
            && ids.iter().all(|id| self.clauses[id.0 as usize].is_fact())
            && compounds.next().is_some_and(|first| compounds.any(|other| other != first))
    }

    /// How many pairs, in a sample of the clauses, a probe fails to tell apart.
    fn confusion(self, ids: &[ClauseId], probe: Probe) -> usize {
        const SAMPLE: usize = 32;
        let sample = ids.iter().step_by(ids.len().div_ceil(SAMPLE));
        let mut keys: Vec<_> = sample.map(|&id| self.key(id, probe)).collect();
        keys.sort_unstable();
        let pairs = |group: &[Option<Cell>]| match group[0] {
            Some(_) => group.len() * group.len(),
            None => group.len() * (2 * keys.len() - group.len()),
        };
        keys.chunk_by(|a, b| a == b).map(pairs).sum()
    }
}
