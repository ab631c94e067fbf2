//! Large relations, static and dynamic, looked up by any of their arguments and closed in a table.
//!
//! They are large enough for every kind of index, and are read often enough for a snapshot. The
//! evaluator filters and joins a list of tuples.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

use super::batch::{Case, check_cases};

/// A label, and two nodes.
type Edge = [String; 3];

#[test]
fn lookups_and_closures() {
    check_cases(40, draw);
}

/// Some values fit in half a cell, and some do not.
fn value(kind: usize, number: usize) -> String {
    match (kind + number * (kind / 6)) % 6 {
        0 => format!("v{number}"),
        1 => format!("{}", number as i64 * 40 - 200),
        2 => format!("{}", (1u64 << 40) + number as u64),
        3 => format!("n({},{})", number % 2, number / 2),
        4 => format!("{number}.5"),
        _ => format!("[a,{number}]"),
    }
}

fn draw(rng: &mut Rng) -> Case {
    let (labels, nodes) = (rng.usize(..7), rng.usize(..7));
    let edge = |rng: &mut Rng| -> Edge {
        [
            value(labels, rng.usize(..10)),
            value(nodes, rng.usize(..12)),
            value(nodes, rng.usize(..12)),
        ]
    };
    let mut edges: Vec<Edge> = (0..rng.usize(20..250)).map(|_| edge(rng)).collect();
    let (mut case, is_dynamic) = (Case::default(), rng.bool());
    case.program += if is_dynamic { ":- dynamic e@/3.\n" } else { "" };
    edges.iter().for_each(|edge| writeln!(case.program, "e@({}).", edge.join(", ")).unwrap());
    case.program += ":- table p@/3.
        p@(L, X, Y) :- e@(L, X, Y).
        p@(L, X, Y) :- p@(L, X, Z), e@(L, Z, Y).
        read@ :- forall(between(1, 200, _), forall(e@(_, _, _), true)).\n";
    let count = "aggregate_all(count, p@(_,_,_), N)";
    case.expect(format!("read@, {count}"), [format!("N = {}", closure(&edges).len())]);
    for _ in 0..18 {
        let (probe, free) = (edge(rng), rng.usize(..3));
        let fits = |edge: &&Edge| (0..3).all(|arg| arg == free || edge[arg] == probe[arg]);
        let found: Vec<&str> = edges.iter().filter(fits).map(|edge| &*edge[free]).collect();
        let mut args = probe.clone();
        args[free] = "_X".into();
        let query = format!("findall(_X, e@({}), L)", args.join(", "));
        case.expect(query, [format!("L = [{}]", found.join(","))]);
    }
    // A table that has read a snapshot must see a change too. The goal then undoes its change.
    let old = edges[0].join(", ");
    for _ in 0..3 * usize::from(is_dynamic) {
        edges[0] = edge(rng);
        let swap = |from: &str, to: &str| format!("once(retract(e@({from}))), asserta(e@({to}))");
        let new = edges[0].join(", ");
        let (change, undo) = (swap(&old, &new), swap(&new, &old));
        let query = format!("read@, forall(p@(_,_,_), true), {change}, {count}, {undo}");
        case.expect(query, [format!("N = {}", closure(&edges).len())]);
    }
    case
}

fn closure(edges: &[Edge]) -> BTreeSet<[&String; 3]> {
    let (mut paths, mut todo) = (BTreeSet::new(), Vec::from_iter(edges.iter().map(Edge::each_ref)));
    while let Some(path @ [label, from, via]) = todo.pop() {
        if paths.insert(path) {
            let next = edges.iter().filter(|edge| edge[0] == *label && edge[1] == *via);
            todo.extend(next.map(|edge| [label, from, &edge[2]]));
        }
    }
    paths
}
