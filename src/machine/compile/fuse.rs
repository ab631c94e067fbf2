//! Superinstructions: replacing an instruction by one that is quicker in the usual case.
//!
//! This pass comes last, and moves nothing. A superinstruction either does just what the plain one
//! did, on operands that need no decoding, or does the work of the next few too and skips them. One
//! that serves only small integers keeps a copy of the plain one, after the clause's end.

use crate::arith::IntOp;
use crate::machine::builtin::Builtin;
use crate::machine::code::{
    Code, Comparison, Instr, Outcomes, Pair, Pc, SHORT_CALL, SHORT_FRAME, ShortFrame, ShortSlot,
    Slot, frame_functor,
};
use crate::machine::quick_test::QuickTest;
use crate::program::{Definition, PredId, Program};
use crate::term::{Cell, Tag};

/// Rewrites the clause whose code runs from `start` to the end.
pub fn fuse(code: &mut Code, start: Pc, program: &Program, builtins: &[Builtin]) {
    let start = start as usize;
    // A neck cut does not set the clause's barrier, so there must be no other cut that reads it.
    let barrier = code.instrs[start..].iter().find_map(|instr| match *instr {
        Instr::EntryBarrier { slot } => Some(slot),
        _ => None,
    });
    let is_cut = |instr: &&Instr| matches!(**instr, Instr::Cut { slot } if Some(slot) == barrier);
    let cuts_once = code.instrs[start..].iter().filter(is_cut).count() == 1;
    let builtin = |pred: PredId| match program[pred].definition {
        Definition::Builtin(number, _) => (&*builtins[number].name, builtins[number].arity),
        _ => ("", 0),
    };
    let is_arg = |pred| builtin(pred) == ("arg", 3);

    for pc in start..code.instrs.len() {
        let better = match code.instrs[pc..] {
            [Instr::Match { slot, functor, args }, ..] if functor.arity() == 2 => {
                let &[first, second] = code.operands(args, 2) else { continue };
                let (Ok(slot), Some(b)) = (slot.try_into(), register(second)) else { continue };
                let Some(a) = register(first) else {
                    if is_constant(first) {
                        let (constant, is_new) = (first, second.is(Tag::Fresh));
                        code.instrs[pc] =
                            Instr::MatchConstantPair { constant, functor, slot, second: b, is_new };
                    }
                    continue;
                };
                let pair = Pair { functor, slot, first: a, second: b };
                match (first.is(Tag::Fresh), second.is(Tag::Fresh)) {
                    (true, true) => Instr::MatchNewNew(pair),
                    (true, false) => Instr::MatchNewOld(pair),
                    (false, true) => Instr::MatchOldNew(pair),
                    (false, false) => Instr::MatchOldOld(pair),
                }
            }
            [Instr::Unify(left, value), ..] if is_constant(value) => {
                let Some(slot) = register(left) else { continue };
                Instr::MatchConstant { slot, value }
            }
            [
                Instr::Arith { op, slot, left, right, takes_floats, .. },
                Instr::Is { result, value },
                ..,
            ] if result.is(Tag::Fresh) && value == Cell::new(Tag::Var, slot as usize) => {
                let slot = result.address() as Slot;
                code.instrs[pc + 1] =
                    Instr::Is { result, value: value.with_address(slot as usize) };
                Instr::Arith { op, slot, left, right, takes_floats, skips_is: true }
            }
            [Instr::Builtin { number, args, arity: 3, otherwise }, ..]
                if builtins[number as usize].name == "functor" =>
            {
                Instr::Functor { number, args, otherwise }
            }
            [Instr::Builtin { number, args, arity, otherwise }, ..] => {
                let test = QuickTest::named(&builtins[number as usize].name, arity as usize);
                let (Some(test), Ok(number)) = (test, number.try_into()) else { continue };
                let args = code.operands(args, arity as usize);
                Instr::Test { test, number, args: [args[0], args[args.len() - 1]], otherwise }
            }
            [Instr::EntryBarrier { slot }, Instr::Cut { .. }, ..] if cuts_once => {
                Instr::NeckCut { slot, skipped: 1 }
            }
            [Instr::EntryBarrier { slot }, Instr::Wake, _, Instr::Cut { .. }, ..] if cuts_once => {
                Instr::NeckCut { slot, skipped: 3 }
            }
            [Instr::EntryBarrier { slot }, Instr::Wake, ..] => Instr::QuietBarrier { slot },
            [Instr::Frame { site }, Instr::Call { pred, args, .. }, ..] if is_arg(pred) => {
                Instr::Argument { site, args }
            }
            [Instr::NewVar { slot }, Instr::Frame { site }, Instr::Call { pred, args, .. }, ..]
                if is_arg(pred) =>
            {
                let ([place, term, result], new) =
                    (code.fixed_operands(args), Cell::new(Tag::Var, slot as usize));
                let (Some(slot), Some(source)) = (register(new), register(term)) else { continue };
                if result != new || place == new || term == new {
                    continue;
                }
                Instr::NewArgument { slot, term: source, place, then: site + 1 }
            }
            [Instr::Call { pred, args, arity, merges, .. }, ..] if builtin(pred).0 == "call" => {
                Instr::CallClosure { pred, args, arity, merges }
            }
            [Instr::Call { pred, args, arity, merges, .. }, ..] => {
                let sources = sources(code.operands(args, arity as usize));
                Instr::Call { pred, args, arity, merges, sources }
            }
            _ => continue,
        };
        code.instrs[pc] = better;
    }
    for pc in start..code.instrs.len() {
        shorten(code, pc);
    }
}

