//! Categories that derive nothing or cannot be reached, and the terminal `''`.

use rustc_hash::FxHashSet;

use crate::api::start::start_symbol;
use crate::explain::{Category, Outline, Symbol, empty_terminals};
use crate::load::Loader;
use crate::machine::Machine;
use crate::program::strip_module;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

/// The most undefined names that are compared with each category out of reach.
const MOST_MISSING: usize = 20;

pub fn warnings(machine: &mut Machine) -> Vec<Diagnostic> {
    let outline = Outline::new(machine);
    let mut warnings = outline.barren(machine, |_| true);
    // In any other grammar these are undefined predicates.
    if Loader::of(machine).formats.is_combinatory() {
        warnings.extend(outline.ruleless(machine, |_| true));
    }
    warnings.extend(empty_terminals(machine, &outline, &|_| true));
    if let Some(start) = start(machine, &outline) {
        let reached = outline.reached_from(entry_points(machine, &outline).chain([start]));
        let mut unreached = outline.unreached(machine, &reached);
        // A first rule that uses no other is no sign that the file is one grammar.
        let uses_another = |&it: &Category| it != start && outline.is_written(machine, it);
        if machine.program.start_symbol.is_none() && !outline[start].calls.iter().any(uses_another)
        {
            unreached.retain(|&it| outline[it].calls.contains(&start));
        }
        warnings.extend(outline.unreachable(machine, &unreached, start));
    }
    warnings
}

fn start(machine: &mut Machine, outline: &Outline) -> Option<Category> {
    let symbol = start_symbol(machine, None, false).ok()?.term;
    let (module, symbol) = strip_module(&machine.terms, Atom::USER, symbol);
    let (functor, args) = machine.terms.as_callable(symbol)?;
    let args = [args, &[Cell::NIL; 2]].concat();
    let goal = machine.terms.compound(functor.name(), &args);
    let goal = machine.qualified(module, goal);
    outline.start(machine, goal)
}

/// What is used apart from the start symbol: by Prolog clauses, queries and other modules. So is
/// a category whose name is nearly an undefined one's, which has a warning of its own.
fn entry_points(machine: &Machine, outline: &Outline) -> impl Iterator<Item = Category> {
    let (Machine { program, terms, .. }, loader) = (machine, Loader::of(machine));
    let predicate = |category| match outline.symbol(category) {
        Symbol::Predicate(pred) => Some(&program[pred]),
        _ => None,
    };
    let sources: FxHashSet<usize> =
        (0..outline.len()).filter_map(|it| Some(outline[it].defined?.source)).collect();
    let lines = sources.into_iter().flat_map(|source| program.source(source).text.lines());
    let directives = lines.filter(|line| line.starts_with(":-") && line.contains("phrase("));
    let goals = loader.queries.iter().map(|(_, goal)| goal).chain(&loader.main).map(String::as_str);
    let asked: FxHashSet<&str> = goals
        .chain(directives)
        .flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .collect();
    let is_missing =
        |&it: &Category| outline[it].is_missing || predicate(it).is_some_and(|it| !it.is_defined());
    let missing = (0..outline.len()).filter(is_missing).filter_map(predicate).take(MOST_MISSING);
    let missing: Vec<&str> = missing.map(|it| terms.name(it.functor.name())).collect();
    (0..outline.len()).filter(move |&category| {
        predicate(category).is_some_and(|predicate| {
            let name = terms.name(predicate.functor.name());
            !outline.is_written(machine, category)
                || predicate.multifile
                || predicate.module != Atom::USER
                    && program.exports(predicate.module).contains(&predicate.functor)
                || asked.contains(name)
                || missing.iter().any(|it| strsim::osa_distance(it, name) <= name.len() / 4)
        })
    })
}
