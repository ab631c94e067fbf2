//! The deducer's share of the attempts: which call each literal of an item descends from.
//!
//! A derived clause is flat. Resolving `s ← np, vp` with `np ← det, n` gives `s ← det, n, vp`,
//! which does not say that `np` has succeeded once `n` is gone. So each use of a program clause
//! gets a **frame**, and an item's **frontier** gives the frame of each of its literals: here `det`
//! and `n` share one, whose parent is that of `vp`. A call has succeeded when its frame has no
//! literal left that may run.

use super::outcome::Outcome;
use crate::deducer::{Chart, Draft, Facts, Inference, ItemId, Tag};
use crate::explain::meta_interpreter::{
    CallId, QUERY, attempts_of, note_call, note_clause, note_exit, note_mismatches, opening_words,
    site,
};
use crate::machine::Machine;
use crate::program::ClauseId;
use crate::term::Cell;

#[derive(Default)]
pub struct Frontiers {
    frames: Vec<Frame>,
    items: Vec<Frontier>,
}

type FrameId = usize;

#[derive(Clone, Copy)]
struct Frame {
    /// The first item of a table is nobody's call.
    call: Option<CallId>,
    site: Cell,
    /// The caller's frame, which is always older than this one.
    parent: Option<FrameId>,
}

struct Frontier {
    /// The frame of each literal.
    frames: Vec<FrameId>,
    /// The site of the clause that stated each literal. A constraint outlives that clause's frame.
    sites: Vec<Cell>,
    /// The call of each selected literal, unless the machine takes the step.
    calls: Vec<CallId>,
    reached: usize,
}

impl Frontiers {
    /// Goes back to an item, and returns the caller and the site of one of its literals.
    pub fn resume(&self, m: &mut Machine, item: ItemId, place: usize) -> (CallId, Cell) {
        let Some(frontier) = self.items.get(item.number() - 1) else { return (QUERY, Cell::NIL) };
        let frame = self.frames[frontier.frames[place]];
        note_mismatches(m, Some(frame.site));
        if let Some(attempts) = attempts_of(m) {
            (attempts.reached, attempts.mismatches.rule) = (frontier.reached, Some(frame.site));
        }
        (frame.call.unwrap_or(QUERY), frame.site)
    }

    /// Notes the calls that a derived clause has finished, and those that it makes. `body` is
    /// missing if the clause was blocked by `id`.
    pub fn note(
        &mut self,
        m: &mut Machine,
        chart: &Chart,
        draft: &Draft,
        id: ItemId,
        body: Option<&[Facts]>,
    ) {
        let literals = m.terms.list_items(m.terms.arg(draft.clause, 1)).0;
        let (mut frames, newest) = self.inherit(m, chart, draft, literals.len());
        let stated_in = self.frames[newest].site;
        // Only lemma tables unfold a call in place. In Earley deduction it succeeds by a reduction.
        if matches!(draft.inference, Inference::Root | Inference::Program | Inference::Table) {
            let may_run = |place: usize| {
                chart[id].tag != Tag::Solution && body.is_none_or(|body| !body[place].is_delayed)
            };
            self.leave_frames(m, newest, &mut frames, may_run);
        }
        let Some(body) = body else { return };
        let (tag, mut calls) = (&chart[id].tag, Vec::new());
        for &place in tag.selected() {
            if body[place].has_clauses() || matches!(tag, Tag::Table(_)) {
                let Frame { call, site, .. } = self.frames[frames[place]];
                let goal = m.terms.load(literals[place], &mut Vec::new());
                // What was stored is not cyclic, so it can be stored again.
                calls.extend(note_call(m, goal, call.map(|caller| (caller, site))).ok());
            }
        }
        let reached = attempts_of(m).map_or(0, |attempts| attempts.reached);
        let sites = self.sites(m, chart, draft, &frames, stated_in);
        self.items.push(Frontier { frames, sites, calls, reached });
    }

    /// The site of a literal that is a solver's constraint.
    pub fn site_of(&self, item: ItemId, place: usize) -> Option<Cell> {
        self.items.get(item.number() - 1)?.sites.get(place).copied()
    }

