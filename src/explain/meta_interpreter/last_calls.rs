//! Last-call optimisation, while a failure is being explained.
//!
//! Each watched call has an **exit frame**, which notes its success. In `s --> [a], s` those pile
//! up, and each of n solutions would pass through up to n of them. So of a long run of exit frames
//! only the outermost few are kept. A call that lost its frame succeeded if its last call did,
//! and that is worked out once, when the search is over.

use super::attempts::Attempts;
use super::visit::{CallId, Visit};
use super::{attempts_of, attempts_so_far};
use crate::machine::Machine;
use crate::program::next_word;
use crate::term::Cell;

const LONGEST_RUN: usize = 8;

/// The calls whose exit frames the continuation opens with, the innermost first.
pub fn exit_frames(m: &Machine) -> impl Iterator<Item = CallId> {
    let exits = attempts_so_far(m).map_or(&[][..], |attempts| &attempts.exits);
    let frames = m.pending_calls().take_while(|(pred, _)| exits.contains(pred));
    frames.map_while(|(_, args)| Some(Visit::read(&m.terms, *args.first()?)?.call))
}

/// Shortens a long run of exit frames, before `call` adds its own.
pub(super) fn drop_exit_frames(m: &mut Machine, call: CallId) {
    while exit_frames(m).nth(LONGEST_RUN).is_some() {
        let Some(caller) = exit_frames(m).next() else { return };
        m.drop_pending_call();
        if let Some(attempts) = attempts_of(m) {
            attempts.last_calls.insert((call, caller));
        }
    }
}

/// Whether a nonterminal's solution is of no use to the parse or to the report: it ends before a
/// word that cannot follow it, and some other derivation has read further. This is the machine's
/// shortcut `followers`, and likewise applies only far into a sentence. Failing here spares each
/// caller from storing its own instance.
pub(super) fn ends_in_vain(m: &mut Machine, visit: Visit) -> bool {
    const FAR: usize = 256;
    let is_far = attempts_of(m).is_some_and(|it| it.call(visit.call).1.from > Some(FAR));
    let Some(start) = m.expected_sentence().filter(|_| is_far) else { return false };
    let Some((pred, args)) = m.callee(visit.goal).filter(|it| m.is_constituent(it.0)) else {
        return false;
    };
    let rest = args.last().map_or(Cell::NIL, |&rest| m.terms.deref(rest));
    let word =
        next_word(&m.terms, rest).filter(|_| attempts_of(m).is_some_and(|it| it.is_passed(rest)));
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
