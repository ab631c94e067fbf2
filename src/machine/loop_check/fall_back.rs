//! Going back to a checked call whose search is endless, and on through its table.
//!
//! The table's answers must leave out those that the caller has had. Nearly all searches are
//! finite, so only a count and hashes of those were kept. They are found again by **replaying**
//! the search as far as it had come.

use super::Endless;
use crate::machine::checked_call::{Given, Phase, Verdict};
use crate::machine::tabled::Called;
use crate::machine::{Machine, Next, Stop};
use crate::program::PredId;
use crate::syntax::Diagnostic;
use crate::tabling::{Key, Solutions, TableId};
use crate::term::Cell;

/// A replay makes the calls that its search made, but its clock also counts ticks, at other times.
const REPLAY_SLACK: u64 = 1 << 16;

impl Machine {
    /// The table of the call in the registers, if it has one.
    pub(super) fn known_table(&mut self, pred: PredId) -> Option<TableId> {
        // To store a term is to make it immutable.
        if self.mutates() {
            return None;
        }
        self.refresh_tables(pred);
        let mut key = Key::from_slice(self.arguments(pred));
        self.store_all(&mut key).ok()?;
        self.tabling.tables.find(pred, &key)
    }

    /// Whether a table shows that its call has no answer. A sleeping literal might bind a variable
    /// that a test looks at, and so lead to one after all.
    pub(super) fn is_empty(&self, table: TableId) -> bool {
        let table = &self.tabling.tables[table];
        table.is_complete() && table.solutions.len() == 0 && !self.may_have_residue()
    }

    pub(super) fn known_to_be_endless(&mut self, table: TableId) -> Option<Endless> {
        if self.may_have_residue() {
            return None;
        }
        let surveyed = |m: &mut Machine| {
            Some(Endless { verdict: m.surveyed_verdict(table)?, is_barren: false })
        };
        self.loop_check.endless.get(&table).copied().or_else(|| surveyed(self))
    }

    /// Gives up the search at `height`, by backtracking to its choice point.
    #[cold]
    pub(super) fn abandon_search(&mut self, height: usize, verdict: Verdict) -> Next {
        let call = self.checked_call(height);
        if !matches!(call.phase, Phase::Replaying(_)) {
            // A search that was found finite has stopped keeping the hashes of its answers.
            if call.verdict == Some(Verdict::Finite) {
                call.answer_hashes.clear();
            }
            call.verdict = Some(verdict);
        }
        if matches!(call.phase, Phase::Searching) {
            call.phase = Phase::Abandoned;
        }
        self.drop_choices(height + 1);
        Next::Fail
    }

    /// Puts a checked call back in the registers, and returns it with its visit.
    fn restore_call(&mut self, height: usize) -> (PredId, Cell) {
        let pred = self.checked_call(height).pred;
        let (args, visit) = self.checked_goal(height);
        let args = Key::from_slice(args);
        self.call_now(pred, &args);
        self.continuation = self.terms.arg(self.worker.choices[height].frame, args.len() + 1);
        (pred, visit)
    }

    pub(super) fn start_replay(&mut self, height: usize) -> Result<Next, Stop> {
        let (pred, visit) = self.restore_call(height);
        // Stored now, the ground parts of the call need not be stored again with each answer.
        let mut args = Key::from_slice(self.arguments(pred));
        self.store_all(&mut args)?;
        let call = self.checked_call(height);
        let mut given = Given::new(args.len());
        (given.left, given.deadline) = (call.answers, 4 * call.pace.clock + REPLAY_SLACK);
        call.phase = Phase::Replaying(given);
        self.begin_search(height, false);
        if visit == Cell::NIL {
            self.resolve(pred)
        } else {
            Ok(self.observer().resolve_again(self, visit))
        }
    }

    /// The replay has reached an answer.
    pub(super) fn replay_answer(&mut self, height: usize) -> Result<Next, Stop> {
        // If the caller has changed the facts meanwhile, this may be one that it never had.
        let hash = self.answer_hash(height);
        let hashes = &self.checked_call(height).answer_hashes;
        if hashes.is_empty() || hashes.contains(&hash) {
            self.was_given(height, true)?;
        }
        let given = self.given(height);
        given.left -= 1;
        if given.left == 0 {
            self.drop_choices(height + 1);
        }
        Ok(Next::Fail)
    }

    fn given(&mut self, height: usize) -> &mut Given {
        match &mut self.checked_call(height).phase {
            Phase::Replaying(given) | Phase::Tabled(given) => given,
            _ => unreachable!("the search has been abandoned"),
        }
    }

    /// Whether the answer at hand is among the given ones. If not, it is added if it is
    /// conditional, or if `enters` says so.
    fn was_given(&mut self, height: usize, enters: bool) -> Result<bool, Stop> {
        let mut row = Key::from_slice(self.checked_goal(height).0);
        let mut residue = Vec::new();
        if self.may_have_residue() {
            let goal = self.terms.list(&row);
            residue = self.residue_of(goal);
        }
        if residue.is_empty() {
            self.store_all(&mut row)?;
            let answers = &mut self.given(height).answers;
            let was_given = answers.find(&row).is_some();
            if enters && !was_given {
                answers.push(&row, Cell::NIL);
            }
            return Ok(was_given);
        }
        let mut answers = std::mem::replace(&mut self.given(height).answers, Solutions::new(0));
        let entered = answers.enter_conditional(&mut self.terms, &row, residue, |_| false);
        self.given(height).answers = answers;
        entered.map(|(_, is_new)| !is_new).map_err(|_| self.terms.cyclic_error().into())
    }