    /// The sites of a new clause's literals, whose step was in the clause at the site `newest`.
    fn sites(
        &self,
        m: &mut Machine,
        chart: &Chart,
        draft: &Draft,
        frames: &[FrameId],
        newest: Cell,
    ) -> Vec<Cell> {
        let of = |item: ItemId| &self.items[item.number() - 1].sites;
        let is_first = matches!(draft.inference, Inference::Root | Inference::Instantiation);
        let Some(&parent) = draft.from.first().filter(|_| !is_first) else {
            return vec![newest; frames.len()];
        };
        let outcome = draft.outcome.map(|outcome| Outcome::load(&mut m.terms, outcome));
        let taken = outcome.as_ref().map_or(chart[parent].tag.selected(), |it| &it.places);
        let mut sites = draft.from.get(1).map(|&solution| of(solution).clone()).unwrap_or_default();
        // The solvers restate what they are given. A goal is put down to the one that it repeats,
        // or else to the latest that has all its variables.
        for (outcome, &goal) in
            outcome.iter().flat_map(|it| it.residue.iter().map(move |goal| (it, goal)))
        {
            let given = || outcome.goals.iter().zip(taken).rev();
            let repeats =
                given().find(|it| m.terms.compare(*it.0, goal).is_ok_and(|it| it.is_eq()));
            let has_all = |it: &(&Cell, _)| {
                m.terms.variables(goal).iter().all(|&var| m.terms.occurs(var, *it.0))
            };
            let source = repeats.or_else(|| given().find(has_all));
            sites.push(
                source.and_then(|(_, &place)| of(parent).get(place).copied()).unwrap_or(newest),
            );
        }
        let kept = of(parent).iter().enumerate().filter(|(place, _)| !taken.contains(place));
        let kept: Vec<Cell> = kept.map(|(_, &site)| site).collect();
        sites.resize(frames.len().saturating_sub(kept.len()), newest);
        sites.extend(kept);
        sites
    }

    /// The frames of the `length` literals of a new clause, and the frame that its step was in.
    fn inherit(
        &mut self,
        m: &mut Machine,
        chart: &Chart,
        draft: &Draft,
        length: usize,
    ) -> (Vec<FrameId>, FrameId) {
        let Some(&parent) = draft.from.first() else {
            let frame = self.add(Frame { call: Some(QUERY), site: Cell::NIL, parent: None });
            return (vec![frame; length], frame);
        };
        let mut taken = chart[parent].tag.selected().to_vec();
        self.resume(m, parent, taken[0]);
        let before = &self.items[parent.number() - 1];
        let (mut kept, calls) = (before.frames.clone(), before.calls.clone());
        let mut frame = kept[taken[0]];
        if draft.inference == Inference::Root {
            (frame, kept) = (self.add(Frame { call: None, site: Cell::NIL, parent: None }), vec![]);
        } else if let (Some(clause), &[call]) = (draft.source, &calls[..]) {
            frame = self.enter(m, call, clause, frame);
            if draft.inference == Inference::Instantiation {
                kept.clear();
                attempts_of(m).into_iter().for_each(|attempts| attempts.calls[call].is_key = true);
            }
        } else if let Some(outcome) = draft.outcome {
            let outcome = Outcome::load(&mut m.terms, outcome);
            attempts_of(m).into_iter().for_each(|attempts| attempts.reached = outcome.reached);
            taken = outcome.places;
        } else if let Some(&solution) = draft.from.get(1) {
            let head = m.terms.load(m.terms.arg(chart[solution].clause, 0), &mut Vec::new());
            for &call in &calls {
                note_exit(m, call, Some(head).filter(|_| calls.len() == 1)).ok();
            }
        }
        taken.sort_unstable();
        let kept =
            kept.into_iter().enumerate().filter(|(place, _)| taken.binary_search(place).is_err());
        let kept: Vec<FrameId> = kept.map(|(_, frame)| frame).collect();
        let mut frames = vec![frame; length.saturating_sub(kept.len())];
        frames.extend(kept.into_iter().take(length));
        (frames, frame)
    }

    /// The frame for the clause `id`, whose head `call` has matched.
    fn enter(&mut self, m: &mut Machine, call: CallId, id: ClauseId, parent: FrameId) -> FrameId {
        let clause = m.program[id];
        note_clause(m, call, opening_words(m, clause.head));
        if clause.is_fact() {
            note_exit(m, call, None).ok();
        }
        let site = site(&mut m.terms, clause.origin);
        self.add(Frame { call: Some(call), site, parent: Some(parent) })
    }

    fn add(&mut self, frame: Frame) -> FrameId {
        self.frames.push(frame);
        self.frames.len() - 1
    }

    /// From `frame` upwards, notes the success of each call that has nothing left to run. Its
    /// delayed literals pass to its caller.
    fn leave_frames(
        &self,
        m: &mut Machine,
        mut frame: FrameId,
        frames: &mut [FrameId],
        may_run: impl Fn(usize) -> bool,
    ) {
        let is_within = |inner: FrameId, outer: FrameId| {
            let mut ancestors = std::iter::successors(Some(inner), |&it| self.frames[it].parent);
            ancestors.find(|&ancestor| ancestor <= outer) == Some(outer)
        };
        while let Frame { call: Some(call), parent: Some(parent), .. } = self.frames[frame]
            && !(0..frames.len()).any(|place| may_run(place) && is_within(frames[place], frame))
        {
            note_exit(m, call, None).ok();
            frames.iter_mut().filter(|own| **own == frame).for_each(|own| *own = parent);
            frame = parent;
        }
    }
}
