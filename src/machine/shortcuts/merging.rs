//! Merging derivations that reach the same derived clause, which keeps parsing cubic.
//!
//! In `s --> a, b, c`, there may be many ways for `a` and `b` to cover the same words. Each leaves
//! the same clause to finish, so `c` need be called for only one. The compiler marks the calls
//! where that can happen: those after which a variable is forgotten.
//!
//! To look for a clause is to store it, and at many calls none is ever found. So each call keeps
//! a score. While that is low it looks only at a sample, chosen so that a clause and its repeats
//! are all in it or all out. The sample then shows when repeats have become common.

use slotmap::Key as _;

use crate::forest::NodeId;
use crate::machine::worker::Root;
use crate::machine::{Machine, Stop};
use crate::program::{PredId, Shortcut};
use crate::tabling::Key;
use crate::term::Cell;

/// A repeat earns this much and a new clause costs 1, so merging goes on if one in four repeats.
const REWARD: i8 = 3;
const FIRST_SCORE: i8 = 16;
const LOWEST_SCORE: i8 = -8;
const ONE_IN: u64 = 16;

/// How well merging has paid, at each place in the code.
#[derive(Default)]
pub struct Scores(Vec<i8>);

impl Machine {
    /// Whether another derivation has already brought the worker's table to the call at hand.
    #[inline(always)]
    pub(in crate::machine) fn is_repeated(&mut self, pred: PredId) -> Result<bool, Stop> {
        if self.worker.owner.is_some() && self.shortcuts.has(Shortcut::Merging) {
            self.look_for_repeat(pred)
        } else {
            Ok(false)
        }
    }

    fn look_for_repeat(&mut self, pred: PredId) -> Result<bool, Stop> {
        let site = self.pc as usize;
        if self.learnt.merging.0.len() <= site {
            self.learnt.merging.0.resize(self.code.instrs.len() + 1, FIRST_SCORE);
        }
        let score = self.learnt.merging.0[site];
        if score <= 0 && !self.is_in_sample(pred)
            || !self.is_in_tables_own_clause()
            || !self.delay_list().is_empty()
        {
            return Ok(false);
        }
        let is_repeated = !self.derive_clause(pred)?;
        self.learnt.merging.0[site] =
            score.saturating_add(if is_repeated { REWARD } else { -1 }).max(LOWEST_SCORE);
        self.stats.blocked += u64::from(is_repeated);
        Ok(is_repeated)
    }

    fn is_in_sample(&self, pred: PredId) -> bool {
        let owner = self.worker.owner.map_or(0, |owner| owner.data().as_ffi());
        let constants = self
            .arguments(pred)
            .iter()
            .map(|&arg| self.terms.deref(arg))
            .filter(|arg| !arg.is_pointer());
        let seed = Cell::hash_all(owner, &[Cell::NIL]);
        constants.fold(seed, |hash, arg| Cell::hash_all(hash, &[arg])).is_multiple_of(ONE_IN)
    }

    /// Enters the call and its continuation among the derived clauses of the worker's table,
    /// and says whether it is new. A second derivation adds an edge to the forest and no work.
    fn derive_clause(&mut self, pred: PredId) -> Result<bool, Stop> {
        let Some(owner) = self.worker.owner else { return Ok(true) };
        let args = Key::from_slice(self.arguments(pred));
        let frame = self.choice_frame(&args);
        let [frame, residue] = self.store_with_residue(frame)?;
        let derived = &mut self.tabling.tables[owner].progress().derived;
        let before = derived.len();
        let node = *derived
            .entry((pred, frame, residue))
            .or_insert_with(|| self.mode.recording.then(|| self.forest.add_node()));
        let is_new = derived.len() > before;
        if let Some(node) = node {
            self.sum_up_premises(node, is_new);
        }
        self.stats.items += u64::from(is_new);
        Ok(is_new)
    }

    /// Makes the derivation at hand one of `node`, which stands for its premises from now on.
    pub(in crate::machine) fn sum_up_premises(&mut self, node: NodeId, is_first: bool) {
        self.record_derivation(node, is_first);
        self.set_root(Root::FirstPremise, self.root(Root::Premises));
        self.add_premise(node);
    }
}
