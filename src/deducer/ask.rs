//! Putting a derived clause to the rules, whether built in or written in Rust or in Prolog, and
//! checking what they answer.

use super::chart::Draft;
use super::literal::{Facts, Kind, Literal};
use super::restraint::{may_control, may_select};
use super::rules::{ControlRule, Hooks, MemoFirst, MostBound, Rightmost, SelectionRule, Tag};
use super::turns::{due, is_order_free};
use super::weakening::Abstracted;
use super::written::{
    ABSTRACTION, CONTROL, Role, SELECTION, Written, place_of, read_tag, show_clause,
};
use crate::machine::{Machine, Stop};
use crate::program::{Abstraction, Keep, strip_module};
use crate::syntax::Diagnostic;
use crate::tabling::restrict;
use crate::term::{Atom, Cell};

pub struct Rules {
    /// Whether any rule is written in Rust.
    has_hooks: bool,
    selection: Chosen<dyn SelectionRule>,
    control: Chosen<dyn ControlRule>,
    abstraction: Option<Written>,
}

enum Chosen<T: ?Sized> {
    Default,
    BuiltIn(Box<T>),
    Written(Written),
}

impl Rules {
    pub fn new(m: &mut Machine) -> Result<Rules, Stop> {
        let options = m.options.clone();
        let selection: Chosen<dyn SelectionRule> = match options.select.as_deref() {
            None | Some("leftmost") => Chosen::Default,
            Some("rightmost") => Chosen::BuiltIn(Box::new(Rightmost)),
            Some("most_bound") => Chosen::BuiltIn(Box::new(MostBound)),
            Some(name) => Chosen::Written(Written::find(m, SELECTION, name)?),
        };
        let control: Chosen<dyn ControlRule> = match options.control.as_deref() {
            None | Some("leftmost") => Chosen::Default,
            Some("memo_first") => Chosen::BuiltIn(Box::new(MemoFirst)),
            Some(name) => Chosen::Written(Written::find(m, CONTROL, name)?),
        };
        let abstraction = match &options.abstraction {
            Some(Abstraction::Rule(name)) => Some(Written::find(m, ABSTRACTION, name)?),
            _ => None,
        };
        Ok(Rules {
            has_hooks: m.parts.get().is_some_and(Hooks::any),
            selection,
            control,
            abstraction,
        })
    }

    /// The place of the selected literal, or `None` if all are delayed. Uses the heap.
    pub fn select(
        &mut self,
        m: &mut Machine,
        draft: &Draft,
        body: &[Facts],
    ) -> Result<Option<usize>, Stop> {
        if body.iter().any(|literal| literal.is_solvers) {
            // A constraint runs in its turn, so no rule is asked about it.
            let urgent = body.iter().position(|literal| literal.is_urgent);
            let (places, others) = without(body, |literal| literal.is_solvers);
            let chosen = if urgent.is_none() { self.select(m, draft, &others)? } else { None };
            return Ok(urgent.or(chosen.map(|place| places[place])));
        }
        let runnable: Vec<usize> =
            (0..body.len()).filter(|&place| !body[place].is_delayed).collect();
        let Some(&leftmost) = runnable.first() else { return Ok(None) };
        let mut chosen = self.ask_selection(m, draft.clause, body)?;
        if chosen.is_some_and(|place| body[place].is_delayed) {
            let others: Vec<Facts> = runnable.iter().map(|&place| body[place]).collect();
            chosen = self.ask_selection(m, draft.clause, &others)?.map(|place| runnable[place]);
        }
        // If the order cannot change an answer, woken literals run from the left, as in Johnson &
        // Dörre's Figure 3. Otherwise they run in Prolog's order.
        let constraint =
            || (body[leftmost].may_be_delayed && is_order_free(body)).then_some(leftmost);
        let default = || constraint().or_else(|| due(body));
        let is_allowed = |&place: &usize| Some(place) == default() || may_select(m, body, place);
        Ok(chosen.filter(is_allowed).or_else(default))
    }

    /// Whether a control rule decides what goes to a table.
    pub fn controls(&self, m: &Machine) -> bool {
        m.parts.get::<Hooks>().is_some_and(|it| it.control.is_some())
            || !matches!(self.control, Chosen::Default)
    }

    fn ask_selection(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        body: &[Facts],
    ) -> Result<Option<usize>, Stop> {
        if let Some(mut hook) =
            self.has_hooks.then(|| m.parts.get_mut::<Hooks>().selection.take()).flatten()
        {
            let place = hook.select(&views(m, body));
            m.parts.get_mut::<Hooks>().selection = Some(hook);
            return if place.is_none_or(|place| place < body.len()) {
                Ok(place)
            } else {
                Err(hook_fault(m, SELECTION, clause))
            };
        }
        match &mut self.selection {
            Chosen::Default => Ok(None),
            Chosen::BuiltIn(rule) => Ok(rule.select(&views(m, body))),
            Chosen::Written(rule) => {
                rule.ask(m, clause, body, |m, literals, answer| place_of(m, literals, answer, &[]))
            }
        }
    }

