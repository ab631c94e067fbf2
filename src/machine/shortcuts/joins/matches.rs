//! The facts that joins have looked up.
//!
//! A closure asks for `edge(a,Y)` again and again. The first time goes through the clause index, and
//! the values for `Y` are copied to one array. From then on it is a single look-up in a small table.

use hashbrown::HashTable;

use super::rests::{Arguments, MOST_VARIABLES};
use crate::program::{PredId, Program};
use crate::term::{Cell, Tag, Terms};

/// For one predicate of ground facts, when it is called with certain arguments given.
pub struct Matches {
    pred: PredId,
    /// A bit for each argument that is given. Their values are the **key**.
    given: u32,
    /// The run for each key, with the key's first value. Its others lie just before the run.
    runs: HashTable<(Cell, Run)>,
    /// For each fact of each run, the arguments that are not given.
    pub values: Vec<Cell>,
}

/// The facts that match one key.
#[derive(Clone, Copy)]
pub struct Run {
    /// Where they begin in [`Matches::values`].
    pub start: u32,
    pub count: u32,
}

/// The most facts that are gone through for one key. The machine takes more, and looks at the clock.
const LONGEST_RUN: u32 = 1 << 14;

impl Matches {
    /// `key` is not empty: with no argument given, it is any one constant.
    #[inline(always)]
    pub fn find(&mut self, program: &mut Program, terms: &mut Terms, key: &[Cell]) -> Option<Run> {
        let is_same = |entry: &(Cell, Run)| {
            entry.0 == key[0]
                && (key.len() == 1 || key[1..] == *others(&self.values, entry.1, key.len()))
        };
        match self.runs.find(Cell::hash_all(0, key), is_same) {
            Some(&(_, run)) => Some(run),
            None => self.look_up(program, terms, key),
        }
    }

    #[inline(never)]
    fn look_up(&mut self, program: &mut Program, terms: &mut Terms, key: &[Cell]) -> Option<Run> {
        const FREE: Cell = Cell::new(Tag::Var, 0);
        let (mut args, mut given) = ([FREE; MOST_VARIABLES], key.iter());
        let args = &mut args[..program[self.pred].functor.arity()];
        for (_, arg) in args.iter_mut().enumerate().filter(|(it, _)| self.given >> it & 1 == 1) {
            *arg = *given.next()?;
        }
        let mut facts = program.candidates(terms, self.pred, args);
        if facts.len() > LONGEST_RUN {
            return None;
        }
        terms.work += u64::from(facts.len());

        self.values.extend_from_slice(&key[1..]);
        let mut run = Run { start: self.values.len().try_into().ok()?, count: 0 };
        while !facts.is_empty() {
            let head = program[program.next_candidate(&mut facts)].head;
            let pairs = || args.iter().zip(terms.node(head).1);
            if pairs().all(|(&arg, &value)| arg == FREE || arg == value) {
                self.values.extend(pairs().filter(|pair| *pair.0 == FREE).map(|pair| pair.1));
                run.count += 1;
            }
        }
        let hash = |&(first, run): &(Cell, Run)| {
            Cell::hash_all(Cell::hash_all(0, &[first]), others(&self.values, run, key.len()))
        };
        self.runs.insert_unique(Cell::hash_all(0, key), (key[0], run), hash);
        Some(run)
    }
}

/// All but the first of the `length` values in a run's key.
#[inline(always)]
fn others(values: &[Cell], run: Run, length: usize) -> &[Cell] {
    &values[run.start as usize + 1 - length..run.start as usize]
}

/// All the [`Matches`] that are kept.
#[derive(Default)]
pub struct Memo(Vec<Matches>);

/// Names one of them, until the next [`Memo::trim`].
#[derive(Clone, Copy)]
pub struct MatchesId(usize);

impl Memo {
    /// The matches for a call whose arguments are `Some` where they are given, and its key.
    pub fn for_call(&mut self, pred: PredId, args: &[Option<Cell>]) -> (MatchesId, Arguments) {
        let given = args.iter().rev().fold(0, |bits, arg| bits << 1 | u32::from(arg.is_some()));
        let known = self.0.iter().position(|it| it.pred == pred && it.given == given);
        let id = known.unwrap_or_else(|| {
            self.0.push(Matches { pred, given, runs: HashTable::new(), values: Vec::new() });
            self.0.len() - 1
        });
        let mut key: Arguments = args.iter().flatten().copied().collect();
        if key.is_empty() {
            key.push(Cell::NIL);
        }
        (MatchesId(id), key)
    }

    pub fn get(&mut self, id: MatchesId) -> &mut Matches {
        &mut self.0[id.0]
    }

    /// Forgets everything, once that is more than a small part of what the program itself takes.
    pub fn trim(&mut self, program: &Program) {
        const MOST_CALLS: usize = 64;
        const FREE_CELLS: usize = 1 << 16;
        const CELLS_A_CLAUSE: usize = 3;
        let cells: usize = self.0.iter().map(|it| 2 * it.runs.len() + it.values.len()).sum();
        if cells > FREE_CELLS + CELLS_A_CLAUSE * program.clause_count() || self.0.len() > MOST_CALLS
        {
            self.0.clear();
        }
    }
}
