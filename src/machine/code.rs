//! The machine's instructions, and the frames that say where to go on.
//!
//! A clause runs on registers until it calls. Then the registers *still needed* go into a
//! **frame**: an ordinary term whose name is the place to resume, and whose last argument is the
//! caller's frame. So the rest of a computation is a term, and storing that term gives Pereira
//! and Warren's structure-shared derived clause (§6): a place in a program clause, with bindings.
//!
//! Invariant: code is only ever appended, so a frame stays good whatever happens to the program.

pub use super::quick_test::Comparison;
use super::quick_test::QuickTest;
use crate::arith::IntOp;
use crate::program::{ClauseId, PredId};
use crate::term::{Atom, Cell, Functor, Tag};

/// A place in the code.
pub type Pc = u32;
/// A register's number.
pub type Slot = u32;
/// That of one of the first [`SHORT_REGISTERS`], which are all that most clauses use.
pub type ShortSlot = u8;
pub const SHORT_REGISTERS: usize = 1 << ShortSlot::BITS;
/// A call with so many arguments or fewer reads them all before it sets any.
pub const SHORT_CALL: usize = 8;
/// A frame of so many registers or fewer is saved at one go.
pub const SHORT_FRAME: usize = 6;
/// Where an instruction's operands begin in [`Code::operands`]. An operand is a constant, a
/// register to read ([`Tag::Var`]), or a register to set ([`Tag::Fresh`]).
pub type Operands = u32;

#[derive(Clone, Copy, Debug)]
pub enum Instr {
    /// Unifies a register with a compound: takes it apart if bound, and builds it if not.
    Match {
        slot: Slot,
        functor: Functor,
        args: Operands,
    },
    /// The same for a wide one. `count` more operands list the places worth looking at.
    MatchSparse {
        slot: Slot,
        functor: Functor,
        args: Operands,
        count: u32,
    },
    Build {
        slot: Slot,
        functor: Functor,
        args: Operands,
    },
    Unify(Cell, Cell),
    Set {
        slot: Slot,
        value: Cell,
    },
    NewVar {
        slot: Slot,
    },
    /// Applies an operator to two small integers. Failing that it builds the expression,
    /// for `Is` or `Compare` to evaluate in full.
    Arith {
        op: IntOp,
        slot: Slot,
        left: Cell,
        right: Cell,
        takes_floats: bool,
        /// Whether a small integer leaves nothing to do for the `Is` that follows.
        skips_is: bool,
    },
    Is {
        result: Cell,
        value: Cell,
    },
    Compare {
        test: Comparison,
        left: Cell,
        right: Cell,
        otherwise: Pc,
    },
    Builtin {
        number: u32,
        args: Operands,
        arity: u32,
        otherwise: Pc,
    },

    /// Makes the frame that resumes at `site` the continuation.
    Frame {
        site: Pc,
    },
    /// `merges` says that two derivations may have led to the same derived clause.
    Call {
        pred: PredId,
        args: Operands,
        arity: u32,
        merges: bool,
        /// The same arguments, if they are all in short registers.
        sources: Option<[ShortSlot; SHORT_CALL]>,
    },
    Proceed,
    /// Takes these registers back from the continuation.
    Resume {
        live: Operands,
        count: u32,
        short: Option<ShortFrame>,
    },
    /// Runs any woken literals. A `Resume` follows, which is skipped if there are none.
    Wake,

    /// Pushes a choice point that resumes at `site`. If the first branch does not begin with a
    /// call it `is_shallow`, and the choice point is put off.
    Try {
        site: Pc,
        is_shallow: bool,
    },
    /// Makes a choice point of any alternative that was put off.
    Settle,
    Jump {
        to: Pc,
    },
    /// Notes the height of the choice stack now, or as it was when the predicate was called.
    Barrier {
        slot: Slot,
        kind: BarrierKind,
    },
    EntryBarrier {
        slot: Slot,
    },
    Cut {
        slot: Slot,
    },
    /// Disables the choice point just above a barrier, and keeps the later ones.
    SoftCut {
        slot: Slot,
    },
    Fail,

    /// Calls the predicate and arguments that the frame holds.
    Recall {
        merges: bool,
    },
    /// The last frames of a query and of a table's clause.
    Answer,
    Solution,
    MergedSolution,
    /// Ends a constituent.
    Close,
    /// Ends a call that is under the loop check, and one that the check keeps as an ancestor.
    LeaveCall,
    LeaveAncestor,

