//! Recursions with a table for each step, deeper than the limits on trials.
//!
//! Each node of a long path also has a few other edges. Most lead forwards, so that tables complete
//! one by one, and some lead back, so that they must wait for each other.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Write;

use fastrand::Rng;

use super::batch::{BUSY, pause, run_declared};
use crate::support::{check_with, run_query, sorted};

const RULES: &str = "
:- table reaches/2, nearest(_, min), longest/2.
reaches(X, Y) :- edge(X, Z), reaches(Z, Y).
reaches(X, X) :- marked(X).
nearest(X, N) :- edge(X, Z), nearest(Z, M), N is M + 1.
nearest(X, 0) :- marked(X).
longest(X, N) :- Y is X + 1, ( edge(X, Y) -> longest(Y, A), skip(X, B), N is max(A, B) + 1 ; N = 0 ).
skip(X, N) :- ( edge(X, Z), Z > X + 1 -> longest(Z, N) ; N = 0 ).
";

/// The distance to each node that can be reached from `start`.
fn distances(edges: &[Vec<usize>], start: usize) -> BTreeMap<usize, usize> {
    let (mut found, mut todo) = (BTreeMap::from([(start, 0)]), VecDeque::from([(start, 0)]));
    while let Some((node, distance)) = todo.pop_front() {
        for &next in &edges[node] {
            found.entry(next).or_insert_with(|| {
                todo.push_back((next, distance + 1));
                distance + 1
            });
        }
    }
    found
}

fn check_path(seed: u64, size: usize) {
    let mut rng = Rng::with_seed(seed);
    let (backwards, mut text) = (rng.choice([0, 2, 20]).unwrap(), format!("{BUSY}{RULES}"));
    let mut edges = vec![Vec::new(); size];
    for (node, after) in edges.iter_mut().enumerate() {
        after.extend((node + 1 < size).then_some(node + 1));
        after.extend(Some(node + rng.usize(2..12)).filter(|&it| it < size && rng.bool()));
        after.extend((rng.u8(..100) < backwards).then(|| node.saturating_sub(rng.usize(..40))));
        for next in after {
            let body = if rng.usize(..size) < 6 { pause(&mut rng) } else { "true".into() };
            writeln!(text, "edge({node}, {next}) :- {body}.").unwrap();
        }
    }
    let marked = [rng.usize(..size / 2), rng.usize(size / 2..size - 1), size - 1];
    marked.iter().for_each(|node| writeln!(text, "marked({node}).").unwrap());

    let mut expected = Vec::new();
    let starts = [0, rng.usize(..size), rng.usize(..size)];
    for start in starts {
        let found = distances(&edges, start);
        let reached = || marked.iter().filter_map(|node| Some((node, found.get(node)?)));
        expected.extend(reached().map(|(node, _)| format!("X = {start}, Y = {node}")));
        let nearest = reached().map(|(_, distance)| distance).min().unwrap();
        expected.push(format!("X = {start}, Near = {nearest}"));
        expected.push(format!("X = {start}, Far = {}", size - 1 - start));
    }
    let query =
        format!("member(X, {starts:?}), ( reaches(X, Y) ; nearest(X, Near) ; longest(X, Far) )");
    for switch in [&[][..], &["--no-shortcut", "deep-trials"]] {
        let output = run_declared(&text, &[&["-q", &query], switch].concat());
        let found: Vec<String> = output.lines().into_iter().map(String::from).collect();
        assert_eq!(sorted(found), sorted(expected.clone()), "seed {seed}: {}", output.stderr);
    }
}

#[test]
fn deep_recursions_have_the_solutions_that_a_search_finds() {
    (0..12).for_each(|seed| check_path(seed, 200 + 50 * seed as usize));
    check_path(12, 9000);
}

#[test]
fn a_deep_recursion_whose_tables_complete_in_turn_stores_no_caller() {
    let program = "
        :- table ways/3.
        ways(0, _, 1) :- !.
        ways(_, 0, 1) :- !.
        ways(I, J, N) :- H is I - 1, K is J - 1, ways(H, J, A), ways(I, K, B), N is A + B.";
    let output = run_query(&["--stats", "--no-shortcut=merging"], program, "ways(3000, 2, N)");
    assert_eq!(output.lines(), [format!("N = {}", 3002 * 3001 / 2)]);
    // Each place of the grid but its corner has a table with one solution.
    output.expect_message(&["9002 items, 9002 tables, 9002 solutions"]);
}

#[test]
fn an_endless_recursion_or_loop_leaves_the_other_clauses_their_turn() {
    let program = "
        :- table down/2, around/1, outer/1, small/1.
        down(N, X) :- M is N + 1, down(M, X).
        down(0, found).
        around(_) :- between(1, inf, N), small(N), fail.
        around(found).
        outer(X) :- around(X).
        small(_).";
    for query in ["once(down(0, X))", "once(outer(X))"] {
        for limit in ["--max-steps=20000", "--timeout=60"] {
            check_with(&[limit, "--tabling=declared"], program, query, &["X = found"]);
        }
    }
}
