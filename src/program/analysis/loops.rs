//! Which recursions may loop under plain resolution.
//!
//! A call is a *left call* when nothing has been consumed on the way to it. In a grammar rule
//! that means no word; in other clauses, that only unifications and tests come first. A
//! predicate is left-recursive when it lies on a cycle of left calls.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::graph::on_cycles;
use super::{Component, Recursion, Rule, positions};
use crate::program::{Literal, Nature, PredId, Program, Step};
use crate::term::{Atom, Cell, Tag, Terms};

/// The position variables that may still stand where a rule began.
type Start = SmallVec<[Cell; 4]>;

impl Program {
    pub(super) fn find_loops(&mut self, terms: &Terms, component: &Component) {
        self.find_nonterminals(terms, component);
        self.find_nullable(terms, component);

        let mut edges = vec![Vec::new(); component.members.len()];
        let mut shrinking: Vec<Option<Vec<usize>>> = vec![None; component.members.len()];
        for (pred, rule) in component
            .rules()
            .filter(|(_, rule)| rule.literals().any(|l| component.contains(l.pred)))
        {
            let place = component.places[&pred];
            for literal in self
                .left_calls(terms, pred, rule)
                .into_iter()
                .filter(|l| component.contains(l.pred))
            {
                edges[place].push(component.places[&literal.pred]);
                let mut smaller = shrinking_arguments(terms, rule.head, literal.term);
                // In a grammar rule the helper may be a lexicon, which need not make anything smaller.
                if !self[pred].has_grammar_rules {
                    smaller.extend(self.rebuilt_arguments(terms, rule, literal));
                }
                shrinking[place]
                    .get_or_insert_with(|| smaller.clone())
                    .retain(|arg| smaller.contains(arg));
            }
        }
        let recursive = component
            .rules()
            .any(|(_, rule)| rule.callees().any(|callee| component.contains(callee)));
        let finite = self.is_finite_on_input(terms, component, recursive);
        for ((subject, cyclic), shrinking) in
            component.members.iter().zip(on_cycles(&edges)).zip(shrinking)
        {
            let summary = self.summary_mut(subject.pred);
            summary.finite_on_input = finite;
            if cyclic {
                (summary.recursion, summary.shrinking) =
                    (Recursion::Left, shrinking.unwrap_or_default());
            } else if recursive && summary.function_free && !summary.is_nonterminal {
                summary.recursion = Recursion::FunctionFree;
            }
        }
    }

    /// A predicate with no `-->` counts as a nonterminal if it threads its last two arguments
    /// through its bodies, and some clause reads a word or calls a nonterminal.
    fn find_nonterminals(&mut self, terms: &Terms, component: &Component) {
        let threaded = |pred: PredId| {
            self[pred]
                .clauses()
                .iter()
                .all(|&id| positions(terms, self[id].head).is_some_and(|[from, _]| from.is_open()))
        };
        let reads_word = |pred: PredId| {
            self[pred]
                .clauses()
                .iter()
                .filter_map(|&id| positions(terms, self[id].head))
                .any(|[from, to]| from != to && rest_of(terms, from) == to)
        };
        let any_evidence = component
            .members
            .iter()
            .any(|subject| self[subject.pred].has_grammar_rules || reads_word(subject.pred))
            || component.rules().any(|(_, rule)| {
                self.thread(terms, rule).is_some_and(|(calls, words)| {
                    words > 0
                        || calls.iter().any(|call| {
                            !component.contains(call.pred) && self.summary(call.pred).is_nonterminal
                        })
                })
            });
        let verdicts: Vec<bool> = component
            .members
            .iter()
            .map(|subject| {
                self[subject.pred].has_grammar_rules
                    || any_evidence
                        && threaded(subject.pred)
                        && subject.rules.iter().all(|rule| self.thread(terms, rule).is_some())
            })
            .collect();
        for (subject, verdict) in component.members.iter().zip(verdicts) {
            self.summary_mut(subject.pred).is_nonterminal = verdict;
        }
        for subject in &component.members {
            let mut callees = subject
                .rules
                .iter()
                .flat_map(Rule::literals)
                .map(|literal| self.summary(literal.pred));
            let phrasal = self.summary(subject.pred).is_nonterminal
                && callees.any(|callee| callee.is_nonterminal);
            self.summary_mut(subject.pred).is_phrasal = phrasal;
        }
    }

