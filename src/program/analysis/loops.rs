//! Which recursions may loop under plain resolution.
//!
//! A call is a *left call* when nothing has been consumed on the way to it. In a grammar rule
//! that means no word; in other clauses, that only unifications and tests come first. A
//! predicate is left-recursive when it lies on a cycle of left calls.
//!
//! Whether a program halts cannot be decided, so these are rules of thumb. They only pick the
//! candidates for a table, and the machine's loop check sees whether a call really does loop.
//!
//! | Clause | Verdict |
//! |---|---|
//! | `np --> np, pp.` | `Left`: no word is read before the call |
//! | `len([_\|T], N) :- len(T, M), …` | `Safe`: the call gets a part of the head's argument |
//! | `down(N) :- M is N - 1, down(M).` | `Safe`: the argument is computed, as a counter is |
//! | `path(X, Z) :- edge(X, Y), path(Y, Z).` | `FunctionFree`: it loops if the graph has a cycle |

use super::graph::on_cycles;
use super::purity::prunes;
use super::threads::along_paths;
use super::{Component, Recursion, Rule, TableReason};
use crate::program::{Literal, Nature, PredId, Program, Step, Tabling};
use crate::term::{Atom, Cell, Tag, Terms};

impl Program {
    pub(super) fn find_loops(&mut self, terms: &Terms, component: &Component) {
        let mut edges = vec![Vec::new(); component.members.len()];
        // For each member, the arguments that shrink on every one of its left calls.
        let mut shrinking: Vec<Option<Vec<usize>>> = vec![None; component.members.len()];
        let recurses = |call: &Literal| component.contains(call.pred);
        let (mut has_positions, mut is_guarded) = (None, false);
        for (pred, rule) in component
            .rules()
            .filter(|(_, rule)| rule.callees().any(|callee| component.contains(callee)))
        {
            let place = component.places[&pred];
            let has_positions = !self.summary(pred).is_nonterminal
                && *has_positions.get_or_insert_with(|| self.chains_positions(terms, component));
            let calls = rule.literals().filter(|&call| self.as_unification(terms, call).is_none());
            is_guarded = is_guarded || calls.skip(1).any(|call| recurses(&call));
            for call in
                self.left_calls(terms, pred, rule, has_positions).into_iter().filter(recurses)
            {
                edges[place].push(component.places[&call.pred]);
                let smaller = self.shrinking_arguments(terms, pred, rule, call);
                let so_far = shrinking[place].get_or_insert_with(|| smaller.clone());
                so_far.retain(|arg| smaller.contains(arg));
            }
        }
        let is_recursive = component.is_recursive();
        for (place, is_cyclic) in on_cycles(&edges).into_iter().enumerate() {
            let subject = component.members[place];
            let summary = self.summary_mut(subject.pred);
            summary.guards_recursion = is_guarded;
            summary.always_loops = !(summary.may_raise || summary.may_delay || summary.has_cut)
                && subject.rules.iter().any(|rule| calls_itself_first(terms, subject.pred, rule));
            if is_cyclic {
                summary.recursion = Recursion::Left;
                summary.shrinking = shrinking[place].take().unwrap_or_default();
            } else if is_recursive && summary.function_free && !summary.is_nonterminal {
                summary.recursion = Recursion::FunctionFree;
            }
        }
        self.find_tables_in_reach(component);
    }

    /// Notes what kinds of table a call into the component may come to. Its members reach each
    /// other, so what holds of one holds of all.
    fn find_tables_in_reach(&mut self, component: &Component) {
        let (mut table, mut declared, mut candidate, mut pruned) = (false, false, false, false);
        for subject in &component.members {
            let reason = self.table_reason(subject.pred, Tabling::Auto, true);
            table |= reason.is_some();
            declared |= reason == Some(TableReason::Declared);
            candidate |=
                matches!(reason, Some(TableReason::LeftRecursive | TableReason::FunctionFree));
        }
        for (pred, rule) in component.rules() {
            for callee in rule.callees().map(|callee| self.summary(callee)) {
                table |= callee.may_reach_table;
                declared |= callee.may_reach_declared;
                candidate |= callee.may_reach_candidate;
                pruned |= callee.prunes_candidate;
            }
            let summary = self.summary(pred);
            pruned = pruned
                || summary.may_prune
                    && (summary.calls_unknown
                        || prunes(rule, |callee| self.summary(callee).may_reach_candidate));
        }
        for subject in &component.members {
            let summary = self.summary_mut(subject.pred);
            (summary.may_reach_table, summary.may_reach_declared) = (table, declared);
            (summary.may_reach_candidate, summary.prunes_candidate) = (candidate, pruned);
        }
    }