/// Replaces arithmetic and frames whose operands are all short registers or small integers.
fn shorten(code: &mut Code, pc: usize) -> Option<()> {
    let (next, plain) = (pc as Pc + 1, code.instrs.len() as Pc);
    let (short, copy) = match code.instrs[pc] {
        instr @ Instr::Compare { test, left, right, otherwise } => (
            comparison(test, left, right, Outcomes { yes: next, no: otherwise, plain })?,
            Some(instr),
        ),
        Instr::Arith {
            op: op @ (IntOp::Add | IntOp::Subtract),
            slot,
            left,
            right,
            takes_floats,
            skips_is,
        } => {
            let copy = Instr::Arith { op, slot, left, right, takes_floats, skips_is: false };
            let (slot, left, negates) =
                (slot.try_into().ok()?, register(left)?, op == IntOp::Subtract);
            let then = next + Pc::from(skips_is);
            let short = match right.as_small_int() {
                Some(amount) => {
                    let amount = (if negates { -amount } else { amount }).try_into().ok()?;
                    Instr::Increase { slot, left, amount, then, plain }
                }
                None => Instr::Add { slot, left, right: register(right)?, negates, then, plain },
            };
            (short, Some(copy))
        }
        Instr::Frame { site } => {
            let live = short_frame(code, site as usize)?;
            (Instr::ShortFrame(frame_functor(site, usize::from(live.count) + 1), live), None)
        }
        Instr::Resume { live, count, .. } => {
            (Instr::Resume { live, count, short: short_frame(code, pc) }, None)
        }
        _ => return None,
    };
    code.instrs[pc] = short;
    code.instrs.extend(copy.into_iter().flat_map(|copy| [copy, Instr::Jump { to: next }]));
    Some(())
}

/// Each comparison is `<` or `=`, once its operands or its outcomes are swapped.
fn comparison(test: Comparison, left: Cell, right: Cell, to: Outcomes) -> Option<Instr> {
    let (left, not) = (register(left)?, Outcomes { yes: to.no, no: to.yes, ..to });
    let Some(value) = right.as_small_int() else {
        let right = register(right)?;
        return Some(match test {
            Comparison::Less => Instr::Less(left, right, to),
            Comparison::AtLeast => Instr::Less(left, right, not),
            Comparison::Greater => Instr::Less(right, left, to),
            Comparison::AtMost => Instr::Less(right, left, not),
            Comparison::Equal => Instr::Equal(left, right, to),
            Comparison::Unequal => Instr::Equal(left, right, not),
        });
    };
    Some(match test {
        Comparison::Less => Instr::LessThan(left, right, to),
        Comparison::AtLeast => Instr::LessThan(left, right, not),
        Comparison::AtMost => Instr::LessThan(left, Cell::small_int(value + 1)?, to),
        Comparison::Greater => Instr::LessThan(left, Cell::small_int(value + 1)?, not),
        Comparison::Equal => Instr::EqualTo(left, right, to),
        Comparison::Unequal => Instr::EqualTo(left, right, not),
    })
}

/// The registers of the `Resume` at `site`, if they are few.
fn short_frame(code: &Code, site: usize) -> Option<ShortFrame> {
    let Instr::Resume { live, count, .. } = code.instrs[site] else { return None };
    let mut slots = [0; SHORT_FRAME];
    for (slot, &operand) in
        slots.get_mut(..count as usize)?.iter_mut().zip(code.operands(live, count as usize))
    {
        *slot = register(operand)?;
    }
    Some(ShortFrame { count: count as u8, slots })
}

fn is_constant(operand: Cell) -> bool {
    operand.is(Tag::Atom) || operand.is(Tag::Int)
}

/// The register that an operand reads or sets, if it is a short one.
fn register(operand: Cell) -> Option<ShortSlot> {
    (operand.is(Tag::Var) || operand.is(Tag::Fresh)).then(|| operand.address().try_into().ok())?
}

/// The register that each argument of a call comes from. The places after them keep their values.
fn sources(operands: &[Cell]) -> Option<[ShortSlot; SHORT_CALL]> {
    let mut sources = std::array::from_fn(|place| place as ShortSlot);
    for (source, &operand) in sources.get_mut(..operands.len())?.iter_mut().zip(operands) {
        *source = register(operand)?;
    }
    Some(sources)
}
