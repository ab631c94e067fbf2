//! Offline parsability (Pereira & Warren 1983, §7).
//!
//! A grammar is **offline parsable** when its context-free skeleton is not infinitely ambiguous:
//! no nonterminal that is both reachable and productive derives just itself.

use std::collections::VecDeque;

use super::graph::{derivable, on_cycles};
use super::skeleton::{Rule, START, Skeleton, Symbol};
use crate::program::{ClauseId, PredId, Program};
use crate::term::Terms;

/// What the skeleton of a grammar shows.
pub struct Verdict {
    /// Whether the clauses read as a grammar, even if nothing declares them to be one.
    pub looks_like_grammar: bool,
    /// Each nonterminal derives just the next, by the clause given, and the last the first.
    /// There are none if the grammar is offline parsable.
    pub cycle: Vec<(PredId, ClauseId)>,
}

impl Program {
    pub fn offline_parsability(&mut self, terms: &mut Terms, start: PredId) -> Verdict {
        let skeleton = Skeleton::new(self, terms, start);
        let steps = cycle(&skeleton).into_iter();
        Verdict {
            looks_like_grammar: skeleton.looks_like_grammar(),
            cycle: steps
                .filter_map(|rule| Some((skeleton.names[rule.head]?, rule.clause)))
                .collect(),
        }
    }
}

/// The rules of a shortest cycle through the first nonterminal that is on one.
fn cycle(skeleton: &Skeleton) -> Vec<&Rule> {
    let nullable = deriving(skeleton, |rule| !rule.body.contains(&Symbol::Word));
    let mut alone = vec![Vec::new(); skeleton.names.len()];
    for rule in useful_rules(skeleton) {
        // A symbol is derived alone if all the others can vanish.
        let vanishes = |symbol: &&Symbol| symbol.category().is_some_and(|each| nullable[each]);
        let solid: Vec<&Symbol> = rule.body.iter().filter(|symbol| !vanishes(symbol)).collect();
        match solid[..] {
            [] => alone[rule.head].extend(rule.categories().map(|next| (next, rule))),
            [only] => alone[rule.head].extend(only.category().map(|next| (next, rule))),
            _ => {}
        }
    }
    let successors: Vec<Vec<usize>> =
        alone.iter().map(|edges| edges.iter().map(|&(next, _)| next).collect()).collect();
    let first = on_cycles(&successors).into_iter().position(|is_on_cycle| is_on_cycle);
    first.map_or(Vec::new(), |first| way_back(&alone, first))
}

/// A shortest path from `first` to itself.
fn way_back<'a>(edges: &[Vec<(usize, &'a Rule)>], first: usize) -> Vec<&'a Rule> {
    let (mut reached_by, mut queue) = (vec![None; edges.len()], VecDeque::from([first]));
    while let Some(category) = queue.pop_front() {
        for &(next, rule) in &edges[category] {
            if reached_by[next].is_none() {
                reached_by[next] = Some(rule);
                queue.push_back(next);
            }
        }
    }
    let earlier = |rule: &&Rule| reached_by[rule.head].filter(|_| rule.head != first);
    let mut path: Vec<&Rule> = std::iter::successors(reached_by[first], earlier).collect();
    path.reverse();
    path
}

/// The rules that take part in the derivation of some sentence.
fn useful_rules(skeleton: &Skeleton) -> Vec<&Rule> {
    let productive = deriving(skeleton, |_| true);
    let mut unvisited = vec![Vec::new(); skeleton.names.len()];
    for rule in skeleton.rules.iter().filter(|rule| rule.categories().all(|each| productive[each]))
    {
        unvisited[rule.head].push(rule);
    }
    let (mut useful, mut todo) = (Vec::new(), vec![START]);
    while let Some(category) = todo.pop() {
        for rule in std::mem::take(&mut unvisited[category]) {
            todo.extend(rule.categories());
            useful.push(rule);
        }
    }
    useful
}

/// For each category, whether it has a finite derivation that uses only `allowed` rules.
fn deriving(skeleton: &Skeleton, allowed: impl Fn(&Rule) -> bool) -> Vec<bool> {
    let rules = skeleton.rules.iter().filter(|rule| allowed(rule));
    let rules: Vec<_> = rules.map(|rule| (rule.head, rule.categories().collect())).collect();
    derivable(skeleton.names.len(), &rules)
}
