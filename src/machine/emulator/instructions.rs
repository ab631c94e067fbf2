//! The emulator's loop.

use std::cmp::Ordering;
use std::convert::Infallible;

use super::matching::{self, match_pair, number, short, value};
use super::shallow::Rest;
use super::{Emulator, Exit, Goto, closures, frames};
use crate::machine::choices::Alternative;
use crate::machine::code::{BarrierKind, FAIL, Instr, Outcomes, Pc, SHORT_REGISTERS, ShortSlot};
use crate::term::{Cell, Tag, Terms};

/// `yes` or `no`, by a jump. A processor runs on past a jump that it can predict, but would have to
/// wait for a conditional move.
#[inline(always)]
fn branch(holds: bool, yes: Pc, no: Pc) -> Pc {
    #[cold]
    fn seldom() {}
    if holds {
        return yes;
    }
    seldom();
    no
}

#[inline(always)]
fn short_number(terms: &Terms, registers: &[Cell], slot: ShortSlot) -> Cell {
    terms.follow(registers[usize::from(slot)])
}

/// Where to go on, by whether two small integers are in the `wanted` order.
#[inline(always)]
fn outcome(a: Cell, b: Cell, wanted: Ordering, to: &Outcomes) -> Pc {
    a.order_as_small_int(b).map_or(to.plain, |order| branch(order == wanted, to.yes, to.no))
}

/// The sum, if it and `left` are small integers.
#[inline(always)]
fn add(left: Cell, amount: i64) -> Option<Cell> {
    Cell::small_int(left.as_small_int()? + amount)
}

#[inline(always)]
fn set_or_else(
    registers: &mut [Cell],
    slot: ShortSlot,
    value: Option<Cell>,
    then: Pc,
    plain: Pc,
) -> Pc {
    let Some(value) = value else { return plain };
    registers[usize::from(slot)] = value;
    then
}

