//! What can be told about a predicate from its clauses: whether it is pure, whether it may
//! loop, which arguments may be generalised, and which words it can begin with.
//!
//! Each of these depends only on the predicates that it calls. So the call graph is explored
//! from the first call downwards, and summarised one strongly connected component at a time.

mod corners;
mod deferral;
mod follows;
mod graph;
mod loops;
mod offline;
mod prefixes;
mod purity;
mod skeleton;
mod threads;
mod visibility;

pub use corners::next_word;
pub use graph::components;
use rustc_hash::FxHashMap;

use super::{ClauseId, Definition, Literal, Meta, Nature, PredId, Program, Step, Tabling};
use crate::term::{Atom, Cell, Functor, Terms};

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Whether it reaches a side effect.
    pub has_effect: bool,
    /// Whether a cut, condition, negation or aggregate depends on a call into its recursion.
    pub prunes_recursion: bool,
    /// The first clause where one does.
    pub pruned_in: Option<ClauseId>,

    /// Whether it reaches a call whose predicate is not known until run time.
    pub calls_unknown: bool,
    /// Whether it reaches a delayed literal.
    pub may_delay: bool,
    /// Whether it reaches a predicate that is tabled, by declaration or automatically.
    pub may_reach_table: bool,
    pub has_rule: bool,
    /// Whether one of its own clauses has a cut.
    pub has_cut: bool,
    /// Whether it is a grammar rule, written with `-->` or with its two positions spelt out.
    pub is_nonterminal: bool,
    /// Whether some rule passes a position on to another nonterminal.
    pub is_phrasal: bool,
    /// Whether it may succeed with its last two arguments equal.
    pub nullable: bool,
    /// Whether it only ever joins and filters constants.
    pub function_free: bool,
    pub recursion: Recursion,
    /// Arguments that shrink on each turn of its left recursion, which is safe if one is bound.
    pub shrinking: Vec<usize>,
    /// For each argument, whether a built-in, a cut or a negation could see it.
    pub visible: Vec<bool>,
    /// For each argument, the first argument with which it may come to share a variable.
    sharing: Vec<usize>,
    /// Whether it has finitely many derivations on given input, whatever its other arguments.
    pub finite_on_input: bool,
    /// Whether the next word rules out clauses that its heads alone do not.
    pub predicts: bool,
    /// Whether it may, by plain steps alone, succeed on no words.
    plainly_empty: bool,
    /// A hidden predicate with the same derivations, whose rules share their prefixes.
    pub shared: Option<PredId>,
    /// Another, which only a bare key may use.
    pub shared_if_bare: Option<PredId>,
    /// Whether it is such a predicate, or the tail of some of its rules.
    pub is_hidden: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Recursion {
    /// None, or some argument is consumed on the way.
    #[default]
    Safe,
    Left,
    FunctionFree,
}

/// Why a predicate is tabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableReason {
    Declared,
    LeftRecursive,
    FunctionFree,
    /// It is a phrasal nonterminal, and a sentence is being parsed.
    Phrasal,
    /// Every pure predicate with a rule was asked for.
    All,
}

impl Summary {
    pub fn is_pure(&self) -> bool {
        !self.has_effect && !self.prunes_recursion
    }
}

#[derive(Default)]
pub(super) struct Analysis {
    summarised: Vec<PredId>,
    corners: corners::Corners,
    follows: Option<follows::Follows>,
    hidden_clauses: FxHashMap<ClauseId, prefixes::HiddenClause>,
}

/// A predicate under study, with its clauses taken apart.
struct Subject {
    pred: PredId,
    rules: Vec<Rule>,
}

/// A clause with a body.
struct Rule {
    id: ClauseId,
    head: Cell,
    steps: Vec<Step>,
    /// The goals inside its `findall/3`, `maplist/2` and the like.
    inner: Vec<InnerCall>,
}

struct InnerCall {
    /// `None` if it is not known until run time.
    pred: Option<PredId>,
    /// The step that it is an argument of.
    step: usize,
    /// Whether that step needs all of its solutions, or only the first.
    enclosed: bool,
}

impl Rule {
    fn literals(&self) -> impl Iterator<Item = Literal> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Call(literal) = step { Some(*literal) } else { None })
    }

    fn callees(&self) -> impl Iterator<Item = PredId> {
        self.literals()
            .map(|literal| literal.pred)
            .chain(self.inner.iter().filter_map(|call| call.pred))
    }
}

/// The predicates of one strongly connected component of the call graph.
struct Component<'a> {
    members: Vec<&'a Subject>,
    /// Each member's place in `members`.
    places: FxHashMap<PredId, usize>,
}

impl Component<'_> {
    fn contains(&self, pred: PredId) -> bool {
        self.places.contains_key(&pred)
    }

    /// Calls `update` on each member, and again on the callers of any that it says has changed.
    fn until_settled(&self, mut update: impl FnMut(&Subject) -> bool) {
        let mut callers = vec![Vec::new(); self.members.len()];
        for (pred, rule) in self.rules() {
            for &callee in rule.callees().filter_map(|callee| self.places.get(&callee)) {
                callers[callee].push(self.places[&pred]);
            }
        }
        let mut todo: indexmap::IndexSet<usize> = (0..self.members.len()).collect();
        while let Some(place) = todo.pop() {
            if update(self.members[place]) {
                todo.extend(&callers[place]);
            }
        }
    }

    fn is_recursive(&self) -> bool {
        self.rules().any(|(_, rule)| rule.callees().any(|callee| self.contains(callee)))
    }

    fn rules(&self) -> impl Iterator<Item = (PredId, &Rule)> {
        self.members
            .iter()
            .flat_map(|subject| subject.rules.iter().map(|rule| (subject.pred, rule)))
    }
}

