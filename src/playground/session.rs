//! One request: the engines that it needs, and the reply that grows as they run.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use earlog::{Answer, Diagnostic, Engine, Error, Limit, Trace};

use crate::host::{Gauges, Output, PageHost, plain};
use crate::reply::{Block, Reply, Tone};
use crate::request::{MOMENT, Mode, Request, Rules, View};

pub struct Session<'a> {
    pub request: &'a Request,
    gauges: Gauges,
    started: Duration,
    output: Output,
    /// The engines add their warnings to it.
    reply: Arc<Mutex<Reply>>,
}

impl<'a> Session<'a> {
    pub fn new(request: &'a Request, gauges: Gauges) -> Session<'a> {
        let started = (gauges.now)();
        Session { request, gauges, started, output: Output::default(), reply: Arc::default() }
    }

    /// The reply so far. It must be let go of before an engine runs.
    pub fn reply(&self) -> MutexGuard<'_, Reply> {
        lock(&self.reply)
    }

    /// A new engine, in the sandbox, with the files loaded.
    pub fn engine(&self, rules: &Rules) -> Result<Engine, Error> {
        let Request { files, options, view, .. } = self.request;
        let mut names = BTreeSet::new();
        if let Some(twin) = files.iter().find(|file| !names.insert(plain(file.name.as_ref()))) {
            return Err(Diagnostic::error(format!("two files are called `{}`", twin.name)).into());
        }
        let host = PageHost::new(files, self.gauges, self.output.clone());
        let (mut engine, reply) = (Engine::with_host(Arc::new(host)), self.reply.clone());
        engine.on_warning(move |warning| lock(&reply).report(&warning));
        engine.set_sandbox(names);
        options.dialect()?.into_iter().for_each(|dialect| engine.set_dialect(dialect));
        engine.set_options(rules.options()?);
        engine.set_limits(self.request.limits()?);
        engine.set_checking(*view == View::Check);

        rules.system.iter().try_for_each(|system| engine.load_system(system))?;
        let mut errors = Vec::new();
        let loaded = files.iter().filter(|file| file.load).map(|file| &file.name);
        for name in Engine::loading_order(loaded) {
            match engine.load_file(name) {
                Err(Error::Invalid(more)) => errors.extend(more),
                other => other?,
            }
        }
        if errors.is_empty() { Ok(engine) } else { Err(Error::Invalid(errors)) }
    }

    /// The goal to explain. If none was typed, it is the first query in the files.
    pub fn goal(&self, engine: &Engine) -> Result<String, Error> {
        if !self.request.goal.trim().is_empty() {
            return Ok(self.request.goal.clone());
        }
        let query = engine.queries().into_iter().next().ok_or_else(no_goal)?;
        self.reply().note(format!("The goal is the first in the files: {}", query.text));
        Ok(query.goal)
    }

    /// Hands `view` the derivation of the sentence, the lattice or the goal.
    pub fn with_trace<T>(
        &self,
        engine: &mut Engine,
        view: impl FnOnce(Trace) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.request.mode == Mode::Goal {
            let goal = self.goal(engine)?;
            return view(engine.trace(&goal)?);
        }
        let mut parser = self.request.options.parser(engine)?;
        self.request.with_utterance(|utterance| view(parser.trace_utterance(utterance)?))
    }

    /// Between the many runs of one request, ends it if it has had its moment since Stop.
    pub fn heed_stop(&self) -> Result<(), Error> {
        let is_over = self.request.stopped && (self.gauges.now)() > self.started + MOMENT;
        if is_over { Err(Error::Limit(Limit::Timeout)) } else { Ok(()) }
    }

    /// Shows an answer and, if they are wanted, its typed structures as matrices.
    pub fn answer(&self, answer: &Answer) {
        let mut reply = self.reply();
        reply.answer(answer);
        let Some(path) = self.request.options.matrix_path() else { return };
        answer.matrices().for_each(|(name, matrix)| reply.matrix(name, matrix, path));
    }

    /// Adds the messages for an error, and gives the tone that it calls for.
    pub fn report(&self, error: &Error) -> Tone {
        let mut reply = self.reply();
        match error {
            Error::Invalid(faults) => faults.iter().for_each(|fault| reply.report(fault)),
            Error::Limit(limit) => {
                reply.report(&self.cut_short(*limit));
                return Tone::CutShort;
            }
            Error::Halt(0) => {
                reply.report(&Diagnostic::warning("the program called `halt`"));
                return Tone::CutShort;
            }
            other => reply.report(&Diagnostic::error(other.to_string())),
        }
        Tone::Error
    }

    fn cut_short(&self, limit: Limit) -> Diagnostic {
        if self.request.stopped && limit == Limit::Timeout {
            return Diagnostic::warning("stopped by you: the results may be incomplete")
                .note("what is shown is from the first second of the run");
        }
        Diagnostic::warning(format!(
            "stopped by the limit `{limit}`: the results may be incomplete"
        ))
        .help("it can be changed under Limits")
    }

    pub fn finish(self, outcome: Result<(), Error>) -> Reply {
        let tone = outcome.err().map(|error| self.report(&error));
        let mut reply = std::mem::take(&mut *self.reply());
        if let Some(tone) = tone {
            let word = if let Tone::CutShort = tone { "stopped" } else { "error" };
            let headline = match (&*reply.headline, tone) {
                ("", Tone::CutShort) => "Stopped".to_owned(),
                ("", _) => "Error".to_owned(),
                (so_far, _) => format!("{so_far}, then {word}"),
            };
            reply.conclude(tone, headline);
        }
        let text = self.output.text();
        if !text.is_empty() {
            reply.blocks.extend([Block::Heading { text: "Output".into() }, Block::Text { text }]);
        }
        reply.seconds = (self.gauges.now)().saturating_sub(self.started).as_secs_f64();
        reply
    }
}

pub fn no_goal() -> Error {
    Diagnostic::error("there is no goal").help("type one, or put `?- Goal.` in a file").into()
}

fn lock(reply: &Mutex<Reply>) -> MutexGuard<'_, Reply> {
    reply.lock().unwrap_or_else(PoisonError::into_inner)
}
