//! Snapshots: a dynamic predicate that has stopped changing is called as a static one.
//!
//! Many programs declare their facts dynamic, or assert them once, and from then on only read
//! them. A snapshot is a hidden static predicate with the same clauses, so it is compiled, indexed
//! and joined like any other. The next change drops it. A call that has begun keeps its clauses,
//! which is the logical update view.
//!
//! Static clauses are never freed. So each snapshot must be earned by twice as many reads as the
//! one before, and a predicate that keeps changing has few.

use super::{Clause, ClauseId, Definition, PredId, Program};
use crate::term::Terms;

impl Program {
    /// The snapshot of a dynamic predicate, if it has one that is up to date.
    #[inline]
    pub fn snapshot(&self, pred: PredId) -> Option<PredId> {
        let Definition::Dynamic(database) = &self[pred].definition else { return None };
        database.snapshots.current
    }

    /// Notes that a call has tried a clause of a dynamic predicate, and takes a snapshot if that
    /// has now been earned.
    pub fn earn_snapshot(&mut self, terms: &mut Terms, pred: PredId) {
        const LEAST_READS: u64 = 256;
        let Some(database) = self.database(pred) else { return };
        let price = LEAST_READS + database.len() as u64;
        let snapshots = &mut database.snapshots;
        snapshots.reads += 1;
        if snapshots.current.is_none() && snapshots.reads >> snapshots.taken >= price {
            snapshots.taken += 1;
            let snapshot = self.take_snapshot(terms, pred);
            self.database(pred).into_iter().for_each(|it| it.snapshots.current = snapshot);
        }
    }

    /// There is none if a clause is cyclic, since it cannot then be stored.
    #[cold]
    fn take_snapshot(&mut self, terms: &mut Terms, pred: PredId) -> Option<PredId> {
        let store = |clause: &super::database::DynamicClause| {
            terms.tentatively(|terms| {
                let copy = terms.recall(&clause.record);
                let mut parts = [terms.arg(copy, 0), terms.arg(copy, 1)];
                terms.store_all(&mut parts, &mut Vec::new()).ok()?;
                Some(Clause { head: parts[0], body: parts[1], module: clause.module, origin: None })
            })
        };
        let clauses: Vec<Clause> =
            self.database(pred)?.clauses().map(store).collect::<Option<_>>()?;
        let first = self.clauses.len() as u32;
        self.clauses.extend(clauses);
        let snapshot = self.create_unnamed(terms.symbols.intern("$snapshots"), self[pred].functor);
        let ids = (first..self.clauses.len() as u32).map(ClauseId);
        self[snapshot].definition = Definition::Static(ids.collect());
        self.holds_young_terms = true;
        Some(snapshot)
    }
}
