//! The main loop. It sets the emulator going, and does whatever the emulator leaves to it.

use smallvec::SmallVec;

use super::choices::{Alternative, NO_WORD};
use super::code::{self, FAIL, GROUND_FACT, PROCEED, Pc, RECALL, RECALL_MERGING};
use super::emulator::matching::match_fact;
use super::emulator::{Exit, Goto, Untried};
use super::{Machine, Next, Stop};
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
            let goto = match next {
                Next::Call(pred) => self.call(pred, false, untried),
                Next::CallMerging(pred) => self.call(pred, true, untried),
                Next::Resolve(pred) => self.choose_clause(pred, untried),
                Next::Code(pc) => Ok(pc),
                Next::Proceed => self.proceed(untried),
                Next::Fail if !untried.is_empty() || self.worker.retries_code() => Ok(FAIL),
                Next::Fail => Err(Exit::Backtrack),
                Next::Answer => return Ok(true),
                Next::Exhausted => return Ok(false),
            };
            next = match goto.map_or_else(|exit| exit, |pc| self.emulate(pc, untried)) {
                Exit::Instr(pc) => self.execute(pc, untried)?,
                exit @ (Exit::Call(pred) | Exit::CallMerging(pred)) => {
                    self.finish_call(pred, matches!(exit, Exit::CallMerging(_)))?
                }
                Exit::Learn(pred) => {
                    self.learn_jumps(pred);
                    Next::Resolve(pred)
                }
                Exit::Join(pred, facts) if self.join_facts(pred, facts) => Next::Fail,
                Exit::Join(pred, facts) => self.try_clauses(pred, facts, None),
                Exit::Compile(clause) => self.enter(clause),
                Exit::Wake => Next::Proceed,
                Exit::Backtrack => self.backtrack()?,
            }
        }
    }

    /// A call that no `Call` instruction made.
    #[inline(never)]
    fn call(&mut self, pred: PredId, merges: bool, untried: &mut Untried) -> Goto {
        self.emulator(untried).call(pred, merges)
    }

    #[inline(never)]
    fn choose_clause(&mut self, pred: PredId, untried: &mut Untried) -> Goto {
        self.route(pred);
        self.emulator(untried).choose(pred)
    }

    /// Goes on with a call that the emulator has counted, and could not make.
    #[inline(always)]
    fn finish_call(&mut self, pred: PredId, merges: bool) -> Result<Next, Stop> {
        if self.terms.work > self.budget.next_tick() || !self.terms.heap.woken.is_empty() {
            return self.interrupt_call(pred, merges);
        }
        match self.routes.known.get(pred.0 as usize) {
            Some((route, _)) if route.is_plain() => {
                Ok(if self.is_repeated(pred)? { Next::Fail } else { Next::Resolve(pred) })
            }
            Some((route, _)) if route.is_plain_table() => {
                if merges && self.is_repeated(pred)? {
                    Ok(Next::Fail)
                } else {
                    self.call_tabled(pred)
                }
            }
            _ => self.route_call(pred, merges),
        }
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

    /// Where the continuation resumes, once any woken literals have been put at its front.
    #[inline(always)]
    fn proceed(&mut self, untried: &mut Untried) -> Goto {
        if !untried.is_empty() {
            self.settle(untried);
        }
        if !self.terms.heap.woken.is_empty() {
            self.wake();
        }
        let site = code::frame_site(self.terms.header(self.terms.deref(self.continuation)));
        if site < PROCEED { Err(Exit::Instr(site)) } else { Ok(site) }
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
            let arity = self.program[pred].functor.arity();
            let frame = self.emulator(&mut Untried::default()).call_frame(arity);
            self.push_choice(frame, Alternative::Clauses(candidates, word.unwrap_or(NO_WORD)));
        }
        self.enter(clause)
    }

    /// Where a clause's code begins. It is compiled when first needed.
    #[inline(always)]
    pub(super) fn entry(&mut self, clause: ClauseId) -> Pc {
        self.code.entry(clause).unwrap_or_else(|| self.compile(clause))
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, clause: ClauseId) -> Next {
        let entry = self.entry(clause);
        if entry != GROUND_FACT {
            return Next::Code(entry);
        }
        Next::proceed_if(match_fact(&mut self.terms, &self.registers, self.program[clause].head))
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
            Alternative::Clauses(..) | Alternative::Branch => Ok(Next::Code(FAIL)),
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
            Alternative::Cleanup => Ok(self.fail_through_cleanup(frame)),
            Alternative::Redo(_) => self.redo_builtin(frame),
            Alternative::Dynamic(..) => self.retry_dynamic(frame),
        }
    }
}
