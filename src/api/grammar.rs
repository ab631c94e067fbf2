//! How a sentence becomes a goal: the start symbol, and words as terms.

use super::answer::Goal;
use super::vocabulary::Vocabulary;
use super::words::{Lexicon, Splitting};
use super::{Error, failure, system};
use crate::formats::Start;
use crate::machine::{Machine, Stop};
use crate::program::{PredId, Step, indicator, positions};
use crate::syntax::{Diagnostic, Quotes, composed, read_number, variable_name};
use crate::term::{Atom, Cell, Functor, Number, Record};

pub(super) struct Grammar {
    /// `Start-Variables`, and the names of those variables.
    start: Record,
    pub names: Vec<String>,
    /// The name of the start symbol.
    pub root: String,
    words_are_atoms: bool,
    pub splitting: Splitting,
    pub vocabulary: Vocabulary,
}

/// The start symbol, if the built-in parser can take the grammar.
fn prepare(machine: &mut Machine, given: Option<&str>, is_plain_name: bool) -> Result<Goal, Error> {
    if machine.formats.is_combinatory() && !machine.has_default_rules() {
        let fault = "a CCG lexicon needs the default selection, control and abstraction rules";
        let help = "leave out `--select`, `--control` and `--abstract`, and their directives";
        return Err(Diagnostic::error(fault).help(help).into());
    }
    let is_named = given.is_some() || machine.program.start_symbol.is_some();
    let goal = start_symbol(machine, given, is_plain_name);
    if is_named && goal.is_ok() {
        return goal;
    }
    let Some(system) = machine.suitable_system() else { return goal };
    let fault = Diagnostic::error("the grammar is written as facts for a deduction system")
        .help(format!("parse it with `--system {system}`, or with another system of its kind"))
        .note("without `--system`, a grammar has `-->` rules, or `--start` names its nonterminal");
    Err(fault.into())
}

pub(super) fn start_symbol(
    machine: &mut Machine,
    given: Option<&str>,
    is_plain_name: bool,
) -> Result<Goal, Error> {
    if let Some(start) = machine.formats.start(&machine.program, &mut machine.terms, given) {
        let Start { symbol, shown, warnings } = start?;
        warnings.into_iter().for_each(&mut machine.output.warn);
        let (names, values): (_, Vec<Cell>) = shown.into_iter().unzip();
        let values = machine.terms.list(&values);
        return check_start(machine, Goal { term: symbol, names, values });
    }
    let term = match (given, machine.program.start_symbol, first_rule(machine)) {
        (Some(name), ..) if is_plain_name => machine.terms.atom(name),
        (Some(text), ..) => {
            let goal = Goal::read(machine, "start symbol", text)?;
            if machine.terms.args_of::<2>(goal.term, Atom::DOUBLE_SLASH).is_none() {
                return check_start(machine, goal);
            }
            let functor = indicator(&mut machine.terms, goal.term)
                .map_err(|formal| failure(machine, formal.into()))?;
            bare_symbol(machine, Atom::USER, functor)
        }
        (None, Some(declared), _) => machine.terms.load(declared, &mut Vec::new()),
        (None, None, Some(first)) if positions::fit(machine.program[first].functor.arity()) => {
            let (module, functor) = (machine.program[first].module, machine.program[first].functor);
            bare_symbol(machine, module, functor)
        }
        _ => {
            return Err(Diagnostic::error("the grammar has no start symbol")
                .help("name one with `--start`, or with `:- start_symbol(s).`")
                .into());
        }
    };
    let variables = machine.terms.variables(term);
    let goal = Goal {
        term,
        names: (0..variables.len()).map(variable_name).collect(),
        values: machine.terms.list(&variables),
    };
    check_start(machine, goal)
}