    /// Whether predicates that are no nonterminals may still be a grammar whose positions are
    /// numbers, with the words as facts. Arguments that are only ever passed on are no sign of it.
    fn chains_positions(&self, terms: &Terms, component: &Component) -> bool {
        component.rules().any(|(pred, rule)| {
            let summary = self.summary(pred);
            !summary.function_free
                && !summary.calls_unknown
                && self.thread(terms, rule).is_some_and(|thread| thread.calls.len() > 1)
        })
    }

    /// The calls of a rule that may be made with nothing consumed. `has_positions` says that the
    /// rule may belong to a grammar whose positions are numbers.
    fn left_calls(
        &self,
        terms: &Terms,
        pred: PredId,
        rule: &Rule,
        has_positions: bool,
    ) -> Vec<Literal> {
        let summary = self.summary(pred);
        let mut calls = self.calls_at_start(terms, rule).0;
        if !summary.is_nonterminal {
            let has_positions = has_positions && self.thread(terms, rule).is_some();
            calls.retain(|&call| {
                has_positions && self.shrinking_arguments(terms, pred, rule, call).is_empty()
            });
            let may_repeat = |&call: &Literal| {
                !self.takes_apart(terms, rule, call) || passes_position_on(terms, rule, call)
            };
            calls.extend(self.first_calls(terms, rule).into_iter().filter(may_repeat));
        }
        if rule.literals().any(|literal| self.computes(terms, literal)) {
            calls.retain(|&call| !self.counts_down(terms, rule, call));
        }
        for call in &mut calls {
            call.pred = self.phrased(terms, rule, *call).unwrap_or(call.pred);
        }
        calls
    }

    /// The nonterminal that `call` parses, if it is `phrase/3` on a known one.
    fn phrased(&self, terms: &Terms, rule: &Rule, call: Literal) -> Option<PredId> {
        let [body, ..] = terms.args_of::<3>(call.term, Atom::PHRASE)?;
        let name = terms.as_callable(body)?.0.name();
        rule.inner
            .iter()
            .filter_map(|inner| inner.pred)
            .find(|&pred| self[pred].functor.name() == name)
    }

    /// The calls that only unifications and tests precede.
    fn first_calls(&self, terms: &Terms, rule: &Rule) -> Vec<Literal> {
        let mut calls = Vec::new();
        let visit = |is_first: &mut bool, literal: Literal| {
            let is_test = self.nature(literal.pred) == Some(Nature::Test);
            if *is_first && !is_test && self.as_unification(terms, literal).is_none() {
                calls.push(literal);
                *is_first = false;
            }
        };
        along_paths(rule, true, |is_first, other| *is_first |= other, visit);
        calls
    }

    /// Whether `call` gets a part of a term that the head or a unification took apart, or else
    /// is one that this very clause cannot match, as in `p(a) :- p(b)`.
    fn takes_apart(&self, terms: &Terms, rule: &Rule, call: Literal) -> bool {
        let (head, args) = (arguments(terms, rule.head), call.args(terms));
        let equations =
            before(rule, call).filter_map(|literal| self.as_unification(terms, literal));
        let is_part = |whole: Cell, part: Cell| {
            terms.store.size(part) < terms.store.size(whole) && shares_variable(terms, part, whole)
        };
        let mut wholes = head.iter().copied().chain(equations.flatten());
        let clashes = |(&own, &arg): (&Cell, &Cell)| {
            !own.is_var() && !arg.is_var() && !terms.may_unify(own, arg)
        };
        let functor = |goal| terms.as_callable(goal).map(|(functor, _)| functor);
        wholes.any(|whole| args.iter().any(|&arg| is_part(whole, arg)))
            || functor(rule.head) == functor(call.term) && head.iter().zip(args).any(clashes)
    }

