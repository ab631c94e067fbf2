//! The **rest** of a clause: what it has left to do when a call returns.
//!
//! A frame says only where to resume, and what some registers held. So the compiler notes, at each
//! such **site**, which step of the clause is next and which variable each register stands for.

use smallvec::SmallVec;

use crate::arith::IntOp;
use crate::machine::Machine;
use crate::machine::builtin::{Outcome, Run};
use crate::machine::code::{Comparison, Instr, Pc, Slot};
use crate::program::{Construct, Definition, Literal, Nature, PredId, Step};
use crate::term::{Cell, Tag, Terms};

/// The most variables in a clause that is joined, and the most arguments of a literal.
pub const MOST_VARIABLES: usize = 16;
/// The same, with those that stand for the parts of its arithmetic.
pub const MOST_VALUES: usize = 2 * MOST_VARIABLES;

/// Constants, and variables by number.
pub type Arguments = SmallVec<[Cell; 4]>;
pub type Test = fn(&mut Terms, &[Cell]) -> Outcome;

/// The sites that have been compiled, in the order of their code.
#[derive(Default)]
pub struct Sites(Vec<Site>);

#[derive(Clone, Copy)]
struct Site {
    pc: Pc,
    /// The step that made the call.
    step: u32,
    /// The register of each variable that has been met.
    registers: [u8; MOST_VARIABLES],
}

const NO_REGISTER: u8 = u8::MAX;

impl Sites {
    /// Notes that the call in `step` returns to `pc`, with each variable in its one of `slots`.
    pub fn note(&mut self, pc: Pc, step: usize, slots: &[Option<Slot>]) {
        let fits = |slot: &Option<Slot>| slot.is_none_or(|slot| slot < NO_REGISTER.into());
        if slots.len() <= MOST_VARIABLES && slots.iter().all(fits) {
            let register = |var| slots.get(var).copied().flatten().map(|slot: Slot| slot as u8);
            let registers = std::array::from_fn(|var| register(var).unwrap_or(NO_REGISTER));
            self.0.push(Site { pc, step: step as u32, registers });
        }
    }

    fn find(&self, pc: Pc) -> Option<Site> {
        Some(self.0[self.0.binary_search_by_key(&pc, |site| site.pc).ok()?])
    }
}

pub struct Rest {
    /// The variables that the frame has saved, each with its place there.
    pub saved: SmallVec<[(usize, usize); 4]>,
    pub goals: Vec<Goal>,
    pub end: End,
}

pub enum Goal {
    /// A call to a predicate that may be all ground facts, and the same under `\+`.
    Facts(PredId, Arguments),
    NoFacts(PredId, Arguments),
    Unify(Cell, Cell),
    /// A built-in that binds nothing.
    Test(Test, Arguments),
    Compare(Comparison, Cell, Cell),
    /// The last is a new variable, for the result.
    Apply(IntOp, Cell, Cell, Cell),
}

/// What follows the goals.
#[derive(Clone, Copy)]
pub enum End {
    /// The caller's frame.
    Return,
    /// Adding a template to a bag, or 1 to its count, and then failing.
    Collect { bag: Cell, template: Option<Cell> },
}

impl Machine {
    /// The rest of the clause that resumes at `pc`, if a join can do all of it.
    #[cold]
    pub(super) fn rest_at(&mut self, pc: Pc) -> Option<Rest> {
        let site = self.learnt.sites.find(pc)?;
        let Instr::Resume { live, count, .. } = self.code.instrs[pc as usize] else { return None };
        let live = self.code.operands(live, count as usize);
        let saved = site.registers.iter().enumerate().filter_map(|(var, &register)| {
            let is_it = |it: &Cell| register != NO_REGISTER && it.payload() == u64::from(register);
            Some((var, live.iter().position(is_it)?))
        });
        let saved = saved.collect();
        let (steps, _) = self.program.clause_steps(&mut self.terms, self.code.clause_at(pc)?);
        let mut reader = Reader { machine: self, goals: Vec::new(), values: MOST_VARIABLES };
        let end = reader.steps(steps.get(site.step as usize + 1..)?)?;
        Some(Rest { saved, goals: reader.goals, end })
    }
}

/// Turns steps into goals. Each method gives `None` for what a join cannot do.
struct Reader<'a> {
    machine: &'a mut Machine,
    goals: Vec<Goal>,
    /// How many variables have been numbered.
    values: usize,
}