    /// The calls that carry a straight-line rule from its first position to its last, and the
    /// number of times that it reads words on the way. `None` if it has no such thread.
    pub(super) fn thread(
        &self,
        terms: &Terms,
        rule: &Rule,
    ) -> Option<(SmallVec<[Literal; 8]>, usize)> {
        let [from, to] = positions(terms, rule.head)?;
        let mut here = rest_of(terms, from);
        let (mut calls, mut words) = (SmallVec::new(), usize::from(here != from));
        for literal in rule.literals() {
            if let Some(sides) = self.as_unification(terms, literal) {
                if let Some(other) = other_side(sides, here) {
                    here = rest_of(terms, other);
                    words += usize::from(here != other);
                }
            } else if let Some([start, end]) =
                positions(terms, literal.term).filter(|_| self.nature(literal.pred).is_none())
                && start == here
            {
                calls.push(literal);
                here = rest_of(terms, end);
                words += usize::from(here != end);
            }
        }
        (here == to && to.is_var()).then_some((calls, words))
    }

    fn find_nullable(&mut self, terms: &Terms, component: &Component) {
        for subject in &component.members {
            let facts = self[subject.pred]
                .clauses()
                .iter()
                .map(|&id| self[id])
                .filter(|clause| clause.is_fact());
            let stays = |[from, to]: [Cell; 2]| {
                from == to || from.is_var() || terms.args_of::<2>(to, Atom::CONS).is_some()
            };
            let nullable = facts.filter_map(|fact| positions(terms, fact.head)).any(stays);
            // What a built-in such as `phrase/3` or `call/3` consumes is unknown.
            self.summary_mut(subject.pred).nullable = nullable || self[subject.pred].meta.is_some();
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (pred, rule) in component.rules() {
                if !self.summary(pred).nullable && self.calls_at_start(terms, rule).1 {
                    (self.summary_mut(pred).nullable, changed) = (true, true);
                }
            }
        }
    }

    fn left_calls(&self, terms: &Terms, pred: PredId, rule: &Rule) -> Vec<Literal> {
        let mut calls = if self.summary(pred).is_nonterminal {
            self.calls_at_start(terms, rule).0
        } else {
            let mut calls = self.first_calls(terms, rule);
            calls.retain(|call| {
                !self.takes_apart(terms, rule, *call) || passes_position_on(terms, rule, *call)
            });
            // Positions may be numbers, with the words as facts.
            calls.extend(self.calls_at_start(terms, rule).0.into_iter().filter(|call| {
                !self.summary(pred).function_free
                    && shrinking_arguments(terms, rule.head, call.term).is_empty()
                    && self.thread(terms, rule).is_some()
            }));
            calls
        };
        calls.retain(|call| !self.counts_down(terms, rule, *call));
        calls
    }

    /// The calls that a grammar rule may make at its own first position, and whether it may
    /// end there.
    fn calls_at_start(&self, terms: &Terms, rule: &Rule) -> (Vec<Literal>, bool) {
        let Some([from, to]) = positions(terms, rule.head) else { return (Vec::new(), false) };
        let mut calls = Vec::new();
        let start =
            along_paths(rule, Start::from_elem(from, 1), Start::extend, |start, literal| {
                if let Some([left, right]) = self.as_unification(terms, literal) {
                    for (here, other) in [(left, right), (right, left)] {
                        // Words pushed back may be the ones that were read.
                        let pushed_back = other == to
                            && terms.args_of::<2>(here, Atom::CONS).is_some()
                            && !start.contains(&to)
                            && self.pushes_back(terms, rule, here);
                        if other.is_var() && !start.contains(&other) && start.contains(&here)
                            || pushed_back
                        {
                            start.push(other);
                        }
                    }
                } else if let Some([first, last]) =
                    positions(terms, literal.term).filter(|[first, _]| start.contains(first))
                {
                    calls.push(literal);
                    if self.summary(literal.pred).nullable && first != last {
                        start.push(last);
                    }
                }
            });
        (calls, start.contains(&to))
    }

