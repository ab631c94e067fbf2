//! Saving registers in a frame, and taking them back. [`code`](super::code) says what a frame is.

use super::code::{self, Code, Instr, Operands, Pc};
use crate::term::{Cell, Terms};

/// The frame that resumes at `site` and then goes on with `parent`.
#[inline(always)]
pub fn save(code: &Code, terms: &mut Terms, registers: &[Cell], site: Pc, parent: Cell) -> Cell {
    let Instr::Resume { live, count } = code.instrs[site as usize] else {
        unreachable!("a frame resumes at a `Resume`")
    };
    let live = code.operands(live, count as usize);
    let saved = live.iter().map(|slot| registers[slot.address()]);
    terms.heap.frame(code::frame_functor(site, live.len() + 1), saved, parent)
}

/// Puts the arguments of a frame back in the `live` registers, and returns the frame's parent.
#[inline(always)]
pub fn restore(code: &Code, registers: &mut [Cell], live: Operands, saved: &[Cell]) -> Cell {
    let &[ref values @ .., parent] = saved else { unreachable!("a frame ends with its parent") };
    for (slot, &cell) in code.operands(live, values.len()).iter().zip(values) {
        registers[slot.address()] = cell;
    }
    parent
}