    /// The tag of a clause under lemma tables, with its literal selected. Uses the heap.
    pub fn tag(&mut self, m: &mut Machine, draft: &Draft, body: &[Facts]) -> Result<Tag, Stop> {
        let asked = if body.iter().all(|literal| literal.is_told() && !literal.is_urgent) {
            Some(Tag::Solution)
        } else if body.iter().any(|literal| literal.is_urgent) {
            None
        } else if body.iter().any(Facts::is_told) {
            let (places, others) = without(body, Facts::is_told);
            self.ask_control(m, draft.clause, &others)?.map(|tag| match tag {
                Tag::ProgramOn(place) => Tag::ProgramOn(places[place]),
                Tag::Table(chosen) => Tag::Table(chosen.iter().map(|&it| places[it]).collect()),
                tag => tag,
            })
        } else {
            self.ask_control(m, draft.clause, body)?
        };
        let asked = asked.filter(|tag| match *tag.selected() {
            [place] => Some(place) == due(body) || may_control(m, body[place]),
            _ => true,
        });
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
        if let Some(mut hook) =
            self.has_hooks.then(|| m.parts.get_mut::<Hooks>().control.take()).flatten()
        {
            let tag = hook.control(&views(m, body));
            m.parts.get_mut::<Hooks>().control = Some(hook);
            return if tag.as_ref().is_none_or(|tag| is_valid(tag, body)) {
                Ok(tag)
            } else {
                Err(hook_fault(m, CONTROL, clause))
            };
        }
        match &mut self.control {
            Chosen::Default => Ok(None),
            Chosen::BuiltIn(rule) => Ok(rule.control(&views(m, body))),
            Chosen::Written(rule) => rule.ask(m, clause, body, |m, literals, answer| {
                read_tag(m, literals, answer).filter(|tag| is_valid(tag, body))
            }),
        }
    }

    pub fn has_written_abstraction(&self) -> bool {
        self.abstraction.is_some()
    }

    /// The abstraction of some literals of `clause` under a `store`, as working terms on a fresh heap.
    pub fn abstraction(
        &mut self,
        m: &mut Machine,
        clause: Cell,
        goal: &[Facts],
        store: &[Facts],
    ) -> Result<Abstracted, Stop> {
        let key = match self
            .abstraction
            .filter(|_| m.parts.get::<Hooks>().is_none_or(|it| it.abstraction.is_none()))
        {
            Some(rule) => rule.ask(m, clause, &[goal, store].concat(), |m, _, answer| {
                Abstracted::read(m, goal, answer)
            })?,
            None => None,
        };
        m.reset_query();
        let mut variables = Vec::new();
        Ok(match key {
            Some(key) => key.load(m),
            None => Abstracted {
                goal: goal
                    .iter()
                    .map(|&part| self.abstract_literal(m, part, &mut variables))
                    .collect(),
                covered: (0..goal.len()).collect(),
                constraints: store.iter().map(|it| m.terms.load(it.term, &mut variables)).collect(),
                substitutes: Vec::new(),
            },
        })
    }

    /// A working copy of a literal, cut down as the Rust rule or else the directives say.
    fn abstract_literal(&self, m: &mut Machine, facts: Facts, variables: &mut Vec<Cell>) -> Cell {
        let literal = m.terms.load(facts.term, variables);
        let (Kind::Clauses(pred), Some((_, args))) = (facts.kind, m.callee(literal)) else {
            return literal;
        };
        let general =
            match self.has_hooks.then(|| m.parts.get_mut::<Hooks>().abstraction.take()).flatten() {
                Some(mut hook) => {
                    let keep = |arg| {
                        hook.depth(&Literal { machine: m, facts }, arg).map_or(Keep::ALL, Keep)
                    };
                    let keeps: Vec<Keep> = (0..args.len()).map(keep).collect();
                    m.parts.get_mut::<Hooks>().abstraction = Some(hook);
                    let cut = |(&arg, keep)| restrict(&mut m.terms, arg, keep);
                    Some(args.iter().zip(keeps).map(cut).collect())
                }
                None => m.declared_abstraction(pred, &args),
            };
        general.map_or(literal, |args| with_arguments(m, literal, &args))
    }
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

/// The literals of a body that are not `hidden`, after their places in it.
fn without(body: &[Facts], hidden: impl Fn(&Facts) -> bool) -> (Vec<usize>, Vec<Facts>) {
    body.iter().copied().enumerate().filter(|(_, literal)| !hidden(literal)).unzip()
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
    // A delayed built-in has no clauses, so a step on it would only delay it again.
    let makes_progress = |&place: &usize| !body[place].is_delayed || body[place].has_clauses();
    matches!(tag, Tag::Program | Tag::Solution) || are_distinct && places.iter().any(makes_progress)
}

fn hook_fault(m: &Machine, role: Role, clause: Cell) -> Stop {
    let fault = Diagnostic::error(format!(
        "the {} rule supplied from Rust chose literals that it may not",
        role.name
    ));
    Stop::Fault(fault.note(format!("asked about `{}`", show_clause(m, clause))))
}
