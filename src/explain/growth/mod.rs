//! What was growing when a run hit a limit.
//!
//! It is worked out at that moment, from the tables, the continuation and the sleepers as they
//! stand. Only untabled calls leave no trace, so the clock's ticks take a few **samples** of them,
//! ever further apart.
//!
//! Invariants:
//! - Every walk here has a bound, and every term is shown as a sketch.
//! - Only a predicate that the user wrote is blamed, since no directive reaches any other.

mod advice;
mod chart;
mod recursion;
mod report;
mod trends;

pub use chart::note_growth_in_chart;
use rustc_hash::FxHashMap;

use crate::machine::code::frame_site;
use crate::machine::worker::Root;
use crate::machine::{Machine, Stop};
use crate::program::{Clause, Definition, Origin, PredId};
use crate::syntax::Diagnostic;
use crate::tabling::{Source, TableId, Tables};
use crate::term::{Atom, Cell, Record};

/// The most tables, frames or sleepers that are looked at.
const MOST_SEEN: usize = 1 << 21;
/// A continuation this deep, or a residue this long, is what has grown.
const DEEP: usize = 1000;
/// Fewer tables, predictions or answers than this are no sign of growth.
pub const FEWEST: usize = 3;
pub const LONG_RESIDUE: usize = 30;
/// Tables have done the work unless there were more steps than this for each of their entries.
pub const STEPS_PER_ENTRY: u64 = 200;

#[derive(Default)]
pub struct Watch {
    ticks: u64,
    next_sample: u64,
    samples: Vec<Record>,
    /// The entries that the tables had had when the run began.
    entries_before: u64,
    report: Option<Diagnostic>,
}

/// Some things of one kind, of which there were more and more. Goals are working or stored.
pub struct Growth {
    pub kind: Kind,
    pub pred: PredId,
    pub count: usize,
    /// The oldest first.
    pub examples: Vec<Cell>,
    /// The call that they are the answers of, if they are.
    pub call: Option<Cell>,
    /// The user's clause that was running.
    pub caller: Option<Origin>,
    /// Whether calls to the predicate were going through tables.
    pub is_tabled: bool,
}

