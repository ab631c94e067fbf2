//! Automatic tabling: a table may replace an endless search, but never changes a finite one.
//!
//! The analysis picks the **candidates**, which are the pure predicates that might loop. A call
//! to one runs as Prolog, under a *loop check* (Bol, Apt & Klop 1991). If its search turns out to
//! be endless, the machine goes back to the outermost such call and makes it through a table,
//! leaving out the answers that it has already given. That is safe because the call is pure.
//!
//! The outermost call is a **checked call**. It has a choice point, which holds all that is known
//! of its search, and a frame, through which each of its answers leaves.
//!
//! | File | Job |
//! |---|---|
//! | `ancestors` | Noticing that a call repeats one of its ancestors |
//! | `growth` | Guessing that calls will grow without end |
//! | `hashes` | Cheap signs that a call or an answer has been seen before |
//! | `look_ahead` | Finding out whether the search ends, before an answer is given twice |
//! | `survey` | Finding out the same from tables, when the search is long |
//! | `fall_back` | Going back to the checked call, and on through its table |
//!
//! Invariants:
//! - Until there is a verdict that the search is endless, the caller sees just what it would see
//!   in Prolog.
//! - Looking at terms is paid for by the search's own steps, so it adds only a share to its time.

mod ancestors;
mod fall_back;
mod growth;
mod hashes;
mod look_ahead;
mod survey;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checked_call::{CheckedCall, Phase, Stage, Verdict};
use super::choices::Alternative;
use super::code::{self, Barrier, BarrierKind, LEAVE_CALL};
use super::worker::Root;
use super::{Machine, Next, Stop};
use crate::program::{PredId, only_builds_text};
use crate::tabling::{CallGraph, Key, TableId};
use crate::term::Cell;

/// A finite search of this many steps counts as endless, if it repeats its work.
const TOO_MANY_STEPS: u64 = 1_000_000_000;
/// After this many answers it is cheaper to look ahead than to remember them all.
const MOST_REMEMBERED: usize = 1 << 20;

/// What the checked calls of one query have learnt, and whether one is looking ahead.
#[derive(Default)]
pub struct LoopCheck {
    histories: FxHashMap<PredId, History>,
    /// The tables whose calls have been found endless.
    endless: FxHashMap<TableId, Endless>,
    graph: CallGraph,
    /// Set while tables are being completed on the side.
    surveying: Option<Stage>,
    /// Set while a search is being run ahead of its caller, who must not notice.
    is_ahead: bool,
    /// Whether any survey has dropped a repeated derivation.
    has_dropped_repeats: bool,
    steps_at_last_tick: u64,
}

/// How the earlier calls to one candidate went.
#[derive(Clone, Copy, Default)]
struct History {
    /// Whether the last one needed a table. The next is then checked from its first step.
    had_table: bool,
    /// Whether a survey found the last one's answers sooner than Prolog did.
    survey_paid: bool,
    has_grown: bool,
    has_warned: bool,
    /// The longest search that was surveyed with no sign of repeated work.
    longest_surveyed: u64,
}

#[derive(Clone, Copy)]
struct Endless {
    verdict: Verdict,
    /// Whether Prolog is known to reach no answer at all.
    is_barren: bool,
}

impl Machine {
    /// Decides on a call to a candidate, whose arguments are in the registers. `None` means that
    /// it is to be resolved with its clauses. `visit` is the observer's record of it, or `[]`.
    #[inline]
    pub fn check_call(&mut self, pred: PredId, visit: Cell) -> Result<Option<Next>, Stop> {
        let Some(height) = self.checked_height() else {
            if self.is_part_of_table(pred) {
                return self.call_within_table(pred, visit).map(Some);
            }
            return self.open_checked_call(pred, visit);
        };
        let call = self.checked_call(height);
        let (outer, may_nest, consults_tables) = (call.pred, call.may_nest, call.consults_tables);
        let verdict = match &call.phase {
            // A replay may go round a loop, as the search did before the loop was seen. It can only
            // lose its way if the caller has changed the facts since.
            Phase::Replaying(given) => {
                call.pace.clock += 1;
                (call.pace.clock > given.deadline).then_some(Verdict::Loops)
            }
            _ => self.compare_with_ancestors(height, pred),
        };
        if let Some(verdict) = verdict {
            return Ok(Some(self.abandon_search(height, verdict)));
        } else if may_nest && !self.are_mutually_recursive(outer, pred) && self.is_cut_inside() {
            // A cut may end this call's endless search, and leave the outer one finite.
            return self.open_checked_call(pred, visit);
        }
        Ok(if consults_tables { self.consult_table(height, pred) } else { None })
    }

