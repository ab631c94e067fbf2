//! The weights that training may change: where each is written, and which compete with it.
//!
//! A **parameter** is a weight that is written as a constant in a clause. While a grammar is trained,
//! its `earlog:weight(0.3)` is `earlog:weight('$parameter'(7, 0.3))`, which also leaves its number in
//! the forest. So two weights of equal value are told apart.

use ena::unify::{InPlaceUnificationTable, UnifyKey};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::builtins::{PARAMETER, factor};
use crate::formats::{Format, probability_spans};
use crate::machine::{Machine, Stop};
use crate::program::{ClauseId, Origin, PredId, is_control, positions};
use crate::syntax::{Diagnostic, Span, constant_arguments};
use crate::term::{Atom, Cell, Functor};

#[derive(Default)]
pub(super) struct Parameters {
    /// The source and the text of each.
    pub places: Vec<Origin>,
    pub values: Vec<f64>,
    /// The parameters that share out a probability of 1.
    pub groups: Vec<Vec<usize>>,
    /// Each clause that has some, with the number of each of its constant weights, if it is one.
    clauses: Vec<(ClauseId, Vec<Option<usize>>)>,
}

impl Parameters {
    /// The parameters in all the user's clauses. A weight that is not a parameter gets a warning.
    pub fn find(m: &mut Machine) -> Result<Parameters, Stop> {
        let mut parameters = Parameters::default();
        let (mut numbers, mut grammars, mut fixed) =
            (FxHashMap::default(), FxHashMap::default(), None);
        let is_users = |pred: &PredId| !m.program.is_library(m.program[*pred].module);
        let preds: Vec<PredId> = m.program.predicates().map(|it| it.0).filter(is_users).collect();
        for pred in preds {
            let mut by_head = IndexMap::<Cell, Vec<usize>>::new();
            for id in m.program[pred].clauses().to_vec() {
                m.spend(1)?;
                let (Some(origin), mut weights) = (m.program[id].origin, Vec::new()) else {
                    continue;
                };
                rewrite(m, id, |_, weight| {
                    weights.push(weight);
                    weight
                });
                if weights.is_empty() {
                    continue;
                }
                let count = weights.len();
                weights.retain(|weight| !weight.is_open());
                let spans = spans(m, origin, &mut grammars);
                if spans.len() != count {
                    fixed = fixed.or(Some(origin));
                }
                if spans.len() != weights.len() {
                    continue;
                }
                let (head, mut own) = (own_arguments(m, pred, id)?, Vec::new());
                for (span, weight) in spans.into_iter().zip(weights) {
                    // A clause that was expanded into several has its parameters in each.
                    let next = parameters.values.len();
                    let number =
                        span.map(|it| *numbers.entry((origin.source, it.start)).or_insert(next));
                    if let Some(span) = span.filter(|_| number == Some(next)) {
                        parameters.places.push(Origin { source: origin.source, span });
                        parameters.values.push(factor(m, weight)?.0);
                        by_head.entry(head).or_default().push(next);
                    }
                    own.push(number);
                }
                parameters.clauses.push((id, own));
            }
            let groups = parameters.groups_of(m, by_head)?;
            parameters.groups.extend(groups);
        }
        if let Some(origin) = fixed {
            let warning =
                Diagnostic::warning("a weight that is not written as a constant is not trained");
            (m.output.warn)(warning.at(m.program.place(origin)));
        }
        Ok(parameters)
    }

    /// A predicate's weights compete with each other. But if those of `np(sg)` add up to 1, and so
    /// do those of `np(pl)`, and no call could use both, then they are meant as two categories.
    fn groups_of(
        &self,
        m: &mut Machine,
        by_head: IndexMap<Cell, Vec<usize>>,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        const TOLERANCE: f64 = 0.01;
        let mut classes = InPlaceUnificationTable::<Head>::new();
        let heads: Vec<(Head, Cell)> =
            by_head.keys().map(|&it| (classes.new_key(()), it)).collect();
        for &(class, head) in heads.iter().filter(|(_, head)| head.is_open()) {
            m.spend(heads.len())?;
            for &(other_class, other) in &heads {
                let overlap = m.terms.tentatively(|terms| {
                    let [a, b] = [head, other].map(|it| terms.load(it, &mut Vec::new()));
                    terms.unify(a, b)
                });
                if overlap {
                    classes.union(class, other_class);
                }
            }
        }
        let mut groups = IndexMap::<u32, Vec<usize>>::new();
        for (&(class, _), members) in heads.iter().zip(by_head.into_values()) {
            groups.entry(classes.find(class).0).or_default().extend(members);
        }
        let groups: Vec<Vec<usize>> = groups.into_values().collect();
        let sum = |group: &Vec<usize>| group.iter().map(|&it| self.values[it]).sum::<f64>();
        let are_apart = groups.iter().all(|group| (sum(group) - 1.0).abs() < TOLERANCE)
            && groups.iter().any(|group| group.len() > 1);
        Ok(if are_apart || groups.is_empty() { groups } else { vec![groups.concat()] })
    }

