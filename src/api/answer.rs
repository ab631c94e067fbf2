//! Queries that borrow their engine, and answers as text.

use std::fmt;

use rustc_hash::FxHashMap;

use super::enquiry::{Enquiry, is_shown, read_text};
use super::{Engine, Error, failure};
use crate::builtins::text_within_limits;
use crate::constraints::shown;
use crate::constraints::typed::{matrices, present};
use crate::deducer::Found;
use crate::load::Loader;
use crate::machine::{Machine, Purpose, Stop};
use crate::syntax::{WriteOptions, unsaid_variables, variable_name};
use crate::term::Cell;
use crate::tree::avm::Avm;

/// One answer to a query. It prints as `earlog run` shows it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Answer {
    bindings: Vec<(String, Text)>,
    constraints: Vec<Text>,
    undefined: bool,
    matrices: Vec<(String, Avm)>,
}

/// A term's text, and whether it needs brackets inside an answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Text {
    text: String,
    bracketed: bool,
}

impl Answer {
    /// Each variable of the query that was bound, with the `writeq` text of its value.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), value.text.as_str()))
    }

    /// The literals that are still delayed. The answer holds if they do.
    pub fn constraints(&self) -> impl Iterator<Item = &str> {
        self.constraints.iter().map(|value| value.text.as_str())
    }

    /// Each variable whose value has a typed feature structure in it, with that value as a matrix.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.load_text("t.tdl", "num := *top*. sg := num. pl := num. np := *top* & [ NUM num ].")?;
    /// let answer = engine.query("X = top{num=sg}")?.next().unwrap()?;
    /// let (_, avm) = answer.matrices().next().unwrap();
    /// assert_eq!(avm.to_string(), "[ np\n  NUM sg ]");
    /// assert_eq!(avm.at("NUM")?.type_name(), "sg");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn matrices(&self) -> impl Iterator<Item = (&str, &Avm)> {
        self.matrices.iter().map(|(name, avm)| (name.as_str(), avm))
    }

    /// Whether the well-founded semantics leaves it neither true nor false.
    pub fn is_undefined(&self) -> bool {
        self.undefined
    }

    /// Puts an answer into words. `names` are those of its values.
    pub(crate) fn read(
        machine: &mut Machine,
        names: &[String],
        found: Found,
    ) -> Result<Answer, Stop> {
        let Found { values, residue, undefined, .. } = found;
        let residue = machine.restated(residue, Purpose::Show)?;
        let values: Vec<Cell> = machine
            .terms
            .list_items(values)
            .0
            .into_iter()
            .map(|value| machine.terms.deref(value))
            .collect();
        let presented = present(&mut machine.terms, values, residue);
        let (values, residue) = (presented.values.clone(), presented.residue.clone());
        let descriptions = &presented.descriptions;
        let plain: Vec<Cell> = residue.iter().map(|&goal| shown(&machine.terms, goal)).collect();
        // Of variables that have become one, the last gives it its name: `X = Y`.
        let mut labels: FxHashMap<Cell, String> = values
            .iter()
            .copied()
            .zip(names.iter().cloned())
            .filter(|(value, _)| value.is_var())
            .collect();
        let named = labels.len();
        let described = values.iter().map(|value| *descriptions.get(value).unwrap_or(value));
        let shown: Vec<Cell> = described.chain(residue.iter().copied()).collect();
        let unsaid = unsaid_variables(&machine.terms, &shown);
        for term in shown {
            machine.terms.for_each_variable(term, |var| {
                let number = labels.len() - named;
                if !unsaid.contains(&var) {
                    labels.entry(var).or_insert_with(|| format!("_{}", variable_name(number)));
                }
            });
        }
        let matrices = matrices(&mut machine.terms, &machine.syntax, &presented, &labels);
        // Where `X = Y`, the structure is shown for `Y`.
        let is_shown = |&(place, _): &(usize, Avm)| {
            labels.get(&values[place]).is_none_or(|it| *it == names[place])
        };
        let matrices =
            matrices.into_iter().filter(is_shown).map(|(place, it)| (names[place].clone(), it));
        let matrices = matrices.collect();
        let mut value = |term: Cell| -> Result<Text, Stop> {
            let options = WriteOptions {
                names: Some(&labels),
                unsaid: Some(&unsaid),
                ..WriteOptions::writeq()
            };
            let text = machine.with_call(|call| {
                text_within_limits(
                    call,
                    term,
                    &WriteOptions { priority: Some(699), ..options.clone() },
                )
            })?;
            let plain = text
                .starts_with('(')
                .then(|| machine.with_call(|call| text_within_limits(call, term, &options)))
                .transpose()?;
            Ok(Text {
                bracketed: plain.as_ref().is_some_and(|plain| *plain != text),
                text: plain.unwrap_or(text),
            })
        };
        let bound = names.iter().zip(values).filter_map(|(name, value)| {
            let is_own_name = labels.get(&value) == Some(name);
            Some((name, if is_own_name { *descriptions.get(&value)? } else { value }))
        });
        let bindings = bound
            .map(|(name, term)| Ok((name.clone(), value(term)?)))
            .collect::<Result<_, Stop>>()?;
        // `X in 1..9` cannot be taken for a binding, so it needs no brackets.
        let constraints = residue.into_iter().zip(plain).map(|(goal, plain)| {
            value(plain).map(|text| Text { bracketed: text.bracketed && plain == goal, ..text })
        });
        let constraints = constraints.collect::<Result<_, _>>()?;
        Ok(Answer { bindings, constraints, undefined, matrices })
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.bracketed { write!(f, "({})", self.text) } else { f.write_str(&self.text) }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let bindings = self.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
        let undefined = self.undefined.then(|| "undefined".to_owned());
        let parts: Vec<String> =
            bindings.chain(self.constraints.iter().map(Text::to_string)).chain(undefined).collect();
        if parts.is_empty() { f.write_str("true") } else { f.write_str(&parts.join(", ")) }
    }
}

