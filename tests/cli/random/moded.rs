//! Moded tables over random graphs give the best paths that Floyd and Warshall's method finds.

use std::fmt::Write;

use fastrand::Rng;

use super::batch::{Case, check_cases, pause};

#[test]
fn best_paths() {
    check_cases(300, draw);
}

/// A way to value paths: its mode, and how it joins two in sequence and chooses between two.
struct Measure {
    mode: &'static str,
    expression: &'static str,
    join: fn(u32, u32) -> u32,
    choose: fn(u32, u32) -> u32,
}

const MEASURES: [Measure; 5] = [
    Measure { mode: "min", expression: "A + B", join: |a, b| a + b, choose: u32::min },
    Measure { mode: "max", expression: "min(A, B)", join: u32::min, choose: u32::max },
    Measure { mode: "po('<'/2)", expression: "A + B", join: |a, b| a + b, choose: u32::min },
    Measure {
        mode: "lattice(least@/3)",
        expression: "A + B",
        join: |a, b| a + b,
        choose: u32::min,
    },
    // The union of the labels on all paths, which may be the value of no single one.
    Measure {
        mode: "lattice(union@/3)",
        expression: "A \\/ B",
        join: |a, b| a | b,
        choose: |a, b| a | b,
    },
];

/// Left, right, double and mutual recursion.
const RECURSIONS: [[&str; 2]; 5] =
    [["path", "edge"], ["edge", "path"], ["path", "path"], ["edge", "route"], ["route", "path"]];

fn draw(rng: &mut Rng) -> Case {
    let nodes = rng.usize(2..8);
    let measure = &MEASURES[rng.usize(..MEASURES.len())];
    let edge = |_| (rng.usize(..nodes), rng.usize(..nodes), rng.u32(1..20));
    let edges: Vec<_> = (0..2 * nodes).map(edge).collect();
    let mut case = Case::default();
    case.program = rules(rng, measure);
    edges
        .iter()
        .for_each(|(x, y, cost)| writeln!(case.program, "edge@({x}, {y}, {cost}).").unwrap());

    let best = closure(nodes, &edges, measure);
    let row = |x: usize| best[x].iter().enumerate().filter_map(|(y, cost)| Some((y, (*cost)?)));
    for name in ["path", "above"] {
        let (x, y, guess) = edges[rng.usize(..edges.len())];
        let all =
            (0..nodes).flat_map(|x| row(x).map(move |(y, c)| format!("X = {x}, Y = {y}, C = {c}")));
        case.expect(format!("{name}@(X, Y, C)"), all);
        case.expect(
            format!("{name}@({y}, Y, C)"),
            row(y).map(|(y, c)| format!("Y = {y}, C = {c}")),
        );
        case.expect(format!("once({name}@({y}, {x}, C))"), best[y][x].map(|c| format!("C = {c}")));
        let is_best = best[x][y] == Some(guess);
        case.expect(format!("{name}@({x}, {y}, {guess})"), is_best.then(|| "true".into()));
    }
    case
}

fn rules(rng: &mut Rng, Measure { mode, expression, .. }: &Measure) -> String {
    let [first, second] = rng.choice(RECURSIONS).unwrap();
    let mut goals = vec![format!("{first}@(X, Z, A)"), format!("{second}@(Z, Y, B)")];
    goals.insert(rng.usize(..=2), pause(rng));
    let mut clauses = [
        "path@(X, Y, C) :- edge@(X, Y, C).".to_owned(),
        format!("path@(X, Y, C) :- {}, C is {expression}.", goals.join(", ")),
    ];
    rng.shuffle(&mut clauses);
    format!(
        ":- table path@(_, _, {mode}), route@(_, _, {mode}), above@/3.
        {}
        route@(X, Y, C) :- path@(X, Y, C).
        above@(X, Y, C) :- path@(X, Y, C).
        least@(A, B, C) :- {}, C is min(A, B).
        union@(A, B, C) :- C is A \\/ B.\n",
        clauses.join("\n"),
        pause(rng)
    )
}

fn closure(
    nodes: usize,
    edges: &[(usize, usize, u32)],
    measure: &Measure,
) -> Vec<Vec<Option<u32>>> {
    let mut best = vec![vec![None; nodes]; nodes];
    let offer = |known: &mut Option<u32>, cost| {
        *known = Some(known.map_or(cost, |known| (measure.choose)(known, cost)));
    };
    edges.iter().for_each(|&(x, y, cost)| offer(&mut best[x][y], cost));
    // The second round lets a union take in the cycles along its paths.
    for via in (0..nodes).chain(0..nodes) {
        for (x, y) in (0..nodes).flat_map(|x| (0..nodes).map(move |y| (x, y))) {
            if let (Some(a), Some(b)) = (best[x][via], best[via][y]) {
                offer(&mut best[x][y], (measure.join)(a, b));
            }
        }
    }
    best
}