/// The last two arguments of a goal: its positions, if it is a nonterminal.
fn positions(terms: &Terms, goal: Cell) -> Option<[Cell; 2]> {
    terms.as_compound(goal)?.1.last_chunk().copied()
}

impl Program {
    /// Summarises `root` and all that it can call, unless that has been done.
    pub fn analyse(&mut self, terms: &mut Terms, root: PredId) -> &Summary {
        if self[root].summary.is_none() {
            let _span =
                tracing::debug_span!("analyse", predicate = self[root].indicator(terms)).entered();
            let (subjects, calls) = self.explore(terms, root);
            for numbers in components(&calls) {
                let members: Vec<&Subject> =
                    numbers.iter().map(|&number| &subjects[number]).collect();
                let places = members
                    .iter()
                    .enumerate()
                    .map(|(place, subject)| (subject.pred, place))
                    .collect();
                let component = Component { members, places };
                self.find_effects(terms, &component);
                self.find_threads(terms, &component);
                self.find_loops(terms, &component);
                self.find_visible_arguments(terms, &component);
                self.find_corners(terms, &component);
                self.share_prefixes(terms, &component);
            }
        }
        self.summary(root)
    }

    /// Why `pred`, which has been analysed, is tabled, if it is.
    pub fn table_reason(
        &self,
        pred: PredId,
        tabling: Tabling,
        parsing: bool,
    ) -> Option<TableReason> {
        let summary = self.summary(pred);
        if self[pred].table.is_some() {
            return Some(TableReason::Declared);
        } else if tabling == Tabling::Declared
            || !summary.is_pure()
            || self.is_library(self[pred].module)
        {
            return None;
        }
        // A call that cannot be seen into may have effects. That risk is only worth taking
        // for a predicate that would loop without a table.
        let transparent = !summary.calls_unknown;
        match summary.recursion {
            _ if tabling == Tabling::All && summary.has_rule && transparent => {
                Some(TableReason::All)
            }
            Recursion::Left => Some(TableReason::LeftRecursive),
            Recursion::FunctionFree => Some(TableReason::FunctionFree),
            Recursion::Safe => {
                (parsing && summary.is_phrasal && transparent).then_some(TableReason::Phrasal)
            }
        }
    }

    /// Whether a stored goal, or one among its arguments, reaches a side effect.
    pub fn goal_has_effect(&mut self, terms: &mut Terms, goal: Cell) -> bool {
        let mut callees = Vec::new();
        for step in self.steps(terms, Atom::USER, goal) {
            if let Step::Call(literal) = step {
                callees.push(literal.pred);
                callees.extend(
                    self.inner_calls(terms, Atom::USER, literal)
                        .into_iter()
                        .filter_map(|(pred, _)| pred),
                );
            }
        }
        callees.into_iter().any(|pred| self.analyse(terms, pred).has_effect)
    }

    /// The summary of a predicate that has been analysed.
    pub fn summary(&self, pred: PredId) -> &Summary {
        self[pred].summary.as_ref().expect("callees are analysed before their callers")
    }

    fn summary_mut(&mut self, pred: PredId) -> &mut Summary {
        self[pred].summary.get_or_insert_default()
    }

    pub(super) fn forget_analysis(&mut self) {
        if !self.analysis.summarised.is_empty() {
            let old = std::mem::take(&mut self.analysis);
            old.summarised.into_iter().for_each(|pred| self[pred].summary = None);
            // A table's worker may still be on its way to one of these.
            self.analysis.hidden_clauses = old.hidden_clauses;
        }
    }

    fn nature(&self, pred: PredId) -> Option<Nature> {
        match self[pred].definition {
            Definition::Builtin(_, nature) => Some(nature),
            _ => None,
        }
    }

    /// The two sides of a literal, if it is a unification.
    pub fn as_unification(&self, terms: &Terms, literal: Literal) -> Option<[Cell; 2]> {
        self.nature(literal.pred).and(terms.args_of(literal.term, Atom::EQUALS))
    }

    /// Whether a literal is `earlog:weight/1` of a constant, which can do nothing but succeed.
    pub fn is_weight(&self, terms: &Terms, literal: Literal) -> bool {
        let predicate = &self[literal.pred];
        !literal.term.is_open()
            && self.is_library(predicate.module)
            && terms.name(predicate.functor.name()) == "weight"
    }

    /// The predicates not yet summarised that `root` reaches, and which of them each calls.
    fn explore(&mut self, terms: &mut Terms, root: PredId) -> (Vec<Subject>, Vec<Vec<usize>>) {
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

    fn rule(&mut self, terms: &mut Terms, id: ClauseId) -> Rule {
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
fn completed_goal(
    terms: &mut Terms,
    module: Atom,
    role: Meta,
    arg: Cell,
) -> Option<Option<(Atom, Cell)>> {
    let (mut module, mut goal) = super::strip_module(terms, module, arg);
    while let Some([_, inner]) = terms.args_of(goal, Atom::CARET) {
        (module, goal) = super::strip_module(terms, module, inner);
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
                super::body::stored_goal(terms, Functor::new(name, args.len()), &args)
            }),
        Meta::Phrase => terms.tentatively(|terms| {
            let (body, from, to) =
                (terms.load(goal, &mut Vec::new()), terms.new_var(), terms.new_var());
            let translated = super::dcg::translate_body(terms, body, from, to).ok()?;
            terms.store(translated).ok()
        }),
    };
    Some(completed.map(|goal| (module, goal)))
}
