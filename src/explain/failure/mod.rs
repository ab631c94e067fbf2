//! From the attempts of a search that found nothing to what it lacked.
//!
//! | File | Job |
//! |---|---|
//! | `dead_ends` | The deepest calls that failed |
//! | `expected` | What could have come next in a sentence |
//! | `prediction` | The words that some calls could read next |
//! | `found` | The constituents that the sentence does have |
//! | `clashes` | How they clash with those that were wanted |
//! | `mismatch` | Where two terms differ |
//! | `structures` | The typed structures that failed to unify |
//! | `categorial` | The phrases of a CCG lexicon, and what keeps them apart |
//! | `blame` | The flaws of the grammar that bear on the failure |
//! | `display` | The report as text |
//!
//! A top-down search never looks at what it does not want. So for a sentence the grammar is
//! **probed**: goals with no side effects are run again with their arguments unbound.

mod blame;
mod categorial;
mod clashes;
mod dead_ends;
mod display;
mod expected;
mod found;
mod mismatch;
mod prediction;
mod structures;

use super::abbreviation::brief;
use super::explanation::{Citation, Failure, Stall};
use super::meta_interpreter::{
    Attempts, CallId, QUERY, Rule, load_rule, origin_of, rules_for, stop_following,
};
use super::phrases::{category_of, plain_name};
use super::source::{cite, is_categorial, is_translated};
use crate::deducer::Search;
use crate::host::Limit;
use crate::machine::{Machine, Stop};
use crate::program::{positions, strip_module};
use crate::term::{Atom, Cell};

/// The steps that one probe may take, and that all those for one part of the report may.
const PROBE_STEPS: u64 = 300_000;
const ALL_STEPS: u64 = 3_000_000;

/// What is known of one failure. Each file adds the methods for its part of the report.
struct Inquiry<'a> {
    m: &'a mut Machine,
    attempts: Attempts,
    /// For each call: who called it, and from which site.
    callers: Vec<Vec<(CallId, Cell)>>,
    steps_left: u64,
}

/// Explains a search that has just failed, and stops following calls. `words` are those of the
/// sentence, if there is one, and the stored `goal` then opens with its start symbol.
pub fn explain_failure(
    m: &mut Machine,
    goal: Cell,
    words: Option<Vec<String>>,
    by_character: bool,
) -> Result<Failure, Stop> {
    let Some(mut attempts) = stop_following(m) else { return Ok(Failure::default()) };
    attempts.credit_last_calls();
    // A probe wants every constituent, whether or not the next word could follow it.
    m.forget_sentence();
    let mut callers = vec![Vec::new(); attempts.calls.len()];
    for &(caller, callee, site) in attempts.edges.keys() {
        callers[callee].push((caller, site));
    }
    let mut inquiry = Inquiry { m, attempts, callers, steps_left: ALL_STEPS };
    let Some(words) = words else {
        let edges = inquiry.attempts.edges.keys().filter(|&&(caller, ..)| caller == QUERY);
        let mut failure =
            inquiry.dead_ends(edges.map(|&(_, callee, site)| (callee, site)).collect())?;
        failure.structure_clashes = inquiry.structure_clashes();
        inquiry.blame_callees(&mut failure);
        return Ok(failure);
    };

    inquiry.m.set_counting(true);
    let mut stall = Stall { words, by_character, ..Stall::default() };
    let start = inquiry.m.terms.operands(goal, Atom::COMMA)[0];
    if is_categorial(inquiry.m, start) {
        let mut failure = Failure::default();
        inquiry.find_obstacles(start, &mut stall)?;
        inquiry.blame_grammar(start, stall.read, &mut failure)?;
        return Ok(Failure { stall: Some(stall), ..failure });
    }
    inquiry.find_expected(start, &mut stall)?;
    inquiry.steps_left = ALL_STEPS;
    stall.clashes = inquiry.clashes(stall.read)?;
    stall.constituents = inquiry.constituents(stall.read)?;
    let goals = inquiry.goals_in_rules(stall.read);
    let mut failure = inquiry.dead_ends(goals)?;
    inquiry.steps_left = ALL_STEPS;
    inquiry.blame_grammar(start, stall.read, &mut failure)?;
    Ok(Failure { stall: Some(stall), structure_clashes: inquiry.structure_clashes(), ..failure })
}

