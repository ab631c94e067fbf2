//! Parsing sentences, and counting their derivations on the forest.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::answer::Goal;
use super::{Answer, Engine, Error, failure};
use crate::engine::{Machine, Search, Stop};
use crate::forest::Count;
use crate::program::indicator;
use crate::syntax::{Diagnostic, Quotes, read_number, variable_name};
use crate::term::{Atom, Cell, Functor, Number, Record};

/// A grammar with its start symbol, ready for any number of sentences.
pub struct Parser<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) grammar: Grammar,
    /// The constants in the grammar, once a rejected sentence has made them matter.
    vocabulary: Option<FxHashSet<Cell>>,
}

/// How a sentence becomes a goal.
pub(super) struct Grammar {
    /// `Start-Variables`, and the names of those variables.
    start: Record,
    names: Vec<String>,
    words_are_atoms: bool,
    by_character: bool,
}

/// What the grammar makes of one sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The number of derivation trees.
    pub count: Count,
    /// The distinct answers, if the start symbol has variables.
    pub answers: Option<Vec<Answer>>,
    /// Whether there are parses, and every one of them has a residue.
    pub conditional: bool,
    /// If the sentence was rejected: its words that the grammar never mentions.
    pub unknown_words: Vec<String>,
}

impl Engine {
    /// A parser for `start`, such as `s` or `np(Number)`. By default that is the grammar's
    /// declared start symbol, or else the head of its first rule.
    pub fn parser(&mut self, start: Option<&str>) -> Result<Parser<'_>, Error> {
        let machine = &mut self.machine;

        machine.open_query();
        let start = start_symbol(machine, start, self.words_are_atoms).map(|goal| {
            let pair = machine.terms.compound(Atom::MINUS, &[goal.term, goal.values]);
            (machine.terms.record(pair), goal.names)
        });
        machine.close_query();
        machine.program.holds_young_terms = true;
        machine.reclaim();
        let (start, names) = start?;
        let grammar =
            Grammar { start, names, words_are_atoms: self.words_are_atoms, by_character: false };
        Ok(Parser { machine, grammar, vocabulary: None })
    }
}

