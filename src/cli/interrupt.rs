//! Ctrl-C.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use earlog::{Error, Limits};

use super::console::Console;
use super::session::report;

/// Whether there is a prompt to go back to.
static HAS_PROMPT: AtomicBool = AtomicBool::new(false);

/// Held by what must not be left half done.
static BUSY: Mutex<()> = Mutex::new(());

/// Ctrl-C asks the engine to stop. If it is waiting for input and cannot, the process ends anyway.
static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
    const GRACE: Duration = Duration::from_millis(900);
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
            std::process::exit(3);
        }
    };
    // Without a handler, Ctrl-C still ends the process.
    ctrlc::set_handler(handler).ok();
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

/// Keeps the answers so far printed, and ends the process if one step runs far past a limit.
pub fn watch_for_overrun(limits: Limits, console: Console) {
    const INTERVAL: Duration = Duration::from_millis(3);
    let watch = move || {
        loop {
            std::thread::sleep(INTERVAL);
            // A failure shows again when the command itself writes.
            console.finish().ok();
            if let Some(limit) = limits.overrun() {
                let _idle = BUSY.lock();
                report(&console, &Error::Limit(limit));
                std::process::exit(3);
            }
        }
    };
    // Without it, the engine's own checks still apply.
    std::thread::Builder::new().spawn(watch).ok();
}
