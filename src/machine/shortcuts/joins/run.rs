//! Running a join: from a table's solutions or from facts, a batch at a time, to its sink.

use rustc_hash::FxHashMap;

use super::batch::{Batch, LARGEST, TUPLES_A_UNIT, at_least};
use super::matches::Memo;
use super::plan::{Plan, Planner, Rests, Sink, rest_at};
use super::rests::Arguments;
use crate::machine::code::{Pc, SOLUTION, frame_site};
use crate::machine::{Machine, Next};
use crate::program::{Candidates, PredId};
use crate::tabling::TableId;
use crate::term::{Cell, Record};

/// Fewer tuples do not repay a plan. Set on `same_generation` with narrow layers.
const FEWEST: u32 = 4;
/// The most tuples that a batch starts with. Set on `tc_left`.
const MOST: u32 = 1 << 9;
/// So many results at once make it worth packing their table.
const BULK: usize = 32;
/// A site whose join has been dropped for a single tuple sits out so many chances.
const SUSPENSION: u32 = 32;

/// What joins have found out, and their buffers.
#[derive(Default)]
pub struct Joins {
    rests: Rests,
    memo: Memo,
    paces: FxHashMap<Pc, Pace>,
    plan: Plan,
    batch: Batch,
    packed: Vec<u32>,
}

/// How the batches at a site have fared.
#[derive(Clone, Copy)]
struct Pace {
    size: u32,
    suspension: u32,
}

impl Joins {
    /// Forgets the facts that were looked up, since their keys may be about to be freed.
    pub fn forget_values(&mut self) {
        self.memo = Memo::default();
    }
}

/// The tuples that a join has yet to take.
#[derive(Clone, Copy)]
enum Source {
    Solutions { table: TableId, next: u32, end: u32 },
    Facts(Candidates),
}

impl Source {
    fn len(self) -> u32 {
        match self {
            Source::Solutions { next, end, .. } => end - next,
            Source::Facts(facts) => facts.len(),
        }
    }
}

impl Machine {
    /// Takes a table's solutions from `next` on into the call saved in `frame`, until it is time to
    /// look at the clock. Returns how far it got.
    pub(in crate::machine) fn join_solutions(
        &mut self,
        table: TableId,
        next: u32,
        end: u32,
        frame: Cell,
    ) -> u32 {
        if self.unite(table, next..end, frame) {
            return end;
        }
        let mut source = Source::Solutions { table, next, end };
        if source.len() >= FEWEST
            && let Some((&continuation, args)) =
                self.terms.node(self.terms.deref(frame)).1.split_last()
            && self.is_plain_table(table)
        {
            self.join(&mut source, &Arguments::from_slice(args), continuation);
        }
        end - source.len()
    }

    /// Makes a table's call in the registers, whose candidates are ground facts, and says whether
    /// it could. The machine is then to backtrack.
    #[inline(always)]
    pub(in crate::machine) fn join_facts(&mut self, pred: PredId, facts: Candidates) -> bool {
        facts.len() >= FEWEST && self.join_many_facts(pred, facts)
    }

    #[inline(never)]
    fn join_many_facts(&mut self, pred: PredId, facts: Candidates) -> bool {
        let (args, mut source) =
            (Arguments::from_slice(self.arguments(pred)), Source::Facts(facts));
        self.join(&mut source, &args, self.continuation);
        if let Source::Facts(left) = source
            && (1..facts.len()).contains(&left.len())
        {
            let redo = move |m: &mut Machine, args: &[Cell]| {
                m.registers[..args.len()].copy_from_slice(args);
                let is_joined = m.join_facts(pred, left);
                Ok(if is_joined { Next::Fail } else { m.try_clauses(pred, left, None) })
            };
            self.push_redo(&args, Box::new(redo));
        }
        source.len() < facts.len()
    }

