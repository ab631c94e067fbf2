//! Setting an engine up, and asking it queries.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use earlog::{Error, Limits, OpenQuery, Options, Shortcut, Solution, Value};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::callbacks::Callback;
use crate::link::locked;
use crate::session::Session;
use crate::values::{all_to_python, from_python, to_python};
use crate::views::{Failure, Stats, View, WrittenAnswer};

#[pyclass(frozen, module = "earlog._native")]
pub struct Engine(pub Arc<Session>);

/// The search of one query, unless that has ended or is running.
#[pyclass(frozen, module = "earlog._native")]
pub struct Query(Arc<Session>, Mutex<Option<OpenQuery>>);

/// The options that `Engine` takes as keywords, but for functions.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Choices {
    strategy: Option<String>,
    tabling: Option<String>,
    select: Option<String>,
    control: Option<String>,
    #[pyo3(item("abstract"))]
    abstraction: Option<String>,
    agenda: Option<String>,
    blocking: Option<String>,
    occurs_check: Option<bool>,
    combinators: Option<String>,
    normal_form: Option<bool>,
    no_shortcuts: Option<bool>,
    no_shortcut: Option<Vec<String>>,
    dialect: Option<String>,
}

/// The bindings of an answer, its constraints, and whether it is undefined.
type Found<'py> = (Bound<'py, PyDict>, Bound<'py, PyTuple>, bool);

fn choice<T: FromStr<Err: ToString>>(name: &str, text: Option<&String>) -> PyResult<Option<T>> {
    let read = |text: &String| {
        text.parse().map_err(|why: T::Err| {
            PyValueError::new_err(format!("`{name}` cannot be `{text}`: {}", why.to_string()))
        })
    };
    text.map(read).transpose()
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python, choices: Choices) -> PyResult<Engine> {
        let mut options = Options::default();
        options.strategy = choice("strategy", choices.strategy.as_ref())?;
        options.tabling = choice("tabling", choices.tabling.as_ref())?;
        options.abstraction = choice("abstract", choices.abstraction.as_ref())?;
        options.agenda = choice("agenda", choices.agenda.as_ref())?;
        options.blocking = choice("blocking", choices.blocking.as_ref())?;
        options.combinators = choice("combinators", choices.combinators.as_ref())?;
        (options.select, options.control) = (choices.select, choices.control);
        (options.occurs_check, options.normal_form) = (choices.occurs_check, choices.normal_form);
        let dialect = choice("dialect", choices.dialect.as_ref())?;
        let names = choices.no_shortcut.iter().flatten();
        let unwanted = names.filter_map(|name| choice("no_shortcut", Some(name)).transpose());
        let unwanted: Vec<Shortcut> = unwanted.collect::<PyResult<_>>()?;
        let engine = Engine(Arc::new(Session::new()));
        engine.change(py, |engine| {
            engine.set_dialect(dialect.unwrap_or_default());
            engine.set_options(options);
            engine.set_shortcuts(choices.no_shortcuts != Some(true));
            unwanted.into_iter().for_each(|shortcut| engine.set_shortcut(shortcut, false));
        })?;
        Ok(engine)
    }

    fn is_lost(&self) -> bool {
        self.0.is_lost()
    }

    /// Panics as a fault in the engine would, so that recovery can be tested.
    fn panic(&self, py: Python) -> PyResult<()> {
        self.change(py, |_| panic!("a panic was asked for"))
    }

    /// Memory is that of the whole process. By default it may take half of what it does not hold.
    fn set_limits(
        &self,
        py: Python,
        timeout: Option<f64>,
        max_steps: Option<u64>,
        max_memory: Option<u64>,
    ) -> PyResult<()> {
        let mut limits = Limits::default();
        let timeout = timeout.map(Duration::try_from_secs_f64).transpose();
        limits.timeout =
            timeout.map_err(|_| PyValueError::new_err("`timeout` is a number of seconds"))?;
        let held = earlog::default_host().memory_in_use().unwrap_or(0);
        let default = crate::cli::memory::total_memory().map(|total| total.midpoint(held));
        (limits.max_steps, limits.max_memory) = (max_steps, max_memory.or(default));
        limits.interrupt = self.0.link.interrupt.clone();
        self.change(py, |engine| engine.set_limits(limits))
    }

    fn set_rule(&self, py: Python, kind: &str, function: Py<PyAny>) -> PyResult<()> {
        let rule = Callback { function, link: self.0.link.clone() };
        self.change(py, |engine| match kind {
            "select" => engine.set_selection_rule(rule),
            "control" => engine.set_control_rule(rule),
            _ => engine.set_abstraction_rule(rule),
        })
    }

    fn set_sandbox(&self, py: Python, readable: Vec<PathBuf>) -> PyResult<()> {
        self.change(py, |engine| engine.set_sandbox(readable))
    }

    fn set_checking(&self, py: Python) -> PyResult<()> {
        self.change(py, |engine| engine.set_checking(true))
    }

    fn load_system(&self, py: Python, name: &str) -> PyResult<()> {
        self.0.run(py, |state| state.engine().load_system(name))
    }

    fn consult(&self, py: Python, paths: Vec<PathBuf>) -> PyResult<()> {
        let load = |path| self.0.run(py, |state| state.engine().load_file(path));
        earlog::Engine::loading_order(paths).into_iter().try_for_each(load)
    }

    fn load(&self, py: Python, name: &str, text: &str) -> PyResult<()> {
        self.0.run(py, |state| state.engine().load_text(name, text))
    }

    fn define(
        &self,
        py: Python,
        name: &str,
        arity: usize,
        function: Py<PyAny>,
        is_pure: bool,
    ) -> PyResult<()> {
        let predicate = Callback { function, link: self.0.link.clone() }.predicate(name, arity);
        let predicate = if is_pure { predicate.pure() } else { predicate };
        self.0.run(py, |state| state.engine().define(predicate))
    }

    fn open(&self, goal: &Bound<PyAny>, inputs: Option<&Bound<PyDict>>) -> PyResult<Query> {
        let (py, goal) = (goal.py(), Goal::new(goal, inputs)?);
        let query = self.0.run(py, |state| goal.open(state.engine()))?;
        Ok(Query(self.0.clone(), Mutex::new(Some(query))))
    }

    fn once<'py>(
        &self,
        goal: &Bound<'py, PyAny>,
        inputs: Option<&Bound<PyDict>>,
    ) -> PyResult<Option<Found<'py>>> {
        let (py, goal) = (goal.py(), Goal::new(goal, inputs)?);
        let solution = self.0.run(py, |state| {
            let mut query = goal.open(state.engine())?;
            state.engine().next_solution(&mut query)
        })?;
        solution.map(|solution| found(py, &solution)).transpose()
    }

    fn written(&self, py: Python, goal: &str, most: Option<usize>) -> PyResult<Vec<WrittenAnswer>> {
        self.0.run(py, |state| {
            let answers = state.engine().query(goal)?.take(most.unwrap_or(usize::MAX));
            answers.map(|answer| Ok(WrittenAnswer::of(&answer?))).collect()
        })
    }

    fn view(&self, py: Python, goal: &str, kind: &str, most: Option<usize>) -> PyResult<View> {
        self.0.run(py, |state| View::of(state.engine().trace(goal)?, kind, most))
    }

    fn why_not(&self, py: Python, goal: &str) -> PyResult<Option<Failure>> {
        self.0.run(py, |state| state.engine().why_not(goal).map(Failure::of))
    }

    fn check(&self, py: Python) -> PyResult<Report> {
        let report = self.0.run(py, |state| Ok(state.engine().check()))?;
        Ok(Report {
            warnings: report.warnings.iter().map(ToString::to_string).collect(),
            tabled: report.tabled.into_iter().map(|it| (it.predicate, it.reason)).collect(),
            offline_parsable: report.parsability.map(|it| it.cycle.is_empty()),
        })
    }

    fn stats(&self, py: Python) -> PyResult<Stats> {
        self.0.run(py, |state| Ok(Stats::of(state.engine().stats())))
    }
}

