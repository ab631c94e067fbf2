//! The end of a table's clause, when it ranges over ground tuples.
//!
//! A clause that ends in a table, in ground facts, or in the one and then the other, turns tuples
//! into solutions by joining and projecting alone. Nothing is bound, so nothing has to be undone.
//! That is the innermost loop of a closure, or of any other Datalog program.

use super::TableId;
use crate::engine::Machine;
use crate::engine::machine::code::{Instr, SOLUTION, frame_site};
use crate::program::{Candidates, PredId};
use crate::term::{Cell, Tag, Terms};

const WIDEST: usize = 8;
/// Longer runs of facts go through a choice point, where the clock is looked at.
const MOST_FACTS: u32 = 1 << 10;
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
            let slot = &mut slots[operand.address() % (2 * WIDEST)];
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
            let slot = &mut slots[operand.address() % (2 * WIDEST)];
            if operand.is(Tag::Fresh) {
                *slot = UNBOUND;
            }
            *arg = if operand.is(Tag::Fresh) || operand.is(Tag::Var) { *slot } else { operand };
        }
        &args[..self.length]
    }
}

impl Machine {
    /// The worker's table, if its solutions need nothing but their values.
    #[inline(always)]
    fn plain_owner(&self) -> Option<TableId> {
        let owner = self.worker.owner.filter(|_| !self.recording && !self.has_modes)?;
        let is_plain = !self.may_have_residue() && self.doubts().is_empty();
        (is_plain && self.tables[owner].solutions.notes().is_none()).then_some(owner)
    }

    /// Takes ground facts as the last literal of a table's clause, and says whether it could.
    #[inline]
    pub(in crate::engine) fn join_facts(&mut self, pred: PredId, facts: Candidates) -> bool {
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
        self.add_joined(owner, facts, [&literal, &solution], &mut { NO_SLOTS });
        true
    }

    /// Takes a table's solutions from `next` on into the call saved in `frame`, until it is time to
    /// look at the clock. Returns how far it got.
    pub(in crate::engine) fn join_solutions(
        &mut self,
        table: TableId,
        next: u32,
        end: u32,
        frame: Cell,
    ) -> u32 {
        let plan = || {
            let owner =
                self.plain_owner().filter(|_| self.tables[table].solutions.notes().is_none())?;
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
        let (mut slots, mut args) = (NO_SLOTS, [UNBOUND; WIDEST]);
        for index in next..end {
            let tuple = self.tables[table].solutions.row(index);
            if self.terms.work > self.next_tick || tuple.iter().any(|value| value.is_open()) {
                return index;
            }
            match &facts {
                _ if !literal.matches(tuple, &mut slots) => {}
                Some((_, pred, pattern)) => {
                    let facts = self.program.candidates(
                        &self.terms,
                        *pred,
                        pattern.fill(&mut slots, &mut args),
                    );
                    self.add_joined(owner, facts, [pattern, &solution], &mut slots);
                }
                None => self.add_tuple(owner, solution.fill(&mut slots, &mut args)),
            }
            self.take_step();
        }
        end
    }

    /// The predicate, the working arguments and the continuation of a last call to ground facts, if
    /// that is all that `frame` has left to do.
    fn last_call_to_facts(&self, frame: Cell) -> Option<(PredId, Pattern, Cell)> {
        let (functor, saved) = self.terms.node(self.terms.deref(frame));
        let &[Instr::Resume { live, count }, Instr::Call { pred, args, arity, .. }, ..] =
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

    #[inline(always)]
    fn add_joined(
        &mut self,
        owner: TableId,
        mut facts: Candidates,
        [literal, solution]: [&Pattern; 2],
        slots: &mut Slots,
    ) {
        self.terms.work += u64::from(facts.len());
        let mut values = [UNBOUND; WIDEST];
        while !facts.is_empty() {
            let fact = self.program.next_candidate(&mut facts);
            if literal.matches(self.terms.node(self.program[fact].head).1, slots) {
                self.add_tuple(owner, solution.fill(slots, &mut values));
            }
        }
    }

    #[inline(always)]
    fn add_tuple(&mut self, owner: TableId, solution: &[Cell]) {
        match self.tables[owner].solutions.insert(solution) {
            Some(_) => self.pass_on(owner),
            None => self.stats.blocked += 1,
        }
    }
}
