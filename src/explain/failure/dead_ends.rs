//! The deepest calls that failed.
//!
//! A call that succeeded may have tried much that did not, but that is not why the query failed.
//! So only calls whose callers all failed count, and those with no such call below them are the
//! **dead ends**.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Inquiry;
use super::mismatch::mismatches;
use crate::explain::abbreviation::brief;
use crate::explain::explanation::{Cause, Clash, FailedCall, Failure};
use crate::explain::meta_interpreter::{CallId, load_rule, rules_for};
use crate::explain::phrases::{category_of, positions_of, terminals_of};
use crate::machine::Stop;
use crate::program::{PredId, strip_module};
use crate::term::{Atom, Cell, TermIndex};

const MOST_DEAD_ENDS: usize = 8;
const MOST_NEAR_MISSES: usize = 3;
/// Of a long chain of callers, this many are kept at each end.
const CHAIN_END: usize = 4;

/// A failed call, where the shortest chain of failed callers leads to it.
#[derive(Clone, Copy)]
struct Node {
    parent: Option<usize>,
    depth: usize,
    site: Cell,
}

impl Inquiry<'_> {
    /// Searches breadth first from the failed calls among `roots`, which are given with their
    /// sites. If every branch comes round in a cycle, the calls that close the cycles count as the
    /// dead ends.
    pub(super) fn dead_ends(&mut self, roots: Vec<(CallId, Cell)>) -> Result<Failure, Stop> {
        let failed = |call: CallId| !self.attempts.calls[call].succeeded;
        let mut callees = vec![Vec::new(); self.attempts.calls.len()];
        for &(caller, callee, site) in self.attempts.edges.keys().filter(|edge| failed(edge.1)) {
            callees[caller].push((callee, site));
        }
        let mut nodes: IndexMap<CallId, Node> = IndexMap::new();
        for (call, site) in roots.into_iter().filter(|&(call, _)| failed(call)) {
            nodes.entry(call).or_insert(Node { parent: None, depth: 0, site });
        }
        self.share_callees_of_keys(&mut callees);
        let (mut ends, mut cycles) = (Vec::new(), Vec::new());
        for place in 0.. {
            let Some((&call, &Node { depth, .. })) = nodes.get_index(place) else { break };
            self.m.spend(1)?;
            let before = nodes.len();
            for &(callee, site) in &callees[call] {
                nodes.entry(callee).or_insert(Node { parent: Some(place), depth: depth + 1, site });
            }
            ends.extend(callees[call].is_empty().then_some(place));
            cycles.extend((nodes.len() == before).then_some(place));
        }
        let mut ends = if ends.is_empty() { cycles } else { ends };
        let more = ends.len().saturating_sub(MOST_DEAD_ENDS);
        ends.sort_by_key(|&place| std::cmp::Reverse(nodes[place].depth));
        ends.truncate(MOST_DEAD_ENDS);
        Ok(Failure { calls: self.outline(&nodes, &ends)?, more, ..Failure::default() })
    }

    /// A call that waited on a more general one failed for the same reasons, if that failed too.
    fn share_callees_of_keys(&self, callees: &mut [Vec<(CallId, Cell)>]) {
        let (terms, mut keys) = (&self.m.terms, TermIndex::default());
        let failed = || self.attempts.calls.iter().enumerate().filter(|(_, (_, it))| !it.succeeded);
        for (id, (&goal, call)) in failed() {
            if call.is_key && !callees[id].is_empty() {
                keys.insert(terms, &[goal], id);
            }
        }
        for (id, (&goal, _)) in failed() {
            let subsumes = |key| terms.stored_subsumes(&[self.attempts.call(key).0], &[goal]);
            if let Some(key) = callees[id].is_empty().then(|| keys.find(terms, &[goal], subsumes)) {
                callees[id] = key.map(|key| callees[key].clone()).unwrap_or_default();
            }
        }
    }

    /// The chosen dead ends under their callers, from the top down.
    fn outline(
        &mut self,
        nodes: &IndexMap<CallId, Node>,
        ends: &[usize],
    ) -> Result<Vec<FailedCall>, Stop> {
        let chain = |&end: &usize| {
            let mut chain: Vec<usize> =
                std::iter::successors(Some(end), |&place| nodes[place].parent).collect();
            chain.reverse();
            chain
        };
        let mut chains: Vec<Vec<usize>> = ends.iter().map(chain).collect();
        chains.sort();
        let is_near_an_end = |chain: &Vec<usize>| -> Vec<usize> {
            chain
                .iter()
                .take(CHAIN_END)
                .chain(chain.iter().rev().take(CHAIN_END))
                .copied()
                .collect()
        };
        let kept: FxHashSet<usize> = chains.iter().flat_map(is_near_an_end).collect();
        let mut listed: IndexMap<usize, FailedCall> = IndexMap::new();
        for chain in chains {
            let mut parent = None;
            for place in chain.into_iter().filter(|place| kept.contains(place)) {
                if !listed.contains_key(&place) {
                    let Some((&id, &Node { depth, site, .. })) = nodes.get_index(place) else {
                        break;
                    };
                    let (goal, attempt) = self.attempts.call(id);
                    let written = self.negated_symbols(goal).unwrap_or(goal);
                    let mut call = FailedCall {
                        goal: brief(self.m, written),
                        exception: None,
                        depth,
                        parent,
                        source: self.cite(site),
                        cause: None,
                        clashes: Vec::new(),
                    };
                    if let Some(ball) = attempt.raised.filter(|_| ends.contains(&place)) {
                        (call.cause, call.exception) =
                            (Some(Cause::Raised), Some(brief(self.m, ball)));
                    } else if ends.contains(&place) {
                        let (cause, clashes) = self.cause(goal)?;
                        let cited = |clash| Clash { wanted_by: call.source.clone(), ..clash };
                        call.clashes = clashes.into_iter().map(cited).collect();
                        call.cause = Some(cause);
                    }
                    listed.insert(place, call);
                }
                parent = listed.get_index_of(&place);
            }
        }
        Ok(listed.into_values().collect())
    }

    /// A stored negation as a grammar rule has it, with no positions, if it reads the sentence.
    fn negated_symbols(&mut self, stored: Cell) -> Option<Cell> {
        let (module, goal) = strip_module(&self.m.terms, Atom::USER, stored);
        let [body] = self.m.terms.args_of(goal, Atom::NOT)?;
        let (mut symbols, mut reads) = (Vec::new(), false);
        for literal in self.m.terms.operands(body, Atom::COMMA) {
            let called = self.m.qualified(module, literal);
            let (input, symbol) = if let Some([input, words]) = terminals_of(self.m, literal) {
                let words = self.m.terms.list_items(words).0;
                (input, self.m.terms.list(&words))
            } else if let Some([input, _]) = positions_of(self.m, called) {
                (input, category_of(self.m, literal))
            } else {
                return None;
            };
            reads |= self.attempts.position(input).is_some();
            symbols.push(symbol);
        }
        let symbols = self.m.terms.conjunction(&symbols);
        reads.then(|| self.m.terms.compound(Atom::NOT, &[symbols]))
    }

    /// Why a stored dead end failed, with the heads or the values that came nearest.
    fn cause(&mut self, stored: Cell) -> Result<(Cause, Vec<Clash>), Stop> {
        self.m.reset_query();
        let goal = self.m.terms.load(stored, &mut Vec::new());
        let bare = strip_module(&self.m.terms, Atom::USER, goal).1;
        Ok(match self.m.callee(goal) {
            None => (Cause::Provable, Vec::new()),
            Some((pred, _)) if !self.m.program.is_library(self.m.program[pred].module) => {
                return self.near_misses(pred, bare);
            }
            Some((pred, _)) => match self.m.terms.name(self.m.program[pred].functor.name()) {
                "tnot" | "not" => (Cause::Provable, Vec::new()),
                name => {
                    let sides =
                        self.m.terms.as_compound(bare).and_then(|(_, args)| match (name, args) {
                            ("=", &[wanted, found]) | ("copy_term", &[found, wanted]) => {
                                Some([wanted, found])
                            }
                            _ => None,
                        });
                    let clash = sides.and_then(|[left, right]| self.clash(left, right));
                    (Cause::False, clash.into_iter().collect())
                }
            },
        })
    }

    /// The heads that differ from a working goal in the fewest places. The words of a sentence
    /// are given, so a head that has another word is no near miss.
    fn near_misses(&mut self, pred: PredId, goal: Cell) -> Result<(Cause, Vec<Clash>), Stop> {
        let suffixes = self.attempts.suffixes.iter().filter(|&&list| list != Cell::NIL);
        let words: FxHashSet<Cell> = suffixes.map(|&list| self.m.terms.arg(list, 0)).collect();
        let arity = self.m.program[pred].functor.arity();
        let unbound: Vec<Cell> = (0..arity).map(|_| self.m.terms.new_var()).collect();
        let clauses = rules_for(self.m, pred, &unbound);
        let mut near = Vec::new();
        for &clause in &clauses {
            self.m.spend(1)?;
            let snapshot = self.m.terms.heap.snapshot();
            let Some(rule) = load_rule(self.m, clause) else { continue };
            let differences = mismatches(&mut self.m.terms, goal, rule.head);
            self.m.terms.heap.restore(snapshot);
            if differences.is_empty() {
                return Ok((Cause::NoSolution, Vec::new()));
            } else if differences.len() < arity.max(2)
                && !differences.iter().any(|it| words.contains(&it.wanted))
            {
                near.push((differences.len(), clause));
            }
        }
        let fewest = near.iter().map(|&(count, _)| count).min();
        let nearest = near.into_iter().filter(|&(count, _)| Some(count) == fewest);
        let clashes = nearest.take(MOST_NEAR_MISSES).filter_map(|(_, clause)| {
            let rule = load_rule(self.m, clause)?;
            Some(Clash { found_by: self.cite(rule.site), ..self.clash(goal, rule.head)? })
        });
        let clashes = clashes.collect();
        Ok((if clauses.is_empty() { Cause::NoClauses } else { Cause::NoMatch }, clashes))
    }
}