    /// Makes a checked call through its table.
    pub(super) fn start_table(&mut self, height: usize) -> Result<Next, Stop> {
        let (pred, visit) = self.restore_call(height);
        let arity = self.arguments(pred).len();
        let may_be_cut = self.may_be_cut(self.continuation);
        let call = self.checked_call(height);
        let verdict = call.endless_verdict();
        let is_barren = call.answers == 0 && (may_be_cut || !call.may_skip_first);
        let mut given = match std::mem::replace(&mut call.phase, Phase::Abandoned) {
            Phase::Replaying(given) => given,
            _ => Given::new(arity),
        };
        given.left = given.answers.len().into();
        let history = self.loop_check.histories.entry(pred).or_default();
        history.had_table = true;
        history.has_grown |= verdict == Some(Verdict::Grows);
        let may_warn = !history.has_warned && verdict.is_some_and(|it| it != Verdict::Loops);
        if is_barren {
            self.note_endless_beneath(verdict);
        }
        if given.left > 0 || may_warn {
            self.push_exit(height);
        } else {
            self.cut(height);
        }

        self.discard_unfinished_surveys();
        self.note_tabled(visit);
        let has_sleepers = self.may_have_residue();
        let mut variables = Vec::new();
        let table = match self.table_of_call(pred, &mut variables)? {
            Called::Instead(next) => return Ok(next),
            Called::Table { table, .. } => table,
        };
        if let Some(verdict) = verdict.filter(|_| !has_sleepers) {
            self.loop_check.endless.insert(table, Endless { verdict, is_barren });
        }
        if given.left > 0 || may_warn {
            (given.unwarned, given.blocked_before) =
                (may_warn.then_some(table), self.stats.blocked);
            self.checked_call(height).phase = Phase::Tabled(given);
        }
        Ok(self.wait_on(table, &variables))
    }

    /// Tells the observer that a table answers the call that it is following, if it is.
    #[inline]
    pub(super) fn note_tabled(&mut self, visit: Cell) {
        if visit != Cell::NIL {
            self.observer().answered_by_table(self, visit);
        }
    }

    /// The search around an endless call is endless too, if no cut has ended that call.
    pub(super) fn note_endless_beneath(&mut self, verdict: Option<Verdict>) {
        if let Some(outer) = self.checked_height().filter(|_| verdict.is_some()) {
            let outer = self.checked_call(outer);
            outer.verdict = outer.verdict.or(verdict);
        }
    }

    /// The table has given an answer.
    #[inline]
    pub(super) fn give_unless_given(&mut self, height: usize) -> Result<Next, Stop> {
        let given = self.given(height);
        let is_filtering = given.left > 0;
        if given.unwarned.is_some() {
            self.warn_of_guess(height);
        }
        if is_filtering && self.was_given(height, false)? {
            // Two of the table's answers may become one under the caller's sleeping literals.
            self.given(height).left -= u64::from(!self.may_have_residue());
            return Ok(Next::Fail);
        }
        Ok(Next::Proceed)
    }

    /// The table has no more answers.
    pub(super) fn close_tabled_call(&mut self, height: usize) {
        self.warn_of_guess(height);
        let verdict = self.checked_call(height).endless_verdict();
        self.cut(height);
        self.note_endless_beneath(verdict);
    }

    /// Says, once, that a predicate was tabled on a guess, if the user could tell the difference.
    #[cold]
    fn warn_of_guess(&mut self, height: usize) {
        let &mut Given { unwarned, blocked_before, .. } = self.given(height);
        let Some(table) = unwarned.and_then(|table| self.tabling.tables.get(table)) else { return };
        let (pred, solutions) = (table.pred, table.solutions.len());
        let is_long = self.checked_call(height).verdict == Some(Verdict::TooLong);
        let may_have_repeats = is_long || self.stats.blocked > blocked_before;
        if solutions == 0 || solutions == 1 && !may_have_repeats {
            return;
        }
        self.given(height).unwarned = None;
        let history = self.loop_check.histories.entry(pred).or_default();
        if std::mem::replace(&mut history.has_warned, true) {
            return;
        }
        let name = self.program[pred].indicator(&self.terms);
        let reason = match is_long {
            true => "its search in Prolog repeats its work, and would take very long",
            false => "its calls seem to grow without end",
        };
        let mut warning = Diagnostic::warning(format!("{name} was tabled, since {reason}"))
            .note("its answers come once each, and may not come in Prolog's order")
            .help(format!(
                "`:- table {name}.` accepts that, and `:- untabled {name}.` runs it as Prolog"
            ));
        if let Some(place) = self.program.place_of(pred) {
            warning = warning.at(place);
        }
        (self.output.warn)(warning);
    }
}