impl Reader<'_> {
    fn steps(&mut self, mut steps: &[Step]) -> Option<End> {
        use Step::{Call, Close, Else, Fail, Open, Then};
        loop {
            steps = match *steps {
                [] => return Some(End::Return),
                [Call(literal), Fail, ..] => return self.collection(literal),
                [Call(literal), ref later @ ..] => self.literal(literal).and(Some(later))?,
                [Open(Construct::If), Call(negated), Then, Fail, Else, Close, ref later @ ..] => {
                    let args = self.arguments_of_facts(negated)?;
                    self.goals.push(Goal::NoFacts(negated.pred, args));
                    later
                }
                // The call was in a branch, which has ended.
                [Close, ref later @ ..] => later,
                [Else, ref later @ ..] => after_branch(later),
                _ => return None,
            };
        }
    }

    fn collection(&self, literal: Literal) -> Option<End> {
        let Machine { program, builtins, .. } = &*self.machine;
        let Definition::Builtin(number, _) = program[literal.pred].definition else { return None };
        match (&*builtins[number].name, &self.arguments(literal)?[..]) {
            ("$add_to_bag", &[bag, it]) => Some(End::Collect { bag, template: Some(it) }),
            ("$count_in_bag", &[bag]) => Some(End::Collect { bag, template: None }),
            _ => None,
        }
    }

    fn literal(&mut self, literal: Literal) -> Option<()> {
        let Definition::Builtin(number, nature) = self.machine.program[literal.pred].definition
        else {
            let args = self.arguments_of_facts(literal)?;
            self.goals.push(Goal::Facts(literal.pred, args));
            return Some(());
        };
        let builtin = self.machine.builtins[number].clone();
        let args = Arguments::from_slice(literal.args(&self.machine.terms));
        let goal = match (&*builtin.name, Comparison::named(&builtin.name), &args[..]) {
            (_, Some(test), &[a, b]) => Goal::Compare(test, self.value(a)?, self.value(b)?),
            ("is", _, &[result, value]) => {
                // Adding 0 makes sure that a lone variable is an integer.
                let mut value = self.value(value)?;
                if !args[1].is_node() {
                    value = self.apply(IntOp::Add, value, Cell::count(0))?;
                }
                Goal::Unify(flat(result)?, value)
            }
            ("=", _, &[a, b]) => Goal::Unify(flat(a)?, flat(b)?),
            ("\\=", ..) => {
                Goal::Test(|terms, it| Ok(!terms.unify(it[0], it[1])), self.arguments(literal)?)
            }
            _ => match (builtin.run, nature) {
                (Run::OnTerms(test), Nature::Test) => Goal::Test(test, self.arguments(literal)?),
                _ => return None,
            },
        };
        self.goals.push(goal);
        Some(())
    }

    /// The variable or the integer that an expression comes to.
    fn value(&mut self, expression: Cell) -> Option<Cell> {
        let Machine { terms, evaluator, .. } = &*self.machine;
        if expression.is(Tag::Var) || expression.is(Tag::Int) {
            return Some(expression);
        }
        // Only a small one is taken apart, which bounds the depth of this recursion.
        let is_small = |_: &_| terms.store.size(expression) <= MOST_VALUES;
        let (functor, &[a, b]) = terms.as_compound(expression).filter(is_small)? else {
            return None;
        };
        let (op, a, b) = (evaluator.int_op(functor)?, self.value(a)?, self.value(b)?);
        self.apply(op, a, b)
    }

    fn apply(&mut self, op: IntOp, a: Cell, b: Cell) -> Option<Cell> {
        let result = (self.values < MOST_VALUES).then(|| Cell::new(Tag::Var, self.values))?;
        self.values += 1;
        self.goals.push(Goal::Apply(op, a, b, result));
        Some(result)
    }

    /// Whether a dynamic predicate is all ground facts is asked each time that a join is planned.
    fn arguments_of_facts(&mut self, literal: Literal) -> Option<Arguments> {
        let (args, program) = (self.arguments(literal)?, &self.machine.program);
        let predicate = &program[literal.pred];
        let is_dynamic = matches!(predicate.definition, Definition::Dynamic(_));
        let is_likely = predicate.table.is_none()
            && predicate.delayed_on.is_none()
            && predicate.clauses().first().is_some_and(|&first| program[first].is_fact());
        let are_facts = is_likely && self.machine.route(literal.pred).has_only_ground_facts();
        (is_dynamic || are_facts).then_some(args)
    }

    fn arguments(&self, literal: Literal) -> Option<Arguments> {
        let args = Some(literal.args(&self.machine.terms)).filter(|it| it.len() <= MOST_VARIABLES);
        args?.iter().map(|&arg| flat(arg)).collect()
    }
}

/// A stored term, if it is a variable or ground.
fn flat(term: Cell) -> Option<Cell> {
    (!term.is(Tag::Open)).then_some(term)
}

/// The steps that follow the construct whose last branch begins `steps`.
fn after_branch(steps: &[Step]) -> &[Step] {
    let mut depth = 1;
    let close = steps.iter().position(|step| {
        depth += i32::from(matches!(step, Step::Open(_))) - i32::from(matches!(step, Step::Close));
        depth == 0
    });
    &steps[close.map_or(steps.len(), |close| close + 1)..]
}
