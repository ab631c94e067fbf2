//! Putting a derived clause to the rules, whether built in or written in Rust or in Prolog, and
//! checking what they answer.

use super::chart::{Draft, is_marked};
use super::literal::{Facts, Kind, Literal};
use super::rules::{ControlRule, MemoFirst, MostBound, Rightmost, SelectionRule, Tag};
use crate::engine::tabling::restrict;
use crate::engine::{Limit, Machine, Stop};
use crate::program::{Abstraction, Keep, PredId, strip_module};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Functor};

/// A rule that takes more steps than this over one clause is taken to loop.
pub const RULE_STEPS: u64 = 2_000_000;

pub struct Rules {
    selection: Rule<dyn SelectionRule>,
    control: Rule<dyn ControlRule>,
    abstraction: Option<Written>,
}

enum Rule<T: ?Sized> {
    Default,
    BuiltIn(Box<T>),
    Written(Written),
}

/// A rule that is a predicate of the program.
#[derive(Clone, Copy)]
struct Written {
    role: Role,
    pred: PredId,
}

#[derive(Clone, Copy)]
struct Role {
    name: &'static str,
    expected: &'static str,
}

const SELECTION: Role =
    Role { name: "selection", expected: "return one of the literals in the list" };
const CONTROL: Role = Role {
    name: "control",
    expected: "return `program`, `program(Literal)`, `table(Literals)` or `solution`, with literals from the list",
};
const ABSTRACTION: Role =
    Role { name: "abstraction", expected: "return a list that subsumes the one given" };

impl Rules {
    pub fn new(m: &mut Machine) -> Result<Rules, Stop> {
        let options = m.options.clone();
        let selection: Rule<dyn SelectionRule> = match options.select.as_deref() {
            None | Some("leftmost") => Rule::Default,
            Some("rightmost") => Rule::BuiltIn(Box::new(Rightmost)),
            Some("most_bound") => Rule::BuiltIn(Box::new(MostBound)),
            Some(name) => {
                Rule::Written(Written::find(m, SELECTION, name, "leftmost, rightmost, most_bound")?)
            }
        };
        let control: Rule<dyn ControlRule> = match options.control.as_deref() {
            None | Some("leftmost") => Rule::Default,
            Some("memo_first") => Rule::BuiltIn(Box::new(MemoFirst)),
            Some(name) => Rule::Written(Written::find(m, CONTROL, name, "leftmost, memo_first")?),
        };
        let abstraction = match &options.abstraction {
            Some(Abstraction::Rule(name)) => {
                Some(Written::find(m, ABSTRACTION, name, "auto, none, depth(N)")?)
            }
            _ => None,
        };
        Ok(Rules { selection, control, abstraction })
    }

    /// The place of the selected literal, or `None` if all are delayed. Uses the heap.
    pub fn select(
        &mut self,
        m: &mut Machine,
        draft: &Draft,
        body: &[Facts],
    ) -> Result<Option<usize>, Stop> {
        let runnable: Vec<usize> =
            (0..body.len()).filter(|&place| !body[place].is_delayed).collect();
        let Some(&leftmost) = runnable.first() else { return Ok(None) };
        let mut chosen = self.ask_selection(m, draft.clause, body)?;
        if chosen.is_some_and(|place| body[place].is_delayed) {
            let others: Vec<Facts> = runnable.iter().map(|&place| body[place]).collect();
            chosen = self.ask_selection(m, draft.clause, &others)?.map(|place| runnable[place]);
        }
        // New literals go in front, so a woken one has to be looked for.
        let woken = || {
            runnable
                .iter()
                .copied()
                .find(|&place| is_marked(draft.asleep, place))
                .filter(|_| !body[leftmost].may_be_delayed)
        };
        Ok(chosen.or_else(woken).or(Some(leftmost)))
    }

    fn ask_selection(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        body: &[Facts],
    ) -> Result<Option<usize>, Stop> {
        if let Some(mut hook) = m.rules.selection.take() {
            let place = hook.select(&views(m, body));
            m.rules.selection = Some(hook);
            return if place.is_none_or(|place| place < body.len()) {
                Ok(place)
            } else {
                Err(hook_fault(m, SELECTION, clause))
            };
        }
        match &mut self.selection {
            Rule::Default => Ok(None),
            Rule::BuiltIn(rule) => Ok(rule.select(&views(m, body))),
            Rule::Written(rule) => {
                rule.ask(m, clause, body, |m, literals, answer| place_of(m, literals, answer, &[]))
            }
        }
    }

