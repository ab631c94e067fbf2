//! What the deducer and its rules know about a literal.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::constraints::{Form, STORE, Typed};
use crate::machine::{Machine, Stop};
use crate::program::{Control, Definition, Logic, Logics, PredId, positions, strip_module};
use crate::syntax::{WriteOptions, write_term};
use crate::term::{Atom, Cell, Functor};

/// A rule or a delay's condition that takes more steps than this over one clause is taken to loop.
pub const RULE_STEPS: u64 = 2_000_000;

/// How a step is taken on a literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// By resolving it with clauses.
    Clauses(PredId),
    Equation,
    /// By taking apart a control construct or a closure.
    Compound,
    /// By running it on the machine: it is built in, impure, dynamic, or from a library.
    Opaque,
}

#[derive(Clone, Copy)]
pub struct Facts {
    /// Stored, with its variables numbered as in its clause.
    pub term: Cell,
    pub kind: Kind,
    pub is_tabled: bool,
    /// Whether it reads one word between two places.
    pub is_terminal: bool,
    /// Whether it calls a grammar rule, and does not know its input yet.
    pub lacks_input: bool,
    /// Whether a test, a cut or a negation inside it could see a variable that is not bound yet.
    pub lacks_bindings: bool,
    /// Whether it, or something that it calls, may have to wait.
    pub may_delay: bool,
    pub may_be_delayed: bool,
    pub is_delayed: bool,
    /// Whether it belongs to a solver such as `library(clpfd)`, and whether that must see it next.
    pub is_solvers: bool,
    pub is_urgent: bool,
    /// How many literals of its body Prolog would reach before it.
    pub turn: usize,
    pub has_effect: bool,
    /// Whether a step on it depends on the sleepers, as one that may cut, negate or copy does.
    pub sees_sleepers: bool,
    /// Whether it is known to reach no table and no side effect.
    pub is_self_contained: bool,
}

impl Facts {
    /// Whether it is part of its clause's store.
    pub fn is_told(&self) -> bool {
        self.is_solvers && self.is_delayed
    }

    pub fn has_clauses(&self) -> bool {
        matches!(self.kind, Kind::Clauses(_))
    }

    /// Has the machine solve this literal as one step, together with the sleepers that it could wake.
    pub fn hand_over(&mut self) {
        if self.has_clauses() {
            (self.kind, self.is_tabled) = (Kind::Opaque, false);
        }
        self.sees_sleepers = true;
    }
}

/// Which literals are delayed. The test runs Prolog, so it is made once for each.
#[derive(Default)]
pub struct Classes {
    delayed: FxHashMap<Cell, bool>,
    logics: Logics,
    /// How far the whole query is from pure logic. None of its literals is further.
    pub logic: Logic,
}

impl Classes {
    pub fn for_query(m: &mut Machine, stored: Cell) -> Classes {
        let mut logics = Logics::default();
        let logic = logics.of_goal(&mut m.program, &mut m.terms, stored);
        Classes { delayed: FxHashMap::default(), logics, logic }
    }

    /// The literals of a stored clause's body. Uses the heap.
    pub fn body(&mut self, m: &mut Machine, clause: Cell) -> Result<Vec<Facts>, Stop> {
        let mut body = Vec::new();
        for term in m.terms.list_items(m.terms.arg(clause, 1)).0 {
            let mut literal = Facts { turn: body.len(), ..examine(m, term) };
            // A delay tests whether a variable is bound, but unlike `var/1` it changes no answer. So a
            // literal whose only tests are delays may run before it has its bindings.
            if literal.may_delay && self.logic_of(m, literal) == Logic::Pure {
                literal.lacks_bindings = false;
            }
            if literal.may_be_delayed {
                literal.is_delayed = match self.delayed.get(&term) {
                    Some(&known) => known,
                    None => *self.delayed.entry(term).or_insert(is_delayed(m, term)?),
                };
            }
            body.push(literal);
        }
        Ok(body)
    }

