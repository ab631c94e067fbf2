//! Resolving a visited literal with the program's clauses, static or dynamic.

use super::{Context, Visit, number, site};
use crate::machine::code::BarrierKind;
use crate::machine::{Machine, Next, Stop};
use crate::program::{ClauseId, Conditional, Control, Definition, PredId, has_cut, strip_module};
use crate::term::{Atom, Cell, Terms};

/// A working copy of a clause.
pub struct Rule {
    pub head: Cell,
    pub body: Cell,
    /// Where the names in its body are looked up.
    pub module: Atom,
    pub site: Cell,
}

impl Machine {
    /// The clauses that might match a call, each as a working term for [`Machine::rule`].
    pub fn rules_for(&mut self, pred: PredId, args: &[Cell]) -> Vec<Cell> {
        if let Some(database) = self.program.database(pred) {
            let clauses = database.matching(&self.terms, args);
            self.note_read(pred);
            let copies = clauses.map(|clause| {
                let site = site(&mut self.terms, clause.origin.as_deref().copied());
                let parts = [self.terms.recall(&clause.record), clause.module.into(), site];
                self.terms.compound(Atom::NECK, &parts)
            });
            return copies.collect();
        } else if !matches!(self.program[pred].definition, Definition::Static(_)) {
            return Vec::new();
        }
        let word = self.word_to_predict_by(pred, args);
        let clauses = self.program.predicted_clauses(&self.terms, pred, args, word);
        clauses.into_iter().map(|id| Cell::count(id.0 as usize)).collect()
    }

    pub fn rule(&mut self, clause: Cell) -> Option<Rule> {
        if let Some([copy, module, site]) = self.terms.args_of(clause, Atom::NECK) {
            let [head, body] = self.terms.args_of(copy, Atom::NECK)?;
            return Some(Rule { head, body, module: self.terms.as_atom(module)?, site });
        }
        let id = number(&self.terms, clause).filter(|&id| id < self.program.clause_count())?;
        let (clause, mut variables) = (self.program[ClauseId(id as u32)], Vec::new());
        let [head, body] = [clause.head, clause.body].map(|it| self.terms.load(it, &mut variables));
        Some(Rule { head, body, module: clause.module, site: site(&mut self.terms, clause.origin) })
    }

    /// Tries each clause on a visited literal, past any table or delay of its predicate.
    pub(super) fn resolve_visit(&mut self, visit: Visit) -> Next {
        let Some((pred, args)) = self.callee(visit.goal) else { return Next::Fail };
        let [first, ref rest @ ..] = self.rules_for(pred, &args)[..] else { return Next::Fail };
        let may_cut = self.program.database(pred).is_some_and(|database| database.has_rules)
            || self.program.analyse(&mut self.terms, pred).has_cut;
        let barrier = may_cut.then(|| self.barrier(BarrierKind::Cut, self.worker.choices.len()));
        let (clause, rest) = (self.terms.new_var(), self.terms.list(rest));
        let [enter, choose] =
            ["$clause", "$one_of"].map(|name| self.program.system(&mut self.terms, name, 3));
        self.call_next(enter, &[visit.term, clause, barrier.unwrap_or(Cell::NIL)]);
        self.call_now(choose, &[rest, first, clause])
    }

