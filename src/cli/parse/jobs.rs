//! `--jobs`: an engine for each thread, with the reports printed in the order of the input.
//!
//! Each sentence has a channel of its own for its report. The reader hands one end to whichever
//! worker is free, and queues the other for the printer. Every queue is bounded, so memory is.
//!
//! The threads are not scoped, since an error must end the run even if the reader is waiting.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use earlog::{Diagnostic, Engine, Error, Stats};

use super::printer::Printer;
use super::report::{self, Piece};
use super::{Args, Sentences};
use crate::cli::session::Session;

/// How far the workers may run ahead of a slow sentence, in sentences for each.
const LEAD: usize = 64;
const PIECES_AT_A_TIME: usize = 64;

type Batch = Result<Vec<Piece>, Error>;
type Job = (Result<String, Error>, SyncSender<Batch>);

pub fn in_parallel(
    session: &mut Session,
    args: &Args,
    sentences: Sentences,
    printer: &mut Printer,
) -> Result<(), Error> {
    // More threads than this cannot help, and each has its own copy of the grammar.
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let count = args.jobs.get().min(4 * cores);
    let (to_workers, jobs) = sync_channel::<Job>(count * LEAD);
    let (to_printer, reports) = sync_channel(count * LEAD);
    let (jobs, mut workers) = (Arc::new(Mutex::new(jobs)), Vec::new());
    let mut loaded = Some(std::mem::take(&mut session.engine));
    for _ in 0..count {
        let (args, jobs, setup, loaded) =
            (args.clone(), jobs.clone(), session.setup(), loaded.take());
        workers.push(spawn(move || {
            let engine = loaded.map_or_else(|| setup.load_again(&args.common), Ok);
            work(&mut engine?, &args, &jobs)
        })?);
    }
    drop(jobs);
    spawn(move || {
        for sentence in sentences {
            let (is_last, (sender, receiver)) = (sentence.is_err(), sync_channel(1));
            if to_workers.send((sentence, sender)).is_err()
                || to_printer.send(receiver).is_err()
                || is_last
            {
                break;
            }
        }
    })?;

    for batch in reports.into_iter().flatten() {
        batch?.into_iter().try_for_each(|piece| printer.print(piece))?;
    }
    for worker in workers {
        session.add_stats(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
    }
    Ok(())
}

fn spawn<T: Send + 'static>(
    job: impl FnOnce() -> T + Send + 'static,
) -> Result<thread::JoinHandle<T>, Error> {
    const STACK: usize = 8 << 20;
    let started = thread::Builder::new().stack_size(STACK).spawn(job);
    started.map_err(|error| Diagnostic::error(format!("cannot start a job: {error}")).into())
}

fn work(engine: &mut Engine, args: &Args, jobs: &Mutex<Receiver<Job>>) -> Result<Stats, Error> {
    let mut parser = args.parser(engine)?;
    while let Some((sentence, sender)) = jobs.lock().ok().and_then(|jobs| jobs.recv().ok()) {
        let mut batch = Vec::new();
        let mut emit = |piece| {
            let is_end = matches!(piece, Piece::End(..));
            batch.push(piece);
            if is_end || batch.len() == PIECES_AT_A_TIME {
                sender.send(Ok(std::mem::take(&mut batch))).map_err(|_| Error::ClosedPipe)?;
            }
            Ok(())
        };
        let outcome =
            sentence.and_then(|sentence| report::sentence(&mut parser, args, &sentence, &mut emit));
        if let Err(error) = outcome {
            // If the printer has gone, the run is ending anyway.
            sender.send(Ok(batch)).and_then(|()| sender.send(Err(error))).ok();
        }
    }
    Ok(engine.stats())
}
