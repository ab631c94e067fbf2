//! The main loop: calling a predicate, choosing its clauses, and backtracking.

use smallvec::SmallVec;

use super::choices::{Alternative, NO_WORD};
use super::code::{self, FAIL, GROUND_FACT, Instr, Pc, RECALL, RECALL_MERGING, UNCOMPILED};
use super::shortcuts::{Jump, Rest, Untried};
use super::{Machine, Next, Stop, frames};
use crate::program::{Candidates, ClauseId, PredId, Shortcut};
use crate::tabling::Demand;
use crate::term::{Cell, Functor};

impl Machine {
    /// Runs until the query has another answer, and says whether it has.
    pub fn run(&mut self, mut next: Next) -> Result<bool, Stop> {
        loop {
            match self.run_until_stopped(next) {
                Err(stop) => next = self.unwind(stop)?,
                found => return found,
            }
        }
    }

    fn run_until_stopped(&mut self, mut next: Next) -> Result<bool, Stop> {
        let untried = &mut Untried::default();
        loop {
            next = match next {
                Next::Call(pred) => self.call_from_outside(pred, false, untried)?,
                Next::CallMerging(pred) => self.call_from_outside(pred, true, untried)?,
                Next::Resolve(pred) => self.choose_from_outside(pred, untried),
                Next::Code(pc) => self.execute(pc, untried)?,
                Next::Proceed => {
                    self.settle(untried);
                    self.proceed()
                }
                Next::Fail => match self.retry(untried) {
                    Some(next) => next,
                    None => self.backtrack()?,
                },
                Next::Answer => return Ok(true),
                Next::Exhausted => return Ok(false),
            }
        }
    }

    /// A call that no `Call` instruction made. It is rare enough not to be inlined a second time.
    #[inline(never)]
    fn call_from_outside(
        &mut self,
        pred: PredId,
        merges: bool,
        untried: &mut Untried,
    ) -> Result<Next, Stop> {
        self.call(pred, merges, untried)
    }

    #[inline(never)]
    fn choose_from_outside(&mut self, pred: PredId, untried: &mut Untried) -> Next {
        self.route(pred);
        self.choose_clause(pred, untried)
    }

    #[inline(always)]
    pub(super) fn call(
        &mut self,
        pred: PredId,
        merges: bool,
        untried: &mut Untried,
    ) -> Result<Next, Stop> {
        if self.take_step() || !self.terms.heap.woken.is_empty() {
            return self.interrupt_call(pred, merges);
        }
        match self.routes.known.get(pred.0 as usize) {
            Some((route, _)) if route.is_plain() && merges && self.mode.counting => {
                if self.is_repeated(pred)? { Ok(Next::Fail) } else { Ok(Next::Resolve(pred)) }
            }
            Some((route, _)) if route.is_plain() => Ok(self.choose_clause(pred, untried)),
            _ => self.route_call(pred, merges),
        }
    }

    /// Enters the first clause that may match the call in the registers. The others are `untried`.
    #[inline(always)]
    fn choose_clause(&mut self, pred: PredId, untried: &mut Untried) -> Next {
        self.entry_height = self.worker.choices.len();
        match self.routes.known[pred.0 as usize].1.find(&self.terms, &self.registers) {
            Jump::Enter(entry, rest) => {
                if !rest.is_empty() {
                    self.put_off(Rest::Clauses(pred, rest), untried);
                }
                Next::Code(entry)
            }
            Jump::Try(candidates) => self.choose_among(pred, candidates, untried),
            Jump::Index => self.choose_by_index(pred, untried),
        }
    }

    #[inline(never)]
    fn choose_by_index(&mut self, pred: PredId, untried: &mut Untried) -> Next {
        if self.routes.known[pred.0 as usize].1.is_due() {
            self.learn_jumps(pred);
        }
        let candidates = self.program.candidates(&self.terms, pred, &self.registers);
        self.choose_among(pred, candidates, untried)
    }

    #[inline(always)]
    fn choose_among(&mut self, pred: PredId, mut rest: Candidates, untried: &mut Untried) -> Next {
        let has_only_facts = self.routes.known[pred.0 as usize].0.has_only_ground_facts();
        if rest.is_empty() || has_only_facts && self.join_facts(pred, rest) {
            return Next::Fail;
        }
        // A head that is matched may wake a literal, which must run even if a guard then fails.
        let guards = &self.routes.known[pred.0 as usize].1.guards;
        let first = if guards.is_empty() || self.may_have_residue() {
            self.program.next_candidate(&mut rest)
        } else {
            guards.sift(&self.program, &self.terms, &self.registers, &mut rest)
        };
        if !rest.is_empty() {
            self.put_off(Rest::Clauses(pred, rest), untried);
        }
        self.enter(first)
    }