/// The first predicate counts even if a later one is the first with `-->`, provided that it hands
/// its positions to such a rule. Otherwise it is more likely a helper.
fn first_rule(machine: &mut Machine) -> Option<PredId> {
    let Machine { loader, program, terms, .. } = machine;
    let mut calls_a_rule = |&first: &PredId| {
        let Some(clause) = program[first].clauses().first().map(|&id| program[id]) else {
            return false;
        };
        let steps = program.steps(terms, clause.module, clause.body);
        steps
            .iter()
            .any(|step| matches!(step, Step::Call(call) if program[call.pred].has_grammar_rules))
            && program.analyse(terms, first).is_nonterminal
    };
    let spelt_out = loader
        .first_clause
        .filter(|first| Some(*first) != loader.first_rule && calls_a_rule(first));
    spelt_out.or(loader.first_rule).or_else(|| first_threaded_rule(machine))
}

/// With no `-->` at all, a lexicon or a helper may come before the first nonterminal that has a body.
fn first_threaded_rule(Machine { loader, program, terms, .. }: &mut Machine) -> Option<PredId> {
    let first = loader.first_clause?;
    let own = program.predicates().filter(|(_, it)| it.module == program[first].module);
    let mut rules: Vec<(u32, PredId)> = own
        .filter_map(|(pred, it)| {
            let has_body = it.clauses().iter().any(|&id| !program[id].is_fact());
            has_body.then(|| (it.clauses()[0].0, pred))
        })
        .collect();
    rules.sort_by_key(|&(clause, _)| clause);
    // The first may thread its positions in ways that the analysis cannot follow.
    let is_start = |&pred: &PredId| {
        pred == first && positions::fit(program[pred].functor.arity())
            || program.analyse(terms, pred).is_nonterminal
    };
    rules.into_iter().map(|(_, pred)| pred).find(is_start).or(Some(first))
}

/// The nonterminal for a predicate, with new variables as its arguments.
fn bare_symbol(machine: &mut Machine, module: Atom, functor: Functor) -> Cell {
    let args: Vec<Cell> = (2..functor.arity()).map(|_| machine.terms.new_var()).collect();
    let symbol = machine.terms.callable(functor.name(), &args);
    machine.qualified(module, symbol)
}

fn check_start(machine: &mut Machine, goal: Goal) -> Result<Goal, Error> {
    let (module, symbol) = crate::program::strip_module(&machine.terms, Atom::USER, goal.term);
    let Some((functor, _)) = machine.terms.as_callable(symbol) else {
        return Err(Diagnostic::error(format!(
            "the start symbol `{}` is not a nonterminal",
            machine.show(symbol)
        ))
        .help("an upper-case name needs quotes")
        .into());
    };
    let functor = positions::added_to(functor);
    let pred = machine.program.resolve(&mut machine.terms, module, functor);
    if machine.program[pred].is_defined() {
        return Ok(goal);
    }
    let shown = machine.formats.label(&machine.terms, symbol).map_or(symbol, |label| label.0);
    let missing =
        Diagnostic::error(format!("the start symbol `{}` has no rules", machine.show(shown)));
    Err(machine.near_miss(functor).into_iter().fold(missing, Diagnostic::help).into())
}

impl Grammar {
    pub fn new(
        machine: &mut Machine,
        start: Option<&str>,
        words_are_atoms: bool,
    ) -> Result<Grammar, Error> {
        machine.open_query();
        let read = if machine.system.is_some() { system::prepare } else { prepare };
        let grammar = read(machine, start.map(composed).as_deref(), words_are_atoms).map(|goal| {
            let pair = machine.terms.compound(Atom::MINUS, &[goal.term, goal.values]);
            let symbol = crate::program::strip_module(&machine.terms, Atom::USER, goal.term).1;
            let name = machine.terms.as_callable(symbol).map(|(functor, _)| functor.name());
            Grammar {
                start: machine.terms.record(pair),
                names: goal.names,
                root: name.map(|name| machine.terms.name(name).to_owned()).unwrap_or_default(),
                words_are_atoms,
                splitting: Splitting::default(),
                vocabulary: Vocabulary::default(),
            }
        });
        machine.close_query();
        machine.program.holds_young_terms = true;
        machine.reclaim();
        grammar
    }

