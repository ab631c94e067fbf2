//! Parsing by a deduction system.

use super::answer::Goal;
use super::start::start_symbol;
use super::{Engine, Error, failure};
use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::syntax::{Diagnostic, Source, variable_name};
use crate::systems::{self, DEDUCE, Notation, SYSTEMS, System};
use crate::term::Cell;

/// What an answer calls the value of a goal item, if that is not the start symbol.
const VALUE: &str = "Value";
/// What stands for the start symbol if there are several.
const ANY_START: &str = "<start>";

impl Engine {
    /// The names of the deduction systems that are built in.
    pub fn systems() -> impl Iterator<Item = &'static str> {
        SYSTEMS.iter().map(|&(name, _)| name)
    }

    /// Has every [`Parser`](super::Parser) use a deduction system: one that is built in, or else
    /// the one in the file called `name`. Load it before the grammar, which may need its operators.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.load_system("cyk")?;
    /// engine.load_text("sums.pl", "e ---> [e, +, e].  e ---> [n].")?;
    /// assert_eq!(engine.parser(None)?.parse("n + n + n + n")?.count.to_string(), "5");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn load_system(&mut self, name: &str) -> Result<(), Error> {
        let machine = &mut self.machine;
        if let Some(system) = System::of(machine) {
            let fault = format!("the engine already has the system `{}`", system.name);
            return Err(Diagnostic::error(fault).into());
        }
        let built_in = SYSTEMS.iter().find(|&&(known, _)| known == name);
        let files = machine.parts.get_mut::<crate::host::Files>();
        let source = match built_in {
            Some(&(_, text)) => Source::new(format!("programs/systems/{name}.pl"), text),
            None if !files.exists(name) => return Err(unknown_system(name).into()),
            None => Source::decode(
                name,
                files
                    .read(name)
                    .map_err(|error| Diagnostic::error(format!("cannot read `{name}`: {error}")))?,
            )?,
        };
        machine.start_clock();
        let loaded = systems::load(machine, name, &source, built_in.is_some());
        let loaded = loaded.map_err(|stop| failure(machine, stop));
        let errors = std::mem::take(&mut Loader::of_mut(machine).errors);
        machine.program.holds_young_terms = true;
        machine.reclaim();
        if errors.is_empty() { loaded } else { Err(Error::Invalid(errors)) }
    }
}

fn unknown_system(name: &str) -> Diagnostic {
    let names: Vec<&str> = Engine::systems().collect();
    let lines: Vec<String> = names.chunks(4).map(|some| some.join(", ")).collect();
    Diagnostic::error(format!("there is no system and no file called `{name}`"))
        .help(format!("the systems are {}", lines.join(",\n")))
}

/// Gives the system its grammar. The result is the start symbol, and its last value is for an
/// answer that is not an instance of that.
pub(super) fn prepare(
    machine: &mut Machine,
    given: Option<&str>,
    is_plain_name: bool,
) -> Result<Goal, Error> {
    let notation = systems::notation(machine);
    let chosen = match (notation, given) {
        (Notation::Clauses, _) => Some(start_symbol(machine, given, is_plain_name)?),
        (Notation::Listed, Some(text)) => Some(Goal::read(machine, "start symbol", text)?),
        (Notation::Listed, None) => None,
    };
    let mut goal =
        give_grammar(machine, notation, chosen).map_err(|stop| failure(machine, stop))?;
    let mut values = machine.terms.list_items(goal.values).0;
    let value = machine.terms.new_var();
    if systems::predicate(machine, "gives_meanings", 0).is_some() {
        values.extend(ask_for_meaning(machine, &mut goal, value));
    }
    values.push(value);
    goal.names.push(VALUE.to_owned());
    System::of_mut(machine).into_iter().for_each(|system| system.wants_answers = true);
    Ok(Goal { values: machine.terms.list(&values), ..goal })
}

/// Gives the start symbol the form `'$sentence'(Category, Meaning)`, which that of a `.ccg` lexicon
/// has already. Returns the meaning, unless the answers show it anyway.
fn ask_for_meaning(machine: &mut Machine, goal: &mut Goal, value: Cell) -> Option<Cell> {
    let terms = &mut machine.terms;
    let sentence = terms.symbols.intern("$sentence");
    if terms.args_of::<2>(goal.term, sentence).is_none() {
        let category = if goal.term == terms.atom(ANY_START) { value } else { goal.term };
        let parts = [category, terms.new_var()];
        goal.term = terms.compound(sentence, &parts);
    } else if !goal.names.is_empty() {
        return None;
    }
    goal.names.push("SEM".to_owned());
    Some(terms.arg(goal.term, 1))
}

fn give_grammar(m: &mut Machine, notation: Notation, chosen: Option<Goal>) -> Result<Goal, Stop> {
    // The start symbols that the grammar declares are kept, even if another has been chosen.
    let mut starts =
        if notation == Notation::Listed { systems::listed_starts(m)? } else { Vec::new() };
    if let Some(goal) = &chosen {
        starts = vec![goal.term];
        m.store_all(&mut starts)?;
    }
    systems::give_grammar(m, notation, &starts)?;
    Ok(chosen.unwrap_or_else(|| {
        // Of several start symbols, an answer has to say which it is.
        let mut variables = Vec::new();
        let term = match starts[..] {
            [only] => m.terms.load(only, &mut variables),
            _ => m.terms.atom(ANY_START),
        };
        let names = (0..variables.len()).map(variable_name).collect();
        Goal { term, names, values: m.terms.list(&variables) }
    }))
}

/// The goal that has the system parse `words`, for the working term `Start-Values`.
pub(super) fn parsing_goal(machine: &mut Machine, start: Cell, words: Cell) -> (Cell, Cell) {
    let [symbol, values] = [0, 1].map(|arg| machine.terms.arg(start, arg));
    let value = machine.terms.list_items(values).0.pop().unwrap_or(Cell::NIL);
    (machine.terms.build(DEDUCE, &[symbol, value, words]), values)
}

/// The same for generating `words`. A system that can do so is given the empty sentence, and
/// answers `sentence(Words)`.
pub(super) fn generating_goal(
    machine: &mut Machine,
    start: Cell,
    words: Cell,
) -> Result<(Cell, Cell), Stop> {
    if systems::predicate(machine, "generates", 0).is_none() {
        let fault = Diagnostic::error("this deduction system only parses");
        return Err(Stop::Fault(
            fault.help("a DCG or an NLTK grammar generates with no `--system`"),
        ));
    }
    let [symbol, values] = [0, 1].map(|arg| machine.terms.arg(start, arg));
    let value = machine.terms.build("sentence", &[words]);
    Ok((machine.terms.build(DEDUCE, &[symbol, value, Cell::NIL]), values))
}
