//! Lists of clauses, kept end to end in one pool.
//!
//! Invariant: the pool only grows, so a choice point's [`Candidates`] stay good whatever happens to
//! the program.

use rustc_hash::FxHashMap;

use crate::program::ClauseId;

/// A run of clauses in the pool, in program order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Candidates {
    start: u32,
    end: u32,
}

impl Candidates {
    #[inline(always)]
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Default)]
pub struct Pool {
    clauses: Vec<ClauseId>,
    /// The runs that were picked out by other means than an index.
    picked: FxHashMap<Box<[ClauseId]>, Candidates>,
}

impl Pool {
    pub fn add(&mut self, clauses: impl IntoIterator<Item = ClauseId>) -> Candidates {
        let start = self.clauses.len() as u32;
        self.clauses.extend(clauses);
        Candidates { start, end: self.clauses.len() as u32 }
    }

    #[inline(always)]
    pub fn skip_until(&self, run: &mut Candidates, is_wanted: impl Fn(ClauseId) -> bool) {
        let skipped = self.get(*run).iter().position(|&id| is_wanted(id));
        run.start += skipped.map_or(run.len(), |count| count as u32);
    }

    #[inline(always)]
    pub fn get(&self, run: Candidates) -> &[ClauseId] {
        &self.clauses[run.start as usize..run.end as usize]
    }

    /// A run without the unwanted clauses at its two ends.
    #[inline]
    pub fn trim(&self, mut run: Candidates, is_wanted: impl Fn(ClauseId) -> bool) -> Candidates {
        self.skip_until(&mut run, &is_wanted);
        while run.len() > 1 && !is_wanted(self.clauses[run.end as usize - 1]) {
            run.end -= 1;
        }
        run
    }

    /// The clauses of two runs, in program order.
    pub fn join(&mut self, first: Candidates, second: Candidates) -> Candidates {
        if second.is_empty() {
            return first;
        }
        let mut ids = [self.get(first), self.get(second)].concat();
        ids.sort();
        self.add(ids)
    }

    /// A run of just these clauses, unless too many have been asked for: none is ever freed.
    pub fn pick(&mut self, clauses: &[ClauseId]) -> Option<Candidates> {
        const MOST: usize = 1 << 16;
        self.picked.get(clauses).copied().or_else(|| {
            (self.picked.len() < MOST).then(|| {
                let run = self.add(clauses.iter().copied());
                self.picked.insert(clauses.into(), run);
                run
            })
        })
    }

    #[inline(always)]
    pub fn take_first(&self, run: &mut Candidates) -> ClauseId {
        run.start += 1;
        self.clauses[run.start as usize - 1]
    }
}