    /// Puts the values in the clauses, with their numbers or without.
    pub fn install(&self, m: &mut Machine, with_numbers: bool) {
        let tag = Functor::new(m.terms.symbols.intern(PARAMETER), 2);
        for (id, numbers) in &self.clauses {
            let mut numbers = numbers.iter();
            let body = rewrite(m, *id, |m, weight| {
                let number = (!weight.is_open()).then(|| *numbers.next()?).flatten();
                let Some(number) = number else { return weight };
                let value = m.terms.tentatively(|terms| {
                    let value = terms.float(self.values[number]);
                    terms.store(value).expect("a number has no cycle")
                });
                if with_numbers {
                    m.terms.store.intern(tag, &[Cell::count(number), value])
                } else {
                    value
                }
            });
            m.program.replace_body(*id, body);
        }
        m.program.changed();
    }
}

/// Where the constant weights of a clause are written. An alternative of a `.pcfg` may have none.
/// `grammars` has the spans that are left of each statement of such a file, last first.
fn spans(
    m: &mut Machine,
    origin: Origin,
    grammars: &mut FxHashMap<usize, FxHashMap<usize, Vec<Option<Span>>>>,
) -> Vec<Option<Span>> {
    let source = m.program.source(origin.source).clone();
    if Format::of(&source.name) != Some(Format::Pcfg) {
        let name = m.terms.symbols.intern("weight");
        let spans = constant_arguments(&mut m.terms, &m.syntax, &source.text, origin.span, name);
        return spans.into_iter().map(Some).collect();
    }
    let statements = grammars.entry(origin.source).or_insert_with(|| {
        let mut statements = FxHashMap::<usize, Vec<_>>::default();
        for (statement, span) in probability_spans(&source.text).into_iter().rev() {
            statements.entry(statement).or_default().push(span);
        }
        statements
    });
    statements.get_mut(&origin.span.start).and_then(Vec::pop).into_iter().collect()
}

/// The stored list of the arguments of a clause's head, but for any positions.
fn own_arguments(m: &mut Machine, pred: PredId, id: ClauseId) -> Result<Cell, Stop> {
    let head = m.terms.load(m.program[id].head, &mut Vec::new());
    if !m.program[pred].has_grammar_rules {
        m.program.analyse(&mut m.terms, pred);
    }
    let args = m.terms.as_callable(head).map_or(&[][..], |(_, args)| args);
    let args = if m.program[pred].has_grammar_rules || m.program[pred].is_nonterminal() {
        positions::own(args)
    } else {
        args
    }
    .to_vec();
    let list = m.terms.list(&args);
    m.stored(list)
}

/// A clause's body, with `change` made to the argument of each `earlog:weight/1`, from left to right.
fn rewrite(
    m: &mut Machine,
    id: ClauseId,
    mut change: impl FnMut(&mut Machine, Cell) -> Cell,
) -> Cell {
    enum Task {
        Visit(Atom, Cell),
        Build(Functor),
    }
    let (mut todo, mut done) =
        (vec![Task::Visit(m.program[id].module, m.program[id].body)], Vec::new());
    while let Some(task) = todo.pop() {
        let (module, goal) = match task {
            Task::Visit(module, goal) => (module, goal),
            Task::Build(functor) => {
                let args = done.split_off(done.len() - functor.arity());
                done.push(m.terms.store.intern(functor, &args));
                continue;
            }
        };
        if let Some(weight) = m.program.weight_in(&mut m.terms, module, goal) {
            let weight = change(m, weight);
            done.push(m.terms.store.intern(m.terms.header(goal), &[weight]));
            continue;
        }
        match m.terms.as_compound(goal) {
            Some((functor, &[name, inner])) if functor.name() == Atom::COLON => {
                done.push(name);
                todo.extend([
                    Task::Build(functor),
                    Task::Visit(name.as_atom().unwrap_or(module), inner),
                ]);
            }
            Some((functor, args)) if is_control(functor) => {
                todo.push(Task::Build(functor));
                todo.extend(args.iter().rev().map(|&arg| Task::Visit(module, arg)));
            }
            _ => done.push(goal),
        }
    }
    done[0]
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Head(u32);

impl UnifyKey for Head {
    type Value = ();

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Head {
        Head(index)
    }

    fn tag() -> &'static str {
        "Head"
    }
}
