//! An open query gives the answers that it would give alone, whatever comes between them.

use std::sync::atomic::Ordering;
use std::time::Duration;

use earlog::{Engine, Error, Limit, Limits, Options, Strategy, Value};

use crate::{all, first, loaded, steps, take};

const PROGRAM: &str = "
    e --> e, [+], e.
    e --> [n].
    edge(1, 2).  edge(2, 3).  edge(3, 1).  edge(3, 4).
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), edge(Y, Z).
    :- table nat/1, waits/1.
    nat(0).
    nat(N) :- nat(M), M < 3000, N is M + 1.
    waits(f(N, Y)) :- edge(N, _), dif(Y, N).
    named(X) :- between(1, 9, N), atom_concat(young, N, A), nat(3), member(X, [A, g(A)]).
    vp --> v, [a].  vp --> v, [a], [b].  vp --> [c], vp.  vp --> v.
    v --> [c].  v --> [c], [c].
";

/// Between them they use the loop check, unfinished tables, delays, young atoms and `distinct/2`.
const GOALS: [&str; 7] = [
    "path(1, X)",
    "nat(X)",
    "waits(X)",
    "named(X)",
    "distinct(X, (member(X, [a,b,a,c,b,d]), nat(2)))",
    "phrase(e, [n,+,n,+,n], X)",
    "phrase(vp, [c,c,a,b], X)",
];

#[test]
fn queries_may_be_advanced_in_any_order_among_loads_and_parses() {
    const MOST: usize = 30;
    for (seed, strategy) in [None, None, None, Some(Strategy::Earley)].into_iter().enumerate() {
        let (mut engine, mut options) = (loaded(PROGRAM), Options::default());
        options.strategy = strategy;
        engine.set_options(options);
        let mut queries: Vec<_> = GOALS.iter().map(|it| engine.open(it, &[]).unwrap()).collect();
        let alone: Vec<_> = queries.iter_mut().map(|it| take(&mut engine, it, MOST)).collect();

        queries = GOALS.iter().map(|it| engine.open(it, &[]).unwrap()).collect();
        let mut found = vec![Vec::new(); GOALS.len()];
        let mut random = fastrand::Rng::with_seed(seed as u64);
        for turn in 0..200 {
            let which = random.usize(..GOALS.len());
            let room = MOST - found[which].len();
            found[which].extend(take(&mut engine, &mut queries[which], room.min(1)));
            match random.usize(..6) {
                0 => engine.load_text(&format!("{turn}.pl"), &format!("new{turn}(a).")).unwrap(),
                1 => {
                    let parse = engine.parser(Some("e")).unwrap().parse("n + n + n + n").unwrap();
                    assert_eq!(parse.count.to_string(), "5");
                }
                2 => {
                    assert_eq!(engine.query("setof(Y, path(2, Y), [_,_,_,_])").unwrap().count(), 1)
                }
                3 => drop(first(&mut engine, &format!("atom_concat(other, {turn}, X)"), &[])),
                _ => {}
            }
        }
        for (which, mut found) in found.into_iter().enumerate() {
            let room = MOST - found.len();
            found.extend(take(&mut engine, &mut queries[which], room));
            assert!(!found.is_empty());
            assert_eq!(found, alone[which], "{} with seed {seed}", GOALS[which]);
        }
    }
}

#[test]
fn a_query_outlives_the_reloading_of_its_program() {
    for (goal, strategy) in GOALS.iter().flat_map(|it| [(it, None), (it, Some(Strategy::Earley))]) {
        let (mut engine, mut options) = (loaded(PROGRAM), Options::default());
        options.strategy = strategy;
        engine.set_options(options);
        let mut queries = [0, 1].map(|_| engine.open(goal, &[]).unwrap());
        let mut alone = take(&mut engine, &mut queries[0], 20);
        let mut found = take(&mut engine, &mut queries[1], 1);
        engine.load_text("p.pl", PROGRAM).unwrap();
        found.extend(take(&mut engine, &mut queries[1], 19));
        alone.sort();
        found.sort();
        assert_eq!(found, alone, "{goal}");
    }
}

