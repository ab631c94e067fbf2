//! Saving registers in a frame, and taking them back. `machine/code` says what a frame is.

use super::Emulator;
use super::matching::short;
use crate::machine::code::{
    self, Code, FAIL, Instr, Operands, Pc, SHORT_FRAME, ShortFrame, ShortSlot,
};
use crate::term::{Cell, Functor, Heap, Terms};

impl Emulator<'_> {
    /// The frame that resumes at `site`, and then goes on with the continuation.
    #[inline(always)]
    pub fn frame(&mut self, site: Pc) -> Cell {
        save(self.code, &mut self.terms.heap, self.registers, site, *self.continuation)
    }

    /// The frame of a choice point: the first `arity` registers, then the continuation.
    #[inline(always)]
    pub fn call_frame(&mut self, arity: usize) -> Cell {
        let (heap, functor) = (&mut self.terms.heap, code::frame_functor(FAIL, arity + 1));
        if arity <= SHORT_FRAME {
            let &first =
                short(self.registers).first_chunk::<SHORT_FRAME>().expect("there are more");
            return heap.short_frame(functor, first, arity, *self.continuation);
        }
        heap.frame(functor, self.registers[..arity].iter().copied(), *self.continuation)
    }
}

#[inline(never)]
fn save(code: &Code, heap: &mut Heap, registers: &mut [Cell], site: Pc, parent: Cell) -> Cell {
    let Instr::Resume { live, count, ref short } = code.instrs[site as usize] else {
        unreachable!("a frame resumes at a `Resume`")
    };
    let functor = code::frame_functor(site, count as usize + 1);
    if let Some(live) = short {
        return save_short(heap, registers, live, functor, parent);
    }
    let live = code.operands(live, count as usize);
    let saved = live.iter().map(|slot| registers[slot.address()]);
    heap.frame(functor, saved, parent)
}

/// The same for a few registers. All that `live` has room for are read, to spare a loop.
#[inline(always)]
pub fn save_short(
    heap: &mut Heap,
    registers: &mut [Cell],
    live: &ShortFrame,
    functor: Functor,
    parent: Cell,
) -> Cell {
    let registers = short(registers);
    let [a, b, c, d, e, f] = &live.slots;
    let read = |slot: &ShortSlot| registers[usize::from(*slot)];
    let saved = [read(a), read(b), read(c), read(d), read(e), read(f)];
    heap.short_frame(functor, saved, usize::from(live.count), parent)
}

/// `cells` begin with the frame's arguments. Returns its parent.
#[inline(always)]
pub fn restore_short(registers: &mut [Cell], live: &ShortFrame, cells: &[Cell]) -> Cell {
    let (registers, count) = (short(registers), usize::from(live.count));
    let parent = cells[count];
    for (place, &slot) in live.slots.iter().enumerate() {
        if place >= count {
            break;
        }
        registers[usize::from(slot)] = cells[place];
    }
    parent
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

/// The same for the frame of a choice point, whose arguments go in the first registers.
#[inline(always)]
pub fn restore_call(terms: &Terms, registers: &mut [Cell], frame: Cell) -> Cell {
    let &[ref args @ .., parent] = terms.node(frame).1 else {
        unreachable!("a frame ends with its parent")
    };
    // A call to `memcpy` would take longer than the copy.
    match *args {
        [] => {}
        [a] => registers[0] = a,
        [a, b] => registers[..2].copy_from_slice(&[a, b]),
        [a, b, c] => registers[..3].copy_from_slice(&[a, b, c]),
        [a, b, c, d] => registers[..4].copy_from_slice(&[a, b, c, d]),
        _ => registers[..args.len()].copy_from_slice(args),
    }
    parent
}
