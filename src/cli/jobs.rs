//! Working through sentences, for `parse` and `test`, or in batches for `train`.
//!
//! Under `--jobs` there is an engine for each thread, with the reports printed in the order of the input.
//!
//! Each job reads a sentence, parses it, and hands in the report. A report that is early waits in
//! a queue, and is printed by the job that finishes the one before it. So a job seldom has to
//! wake another, which would cost more than a short sentence does.
//!
//! The threads are not scoped, since an error must end the run even if a job is waiting for input.

use std::collections::BTreeMap;
use std::iter::{Enumerate, Fuse};
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

use earlog::{Diagnostic, Engine, Error, Parser, Stats};

use super::args::Common;
use super::clock::CLOCK;
use super::session::Session;

/// What a command does with each sentence.
pub trait Task: Clone + Send + 'static {
    type Item: 'static;
    /// A part of the report on an item.
    type Piece: Send + 'static;

    fn common(&self) -> &Common;
    fn parser<'a>(&self, engine: &'a mut Engine) -> Result<Parser<'a>, Error>;
    /// An error ends the whole run.
    fn report(
        &self,
        parser: &mut Parser,
        item: Self::Item,
        emit: Emit<Self::Piece>,
    ) -> Result<(), Error>;
}

/// Takes the pieces of all the reports, in order.
pub trait Printer<Piece>: Send + 'static {
    type Summary;

    fn print(&mut self, piece: Piece) -> Result<(), Error>;
    /// This is called however the run ends.
    fn finish(&mut self) -> Result<Self::Summary, Error>;
}

pub type Items<Item> = Box<dyn Iterator<Item = Result<Item, Error>> + Send>;
pub type Emit<'a, Piece> = &'a mut dyn FnMut(Piece) -> Result<(), Error>;

/// How far the jobs may run ahead of a slow sentence, in sentences for each. This bounds memory.
const LEAD: usize = 64;
/// A report with more pieces than this, which may be endless, is printed as it is made.
const PIECES_AT_A_TIME: usize = 64;

/// An error among the pieces ends the whole run, when its turn comes.
type Report<Piece> = Vec<Result<Piece, Error>>;

/// What the jobs share.
struct Desk<T: Task, P> {
    sentences: Mutex<Enumerate<Fuse<Items<T::Item>>>>,
    queue: Mutex<Queue<T::Piece, P>>,
    /// Signalled when the queue moves on.
    progress: Condvar,
    lead: usize,
}