    /// Makes use of what is known of the table of the call in the registers, if it has one.
    fn consult_table(&mut self, height: usize, pred: PredId) -> Option<Next> {
        let table = self.known_table(pred)?;
        if self.is_empty(table) {
            return Some(Next::Fail);
        }
        let known = self.loop_check.endless.get(&table).filter(|_| !self.may_have_residue());
        let verdict = known.map(|it| it.verdict).filter(|&it| it == Verdict::Loops)?;
        let is_replaying = matches!(self.checked_call(height).phase, Phase::Replaying(_));
        (!is_replaying && !self.owes_first_answer(height)).then(|| {
            self.checked_call(height).may_skip_first = true;
            self.note_ancestors_as_endless();
            self.abandon_search(height, verdict)
        })
    }

    /// Whether a checked call has yet to give an answer, to a caller that may take no other. That
    /// answer must be Prolog's, even if the search is endless.
    fn owes_first_answer(&mut self, height: usize) -> bool {
        let call = self.checked_call(height);
        let is_first = call.answers == 0 && matches!(call.phase, Phase::Searching);
        let arity = self.checked_goal(height).0.len();
        is_first && self.may_be_cut(self.terms.arg(self.worker.choices[height].frame, arity + 1))
    }

    /// The height of the choice point of the innermost checked call that is running.
    #[inline(always)]
    fn checked_height(&self) -> Option<usize> {
        ancestors::Ancestor::read(&self.terms, self.root(Root::Ancestor)).map(|it| it.height)
    }

    #[inline(always)]
    fn checked_call(&mut self, height: usize) -> &mut CheckedCall {
        match &mut self.worker.choices[height].alternative {
            Alternative::Checked(call) => call,
            _ => unreachable!("a checked call keeps its choice point while it runs"),
        }
    }

    /// The arguments of a checked call, and its visit.
    fn checked_goal(&self, height: usize) -> (&[Cell], Cell) {
        let frame = self.terms.deref(self.worker.choices[height].frame);
        let &[ref args @ .., visit, _] = self.terms.node(frame).1 else {
            unreachable!("made by `push_checked_call`")
        };
        (args, visit)
    }

    fn are_mutually_recursive(&self, a: PredId, b: PredId) -> bool {
        let component = |pred: PredId| self.program[pred].summary.as_ref().map(|it| it.component);
        a == b || component(a) == component(b)
    }

    /// Whether the call at hand belongs to a search that a table has already replaced. Only the
    /// set of its answers can then matter, unless a cut or an aggregate awaits them.
    #[inline]
    fn is_part_of_table(&mut self, pred: PredId) -> bool {
        let Some(owner) = self.worker.owner.map(|table| self.tabling.tables[table].pred) else {
            return false;
        };
        self.are_mutually_recursive(owner, pred)
            || self.route(owner).is_checked() && !(self.may_be_pruned() && self.is_under_barrier())
    }

    /// Whether a cut or a condition stands between the call at hand and the checked call.
    fn is_cut_inside(&self) -> bool {
        const NEARBY: usize = 16;
        self.frames(self.continuation)
            .take(NEARBY)
            .take_while(|&(_, functor, _)| code::frame_site(functor) != LEAVE_CALL)
            .any(|(_, _, saved)| self.barriers(saved).any(BarrierKind::cuts))
    }

    /// Whether the caller that goes on with `continuation` may be content with one answer.
    fn may_be_cut(&self, continuation: Cell) -> bool {
        const NEARBY: usize = 64;
        for (distance, (_, functor, saved)) in self.frames(continuation).enumerate() {
            if distance == NEARBY {
                return true;
            } else if code::frame_site(functor) == LEAVE_CALL {
                continue;
            } else if self.barriers(saved).any(BarrierKind::cuts) {
                return true;
            } else if self.barriers(saved).any(|kind| kind == BarrierKind::Aggregate) {
                return false;
            }
        }
        false
    }

    /// Starts checking the call in the registers, unless its table already tells how it goes.
    fn open_checked_call(&mut self, pred: PredId, visit: Cell) -> Result<Option<Next>, Stop> {
        if self.program.summary(pred).always_loops
            && !self.may_have_residue()
            && !self.may_be_cut(self.continuation)
        {
            self.note_endless_beneath(Some(Verdict::Loops));
            self.discard_unfinished_surveys();
            self.note_tabled(visit);
            return self.call_tabled(pred).map(Some);
        }
        let history = self.loop_check.histories.get(&pred).copied().unwrap_or_default();
        let table = if history.had_table { self.known_table(pred) } else { None };
        if table.is_some_and(|table| self.is_empty(table)) {
            return Ok(Some(Next::Fail));
        }
        let known = table.and_then(|table| self.known_to_be_endless(table));
        let height = self.push_checked_call(pred, visit, Phase::Searching);
        self.checked_call(height).consults_tables = table.is_some();
        if let Some(Endless { verdict, is_barren }) = known {
            let call = self.checked_call(height);
            (call.verdict, call.may_skip_first) = (Some(verdict), !is_barren);
            if is_barren || !self.may_be_cut(self.continuation) {
                return Ok(Some(self.abandon_search(height, verdict)));
            }
        }
        self.begin_search(height, history.had_table);
        Ok(None)
    }

