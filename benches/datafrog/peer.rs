//! A peer for the Datalog workloads: their rules as semi-naive joins, compiled with `datafrog`.
//!
//! `peer WORKLOAD FILE` reads the facts of the workload's Prolog file, and prints how many tuples
//! the rules derive.

use std::error::Error;
use std::{env, fs};

use datafrog::{Iteration, Relation};

type Pair = (u32, u32);

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = env::args().skip(1).collect();
    let [workload, file] = &args[..] else { return Err("usage: peer WORKLOAD FILE".into()) };
    let text = fs::read_to_string(file)?;
    let count = match &**workload {
        "tc_left" => closure(&text),
        "same_generation" => same_generation(&text),
        _ => return Err(format!("no rules for the workload {workload}").into()),
    };
    println!("{count}");
    Ok(())
}

fn closure(text: &str) -> usize {
    let edge: Relation<Pair> = pairs(text, "edge").collect();
    let mut iteration = Iteration::new();
    // A join is on the first value, so a path is kept as its end and then its start.
    let path = iteration.variable::<Pair>("path");
    // path(X, Y) :- edge(X, Y).
    path.extend(edge.iter().map(|&(x, y)| (y, x)));
    while iteration.changed() {
        // path(X, Y) :- path(X, Z), edge(Z, Y).
        path.from_join(&path, &edge, |_z, &x, &y| (y, x));
    }
    path.complete().len()
}

fn same_generation(text: &str) -> usize {
    let up: Relation<Pair> = pairs(text, "up").map(|(x, p)| (p, x)).collect();
    let down: Relation<Pair> = pairs(text, "down").collect();
    let mut iteration = Iteration::new();
    let (sg, half) = (iteration.variable::<Pair>("sg"), iteration.variable::<Pair>("half"));
    // sg(X, X) :- node(X).
    sg.extend(arguments(text, "node").filter_map(|x| x.parse().ok()).map(|x| (x, x)));
    while iteration.changed() {
        // half(Q, X) :- sg(P, Q), up(X, P).
        half.from_join(&sg, &up, |_p, &q, &x| (q, x));
        // sg(X, Y) :- half(Q, X), down(Q, Y).
        sg.from_join(&half, &down, |_q, &x, &y| (x, y));
    }
    sg.complete().len()
}

/// What stands between the brackets of each fact with this name.
fn arguments<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines()
        .filter_map(move |line| line.strip_prefix(name)?.strip_prefix('(')?.strip_suffix(")."))
}

fn pairs<'a>(text: &'a str, name: &'a str) -> impl Iterator<Item = Pair> {
    arguments(text, name).filter_map(|arguments| {
        let (first, second) = arguments.split_once(", ")?;
        Some((first.parse().ok()?, second.parse().ok()?))
    })
}