    /// Whether the program changes terms in place, which those in the store do not allow.
    pub(super) fn may_change_terms(&self) -> bool {
        self.known.mutators.iter().any(|&pred| self.program[pred].summary.is_some())
    }

    /// Puts a call off until woken literals have run, or the clock has been seen to.
    #[cold]
    pub(super) fn interrupt_call(&mut self, pred: PredId, merges: bool) -> Result<Next, Stop> {
        let args = SmallVec::<[Cell; 8]>::from_slice(self.arguments(pred));
        self.push_call(if merges { RECALL_MERGING } else { RECALL }, pred, &args);
        self.budget.refund_step();
        if self.terms.heap.woken.is_empty() {
            self.push_choice(self.continuation, Alternative::Branch);
            self.tick(Some(pred))?;
            return Ok(Next::Fail);
        }
        Ok(Next::Proceed)
    }

    #[inline(always)]
    pub(super) fn proceed(&mut self) -> Next {
        if !self.terms.heap.woken.is_empty() {
            self.wake();
        }
        let (functor, saved) = self.terms.node(self.terms.deref(self.continuation));
        let site = code::frame_site(functor);
        // The frame is at hand, so its `Resume` is done here.
        if let Instr::Resume { live, .. } = self.code.instrs[site as usize] {
            self.continuation = frames::restore(&self.code, &mut self.registers, live, saved);
            return Next::Code(site + 1);
        }
        Next::Code(site)
    }

    #[inline(always)]
    pub fn arguments(&self, pred: PredId) -> &[Cell] {
        &self.registers[..self.program[pred].functor.arity()]
    }

    pub fn reserve_registers(&mut self, count: usize) {
        if self.registers.len() < count {
            self.registers.resize(count, Cell::NIL);
        }
    }

    pub fn call_now(&mut self, pred: PredId, args: &[Cell]) -> Next {
        self.reserve_registers(args.len());
        self.registers[..args.len()].copy_from_slice(args);
        Next::Call(pred)
    }

    /// Puts a call at the front of the continuation.
    pub fn call_next(&mut self, pred: PredId, args: &[Cell]) {
        self.push_call(RECALL, pred, args);
    }

    #[inline]
    fn push_call(&mut self, site: Pc, pred: PredId, args: &[Cell]) {
        self.reserve_registers(args.len());
        let (heap, functor) = (&mut self.terms.heap, code::frame_functor(site, args.len() + 2));
        let frame = heap.new_node(functor, &[Cell::count(pred.0 as usize)]);
        args.iter().for_each(|&arg| heap.push(arg));
        heap.push(self.continuation);
        self.continuation = frame;
    }

    /// A frame for a choice point: `args`, then the continuation.
    #[inline]
    pub fn choice_frame(&mut self, args: &[Cell]) -> Cell {
        let functor = code::frame_functor(FAIL, args.len() + 1);
        self.terms.heap.frame(functor, args.iter().copied(), self.continuation)
    }

    /// The same for the call in the registers.
    #[inline(always)]
    pub(super) fn call_frame(&mut self, pred: PredId) -> Cell {
        let args = &self.registers[..self.program[pred].functor.arity()];
        let functor = code::frame_functor(FAIL, args.len() + 1);
        self.terms.heap.frame(functor, args.iter().copied(), self.continuation)
    }

    /// The frames of a continuation, innermost first, each with its saved registers. Those that
    /// only end a constituent are left out, so that trees change nothing.
    #[inline(always)]
    pub fn frames(&self, continuation: Cell) -> impl Iterator<Item = (Cell, Functor, &[Cell])> {
        let mut next = continuation;
        std::iter::from_fn(move || {
            loop {
                let frame = self.terms.deref(next);
                let (functor, cells) = self.terms.node(frame);
                let site = code::frame_site(functor);
                if (code::ANSWER..=code::MERGED_SOLUTION).contains(&site) {
                    return None;
                }
                let (&parent, saved) = cells.split_last()?;
                next = parent;
                if site != code::CLOSE {
                    return Some((frame, functor, saved));
                }
            }
        })
    }