    /// Pushes the choice point for the call in the registers, and returns its height.
    fn push_checked_call(&mut self, pred: PredId, visit: Cell, phase: Phase) -> usize {
        let mut saved = Key::from_slice(self.arguments(pred));
        saved.push(visit);
        let frame = self.choice_frame(&saved);
        let call = CheckedCall {
            pred,
            phase,
            verdict: None,
            answers: 0,
            answer_hashes: FxHashSet::default(),
            may_skip_first: false,
            may_nest: self.program.summary(pred).prunes_candidate,
            consults_tables: false,
            pace: Default::default(),
            progress: None,
        };
        self.push_choice(frame, Alternative::Checked(Box::new(call)));
        self.worker.choices.len() - 1
    }

    /// Has the call in the registers leave through its frame. The barrier there keeps a tabled
    /// call beneath it from storing the rest of the search as a consumer, out of the check's sight.
    fn push_exit(&mut self, height: usize) {
        let saved = [self.barrier(BarrierKind::Cut, height + 1), self.continuation];
        self.continuation = self.terms.heap.new_node(code::frame_functor(LEAVE_CALL, 2), &saved);
    }

    /// A checked call has reached an answer.
    pub(super) fn leave_checked_call(&mut self) -> Result<Next, Stop> {
        let frame = self.terms.deref(self.continuation);
        let barrier = Barrier::from_cell(self.terms.deref(self.terms.child(frame, 0)));
        self.continuation = self.terms.child(frame, 1);
        // A consumer that was stored all the same has left the choice point behind.
        let height = barrier.map_or(usize::MAX, |it| it.height.wrapping_sub(1));
        let choice = self.worker.choices.get(height).map(|choice| &choice.alternative);
        let Some(Alternative::Checked(call)) = choice else { return Ok(Next::Proceed) };
        match call.phase {
            Phase::Searching => self.give_answer(height),
            Phase::LookingAhead => Ok(self.pass_over_answer(height)),
            Phase::Replaying(_) => self.replay_answer(height),
            Phase::Tabled(_) => self.give_unless_given(height),
            Phase::Abandoned => Ok(Next::Fail),
        }
    }

    /// Gives Prolog's answer, unless it may be a repeat in a search that is endless.
    fn give_answer(&mut self, height: usize) -> Result<Next, Stop> {
        let is_last = self.worker.choices.len() == height + 1;
        let call = self.checked_call(height);
        if let Some(verdict) = call.endless_verdict().filter(|_| call.answers > 0) {
            return Ok(self.abandon_search(height, verdict));
        } else if is_last && call.endless_verdict().is_none() {
            self.leave_ancestor();
            self.close_finite_call(height);
            return Ok(Next::Proceed);
        } else if call.verdict != Some(Verdict::Finite) {
            let hash = self.answer_hash(height);
            let hashes = &mut self.checked_call(height).answer_hashes;
            if !hashes.insert(hash) || hashes.len() > MOST_REMEMBERED {
                match self.look_ahead(height)? {
                    Verdict::Finite => self.checked_call(height).verdict = Some(Verdict::Finite),
                    verdict => return Ok(self.abandon_search(height, verdict)),
                }
            }
        }
        self.checked_call(height).answers += 1;
        self.leave_ancestor();
        Ok(Next::Proceed)
    }

    fn close_finite_call(&mut self, height: usize) {
        let call = self.checked_call(height);
        let (pred, had_table) = (call.pred, call.consults_tables);
        if let Some(history) = self.loop_check.histories.get_mut(&pred) {
            history.had_table = had_table;
        }
        self.cut(height);
    }

    /// Backtracking has come to a checked call's own choice point.
    pub(super) fn retry_checked_call(&mut self, height: usize) -> Result<Next, Stop> {
        let call = self.checked_call(height);
        match call.phase {
            Phase::Searching => self.close_finite_call(height),
            Phase::LookingAhead => return Ok(self.conclude_look_ahead(height)),
            Phase::Abandoned if call.answers > 0 => return self.start_replay(height),
            Phase::Abandoned | Phase::Replaying(_) => return self.start_table(height),
            Phase::Tabled(_) => self.close_tabled_call(height),
        }
        Ok(Next::Fail)
    }

    /// To be called before a built-in with an effect runs.
    pub(super) fn note_effect(&mut self, builtin: usize, args: &[Cell]) -> Result<(), Stop> {
        let name = &*self.builtins[builtin].name;
        if self.loop_check.is_ahead {
            let is_harmless = name == "format" && only_builds_text(&self.terms, args);
            return if is_harmless { Ok(()) } else { Err(look_ahead::refusal()) };
        }
        // After any effect but output, a call that repeats an ancestor may yet go another way.
        const OUTPUT: [&str; 7] = ["write", "print", "put_", "nl", "tab", "format", "flush_output"];
        if let Some(height) = self.checked_height()
            && !OUTPUT.iter().any(|start| name.trim_start_matches('$').starts_with(start))
        {
            self.forget_ancestors(height);
        }
        Ok(())
    }
}
