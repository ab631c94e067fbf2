//! The instructions for disjunction, if-then-else and negation.

use smallvec::SmallVec;

use super::Compiler;
use crate::machine::code::{BarrierKind, FAIL, Instr, Pc, Slot};
use crate::program::{Construct, Nature, Step};
use crate::term::{Cell, Tag};

/// A control construct that is being compiled.
pub(super) struct Branch {
    construct: Construct,
    /// `None` if it needs no barrier: a disjunction, or a condition made of tests.
    barrier: Option<Slot>,
    /// Whether its condition jumps to the else-branch on failure, with no choice point.
    pub testing: bool,
    /// The instructions that jump to its next part.
    pub jumps: SmallVec<[Pc; 2]>,
}

impl Compiler<'_> {
    pub(super) fn open(&mut self, construct: Construct, index: usize, following: &[Step]) {
        self.wake();
        for var in std::mem::take(&mut self.layout.shared[index]) {
            self.put_leaf(Cell::new(Tag::Var, var));
        }
        let is_test = |step: &&Step| match **step {
            Step::Call(call) => self.inline(call).is_some_and(|(_, it)| it.nature == Nature::Test),
            _ => false,
        };
        let testing = matches!(following.iter().find(|step| !is_test(step)), Some(Step::Then));
        let mut branch = Branch { construct, barrier: None, testing, jumps: SmallVec::new() };
        if !testing {
            if construct != Construct::Or {
                let (slot, kind) = (
                    self.new_slot(),
                    if construct == Construct::Once {
                        BarrierKind::Cut
                    } else {
                        BarrierKind::Condition
                    },
                );
                self.emit(Instr::Barrier { slot, kind });
                branch.barrier = Some(slot);
            }
            let is_shallow = self.is_shallow
                && matches!(following.first(), Some(&Step::Call(call))
                if self.inline(call).is_some_and(|(_, builtin)| builtin.is_shallow()));
            branch.jumps.push(self.emit(Instr::Try { site: FAIL, is_shallow }));
        }
        self.branches.push(branch);
    }

    pub(super) fn commit(&mut self) {
        let Some(branch) = self.branches.last_mut() else { return };
        branch.testing = false;
        match (branch.barrier, branch.construct) {
            (Some(slot), Construct::SoftIf) => self.after_waking(Instr::SoftCut { slot }),
            (Some(slot), _) => self.after_waking(Instr::Cut { slot }),
            (None, _) => {}
        }
    }

    pub(super) fn else_branch(&mut self) {
        let skip = self.emit(Instr::Jump { to: FAIL });
        let Some(branch) = self.branches.last_mut() else { return };
        let by_backtracking = branch.barrier.is_some() || branch.construct == Construct::Or;
        let jumps = std::mem::replace(&mut branch.jumps, SmallVec::from_elem(skip, 1));
        self.land(&jumps);
        if by_backtracking {
            self.emit(Instr::Resume { live: 0, count: 0, short: None });
        }
        self.may_wake = false;
    }
}