impl Growth {
    pub fn new(kind: Kind, pred: PredId, count: usize, examples: Vec<Cell>) -> Growth {
        Growth {
            kind,
            pred,
            count,
            examples,
            call: None,
            caller: None,
            is_tabled: !matches!(kind, Kind::Calls),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Kind {
    Tables,
    /// The clauses that Earley deduction has instantiated.
    Predictions,
    Answers,
    /// The items of a deduction system, which belong to no predicate.
    Items,
    /// With a call or a solution that they belong to.
    Residue(Option<Cell>),
    /// The count is that of the calls that have yet to return.
    Calls,
}

/// Two early members, which are small enough to read, and the last.
pub fn three<T: Copy>(members: &[T]) -> Vec<T> {
    match *members {
        [_, second, third, .., last] => vec![second, third, last],
        _ => members.to_vec(),
    }
}

/// Of several that are equally common, the first.
pub fn commonest(preds: impl IntoIterator<Item = PredId>) -> Option<PredId> {
    let mut counts = FxHashMap::<PredId, usize>::default();
    preds.into_iter().for_each(|pred| *counts.entry(pred).or_default() += 1);
    counts.into_iter().max_by_key(|&(pred, count)| (count, std::cmp::Reverse(pred))).map(|it| it.0)
}

pub fn has_table(tables: &Tables, pred: PredId) -> bool {
    tables.all().take(MOST_SEEN).any(|(_, table)| table.pred == pred)
}

impl Machine {
    pub fn start_watch(&mut self) {
        self.watch = Watch { entries_before: self.table_entries(), ..Watch::default() };
    }

    /// The samples may point at terms that are about to be released.
    pub fn forget_samples(&mut self) {
        self.watch.samples.clear();
    }

    fn table_entries(&self) -> u64 {
        self.stats.tables + self.stats.solutions + self.stats.items + self.stats.blocked
    }

    /// At a tick: samples the call in the registers. A witness takes its own samples.
    pub fn sample_call(&mut self, pred: PredId) {
        if self.witness.is_none() {
            self.sample(|m| {
                let args = m.registers[..m.program[pred].functor.arity()].to_vec();
                m.goal_of(pred, &args)
            });
        }
    }

    /// Keeps a sketch of a working goal, if one is due.
    pub fn sample(&mut self, goal: impl FnOnce(&mut Machine) -> Cell) {
        self.watch.ticks += 1;
        if self.watch.ticks < self.watch.next_sample {
            return;
        }
        let goal = goal(self);
        let sketch = self.sketch(goal);
        let (sample, watch) = (self.terms.record(sketch), &mut self.watch);
        watch.samples.push(sample);
        watch.next_sample = watch.ticks + 1 + watch.ticks / 8;
    }

    /// Working copies of the samples, oldest first.
    pub fn sampled_calls(&mut self) -> Vec<Cell> {
        self.watch.samples.iter().map(|sample| self.terms.recall(sample)).collect()
    }

    /// Works out what the machine has been making more of.
    #[cold]
    pub fn note_growth(&mut self) {
        // Trees are drawn after their sentence's terms have gone.
        if self.outer_queries.is_empty() {
            return;
        }
        let calls = self.sampled_calls();
        let tables = std::mem::take(&mut self.tabling.tables);
        let in_tables = self.growth_in(&tables, false);
        self.tabling.tables = tables;
        let in_calls = self.growth_in_continuation(&calls);
        let entries = self.table_entries().saturating_sub(self.watch.entries_before);
        let are_tables_busy = entries * STEPS_PER_ENTRY >= self.steps_taken()
            && in_calls.as_ref().is_none_or(|calls| calls.count < DEEP);
        let growth = self.growth_in_sleepers(&calls).or(if are_tables_busy {
            in_tables.or(in_calls)
        } else {
            in_calls.or(in_tables)
        });
        self.report_growth(growth, &calls);
    }

    /// `calls` are samples of the untabled ones.
    pub fn report_growth(&mut self, growth: Option<Growth>, calls: &[Cell]) {
        self.watch.report = match growth {
            Some(growth) => Some(self.describe_growth(&growth, calls)),
            // Too little has run to say anything.
            None if calls.is_empty() && self.table_entries() == self.watch.entries_before => None,
            None => {
                let caller = self.open_clauses().1.first().and_then(|(_, clause)| clause.origin);
                Some(self.describe_no_growth(caller))
            }
        };
    }

    /// Tells the user what was growing, if that is why a run has stopped.
    pub fn warn_of_growth(&mut self, stop: &Stop) {
        let Some(report) = self.watch.report.take() else { return };
        let is_overflow = |m: &mut Machine, ball| {
            let [formal, _] = m.terms.args_of(ball, Atom::ERROR)?;
            let &[resource] = m.terms.as_compound(formal)?.1 else { return None };
            Some(resource == m.terms.atom("stack_overflow"))
        };
        let applies = match stop {
            Stop::Uncaught(exception) => {
                let ball = self.terms.recall(&exception.ball);
                is_overflow(self, ball) == Some(true)
            }
            stop => matches!(stop, Stop::Limit(_)),
        };
        if applies {
            (self.output.warn)(report);
        }
    }

    /// The predicate with the most tables, or the table with the most solutions. A row of the
    /// deducer's tables is a whole head.
    pub fn growth_in(&mut self, tables: &Tables, rows_are_heads: bool) -> Option<Growth> {
        let all = || {
            let real =
                tables.all().take(MOST_SEEN).filter(|it| !matches!(it.1.source, Source::View(_)));
            real.filter(|it| self.is_own(it.1.pred))
        };
        let pred = commonest(all().map(|(_, table)| table.pred))?;
        let keys: Vec<TableId> = all().filter(|it| it.1.pred == pred).map(|it| it.0).collect();
        let (fullest, table) = all().max_by_key(|(_, table)| table.solutions.len())?;
        let (solutions, count) = (&table.solutions, table.solutions.len());
        if keys.len().max(count as usize) < FEWEST {
            return None;
        } else if keys.len() > count as usize {
            let examples =
                three(&keys).into_iter().map(|it| self.instance(tables, it, &[])).collect();
            return Some(Growth::new(Kind::Tables, pred, keys.len(), examples));
        }
        let rows: Vec<u32> = (0..count.min(3)).chain((count > 3).then(|| count - 1)).collect();
        let answer = |row| match solutions.row(row) {
            &[head] if rows_are_heads => head,
            values => self.instance(tables, fullest, values),
        };
        let examples: Vec<Cell> = three(&rows).into_iter().map(answer).collect();
        let [first, last] =
            [0, count - 1].map(|row| self.terms.list_items(solutions.residue(row)).0);
        if last.len() > first.len() + 4 {
            return self.growth_of_residue(&last, examples.last().copied());
        }
        let call = Some(self.instance(tables, fullest, &[]));
        Some(Growth { call, ..Growth::new(Kind::Answers, table.pred, count as usize, examples) })
    }

    /// A table's key as a working goal, with these stored values for its variables.
    fn instance(&mut self, tables: &Tables, id: TableId, values: &[Cell]) -> Cell {
        let (table, mut own) = (&tables[id], Vec::new());
        let mut values = values.iter().map(|&value| self.terms.load(value, &mut own)).collect();
        let args: Vec<Cell> =
            table.key.iter().map(|&arg| self.terms.load(arg, &mut values)).collect();
        self.goal_of(table.pred, &args)
    }

    pub fn growth_of_residue(&mut self, literals: &[Cell], owner: Option<Cell>) -> Option<Growth> {
        let preds: Vec<PredId> =
            literals.iter().filter_map(|&it| Some(self.callee(it)?.0)).collect();
        Some(Growth::new(Kind::Residue(owner), commonest(preds)?, literals.len(), three(literals)))
    }

    fn growth_in_sleepers(&mut self, calls: &[Cell]) -> Option<Growth> {
        let pair = |list| self.terms.args_of::<2>(list, Atom::CONS);
        let pairs = std::iter::successors(pair(self.root(Root::Sleepers)), |&[_, rest]| pair(rest));
        let sleepers =
            pairs.take(MOST_SEEN).map(|[it, _]| [0, 1].map(|arg| self.terms.arg(it, arg)));
        let mut asleep: Vec<Cell> =
            sleepers.filter(|&[woken, _]| self.terms.is_var(woken)).map(|[_, goal]| goal).collect();
        asleep.reverse();
        // A search under a fixed set of constraints has many, but few for the steps that it took.
        let is_growing = asleep.len() >= LONG_RESIDUE
            && (asleep.len() as u64 * STEPS_PER_ENTRY >= self.steps_taken()
                || asleep.len() >= 8 * DEEP);
        let owner = self.growth_of_calls(calls, None, 0).and_then(|it| it.examples.last().copied());
        is_growing.then(|| self.growth_of_residue(&asleep, owner))?
    }

    /// The depth of the continuation, and the user's innermost clauses in it.
    fn open_clauses(&self) -> (usize, Vec<(PredId, Clause)>) {
        // A limit may be noticed anywhere, and only a choice point's frame is always good.
        let newest = self.worker.choices.last().map(|choice| choice.frame);
        let frames = || newest.into_iter().flat_map(|frame| self.frames(frame)).take(MOST_SEEN);
        let clauses = frames().take(DEEP).filter_map(|it| self.code.clause_at(frame_site(it.1)));
        let with_owner = |it: Clause| {
            let owner = self.program.lookup(it.module, self.terms.as_callable(it.head)?.0)?;
            (it.origin.is_some() && self.is_own(owner)).then_some((owner, it))
        };
        (frames().count(), clauses.map(|id| self.program[id]).filter_map(with_owner).collect())
    }

    /// A deep continuation is mostly the runaway's own frames. A loop is the outermost recursion.
    fn growth_in_continuation(&mut self, calls: &[Cell]) -> Option<Growth> {
        let (depth, clauses) = self.open_clauses();
        let callers = clauses.iter().map(|&(pred, _)| pred);
        let suspect = if depth >= DEEP {
            commonest(callers)
        } else {
            callers.rev().find(|&pred| !self.recursive_calls(pred).is_empty())
        };
        let growth = self.growth_of_calls(calls, suspect, depth)?;
        let caller = clauses.first().and_then(|(_, clause)| clause.origin);
        Some(Growth { caller, is_tabled: has_table(&self.tabling.tables, growth.pred), ..growth })
    }

    /// Picks examples from some `calls`: those of the `suspect`, or else of the commonest of the
    /// user's predicates that have rules.
    pub fn growth_of_calls(
        &mut self,
        calls: &[Cell],
        suspect: Option<PredId>,
        depth: usize,
    ) -> Option<Growth> {
        let calls: Vec<(PredId, Cell)> =
            calls.iter().filter_map(|&call| Some((self.callee(call)?.0, call))).collect();
        let recent = calls[calls.len() / 2..].iter().map(|&(pred, _)| pred);
        let pred = suspect.or_else(|| commonest(recent.filter(|&pred| self.may_run_away(pred))))?;
        let (own, others): (Vec<&(PredId, Cell)>, Vec<_>) =
            calls.iter().filter(|call| self.is_own(call.0)).partition(|call| call.0 == pred);
        let lacking = 3_usize.saturating_sub(own.len()).min(others.len());
        let own =
            others[others.len() - lacking..].iter().chain(&own).map(|&&(_, call)| call).collect();
        Some(Growth::new(Kind::Calls, pred, depth, own))
    }

    /// Facts are called often only because something else keeps calling them.
    fn may_run_away(&self, pred: PredId) -> bool {
        self.is_own(pred)
            && match &self.program[pred].definition {
                Definition::Dynamic(database) => database.has_rules,
                _ => self.program[pred].clauses().iter().any(|&id| !self.program[id].is_fact()),
            }
    }
}