impl Inquiry<'_> {
    /// The calls that read nothing, made by grammar rules after `read` words, with their sites.
    /// The calls that earlog adds to a grammar in one of NLTK's formats are left out.
    fn goals_in_rules(&self, read: usize) -> Vec<(CallId, Cell)> {
        let (terms, attempts) = (&self.m.terms, &self.attempts);
        let reads = |call: CallId| attempts.calls[call].from.is_some();
        let is_users = |site| !is_translated(self.m, origin_of(terms, site));
        let edges = attempts.edges.iter().filter(|&(&(caller, callee, site), &reached)| {
            reached >= read && reads(caller) && !reads(callee) && is_users(site)
        });
        edges.map(|(&(_, callee, site), _)| (callee, site)).collect()
    }

    /// The stored instances of a working `template` for the first solutions of `goal`. An error
    /// or a long search ends them quietly.
    fn probe(&mut self, template: Cell, goal: Cell) -> Result<Vec<Cell>, Stop> {
        const MOST: usize = 256;
        Ok(self.solve(template, goal, MOST)?.0)
    }

    /// The same for up to `most` solutions, with whether those are all that there are.
    fn solve(
        &mut self,
        template: Cell,
        goal: Cell,
        most: usize,
    ) -> Result<(Vec<Cell>, bool), Stop> {
        let (mut query, mut found) = ([template, goal], Vec::new());
        self.m.store_all(&mut query)?;
        if self.steps_left == 0 || self.m.program.goal_has_effect(&mut self.m.terms, query[1]) {
            return Ok((found, false));
        }
        let (allowed, mut unused) = (self.steps_left.min(PROBE_STEPS), 0);
        let mut run = |m: &mut Machine| {
            let mut variables = Vec::new();
            let [template, goal] = query.map(|part| m.terms.load(part, &mut variables));
            let mut search = Search::Unstarted { goal, values: m.terms.list(&[template]) };
            while found.len() < most
                && let Some(answer) = search.next(m)?
            {
                found.push(m.stored(m.terms.arg(answer.values, 0))?);
            }
            Ok(())
        };
        let outcome = self.m.in_query(|m| {
            m.with_own_steps(allowed, |m| {
                let outcome = run(m);
                unused = m.steps_left();
                outcome
            })
        });
        self.steps_left -= allowed - unused;
        match outcome {
            Ok(()) if found.len() < most => Ok((found, true)),
            Ok(()) | Err(Stop::Limit(Limit::Steps) | Stop::Uncaught(_) | Stop::Fault(_)) => {
                Ok((found, false))
            }
            Err(stop) => Err(stop),
        }
    }

    /// A working copy of a stored nonterminal, with this input and its rest unbound. If `is_bare`,
    /// so are its other arguments.
    fn reading(&mut self, goal: Cell, input: Cell, is_bare: bool) -> Cell {
        let goal = self.m.terms.load(goal, &mut Vec::new());
        let Some((pred, mut args)) = self.m.callee(goal) else { return goal };
        let count = args.len();
        for (place, arg) in args.iter_mut().enumerate() {
            if place + positions::COUNT == count {
                *arg = input;
            } else if is_bare || place + 1 == count {
                *arg = self.m.terms.new_var();
            }
        }
        self.m.goal_of(pred, &args)
    }

    /// Visits each clause whose head unifies with a working goal, and then undoes that.
    fn for_each_rule(
        &mut self,
        goal: Cell,
        mut visit: impl FnMut(&mut Self, Rule) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let Some((pred, args)) = self.m.callee(goal) else { return Ok(()) };
        let goal = strip_module(&self.m.terms, Atom::USER, goal).1;
        for clause in rules_for(self.m, pred, &args) {
            self.m.spend(1)?;
            let snapshot = self.m.terms.heap.snapshot();
            if let Some(rule) =
                load_rule(self.m, clause).filter(|it| self.m.terms.unify(goal, it.head))
            {
                visit(self, rule)?;
            }
            self.m.terms.heap.restore(snapshot);
        }
        Ok(())
    }

    fn cite(&self, site: Cell) -> Option<Citation> {
        cite(self.m, origin_of(&self.m.terms, site))
    }

    /// A working or stored nonterminal, without its positions.
    fn name(&mut self, goal: Cell) -> String {
        let category = category_of(self.m, goal);
        plain_name(self.m, category).unwrap_or_else(|| brief(self.m, category))
    }
}
