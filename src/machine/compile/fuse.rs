//! Superinstructions: replacing an instruction by one that is quicker in the usual case.
//!
//! This pass comes last, and moves nothing. A superinstruction either does just what the plain one
//! did, on operands that need no decoding, or does the work of the next few too and skips them.

use crate::machine::builtin::Builtin;
use crate::machine::code::{Code, Instr, Pair, Pc, SHORT_CALL, ShortSlot, Slot};
use crate::machine::quick_test::QuickTest;
use crate::program::{Definition, Program};
use crate::term::{Cell, Tag};

/// Rewrites the clause whose code runs from `start` to the end.
pub fn fuse(code: &mut Code, start: Pc, program: &Program, builtins: &[Builtin]) {
    let start = start as usize;
    // The first cut to a clause's barrier may be a neck cut, if there is no other.
    let barrier = code.instrs[start..].iter().find_map(|instr| match *instr {
        Instr::EntryBarrier { slot } => Some(slot),
        _ => None,
    });
    let is_cut = |instr: &&Instr| matches!(**instr, Instr::Cut { slot } if Some(slot) == barrier);
    let cuts_once = code.instrs[start..].iter().filter(is_cut).count() == 1;

    for pc in start..code.instrs.len() {
        let better = match code.instrs[pc..] {
            [Instr::Match { slot, functor, args }, ..] if functor.arity() == 2 => {
                let &[first, second] = code.operands(args, 2) else { continue };
                let slots = [ShortSlot::try_from(slot).ok(), register(first), register(second)];
                let [Some(slot), Some(a), Some(b)] = slots else { continue };
                let pair = Pair { functor, slot, first: a, second: b };
                match (first.is(Tag::Fresh), second.is(Tag::Fresh)) {
                    (true, true) => Instr::MatchNewNew(pair),
                    (true, false) => Instr::MatchNewOld(pair),
                    (false, true) => Instr::MatchOldNew(pair),
                    (false, false) => Instr::MatchOldOld(pair),
                }
            }
            [Instr::Unify(left, value), ..] if value.is(Tag::Atom) || value.is(Tag::Int) => {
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
            [Instr::Frame { site }, Instr::Call { pred, args, arity: 3, .. }, ..] => {
                let Definition::Builtin(number, _) = program[pred].definition else { continue };
                if builtins[number].name != "arg" {
                    continue;
                }
                Instr::Argument { site, args }
            }
            [Instr::Call { pred, args, arity, merges, .. }, ..] => {
                let sources = sources(code.operands(args, arity as usize));
                Instr::Call { pred, args, arity, merges, sources }
            }
            _ => continue,
        };
        code.instrs[pc] = better;
    }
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