    // The superinstructions, which `compile::fuse` puts in place of those above.
    /// `Match` on two registers, each of which is set (`New`) or read (`Old`).
    MatchNewNew(Pair),
    MatchNewOld(Pair),
    MatchOldNew(Pair),
    MatchOldOld(Pair),
    /// The same where the first argument is an atom or a small integer, as a terminal is.
    MatchConstantPair {
        constant: Cell,
        functor: Functor,
        slot: ShortSlot,
        second: ShortSlot,
        is_new: bool,
    },
    /// `Unify` with an atom or a small integer.
    MatchConstant {
        slot: ShortSlot,
        value: Cell,
    },
    /// `Compare`, of two registers or of one with a constant.
    Less(ShortSlot, ShortSlot, Outcomes),
    Equal(ShortSlot, ShortSlot, Outcomes),
    LessThan(ShortSlot, Cell, Outcomes),
    EqualTo(ShortSlot, Cell, Outcomes),
    /// `Arith`, for the sum or the difference of two registers, and for adding a constant. If all
    /// are small integers it goes on at `then`.
    Add {
        slot: ShortSlot,
        left: ShortSlot,
        right: ShortSlot,
        negates: bool,
        then: Pc,
        plain: Pc,
    },
    Increase {
        slot: ShortSlot,
        left: ShortSlot,
        amount: i32,
        then: Pc,
        plain: Pc,
    },
    /// `Call`, to `call/N`. A closure that is a plain goal is called at once.
    CallClosure {
        pred: PredId,
        args: Operands,
        arity: u32,
        merges: bool,
    },
    /// `Frame`, for a few registers. It goes on to make the call that follows.
    ShortFrame(Functor, ShortFrame),
    /// `Builtin`, for a test that can mostly be made in place.
    Test {
        test: QuickTest,
        number: u16,
        args: [Cell; 2],
        otherwise: Pc,
    },
    /// `Builtin`, for `functor/3`.
    Functor {
        number: u32,
        args: Operands,
        otherwise: Pc,
    },
    /// `Frame`, before a call to `arg/3`. If the place is known, it does without frame and call.
    Argument {
        site: Pc,
        args: Operands,
    },
    /// `NewVar`, for the result of such a call. The argument goes straight into the register.
    NewArgument {
        slot: ShortSlot,
        term: ShortSlot,
        place: Cell,
        then: Pc,
    },
    /// `EntryBarrier`, which also skips the `Wake` that follows if no literal has woken.
    QuietBarrier {
        slot: Slot,
    },
    /// `EntryBarrier`, where the only cut follows the head. Unless a literal has woken, it cuts at
    /// once.
    NeckCut {
        slot: Slot,
        skipped: u8,
    },
}

/// The registers of a frame that has only a few.
#[derive(Clone, Copy, Debug)]
pub struct ShortFrame {
    pub count: u8,
    pub slots: [ShortSlot; SHORT_FRAME],
}

/// Where a comparison of small integers goes on. For any other terms it goes to a `plain` copy of
/// the instruction that it replaced.
#[derive(Clone, Copy, Debug)]
pub struct Outcomes {
    pub yes: Pc,
    pub no: Pc,
    pub plain: Pc,
}

/// A compound of two arguments: the register that holds it, and theirs.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub functor: Functor,
    pub slot: ShortSlot,
    pub first: ShortSlot,
    pub second: ShortSlot,
}

/// What a barrier in a frame is waiting to do. It tells a tabled call how its solutions will
/// be used, and so whether the caller may be suspended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BarrierKind {
    Cut,
    Catch,
    /// A negation, or a condition with an else-branch: it acts on the *absence* of solutions.
    Condition,
    /// `findall/3` and its kin.
    Aggregate,
}

