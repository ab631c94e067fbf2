//! The strings that the draft of a grammar proposes, one length at a time.

use crate::api::grammar::Grammar;
use crate::deducer::Search;
use crate::host::Limit;
use crate::machine::{Machine, Stop};
use crate::program::{Draft, strip_module, words_of_class};
use crate::syntax::{Diagnostic, WriteOptions};
use crate::systems::System;
use crate::term::{Atom, Cell};

/// How a word is shown that the grammar leaves open.
const ANY_WORD: &str = "_";

/// For each place of an answer: its words, and which of them comes next.
type Shape = Vec<(Vec<String>, usize)>;

pub(super) struct Proposals<'a> {
    pub grammar: &'a Grammar,
    pub draft: Draft,
    /// While there is one, its query is open.
    search: Option<Search>,
    shape: Option<Shape>,
    /// The words to try where the draft leaves one open, if it is to be given any.
    vocabulary: Option<Vec<String>>,
    /// Why some sentences may be missing, if that has come to light.
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Proposals<'a> {
    pub fn new(machine: &mut Machine, grammar: &'a Grammar, draft: Draft) -> Proposals<'a> {
        let tries_words = !draft.is_exact && !crate::deducer::is_needed(machine);
        let vocabulary = tries_words.then(|| vocabulary(machine, grammar));
        Proposals { grammar, draft, search: None, shape: None, vocabulary, warnings: Vec::new() }
    }

    /// The next string of this length, which must stay the same until [`Proposals::close`].
    pub fn next(
        &mut self,
        machine: &mut Machine,
        length: usize,
    ) -> Result<Option<Vec<String>>, Stop> {
        loop {
            machine.check_limits()?;
            if let Some(words) = self.next_of_shape() {
                return Ok(Some(words));
            } else if self.search.is_none() {
                self.open(machine, length)?;
            }
            let found = self.search.as_mut().map(|search| search.next(machine)).transpose()?;
            let Some(found) = found.flatten() else { return Ok(None) };
            self.shape = self.shape_of(machine, found.values)?;
        }
    }

    pub fn close(&mut self, machine: &mut Machine) {
        if self.search.take().is_some() {
            machine.close_query();
        }
        self.shape = None;
    }

    fn open(&mut self, machine: &mut Machine, length: usize) -> Result<(), Stop> {
        machine.open_query();
        self.search = Some(Search::Finished);
        machine.make_room(4 * length)?;
        let words: Vec<Cell> = (0..length).map(|_| machine.terms.new_var()).collect();
        let (words, report) = (machine.terms.list(&words), machine.terms.new_var());
        let mut goal = self.goal_on(machine, words)?;
        if let Some(vocabulary) = &self.vocabulary {
            let token = |word: &String| self.grammar.token(machine, word);
            let tokens: Vec<Cell> = vocabulary.iter().map(token).collect();
            let Machine { program, terms, .. } = machine;
            let library = program.load_library(terms, "generation").expect("it is built in");
            let tokens = terms.list(&tokens);
            goal = terms.build("propose", &[goal, words, tokens, report]);
            goal = terms.compound(Atom::COLON, &[library.into(), goal]);
        }
        let values = machine.terms.list_with_tail(&[report], words);
        self.search = Some(Search::Unstarted { goal, values });
        Ok(())
    }

    fn goal_on(&self, machine: &mut Machine, words: Cell) -> Result<Cell, Stop> {
        let goal = self.grammar.goal_on(machine, words)?.0;
        if System::of(machine).is_some() {
            return Ok(goal);
        }
        let goal = strip_module(&machine.terms, Atom::USER, goal).1;
        let arguments = machine.terms.node(goal).1.to_vec();
        let start = &machine.program[self.draft.start];
        let (module, name) = (start.module, start.functor.name());
        let goal = machine.terms.compound(name, &arguments);
        Ok(machine.qualified(module, goal))
    }

    /// The words that may stand at each place of an answer, unless some place has none.
    fn shape_of(&mut self, machine: &mut Machine, answer: Cell) -> Result<Option<Shape>, Stop> {
        let items = machine.terms.list_items(answer).0;
        let (report, tokens) = (items[0], &items[1..]);
        if !self.draft.is_exact && tokens.iter().any(|&token| machine.terms.is_var(token)) {
            self.warnings.push(
                Diagnostic::warning("the grammar takes words that it does not list, so sentences may be missing")
                    .note("only its own constants are tried, with `_` for any other word, or else the characters of ASCII"),
            );
        }
        if machine.terms.as_atom(report).is_some_and(|report| machine.terms.name(report) == "open")
        {
            return Ok(None);
        }
        let mut shape = Vec::new();
        for &token in tokens {
            let mut words = Vec::new();
            for word in words_of_class(&machine.terms, token) {
                words.extend(self.spell(machine, word)?);
            }
            shape.push((words, 0));
        }
        Ok(shape.iter().all(|(words, _)| !words.is_empty()).then_some(shape))
    }

    fn next_of_shape(&mut self) -> Option<Vec<String>> {
        let mut shape = self.shape.take()?;
        let sentence = shape.iter().map(|(words, next)| words[*next].clone()).collect();
        let advances = |(words, next): &mut (Vec<String>, usize)| {
            *next = (*next + 1) % words.len();
            *next > 0
        };
        self.shape = shape.iter_mut().rev().any(advances).then_some(shape);
        Some(sentence)
    }

    /// The text of a terminal, if the parser would read that text as it.
    fn spell(&mut self, machine: &mut Machine, word: Cell) -> Result<Option<String>, Stop> {
        let (word, by_character) = (machine.terms.deref(word), self.grammar.splitting.by_character);
        let code = word.as_small_int().filter(|_| by_character);
        let text = match code.and_then(|code| char::from_u32(code.try_into().ok()?)) {
            Some(character) => character.into(),
            None if word.is_var() => return Ok(Some(ANY_WORD.to_owned())),
            None => machine.syntax.text(
                &mut machine.terms,
                word,
                &WriteOptions { quoted: false, ..WriteOptions::writeq() },
            )?,
        };
        let token = self.grammar.token(machine, &text);
        let is_same = machine.terms.compare(token, word).is_ok_and(|order| order.is_eq());
        // A deduction system has its own idea of a word.
        if is_same && is_one_word(&text, by_character) || System::of(machine).is_some() {
            return Ok(Some(text));
        }
        let message = format!(
            "no sentence can hold the terminal `{}`",
            machine.syntax.show(&machine.terms, word)
        );
        let note = match by_character {
            true => "a sentence is split into characters, each a code or else each an atom",
            false => "a sentence is split at white space, and its words are atoms and numbers",
        };
        self.warnings.push(Diagnostic::warning(message).note(note));
        Ok(None)
    }

    /// Calls the start symbol on an unbound list. If that ends within `steps`, the result is a
    /// length that no sentence reaches.
    pub fn too_long(&self, machine: &mut Machine, steps: u64) -> Result<Option<usize>, Stop> {
        let too_long = |machine: &mut Machine| {
            let values = machine.terms.new_var();
            let goal = self.goal_on(machine, values)?;
            let (mut search, mut too_long) = (Search::Unstarted { goal, values }, 0);
            while let Some(found) = search.next(machine)? {
                match machine.terms.list_items(found.values) {
                    (words, Cell::NIL) => too_long = too_long.max(words.len() + 1),
                    _ => return Ok(None),
                }
            }
            Ok(Some(too_long))
        };
        let outcome = machine.with_own_steps(steps, |machine| machine.in_query(too_long));
        match outcome {
            Err(Stop::Limit(Limit::Steps) | Stop::Uncaught(_)) => Ok(None),
            other => other,
        }
    }
}

