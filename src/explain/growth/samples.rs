//! Samples of the calls that a run makes.
//!
//! A table keeps its key, but an untabled call leaves nothing behind. So some are copied as the
//! run goes on. Each gap is an eighth of the run so far, which gives a few dozen samples from all
//! its stages: enough to see that `p(0)` has become `p(s(s(…)))`.

use crate::explain::abbreviation::abbreviate;
use crate::machine::Machine;
use crate::term::{Cell, Record};

/// It is one of the machine's parts.
#[derive(Default)]
struct Samples {
    /// How many calls have been offered, and the number of the next to be kept.
    offered: u64,
    next: u64,
    calls: Vec<Record>,
    /// The entries that the tables had had when the run began.
    entries_before: u64,
}

pub fn start_sampling(m: &mut Machine) {
    *m.parts.get_mut() = Samples { entries_before: entries(m), ..Samples::default() };
}

/// The samples may point at terms that are about to be released.
pub fn forget_samples(m: &mut Machine) {
    m.parts.get_mut::<Samples>().calls.clear();
}

/// Offers a working goal, which is built and abbreviated only if a sample is due.
pub fn sample_if_due(m: &mut Machine, goal: impl FnOnce(&mut Machine) -> Cell) {
    let samples: &mut Samples = m.parts.get_mut();
    samples.offered += 1;
    if samples.offered < samples.next {
        return;
    }
    samples.next = samples.offered + 1 + samples.offered / 8;
    let goal = goal(m);
    let goal = abbreviate(m, goal);
    let sample = m.terms.record(goal);
    m.parts.get_mut::<Samples>().calls.push(sample);
}

/// Working copies of the samples, oldest first.
pub fn sampled_calls(m: &mut Machine) -> Vec<Cell> {
    m.parts.get_mut::<Samples>().calls.iter().map(|sample| m.terms.recall(sample)).collect()
}

/// How many tables, solutions and derived clauses the run has made, repeats included.
pub fn new_entries(m: &mut Machine) -> u64 {
    entries(m).saturating_sub(m.parts.get_mut::<Samples>().entries_before)
}

fn entries(m: &Machine) -> u64 {
    m.stats.tables + m.stats.solutions + m.stats.items + m.stats.blocked
}
