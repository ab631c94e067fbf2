//! Running instructions, from the start of a clause or a frame up to the next call.

use std::cmp::Ordering;

use super::builtin::MAX_ARITY;
use super::choices::Alternative;
use super::code::{self, Barrier, BarrierKind, Code, Instr, Pc};
use super::{Machine, Next, Stop};
use crate::program::PredId;
use crate::term::{Cell, Formal, Functor, Number, Tag, Terms};

#[inline(always)]
fn value(registers: &[Cell], operand: Cell) -> Cell {
    if operand.is(Tag::Var) { registers[operand.address()] } else { operand }
}

/// The dereferenced value of an operand that is most likely a small integer.
#[inline(always)]
fn number(terms: &Terms, registers: &[Cell], operand: Cell) -> Cell {
    let value = value(registers, operand);
    if value.is(Tag::Int) { value } else { terms.deref(value) }
}

#[inline(always)]
fn build(terms: &mut Terms, registers: &mut [Cell], functor: Functor, operands: &[Cell]) -> Cell {
    let start = terms.heap.len();
    let mut arg = |operand: Cell, address| {
        if operand.is(Tag::Fresh) {
            registers[operand.address()] = Cell::new(Tag::Ref, address);
            Cell::new(Tag::Ref, address)
        } else {
            value(registers, operand)
        }
    };
    if let &[first, second] = operands {
        return terms.heap.new_pair(functor, [arg(first, start + 1), arg(second, start + 2)]);
    }
    let args = operands.iter().zip(start + 1..).map(|(&operand, address)| arg(operand, address));
    terms.heap.collect_node(functor, args)
}

#[inline(always)]
fn match_compound(
    terms: &mut Terms,
    registers: &mut [Cell],
    term: Cell,
    functor: Functor,
    operands: &[Cell],
) -> bool {
    let term = terms.deref(term);
    if term.is_ref() {
        let built = build(terms, registers, functor, operands);
        return terms.bind(term, built);
    }
    if !term.is_node() || terms.header(term) != functor {
        return false;
    }
    if let &[first, second] = operands {
        let args = [terms.child(term, 0), terms.child(term, 1)];
        return match_argument(terms, registers, args[0], first)
            && match_argument(terms, registers, args[1], second);
    }
    operands.iter().enumerate().all(|(index, &operand)| {
        match_argument(terms, registers, terms.child(term, index), operand)
    })
}

fn match_sparse(
    terms: &mut Terms,
    registers: &mut [Cell],
    term: Cell,
    functor: Functor,
    operands: &[Cell],
) -> bool {
    let (term, (operands, places)) = (terms.deref(term), operands.split_at(functor.arity()));
    if !term.is_node() {
        return match_compound(terms, registers, term, functor, operands);
    }
    terms.header(term) == functor
        && places.iter().map(|place| place.address()).all(|place| {
            match_argument(terms, registers, terms.child(term, place), operands[place])
        })
}

#[inline(always)]
fn match_argument(terms: &mut Terms, registers: &mut [Cell], arg: Cell, operand: Cell) -> bool {
    if operand.is(Tag::Fresh) {
        registers[operand.address()] = arg;
        return true;
    }
    terms.unify(arg, value(registers, operand))
}

/// Puts the arguments of a call in the first registers.
#[inline(always)]
fn pass_arguments(registers: &mut [Cell], operands: &[Cell]) {
    if let (&[a, b, c], 3..) = (operands, registers.len()) {
        let values = [value(registers, a), value(registers, b), value(registers, c)];
        return registers[..3].copy_from_slice(&values);
    }
    for (place, &operand) in operands.iter().enumerate() {
        registers[place] = value(registers, operand);
    }
}

/// The frame that resumes at `site` and then goes on with `parent`.
#[inline(always)]
fn frame(code: &Code, terms: &mut Terms, registers: &[Cell], site: Pc, parent: Cell) -> Cell {
    let Instr::Resume { live, count } = code.instrs[site as usize] else {
        unreachable!("a frame resumes at a `Resume`")
    };
    let saved = code.operands(live, count as usize).iter().map(|slot| registers[slot.address()]);
    let frame = terms.heap.collect_node(code::frame_functor(site, count as usize + 1), saved);
    terms.heap.push(parent);
    frame
}

