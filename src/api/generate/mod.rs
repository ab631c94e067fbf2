//! The sentences of a grammar, shortest first.
//!
//! A draft of the grammar (`program/draft`) is called on a list of no unbound words, then of one,
//! and so on. Tables make each of these searches finite. Unless the draft is exact, what it
//! proposes is then parsed. Now and then it is also called on an unbound list, for a share of the
//! work that the searches have taken. If that **probe** ends, it shows how long a sentence can be.

mod proposals;

use std::collections::VecDeque;

use proposals::Proposals;
use rustc_hash::FxHashSet;

use super::{Error, Parser, failure};
use crate::builtins::journal;
use crate::deducer::{Search, expect_sentence};
use crate::load::Loader;
use crate::machine::{Machine, Stop};
use crate::program::{Draft, Lengths, Lexicon, strip_module};
use crate::syntax::Diagnostic;
use crate::systems::System;
use crate::term::{Atom, Cell};

const FIRST_PROBE_STEPS: u64 = 1 << 9;

/// The sentences of a grammar as lists of words, each found when it is asked for. They may be
/// endless. An error ends them.
pub struct Sentences<'a> {
    machine: &'a mut Machine,
    proposals: Proposals<'a>,
    lexicon: Lexicon,
    /// The length being searched, and the first that no sentence has or none is wanted of.
    length: usize,
    too_long: usize,
    /// The strings of this length that have been proposed, and whether that is all of them.
    seen: FxHashSet<Vec<String>>,
    has_seen_all: bool,
    /// Those among them that have yet to be parsed.
    unparsed: VecDeque<Vec<String>>,
    /// The length of the last sentence.
    longest: usize,
    /// The machine's count of work at the start, and how much has since gone on probes.
    first_work: u64,
    probe_work: u64,
    /// The steps that the next probe may take.
    probe_steps: u64,
    /// The messages of the warnings so far.
    warned: FxHashSet<String>,
}

impl Parser<'_> {
    /// The sentences that [`Parser::parse`] accepts, shortest first, each once. A word that the
    /// grammar leaves open is `_`. If some may be missing, there is a warning.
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
        super::hpsg::refuse(self.machine, "`generate`")?;
        self.forget_sentence();
        self.reader.withdraw(self.machine);
        let (machine, grammar) = (&mut *self.machine, &self.grammar);
        machine.set_counting(true);
        machine.set_constituents(None);
        machine.start_clock();
        let prepared = machine.in_query(|machine| {
            let goal = grammar.goal_on(machine, Cell::NIL)?.0;
            prepare(machine, goal)
        });
        let (lexicon, draft) = prepared.map_err(|stop| failure(machine, stop))?;
        let too_long = match draft.lengths {
            Some(Lengths { max: Lengths::ENDLESS, .. }) => usize::MAX,
            lengths => lengths.map_or(0, |lengths| lengths.max + 1),
        };
        Ok(Sentences {
            lexicon,
            length: draft.lengths.map_or(0, |lengths| lengths.min),
            too_long: longest.map_or(too_long, |it| too_long.min(it.saturating_add(1))),
            longest: draft.lengths.map_or(0, |lengths| lengths.min),
            proposals: Proposals::new(machine, grammar, draft),
            first_work: machine.terms.work,
            machine,
            seen: FxHashSet::default(),
            has_seen_all: false,
            unparsed: VecDeque::new(),
            probe_work: 0,
            probe_steps: FIRST_PROBE_STEPS,
            warned: FxHashSet::default(),
        })
    }
}

/// The draft for a goal that calls the start symbol, and the entries that it has merged.
fn prepare(machine: &mut Machine, goal: Cell) -> Result<(Lexicon, Draft), Stop> {
    let (module, goal) = strip_module(&machine.terms, Atom::USER, goal);
    let functor = machine.terms.expect_callable(goal)?;
    let start = machine.program.resolve(&mut machine.terms, module, functor);
    // A deduction system and CCG's combinators can generate as they are, and need no draft.
    if System::of(machine).is_some() || Loader::of(machine).formats.is_combinatory() {
        return Ok((Lexicon::default(), Draft::unchanged(start, true)));
    }
    let may_split =
        crate::deducer::has_default_rules(machine) && !crate::deducer::is_needed(machine);
    let Machine { program, terms, shortcuts, output, .. } = machine;
    program.analyse(terms, start);
    let is_reached = |name| program.reaches_builtin(terms, name, 1);
    if ["assert", "asserta", "assertz"].into_iter().any(is_reached) {
        (output.warn)(
            Diagnostic::warning("the grammar adds clauses as it runs, so sentences may be missing")
                .note("sentences are proposed by the clauses that it has at the start"),
        );
    }
    let lexicon = if shortcuts.has(crate::program::Shortcut::WordClasses) {
        program.merge_words(terms, start)
    } else {
        Lexicon::default()
    };
    Ok((lexicon, program.draft(terms, start, may_split)))
}

