//! Running instructions, from the start of a clause or a frame up to the next call.

use std::cmp::Ordering;

use super::builtin::MAX_ARITY;
use super::choices::Alternative;
use super::code::{self, Barrier, BarrierKind, Instr, Pair, Pc, SHORT_CALL, ShortSlot};
use super::matching::{self, match_pair, number, short, value};
use super::shortcuts::{Rest, Untried};
use super::{Machine, Next, Stop, frames};
use crate::program::PredId;
use crate::term::{Cell, Formal, Number, Tag};

/// Puts the arguments of a call in the first registers.
#[inline(always)]
fn pass_arguments(registers: &mut [Cell], operands: &[Cell]) {
    if operands.len() > SHORT_CALL {
        // The compiler has seen to it that none is overwritten before it is read.
        for (place, &operand) in operands.iter().enumerate() {
            registers[place] = value(registers, operand);
        }
        return;
    }
    let mut values = [Cell::NIL; SHORT_CALL];
    values.iter_mut().zip(operands).for_each(|(cell, &operand)| *cell = value(registers, operand));
    short(registers)[..SHORT_CALL].copy_from_slice(&values);
}

/// The same, from `COUNT` registers.
#[inline(always)]
fn move_arguments<const COUNT: usize>(registers: &mut [Cell], sources: &[ShortSlot; SHORT_CALL]) {
    let registers = short(registers);
    let values: [Cell; COUNT] = std::array::from_fn(|place| registers[sources[place] as usize]);
    registers[..COUNT].copy_from_slice(&values);
}

