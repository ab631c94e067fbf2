//! Clause indexing: which clauses might match a call.
//!
//! Any argument can serve, and so can the first argument inside it, which for a list of words
//! is the next word. Among many facts, so can a whole ground argument, or several arguments
//! together. An index is built the first time that a call could use it.
//!
//! Invariant: the pool of clause lists only grows, so a choice point's [`Candidates`] stay good
//! whatever happens to the program.

use rustc_hash::FxHashMap;

use super::{Clause, ClauseId, PredId, Program};
use crate::term::{Cell, Tag, Terms};

/// A run of clauses in the pool, in program order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Candidates {
    start: u32,
    end: u32,
}

impl Candidates {
    #[inline(always)]
    pub fn len(self) -> u32 {
        self.end - self.start
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Default)]
pub(super) struct Pool {
    clauses: Vec<ClauseId>,
    /// The runs that were picked out by other means than an index.
    picked: FxHashMap<Box<[ClauseId]>, Candidates>,
}

impl Pool {
    pub fn add(&mut self, clauses: impl IntoIterator<Item = ClauseId>) -> Candidates {
        let start = self.clauses.len() as u32;
        self.clauses.extend(clauses);
        Candidates { start, end: self.clauses.len() as u32 }
    }

    #[inline(always)]
    pub fn skip_until(&self, run: &mut Candidates, is_wanted: impl Fn(ClauseId) -> bool) {
        let skipped = self.get(*run).iter().position(|&id| is_wanted(id));
        run.start += skipped.map_or(run.len(), |count| count as u32);
    }

    pub fn get(&self, run: Candidates) -> &[ClauseId] {
        &self.clauses[run.start as usize..run.end as usize]
    }
}

/// A place in a goal to take a key from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub arg: usize,
    part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Part {
    /// The argument's functor.
    Top,
    /// That of its own first argument.
    Inside,
    /// All of it, if it is stored and ground.
    Whole,
}

/// So few clauses are quicker to try than to tell apart any further.
const SEVERAL: u32 = 8;

impl Probe {
    /// The key of a probe into something that has no inside.
    const HOLLOW: Cell = Cell::new(Tag::Fresh, 0);

    pub fn all(arity: usize) -> impl Iterator<Item = Probe> {
        [Part::Top, Part::Inside]
            .into_iter()
            .flat_map(move |part| (0..arity).map(move |arg| Probe { arg, part }))
    }

    /// Terms with different keys cannot unify. A variable has none.
    #[inline(always)]
    pub fn key(self, terms: &Terms, args: &[Cell]) -> Option<Cell> {
        let mut term = terms.deref(args[self.arg]);
        match self.part {
            Part::Top => {}
            Part::Whole => return (!term.is_pointer() && !term.is_open()).then_some(term),
            Part::Inside if term.is_var() => return None,
            Part::Inside => match terms.as_compound(term) {
                Some((_, &[first, ..])) => term = terms.deref(first),
                _ => return Some(Probe::HOLLOW),
            },
        }
        if !term.is_node() {
            return (!term.is_var()).then_some(term);
        }
        let functor = terms.header(term);
        Some(if functor.is_box() {
            Cell::from_payload(Tag::Int, Cell::hash_all(0, terms.node(term).1) >> 8)
        } else {
            functor.cell()
        })
    }
}

pub(super) struct PredicateIndex {
    all: Candidates,
    /// One for each probe that tells some clauses apart.
    switches: Vec<Switch>,
    /// Among many facts: switches within the runs that other switches have left too long, by the
    /// run and the number of the probe.
    within: Option<Box<FxHashMap<(Candidates, usize), Switch>>>,
}

struct Switch {
    probe: Probe,
    cases: Cases,
    /// The clauses with no key here, which match any call.
    unkeyed: Candidates,
}

enum Cases {
    Unbuilt,
    /// Each list includes the unkeyed clauses.
    Few(Vec<(Cell, Candidates)>),
    /// The unkeyed clauses join a list when it is first used, as the flag records. Joining
    /// them all at once could take quadratic space.
    Many(FxHashMap<Cell, (Candidates, bool)>),
}

impl Program {
    /// The clauses of a static predicate that might match a call with these arguments.
    #[inline(always)]
    pub fn candidates(&mut self, terms: &Terms, pred: PredId, args: &[Cell]) -> Candidates {
        let Program { predicates, clauses, index: pool, .. } = self;
        let predicate = &mut predicates[pred.0 as usize];
        let index = match &mut predicate.index {
            Some(index) => index,
            None => {
                let index = PredicateIndex::new(terms, clauses, predicate.clauses(), pool);
                predicate.index.insert(index)
            }
        };
        let (mut best, mut best_arg) = (index.all, usize::MAX);
        for switch in &mut index.switches {
            if let Some(key) = switch.probe.key(terms, args) {
                let run = match &switch.cases {
                    Cases::Few(cases) => cases
                        .iter()
                        .find(|case| case.0 == key)
                        .map_or(switch.unkeyed, |case| case.1),
                    _ => switch.look_up(terms, clauses, index.all, pool, key),
                };
                if run.len() <= 1 {
                    return run;
                } else if run.len() < best.len() {
                    (best, best_arg) = (run, switch.probe.arg);
                }
            }
        }
        if best.len() > SEVERAL && best.len() < index.all.len() && index.within.is_some() {
            return index.narrow(terms, clauses, pool, args, best, best_arg);
        }
        best
    }

    /// The same, for a caller whose loop it would crowd.
    #[inline(never)]
    pub fn indexed_candidates(&mut self, terms: &Terms, pred: PredId, args: &[Cell]) -> Candidates {
        self.candidates(terms, pred, args)
    }