impl Sentences<'_> {
    fn find(&mut self) -> Result<Option<Vec<String>>, Stop> {
        while self.length < self.too_long {
            if let Some(words) = self.unparsed.pop_front() {
                if self.proposals.draft.is_exact || self.is_accepted(&words)? {
                    self.longest = self.length;
                    return Ok(Some(words));
                }
            } else if self.has_seen_all {
                self.next_length()?;
            } else {
                self.take_proposals()?;
            }
        }
        Ok(None)
    }

    /// Takes the next proposals. A parse frees its tables, and the search's with them, so those
    /// that need one are taken in growing batches, each from a new search.
    fn take_proposals(&mut self) -> Result<(), Stop> {
        const FIRST_BATCH: usize = 16;
        let is_exact = self.proposals.draft.is_exact;
        let wanted = if is_exact { 1 } else { FIRST_BATCH.max(3 * self.seen.len()) };
        while self.unparsed.len() < wanted && !self.has_seen_all {
            match self.proposals.next(self.machine, self.length)? {
                Some(words) if self.seen.insert(words.clone()) => self.unparsed.push_back(words),
                Some(_) => {}
                None => self.has_seen_all = true,
            }
            std::mem::take(&mut self.proposals.warnings).into_iter().for_each(|it| self.warn(it));
        }
        if !is_exact || self.has_seen_all {
            self.proposals.close(self.machine);
        }
        Ok(())
    }

    /// Whether the grammar itself derives a string. Whatever it asserts meanwhile is undone.
    fn is_accepted(&mut self, words: &[String]) -> Result<bool, Stop> {
        let (machine, grammar) = (&mut *self.machine, self.proposals.grammar);
        machine.reclaim();
        journal::open(machine);
        let outcome = machine.in_query(|machine| {
            let tokens: Vec<Cell> = words.iter().map(|word| grammar.token(machine, word)).collect();
            let (goal, values) = grammar.goal(machine, &tokens)?;
            expect_sentence(machine, goal);
            Ok(Search::Unstarted { goal, values }.next(machine)?.is_some())
        });
        journal::undo_changes(machine);
        let outcome = match outcome {
            Err(stop @ Stop::Uncaught(_)) => {
                let error = failure(machine, stop).to_string();
                let first_line = error.lines().next().unwrap_or_default();
                self.warn(
                    Diagnostic::warning(
                        "strings on which the grammar raises an error are left out",
                    )
                    .note(format!("`{}` gives {first_line}", words.join(" "))),
                );
                Ok(false)
            }
            other => other,
        };
        outcome.inspect(|_| self.machine.reclaim())
    }

    fn next_length(&mut self) -> Result<(), Stop> {
        /// So many lengths with no sentence, beyond twice the longest, are worth a warning.
        const LONG_GAP: usize = 24;
        (self.seen, self.has_seen_all) = Default::default();
        self.probe()?;
        self.length += self.proposals.draft.lengths.map_or(1, |lengths| lengths.step.max(1));
        if self.too_long == usize::MAX && self.length > 2 * self.longest + LONG_GAP {
            self.warn(
                Diagnostic::warning("there may be no more sentences, but the search cannot tell")
                    .note(format!("none is left with fewer than {} words", self.length))
                    .help("end it with `--max-length`"),
            );
        }
        Ok(())
    }

    /// Tries to find the length of the longest sentence, with twice the steps of the last try. Its
    /// lists may grow at every step, so it is work, and not steps, that is kept in proportion.
    fn probe(&mut self) -> Result<(), Stop> {
        /// Empty lengths take little work, and suggest that the sentences have run out.
        const SPARE_WORK: u64 = 1 << 24;
        let spare = if self.length > 2 * self.longest + 4 { SPARE_WORK } else { 0 };
        let before = self.machine.terms.work;
        if 8 * self.probe_work <= before - self.first_work + spare {
            self.machine.reclaim();
            let too_long = self.proposals.too_long(self.machine, self.probe_steps)?;
            self.too_long = self.too_long.min(too_long.unwrap_or(usize::MAX));
            self.machine.reclaim();
            self.probe_steps = self.probe_steps.saturating_mul(2);
            self.probe_work += self.machine.terms.work - before;
        }
        Ok(())
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warned.insert(warning.message().to_owned()) {
            (self.machine.output.warn)(warning);
        }
    }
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
        self.proposals.close(self.machine);
        self.machine.reclaim();
        self.machine.program.restore_words(std::mem::take(&mut self.lexicon));
    }
}