    /// The words or characters of a sentence, as text and as terms.
    pub fn tokens(&self, machine: &mut Machine, sentence: &str) -> (Vec<String>, Vec<Cell>) {
        let words = self.splitting.words(&Loaded(self, machine), sentence);
        let tokens = words.iter().map(|word| self.token(machine, word)).collect();
        (words, tokens)
    }

    pub fn token(&self, machine: &mut Machine, word: &str) -> Cell {
        let terms = &mut machine.terms;
        let number = if self.words_are_atoms {
            None
        } else if self.splitting.by_character {
            let code = word.chars().next().map(|character| Number::Int(character as i64));
            let quotes = machine.loader.quotes.unwrap_or(machine.syntax.double_quotes);
            code.filter(|_| quotes != Quotes::Chars)
        } else {
            // The reader makes no atom of a numeral, so if there is one the grammar has quoted it.
            numeral(word).filter(|_| terms.symbols.find(word).is_none())
        };
        match number {
            Some(number) => terms.number_term(&number),
            None => terms.atom(word),
        }
    }

    /// The goal that parses `tokens`, and the list of the start symbol's variables.
    pub fn goal(&self, machine: &mut Machine, tokens: &[Cell]) -> Result<(Cell, Cell), Stop> {
        let mut input = [machine.terms.list(tokens)];
        machine.store_all(&mut input)?;
        if machine.system.is_some() {
            let start = machine.terms.recall(&self.start);
            return Ok(system::parsing_goal(machine, start, input[0]));
        }
        self.goal_on(machine, input[0])
    }

    /// The same for any list of words, which may be unbound.
    pub fn goal_on(&self, machine: &mut Machine, words: Cell) -> Result<(Cell, Cell), Stop> {
        let start = machine.terms.recall(&self.start);
        if machine.system.is_some() {
            return system::generating_goal(machine, start, words);
        }
        let (module, symbol) =
            crate::program::strip_module(&machine.terms, Atom::USER, machine.terms.arg(start, 0));
        let name = machine.terms.expect_callable(symbol)?.name();
        let given = machine.terms.as_callable(symbol).map_or(&[][..], |(_, args)| args);
        let goal = machine.terms.compound(name, &[given, &[words, Cell::NIL]].concat());
        Ok((machine.qualified(module, goal), machine.terms.arg(start, 1)))
    }

    /// Whether the grammar never mentions a token, and is unlikely to work it out.
    pub fn is_unknown(&self, machine: &Machine, token: Cell) -> bool {
        !self.vocabulary.has(machine, token) && !self.vocabulary.may_derive(machine, token)
    }

    /// Why the grammar lacks a word, if the way that the sentence was split is the cause.
    pub fn hint(&self, machine: &Machine, word: &str) -> Option<String> {
        let lexicon = Loaded(self, machine);
        if lexicon.has(word) {
            None
        } else if machine.loader.terminals.are_characters() && !self.splitting.by_character {
            Some(format!("the grammar reads characters, not words like `{word}`, so try `--chars`"))
        } else {
            self.splitting.hint(&lexicon, word)
        }
    }
}

fn numeral(word: &str) -> Option<Number> {
    read_number(word).filter(|_| !word.starts_with('+'))
}

/// A grammar with the machine that holds its rules. Asking it for a word makes no atom.
struct Loaded<'a>(&'a Grammar, &'a Machine);

impl Lexicon for Loaded<'_> {
    fn has(&self, word: &str) -> bool {
        let Loaded(grammar, machine) = self;
        match machine.terms.symbols.find(word) {
            Some(atom) => grammar.vocabulary.has(machine, atom.into()),
            None => !grammar.words_are_atoms && numeral(word).is_some(),
        }
    }

    fn capitalised(&self, word: &str) -> Option<&str> {
        self.0.vocabulary.capitalised(self.1, word)
    }
}
