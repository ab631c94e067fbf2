//! The end of a table's clause, when it ranges over ground tuples.
//!
//! A clause that ends in a table, in ground facts, or in the one and then the other, turns tuples
//! into solutions by joining and projecting alone. Nothing is bound, so nothing has to be undone.
//! That is the innermost loop of a closure, or of any other Datalog program.
//!
//! The work is done a batch at a time, in stages: find the facts, join, then enter the solutions.
//! Each stage's look-ups then wait for memory together, and not one after another.

use crate::machine::Machine;
use crate::machine::code::{Instr, SOLUTION, frame_site};
use crate::program::{Candidates, PredId};
use crate::tabling::{Solutions, TableId};
use crate::term::{Cell, Tag, Terms};

const WIDEST: usize = 8;
/// Longer runs of facts go through a choice point, where the clock is looked at.
const MOST_FACTS: u32 = 1 << 10;
const BATCH: usize = 32;
const UNBOUND: Cell = Cell::new(Tag::Var, 0);

/// The working variables of a join, and later their values, by number.
type Slots = [Cell; 2 * WIDEST];
const NO_SLOTS: Slots = [UNBOUND; 2 * WIDEST];

/// A literal's arguments as operands: constants, slots to read, and slots to set.
#[derive(Clone, Copy)]
struct Pattern {
    operands: [Cell; WIDEST],
    length: usize,
}

/// Makes the patterns of one join.
struct Planner<'a> {
    terms: &'a Terms,
    variables: Slots,
    count: usize,
}

impl Planner<'_> {
    fn new(terms: &Terms) -> Planner<'_> {
        Planner { terms, variables: NO_SLOTS, count: 0 }
    }

    #[inline(always)]
    fn pattern(&mut self, args: &[Cell]) -> Option<Pattern> {
        let mut pattern = Pattern { operands: [UNBOUND; WIDEST], length: args.len() };
        for (operand, &arg) in pattern.operands.get_mut(..args.len())?.iter_mut().zip(args) {
            let arg = self.terms.deref(arg);
            *operand = match self.variables[..self.count].iter().position(|&known| known == arg) {
                Some(slot) => Cell::new(Tag::Var, slot),
                None if arg.is(Tag::Ref) => {
                    *self.variables.get_mut(self.count)? = arg;
                    self.count += 1;
                    Cell::new(Tag::Fresh, self.count - 1)
                }
                None => Some(arg).filter(|arg| !arg.is_pointer())?,
            };
        }
        Some(pattern)
    }

    /// The pattern of the solution, if that is all that `continuation` has left to do, and if the
    /// patterns so far leave it ground.
    #[inline(always)]
    fn solution(&mut self, continuation: Cell) -> Option<Pattern> {
        let (functor, values) = self.terms.node(self.terms.deref(continuation));
        let known = self.count;
        // A ground key completes at its first solution, which is the machine's business.
        let pattern = (frame_site(functor) == SOLUTION && !values.is_empty())
            .then(|| self.pattern(values))?;
        pattern.filter(|_| self.count == known)
    }
}

impl Pattern {
    #[inline(always)]
    fn matches(&self, tuple: &[Cell], slots: &mut Slots) -> bool {
        self.operands.iter().zip(tuple).all(|(&operand, &value)| {
            let slot = &mut slots[operand.payload() as usize % (2 * WIDEST)];
            if operand.is(Tag::Fresh) {
                *slot = value;
                return true;
            }
            value == if operand.is(Tag::Var) { *slot } else { operand }
        })
    }

    /// Its arguments, with `UNBOUND` for those that it would set.
    #[inline(always)]
    fn fill<'a>(&self, slots: &mut Slots, args: &'a mut [Cell; WIDEST]) -> &'a [Cell] {
        for (arg, &operand) in args[..self.length].iter_mut().zip(&self.operands) {
            let slot = &mut slots[operand.payload() as usize % (2 * WIDEST)];
            if operand.is(Tag::Fresh) {
                *slot = UNBOUND;
            }
            *arg = if operand.is(Tag::Fresh) || operand.is(Tag::Var) { *slot } else { operand };
        }
        &args[..self.length]
    }

    /// Appends the arguments of a pattern that sets no slot.
    #[inline(always)]
    fn fill_into(&self, slots: &Slots, cells: &mut Vec<Cell>) {
        for &operand in &self.operands[..self.length] {
            let slot = slots[operand.payload() as usize % (2 * WIDEST)];
            cells.push(if operand.is(Tag::Var) { slot } else { operand });
        }
    }
}

impl Machine {
    /// The worker's table, if its solutions need nothing but their values.
    #[inline(always)]
    fn plain_owner(&self) -> Option<TableId> {
        let owner = self.worker.owner.filter(|_| !self.mode.recording && !self.routes.has_modes)?;
        let is_plain = !self.may_have_residue() && self.delay_list().is_empty();
        (is_plain && self.tabling.tables[owner].solutions.notes().is_none()).then_some(owner)
    }

    /// Takes ground facts as the last literal of a table's clause, and says whether it could.
    #[inline]
    pub(in crate::machine) fn join_facts(&mut self, pred: PredId, facts: Candidates) -> bool {
        let plan = || {
            let (owner, mut planner) = (self.plain_owner()?, Planner::new(&self.terms));
            let is_last =
                frame_site(self.terms.header(self.terms.deref(self.continuation))) == SOLUTION;
            let literal = is_last.then(|| planner.pattern(self.arguments(pred)))??;
            Some((owner, literal, planner.solution(self.continuation)?))
        };
        let Some((owner, literal, solution)) =
            (2..=MOST_FACTS).contains(&facts.len()).then(plan).flatten()
        else {
            return false;
        };
        self.terms.work += u64::from(facts.len());
        let mut rows = std::mem::take(&mut self.scratch.rows);
        rows.clear();
        self.join(facts, [&literal, &solution], &mut { NO_SLOTS }, &mut rows);
        self.add_tuples(owner, &rows, solution.length);
        self.scratch.rows = rows;
        true
    }

