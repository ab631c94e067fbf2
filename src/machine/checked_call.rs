//! What is known of a call that runs under the loop check. `loop_check` explains it.

use rustc_hash::FxHashSet;

use crate::program::PredId;
use crate::tabling::{Solutions, TableId};

/// What a search in Prolog comes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It ends, or nothing more can be found out. It goes on as Prolog.
    Finite,
    /// A call repeats one of its ancestors.
    Loops,
    /// A guess: it would take too many steps.
    TooLong,
    /// A guess: its calls grow without end.
    Grows,
}

/// The state of one checked call. It lives in the call's choice point, so a cut frees it.
pub struct CheckedCall {
    pub pred: PredId,
    pub phase: Phase,
    pub verdict: Option<Verdict>,
    /// How many answers it has given, and a hash of each.
    pub answers: u64,
    pub answer_hashes: FxHashSet<u64>,
    /// Whether its verdict came from a table. If its caller takes every answer, it may then be
    /// given up before Prolog has reached its first.
    pub may_skip_first: bool,
    /// Whether a call beneath it may be cut, and so need a check of its own.
    pub may_nest: bool,
    /// Whether the calls beneath it are likely to have tables, which may show that they have no
    /// answer, or that they loop.
    pub consults_tables: bool,
    pub pace: Pace,
    /// Only a search that has run for a while has this.
    pub progress: Option<Box<Progress>>,
}

pub enum Phase {
    /// It gives Prolog's answers.
    Searching,
    /// It is a copy of a call, run only to see how its search goes.
    LookingAhead,
    /// Its search has been given up, and the machine is backtracking to it.
    Abandoned,
    /// It is finding again the answers that it gave.
    Replaying(Box<Given>),
    /// It gives its table's other answers.
    Tabled(Box<Given>),
}

impl CheckedCall {
    pub fn endless_verdict(&self) -> Option<Verdict> {
        self.verdict.filter(|&verdict| verdict != Verdict::Finite)
    }
}

/// Keeps the work of the check in step with the search.
#[derive(Default)]
pub struct Pace {
    /// Counts the search's calls to candidates, and a share of its other work.
    pub clock: u64,
    /// The time from which another ancestor may be kept.
    pub next_keeping: u64,
    /// How many of the next calls are to be kept in any case.
    pub to_keep: u64,
    /// The cells that have been compared.
    pub compared: u64,
    /// Ancestors that were kept before this time came before an effect, and prove nothing.
    pub valid_from: u64,
    /// The size of the last call that was examined for growth.
    pub examined: usize,
}

/// A survey makes its tables twice over, if need be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stage {
    /// To see which tables call which.
    #[default]
    Calls,
    /// To count derivations. Few calls can still give their callers a vast number of repeats.
    Derivations,
}

/// How far a long search has come.
#[derive(Default)]
pub struct Progress {
    pub work: u64,
    pub steps: u64,
    pub next_review: u64,
    pub calls: Repetition,
    pub answers: Repetition,
    pub repeats_work: bool,
    /// The work that its surveys have done.
    pub surveyed: u64,
    pub stage: Stage,
    /// Set once surveys have nothing more to tell.
    pub is_settled: bool,
    /// A survey's finding that the search may yet prove wrong.
    pub is_suspect: bool,
}

/// The answers that a checked call gave as Prolog.
pub struct Given {
    /// A row holds all the arguments of the call.
    pub answers: Solutions,
    /// How many are yet to come round: in the replay, and then from the table.
    pub left: u64,
    /// The time on its [`Pace`] by which the replay should be over.
    pub deadline: u64,
    /// The table, as long as a guess may still need its warning.
    pub unwarned: Option<TableId>,
    /// How many repeats all tables had dropped before that one was called.
    pub blocked_before: u64,
}

impl Given {
    pub fn new(arity: usize) -> Box<Given> {
        Box::new(Given {
            answers: Solutions::new(arity),
            left: 0,
            deadline: 0,
            unwarned: None,
            blocked_before: 0,
        })
    }
}

/// Estimates how often the things that it is shown come round again.
#[derive(Default)]
pub struct Repetition {
    seen: FxHashSet<u64>,
    new: u64,
    repeated: u64,
}

impl Repetition {
    /// Whether a hash is in the sample. A thing and its repeats are all in it or all out.
    #[inline(always)]
    pub fn samples(hash: u64) -> bool {
        (hash >> 32).is_multiple_of(8)
    }

    pub fn note(&mut self, hash: u64) {
        const MOST: usize = 1 << 15;
        if self.seen.len() == MOST {
            self.seen.clear();
        }
        *(if self.seen.insert(hash) { &mut self.new } else { &mut self.repeated }) += 1;
    }

    /// Whether it has been shown hardly anything since the ratio was last taken.
    pub fn is_starved(&self) -> bool {
        self.new + self.repeated < 8
    }

    /// How many repeats there have been for each new thing, since this was last asked.
    pub fn take_ratio(&mut self) -> u64 {
        std::mem::take(&mut self.repeated) / (std::mem::take(&mut self.new) + 1)
    }
}
