//! The one clock by which every engine of the process is timed.

use std::io::{self, Write};
use std::sync::{LazyLock, Once};

use earlog::Clock;

pub static CLOCK: LazyLock<Clock> = LazyLock::new(Clock::default);

/// From here on, the clock leaves out the time that the process is stopped.
pub fn notice_stops() {
    static PULSE: Once = Once::new();
    // If the thread cannot start, that time counts.
    PULSE.call_once(|| {
        if std::thread::Builder::new().spawn(|| CLOCK.keep_pulse()).is_ok() {
            CLOCK.expect_pulse();
        }
    });
}

/// A writer whose reader may pause without using up a query's time.
pub struct Untimed<W>(pub W);

impl<W: Write> Write for Untimed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        CLOCK.untimed(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        CLOCK.untimed(|| self.0.flush())
    }
}
