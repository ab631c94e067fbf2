//! The plan of one join: the rest of a clause, as stages over numbered columns.
//!
//! One site may be reached with different variables bound, so a plan is made for each join. Say that
//! `path(X,Z)` is about to be read, with `X` and `Z` free, in
//! `path(X,Y) :- path(X,Z), edge(Z,Y), X \== Y`. The source has the columns 0 and 1. One stage
//! looks up `edge` by column 1, and makes column 2. Another tests 0 and 2, which are the results.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::matches::{MatchesId, Memo};
use super::rests::{Arguments, End, Goal, MOST_VALUES, Rest, Test};
use crate::arith::IntOp;
use crate::machine::Machine;
use crate::machine::code::{Comparison, Pc, SOLUTION, frame_site};
use crate::program::PredId;
use crate::tabling::TableId;
use crate::term::{Cell, Tag};

/// The most clauses that a join sees to their ends, each returning to the next.
const MOST_FRAMES: usize = 4;

/// A constant, or a column by its number ([`Tag::Var`]).
pub type Operand = Cell;

#[derive(Default)]
pub struct Plan {
    pub stages: Vec<Stage>,
    /// What goes to the [`Sink`].
    pub results: Arguments,
    /// For each column, the last stage that reads it, from 1. The sink comes after the others.
    pub last_read: Vec<usize>,
    /// The variables that were free when the join began, each with the operand that it has since
    /// been given. Those that are on the heap are known by their cells.
    variables: Vec<(Cell, Option<Operand>)>,
}

pub enum Stage {
    /// Extends each tuple by each fact that has its key, with so many new columns.
    Facts(MatchesId, Arguments, usize),
    /// Makes one new column.
    Apply(IntOp, Operand, Operand),
    // The others only drop tuples.
    NoFacts(MatchesId, Arguments),
    Equal(Operand, Operand),
    Test(Test, Arguments),
    Compare(Comparison, Operand, Operand),
}

/// Where the results go. A bag is known by its barrier.
#[derive(Clone, Copy)]
pub enum Sink {
    Table(TableId),
    Bag(Cell),
    Count(Cell),
}

/// The rest of the clause at each site that has been asked about.
pub type Rests = FxHashMap<Pc, Option<Box<Rest>>>;

/// An operand, or one of [`Plan::variables`] by its number ([`Tag::Fresh`]).
type Term = Cell;
/// The terms for a clause's variables.
type Scope = [Option<Term>; MOST_VALUES];

pub struct Planner<'a> {
    pub machine: &'a mut Machine,
    pub plan: &'a mut Plan,
    pub memo: &'a mut Memo,
}

/// Each method gives `None` if the machine has to do the work.
impl Planner<'_> {
    /// Plans to unify the working `args` with each of some tuples, and go on with `continuation`.
    pub fn join(&mut self, rests: &mut Rests, args: &[Cell], continuation: Cell) -> Option<Sink> {
        self.plan.clear();
        let columns = self.plan.add_columns(args.len());
        for (column, &arg) in columns.zip(args) {
            let term = self.working(arg)?;
            self.plan.unify(term, column)?;
        }
        let mut frame = self.machine.terms.deref(continuation);
        for _ in 0..MOST_FRAMES {
            let (functor, cells) = self.machine.terms.node(frame);
            let (site, cells) = (frame_site(functor), SmallVec::<[Cell; 8]>::from_slice(cells));
            if site == SOLUTION {
                return self.solution(&cells);
            }
            let rest = rest_at(self.machine, rests, site)?;
            let scope = &mut [None; MOST_VALUES];
            for &(var, place) in &rest.saved {
                scope[var] = Some(self.working(cells[place])?);
            }
            for goal in &rest.goals {
                self.goal(scope, goal)?;
            }
            if let End::Collect { bag, template } = rest.end {
                self.plan.results = self.plan.read_all(scope, template.as_slice())?;
                let bag = self.plan.read(scope, bag)?;
                return Some(if template.is_some() { Sink::Bag(bag) } else { Sink::Count(bag) });
            }
            frame = self.machine.terms.deref(*cells.last()?);
        }
        None
    }

    fn solution(&mut self, values: &[Cell]) -> Option<Sink> {
        for &value in values {
            let term = self.working(value)?;
            let result = self.plan.operand(term)?;
            self.plan.results.push(result);
        }
        // A ground key completes at its first solution, which is the machine's business.
        self.machine.plain_owner().filter(|_| !values.is_empty()).map(Sink::Table)
    }

    fn goal(&mut self, scope: &mut Scope, goal: &Goal) -> Option<()> {
        let plan = &mut *self.plan;
        let stage = match *goal {
            Goal::Facts(pred, ref args) => {
                let (matches, key, free) = self.call(scope, pred, args)?;
                self.plan.stages.push(Stage::Facts(matches, key, free.len()));
                let mut pairs = self.plan.add_columns(free.len()).zip(free);
                return pairs.try_for_each(|(column, term)| self.plan.unify(term, column));
            }
            Goal::NoFacts(pred, ref args) => {
                let (matches, key, free) = self.call(scope, pred, args)?;
                let are_distinct = (0..free.len()).all(|it| !free[..it].contains(&free[it]));
                are_distinct.then_some(Stage::NoFacts(matches, key))?
            }
            Goal::Unify(a, b) => {
                let (a, b) = (plan.term(scope, a), plan.term(scope, b));
                return plan.unify(a, b);
            }
            Goal::Test(test, ref args) => Stage::Test(test, plan.read_all(scope, args)?),
            Goal::Compare(test, a, b) => {
                Stage::Compare(test, plan.read(scope, a)?, plan.read(scope, b)?)
            }
            Goal::Apply(op, a, b, result) => {
                let stage = Stage::Apply(op, plan.read(scope, a)?, plan.read(scope, b)?);
                scope[result.address()] = plan.add_columns(1).next();
                stage
            }
        };
        self.plan.stages.push(stage);
        Some(())
    }

    /// The matches for a call to facts, its key, and its free arguments.
    fn call(
        &mut self,
        scope: &mut Scope,
        pred: PredId,
        args: &[Cell],
    ) -> Option<(MatchesId, Arguments, Arguments)> {
        let facts = self.machine.ground_facts(pred)?;
        self.machine.note_read(pred);
        let (mut given, mut free) = (SmallVec::<[_; 4]>::new(), Arguments::new());
        for &arg in args {
            let term = self.plan.term(scope, arg);
            let operand = self.plan.operand(term);
            given.push(operand);
            if operand.is_none() {
                free.push(term);
            }
        }
        let (matches, key) = self.memo.for_call(facts, &given);
        Some((matches, key, free))
    }

    /// The term for a working one, if that is a plain variable or is stored.
    fn working(&mut self, term: Cell) -> Option<Term> {
        let term = self.machine.terms.deref(term);
        if !term.is(Tag::Ref) {
            return (!term.is_pointer()).then_some(term);
        }
        let known = self.plan.variables.iter().position(|&(cell, _)| cell == term);
        Some(known.map_or_else(|| self.plan.add_variable(term), |it| Cell::new(Tag::Fresh, it)))
    }
}