impl Emulator<'_> {
    /// Runs the instruction at `here` if it is a `Call`, and else leaves it to the loop.
    #[inline(always)]
    fn run_call(&mut self, instr: &Instr, here: Pc) -> Goto {
        let &Instr::Call { pred, args, arity, merges, ref sources } = instr else {
            return Ok(here);
        };
        match sources {
            Some(sources) => matching::move_arguments(short(self.registers), sources, arity),
            None => {
                matching::pass_arguments(self.registers, self.code.operands(args, arity as usize))
            }
        }
        *self.pc = here + 1;
        self.call(pred, merges)
    }

    #[inline(always)]
    pub(super) fn run(mut self, mut pc: Pc) -> Result<Infallible, Exit> {
        let (code, instrs) = (self.code, self.code.instrs.as_slice());
        assert!(self.registers.len() >= SHORT_REGISTERS);
        loop {
            let (terms, registers) = (&mut *self.terms, &mut *self.registers);
            let (here, next) = (pc, pc + 1);
            let next_if = |holds: bool| branch(holds, next, FAIL);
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
                Instr::MatchConstantPair { constant, functor, slot, second, is_new } => {
                    let (term, second) =
                        (registers[slot as usize], &mut registers[second as usize]);
                    next_if(matching::match_constant_pair(
                        terms, term, functor, constant, second, is_new,
                    ))
                }
                Instr::MatchConstant { slot, value } => {
                    next_if(matching::match_constant(terms, registers[slot as usize], value))
                }
                Instr::Unify(left, right) => {
                    next_if(matching::unify(terms, value(registers, left), value(registers, right)))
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
                    let number = if number.is(Tag::Int) {
                        number
                    } else {
                        self.evaluator.quick_term(terms, number).ok_or(Exit::Instr(here))?
                    };
                    next_if(matching::match_argument(terms, registers, number, result))
                }
                Instr::Compare { test, left, right, otherwise } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    let holds = test.holds_of_cells(left, right);
                    let holds = holds.or_else(|| {
                        Some(test.holds(self.evaluator.quick_order(terms, left, right)?))
                    });
                    let holds = holds.ok_or(Exit::Instr(here))?;
                    branch(holds, next, otherwise)
                }
                Instr::Less(a, b, ref to) => {
                    let (a, b) =
                        (short_number(terms, registers, a), short_number(terms, registers, b));
                    outcome(a, b, Ordering::Less, to)
                }
                Instr::Equal(a, b, ref to) => {
                    let (a, b) =
                        (short_number(terms, registers, a), short_number(terms, registers, b));
                    outcome(a, b, Ordering::Equal, to)
                }
                Instr::LessThan(a, b, ref to) => {
                    outcome(short_number(terms, registers, a), b, Ordering::Less, to)
                }
                Instr::EqualTo(a, b, ref to) => {
                    outcome(short_number(terms, registers, a), b, Ordering::Equal, to)
                }
                Instr::Add { slot, left, right, negates, then, plain } => {
                    let left = short_number(terms, registers, left);
                    let right = short_number(terms, registers, right).as_small_int();
                    let sum = right.and_then(|it| add(left, if negates { -it } else { it }));
                    set_or_else(registers, slot, sum, then, plain)
                }
                Instr::Increase { slot, left, amount, then, plain } => {
                    let sum = add(short_number(terms, registers, left), amount.into());
                    set_or_else(registers, slot, sum, then, plain)
                }
                Instr::Test { test, args: [a, b], otherwise, .. } => {
                    let (a, b) = (terms.deref(value(registers, a)), value(registers, b));
                    branch(test.decide(terms, a, b).ok_or(Exit::Instr(here))?, next, otherwise)
                }
                Instr::Functor { args, .. } => {
                    let args = code.fixed_operands(args).map(|arg| value(registers, arg));
                    next_if(matching::functor(terms, args).ok_or(Exit::Instr(here))?)
                }
                Instr::NewArgument { slot, term, place, then } => {
                    let (place, term) = (value(registers, place), registers[term as usize]);
                    let arg = matching::argument(terms, place, term);
                    registers[slot as usize] = arg.unwrap_or_else(|| terms.new_var());
                    self.count_skipped_call(arg.is_some());
                    branch(arg.is_some(), then, next)
                }
                Instr::Argument { site, args } => {
                    let args = code.fixed_operands(args).map(|arg| value(registers, arg));
                    let holds =
                        matching::match_argument_at(terms, args).ok_or(Exit::Instr(here))?;
                    self.count_skipped_call(true);
                    branch(holds, site + 1, FAIL)
                }

                // These need the alternative that was put off to be a choice point.
                Instr::Frame { .. }
                | Instr::ShortFrame(..)
                | Instr::Call { .. }
                | Instr::CallClosure { .. }
                | Instr::Proceed
                | Instr::Try { .. }
                | Instr::Barrier { .. }
                | Instr::Settle
                    if !self.untried.is_empty() =>
                {
                    self.settle();
                    here
                }
                Instr::Settle => next,

                Instr::Frame { site } => {
                    *self.continuation = self.frame(site);
                    next
                }
                Instr::ShortFrame(functor, ref live) => {
                    let (heap, parent) = (&mut terms.heap, *self.continuation);
                    *self.continuation = frames::save_short(heap, registers, live, functor, parent);
                    self.run_call(&instrs[next as usize], next)?
                }
                Instr::Call { .. } => self.run_call(&instrs[here as usize], here)?,
                Instr::CallClosure { pred, args, arity, merges } => {
                    matching::pass_arguments(registers, code.operands(args, arity as usize));
                    let callee = closures::open(self.program, terms, registers, arity as usize);
                    *self.pc = next;
                    self.count_skipped_call(callee.is_some());
                    self.call(callee.unwrap_or(pred), merges)?
                }
                Instr::Proceed => self.proceed()?,
                Instr::Resume { live, .. } => {
                    let saved = terms.node(terms.deref(*self.continuation)).1;
                    *self.continuation = frames::restore(code, registers, live, saved);
                    next
                }
                Instr::Wake if terms.heap.woken.is_empty() => next + 1,

                Instr::Try { site, is_shallow } => {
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
                    self.set_barrier(slot, kind, self.worker.choices.len());
                    next
                }
                Instr::NeckCut { skipped, .. } if terms.heap.woken.is_empty() => {
                    self.cut(*self.entry_height);
                    next + Pc::from(skipped)
                }
                Instr::QuietBarrier { slot } if terms.heap.woken.is_empty() => {
                    self.set_barrier(slot, BarrierKind::Cut, *self.entry_height);
                    next + 2
                }
                Instr::EntryBarrier { slot }
                | Instr::QuietBarrier { slot }
                | Instr::NeckCut { slot, .. } => {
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
