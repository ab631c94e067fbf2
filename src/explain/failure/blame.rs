//! The flaws of the grammar that bear on a failure.

use rustc_hash::FxHashSet;

use super::Inquiry;
use crate::explain::explanation::Failure;
use crate::explain::flaws::{Category, Outline, Symbol, empty_terminals};
use crate::machine::Stop;
use crate::term::{Atom, Cell};

/// Of each kind.
const MOST_WARNINGS: usize = 3;
/// The most categories out of reach that are tried on the sentence.
const MOST_TRIED: usize = 64;
/// How many words before the stop such a category may begin.
const REACH: usize = 3;

impl Inquiry<'_> {
    /// Names the flaws of the nonterminals that failed, and of those that they use.
    pub(super) fn blame_callees(&mut self, failure: &mut Failure) {
        let goals: Vec<Cell> =
            self.attempts.calls.iter().filter(|it| !it.1.succeeded).map(|it| *it.0).collect();
        let callees = goals.into_iter().filter_map(|goal| Some(self.m.callee(goal)?.0));
        let mut callees: FxHashSet<_> = callees.collect();
        callees.retain(|&pred| self.m.program[pred].has_grammar_rules);
        if !callees.is_empty() {
            let outline = Outline::new(self.m);
            let is_called = |&it: &Category| matches!(outline.symbol(it), Symbol::Predicate(pred) if callees.contains(&pred));
            let reached = outline.reached_from((0..outline.len()).filter(is_called));
            self.blame_rules(&outline, &|it| reached[it], failure);
        }
    }

    /// Names the flaws of what the stored goal `start` can reach, and the categories that it
    /// cannot reach but that would have read on after `read` words.
    pub(super) fn blame_grammar(
        &mut self,
        start: Cell,
        read: usize,
        failure: &mut Failure,
    ) -> Result<(), Stop> {
        let outline = Outline::new(self.m);
        let Some(start) = outline.start(self.m, start) else { return Ok(()) };
        let reached = outline.reached_from([start]);
        self.blame_rules(&outline, &|it| reached[it], failure);
        let mut unreached = outline.unreached(self.m, &reached);
        // What no rule uses is the likeliest start symbol.
        unreached.sort_by_key(|&it| outline[it].used.is_some());
        unreached.truncate(MOST_TRIED);
        let (length, mut culprits) = (self.attempts.suffixes.len() - 1, Vec::new());
        for &category in &unreached {
            if self.reads(&outline, category, 0, length)? {
                failure.better_start = Some(outline.start_option(self.m, category));
                culprits = vec![category];
                break;
            }
        }
        for &category in
            unreached.iter().filter(|_| failure.better_start.is_none() && read < length)
        {
            for from in read.saturating_sub(REACH)..=read {
                if culprits.len() < MOST_WARNINGS
                    && self.reads(&outline, category, from, read + 1)?
                {
                    culprits.push(category);
                    break;
                }
            }
        }
        failure.warnings.extend(outline.unreachable(self.m, &culprits, start));
        Ok(())
    }

    fn blame_rules(
        &mut self,
        outline: &Outline,
        matters: &dyn Fn(Category) -> bool,
        failure: &mut Failure,
    ) {
        let empty = empty_terminals(self.m, outline, matters);
        for warnings in [outline.barren(self.m, matters), outline.ruleless(self.m, matters), empty]
        {
            failure.warnings.extend(warnings.into_iter().take(MOST_WARNINGS));
        }
    }

    /// Whether a category covers the words from `from` to `to`, and perhaps more.
    fn reads(
        &mut self,
        outline: &Outline,
        category: Category,
        from: usize,
        to: usize,
    ) -> Result<bool, Stop> {
        self.m.reset_query();
        let (input, terms) = (self.attempts.suffixes[from], &mut self.m.terms);
        let rest =
            if self.attempts.suffixes[to] == Cell::NIL { Cell::NIL } else { terms.new_var() };
        match outline.symbol(category) {
            Symbol::Predicate(pred) => {
                let mut args: Vec<Cell> =
                    (2..self.m.program[pred].functor.arity()).map(|_| terms.new_var()).collect();
                args.extend([input, rest]);
                let goal = self.m.goal_of(pred, &args);
                for found in self.probe(goal, goal)? {
                    if self.end_of(found) >= Some(to) && self.unchecked_words(found)?.is_empty() {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Symbol::Basic(name) if from == 0 && rest == Cell::NIL => {
                let args = [
                    terms.compound(Atom::BASIC, &[name.into(), Cell::NIL]),
                    terms.new_var(),
                    input,
                    rest,
                ];
                let goal = terms.build("$sentence", &args);
                Ok(!self.probe(Cell::NIL, goal)?.is_empty())
            }
            _ => Ok(false),
        }
    }
}