    /// Takes as many tuples off `source` as it can before the next tick, as values for `args`.
    fn join(&mut self, source: &mut Source, args: &[Cell], continuation: Cell) {
        // A moded table takes no batches, so a plan for its clause would only be thrown away.
        let is_moded = self.worker.owner.is_some_and(|it| self.tabling.tables[it].is_moded);
        if is_moded || !self.is_plain_derivation() {
            return;
        }
        let site = frame_site(self.terms.header(self.terms.deref(continuation)));
        let mut joins = self.learnt.joins.take().unwrap_or_default();
        if site == SOLUTION || rest_at(self, &mut joins.rests, site).is_some() {
            let Joins { rests, memo, paces, plan, .. } = &mut *joins;
            let pace = paces.entry(site).or_insert(Pace { size: MOST, suspension: 0 });
            pace.suspension = pace.suspension.saturating_sub(1);
            memo.trim(&self.program);
            let mut planner = Planner { machine: self, plan, memo };
            if pace.suspension == 0
                && let Some(sink) = planner.join(rests, args, continuation)
            {
                self.take_batches(&mut joins, site, source, args.len(), sink);
            }
        }
        self.learnt.joins = Some(joins);
    }

    fn take_batches(
        &mut self,
        Joins { memo, paces, plan, batch, packed, .. }: &mut Joins,
        site: Pc,
        source: &mut Source,
        width: usize,
        sink: Sink,
    ) {
        let Some(pace) = paces.get_mut(&site) else { return };
        while let Some(time) = self.budget.next_tick().checked_sub(self.terms.work)
            && source.len() > 0
            && self.steps_left() > 0
        {
            let allowed = (time * TUPLES_A_UNIT).clamp(1, pace.size.into()) as u32;
            let (count, mut left) = (source.len().min(allowed), *source);
            match &mut left {
                Source::Solutions { table, next, .. } => {
                    batch.load_solutions(
                        plan,
                        &self.tabling.tables[*table].solutions,
                        *next,
                        count,
                    );
                    *next += batch.len as u32;
                }
                Source::Facts(facts) => {
                    batch.load_facts(plan, (&self.program, &self.terms), (facts, width), count)
                }
            }
            let taken = batch.len as u32;
            let outcome = batch.run(plan, memo, &mut self.program, &mut self.terms);
            self.terms.work += (batch.peak as u64).div_ceil(TUPLES_A_UNIT);
            if taken == 0 || outcome.is_none() {
                if taken <= 1 {
                    pace.suspension = SUSPENSION;
                    return;
                }
                pace.size = taken.div_ceil(4);
                continue;
            } else if batch.peak < LARGEST / 4 {
                pace.size = MOST.min(2 * pace.size);
            }
            *source = left;
            self.budget.add_steps(taken.into());
            self.hand_on(batch, &plan.results, packed, sink);
        }
    }

    fn hand_on(&mut self, batch: &Batch, results: &[Cell], packed: &mut Vec<u32>, sink: Sink) {
        match sink {
            Sink::Count(bag) => self.count_in_bag(bag, batch.len),
            Sink::Bag(bag) => {
                let values = batch.values(&results[0]);
                let records = (0..batch.len).map(|tuple| Record::constant(values.at(tuple)));
                if let Some(bag) = self.bag(bag) {
                    bag.extend(records);
                }
            }
            Sink::Table(owner) => {
                let solutions = &mut self.tabling.tables[owner].solutions;
                let is_bulk = batch.len >= BULK || solutions.packed().is_some();
                let tuples = is_bulk.then(|| pack(batch, results, packed)).flatten();
                let new =
                    tuples.and_then(|tuples| solutions.add_packed(|it| it.insert_all(tuples)));
                let new = new.unwrap_or_else(|| {
                    let row = &mut Arguments::from_slice(results)[..];
                    let is_new = |&tuple: &usize| {
                        batch.fill(row, results, tuple);
                        solutions.insert(row).is_some()
                    };
                    (0..batch.len).filter(is_new).count()
                });
                self.stats.blocked += (batch.len - new) as u64;
                if new > 0 {
                    self.pass_on(owner, new);
                }
            }
        }
    }
}

/// The results as packed tuples, if each of their values fits.
fn pack<'a>(batch: &Batch, results: &[Cell], buffer: &'a mut Vec<u32>) -> Option<&'a mut [u32]> {
    let tuples = at_least(buffer, batch.len * results.len());
    for (place, result) in results.iter().enumerate() {
        let values = batch.values(result);
        for (number, tuple) in tuples.chunks_exact_mut(results.len()).enumerate() {
            tuple[place] = values.at(number).narrow()?;
        }
    }
    Some(tuples)
}
