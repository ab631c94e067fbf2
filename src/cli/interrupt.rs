//! Ctrl-C, and ending the process when the engine cannot stop by itself.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, mpsc};
use std::time::Duration;

use earlog::{Error, Limit, Limits};

use super::clock::CLOCK;
use super::console::{Console, FLUSH_INTERVAL};
use super::outcome::report;

/// Whether there is a prompt to go back to.
static HAS_PROMPT: AtomicBool = AtomicBool::new(false);

/// Held by what must not be left half done.
static BUSY: Mutex<()> = Mutex::new(());

/// The console of the command that is being watched.
static CONSOLE: OnceLock<Console> = OnceLock::new();

/// What completes the results, should the process be ended.
static LAST_JOB: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// Whether ending the process would lose sentences that are yet to come.
static HAS_MORE_WORK: AtomicBool = AtomicBool::new(false);

/// Ctrl-C asks the engine to stop. If it is waiting for input and cannot, the process ends anyway.
static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    const GRACE: Duration = Duration::from_millis(600);
    const TIME_TO_WRITE: Duration = Duration::from_millis(300);
    let handler = || {
        let has_prompt = HAS_PROMPT.load(Ordering::Relaxed);
        if has_prompt {
            // The terminal has echoed `^C`.
            writeln!(io::stderr()).ok();
        }
        FLAG.store(true, Ordering::Relaxed);
        if !has_prompt {
            std::thread::sleep(GRACE);
            let _idle = BUSY.lock();
            // A pipe that nobody reads must not keep the process alive.
            let (done, wait) = mpsc::channel::<()>();
            let write = move || {
                wind_up(Limit::Interrupt);
                drop(done);
            };
            std::thread::Builder::new().spawn(write).ok();
            wait.recv_timeout(TIME_TO_WRITE).ok();
            std::process::exit(3);
        }
    };
    // This is refused if the signal is being ignored, as a shell arranges for a background job.
    // If it fails for another reason, Ctrl-C still ends the process.
    ctrlc::try_set_handler(handler).ok();
    Arc::default()
});

/// What Ctrl-C sets, for [`earlog::Limits::interrupt`].
pub fn flag() -> Arc<AtomicBool> {
    FLAG.clone()
}

/// Forgets any Ctrl-C so far. From now on it only stops the command that is running.
pub fn return_to_prompt() {
    HAS_PROMPT.store(true, Ordering::Relaxed);
    FLAG.store(false, Ordering::Relaxed);
}

/// Keeps Ctrl-C from ending the process, until the result is dropped.
pub fn hold_off() -> impl Sized {
    BUSY.lock()
}

pub fn is_pending() -> bool {
    FLAG.load(Ordering::Relaxed)
}

/// Has `job` run if Ctrl-C or the watchdog ends the process, in place of any job given before.
pub fn before_forced_exit(job: impl FnOnce() + Send + 'static) {
    if let Ok(mut last) = LAST_JOB.lock() {
        *last = Some(Box::new(job));
    }
}

/// Gives a step that is past its timeout a while longer, since being late costs less than ending.
pub fn wait_for_late_steps() {
    HAS_MORE_WORK.store(true, Ordering::Relaxed);
}

/// Keeps the answers so far printed, and ends the process if one step runs far past a limit.
pub fn start_watchdog(limits: Limits, console: Console) {
    const PATIENCE: Duration = Duration::from_secs(10);
    CONSOLE.set(console.clone()).ok();
    // This has a thread of its own, since a reader that pauses must not hold up the watchdog.
    let flush = move || {
        loop {
            std::thread::sleep(FLUSH_INTERVAL);
            // A failure shows again when the command itself writes.
            console.finish().ok();
        }
    };
    let watch = move || {
        let (mut last_in_time, mut flush) = (CLOCK.now(), Some(flush));
        loop {
            std::thread::sleep(limits.watch_interval());
            // A short run is over before it needs the second thread.
            flush.take().and_then(|flush| std::thread::Builder::new().spawn(flush).ok());
            let may_wait =
                HAS_MORE_WORK.load(Ordering::Relaxed) && CLOCK.now() < last_in_time + PATIENCE;
            match limits.overrun() {
                None => last_in_time = CLOCK.now(),
                Some(Limit::Timeout) if may_wait => {}
                Some(limit) => {
                    let _idle = BUSY.lock();
                    wind_up(limit);
                    std::process::exit(3);
                }
            }
        }
    };
    // Without them, the engine's own flushes and checks still apply.
    std::thread::Builder::new().spawn(watch).ok();
}

/// Completes the results, and says why there are no more.
fn wind_up(limit: Limit) {
    if let Some(job) = LAST_JOB.lock().ok().and_then(|mut job| job.take()) {
        job();
    }
    report(CONSOLE.get_or_init(Console::new), &Error::Limit(limit));
}
