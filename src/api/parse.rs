//! Parsing sentences, and reading their counts and probabilities off the forest.

use indexmap::IndexSet;

use super::folding::{Ground, may_fold};
use super::grammar::Grammar;
use super::input::{Course, Reader, Reading, Spelling, Utterance, Ways};
use super::{Answer, Engine, Error, failure};
use crate::builtins::journal;
use crate::constraints::Typed;
use crate::deducer::{Search, expect_sentence, has_steps, start_trees};
use crate::forest::{Count, Counts, Forest, Mark, NodeId, Probability};
use crate::ground::{Folded, Wanted};
use crate::hpsg::Hpsg;
use crate::load::Loader;
use crate::machine::{Constituents, Machine, Stop};
use crate::syntax::{Diagnostic, composed};
use crate::systems::System;
use crate::term::Cell;

/// A grammar with its start symbol, ready for any number of sentences.
///
/// ```
/// let mut engine = earlog::Engine::new();
/// engine.load_text("sums.pl", "e --> e, [+], e.  e --> [n].")?;
/// let mut parser = engine.parser(None)?;
/// assert_eq!(parser.parse("n + n")?.count.to_string(), "1");
/// for tree in parser.trees()? {
///     assert_eq!(tree?.0.to_string(), "(e (e n) + (e n))");
/// }
/// # Ok::<(), earlog::Error>(())
/// ```
pub struct Parser<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) grammar: Grammar,
    pub(super) reader: Reader,
    pub(super) ground: Option<Ground>,
    pub(super) keeps_trees: bool,
    pub(super) keeps_answers: bool,
    pub(super) wanted: Wanted,
    /// The expected counts of the last sentence, if they were wanted.
    pub(super) expectations: Counts,
    shows_arguments: bool,
    pub(super) last: Option<Parsed>,
}

/// What is kept of the last sentence.
pub(super) struct Parsed {
    pub forest: Forest,
    pub root: NodeId,
    pub spelling: Spelling,
    /// For each edge of the root, the place of its answer in [`Parse::answers`].
    pub links: Vec<usize>,
}

/// What the grammar makes of one sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The number of derivation trees.
    pub count: Count,
    /// The sum of their weights, if there are any and the grammar has weights.
    pub probability: Option<Probability>,
    /// The distinct answers, if the start symbol has variables.
    pub answers: Option<Vec<Answer>>,
    /// Whether there are parses, and every one of them has a residue.
    pub conditional: bool,
    /// Whether there are parses, and the well-founded semantics leaves every one undefined.
    pub undefined: bool,
    /// If the sentence was rejected: its words that the grammar never mentions.
    pub unknown_words: Vec<String>,
}

impl Engine {
    /// A parser for `start`, such as `s` or `np(Number)`. By default that is the grammar's
    /// declared start symbol, or else the head of its first rule.
    pub fn parser(&mut self, start: Option<&str>) -> Result<Parser<'_>, Error> {
        let machine = &mut self.machine;
        let mut reader = Reader::default();
        reader.withdraw(machine);
        let grammar = Grammar::new(machine, start, self.words_are_atoms)?;
        Ok(Parser {
            machine,
            grammar,
            reader,
            keeps_trees: true,
            keeps_answers: true,
            wanted: Wanted { count: true, probability: true, ..Wanted::default() },
            ground: None,
            expectations: Vec::new(),
            shows_arguments: false,
            last: None,
        })
    }
}