    /// Enters the first of `candidates`, with a choice point for those that `word` leaves.
    #[inline(always)]
    pub(super) fn try_clauses(
        &mut self,
        pred: PredId,
        mut candidates: Candidates,
        word: Option<Cell>,
    ) -> Next {
        if candidates.is_empty() {
            return Next::Fail;
        }
        self.entry_height = self.worker.choices.len();
        let clause = self.program.next_candidate(&mut candidates);
        if let Some(word) = word {
            self.program.skip_hopeless(&mut candidates, word);
        }
        if !candidates.is_empty() {
            let frame = self.call_frame(pred);
            self.push_choice(frame, Alternative::Clauses(candidates, word.unwrap_or(NO_WORD)));
        }
        self.enter(clause)
    }

    /// Where a clause's code begins. It is compiled when first needed.
    #[inline(always)]
    pub(super) fn entry(&mut self, clause: ClauseId) -> Pc {
        let entry = self.code.entries.get(clause.0 as usize).copied().unwrap_or(UNCOMPILED);
        if entry == UNCOMPILED { self.compile(clause) } else { entry }
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, clause: ClauseId) -> Next {
        let entry = self.entry(clause);
        if entry != GROUND_FACT {
            return Next::Code(entry);
        }
        let head = self.program[clause].head;
        let arity = if head.is_node() { self.terms.header(head).arity() } else { 0 };
        for index in 0..arity {
            if !self.terms.unify(self.registers[index], self.terms.child(head, index)) {
                return Next::Fail;
            }
        }
        Next::Proceed
    }

    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Result<Next, Stop> {
        let height = self.worker.choices.len().wrapping_sub(1);
        let Some(choice) = self.worker.choices.last_mut() else {
            return if self.worker.owner.is_some() {
                self.next_task()
            } else {
                Ok(Next::Exhausted)
            };
        };
        self.terms.heap.restore(choice.snapshot);
        let frame = choice.frame;
        match choice.alternative {
            Alternative::Clauses(ref mut candidates, word) => {
                let clause = self.program.next_candidate(candidates);
                if word != NO_WORD {
                    self.program.skip_hopeless(candidates, word);
                }
                let was_last = candidates.is_empty();
                let &[ref args @ .., continuation] = self.terms.node(frame).1 else {
                    unreachable!("made by `try_clauses`")
                };
                self.registers.iter_mut().zip(args).for_each(|(register, &arg)| *register = arg);
                (self.continuation, self.entry_height) = (continuation, height);
                if was_last {
                    self.cut(height);
                }
                Ok(self.enter(clause))
            }
            Alternative::Branch => {
                self.cut(height);
                self.continuation = frame;
                Ok(Next::Proceed)
            }
            Alternative::Spent => {
                self.cut(height);
                Ok(Next::Fail)
            }
            Alternative::Solutions { .. } | Alternative::Matching { .. }
                if self.terms.work >= self.budget.next_tick() =>
            {
                self.tick(None).map(|()| Next::Fail)
            }
            Alternative::Solutions { table, next, end, may_join } => {
                // A refusal may have been for want of an index that has since been built.
                let joins = (may_join || next % 16 == 0)
                    && end - next > 1
                    && self.shortcuts.has(Shortcut::Joins)
                    && !self.mode.recording;
                let joined =
                    if joins { self.join_solutions(table, next, end, frame) } else { next };
                let rest = joined.max(next + 1);
                // A resumed consumer's cuts count on the lowest choice point being there.
                match &mut self.worker.choices[height].alternative {
                    Alternative::Solutions { next: later, may_join, .. } if rest < end => {
                        (*later, *may_join) = (rest, joined > next)
                    }
                    spent if height == 0 => *spent = Alternative::Spent,
                    _ => self.cut(height),
                }
                Ok(if joined > next { Next::Fail } else { self.deliver(table, next, frame) })
            }
            Alternative::Matching { .. } => Ok(self.deliver_match(frame)),
            Alternative::Demand { table, next, ref mut ending } => {
                let (ending, caller) = (ending.take(), self.worker.owner);
                self.demand(Demand { table, next, ending, caller }, frame)
            }
            Alternative::Refute { table, ref mut ending } => {
                let ending = ending.take();
                self.refute(table, ending, frame)
            }
            Alternative::Checked(_) => self.retry_checked_call(height),
            Alternative::Redo(_) => self.redo_builtin(frame),
            Alternative::Dynamic(..) => self.retry_dynamic(frame),
        }
    }
}