    /// The condition of a delay may ask about a typed structure, which a literal does not show. So
    /// each delayed literal of a body is tested again under the descriptions in its store.
    pub fn wake_by_types(&mut self, m: &mut Machine, body: &mut [Facts]) -> Result<(), Stop> {
        let told =
            body.iter().filter(|it| it.is_told() && Typed.parts(&m.terms, it.term).is_some());
        let told: Vec<Cell> = told.map(|it| it.term).collect();
        let store = told
            .iter()
            .rfold(Cell::NIL, |rest, &it| m.terms.store.intern(Functor::CONS, &[it, rest]));
        for literal in
            body.iter_mut().filter(|it| it.is_delayed && !it.is_solvers && !told.is_empty())
        {
            let case = m.terms.store.intern(Functor::CONS, &[literal.term, store]);
            literal.is_delayed = match self.delayed.get(&case) {
                Some(&known) => known,
                None => {
                    *self.delayed.entry(case).or_insert(is_delayed_under(m, literal.term, &told)?)
                }
            };
        }
        Ok(())
    }

    /// How far a literal is from pure logic. It counts as pure if no test in it can see an unbound variable.
    pub fn logic_of(&mut self, m: &mut Machine, literal: Facts) -> Logic {
        if self.logic == Logic::Pure || !literal.lacks_bindings {
            return Logic::Pure;
        }
        self.logics.of_goal(&mut m.program, &mut m.terms, literal.term)
    }

    /// Whether a literal of a clause that has been seen is delayed.
    pub fn waits(&self, term: Cell) -> bool {
        self.delayed.get(&term) == Some(&true)
    }
}

/// All that is known of a stored literal, except its turn and whether it is delayed.
pub fn examine(m: &mut Machine, term: Cell) -> Facts {
    let mut literal = Facts {
        term,
        kind: Kind::Compound,
        is_tabled: false,
        is_terminal: false,
        lacks_input: false,
        lacks_bindings: false,
        may_delay: false,
        may_be_delayed: false,
        is_delayed: false,
        is_solvers: false,
        is_urgent: false,
        turn: 0,
        has_effect: false,
        sees_sleepers: false,
        is_self_contained: false,
    };
    let Some((pred, args)) = m.callee(term) else {
        literal.has_effect = m.program.goal_has_effect(&mut m.terms, term);
        let goal = strip_module(&m.terms, Atom::USER, term).1;
        if m.terms.args_of::<1>(goal, Atom::NOT).is_some() {
            literal.kind = Kind::Opaque;
        }
        literal.sees_sleepers = !matches!(Control::of(&m.terms, goal), Some(Control::Or(..)));
        literal.lacks_bindings = term.is_open();
        return literal;
    };
    m.program.analyse(&mut m.terms, pred);
    let (predicate, summary) = (&m.program[pred], m.program.summary(pred));
    let is_library = m.program.is_library(predicate.module);
    let built_in = is_library.then(|| (m.terms.name(predicate.functor.name()), args.len()));
    let is_moded = predicate.table.as_ref().is_some_and(|table| !table.modes.is_empty());
    let is_plain = matches!(predicate.definition, Definition::Static(_))
        && summary.is_pure()
        && !summary.has_cut
        && predicate.meta.is_none()
        && !is_moded;
    literal.is_solvers =
        (is_library || predicate.is_constraint) && m.program.is_solvers(&m.terms, pred);
    let constraint =
        built_in.filter(|_| !literal.is_solvers).and_then(|(name, arity)| STORE.form(name, arity));
    literal.kind = match built_in {
        Some(("=", 2)) => Kind::Equation,
        Some(("call" | "phrase", _)) => Kind::Compound,
        _ if constraint == Some(Form::Guard) => Kind::Compound,
        None if is_plain && !literal.is_solvers => Kind::Clauses(pred),
        _ => Kind::Opaque,
    };
    literal.may_be_delayed = predicate.delayed_on.is_some()
        || constraint.is_some()
        || built_in == Some(("undefined", 0));
    let is_primitive = matches!(predicate.definition, Definition::Builtin(..))
        && predicate.meta.is_none()
        && !matches!(built_in, Some(("\\=" | "copy_term" | "duplicate_term", 2)));
    literal.sees_sleepers = literal.kind == Kind::Opaque && !is_primitive && constraint.is_none();
    literal.is_self_contained =
        !(summary.may_reach_table || summary.has_effect || summary.calls_unknown)
            && predicate.meta.is_none();
    literal.lacks_input = predicate.has_grammar_rules
        && positions::of(&args).is_some_and(|[input, _]| input.is_var());
    literal.is_terminal = m.program.is_terminal(pred);
    literal.may_delay = summary.may_delay;
    literal.lacks_bindings = literal.kind != Kind::Equation
        && args.iter().zip(&summary.visible).any(|(arg, &is_visible)| is_visible && arg.is_open());
    literal.has_effect = summary.has_effect
        || predicate.meta.is_some() && m.program.goal_has_effect(&mut m.terms, term);
    literal.is_tabled = literal.kind == Kind::Clauses(pred) && m.is_tabled(pred, &args);
    literal
}