    /// The tag of a clause under lemma tables, with its literal selected. Uses the heap.
    pub fn tag(&mut self, m: &mut Machine, draft: &Draft, body: &[Facts]) -> Result<Tag, Stop> {
        let asked = if body.is_empty() {
            Some(Tag::Solution)
        } else {
            self.ask_control(m, draft.clause, body)?
        };
        if let Some(tag) = asked.clone().filter(|tag| *tag != Tag::Program) {
            return Ok(tag);
        }
        Ok(match self.select(m, draft, body)? {
            Some(place) if asked.is_none() && body[place].is_tabled => Tag::Table(vec![place]),
            Some(place) => Tag::ProgramOn(place),
            None => Tag::Solution,
        })
    }

    fn ask_control(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        body: &[Facts],
    ) -> Result<Option<Tag>, Stop> {
        if let Some(mut hook) = m.rules.control.take() {
            let tag = hook.control(&views(m, body));
            m.rules.control = Some(hook);
            return if tag.as_ref().is_none_or(|tag| is_valid(tag, body)) {
                Ok(tag)
            } else {
                Err(hook_fault(m, CONTROL, clause))
            };
        }
        match &mut self.control {
            Rule::Default => Ok(None),
            Rule::BuiltIn(rule) => Ok(rule.control(&views(m, body))),
            Rule::Written(rule) => rule.ask(m, clause, body, |m, literals, answer| {
                read_tag(m, literals, answer).filter(|tag| is_valid(tag, body))
            }),
        }
    }

    /// The abstraction of some literals of `clause`, as working terms on a fresh heap.
    pub fn abstraction(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        goal: &[Facts],
    ) -> Result<Vec<Cell>, Stop> {
        if let Some(rule) = self.abstraction.filter(|_| m.rules.abstraction.is_none()) {
            let given: Vec<Cell> = goal.iter().map(|literal| literal.term).collect();
            let key = rule.ask(m, clause, goal, |m, _, answer| {
                let literals = m.terms.expect_list(answer).ok()?;
                let mut stored = literals.clone();
                m.store_all(&mut stored).ok()?;
                (m.terms.stored_subsumes(&stored, &given) && !stored.iter().any(|key| key.is_var()))
                    .then_some(stored)
            })?;
            if let Some(key) = key {
                m.reset_query();
                let mut variables = Vec::new();
                return Ok(key
                    .into_iter()
                    .map(|literal| m.terms.load(literal, &mut variables))
                    .collect());
            }
        }
        m.reset_query();
        let mut variables = Vec::new();
        Ok(goal.iter().map(|&literal| abstract_literal(m, literal, &mut variables)).collect())
    }
}

/// A working copy of a literal, cut down as the Rust rule or else the directives say.
fn abstract_literal(m: &mut Machine, facts: Facts, variables: &mut Vec<Cell>) -> Cell {
    let literal = m.terms.load(facts.term, variables);
    let (Kind::Clauses(pred), Some((_, args))) = (facts.kind, m.callee(literal)) else {
        return literal;
    };
    let general = match m.rules.abstraction.take() {
        Some(mut hook) => {
            let depths: Vec<_> = (0..args.len())
                .map(|arg| hook.depth(&Literal { machine: m, facts }, arg))
                .collect();
            m.rules.abstraction = Some(hook);
            Some(
                args.iter()
                    .zip(depths)
                    .map(|(&arg, depth)| restrict(&mut m.terms, arg, depth.map_or(Keep::ALL, Keep)))
                    .collect(),
            )
        }
        None => m.declared_abstraction(pred, &args),
    };
    general.map_or(literal, |args| with_arguments(m, literal, &args))
}

/// A working goal like `literal`, with other arguments.
pub fn with_arguments(m: &mut Machine, literal: Cell, args: &[Cell]) -> Cell {
    let (module, goal) = strip_module(&m.terms, Atom::USER, literal);
    let goal = m
        .terms
        .as_compound(goal)
        .map(|(functor, _)| functor.name())
        .map_or(goal, |name| m.terms.compound(name, args));
    m.qualified(module, goal)
}

fn views<'a>(machine: &'a Machine, body: &[Facts]) -> Vec<Literal<'a>> {
    body.iter().map(|&facts| Literal { machine, facts }).collect()
}

fn is_valid(tag: &Tag, body: &[Facts]) -> bool {
    let places = tag.selected();
    let are_distinct = places
        .iter()
        .enumerate()
        .all(|(index, place)| *place < body.len() && !places[..index].contains(place));
    match *tag {
        // A delayed built-in has no clauses, so a step on it would only delay it again.
        Tag::ProgramOn(place) => {
            are_distinct
                && (!body[place].is_delayed || matches!(body[place].kind, Kind::Clauses(_)))
        }
        Tag::Table(_) => are_distinct && !places.is_empty(),
        Tag::Program | Tag::Solution => true,
    }
}

