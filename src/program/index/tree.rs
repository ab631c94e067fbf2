//! The index of a static predicate: a tree of switches, which grows where calls go.
//!
//! A node has a run of clauses, and a switch for each place where their heads differ. A call takes
//! the first switch for which it has a key, and comes to the clauses with that key or with none.
//! If there are still several, they get a node of their own. With
//!
//! ```prolog
//! d(X + Y, …).    d(sin(X), …).    d(X ^ 2, …).    d(X ^ 3, …).
//! ```
//!
//! the root switches on the first argument, and the node for `^` on the exponent.

use rustc_hash::FxHashMap;

use super::pool::{Candidates, Pool};
use super::probe::Probe;
use super::survey::{Heads, SEVERAL};
use crate::program::ClauseId;
use crate::term::Cell;

/// A predicate with more clauses has too many short runs to give each a node.
const SMALL: u32 = 256;

pub struct PredicateIndex {
    /// The root is first.
    nodes: Vec<Node>,
    /// How many more clauses the nodes may have between them. It keeps the tree's size linear.
    allowance: usize,
}

struct Node {
    run: Candidates,
    switches: Box<[Switch]>,
    /// The probes on the way here.
    used: Box<[Probe]>,
}

struct Switch {
    probe: Probe,
    cases: Cases,
    /// The clauses with no key here, which match any call.
    unkeyed: Branch,
}

enum Cases {
    Unbuilt,
    Few(Vec<(Cell, Branch)>),
    Many(FxHashMap<Cell, Branch>),
}

#[derive(Clone, Copy, Default)]
struct Branch {
    run: Candidates,
    then: Then,
}

/// What a call does with the run of a branch.
#[derive(Clone, Copy, Default)]
enum Then {
    /// It is the first to come. The unkeyed clauses have yet to join the run, since joining them to
    /// every run at once could take quadratic space.
    #[default]
    Grow,
    /// Tries the clauses.
    Try,
    /// Compares itself with the heads at the two ends.
    Trim,
    /// Goes on to this node.
    Visit(u32),
}

impl PredicateIndex {
    #[cold]
    pub fn new(heads: Heads, ids: &[ClauseId], pool: &mut Pool) -> PredicateIndex {
        let all = pool.add(ids.iter().copied());
        let nodes = vec![Node::new(heads, pool, all, Box::default())];
        PredicateIndex { nodes, allowance: 256 + 8 * ids.len() }
    }

    #[inline(always)]
    pub fn candidates(&mut self, heads: Heads, pool: &mut Pool, args: &[Cell]) -> Candidates {
        let (peek, mut place) = (heads.terms.peek(), 0);
        'visit: loop {
            let node = &self.nodes[place];
            for (number, switch) in node.switches.iter().enumerate() {
                let Some(key) = switch.probe.key(peek, args) else { continue };
                let Branch { run, then } = switch.branch(key);
                match then {
                    Then::Try => return run,
                    Then::Trim => return trim(heads, pool, run, args, switch.probe),
                    Then::Visit(next) => place = next as usize,
                    Then::Grow => self.grow(heads, pool, place, number, key),
                }
                continue 'visit;
            }
            return node.run;
        }
    }

    /// Settles the branch that `key` takes, at switch `number` of the node at `place`.
    #[cold]
    fn grow(&mut self, heads: Heads, pool: &mut Pool, place: usize, number: usize, key: Cell) {
        let (is_small, next) = (self.nodes[0].run.len() <= SMALL, self.nodes.len() as u32);
        let Node { run: all, switches, used } = &mut self.nodes[place];
        let switch = &mut switches[number];
        if let Cases::Unbuilt = switch.cases {
            switch.build(heads, pool, *all);
        }
        let own = match &mut switch.cases {
            Cases::Few(cases) => cases.iter_mut().find(|it| it.0 == key).map(|it| &mut it.1),
            Cases::Many(cases) => cases.get_mut(&key),
            Cases::Unbuilt => None,
        };
        let branch = match own {
            Some(branch) => {
                branch.run = pool.join(branch.run, switch.unkeyed.run);
                branch
            }
            None => &mut switch.unkeyed,
        };
        let size = branch.run.len() as usize;
        if size <= 1 {
            branch.then = Then::Try;
        } else if size <= SEVERAL && !is_small || size > self.allowance {
            branch.then = Then::Trim;
        } else {
            let used = used.iter().copied().chain([switch.probe]).collect();
            let node = Node::new(heads, pool, branch.run, used);
            branch.then = if node.switches.is_empty() { Then::Try } else { Then::Visit(next) };
            if !node.switches.is_empty() {
                self.allowance -= size;
                self.nodes.push(node);
            }
        }
    }
}

/// Drops the clauses at the ends of a run that clash with the call, if the call has more to go by
/// than the key that found the run.
#[inline]
fn trim(heads: Heads, pool: &Pool, run: Candidates, args: &[Cell], used: Probe) -> Candidates {
    let peek = heads.terms.peek();
    let tells_more = |(arg, &term): (u32, &Cell)| {
        let term = peek.deref(term);
        if arg == used.arg { term.is_node() } else { !term.is_var() }
    };
    if !(0..).zip(args).any(tells_more) {
        return run;
    }
    pool.trim(run, |id| !peek.clashes(args, peek, heads.args(id)))
}

impl Node {
    fn new(heads: Heads, pool: &Pool, run: Candidates, used: Box<[Probe]>) -> Node {
        let probes = if run.len() > 1 { heads.survey(pool.get(run), &used) } else { Vec::new() };
        let switch = |probe| Switch { probe, cases: Cases::Unbuilt, unkeyed: Branch::default() };
        Node { run, switches: probes.into_iter().map(switch).collect(), used }
    }
}

impl Switch {
    #[inline(always)]
    fn branch(&self, key: Cell) -> Branch {
        let own = match &self.cases {
            Cases::Few(cases) => cases.iter().find(|it| it.0 == key).map(|it| &it.1),
            Cases::Many(cases) => cases.get(&key),
            Cases::Unbuilt => None,
        };
        *own.unwrap_or(&self.unkeyed)
    }

    fn build(&mut self, heads: Heads, pool: &mut Pool, all: Candidates) {
        let with_key = |&id| (heads.key(id, self.probe), id);
        let mut keyed: Vec<_> = pool.get(all).iter().map(with_key).collect();
        keyed.sort_unstable();
        let mut cases = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            let run = pool.add(group.iter().map(|&(_, id)| id));
            // The unkeyed clauses are sorted first.
            let is_alone = run.len() == 1 && self.unkeyed.run.is_empty();
            let branch = Branch { run, then: if is_alone { Then::Try } else { Then::Grow } };
            match group[0].0 {
                Some(key) => cases.push((key, branch)),
                None => self.unkeyed = branch,
            }
        }
        self.cases = match cases.len() {
            ..SEVERAL => Cases::Few(cases),
            _ => Cases::Many(cases.into_iter().collect()),
        };
    }
}