    /// Whether `list`, which a rule makes its last position, extends what the rule left over.
    fn pushes_back(&self, terms: &Terms, rule: &Rule, list: Cell) -> bool {
        let rest = rest_of(terms, list);
        terms.occurs(rest, rule.head)
            || rule.literals().filter(|literal| terms.occurs(rest, literal.term)).nth(1).is_some()
    }

    /// The calls that only unifications and tests precede.
    fn first_calls(&self, terms: &Terms, rule: &Rule) -> Vec<Literal> {
        let mut calls = Vec::new();
        along_paths(
            rule,
            true,
            |first, other| *first |= other,
            |first, literal| {
                if *first
                    && self.nature(literal.pred) != Some(Nature::Test)
                    && self.as_unification(terms, literal).is_none()
                {
                    calls.push(literal);
                    *first = false;
                }
            },
        );
        calls
    }

    /// Whether `call` gets a part of a term that the head or a unification took apart.
    fn takes_apart(&self, terms: &Terms, rule: &Rule, call: Literal) -> bool {
        let earlier = rule.literals().take_while(|literal| literal.term != call.term);
        let equations = earlier.filter_map(|literal| self.as_unification(terms, literal)).flatten();
        let head_args = terms.as_compound(rule.head).map_or(&[][..], |(_, args)| args);
        let patterns: Vec<Cell> =
            head_args.iter().copied().chain(equations).filter(|term| term.is(Tag::Open)).collect();
        let is_part = |arg: Cell| {
            patterns.iter().any(|&whole| {
                terms.store.size(arg) < terms.store.size(whole)
                    && terms.variables(arg).iter().any(|&var| terms.occurs(var, whole))
            })
        };
        // A clause for one constant that hands over to another, such as `p(a) :- p(b)`, is
        // left to the test for function-free recursion.
        let differs = |(head, arg): (&Cell, &Cell)| {
            !head.is_var() && !arg.is_var() && !terms.may_unify(*head, *arg)
        };
        call.args(terms).iter().any(|&arg| is_part(arg))
            || terms.as_callable(rule.head).map(|h| h.0)
                == terms.as_callable(call.term).map(|c| c.0)
                && head_args.iter().zip(call.args(terms)).any(differs)
    }

    /// The arguments of the head that a rule takes apart, and whose parts a helper turns into
    /// the same argument of `call`, as quicksort does when it partitions a list.
    fn rebuilt_arguments(&self, terms: &Terms, rule: &Rule, call: Literal) -> Vec<usize> {
        let head = terms.as_compound(rule.head).map_or(&[][..], |(_, args)| args);
        let helpers = || {
            let earlier = rule.literals().take_while(|literal| literal.term != call.term);
            earlier.filter(|literal| {
                self.summary(literal.pred).has_rule && !self.summary(literal.pred).function_free
            })
        };
        let is_rebuilt = |&(_, (&whole, &part)): &(usize, (&Cell, &Cell))| {
            let reads = |helper: Literal| {
                terms.variables(whole).iter().any(|&var| terms.occurs(var, helper.term))
            };
            whole.is(Tag::Open)
                && part.is_var()
                && !terms.occurs(part, rule.head)
                && helpers().any(|helper| terms.occurs(part, helper.term) && reads(helper))
        };
        head.iter()
            .zip(call.args(terms))
            .enumerate()
            .filter(is_rebuilt)
            .map(|(index, _)| index)
            .collect()
    }

    /// Whether an argument of `call` is computed beforehand by a built-in, as a counter is.
    fn counts_down(&self, terms: &Terms, rule: &Rule, call: Literal) -> bool {
        let earlier = rule.literals().take_while(|literal| literal.term != call.term);
        let mut computations = earlier.filter(|&l| {
            self.nature(l.pred) == Some(Nature::Pure) && self.as_unification(terms, l).is_none()
        });
        computations.any(|computation| {
            terms
                .variables(computation.term)
                .into_iter()
                .any(|var| !terms.occurs(var, rule.head) && terms.occurs(var, call.term))
        })
    }