#[test]
fn later_calls_see_a_change_and_calls_that_have_begun_do_not() {
    let mut engine = loaded(":- dynamic d/1.  :- table t/1.  d(1).  d(2).  t(X) :- d(X).");
    let mut begun = engine.open("d(X)", &[]).unwrap();
    let mut later = engine.open("repeat, aggregate_all(count, t(_), X)", &[]).unwrap();
    assert_eq!(take(&mut engine, &mut begun, 1), ["1"]);
    assert_eq!(take(&mut engine, &mut later, 1), ["2"]);
    first(&mut engine, "assertz(d(3))", &[]);
    assert_eq!(take(&mut engine, &mut later, 1), ["3"]);
    engine.load_text("more.pl", ":- assertz(d(4)).  other.").unwrap();
    assert_eq!(take(&mut engine, &mut later, 1), ["4"]);
    assert_eq!(take(&mut engine, &mut begun, 9), ["2"]);
}

#[test]
fn each_query_has_its_own_limits() {
    let mut engine = loaded("from(N, N).  from(N, X) :- M is N + 1, from(M, X).");
    let mut free = engine.open("from(0, X)", &[]).unwrap();
    engine.set_limits(steps(500));
    let mut bounded = engine.open("from(0, X)", &[]).unwrap();
    let mut count = 0;
    let stop = loop {
        assert_eq!(take(&mut engine, &mut free, 5).len(), 5);
        match engine.next_solution(&mut bounded) {
            Ok(_) if count < 1000 => count += 1,
            stop => break stop,
        }
    };
    assert!(matches!(stop, Err(Error::Limit(Limit::Steps))), "{stop:?}");
    assert!((200..=500).contains(&count), "{count}");
    assert_eq!(take(&mut engine, &mut free, 1), [(5 * count + 5).to_string()]);
    let engines = engine.query("from(0, _), fail").unwrap().next();
    assert!(matches!(engines, Some(Err(Error::Limit(Limit::Steps)))));
}

#[test]
fn a_query_whose_solutions_come_quickly_can_be_stopped() {
    let (mut engine, mut late, interrupted) = (Engine::new(), Limits::default(), Limits::default());
    late.timeout = Some(Duration::ZERO);
    interrupted.interrupt.store(true, Ordering::Relaxed);
    for (limits, wanted) in [(late, Limit::Timeout), (interrupted, Limit::Interrupt)] {
        let mut query = engine.open("repeat", &[]).unwrap();
        query.set_limits(limits);
        let stop = (0..10_000).find_map(|_| engine.next_solution(&mut query).err());
        assert!(matches!(stop, Some(Error::Limit(limit)) if limit == wanted), "{stop:?}");
    }
}

#[test]
fn a_closed_or_foreign_query_is_an_error() {
    let (mut engine, mut other) = (Engine::new(), Engine::new());
    let mut query = engine.open("member(X, [1,2,3])", &[]).unwrap();
    assert!(other.next_solution(&mut query).unwrap_err().to_string().contains("another engine"));
    assert_eq!(take(&mut engine, &mut query, 1), ["1"]);
    assert!(query.is_open());
    query.close();
    assert!(engine.next_solution(&mut query).unwrap_err().to_string().contains("closed"));
    assert_eq!(all(&mut engine, "member(X, [1,2])"), ["1", "2"]);
}

/// Memory belongs to the whole process, so the test runs itself again, alone.
#[test]
fn small_queries_hold_memory_flat() {
    const ALONE: &str = "EARLOG_TEST_ALONE";
    if std::env::var_os(ALONE).is_none() {
        let mut command = std::process::Command::new(std::env::current_exe().unwrap());
        let output = command.arg("small_queries_hold").env(ALONE, "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("1 passed"), "{report}");
    }
    let mut engine = loaded(":- table t/2.  t(X, f(X, X)).  t(_, b).");
    let mut idle = engine.open("t(idle, X)", &[]).unwrap();
    let mut found = take(&mut engine, &mut idle, 1);
    let mut memory_after = |turns: std::ops::Range<i64>| {
        for turn in turns {
            let atom = Value::atom(&format!("{turn:0>200}"));
            let input = Value::compound("g", vec![atom; 25]);
            first(&mut engine, "t(In, _)", &[("In", input)]);
        }
        memory_stats::memory_stats().unwrap().physical_mem
    };
    // To keep either each atom or each stored input would take 4 MB.
    let (early, late) = (memory_after(0..1000), memory_after(1000..21_000));
    assert!(late < early + (1 << 20), "from {early} to {late} bytes");
    found.extend(take(&mut engine, &mut idle, 9));
    found.sort();
    assert_eq!(found, ["b", "f(idle,idle)"]);
}
