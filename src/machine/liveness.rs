//! Which registers each frame must keep.
//!
//! Dropping the others is what lets two derivations meet in one derived clause, and so what
//! makes context-free parsing cubic whatever the length of the rules.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::code::{Code, FAIL, Instr, Pc, Slot};
use crate::term::{Cell, Tag};

#[derive(Clone, Default)]
struct Live(BTreeSet<Slot>);

impl Live {
    /// Moves back over operands: one that sets a register ends its life, one that reads it
    /// extends it.
    fn before(&mut self, operands: &[Cell]) {
        for operand in operands.iter().rev() {
            if operand.is(Tag::Fresh) {
                self.0.remove(&(operand.address() as Slot));
            } else if operand.is(Tag::Var) {
                self.0.insert(operand.address() as Slot);
            }
        }
    }
}

/// Fills in each `Resume` from `start` to the end of the code. Jumps only go forwards, so one
/// backward pass is enough.
pub fn fill_frames(code: &mut Code, start: Pc) {
    let target = |instr: &Instr| match *instr {
        Instr::Compare { otherwise: to, .. } | Instr::Builtin { otherwise: to, .. } => {
            (to != FAIL).then_some(to)
        }
        Instr::Try { site: to, .. } | Instr::Frame { site: to } | Instr::Jump { to } => Some(to),
        _ => None,
    };
    let mut at: FxHashMap<Pc, Live> = code.instrs[start as usize..]
        .iter()
        .filter_map(target)
        .map(|to| (to, Live::default()))
        .collect();
    let mut live = Live::default();
    for pc in (start..code.instrs.len() as Pc).rev() {
        let instr = code.instrs[pc as usize];
        if matches!(instr, Instr::Call { .. } | Instr::Proceed | Instr::Fail | Instr::Jump { .. }) {
            live.0.clear();
        }
        if let Some(to) = target(&instr) {
            live.0.extend(&at[&to].0);
        }
        match instr {
            Instr::Match { slot, functor, args }
            | Instr::MatchSparse { slot, functor, args, .. } => {
                live.before(code.operands(args, functor.arity()));
                live.0.insert(slot);
            }
            Instr::Arith { slot, left, right, .. } => {
                live.0.remove(&slot);
                live.before(&[left, right]);
            }
            Instr::Build { slot, functor, args } => {
                live.0.remove(&slot);
                live.before(code.operands(args, functor.arity()));
            }
            Instr::Set { slot, value } => {
                live.0.remove(&slot);
                live.before(&[value]);
            }
            Instr::Unify(left, right)
            | Instr::Compare { left, right, .. }
            | Instr::Is { value: left, result: right } => live.before(&[left, right]),
            Instr::Builtin { args, arity, .. } | Instr::Call { args, arity, .. } => {
                live.before(code.operands(args, arity as usize))
            }
            Instr::NewVar { slot } | Instr::Barrier { slot, .. } | Instr::EntryBarrier { slot } => {
                live.0.remove(&slot);
            }
            Instr::Cut { slot } | Instr::SoftCut { slot } => {
                live.0.insert(slot);
            }
            Instr::Resume { .. } => {
                let slots = code
                    .add_operands(live.0.iter().map(|&slot| Cell::new(Tag::Var, slot as usize)));
                code.instrs[pc as usize] =
                    Instr::Resume { live: slots, count: live.0.len() as u32, short: None };
            }
            _ => {}
        }
        if let Some(saved) = at.get_mut(&pc) {
            saved.clone_from(&live);
        }
    }
}