    /// Whether the component is an offline-parsable grammar of plain rules (Pereira & Warren
    /// §7), or needs no recursion at all.
    fn is_finite_on_input(&self, terms: &Terms, component: &Component, recursive: bool) -> bool {
        let plain = |pred: PredId| self[pred].delayed_on.is_none() && self.nature(pred).is_none();
        let mut unit_steps = vec![Vec::new(); component.members.len()];
        for (pred, rule) in component.rules() {
            let Some((calls, words)) =
                self.thread(terms, rule).or_else(|| (!recursive).then(Default::default))
            else {
                return false;
            };
            for &step in &rule.steps {
                let Step::Call(literal) = step else { return false };
                let on_thread = calls.iter().any(|call| call.term == literal.term);
                let fine = if component.contains(literal.pred) {
                    on_thread
                } else {
                    let callee = self.summary(literal.pred);
                    self.as_unification(terms, literal).is_some()
                        || callee.finite_on_input && (on_thread || !callee.has_rule)
                };
                if !fine {
                    return false;
                }
            }
            let mut solid = calls.iter().filter(|call| !self.summary(call.pred).nullable);
            let alone: Vec<&Literal> = match (words, solid.next(), solid.next()) {
                (0, None, _) => calls.iter().collect(),
                (0, Some(only), None) => vec![only],
                _ => Vec::new(),
            };
            unit_steps[component.places[&pred]]
                .extend(alone.iter().filter_map(|call| component.places.get(&call.pred)));
        }
        component.members.iter().all(|subject| plain(subject.pred))
            && !on_cycles(&unit_steps).contains(&true)
    }
}

/// Carries `state` along each path through a rule, joining the branches where they meet.
fn along_paths<S: Clone>(
    rule: &Rule,
    mut state: S,
    join: impl Fn(&mut S, S),
    mut visit: impl FnMut(&mut S, Literal),
) -> S {
    let mut saved: Vec<S> = Vec::new();
    for &step in &rule.steps {
        match (step, saved.last_mut()) {
            (Step::Call(literal), _) => visit(&mut state, literal),
            (Step::Open(_), _) => saved.push(state.clone()),
            (Step::Else, Some(before)) => std::mem::swap(before, &mut state),
            (Step::Close, _) => {
                saved.pop().into_iter().for_each(|first_branch| join(&mut state, first_branch))
            }
            _ => {}
        }
    }
    state
}

/// What follows the words at the front of a stored list.
pub(super) fn rest_of(terms: &Terms, list: Cell) -> Cell {
    if list.is(Tag::Open) { terms.walk_list(list, drop) } else { list }
}

pub(super) fn other_side([left, right]: [Cell; 2], side: Cell) -> Option<Cell> {
    if left == side { Some(right) } else { (right == side).then_some(left) }
}

/// The arguments of `head` of which `call` gets a proper part, in the same place.
fn shrinking_arguments(terms: &Terms, head: Cell, call: Cell) -> Vec<usize> {
    let args = |goal| terms.as_compound(goal).map_or(&[][..], |(_, args)| args);
    let shrinks = |(whole, part): (&Cell, &Cell)| {
        whole.is(Tag::Open) && part.is_var() && terms.occurs(*part, *whole)
    };
    args(head)
        .iter()
        .zip(args(call))
        .enumerate()
        .filter(|&(_, pair)| shrinks(pair))
        .map(|(index, _)| index)
        .collect()
}

/// Whether `call` looks like the left corner of a grammar rule whose positions are not its last
/// arguments: it starts where the head does, and ends at a new variable in the next place.
fn passes_position_on(terms: &Terms, rule: &Rule, call: Literal) -> bool {
    let Some((_, head)) = terms.as_compound(rule.head) else { return false };
    let later: FxHashSet<Cell> = rule
        .literals()
        .skip_while(|l| l.term != call.term)
        .skip(1)
        .flat_map(|l| terms.variables(l.term))
        .collect();
    head.windows(2).zip(call.args(terms).windows(2)).any(|(outer, inner)| {
        outer[0].is_var()
            && outer[0] == inner[0]
            && later.contains(&outer[1])
            && later.contains(&inner[1])
            && !terms.occurs(inner[1], rule.head)
    })
}
