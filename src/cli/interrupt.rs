//! Ctrl-C.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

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
