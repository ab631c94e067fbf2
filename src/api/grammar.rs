//! How a sentence becomes a goal: the start symbol, and words as terms.

use super::answer::Goal;
use super::start::start_symbol;
use super::vocabulary::Vocabulary;
use super::words::{Lexicon, Splitting};
use super::{Error, system};
use crate::hpsg::{Hpsg, folded};
use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::program::PredId;
use crate::syntax::{Diagnostic, Quotes, composed, read_number};
use crate::systems::{self, System};
use crate::term::{Atom, Cell, Number, Record};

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
    if Loader::of(machine).formats.is_combinatory() && !crate::deducer::has_default_control(machine)
    {
        let fault = "a CCG lexicon needs the default control and abstraction rules";
        let help = "leave out `--control` and `--abstract`, and their directives";
        return Err(Diagnostic::error(fault).help(help).into());
    }
    let is_named = given.is_some() || machine.program.start_symbol.is_some();
    let goal = start_symbol(machine, given, is_plain_name);
    if is_named && goal.is_ok() {
        return goal;
    }
    let Some(system) = systems::suitable_system(machine) else { return goal };
    let fault = Diagnostic::error("the grammar is written as facts for a deduction system")
        .help(format!("parse it with `--system {system}`, or with another system of its kind"))
        .note("without `--system`, a grammar has `-->` rules, or `--start` names its nonterminal");
    Err(fault.into())
}

/// Only the built-in parser for a CCG lexicon has a choice of combinators, or a normal form.
fn check_ccg_options(machine: &Machine) -> Result<(), Error> {
    let option = match (machine.options.combinators, machine.options.normal_form) {
        (Some(_), _) => "--combinators",
        (_, Some(true)) => "--normal-form",
        _ => return Ok(()),
    };
    if !Loader::of(machine).formats.is_combinatory() {
        return Err(Diagnostic::error(format!("`{option}` is for a `.ccg` lexicon")).into());
    }
    let Some(System { name, .. }) = System::of(machine) else { return Ok(()) };
    let fault = Diagnostic::error(format!("the system `{name}` has rules of its own"));
    Err(fault.help(format!("leave out either `--system` or `{option}`")).into())
}

impl Grammar {
    pub fn new(
        machine: &mut Machine,
        start: Option<&str>,
        words_are_atoms: bool,
    ) -> Result<Grammar, Error> {
        check_ccg_options(machine)?;
        machine.open_query();
        let read = match (Hpsg::of(machine), System::of(machine)) {
            (Some(_), _) => super::hpsg::prepare,
            (_, Some(_)) => system::prepare,
            _ => prepare,
        };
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

    /// The words or characters of a sentence.
    pub fn words(&self, machine: &Machine, sentence: &str) -> Vec<String> {
        self.splitting.words(&Loaded(self, machine), sentence)
    }

    /// The words in a row that match a terminal such as `'San Remo'`, if it is several words.
    pub fn words_of_phrase(&self, machine: &Machine, terminal: &str) -> Option<Vec<String>> {
        /// A longer atom is more likely a text, and is not worth splitting.
        const LONGEST: usize = 1000;
        if self.splitting.by_character || terminal.len() > LONGEST || !terminal.contains(' ') {
            return None;
        }
        Some(self.words(machine, terminal)).filter(|words| words.len() > 1)
    }

    /// A word that needs no splitting, in the letter case that the options ask for.
    pub fn spell(&self, machine: &Machine, word: &str) -> String {
        self.splitting.spell(&Loaded(self, machine), word)
    }

    pub fn stored_token(&self, machine: &mut Machine, word: &str) -> Cell {
        let token = self.token(machine, word);
        machine.terms.store(token).expect("a constant has no cycle")
    }

    pub fn token(&self, machine: &mut Machine, word: &str) -> Cell {
        let number = if self.words_are_atoms {
            None
        } else if self.splitting.by_character {
            let code = word.parse::<char>().ok().map(|character| Number::Int(character as i64));
            let quotes = Loader::of(machine).quotes.unwrap_or(machine.syntax.double_quotes);
            code.filter(|_| quotes != Quotes::Chars)
        } else {
            // The reader makes no atom of a numeral, so if there is one the grammar has quoted it.
            numeral(word).filter(|_| machine.terms.symbols.find(word).is_none())
        };
        match number {
            Some(number) => machine.terms.number_term(&number),
            None => machine.terms.atom(word),
        }
    }

    /// The goal that parses `tokens`, and the list of the start symbol's variables.
    pub fn goal(&self, machine: &mut Machine, tokens: &[Cell]) -> Result<(Cell, Cell), Stop> {
        let mut input = [machine.terms.list(tokens)];
        machine.store_all(&mut input)?;
        self.goal_between(machine, [input[0], Cell::NIL])
    }

    /// The same for any list of words, which may be unbound.
    pub fn goal_on(&self, machine: &mut Machine, words: Cell) -> Result<(Cell, Cell), Stop> {
        if System::of(machine).is_some() {
            let start = machine.terms.recall(&self.start);
            return system::generating_goal(machine, start, words);
        }
        self.goal_between(machine, [words, Cell::NIL])
    }

    /// The predicate of the start symbol, unless the grammar has a parser of its own.
    pub fn start_predicate(&self, machine: &mut Machine) -> Option<PredId> {
        if System::of(machine).is_some() || Hpsg::of(machine).is_some() {
            return None;
        }
        let goal = self.goal_between(machine, [Cell::NIL; 2]).ok()?.0;
        machine.callee(goal).map(|(pred, _)| pred)
    }

    /// The goal that parses from one position to another, and the list of its variables.
    pub fn goal_between(
        &self,
        machine: &mut Machine,
        ends: [Cell; 2],
    ) -> Result<(Cell, Cell), Stop> {
        Hpsg::begin_sentence(machine);
        let start = machine.terms.recall(&self.start);
        if System::of(machine).is_some() {
            return Ok(system::parsing_goal(machine, start, ends[0]));
        }
        let (module, symbol) =
            crate::program::strip_module(&machine.terms, Atom::USER, machine.terms.arg(start, 0));
        let name = machine.terms.expect_callable(symbol)?.name();
        let given = machine.terms.as_callable(symbol).map_or(&[][..], |(_, args)| args);
        let goal = machine.terms.compound(name, &[given, &ends].concat());
        Ok((machine.qualified(module, goal), machine.terms.arg(start, 1)))
    }

    /// The start symbol, stored.
    pub fn symbol(&self, machine: &mut Machine) -> Result<Cell, Stop> {
        let start = machine.terms.recall(&self.start);
        machine.stored(machine.terms.arg(start, 0))
    }

    /// Whether the grammar never mentions a token, and is unlikely to work it out.
    pub fn is_unknown(&self, machine: &Machine, token: Cell) -> bool {
        if let Some((hpsg, word)) = Hpsg::of(machine).zip(token.as_atom()) {
            return !hpsg.grammar.has_word(&folded(machine.terms.name(word)));
        }
        !self.vocabulary.has(machine, token) && !self.vocabulary.may_derive(machine, token)
    }

    /// Why the grammar lacks a word, if the way that the sentence was split is the cause.
    pub fn hint(&self, machine: &Machine, word: &str) -> Option<String> {
        let lexicon = Loaded(self, machine);
        if Hpsg::of(machine).is_some() || lexicon.has(word) {
            None
        } else if Loader::of(machine).terminals.are_characters() && !self.splitting.by_character {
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
