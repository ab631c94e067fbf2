//! Games on large random graphs, whose cycles through `tnot/1` take in hundreds of tables.
//!
//! The evaluator works backwards from the positions that have no move.

use std::fmt::Write;

use fastrand::Rng;

use super::batch::{Case, check_cases};

#[test]
fn won_drawn_and_lost_positions() {
    check_cases(30, draw);
}

fn draw(rng: &mut Rng) -> Case {
    let (size, most) = (rng.usize(100..600), rng.usize(3..9));
    let moves: Vec<Vec<usize>> =
        (0..size).map(|_| (0..rng.usize(..most)).map(|_| rng.usize(..size)).collect()).collect();
    let mut case = Case::default();
    case.program += ":- table win@/1.\nwin@(X) :- move@(X, Y), tnot(win@(Y)).\n";
    for (from, targets) in moves.iter().enumerate() {
        targets.iter().for_each(|to| writeln!(case.program, "move@({from}, {to}).").unwrap());
    }
    let line = |(position, outcome)| match outcome {
        Some(true) => Some(format!("X = {position}")),
        Some(false) => None,
        None => Some(format!("X = {position}, undefined")),
    };
    let lines: Vec<String> = outcomes(&moves).into_iter().enumerate().filter_map(line).collect();
    case.expect(format!("between(0, {size}, X), win@(X)"), lines.clone());
    case.expect("win@(X)".to_owned(), lines);
    case
}

/// Whether each position is won or lost, or `None` for a draw.
fn outcomes(moves: &[Vec<usize>]) -> Vec<Option<bool>> {
    let mut known = vec![None; moves.len()];
    loop {
        let outcome = |targets: &Vec<usize>| {
            let wins = targets.iter().any(|&to| known[to] == Some(false));
            (wins || targets.iter().all(|&to| known[to] == Some(true))).then_some(wins)
        };
        let next: Vec<_> = moves.iter().map(outcome).collect();
        if next == known {
            return known;
        }
        known = next;
    }
}
