//! A shortcut past the clause index, for small predicates that are called often.
//!
//! Going through the index is a long chain of loads, each waiting for the one before. That is
//! most of the time of a tight loop such as `append/3`. So such a predicate gets a switch on one
//! argument, like the WAM's `switch_on_term`, which leads straight to a clause's code. A key that
//! leaves clauses which the index might tell apart leads to the index.

use super::guards::{Guards, Opening};
use crate::machine::Machine;
use crate::machine::code::{FAIL, GROUND_FACT, Pc};
use crate::program::{Candidates, ClauseId, PredId, Shortcut};
use crate::term::{Cell, Tag, Terms};

/// The calls after which a predicate repays having a switch.
const WARM: u8 = 8;
/// Beyond these, the index's hash tables are quicker than a search of the cases.
const MOST_CLAUSES: usize = 32;
const MOST_KEYS: usize = 12;
/// So many clauses that each cut at once are quicker to try than to tell apart.
const FEW: usize = 4;

/// The keys of a variable, and of a term that is like no head's argument.
const UNBOUND: Cell = Cell::new(Tag::Var, 0);
const OTHER: Cell = Cell::new(Tag::Fresh, 0);

#[derive(Clone, Default)]
pub struct Jumps {
    /// The argument that gives the key.
    arg: Option<u8>,
    /// The first cases that leave only one clause. To have them here saves a load.
    first_two: [Only; 2],
    cases: Box<[(Cell, Case)]>,
    if_unbound: Case,
    otherwise: Case,
    calls: std::cell::Cell<u8>,
    pub guards: Guards,
}

#[derive(Clone, Copy)]
struct Only {
    key: Cell,
    entry: Pc,
}

impl Default for Only {
    fn default() -> Only {
        Only { key: OTHER, entry: FAIL }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Case {
    pub jump: Jump,
    /// A bit for each other argument that the index could use. The jump holds if they are unbound.
    unbound: u32,
}

#[derive(Clone, Copy, Default)]
pub enum Jump {
    /// Ask the index.
    #[default]
    Index,
    /// Try these clauses.
    Try(Candidates),
    /// Enter the one clause here, whatever the other arguments are.
    Only(Pc),
    /// Enter the first clause here. These are the others.
    First(Pc, Candidates),
}

/// The functor of a node, or else the term itself.
#[inline(always)]
fn key(terms: &Terms, term: Cell) -> Cell {
    let key = terms.outermost(term);
    if key.is_var() { UNBOUND } else { key }
}

impl Jumps {
    /// The entry of the only clause, if it is one of the first two. Otherwise the case.
    #[inline(always)]
    pub fn find(&self, terms: &Terms, args: &[Cell]) -> Result<Pc, &Case> {
        let Some(arg) = self.arg else {
            return if let Jump::Only(entry) = self.otherwise.jump {
                Ok(entry)
            } else {
                Err(&self.otherwise)
            };
        };
        let key = terms.outermost(args[usize::from(arg)]);
        let [first, second] = &self.first_two;
        if key == first.key {
            Ok(first.entry)
        } else if key == second.key {
            Ok(second.entry)
        } else if key.is_ref() {
            Err(&self.if_unbound)
        } else {
            Err(self
                .cases
                .iter()
                .find(|case| case.0 == key)
                .map_or(&self.otherwise, |case| &case.1))
        }
    }

    /// Counts a call that goes to the index, and says whether the switch is now due.
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.calls.get() <= WARM && self.calls.replace(self.calls.get() + 1) == WARM
    }
}

impl Case {
    /// Whether the index could do no better for these arguments.
    #[inline(always)]
    pub fn holds(&self, terms: &Terms, args: &[Cell]) -> bool {
        let mut unbound = self.unbound;
        while unbound != 0 {
            if !terms.follow(args[unbound.trailing_zeros() as usize]).is_ref() {
                return false;
            }
            unbound &= unbound - 1;
        }
        true
    }
}

/// What a switch is made from.
struct Heads {
    clauses: Vec<ClauseId>,
    /// For each clause, the key of each argument.
    keys: Vec<Vec<Cell>>,
    openings: Vec<Opening>,
}

impl Machine {
    /// Gives a predicate its switch and its guards. The call in the registers is taken as typical.
    #[cold]
    pub(in crate::machine) fn learn_jumps(&mut self, pred: PredId) {
        let arity = self.program[pred].functor.arity();
        if self.program[pred].clauses().len() > MOST_CLAUSES || arity > u32::BITS as usize {
            return;
        }
        let clauses = self.program[pred].clauses().to_vec();
        let keys_of = |&id: &ClauseId| {
            (0..arity).map(|arg| key(&self.terms, self.head_argument(id, arg))).collect()
        };
        let keys = clauses.iter().map(keys_of).collect();
        let openings = clauses.iter().map(|&id| self.opening(id)).collect();
        let heads = Heads { clauses, keys, openings };

        let mut jumps = Jumps { calls: u8::MAX.into(), ..Jumps::default() };
        if self.shortcuts.has(Shortcut::Guards) && !self.mutates() {
            jumps.guards = Guards::new(&heads.clauses, &heads.openings);
        }
        if self.shortcuts.has(Shortcut::Jumps) {
            self.fill_cases(&heads, arity, &mut jumps);
        }
        self.routes.known[pred.0 as usize].1 = jumps;
    }

