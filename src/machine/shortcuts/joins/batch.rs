//! A batch of tuples on its way through the stages of a join.

use super::matches::{Matches, Memo, Run};
use super::plan::{Operand, Plan, Stage};
use super::rests::Arguments;
use crate::program::{Candidates, Program};
use crate::tabling::Solutions;
use crate::term::{Cell, Tag, Terms};

/// The most tuples that a stage may make. So many stay in the processor's cache.
pub const LARGEST: usize = 1 << 14;
/// Each tuple counts as a step, but takes much less time. So only one in four brings the next tick
/// nearer. The limit on steps still holds, as a tick is due within a quarter of the steps left.
pub const TUPLES_A_UNIT: u64 = 4;

#[derive(Default)]
pub struct Batch {
    /// How many tuples it has, and the most that it has had since it was loaded.
    pub len: usize,
    pub peak: usize,
    /// The first `width` are in use, though one that no later stage reads is not kept up.
    columns: Vec<Vec<Cell>>,
    width: usize,
    spare: Vec<Cell>,
    /// For each tuple that a stage is making: the old one that it comes from, and where its fact
    /// lies in [`Matches::values`].
    parents: Vec<u32>,
    places: Vec<u32>,
    runs: Vec<Run>,
}

/// An operand's value in each tuple. A constant is a column of one, whose every index is masked to 0.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    cells: &'a [Cell],
    mask: usize,
}

impl Values<'_> {
    #[inline(always)]
    pub fn at(self, tuple: usize) -> Cell {
        self.cells[tuple & self.mask]
    }
}

#[inline(always)]
fn values<'a>(columns: &'a [Vec<Cell>], operand: &'a Operand) -> Values<'a> {
    if operand.is(Tag::Var) {
        Values { cells: &columns[operand.address()], mask: usize::MAX }
    } else {
        Values { cells: std::slice::from_ref(operand), mask: 0 }
    }
}

#[inline(always)]
fn fill(args: &mut [Cell], columns: &[Vec<Cell>], operands: &[Operand], tuple: usize) {
    args.iter_mut().zip(operands).for_each(|(arg, it)| *arg = values(columns, it).at(tuple));
}

impl Batch {
    #[inline(always)]
    pub fn values<'a>(&'a self, operand: &'a Operand) -> Values<'a> {
        values(&self.columns, operand)
    }

    /// Puts the values of `operands` for one tuple in `args`.
    #[inline(always)]
    pub fn fill(&self, args: &mut [Cell], operands: &[Operand], tuple: usize) {
        fill(args, &self.columns, operands, tuple);
    }

    /// Empties the batch, and gives it `width` columns.
    fn start(&mut self, plan: &Plan, width: usize) {
        if self.columns.len() < plan.last_read.len() {
            self.columns.resize(plan.last_read.len(), Vec::new());
        }
        self.columns[..width].iter_mut().for_each(Vec::clear);
        (self.width, self.len) = (width, 0);
    }

    fn push(&mut self, tuple: &[Cell]) {
        self.columns.iter_mut().zip(tuple).for_each(|(column, &value)| column.push(value));
        self.len += 1;
    }

    /// Starts with `count` solutions from `first` on, or as many of them as are ground.
    pub fn load_solutions(&mut self, plan: &Plan, solutions: &Solutions, first: u32, count: u32) {
        let width = solutions.width();
        self.start(plan, width);
        let Some(tuples) = solutions.packed() else {
            let rows = (first..first + count).map(|row| solutions.row(row));
            let ground = rows.take_while(|row| !row.iter().any(|value| value.is_open()));
            return ground.for_each(|row| self.push(&row));
        };
        self.len = count as usize;
        let packed = &tuples.values()[first as usize * width..][..self.len * width];
        for column in (0..width).filter(|&column| plan.last_read[column] > 0) {
            self.columns[column]
                .extend(packed.chunks_exact(width).map(|it| Cell::widen(it[column])));
        }
    }

    /// Starts with `count` ground facts, which are taken off `facts`.
    pub fn load_facts(
        &mut self,
        plan: &Plan,
        (program, terms): (&Program, &Terms),
        (facts, arity): (&mut Candidates, usize),
        count: u32,
    ) {
        self.start(plan, arity);
        for _ in 0..count {
            self.push(terms.node(program[program.next_candidate(facts)].head).1);
        }
    }