struct Queue<Piece, P> {
    printer: P,
    /// The number of the sentence whose turn it is to be printed.
    turn: usize,
    /// The finished reports on later sentences.
    early: BTreeMap<usize, Report<Piece>>,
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

pub fn run<T: Task, P: Printer<T::Piece>>(
    session: &mut Session,
    task: &T,
    jobs: NonZeroUsize,
    mut sentences: Items<T::Item>,
    mut printer: P,
) -> Result<P::Summary, Error> {
    let mut parser = task.parser(&mut session.engine)?;
    // The top level's engine may have more than its files say, so no other can stand in for it.
    if jobs.get() > 1 && !session.is_lent {
        return in_parallel(session, task, jobs, sentences, printer);
    }
    let outcome = sentences.try_for_each(|sentence| {
        task.report(&mut parser, sentence?, &mut |piece| printer.print(piece))
    });
    outcome.and(printer.finish())
}

fn in_parallel<T: Task, P: Printer<T::Piece>>(
    session: &mut Session,
    task: &T,
    jobs: NonZeroUsize,
    sentences: Items<T::Item>,
    printer: P,
) -> Result<P::Summary, Error> {
    let count = useful(jobs);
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
        let (task, desk, setup, loaded, events) =
            (task.clone(), desk.clone(), session.setup(), loaded.take(), events.clone());
        let job = AssertUnwindSafe(move || {
            let engine = loaded.map_or_else(|| setup.load_again(task.common()), Ok);
            work(&mut engine?, &task, &desk)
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

/// What `job` gives for each item, in order, with a thread for each worker. After an error no more
/// are begun. Unlike [`run`], it borrows its workers, so they can serve batch after batch.
pub fn map<Worker: Send, Item: Sync, Out: Send>(
    workers: &mut [Worker],
    items: &[Item],
    job: impl Fn(&mut Worker, &Item) -> Result<Out, Error> + Sync,
) -> Result<Vec<Out>, Error> {
    let (next, has_failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let work = |worker: &mut Worker| {
        let mut done = Vec::new();
        while !has_failed.load(Ordering::Relaxed) {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(number) else { break };
            let outcome = job(worker, item);
            has_failed.fetch_or(outcome.is_err(), Ordering::Relaxed);
            done.push((number, outcome));
        }
        done
    };
    let (first, others) = workers.split_at_mut(1);
    let mut done = thread::scope(|scope| {
        let start = |worker| thread().spawn_scoped(scope, || work(worker)).map_err(cannot_start);
        let threads = others.iter_mut().map(start).collect::<Result<Vec<_>, Error>>()?;
        let mut done = work(&mut first[0]);
        for other in threads {
            done.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        Ok::<_, Error>(done)
    })?;
    done.sort_by_key(|&(number, _)| number);
    done.into_iter().map(|(_, outcome)| outcome).collect()
}

fn spawn(job: impl FnOnce() + Send + 'static) -> Result<(), Error> {
    thread().spawn(job).map(drop).map_err(cannot_start)
}

/// More threads than this cannot help, and each has its own copy of the grammar.
pub fn useful(jobs: NonZeroUsize) -> usize {
    jobs.get().min(4 * thread::available_parallelism().map_or(1, usize::from))
}

fn thread() -> thread::Builder {
    const STACK: usize = 8 << 20;
    thread::Builder::new().stack_size(STACK)
}

fn cannot_start(error: std::io::Error) -> Error {
    Diagnostic::error(format!("cannot start a job: {error}")).into()
}

fn work<T: Task>(
    engine: &mut Engine,
    task: &T,
    desk: &Desk<T, impl Printer<T::Piece>>,
) -> Result<Stats, Error> {
    let mut parser = task.parser(engine)?;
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
        let outcome = sentence.and_then(|sentence| task.report(&mut parser, sentence, &mut emit));
        pieces.extend(outcome.err().map(Err));
        if !desk.hand_in(number, pieces) {
            break;
        }
    }
    Ok(engine.stats())
}

impl<T: Task, P: Printer<T::Piece>> Desk<T, P> {
    fn next_sentence(&self) -> Option<(usize, Result<T::Item, Error>)> {
        lock(&self.sentences).next()
    }

    /// Waits for a sentence's turn, and prints the next part of its report.
    fn print_part(&self, number: usize, part: Report<T::Piece>) -> Result<(), Error> {
        let mut queue = self.wait_until(lock(&self.queue), |turn| turn == number);
        queue.print(part);
        if queue.is_closed { Err(Error::ClosedPipe) } else { Ok(()) }
    }

    /// Takes the rest of a sentence's report, and says whether the run goes on.
    fn hand_in(&self, number: usize, report: Report<T::Piece>) -> bool {
        let mut queue = lock(&self.queue);
        queue.early.insert(number, report);
        if queue.advance() {
            self.progress.notify_all();
        }
        !self.wait_until(queue, |turn| number < turn + self.lead).is_closed
    }

    fn wait_until<'a>(
        &self,
        queue: MutexGuard<'a, Queue<T::Piece, P>>,
        is_time: impl Fn(usize) -> bool,
    ) -> MutexGuard<'a, Queue<T::Piece, P>> {
        let waited = self.progress.wait_while(queue, |it| !it.is_closed && !is_time(it.turn));
        waited.unwrap_or_else(PoisonError::into_inner)
    }
}

impl<Piece, P: Printer<Piece>> Queue<Piece, P> {
    /// Prints the reports whose turn has come, and says whether there were any.
    fn advance(&mut self) -> bool {
        let first = self.turn;
        while let Some(report) = self.early.remove(&self.turn) {
            self.print(report);
            self.turn += 1;
        }
        self.turn > first
    }

    fn print(&mut self, report: Report<Piece>) {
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