    /// Starts on a clause, whose cuts go back to `barrier`.
    pub(super) fn enter_clause(
        &mut self,
        visit: Visit,
        clause: Cell,
        barrier: Cell,
    ) -> Result<Next, Stop> {
        let Some(Rule { head, body, module, site }) = self.rule(clause) else {
            return Ok(Next::Fail);
        };
        let (words, goal) =
            (self.opening_words(head), strip_module(&self.terms, Atom::USER, visit.goal).1);
        if !(self.terms.unify(goal, head) && self.terms.unify(visit.grounds, site)) {
            return Ok(Next::Fail);
        }
        self.note_clause(visit.call, words);
        let context = Context::new(&mut self.terms, visit.children, visit.call, site);
        // A table treats a call differently while a cut awaits it, so the barrier ends there.
        let goals = self.terms.operands(body, Atom::COMMA);
        let cuts = goals.iter().rposition(|&goal| has_cut(&self.terms, goal));
        let (before, after) = goals.split_at(cuts.map_or(0, |last| last + 1));
        for (goals, barrier) in [(after, Cell::NIL), (before, barrier)] {
            let body = self.terms.conjunction(goals);
            if self.terms.deref(body) != Atom::TRUE.into() {
                let body = self.watched_body(module, body, context);
                self.call_next(self.known.interpret, &[body, Atom::USER.into(), barrier]);
            }
        }
        Ok(Next::Proceed)
    }

    /// `body` with its control constructs as they are, and each literal watched.
    pub(super) fn watched_body(&mut self, module: Atom, body: Cell, context: Context) -> Cell {
        let root = self.terms.new_var();
        let mut holes = vec![(root, module, body)];
        while let Some((hole, module, goal)) = holes.pop() {
            let (module, goal) = strip_module(&self.terms, module, goal);
            let mut later = |terms: &mut Terms, part| {
                holes.push((terms.new_var(), module, part));
                holes[holes.len() - 1].0
            };
            let watched = if let Some(parts) = Conditional::read(&self.terms, goal) {
                let [condition, then] =
                    [parts.condition, parts.then].map(|part| later(&mut self.terms, part));
                let otherwise = parts.otherwise.map(|part| later(&mut self.terms, part));
                let watched = Conditional { condition, then, otherwise, ..parts };
                self.conditional(watched, module, parts.condition, context)
            } else if let Some(Control::Or(left, right)) = Control::of(&self.terms, goal) {
                let parts = [left, right].map(|part| later(&mut self.terms, part));
                self.terms.compound(Atom::SEMICOLON, &parts)
            } else if let Some(parts) = self.terms.args_of::<2>(goal, Atom::COMMA) {
                let parts = parts.map(|part| later(&mut self.terms, part));
                self.terms.compound(Atom::COMMA, &parts)
            } else if goal == Atom::CUT.into() {
                goal
            } else {
                let literal = self.qualified(module, goal);
                context.watch(&mut self.terms, literal)
            };
            self.terms.heap.bind(hole, watched);
        }
        root
    }

    /// Puts `parts` together. The else-branch records that the condition as `written` failed.
    fn conditional(
        &mut self,
        parts: Conditional,
        module: Atom,
        written: Cell,
        context: Context,
    ) -> Cell {
        let guarded = self.terms.compound(parts.arrow, &[parts.condition, parts.then]);
        parts.otherwise.map_or(guarded, |otherwise| {
            let written = self.qualified(module, written);
            let note = self.terms.build("$otherwise", &[context.term, written]);
            let otherwise = self.terms.compound(Atom::COMMA, &[note, otherwise]);
            self.terms.compound(Atom::SEMICOLON, &[guarded, otherwise])
        })
    }

    /// If `literal` is a conditional: a goal that runs its condition before the witness, and
    /// binds `branch` to what is then left to prove.
    pub fn watched_condition(
        &mut self,
        literal: Cell,
        branch: Cell,
        context: Context,
    ) -> Option<Cell> {
        let (module, goal) = strip_module(&self.terms, Atom::USER, literal);
        let parts = Conditional::read(&self.terms, goal)?;
        let mut choose = |part| {
            let part = self.qualified(module, part);
            self.terms.compound(Atom::EQUALS, &[branch, part])
        };
        let (then, otherwise) = (choose(parts.then), parts.otherwise.map(choose));
        let condition = self.qualified(module, parts.condition);
        let condition = context.watch(&mut self.terms, condition);
        let watched = Conditional { condition, then, otherwise, ..parts };
        Some(self.conditional(watched, module, parts.condition, context))
    }
}
