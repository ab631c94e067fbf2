//! Where each thing that the machine tells its observer is sent.

use super::meta_interpreter::Visit;
use super::source::is_users;
use super::{growth, meta_interpreter};
use crate::deducer::OnLimit;
use crate::machine::{Machine, Next, Observer, Snapshot, Stop};
use crate::program::{Origin, PredId};
use crate::term::Cell;

/// Has both drivers of a new engine report to this module.
pub fn observe(m: &mut Machine) {
    m.observation.observer = &Explainer;
    *m.parts.get_mut() = OnLimit(Some(growth::note_growth_in_chart));
}

struct Explainer;

impl Observer for Explainer {
    fn run_started(&self, m: &mut Machine) {
        growth::start_afresh(m);
    }

    fn ticked(&self, m: &mut Machine, pred: PredId) {
        // The meta-interpreter takes its own samples: what is in the registers is only its workings.
        if !m.is_observed() {
            growth::sample_if_due(m, |m| {
                let args = m.arguments(pred).to_vec();
                m.goal_of(pred, &args)
            });
        }
    }

    fn limit_reached(&self, m: &mut Machine, snapshot: Snapshot) {
        growth::note_growth(m, snapshot);
    }

    fn reclaiming(&self, m: &mut Machine) {
        growth::forget_samples(m);
    }

    fn resolve_key(&self, m: &mut Machine, pred: PredId) -> Result<Option<Next>, Stop> {
        is_users(m, pred).then(|| meta_interpreter::resolve_key(m, pred)).transpose()
    }

    fn resolve_again(&self, m: &mut Machine, visit: Cell) -> Next {
        let visit = Visit::read(&m.terms, visit);
        visit.map_or(Next::Fail, |visit| meta_interpreter::resolve_visit(m, visit))
    }

    fn answered_by_table(&self, m: &mut Machine, visit: Cell) {
        meta_interpreter::ground_in_table(m, visit);
    }

    fn residue_delivered(&self, m: &mut Machine, residue: Cell) {
        meta_interpreter::note_residue(m, residue);
    }

    fn woken(&self, m: &mut Machine, literal: Cell) -> Cell {
        meta_interpreter::watched_waking(m, literal)
    }

    fn own_frames(&self, m: &Machine) -> usize {
        meta_interpreter::exit_frames(m).count()
    }

    /// A failure is explained by the phrases that reach the furthest word, whatever that word is.
    fn wants_dead_end(&self, m: &Machine, rest: Cell) -> bool {
        meta_interpreter::attempts_so_far(m).is_some_and(|attempts| !attempts.is_passed(rest))
    }

    fn running_clause(&self, m: &Machine) -> Option<Origin> {
        meta_interpreter::latest_clause(m)
    }
}