impl BarrierKind {
    /// Whether it may take the first solution and drop the rest.
    pub fn cuts(self) -> bool {
        matches!(self, BarrierKind::Cut | BarrierKind::Condition)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Barrier {
    pub kind: BarrierKind,
    /// The height of the choice stack when it was made.
    pub height: usize,
    /// How many premises the derivation at hand then had.
    pub premises: usize,
}

impl Barrier {
    /// A cell has room for the kind and for two numbers of this many bits.
    const BITS: usize = 29;
    pub const MOST: usize = (1 << Barrier::BITS) - 1;

    #[inline(always)]
    pub fn cell(self) -> Cell {
        let premises = self.premises.min(Barrier::MOST) as u64;
        let numbers = premises << Barrier::BITS | self.height as u64;
        Cell::from_payload(Tag::Barrier, numbers << 2 | self.kind as u64)
    }

    #[inline(always)]
    pub fn from_cell(cell: Cell) -> Option<Barrier> {
        use BarrierKind::{Aggregate, Catch, Condition, Cut};
        cell.is(Tag::Barrier).then(|| Barrier {
            kind: [Cut, Catch, Condition, Aggregate][cell.payload() as usize & 3],
            height: (cell.payload() >> 2) as usize & Barrier::MOST,
            premises: (cell.payload() >> 2 >> Barrier::BITS) as usize,
        })
    }
}

// The first instructions are fixed.
/// Also names frames that only a choice point reads.
pub const FAIL: Pc = 0;
pub const RECALL: Pc = 1;
pub const ANSWER: Pc = 2;
pub const SOLUTION: Pc = 3;
pub const MERGED_SOLUTION: Pc = 4;
pub const CLOSE: Pc = 5;
pub const LEAVE_CALL: Pc = 6;
pub const LEAVE_ANCESTOR: Pc = 7;
pub const RECALL_MERGING: Pc = 8;
/// The last of them, which names no frame.
pub const PROCEED: Pc = 9;

/// In [`Code::entries`]: not compiled yet.
pub const UNCOMPILED: Pc = 0;
/// In [`Code::entries`]: a ground fact, which is matched where it lies in the store.
pub const GROUND_FACT: Pc = 1;

/// Frames are named by atoms from here up, which no text has.
const FIRST_FRAME_NAME: usize = 1 << 31;

#[inline(always)]
pub fn frame_functor(site: Pc, arity: usize) -> Functor {
    Functor::new(Atom::from_index(FIRST_FRAME_NAME + site as usize), arity)
}

pub fn is_frame(functor: Functor) -> bool {
    // The last name of all marks a result in a bag.
    (FIRST_FRAME_NAME..u32::MAX as usize).contains(&functor.name().index())
}

#[inline(always)]
pub fn frame_site(functor: Functor) -> Pc {
    (functor.name().index() - FIRST_FRAME_NAME) as Pc
}

pub struct Code {
    pub instrs: Vec<Instr>,
    pub operands: Vec<Cell>,
    /// Where each clause begins.
    pub entries: Vec<Pc>,
    /// The clauses in the order of their code.
    pub owners: Vec<(Pc, ClauseId)>,
}

impl Default for Code {
    fn default() -> Code {
        let instrs = vec![
            Instr::Fail,
            Instr::Recall { merges: false },
            Instr::Answer,
            Instr::Solution,
            Instr::MergedSolution,
            Instr::Close,
            Instr::LeaveCall,
            Instr::LeaveAncestor,
            Instr::Recall { merges: true },
            Instr::Proceed,
        ];
        Code { instrs, operands: Vec::new(), entries: Vec::new(), owners: Vec::new() }
    }
}

impl Code {
    #[inline(always)]
    pub fn operands(&self, first: Operands, count: usize) -> &[Cell] {
        &self.operands[first as usize..first as usize + count]
    }

    #[inline(always)]
    pub fn fixed_operands<const COUNT: usize>(&self, first: Operands) -> [Cell; COUNT] {
        self.operands(first, COUNT).try_into().expect("there are as many as were asked for")
    }

    /// Where a clause begins, if it has been compiled.
    #[inline(always)]
    pub fn entry(&self, clause: ClauseId) -> Option<Pc> {
        self.entries.get(clause.0 as usize).copied().filter(|&entry| entry != UNCOMPILED)
    }

    pub fn add_operands(&mut self, operands: impl IntoIterator<Item = Cell>) -> Operands {
        let first = self.operands.len() as Operands;
        self.operands.extend(operands);
        first
    }

    pub fn clause_at(&self, pc: Pc) -> Option<ClauseId> {
        let later = self.owners.partition_point(|&(start, _)| start <= pc);
        Some(self.owners[later.checked_sub(1)?].1)
    }
}