fn is_one_word(text: &str, by_character: bool) -> bool {
    match by_character {
        true => text.chars().count() == 1,
        false => !text.is_empty() && !text.contains(char::is_whitespace),
    }
}

/// The grammar's constants in order, and a few words that it may know by their type.
fn vocabulary(machine: &Machine, grammar: &Grammar) -> Vec<String> {
    let (terms, by_character) = (&machine.terms, grammar.splitting.by_character);
    let text = |&constant: &Cell| match constant.as_small_int() {
        Some(code) if by_character => {
            char::from_u32(code.try_into().ok()?).filter(|c| !c.is_control()).map(String::from)
        }
        Some(number) => Some(number.to_string()),
        None if constant == Cell::NIL
            || constant == Atom::TRUE.into()
            || constant == Atom::CUT.into() =>
        {
            None
        }
        None => constant.as_atom().map(|atom| terms.name(atom).to_owned()),
    };
    let mut words: Vec<String> =
        grammar.vocabulary.words(machine).iter().filter_map(text).collect();
    if by_character {
        words.extend((' '..='~').map(String::from));
    } else {
        words.extend(["0", "1", ANY_WORD].map(String::from));
    }
    words.retain(|word| is_one_word(word, by_character));
    words.sort_unstable();
    words.dedup();
    words
}