#[derive(IntoPyObject)]
struct Report {
    warnings: Vec<String>,
    tabled: Vec<(String, &'static str)>,
    offline_parsable: Option<bool>,
}

impl Engine {
    fn change(&self, py: Python, job: impl FnOnce(&mut earlog::Engine) + Send) -> PyResult<()> {
        self.0.run(py, |state| {
            job(state.engine());
            Ok(())
        })
    }
}

enum Goal {
    Text(String, Vec<(String, Value)>),
    Term(Value),
}

impl Goal {
    fn new(goal: &Bound<PyAny>, inputs: Option<&Bound<PyDict>>) -> PyResult<Goal> {
        let inputs = inputs.into_iter().flatten();
        let inputs = inputs.map(|(name, value)| Ok((name.extract()?, from_python(&value)?)));
        let inputs: Vec<_> = inputs.collect::<PyResult<_>>()?;
        match goal.cast::<PyString>() {
            Ok(text) => Ok(Goal::Text(text.to_str()?.into(), inputs)),
            Err(_) if inputs.is_empty() => from_python(goal).map(Goal::Term),
            Err(_) => Err(PyTypeError::new_err("only a goal that is text takes inputs")),
        }
    }

    fn open(self, engine: &mut earlog::Engine) -> Result<OpenQuery, Error> {
        match self {
            Goal::Term(goal) => engine.open_value(&goal),
            Goal::Text(goal, inputs) => {
                let inputs = inputs.iter().map(|(name, value)| (name.as_str(), value.clone()));
                engine.open(&goal, &Vec::from_iter(inputs))
            }
        }
    }
}

fn found<'py>(py: Python<'py>, solution: &Solution) -> PyResult<Found<'py>> {
    let bindings = PyDict::new(py);
    for (name, value) in solution.bindings() {
        bindings.set_item(name, to_python(py, value)?)?;
    }
    Ok((bindings, all_to_python(py, solution.constraints())?, solution.is_undefined()))
}

#[pymethods]
impl Query {
    fn next<'py>(&self, py: Python<'py>) -> PyResult<Option<Found<'py>>> {
        // The search is touched only in the engine's turn, so threads may share a query.
        let mut has_run = false;
        let solution = self.0.run(py, |state| {
            let Some(mut query) = locked(&self.1).take() else { return Ok(None) };
            has_run = true;
            let solution = state.engine().next_solution(&mut query);
            *locked(&self.1) = query.is_open().then_some(query);
            solution
        });
        if has_run && solution.is_err() {
            self.close();
        }
        solution?.map(|solution| found(py, &solution)).transpose()
    }

    fn close(&self) {
        let query = locked(&self.1).take();
        drop(query);
    }
}
