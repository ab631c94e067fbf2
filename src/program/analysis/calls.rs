//! Exploring the call graph, through the goals that are arguments too.

use super::{InnerCall, Rule, Subject};
use crate::program::{ClauseId, Literal, Meta, PredId, Program, Step, body, dcg, strip_module};
use crate::term::{Atom, Cell, Functor, Terms};

impl Program {
    /// The predicates not yet summarised that `root` reaches, and which of them each calls.
    pub(super) fn explore(
        &mut self,
        terms: &mut Terms,
        root: PredId,
    ) -> (Vec<Subject>, Vec<Vec<usize>>) {
        let mut found = indexmap::IndexSet::with_hasher(rustc_hash::FxBuildHasher);
        found.insert(root);
        let (mut subjects, mut calls) = (Vec::new(), Vec::new());
        while let Some(&pred) = found.get_index(subjects.len()) {
            let mut ids = self[pred].clauses().to_vec();
            ids.retain(|&id| !self[id].is_fact());
            let rules: Vec<Rule> = ids.into_iter().map(|id| self.rule(terms, id)).collect();
            let callees = rules
                .iter()
                .flat_map(Rule::callees)
                .filter(|&callee| self[callee].summary.is_none());
            calls.push(callees.map(|callee| found.insert_full(callee).0).collect());
            subjects.push(Subject { pred, rules });
        }
        self.analysis.summarised.extend(found);
        (subjects, calls)
    }

    pub(in crate::program) fn rule(&mut self, terms: &mut Terms, id: ClauseId) -> Rule {
        let clause = self[id];
        let steps = self.steps(terms, clause.module, clause.body);
        let mut inner = Vec::new();
        // A library only calls the goals that it is given, and those count at its caller.
        if !self.is_library(clause.module) {
            for (step, &literal) in steps.iter().enumerate() {
                if let Step::Call(literal) = literal
                    && self[literal.pred].meta.is_some()
                {
                    let calls = self.inner_calls(terms, clause.module, literal);
                    inner.extend(calls.into_iter().map(|(pred, enclosed)| InnerCall {
                        pred,
                        step,
                        enclosed,
                    }));
                }
            }
        }
        Rule { id, head: clause.head, steps, inner }
    }

    /// The predicates called by the goals among `literal`'s arguments, each with whether it is
    /// enclosed. `None` stands for one that is not known until run time.
    pub fn inner_calls(
        &mut self,
        terms: &mut Terms,
        module: Atom,
        literal: Literal,
    ) -> Vec<(Option<PredId>, bool)> {
        let (mut calls, mut todo) = (Vec::new(), vec![(literal, false)]);
        while let Some((literal, enclosed)) = todo.pop() {
            let Some(roles) = self[literal.pred].meta.clone() else { continue };
            for (role, arg) in roles.into_iter().zip(literal.args(terms).to_vec()) {
                let Some(goal) = completed_goal(terms, module, role, arg) else { continue };
                let Some((module, goal)) = goal else {
                    calls.push((None, enclosed));
                    continue;
                };
                let enclosed = enclosed || role == Meta::Closure(0);
                for step in self.steps(terms, module, goal) {
                    if let Step::Call(inner) = step {
                        calls.push((Some(inner.pred), enclosed));
                        todo.push((inner, enclosed));
                    }
                }
            }
        }
        calls
    }
}

/// The stored goal that a meta-argument stands for, with dummies for its missing arguments.
/// The outer `None` means that it is no goal, and the inner that the goal is not known.
pub(super) fn completed_goal(
    terms: &mut Terms,
    module: Atom,
    role: Meta,
    arg: Cell,
) -> Option<Option<(Atom, Cell)>> {
    let (mut module, mut goal) = strip_module(terms, module, arg);
    while let Some([_, inner]) = terms.args_of(goal, Atom::CARET) {
        (module, goal) = strip_module(terms, module, inner);
    }
    let dummy = Cell::new(crate::term::Tag::Var, 0);
    let completed = match role {
        Meta::Plain | Meta::Qualified => return None,
        _ if goal.is_var() || terms.args_of::<2>(goal, Atom::COLON).is_some() => None,
        Meta::Closure(missing) => terms
            .as_callable(goal)
            .map(|(functor, given)| (functor.name(), given.to_vec()))
            .map(|(name, mut args)| {
                args.resize(args.len() + missing, dummy);
                body::stored_goal(terms, Functor::new(name, args.len()), &args)
            }),
        Meta::Phrase => terms.tentatively(|terms| {
            let (body, from, to) =
                (terms.load(goal, &mut Vec::new()), terms.new_var(), terms.new_var());
            let translated = dcg::translate_body(terms, body, from, to).ok()?;
            terms.store(translated).ok()
        }),
    };
    Some(completed.map(|goal| (module, goal)))
}
