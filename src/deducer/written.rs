//! Rules written in Prolog: calling them, reading their answers, and reporting their faults.

use super::literal::{Facts, RULE_STEPS};
use super::rules::Tag;
use crate::host::Limit;
use crate::machine::{Machine, Stop};
use crate::program::PredId;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Functor};

/// A rule that is a predicate of the program.
#[derive(Clone, Copy)]
pub struct Written {
    role: Role,
    pred: PredId,
}

/// What messages say of each kind of rule.
#[derive(Clone, Copy)]
pub struct Role {
    pub name: &'static str,
    built_in: &'static str,
    expected: &'static str,
}

pub const SELECTION: Role = Role {
    name: "selection",
    built_in: "leftmost, rightmost, most_bound",
    expected: "return one of the literals in the list",
};
pub const CONTROL: Role = Role {
    name: "control",
    built_in: "leftmost, memo_first",
    expected: "return `program`, `program(Literal)`, `table(Literals)` or `solution`, \
               with literals from the list",
};
pub const ABSTRACTION: Role = Role {
    name: "abstraction",
    built_in: "auto, none, depth(N)",
    expected: "return a list with a literal that subsumes one of those given",
};

impl Written {
    pub fn find(m: &mut Machine, role: Role, name: &str) -> Result<Written, Stop> {
        let functor = Functor::new(m.terms.symbols.intern(name), 2);
        let pred = m.program.lookup(Atom::USER, functor).ok_or_else(|| {
            let fault = Diagnostic::error(format!("there is no {} rule `{name}`", role.name));
            Stop::Fault(fault.help(format!("define `{name}/2`, or use one of {}", role.built_in)))
        })?;
        Ok(Written { role, pred })
    }

    /// Calls the rule on a copy of `given`. `read` makes sense of its first solution, and has the
    /// copies as the rule left them. If the rule fails there is no result.
    pub fn ask<T>(
        self,
        m: &mut Machine,
        clause: Cell,
        given: &[Facts],
        read: impl FnOnce(&mut Machine, &[Cell], Cell) -> Option<T>,
    ) -> Result<Option<T>, Stop> {
        let (problem, help) = match self.call(m, given) {
            Ok(None) => return Ok(None),
            Ok(Some(goal)) if m.terms.is_cyclic(goal) => {
                ("built a cyclic term".to_owned(), self.role.expected.to_owned())
            }
            Ok(Some(goal)) => {
                let [literals, answer] = [0, 1].map(|arg| m.terms.arg(goal, arg));
                if let Some(result) = read(m, &m.terms.list_items(literals).0, answer) {
                    return Ok(Some(result));
                }
                (
                    format!("returned `{}`", m.syntax.show(&m.terms, answer)),
                    self.role.expected.to_owned(),
                )
            }
            Err(Stop::Limit(Limit::Steps)) => (
                "seems to loop".to_owned(),
                format!("a rule must answer within {RULE_STEPS} steps"),
            ),
            Err(Stop::Uncaught(exception)) => (
                "raised an exception".to_owned(),
                exception.diagnose(&mut m.lend(), None).message().to_owned(),
            ),
            Err(other) => return Err(other),
        };
        Err(Stop::Fault(self.fault(m, clause, &problem).help(help)))
    }

    /// The call to the rule, as its first solution leaves it.
    fn call(self, m: &mut Machine, given: &[Facts]) -> Result<Option<Cell>, Stop> {
        m.reset_query();
        let mut variables = Vec::new();
        let copies: Vec<Cell> =
            given.iter().map(|literal| m.terms.load(literal.term, &mut variables)).collect();
        let args = [m.terms.list(&copies), m.terms.new_var()];
        let goal = m.terms.compound(m.program[self.pred].functor.name(), &args);
        m.mode.in_rule = true;
        let outcome = m.with_own_steps(RULE_STEPS, |m| m.first_answer(goal, goal));
        m.mode.in_rule = false;
        outcome
    }

    fn fault(self, m: &Machine, clause: Cell, problem: &str) -> Diagnostic {
        let name = m.terms.name(m.program[self.pred].functor.name());
        let fault = Diagnostic::error(format!("{} rule `{name}` {problem}", self.role.name));
        let asked = format!("asked about `{}`", show_clause(m, clause));
        match m.program.place_of(self.pred) {
            Some(place) => fault.at(place).label(asked),
            None => fault.note(asked),
        }
    }
}

/// Which of `literals`, other than those `taken`, a rule has returned.
pub fn place_of(m: &Machine, literals: &[Cell], answer: Cell, taken: &[usize]) -> Option<usize> {
    let mut places = (0..literals.len()).filter(|place| !taken.contains(place));
    // What the rule bound may have made two literals equal, so the very same term goes first.
    let same =
        places.clone().find(|&place| m.terms.deref(literals[place]) == m.terms.deref(answer));
    same.or_else(|| {
        places.find(|&place| {
            m.terms.compare(literals[place], answer).is_ok_and(|order| order.is_eq())
        })
    })
}

pub fn read_tag(m: &Machine, literals: &[Cell], answer: Cell) -> Option<Tag> {
    let (functor, args) = m.terms.as_callable(answer)?;
    match (m.terms.name(functor.name()), args) {
        ("program", []) => Some(Tag::Program),
        ("solution", []) => Some(Tag::Solution),
        ("program", &[literal]) => place_of(m, literals, literal, &[]).map(Tag::ProgramOn),
        ("table", &[goal]) => {
            let (items, tail) = m.terms.list_items(goal);
            let chosen =
                if tail == Cell::NIL { items } else { m.terms.operands(goal, Atom::COMMA) };
            let mut places = Vec::new();
            for literal in chosen {
                places.push(place_of(m, literals, literal, &places)?);
            }
            Some(Tag::Table(places))
        }
        _ => None,
    }
}

pub fn show_clause(m: &Machine, clause: Cell) -> String {
    let parts: Vec<String> = m
        .terms
        .list_items(clause)
        .0
        .into_iter()
        .map(|part| m.syntax.show(&m.terms, part))
        .collect();
    format!("{} :- {}", parts[0], parts[1..].join(", "))
}
