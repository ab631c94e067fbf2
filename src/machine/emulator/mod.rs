//! The emulator: the loop that runs compiled clauses, as in the WAM (Warren 1983).
//!
//! It matches heads, builds terms, does arithmetic on machine numbers, calls plain predicates, and
//! backtracks into their clauses. For all else it stops with an [`Exit`], and the machine takes
//! over. It borrows only the parts that it needs, which also keeps its loop tight.
//!
//! | File | Job |
//! |---|---|
//! | `instructions` | The loop, with an arm for each instruction |
//! | `clauses` | Calling, choosing a clause, returning, cutting and backtracking |
//! | `closures` | The goal that `call/N` makes, in the usual case |
//! | `shallow` | Putting off a choice point |
//! | `matching` | Building terms and taking them apart |
//! | `frames` | Saving registers, and taking them back |

mod clauses;
mod closures;
mod frames;
mod instructions;
pub mod matching;
mod shallow;

pub use shallow::Untried;

use super::code::{Code, Pc};
use super::route::Routes;
use super::worker::Worker;
use super::{Machine, Mode};
use crate::arith::Evaluator;
use crate::host::Budget;
use crate::program::{Candidates, ClauseId, PredId, Program};
use crate::term::{Cell, Terms};

pub struct Emulator<'m> {
    code: &'m Code,
    program: &'m mut Program,
    routes: &'m Routes,
    mode: &'m Mode,
    evaluator: &'m Evaluator,
    budget: &'m mut Budget,
    terms: &'m mut Terms,
    worker: &'m mut Worker,
    registers: &'m mut [Cell],
    continuation: &'m mut Cell,
    entry_height: &'m mut usize,
    /// Just past the last call.
    pc: &'m mut Pc,
    untried: &'m mut Untried,
}

/// What the emulator leaves to the machine. Its parts are all of one width, which is quickest to
/// hand back.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Exit {
    /// The instruction here.
    Instr(Pc),
    /// A call that is not plain, or must wait for a tick or a woken literal. Its step is counted.
    Call(PredId),
    CallMerging(PredId),
    /// A plain call whose predicate is due to get its jumps.
    Learn(PredId),
    /// A call to these ground facts, which a table might join.
    Join(PredId, Candidates),
    /// Entering a clause that has yet to be compiled.
    Compile(ClauseId),
    /// A return that must wait for a woken literal.
    Wake,
    /// Backtracking to anything but a clause or a branch.
    Backtrack,
}

/// Where to go on.
pub type Goto = Result<Pc, Exit>;

impl Machine {
    #[inline(always)]
    pub(super) fn emulator<'m>(&'m mut self, untried: &'m mut Untried) -> Emulator<'m> {
        Emulator {
            code: &self.code,
            program: &mut self.program,
            routes: &self.routes,
            mode: &self.mode,
            evaluator: &self.evaluator,
            budget: &mut self.budget,
            terms: &mut self.terms,
            worker: &mut self.worker,
            registers: &mut self.registers,
            continuation: &mut self.continuation,
            entry_height: &mut self.entry_height,
            pc: &mut self.pc,
            untried,
        }
    }

    /// Runs the code from `pc` on, for as long as the emulator can.
    #[inline(never)]
    pub(super) fn emulate(&mut self, pc: Pc, untried: &mut Untried) -> Exit {
        let Err(exit) = self.emulator(untried).run(pc);
        exit
    }
}