fn start_symbol(
    machine: &mut Machine,
    given: Option<&str>,
    is_plain_name: bool,
) -> Result<Goal, Error> {
    let term = match (
        given,
        machine.program.start_symbol,
        machine.loader.first_rule.or(machine.loader.first_clause),
    ) {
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
        (None, None, Some(first)) if machine.program[first].functor.arity() >= 2 => {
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
    let functor = Functor::new(functor.name(), functor.arity() + 2);
    let pred = machine.program.resolve(&mut machine.terms, module, functor);
    if machine.program[pred].is_defined() {
        return Ok(goal);
    }
    let missing =
        Diagnostic::error(format!("the start symbol `{}` has no rules", machine.show(symbol)));
    Err(machine.near_miss(functor).into_iter().fold(missing, Diagnostic::help).into())
}

impl Grammar {
    /// The words or characters of a sentence, as text and as terms.
    pub fn tokens<'s>(
        &self,
        machine: &mut Machine,
        sentence: &'s str,
    ) -> (Vec<&'s str>, Vec<Cell>) {
        let words: Vec<&str> = if self.by_character {
            sentence.split_inclusive(|_| true).collect()
        } else {
            sentence.split_whitespace().collect()
        };
        let tokens = words.iter().map(|word| self.token(machine, word)).collect();
        (words, tokens)
    }

    fn token(&self, machine: &mut Machine, word: &str) -> Cell {
        let terms = &mut machine.terms;
        let number = if self.words_are_atoms {
            None
        } else if self.by_character {
            let code = word.chars().next().map(|character| Number::Int(character as i64));
            let quotes = machine.loader.quotes.unwrap_or(machine.syntax.double_quotes);
            code.filter(|_| quotes != Quotes::Chars)
        } else {
            // The reader makes no atom of a numeral, so if there is one the grammar has quoted it.
            read_number(word)
                .filter(|_| terms.symbols.find(word).is_none() && !word.starts_with('+'))
        };
        match number {
            Some(number) => terms.number_term(&number),
            None => terms.atom(word),
        }
    }

    /// The goal that parses `tokens`, and the list of the start symbol's variables.
    pub fn goal(&self, machine: &mut Machine, tokens: &[Cell]) -> Result<(Cell, Cell), Stop> {
        let start = machine.terms.recall(&self.start);
        let mut input = [machine.terms.list(tokens)];
        machine.store_all(&mut input)?;
        let (module, symbol) =
            crate::program::strip_module(&machine.terms, Atom::USER, machine.terms.arg(start, 0));
        let name = machine.terms.expect_callable(symbol)?.name();
        let given = machine.terms.as_callable(symbol).map_or(&[][..], |(_, args)| args);
        let goal = machine.terms.compound(name, &[given, &[input[0], Cell::NIL]].concat());
        Ok((machine.qualified(module, goal), machine.terms.arg(start, 1)))
    }
}

impl Parser<'_> {
    /// Splits sentences into characters, in the form that the grammar's strings match, and not
    /// into words at white space.
    pub fn split_characters(&mut self, on: bool) {
        self.grammar.by_character = on;
    }

    /// Parses one sentence. Its tables and terms are freed before this returns.
    pub fn parse(&mut self, sentence: &str) -> Result<Parse, Error> {
        let _span = tracing::info_span!("parse", sentence).entered();
        self.machine.set_counting(true);
        self.machine.start_clock();
        self.machine.open_query();
        let (words, tokens) = self.grammar.tokens(self.machine, sentence);
        let mut parse = self.derive(&tokens).map_err(|stop| failure(self.machine, stop));
        if let Some(rejected) = parse.as_mut().ok().filter(|parse| parse.count.is_zero()) {
            let unknown = words.iter().zip(&tokens).filter(|&(_, &token)| self.is_unknown(token));
            rejected.unknown_words = unknown
                .map(|(&word, _)| word.to_owned())
                .collect::<IndexSet<_>>()
                .into_iter()
                .collect();
        }
        self.machine.close_query();
        self.machine.reclaim();
        parse
    }

    fn derive(&mut self, tokens: &[Cell]) -> Result<Parse, Stop> {
        let machine = &mut *self.machine;
        let (goal, values) = self.grammar.goal(machine, tokens)?;
        let mut search = Search::Unstarted { goal, values };
        let root = machine.forest.add_node();
        let (mut answers, mut conditional) = (IndexSet::new(), None);
        while let Some(found) = search.next(machine)? {
            machine.forest.add_edge(root, &found.premises);
            *conditional.get_or_insert(true) &= !found.residue.is_empty();
            answers.insert(Answer::read(machine, &self.grammar.names, found)?);
        }
        let forest = std::mem::take(&mut machine.forest);
        Ok(Parse {
            count: forest.count(root, || machine.check_limits())?,
            answers: (!self.grammar.names.is_empty()).then(|| answers.into_iter().collect()),
            conditional: conditional.unwrap_or(false),
            unknown_words: Vec::new(),
        })
    }

    /// A number may be known by its type, and a dynamic lexicon may hold any word.
    fn is_unknown(&mut self, token: Cell) -> bool {
        let Machine { program, terms, .. } = &*self.machine;
        let vocabulary = self.vocabulary.get_or_insert_with(|| {
            let predicates =
                program.predicates().filter(|(_, predicate)| !program.is_library(predicate.module));
            let clauses =
                predicates.flat_map(|(_, predicate)| predicate.clauses()).map(|&id| program[id]);
            let (mut todo, mut seen): (Vec<Cell>, _) = (
                clauses.flat_map(|clause| [clause.head, clause.body]).collect(),
                FxHashSet::default(),
            );
            while let Some(term) = todo.pop() {
                if !term.is_var() && seen.insert(term) && term.is_node() {
                    todo.extend(terms.node(term).1);
                }
            }
            seen.retain(|term| !term.is_node());
            seen
        });
        token.as_atom().is_some_and(|atom| {
            !(vocabulary.contains(&token) || program.has_dynamic && terms.symbols.is_frozen(atom))
        })
    }
}