    /// Takes the batch through every stage. `None` says that it must be dropped.
    pub fn run(
        &mut self,
        plan: &Plan,
        memo: &mut Memo,
        program: &mut Program,
        terms: &mut Terms,
    ) -> Option<()> {
        self.peak = self.len;
        for (number, stage) in (1..).zip(&plan.stages) {
            let (columns, parents, len) = (&self.columns[..], &mut self.parents, self.len);
            self.len = match *stage {
                Stage::Apply(op, ref a, ref b) => {
                    let (a, b) = (values(columns, a), values(columns, b));
                    self.spare.clear();
                    for tuple in 0..len {
                        self.spare.push(op.apply_to_cells(a.at(tuple), b.at(tuple))?);
                    }
                    std::mem::swap(&mut self.spare, &mut self.columns[self.width]);
                    self.width += 1;
                    continue;
                }
                Stage::Facts(matches, ref key, outputs) => {
                    self.find_runs(memo.get(matches), key, program, terms)?;
                    self.expand(outputs as u32)?
                }
                Stage::NoFacts(matches, ref key) => {
                    self.find_runs(memo.get(matches), key, program, terms)?;
                    select(&mut self.parents, len, |it| Some(self.runs[it].count == 0))?
                }
                Stage::Equal(ref a, ref b) => {
                    let (a, b) = (values(columns, a), values(columns, b));
                    select(parents, len, |it| Some(a.at(it) == b.at(it)))?
                }
                Stage::Compare(test, ref a, ref b) => {
                    let (a, b) = (values(columns, a), values(columns, b));
                    select(parents, len, |it| test.holds_of_cells(a.at(it), b.at(it)))?
                }
                Stage::Test(test, ref operands) => {
                    let args = &mut Arguments::from_slice(operands)[..];
                    select(parents, len, |tuple| {
                        fill(args, columns, operands, tuple);
                        test(terms, args).ok()
                    })?
                }
            };
            self.peak = self.peak.max(self.len);

            let is_needed = |&column: &usize| plan.last_read[column] > number;
            for column in (0..self.width).filter(is_needed) {
                gather(&mut self.spare, &self.columns[column], &self.parents[..self.len]);
                std::mem::swap(&mut self.spare, &mut self.columns[column]);
            }
            if let Stage::Facts(matches, _, outputs) = *stage {
                let facts = &memo.get(matches).values;
                for column in (self.width..self.width + outputs).filter(is_needed) {
                    let values = facts.get(column - self.width..).unwrap_or_default();
                    gather(&mut self.columns[column], values, &self.places[..self.len]);
                }
                self.width += outputs;
            }
        }
        Some(())
    }

    /// Finds the run of facts for each tuple.
    fn find_runs(
        &mut self,
        matches: &mut Matches,
        operands: &[Operand],
        program: &mut Program,
        terms: &mut Terms,
    ) -> Option<()> {
        self.runs.resize(self.len, Run { start: 0, count: 0 });
        // Most keys are one value, which repays a loop of its own.
        if let [operand] = operands {
            let keys = values(&self.columns, operand);
            for (tuple, run) in self.runs.iter_mut().enumerate() {
                *run = matches.find(program, terms, &[keys.at(tuple)])?;
            }
            return Some(());
        }
        let key = &mut Arguments::from_slice(operands)[..];
        for (tuple, run) in self.runs.iter_mut().enumerate() {
            fill(key, &self.columns, operands, tuple);
            *run = matches.find(program, terms, key)?;
        }
        Some(())
    }

    /// Lists each tuple with each fact of its run, which has `outputs` values. Returns their number.
    fn expand(&mut self, outputs: u32) -> Option<usize> {
        /// So many pairs are written at a time, needed or not. The next run overwrites the spare
        /// ones, and a short run takes no branch that depends on its length.
        const AT_ONCE: usize = 4;
        let total = self.runs.iter().map(|run| run.count as usize).sum();
        if total > LARGEST {
            return None;
        }
        let parents = at_least(&mut self.parents, total + AT_ONCE);
        let (places, mut next) = (at_least(&mut self.places, total + AT_ONCE), 0);
        for (tuple, &Run { mut start, count }) in (0..).zip(&self.runs) {
            let end = next + count as usize;
            loop {
                let following: [u32; AT_ONCE] =
                    std::array::from_fn(|it| start + it as u32 * outputs);
                places[next..next + AT_ONCE].copy_from_slice(&following);
                parents[next..next + AT_ONCE].fill(tuple);
                (next, start) = (next + AT_ONCE, start + AT_ONCE as u32 * outputs);
                if next >= end {
                    break;
                }
            }
            next = end;
        }
        Some(total)
    }
}

/// Lists those of `len` tuples that pass a test, and returns their number.
#[inline(always)]
fn select(
    chosen: &mut Vec<u32>,
    len: usize,
    mut passes: impl FnMut(usize) -> Option<bool>,
) -> Option<usize> {
    let (chosen, mut count) = (at_least(chosen, len), 0);
    for tuple in 0..len {
        chosen[count] = tuple as u32;
        count += usize::from(passes(tuple)?);
    }
    Some(count)
}

fn gather(into: &mut Vec<Cell>, from: &[Cell], places: &[u32]) {
    into.clear();
    into.extend(places.iter().map(|&place| from[place as usize]));
}

/// The first `len` places of a buffer, whatever they hold.
pub fn at_least(buffer: &mut Vec<u32>, len: usize) -> &mut [u32] {
    if buffer.len() < len {
        buffer.resize(len, 0);
    }
    &mut buffer[..len]
}
