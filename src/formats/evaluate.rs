//! Working out a value: beta reduction, the concatenation of tuples and the union of sets.
//!
//! Reduction is in normal order, by Krivine's machine carried on under binders. Arguments wait
//! in environments, so nothing is substituted and no variable can be captured.

use std::cmp::Ordering;

use crate::term::features::Formula;
use crate::term::{Atom, Cell, Functor, Terms};

/// A formula may have no normal form, so the search for one ends here.
pub const MOST_STEPS: usize = 1 << 22;

/// The value was not found in [`MOST_STEPS`].
pub struct Endless;

/// The working `term` with every part worked out, as far as its variables allow.
pub fn evaluate(terms: &mut Terms, term: Cell) -> Result<Cell, Endless> {
    evaluate_renaming(terms, term, |_, name| name)
}

/// As [`evaluate`]. `rename` is shown the name of each binder of the result, from left to right.
pub fn evaluate_renaming(
    terms: &mut Terms,
    term: Cell,
    mut rename: impl FnMut(&mut Terms, Cell) -> Cell,
) -> Result<Cell, Endless> {
    let lambda = terms.atom("\\");
    let todo = vec![Task::Reduce(Closure { term, environment: None }, 0)];
    let mut machine = Krivine { lambda, todo, values: Vec::new(), bindings: Vec::new(), steps: 0 };
    while let Some(task) = machine.todo.pop() {
        match task {
            Task::Reduce(closure, depth) => machine.reduce(terms, closure, depth, &mut rename)?,
            Task::Build(functor) => {
                let args = machine.values.split_off(machine.values.len() - functor.arity());
                machine.values.push(build(terms, functor, &args));
            }
        }
    }
    terms.work += machine.steps as u64;
    Ok(machine.values[0])
}

struct Krivine {
    lambda: Cell,
    todo: Vec<Task>,
    values: Vec<Cell>,
    /// The links of all environments, each with the place of the next one out.
    bindings: Vec<(Binding, Environment)>,
    steps: usize,
}

type Environment = Option<u32>;

#[derive(Clone, Copy)]
struct Closure {
    term: Cell,
    environment: Environment,
}

#[derive(Clone, Copy)]
enum Binding {
    Argument(Closure),
    /// A binder that stays in the result, with the number of those over it.
    Kept(usize),
}

enum Task {
    /// With the number of binders over it in the result.
    Reduce(Closure, usize),
    /// Makes a node of the last values.
    Build(Functor),
}

impl Krivine {
    /// Finds the head of a closure's normal form, and leaves tasks for the rest.
    fn reduce(
        &mut self,
        terms: &mut Terms,
        mut closure: Closure,
        depth: usize,
        rename: impl FnOnce(&mut Terms, Cell) -> Cell,
    ) -> Result<(), Endless> {
        let mut arguments = Vec::new();
        loop {
            self.take_steps(1)?;
            let Closure { term, environment } = closure;
            closure = match terms.as_formula(term) {
                Some(Formula::Application(function, argument)) => {
                    arguments.push(Closure { term: argument, environment });
                    Closure { term: function, environment }
                }
                Some(Formula::Binder { kind, scope, .. }) if terms.deref(kind) == self.lambda => {
                    let Some(argument) = arguments.pop() else { break };
                    self.under(Binding::Argument(argument), scope, environment)
                }
                Some(Formula::Bound(index)) => match self.look_up(index, environment)? {
                    Some(Binding::Argument(argument)) => argument,
                    Some(Binding::Kept(level)) => {
                        closure.term =
                            terms.compound(Atom::BOUND, &[Cell::count(depth - 1 - level)]);
                        break;
                    }
                    None => break,
                },
                _ => break,
            };
        }
        for argument in arguments {
            let application = Functor::new(Atom::APPLICATION, 2);
            self.todo.extend([Task::Build(application), Task::Reduce(argument, depth)]);
        }
        let Closure { term, environment } = closure;
        match (terms.as_formula(term), terms.as_compound(term)) {
            (Some(Formula::Binder { kind, name, scope }), Some((functor, _))) => {
                self.values.extend([kind, rename(terms, name)]);
                let scope = self.under(Binding::Kept(depth), scope, environment);
                self.todo.extend([Task::Build(functor), Task::Reduce(scope, depth + 1)]);
            }
            (Some(Formula::Constant(_) | Formula::Free { .. } | Formula::Bound(_)), _)
            | (_, None) => self.values.push(term),
            (_, Some((functor, args))) => {
                self.take_steps(args.len())?;
                self.todo.push(Task::Build(functor));
                let reduce = |&term| Task::Reduce(Closure { term, environment }, depth);
                self.todo.extend(args.iter().rev().map(reduce));
            }
        }
        Ok(())
    }

    fn under(&mut self, binding: Binding, scope: Cell, outer: Environment) -> Closure {
        self.bindings.push((binding, outer));
        Closure { term: scope, environment: Some(self.bindings.len() as u32 - 1) }
    }

    fn look_up(
        &mut self,
        index: usize,
        environment: Environment,
    ) -> Result<Option<Binding>, Endless> {
        self.take_steps(index)?;
        let link = |place: Environment| place.map(|place| self.bindings[place as usize]);
        let mut links = std::iter::successors(link(environment), |&(_, outer)| link(outer));
        Ok(links.nth(index).map(|(binding, _)| binding))
    }

    fn take_steps(&mut self, steps: usize) -> Result<(), Endless> {
        self.steps += steps;
        if self.steps > MOST_STEPS { Err(Endless) } else { Ok(()) }
    }
}

/// A node with arguments that have been worked out.
fn build(terms: &mut Terms, functor: Functor, args: &[Cell]) -> Cell {
    let (mut name, whole, list) = match (functor.name(), args) {
        (Atom::CONCATENATION, &[list]) => (Atom::CONCATENATION, Atom::TUPLE, list),
        (name @ (Atom::UNION | Atom::SET), &[list]) => (name, Atom::SET, list),
        _ => return terms.heap.new_node(functor, args),
    };
    let mut items = terms.list_items(list).0;
    if name != whole {
        items = spliced(terms, items, name);
        // A variable may yet stand for any number of items.
        if !items.iter().any(|&item| terms.is_var(item)) {
            (name, items) = (whole, spliced(terms, items, whole));
        }
    }
    if whole == Atom::SET {
        let order = |a: &Cell, b: &Cell| terms.compare(*a, *b).unwrap_or(Ordering::Less);
        items.sort_by(order);
        items.dedup_by(|a, b| order(a, b).is_eq());
    }
    if let (true, &[variable]) = (name != whole, &items[..]) {
        return variable;
    }
    let list = terms.list(&items);
    terms.compound(name, &[list])
}

/// `items`, with the contents of each `name(List)` in its place.
fn spliced(terms: &Terms, items: Vec<Cell>, name: Atom) -> Vec<Cell> {
    let contents =
        |item| terms.args_of(item, name).map_or(vec![item], |[list]| terms.list_items(list).0);
    items.into_iter().flat_map(contents).collect()
}