impl Machine {
    #[inline(always)]
    pub(super) fn execute(&mut self, mut pc: Pc, untried: &mut Untried) -> Result<Next, Stop> {
        loop {
            let Machine { code, terms, registers, .. } = self;
            let registers = registers.as_mut_slice();
            let instr = &code.instrs[pc as usize];
            pc += 1;
            macro_rules! require {
                ($holds:expr) => {
                    if !$holds {
                        return Ok(Next::Fail);
                    }
                };
            }
            match *instr {
                Instr::Match { slot, functor, args } => {
                    let operands = code.operands(args, functor.arity());
                    let term = registers[slot as usize];
                    require!(matching::match_compound(terms, registers, term, functor, operands))
                }
                Instr::MatchSparse { slot, functor, args, count } => {
                    let operands = code.operands(args, functor.arity() + count as usize);
                    let term = registers[slot as usize];
                    require!(matching::match_sparse(terms, registers, term, functor, operands))
                }
                Instr::MatchNewNew(Pair { functor, slots }) => {
                    require!(match_pair::<true, true>(terms, short(registers), functor, slots))
                }
                Instr::MatchNewOld(Pair { functor, slots }) => {
                    require!(match_pair::<true, false>(terms, short(registers), functor, slots))
                }
                Instr::MatchOldNew(Pair { functor, slots }) => {
                    require!(match_pair::<false, true>(terms, short(registers), functor, slots))
                }
                Instr::MatchOldOld(Pair { functor, slots }) => {
                    require!(match_pair::<false, false>(terms, short(registers), functor, slots))
                }
                Instr::MatchConstant { slot, value } => {
                    let term = short(registers)[slot as usize];
                    require!(matching::match_constant(terms, term, value))
                }
                Instr::Unify(left, right) => {
                    require!(terms.unify(value(registers, left), value(registers, right)))
                }
                Instr::Build { slot, functor, args } => {
                    let operands = code.operands(args, functor.arity());
                    registers[slot as usize] = matching::build(terms, registers, functor, operands);
                }
                Instr::Set { slot, value: source } => {
                    registers[slot as usize] = value(registers, source)
                }
                Instr::NewVar { slot } => registers[slot as usize] = terms.new_var(),

                Instr::Arith { op, slot, left, right, takes_floats, skips_is } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    registers[slot as usize] = match op.apply_to_cells(left, right) {
                        Some(result) => {
                            pc += Pc::from(skips_is);
                            result
                        }
                        None => {
                            self.evaluator.apply_or_build(terms, op, [left, right], takes_floats)
                        }
                    };
                }
                Instr::Is { result, value: expression } => {
                    let mut number = number(terms, registers, expression);
                    if !number.is(Tag::Int) {
                        self.pc = pc;
                        number = self.value_of(number)?;
                    }
                    if result.is(Tag::Fresh) {
                        self.registers[result.address()] = number;
                    } else {
                        require!(self.terms.unify(value(&self.registers, result), number))
                    }
                }
                Instr::Compare { test, left, right, otherwise } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    let holds = match (left.as_small_int(), right.as_small_int()) {
                        (Some(left), Some(right)) => test.holds(Some(left.cmp(&right))),
                        _ => {
                            self.pc = pc;
                            test.holds(self.compare_values(left, right)?)
                        }
                    };
                    if !holds {
                        require!(otherwise != code::FAIL);
                        pc = otherwise;
                    }
                }
                Instr::Test { test, number, args: [a, b], otherwise } => {
                    let args = [terms.deref(value(registers, a)), terms.deref(value(registers, b))];
                    let holds = match test.decide(terms, args[0], args[1]) {
                        Some(holds) => holds,
                        None => {
                            self.pc = pc;
                            let args = &args[..self.builtins[number as usize].arity];
                            self.run_within_clause(number as usize, args, untried)?
                        }
                    };
                    if !holds {
                        require!(otherwise != code::FAIL);
                        pc = otherwise;
                    }
                }
                Instr::Builtin { number, args, arity, otherwise } => {
                    let mut values = [Cell::NIL; MAX_ARITY];
                    let operands = code.operands(args, arity as usize);
                    for (arg, &operand) in values.iter_mut().zip(operands) {
                        *arg = value(registers, operand);
                    }
                    self.pc = pc;
                    let args = &values[..arity as usize];
                    if !self.run_within_clause(number as usize, args, untried)? {
                        pc = otherwise;
                    }
                }
                Instr::Argument { site, args } => {
                    let &[place, term, result] = code.operands(args, 3) else { unreachable!() };
                    let (place, term) = (number(terms, registers, place), value(registers, term));
                    match matching::argument(terms, place, term) {
                        Some(arg) if terms.heap.woken.is_empty() => {
                            require!(terms.unify(value(registers, result), arg));
                            if !terms.heap.woken.is_empty() {
                                self.push_frame(site, untried);
                                return Ok(Next::Proceed);
                            }
                            pc = site + 1;
                        }
                        _ => self.push_frame(site, untried),
                    }
                }

                Instr::Frame { site } => {
                    self.settle(untried);
                    let Machine { code, terms, registers, continuation, .. } = self;
                    *continuation = frames::save(code, terms, registers, site, *continuation);
                }
                Instr::Call { .. } if !untried.is_empty() => {
                    self.settle(untried);
                    pc -= 1;
                }
                Instr::Call { pred, args, arity, merges, ref sources } => {
                    match sources {
                        Some(sources) if arity <= 4 => move_arguments::<4>(registers, sources),
                        Some(sources) => move_arguments::<SHORT_CALL>(registers, sources),
                        None => pass_arguments(registers, code.operands(args, arity as usize)),
                    }
                    self.pc = pc;
                    match self.call(pred, merges, untried)? {
                        Next::Code(entry) => pc = entry,
                        next => return Ok(next),
                    }
                }
                Instr::Proceed => return Ok(Next::Proceed),
                Instr::Resume { live, .. } => {
                    let saved = terms.node(terms.deref(self.continuation)).1;
                    self.continuation = frames::restore(code, registers, live, saved);
                }
                Instr::Wake if terms.heap.woken.is_empty() => pc += 1,
                Instr::Wake => {
                    self.push_frame(pc, untried);
                    return Ok(Next::Proceed);
                }

                Instr::Try { site, is_shallow: true } => {
                    self.settle(untried);
                    self.put_off(Rest::Branch(site), untried);
                }
                Instr::Try { site, is_shallow: false } => {
                    self.settle(untried);
                    let Machine { code, terms, registers, continuation, .. } = self;
                    let branch = frames::save(code, terms, registers, site, *continuation);
                    self.push_choice(branch, Alternative::Branch);
                }
                Instr::Jump { to } => pc = to,
                Instr::Barrier { slot, kind } => {
                    self.settle(untried);
                    self.registers[slot as usize] = self.barrier(kind, self.worker.choices.len())
                }
                Instr::NeckCut { skipped, .. } if terms.heap.woken.is_empty() => {
                    self.forget_untried(untried);
                    if self.entry_height < self.worker.choices.len() {
                        self.cut(self.entry_height);
                    }
                    pc += Pc::from(skipped);
                }
                Instr::EntryBarrier { slot } | Instr::NeckCut { slot, .. } => {
                    self.registers[slot as usize] =
                        self.barrier(BarrierKind::Cut, self.entry_height)
                }
                Instr::Cut { slot } => {
                    self.forget_untried(untried);
                    self.commit(self.registers[slot as usize])
                }
                Instr::SoftCut { slot } => {
                    let barrier = Barrier::from_cell(terms.deref(registers[slot as usize]));
                    self.settle(untried);
                    barrier.into_iter().for_each(|barrier| self.soft_cut(barrier.height));
                }
                Instr::Fail => return Ok(Next::Fail),

                Instr::Recall { merges } => {
                    let saved = terms.node(terms.deref(self.continuation)).1;
                    let &[pred, ref args @ .., parent] = saved else {
                        unreachable!("made by `call_next`")
                    };
                    registers[..args.len()].copy_from_slice(args);
                    self.continuation = parent;
                    let pred = PredId(pred.address() as u32);
                    return Ok(if merges { Next::CallMerging(pred) } else { Next::Call(pred) });
                }
                Instr::Close => return self.close_constituent(),
                Instr::LeaveCall => return self.leave_checked_call(),
                Instr::LeaveAncestor => {
                    self.continuation = terms.arg(self.continuation, 0);
                    self.leave_ancestor();
                    return Ok(Next::Proceed);
                }
                Instr::Answer => return Ok(Next::Answer),
                Instr::Solution => return self.add_solution(),
                Instr::MergedSolution => return self.add_merged_solution(),
            }
        }
    }

    /// What `Frame` does, for the instructions that seldom need it.
    #[inline(never)]
    fn push_frame(&mut self, site: Pc, untried: &mut Untried) {
        self.settle(untried);
        let Machine { code, terms, registers, continuation, .. } = self;
        *continuation = frames::save(code, terms, registers, site, *continuation);
    }

    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Formal> {
        self.lend().evaluate(expression)
    }

    /// What `is/2` gives for a dereferenced term that is no small integer.
    #[inline(never)]
    fn value_of(&mut self, expression: Cell) -> Result<Cell, Stop> {
        if self.terms.as_float(expression).is_some() {
            return Ok(expression);
        }
        let number = self.evaluate(expression).map_err(|formal| self.raise(formal, "is", 2))?;
        Ok(self.terms.number_term(&number))
    }

    #[inline(never)]
    fn compare_values(&mut self, left: Cell, right: Cell) -> Result<Option<Ordering>, Stop> {
        Ok(self.evaluate(left)?.compare(&self.evaluate(right)?))
    }
}