pub fn rest_at<'a>(machine: &mut Machine, rests: &'a mut Rests, site: Pc) -> Option<&'a Rest> {
    rests.entry(site).or_insert_with(|| machine.rest_at(site).map(Box::new)).as_deref()
}

impl Plan {
    fn clear(&mut self) {
        self.stages.clear();
        self.results.clear();
        self.last_read.clear();
        self.variables.clear();
    }

    fn add_columns(&mut self, count: usize) -> impl Iterator<Item = Operand> + use<> {
        let first = self.last_read.len();
        self.last_read.resize(first + count, 0);
        (first..first + count).map(|column| Cell::new(Tag::Var, column))
    }

    fn add_variable(&mut self, cell: Cell) -> Term {
        self.variables.push((cell, None));
        Cell::new(Tag::Fresh, self.variables.len() - 1)
    }

    /// The term for an argument in a clause.
    fn term(&mut self, scope: &mut Scope, arg: Cell) -> Term {
        if !arg.is(Tag::Var) {
            return arg;
        }
        *scope[arg.address()].get_or_insert_with(|| self.add_variable(Cell::NIL))
    }

    /// A term's operand, unless it is still free.
    fn known(&self, term: Term) -> Option<Operand> {
        if term.is(Tag::Fresh) { self.variables[term.address()].1 } else { Some(term) }
    }

    /// The same, for the next stage to read.
    fn operand(&mut self, term: Term) -> Option<Operand> {
        let operand = self.known(term)?;
        if operand.is(Tag::Var) {
            self.last_read[operand.address()] = self.stages.len() + 1;
        }
        Some(operand)
    }

    fn read(&mut self, scope: &mut Scope, arg: Cell) -> Option<Operand> {
        let term = self.term(scope, arg);
        self.operand(term)
    }

    fn read_all(&mut self, scope: &mut Scope, args: &[Cell]) -> Option<Arguments> {
        args.iter().map(|&arg| self.read(scope, arg)).collect()
    }

    /// A free variable just takes the other's operand, with no stage.
    fn unify(&mut self, a: Term, b: Term) -> Option<()> {
        match (self.known(a), self.known(b)) {
            (None, None) => return None,
            (None, value) => self.variables[a.address()].1 = value,
            (value, None) => self.variables[b.address()].1 = value,
            _ => {
                let stage = Stage::Equal(self.operand(a)?, self.operand(b)?);
                self.stages.push(stage);
            }
        }
        Some(())
    }
}

impl Machine {
    /// The worker's table, if its solutions need nothing but their values.
    #[inline]
    pub(super) fn plain_owner(&self) -> Option<TableId> {
        self.worker.owner.filter(|&owner| self.is_plain_table(owner))
    }

    #[inline]
    pub(super) fn is_plain_table(&self, table: TableId) -> bool {
        let table = &self.tabling.tables[table];
        !table.is_moded && table.solutions.is_plain()
    }

    /// Whether the derivation at hand is no more than its bindings.
    #[inline]
    pub(super) fn is_plain_derivation(&self) -> bool {
        !self.mode.recording && !self.may_have_residue() && self.delay_list().is_empty()
    }
}