    /// A run of just these clauses, unless too many have been asked for: none is ever freed.
    pub fn run_of(&mut self, clauses: &[ClauseId]) -> Option<Candidates> {
        const MOST: usize = 1 << 16;
        let pool = &mut self.index;
        pool.picked.get(clauses).copied().or_else(|| {
            (pool.picked.len() < MOST).then(|| {
                let run = pool.add(clauses.iter().copied());
                pool.picked.insert(clauses.into(), run);
                run
            })
        })
    }

    /// Takes the first clause off a run that is not empty.
    #[inline(always)]
    pub fn next_candidate(&self, run: &mut Candidates) -> ClauseId {
        run.start += 1;
        self.index.clauses[run.start as usize - 1]
    }
}

fn head_key(terms: &Terms, clauses: &[Clause], id: ClauseId, probe: Probe) -> Option<Cell> {
    probe.key(terms, terms.node(clauses[id.0 as usize].head).1)
}

impl PredicateIndex {
    #[cold]
    fn new(terms: &Terms, clauses: &[Clause], ids: &[ClauseId], pool: &mut Pool) -> PredicateIndex {
        let head = ids.first().and_then(|id| terms.as_compound(clauses[id.0 as usize].head));
        let discriminates = |&probe: &Probe| {
            let mut keys = ids.iter().map(|&id| head_key(terms, clauses, id, probe));
            let first = keys.next().flatten();
            // Whether an argument has an inside at all is the outer probe's business.
            let telling = |key: Option<Cell>| key.is_some_and(|key| key != Probe::HOLLOW);
            keys.clone().any(|key| key != first) && (telling(first) || keys.any(telling))
        };
        let arity = head.map_or(0, |(functor, _)| functor.arity());
        let are_many_facts =
            ids.len() > SEVERAL as usize && ids.iter().all(|id| clauses[id.0 as usize].is_fact());
        let has_compounds = |&probe: &Probe| {
            let is_compound = |key| terms.as_compound(key).is_some();
            are_many_facts
                && ids
                    .iter()
                    .any(|&id| head_key(terms, clauses, id, probe).is_some_and(is_compound))
        };
        let wholes = (0..arity).map(|arg| Probe { arg, part: Part::Whole }).filter(has_compounds);
        PredicateIndex {
            switches: wholes
                .chain(Probe::all(arity))
                .filter(discriminates)
                .map(Switch::new)
                .collect(),
            within: are_many_facts.then(Box::default),
            all: pool.add(ids.iter().copied()),
        }
    }

    /// Narrows a `run` that was found by the argument `used`, by each of the others in turn.
    fn narrow(
        &mut self,
        terms: &Terms,
        clauses: &[Clause],
        pool: &mut Pool,
        args: &[Cell],
        mut run: Candidates,
        used: usize,
    ) -> Candidates {
        let Some(within) = &mut self.within else { return run };
        for (number, &Switch { probe, .. }) in self.switches.iter().enumerate() {
            if let Some(key) =
                probe.key(terms, args).filter(|_| probe.arg != used && run.len() > SEVERAL)
            {
                let switch = within.entry((run, number)).or_insert_with(|| Switch::new(probe));
                let found = switch.look_up(terms, clauses, run, pool, key);
                run = if found.len() < run.len() { found } else { run };
            }
        }
        run
    }
}

impl Switch {
    fn new(probe: Probe) -> Switch {
        Switch { probe, cases: Cases::Unbuilt, unkeyed: Candidates::default() }
    }

    fn look_up(
        &mut self,
        terms: &Terms,
        clauses: &[Clause],
        all: Candidates,
        pool: &mut Pool,
        key: Cell,
    ) -> Candidates {
        if let Cases::Unbuilt = self.cases {
            self.build(terms, clauses, all, pool);
        }
        let found = match &mut self.cases {
            Cases::Many(cases) => cases.get_mut(&key).map(|(run, joined)| {
                if !std::mem::replace(joined, true) {
                    *run = join(pool, *run, self.unkeyed);
                }
                *run
            }),
            Cases::Few(cases) => cases.iter().find(|case| case.0 == key).map(|case| case.1),
            Cases::Unbuilt => None,
        };
        found.unwrap_or(self.unkeyed)
    }

    #[cold]
    fn build(&mut self, terms: &Terms, clauses: &[Clause], all: Candidates, pool: &mut Pool) {
        const FEW: usize = 6;
        let mut keyed: Vec<_> = pool
            .get(all)
            .iter()
            .map(|&id| (head_key(terms, clauses, id, self.probe), id))
            .collect();
        keyed.sort_unstable();
        let mut runs = Vec::new();
        for group in keyed.chunk_by(|a, b| a.0 == b.0) {
            let run = pool.add(group.iter().map(|&(_, id)| id));
            match group[0].0 {
                Some(key) => runs.push((key, run)),
                None => self.unkeyed = run,
            }
        }
        self.cases = if runs.len() <= FEW {
            Cases::Few(
                runs.into_iter().map(|(key, run)| (key, join(pool, run, self.unkeyed))).collect(),
            )
        } else {
            Cases::Many(runs.into_iter().map(|(key, run)| (key, (run, false))).collect())
        };
    }
}

/// The clauses of two runs, in program order.
fn join(pool: &mut Pool, keyed: Candidates, unkeyed: Candidates) -> Candidates {
    if unkeyed.is_empty() {
        return keyed;
    }
    let mut ids = [pool.get(keyed), pool.get(unkeyed)].concat();
    ids.sort();
    pool.add(ids)
}
