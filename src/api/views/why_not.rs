//! Asking why a goal or a sentence fails.

use crate::api::input::{Course, Utterance};
use crate::api::{Answer, Engine, Error, Parser, Trace};
use crate::deducer::{Search, expect_sentence};
use crate::explain::{Attempts, Failure, diagnose, explain_failure};
use crate::hpsg::Sentence;
use crate::machine::{Machine, Stop};
use crate::program::strip_module;
use crate::syntax::Diagnostic;
use crate::term::{Atom, Cell};

/// What came of asking why something fails.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// It does not. This is its first answer.
    Holds(Answer),
    /// It has no answer.
    Fails(Box<Failure>),
}

impl Engine {
    /// Says how far a goal got, if it has no answer.
    ///
    /// ```
    /// let mut engine = earlog::Engine::new();
    /// engine.load_text("ages.pl", "adult(X) :- age(X, N), N >= 18.  age(kim, 9).")?;
    /// let earlog::Verdict::Fails(failure) = engine.why_not("adult(kim)")? else { panic!() };
    /// assert_eq!(failure.calls[1].goal, "9>=18");
    /// # Ok::<(), earlog::Error>(())
    /// ```
    pub fn why_not(&mut self, goal: &str) -> Result<Verdict, Error> {
        let mut trace = self.trace(goal)?;
        trace.inquire(None, trace.goal)
    }
}

impl Parser<'_> {
    /// Says how far the parse of a sentence got, if it has none.
    pub fn why_not(&mut self, sentence: &str) -> Result<Verdict, Error> {
        self.why_not_utterance(Utterance::Sentence(sentence))
    }

    /// As [`Parser::why_not`], for input in any form. Of several paths, the one that is explained is
    /// the one that gets furthest.
    pub fn why_not_utterance(&mut self, utterance: Utterance) -> Result<Verdict, Error> {
        let mut trace = self.trace_utterance(utterance)?;
        trace.refuse_system()?;
        if trace.goal[0] == Atom::FAIL.into() {
            return Err(Diagnostic::error("the input has no path, so no parse was begun").into());
        }
        if let Some(answer) = trace.quick_answer().map_err(|stop| trace.failure(stop))? {
            return Ok(Verdict::Holds(answer));
        }
        if let Some(sentence) = Sentence::of(trace.machine, trace.goal[0]) {
            let words = trace.subject.words.take().unwrap_or_default();
            let diagnosis = diagnose(trace.machine, sentence, words);
            let diagnosis = Some(diagnosis.map_err(|stop| trace.failure(stop))?);
            return Ok(Verdict::Fails(Box::new(Failure { diagnosis, ..Failure::default() })));
        }
        drop(trace);
        self.furthest_failure(utterance)
    }

    /// How far a parse got is a question about one list of words, read from the left. So each path
    /// of the input is traced on its own as a list, whatever form the rules would give it.
    fn furthest_failure(&mut self, utterance: Utterance) -> Result<Verdict, Error> {
        const MOST_PATHS: usize = 32;
        let read = |failure: &Failure| failure.stall.as_ref().map_or(0, |stall| stall.read);
        let (mut best, mut reads) = (None::<Box<Failure>>, Vec::new());
        let mut is_exhausted = false;
        while !is_exhausted && (reads.len() < MOST_PATHS || self.has_effects()) {
            let mut unknown_words = Vec::new();
            let mut trace = self.trace_course(utterance, |machine, (reader, grammar)| {
                let reading = reader.read(machine, grammar, utterance)?;
                unknown_words = reading.unknown_words(machine, grammar);
                let (path, is_last) = reading.ways.path_after(machine, &reads)?;
                is_exhausted = is_last;
                let words = path.as_ref().map(|path| path.words.clone());
                Ok((Course::on_lists(machine, path), words))
            })?;
            if trace.subject.words.is_none() {
                break;
            }
            let (input, goal) = trace.with_open_end().map_err(|stop| trace.failure(stop))?;
            let mut failure = match trace.inquire(Some(input), goal)? {
                Verdict::Fails(failure) => failure,
                holds => return Ok(holds),
            };
            drop(trace);
            if let Some(stall) = &mut failure.stall {
                stall.unknown_words = unknown_words;
                stall.next_words.retain(|word| !self.reader.is_tag(word));
            }
            reads.push(read(&failure));
            best = best.filter(|best| read(best) >= read(&failure)).or(Some(failure));
        }
        if reads.len() > 1 {
            let which = if is_exhausted { "its".into() } else { format!("the first {MOST_PATHS}") };
            let warning =
                format!("the input has no parse; of {which} paths, this one gets furthest");
            (self.machine.output.warn)(Diagnostic::warning(warning));
        }
        if let Some(stall) = best.as_mut().and_then(|failure| failure.stall.as_mut())
            && let Some(next) = self.words_that_fit(&stall.words[..stall.read])?
        {
            stall.next_words = next.words.into_iter().map(|(word, _)| word).collect();
            stall.may_end = next.may_end;
        }
        Ok(Verdict::Fails(best.unwrap_or_default()))
    }

    /// Whether the grammar has side effects. If so it has had no plain run, and only a trace of
    /// every path can tell that none has a parse.
    fn has_effects(&mut self) -> bool {
        let start = self.machine.in_query(|machine| Ok(self.grammar.start_predicate(machine)));
        let Machine { program, terms, .. } = &mut *self.machine;
        start.ok().flatten().is_some_and(|start| program.analyse(terms, start).has_effect)
    }
}