/// Which of `literals`, other than those `taken`, a rule has returned.
fn place_of(m: &Machine, literals: &[Cell], answer: Cell, taken: &[usize]) -> Option<usize> {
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

fn read_tag(m: &Machine, literals: &[Cell], answer: Cell) -> Option<Tag> {
    let (functor, args) = m.terms.as_callable(answer)?;
    match (m.terms.name(functor.name()), args) {
        ("program", []) => Some(Tag::Program),
        ("solution", []) => Some(Tag::Solution),
        ("program", &[literal]) => place_of(m, literals, literal, &[]).map(Tag::ProgramOn),
        ("table", &[goal]) if !m.terms.is_cyclic(goal) => {
            let (items, tail) = m.terms.list_items(goal);
            let mut places = Vec::new();
            for literal in
                if tail == Cell::NIL { items } else { m.terms.operands(goal, Atom::COMMA) }
            {
                places.push(place_of(m, literals, literal, &places)?);
            }
            Some(Tag::Table(places))
        }
        _ => None,
    }
}

impl Written {
    fn find(m: &mut Machine, role: Role, name: &str, built_in: &str) -> Result<Written, Stop> {
        let functor = Functor::new(m.terms.symbols.intern(name), 2);
        let missing = || {
            Diagnostic::error(format!("there is no {} rule `{name}`", role.name))
                .help(format!("define `{name}/2`, or use one of {built_in}"))
        };
        m.program
            .lookup(Atom::USER, functor)
            .map(|pred| Written { role, pred })
            .ok_or_else(|| Stop::Fault(missing()))
    }

    /// Calls the rule on a copy of `given`. `read` makes sense of its first solution, and has the
    /// copies as the rule left them. If the rule fails there is no result.
    fn ask<T>(
        self,
        m: &mut Machine,
        clause: Cell,
        given: &[Facts],
        read: impl FnOnce(&mut Machine, &[Cell], Cell) -> Option<T>,
    ) -> Result<Option<T>, Stop> {
        m.reset_query();
        let mut variables = Vec::new();
        let copies: Vec<Cell> =
            given.iter().map(|literal| m.terms.load(literal.term, &mut variables)).collect();
        let args = [m.terms.list(&copies), m.terms.new_var()];
        let goal = m.terms.compound(m.program[self.pred].functor.name(), &args);
        m.in_rule = true;
        let outcome = m.with_own_steps(RULE_STEPS, |m| m.first_answer(goal, goal));
        m.in_rule = false;
        let problem = match outcome {
            Ok(None) => return Ok(None),
            Ok(Some(goal)) => {
                let (literals, answer) =
                    (m.terms.list_items(m.terms.arg(goal, 0)).0, m.terms.arg(goal, 1));
                match read(m, &literals, answer) {
                    Some(result) => return Ok(Some(result)),
                    None => {
                        (format!("returned `{}`", m.show(answer)), self.role.expected.to_owned())
                    }
                }
            }
            Err(Stop::Limit(Limit::Steps)) => (
                "seems to loop".to_owned(),
                format!("a rule must answer within {RULE_STEPS} steps"),
            ),
            Err(Stop::Uncaught(exception)) => (
                "raised an exception".to_owned(),
                m.diagnose(&exception, None).message().to_owned(),
            ),
            Err(other) => return Err(other),
        };
        let name = m.terms.name(m.program[self.pred].functor.name());
        let fault = Diagnostic::error(format!("{} rule `{name}` {}", self.role.name, problem.0));
        let asked = format!("asked about `{}`", show_clause(m, clause));
        Err(Stop::Fault(
            match m.program.place_of(self.pred) {
                Some(place) => fault.at(place).label(asked),
                None => fault.note(asked),
            }
            .help(problem.1),
        ))
    }
}

fn hook_fault(m: &Machine, role: Role, clause: Cell) -> Stop {
    let fault = Diagnostic::error(format!(
        "the {} rule supplied from Rust chose literals that it may not",
        role.name
    ));
    Stop::Fault(fault.note(format!("asked about `{}`", show_clause(m, clause))))
}

fn show_clause(m: &Machine, clause: Cell) -> String {
    let parts: Vec<String> =
        m.terms.list_items(clause).0.into_iter().map(|part| m.show(part)).collect();
    format!("{} :- {}", parts[0], parts[1..].join(", "))
}
