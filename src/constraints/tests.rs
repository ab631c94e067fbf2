//! A second solver, of finite sets of atoms, shares variables with the delays.

use super::*;
use crate::syntax::{Syntax, WriteOptions, read_goal, write_term};
use crate::term::{Atom, Formal, Functor, Terms};

/// Its constraint `X / [a, b]` says that `X` is `a` or `b`, and serves as its own attribute.
struct Sets;

const BOTH: Store = Store::of(&[&Delays, &Sets]);

impl Sets {
    /// The newest constraint on an unbound variable, which implies the older ones.
    fn on(&self, terms: &Terms, variable: Cell) -> Option<Cell> {
        let attributes = terms.list_items(terms.heap.attributes(variable)).0;
        attributes.into_iter().find(|&it| terms.header(it) == self.attribute())
    }

    fn members(&self, terms: &Terms, constraint: Cell) -> Vec<Cell> {
        terms.list_items(terms.arg(constraint, 1)).0
    }
}

impl Solver for Sets {
    fn attribute(&self) -> Functor {
        Functor::new(Atom::SLASH, 2)
    }

    fn root(&self) -> usize {
        ROOTS.len()
    }

    fn form(&self, name: &str, arity: usize) -> Option<Form> {
        (name == "/" && arity == 2).then_some(Form::Relation)
    }

    fn tell(&self, terms: &mut Terms, goal: Cell, on: Cell) -> Result<bool, Formal> {
        let (subject, mut members) = (terms.deref(on), self.members(terms, goal));
        if !subject.is_ref() {
            return Ok(members.contains(&subject));
        }
        if let Some(known) = self.on(terms, subject) {
            members.retain(|it| self.members(terms, known).contains(it));
        }
        if members.len() < 2 {
            return Ok(members.first().is_some_and(|&only| terms.unify(subject, only)));
        }
        let members = terms.list(&members);
        let attribute = terms.compound(Atom::SLASH, &[subject, members]);
        terms.heap.add_attribute(subject, attribute);
        let subjects = terms.list_with_tail(&[subject], terms.heap[self.root()]);
        terms.heap.assign(self.root(), subjects);
        Ok(true)
    }

    fn bound(
        &self,
        terms: &mut Terms,
        attribute: Cell,
        value: Cell,
        _: &mut Vec<Cell>,
    ) -> Result<bool, Formal> {
        self.tell(terms, attribute, value)
    }

    fn project(&self, terms: &mut Terms, onto: Option<Cell>, goals: &mut Vec<Cell>) {
        let variables = terms.variables(onto.unwrap_or(terms.heap[self.root()]));
        goals.extend(variables.into_iter().filter_map(|variable| self.on(terms, variable)));
    }

    fn entails(&self, terms: &mut Terms, goal: Cell) -> bool {
        let Some([subject, _]) = terms.args_of(goal, Atom::SLASH) else { return false };
        self.on(terms, terms.deref(subject)).is_some_and(|known| {
            self.members(terms, known).iter().all(|it| self.members(terms, goal).contains(it))
        })
    }
}

/// Runs a list of steps, and returns what they report. `X = Y` unifies, `X / Set` is told to the
/// sets and `X - Goal` to the delays, `[Term]` projects on a term, and `{Goal}` asks.
fn run(steps: &str) -> Vec<String> {
    let mut terms = Terms::default();
    terms.heap.reset(&[&ROOTS[..], &[Cell::NIL]].concat());
    assert!(BOTH.is_empty(&terms));
    let syntax = Syntax::new(&mut terms.symbols);
    let steps = read_goal(steps, &mut terms, &syntax).unwrap().term;
    let show = |terms: &Terms, goal| {
        let text = write_term(terms, &syntax.ops, goal, &WriteOptions::writeq()).ok().unwrap();
        text.replace(|c: char| c.is_ascii_digit() || c.is_uppercase(), "")
    };
    let mut report = Vec::new();
    for step in terms.list_items(steps).0 {
        let (name, first) = (terms.as_compound(step).unwrap().0.name(), terms.arg(step, 0));
        let (mut holds, mut goals) = (true, Vec::new());
        match name {
            Atom::EQUALS => holds = terms.unify(first, terms.arg(step, 1)),
            Atom::SLASH => holds = Sets.tell(&mut terms, step, first).unwrap(),
            Atom::MINUS => {
                let goal = terms.arg(step, 1);
                holds = Delays.tell(&mut terms, goal, first).unwrap();
            }
            Atom::CONS => goals = BOTH.residue_of(&mut terms, first),
            _ => report.push(BOTH.entails(&mut terms, first).to_string()),
        }
        if !(holds && BOTH.propagate(&mut terms, &mut goals).unwrap()) {
            report.push("inconsistent".into());
            break;
        }
        report.extend(goals.into_iter().map(|goal| show(&terms, goal)));
    }
    report
}

#[test]
fn each_solver_hears_of_a_shared_variable() {
    assert_eq!(run("[X/[a,b], X-p(X), X=a]"), ["p(a)"]);
    assert_eq!(run("[X-p(X), X/[a,b], X=c]"), ["inconsistent"]);
}

#[test]
fn a_binding_that_one_solver_makes_wakes_the_other() {
    assert_eq!(run("[X-p(X), X/[a,b], X/[b,c]]"), ["p(b)"]);
    assert_eq!(run("[X-p(X), X/[a,b], Y/[b,c], X=Y]"), ["p(b)"]);
}

#[test]
fn a_projection_follows_variables_from_solver_to_solver() {
    assert_eq!(run("[X-p(X,Y), Y/[a,b], Z/[c,d], Z-q(Z), [X]]"), ["p(_,_)", "_/[a,b]"]);
}

#[test]
fn the_store_entails_what_any_solver_does() {
    let asked = "[X/[a,b], X-p(X), {X/[a,b,c]}, {X/[a]}, {p(X)}, {p(_)}, {dif(a,b)}, {dif(_,b)}]";
    assert_eq!(run(asked), ["true", "false", "true", "false", "true", "false"]);
}
