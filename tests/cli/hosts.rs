//! An engine on a host that is not the operating system.

use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use earlog::{Engine, FileKind, Host, Input, Limits};

struct Bare;

impl Host for Bare {}

/// It has two files, two lines of input, and a clock that gains a millisecond at each reading.
#[derive(Default)]
struct Toy {
    milliseconds: AtomicU64,
}

impl Toy {
    fn file(path: &Path) -> Option<&'static str> {
        let files = [("main.pl", ":- include(part).\np(2)."), ("part.pl", "p(1).")];
        files.into_iter().find(|(name, _)| path == Path::new(name)).map(|(_, text)| text)
    }
}

impl Host for Toy {
    fn now(&self) -> Option<Duration> {
        Some(Duration::from_millis(self.milliseconds.fetch_add(1, Ordering::Relaxed)))
    }

    fn sleep(&self, time: Duration) -> io::Result<()> {
        self.milliseconds.fetch_add(time.as_millis() as u64, Ordering::Relaxed);
        Ok(())
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(Toy::file(path).ok_or(io::ErrorKind::NotFound)?.as_bytes()))
    }

    fn kind_of(&self, path: &Path) -> Option<FileKind> {
        Toy::file(path).map(|_| FileKind::File)
    }

    fn standard_input(&self) -> Box<dyn Input> {
        Box::new(Lines(vec!["b).\n", "f(a,\n"]))
    }
}

/// The last is read first.
struct Lines(Vec<&'static str>);

impl Input for Lines {
    fn next_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        Ok(Some(self.0.pop().unwrap_or_default().into()))
    }
}

/// Each answer, or the error that ended them.
fn answers(engine: &mut Engine, goal: &str) -> Vec<String> {
    let all = engine.query(goal).unwrap();
    all.map(|answer| answer.map_or_else(|error| error.to_string(), |it| it.to_string())).collect()
}

fn with_timeout(host: impl Host + 'static, seconds: u64) -> Engine {
    let (mut engine, mut limits) = (Engine::with_host(Arc::new(host)), Limits::default());
    (limits.timeout, limits.max_steps) = (Some(Duration::from_secs(seconds)), Some(100_000));
    engine.set_limits(limits);
    engine
}

#[test]
fn a_bare_host_refuses_what_it_lacks() {
    let mut engine = Engine::with_host(Arc::new(Bare));
    for (goal, error) in [
        ("get_time(_)", "existence_error(device,clock)"),
        ("_ is cputime", "existence_error(device,clock)"),
        ("_ is realtime", "existence_error(device,clock)"),
        ("sleep(1)", "existence_error(device,clock)"),
        ("open('Cargo.toml', read, _)", "existence_error(source_sink,'Cargo.toml')"),
        ("open(out, write, _)", "permission_error(open,source_sink,out)"),
    ] {
        let caught = answers(&mut engine, &format!("catch({goal}, error(E, _), true)"));
        assert_eq!(caught, [format!("E = {error}")], "{goal}");
    }
    assert_eq!(answers(&mut engine, "read(X)"), ["X = end_of_file"]);
}

#[test]
fn a_timeout_with_no_clock_is_warned_of() {
    let (mut engine, (send, warnings)) = (with_timeout(Bare, 0), mpsc::channel());
    engine.on_warning(move |warning| send.send(warning.message().to_owned()).unwrap());
    assert_eq!(answers(&mut engine, "repeat, fail"), ["stopped by max-steps"]);
    assert!(warnings.try_iter().any(|warning| warning.contains("no clock")));
}

#[test]
fn a_timeout_goes_by_the_hosts_clock() {
    let mut engine = with_timeout(Toy::default(), 100);
    assert_eq!(answers(&mut engine, "sleep(90), X = awake"), ["X = awake"]);
    assert_eq!(answers(&mut engine, "sleep(110)"), ["stopped by timeout"]);
}

#[test]
fn files_and_input_come_from_the_host() {
    let mut engine = Engine::with_host(Arc::new(Toy::default()));
    engine.load_file("main.pl").unwrap();
    assert_eq!(answers(&mut engine, "p(X)"), ["X = 1", "X = 2"]);
    assert_eq!(answers(&mut engine, "read(X)"), ["X = f(a,b)"]);
    engine.set_sandbox(["main.pl"]);
    assert_eq!(answers(&mut engine, "exists_file('main.pl'), X = yes"), ["X = yes"]);
    assert!(answers(&mut engine, "exists_file('part.pl')")[0].contains("outside the sandbox"));
}
