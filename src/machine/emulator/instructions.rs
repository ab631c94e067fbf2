//! The emulator's loop.

use std::convert::Infallible;

use super::matching::{self, match_pair, number, short, value};
use super::shallow::Rest;
use super::{Emulator, Exit, frames};
use crate::machine::choices::Alternative;
use crate::machine::code::{BarrierKind, FAIL, Instr, Pc, SHORT_REGISTERS};
use crate::term::Tag;

impl Emulator<'_> {
    #[inline(always)]
    pub(super) fn run(mut self, mut pc: Pc) -> Result<Infallible, Exit> {
        let (code, instrs) = (self.code, self.code.instrs.as_slice());
        assert!(self.registers.len() >= SHORT_REGISTERS);
        loop {
            let (terms, registers) = (&mut *self.terms, &mut *self.registers);
            let (here, next) = (pc, pc + 1);
            let next_if = |holds: bool| if holds { next } else { FAIL };
            pc = match instrs[here as usize] {
                Instr::Match { slot, functor, args } => {
                    let operands = code.operands(args, functor.arity());
                    let term = registers[slot as usize];
                    next_if(matching::match_compound(terms, registers, term, functor, operands))
                }
                Instr::MatchSparse { slot, functor, args, count } => {
                    let operands = code.operands(args, functor.arity() + count as usize);
                    let term = registers[slot as usize];
                    next_if(matching::match_sparse(terms, registers, term, functor, operands))
                }
                Instr::MatchNewNew(ref pair) => {
                    next_if(match_pair::<true, true>(terms, short(registers), pair))
                }
                Instr::MatchNewOld(ref pair) => {
                    next_if(match_pair::<true, false>(terms, short(registers), pair))
                }
                Instr::MatchOldNew(ref pair) => {
                    next_if(match_pair::<false, true>(terms, short(registers), pair))
                }
                Instr::MatchOldOld(ref pair) => {
                    next_if(match_pair::<false, false>(terms, short(registers), pair))
                }
                Instr::MatchConstant { slot, value } => {
                    next_if(matching::match_constant(terms, registers[slot as usize], value))
                }
                Instr::Unify(left, right) => {
                    next_if(terms.unify(value(registers, left), value(registers, right)))
                }
                Instr::Build { slot, functor, args } => {
                    let operands = code.operands(args, functor.arity());
                    registers[slot as usize] = matching::build(terms, registers, functor, operands);
                    next
                }
                Instr::Set { slot, value: source } => {
                    registers[slot as usize] = value(registers, source);
                    next
                }
                Instr::NewVar { slot } => {
                    registers[slot as usize] = terms.new_var();
                    next
                }

                Instr::Arith { op, slot, left, right, takes_floats, skips_is } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    if let Some(result) = op.apply_to_cells(left, right) {
                        registers[slot as usize] = result;
                        next + Pc::from(skips_is)
                    } else {
                        registers[slot as usize] =
                            self.evaluator.apply_or_build(terms, op, left, right, takes_floats);
                        next
                    }
                }
                Instr::Is { result, value: expression } => {
                    let number = number(terms, registers, expression);
                    if !number.is(Tag::Int) && terms.as_float(number).is_none() {
                        return Err(Exit::Instr(here));
                    }
                    next_if(matching::match_argument(terms, registers, number, result))
                }
                Instr::Compare { test, left, right, otherwise } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    let holds = test.holds_of_cells(left, right).ok_or(Exit::Instr(here))?;
                    if holds { next } else { otherwise }
                }
                Instr::Test { test, args: [a, b], otherwise, .. } => {
                    let (a, b) = (terms.deref(value(registers, a)), value(registers, b));
                    if test.decide(terms, a, b).ok_or(Exit::Instr(here))? {
                        next
                    } else {
                        otherwise
                    }
                }
                Instr::Functor { args, .. } => {
                    let args = code.fixed_operands(args).map(|arg| value(registers, arg));
                    next_if(matching::functor(terms, args).ok_or(Exit::Instr(here))?)
                }
                Instr::Argument { site, args } => {
                    let [place, term, result] = code.fixed_operands(args);
                    let (place, term) = (number(terms, registers, place), value(registers, term));
                    let arg = matching::argument(terms, place, term);
                    match arg.filter(|_| terms.heap.woken.is_empty()) {
                        Some(arg) if !terms.unify(value(registers, result), arg) => FAIL,
                        Some(_) if terms.heap.woken.is_empty() => site + 1,
                        // It remains to run the literals that the binding woke, or to make the call.
                        _ => return Err(Exit::Instr(here)),
                    }
                }

                Instr::Frame { site } => {
                    self.settle();
                    *self.continuation = self.frame(site);
                    next
                }
                Instr::Call { pred, args, arity, merges, ref sources } => {
                    self.settle();
                    let registers = &mut *self.registers;
                    match sources {
                        Some(sources) => matching::move_arguments(short(registers), sources, arity),
                        None => {
                            matching::pass_arguments(registers, code.operands(args, arity as _))
                        }
                    }
                    *self.pc = next;
                    self.call(pred, merges)?
                }
                Instr::Proceed => self.proceed()?,
                Instr::Resume { live, .. } => {
                    let saved = terms.node(terms.deref(*self.continuation)).1;
                    *self.continuation = frames::restore(code, registers, live, saved);
                    next
                }
                Instr::Wake if terms.heap.woken.is_empty() => next + 1,

                Instr::Try { site, is_shallow } => {
                    self.settle();
                    if is_shallow {
                        self.put_off(Rest::Branch(site));
                    } else {
                        let branch = self.frame(site);
                        self.worker.push_choice(&mut self.terms.heap, branch, Alternative::Branch);
                    }
                    next
                }
                Instr::Jump { to } => to,
                Instr::Barrier { slot, kind } => {
                    self.settle();
                    self.set_barrier(slot, kind, self.worker.choices.len());
                    next
                }
                Instr::NeckCut { skipped, .. } if terms.heap.woken.is_empty() => {
                    self.cut(*self.entry_height);
                    next + Pc::from(skipped)
                }
                Instr::EntryBarrier { slot } | Instr::NeckCut { slot, .. } => {
                    self.set_barrier(slot, BarrierKind::Cut, *self.entry_height);
                    next
                }
                Instr::Cut { slot } if !self.mode.watches_cuts() => {
                    self.cut_to_barrier(slot);
                    next
                }
                Instr::Fail => self.backtrack()?,

                Instr::Builtin { .. }
                | Instr::Wake
                | Instr::Cut { .. }
                | Instr::SoftCut { .. }
                | Instr::Recall { .. }
                | Instr::Close
                | Instr::LeaveCall
                | Instr::LeaveAncestor
                | Instr::Answer
                | Instr::Solution
                | Instr::MergedSolution => return Err(Exit::Instr(here)),
            }
        }
    }
}