    fn head_argument(&self, clause: ClauseId, arg: usize) -> Cell {
        self.terms.child(self.program[clause].head, arg)
    }

    fn fill_cases(&mut self, heads: &Heads, arity: usize, jumps: &mut Jumps) {
        let has_keys = |&arg: &usize| heads.keys.iter().any(|keys| keys[arg] != UNBOUND);
        let keyed = (0..arity).filter(has_keys).filter(|_| heads.clauses.len() > 1);
        let Some(arg) = keyed.min_by_key(|&arg| self.terms.is_var(self.registers[arg])) else {
            jumps.otherwise = self.case(heads, None, &jumps.guards);
            return;
        };
        let mut keys: Vec<Cell> = heads.keys.iter().map(|keys| keys[arg]).collect();
        keys.retain(|&key| key != UNBOUND);
        // A loop goes round on a compound, and ends on a constant.
        keys.sort_by_key(|&key| (!key.is(Tag::Functor), key));
        keys.dedup();
        if keys.len() <= MOST_KEYS {
            let mut case = |key| self.case(heads, Some((arg, key)), &jumps.guards);
            let cases = keys.into_iter().map(|key| (key, case(key))).collect();
            (jumps.if_unbound, jumps.otherwise) = (case(UNBOUND), case(OTHER));
            (jumps.cases, jumps.arg) = (cases, Some(arg as u8));
            let decided = jumps.cases.iter().filter_map(|&(key, case)| match case.jump {
                Jump::Only(entry) => Some(Only { key, entry }),
                _ => None,
            });
            jumps.first_two.iter_mut().zip(decided).for_each(|(place, only)| *place = only);
        }
    }

    /// Where the calls go that have this key in this argument.
    fn case(&mut self, heads: &Heads, switch: Option<(usize, Cell)>, guards: &Guards) -> Case {
        let switch = switch.filter(|&(_, key)| key != UNBOUND);
        let fits = |&place: &usize| {
            switch.is_none_or(|(arg, key)| [key, UNBOUND].contains(&heads.keys[place][arg]))
        };
        let places: Vec<usize> = (0..heads.clauses.len()).filter(fits).collect();
        let clauses: Vec<ClauseId> = places.iter().map(|&place| heads.clauses[place]).collect();
        let Some((_, earlier)) = places.split_last() else {
            return Case { jump: Jump::Only(FAIL), unbound: 0 };
        };

        let mut unbound = 0;
        if earlier.len() >= FEW || !earlier.iter().all(|&place| heads.openings[place].commits) {
            for &place in &places {
                for (arg, &key) in heads.keys[place].iter().enumerate() {
                    let term = self.head_argument(heads.clauses[place], arg);
                    if switch.is_none_or(|(switched, _)| switched != arg) {
                        unbound |= u32::from(key != UNBOUND) << arg;
                    } else if term.is_node()
                        && !self.terms.node(term).1.iter().all(|it| it.is_var())
                    {
                        return Case::default();
                    }
                }
            }
        }

        let Some(run) = self.program.run_of(&clauses) else { return Case::default() };
        let mut rest = run;
        let first = self.program.next_candidate(&mut rest);
        let entry = self.entry(first);
        let is_guarded = clauses.len() > 1 && clauses.iter().any(|&clause| guards.has(clause));
        let jump = match entry {
            _ if entry == GROUND_FACT || is_guarded => Jump::Try(run),
            entry if rest.is_empty() => Jump::Only(entry),
            entry => Jump::First(entry, rest),
        };
        Case { jump, unbound }
    }
}