/// A goal on the heap, with the variables that its answers show.
pub(super) struct Goal {
    pub term: Cell,
    pub names: Vec<String>,
    /// The list of those variables.
    pub values: Cell,
}

impl Goal {
    pub fn read(machine: &mut Machine, what: &str, text: &str) -> Result<Goal, Error> {
        let (term, named) = read_text(machine, what, text)?;
        let (names, cells): (Vec<String>, Vec<Cell>) =
            named.into_iter().filter(|(name, _)| is_shown(name)).unzip();
        Ok(Goal { term, names, values: machine.terms.list(&cells) })
    }
}

/// The answers to a query, each found when it is asked for. An error ends them.
pub struct Answers<'a> {
    machine: &'a mut Machine,
    names: Vec<String>,
    enquiry: Enquiry,
    _span: tracing::span::EnteredSpan,
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Result<Answer, Error>> {
        let read = |machine: &mut Machine, found| Answer::read(machine, &self.names, found);
        self.enquiry
            .next(self.machine, read)
            .map_err(|stop| failure(self.machine, stop))
            .transpose()
    }

    /// The upper bound is 0 once nothing is left to try.
    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, self.enquiry.is_spent(self.machine).then_some(0))
    }
}

impl Answers<'_> {
    /// Gives the search for further answers all of its time and steps again.
    pub fn renew_limits(&mut self) {
        self.machine.start_clock();
    }
}

impl Drop for Answers<'_> {
    fn drop(&mut self) {
        self.enquiry = Enquiry::ENDED;
        self.machine.close_query();
        self.machine.reclaim();
    }
}

/// A `?- Goal.` in a loaded file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The goal as it is written.
    pub text: String,
    /// The goal for [`Engine::query`], which lacks the module, operators and flags of the file.
    pub goal: String,
}

impl Engine {
    /// Starts a query. Its tables last as long as its answers are being read.
    pub fn query(&mut self, goal: &str) -> Result<Answers<'_>, Error> {
        let span = tracing::info_span!("query", goal).entered();
        let machine = &mut self.machine;
        machine.program.read_as_written();
        machine.set_counting(false);
        machine.start_clock();
        machine.open_query();
        let mut answers =
            Answers { machine, names: Vec::new(), enquiry: Enquiry::ENDED, _span: span };
        let Goal { term, names, values } = Goal::read(answers.machine, "query", goal)?;
        (answers.names, answers.enquiry) = (names, Enquiry::new(term, values));
        Ok(answers)
    }

    /// The queries in the files loaded so far, in order.
    pub fn queries(&self) -> Vec<Query> {
        let goal = |(place, goal): &(crate::syntax::Place, String)| {
            let text = place.source.text[place.span.start..place.span.end].trim();
            let text = text.strip_prefix("?-").unwrap_or(text);
            Query {
                text: text.strip_suffix('.').unwrap_or(text).trim().to_owned(),
                goal: goal.clone(),
            }
        };
        Loader::of(&self.machine).queries.iter().map(goal).collect()
    }
}