impl Machine {
    #[inline(always)]
    pub(super) fn execute(&mut self, mut pc: Pc) -> Result<Next, Stop> {
        loop {
            let Machine { code, terms, registers, .. } = self;
            let instr = &code.instrs[pc as usize];
            pc += 1;
            match *instr {
                Instr::Match { slot, functor, args } => {
                    let term = registers[slot as usize];
                    if !match_compound(
                        terms,
                        registers,
                        term,
                        functor,
                        code.operands(args, functor.arity()),
                    ) {
                        return Ok(Next::Fail);
                    }
                }
                Instr::MatchSparse { slot, functor, args, count } => {
                    let operands = code.operands(args, functor.arity() + count as usize);
                    let term = registers[slot as usize];
                    if !match_sparse(terms, registers, term, functor, operands) {
                        return Ok(Next::Fail);
                    }
                }
                Instr::Build { slot, functor, args } => {
                    registers[slot as usize] =
                        build(terms, registers, functor, code.operands(args, functor.arity()));
                }
                Instr::Unify(left, right) => {
                    if !terms.unify(value(registers, left), value(registers, right)) {
                        return Ok(Next::Fail);
                    }
                }
                Instr::Set { slot, value: source } => {
                    registers[slot as usize] = value(registers, source)
                }
                Instr::NewVar { slot } => registers[slot as usize] = terms.new_var(),
                Instr::Arith { op, slot, left, right, takes_floats } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    registers[slot as usize] = match op.apply_to_cells(left, right) {
                        Some(result) => result,
                        None => {
                            self.evaluator.apply_or_build(terms, op, [left, right], takes_floats)
                        }
                    };
                }
                Instr::Is { result, value: expression } => {
                    let mut number = number(terms, registers, expression);
                    if !number.is(Tag::Int) {
                        self.pc = pc;
                        let evaluated =
                            self.evaluate(number).map_err(|formal| self.raise(formal, "is", 2))?;
                        number = self.terms.number_term(&evaluated);
                    }
                    if result.is(Tag::Fresh) {
                        self.registers[result.address()] = number;
                    } else if !self.terms.unify(value(&self.registers, result), number) {
                        return Ok(Next::Fail);
                    }
                }
                Instr::Compare { test, left, right, otherwise } => {
                    let (left, right) =
                        (number(terms, registers, left), number(terms, registers, right));
                    let order = match (left.as_small_int(), right.as_small_int()) {
                        (Some(left), Some(right)) => Some(left.cmp(&right)),
                        _ => {
                            self.pc = pc;
                            self.compare_values(left, right)?
                        }
                    };
                    if !test.holds(order) {
                        pc = otherwise;
                    }
                }
                Instr::Builtin { number, args, arity, otherwise } => {
                    let mut values = [Cell::NIL; MAX_ARITY];
                    for (arg, &operand) in
                        values.iter_mut().zip(code.operands(args, arity as usize))
                    {
                        *arg = value(registers, operand);
                    }
                    self.pc = pc;
                    if !self.run_within_clause(number as usize, &values[..arity as usize])? {
                        pc = otherwise;
                    }
                }

                Instr::Frame { site } => {
                    self.continuation = frame(code, terms, registers, site, self.continuation)
                }
                Instr::Call { pred, args, arity, merges } => {
                    pass_arguments(registers, code.operands(args, arity as usize));
                    self.pc = pc;
                    match self.call(pred, merges)? {
                        Next::Code(entry) => pc = entry,
                        next => return Ok(next),
                    }
                }
                Instr::Proceed if terms.heap.woken.is_empty() => {
                    pc = code::frame_site(terms.header(terms.deref(self.continuation)))
                }
                Instr::Proceed => return Ok(Next::Proceed),
                Instr::Resume { live, count } => {
                    let registers = registers.as_mut_slice();
                    let saved = terms.node(terms.deref(self.continuation)).1;
                    for (slot, &cell) in code.operands(live, count as usize).iter().zip(saved) {
                        registers[slot.address()] = cell;
                    }
                    self.continuation = saved[count as usize];
                }
                Instr::Wake if terms.heap.woken.is_empty() => pc += 1,
                Instr::Wake => {
                    self.continuation = frame(code, terms, registers, pc, self.continuation);
                    return Ok(Next::Proceed);
                }

                Instr::Try { site } => {
                    let branch = frame(code, terms, registers, site, self.continuation);
                    self.push_choice(branch, Alternative::Branch);
                }
                Instr::Jump { to } => pc = to,
                Instr::Barrier { slot, kind } => {
                    self.registers[slot as usize] = self.barrier(kind, self.worker.choices.len())
                }
                Instr::EntryBarrier { slot } => {
                    self.registers[slot as usize] =
                        self.barrier(BarrierKind::Cut, self.entry_height)
                }
                Instr::Cut { slot } => self.commit(self.registers[slot as usize])?,
                Instr::SoftCut { slot } => {
                    if let Some(barrier) = Barrier::from_cell(terms.deref(registers[slot as usize]))
                    {
                        self.soft_cut(barrier.height);
                    }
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

    pub fn evaluate(&mut self, expression: Cell) -> Result<Number, Formal> {
        self.lend().evaluate(expression)
    }

    fn compare_values(&mut self, left: Cell, right: Cell) -> Result<Option<Ordering>, Stop> {
        Ok(self.evaluate(left)?.compare(&self.evaluate(right)?))
    }
}
