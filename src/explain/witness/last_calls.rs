//! Last-call optimisation, while a failure is being explained.
//!
//! Each watched call has an **exit frame**, which notes its success. In `s --> [a], s` those pile
//! up, and each of n solutions would pass through up to n of them. So of a long run of exit frames
//! only the outermost few are kept. A call that lost its frame succeeded if its last call did,
//! and that is worked out once, when the search is over.

use super::{Attempts, CallId, Visit};
use crate::machine::Machine;
use crate::machine::code::{RECALL, frame_site};
use crate::program::next_word;
use crate::term::Cell;

const LONGEST_RUN: usize = 8;

/// The run of exit frames that a continuation opens with: each one's call and parent frame.
pub fn exit_frames(m: &Machine) -> impl Iterator<Item = (CallId, Cell)> {
    let exit = |frame: Cell| {
        let attempts = m.witness.as_ref()?.attempts.as_ref()?;
        let (functor, saved) = m.terms.node(m.terms.deref(frame));
        let (RECALL, &[pred, visit, parent]) = (frame_site(functor), saved) else { return None };
        attempts.exits.iter().find(|exit| Cell::count(exit.0 as usize) == pred)?;
        Some((Visit::read(&m.terms, visit)?.call, parent))
    };
    std::iter::successors(exit(m.continuation), move |&(_, parent)| exit(parent))
}

/// Shortens a long run of exit frames, before `call` adds its own.
pub(super) fn drop_exit_frames(m: &mut Machine, call: CallId) {
    while exit_frames(m).nth(LONGEST_RUN).is_some() {
        let Some((caller, parent)) = exit_frames(m).next() else { return };
        m.continuation = parent;
        m.attempts()
            .into_iter()
            .for_each(|attempts| _ = attempts.last_calls.insert((call, caller)));
    }
}

/// Whether a nonterminal, far into a sentence, has ended short of the furthest word, and before
/// one that cannot follow it. Giving up here spares its callers from storing their instances.
pub(super) fn ends_in_vain(m: &mut Machine, visit: Visit) -> bool {
    const FAR: usize = 256;
    let is_far = m.attempts().is_some_and(|it| it.call(visit.call).1.from > Some(FAR));
    let Some(start) = m.expected_sentence().filter(|_| is_far) else { return false };
    let Some((pred, args)) = m.callee(visit.goal).filter(|it| m.is_constituent(it.0)) else {
        return false;
    };
    let rest = args.last().map_or(Cell::NIL, |&rest| m.terms.deref(rest));
    let word =
        next_word(&m.terms, rest).filter(|_| m.attempts().is_some_and(|it| it.is_passed(rest)));
    word.is_some_and(|word| !m.program.may_follow(&mut m.terms, start, pred, word))
}

impl Attempts {
    /// Gives each call that lost its exit frame the success of its last call, and where that ended.
    pub fn credit_last_calls(&mut self) {
        let mut callers = vec![Vec::new(); self.calls.len()];
        self.last_calls.drain().for_each(|(call, caller)| callers[call].push(caller));
        let mut todo: Vec<CallId> =
            (0..callers.len()).filter(|&id| self.calls[id].succeeded).collect();
        // The furthest end is passed up first, so no call has to pass one on twice.
        todo.sort_by_key(|&id| self.calls[id].to);
        while let Some(id) = todo.pop() {
            let end = self.calls[id].to;
            for caller in std::mem::take(&mut callers[id]) {
                let call = &mut self.calls[caller];
                (call.succeeded, call.to) = (true, call.to.max(end));
                todo.push(caller);
            }
        }
    }
}