    /// Takes a table's solutions from `next` on into the call saved in `frame`, until it is time to
    /// look at the clock. Returns how far it got.
    pub(in crate::machine) fn join_solutions(
        &mut self,
        table: TableId,
        next: u32,
        end: u32,
        frame: Cell,
    ) -> u32 {
        let plan = || {
            let owner = self
                .plain_owner()
                .filter(|_| self.tabling.tables[table].solutions.notes().is_none())?;
            let (&continuation, values) =
                self.terms.node(self.terms.deref(frame)).1.split_last()?;
            let (call, mut planner) =
                (self.last_call_to_facts(continuation), Planner::new(&self.terms));
            let last = call.map_or(continuation, |(.., parent)| parent);
            let is_last = frame_site(self.terms.header(self.terms.deref(last))) == SOLUTION;
            let literal = is_last.then(|| planner.pattern(values))??;
            let facts = match call {
                Some((pred, args, _)) => {
                    let pattern = planner.pattern(&args.operands[..args.length])?;
                    Some((pred, self.ground_facts(pred)?, pattern))
                }
                None => None,
            };
            Some((owner, literal, facts, planner.solution(last)?))
        };
        let Some((owner, literal, facts, solution)) = plan() else { return next };
        facts.iter().for_each(|&(called, ..)| self.note_read(called));
        let (mut slots, mut args, mut index) = (NO_SLOTS, [UNBOUND; WIDEST], next);
        let mut found = [(0, Candidates::default()); BATCH];
        let mut rows = std::mem::take(&mut self.scratch.rows);
        while index < end && self.terms.work <= self.budget.next_tick() {
            let (first, solutions, mut count) = (index, &self.tabling.tables[table].solutions, 0);
            rows.clear();
            while index < end.min(first + BATCH as u32)
                && self.terms.work <= self.budget.next_tick()
            {
                let tuple = solutions.row(index);
                if tuple.iter().any(|value| value.is_open()) {
                    break;
                }
                match &facts {
                    _ if !literal.matches(&tuple, &mut slots) => {}
                    Some((_, pred, pattern)) => {
                        let args = pattern.fill(&mut slots, &mut args);
                        let run = self.program.candidates(&self.terms, *pred, args);
                        self.terms.work += u64::from(run.len());
                        (found[count], count) =
                            ((index, run), count + usize::from(!run.is_empty()));
                    }
                    None => solution.fill_into(&slots, &mut rows),
                }
                index += 1;
                self.budget.take_step(&mut self.terms.work);
            }
            if let Some((.., pattern)) = &facts {
                for &(row, run) in &found[..count] {
                    literal.matches(&self.tabling.tables[table].solutions.row(row), &mut slots);
                    self.join(run, [pattern, &solution], &mut slots, &mut rows);
                }
            }
            self.add_tuples(owner, &rows, solution.length);
            if index == first {
                break;
            }
        }
        self.scratch.rows = rows;
        index
    }

    /// The predicate, the working arguments and the continuation of a last call to ground facts, if
    /// that is all that `frame` has left to do.
    fn last_call_to_facts(&self, frame: Cell) -> Option<(PredId, Pattern, Cell)> {
        let (functor, saved) = self.terms.node(self.terms.deref(frame));
        let &[Instr::Resume { live, count, .. }, Instr::Call { pred, args, arity, .. }, ..] =
            &self.code.instrs[frame_site(functor) as usize..]
        else {
            return None;
        };
        self.ground_facts(pred)?;
        let (live, args) =
            (self.code.operands(live, count as usize), self.code.operands(args, arity as usize));
        let mut call = Pattern { operands: [UNBOUND; WIDEST], length: args.len() };
        for (value, &arg) in call.operands.get_mut(..args.len())?.iter_mut().zip(args) {
            *value =
                live.iter().position(|&register| register == arg).map_or(arg, |place| saved[place]);
        }
        Some((pred, call, *saved.last()?))
    }

    /// Adds to `rows` a solution for each of `facts` that matches the literal.
    #[inline(always)]
    fn join(
        &mut self,
        mut facts: Candidates,
        [literal, solution]: [&Pattern; 2],
        slots: &mut Slots,
        rows: &mut Vec<Cell>,
    ) {
        while !facts.is_empty() {
            let fact = self.program.next_candidate(&mut facts);
            if literal.matches(self.terms.node(self.program[fact].head).1, slots) {
                solution.fill_into(slots, rows);
            }
        }
    }

    /// Enters solutions of `width` values each.
    fn add_tuples(&mut self, owner: TableId, rows: &[Cell], width: usize) {
        let solutions = &mut self.tabling.tables[owner].solutions;
        let new = match width {
            1 => insert_all(solutions, rows.as_chunks::<1>().0),
            2 => insert_all(solutions, rows.as_chunks::<2>().0),
            _ => insert_all(solutions, rows.chunks_exact(width)),
        };
        self.stats.blocked += (rows.len() / width - new) as u64;
        if new > 0 {
            self.pass_on(owner, new);
        }
    }
}

/// Returns how many of `rows` were new. A width that is known here makes for a tighter loop.
fn insert_all(
    solutions: &mut Solutions,
    rows: impl IntoIterator<Item = impl AsRef<[Cell]>>,
) -> usize {
    let before = solutions.len();
    for row in rows {
        solutions.insert(row.as_ref());
    }
    (solutions.len() - before) as usize
}
