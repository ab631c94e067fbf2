//! Sharing the prefixes of a tabled predicate's rules.
//!
//! Rules with the same head and the same first call become one, which goes on to a hidden
//! predicate, their **tail**:
//!
//! ```text
//! np --> det, n.                np --> det, tail.     tail --> n.
//! np --> det, adj, n.                                 tail --> adj, n.
//! ```
//!
//! A table then has one consumer waiting for `det`, and not one for each rule. That reorders the
//! solutions, so only a table uses these clauses. They have the same derivations as the others.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::program::analysis::{Component, Rule};
use crate::program::{
    Clause, ClauseId, Definition, Literal, PredId, Program, Recursion, Step, Summary, positions,
};
use crate::term::{Atom, Cell, Functor, Tag, Terms};

/// What is left of a rule after some of its first calls.
#[derive(Clone, Copy)]
struct Rest<'a> {
    rule: ClauseId,
    body: Cell,
    steps: &'a [Step],
    /// How many calls have been taken off it.
    shared: usize,
}

/// Each call that is shared takes a look through the rests, so only this many are.
const LONGEST_PREFIX: usize = 32;

impl Rest<'_> {
    /// Its first call and what follows, if that is a unification or calls the program.
    fn split(self, program: &Program, terms: &Terms) -> Option<(Literal, Self)> {
        let ([first, body], (&Step::Call(call), steps)) =
            (terms.args_of(self.body, Atom::COMMA)?, self.steps.split_first()?)
        else {
            return None;
        };
        let is_shared = !program.is_library(program[call.pred].module)
            || program.is_terminal(call.pred)
            || program.as_unification(terms, call).is_some();
        (is_shared && call.term == first && self.shared < LONGEST_PREFIX)
            .then_some((call, Rest { body, steps, shared: self.shared + 1, ..self }))
    }
}

/// The rests that go on alike: after the same head, the same call.
type Groups<'a> = IndexMap<(Cell, Cell, Atom), SmallVec<[Rest<'a>; 1]>, FxBuildHasher>;

impl Program {
    pub(in crate::program) fn share_prefixes(&mut self, terms: &mut Terms, component: &Component) {
        for subject in &component.members {
            let (pred, summary) = (subject.pred, self.summary(subject.pred));
            let table = self[pred].table.as_ref();
            let may_be_tabled =
                table.is_some() || summary.is_phrasal || summary.recursion != Recursion::Safe;
            if !may_be_tabled
                || !summary.is_pure()
                || summary.has_cut
                || table.is_some_and(|table| !table.modes.is_empty())
            {
                continue;
            }
            // A solution's delayed literals would wake before a deferred match could fail.
            let may_defer = summary.is_nonterminal && !summary.may_delay;
            let rules: Vec<&Rule> = subject.rules.iter().collect();
            self.summary_mut(pred).shared = self.twin(terms, pred, &rules, false);

            let mut defer = |rule| {
                let id = may_defer.then(|| self.defer_structures(terms, rule))??;
                Some(self.rule(terms, id))
            };
            let deferred: Vec<Option<Rule>> = subject.rules.iter().map(&mut defer).collect();
            if deferred.iter().any(Option::is_some) {
                let rules: Vec<&Rule> = deferred
                    .iter()
                    .zip(rules)
                    .map(|(new, old)| new.as_ref().unwrap_or(old))
                    .collect();
                self.summary_mut(pred).shared_if_bare = self.twin(terms, pred, &rules, true);
            }
        }
    }

    /// A hidden predicate with the facts of `pred` and these rules, if they are new or share anything.
    fn twin(
        &mut self,
        terms: &mut Terms,
        pred: PredId,
        rules: &[&Rule],
        are_new: bool,
    ) -> Option<PredId> {
        let rests = rules.iter().map(|rule| {
            (
                rule.head,
                Rest { rule: rule.id, body: self[rule.id].body, steps: &rule.steps, shared: 0 },
            )
        });
        let groups = self.group(terms, rests);
        if groups.len() == rules.len() && !are_new {
            return None;
        }
        let twin = self.hidden_predicate(terms, pred, self[pred].functor.arity());
        let facts = self[pred].clauses().iter().copied().filter(|&id| self[id].is_fact());
        self[twin].definition = Definition::Static(facts.collect());
        self.fill_with_groups(terms, pred, twin, groups);
        Some(twin)
    }

