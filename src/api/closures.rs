//! Predicates that are written as Rust closures.
//!
//! Each gets a built-in with a reserved name, and one clause in `user` that calls it:
//! `shout(A, B) :- '$closure_0'(A, B)`. So to the analyses, the deducer and the libraries it is a
//! predicate of the program, and cannot be mistaken for one of the system's.

use std::fmt;

use indexmap::IndexMap;

use super::{Engine, Error, failure};
use crate::machine::builtin::{Builtin, Run};
use crate::machine::{Machine, Next, Stop};
use crate::program::{Nature, NewClause, PredId};
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell, Export, Functor, Import, Value, Var};

/// A predicate written in Rust, for [`Engine::define`].
///
/// Its closure gets the arguments of a call. A solution is a value for each argument, and is
/// unified with them. An `Err` is a term to throw, which `catch/3` can catch.
///
/// It counts as having effects, unless it is declared [`pure`](Predicate::pure).
pub struct Predicate {
    name: String,
    arity: usize,
    nature: Nature,
    closure: Closure,
}

type Closure = Box<dyn FnMut(&[Value]) -> Result<Rows, Value> + Send>;
/// The solutions of one call.
type Rows = Box<dyn Iterator<Item = Result<Vec<Value>, Value>> + Send>;

impl Predicate {
    /// A predicate with at most one solution. `None` is failure.
    pub fn deterministic(
        name: &str,
        arity: usize,
        mut closure: impl FnMut(&[Value]) -> Result<Option<Vec<Value>>, Value> + Send + 'static,
    ) -> Predicate {
        Predicate::nondeterministic(name, arity, move |args| Ok(closure(args)?.map(Ok)))
    }

    /// A predicate with any number of solutions. Each is drawn when backtracking asks for it, so
    /// they may be endless. The iterator is dropped when it is cut, or when its query ends.
    pub fn nondeterministic<Solutions>(
        name: &str,
        arity: usize,
        mut closure: impl FnMut(&[Value]) -> Result<Solutions, Value> + Send + 'static,
    ) -> Predicate
    where
        Solutions: IntoIterator<Item = Result<Vec<Value>, Value>, IntoIter: Send + 'static>,
    {
        let closure: Closure = Box::new(move |args| Ok(Box::new(closure(args)?.into_iter())));
        Predicate { name: name.to_owned(), arity, nature: Nature::Effect, closure }
    }

    /// Declares that its solutions depend on its arguments alone, and that it changes nothing.
    /// Its callers may then be tabled automatically, so it may be called more often or less often
    /// than in Prolog.
    #[must_use]
    pub fn pure(self) -> Predicate {
        Predicate { nature: Nature::Pure, ..self }
    }
}

impl fmt::Debug for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Predicate({}/{})", self.name, self.arity)
    }
}

/// The closures of one engine. Each one's place here is the number in the name of its built-in.
#[derive(Default)]
struct Closures(IndexMap<PredId, Closure>);

impl Engine {
    /// Adds a predicate that is written in Rust, or replaces one. It is an error if the program
    /// has its own definition, or if it is an ISO built-in. No file may then give it clauses.
    pub fn define(&mut self, predicate: Predicate) -> Result<(), Error> {
        let machine = &mut self.machine;
        machine.open_query();
        let result = install(machine, predicate).map_err(|stop| failure(machine, stop));
        machine.close_query();
        machine.reclaim();
        result
    }
}

fn install(m: &mut Machine, predicate: Predicate) -> Result<(), Stop> {
    /// Far more than any predicate needs, and few enough that its clause is small.
    const MOST_ARGUMENTS: usize = 1 << 10;
    let Predicate { name, arity, nature, closure } = predicate;
    if arity > MOST_ARGUMENTS {
        return Err(m.terms.formal("representation_error", &["max_arity"], &[]).into());
    }
    let functor = Functor::new(m.terms.symbols.intern(&name), arity);
    let closures = &mut m.parts.get_mut::<Closures>().0;
    let pred = match m.program.lookup(Atom::USER, functor) {
        Some(pred) if closures.contains_key(&pred) => pred,
        Some(pred) if m.program[pred].module == Atom::USER => {
            let culprit = m.terms.indicator(functor);
            return Err(m.terms.permission_error("redefine", "procedure", culprit).into());
        }
        _ => m.program.define(&mut m.terms, Atom::USER, functor)?,
    };
    let number = closures.insert_full(pred, closure).0;
    let name = format!("$closure_{number}");

    let args: Vec<Cell> = (0..arity).map(|_| m.terms.new_var()).collect();
    let (head, body) = (m.terms.callable(functor.name(), &args), m.terms.build(&name, &args));
    m.add_builtin(Builtin { name: name.into(), arity, nature, run: Run::Shared(call, number) });
    m.program.wipe(pred);
    m.program[pred].protected = true;
    let clause = NewClause { pred, module: Atom::USER, head, body };
    Ok(m.program.add_prepared(&mut m.terms, clause, None)?)
}

fn call(m: &mut Machine, number: usize, args: &[Cell]) -> Result<Next, Stop> {
    let mut export = Export::default();
    let given: Result<Vec<Value>, _> = args.iter().map(|&it| export.value(&m.terms, it)).collect();
    let given = given.map_err(|_| m.terms.cyclic_error())?;
    let (cells, variables): (Vec<Cell>, _) = export.into_variables().unzip();
    let (&pred, closure) =
        m.parts.get_mut::<Closures>().0.get_index_mut(number).expect("it was installed");
    let rows = closure(&given).unwrap_or_else(|ball| Box::new(std::iter::once(Err(ball))));
    Activation { pred, given, variables, rows }.next_solution(m, &[args, &cells].concat())
}

/// A call to a closure, which may have solutions left.
struct Activation {
    pred: PredId,
    /// The arguments, as the closure saw them.
    given: Vec<Value>,
    /// Their variables, which a solution may mention.
    variables: Vec<Var>,
    rows: Rows,
}

impl Activation {
    /// `cells` are the arguments, and then the cell of each variable. They are kept in the choice
    /// point and not here, since the collector may move them between two solutions.
    fn next_solution(mut self, m: &mut Machine, cells: &[Cell]) -> Result<Next, Stop> {
        let (args, variables) = cells.split_at(self.given.len());
        let mut import = Import::default();
        for (var, &cell) in self.variables.iter().zip(variables) {
            import.identify(var.clone(), cell);
        }
        let row = match self.rows.next() {
            None => return Ok(Next::Fail),
            Some(Err(ball)) => return Err(Stop::Throw(import.cell(&mut m.terms, &ball))),
            Some(Ok(row)) => row,
        };
        if row.len() != args.len() {
            let name = m.program[self.pred].indicator(&m.terms);
            let fault = format!("the closure for `{name}` gave a solution of length {}", row.len());
            return Err(Stop::Fault(
                Diagnostic::error(fault).help("give a value for each argument"),
            ));
        }
        // An argument that is handed back as it came need not be built again.
        let is_new: Vec<bool> = row.iter().zip(&self.given).map(|(new, old)| new != old).collect();
        if self.rows.size_hint().1 != Some(0) {
            m.push_redo(cells, Box::new(|m, cells| self.next_solution(m, cells)));
        }
        let unifies = (0..args.len()).filter(|&place| is_new[place]).all(|place| {
            let value = import.cell(&mut m.terms, &row[place]);
            m.terms.unify(args[place], value)
        });
        Ok(if unifies { Next::Proceed } else { Next::Fail })
    }
}
