//! `--jobs`: an engine for each thread, with the reports printed in the order of the input.
//!
//! Each job reads a sentence, parses it, and hands in the report. A report that is early waits in
//! a queue, and is printed by the job that finishes the one before it. So a job seldom has to
//! wake another, which would cost more than a short sentence does.
//!
//! The threads are not scoped, since an error must end the run even if a job is waiting for input.

use std::collections::BTreeMap;
use std::iter::{Enumerate, Fuse};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

use earlog::{Diagnostic, Engine, Error, Stats};

use super::Args;
use super::input::Sentences;
use super::printer::Printer;
use super::report::{self, Piece};
use crate::cli::Status;
use crate::cli::clock::CLOCK;
use crate::cli::session::Session;

/// How far the jobs may run ahead of a slow sentence, in sentences for each. This bounds memory.
const LEAD: usize = 64;
/// A report with more pieces than this, which may be endless, is printed as it is made.
const PIECES_AT_A_TIME: usize = 64;

/// An error among the pieces ends the whole run, when its turn comes.
type Report = Vec<Result<Piece, Error>>;

/// What the jobs share.
struct Desk {
    sentences: Mutex<Enumerate<Fuse<Sentences>>>,
    queue: Mutex<Queue>,
    /// Signalled when the queue moves on.
    progress: Condvar,
    lead: usize,
}

struct Queue {
    printer: Printer,
    /// The number of the sentence whose turn it is to be printed.
    turn: usize,
    /// The finished reports on later sentences.
    early: BTreeMap<usize, Report>,
    is_closed: bool,
    /// Where the error that closes it is sent.
    events: mpsc::Sender<Event>,
}

enum Event {
    /// A job has run out of sentences, or could not load the grammar.
    Done(Result<Stats, Error>),
    Failed(Error),
    Panicked(Box<dyn std::any::Any + Send>),
}

pub fn in_parallel(
    session: &mut Session,
    args: &Args,
    sentences: Sentences,
    printer: Printer,
) -> Result<Status, Error> {
    // More threads than this cannot help, and each has its own copy of the grammar.
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let count = args.jobs.get().min(4 * cores);
    let (events, news) = mpsc::channel();
    let desk = Arc::new(Desk {
        sentences: Mutex::new(sentences.fuse().enumerate()),
        queue: Mutex::new(Queue {
            printer,
            turn: 0,
            early: BTreeMap::new(),
            is_closed: false,
            events: events.clone(),
        }),
        progress: Condvar::new(),
        lead: count * LEAD,
    });
    let mut loaded = Some(std::mem::take(&mut session.engine));
    let started = (0..count).try_for_each(|_| {
        let (args, desk, setup, loaded, events) =
            (args.clone(), desk.clone(), session.setup(), loaded.take(), events.clone());
        let job = AssertUnwindSafe(move || {
            let engine = loaded.map_or_else(|| setup.load_again(&args.common), Ok);
            work(&mut engine?, &args, &desk)
        });
        spawn(move || {
            events.send(catch_unwind(job).map_or_else(Event::Panicked, Event::Done)).ok();
        })
    });
    let outcome = started.and_then(|()| await_jobs(session, news.iter().take(count)));
    let mut queue = lock(&desk.queue);
    queue.is_closed = true;
    desk.progress.notify_all();
    outcome.and(queue.printer.finish())
}

fn await_jobs(session: &mut Session, news: impl Iterator<Item = Event>) -> Result<(), Error> {
    let mut outcome = Ok(());
    for event in news {
        match event {
            Event::Done(Ok(stats)) => session.add_stats(stats),
            // The other jobs take its share.
            Event::Done(Err(error)) => outcome = Err(error),
            Event::Failed(error) => return Err(error),
            Event::Panicked(panic) => std::panic::resume_unwind(panic),
        }
    }
    outcome
}

fn spawn(job: impl FnOnce() + Send + 'static) -> Result<(), Error> {
    const STACK: usize = 8 << 20;
    let started = thread::Builder::new().stack_size(STACK).spawn(job).map(drop);
    started.map_err(|error| Diagnostic::error(format!("cannot start a job: {error}")).into())
}

fn work(engine: &mut Engine, args: &Args, desk: &Desk) -> Result<Stats, Error> {
    let mut parser = args.parser(engine)?;
    while let Some((number, sentence)) = desk.next_sentence() {
        let mut pieces = Report::new();
        let mut emit = |piece| {
            pieces.push(Ok(piece));
            if pieces.len() < PIECES_AT_A_TIME {
                return Ok(());
            }
            // Waiting for its turn is not the sentence's time.
            CLOCK.untimed(|| desk.print_part(number, std::mem::take(&mut pieces)))
        };
        let outcome =
            sentence.and_then(|sentence| report::sentence(&mut parser, args, &sentence, &mut emit));
        pieces.extend(outcome.err().map(Err));
        if !desk.hand_in(number, pieces) {
            break;
        }
    }
    Ok(engine.stats())
}

impl Desk {
    fn next_sentence(&self) -> Option<(usize, Result<String, Error>)> {
        lock(&self.sentences).next()
    }

    /// Waits for a sentence's turn, and prints the next part of its report.
    fn print_part(&self, number: usize, part: Report) -> Result<(), Error> {
        let mut queue = self.wait_until(lock(&self.queue), |turn| turn == number);
        queue.print(part);
        if queue.is_closed { Err(Error::ClosedPipe) } else { Ok(()) }
    }

    /// Takes the rest of a sentence's report, and says whether the run goes on.
    fn hand_in(&self, number: usize, report: Report) -> bool {
        let mut queue = lock(&self.queue);
        queue.early.insert(number, report);
        if queue.advance() {
            self.progress.notify_all();
        }
        !self.wait_until(queue, |turn| number < turn + self.lead).is_closed
    }

    fn wait_until<'a>(
        &self,
        queue: MutexGuard<'a, Queue>,
        is_time: impl Fn(usize) -> bool,
    ) -> MutexGuard<'a, Queue> {
        let waited = self.progress.wait_while(queue, |it| !it.is_closed && !is_time(it.turn));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue {
    /// Prints the reports whose turn has come, and says whether there were any.
    fn advance(&mut self) -> bool {
        let first = self.turn;
        while let Some(report) = self.early.remove(&self.turn) {
            self.print(report);
            self.turn += 1;
        }
        self.turn > first
    }

    fn print(&mut self, report: Report) {
        if self.is_closed {
            return;
        }
        if let Err(error) = report.into_iter().try_for_each(|piece| self.printer.print(piece?)) {
            self.is_closed = true;
            self.events.send(Event::Failed(error)).ok();
        }
    }
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