    fn group<'a>(
        &self,
        terms: &Terms,
        rests: impl Iterator<Item = (Cell, Rest<'a>)>,
    ) -> Groups<'a> {
        let mut groups = Groups::default();
        for (head, rest) in rests {
            let alone = Cell::count(rest.rule.0 as usize);
            let first = rest.split(self, terms).map_or(alone, |(call, _)| call.term);
            groups.entry((head, first, self[rest.rule].module)).or_default().push(rest);
        }
        groups
    }

    /// Gives `twin` a clause for each group, and likewise each tail that this calls for.
    fn fill_with_groups(&mut self, terms: &mut Terms, pred: PredId, twin: PredId, groups: Groups) {
        let mut todo = vec![(twin, groups)];
        while let Some((owner, groups)) = todo.pop() {
            for ((head, ..), rests) in groups {
                let (first, clause) =
                    (rests[0], Clause { head, body: rests[0].body, ..self[rests[0].rule] });
                if rests.len() == 1 && owner == twin {
                    self.add_filter(
                        terms,
                        twin,
                        first.rule,
                        self.opening(terms, head, first.steps),
                    );
                    self.add_hidden_clause(twin, first.rule);
                    continue;
                }
                let shared =
                    first.split(self, terms).filter(|_| rests.len() > 1).map(|(call, _)| {
                        let rests =
                            rests.iter().filter_map(|rest| Some(rest.split(self, terms)?.1));
                        let rests: Vec<Rest> = rests.collect();
                        let arguments = passed_on(terms, head, call.term, &rests);
                        let tail = self.hidden_predicate(terms, pred, arguments.len());
                        let term = crate::program::body::stored_goal(
                            terms,
                            self[tail].functor,
                            &arguments,
                        );
                        todo.push((
                            tail,
                            self.group(terms, rests.into_iter().map(|rest| (term, rest))),
                        ));
                        [Step::Call(call), Step::Call(Literal { pred: tail, term })]
                    });
                let steps = shared.as_ref().map_or(first.steps, |steps| steps);
                let id = ClauseId(self.clauses.len() as u32);
                self.clauses.push(clause);
                self.add_hidden_clause(owner, id);
                self.add_filter(terms, owner, id, self.opening(terms, head, steps));
                self.hidden_clauses.0.insert(id, HiddenClause { is_tail: owner != twin, shared });
            }
        }
        self.holds_young_terms = true;
    }

    /// A predicate that no name reaches, and that stands for a part of `pred`.
    fn hidden_predicate(&mut self, terms: &mut Terms, pred: PredId, arity: usize) -> PredId {
        let module = terms.symbols.intern("$prefixes");
        let hidden = self.create_unnamed(module, Functor::new(self[pred].functor.name(), arity));
        self[hidden].definition = Definition::Static(Vec::new());
        self[hidden].summary = Some(Summary { is_hidden: true, ..Summary::default() });
        hidden
    }

    fn add_hidden_clause(&mut self, pred: PredId, id: ClauseId) {
        if let Definition::Static(clauses) = &mut self[pred].definition {
            clauses.push(id);
        }
    }

    /// The steps of a clause, and whether it is a tail's.
    pub fn clause_steps(&mut self, terms: &mut Terms, id: ClauseId) -> (Vec<Step>, bool) {
        let HiddenClause { is_tail, shared } =
            self.hidden_clauses.0.get(&id).copied().unwrap_or_default();
        let own = || self.steps(terms, self[id].module, self[id].body);
        let steps = shared.map_or_else(own, Vec::from);
        (self.unfold(terms, steps), is_tail)
    }
}

/// The clauses that the sharing has made.
#[derive(Default)]
pub struct HiddenClauses(FxHashMap<ClauseId, HiddenClause>);

#[derive(Clone, Copy, Default)]
struct HiddenClause {
    is_tail: bool,
    /// Its steps, in place of its body's, if it calls a tail.
    shared: Option<[Step; 2]>,
}

/// The variables of a head and its first call that the rests use, with any positions last.
fn passed_on(terms: &Terms, head: Cell, call: Cell, rests: &[Rest]) -> SmallVec<[Cell; 4]> {
    let ends = positions::of_goal(terms, call)
        .zip(positions::of_goal(terms, head))
        .map(|([_, from], [_, to])| [from, to]);
    let ends = ends.filter(|&[from, to]| from.is(Tag::Var) && to.is(Tag::Var) && from != to);
    let mut others = SmallVec::<[Cell; 4]>::new();
    for known in [head, call] {
        terms.for_each_variable(known, |var| {
            if !ends.is_some_and(|ends| ends.contains(&var)) && !others.contains(&var) {
                others.push(var);
            }
        });
    }
    others.retain(|var| rests.iter().any(|rest| terms.occurs(*var, rest.body)));
    others.extend(ends.into_iter().flatten());
    others
}