impl Parser<'_> {
    /// Splits sentences into characters, in the form that the grammar's strings match, and not
    /// into words at white space.
    pub fn split_characters(&mut self, on: bool) {
        (self.grammar.splitting.by_character, self.reader.phrases) = (on, None);
    }

    /// Whether all the grammar's terminals are strings or character codes, and none is a word.
    pub fn reads_characters(&self) -> bool {
        Loader::of(self.machine).terminals.are_characters()
    }

    /// Reads each word in lower case, unless the grammar has it only with capitals.
    pub fn lowercase(&mut self, on: bool) {
        (self.grammar.splitting.lowercase, self.reader.phrases) = (on, None);
    }

    /// Splits punctuation from words, except where it is part of a word that the grammar has.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.load_text("g.cfg", "S -> 'call' 'Kim' 'at' '5' 'p.m.' '!'")?;
    /// let mut parser = engine.parser(None)?;
    /// parser.lowercase(true);
    /// parser.tokenize(true);
    /// assert_eq!(parser.parse("Call KIM at 5 p.m.!")?.count.to_string(), "1");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn tokenize(&mut self, on: bool) {
        (self.grammar.splitting.tokenize, self.reader.phrases) = (on, None);
    }

    /// Reads `word/TAG` as a phrase of the nonterminal `TAG`, of weight 1, whatever the lexicon says.
    pub fn tagged(&mut self, on: bool) {
        // Tags are rules of the grammar.
        self.reader.withdraw(self.machine);
        (self.reader.is_tagged, self.ground) = (on, None);
    }

    /// Reads each word that the grammar lacks as this one. Trees keep its own spelling.
    pub fn unknown_word(&mut self, word: Option<&str>) {
        self.reader.unknown = word.map(|word| composed(word).into_owned());
    }

    /// Has this word stand for each of the grammar's in turn.
    pub fn any_word(&mut self, word: Option<&str>) {
        self.reader.any = word.map(|word| composed(word).into_owned());
    }

    /// Reads each sentence as a [JSON array](crate::TokenList) of its words.
    pub fn read_json(&mut self, on: bool) {
        self.reader.is_json = on;
    }

    /// Advice on one of [`Parse::unknown_words`], if the way of splitting is the cause.
    pub fn hint(&self, word: &str) -> Option<String> {
        self.grammar.hint(self.machine, word)
    }

    /// Whether to record trees, as is the default. Counting is faster without.
    pub fn keep_trees(&mut self, on: bool) {
        self.keeps_trees = on;
    }

    /// How many trees [`Parser::best_trees`] gives if trees are not kept. By default it gives none.
    /// On a dense grammar, a few are found much faster than all.
    pub fn keep_best(&mut self, most: usize) {
        self.wanted.best = most;
    }

    /// Whether to write out [`Parse::answers`], as is the default. They may be far larger than the
    /// forest.
    pub fn keep_answers(&mut self, on: bool) {
        self.keeps_answers = on;
        System::of_mut(self.machine).into_iter().for_each(|system| system.wants_answers = on);
    }

    /// Whether to work out [`Parse::probability`], as is the default. On a cyclic forest that means
    /// solving a system of equations.
    pub fn find_probability(&mut self, on: bool) {
        self.wanted.probability = on;
    }

    /// Labels the nodes of a Prolog grammar's trees with their arguments as well as their names.
    pub fn show_arguments(&mut self, on: bool) {
        self.shows_arguments = on;
    }

    /// Parses one sentence, and frees all that was kept of the one before. If a limit cuts it short,
    /// what it asserted and retracted is undone.
    pub fn parse(&mut self, sentence: &str) -> Result<Parse, Error> {
        self.parse_utterance(Utterance::Sentence(sentence))
    }

    /// As [`Parser::parse`], for input in any form. A lattice's count and weight are the sums over
    /// its paths, and each tree has the words of its own path.
    pub fn parse_utterance(&mut self, utterance: Utterance) -> Result<Parse, Error> {
        let _span = tracing::info_span!("parse", sentence = %utterance).entered();
        self.forget_sentence();
        self.machine.set_counting(true);
        self.machine.start_clock();
        if let Utterance::Sentence(sentence) = utterance {
            self.make_room_for(sentence)?;
        }
        self.machine.open_query();
        journal::open(self.machine);
        let reading = self.reader.read(self.machine, &self.grammar, utterance);
        let parse = reading.and_then(|reading| self.derive(&reading));
        let parse = parse.map_err(|stop| failure(self.machine, stop));
        self.machine.close_query();
        self.machine.budget.finish();
        match parse {
            Err(Error::Limit(_)) => journal::undo_changes(self.machine),
            _ => journal::keep_changes(self.machine),
        }
        if !(has_steps(self.machine) && self.last.is_some()) {
            self.machine.reclaim();
        }
        parse
    }

    /// Splitting a sentence and storing its words is one step, which no limit could interrupt.
    fn make_room_for(&mut self, sentence: &str) -> Result<(), Error> {
        const CELLS_A_WORD: usize = 12;
        let splitting = self.grammar.splitting;
        let words = if splitting.by_character || splitting.tokenize {
            sentence.len()
        } else {
            sentence.split_whitespace().count()
        };
        let most = self.machine.flags.stack_limit / (CELLS_A_WORD * size_of::<Cell>()) as u64;
        if words as u64 > most {
            self.machine.budget.finish();
            let parts =
                if splitting.by_character || splitting.tokenize { "bytes" } else { "words" };
            let refusal = format!("the sentence has {words} {parts}, and the limit is {most}");
            return Err(Diagnostic::error(refusal)
                .help("it rises with the flag `stack_limit`")
                .into());
        }
        // A word is copied as it is split off, and again as it becomes an atom.
        let room = self.machine.make_room(words * CELLS_A_WORD);
        let room = room.and_then(|()| self.machine.make_room_aside(3 * sentence.len()));
        room.inspect_err(|_| self.machine.budget.finish())
            .map_err(|stop| failure(self.machine, stop))
    }

    pub(super) fn forget_sentence(&mut self) {
        if self.last.take().is_some() && has_steps(self.machine) {
            self.machine.reclaim();
        }
    }

    /// Parses with no forest, if the input has one path and that gives all that is wanted.
    fn fold(&mut self, reading: &Reading) -> Result<Option<Parse>, Stop> {
        let Parser { machine, grammar, .. } = self;
        let needs_forest = self.keeps_trees || self.keeps_answers && !grammar.names.is_empty();
        let Ways::One(path) = &reading.ways else { return Ok(None) };
        if needs_forest || reading.has_costs || !may_fold(machine) {
            return Ok(None);
        }
        start_trees(machine, None);
        let ground = self.ground.take().map_or_else(|| Ground::of(machine, grammar), Ok)?;
        let shown = self.shows_arguments || Loader::of(machine).formats.has_complex_categories();
        let folded =
            self.ground.insert(ground).fold(machine, grammar, &path.terms, self.wanted, shown)?;
        let Some(Folded { count, probability, expectations, best, .. }) = folded else {
            return Ok(None);
        };
        // If no count was wanted, it is only asked whether there is a parse.
        let is_found = best.is_some() || probability.is_some();
        let count = count.unwrap_or_else(|| Count::of(Some(u8::from(is_found).into())));
        self.expectations = expectations;
        self.last = best.map(|(forest, root)| {
            let spelling = Spelling::Paths(vec![(path.clone(), Cell::NIL)]);
            Parsed { forest, root, spelling, links: Vec::new() }
        });
        let unknown_words =
            if count.is_zero() { reading.unknown_words(machine, grammar) } else { Vec::new() };
        let (answers, conditional, undefined) = (None, false, false);
        Ok(Some(Parse { count, probability, answers, conditional, undefined, unknown_words }))
    }

    fn derive(&mut self, reading: &Reading) -> Result<Parse, Stop> {
        if let Some(parse) = self.fold(reading)? {
            return Ok(parse);
        }
        let has_trees = self.keeps_trees || self.wanted.best > 0;
        let machine = &mut *self.machine;
        let with_arguments =
            self.shows_arguments || Loader::of(machine).formats.has_complex_categories();
        let notation = |m: &Machine, symbol| Loader::of(m).formats.label(&m.terms, symbol);
        let (with_arguments, notation) = match Hpsg::of(machine) {
            Some(_) => (true, super::hpsg::notation(self.shows_arguments)),
            None => (with_arguments, notation as _),
        };
        start_trees(machine, has_trees.then(|| Constituents::new(with_arguments, notation)));
        let reader = (&mut self.reader, &self.grammar);
        let mut course = Course::new(machine, reader, reading.ways.clone(), true)?;
        let (root, mut paths) = (machine.forest.add_node(), Vec::new());
        let (mut answers, mut conditional, mut undefined) = (IndexSet::new(), None, None);
        let mut links = Vec::new();
        while let Some(mut attempt) = course.next(machine)? {
            if let Some(constituents) = &mut machine.constituents {
                constituents.measure_by(&machine.terms, attempt.ends[0]);
                let number = Mark::Read(paths.len() as u32);
                attempt.premises.extend((!paths.is_empty()).then(|| machine.forest.mark(number)));
            }
            let (goal, values) = self.grammar.goal_between(machine, attempt.ends)?;
            expect_sentence(machine, goal);
            let mut search = Search::Unstarted { goal, values };
            while let Some(mut found) = search.next(machine)? {
                found.premises.extend(&attempt.premises);
                machine.forest.add_edge(root, &found.premises);
                let path = attempt.path.take().filter(|_| has_trees);
                paths.extend(path.map(|path| (path, attempt.ends[0])));
                *conditional.get_or_insert(true) &=
                    found.residue.iter().any(|&goal| Typed.parts(&machine.terms, goal).is_none());
                *undefined.get_or_insert(true) &= found.undefined;
                if self.keeps_answers {
                    let answer = Answer::read(machine, &self.grammar.names, found)?;
                    links.push(answers.insert_full(answer).0);
                }
            }
            machine.reset_query();
            // A table's marks have spans, which are those of one path.
            if has_trees && matches!(course, Course::Paths(_)) {
                machine.abolish_tables();
            }
        }
        let spelling = match course {
            Course::Places { start, leaves, .. } => Spelling::Hops(start, leaves),
            _ => Spelling::Paths(paths),
        };

        let forest = std::mem::take(&mut machine.forest);
        if has_steps(machine) {
            machine.forest = forest.only_labels();
        }
        let has_weights = forest.has_weights()
            || reading.has_costs
            || machine.program.uses_weights(&machine.terms);
        let mut check = |work| machine.spend(work);
        let count = forest.count(root, &mut check)?;
        let is_weighed = self.wanted.probability && has_weights && !count.is_zero();
        let probability = is_weighed.then(|| forest.inside(root, &mut check)).transpose()?;
        if self.wanted.expectations && probability.is_some_and(|it| it.ln().is_finite()) {
            self.expectations = forest.expected_counts(root, &mut check)?;
        }
        if has_trees {
            self.last = Some(Parsed { forest, root, spelling, links });
        }
        // A system has one name more, for a value that its answers may not use.
        let has_values = self.grammar.names.len() > usize::from(System::of(machine).is_some())
            || answers.iter().any(|answer| answer.bindings().next().is_some());
        let unknown_words = count.is_zero().then(|| reading.unknown_words(machine, &self.grammar));
        Ok(Parse {
            count,
            probability,
            answers: (self.keeps_answers && has_values).then(|| answers.into_iter().collect()),
            conditional: conditional.unwrap_or(false),
            undefined: undefined.unwrap_or(false),
            unknown_words: unknown_words.unwrap_or_default(),
        })
    }
}