pub fn is_delayed(m: &mut Machine, term: Cell) -> Result<bool, Stop> {
    is_delayed_under(m, term, &[])
}

/// The same, given some stored constraints on its variables.
fn is_delayed_under(m: &mut Machine, term: Cell, store: &[Cell]) -> Result<bool, Stop> {
    m.reset_query();
    let mut variables = Vec::new();
    let literal = m.terms.load(term, &mut variables);
    for &goal in store {
        let goal = m.terms.load(goal, &mut variables);
        STORE.assume(&mut m.terms, goal);
    }
    // A constraint that is sure to hold, such as `dif(a, b)`, has nothing to wait for.
    let is_library =
        m.callee(literal).is_some_and(|(it, _)| m.program.is_library(m.program[it].module));
    if is_library && STORE.entails(&mut m.terms, literal) {
        return Ok(false);
    }
    let test = hook(m, "delayed", &[literal]);
    let steps = m.steps_left();
    Ok(m.with_own_steps(steps.max(RULE_STEPS), |m| m.first_answer(test, Cell::NIL))?.is_some())
}

/// A call to a predicate of `library/earlog.pl`.
pub fn hook(m: &mut Machine, name: &str, args: &[Cell]) -> Cell {
    let goal = m.terms.build(name, args);
    m.qualified(Atom::EARLOG, goal)
}

/// A literal in the body of a derived clause, as a rule sees it.
#[derive(Clone, Copy)]
pub struct Literal<'a> {
    pub(super) machine: &'a Machine,
    pub(super) facts: Facts,
}

impl<'a> Literal<'a> {
    /// The literal as a term, without any module.
    pub fn term(&self) -> Term<'a> {
        let cell = strip_module(&self.machine.terms, Atom::USER, self.facts.term).1;
        Term { machine: self.machine, cell }
    }

    /// Whether its predicate is tabled.
    pub fn is_tabled(&self) -> bool {
        self.facts.is_tabled
    }

    /// Whether it must wait for more bindings.
    pub fn is_delayed(&self) -> bool {
        self.facts.is_delayed
    }

    /// The literals of one body as owned terms, which share its variables.
    pub fn values(body: &[Literal]) -> Vec<crate::term::Value> {
        let mut export = crate::term::Export::default();
        let value = |it: &Literal| export.value(&it.machine.terms, it.term().cell).ok();
        body.iter().map(value).collect::<Option<_>>().expect("a stored term has no cycle")
    }
}

/// A part of a derived clause. It prints as `writeq` would write it.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    machine: &'a Machine,
    cell: Cell,
}

impl<'a> Term<'a> {
    /// The name of an atom or a compound.
    pub fn name(&self) -> Option<&'a str> {
        let terms = &self.machine.terms;
        terms.as_callable(self.cell).map(|(functor, _)| terms.name(functor.name()))
    }

    /// The arguments of a compound.
    pub fn args(&self) -> impl ExactSizeIterator<Item = Term<'a>> + use<'a> {
        let machine = self.machine;
        let args = machine.terms.as_compound(self.cell).map_or(&[][..], |(_, args)| args);
        args.iter().map(move |&cell| Term { machine, cell })
    }

    /// Whether it is a variable.
    pub fn is_var(&self) -> bool {
        self.cell.is_var()
    }

    /// Whether it has no variables.
    pub fn is_ground(&self) -> bool {
        !self.cell.is_open()
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = write_term(
            &self.machine.terms,
            &self.machine.syntax.ops,
            self.cell,
            &WriteOptions::writeq(),
        );
        f.pad(&text.unwrap_or_else(|_| self.machine.syntax.show(&self.machine.terms, self.cell)))
    }
}
