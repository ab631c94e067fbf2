//! The instructions that need more of the machine than the emulator has.

use super::builtin::MAX_ARITY;
use super::code::{Barrier, Instr, Pc};
use super::emulator::Untried;
use super::emulator::matching::{match_argument, value};
use super::{Machine, Next, Stop};
use crate::program::PredId;
use crate::term::{Cell, Formal, Number};

impl Machine {
    /// Runs the one instruction at `here`.
    #[inline(always)]
    pub(super) fn execute(&mut self, here: Pc, untried: &mut Untried) -> Result<Next, Stop> {
        let Machine { code, terms, registers, .. } = self;
        let next = here + 1;
        let next_if =
            |holds: bool, otherwise: Pc| Ok(Next::Code(if holds { next } else { otherwise }));
        match code.instrs[here as usize] {
            Instr::Is { result, value: expression } => {
                let expression = value(registers, expression);
                self.pc = next;
                let number = self.evaluate(expression).map_err(|it| self.raise(it, "is", 2))?;
                let number = self.terms.number_term(&number);
                let holds = match_argument(&mut self.terms, &mut self.registers, number, result);
                Ok(if holds { Next::Code(next) } else { Next::Fail })
            }
            Instr::Compare { test, left, right, otherwise } => {
                let (left, right) = (value(registers, left), value(registers, right));
                self.pc = next;
                next_if(test.holds(self.evaluate(left)?.compare(&self.evaluate(right)?)), otherwise)
            }
            Instr::Builtin { number, args, otherwise, .. }
            | Instr::Functor { number, args, otherwise } => {
                let builtin = &self.builtins[number as usize];
                let (arity, mut values) = (builtin.arity, [Cell::NIL; MAX_ARITY]);
                for (arg, &operand) in values.iter_mut().zip(code.operands(args, arity)) {
                    *arg = value(registers, operand);
                }
                next_if(
                    self.run_inline(here, number as usize, &values[..arity], untried)?,
                    otherwise,
                )
            }
            Instr::Test { number, args, otherwise, .. } => {
                let args = args.map(|arg| value(registers, arg));
                let args = &args[..self.builtins[number as usize].arity];
                next_if(self.run_inline(here, number as usize, args, untried)?, otherwise)
            }
            Instr::Argument { site, .. } => {
                self.push_frame(site, untried);
                Ok(Next::Code(next))
            }
            Instr::Wake => {
                self.push_frame(next, untried);
                Ok(Next::Proceed)
            }
            Instr::Cut { slot } => {
                self.settle(untried);
                self.commit(self.registers[slot as usize])?;
                Ok(Next::Code(next))
            }
            Instr::SoftCut { slot } => {
                let barrier = Barrier::from_cell(terms.deref(registers[slot as usize]));
                self.settle(untried);
                barrier.into_iter().for_each(|barrier| self.soft_cut(barrier.height));
                Ok(Next::Code(next))
            }

            Instr::Recall { merges } => {
                let saved = terms.node(terms.deref(self.continuation)).1;
                let &[pred, ref args @ .., parent] = saved else {
                    unreachable!("made by `call_next`")
                };
                registers[..args.len()].copy_from_slice(args);
                self.continuation = parent;
                let pred = PredId(pred.address() as u32);
                Ok(if merges { Next::CallMerging(pred) } else { Next::Call(pred) })
            }
            Instr::Close => self.close_constituent(),
            Instr::LeaveCall => self.leave_checked_call(),
            Instr::LeaveAncestor => {
                self.continuation = terms.arg(self.continuation, 0);
                self.leave_ancestor();
                Ok(Next::Proceed)
            }
            Instr::Answer => Ok(Next::Answer),
            Instr::Solution => self.add_solution(),
            Instr::MergedSolution => self.add_merged_solution(),
            // The frame of a choice point resumes at `Fail`, which is the emulator's.
            _ => Ok(Next::Code(here)),
        }
    }

    /// Runs the built-in of the instruction at `here`.
    #[inline(always)]
    fn run_inline(
        &mut self,
        here: Pc,
        number: usize,
        args: &[Cell],
        untried: &mut Untried,
    ) -> Result<bool, Stop> {
        if !untried.is_empty() && !self.builtins[number].is_shallow() {
            self.settle(untried);
        }
        self.pc = here + 1;
        self.run_within_clause(number, args)
    }

    #[inline(never)]
    pub(super) fn settle(&mut self, untried: &mut Untried) {
        self.emulator(untried).settle();
    }

    #[inline(never)]
    fn push_frame(&mut self, site: Pc, untried: &mut Untried) {
        self.settle(untried);
        self.continuation = self.emulator(untried).frame(site);
    }

    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Formal> {
        self.lend().evaluate(expression)
    }
}