impl Trace<'_> {
    fn inquire(&mut self, sentence: Option<Cell>, goal: [Cell; 2]) -> Result<Verdict, Error> {
        let attempts = Attempts::new(self.machine, sentence);
        self.restart_observed(Some(attempts), goal)?;
        let Trace { machine, deduction, names, subject, .. } = self;
        let found = deduction.take().map(|mut deduction| deduction.next_answer(machine));
        let verdict = found.unwrap_or(Ok(None)).and_then(|found| match found {
            Some(found) => Answer::read(machine, names, found).map(Verdict::Holds),
            None => Ok(Verdict::Fails(Box::new(explain_failure(
                machine,
                goal[0],
                subject.words.clone(),
                subject.by_character,
            )?))),
        });
        verdict.map_err(|stop| self.failure(stop))
    }

    /// The first answer of a plain run, if one can be made with no side effect.
    fn quick_answer(&mut self) -> Result<Option<Answer>, Stop> {
        if self.has_effects() {
            return Ok(None);
        }
        let [goal, values] = self.load_goal();
        expect_sentence(self.machine, goal);
        let found = Search::Unstarted { goal, values }.next(self.machine)?;
        found.map(|found| Answer::read(self.machine, &self.names, found)).transpose()
    }

    fn has_effects(&mut self) -> bool {
        self.machine.program.goal_has_effect(&mut self.machine.terms, self.goal[0])
    }

    /// Starts the query afresh, with the goal and the list of its values on the heap.
    fn load_goal(&mut self) -> [Cell; 2] {
        self.machine.reset_query();
        let mut variables = Vec::new();
        self.goal.map(|part| self.machine.terms.load(part, &mut variables))
    }

    /// The stored sentence, and the goal `s(Words, Rest), Rest = []` in place of `s(Words, [])`.
    /// With the `[]` passed in, a rule could turn down a good word only because others follow it,
    /// and the parse would seem to stop a word too early.
    fn with_open_end(&mut self) -> Result<(Cell, [Cell; 2]), Stop> {
        let [goal, values] = self.load_goal();
        if !self.has_effects() {
            expect_sentence(self.machine, goal);
        }
        let machine = &mut *self.machine;
        let (module, start) = strip_module(&machine.terms, Atom::USER, goal);
        let name = machine.terms.expect_callable(start)?.name();
        let (mut args, rest) = (machine.terms.node(start).1.to_vec(), machine.terms.new_var());
        let [.., input, ref mut end] = args[..] else { return Ok((Cell::NIL, self.goal)) };
        *end = rest;
        let start = machine.terms.compound(name, &args);
        let parts = [
            machine.qualified(module, start),
            machine.terms.compound(Atom::EQUALS, &[rest, Cell::NIL]),
        ];
        let mut goal = [machine.terms.conjunction(&parts), values];
        machine.store_all(&mut goal)?;
        Ok((input, goal))
    }
}