    /// The arguments of the head of which `call` gets a part, in the same place. Outside grammar
    /// rules a helper may have made it from the parts, as quicksort's partition does; in one,
    /// the helper is more likely a lexicon, which need not make anything smaller.
    fn shrinking_arguments(
        &self,
        terms: &Terms,
        pred: PredId,
        rule: &Rule,
        call: Literal,
    ) -> Vec<usize> {
        let is_helper = |literal: &Literal| {
            let summary = self.summary(literal.pred);
            !self[pred].has_grammar_rules && summary.has_rule && !summary.function_free
        };
        let is_made_from = |whole: Cell, part: Cell| {
            let makes = |helper: Literal| {
                terms.occurs(part, helper.term) && shares_variable(terms, whole, helper.term)
            };
            !terms.occurs(part, rule.head) && before(rule, call).filter(is_helper).any(makes)
        };
        let shrinks = |whole: Cell, part: Cell| {
            whole.is(Tag::Open)
                && part.is_var()
                && (terms.occurs(part, whole) || is_made_from(whole, part))
        };
        let (head, args) = (arguments(terms, rule.head), call.args(terms));
        (0..head.len().min(args.len())).filter(|&arg| shrinks(head[arg], args[arg])).collect()
    }

    fn computes(&self, terms: &Terms, literal: Literal) -> bool {
        self.nature(literal.pred) == Some(Nature::Pure)
            && self.as_unification(terms, literal).is_none()
    }

    /// Whether an argument of `call` is computed beforehand by a built-in, as a counter is.
    fn counts_down(&self, terms: &Terms, rule: &Rule, call: Literal) -> bool {
        let computes = |&literal: &Literal| self.computes(terms, literal);
        let mut results =
            before(rule, call).filter(computes).flat_map(|literal| terms.variables(literal.term));
        results.any(|var| !terms.occurs(var, rule.head) && terms.occurs(var, call.term))
    }
}

/// Whether a rule matches any call, and begins with a call to `pred` that it matches in turn.
fn calls_itself_first(terms: &Terms, pred: PredId, rule: &Rule) -> bool {
    let Some(Step::Call(first)) = rule.steps.first() else { return false };
    // Variables are numbered in order, so these are distinct variables.
    let mut head = arguments(terms, rule.head).iter().enumerate();
    first.pred == pred
        && head.all(|(place, &arg)| arg == Cell::new(Tag::Var, place))
        && first.args(terms).iter().all(|arg| !arg.is(Tag::Open))
}

fn arguments(terms: &Terms, goal: Cell) -> &[Cell] {
    terms.as_compound(goal).map_or(&[], |(_, args)| args)
}

fn before(rule: &Rule, call: Literal) -> impl Iterator<Item = Literal> {
    rule.literals().take_while(move |literal| literal.term != call.term)
}

fn shares_variable(terms: &Terms, a: Cell, b: Cell) -> bool {
    terms.variables(a).into_iter().any(|var| terms.occurs(var, b))
}

/// Whether `call` looks like the left corner of a grammar rule whose positions are not its last
/// arguments: it starts where the head does, and ends at a new variable in the next place.
fn passes_position_on(terms: &Terms, rule: &Rule, call: Literal) -> bool {
    let later = || rule.literals().skip_while(|literal| literal.term != call.term).skip(1);
    let is_used_later =
        |var: Cell| var.is_var() && later().any(|literal| terms.occurs(var, literal.term));
    arguments(terms, rule.head).windows(2).zip(call.args(terms).windows(2)).any(|(outer, inner)| {
        outer[0].is_var()
            && outer[0] == inner[0]
            && is_used_later(outer[1])
            && is_used_later(inner[1])
            && !terms.occurs(inner[1], rule.head)
    })
}
