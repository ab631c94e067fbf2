//! The sentences of a grammar, shortest first.
//!
//! The start symbol is called on a list of no unbound words, then of one, and so on. Tables make
//! each of these searches finite. Now and then it is also called on an unbound list, for as many
//! steps as the searches have taken. If that ends, it shows how long a sentence can be.

use rustc_hash::FxHashSet;

use super::grammar::Grammar;
use super::{Error, Parser, failure};
use crate::engine::{Limit, Machine, Search, Stop};
use crate::program::{Lexicon, strip_module, words_of_class};
use crate::syntax::WriteOptions;
use crate::term::{Atom, Cell};

/// The sentences of a grammar as lists of words, each found when it is asked for. They may be
/// endless. An error ends them.
pub struct Sentences<'a> {
    machine: &'a mut Machine,
    grammar: &'a Grammar,
    lexicon: Lexicon,
    /// The length being searched, and the first that no sentence has or none is wanted of.
    length: usize,
    too_long: usize,
    search: Option<Search>,
    seen: FxHashSet<Vec<String>>,
    /// For each place of the shape at hand: its words, and which of them comes next.
    shape: Option<Vec<(Vec<String>, usize)>>,
    /// The machine's step count at the start, and the allowance of the last unbound call.
    first_step: u64,
    probed_with: u64,
}

impl Parser<'_> {
    /// The sentences that the start symbol derives, shortest first, each once. A word that the
    /// grammar leaves open is `_`.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.load_text("sums.pl", "e --> e, [+], e.  e --> [n].")?;
    /// let mut parser = engine.parser(None)?;
    /// let sentences: Result<Vec<_>, _> = parser.generate(Some(3))?.collect();
    /// assert_eq!(sentences?, [vec!["n"], vec!["n", "+", "n"]]);
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn generate(&mut self, longest: Option<usize>) -> Result<Sentences<'_>, Error> {
        self.forget_sentence();
        let (machine, grammar) = (&mut *self.machine, &self.grammar);
        machine.set_counting(true);
        machine.set_constituents(None);
        machine.start_clock();
        let lexicon = machine.in_query(|machine| {
            let goal = grammar.goal_on(machine, Cell::NIL)?.0;
            let (module, goal) = strip_module(&machine.terms, Atom::USER, goal);
            let functor = machine.terms.expect_callable(goal)?;
            let start = machine.program.resolve(&mut machine.terms, module, functor);
            let Machine { program, terms, shortcuts, .. } = machine;
            Ok(if *shortcuts { program.merge_words(terms, start) } else { Lexicon::default() })
        });
        Ok(Sentences {
            lexicon: lexicon.map_err(|stop| failure(machine, stop))?,
            first_step: machine.statistics().steps,
            machine,
            grammar,
            length: 0,
            too_long: longest.map_or(usize::MAX, |longest| longest.saturating_add(1)),
            search: None,
            seen: FxHashSet::default(),
            shape: None,
            probed_with: 0,
        })
    }
}

impl Sentences<'_> {
    fn find(&mut self) -> Result<Option<Vec<String>>, Stop> {
        while self.length < self.too_long {
            self.machine.check_limits()?;
            if let Some(words) = self.next_of_shape() {
                if self.seen.insert(words.clone()) {
                    return Ok(Some(words));
                }
            } else if !self.next_shape()? {
                self.end_search();
                self.probe()?;
                self.length += 1;
            }
        }
        Ok(None)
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

    /// Says whether the search at this length had another answer.
    fn next_shape(&mut self) -> Result<bool, Stop> {
        let machine = &mut *self.machine;
        if self.search.is_none() {
            machine.open_query();
            self.search = Some(Search::Finished);
            let words: Vec<Cell> = (0..self.length).map(|_| machine.terms.new_var()).collect();
            let values = machine.terms.list(&words);
            let goal = self.grammar.goal_on(machine, values)?.0;
            self.search = Some(Search::Unstarted { goal, values });
        }
        let found = self.search.as_mut().map(|search| search.next(machine)).transpose()?;
        let Some(found) = found.flatten() else { return Ok(false) };
        let mut shape = Vec::new();
        for token in machine.terms.list_items(found.values).0 {
            let words = words_of_class(&machine.terms, token).into_iter();
            let words = words.map(|word| spell(machine, word, self.grammar.splitting.by_character));
            shape.push((words.collect::<Result<_, _>>()?, 0));
        }
        self.shape = Some(shape);
        Ok(true)
    }

    fn end_search(&mut self) {
        if self.search.take().is_some() {
            self.machine.close_query();
        }
        self.machine.reclaim();
        self.seen.clear();
    }

    /// Tries to find the length of the longest sentence, if enough has been done since last time.
    fn probe(&mut self) -> Result<(), Stop> {
        const LEAST_STEPS: u64 = 1 << 10;
        let allowed = LEAST_STEPS.max(self.machine.statistics().steps - self.first_step);
        if allowed < 2 * self.probed_with {
            return Ok(());
        }
        self.probed_with = allowed;
        let grammar = self.grammar;
        let too_long = |machine: &mut Machine| {
            let values = machine.terms.new_var();
            let goal = grammar.goal_on(machine, values)?.0;
            let (mut search, mut too_long) = (Search::Unstarted { goal, values }, 0);
            while let Some(found) = search.next(machine)? {
                match machine.terms.list_items(found.values) {
                    (words, Cell::NIL) => too_long = too_long.max(words.len() + 1),
                    _ => return Ok(usize::MAX),
                }
            }
            Ok(too_long)
        };
        match self.machine.with_own_steps(allowed, |machine| machine.in_query(too_long)) {
            Ok(too_long) => self.too_long = self.too_long.min(too_long),
            Err(Stop::Limit(Limit::Steps) | Stop::Uncaught(_)) => {}
            Err(stop) => return Err(stop),
        }
        self.machine.reclaim();
        Ok(())
    }
}

fn spell(machine: &mut Machine, word: Cell, is_character: bool) -> Result<String, Stop> {
    let word = machine.terms.deref(word);
    let code = word.as_small_int().filter(|_| is_character);
    Ok(match code.and_then(|code| char::from_u32(code.try_into().ok()?)) {
        Some(character) => character.into(),
        None if word.is_var() => "_".to_owned(),
        None => machine.text(word, &WriteOptions { quoted: false, ..WriteOptions::writeq() })?,
    })
}

impl Iterator for Sentences<'_> {
    type Item = Result<Vec<String>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.find().inspect_err(|_| self.too_long = 0);
        found.map_err(|stop| failure(self.machine, stop)).transpose()
    }
}

impl Drop for Sentences<'_> {
    fn drop(&mut self) {
        self.end_search();
        self.machine.program.restore_words(std::mem::take(&mut self.lexicon));
    }
}
